//! The table of controls as a host's parameters, and the state's other fields. Smoothing is the engine's job.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crossbeam_queue::ArrayQueue;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;

use super::correction::Correction;
use super::hosts::Host;
use super::room::{Room, RoomMail};
use super::session::Session;
use super::timing::TimingChoice;
use super::unread::Unread;
use super::{state, text};
use crate::dsp::settings::Id;
use crate::dsp::settings::control::{Control, Curve, Kind, Value};
use crate::dsp::{SAMPLE_RATES_HZ, Timing};
use crate::patched::{HostQuirk, WrapperHooks};
use crate::wake::Wake;
use crate::{EqProfile, Phase, Settings};

pub enum Parameter {
    Number(FloatParam),
    Choice(IntParam),
    Switch(BoolParam),
}

/// Evaluates `$body` with `$param` bound to whichever kind of `Param` this is.
macro_rules! with_param {
    ($parameter:expr, $param:ident => $body:expr) => {
        match $parameter {
            Parameter::Number($param) => $body,
            Parameter::Choice($param) => $body,
            Parameter::Switch($param) => $body,
        }
    };
}
pub(crate) use with_param;

impl Parameter {
    fn new(id: Id, wake: Wake) -> Self {
        let control = id.control();
        let (name, default) = (control.name, control.default);
        let parameter = match control.kind {
            Kind::Number { unit, curve } => Self::Number(
                FloatParam::new(name, default, range(control, curve))
                    .with_unit(unit.suffix())
                    .with_value_to_string(Arc::new(|value| text::show(control, value)))
                    .with_string_to_value(Arc::new(|typed| text::parse(control, typed)))
                    .with_callback(Arc::new(move |_| wake())),
            ),
            Kind::Choice(_) => Self::Choice(
                IntParam::new(name, default as i32, IntRange::Linear { min: 0, max: control.max as i32 })
                    .with_value_to_string(Arc::new(|value| text::show(control, value as f32)))
                    .with_string_to_value(Arc::new(|typed| Some(text::parse(control, typed)? as i32)))
                    .with_callback(Arc::new(move |_| wake())),
            ),
            Kind::Switch => {
                let switch = BoolParam::new(name, default != 0.0)
                    .with_string_to_value(Arc::new(|typed| Some(text::parse(control, typed)? != 0.0)))
                    .with_callback(Arc::new(move |_| wake()));
                Self::Switch(if id == Id::Bypass { switch.make_bypass() } else { switch })
            }
        };
        match parameter {
            _ if control.is_automatable => parameter,
            Self::Number(param) => Self::Number(param.non_automatable()),
            Self::Choice(param) => Self::Choice(param.non_automatable()),
            Self::Switch(param) => Self::Switch(param.non_automatable()),
        }
    }

    pub fn as_ptr(&self) -> ParamPtr {
        with_param!(self, param => param.as_ptr())
    }

    /// Where the knob stands, from 0 to 1.
    pub fn position(&self) -> f32 {
        with_param!(self, param => param.unmodulated_normalized_value())
    }

    /// Where CLAP modulation has taken the knob, from 0 to 1.
    pub fn modulated_position(&self) -> f32 {
        with_param!(self, param => param.modulated_normalized_value())
    }

    pub fn position_of(&self, number: f32) -> f32 {
        match self {
            Self::Number(param) => param.preview_normalized(number),
            Self::Choice(param) => param.preview_normalized(number as i32),
            Self::Switch(_) => number,
        }
    }

    pub fn number_at(&self, position: f32) -> f32 {
        match self {
            Self::Number(param) => param.preview_plain(position),
            Self::Choice(param) => param.preview_plain(position) as f32,
            Self::Switch(param) => param.preview_plain(position).into(),
        }
    }

    /// The value at a position, with its unit.
    pub fn text_at(&self, position: f32) -> String {
        with_param!(self, param => param.normalized_value_to_string(position, true))
    }

    #[inline(always)]
    fn number(&self) -> f32 {
        match self {
            Self::Number(param) => param.value(),
            Self::Choice(param) => param.value() as f32,
            Self::Switch(param) => param.value().into(),
        }
    }
}

fn range(&Control { min, max, default, .. }: &Control, curve: Curve) -> FloatRange {
    match curve {
        Curve::Linear => FloatRange::Linear { min, max },
        Curve::Octaves => {
            FloatRange::Skewed { min, max, factor: 0.5f32.log(((min * max).sqrt() - min) / (max - min)) }
        }
        Curve::AroundDefault => FloatRange::SymmetricalSkewed { min, max, factor: 0.5, center: default },
    }
}

