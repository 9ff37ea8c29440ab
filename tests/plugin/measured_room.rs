//! Measured Room, against a convolution by its definition.

use rig::clap::{Clap, Event};
use rig::measure::{Spectra, at_most, click_db, largest, null_db, peak};
use rig::responses::Response;
use rig::{host_id, signal};
use serde_json::json;

use crate::state::json_of;
use crate::{RATE, bits, inactive};

const ON: &str = "mode=Headphones measured_room=On";

fn with(response: &Response, settings: &str, rate: f64) -> Clap {
    let mut plugin = inactive();
    plugin.load_response(response);
    plugin.with(settings, rate)
}

#[test]
fn any_length_nulls_against_the_direct_sum_with_no_latency_in_any_blocks() {
    let mut random = fastrand::Rng::with_seed(1);
    for frames in [1, 63, 64, 65, 240, 1792, 1793, 14_400, 20_481, 96_000] {
        let response = Response::room(RATE, (f64::from(frames) + 0.5) / RATE, 1);
        let burst = |seed| signal::white(RATE, 0.02, seed).then(&signal::silence(RATE, 0.1617));
        let sound =
            burst(1).then(&burst(2)).then(&burst(3)).then(&signal::silence(RATE, f64::from(frames) / RATE));
        let expected = response.convolve(&sound);
        for longest in [3, 100, 5000] {
            let mut plugin = with(&response, ON, RATE);
            let output = plugin.automate(&sound, &[], || random.usize(0..=longest));
            at_most(-100.0, null_db(&output, &expected), "Measured Room");
            assert!(plugin.latency_frames() == 0 && plugin.tail_frames() >= frames);
        }
    }
}

#[test]
fn at_another_rate_the_response_is_the_same_to_16_khz() {
    for (own, other) in
        [(44_100.0, 48_000.0), (48_000.0, 44_100.0), (96_000.0, 44_100.0), (44_100.0, 192_000.0)]
    {
        let response = Response::room(own, 0.004, 1);
        let [expected, heard] = [own, other].map(|rate| {
            Spectra::of(&with(&response, ON, rate).play(&signal::impulse(rate, 0.1).map(|l, _| (l, 0.0))))
        });
        let errors = (2..=1600)
            .flat_map(|bin| [0, 1].map(|ear| heard.bins[ear][bin].norm() / expected.bins[ear][bin].norm()));
        at_most(
            0.2,
            largest(errors.map(|ratio| rig::measure::db(ratio).abs())),
            "Measured Room at another rate",
        );
    }
}

#[test]
fn without_its_switch_or_without_a_response_the_crossfeed_plays() {
    let (sound, response) = (signal::white(RATE, 0.2, 1), Response::room(RATE, 0.1, 1));
    let crossfeed = bits(&inactive().with("mode=Headphones", RATE).play(&sound));
    assert!(bits(&with(&response, "mode=Headphones", RATE).play(&sound)) == crossfeed);
    assert!(bits(&inactive().with(ON, RATE).play(&sound)) == crossfeed);
}

#[test]
fn switching_loading_and_removing_do_not_click_and_end_at_the_new_sound() {
    let tones = signal::tones(RATE, 4.5, 100.0, 170.0);
    let rooms = [1, 2, 3].map(|seed| Response::room(RATE, 0.3, seed));
    let (mut plugin, mut start_s) = (with(&rooms[0], "mode=Headphones", RATE), 0.0);
    let mut play_to = |plugin: &mut Clap, end_s: f64, events: &[Event]| {
        plugin.automate(&tones.between(std::mem::replace(&mut start_s, end_s), end_s), events, || 100)
    };
    let mut output = play_to(&mut plugin, 1.5, &[Event::value(48_013, host_id("measured_room"), 1.0)]);
    // The second and the third come while the change before them is still fading.
    for (room, end_s) in [(1, 1.507), (0, 1.512), (2, 3.0)] {
        plugin.load_response(&rooms[room]);
        output = output.then(&play_to(&mut plugin, end_s, &[]));
    }
    let settled = with(&rooms[2], ON, RATE).play(&tones);
    at_most(
        -100.0,
        null_db(&output.between(2.0, 3.0), &settled.between(2.0, 3.0)),
        "Left of a change of response",
    );
    plugin.load_fields(&[("room_response", "")]);
    output = output.then(&play_to(&mut plugin, 4.5, &[]));
    assert!(null_db(&output.after(4.0), &settled.after(4.0)) > -30.0);
    at_most(-70.0, click_db(&output, 0.8), "Click of a change of response");
}

#[test]
fn a_room_that_comes_back_replays_no_old_audio_and_a_new_rate_keeps_it() {
    let (response, sound) = (Response::room(RATE, 1.0, 1), signal::white(RATE, 0.3, 1));
    let mut plugin = with(&response, ON, 96_000.0);
    plugin.deactivate();
    assert!(
        plugin.activate(RATE) && bits(&plugin.play(&sound)) == bits(&with(&response, ON, RATE).play(&sound))
    );
    plugin.set("mode=Width");
    plugin.play(&sound);
    plugin.set(ON);
    assert_eq!(peak(&plugin.play(&signal::silence(RATE, 1.2))), 0.0);
}

#[test]
fn a_saved_response_that_cannot_be_read_is_saved_again_as_it_was() {
    let whole = Response::room(RATE, 0.01, 1).to_field();
    for text in [&whole[..400], "not a response"] {
        let (mut plugin, fields) = (inactive(), [("room_response", text), ("room_response_name", "Mine")]);
        plugin.load_fields(&fields);
        assert!(fields.iter().all(|&(key, value)| json_of(&plugin)["fields"][key] == json!(value)));
    }
}
