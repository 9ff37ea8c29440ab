//! Modulation, stopping and sleeping.

use rig::clap::{Clap, Event};
use rig::measure::peak;
use rig::signal::{self, Stereo};
use rig::{everything, host_id};

use crate::RATE;

#[test]
fn modulation_never_swallows_the_value_under_it() {
    for parameter in Clap::bundled().parameters() {
        // From the top, where more modulation changes nothing, to a value that it takes back up there.
        let (id, lower) = (parameter.id, if parameter.is_stepped { parameter.max - 1.0 } else { 0.8 });
        let mut unmodulated = Clap::bundled();
        unmodulated.flush(&[Event::value(0, id, lower)]);
        let (saved, value) = (unmodulated.save(), unmodulated.value(id));

        for is_loaded in [false, true] {
            let mut plugin = Clap::bundled().with("", RATE);
            let amount = if parameter.is_stepped { 1.0 } else { 0.3 };
            plugin.flush(&[Event::value(0, id, parameter.max), Event::modulation(0, id, amount)]);
            if is_loaded {
                assert!(plugin.load(&saved));
            } else {
                plugin.flush(&[Event::value(0, id, lower)]);
            }
            assert_eq!((plugin.value(id), &plugin.save()), (value, &saved), "{}", parameter.name);
            plugin.flush(&[Event::modulation(0, id, 0.0)]);
            assert_eq!((plugin.value(id), &plugin.save()), (value, &saved), "{}", parameter.name);
        }
    }

    let (mut plugin, mix, sound) =
        (Clap::bundled().with("width=0", RATE), host_id("mix"), signal::white(RATE, 0.1, 1));
    plugin.flush(&[
        Event::modulation(0, mix, 0.3),
        Event::value(0, mix, 0.8),
        Event::modulation(0, mix, 0.0),
    ]);
    let side_left = rig::measure::gain_db(&plugin.play(&sound).side(), &sound.side());
    assert!((side_left - rig::measure::db(0.2)).abs() < 0.01);
}

#[test]
fn stopping_and_starting_round_each_block_changes_nothing() {
    let (sound, mut plugin) = (signal::white(RATE, 0.5, 1), Clap::bundled().with(&everything(""), RATE));
    let mut output = sound.clone();
    for (left, right) in output.left.chunks_mut(512).zip(output.right.chunks_mut(512)) {
        plugin.stop_and_start_processing();
        plugin.block(None, [left, right], &[]);
    }
    assert!(output == Clap::bundled().with(&everything(""), RATE).play(&sound));
}

/// Plays ten seconds of silence, or until the plugin would sleep if it `may`. Returns what came out.
fn pause(plugin: &mut Clap, may_sleep: bool) -> Stereo {
    let mut silence = signal::silence(RATE, 10.0);
    let blocks = silence.left.chunks_mut(500).zip(silence.right.chunks_mut(500));
    let awake = blocks
        .map(|(left, right)| plugin.block(None, [left, right], &[]))
        .position(|tired| tired && may_sleep);
    silence.between(0.0, awake.map_or(10.0, |blocks| (blocks + 1) as f64 * 500.0 / RATE))
}

#[test]
fn the_clap_sleeps_in_silence_and_wakes_as_if_it_had_not() {
    let music = signal::pink(RATE, 1.0, 1).map(|l, r| (l, 0.7 * l + 0.3 * r));
    let settings = everything("width=500 room=100 room_size=100");
    let changes = ["", "width=50 model=Bauer guard=Off", "bypass=On", "phase=Linear", "phase=Minimum"];
    for (meanwhile, phase) in changes.into_iter().flat_map(|change| [(change, "Minimum"), (change, "Linear")])
    {
        let [slept, awake] = [true, false].map(|may_sleep| {
            let mut plugin = Clap::bundled().with(&format!("{settings} phase={phase}"), RATE);
            let tail_frames = plugin.tail_frames();
            plugin.play(&music);
            let tail = pause(&mut plugin, may_sleep);
            assert_eq!(tail.seconds() < 3.0, may_sleep);
            assert!(peak(&tail.after(tail.seconds() - 0.1)) == 0.0 && plugin.tail_frames() == tail_frames);
            plugin.set(meanwhile);
            if !may_sleep {
                pause(&mut plugin, false);
            }
            plugin.play(&signal::silence(RATE, 0.003).then(&music))
        });
        assert!(slept == awake, "{meanwhile}");
    }
}

/// A host need not wake a plugin for Play over silence, and a muted intro would then keep its old places on the map.
#[test]
fn the_clap_stays_awake_after_stop_once_its_map_has_a_song() {
    for (settings, is_stopped, sleeps) in
        [("song_map=On", false, false), ("song_map=On", true, true), ("", false, true)]
    {
        let mut plugin = Clap::bundled().with(settings, RATE);
        (plugin.position_s, plugin.is_stopped) = (Some(0.0), is_stopped);
        plugin.play(&signal::pink(RATE, 1.0, 1));
        plugin.is_stopped = true;
        assert_eq!(pause(&mut plugin, true).seconds() < 3.0, sleeps, "{settings}");
    }
}
