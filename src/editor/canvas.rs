//! Drawing in design units. The editor is laid out once, at 1000 by 640, and scaled to fit its window.

use std::f32::consts::TAU;

use egui::emath::GuiRounding;
use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, TextureId, Vec2, pos2, vec2,
};

use super::layout::GAP;
use super::theme::{self, Font};

pub const SIZE: Vec2 = vec2(1000.0, 640.0);
pub const WHOLE: Rect = Rect { min: Pos2::ZERO, max: pos2(SIZE.x, SIZE.y) };

/// The margin at the left and at the right within a card.
pub const CARD_MARGIN: f32 = 12.0;
const CARD_RADIUS: f32 = 6.0;

pub const fn area(x: f32, y: f32, width: f32, height: f32) -> Rect {
    Rect { min: pos2(x, y), max: pos2(x + width, y + height) }
}

/// The zoom at which the editor fits a window of this size.
pub fn zoom_to_fit(size: Vec2) -> f32 {
    (size / SIZE).min_elem()
}

#[derive(Clone)]
pub struct Canvas {
    painter: Painter,
    origin: Pos2,
    pixels_per_point: f32,
    pub zoom: f32,
}

impl Canvas {
    /// A canvas that fills this window. In a window of another shape, the editor sits in the middle.
    pub fn new(painter: Painter, window: Rect) -> Self {
        let (zoom, pixels_per_point) = (zoom_to_fit(window.size()).max(0.1), painter.pixels_per_point());
        Self { painter, origin: window.center() - SIZE * zoom / 2.0, pixels_per_point, zoom }
    }

    /// A canvas of the same scale, which draws with this painter and counts from this point of the screen.
    pub fn moved(&self, painter: Painter, origin: Pos2) -> Self {
        Self { painter, origin, ..*self }
    }

    /// A canvas like this one, which draws over any menu or dialog.
    pub fn on_top(&self) -> Self {
        self.moved(
            self.painter
                .clone()
                .with_layer_id(egui::LayerId::new(egui::Order::Tooltip, egui::Id::unique("top"))),
            self.origin,
        )
    }

    pub fn faded(&self, opacity: f32) -> Self {
        let mut canvas = self.clone();
        canvas.painter.multiply_opacity(opacity);
        canvas
    }

    pub fn point(&self, point: Pos2) -> Pos2 {
        self.origin + point.to_vec2() * self.zoom
    }

    /// Undoes [`Self::point`].
    pub fn place_of(&self, point: Pos2) -> Pos2 {
        ((point - self.origin) / self.zoom).to_pos2()
    }

    pub fn rect(&self, rect: Rect) -> Rect {
        Rect { min: self.point(rect.min), max: self.point(rect.max) }.round_to_pixels(self.pixels_per_point)
    }

    pub fn fill(&self, rect: Rect, radius: f32, colour: Color32) {
        if radius > 0.0 {
            self.painter.rect_filled(self.rect(rect), radius * self.zoom, colour);
        } else if colour.a() > 0 {
            self.fill_pixels(self.rect(rect), colour);
        }
    }

    /// Fills whole pixels. They need no soft edge, whose thin triangles are slow to draw in software.
    fn fill_pixels(&self, pixels: Rect, colour: Color32) {
        let mut mesh = Mesh::default();
        mesh.add_colored_rect(pixels, colour);
        self.painter.add(mesh);
    }

    pub fn outline(&self, rect: Rect, radius: f32, width: f32, colour: Color32) {
        self.painter.rect_stroke(
            self.rect(rect),
            radius * self.zoom,
            self.stroke(width, colour),
            StrokeKind::Inside,
        );
    }

    /// Fills what `outer` has round `inner`. An outline would cost a software renderer all the pixels inside it too.
    pub fn surround(&self, outer: Rect, inner: Rect, colour: Color32) {
        let between = Rect::from_x_y_ranges(outer.x_range(), inner.y_range());
        let sides = [between.with_max_x(inner.left()), between.with_min_x(inner.right())];
        for strip in
            [outer.with_max_y(inner.top()), outer.with_min_y(inner.bottom())].into_iter().chain(sides)
        {
            self.fill(strip, 0.0, colour);
        }
    }

