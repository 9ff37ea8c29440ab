//! Settings together with the profile and the response that they use.

#[cfg(target_os = "linux")]
pub mod folder;

use crate::{Engine, EqProfile, MeasuredRoom, RoomResponse, Settings, UnsupportedSampleRate};

#[derive(Clone, Default)]
pub struct Setup {
    pub settings: Settings,
    /// The profile, and the text that it was read from.
    pub profile: Option<(EqProfile, Vec<u8>)>,
    pub response: Option<RoomResponse>,
}

impl Setup {
    pub fn engine(&self, sample_rate_hz: f64) -> Result<Engine, UnsupportedSampleRate> {
        let mut engine = Engine::new(sample_rate_hz)?;
        engine.set(&self.settings);
        self.profile.iter().for_each(|(profile, _)| engine.set_eq_profile(profile));
        engine.set_measured_room(
            self.response.as_ref().map(|it| MeasuredRoom::new(it, sample_rate_hz)).transpose()?,
        );
        Ok(engine)
    }
}
