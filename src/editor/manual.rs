//! The manual, which is built in so that it is there however the plugin was installed.

use egui::accesskit::Role;
use egui::text::LayoutJob;
use egui::{ScrollArea, TextFormat, Ui, UiBuilder, vec2};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::access::nodes;
use super::controls::{Entry, Panel, ROW_HEIGHT, button_width, list, text_button};
use super::layout;
use super::theme::{ACCENT, BODY, MUTED, STRONG, TEXT, TITLE};

const CONTENTS_WIDTH: f32 = 190.0;

/// Draws the manual with its contents beside it, and returns whether it stays open.
pub fn show(panel: &mut Panel) -> bool {
    let (is_closed, is_dismissed) = panel.modal("Manual", vec2(920.0, 560.0), |panel, rect| {
        let [body, last] = layout::stack(rect, [0.0, 26.0], layout::GAP, 0);
        let [contents, page] = layout::split(body, [CONTENTS_WIDTH, 0.0], layout::GAP, Some(1));
        let text = typeset(panel.canvas.zoom);
        let sections: Vec<&[Paragraph]> = text.chunk_by(|_, next| !next.is_heading).collect();
        let titles =
            ["Overview"].into_iter().chain(sections[1..].iter().map(|section| &*section[0].job.text));
        let entries: Vec<Entry> = titles.map(|title| Entry::new(title, false)).collect();
        let mut ui =
            panel.ui.new_child(UiBuilder::new().id_salt("contents").max_rect(panel.canvas.rect(contents)));
        let chosen =
            list(panel, &mut ui, CONTENTS_WIDTH - 12.0, (contents.height() / ROW_HEIGHT) as usize, &entries);
        let mut ui = panel.ui.new_child(UiBuilder::new().max_rect(panel.canvas.rect(page)));
        let area = ScrollArea::vertical().auto_shrink(false).animated(false);
        area.show(&mut ui, |ui| paragraphs(panel, ui, &sections, chosen));
        text_button(panel, "Close", last.with_min_x(last.right() - button_width(panel, "Close")), true, "")
    });
    !is_closed && !is_dismissed
}

/// Draws the manual's text, and scrolls to a `chosen` section. For the keyboard each section is a list, so Tab moves by sections
/// and the arrows by paragraphs.
fn paragraphs(panel: &mut Panel, ui: &mut Ui, sections: &[&[Paragraph]], chosen: Option<usize>) {
    ui.spacing_mut().item_spacing.y = 14.0 * panel.canvas.zoom;
    for (number, section) in sections.iter().enumerate() {
        panel.access.open(Role::List, "");
        for Paragraph { job, is_heading } in *section {
            let response = ui.label(job.clone());
            panel.access.describe(&response, || nodes::named(Role::ListItem, &job.text));
            if *is_heading && chosen == Some(number) {
                response.scroll_to_me(Some(egui::Align::Min));
            }
        }
        panel.access.close();
    }
}

#[derive(Default)]
struct Paragraph {
    job: LayoutJob,
    is_heading: bool,
}

/// Lays out the manual's text without its pictures, and with each row of a table as a paragraph.
fn typeset(zoom: f32) -> Vec<Paragraph> {
    let (mut all, mut paragraph, mut headings) = (Vec::new(), Paragraph::default(), Vec::new());
    let (plain, mut column, mut is_head, mut is_picture) = ((BODY, MUTED), 0, false, false);
    let mut style = plain;
    for event in Parser::new_ext(include_str!("../../docs/manual.md"), Options::ENABLE_TABLES) {
        let mut add = |text: &str, (font, ink): (super::theme::Font, _)| {
            paragraph.job.append(text, 0.0, TextFormat::simple(font.zoomed(zoom), ink));
        };
        match event {
            Event::Start(Tag::Heading { .. }) => (style, paragraph.is_heading) = ((TITLE, ACCENT), true),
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
                all.extend(Some(std::mem::take(&mut paragraph)).filter(|it| !it.job.is_empty()));
            }
            Event::Text(text) if is_head => {
                headings.last_mut().into_iter().for_each(|heading| *heading += &text)
            }
            Event::Text(text) | Event::Code(text) if !is_picture => add(&text, style),
            Event::SoftBreak => add(" ", style),
            _ => {}
        }
    }
    all
}
