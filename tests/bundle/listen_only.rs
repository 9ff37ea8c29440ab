//! What a host renders offline gets the input, by every sign that a host gives.

use rig::channels::Channels;
use rig::clap::Clap;
use rig::signal::{self, Stereo};
use rig::vst3::Vst3;

use crate::RATE;

/// Playback, a render and playback again, from `play`, which gets each part and whether it is offline.
fn check(settings: &str, latency_frames: u32, mut play: impl FnMut(&Stereo, bool) -> Stereo) {
    let sound = signal::white(RATE, 0.96, 1);
    let delayed = signal::silence(RATE, f64::from(latency_frames) / RATE).then(&sound);
    let heard = Clap::bundled().with(settings, RATE).play(&sound);
    for (from_s, is_offline) in [(0.0, false), (0.32, true), (0.64, false)] {
        let part = |sound: &Stereo| sound.between(from_s, from_s + 0.32);
        let output = play(&part(&sound), is_offline);
        if is_offline && settings.contains("listen_only=On") {
            assert!(output == part(&delayed), "{settings}");
        } else {
            assert!(rig::measure::null_db(&output, &part(&heard)) < -110.0, "{settings} at {from_s} s");
        }
    }
}

fn all_settings() -> impl Iterator<Item = String> {
    let rests = ["listen_only=On", "listen_only=On phase=Linear", "listen_only=Off"];
    ["Width", "Widen", "Headphones", "Chain"]
        .into_iter()
        .flat_map(move |mode| rests.map(|rest| rig::everything(&format!("polarity=Left mode={mode} {rest}"))))
}

#[test]
fn a_render_between_two_playbacks_gets_the_input_and_leaves_them_alone() {
    for settings in all_settings() {
        let mut clap = Clap::bundled().with(&settings, RATE);
        clap.take_latency_calls();
        check(&settings, clap.latency_frames(), |sound, is_offline| {
            clap.set_offline(is_offline);
            clap.play(sound)
        });
        assert_eq!(clap.take_latency_calls(), [0, 0], "a restart would cut into the render");

        let mut vst3 = Vst3::bundled().with(&settings, RATE);
        check(&settings, vst3.latency_frames(), |sound, is_offline| {
            let mut buffers = [sound.left.clone(), sound.right.clone()];
            let channels = Channels { buffers: &mut buffers, inputs: &[0, 1], outputs: &[0, 1] };
            assert!(vst3.hand_over(channels, |data| data.processMode = if is_offline { 2 } else { 0 }));
            let [left, right] = buffers;
            Stereo { rate: RATE, left, right }
        });
    }
}

#[test]
fn the_mode_of_a_vst3s_setup_counts_at_once_and_only_until_the_next() {
    let (sound, settings) = (signal::white(RATE, 0.1, 1), "mode=Headphones listen_only=On");
    let mut plugin = Vst3::bundled().with(settings, RATE);
    let heard = plugin.play(&sound);
    plugin.activate_offline(RATE);
    assert!(heard != sound && plugin.play(&sound) == sound);
    plugin.activate(RATE);
    assert!(plugin.play(&sound) == heard);
}
