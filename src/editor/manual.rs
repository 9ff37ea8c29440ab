//! The manual, which is built in so that it is there however the plugin was installed.

use egui::text::LayoutJob;
use egui::{ScrollArea, TextFormat, UiBuilder, vec2};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::controls::{Panel, button_width, text_button};
use super::layout;
use super::theme::{ACCENT, BODY, MUTED, STRONG, TEXT, TITLE};

/// Draws the manual, and returns whether it stays open.
pub fn show(panel: &mut Panel) -> bool {
    let (is_closed, is_dismissed) = panel.modal("manual", vec2(720.0, 540.0), |panel, rect| {
        let [page, last] = layout::stack(rect, [0.0, 26.0], layout::GAP, 0);
        let text = typeset(panel.canvas.zoom);
        let mut ui = panel.ui.new_child(UiBuilder::new().max_rect(panel.canvas.rect(page)));
        ScrollArea::vertical().auto_shrink(false).show(&mut ui, |ui| ui.label(text));
        text_button(panel, "Close", last.with_min_x(last.right() - button_width(panel, "Close")), true, "")
    });
    !is_closed && !is_dismissed
}

/// Lays out the manual's text without its pictures, and with each row of a table as a paragraph.
fn typeset(zoom: f32) -> LayoutJob {
    let (mut job, mut headings) = (LayoutJob::default(), Vec::new());
    let mut add = |text: &str, (font, ink): (super::theme::Font, _)| {
        job.append(text, 0.0, TextFormat::simple(font.zoomed(zoom), ink));
    };
    let (plain, mut column, mut is_head, mut is_picture) = ((BODY, MUTED), 0, false, false);
    let mut style = plain;
    for event in Parser::new_ext(include_str!("../../docs/manual.md"), Options::ENABLE_TABLES) {
        match event {
            Event::Start(Tag::Heading { .. }) => style = (TITLE, ACCENT),
            Event::Start(Tag::Strong) => style = (STRONG, TEXT),
            Event::Start(Tag::Image { .. }) | Event::End(TagEnd::Image) => is_picture = !is_picture,
            Event::Start(Tag::TableHead) => (is_head, headings) = (true, Vec::new()),
            Event::Start(Tag::TableRow) => (is_head, column) = (false, 0),
            Event::Start(Tag::TableCell) if is_head => headings.push(String::new()),
            Event::Start(Tag::TableCell) if column == 0 => style = (STRONG, TEXT),
            Event::Start(Tag::TableCell) => add(&format!("\n    {}: ", headings[column]), (BODY, TEXT)),
            Event::End(TagEnd::TableCell) => (style, column) = (plain, column + 1),
            Event::End(TagEnd::Strong) => style = plain,
            Event::End(
                TagEnd::Heading(_) | TagEnd::Paragraph | TagEnd::Item | TagEnd::TableRow | TagEnd::CodeBlock,
            ) => {
                style = plain;
                add("\n\n", plain);
            }
            Event::Text(text) if is_head => {
                headings.last_mut().into_iter().for_each(|heading| *heading += &text)
            }
            Event::Text(text) | Event::Code(text) if !is_picture => add(&text, style),
            Event::SoftBreak => add(" ", style),
            _ => {}
        }
    }
    job
}
