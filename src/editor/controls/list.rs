//! A list that scrolls. Only the rows in sight cost anything.

use egui::{Align2, Rect, Sense, vec2};

use super::Panel;
use super::gesture::wheel_notches;
use crate::editor::canvas::area;
use crate::editor::theme::{ACCENT, BODY, FAINT, RAISED, TEXT};

pub const ROW_HEIGHT: f32 = 22.0;
const ROWS_PER_NOTCH: f32 = 3.0;

#[derive(Default)]
pub struct List {
    first_row: f32,
}

impl List {
    pub fn scroll_to(&mut self, row: usize) {
        self.first_row = row as f32 - 6.0;
    }

    /// Returns the row that was clicked.
    pub fn show(
        &mut self,
        panel: &mut Panel,
        name: &str,
        rect: Rect,
        names: &[&str],
        lit: Option<usize>,
    ) -> Option<usize> {
        let shown = ((rect.height() / ROW_HEIGHT).round() as usize).min(names.len());
        let (hidden, bar) = ((names.len() - shown) as f32, rect.with_min_x(rect.right() - 10.0));
        self.first_row -= ROWS_PER_NOTCH * wheel_notches(panel);
        if hidden > 0.0 {
            let thumb = (bar.height() * shown as f32 / names.len() as f32).max(20.0);
            let travel = bar.height() - thumb;
            if let Some(pointer) =
                panel.sense((name, "scroll bar"), bar, Sense::CLICK | Sense::DRAG, "").interact_pointer_pos()
            {
                self.first_row =
                    hidden * (panel.canvas.place_of(pointer).y - bar.top() - thumb / 2.0) / travel;
            }
            let top = bar.top() + travel * (self.first_row / hidden).clamp(0.0, 1.0);
            panel.canvas.fill(area(bar.left() + 4.0, top, 4.0, thumb), 2.0, FAINT);
        }
        self.first_row = self.first_row.clamp(0.0, hidden);

        let mut clicked = None;
        for (place, (i, label)) in
            names.iter().enumerate().skip(self.first_row as usize).take(shown).enumerate()
        {
            let row =
                area(rect.left(), rect.top() + place as f32 * ROW_HEIGHT, rect.width() - 10.0, ROW_HEIGHT);
            let response = panel.button((name, i), row, "");
            if response.hovered() {
                panel.canvas.fill(row, 4.0, RAISED);
            }
            let ink = if lit == Some(i) { ACCENT } else { TEXT };
            let at = row.left_center() + vec2(8.0, 0.0);
            panel.canvas.short_text(at, Align2::LEFT_CENTER, label, row.width() - 12.0, BODY, ink);
            clicked = clicked.or(response.clicked().then_some(i));
        }
        clicked
    }
}
