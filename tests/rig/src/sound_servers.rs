//! PulseAudio and PipeWire, each as a private server that plays into null sinks.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::programs::{Server, command, decode, encode, run, wait_until};
use crate::signal::Stereo;

pub const RATE: f64 = 48_000.0;
const QUANTUM: &str =
    "context.properties = { default.clock.quantum = 2048  default.clock.min-quantum = 2048 }";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    PulseAudio,
    PipeWire,
}

/// A user with the plugin installed, who can reach no server but the test's.
pub struct Home(pub tempfile::TempDir);

impl Default for Home {
    fn default() -> Self {
        let home = Self(tempfile::tempdir().unwrap());
        fs::create_dir(home.path(".ladspa")).unwrap();
        fs::copy(crate::bundled("stereofx.so"), home.path(".ladspa/stereofx.so")).unwrap();
        home
    }
}

impl Home {
    pub fn path(&self, inside: &str) -> PathBuf {
        self.0.path().join(inside)
    }

    pub fn command(&self, line: &str) -> Command {
        let (mut command, home) = (command(line), self.0.path());
        let no_bus = format!("unix:path={}", self.path("no-bus").display());
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).current_dir(home);
        command.envs([("HOME", home), ("XDG_RUNTIME_DIR", home)]);
        command.envs([("DBUS_SESSION_BUS_ADDRESS", &no_bus), ("DBUS_SYSTEM_BUS_ADDRESS", &no_bus)]);
        command
    }

    pub fn pactl(&self, line: &str) -> String {
        run(&mut self.command(&format!("pactl {line}")))
    }

    /// Starts the server, with `ears` as its default device.
    pub fn serve(&self, kind: Kind) -> Vec<Server> {
        let start = |line: &str, socket: &str| {
            let server = Server::start(&mut self.command(line));
            wait_until(line, || std::os::unix::net::UnixStream::connect(self.path(socket)).is_ok());
            server
        };
        let servers = if kind == Kind::PulseAudio {
            let modules = ["stream-restore", "always-sink", "suspend-on-idle", "native-protocol-unix"];
            fs::write(
                self.path("start.pa"),
                modules.map(|name| format!("load-module module-{name}\n")).concat(),
            )
            .unwrap();
            let options =
                "--daemonize=no --exit-idle-time=-1 --realtime=no --high-priority=no --use-pid-file=no";
            vec![start(&format!("pulseaudio -n -F start.pa {options}"), "pulse/native")]
        } else {
            // WirePlumber is to link the streams, and to open no sound card, camera or Bluetooth device. Its version 0.4 reads Lua.
            let monitors = ["alsa", "alsa-midi", "bluez", "bluez-midi", "v4l2", "libcamera"]
                .map(|it| format!("monitor.{it} = disabled "));
            let profile = format!(
                "wireplumber.profiles = {{ main = {{ {} support.dbus = disabled }} }}",
                monitors.concat()
            );
            let mut files = vec![("pipewire/pipewire.conf.d/quantum.conf", QUANTUM)];
            if run(&mut self.command("wireplumber --version")).contains(" 0.4.") {
                files.push(("wireplumber/main.lua.d/90-enable-all.lua", "load_module('metadata') device_defaults.enable() stream_defaults.enable() load_script('suspend-node.lua')"));
                files.push(("wireplumber/bluetooth.lua.d/90-enable-all.lua", ""));
            } else {
                files.push(("wireplumber/wireplumber.conf.d/no-devices.conf", &profile));
            }
            for (name, text) in files {
                let file = self.path(".config").join(name);
                fs::create_dir_all(file.parent().unwrap()).and_then(|()| fs::write(file, text)).unwrap();
            }
            vec![
                start("pipewire", "pipewire-0"),
                start("wireplumber", "pipewire-0"),
                start("pipewire-pulse", "pulse/native"),
            ]
        };
        self.plug_in("ears");
        servers
    }

    /// Adds a device and makes it the default. Returns the number of its module.
    pub fn plug_in(&self, name: &str) -> String {
        let module = self.pactl(&format!("load-module module-null-sink sink_name={name} format=float32le rate={RATE} sink_properties=device.description={name}"));
        wait_until("the new default", || {
            let _ = self.command(&format!("pactl set-default-sink {name}")).output();
            self.pactl("get-default-sink").trim() == name
        });
        module
    }

    /// What reaches a device while a program plays this sound.
    pub fn hear(&self, device: &str, player: &str, sound: &Stereo) -> Stereo {
        let silence = crate::signal::silence(RATE, 1.0);
        encode(&silence.then(sound).then(&silence), "-c:a pcm_f32le", &self.path("in.wav"));
        let record = format!(
            "parecord --device={device}.monitor --format=float32le --rate={RATE} --latency-msec=100 out.wav"
        );
        let recorder = Server::start(&mut self.command(&record));
        wait_until("the recording", || self.path("out.wav").metadata().is_ok_and(|file| file.len() > 1000));
        run(self.command(player).arg("in.wav"));
        recorder.interrupt();
        let heard = decode(&self.path("out.wav"), RATE);
        ["in.wav", "out.wav"].into_iter().try_for_each(|name| fs::remove_file(self.path(name))).unwrap();
        heard
    }
}