type AfterLoad = Box<dyn Fn(&Session) + Send + Sync>;

/// Everything that the host saves for one instance of the plugin.
pub struct Parameters {
    all: [Parameter; Id::ALL.len()],
    /// The editor's size, where 1 is 1000 by 640.
    zoom: AtomicF32,
    pub timing: TimingChoice,
    host: Host,
    track_name: Mutex<String>,
    session: Mutex<Session>,
    /// The newest profile, until the audio thread has taken it.
    new_profile: ArrayQueue<Arc<EqProfile>>,
    /// The profiles that the audio thread may still hold. They are kept here so that it is never the one to free
    /// them.
    sent_profiles: Mutex<Vec<Arc<EqProfile>>>,
    pub room_mail: RoomMail,
    /// Counts the states that were loaded.
    loads: AtomicU64,
    /// Counts changes, so that a block without any need not read every parameter.
    revision: Arc<AtomicU64>,
    /// The value of `revision` when the state was last saved.
    saved_revision: AtomicU64,
    wake: Wake,
    after_load: OnceLock<AfterLoad>,
}

impl Parameters {
    /// `wake` is called after each change, on whichever thread made it.
    pub fn new(wake: Wake) -> Self {
        let revision = Arc::new(AtomicU64::new(0));
        let counter = revision.clone();
        let wake: Wake = Arc::new(move || {
            counter.fetch_add(1, Release);
            wake();
        });
        Self {
            all: Id::ALL.map(|id| Parameter::new(id, wake.clone())),
            zoom: AtomicF32::new(1.0),
            timing: TimingChoice::default(),
            session: Mutex::default(),
            new_profile: ArrayQueue::new(1),
            sent_profiles: Mutex::default(),
            room_mail: RoomMail::default(),
            loads: 0.into(),
            revision,
            saved_revision: 0.into(),
            host: Host::default(),
            track_name: Mutex::default(),
            wake,
            after_load: OnceLock::new(),
        }
    }

    /// Has `follow` called with the session of each state that the host loads. Only the first call counts.
    pub fn on_load(&self, follow: impl Fn(&Session) + Send + Sync + 'static) {
        self.after_load.get_or_init(|| Box::new(follow));
    }

    pub fn revision(&self) -> u64 {
        self.revision.load(Acquire)
    }

    pub fn get(&self, id: Id) -> &Parameter {
        &self.all[id as usize]
    }

    /// The settings that are sounding, which includes CLAP modulation.
    pub fn sounding(&self) -> Settings {
        Settings::from_numbers(
            #[inline(always)]
            |id| self.get(id).number(),
        )
    }

    /// The sounding settings as the engine takes them: without a response, Measured Room counts as off. This is not for the
    /// audio thread.
    pub fn heard(&self) -> Settings {
        let settings = self.sounding();
        Settings { measured_room: settings.measured_room && self.session().room.is_some(), ..settings }
    }

    /// The timing that the user has chosen, or else the one that the host's name calls for.
    pub fn timing_in_effect(&self) -> Timing {
        let hosts = if self.host.has(HostQuirk::MovesLanesByLatency) { Timing::Host } else { Timing::Plugin };
        self.timing.chosen().unwrap_or(hosts)
    }

    /// Whether the host's song position is that of the output, so that it has the latency taken out already.
    pub fn is_position_of_output(&self) -> bool {
        self.host.has(HostQuirk::GivesPositionOfOutput)
    }

    /// The name that the host gives the track, which is empty if it gives none. This is not for the audio thread.
    pub fn track_name(&self) -> MutexGuard<'_, String> {
        self.track_name.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn choose_timing(&self, timing: Option<Timing>) {
        self.timing.choose(timing);
        self.session().unread.forget(state::TIMING_FIELD);
        (self.wake)();
    }

    /// Locks the session. This is not for the audio thread, and the lock must not be held while calling the host,
    /// which may then save.
    pub fn session(&self) -> MutexGuard<'_, Session> {
        self.session.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set_correction(&self, correction: Option<Arc<Correction>>) {
        let mut session = self.session();
        let profile =
            Arc::new(correction.as_ref().and_then(|eq| eq.profile.clone().ok()).unwrap_or_default());
        let mut sent = self.sent_profiles.lock().unwrap_or_else(PoisonError::into_inner);
        sent.retain(|profile| Arc::strong_count(profile) > 1);
        sent.push(Arc::clone(&profile));
        self.new_profile.force_push(profile);
        session.correction = correction;
        (self.wake)();
    }

