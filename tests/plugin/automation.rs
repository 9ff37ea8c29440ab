//! No clicks, and changes that land on their sample. These tests walk the plugin's own list of parameters.

use rig::clap::{Clap, Event, Parameter};
use rig::measure::{at_most, click_db, largest, null_db, peak};
use rig::{host_id, signal};

use crate::{HOST_TIMING, MODELS, PHASES, RATE, everything, inactive, play, plugin};

/// Settings among which every parameter is heard, both alone and with all the others.
pub fn contexts() -> Vec<String> {
    let alone = [
        "",
        "width_low=0 width_high=200 bass_mono=On",
        "mode=Widen",
        "width=600 guard=On",
        "band_solo=Low",
        "align=-0.3",
        "align=4.01 polarity=Left mono_repair=100 width_low=50 phase=Linear",
        "mode=Widen auto_gain=On",
        "attack_width=0 sustain_width=200 align_follow=On",
        "spread=100 spread_detune=25",
        "mode=Headphones measured_room=On",
    ];
    let models = MODELS.map(|model| {
        [format!("mode=Headphones model={model}"), everything(&format!("model={model} headphone_eq=On"))]
    });
    let linear =
        [alone[0], alone[1], alone[3], &everything("")].map(|context| format!("{context} phase=Linear"));
    let timed_by_host =
        ["width=0", "width=400 width_low=0 spread=50 bass_mono=On", alone[3], &everything("")]
            .map(|context| format!("{context} {HOST_TIMING}"));
    alone.map(String::from).into_iter().chain(models.concat()).chain(linear).chain(timed_by_host).collect()
}

/// The worst click when each parameter in turn follows `moves`: pairs of a time and a value. Each is tried in a
/// seeded sixth of the contexts, or in all under `cargo xtask test-clicks`.
fn worst_click_db(rate: f64, moves: impl Fn(&Parameter) -> Vec<(f64, f64)>) -> f64 {
    let mut frame = 0.0;
    // The tones' own start is a click, so they fade in.
    let long_tones = signal::tones(rate, 5.0, 100.0, 170.0).map(|l, r| {
        frame += 1.0;
        let gain = (0.5 - 0.5 * (std::f64::consts::PI * (frame / rate / 0.1).min(1.0)).cos()) as f32;
        (gain * l, gain * r)
    });
    let mut clicks = vec![];
    for parameter in inactive().parameters() {
        let (moves, mut contexts) = (moves(&parameter), contexts());
        if std::env::var_os("STEREOFX_ALL_CLICKS").is_none() {
            fastrand::Rng::with_seed(u64::from(parameter.id) + rate as u64 + moves.len() as u64)
                .shuffle(&mut contexts);
            contexts.truncate(contexts.len().div_ceil(6));
        }
        for context in contexts {
            let latency_s = if context.contains("Linear") || parameter.name == "Phase" { 0.15 } else { 0.0 };
            let length_s = 0.45 + latency_s + moves.last().unwrap().0;
            assert!(length_s <= long_tones.seconds());
            let tones = long_tones.between(0.0, length_s);
            let event = |&(time_s, value): &(f64, f64)| {
                Event::value(tones.frame_at(0.25 + time_s), parameter.id, value)
            };
            let mut events = vec![Event::value(0, parameter.id, 0.0)];
            events.extend(moves.iter().map(event));
            let output = plugin(&context, rate).automate(&tones, &events, || 512);
            clicks.push((
                click_db(&output, 0.2 + latency_s / 3.0),
                format!("{} with `{context}`", parameter.name),
            ));
        }
    }
    clicks.sort_by(|a, b| b.0.total_cmp(&a.0));
    println!("Loudest: {:.1?}", &clicks[..3]);
    clicks[0].0
}

#[test]
fn no_parameter_clicks_when_it_jumps_from_end_to_end() {
    for rate in [44_100.0, 96_000.0] {
        at_most(-70.0, worst_click_db(rate, |p| vec![(0.0013, p.max), (0.2037, 0.0)]), "Click of a jump");
    }
}

#[test]
fn no_parameter_clicks_when_it_jumps_again_in_mid_fade() {
    let times_s = [0.0013, 0.0047, 0.0121, 0.0139, 0.0187, 0.0313, 0.0617, 0.0651];
    let moves = |p: &Parameter| times_s.into_iter().zip([p.max, 0.0].into_iter().cycle()).collect();
    at_most(-70.0, worst_click_db(RATE, moves), "Click of jumps in mid-fade");
}

