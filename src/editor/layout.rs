//! Shares out a row's width by what stands in it.

use egui::Rect;

/// The gap between cards.
pub const GAP: f32 = 8.0;

/// Lays these widths side by side. What is left over goes to the one that `stretches`, or else to all alike.
pub fn row(rect: Rect, widths: &[f32], gap: f32, stretches: Option<usize>) -> Vec<Rect> {
    let (spare, mut left) = (rect.width() - width_of(widths, gap), rect.left());
    let place = |(i, width): (usize, &f32)| {
        let share = stretches.map_or(1.0 / widths.len() as f32, |stretches| f32::from(i == stretches));
        let place = Rect::from_x_y_ranges(left..=left + width + share * spare, rect.y_range());
        left = place.right() + gap;
        place
    };
    widths.iter().enumerate().map(place).collect()
}

/// Lays widths side by side as [`row`] does, for a known number of them.
pub fn split<const N: usize>(rect: Rect, widths: [f32; N], gap: f32, stretches: Option<usize>) -> [Rect; N] {
    let places = row(rect, &widths, gap, stretches);
    std::array::from_fn(|i| places[i])
}

/// Stacks heights from the top down, as [`split`] lays widths side by side.
pub fn stack<const N: usize>(rect: Rect, heights: [f32; N], gap: f32, stretches: usize) -> [Rect; N] {
    let turned = |rect: Rect| Rect::from_x_y_ranges(rect.y_range(), rect.x_range());
    split(turned(rect), heights, gap, Some(stretches)).map(turned)
}

/// The least width that a row of these widths needs.
pub fn width_of(widths: &[f32], gap: f32) -> f32 {
    widths.iter().sum::<f32>() + gap * widths.len().saturating_sub(1) as f32
}
