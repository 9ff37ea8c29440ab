//! No text is cut or touches another, and each has a contrast of 4.5 to 1 by WCAG's formula.

use egui::epaint::{ClippedShape, TextShape};
use egui::{Color32, Event, Rect, Rgba, Shape};
use rig::{mono, signal};

use super::{editor, editor_with};
use crate::Settings;
use crate::dsp::settings::Id;
use crate::dsp::settings::control::Kind;
use crate::editor::canvas::WHOLE;
use crate::editor::offscreen::Offscreen;
use crate::editor::{help, theme};
use crate::parameters::correction::Correction;
use crate::parameters::library::Library;

const ZOOMS: [f32; 3] = [0.75, 1.0, 2.0];
/// A name of the user's may be too long for any button. The line of help has the whole of it.
const LONG_NAME: &str = "Wwwwwwww wwwwwwwww wwwwwwwww wwwwwwwww wwwwwwwww wwwwwwwww";

fn flatten<'a>(shape: &'a Shape, clip: Rect, all: &mut Vec<(&'a Shape, Rect)>) {
    match shape {
        Shape::Vec(shapes) => shapes.iter().for_each(|shape| flatten(shape, clip, all)),
        _ => all.push((shape, clip)),
    }
}

fn contrast(a: Color32, b: Color32) -> f32 {
    let [a, b] = [a, b].map(Rgba::from).map(|it| 0.2126 * it.r() + 0.7152 * it.g() + 0.0722 * it.b() + 0.05);
    a.max(b) / a.min(b)
}

impl Offscreen {
    /// Whether some text in the last picture has this part in it.
    pub(super) fn shows(&self, part: &str) -> bool {
        self.shapes
            .iter()
            .any(|it| matches!(&it.shape, Shape::Text(text) if text.galley.text().contains(part)))
    }

    pub(super) fn assert_legible(&self, scene: &str) {
        let (window, mut shapes) = (WHOLE * self.zoom, Vec::new());
        self.shapes
            .iter()
            .for_each(|ClippedShape { shape, clip_rect, .. }| flatten(shape, *clip_rect, &mut shapes));
        let fills = |shapes: &[(&Shape, Rect)]| -> Vec<(Rect, Color32)> {
            let fill = |shape: &(&Shape, Rect)| match shape.0 {
                Shape::Rect(it) => Some((it.rect, it.fill)),
                Shape::Mesh(it) if it.vertices.len() == 4 => Some((it.calc_bounds(), it.vertices[0].color)),
                _ => None,
            };
            shapes.iter().filter_map(fill).collect()
        };
        let mut seen: Vec<(Rect, &str)> = Vec::new();
        for (i, (shape, clip)) in shapes.iter().enumerate() {
            let Shape::Text(TextShape { pos, galley, .. }) = shape else { continue };
            let (text, rect) = (galley.text(), galley.mesh_bounds.translate(pos.to_vec2()));
            let fault = |what: &str| format!("{text:?} {what}, in {scene} at {}", self.zoom);
            // A menu hides what is under it, and a dialog all else. A list's last row may be scrolling into sight.
            let hides = |(over, fill): &(Rect, Color32)| {
                let is_cover = fill.is_opaque() && *fill != theme::BACKGROUND;
                over.intersects(rect) && (is_cover || (fill.a() > 0 && over.contains_rect(window)))
            };
            if text.is_empty()
                || fills(&shapes[i..]).iter().any(hides)
                || !clip.y_range().contains(rect.bottom())
            {
                continue;
            }
            let is_cut = galley.elided && !text.starts_with(&LONG_NAME[..9]);
            assert!(!is_cut && clip.intersect(window).contains_rect(rect), "{}", fault("is cut"));

            let (mut behind, mut ground) = (theme::CARD, window);
            for (under, fill) in fills(&shapes[..i]).into_iter().filter(|it| it.0.contains(rect.center())) {
                (behind, ground) = (behind.blend(fill), if fill.is_opaque() { under } else { ground });
            }
            // A card is what its surround leaves free.
            let is_surround = |it: &(Rect, Color32)| it.1 == theme::BACKGROUND && it.0.intersects(rect);
            let leaves_card = ground == window && fills(&shapes[..i]).iter().any(is_surround);
            assert!(ground.expand(1.0).contains_rect(rect) && !leaves_card, "{}", fault("spills over"));
            let ratio = contrast(behind.blend(galley.job.sections[0].format.color), behind);
            assert!(ratio >= 4.5, "{}", fault(&format!("has a contrast of {ratio}")));

            let room = rect.expand2(egui::vec2(if text == "FX" { 0.0 } else { 4.0 * self.zoom }, 0.0));
            let touched = seen.iter().find(|other| other.0.intersects(room.shrink(0.5)));
            assert!(touched.is_none(), "{}", fault(&format!("touches {touched:?}")));
            seen.push((rect, text));
        }
        assert!(seen.len() >= 4, "{scene}");
    }

    pub(super) fn assert_legible_at_any_size(&mut self, scene: &str) {
        for zoom in ZOOMS.into_iter().chain([1.0]) {
            self.zoom = zoom;
            self.wait(0.07);
            self.assert_legible(scene);
        }
    }
}

