//! What a control needs in order to be heard. The editor dims a control that lacks something, and Mono Guard ignores its
//! moves.

use super::{HeadphoneModel, Id, Mode, Phase, Settings, Tag};

/// One entry in a row's `needs` column.
#[derive(Clone, Copy)]
pub enum Need {
    /// This other control is switched on, or is above 0.
    On(Id),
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
        if self.bypass && !id.is(Tag::WholePath) {
            return Some(Id::Bypass);
        }
        let is_waived = |need: &Need| matches!(*need, Need::UnlessOn(other) if self.number(other) > 0.0);
        id.needs().iter().take_while(|need| !is_waived(need)).find_map(|&need| self.withholder(need))
    }

    /// The control that keeps this need from being met.
    fn withholder(&self, need: Need) -> Option<Id> {
        let unless = |is_met: bool, id| (!is_met).then_some(id);
        match need {
            Need::On(id) => unless(self.number(id) > 0.0, id),
            Need::UnderMaximum(id) => unless(self.number(id) < id.control().max, id),
            Need::InChain => unless(self.mode == Mode::Chain, Id::Mode),
            Need::Running(effect) if self.mode == Mode::Chain => {
                self.withholder(Need::On(effect.switch_in_chain()))
            }
            Need::Running(effect) => unless(self.mode == effect, Id::Mode),
            Need::Effect(effect) => {
                self.withholder(Need::On(Id::Mix)).or(self.withholder(Need::Running(effect)))
            }
            Need::Crossfeed(model) => {
                self.withholder(Need::Effect(Mode::Headphones)).or(unless(self.model == model, Id::Model))
            }
            Need::LinearPhase => unless(self.phase == Phase::Linear, Id::Phase),
            Need::UnevenBands => unless(
                [self.width_low_percent, self.width_high_percent] != [self.width_mid_percent; 2],
                Id::WidthMid,
            ),
            Need::UnlessOn(_) => None,
        }
    }
}
