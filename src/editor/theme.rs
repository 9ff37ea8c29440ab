//! Colours and type.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::{Color32, Context, FontData, FontDefinitions, FontFamily, FontId, FontTweak, Frame, Theme};

pub const BACKGROUND: Color32 = Color32::from_rgb(0x0f, 0x12, 0x17);
pub const CARD: Color32 = Color32::from_rgb(0x18, 0x1d, 0x25);
/// The colour behind a meter or a row of choices.
pub const WELL: Color32 = Color32::from_rgb(0x0c, 0x0f, 0x13);
pub const LINE: Color32 = Color32::from_rgb(0x2a, 0x32, 0x3e);
pub const RAISED: Color32 = Color32::from_rgb(0x2f, 0x38, 0x46);
pub const TEXT: Color32 = Color32::from_rgb(0xe6, 0xeb, 0xf2);
pub const MUTED: Color32 = Color32::from_rgb(0xa9, 0xb4, 0xc3);
/// The darkest ink that has a contrast of 4.5 to 1 on a card.
pub const FAINT: Color32 = Color32::from_rgb(0x7c, 0x88, 0x99);
/// Cyan and amber stay apart for people who confuse red and green.
pub const ACCENT: Color32 = Color32::from_rgb(0x4f, 0xc8, 0xe9);
pub const WARNING: Color32 = Color32::from_rgb(0xff, 0xb0, 0x3b);

/// The colour of a correlation. One that reads as zero is no warning yet.
pub fn of_correlation(correlation: f32) -> Color32 {
    if correlation < -0.005 { WARNING } else { ACCENT }
}

#[derive(Clone, Copy)]
pub struct Font {
    size: f32,
    is_bold: bool,
}

pub const SCALE: Font = Font { size: 11.0, is_bold: false };
pub const HEADING: Font = Font { size: 11.0, is_bold: true };
pub const BODY: Font = Font { size: 12.5, is_bold: false };
pub const STRONG: Font = Font { size: 12.5, is_bold: true };
pub const TITLE: Font = Font { size: 17.0, is_bold: true };
pub const READOUT: Font = Font { size: 22.0, is_bold: true };

const BOLD: &str = "bold";

impl Font {
    pub fn zoomed(self, zoom: f32) -> FontId {
        let family = if self.is_bold { FontFamily::Name(BOLD.into()) } else { FontFamily::Proportional };
        // Quarter-point steps keep the glyph cache from filling while the window is dragged.
        FontId::new((4.0 * self.size * zoom).floor() / 4.0, family)
    }
}

pub fn families() -> [FontFamily; 3] {
    [FontFamily::Proportional, FontFamily::Monospace, FontFamily::Name(BOLD.into())]
}

/// The border and the fill of a menu or a dialog.
pub fn frame(zoom: f32) -> Frame {
    Frame::NONE.fill(CARD).stroke((1.0, FAINT)).corner_radius(6.0 * zoom).inner_margin(5.0 * zoom)
}

pub fn install(context: &Context) {
    let mut fonts = FontDefinitions::empty();
    for (family, weight) in families().into_iter().zip([430.0, 430.0, 620.0]) {
        let tweak = FontTweak { coords: VariationCoords::new([(b"wght", weight)]), ..FontTweak::default() };
        let font = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(tweak);
        fonts.font_data.insert(weight.to_string(), Arc::new(font));
        fonts.families.insert(family, vec![weight.to_string()]);
    }
    context.set_fonts(fonts);
    context.set_theme(Theme::Dark);
    context.all_styles_mut(|style| {
        style.spacing.interact_size = egui::Vec2::ZERO;
        style.spacing.item_spacing = egui::Vec2::ZERO;
        style.spacing.scroll =
            egui::style::ScrollStyle { foreground_color: true, ..egui::style::ScrollStyle::solid() };
        style.animation_time = 0.0;
        style.interaction.selectable_labels = false;
        style.visuals.selection.bg_fill = ACCENT.gamma_multiply(0.35);
        style.visuals.selection.stroke.color = TEXT;
        style.visuals.text_cursor.stroke.color = ACCENT;
        style.visuals.text_cursor.blink = false;
    });
    context.options_mut(|options| {
        // The keys for zooming belong to the host.
        options.zoom_with_keyboard = false;
        options.quit_shortcuts.clear();
        // A switch may be held for as long as Touch automation is to leave it alone.
        options.input_options.max_click_duration = f64::INFINITY;
        options.input_options.max_click_dist = 2.0;
    });
}
