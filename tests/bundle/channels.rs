//! Other channels than were agreed, and mono tracks.

use rig::channels::{Channels, buffers};
use rig::clap::Clap;
use rig::signal::{self, Stereo};
use rig::vst3::Vst3;

use crate::RATE;

const NULL: usize = Channels::NULL;
/// Each of these would change the level of a mono track that was taken for a hard-left sound.
const SETTINGS: [&str; 4] = ["", "swap=On", "width=200", "mode=Chain spread=50 rotate=20 auto_gain=On"];

/// What the outputs hold after one block, leaving out the null ones.
fn outputs(
    sound: &Stereo,
    [inputs, outputs]: [&[usize]; 2],
    process: impl FnOnce(Channels) -> bool,
) -> Vec<Vec<f32>> {
    let mut buffers = buffers(sound);
    assert!(process(Channels { buffers: &mut buffers, inputs, outputs }));
    outputs.iter().filter_map(|&i| buffers.get(i).cloned()).collect()
}

fn vst3_after_asking(layouts: &[[u32; 2]], settings: &str) -> Vst3 {
    let mut plugin = Vst3::bundled();
    for &[inputs, outputs] in layouts {
        assert_eq!(plugin.arrange(inputs, outputs), inputs <= outputs && outputs <= 2);
    }
    plugin.with(settings, RATE)
}

#[test]
fn any_channels_that_a_host_hands_over_are_played() {
    let sound = signal::white(RATE, 0.05, 1);
    let (left, right, mid, silent) =
        (&sound.left, &sound.right, &sound.mid().left, &vec![0.0; sound.left.len()]);
    // What was agreed, the buffers of the inputs and outputs, and what the outputs then hold at the defaults.
    type Case<'a> = ([u32; 2], [&'a [usize]; 2], &'a [&'a Vec<f32>]);
    let cases: [Case; 16] = [
        ([2, 2], [&[0, 1, 2, 3], &[0, 1, 2, 3]], &[left, right, silent, silent]),
        (
            [2, 2],
            [&[0, 1, 2, 3, 4, 5], &[6, 7, 8, 9, 10, 11]],
            &[left, right, silent, silent, silent, silent],
        ),
        ([2, 2], [&[0, 1], &[0]], &[mid]),
        ([2, 2], [&[0, 1], &[1]], &[mid]),
        ([2, 2], [&[0, 1], &[2, NULL]], &[mid]),
        ([2, 2], [&[0, 1], &[2, 2]], &[mid, mid]),
        ([2, 2], [&[0, 1], &[NULL, 2]], &[silent]),
        ([2, 2], [&[0, 1], &[]], &[]),
        ([2, 2], [&[0, 1], &[1, 0]], &[left, right]),
        ([2, 2], [&[0], &[2]], &[left]),
        ([2, 2], [&[0], &[2, 3]], &[left, silent]),
        ([2, 2], [&[NULL, 1], &[2, 3]], &[silent, right]),
        ([2, 2], [&[], &[2, 3]], &[silent, silent]),
        ([1, 2], [&[0, 2], &[3, 4, 5]], &[left, left, silent]),
        ([1, 2], [&[0], &[2]], &[left]),
        ([1, 1], [&[0, 2], &[0, 2]], &[left, silent]),
    ];
    for (agreed, ports, expected) in cases {
        let (mut vst3, mut clap) = (vst3_after_asking(&[agreed], ""), Clap::bundled());
        clap.select_channels(agreed[0], agreed[1]);
        for heard in [
            outputs(&sound, ports, |channels| vst3.hand_over(channels, |_| {})),
            outputs(&sound, ports, |channels| clap.with("", RATE).hand_over(channels)),
        ] {
            assert!(heard.iter().eq(expected.iter().copied()), "{ports:?} after agreeing on {agreed:?}");
        }
        assert!(agreed != [2, 2] || vst3.play(&sound) == sound, "stereo after {ports:?}");
    }
}

#[test]
fn a_host_that_asks_for_one_output_gets_mono_until_its_right_channel_sounds() {
    let stereo = signal::white(RATE, 0.2, 1);
    let mono_track = stereo.map(|l, _| (l, 0.0));
    for settings in SETTINGS {
        let play = |layouts: &[[u32; 2]], sound: &Stereo, ports: [&[usize]; 2]| {
            outputs(sound, ports, |channels| vst3_after_asking(layouts, settings).hand_over(channels, |_| {}))
        };
        let (both, one): ([&[usize]; 2], [&[usize]; 2]) = ([&[0, 1], &[0, 1]], [&[0, 1], &[0]]);
        let mono_to_mono = &play(&[[1, 1]], &mono_track, [&[0], &[0]])[0];
        assert!(&play(&[[2, 1]], &mono_track, both)[0] == mono_to_mono, "{settings}");
        assert!(&play(&[[2, 1]], &mono_track, one)[0] == mono_to_mono, "{settings}");
        assert!(play(&[[2, 1]], &stereo, both) == play(&[], &stereo, both), "{settings}");
        assert!(play(&[[2, 1], [2, 2]], &mono_track, both) == play(&[], &mono_track, both), "{settings}");
    }

    // A right channel that starts late is heard, and a pause in it is then no reason to go back.
    let mut plugin = vst3_after_asking(&[[2, 1]], "swap=On");
    assert!(plugin.play(&mono_track) == mono_track);
    let swapped = |sound: &Stereo| sound.map(|l, r| (r, l));
    for sound in [&stereo, &mono_track] {
        assert!(rig::measure::null_db(&plugin.play(sound), &swapped(sound)) < -130.0);
    }
}
