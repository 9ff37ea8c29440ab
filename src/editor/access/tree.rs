//! Tells AccessKit what has changed since it was last told.

use std::collections::HashMap;

use egui::accesskit::{Affine, Live, Node, NodeId, Role, TreeId, TreeInfo, TreeUpdate};

use super::Access;
use super::nodes::named;
use super::outline::WINDOW;

/// A meter's figures are renewed at most once in this time. Those of the widget that has the focus stand still, since a
/// screen reader would speak each change.
const PACE_S: f64 = 0.5;
/// An announcement leaves the tree after this time.
const ALERT_S: f64 = 5.0;

#[derive(Default)]
pub struct Tree {
    sent: HashMap<NodeId, Node>,
    focus: Option<NodeId>,
    paced_at_s: f64,
    /// The newest announcement, and when it was made.
    alert: Option<(String, f64)>,
    /// Some figures wait for [`PACE_S`] to pass.
    is_behind: bool,
}

/// Whether two states of a reading differ in nothing but their figures and their size.
fn differ_in_figures(old: &Node, new: &Node) -> bool {
    let words = |node: &Node| -> String {
        let texts = [node.label(), node.value(), node.description()].into_iter().flatten();
        texts.flat_map(str::chars).filter(|it| it.is_alphabetic()).collect()
    };
    matches!(new.role(), Role::Label | Role::Button | Role::ListItem)
        && (old.is_disabled(), old.toggled(), words(old)) == (new.is_disabled(), new.toggled(), words(new))
}

impl Tree {
    /// How soon the editor must draw again for the sake of the tree.
    pub fn patience_s(&self) -> Option<f32> {
        self.is_behind.then_some(PACE_S as f32)
    }

    /// The nodes of the newest announcement. Each gets IDs of its own, since it is a new alert that is spoken.
    fn alert(&mut self, access: &mut Access, now_s: f64) -> Vec<(NodeId, Node)> {
        self.alert.take_if(|alert| now_s > alert.1 + ALERT_S);
        self.alert = access.announcer.take().map(|sentence| (sentence, now_s)).or(self.alert.take());
        let Some((sentence, at_s)) = &self.alert else { return Vec::new() };
        let [id, child] = [0, 1].map(|part| egui::Id::unique((at_s.to_bits(), part)).accesskit_id());
        let (mut alert, mut words) = (Node::new(Role::Alert), named(Role::Label, sentence));
        alert.push_child(child);
        // Orca speaks the alert. A version that knows live regions too would speak it twice.
        if cfg!(not(target_os = "linux")) {
            words.set_live(Live::Assertive);
        }
        vec![(id, alert), (child, words)]
    }

    /// The changes since the last call. A new `Tree` gives all nodes.
    pub fn update(&mut self, access: &mut Access, pixels_per_point: f32, now_s: f64) -> TreeUpdate {
        let (alert, outline) = (self.alert(access, now_s), &access.outline);
        let mut window = named(Role::Window, "StereoFX");
        window.set_description("Tab moves through the controls, and Escape hands the keyboard back.");
        window.set_transform(Affine::scale(pixels_per_point.into()));
        outline.items.iter().filter(|it| it.parent == WINDOW).for_each(|it| window.push_child(it.id));
        alert.first().into_iter().for_each(|(id, _)| window.push_child(*id));

        let focus = outline.field.or(access.focus.get()).filter(|&id| outline.find(id).is_some());
        let has_moved = std::mem::replace(&mut self.focus, focus) != focus;
        let is_due = now_s >= self.paced_at_s + PACE_S;
        if is_due {
            (self.paced_at_s, self.is_behind) = (now_s, false);
        }
        let (mut before, mut nodes) = (std::mem::take(&mut self.sent), Vec::new());
        let tree = before.is_empty().then(|| TreeInfo::new(WINDOW));
        let all =
            outline.items.iter().map(|it| (it.id, &it.node)).chain(alert.iter().map(|it| (it.0, &it.1)));
        for (id, node) in all.chain([(WINDOW, &window)]) {
            let are_figures_wanted = if Some(id) == focus { has_moved } else { is_due };
            let kept = match before.remove(&id) {
                Some(old) if old == *node => old,
                Some(old) if !are_figures_wanted && differ_in_figures(&old, node) => {
                    self.is_behind |= Some(id) != focus;
                    old
                }
                _ => {
                    nodes.push((id, node.clone()));
                    node.clone()
                }
            };
            self.sent.insert(id, kept);
        }
        TreeUpdate { nodes, tree, tree_id: TreeId::ROOT, focus: focus.unwrap_or(WINDOW) }
    }
}