    pub fn set_room(&self, room: Option<Arc<Room>>) {
        let mut session = self.session();
        self.room_mail.send(room.as_deref());
        session.room = room;
        (self.wake)();
    }

    /// Sends the room again, for a new engine at this rate.
    pub fn prepare_room_for(&self, sample_rate_hz: f32) {
        let session = self.session();
        self.room_mail.sample_rate_hz.store(sample_rate_hz, Relaxed);
        self.room_mail.send(session.room.as_deref());
    }

    /// Takes the newest profile, without locking or freeing. The audio thread calls this once the revision has
    /// changed.
    pub fn take_new_profile(&self) -> Option<Arc<EqProfile>> {
        self.new_profile.pop()
    }

    /// A sentence on what this version could not read of the project, if there is any such thing.
    pub fn notice_of_unread(&self) -> Option<String> {
        self.session().unread.notice(|id| self.is_at_default(id))
    }

    fn is_at_default(&self, id: Id) -> bool {
        self.get(id).position() == self.get(id).position_of(id.control().default)
    }

    fn fields(&self) -> BTreeMap<String, String> {
        let session = self.session();
        let mut fields = self.fields_with(&session);
        session.unread.add_to_fields(&mut fields);
        fields
    }

    /// Whether these fields, with the parameters that were loaded just before them, are what the host has just saved.
    /// Qtractor loads that again whenever a VST3's latency changes, and the user's steps of Undo must outlast it.
    fn is_just_saved(&self, loaded: &BTreeMap<String, String>) -> bool {
        let saved = self.fields();
        self.revision() == self.saved_revision.load(Relaxed)
            && loaded.iter().filter(|field| field.0 != state::UNREAD_FIELD).eq(&saved)
    }

    /// The state's fields that this version knows.
    fn fields_with(&self, session: &Session) -> BTreeMap<String, String> {
        let timing = self.timing.saved().map(|name| (state::TIMING_FIELD.to_owned(), name));
        state::fields(self.zoom()).into_iter().chain(session.fields()).chain(timing).collect()
    }

    pub fn loads(&self) -> u64 {
        self.loads.load(Relaxed)
    }

    pub fn zoom(&self) -> f32 {
        self.zoom.load(Relaxed)
    }

    /// Sets the editor's zoom, held within what the editor can show.
    pub fn set_zoom(&self, zoom: f32) {
        self.zoom.store(clamp_zoom(zoom), Relaxed);
    }
}

pub const ZOOM_RANGE: [f32; 2] = [0.75, 2.0];

pub fn clamp_zoom(zoom: f32) -> f32 {
    if zoom.is_nan() { 1.0 } else { zoom.clamp(ZOOM_RANGE[0], ZOOM_RANGE[1]) }
}

// SAFETY: the pointers lead into `self`, which the framework keeps in an `Arc` for as long as it uses them.
unsafe impl Params for Parameters {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |id: Id| {
            (id.control().id.to_owned(), self.get(id).as_ptr(), id.control().group.name().to_owned())
        };
        Id::ALL.map(entry).into()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.saved_revision.store(self.revision(), Relaxed);
        self.fields()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        if self.is_just_saved(fields) {
            let mut session = self.session();
            session.unread = Unread::among(fields, &self.fields_with(&session));
        } else if let Some(zoom) = state::zoom(fields) {
            self.set_zoom(zoom);
            self.timing.load(fields.get(state::TIMING_FIELD));
            let mut session = Session::from_fields(fields);
            session.unread = Unread::among(fields, &self.fields_with(&session));
            let (correction, room) = (session.correction.clone(), session.room.clone());
            self.after_load.get().into_iter().for_each(|follow| follow(&session));
            *self.session() = session;
            self.loads.fetch_add(1, Relaxed);
            self.set_correction(correction);
            self.set_room(room);
        }
    }
}

impl WrapperHooks for Parameters {
    fn set_host_name(&self, name: &str) {
        self.host.set_name(name);
    }

    fn host_has(&self, quirk: HostQuirk) -> bool {
        self.host.has(quirk)
    }

    fn latency_samples(&self, sample_rate_hz: f32) -> u32 {
        let phase = Phase::from_number(self.get(Id::Phase).number());
        let is_supported = SAMPLE_RATES_HZ.contains(&sample_rate_hz.into());
        if is_supported { phase.latency_frames(sample_rate_hz.into()) as u32 } else { 0 }
    }

    fn further_values(&self) -> BTreeMap<String, ParamValue> {
        self.session().unread.params_to_save(|id| self.is_at_default(id))
    }
}
