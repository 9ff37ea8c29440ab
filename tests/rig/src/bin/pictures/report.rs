//! Photographs the command's report in Chromium.

use rig::command::Desk;
use rig::mono::{late, planted, with_opposed_bass};
use rig::programs::{SONGS, command, run, song};

/// Chromium is to fetch nothing.
const CHROMIUM: &str = "chromium --headless --no-sandbox --disable-gpu --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --user-data-dir=profile --hide-scrollbars \
    --force-device-scale-factor=1.5 --window-size=860,1070";

pub fn photograph() {
    let desk = Desk::default();
    let [first, second, third] = SONGS.map(|name| song(name, 48_000.0).between(20.0, 110.0));
    desk.put("Masters/01 Opening.wav", &planted(&first, [8.0, 16.0], with_opposed_bass).to_wav());
    desk.put("Masters/02 Harbour.wav", &second.to_wav());
    desk.put("Masters/03 Glass.wav", &late(&third, 0.52).to_wav());
    // The README quotes this.
    print!("{}", desk.run("check Masters --report report.html").out);
    let screenshot = format!("--screenshot={}", rig::project("docs/report.png").display());
    run(command(CHROMIUM).arg(screenshot).arg(desk.path("report.html")).current_dir(desk.path("")));
}
