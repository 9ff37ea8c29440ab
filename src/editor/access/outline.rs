//! One layout of the editor, as a list of what its widgets have said of themselves.

use std::collections::{HashMap, HashSet};

use egui::Rect;
use egui::accesskit::{self, Action, Node, NodeId, Role, TextPosition, TextSelection, Toggled};

use super::nodes::named;

pub const WINDOW: NodeId = NodeId(0);

pub struct Item {
    pub id: NodeId,
    pub node: Node,
    pub parent: NodeId,
    /// The part of the item that no scrolling hides, in the screen's points.
    pub visible: Rect,
    /// The menu or dialog that holds the item. While one is open, the focus stays in it.
    pub layer: Option<NodeId>,
    /// The list, or row of choices, that holds the item. Tab stops once in each, and the arrows move within it.
    pub list: Option<NodeId>,
}

impl Item {
    pub fn takes_focus(&self) -> bool {
        self.node.supports_action(Action::Focus)
    }

    pub fn is_lit(&self) -> bool {
        self.list.is_some()
            && (self.node.toggled() == Some(Toggled::True) || self.node.is_selected() == Some(true))
    }
}

#[derive(Default)]
pub struct Outline {
    /// The items, in the order of the layout.
    pub items: Vec<Item>,
    pub tips: HashMap<NodeId, String>,
    pub announcements: Vec<String>,
    /// The field that is being typed in.
    pub field: Option<NodeId>,
    ids: HashSet<NodeId>,
    /// The containers that are open, as places in `items`, with the innermost last.
    open: Vec<usize>,
}

impl Outline {
    pub fn find(&self, id: NodeId) -> Option<&Item> {
        self.items.iter().find(|item| item.id == id)
    }

    /// The menu or dialog that is open.
    pub fn layer(&self) -> Option<NodeId> {
        self.items.iter().rev().find_map(|item| item.layer)
    }

    fn add(&mut self, mut id: NodeId, mut node: Node, rect: Option<Rect>, visible: Rect) -> NodeId {
        // AccessKit panics at an ID that is used twice, as two equal headings would.
        while !self.ids.insert(id) {
            id.0 = id.0.wrapping_add(1);
        }
        if let Some(Rect { min, max }) = rect {
            node.set_bounds(accesskit::Rect::new(min.x.into(), min.y.into(), max.x.into(), max.y.into()));
        }
        let is_layer = matches!(node.role(), Role::Dialog | Role::Menu);
        let is_list = matches!(node.role(), Role::List | Role::RadioGroup | Role::TabList);
        let holder = self.open.last().map(|&at| &self.items[at]).filter(|_| !is_layer);
        let (parent, layer, list) = holder.map_or((WINDOW, None, None), |it| (it.id, it.layer, it.list));
        let (layer, list) = (is_layer.then_some(id).or(layer), is_list.then_some(id).or(list));
        self.items.push(Item { id, node, parent, visible, layer, list });
        id
    }

    fn id_for(&self, name: &str) -> NodeId {
        egui::Id::unique((name, self.open.last().map(|&at| self.items[at].id.0))).accesskit_id()
    }

    pub fn add_widget(&mut self, id: NodeId, mut node: Node, rect: Rect, visible: Rect) {
        node.add_action(Action::Focus);
        self.add(id, node, Some(rect), visible);
    }

    pub fn add_words(&mut self, words: &str, rect: Rect) {
        self.add(self.id_for(words), named(Role::Label, words), Some(rect), rect);
    }

    /// Adds a line of text to type in. `selection` has its fixed end and then the caret, in characters.
    pub fn add_field(
        &mut self,
        id: egui::Id,
        name: &str,
        text: &str,
        selection: Option<[usize; 2]>,
        rect: Rect,
    ) {
        let (mut field, mut run) = (named(Role::TextInput, name), Node::new(Role::TextRun));
        let (run_id, length) = (id.with("text").accesskit_id(), text.chars().count());
        run.set_value(text);
        run.set_character_lengths(text.chars().map(|it| it.len_utf8() as u8).collect::<Vec<_>>());
        let [anchor, focus] = selection
            .unwrap_or([length; 2])
            .map(|at| TextPosition { node: run_id, character_index: at.min(length) });
        field.set_text_selection(TextSelection { anchor, focus });
        field.add_action(Action::Focus);
        self.field = Some(self.add(id.accesskit_id(), field, Some(rect), rect));
        self.open.push(self.items.len() - 1);
        self.add(run_id, run, Some(rect), rect);
        self.close();
    }

    pub fn start_section(&mut self, name: &str) {
        self.open.clear();
        self.open(Role::Group, name);
    }

    pub fn open(&mut self, role: Role, name: &str) {
        let mut node = named(role, name);
        if role == Role::Dialog {
            node.set_modal();
        }
        self.add(self.id_for(name), node, None, Rect::NOTHING);
        self.open.push(self.items.len() - 1);
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    /// Gives each item its line of help and its children, and each container the bounds of those.
    pub fn finish(&mut self) {
        let mut held: HashMap<NodeId, (Vec<NodeId>, Option<accesskit::Rect>)> = HashMap::new();
        for Item { id, node, parent, .. } in self.items.iter_mut().rev() {
            if let Some(tip) = self.tips.remove(id).filter(|tip| !tip.is_empty()) {
                node.set_description(tip);
            }
            if let Some((mut children, bounds)) = held.remove(id) {
                children.reverse();
                node.set_children(children);
                bounds.into_iter().for_each(|bounds| node.set_bounds(bounds));
            }
            let (siblings, bounds) = held.entry(*parent).or_default();
            siblings.push(*id);
            *bounds = bounds.iter().copied().chain(node.bounds()).reduce(|a, b| a.union(b));
        }
    }
}
