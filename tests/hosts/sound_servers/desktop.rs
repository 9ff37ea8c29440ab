//! `stereofx desktop`.

use std::fs;

use rig::clap::{Clap, play};
use rig::command::{Ended, finish};
use rig::measure::{at_most, peak};
use rig::programs::{Server, run, wait_until};
use rig::responses::Response;
use rig::signal::Stereo;

use super::{Home, Kind, RATE, level_error_db, tone};

/// The user's files are in a folder whose name takes quoting.
const DATA: &str = "My 'data' $x";
const ENTRY: &str = ".config/autostart/stereofx-desktop.desktop";

/// A user whose keeper ends with the test.
struct User(Home, Kind);

impl Drop for User {
    fn drop(&mut self) {
        let _ = std::os::unix::net::UnixStream::connect(self.0.path("stereofx-desktop.socket"));
    }
}

impl User {
    fn command(&self, line: &str) -> std::process::Command {
        let mut command = self.0.command(line);
        command.env("XDG_DATA_HOME", self.0.path(DATA));
        command
    }

    fn desktop(&self, line: &str) -> Ended {
        finish(self.command("env").arg(rig::command::program()).arg("desktop").args(line.split_whitespace()))
    }

    fn succeed(&self, line: &str) -> String {
        let ended = self.desktop(line);
        assert_eq!(ended.code, 0, "{line}: {ended:?}");
        ended.out
    }

    fn wait_until_on(&self, device: &str) {
        wait_until(&format!("the filter on {device}"), || {
            self.desktop("").out.contains(&format!("through {device}."))
        });
    }

    fn assert_hears(&self, device: &str, expected: &Stereo, what: &str) {
        let player = if self.1 == Kind::PipeWire { "pw-play" } else { "paplay" };
        at_most(
            0.1,
            level_error_db(&self.0.hear(device, player, &tone()), expected),
            &format!("{:?}, {what}", self.1),
        );
    }

    /// Starts what the entry names, as a desktop does at login.
    fn log_in(&self) {
        let _ = std::os::unix::net::UnixStream::connect(self.0.path("stereofx-desktop.socket"));
        let log = fs::File::create(self.0.path("session.log")).unwrap();
        let mut launch = self.command("gio launch");
        assert!(
            launch
                .arg(self.0.path(ENTRY))
                .stdout(log.try_clone().unwrap())
                .stderr(log)
                .status()
                .unwrap()
                .success()
        );
    }

    fn slot_file(&self, name: &str) -> std::path::PathBuf {
        let files = ["1", "2"].map(|slot| self.0.path(DATA).join("StereoFX/Desktop").join(slot).join(name));
        files.into_iter().find(|file| file.exists()).expect(name)
    }
}

fn headphones() -> Stereo {
    play("mode=Headphones output=-7", &tone())
}

fn on_changed_and_off(kind: Kind) {
    let user = User(Home::default(), kind);
    let (home, _servers) = (&user.0, user.0.serve(kind));
    assert_eq!(user.succeed(""), "StereoFX is off.\n");
    let player = Server::start(&mut home.command("pacat /dev/zero"));
    let sink_of_player = || {
        let streams = home.pactl("list sink-inputs");
        let stream = streams.split("Sink Input #").find(|stream| stream.contains("\"pacat\""))?;
        let (index, sinks) = (stream.split("Sink: ").nth(1)?.lines().next()?, home.pactl("list short sinks"));
        sinks.lines().find_map(|line| {
            Some(line.strip_prefix(index)?.strip_prefix('\t')?.split('\t').next()?.to_owned())
        })
    };
    wait_until("the player", || sink_of_player().is_some());
    assert!(user.succeed("on").contains("plays through ears.\nIt sets Mode to Headphones"));
    wait_until("the player's move", || sink_of_player().is_some_and(|sink| sink.starts_with("stereofx")));
    user.assert_hears("ears", &headphones(), "on");

    home.pactl("set-sink-volume @DEFAULT_SINK@ 50%");
    assert!(home.pactl("get-sink-volume ears").contains(" 50%"));
    home.pactl("set-sink-volume @DEFAULT_SINK@ 100%");

    let response = Response::room(44_100.0, 0.1, 1);
    fs::write(home.path("room.wav"), response.to_wav()).unwrap();
    fs::write(home.path("pair.txt"), rig::PROFILE).unwrap();
    user.succeed("on --response room.wav --eq pair.txt --set output=-3");
    let mut plugin = Clap::bundled();
    plugin.load_profile(rig::PROFILE);
    let stored = base64::Engine::encode(
        &base64::prelude::BASE64_STANDARD,
        fs::read(user.slot_file("response.wav")).unwrap(),
    );
    plugin.load_fields(&[("room_response", &stored)]);
    let expected =
        plugin.with("mode=Headphones measured_room=On headphone_eq=On output=-3", RATE).play(&tone());
    // A change that is refused leaves what was on.
    assert_eq!(user.desktop("on --response pair.txt").code, 2);
    user.assert_hears("ears", &expected, "changed");

    user.succeed("on --set output=24");
    let loud = peak(&home.hear("ears", "paplay", &tone()));
    assert!((0.9..=1.0).contains(&loud), "{loud}");

    assert_eq!(user.succeed("off"), "StereoFX is off.\n");
    wait_until("the player's return", || sink_of_player().as_deref() == Some("ears"));
    assert!(
        !home.pactl("list short sinks").contains("stereofx")
            && home.pactl("get-default-sink").trim() == "ears"
    );
    assert!(
        ![DATA, ".config/autostart", "stereofx-desktop.socket"].iter().any(|name| home.path(name).exists())
    );
    drop(player);
    user.assert_hears("ears", &tone(), "off");
}

