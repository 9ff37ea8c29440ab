//! Finds one of the system's typefaces for any letter on the screen that ours lacks. egui's own provider of system fonts would
//! make the plugin need fontconfig.

use std::collections::BTreeSet;

use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use egui::{Context, FontData, FullOutput, Plugin, Shape};
use skrifa::{FontRef, MetadataProvider};

use super::background::Background;
use super::theme;

#[derive(Default)]
pub struct FallbackFonts {
    /// The letters that have been looked for, so that none is looked for twice.
    seen: BTreeSet<char>,
    search: Background<Vec<(String, FontData)>>,
}

impl Plugin for FallbackFonts {
    fn debug_name(&self) -> &'static str {
        "fallback fonts"
    }

    fn output_hook(&mut self, context: &Context, output: &mut FullOutput) {
        for (name, font) in self.search.take_result().unwrap_or_default() {
            let families =
                theme::families().map(|family| InsertFontFamily { family, priority: FontPriority::Lowest });
            context.add_font(FontInsert::new(&name, font, families.into()));
            context.request_repaint();
        }
        if !self.search.is_busy() {
            let texts = output.shapes.iter().filter_map(|clipped| match &clipped.shape {
                Shape::Text(text) => Some(text.galley.text()),
                _ => None,
            });
            let new =
                texts.flat_map(str::chars).filter(|&letter| !letter.is_ascii() && self.seen.insert(letter));
            let has = |letter| context.fonts_mut(|fonts| fonts.has_glyph(&theme::BODY.zoomed(1.0), letter));
            let missing: Vec<char> = new.filter(|&letter| !has(letter)).collect();
            if !missing.is_empty() {
                self.search.start(move || fonts_for(missing));
            }
        }
        if self.search.is_busy() {
            context.request_repaint_after_secs(0.05);
        }
    }
}

fn fonts_for(mut missing: Vec<char>) -> Vec<(String, FontData)> {
    let mut system = fontdb::Database::new();
    system.load_system_fonts();
    // The typefaces that are most like ours are tried first.
    let mut faces: Vec<_> = system.faces().collect();
    faces.sort_by_key(|face| {
        let is_sans = ["Sans", "Gothic", "UI"].iter().any(|word| face.post_script_name.contains(word));
        (face.style != fontdb::Style::Normal, face.weight.0.abs_diff(400), face.monospaced, !is_sans)
    });
    let mut found = Vec::new();
    for face in faces {
        system.with_face_data(face.id, |bytes, index| {
            let (Ok(font), before) = (FontRef::from_index(bytes, index), missing.len()) else { return };
            missing.retain(|&letter| {
                font.charmap().map(letter).and_then(|id| font.outline_glyphs().get(id)).is_none()
            });
            if missing.len() < before {
                found.push((
                    face.post_script_name.clone(),
                    FontData { index, ..FontData::from_owned(bytes.to_vec()) },
                ));
            }
        });
        if missing.is_empty() {
            break;
        }
    }
    found
}
