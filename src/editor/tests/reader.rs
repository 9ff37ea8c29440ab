//! What a screen reader is told, as AccessKit's own consumer understands it.

use accesskit_consumer::{NodeRef, TreeChangeHandler};
use egui::accesskit::{Action, ActionData, ActionRequest, Role, Toggled};
use egui::{Event, Key};
use rig::{mono, signal};

use super::editor;
use crate::dsp::settings::Id;
use crate::editor::access::Tree;
use crate::editor::offscreen::Offscreen;

/// A screen reader at an editor. The consumer panics at any update that does not fit its tree.
pub struct Reader<'a> {
    pub editor: &'a mut Offscreen,
    sender: Tree,
    tree: accesskit_consumer::Tree,
    heard: Heard,
}

#[derive(Default)]
struct Heard {
    alerts: Vec<String>,
    changes_under_focus: usize,
}

impl TreeChangeHandler for Heard {
    fn node_added(&mut self, node: &NodeRef) {
        self.alerts
            .extend(node.children().filter(|_| node.role() == Role::Alert).filter_map(|it| it.value()));
    }

    fn node_updated(&mut self, old: &NodeRef, new: &NodeRef) {
        self.changes_under_focus +=
            usize::from(old.is_focused() && new.is_focused() && line(old) != line(new));
    }

    fn focus_moved(&mut self, _: Option<&NodeRef>, _: Option<&NodeRef>) {}

    fn node_removed(&mut self, _: &NodeRef) {}
}

/// A node's role, name and value, and a star if it is lit.
fn line(node: &NodeRef) -> String {
    let is_lit = node.toggled() == Some(Toggled::True) || node.is_selected() == Some(true);
    let parts = [Some(format!("{:?}", node.role())), node.label(), node.value(), is_lit.then(|| "*".into())];
    parts.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}

fn descendants(node: NodeRef) -> Vec<NodeRef> {
    [node].into_iter().chain(node.children().flat_map(descendants)).collect()
}

impl<'a> Reader<'a> {
    pub fn start(editor: &'a mut Offscreen) -> Self {
        editor.view.access.has_screen_reader = true;
        editor.wait(0.05);
        let mut sender = Tree::default();
        let tree = accesskit_consumer::Tree::new(sender.update(&mut editor.view.access, 1.0, 0.0), true);
        Self { editor, sender, tree, heard: Heard::default() }
    }

    fn catch_up(&mut self) {
        for _ in 0..3 {
            self.editor.picture();
            let now_s = self.editor.context.input(|input| input.time);
            let update = self.sender.update(&mut self.editor.view.access, 1.0, now_s);
            self.tree.update_and_process_changes(update, &mut self.heard);
        }
    }

    pub fn lines(&mut self) -> Vec<String> {
        self.catch_up();
        descendants(self.tree.state().root()).iter().map(line).collect()
    }

    pub fn focus(&mut self) -> String {
        self.catch_up();
        line(&self.tree.state().focus_in_tree())
    }

    /// Presses keys, and returns what has the focus then.
    pub fn press(&mut self, keys: &[Key]) -> String {
        for &key in keys {
            self.editor.key(key);
            self.catch_up();
        }
        self.focus()
    }

    /// Presses a key until the focus is on what starts so.
    pub fn seek(&mut self, key: Key, start: &str) {
        assert!((0..80).any(|_| self.press(&[key]).starts_with(start)), "{key:?} never reaches {start}");
    }

    fn act(&mut self, start: &str, action: Action, data: Option<ActionData>) {
        let state = self.tree.state();
        let node = descendants(state.root()).into_iter().find(|node| line(node).starts_with(start)).unwrap();
        let (target_node, target_tree) = state.locate_node(node.id()).unwrap();
        self.editor.event(Event::AccessKitActionRequest(ActionRequest {
            action,
            target_tree,
            target_node,
            data,
        }));
        self.catch_up();
    }

    /// Plays a sound, and returns what has been announced since the last call.
    fn listen_to(&mut self, sound: &signal::Stereo) -> Vec<String> {
        for half in 0..sound.left.len() / 24_000 {
            self.editor.listen_to(&sound.between(0.5 * half as f64, 0.5 * (half + 1) as f64));
            self.catch_up();
        }
        std::mem::take(&mut self.heard.alerts)
    }
}

