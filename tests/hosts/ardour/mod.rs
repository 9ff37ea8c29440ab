//! The VST3 on a track in Ardour.

mod export;
mod orca;
mod window;

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::LazyLock;

use rig::programs::{command_in, decode, encode, run, start};
use rig::signal::Stereo;

use crate::RATE;

/// The major version that is installed: 7 on Debian 12, and 8 on Debian 13.
static VERSION: LazyLock<u32> = LazyLock::new(|| {
    let is_installed = |version: &u32| Path::new(&format!("/usr/lib/ardour{version}")).exists();
    (7..=9).find(is_installed).expect("Ardour is missing. Debian has it in the package ardour.")
});
/// Ardour's programs and folders are named so.
static NAME: LazyLock<String> = LazyLock::new(|| format!("ardour{}", *VERSION));

/// Ardour's unit of time.
const TICKS_PER_S: u64 = 282_240_000;

/// Ardour's scripts cannot import audio without its window, so this writes the region into the session.
fn place_on_track(session: &Path, audio: &Path, channels: usize, seconds: u64) {
    let (audio, end) = (audio.display(), seconds * TICKS_PER_S);
    let source = |i| {
        format!(
            r#"<Source name="{audio}" origin="{audio}" type="audio" flags="" id="900{i}" channel="{i}"/>"#
        )
    };
    let region = |id: usize| {
        format!(
            r#"<Region name="music {id}" id="910{id}" type="audio" start="a0" length="a{end}@a0" channels="{channels}" source-0="9000"
        source-1="9001" master-source-0="9000" master-source-1="9001" fade-in-active="0" fade-out-active="0"/>"#
        )
    };
    let range = format!(
        r#"<Location id="9003" name="session" start="a0" end="a{end}" flags="IsSessionRange" locked="0"/>"#
    );
    let mut xml = fs::read_to_string(session).unwrap();
    for (empty, filled) in [
        ("<Sources/>", format!("<Sources>{}{}</Sources>", source(0), source(1))),
        ("<Locations/>", format!("<Locations>{range}</Locations>")),
    ] {
        assert!(xml.contains(empty), "this Ardour's session has no {empty}");
        xml = xml.replace(empty, &filled);
    }
    let empty_playlist = r#"combine-ops="0"/>"#;
    for id in 0..xml.matches(empty_playlist).count() {
        xml = xml.replacen(empty_playlist, &format!(r#"combine-ops="0">{}</Playlist>"#, region(id)), 1);
    }
    fs::write(session, xml).unwrap();
}

/// A home folder with the plugin installed, and a session in it.
struct Session(tempfile::TempDir);

impl Session {
    /// `new.lua` lists the options; an underscore stands for a space.
    fn new(music: &Stereo, options: &str) -> Self {
        let session = Self(tempfile::tempdir().unwrap());
        let home = session.0.path();
        encode(music, "-c:a pcm_f32le", &home.join("in.wav"));
        fs::create_dir(home.join(".vst3")).unwrap();
        run(session.command("cp -r").arg(rig::bundled("StereoFX.vst3")).arg(".vst3"));
        // Ardour ignores a scan that is no newer than the bundle.
        run(&mut session.command("find .vst3 -exec touch --date=yesterday {} +"));
        let mut scanner = session.command(&format!("/usr/lib/{}/ardour-vst3-scanner -f", *NAME));
        run(scanner
            .arg(home.join(".vst3/StereoFX.vst3"))
            .env("LD_LIBRARY_PATH", format!("/usr/lib/{}", *NAME)));

        session.run_script("new.lua", options);
        let channels = if options.contains("channels=1") { 1 } else { 2 };
        place_on_track(
            &home.join("mix/mix.ardour"),
            &home.join("in.wav"),
            channels,
            music.seconds().ceil() as u64,
        );
        session
    }

    fn command(&self, line: &str) -> Command {
        command_in(self.0.path(), line)
    }

    /// One of Ardour's programs that have no window, by its path in Ardour's folder. A hang ends after so many seconds.
    ///
    /// Debian's launchers would give it the MIDI patch files. A thread of Ardour's reads those for seconds, and is
    /// still at it while a short run quits.
    fn without_a_window(&self, program: &str, limit_s: u32) -> Command {
        let [programs, shared, settings] =
            ["/usr/lib", "/usr/share", "/etc"].map(|it| Path::new(it).join(&*NAME));
        let data = self.0.path().join("data");
        if fs::create_dir(&data).is_ok() {
            let names = fs::read_dir(&shared).unwrap().map(|entry| entry.unwrap().file_name());
            for name in names.filter(|name| name != "patchfiles") {
                symlink(shared.join(&name), data.join(name)).unwrap();
            }
        }
        let mut command = self.command(&format!("timeout --kill-after=2 {limit_s}"));
        command.arg(programs.join(program)).envs([
            ("LD_LIBRARY_PATH", &programs),
            ("ARDOUR_DLL_PATH", &programs),
            ("VAMP_PATH", &programs.join("vamp")),
            ("ARDOUR_CONFIG_PATH", &settings),
            ("ARDOUR_DATA_PATH", &data),
        ]);
        command
    }

    /// Returns what the script has printed. In its options an underscore stands for a space.
    fn run_script(&self, name: &str, options: &str) -> String {
        let (mut lua, scripts) =
            (self.without_a_window("luasession", 60), rig::project("tests/hosts/ardour"));
        lua.arg(scripts.join("run.lua")).arg(self.0.path().join("mix"));
        lua.args(options.split_whitespace().map(|it| it.replace('_', " "))).arg(scripts.join(name));
        let (status, printed) = outcome(&mut lua);
        // Ardour sometimes dies as it quits, after the plugin has gone; 8.12 does so in one run of twenty, also without
        // a plugin. A fault of ours in a host that quits would fail `export`, which must end well.
        let has_ended = printed.contains("The script has ended") && !printed.contains("panicked");
        assert!(has_ended, "{name} ended with {status}:\n{printed}");
        printed
    }

    fn xml(&self) -> String {
        fs::read_to_string(self.0.path().join("mix/mix.ardour")).unwrap()
    }

    /// The master's output.
    fn export(&self) -> Stereo {
        let [file, folder] = ["out.wav", "mix"].map(|name| self.0.path().join(name));
        let mut export = self.without_a_window(&format!("utils/{}-export", *NAME), 40);
        export.args("-b float -s 44100 -o".split(' ')).arg(&file).arg(folder).arg("mix");
        // On a busy machine, about one in ten of Ardour's exports dies in `~PortExportChannel`, also without a plugin.
        // More rarely it waits for ever for its own disk thread. A fault of ours that comes every time still fails.
        for tries_left in (0..5).rev() {
            let (status, printed) = outcome(&mut export);
            if status.success() {
                break;
            }
            let has_begun = printed.contains("Exporting Audio") || status.code() == Some(124);
            let is_ardours = has_begun && !printed.contains("panicked");
            assert!(is_ardours && tries_left > 0, "the export ended with {status}:\n{printed}");
            println!("Ardour's export ended with {status}, and is tried again");
        }
        decode(&file, RATE)
    }
}

/// How a program has ended, and all that it has printed.
fn outcome(command: &mut Command) -> (ExitStatus, String) {
    let output = start(command.stdout(Stdio::piped()).stderr(Stdio::piped())).wait_with_output().unwrap();
    (output.status, String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned())
}
