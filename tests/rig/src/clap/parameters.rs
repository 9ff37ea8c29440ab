//! Parameters, their text, and the remote-control pages.

use std::ffi::CString;

use clap_sys::ext::params::*;
use clap_sys::ext::remote_controls::*;
use clap_sys::id::CLAP_INVALID_ID;

use super::audio::with_lists;
use super::{Clap, Event, blank, call, text};
use crate::host_id;

/// Values run from 0 to `max`: 1 for a number, and the last index for a choice.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub id: u32,
    pub name: String,
    pub group: String,
    pub max: f64,
    pub default: f64,
    pub is_stepped: bool,
    pub is_list: bool,
    pub is_automatable: bool,
    pub is_bypass: bool,
}

impl Clap {
    fn params(&self) -> &'static clap_plugin_params {
        self.extension(CLAP_EXT_PARAMS)
    }

    pub fn parameter(&self, index: u32) -> Option<Parameter> {
        let mut info = blank();
        call!(self, self.params(), get_info, index, &mut info).then(|| Parameter {
            id: info.id,
            name: text(&info.name),
            group: text(&info.module),
            max: info.max_value,
            default: info.default_value,
            is_stepped: info.flags & CLAP_PARAM_IS_STEPPED != 0,
            is_list: info.flags & CLAP_PARAM_IS_ENUM != 0,
            is_automatable: info.flags & CLAP_PARAM_IS_AUTOMATABLE != 0,
            is_bypass: info.flags & CLAP_PARAM_IS_BYPASS != 0,
        })
    }

    pub fn parameters(&self) -> Vec<Parameter> {
        (0..call!(self, self.params(), count)).map(|i| self.parameter(i).unwrap()).collect()
    }

    pub fn value(&self, id: u32) -> f64 {
        let mut value = 0.0;
        assert!(call!(self, self.params(), get_value, id, &mut value));
        value
    }

    pub fn text_of(&self, id: u32, value: f64) -> String {
        let mut chars = [0; 64];
        assert!(call!(self, self.params(), value_to_text, id, value, chars.as_mut_ptr(), 64));
        text(&chars)
    }

    /// The present value of the parameter with this ID, as a host shows it.
    pub fn shown(&self, id: &str) -> String {
        self.text_of(host_id(id), self.value(host_id(id)))
    }

    pub fn value_of(&self, id: u32, typed: &str) -> Option<f64> {
        let (typed, mut value) = (CString::new(typed).unwrap(), 0.0);
        call!(self, self.params(), text_to_value, id, typed.as_ptr(), &mut value).then_some(value)
    }

    /// Settings are written `mode=Widen widen_delay=30`.
    pub fn events(&self, frame: usize, settings: &str) -> Vec<Event> {
        let event = |setting: &str| {
            let (id, typed) = setting.split_once('=')?;
            Some(Event::value(frame, host_id(id), self.value_of(host_id(id), typed)?))
        };
        settings.split_whitespace().map(|setting| event(setting).expect(setting)).collect()
    }

    /// Written as for [`Self::events`]. At the end may stand the fields `editor_view`, `song_map` and `automation_timing`.
    pub fn set(&mut self, mut settings: &str) {
        for field in ["automation_timing", "song_map", "editor_view"] {
            if let Some((parameters, value)) = settings.split_once(&format!("{field}=")) {
                self.load_fields(&[(field, value)]);
                settings = parameters.trim_end();
            }
        }
        self.flush(&self.events(0, settings));
    }

    pub fn flush(&mut self, events: &[Event]) {
        let params = self.params();
        with_lists((None, events), &mut self.received, |input, output| {
            call!(self, params, flush, input, output)
        });
    }

    /// Each page's name, and its parameters.
    pub fn remote_pages(&self) -> Vec<(String, Vec<u32>)> {
        let pages = self.extension::<clap_plugin_remote_controls>(CLAP_EXT_REMOTE_CONTROLS);
        let page = |i| {
            let mut page = blank();
            assert!(call!(self, pages, get, i, &mut page));
            (text(&page.page_name), page.param_ids.into_iter().filter(|&id| id != CLAP_INVALID_ID).collect())
        };
        (0..call!(self, pages, count)).map(page).collect()
    }
}