    /// Draws a card, and returns its row for a heading and the room under that. The window is cleared to a card's
    /// colour, which costs a software renderer far less than a fill. So this draws only what is round the card.
    pub fn card(&self, rect: Rect) -> (Rect, Rect) {
        self.surround(rect.expand(GAP / 2.0 + 1.0), rect, theme::BACKGROUND);
        for corner in [Rect::left_top, Rect::right_top, Rect::left_bottom, Rect::right_bottom] {
            let centre = corner(&rect.shrink(CARD_RADIUS));
            self.fill(Rect::from_two_pos(corner(&rect), centre), 0.0, theme::BACKGROUND);
            self.painter.circle_filled(self.point(centre), CARD_RADIUS * self.zoom, theme::CARD);
        }
        rect.shrink2(vec2(CARD_MARGIN, 5.0)).split_top_bottom_at_y(rect.top() + 26.0)
    }

    /// Writes small capitals at the left of a row, and returns the rest of it.
    pub fn heading(&self, row: Rect, text: &str) -> Rect {
        let text = text.to_uppercase();
        self.text(row.left_center(), Align2::LEFT_CENTER, &text, theme::HEADING, theme::FAINT);
        row.with_min_x(row.left() + self.width_of(&text, theme::HEADING) + 14.0)
    }

    /// Says at the right of `row` what a plot shows. Each of its `marks` has a name, a height and a colour.
    pub fn key(&self, row: Rect, title: &str, marks: &[(&str, f32, Color32)]) {
        let width = marks.iter().map(|mark| self.width_of(mark.0, theme::SCALE) + 27.0).sum::<f32>()
            + self.width_of(title, theme::SCALE);
        self.fill(
            Align2::RIGHT_CENTER.anchor_size(row.right_center() + vec2(4.0, 0.0), vec2(width + 8.0, 16.0)),
            4.0,
            theme::WELL,
        );
        let mut at = row.right_center();
        for &(label, height, colour) in marks.iter().rev() {
            at.x -= self.text(at, Align2::RIGHT_CENTER, label, theme::SCALE, theme::MUTED) + 11.0;
            self.fill(Rect::from_center_size(at, vec2(10.0, height)), 0.0, colour);
            at.x -= 16.0;
        }
        self.text(at, Align2::RIGHT_CENTER, title, theme::SCALE, theme::MUTED);
    }

    pub fn line(&self, from: Pos2, to: Pos2, width: f32, colour: Color32) {
        let (ends, stroke) = ([self.point(from), self.point(to)], self.stroke(width, colour));
        if from.x == to.x || from.y == to.y {
            let size = Vec2::splat(stroke.width);
            let corners = ends.map(|end| (end - size / 2.0).round_to_pixels(self.pixels_per_point));
            let between = Rect::from_points(&corners);
            self.fill_pixels(Rect { max: between.max + size, ..between }, colour);
        } else {
            self.painter.line_segment(ends, stroke);
        }
    }

    pub fn path(&self, points: impl IntoIterator<Item = Pos2>, width: f32, colour: Color32) {
        let points = points.into_iter().map(|point| self.point(point)).collect();
        self.painter.line(points, Stroke::new(width * self.zoom, colour));
    }

    pub fn triangle(&self, corners: [Pos2; 3], colour: Color32) {
        self.painter.add(Shape::convex_polygon(
            corners.map(|corner| self.point(corner)).into(),
            colour,
            Stroke::NONE,
        ));
    }

    /// Draws a disc as a polygon that is true to a tenth of a pixel. egui's own small discs are a texture, and ragged
    /// unless that is interpolated.
    pub fn disc(&self, centre: Pos2, radius: f32, colour: Color32) {
        let count = (7.0 * (radius * self.zoom * self.pixels_per_point).sqrt()).ceil();
        let corner = |i| self.point(centre + radius * Vec2::angled(TAU * i as f32 / count));
        self.painter.add(Shape::convex_polygon(
            (0..count as usize).map(corner).collect(),
            colour,
            Stroke::NONE,
        ));
    }

    pub fn ring(&self, centre: Pos2, radius: f32, colour: Color32) {
        self.painter.circle_stroke(self.point(centre), radius * self.zoom, self.stroke(1.0, colour));
    }