#[test]
fn no_parameter_clicks_when_swept_in_stairs() {
    for (block, steps) in [(512.0, 24), (64.0, 100)] {
        let moves = |p: &Parameter| {
            let stair = |i: i32| {
                let value = p.max * f64::from(steps - (i - steps).abs()) / f64::from(steps);
                (f64::from(i) * block / RATE, if p.is_stepped { value.round() } else { value })
            };
            (0..=2 * steps).map(stair).collect()
        };
        at_most(-70.0, worst_click_db(RATE, moves), "Click of a sweep");
    }
}

/// Many controls are exactly absent at one value, which a fast sweep steps over.
#[test]
fn no_parameter_clicks_when_swept_slowly_through_its_default() {
    let moves = |p: &Parameter| {
        let steps = if p.is_stepped { 0 } else { 750 };
        let value = |i: i32| (p.default + 0.1 * f64::from(i) / 750.0).clamp(0.0, p.max);
        (-steps..=steps).map(|i| (f64::from(i + steps) * 64.0 / RATE, value(i))).collect()
    };
    at_most(-70.0, worst_click_db(RATE, moves), "Click of a slow sweep");
}

#[test]
fn no_choice_clicks_on_the_way_to_any_other() {
    let moves = |p: &Parameter| {
        let count = p.max as usize + 1;
        let pairs = (0..count).flat_map(|a| (0..a).flat_map(move |b| [a, b, a]));
        pairs.enumerate().map(|(i, choice)| (0.1231 * i as f64, choice as f64)).collect()
    };
    at_most(-70.0, worst_click_db(RATE, moves), "Click between choices");
}

/// With these, every parameter is heard and nothing adapts, so a jump has one exact end.
pub fn steady(parameter: &Parameter) -> Clap {
    let model = MODELS.into_iter().find(|model| parameter.name.starts_with(&model[..5])).unwrap_or("Lankila");
    let settings = match parameter.group.as_str() {
        "Headphones" => format!("mode=Headphones model={model} adaptive_center=Off room=0"),
        "Widen" => "mode=Widen".to_owned(),
        "Chain" => "mode=Chain width=300 widen_delay=1 adaptive_center=Off room=0".to_owned(),
        _ => "width=300 width_low=50 width_high=150 bass_mono=On adaptive_center=Off room=0".to_owned(),
    };
    plugin(&settings, RATE)
}

#[test]
fn a_jump_starts_on_its_sample_is_90_percent_done_in_30_ms_and_exact_in_150() {
    // Listen Only is not heard in playback. The others start a delay, a detector or a reverberation, which then
    // takes its own time.
    let slow = [
        "listen_only",
        "phase",
        "mono_repair",
        "align_follow",
        "attack_width",
        "spread_detune",
        "adaptive_center",
        "room",
        "room_size",
        "measured_room",
        "guard",
        "guard_floor",
        "auto_gain",
    ]
    .map(host_id);
    let (sound, frame) = (signal::white(RATE, 0.5, 1), 12_345);
    let at_s = frame as f64 / RATE;
    let mut figures = vec![];
    for parameter in inactive().parameters().iter().filter(|parameter| !slow.contains(&parameter.id)) {
        let render = |events: &[(usize, f64)]| {
            let events: Vec<Event> =
                events.iter().map(|&(frame, value)| Event::value(frame, parameter.id, value)).collect();
            steady(parameter).automate(&sound, &events, || 500)
        };
        // Mode and Widen Delay's far ends are not sounding yet after 30 ms, since their delays must fill.
        let far = if parameter.id == host_id("mode") { 2.0 } else { parameter.max };
        for (from, to) in [(0.0, far), (far, 0.0)] {
            let (before, after, jump) =
                (render(&[(0, from), (frame, from)]), render(&[(0, to)]), render(&[(0, from), (frame, to)]));
            let first = jump.frames().zip(before.frames()).position(|(a, b)| a != b);
            // What Spread adds to the jump's first sample comes out of its delay.
            let latest = frame + if parameter.id == host_id("spread") { 400 } else { 4 };
            assert!(
                first.is_some_and(|first| (frame..latest).contains(&first)),
                "{}: {first:?}",
                parameter.name
            );

            let window = |sound: &signal::Stereo| sound.minus(&after).between(at_s + 0.03, at_s + 0.035);
            let left = peak(&window(&jump)) / peak(&window(&before));
            figures.push((
                left,
                null_db(&jump.after(at_s + 0.15), &after.after(at_s + 0.15)),
                parameter.name.clone(),
            ));
        }
    }
    let worst = |figure: fn(&(f64, f64, String)) -> f64| {
        figures.iter().max_by(|a, b| figure(a).total_cmp(&figure(b))).unwrap()
    };
    at_most(0.1, worst(|f| f.0).0, &format!("Share of a jump left after 30 ms, {}", worst(|f| f.0).2));
    at_most(-110.0, worst(|f| f.1).1, &format!("Left of a jump after 150 ms, {}", worst(|f| f.1).2));
}

