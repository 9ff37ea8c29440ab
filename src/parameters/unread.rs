//! What a loaded state holds that this version cannot read. It is saved again as it was, so that a project loses
//! nothing by passing through an older StereoFX.

use std::collections::BTreeMap;

use nice_plug::plugin::ParamValue;

use super::state::{FORMAT, FORMAT_FIELD, UNREAD_FIELD};
use super::text::few;
use crate::dsp::settings::Id;

/// Values that this version reads as a field's default. It does not write them again, and they do not count as
/// unread.
const DEFAULTS: [(&str, &str); 5] = [
    ("ab_live", "A"),
    ("editor_view", "Bands"),
    ("editor_view", "EQ"),
    ("editor_chain_view", "Width"),
    ("song_map", "Off"),
];

#[derive(Clone, Default, PartialEq)]
pub struct Unread {
    /// Parameters that this version lacks, and values that one of its own cannot take.
    params: BTreeMap<String, serde_json::Value>,
    /// Fields that this version lacks, and values that one of its own fields cannot take.
    fields: BTreeMap<String, String>,
    /// The number of a later format. It is kept, or that version would migrate its own values.
    later_format: Option<String>,
}

impl Unread {
    /// Finds what was not read. `loaded` are the fields of a repaired state, and `understood` those that this version
    /// would save after reading it.
    pub fn among(loaded: &BTreeMap<String, String>, understood: &BTreeMap<String, String>) -> Self {
        let mut fields = loaded.clone();
        let params = fields.remove(UNREAD_FIELD).and_then(|json| serde_json::from_str(&json).ok());
        let later_format =
            fields.remove(FORMAT_FIELD).filter(|format| format.parse::<u32>().is_ok_and(|it| it > FORMAT));
        fields.retain(|key, value| {
            !understood.contains_key(key) && !value.is_empty() && !DEFAULTS.contains(&(key, value))
        });
        Self { params: params.unwrap_or_default(), fields, later_format }
    }

    /// Drops the unread value of a parameter or field, because the user has set it.
    pub fn forget(&mut self, key: &str) {
        self.params.remove(key);
        self.fields.remove(key);
    }

    pub fn add_to_fields(&self, fields: &mut BTreeMap<String, String>) {
        for (key, value) in &self.fields {
            fields.entry(key.clone()).or_insert_with(|| value.clone());
        }
        fields.extend(self.later_format.clone().map(|format| (FORMAT_FIELD.to_owned(), format)));
    }

    /// The unread parameters that are to be saved again. The unread value of one of our parameters lapses once that
    /// has left the default that stood in for it.
    pub fn params_to_save(&self, is_at_default: impl Fn(Id) -> bool) -> BTreeMap<String, ParamValue> {
        let holds = |key: &str| Id::ALL.into_iter().all(|id| id.control().id != key || is_at_default(id));
        let held = self.params.iter().filter(|(key, _)| holds(key));
        held.filter_map(|(key, value)| Some((key.clone(), serde_json::from_value(value.clone()).ok()?)))
            .collect()
    }

    /// A sentence for the user on what could not be read, unless everything was.
    pub fn notice(&self, is_at_default: impl Fn(Id) -> bool) -> Option<String> {
        if self.params.is_empty() && self.fields.is_empty() && self.later_format.is_none() {
            return None;
        }
        let params = self.params_to_save(is_at_default);
        let names: Vec<&str> = params.keys().chain(self.fields.keys()).map(String::as_str).collect();
        let later = || {
            self.later_format
                .as_ref()
                .map(|_| "This project is from a later StereoFX, and may sound different.".to_owned())
        };
        few(&names)
            .map(|names| {
                format!("This version cannot read the project's {names}, and will save that as it was.")
            })
            .or_else(later)
    }
}