#[test]
fn every_control_is_in_the_tree_under_its_whole_name() {
    let mut editor = editor();
    let mut reader = Reader::start(&mut editor);
    let mut lines = Vec::new();
    let folds = ["More Width", "Input", "Mono safety", "Output"].map(|name| format!("Button Show {name}"));
    reader.catch_up();
    for name in &folds {
        reader.act(name, Action::Click, None);
        lines.extend(reader.lines());
    }
    reader.act(&folds[0], Action::Click, None);
    for name in ["RadioButton Chain", "Button Show Widen", "Button Show Headphones"].into_iter().chain([
        "RadioButton Bauer",
        "RadioButton Shelf",
        "RadioButton Speakers",
    ]) {
        reader.act(name, Action::Click, None);
        lines.extend(reader.lines());
    }
    for name in Id::ALL.map(|id| id.control().name) {
        let starts = ["Slider", "CheckBox", "RadioGroup", "Button"].map(|role| format!("{role} {name}"));
        assert!(lines.iter().any(|line| starts.iter().any(|start| line.starts_with(start))), "{name}");
    }
}

#[test]
fn whatever_takes_a_click_is_in_the_tree() {
    let mut editor = editor();
    editor.listen_to(&mono::mix(48_000.0, 4.0, 1).map(|l, r| (l, -r)));
    for clicks in [
        &[][..],
        &["View: Map"],
        &["View: Spectra", "Fold: Input"],
        &["Mode: Chain"],
        &["Effect: Headphones", "Profile…"],
        &["Close", "presets"],
    ] {
        clicks.iter().for_each(|name| editor.click(*name));
        let reader = Reader::start(&mut editor);
        let bounds: Vec<_> = descendants(reader.tree.state().root())
            .iter()
            .filter(|node| node.data().supports_action(Action::Click))
            .filter_map(NodeRef::raw_bounds)
            .collect();
        // The pointer alone has the knobs and handles, which their sliders stand for, and the map's picture.
        let widgets = editor.context.viewport(|viewport| {
            let all = viewport.prev_pass.widgets.layers().flat_map(|layer| layer.1).copied();
            all.filter(|it| it.sense == egui::Sense::CLICK && it.rect.height() < 150.0).collect::<Vec<_>>()
        });
        assert!(widgets.len() > 10);
        for widget in widgets {
            let centre = widget.rect.center();
            let centre = egui::accesskit::Point::new(centre.x.into(), centre.y.into());
            assert!(bounds.iter().any(|it| it.contains(centre)), "{clicks:?}: {:?}", widget.rect);
        }
    }
}

#[test]
fn a_screen_readers_own_actions_work_the_controls() {
    let mut editor = editor();
    let mut reader = Reader::start(&mut editor);
    reader.act("Slider Spread", Action::SetValue, Some(ActionData::NumericValue(40.0)));
    reader.act("Slider Spread", Action::SetValue, Some(ActionData::NumericValue(f64::NAN)));
    reader.act("Slider Spread", Action::Increment, None);
    reader.act("CheckBox Auto Gain", Action::Click, None);
    assert_eq!(reader.focus(), "CheckBox Auto Gain *");
    reader.act("Slider Spread", Action::Focus, None);
    assert_eq!(reader.focus(), "Slider Spread 41 %");
    assert_eq!(editor.gestures(), [(Id::Spread, 0.4), (Id::Spread, 0.41), (Id::AutoGain, 1.0)]);
}

#[test]
fn a_warning_is_announced_once_with_its_cure_and_then_how_the_cure_went() {
    let (mut editor, noise) = (editor(), signal::pink(48_000.0, 6.0, 1));
    let (mut reader, late) = (Reader::start(&mut editor), mono::doubled(&noise, 0.52));
    let heard = reader.listen_to(&late);
    assert!(matches!(&heard[..], [it] if it.starts_with("Right is 0.52 ms late. Cure: Align")), "{heard:?}");
    reader.seek(Key::Tab, "Button Cure: Align");
    assert!(reader.press(&[Key::Enter]).starts_with("Label Verdict"));
    let heard = reader.listen_to(&late);
    assert!(matches!(&heard[..], [it] if it.starts_with("No band is lost") || it == "Mono."), "{heard:?}");
}

#[test]
fn sound_that_is_safe_is_not_announced_and_a_meter_under_the_focus_does_not_chatter() {
    let (mut editor, mix) = (editor(), mono::mix(48_000.0, 4.0, 1));
    let mut reader = Reader::start(&mut editor);
    reader.listen_to(&mix);
    reader.act("Label Correlation", Action::Focus, None);
    let before = reader.focus();
    assert!(reader.listen_to(&mix.map(|l, r| (l + r, l + 0.8 * r))).is_empty());
    assert_eq!(reader.heard.changes_under_focus, 0);
    reader.press(&[Key::Tab]);
    reader.act("Label Correlation", Action::Focus, None);
    assert!(reader.focus().starts_with("Label Correlation +1.00") && reader.focus() != before);
}

#[test]
fn without_a_screen_reader_nothing_is_described() {
    let mut editor = editor();
    assert_eq!(Tree::default().update(&mut editor.view.access, 1.0, 0.0).nodes.len(), 1);
}