#[test]
fn every_mode_and_view_is_legible_with_any_values_and_a_warning() {
    let late = mono::doubled(&signal::pink(48_000.0, 1.5, 1), -29.0).map(|l, r| (l, -r));
    let extremes: [fn(Id) -> f32; 3] =
        [|id| id.control().default, |id| id.control().min, |id| id.control().max];
    for (i, number) in extremes.into_iter().enumerate() {
        let mut editor = editor();
        let is_number = |id: &Id| matches!(id.control().kind, Kind::Number { .. });
        Id::ALL.into_iter().filter(is_number).for_each(|id| editor.automate(id, number(id)));
        for id in [Id::Guard, Id::BassMono, Id::AutoGain, Id::ListenOnly, Id::Monitor] {
            editor.automate(id, i.min(1) as f32);
        }
        editor.automate(Id::Phase, (i == 1).into());
        let modes = [
            "Mode: Widen",
            "Mode: Headphones",
            "Headphone Model: Bauer",
            "Headphone Model: Shelf",
            "Headphone Model: Speakers",
        ];
        let chain = [
            "Headphone Model: Lankila",
            "Mode: Chain",
            "Effect: Widen",
            "Effect: Headphones",
            "Fold: Effect",
            "Fold: Output",
            "Effect: Width",
            "Fold: Effect",
            "Band Solo: High",
        ];
        for name in [
            &["Mode: Width", "Fold: Input", "Fold: Safety", "Fold: Safety"][..],
            &modes,
            &chain,
            &["View: Map", "View: Spectra", "Spectra: Mid and side", "View: Waves", "Bypass"],
        ]
        .concat()
        {
            editor.click(name);
            if name.starts_with("Mode") || name == "Bypass" {
                editor.listen_to(&late);
            }
            editor.finish_examining();
            editor.picture();
            assert!(editor.shows("ms late"), "{name}");
            editor.assert_legible_at_any_size(name);
        }
    }
}

#[test]
fn a_mono_track_says_why_nothing_is_wide() {
    let (mut editor, remark) = (editor(), "output is mono");
    editor.tap.set_mono_track(true);
    for name in ["Mode: Width", "Mode: Widen", "Mode: Headphones", "Mode: Chain", "Effect: Headphones"] {
        editor.click(name);
        editor.assert_legible_at_any_size(name);
        assert!(editor.shows(remark), "{name}");
    }
    editor.tap.set_mono_track(false);
    editor.picture();
    assert!(!editor.shows(remark));
}

#[test]
fn menus_and_dialogs_are_legible_with_long_names() {
    let folder = tempfile::tempdir().unwrap();
    let library = Library { data_folder: Some(folder.path().into()) };
    library.save(LONG_NAME, &Settings::default()).unwrap();
    library.remember(&Correction::new(LONG_NAME, rig::PROFILE.to_owned())).unwrap();
    let (mut editor, own) = (editor_with(Some(folder.path())), format!("entry {LONG_NAME}"));
    let presets = [
        "presets",
        "entry Other programs' settings",
        "entry ‹ Back",
        "entry Wide and safe master",
        "presets",
        &own,
        "presets",
        "Delete…",
        "Delete",
        "presets",
        "Save…",
        "Save",
        "Cancel",
    ];
    let recent = format!("entry {}", library.recent_corrections()[0].0);
    for name in
        [&presets[..], &["settings", "image", "Mode: Headphones", "Profile…", &recent, "Close"]].concat()
    {
        editor.click(name);
        editor.finish_reading();
        editor.assert_legible_at_any_size(name);
    }
    editor.click_on("Room", true);
    editor.assert_legible("a control's menu");
}

#[test]
fn all_help_fits_its_line_where_it_covers_nothing() {
    let mut editor = editor();
    let silent = [
        Settings::default(),
        Settings { bypass: true, ..Settings::default() },
        Settings { mode: crate::Mode::Chain, ..Settings::default() },
    ];
    for (id, settings) in Id::ALL.into_iter().flat_map(|id| silent.map(|settings| (id, settings))) {
        let (line, font) = (help::line(id, &settings), theme::BODY.zoomed(1.0));
        let width =
            editor.context.fonts_mut(|fonts| fonts.layout_no_wrap(line.clone(), font, theme::TEXT).size().x);
        assert!(width < 0.93 * WHOLE.width(), "{line}");
    }
    editor.listen_to(&mono::doubled(&signal::pink(48_000.0, 1.5, 1), 1.0));
    for name in [
        "Width",
        "Fold: Output",
        "loudness",
        "correlation",
        "loss",
        "Low Split handle",
        "peaks",
        "cure",
        "verdict",
    ] {
        editor.event(Event::PointerMoved(editor.find(name).unwrap()));
        editor.picture();
        assert!(!editor.shows("Point at anything"), "{name}");
        editor.assert_legible(name);
    }
}

#[test]
fn a_selected_value_stays_within_its_field() {
    for name in ["Width value", "Output value"] {
        let mut editor = editor();
        editor.click_on(name, false);
        let centre = Rect::from_points(&editor.place(name).unwrap().map(Into::into)).center();
        let topmost = |rect_of: fn(&Shape) -> Option<Rect>| {
            editor
                .shapes
                .iter()
                .rev()
                .filter_map(|it| rect_of(&it.shape))
                .find(|it| it.contains(centre))
                .unwrap()
        };
        let line = topmost(|shape| match shape {
            Shape::Text(it) => Some(it.galley.rect.translate(it.pos.to_vec2())),
            _ => None,
        });
        let field = topmost(|shape| match shape {
            Shape::Rect(it) if it.fill == theme::WELL => Some(it.rect),
            _ => None,
        });
        assert!(field.shrink(0.5).contains_rect(line), "{name}: {line} in {field}");
    }
}
