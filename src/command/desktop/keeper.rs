//! The keeper: a small process that routes each new stream, follows the default device, and loads the filter again after the
//! server has restarted. It sleeps between changes, and no sound passes through it.

use std::fs::{self, File};
use std::os::unix::net::{UnixListener, UnixStream};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, thread};

use anyhow::{Context, Result, ensure};

use super::installed::{Installed, Slot};
use super::routing;
use super::server::{Changes, Server};
use crate::command::print;

const RECONNECT_AFTER: Duration = Duration::from_millis(300);

/// A file of this login's: the lock, or the socket at which a call asks the keeper to end.
fn session_file(extension: &str) -> Result<PathBuf> {
    let folder = env::var_os("XDG_RUNTIME_DIR")
        .context("`stereofx desktop` needs a login session, which sets XDG_RUNTIME_DIR")?;
    Ok(PathBuf::from(folder).join("stereofx-desktop").with_extension(extension))
}

pub fn has_session() -> bool {
    session_file("lock").is_ok_and(|file| file.parent().is_some_and(|folder| folder.exists()))
}

pub fn is_running() -> bool {
    session_file("socket").is_ok_and(|socket| socket.exists())
        && session_file("lock").is_ok_and(|lock| File::open(lock).is_ok_and(|lock| lock.try_lock().is_err()))
}

/// Waits for a condition, and returns whether that has come within half a minute.
fn comes(mut is_done: impl FnMut() -> bool) -> bool {
    (0..3000).any(|_| {
        let is_done = is_done();
        thread::sleep(Duration::from_millis(if is_done { 0 } else { 10 }));
        is_done
    })
}

/// The right to change the routing and the files, which one process has at a time.
pub struct Post(#[expect(dead_code, reason = "it holds the lock")] File);

impl Post {
    /// Ends the keeper, if there is one, and waits for any other holder.
    pub fn take_over() -> Result<Self> {
        let (lock, socket) = (File::create(session_file("lock")?)?, session_file("socket")?);
        let is_taken = comes(|| {
            let _ = UnixStream::connect(&socket);
            lock.try_lock().is_ok()
        });
        ensure!(is_taken, "another `stereofx desktop` is at work, and does not end");
        let _ = fs::remove_file(socket);
        Ok(Self(lock))
    }

    pub fn hand_to_a_keeper(self) -> Result<()> {
        drop(self);
        let mut keeper = Command::new(env::current_exe()?);
        // In a group of its own, the keeper outlasts the terminal.
        keeper.args(["desktop", "keep"]).current_dir("/").process_group(0);
        keeper.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
        ensure!(comes(is_running), "`stereofx desktop keep` did not start");
        Ok(())
    }
}

pub fn keep(installed: &Installed) -> Result<()> {
    let _post = Post::take_over()?;
    let Some(slot) = installed.current() else { return Ok(()) };
    let socket = session_file("socket")?;
    let calls = UnixListener::bind(&socket)?;
    thread::spawn(move || calls.accept().map(|_| std::process::exit(0)));
    let mut said = String::new();
    // The socket goes with the login.
    while socket.exists() {
        let _gone = follow_a_server(&slot, &mut said);
        thread::sleep(RECONNECT_AFTER);
    }
    Ok(())
}

/// Routes after each change, until the server goes.
fn follow_a_server(slot: &Slot, said: &mut String) -> Result<()> {
    let (mut changes, mut server) = (Changes::connect()?, Server::connect()?);
    // A try that fails is itself a change, so the next waits for another device.
    let mut failed_with = None;
    loop {
        let default = routing::default_name(&mut server)?;
        if default.is_some() && default != failed_with {
            let outcome = routing::route(&mut server, slot);
            // The default is asked for again, since a server that has gone meanwhile is no failure to tell of.
            let is_same = routing::default_name(&mut server)? == default;
            failed_with = default.filter(|_| is_same && outcome.is_err());
            if let Err(error) = outcome
                && failed_with.is_some()
            {
                tell(format!("The sound is not filtered: {error:#}"), said);
            }
        }
        changes.wait()?;
    }
}

/// Tells the user on the desktop and in the session's log, once.
fn tell(message: String, said: &mut String) {
    if *said != message {
        print::remark(&message);
        let markup = askama::filters::escape(&message, askama::filters::Html).map(|it| it.to_string());
        let _ = Command::new("notify-send").arg("StereoFX").args(markup).status();
        *said = message;
    }
}
