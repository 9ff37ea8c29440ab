//! Other programs. One that is missing is named, with the Debian package that has it.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use crate::signal::Stereo;

const PACKAGES: [(&str, &str); 25] = [
    ("analyseplugin", "ladspa-sdk"),
    ("ardour", "ardour"),
    ("convert", "imagemagick"),
    ("dbus-daemon", "dbus"),
    ("gdbus", "libglib2.0-bin"),
    ("pa", "pulseaudio-utils"),
    ("pulseaudio", "pulseaudio"),
    ("pw-", "pipewire-bin"),
    ("wireplumber", "wireplumber"),
    ("xclip", "xclip"),
    ("ecasound", "ecasound"),
    ("espeak-ng", "espeak-ng"),
    ("ff", "ffmpeg"),
    ("fluidsynth", "fluidsynth"),
    ("gst-", "gstreamer1.0-tools"),
    ("import", "imagemagick"),
    ("jack", "jackd2"),
    ("openbox", "openbox"),
    ("qtractor", "qtractor"),
    ("listplugins", "ladspa-sdk"),
    ("pipewire-pulse", "pipewire-pulse"),
    ("pipewire", "pipewire"),
    ("sox", "sox"),
    ("xdotool", "xdotool"),
    ("Xvfb", "xvfb"),
];

pub fn start(command: &mut Command) -> Child {
    let name = Path::new(command.get_program()).file_name().unwrap().to_string_lossy().into_owned();
    command.stdin(Stdio::null()).spawn().unwrap_or_else(|error| {
        match PACKAGES
            .iter()
            .find(|(start, _)| name.starts_with(start) && error.kind() == ErrorKind::NotFound)
        {
            Some((_, package)) => panic!("{name} is missing. Debian has it in the package {package}."),
            None => panic!("{name} did not start: {error}"),
        }
    })
}

/// A program that runs until this is dropped.
pub struct Server(Child);

impl Server {
    pub fn start(command: &mut Command) -> Self {
        Self(start(command.stdout(Stdio::null()).stderr(Stdio::null())))
    }

    pub fn id(&self) -> u32 {
        self.0.id()
    }

    /// As Ctrl+C would, so that it finishes its file.
    pub fn interrupt(mut self) {
        run(command("sh -c").arg(format!("kill -INT {}", self.0.id())));
        self.0.wait().unwrap();
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// The processor time that a process takes while `work` runs, as a share of one core.
pub fn cpu_share(process: u32, work: impl FnOnce()) -> f64 {
    let seconds = || {
        let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).unwrap();
        let ticks = stat.rsplit(") ").next().unwrap().split(' ').skip(11).take(2);
        ticks.map(|ticks| ticks.parse::<f64>().unwrap() / 100.0).sum::<f64>()
    };
    let (before, started) = (seconds(), Instant::now());
    work();
    (seconds() - before) / started.elapsed().as_secs_f64()
}

/// Waits for a condition, and fails if that takes more than two minutes, which no load explains.
pub fn wait_until(what: &str, is_done: impl FnMut() -> bool) {
    serve_until(what, || std::thread::sleep(Duration::from_millis(45)), is_done);
}

/// Waits as [`wait_until`] does, and calls `serve` again and again meanwhile.
pub fn serve_until(what: &str, mut serve: impl FnMut(), mut is_done: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_done() {
        assert!(started.elapsed().as_secs() < 120, "waited in vain for {what}");
        serve();
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Returns all that it printed, and fails if it does.
pub fn run(command: &mut Command) -> String {
    let output = start(command.stdout(Stdio::piped()).stderr(Stdio::piped())).wait_with_output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?} ended with {}:\n{text}", output.status);
    text
}

/// As [`command`], with this as its home and its folder, and nothing else of the user's.
pub fn command_in(home: &Path, line: &str) -> Command {
    let mut command = command(line);
    command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).env("HOME", home).current_dir(home);
    command
}

/// A command from words that are separated by spaces.
pub fn command(line: &str) -> Command {
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    command.args(words);
    command
}

/// Any audio file, resampled if need be.
pub fn decode(file: &Path, rate: f64) -> Stereo {
    decode_with("", file, rate)
}

fn decode_with(options: &str, file: &Path, rate: f64) -> Stereo {
    let raw = tempfile::NamedTempFile::new().unwrap();
    let options = format!("{options} -f f32le -ac 2 -ar {rate}");
    run(command("ffmpeg -v error -y -i").arg(file).args(options.split_whitespace()).arg(raw.path()));
    Stereo::from_bytes(rate, &std::fs::read(raw).unwrap())
}

/// Writes a WAV file through FFmpeg, with these options for its output.
pub fn encode(sound: &Stereo, options: &str, file: &Path) {
    let raw = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&raw, sound.to_bytes()).unwrap();
    let mut ffmpeg = command(&format!("ffmpeg -v error -y -f f32le -ac 2 -ar {} -i", sound.rate));
    run(ffmpeg.arg(raw.path()).args(options.split(' ')).args(["-f", "wav"]).arg(file));
}

