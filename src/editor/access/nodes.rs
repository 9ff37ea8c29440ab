//! The kinds of widget, as a screen reader knows them.

use egui::accesskit::{Action, HasPopup, Node, Role};

use crate::dsp::settings::control::Control;

/// A widget that can be clicked.
pub fn clickable(role: Role, name: &str) -> Node {
    let mut node = named(role, name);
    node.add_action(Action::Click);
    node
}

pub fn named(role: Role, name: &str) -> Node {
    let mut node = Node::new(role);
    // AccessKit takes a label's words from its value.
    if role == Role::Label {
        node.set_value(name);
    } else {
        node.set_label(name);
    }
    node
}

pub fn button(name: &str, is_enabled: bool) -> Node {
    let mut node = clickable(Role::Button, name);
    if !is_enabled {
        node.set_disabled();
    }
    node
}

pub fn menu_button(name: &str) -> Node {
    let mut node = button(name, true);
    node.set_has_popup(HasPopup::Menu);
    node
}

/// A widget that can be lit: a switch, a choice, a tab or an entry.
pub fn lit(role: Role, name: &str, is_lit: bool) -> Node {
    let mut node = clickable(role, name);
    if role == Role::Tab {
        node.set_selected(is_lit);
    } else {
        node.set_toggled(is_lit.into());
    }
    node
}

/// A control's number. `shown` has the unit, and `step` is what an arrow key adds.
pub fn slider(control: &Control, number: f32, shown: &str, step: f32) -> Node {
    let mut node = clickable(Role::Slider, control.name);
    node.set_value(shown);
    node.set_numeric_value(number.into());
    node.set_min_numeric_value(control.min.into());
    node.set_max_numeric_value(control.max.into());
    node.set_numeric_value_step(step.into());
    [Action::Increment, Action::Decrement, Action::SetValue].into_iter().for_each(|it| node.add_action(it));
    node
}
