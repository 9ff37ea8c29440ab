//! Edits that wait for the host's main thread, as in a VST3 on Linux.

use std::sync::Arc;
use std::sync::mpsc::channel;

use nice_plug::prelude::Params;

use crate::dsp::settings::Id;
use crate::editor::offscreen::Offscreen;
use crate::editor::window::outbox::Edit;

fn queued() -> Offscreen {
    Offscreen::new(None, Some(Arc::new(|| {})))
}

#[test]
fn any_clicks_end_the_same_however_late_the_host_takes_them() {
    let clicks = ["Compare: A", "Compare: B", "undo", "redo", "Auto Gain", "Bass Mono", "next preset"];
    let (mut prompt, mut late, mut random) = (super::editor(), queued(), fastrand::Rng::with_seed(1));
    let state = |editor: &Offscreen| (editor.settings(), editor.outbox.parameters.serialize_fields());
    for _ in 0..25 {
        for _ in 0..4 {
            let name = random.choice(clicks).unwrap();
            prompt.click(name);
            late.click(name);
        }
        late.outbox.deliver();
        assert_eq!(state(&late), state(&prompt));
    }
}

#[test]
fn a_project_that_is_saved_while_a_switch_waits_has_both_sides() {
    let mut editor = queued();
    for name in ["Compare: B", "Auto Gain"] {
        editor.click(name);
        editor.outbox.deliver();
    }
    editor.click("Compare: A");
    let other = &editor.outbox.parameters.serialize_fields()["ab_other"];
    assert_ne!(other.contains("auto_gain = On"), editor.settings().auto_gain);
}

#[test]
fn a_loaded_state_overrules_the_edits_that_were_waiting() {
    let editor = queued();
    editor.outbox.send(Id::Swap, Edit::Set(1.0));
    editor.outbox.parameters.deserialize_fields(&crate::parameters::state::fields(1.25));
    editor.outbox.deliver();
    assert!(!editor.settings().swap);
}

#[test]
fn a_second_thread_does_not_overtake_the_one_that_is_delivering() {
    let (editor, gesture) = (queued(), [Edit::Begin, Edit::Set(1.0), Edit::End]);
    gesture.into_iter().for_each(|edit| editor.outbox.send(Id::Swap, edit));
    let (outbox, (report, returned)) = (editor.outbox.clone(), channel());
    // While the host is busy with the first edit, another thread finds the queue overdue.
    *editor.host.before_next_edit.lock().unwrap() = Some(Box::new(move || {
        report.send(std::thread::spawn(move || outbox.deliver()).join().is_ok()).unwrap();
    }));
    editor.outbox.deliver();
    assert_eq!(returned.try_recv(), Ok(true));
    assert_eq!(*editor.host.edits.lock().unwrap(), gesture.map(|edit| (Id::Swap, edit)));
}
