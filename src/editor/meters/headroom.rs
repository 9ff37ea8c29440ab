//! Offers to lower Output by as much as the highest peak has passed full scale.

use egui::Rect;

use crate::dsp::settings::Id;
use crate::editor::controls::{Panel, Tone, notice, notice_width};
use crate::meter::peaks::Peaks;

#[derive(Default)]
pub struct Headroom {
    /// The highest peak, and where Output stood when it came.
    peak: f32,
    output_db: f32,
}

impl Headroom {
    /// Draws the offer at the right of `row`, unless Output has been lowered enough since the peak. Returns the rest of the row.
    pub fn offer(&mut self, panel: &mut Panel, row: Rect, peaks: &mut Peaks) -> Rect {
        if peaks.held != self.peak {
            *self = Self { peak: peaks.held, output_db: panel.settings.output_db };
        }
        let over_db = (200.0 * self.peak.log10()).ceil() / 10.0;
        let safe_db = (self.output_db - over_db).max(Id::Output.control().min);
        let by_db = panel.settings.output_db - safe_db;
        if self.peak <= 1.0 || by_db < 0.05 || panel.settings.bypass {
            return row;
        }
        let tip = format!(
            "A peak has passed full scale by {over_db:.1} dB. Click to lower Output to {safe_db:.1} dB."
        );
        let texts = ["Peak over 0.", &format!("Lower by {by_db:.1} dB")];
        if notice(panel, "headroom", row, texts, Tone::Warning, &tip).clicked() {
            panel.edits.set_number(Id::Output, safe_db);
            peaks.start_afresh();
        }
        row.with_max_x(row.right() - notice_width(panel, texts) - 4.0)
    }
}
