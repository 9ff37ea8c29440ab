//! The saved state's own fields, and the repair of what a host hands back. `docs/formats.md` has the format.

use std::collections::BTreeMap;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;

use crate::dsp::settings::Id;
use crate::dsp::settings::control::{Control, Kind};

/// The field with the format's number. Other plugins on this framework save the same JSON, so this field is also what
/// marks a state as ours.
pub const FORMAT_FIELD: &str = "stereofx_format";
/// The number of the state's format. A change of meaning takes a new number, a migration in [`repair`] and a new
/// fixture.
pub const FORMAT: u32 = 1;
const ZOOM_FIELD: &str = "editor_zoom";
pub const TIMING_FIELD: &str = "automation_timing";

/// This field carries the parameters that were not read, as JSON, from [`repair`] to the plugin. It is never saved.
pub const UNREAD_FIELD: &str = "unread_parameters";

pub fn fields(zoom: f32) -> BTreeMap<String, String> {
    [(FORMAT_FIELD.to_owned(), FORMAT.to_string()), (ZOOM_FIELD.to_owned(), zoom.to_string())].into()
}

/// The editor's zoom in a repaired state. It is none if the state was refused.
pub fn zoom(fields: &BTreeMap<String, String>) -> Option<f32> {
    let saved = fields.get(ZOOM_FIELD).and_then(|zoom| zoom.parse().ok());
    fields.contains_key(FORMAT_FIELD).then_some(saved.unwrap_or(1.0))
}

/// Leaves exactly one value in range for every parameter, or empties a foreign state to refuse it.
pub fn repair(state: &mut PluginState) {
    let mut unread = std::mem::take(&mut state.params);
    let Some(format) = state.fields.get(FORMAT_FIELD).and_then(|format| format.parse::<u32>().ok()) else {
        nice_error!("This state was not saved by StereoFX, so nothing is loaded");
        return state.fields.clear();
    };
    if format > FORMAT {
        nice_warn!("This state is from a later StereoFX. Whatever this version lacks is not heard");
    }

    for control in Id::ALL.map(Id::control) {
        let number = unread.get(control.id).and_then(|value| read(control, value));
        if number.is_some() {
            unread.remove(control.id);
        }
        let number = number.unwrap_or(control.default);
        let value = match control.kind {
            Kind::Number { .. } => ParamValue::F32(number),
            Kind::Choice(_) => ParamValue::I32(number.round() as i32),
            Kind::Switch => ParamValue::Bool(number >= 0.5),
        };
        state.params.insert(control.id.to_owned(), value);
    }
    state.fields.insert(UNREAD_FIELD.to_owned(), serde_json::to_string(&unread).unwrap_or_default());
}

fn read(control: &Control, value: &ParamValue) -> Option<f32> {
    match *value {
        ParamValue::F32(number) => control.accept(number),
        ParamValue::I32(number) => control.accept(number as f32),
        ParamValue::Bool(is_on) => control.accept(is_on.into()),
        ParamValue::String(_) => None,
    }
}
