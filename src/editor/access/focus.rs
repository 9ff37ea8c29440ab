//! Which widget the keys go to, and how Tab and the arrows move on from it.

use egui::accesskit::NodeId;

use super::outline::{Item, Outline};

#[derive(Default)]
pub struct Focus {
    /// The focus among the editor's own widgets, which waits there while a menu or a dialog is open.
    beneath: Option<NodeId>,
    in_layer: Option<NodeId>,
    /// The widget that the focus has come to, until that has scrolled into sight.
    arrival: Option<NodeId>,
}

/// The widgets that the focus can reach now.
fn reachable(outline: &Outline) -> Vec<&Item> {
    let layer = outline.layer();
    outline.items.iter().filter(|item| item.takes_focus() && item.layer == layer).collect()
}

/// The widgets in runs, of which each is one stop for Tab.
fn stops<'a>(items: &'a [&'a Item]) -> Vec<&'a [&'a Item]> {
    items.chunk_by(|a, b| a.list.is_some() && a.list == b.list).collect()
}

/// The widget on which the focus enters a run.
fn entrance(items: &[&Item]) -> Option<NodeId> {
    items.iter().find(|item| item.is_lit()).or(items.first()).map(|item| item.id)
}

impl Focus {
    pub fn get(&self) -> Option<NodeId> {
        self.in_layer.or(self.beneath)
    }

    pub fn go_to(&mut self, outline: &Outline, id: NodeId) {
        if let Some(item) = reachable(outline).into_iter().find(|item| item.id == id) {
            *(if item.layer.is_some() { &mut self.in_layer } else { &mut self.beneath }) = Some(id);
            self.arrival = Some(id);
        }
    }

    pub fn take_arrival(&mut self, id: NodeId) -> bool {
        self.arrival.take_if(|arrival| *arrival == id).is_some()
    }

    /// Moves to the next stop or the previous one, and from the last to the first.
    pub fn tab(&mut self, outline: &Outline, is_backwards: bool) {
        let items = reachable(outline);
        let mut stops = stops(&items);
        if is_backwards {
            stops.reverse();
        }
        let here = stops.iter().position(|stop| stop.iter().any(|item| Some(item.id) == self.get()));
        let next = stops.get(here.map_or(0, |here| (here + 1) % stops.len()));
        next.and_then(|stop| entrance(stop)).into_iter().for_each(|id| self.go_to(outline, id));
    }

    /// Moves to the neighbour within a list, and returns that. There is none beyond either end.
    pub fn rove(&mut self, outline: &Outline, is_backwards: bool) -> Option<NodeId> {
        let items = reachable(outline);
        let here = items.iter().position(|item| Some(item.id) == self.get() && item.list.is_some())?;
        let there = items.get(here.checked_add_signed(if is_backwards { -1 } else { 1 })?)?;
        (there.list == items[here].list).then(|| {
            self.go_to(outline, there.id);
            there.id
        })
    }

    /// Follows a new layout: into a menu or a dialog that has opened, out of one that has closed, and from a widget that
    /// is gone to the nearest one before it. Returns whether the focus has moved.
    pub fn settle(&mut self, before: &Outline, now: &Outline) -> bool {
        let was = self.get();
        if let Some(gone) = self.beneath.filter(|&id| now.find(id).is_none()) {
            let earlier = before.items.iter().take_while(|item| item.id != gone);
            let remaining = earlier.filter(|item| item.layer.is_none()).filter_map(|item| now.find(item.id));
            let nearest = remaining.filter(|item| item.takes_focus()).last();
            self.beneath = nearest.or(now.items.iter().find(|item| item.takes_focus())).map(|item| item.id);
        }
        let items = reachable(now);
        if now.layer().is_none() {
            self.in_layer = None;
        } else if was.is_some() && !items.iter().any(|item| Some(item.id) == self.in_layer) {
            // A menu is entered at its entries, which may follow some buttons.
            let entries = stops(&items).into_iter().find(|stop| stop[0].list.is_some());
            self.in_layer = entrance(entries.unwrap_or(&items));
            self.arrival = self.in_layer;
        }
        self.get() != was
    }
}
