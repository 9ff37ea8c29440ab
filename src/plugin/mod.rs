//! CLAP and VST3: hands the host's parameters and buffers to the engine.

mod remote_pages;
mod stay_loaded;

use std::sync::Arc;

use nice_plug::prelude::*;

use crate::analysis::song::Cue;
use crate::dsp::Probe;
use crate::dsp::parts::{CHUNK, copy_of};
use crate::editor::{Repaint, StereoEditor};
use crate::meter::{self, Tap};
use crate::parameters::{Parameters, state};
use crate::patched::methods::*;
use crate::{Engine, EqProfile};

pub struct StereoFx {
    parameters: Arc<Parameters>,
    /// The editor waits here until the framework takes it.
    editor: Option<StereoEditor>,
    tap: Tap,
    /// The engine is made on activation, when the sample rate is known.
    engine: Option<Engine>,
    /// The revision of the parameters that the engine was last given.
    revision: Option<u64>,
    /// The headphone profile, kept so that a new engine for another sample rate can be given it.
    profile: Option<Arc<EqProfile>>,
    is_mono_input: bool,
    /// Whether the host said at activation that it would render or play.
    process_mode: ProcessMode,
    sample_rate_hz: f32,
}

impl Default for StereoFx {
    fn default() -> Self {
        stay_loaded::stay_loaded();
        let repaint = Repaint::default();
        let parameters = Arc::new(Parameters::new(repaint.as_wake()));
        let (tap, feed) = meter::tap(repaint.as_wake());
        let editor = Some(StereoEditor::new(parameters.clone(), feed, repaint));
        Self {
            parameters,
            editor,
            tap,
            engine: None,
            revision: None,
            profile: None,
            is_mono_input: false,
            process_mode: ProcessMode::Realtime,
            sample_rate_hz: 0.0,
        }
    }
}

impl StereoFx {
    /// Hands the engine the parameters if they have changed. The framework tells the host only of a new latency.
    #[inline(always)]
    fn update_parameters(&mut self, report_latency: impl FnOnce(u32)) {
        let revision = self.parameters.revision();
        if let Some(engine) = &mut self.engine
            && self.revision.replace(revision) != Some(revision)
        {
            if let Some(profile) = self.parameters.take_new_profile() {
                engine.set_eq_profile(&profile);
                self.profile = Some(profile);
            }
            self.parameters.room_mail.deliver(engine);
            let settings = self.parameters.sounding();
            engine.set_timed(&settings, self.parameters.timing_in_effect());
            self.tap.exports_input = settings.listen_only;
            report_latency(engine.latency_frames() as u32);
        }
    }
}

