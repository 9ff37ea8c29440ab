//! What a control needs in order to be heard. The editor dims a control that lacks something, and Mono Guard ignores its
//! moves.

use super::control::Value;
use super::{HeadphoneModel, Id, Mode, Phase, Settings, Tag};

/// One entry in a row's `needs` column.
#[derive(Clone, Copy)]
pub enum Need {
    /// This other control is switched on, or is above 0.
    On(Id),
    /// This other control is switched off.
    Off(Id),
    /// This other control is under its maximum.
    UnderMaximum(Id),
    InChain,
    /// Mode runs this effect.
    Running(Mode),
    /// Mode runs this effect, and Mix lets some of it through.
    Effect(Mode),
    /// The Headphones effect is heard, with this model.
    Crossfeed(HeadphoneModel),
    LinearPhase,
    /// Some band differs from another. One band's slope reaches past the other split, so both splits are then heard.
    UnevenBands,
    /// The needs after this one are waived while this other control is on.
    UnlessOn(Id),
}

impl Settings {
    /// Whether moving this control alone would change the sound.
    pub(crate) fn is_audible(&self, id: Id) -> bool {
        self.silencer(id).is_none()
    }

    /// The control whose setting keeps this one from being heard.
    pub(crate) fn silencer(&self, id: Id) -> Option<Id> {
        self.lack(id).map(|(silencer, _)| silencer)
    }

    /// The control whose setting keeps this one from being heard, and a value of it that would not.
    pub(crate) fn lack(&self, id: Id) -> Option<(Id, f32)> {
        if self.bypass && !id.is(Tag::WholePath) {
            return Some((Id::Bypass, 0.0));
        }
        let is_waived = |need: &Need| matches!(*need, Need::UnlessOn(other) if self.number(other) > 0.0);
        id.needs().iter().take_while(|need| !is_waived(need)).find_map(|&need| self.blocking_control(need))
    }

    /// The control that keeps this need from being met, and a value of it that would meet it.
    fn blocking_control(&self, need: Need) -> Option<(Id, f32)> {
        let unless = |is_met: bool, id, number| (!is_met).then_some((id, number));
        match need {
            Need::On(id) => {
                let control = id.control();
                unless(
                    self.number(id) > 0.0,
                    id,
                    if control.default > 0.0 { control.default } else { control.max },
                )
            }
            Need::Off(id) => unless(self.number(id) == 0.0, id, 0.0),
            Need::UnderMaximum(id) => unless(self.number(id) < id.control().max, id, id.control().default),
            Need::InChain => unless(self.mode == Mode::Chain, Id::Mode, Mode::Chain.to_number()),
            Need::Running(effect) if self.mode == Mode::Chain => {
                self.blocking_control(Need::On(effect.switch_in_chain()))
            }
            Need::Running(effect) => unless(self.mode == effect, Id::Mode, effect.to_number()),
            Need::Effect(effect) => {
                self.blocking_control(Need::On(Id::Mix)).or(self.blocking_control(Need::Running(effect)))
            }
            Need::Crossfeed(model) => [Need::Effect(Mode::Headphones), Need::Off(Id::MeasuredRoom)]
                .into_iter()
                .find_map(|need| self.blocking_control(need))
                .or(unless(self.model == model, Id::Model, model.to_number())),
            Need::LinearPhase => unless(self.phase == Phase::Linear, Id::Phase, Phase::Linear.to_number()),
            Need::UnevenBands => unless(
                [self.width_low_percent, self.width_high_percent] != [self.width_mid_percent; 2],
                Id::WidthMid,
                if self.width_mid_percent == 100.0 { 120.0 } else { 100.0 },
            ),
            Need::UnlessOn(_) => None,
        }
    }
}