pub fn through_ffmpeg(sound: &Stereo, filter: &str) -> Stereo {
    let wav = tempfile::NamedTempFile::new().unwrap();
    encode(sound, &format!("-af {filter} -c:a pcm_f32le"), wav.path());
    decode(wav.path(), sound.rate)
}

pub const SONGS: [&str; 3] = ["frozen-mainzik-1p", "frozen-mainzik-2p", "introzik"];

/// Thirty seconds of each track that neither guard was tuned on, with its name: Wesnoth's from M to Z and
/// Drascula's even ones, where they are stereo and last 50 seconds.
pub fn untuned_passages(rate: f64) -> Vec<(String, Stereo)> {
    passages(rate, true)
}

/// The same of the other tracks, which Mono Repair was not tuned on.
pub fn passages_for_cures(rate: f64) -> Vec<(String, Stereo)> {
    passages(rate, false)
}

/// The music of Wesnoth and of Drascula. Or, if `STEREOFX_MUSIC` names a folder, the files in that.
pub fn tracks() -> Vec<PathBuf> {
    let listed = |folder: &str, package: &str| -> Vec<PathBuf> {
        let entries = std::fs::read_dir(folder)
            .unwrap_or_else(|_| panic!("{folder} is missing. Debian has it in the package {package}."));
        entries.map(|entry| entry.unwrap().path()).collect()
    };
    let mut tracks = std::env::var("STEREOFX_MUSIC")
        .map(|folder| listed(&folder, "that you chose"))
        .unwrap_or_else(|_| {
            let wesnoth = listed("/usr/share/games/wesnoth/1.16/data/core/music", "wesnoth-1.16-music");
            [wesnoth, listed("/usr/share/scummvm/drascula/audio", "drascula-music")].concat()
        });
    tracks.sort_by_key(|file| name_of(file));
    tracks
}

fn name_of(file: &Path) -> String {
    file.file_stem().unwrap().to_string_lossy().into_owned()
}

/// From 0:20 to 0:50 of a track, if it is stereo and lasts so long.
pub fn passage(file: &Path, rate: f64) -> Option<(String, Stereo)> {
    let sound = once(file, rate, || decode_with("-t 51", file, rate).between(20.0, 50.0));
    let is_stereo = || crate::measure::gain_db(&sound.side(), &sound.mid()) > -40.0;
    (sound.seconds() == 30.0 && is_stereo()).then(|| (name_of(file), sound.at_half_scale()))
}

/// A track's [`passage`]. Of a track in the folder `STEREOFX_MUSIC`, each 30 seconds that are stereo.
pub fn excerpts(file: &Path, rate: f64) -> Vec<Stereo> {
    if std::env::var_os("STEREOFX_MUSIC").is_none() {
        return Vec::from_iter(passage(file, rate).map(|passage| passage.1));
    }
    let song = decode(file, rate).at_half_scale();
    let all = (0..(song.seconds() / 30.0) as u32)
        .map(|i| song.between(30.0 * f64::from(i), 30.0 * f64::from(i + 1)));
    all.filter(|sound| crate::measure::gain_db(&sound.side(), &sound.mid()) > -40.0).collect()
}

fn passages(rate: f64, is_later_half: bool) -> Vec<(String, Stereo)> {
    let is_later = |name: &str| {
        if name.starts_with("track") { name.ends_with(['0', '2', '4', '6', '8']) } else { name >= "m" }
    };
    let chosen = tracks().into_iter().filter(|file| is_later(&name_of(file)) == is_later_half);
    chosen.filter_map(|file| passage(&file, rate)).collect()
}

/// A stereo recording from the game Frozen Bubble, peaking at -6 dBFS.
pub fn song(name: &str, rate: f64) -> Stereo {
    let file = Path::new("/usr/share/games/frozen-bubble/snd").join(name).with_extension("ogg");
    assert!(file.exists(), "{file:?} is missing. Debian has it in the package frozen-bubble-data.");
    once(&file, rate, || decode(&file, rate).at_half_scale())
}

/// Decodes a recording for the first test that wants it, and keeps it for the others.
fn once(file: &Path, rate: f64, decode: impl FnOnce() -> Stereo) -> Stereo {
    type Recordings = BTreeMap<(PathBuf, u64), Arc<OnceLock<Stereo>>>;
    static DECODED: Mutex<Recordings> = Mutex::new(BTreeMap::new());
    let recording = Arc::clone(DECODED.lock().unwrap().entry((file.into(), rate.to_bits())).or_default());
    recording.get_or_init(decode).clone()
}
