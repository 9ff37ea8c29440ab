//! What a project saves beside the parameters and the size. The audio thread never reads it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::correction::Correction;
use super::room::Room;
use super::unread::Unread;
use crate::Mode;

/// What the editor's display shows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Plot {
    #[default]
    Bands,
    Map,
    Spectra,
    Waves,
}

impl Plot {
    pub const ALL: [Self; 4] = [Self::Bands, Self::Map, Self::Spectra, Self::Waves];

    /// The plot's name in saved state. Bands is the default, and has none.
    fn saved_name(self) -> &'static str {
        match self {
            Self::Map => "Map",
            Self::Bands => "",
            Self::Spectra => "Spectra",
            Self::Waves => "Waves",
        }
    }
}

/// A row of controls that the editor shows only when it is asked to. Saved state has these names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fold {
    Effect,
    Input,
    Safety,
    Output,
}

impl Fold {
    pub const ALL: [Self; 4] = [Self::Effect, Self::Input, Self::Safety, Self::Output];
}

const UNFOLDED_FIELD: &str = "editor_unfolded";
const ROOM_FIELDS: [&str; 2] = ["room_response", "room_response_name"];
pub const SONG_MAP_FIELD: &str = "song_map";

/// The three effects, in Chain's order.
pub const EFFECTS: [Mode; 3] = [Mode::Width, Mode::Widen, Mode::Headphones];
/// The names of [`EFFECTS`] in saved state. The first is the default, and has none.
const SAVED_EFFECTS: [&str; EFFECTS.len()] = ["", "Widen", "Headphones"];

/// A and B, of which the parameters hold one, and the preset that each began from.
#[derive(Clone, Default, PartialEq)]
pub struct AbSides {
    pub is_b: bool,
    /// The name of the preset that the live side began from. It is empty if none was chosen.
    pub preset: String,
    /// The live side's text as it was loaded, if this version could not read all of it. Otherwise empty.
    pub unread_text: String,
    /// The other side, as a preset's text. It is empty at first, so that B starts as a copy of A.
    pub parked: String,
    pub parked_preset: String,
}

#[derive(Clone, Default, PartialEq)]
pub struct Session {
    /// The headphone profile, which only [`super::Parameters::set_correction`] may change.
    pub correction: Option<Arc<Correction>>,
    /// The response for Measured Room, which only [`super::Parameters::set_room`] may change.
    pub room: Option<Arc<Room>>,
    pub ab_sides: AbSides,
    pub plot: Plot,
    pub unfolded: Option<Fold>,
    /// Which of [`EFFECTS`] shows its controls in Chain.
    pub chain_step: usize,
    /// Whether the song map fills while the editor is closed.
    pub keeps_mapping: bool,
    pub unread: Unread,
}

impl Session {
    pub fn unfold(&mut self, fold: Option<Fold>) {
        self.unfolded = fold;
        self.unread.forget(UNFOLDED_FIELD);
    }

    /// Drops a response that could not be read, because the user has loaded another.
    pub fn forget_unread_room(&mut self) {
        ROOM_FIELDS.into_iter().for_each(|field| self.unread.forget(field));
    }

    /// The session as fields of the saved state. Fields at their defaults are left out.
    pub fn fields(&self) -> impl Iterator<Item = (String, String)> + use<> {
        let sides = &self.ab_sides;
        let correction = self.correction.as_ref();
        let fields = [
            ("headphone_eq", correction.map(|eq| eq.text.clone()).unwrap_or_default()),
            ("headphone_eq_name", correction.map(|eq| eq.name.clone()).unwrap_or_default()),
            (ROOM_FIELDS[0], self.room.as_ref().map(|room| room.text.clone()).unwrap_or_default()),
            (ROOM_FIELDS[1], self.room.as_ref().map(|room| room.name.clone()).unwrap_or_default()),
            ("ab_live", if sides.is_b { "B" } else { "" }.to_owned()),
            ("ab_other", sides.parked.clone()),
            ("ab_live_text", sides.unread_text.clone()),
            ("ab_other_preset", sides.parked_preset.clone()),
            ("preset", sides.preset.clone()),
            ("editor_view", self.plot.saved_name().to_owned()),
            (UNFOLDED_FIELD, self.unfolded.map(|fold| format!("{fold:?}")).unwrap_or_default()),
            ("editor_chain_view", SAVED_EFFECTS[self.chain_step].to_owned()),
            (SONG_MAP_FIELD, if self.keeps_mapping { "On" } else { "" }.to_owned()),
        ];
        fields.into_iter().filter(|field| !field.1.is_empty()).map(|(key, value)| (key.to_owned(), value))
    }

    pub fn from_fields(fields: &BTreeMap<String, String>) -> Self {
        let field = |key: &str| fields.get(key).cloned().unwrap_or_default();
        let sides = AbSides {
            is_b: field("ab_live") == "B",
            preset: field("preset"),
            unread_text: field("ab_live_text"),
            parked: field("ab_other"),
            parked_preset: field("ab_other_preset"),
        };
        let text = Some(field("headphone_eq")).filter(|text| !text.is_empty());
        let correction = text.map(|text| Arc::new(Correction::new(&field("headphone_eq_name"), text)));
        // A name that this version lacks, such as the view `EQ`, counts as none.
        let plot =
            Plot::ALL.into_iter().find(|plot| plot.saved_name() == field("editor_view")).unwrap_or_default();
        let unfolded = Fold::ALL.into_iter().find(|fold| format!("{fold:?}") == field(UNFOLDED_FIELD));
        let chain_step =
            SAVED_EFFECTS.iter().position(|name| *name == field("editor_chain_view")).unwrap_or(0);
        let keeps_mapping = field(SONG_MAP_FIELD) == "On";
        Self {
            correction,
            room: Room::from_text(field(ROOM_FIELDS[1]), field(ROOM_FIELDS[0])).map(Arc::new),
            ab_sides: sides,
            plot,
            unfolded,
            chain_step,
            keeps_mapping,
            unread: Unread::default(),
        }
    }
}
