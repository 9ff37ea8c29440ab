//! The headphone page's recipes for PulseAudio and PipeWire, each on a private server that plays into a null sink.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use rig::clap::play;
use rig::measure::{at_most, dot, largest};
use rig::programs::{Server, command, decode, encode, run, wait_until};
use rig::signal;

use crate::{headphone_page, headroom};

const RATE: f64 = 48_000.0;

/// A user with the plugin installed, who can reach no server but the test's.
struct Home(tempfile::TempDir);

impl Home {
    fn new() -> Self {
        let home = Self(tempfile::tempdir().unwrap());
        fs::create_dir(home.path(".ladspa")).unwrap();
        fs::copy(rig::bundled("stereofx.so"), home.path(".ladspa/stereofx.so")).unwrap();
        home
    }

    fn path(&self, inside: &str) -> PathBuf {
        self.0.path().join(inside)
    }

    fn command(&self, line: &str) -> Command {
        let (mut command, home) = (command(line), self.0.path());
        let no_bus = format!("unix:path={}", self.path("no-bus").display());
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).current_dir(home);
        command.envs([("HOME", home), ("XDG_RUNTIME_DIR", home)]);
        command.envs([("DBUS_SESSION_BUS_ADDRESS", &no_bus), ("DBUS_SYSTEM_BUS_ADDRESS", &no_bus)]);
        command
    }

    /// A server may drop or delay a moment of sound, so this compares each ear's usual level.
    fn assert_crossfeed(&self, record: &str, player: &str) {
        let silence = signal::silence(RATE, 1.0);
        let hard_left = silence.then(&signal::tones(RATE, 6.0, 400.0, 0.0)).then(&silence);
        encode(&hard_left, "-c:a pcm_f32le", &self.path("in.wav"));
        let recorder = Server::start(self.command(record).arg("out.wav"));
        wait_until("the recording", || self.path("out.wav").exists());
        run(self.command(player).arg("in.wav"));
        recorder.interrupt();

        let (heard, expected) = (decode(&self.path("out.wav"), RATE), play(&headroom::recipe(), &hard_left));
        let errors_db = [(&heard.left, &expected.left), (&heard.right, &expected.right)]
            .map(|(heard, expected)| (usual_level_db(heard) - usual_level_db(expected)).abs());
        at_most(0.1, largest(errors_db), &format!("{player}, error of an ear's level in dB"));
    }
}

/// The median of the fiftieths of a second that sound.
fn usual_level_db(samples: &[f32]) -> f64 {
    let pieces = samples.chunks_exact(RATE as usize / 50);
    let mut energies: Vec<f64> =
        pieces.map(|piece| dot(piece, piece)).filter(|energy| *energy > 0.01).collect();
    energies.sort_by(f64::total_cmp);
    10.0 * energies[energies.len() / 2].log10()
}

/// The page's block of code that holds these words.
fn block_with(words: &str) -> String {
    let page = headphone_page();
    let block = page.split("```").skip(1).step_by(2).find(|block| block.contains(words)).expect(words);
    block.split_once('\n').unwrap().1.to_owned()
}

#[test]
fn the_recipe_for_pulseaudio_filters_what_a_program_plays() {
    let home = Home::new();
    let mut server =
        home.command("pulseaudio -n --daemonize=no --exit-idle-time=-1 --realtime=no --high-priority=no");
    server.args(["-L", "module-null-sink sink_name=ears format=float32le rate=48000"]);
    let _server = Server::start(server.args(["-L", "module-native-protocol-unix"]));
    wait_until("PulseAudio", || home.path("pulse/native").exists());
    run(home.command("sh -ec").arg(block_with("module-ladspa-sink")));
    let record = "parecord --device=ears.monitor --format=float32le --rate=48000 --latency-msec=100";
    home.assert_crossfeed(record, "paplay");
}

const NULL_SINK: &str = "
context.properties = { default.clock.quantum = 2048  default.clock.min-quantum = 2048 }
context.objects = [{
    factory = adapter
    args = {
        factory.name = support.null-audio-sink  node.name = ears  media.class = Audio/Sink
        audio.position = [FL FR]  priority.session = 1000
    }
}]";

#[test]
fn the_recipe_for_pipewire_filters_what_a_program_plays() {
    let home = Home::new();
    let folder = home.path(".config/pipewire/pipewire.conf.d");
    fs::create_dir_all(&folder).unwrap();
    let recipe = block_with("filter-chain").replace("/home/you", home.0.path().to_str().unwrap());
    fs::write(folder.join("stereofx.conf"), recipe).unwrap();
    fs::write(folder.join("ears.conf"), NULL_SINK).unwrap();
    let _server = Server::start(&mut home.command("pipewire"));
    wait_until("PipeWire", || home.path("pipewire-0").exists());
    // WirePlumber is to link the streams, and to open no sound card, camera or Bluetooth device.
    for (part, script) in [("main", "load_module('metadata') device_defaults.enable()"), ("bluetooth", "")] {
        let folder = home.path(&format!(".config/wireplumber/{part}.lua.d"));
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("90-enable-all.lua"), script).unwrap();
    }
    let _policy = Server::start(&mut home.command("wireplumber"));
    wait_until("the link to the sink", || {
        run(&mut home.command("pw-link --links")).contains("ears:playback_FR")
    });
    let record = "pw-record --target ears --format f32 --properties {stream.capture.sink=true}";
    home.assert_crossfeed(record, "pw-play --target stereofx");
}
