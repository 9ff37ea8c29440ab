//! The signal path. docs/architecture.md has it as a diagram.

use super::Phase::{Linear, Minimum};
use super::engine::{Step, effect, only_in, stage, with_latency};
use super::{effects, input, output, safety};

/// In order. Bypass and Listen Only go round all of it.
pub fn steps(rate_hz: f64) -> Vec<Step> {
    vec![
        stage::<input::Polarity>(rate_hz),
        stage::<input::Align>(rate_hz),
        with_latency::<input::MonoRepairAndLookAhead>(rate_hz),
        Step::KeepInput,
        effect::<effects::Width>(rate_hz),
        effect::<effects::Widen>(rate_hz),
        effect::<effects::Headphones>(rate_hz),
        stage::<effects::Mix>(rate_hz),
        only_in::<safety::BassMono>(Minimum, rate_hz),
        only_in::<safety::Guard>(Minimum, rate_hz),
        with_latency::<safety::BassMonoAndGuard>(rate_hz),
        only_in::<effects::LateWidth>(Linear, rate_hz),
        stage::<output::MonoTrack>(rate_hz),
        stage::<output::AutoGain>(rate_hz),
        stage::<output::Level>(rate_hz),
        Step::Meters,
        stage::<output::BandSolo>(rate_hz),
        stage::<output::Monitor>(rate_hz),
        stage::<output::HeadphoneEq>(rate_hz),
        stage::<output::Clip>(rate_hz),
    ]
}