fn through_a_restart_an_unplugging_and_logins(kind: Kind) {
    let user = User(Home::default(), kind);
    let (home, servers) = (&user.0, user.0.serve(kind));
    user.succeed("on");
    drop(servers);
    let _servers = home.serve(kind);
    user.wait_until_on("ears");

    let module = home.plug_in("usb");
    user.wait_until_on("usb");
    user.assert_hears("usb", &headphones(), "after a restart, on a new device");
    home.pactl(&format!("unload-module {module}"));
    user.wait_until_on("ears");
    user.assert_hears("ears", &headphones(), "unplugged");

    let unload = || home.pactl("unload-module module-ladspa-sink");
    user.log_in();
    user.wait_until_on("ears");
    // A filter that has gone is loaded again, unless its library has gone too.
    unload();
    user.wait_until_on("ears");
    fs::remove_file(user.slot_file("stereofx.so")).unwrap();
    unload();
    user.log_in();
    wait_until("the reason", || {
        fs::read_to_string(home.path("session.log")).unwrap().contains("stereofx.so is missing")
    });
    assert!(user.desktop("").err.contains("stereofx.so is missing"));
    user.assert_hears("ears", &tone(), "without the library");
    user.succeed("off");
    assert!(!home.path(DATA).exists() && !home.path(ENTRY).exists());
}

#[test]
fn on_pulseaudio_the_desktop_goes_on_is_changed_and_goes_off() {
    on_changed_and_off(Kind::PulseAudio);
}

#[test]
fn on_pipewire_the_desktop_goes_on_is_changed_and_goes_off() {
    on_changed_and_off(Kind::PipeWire);
}

#[test]
fn on_pulseaudio_the_desktop_outlasts_a_restart_an_unplugging_and_logins() {
    through_a_restart_an_unplugging_and_logins(Kind::PulseAudio);
}

#[test]
fn on_pipewire_the_desktop_outlasts_a_restart_an_unplugging_and_logins() {
    through_a_restart_an_unplugging_and_logins(Kind::PipeWire);
}

#[test]
fn a_failure_says_why_and_leaves_the_sound_and_other_peoples_files() {
    let user = User(Home::default(), Kind::PulseAudio);
    let (home, refusal) =
        (&user.0, |line: &str| Some(user.desktop(line)).filter(|ended| ended.code == 2).unwrap().err);
    assert!(refusal("on").contains("needs PulseAudio, or PipeWire") && !home.path(DATA).exists());
    let _server = home.serve(Kind::PulseAudio);

    // A command by itself takes the installed library, which here is none that the server can load.
    run(home.command("cp").arg(rig::command::program()).arg("."));
    fs::write(home.path(".ladspa/stereofx.so"), "not a library").unwrap();
    let alone = || finish(user.command("./stereofx desktop on").env("LADSPA_PATH", "/none")).err;
    assert!(
        alone().contains("the sound server has refused")
            && !home.path(DATA).exists()
            && !home.path(ENTRY).exists()
    );
    user.succeed("on");
    assert!(alone().contains("the sound is as it was"));
    fs::remove_file(home.path(".ladspa/stereofx.so")).unwrap();
    assert!(alone().contains("stereofx.so is missing"));
    user.assert_hears("ears", &headphones(), "after failed changes");

    let notes = user.slot_file("settings.txt").with_file_name("notes.txt");
    [&notes, &home.path(ENTRY)].into_iter().try_for_each(|file| fs::write(file, "mine")).unwrap();
    user.succeed("off");
    assert!(refusal("on").contains("did not write it"));
    assert_eq!(run(user.command("cat").arg(notes).arg(home.path(ENTRY))), "minemine");
}
