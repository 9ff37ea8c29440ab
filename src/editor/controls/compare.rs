//! A/B: two sets of settings, of which the parameters hold one.

use std::sync::{Mutex, PoisonError};

use egui::Rect;

use super::{Panel, tabs};
use crate::dsp::settings::Id;
use crate::parameters::presets::recalled_ids;

#[derive(Default)]
pub struct Comparison {
    /// 0 for A, 1 for B.
    live: usize,
    /// The other one's positions. Empty at first, so that B starts as a copy of A.
    parked: Vec<(Id, f32)>,
}

pub fn compare(panel: &mut Panel, rect: Rect, comparison: &Mutex<Comparison>) {
    let mut comparison = comparison.lock().unwrap_or_else(PoisonError::into_inner);
    let tip =
        "Switch between two sets of settings. B starts as a copy of A. The project saves the one you hear.";
    let chosen = tabs(panel, "compare", rect, &[2], &["A", "B"], comparison.live, tip);
    if chosen != comparison.live {
        let parked = recalled_ids().map(|id| (id, panel.edits.position(id))).collect();
        for (id, position) in std::mem::replace(&mut *comparison, Comparison { live: chosen, parked }).parked
        {
            panel.edits.set(id, position);
        }
    }
}