    /// Draws the part of a texture that `shares` gives, from 0 to 1 across and down.
    pub fn image(&self, rect: Rect, texture: TextureId, shares: Rect) {
        self.painter.image(texture, self.rect(rect), shares, Color32::WHITE);
    }

    /// Draws many small rectangles at the cost of one shape.
    pub fn specks(&self, specks: impl Iterator<Item = (Rect, Color32)>) {
        let mut mesh = Mesh::default();
        for (rect, colour) in specks {
            mesh.add_colored_rect(Rect { min: self.point(rect.min), max: self.point(rect.max) }, colour);
        }
        self.painter.add(mesh);
    }

    /// Draws many dots, each a triangle with the area of a square of that `side`. A software renderer pays by the
    /// triangle.
    pub fn dots(&self, side: f32, dots: impl Iterator<Item = (Pos2, Color32)>) {
        let mut mesh = Mesh::default();
        for (at, colour) in dots {
            for corner in [vec2(0.0, -0.88), vec2(0.76, 0.44), vec2(-0.76, 0.44)] {
                mesh.colored_vertex(self.point(at + side * corner), colour);
            }
        }
        mesh.indices = (0..mesh.vertices.len() as u32).collect();
        self.painter.add(mesh);
    }

    /// Fills the space between a curve and the level `base_y`.
    pub fn under_curve(&self, points: impl IntoIterator<Item = Pos2>, base_y: f32, colour: Color32) {
        self.ribbon(points.into_iter().map(|point| [point, pos2(point.x, base_y)]), colour);
    }

    /// Fills the space between two curves.
    pub fn ribbon(&self, rungs: impl IntoIterator<Item = [Pos2; 2]>, colour: Color32) {
        let mut mesh = Mesh::default();
        for (i, rung) in (0u32..).step_by(2).zip(rungs) {
            rung.into_iter().for_each(|end| mesh.colored_vertex(self.point(end), colour));
            if i > 0 {
                mesh.indices.extend([i - 2, i - 1, i, i - 1, i, i + 1]);
            }
        }
        self.painter.add(mesh);
    }

    /// The width of a text in design units. It is the same at any zoom, and so is the layout.
    pub fn width_of(&self, text: &str, font: Font) -> f32 {
        self.painter.layout_no_wrap(text.to_owned(), font.zoomed(1.0), Color32::PLACEHOLDER).size().x.ceil()
    }

    /// Writes a text, and returns its width.
    pub fn text(&self, at: Pos2, align: Align2, text: &str, font: Font, colour: Color32) -> f32 {
        self.painter.text(self.point(at), align, text, font.zoomed(self.zoom), colour).width() / self.zoom
    }

    /// Writes a text as [`Self::text`] does, but cuts it short with an ellipsis at `width`.
    pub fn short_text(
        &self,
        at: Pos2,
        align: Align2,
        text: &str,
        width: f32,
        font: Font,
        colour: Color32,
    ) -> f32 {
        let mut job = LayoutJob::simple_singleline(text.to_owned(), font.zoomed(self.zoom), colour);
        job.wrap = TextWrapping::truncate_at_width(width * self.zoom);
        let galley = self.painter.layout_job(job);
        let rect = align.anchor_size(self.point(at), galley.size());
        self.painter.galley(rect.min, galley, colour);
        rect.width() / self.zoom
    }

    /// Wraps the text at `width`. `place` gets its size, may draw behind it, and returns its top left corner.
    pub fn paragraph(
        &self,
        text: &str,
        width: f32,
        font: Font,
        colour: Color32,
        place: impl FnOnce(Vec2) -> Pos2,
    ) {
        let galley = self.painter.layout(text.to_owned(), font.zoomed(self.zoom), colour, width * self.zoom);
        let at = place(galley.size() / self.zoom);
        self.painter.galley(self.point(at), galley, colour);
    }

    /// A stroke that is a whole number of pixels wide, so that straight lines stay sharp.
    fn stroke(&self, width: f32, colour: Color32) -> Stroke {
        Stroke::new(
            (width * self.zoom * self.pixels_per_point).round().max(1.0) / self.pixels_per_point,
            colour,
        )
    }
}
