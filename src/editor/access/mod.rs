//! The editor without a mouse and without sight: keyboard control, and what a screen reader is told.
//!
//! Each widget describes itself in an [`Outline`]. `focus` moves through that, and `tree` hands it to AccessKit. egui's own
//! tree and focus are not used: they have no groups that are one stop for Tab, they take Space, and they would send every
//! moving figure in every picture. While keyboard control is off, nothing is described.

mod announcer;
mod focus;
mod keys;
pub mod nodes;
mod outline;
mod preference;
mod tree;

use egui::accesskit::{Action, ActionData, ActionRequest, Node, NodeId, Role, TreeId};
use egui::{Event, FocusDirection, Key, Rect, Response, Ui};

use crate::parameters::library::Library;
use announcer::Announcer;
use focus::Focus;
pub use keys::Keys;
use outline::Outline;
use preference::Preference;
pub use tree::Tree;

/// What a key or a screen reader asks of a control, other than a click.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// So many fine steps up, or down if negative.
    Step(f32),
    Set(f32),
    Reset,
}

/// An arrow key without Shift takes so many fine steps.
const COARSE: f32 = 10.0;

pub struct Access {
    pub preference: Preference,
    pub announcer: Announcer,
    pub has_screen_reader: bool,
    /// Keyboard control is on. That changes only between two layouts.
    is_on: bool,
    /// The last whole layout, and the one that is under way.
    outline: Outline,
    next: Outline,
    focus: Focus,
    order: Option<(NodeId, Order)>,
    is_escaping: bool,
    /// Whether a dialog is open: in the last whole layout, and in the one that is under way.
    has_dialog: [bool; 2],
    /// Escape has asked for the keyboard to go back to the host.
    pub hands_back: bool,
}

impl Access {
    pub fn new(library: Library) -> Self {
        Self {
            preference: Preference::new(library),
            announcer: Announcer::default(),
            has_screen_reader: false,
            is_on: false,
            outline: Outline::default(),
            next: Outline::default(),
            focus: Focus::default(),
            order: None,
            is_escaping: false,
            has_dialog: [false; 2],
            hands_back: false,
        }
    }

    pub fn is_on(&self) -> bool {
        self.is_on
    }

    pub fn keys(&self) -> Keys {
        match (self.is_on, self.focus.get()) {
            (false, _) if self.has_dialog[0] => Keys::Escape,
            (false, _) => Keys::None,
            (true, None) => Keys::TabAndEscape,
            (true, Some(_)) => Keys::All,
        }
    }

    /// Starts a layout, and carries out the key or the screen reader's action that came with it.
    pub fn begin(&mut self, ui: &Ui, is_typing: bool) {
        self.preference.update(ui);
        self.order = None;
        self.is_escaping = self.keys() == Keys::Escape && ui.input(|input| input.key_pressed(Key::Escape));
        for event in ui.input(|input| if self.is_on { input.events.clone() } else { Vec::new() }) {
            match event {
                Event::Key { key, pressed: true, modifiers, .. }
                    if !is_typing && self.keys().has(key, modifiers) =>
                {
                    self.press(ui, key, modifiers.shift)
                }
                Event::AccessKitActionRequest(request) => self.act(request),
                _ => continue,
            }
            ui.request_repaint();
        }
        self.is_on = self.has_screen_reader || self.preference.is_chosen();
    }

    fn press(&mut self, ui: &Ui, key: Key, is_shifted: bool) {
        // egui must not act on the key too, though Escape is how its menus close. A resting pointer must not keep the
        // line of help from the focus.
        ui.memory_mut(|memory| memory.move_focus(FocusDirection::None));
        ui.input_mut(|input| {
            input.events.retain(|_| key == Key::Escape);
            if !input.pointer.any_down() {
                input.pointer = Default::default();
            }
        });
        let click = |target_node| {
            let request =
                ActionRequest { action: Action::Click, target_tree: TreeId::ROOT, target_node, data: None };
            ui.input_mut(|input| input.events.push(Event::AccessKitActionRequest(request)));
        };
        let item = self.focus.get().and_then(|id| self.outline.find(id));
        match (key, item.map(|item| (item.id, item.node.role()))) {
            (Key::Tab, _) => self.focus.tab(&self.outline, is_shifted),
            (Key::Escape, _) if self.outline.layer().is_some() => self.is_escaping = true,
            (Key::Escape, _) => (self.focus, self.hands_back) = (Focus::default(), true),
            (_, None) => {}
            (Key::Enter, Some((id, _))) => click(id),
            (Key::Delete | Key::Backspace, Some((id, _))) => self.order = Some((id, Order::Reset)),
            (arrow, Some((id, role @ (Role::Slider | Role::CheckBox)))) => {
                let way = if matches!(arrow, Key::ArrowUp | Key::ArrowRight) { 1.0 } else { -1.0 };
                let steps = if is_shifted || role == Role::CheckBox { way } else { way * COARSE };
                self.order = Some((id, Order::Step(steps)));
            }
            (arrow, Some((_, role))) => {
                let moved = self.focus.rove(&self.outline, matches!(arrow, Key::ArrowUp | Key::ArrowLeft));
                moved.into_iter().filter(|_| matches!(role, Role::RadioButton | Role::Tab)).for_each(click);
            }
        }
    }