const fn layout(inputs: u32, outputs: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(inputs),
        main_output_channels: NonZeroU32::new(outputs),
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for StereoFx {
    const NAME: &str = "StereoFX";
    const VENDOR: &str = "StereoFX";
    const URL: &str = "";
    const EMAIL: &str = "";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &[AudioIOLayout] = &[layout(2, 2), layout(1, 2), layout(1, 1)];
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = StereoEditor;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        Arc::<Parameters>::clone(&self.parameters)
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<StereoEditor> {
        self.editor.take()
    }

    fn filter_state(state: &mut PluginState) {
        state::repair(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        // Ardour activates on its audio thread, so an engine that fits is kept.
        if self.engine.is_none() || self.sample_rate_hz != config.sample_rate {
            self.engine =
                Engine::new(config.sample_rate.into()).inspect_err(|error| nice_error!("{error}")).ok();
            (self.sample_rate_hz, self.revision) = (config.sample_rate, None);
            if let Some(engine) = &mut self.engine {
                self.profile.iter().for_each(|profile| engine.set_eq_profile(profile));
                self.parameters.prepare_room_for(config.sample_rate);
                self.tap.set_sample_rate(config.sample_rate);
                // On these processors, nice-plug's `unsafe_flush_denormals` has subnormal results flushed to zero for
                // the length of each call.
                engine.is_flushed = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));
            }
        }
        self.is_mono_input = layout.main_input_channels == NonZeroU32::new(1);
        self.process_mode = config.process_mode;
        self.reset();
        self.update_parameters(|frames| context.set_latency_samples(frames));
        self.engine.is_some()
    }

    fn reset(&mut self) {
        if let Some(engine) = &mut self.engine {
            engine.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        self.update_parameters(|frames| context.set_latency_samples(frames));
        let Some(engine) = &mut self.engine else { return ProcessStatus::Normal };
        let process_mode = context.transport().process_mode().unwrap_or(self.process_mode);
        engine.set_offline(process_mode == ProcessMode::Offline);
        if let [left, others @ ..] = buffer.as_slice() {
            let right =
                others.first_mut().map(|right| &mut **right).filter(|right| right.len() == left.len());
            engine.set_mono_track(right.is_none());
            self.tap.set_mono_track(right.is_none());
            if self.tap.is_open() {
                let lag_frames =
                    if self.parameters.is_position_of_output() { 0 } else { engine.latency_frames() };
                let (position_frames, is_playing) =
                    (context.transport().pos_samples(), context.transport().playing);
                self.tap.update(Cue { position_frames, is_playing, lag_frames }, left.len());
            }
            if let Some(right) = right {
                if self.is_mono_input {
                    right.copy_from_slice(left);
                }
                engine.process_probed(left, right, &mut self.tap);
            } else {
                for mono in left.chunks_mut(CHUNK) {
                    engine.process_probed(mono, &mut copy_of(mono), &mut self.tap);
                }
            }
        }
        // With the patches, a tail of zero lets a CLAP host put the plugin to sleep. The song map needs a song's silences
        // too, since they may replace a sound, and a host need not wake a plugin for Play over silence.
        let may_sleep = engine.is_asleep() && !self.tap.has_song();
        ProcessStatus::Tail(if may_sleep { 0 } else { engine.tail_frames() as u32 })
    }
}

impl ClapPlugin for StereoFx {
    const CLAP_ID: &str = "stereofx.stereofx";
    const CLAP_DESCRIPTION: Option<&str> = Some("Stereo width, widening and headphone crossfeed");
    const CLAP_MANUAL_URL: Option<&str> = None;
    const CLAP_SUPPORT_URL: Option<&str> = None;
    const CLAP_FEATURES: &[ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Stereo,
        ClapFeature::Mono,
        ClapFeature::Mixing,
        ClapFeature::Utility,
    ];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        remote_pages::add(&self.parameters, context);
    }
}

impl Vst3Plugin for StereoFx {
    const VST3_CLASS_ID: [u8; 16] = *b"StereoFX-Imager1";
    const VST3_SUBCATEGORIES: &[Vst3SubCategory] = &[Vst3SubCategory::Fx, Vst3SubCategory::Spatial];
}

nice_export_clap!(StereoFx);
nice_export_vst3!(StereoFx);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::patched::WrapperHooks;

    struct Host;

    impl ActivateContext<StereoFx> for Host {
        fn plugin_api(&self) -> PluginApi {
            PluginApi::Clap
        }

        fn execute(&self, (): ()) {}

        fn set_latency_samples(&self, _: u32) {}

        fn set_current_voice_capacity(&self, _: u32) {}
    }

    #[test]
    fn a_refused_sample_rate_reaches_neither_the_meters_nor_the_latency() {
        let (tap, feed) = meter::tap(Arc::new(|| {}));
        let mut plugin = StereoFx { tap, ..StereoFx::default() };
        // SAFETY: the plugin keeps its parameters alive.
        unsafe {
            plugin
                .parameters
                .get(crate::dsp::settings::Id::Phase)
                .as_ptr()
                ._internal_set_normalized_value(1.0)
        };
        for sample_rate in [96_000.0, 0.0, -1.0, 1e30, f32::INFINITY, f32::NAN] {
            let process_mode = ProcessMode::Realtime;
            let config =
                BufferConfig { sample_rate, min_buffer_size: None, max_buffer_size: 64, process_mode };
            let is_taken = plugin.activate(&layout(2, 2), &config, &mut Host);
            assert_eq!((is_taken, feed.listen().sample_rate_hz()), (sample_rate == 96_000.0, 96_000.0));
            assert_eq!((*plugin.parameters).latency_samples(sample_rate) != 0, is_taken);
        }
    }
}
