//! Photographs the real editor while it plays music.

use rig::clap::Clap;
use rig::programs::{SONGS, command, run, song};
use rig::screen::{Window, hand};

/// The manual's numbers, and where each goes.
const LABELS: [[u32; 2]; 11] = [
    [362, 11],
    [500, 11],
    [28, 64],
    [226, 204],
    [226, 344],
    [226, 514],
    [380, 112],
    [972, 64],
    [560, 451],
    [975, 487],
    [975, 522],
];

pub fn photograph() {
    let music = song(SONGS[2], 48_000.0).between(40.0, 52.0);
    let wide = "width=180 width_low=60 width_high=130 bass_mono=On guard=On auto_gain=On phase=Linear";
    shoot("editor", "width=140 width_low=60 width_high=130 bass_mono=On", 0.0, &music);
    shoot("editor-labelled", &format!("{wide} attack_width=60"), 0.0, &music);
    let faulty = rig::mono::planted(
        &song(SONGS[2], 48_000.0).between(0.0, 100.0),
        [34.0, 46.0],
        rig::mono::with_opposed_bass,
    );
    shoot(
        "editor-map",
        "editor_view=Map song_map=On",
        88.0,
        &rig::mono::planted(&faulty, [76.0, 100.0], |sound| rig::mono::doubled(sound, 0.52)),
    );
    shoot("editor-headphones", "mode=Headphones editor_view=Spectra", 0.0, &music);

    let mut convert = command("convert -font DejaVu-Sans-Bold -pointsize 26");
    convert.arg(rig::project("docs/editor-labelled.png"));
    for (number, [x, y]) in (1..).zip(LABELS.map(|place| place.map(|at| 2 * at))) {
        convert.args(["-fill", "white", "-draw", &format!("circle {x},{y} {},{y}", x + 19)]);
        convert.args([
            "-fill",
            "black",
            "-draw",
            &format!("text {},{} '{number}'", x - 9 * (1 + number / 10), y + 10),
        ]);
    }
    run(convert.args(["-strip", "-depth", "8"]).arg(rig::project("docs/editor-labelled.png")));
}

/// The editor opens when the music has played for `unseen_s`.
fn shoot(name: &str, settings: &str, unseen_s: f64, music: &rig::signal::Stereo) {
    let (window, mut plugin) = (Window::open(), Clap::bundled().with(settings, music.rate));
    hand("mousemove 1990 1390");
    plugin.position_s = Some(0.0);
    plugin.play(&music.between(0.0, unseen_s));
    assert!(plugin.open_editor(&window, 2.0));
    plugin.perform(&window, &music.after(unseen_s));
    window.photograph(&rig::project(&format!("docs/{name}.png")));
    plugin.close_editor();
}
