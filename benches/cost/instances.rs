//! What a host waits for: the scan, new instances, a project's state, and the editor's first picture.

use rig::clap::Clap;
use rig::measure::median;
use rig::responses::Response;
use rig::screen::Window;
use rig::vst3::Vst3;

use crate::{RATE, microseconds};

fn row<T>(name: &str, runs: usize, mut work: impl FnMut() -> T) {
    let mut kept = None;
    let times_us = (0..runs).map(|_| {
        kept = None;
        microseconds(|| kept = Some(work()))
    });
    println!("  {name:<52}{:8.2} ms", median(times_us) / 1000.0);
}

fn is_drawn(window: &Window) -> bool {
    window.pixel(4, 4) == [0x0f, 0x12, 0x17]
}

pub fn print() {
    println!("\nWhat a host waits for");
    row("CLAP: scan, with the loading of the library", 1, || Clap::bundled().parameters());
    row("VST3: scan, with the loading of the library", 1, || Vst3::bundled().parameter(0));
    row("CLAP: a new instance, activated", 21, || Clap::bundled().with("", RATE));
    row("VST3: a new instance, activated", 21, || Vst3::bundled().with("", RATE));

    let mut saver = Clap::bundled().with(&crate::everything(), RATE);
    let plain = saver.save();
    saver.load_profile(rig::PROFILE);
    saver.load_response(&Response::room(44_100.0, 2.0, 1));
    let clap = |state: &[u8]| {
        let mut plugin = Clap::bundled();
        assert!(plugin.load(state) && plugin.activate(RATE));
        plugin
    };
    let vst3 = |state: &[u8]| {
        let mut plugin = Vst3::bundled();
        assert!(plugin.load(&state[8..]));
        plugin.with("", RATE)
    };
    row("CLAP: a project of 64 instances", 5, || [(); 64].map(|()| clap(&plain)));
    row("VST3: a project of 64 instances", 5, || [(); 64].map(|()| vst3(&plain)));
    let whole = saver.save();
    row("CLAP: a profile and 2 s of response, resampled", 9, || clap(&whole));
    row("VST3: a profile and 2 s of response, resampled", 9, || vst3(&whole));
    row("CLAP: saving those", 9, || saver.save());

    // The first window starts the screen, and the first editor loads Mesa.
    drop(Window::open());
    for (name, runs) in [("the first editor's", 1), ("a later editor's", 5)] {
        row(&format!("CLAP: {name} first picture"), runs, || {
            let (window, mut plugin) = (Window::open(), Clap::bundled());
            assert!(plugin.open_editor(&window, 1.0));
            rig::programs::serve_until("the picture", || (), || is_drawn(&window));
            plugin.close_editor();
        });
    }
    row("VST3: a later editor's first picture", 5, || {
        let mut plugin = Vst3::bundled();
        assert!(plugin.open_editor(1.0));
        plugin.idle_until("the picture", |plugin| is_drawn(plugin.window()));
        plugin
    });
}
