//! Automation in Linear lands on its beat, whether the plugin or the host moves it by the latency.

use rig::clap::{Event, Parameter};
use rig::measure::{at_most, correlation, energy, largest, null_db};
use rig::signal::{self, Stereo};

use crate::automation::{contexts, steady};
use crate::{HOST_TIMING, PHASES, RATE, bits, inactive, play, plugin};

const JUMP_S: f64 = 0.2572;
const FILTERS: [&str; 7] =
    ["Low Width", "Mid Width", "High Width", "Low Split", "High Split", "Bass Mono", "Bass Mono Cutoff"];

/// Those that are heard, and do not take their own time.
fn prompt_parameters() -> Vec<Parameter> {
    let slow = [
        "Listen Only",
        "Phase",
        "Mono Repair",
        "Align Follow",
        "Attack Width",
        "Adaptive Center",
        "Room",
        "Room Size",
        "Measured Room",
        "Spread Detune",
        "Mono Guard",
        "Guard Floor",
        "Auto Gain",
    ];
    inactive().parameters().into_iter().filter(|parameter| !slow.contains(&&*parameter.name)).collect()
}

/// The milliseconds from a jump until it is half done in the output, and what is left of it 150 ms after the latency.
fn jump(parameter: &Parameter, settings: &str, rate: f64, [from, to]: [f64; 2]) -> (f64, f64) {
    let (sound, mut latency_s) = (signal::white(rate, 0.65, 1), 0.0);
    let [before, after, jump] = [[from, from], [to, to], [from, to]].map(|[first, second]| {
        let mut plugin = steady(parameter);
        plugin.set(settings);
        plugin.flush(&[Event::value(0, parameter.id, first)]);
        assert!(plugin.activate(rate));
        latency_s = f64::from(plugin.latency_frames()) / rate;
        plugin.automate(&sound, &[Event::value(sound.frame_at(JUMP_S), parameter.id, second)], || 500)
    });
    let (to_before, to_after) = (jump.minus(&before), jump.minus(&after));
    let is_half_done = |ms: &f64| {
        let near =
            |sound: &Stereo| energy(&sound.between(JUMP_S + ms / 1000.0, JUMP_S + (ms + 2.0) / 1000.0));
        near(&to_before) > near(&to_after)
    };
    let half_ms = (-50..250).map(f64::from).find(is_half_done).expect(&parameter.name);
    let [jump, after] = [jump, after].map(|sound| sound.after(JUMP_S + latency_s + 0.15));
    (half_ms, null_db(&jump, &after))
}

/// Mode's last choice has a delay that must fill.
fn ends(parameter: &Parameter) -> [f64; 2] {
    [0.0, if parameter.name == "Mode" { 2.0 } else { parameter.max }]
}

#[test]
fn with_the_plugins_timing_a_jump_stays_with_its_audio() {
    let latency_ms = 1000.0 * f64::from(plugin(PHASES[1], RATE).latency_frames()) / RATE;
    let (mut plain_ms, mut filtered_ms, mut rests_db) = (vec![], vec![], vec![]);
    for parameter in &prompt_parameters() {
        let [minimum, linear] = PHASES.map(|phase| jump(parameter, phase, RATE, ends(parameter)));
        let distances = if FILTERS.contains(&&*parameter.name) { &mut filtered_ms } else { &mut plain_ms };
        distances.push((linear.0 - latency_ms - minimum.0).abs());
        rests_db.extend([minimum.1, linear.1]);
    }
    at_most(6.0, largest(plain_ms), "Milliseconds between a jump's middle in Linear and in Minimum");
    at_most(30.0, largest(filtered_ms), "The same for the bands and Bass Mono");
    at_most(-110.0, largest(rests_db), "Left of a jump after 150 ms, in either phase");
}

#[test]
fn with_the_hosts_timing_the_main_controls_jump_at_once_and_the_others_as_early_as_they_can() {
    let at_once = ["Width", "Output", "Balance", "Monitor", "Bypass", "Clip", "Band Solo", "Headphone EQ"];
    for (rate, parameter) in
        [44_100.0, RATE].into_iter().flat_map(|rate| prompt_parameters().into_iter().map(move |p| (rate, p)))
    {
        let [low, high] = ends(&parameter);
        let late_ms = largest([[low, high], [high, low]].map(|values| {
            let [minimum, linear] =
                [PHASES[0], HOST_TIMING].map(|settings| jump(&parameter, settings, rate, values));
            assert!(linear.1 < -110.0, "{} has {} dB left", parameter.name, linear.1);
            (linear.0 - minimum.0).abs()
        }));
        let limit_ms = match &*parameter.name {
            name if at_once.contains(&name) => 15.0,
            // These come before all of the latency, and so miss the aim of 110 ms.
            "Polarity" | "Align" => 142.0,
            _ => 110.0,
        };
        at_most(limit_ms, late_ms, &format!("{} at {rate} Hz, milliseconds after Minimum's", parameter.name));
    }
}

#[test]
fn standing_settings_sound_the_same_in_both_timings() {
    let sound = signal::pink(RATE, 0.5, 1).map(|l, r| (l, 0.6 * l + 0.4 * r));
    let mut contexts = contexts();
    contexts.retain(|context| !context.contains("timing"));
    contexts.extend(
        ["width=0", "width=250 swap=On mid_gain=-3 spread=60 width_low=40 bass_mono=On guard=On"]
            .map(String::from),
    );
    let nulls_db = contexts.iter().map(|context| {
        let [host, plugin] =
            [HOST_TIMING, PHASES[1]].map(|timing| play(&format!("{context} {timing}"), &sound));
        null_db(&host, &plugin)
    });
    at_most(-100.0, largest(nulls_db), "The host's timing against the plugin's");
    assert!(bits(&play(HOST_TIMING, &sound)) == bits(&sound));
}

#[test]
fn with_the_hosts_timing_the_width_holds_while_its_gain_changes_place() {
    // All side and no change, so that the left output is the side gain itself.
    let sound = Stereo::from_frames(RATE, vec![(0.05, -0.05); 48_000]);
    for (width, limit) in [(0.0, 0.1), (0.5, 0.05), (3.0, 0.1), (10.0, 0.2)] {
        let mut plugin = plugin(&format!("width={} {HOST_TIMING}", 100.0 * width), RATE);
        let events = [plugin.events(12_000, "rotate=0.001"), plugin.events(30_000, "rotate=0")].concat();
        let gains = plugin.automate(&sound, &events, || 512).after(0.2).left;
        let errors = gains.iter().map(|&gain| (f64::from(gain) / 0.05 - width).abs());
        at_most(limit, largest(errors), &format!("Error of a side gain of {width}"));
    }
}

#[test]
fn with_the_hosts_timing_the_guard_catches_up_with_a_jump_in_width() {
    let sound = signal::pink(RATE, 2.0, 1).map(|a, b| (a, 0.8 * a + 0.6 * b));
    let mut plugin = plugin(&format!("guard=On {HOST_TIMING}"), RATE);
    let output = plugin.automate(&sound, &plugin.events(48_000, "width=600"), || 512);
    at_most(
        0.2,
        0.2 - correlation(&output.between(1.128, 1.4)),
        "Correlation under the floor, a latency after the jump",
    );
}
