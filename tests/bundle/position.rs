//! The song position that the patched CLAP wrapper gives. StereoFX shows that only in its map, so a plugin of the test's own plays it.

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_plug::params::{HostQuirk, WrapperHooks};
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;
use nice_plug::wrapper::clap::Wrapper;
use rig::clap::{Clap, Event};

use crate::RATE;

#[derive(Default)]
struct PlaysPosition;

#[derive(Params)]
struct NoParams {}

impl WrapperHooks for NoParams {
    fn set_host_name(&self, _: &str) {}

    fn host_has(&self, _: HostQuirk) -> bool {
        false
    }

    fn latency_samples(&self, _: f32) -> u32 {
        0
    }

    fn further_values(&self) -> BTreeMap<String, ParamValue> {
        BTreeMap::new()
    }
}

impl Plugin for PlaysPosition {
    const NAME: &str = "Position";
    const VENDOR: &str = "";
    const URL: &str = "";
    const EMAIL: &str = "";
    const VERSION: &str = "1";
    const AUDIO_IO_LAYOUTS: &[AudioIOLayout] = &[AudioIOLayout {
        main_input_channels: NonZeroU32::new(2),
        main_output_channels: NonZeroU32::new(2),
        ..AudioIOLayout::const_default()
    }];
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = ();
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        Arc::new(NoParams {})
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let positions = context.transport().pos_samples().unwrap_or(-1)..;
        for (mut frame, position) in buffer.iter_samples().zip(positions) {
            frame.iter_mut().for_each(|sample| *sample = position as f32);
        }
        ProcessStatus::Normal
    }
}

impl ClapPlugin for PlaysPosition {
    const CLAP_ID: &str = "stereofx.position";
    const CLAP_DESCRIPTION: Option<&str> = None;
    const CLAP_MANUAL_URL: Option<&str> = None;
    const CLAP_SUPPORT_URL: Option<&str> = None;
    const CLAP_FEATURES: &[ClapFeature] = &[];
}

#[test]
fn a_clap_position_is_right_in_each_part_of_a_block_that_events_split() {
    for tempo in [Some(120.0), None] {
        // SAFETY: the wrapper lives until the host destroys the plugin, and the host outlives that.
        let mut plugin = Clap::without_entry(|host| unsafe {
            &*(*Arc::into_raw(Wrapper::<PlaysPosition>::new(host))).clap_plugin.as_ptr()
        });
        let mut left = [0.0; 400];
        assert!(plugin.activate(RATE));
        (plugin.position_s, plugin.jump, plugin.tempo) = (Some(1.0), Some((100, 3.0)), tempo);
        plugin.block(None, [&mut left, &mut [0.0; 400]], &[Event::value(300, 1, 0.0)]);
        assert_eq!(
            [0, 99, 100, 300].map(|frame| left[frame]),
            [48_000.0, 48_099.0, 144_000.0, 144_200.0],
            "{tempo:?}"
        );
    }
}