    /// Carries out a screen reader's action. egui itself turns a click into a widget's response.
    fn act(&mut self, ActionRequest { action, target_node, data, .. }: ActionRequest) {
        let order = match (action, data) {
            (Action::Focus | Action::Click, _) => return self.focus.go_to(&self.outline, target_node),
            (Action::Increment, _) => Order::Step(COARSE),
            (Action::Decrement, _) => Order::Step(-COARSE),
            (Action::SetValue, Some(ActionData::NumericValue(number))) if number.is_finite() => {
                Order::Set(number as f32)
            }
            _ => return,
        };
        self.order = Some((target_node, order));
    }

    /// What this widget has been asked to do in this layout.
    pub fn order_for(&self, response: &Response) -> Option<Order> {
        self.order.filter(|order| order.0 == response.id.accesskit_id()).map(|order| order.1)
    }

    /// Whether Escape asks the open dialog to close.
    pub fn is_escaping(&self) -> bool {
        self.is_escaping
    }

    /// Describes a widget that the focus can rest on.
    pub fn describe(&mut self, response: &Response, node: impl FnOnce() -> Node) {
        if !self.is_on {
            return;
        }
        let id = response.id.accesskit_id();
        self.next.add_widget(id, node(), response.rect, response.interact_rect);
        if response.clicked() && self.focus.get().is_some() {
            self.focus.go_to(&self.outline, id);
        }
        if self.focus.take_arrival(id) {
            response.scroll_to_me(None);
        }
    }

    /// Describes a field that is being typed in, which has the focus for as long.
    pub fn describe_field(&mut self, response: &Response, name: &str, text: &str) {
        if self.is_on {
            let selection = egui::TextEdit::load_state(&response.ctx, response.id)
                .and_then(|state| state.cursor.char_range())
                .map(|range| [range.secondary, range.primary].map(|cursor| cursor.index.into()));
            self.next.add_field(response.id, name, text, selection, response.rect);
        }
    }

    /// Describes words that can only be read. Their rectangle is in the screen's points.
    pub fn describe_words(&mut self, words: &str, rect: Rect) {
        if self.is_on && !words.is_empty() {
            self.next.add_words(words, rect);
        }
    }

    /// Gives a widget the line of help that a screen reader speaks after its name.
    pub fn explain(&mut self, response: &Response, tip: impl FnOnce() -> String) {
        if self.is_on {
            self.next.tips.insert(response.id.accesskit_id(), tip());
        }
    }

    /// Starts a part of the editor such as a card, which lasts until the next one starts.
    pub fn section(&mut self, name: &str) {
        if self.is_on {
            self.next.start_section(name);
        }
    }

    /// Starts a group, list or menu, which holds all that is described until [`Self::close`].
    pub fn open(&mut self, role: Role, name: &str) {
        if self.is_on {
            self.next.open(role, name);
        }
    }

    pub fn open_dialog(&mut self, name: &str) {
        self.has_dialog[1] = true;
        self.open(Role::Dialog, name);
    }

    pub fn close(&mut self) {
        if self.is_on {
            self.next.close();
        }
    }

    /// Has a screen reader speak a sentence, unless the last layout announced it too.
    pub fn announce(&mut self, sentence: &str) {
        if self.is_on && !sentence.is_empty() {
            self.next.announcements.push(sentence.to_owned());
        }
    }

    /// Ends a layout.
    pub fn finish(&mut self, ui: &Ui) {
        let before = std::mem::replace(&mut self.outline, std::mem::take(&mut self.next));
        self.outline.finish();
        if self.is_escaping {
            ui.request_repaint();
        }
        self.has_dialog = [self.has_dialog[1], false];
        if self.focus.settle(&before, &self.outline) {
            ui.request_repaint();
        }
        let is_new = |sentence: &&String| !before.announcements.contains(sentence);
        self.outline.announcements.iter().filter(is_new).for_each(|sentence| self.announcer.say(sentence));
    }

    /// The visible part of the widget that has the focus, in the screen's points, and its line of help.
    pub fn focused(&self) -> Option<(Rect, &str)> {
        let item = self.outline.find(self.focus.get()?).filter(|_| self.outline.field.is_none())?;
        Some((item.visible, item.node.description().unwrap_or_default()))
    }
}
