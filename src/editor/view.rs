//! One picture of the whole editor.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use egui::{Align2, Rect, Ui, vec2};

use super::access::Access;
use super::canvas::{Canvas, WHOLE};
use super::controls::{self, Outcome, Panel, PresetMenu};
use super::edits::Edits;
use super::eq::EqDialog;
use super::folds::Bar;
use super::layout::{self, GAP};
use super::meters::MeterCards;
use super::places::Page;
use super::room::RoomDialog;
use super::window::host_menu::HostMenu;
use super::window::outbox::Outbox;
use super::{Shared, cards, header, manual, theme};

/// The pause before a picture that the pointer does not ask for. The picture then comes with the screen's next one,
/// so at 60 Hz there are 30 a second, or 20 from a software renderer.
const PAUSE_S: f32 = 0.02;
const SOFTWARE_PAUSE_S: f32 = 0.037;
/// Software renderers are known by these words in the names that they give OpenGL.
const SOFTWARE_RENDERERS: [&str; 5] = ["llvmpipe", "softpipe", "SwiftShader", "Software", "Basic Render"];
const LEAD_WIDTH: f32 = 230.0;
const HINT: &str = "Point at anything for help. Right-click a control for its menu.";

pub struct View {
    shared: Shared,
    edits: Edits,
    host_menu: Arc<HostMenu>,
    outcome: Outcome,
    shows_manual: bool,
    pause_s: f32,
    pub access: Access,
    pub presets: PresetMenu,
    pub eq: EqDialog,
    pub room: RoomDialog,
    pub meters: MeterCards,
}

impl View {
    pub(super) fn new(shared: &Shared, outbox: Arc<Outbox>, host_menu: Arc<HostMenu>) -> Self {
        Self {
            shared: shared.clone(),
            edits: Edits::new(outbox, shared.history.clone(), shared.feed.song_map.clone()),
            host_menu,
            outcome: Outcome::default(),
            shows_manual: false,
            pause_s: PAUSE_S,
            access: Access::new(shared.library.clone()),
            presets: PresetMenu::new(shared.library.clone()),
            eq: EqDialog::new(shared.library.clone()),
            room: RoomDialog::default(),
            meters: MeterCards::new(&shared.feed, shared.library.clone()),
        }
    }

    pub fn pace_for(&mut self, renderer: &str) {
        let is_software = SOFTWARE_RENDERERS.iter().any(|name| renderer.contains(name));
        self.pause_s = if is_software { SOFTWARE_PAUSE_S } else { PAUSE_S };
    }

    pub fn is_typing(&self) -> bool {
        self.outcome.typing.is_some() || self.outcome.wants_keys
    }

