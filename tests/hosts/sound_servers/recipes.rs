//! The headphone page's recipes for `hp`.

use std::fs;

use rig::clap::play;
use rig::measure::at_most;
use rig::programs::run;

use super::{Home, Kind, level_error_db, tone};
use crate::{headphone_page, headroom};

fn assert_crossfeed(home: &Home, player: &str) {
    let error_db = level_error_db(&home.hear("ears", player, &tone()), &play(&headroom::recipe(), &tone()));
    at_most(0.1, error_db, &format!("{player}, error of an ear's level in dB"));
}

/// The page's block of code that holds these words.
fn block_with(words: &str) -> String {
    let page = headphone_page();
    let block = page.split("```").skip(1).step_by(2).find(|block| block.contains(words)).expect(words);
    block.split_once('\n').unwrap().1.to_owned()
}

#[test]
fn the_recipe_for_pulseaudio_filters_what_a_program_plays() {
    let home = Home::default();
    let _server = home.serve(Kind::PulseAudio);
    run(home.command("sh -ec").arg(block_with("module-ladspa-sink")));
    assert_crossfeed(&home, "paplay");
}

#[test]
fn the_recipe_for_pipewire_filters_what_a_program_plays() {
    let home = Home::default();
    let folder = home.path(".config/pipewire/pipewire.conf.d");
    fs::create_dir_all(&folder).unwrap();
    let recipe = block_with("filter-chain").replace("/home/you", home.0.path().to_str().unwrap());
    fs::write(folder.join("stereofx.conf"), recipe).unwrap();
    let _servers = home.serve(Kind::PipeWire);
    assert_crossfeed(&home, "pw-play --target stereofx");
}
