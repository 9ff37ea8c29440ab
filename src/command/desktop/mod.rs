//! `stereofx desktop`: puts the filter on everything that plays.
//!
//! The filter is a LADSPA sink in the sound server, and the keeper moves each stream into it. The user's device stays the
//! default, so the volume keys work as they did, and whatever fails leaves the sound unfiltered. No file of the server's is
//! written, so nothing here can keep a server from starting.

mod installed;
mod keeper;
mod routing;
mod server;

use anyhow::{Context, Result};

use super::arguments::DesktopStep;
use super::print;
use super::settings::{self, Choices};
use crate::parameters::text;
use installed::Installed;
use keeper::Post;
use server::Server;

pub fn run(step: Option<DesktopStep>) -> Result<()> {
    let installed = Installed::new()?;
    match step {
        Some(DesktopStep::On(choices)) => on(&installed, choices),
        Some(DesktopStep::Off) => off(&installed),
        Some(DesktopStep::Keep) => keeper::keep(&installed),
        None => print::out(&status(&installed)?),
    }
}

fn on(installed: &Installed, choices: Choices) -> Result<()> {
    let setup =
        settings::chosen(&Choices { preset: choices.preset.or(Some("Headphones".into())), ..choices })?;
    let (mut server, library) = (Server::connect()?, installed::find_library()?);
    let post = Post::take_over()?;
    // The new filter has the other slot, so the old one plays on until the new one does.
    let (old, new) = (installed.current(), installed.free_slot());
    let outcome = installed.write(&new, &setup, &library).and_then(|()| {
        routing::unload_all_but(&mut server, old.as_ref())?;
        routing::route(&mut server, &new)?;
        routing::device_of(&mut server, &new)?.map(drop).context("the sound server has no output device")
    });
    match (&outcome, old) {
        (Ok(()), old) => old.iter().try_for_each(installed::Slot::remove)?,
        (Err(_), Some(_)) => new.remove()?,
        (Err(_), None) => routing::unload_all_but(&mut server, None).and(installed.remove())?,
    }
    if installed.current().is_some() {
        post.hand_to_a_keeper()?;
    }
    outcome.context("the sound is as it was")?;
    print::out(&status(installed)?)
}

fn off(installed: &Installed) -> Result<()> {
    // Without a session there is neither a keeper nor a server, and the files must still go.
    let _post = keeper::has_session().then(Post::take_over).transpose()?;
    let unloaded = Server::connect().map_or(Ok(()), |mut server| routing::unload_all_but(&mut server, None));
    installed.remove().and(unloaded)?;
    print::out("StereoFX is off.\n")
}

fn status(installed: &Installed) -> Result<String> {
    let Some(slot) = installed.current() else { return Ok("StereoFX is off.\n".to_owned()) };
    let unfiltered = "the sound is not filtered. Run `stereofx desktop on` again, or `stereofx desktop off`";
    let settings = slot.read().context(unfiltered)?.settings;
    let device = routing::device_of(&mut Server::connect()?, &slot)?;
    let device = device
        .filter(|_| keeper::is_running())
        .context("it has not been started since the login")
        .context(unfiltered)?;
    let changes: Vec<_> = text::audible_changes(&settings).map(|id| (id, settings.number(id))).collect();
    let set = if changes.is_empty() { "no control".to_owned() } else { text::show_changes(&changes) };
    Ok(format!("StereoFX is on, and plays through {}.\nIt sets {set}.\n", print::harmless(&device)))
}
