//! The standalone program on JACK, with its editor on screen.

use rig::measure::peak;
use rig::programs::{Server, decode, run, wait_until};
use rig::screen::Desktop;

use crate::RATE;
use crate::editor::places::{click, size_at};
use crate::editor::{ACCENT, LIT_MODE};
use crate::jack::Jack;

#[test]
fn the_standalone_program_plays_and_follows_its_editor() {
    let jack = Jack::start();
    let _beeps = Server::start(&mut jack.command("jack_metro --bpm 240 --amplitude 0.5"));
    let desktop = Desktop::start(jack.command("openbox"));
    let program = rig::bundled("../standalone/debug/stereofx-standalone");
    let _program = desktop.run(jack.command("env").arg(program).args(["--backend", "jack"]));
    let editor = desktop.editor();
    editor.wait_for_colour("the first picture", *LIT_MODE, ACCENT);

    let ports = ["metro:240_bpm", "stereofx:input_1", "stereofx:output_1", "stereofx:output_2"];
    wait_until("the ports", || {
        let listed = run(&mut jack.command("jack_lsp"));
        ports.iter().all(|port| listed.contains(port))
    });
    run(jack.command("jack_connect").args(&ports[..2]));
    let peaks = || {
        run(jack.command("jack_rec -f out.wav -d 1 -b 32 -B 65536").args(&ports[2..]));
        let sound = decode(&jack.home().join("out.wav"), RATE);
        [peak(&sound.map(|l, _| (l, l))), peak(&sound.map(|_, r| (r, r)))]
    };
    wait_until("a hard-left beep", || {
        let [left, right] = peaks();
        (left - 0.5).abs() + right < 0.001
    });

    editor.hand(&[&click("Width value"), "type 50", "key Return"]);
    wait_until("a narrower beep", || {
        let [left, right] = peaks();
        (left - 0.375).abs() < 0.001 && (right - 0.125).abs() < 0.001
    });
    editor.hand(&[&click("settings"), &click("settings > entry 75 %")]);
    wait_until("the smaller window", || desktop.editor().size() == size_at(0.75));
}
