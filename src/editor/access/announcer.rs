//! What a screen reader speaks unasked. Each warning is spoken once, though the verdict may waver.

use std::collections::HashMap;
use std::mem::{Discriminant, discriminant};

use crate::analysis::{Statement, Verdict};

/// A warning that has no cure yet is spoken once it has stood for so long. Its cause and its cure mostly come by then.
const PATIENCE_S: f64 = 1.5;
/// A kind of warning is new again once it has been gone for so long.
const MEMORY_S: f64 = 60.0;

#[derive(Default)]
pub struct Announcer {
    /// The sentences that wait to be spoken.
    waiting: Vec<String>,
    /// The kind of verdict that stands, and since when.
    standing: Option<(Discriminant<Verdict>, f64)>,
    /// When each kind of warning that has been spoken was last seen.
    spoken: HashMap<Discriminant<Verdict>, f64>,
    is_cure_pending: bool,
}

impl Announcer {
    pub fn say(&mut self, sentence: &str) {
        // With no screen reader to take them, only the newest few are kept.
        self.waiting.drain(..self.waiting.len().saturating_sub(3));
        self.waiting.push(sentence.to_owned());
    }

    pub fn take(&mut self) -> Option<String> {
        (!self.waiting.is_empty()).then(|| std::mem::take(&mut self.waiting).join(" "))
    }

    /// Has the next good verdict spoken, since the user has applied a cure and wants to know how that went.
    pub fn await_outcome(&mut self) {
        self.is_cure_pending = true;
    }

    pub fn update(&mut self, Statement { verdict, cures, .. }: &Statement, now_s: f64) {
        let kind = discriminant(verdict);
        self.standing.take_if(|standing| standing.0 != kind);
        let since_s = self.standing.get_or_insert((kind, now_s)).1;
        self.spoken.retain(|_, seen_s| now_s < *seen_s + MEMORY_S);
        if verdict.is_warning() {
            let is_ripe = !cures.is_empty() || now_s >= since_s + PATIENCE_S;
            if (is_ripe || self.spoken.contains_key(&kind)) && self.spoken.insert(kind, now_s).is_none() {
                let cure = cures.first().map(|cure| format!(" Cure: {}, {}.", cure.label, cure.terms()));
                self.say(&format!("{verdict}.{}", cure.unwrap_or_default()));
            }
        } else if !matches!(verdict, Verdict::Silent | Verdict::Listening)
            && std::mem::take(&mut self.is_cure_pending)
        {
            self.spoken.clear();
            self.say(&format!("{verdict}."));
        }
    }
}
