//! Cuts a picture down to the parts in which it differs from the last one, since a software renderer pays for every pixel.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use egui::emath::GuiRounding;
use egui::epaint::ClippedShape;
use egui::{FullOutput, Mesh, Rect, Shape, TextureId};

use crate::editor::theme;

/// After a change of size so many pictures are whole, since the renderer may get its new buffer a picture late.
const WHOLE_PICTURES: u32 = 3;
/// A picture is whole at least once in this time, which mends whatever the renderer may have lost.
const WHOLE_EVERY: Duration = Duration::from_secs(2);
/// A shape's soft edge lies within so many points of its bounds.
const FRINGE: f32 = 2.0;
/// Parts that come closer than so many points are drawn as one.
const NEAR: f32 = 8.0;

pub struct Changes {
    /// The last picture's shapes, under their bounds.
    before: HashMap<[u32; 4], Vec<ClippedShape>>,
    whole_pictures_left: u32,
    whole_at: Instant,
}

fn bounds(shape: &ClippedShape) -> Rect {
    shape.shape.visual_bounding_rect().expand(FRINGE).intersect(shape.clip_rect)
}

fn key(rect: Rect) -> [u32; 4] {
    [rect.min.x, rect.min.y, rect.max.x, rect.max.y].map(f32::to_bits)
}

/// Adds a rectangle to parts that do not touch each other.
fn join(mut parts: Vec<Rect>, mut rect: Rect) -> Vec<Rect> {
    while let Some(near) = parts.iter().position(|part| part.expand(NEAR).intersects(rect)) {
        rect = rect.union(parts.swap_remove(near));
    }
    parts.push(rect);
    parts
}

impl Changes {
    /// Returns none for a renderer that may not keep its last picture. Mesa's llvmpipe draws in one buffer, and copies
    /// that to the window.
    pub fn for_renderer(name: &str) -> Option<Self> {
        (cfg!(target_os = "linux") && name.starts_with("llvmpipe")).then(|| Self {
            before: HashMap::new(),
            whole_pictures_left: WHOLE_PICTURES,
            whole_at: Instant::now(),
        })
    }

    /// Has the next pictures drawn whole.
    pub fn forget(&mut self) {
        self.whole_pictures_left = WHOLE_PICTURES;
    }

    /// The parts that hold a shape which has come, gone or been given a new texture.
    fn parts(&mut self, output: &FullOutput) -> Vec<Rect> {
        let (mut before, mut changed) = (std::mem::take(&mut self.before), Vec::new());
        for shape in &output.shapes {
            let (rect, texture) = (bounds(shape), shape.shape.texture_id());
            let is_retextured =
                texture != TextureId::default() && output.textures_delta.set.contains_key(&texture);
            let twin = before
                .get_mut(&key(rect))
                .and_then(|alike| alike.iter().position(|it| it == shape).map(|at| alike.swap_remove(at)));
            changed.extend((twin.is_none() || is_retextured).then_some(rect));
            self.before.entry(key(rect)).or_default().push(twin.unwrap_or_else(|| shape.clone()));
        }
        let all = changed.into_iter().chain(before.values().flatten().map(bounds));
        all.filter(Rect::is_positive).fold(Vec::new(), join)
    }

    /// Leaves in `output` what must be drawn over the last picture. Returns false if this picture stays whole instead.
    #[allow(dead_code, reason = "only a patched window can keep its picture")]
    pub fn cut_down(&mut self, output: &mut FullOutput) -> bool {
        let parts = self.parts(output);
        if self.whole_pictures_left > 0 || self.whole_at.elapsed() > WHOLE_EVERY {
            (self.whole_pictures_left, self.whole_at) =
                (self.whole_pictures_left.saturating_sub(1), Instant::now());
            return false;
        }
        let shapes: Vec<_> = output.shapes.drain(..).map(|shape| (bounds(&shape), shape)).collect();
        for part in parts.into_iter().map(|part| part.round_to_pixels(output.pixels_per_point)) {
            let mut ground = Mesh::default();
            ground.add_colored_rect(part, theme::CARD);
            output.shapes.push(ClippedShape::new(part, Shape::mesh(ground)));
            let touching = shapes.iter().filter(|(bounds, _)| bounds.intersects(part));
            output.shapes.extend(
                touching
                    .map(|(_, it)| ClippedShape { clip_rect: it.clip_rect.intersect(part), ..it.clone() }),
            );
        }
        true
    }
}
