//! The editor in Ardour's window with Orca, and no pointer. Orca's debug log says what it speaks.

use std::cell::Cell;
use std::fs;

use rig::programs::{run, wait_until};

use super::Session;
use super::window::{Ardour, FRAME};
use crate::session_bus::SessionBus;

/// Orca reads this file from its folder of settings. It has the log written line by line.
const CUSTOMISATIONS: &str = "import orca.debug\norca.debug.debugFile.reconfigure(line_buffering=True)\n";

#[test]
fn in_ardour_with_orca_keys_alone_find_a_fault_cure_it_load_a_preset_and_reach_linear() {
    let session = Session::new(&rig::mono::doubled(&crate::music(), 0.52), "");
    let home = session.0.path().to_owned();
    let (bus, log, read) = (SessionBus::start(&home), home.join("orca.log"), Cell::new(0));
    run(&mut session.command("mkdir -p .local/share/orca"));
    fs::write(home.join(".local/share/orca/orca-customizations.py"), CUSTOMISATIONS).unwrap();
    let (mut command, mut orca) = (session.command("orca --disable braille --debug-file orca.log"), None);
    let ardour = Ardour::open(session, |desktop, ardour| {
        for program in [&mut command, ardour] {
            program.env("DBUS_SESSION_BUS_ADDRESS", &bus.address).env("LC_ALL", "C.UTF-8");
        }
        orca = Some(desktop.run(command.env("GSETTINGS_BACKEND", "memory")));
    });
    let speech = || -> Vec<String> {
        let log = String::from_utf8_lossy(&fs::read(&log).unwrap_or_default()).into_owned();
        let spoken =
            |line: &str| Some(line.split_once("SPEECH OUTPUT: '")?.1.rsplit_once("'{")?.0.to_owned());
        log.lines().filter_map(spoken).collect()
    };
    let has_said = |words: &str| {
        speech().into_iter().skip(read.get()).any(|line| {
            println!("Orca: {line}");
            read.set(read.get() + 1);
            line.contains(words)
        })
    };
    let hear = |words: &str| wait_until(&format!("Orca's saying {words}"), || has_said(words));
    let frame = ardour.desktop.wait_for(FRAME);
    let press = |keys: &str| frame.hand(&[&format!("key --delay 60 {keys}")]);

    hear("StereoFX frame");
    press("space");
    hear("Right is 0.52 ms late. Cure: Align");
    press("--repeat 10 Tab");
    hear("Width slider 100 %");
    press("Up");
    hear("101 %");
    press("Delete");
    press("--repeat 13 Tab");
    hear("Verdict: Right is 0.52 ms late");
    press("Tab");
    hear("Cure: Align");
    press("Return");
    // The first good verdict is "Mono." or, while the cure fades in, "No band is lost in mono."
    hear("ono.");
    ardour.assert_saves("align", 0.52, 0.01);
    assert_eq!(speech().iter().filter(|line| line.contains("ms late. Cure")).count(), 1);

    // Escape hands the keyboard to Ardour, and coming back to the window takes it again.
    frame.take_key_presses();
    press("Escape");
    press("Down");
    wait_until("Ardour's getting a key", || frame.take_key_presses() == 1);
    ardour.desktop.wait_for("mix - Ardour").activate();
    frame.activate();
    hear("StereoFX frame");
    press("--repeat 4 Tab");
    hear("Preset: Default, changed");
    press("Return Down");
    hear("Wider, mono-safe");
    press("Return");
    hear("Preset: Wider, mono-safe");
    press("--repeat 14 shift+Tab");
    hear("Show Mono safety");
    press("Return");
    press("--repeat 5 Tab");
    hear("Phase panel");
    press("Down");
    hear("Linear.");
    ardour.assert_saves("phase", 1.0, 0.1);
}