    /// Tells the view that it is shown or hidden. A hidden view gets no picture, and no word of a button's release.
    #[allow(dead_code, reason = "only a patched window says that it is hidden")]
    pub fn set_visible(&mut self, context: &egui::Context, is_visible: bool) {
        self.meters.set_listening(is_visible);
        self.shared.repaint.is_paced.store(false, Relaxed);
        if is_visible {
            self.access.preference.outdate();
        } else {
            self.edits.let_go();
            context.stop_dragging();
            context.input_mut(|input| input.pointer = Default::default());
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let (now_s, settings) = (ui.input(|input| input.time), self.shared.parameters.heard());
        self.meters
            .set_response(self.shared.parameters.session().room.as_ref().map(|room| room.response.clone()));
        let is_falling = self.meters.listen(&settings, now_s);
        self.access.begin(ui, self.is_typing());
        let canvas = Canvas::new(ui.painter().clone(), ui.max_rect());
        let mut panel = Panel {
            canvas: canvas.clone(),
            is_covered: egui::Popup::is_any_open(ui),
            ui,
            now_s,
            sample_rate_hz: self.meters.sample_rate_hz(),
            settings,
            is_mono_track: self.meters.is_mono_track(),
            followed_ms: self.meters.followed_ms(),
            edits: &mut self.edits,
            access: &mut self.access,
            host_menu: &self.host_menu,
            typed_before: std::mem::take(&mut self.outcome).typing,
            outcome: &mut self.outcome,
        };
        let inner = WHOLE.shrink2(vec2(12.0, 0.0)).with_min_y(10.0);
        let [top, body, help] = layout::stack(inner, [30.0, 0.0, 16.0], GAP, 1);
        let window = panel.ui.max_rect().expand(1.0);
        let window = Rect::from_min_max(panel.canvas.place_of(window.min), panel.canvas.place_of(window.max));
        panel.canvas.surround(window, body, theme::BACKGROUND);
        self.shows_manual |= header::show(&mut panel, top, &mut self.presets);
        show_body(&mut panel, body, &mut self.meters, &mut self.eq);
        controls::resize_handle(&mut panel, &self.shared.parameters);
        self.shows_manual = self.shows_manual && manual::show(&mut panel);
        self.eq.show(&mut panel);
        self.room.show(&mut panel);
        self.meters.map.saver.show(&mut panel);
        self.shared.parameters.notice_of_unread().into_iter().for_each(|notice| panel.warn(notice));
        panel.access.preference.failure.clone().into_iter().for_each(|failure| panel.warn(failure));
        if let Some(warning) = &self.outcome.warning {
            self.access.section("Warning");
            self.access.describe_words(warning, canvas.rect(help));
            self.access.announce(warning);
        }
        self.access.finish(ui);
        if let Some((rect, tip)) = self.access.focused() {
            focus_ring(&canvas, rect);
            if self.outcome.tip.is_empty() {
                tip.clone_into(&mut self.outcome.tip);
            }
        }
        help_line(&canvas, &self.outcome, help.translate(vec2(0.0, -5.0)));

        let is_busy = self.edits.finish_picture(now_s) || is_falling;
        // The last paced picture is followed by one more, for a change that came while it was drawn.
        if self.shared.repaint.is_paced.swap(is_busy, Relaxed) || is_busy {
            ui.request_repaint_after_secs(self.pause_s);
        }
    }
}

/// Draws the column that leads with the effect and its meters, and beside it the display over the other controls. What unfolds
/// takes its room from the display, so that no control moves.
fn show_body(panel: &mut Panel, body: Rect, meters: &mut MeterCards, eq: &mut EqDialog) {
    let (chain_step, unfolded) = {
        let session = panel.edits.parameters().session();
        (session.chain_step, session.unfolded)
    };
    let page = Page::of(&panel.settings, chain_step);
    let [lead, rest] = layout::split(body, [LEAD_WIDTH, 0.0], GAP, Some(1));
    let [main, correlation, image, mode] =
        layout::stack(lead, [132.0, 132.0, 0.0, cards::ROW_HEIGHT], GAP, 2);
    cards::show_main(panel, main, page, meters.louder_lu(), eq);
    meters.show_image(panel, correlation, image);
    cards::show_mode(panel, mode);

    let bar = Bar::lay_out(panel, page, rest.width());
    let [mut upper, folds, strip] = layout::stack(rest, [0.0, bar.height(), cards::ROW_HEIGHT], GAP, 0);
    let unfolded = unfolded.filter(|&fold| !page.behind(fold).is_empty()).map(|fold| {
        let card;
        [upper, card] = layout::stack(upper, [0.0, cards::ROW_HEIGHT], GAP, 0);
        (card, fold)
    });
    meters.show(panel, upper);
    bar.show(panel, folds);
    // The keyboard comes to a fold's controls after its button.
    unfolded.into_iter().for_each(|(card, fold)| cards::show_unfolded(panel, card, page, fold, eq));
    cards::show_strip(panel, strip, page, eq);
}

/// Draws a ring round the widget that has the focus. `rect` is in the screen's points.
fn focus_ring(canvas: &Canvas, rect: Rect) {
    if rect.is_positive() {
        let rect = Rect::from_min_max(canvas.place_of(rect.min), canvas.place_of(rect.max));
        canvas.on_top().outline(rect.expand(3.0), 7.0, 2.0, theme::TEXT);
    }
}

/// Draws the line of help, which has a row of its own where it covers nothing.
fn help_line(canvas: &Canvas, outcome: &Outcome, rect: Rect) {
    let (text, ink) = match (&*outcome.tip, &outcome.warning) {
        ("", Some(warning)) => (warning.as_str(), theme::WARNING),
        ("", None) => (HINT, theme::FAINT),
        (tip, _) => (tip, theme::TEXT),
    };
    let at = rect.left_center() + vec2(4.0, 0.0);
    canvas.on_top().short_text(at, Align2::LEFT_CENTER, text, rect.width() - 16.0, theme::BODY, ink);
}