#[test]
fn the_output_does_not_depend_on_the_block_length() {
    let (sound, mut random) = (signal::pink(RATE, 1.5, 1), fastrand::Rng::with_seed(1));
    let parameters = inactive().parameters();
    let mut nulls_db = vec![];
    for context in contexts() {
        let events: Vec<Event> = (1..40)
            .map(|i| {
                let parameter = random.choice(&parameters).unwrap();
                let value = if parameter.is_stepped {
                    (random.f64() * parameter.max).round()
                } else {
                    0.7 * random.f64()
                };
                Event::value(i * 1500 + random.usize(..1500), parameter.id, value)
            })
            .collect();
        let whole = plugin(&context, RATE).automate(&sound, &events, || 1 << 20);
        for longest in [1, 7, 100, 3000] {
            let cut = plugin(&context, RATE).automate(&sound, &events, || random.usize(0..=longest));
            nulls_db.push(null_db(&cut, &whole));
        }
    }
    at_most(-100.0, largest(nulls_db), "Block length");
}

/// A stage with nothing to do is left out until its settings change. One that was left out for too long would be
/// brought back by any change, even of Listen Only, which is not heard.
#[test]
fn skipping_the_idle_stages_changes_no_sample() {
    let (sound, unheard) = (signal::white(RATE, 0.45, 1), host_id("listen_only"));
    let chunks = 0..sound.left.len().div_ceil(256);
    let changes: Vec<Event> = chunks.map(|n| Event::value(256 * n, unheard, (n % 2) as f64)).collect();
    for context in ["", "width=250", "mode=Widen", "mode=Headphones"] {
        for parameter in inactive().parameters().iter().filter(|parameter| parameter.id != unheard) {
            let [short, long] = [&[], &changes[..]].map(|changes| {
                let mut plugin = plugin(context, RATE);
                let near = plugin.value(parameter.id);
                let far = if near == parameter.max { 0.0 } else { parameter.max };
                let trip = [Event::value(1024, parameter.id, far), Event::value(10_240, parameter.id, near)];
                let mut events = [&trip, changes].concat();
                events.sort_by_key(Event::frame);
                plugin.automate(&sound, &events, || 512)
            });
            assert!(short == long, "{} from {context:?}", parameter.name);
        }
    }
}

#[test]
fn after_activation_or_a_reset_the_first_block_is_at_the_settings() {
    let sound = signal::white(RATE, 0.3, 1);
    assert!(play("width=0", &sound) == sound.mid());
    for context in contexts() {
        let mut used = plugin("", RATE);
        used.play(&sound);
        used.set(&context);
        used.play(&sound.between(0.0, 0.05));
        used.reset();
        assert!(used.play(&sound) == plugin(&context, RATE).play(&sound), "{context}");
    }
}

#[test]
fn an_effect_that_comes_back_replays_no_old_audio() {
    let (sound, silence) = (signal::white(RATE, 0.3, 1), signal::silence(RATE, 0.3));
    let on = everything("widen_delay=100 room=100 room_size=100 bypass=Off model=Lankila");
    let offs = [
        "bypass=On",
        "mix=0 bass_mono=Off align=0 align_follow=Off mono_repair=0 headphone_eq=Off",
        "mode=Width spread=0 width_low=100 width_mid=100 width_high=100 bass_mono=Off align=0 align_follow=Off \
         mono_repair=0 attack_width=100 sustain_width=100",
    ];
    for (off, phase) in offs.into_iter().flat_map(|off| PHASES.map(|phase| (off, phase))) {
        let mut plugin = plugin(&format!("{on} {phase}"), RATE);
        plugin.play(&sound);
        plugin.set(off);
        // Linear's filters reach over the last 64 ms, and those are not old yet.
        plugin.play(&if phase == PHASES[0] {
            sound.clone()
        } else {
            sound.then(&silence.between(0.0, 0.064))
        });
        plugin.set(&on);
        assert!(peak(&plugin.render(&silence, &[], || 512)) == 0.0, "{off} {phase}");
    }
}

#[test]
fn modulation_moves_the_sound_and_not_the_saved_value() {
    let (sound, mut plugin) = (signal::white(RATE, 0.1, 1), plugin("", RATE));
    let saved = plugin.save();
    assert!(plugin.automate(&sound, &[Event::modulation(0, host_id("width"), -0.5)], || 512) == sound.mid());
    assert_eq!(plugin.save(), saved);
}
