//! The song map, fed as a host feeds it.

use rig::measure::{at_most, largest};
use rig::mono::{self, mix, with_opposed_bass};
use rig::signal::{self, Stereo};

use super::{RATE, export, findings, inverted};
use crate::analysis::song::{Basis, Cue, Entry, Mapper, Point, Record, Sheet};
use crate::analysis::{Findings, Place, Statement};
use crate::dsp::Probe;
use crate::{Engine, Phase, Settings};

const BLOCK: usize = 1024;

struct MapWriter {
    mapper: Mapper,
    record: Record,
    last: Option<Entry>,
}

impl Probe for MapWriter {
    fn is_open(&self) -> bool {
        true
    }

    fn push(&mut self, input: [&[f32]; 2], _: [&[f32]; 2], output: [&[f32]; 2]) {
        self.mapper.push([input, output], &mut |entry| self.record.add(self.last.insert(entry)));
    }

    fn push_silence(&mut self, frames: usize) {
        self.mapper.push_silence(frames, &mut |entry| self.record.add(&entry));
    }
}

pub(super) struct Host {
    engine: Engine,
    writer: MapWriter,
}

impl Host {
    pub fn new(rate: f64, settings: &Settings) -> Self {
        let mut engine = Engine::new(rate).unwrap();
        engine.set(settings);
        Self {
            engine,
            writer: MapWriter { mapper: Mapper::new(rate), record: Record::default(), last: None },
        }
    }

    /// Plays a sound. `cue` gives the position and whether the transport runs, from the frames that have been played.
    fn play_with(&mut self, sound: &Stereo, cue: impl Fn(i64) -> (Option<i64>, bool)) {
        let mut sound = sound.clone();
        for (i, (left, right)) in sound.left.chunks_mut(BLOCK).zip(sound.right.chunks_mut(BLOCK)).enumerate()
        {
            let (position_frames, is_playing) = cue((i * BLOCK) as i64);
            let cue = Cue { position_frames, is_playing, lag_frames: self.engine.latency_frames() };
            self.writer.mapper.update(cue, left.len(), self.writer.record.settings_revision);
            self.engine.process_probed(left, right, &mut self.writer);
        }
    }

    pub fn play(&mut self, sound: &Stereo, at_s: f64) {
        self.play_with(sound, |frames| (Some((at_s * sound.rate) as i64 + frames), true));
    }

    pub fn places(&mut self, sheet: Sheet, point: Point) -> Vec<Place> {
        assert!(self.writer.record.digest(sheet, point, usize::MAX));
        self.writer.record.places(sheet, point)
    }

    pub fn findings(&mut self, statement: Option<&Statement>) -> Findings {
        self.places(Sheet::Song, Point::Output);
        self.writer.record.findings(Sheet::Song, Point::Output, statement).unwrap()
    }

    #[track_caller]
    fn assert_places(&mut self, sheet: Sheet, planted_s: &[[f64; 2]]) {
        let places = self.places(sheet, Point::Output);
        let is_near = |(place, at_s): (&Place, &[f64; 2])| {
            (place.start_s - at_s[0]).abs().max((place.end_s - at_s[1]).abs()) < 0.35
        };
        assert!(places.len() == planted_s.len() && places.iter().zip(planted_s).all(is_near), "{places:?}");
    }
}

/// Opposed bass from 0:08 to 0:16, and an inverted mid from 0:24 to 0:27.
fn song(rate: f64) -> Stereo {
    let first = mono::planted(&mix(rate, 32.0, 1), [8.0, 16.0], with_opposed_bass);
    mono::planted(&first, [24.0, 27.0], inverted)
}

const PLANTED_S: [[f64; 2]; 2] = [[8.0, 16.0], [24.0, 27.0]];

#[test]
fn the_maps_places_are_the_commands_in_the_export_at_any_rate_and_in_both_phases() {
    let (mut errors_s, mut errors_db) = (vec![], vec![]);
    for (rate, phase) in [
        (44_100.0, Phase::Linear),
        (RATE, Phase::Minimum),
        (22_050.0, Phase::Minimum),
        (96_000.0, Phase::Linear),
    ] {
        let settings = Settings { phase, width_percent: 120.0, ..Settings::default() };
        // The pause is long enough for the engine to fall asleep.
        let sound = song(rate).then(&signal::silence(rate, 5.0)).then(&song(rate).between(14.0, 22.0));
        let mut host = Host::new(rate, &settings);
        host.play(&sound, 0.0);
        for (point, checked) in [(Point::Input, sound.clone()), (Point::Output, export(&sound, &settings))] {
            let (mapped, found) =
                (host.places(Sheet::Song, point), findings(&checked, &Settings::default()).places);
            assert!(mapped.len() == 3 && found.len() == 3, "{mapped:?} {found:?}");
            for (a, b) in mapped.iter().zip(found) {
                errors_s.extend([a.start_s - b.start_s, a.end_s - b.end_s].map(f64::abs));
                errors_db.push((a.loss.db - b.loss.db).abs());
            }
        }
    }
    at_most(0.11, largest(errors_s), "A mapped place against the command's, in seconds");
    at_most(0.3, largest(errors_db), "A mapped place against the command's, in dB");
}

#[test]
fn a_loop_a_jump_and_a_stop_lose_nothing_and_playing_again_replaces() {
    for phase in [Phase::Minimum, Phase::Linear] {
        let (song, mut host) = (song(RATE), Host::new(RATE, &Settings { phase, ..Settings::default() }));
        for [from_s, to_s] in [[20.3, 32.0], [5.0, 12.0], [5.0, 12.0], [0.0, 3.0], [11.5, 21.0]] {
            host.play(&song.between(from_s, to_s), from_s);
        }
        host.play_with(&inverted(&song.between(0.0, 3.0)), |_| (Some(0), false));
        host.assert_places(Sheet::Song, &PLANTED_S);
        assert_eq!(host.writer.record.likelier_sheet(), Sheet::Song);

        host.play(&mix(RATE, 6.0, 2), 11.0);
        host.assert_places(Sheet::Song, &[[8.0, 11.0], PLANTED_S[1]]);
        host.play(&signal::silence(RATE, 9.0), 20.0);
        host.assert_places(Sheet::Song, &[[8.0, 11.0]]);
        host.writer.record.clear();
        assert!(host.writer.record.span_s(Sheet::Song).is_none());
    }
}

#[test]
fn no_place_reaches_across_a_long_pause_or_a_stretch_that_was_not_played() {
    let (song, mut host) = (song(RATE), Host::new(RATE, &Settings::default()));
    let (before, after) = (song.between(0.0, 15.0), song.between(8.0, 11.0));
    host.play(&before, 0.0);
    host.play(&after, 19.0);
    host.assert_places(Sheet::Song, &[[8.0, 15.0], [19.0, 22.0]]);

    let places =
        findings(&before.then(&signal::silence(RATE, 4.0)).then(&after), &Settings::default()).places;
    assert_eq!(places.iter().map(Place::span).collect::<Vec<_>>(), ["0:08 to 0:15", "0:19 to 0:22"]);
}

#[test]
fn output_from_before_a_change_is_old_until_it_is_played_again() {
    let (song, mut host) = (song(RATE), Host::new(RATE, &Settings::default()));
    host.play(&song, 0.0);
    host.writer.record.settings_revision += 1;
    host.play(&song.after(20.0), 20.0);
    for (point, expected) in [(Point::Output, [true, false]), (Point::Input, [false; 2])] {
        host.places(Sheet::Song, point);
        let record = &host.writer.record;
        assert!(record.list(Sheet::Song, point).iter().map(|it| it.is_old).eq(expected));
        let map = record.map(Sheet::Song, point, [0.0, 30.0]);
        let are_old: Vec<bool> = map.columns().flatten().map(|column| column.is_old).collect();
        assert_eq!([&are_old[..40], &are_old[40..]].map(|part| part.contains(&true)), expected);
    }
}

#[test]
fn a_song_may_lie_before_zero_or_at_ten_hours() {
    for (at_s, span) in [(-12.0, "−0:04 to 0:04"), (36_000.0, "10:00:08 to 10:00:16")] {
        let mut host = Host::new(RATE, &Settings::default());
        host.play(&song(RATE), at_s);
        host.assert_places(Sheet::Song, &PLANTED_S.map(|place| place.map(|time_s| at_s + time_s)));
        assert_eq!(host.places(Sheet::Song, Point::Input)[0].span(), span);
    }
}

#[test]
fn a_song_that_starts_on_a_whole_second_has_a_map_that_does_too_after_a_silent_pre_roll() {
    for at_s in [0.0, -5.0, 15.0, 36_000.0] {
        let mut host = Host::new(RATE, &Settings::default());
        host.play(&signal::silence(RATE, 0.25).then(&mix(RATE, 2.0, 1)), at_s - 0.25);
        assert_eq!(host.writer.record.span_s(Sheet::Song).unwrap()[0], at_s);
    }
}

#[test]
fn a_host_without_a_position_of_use_gets_a_map_of_the_time_heard() {
    type Position = fn(i64) -> (Option<i64>, bool);
    // The last figure is how long the position is believed.
    let hosts: [(Position, Basis, f64); 5] = [
        (|_| (None, true), Basis::NoPosition, 0.0),
        (|_| (Some(i64::MIN), true), Basis::NoPosition, 0.0),
        (|_| (Some(99), false), Basis::Stopped, 0.0),
        (|_| (Some(0), true), Basis::Erratic, 1.2),
        (|frames| (Some(frames * 7919 % 9_999_991), true), Basis::Erratic, 1.2),
    ];
    for (position, basis, lost_s) in hosts {
        let mut host = Host::new(RATE, &Settings::default());
        host.play_with(&song(RATE), position);
        assert_eq!((host.writer.record.basis, host.writer.record.likelier_sheet()), (basis, Sheet::Heard));
        host.assert_places(Sheet::Heard, &PLANTED_S.map(|place| place.map(|time_s| time_s - lost_s)));
    }
}

#[test]
fn a_position_that_jitters_or_runs_a_little_fast_still_maps_the_song() {
    let mut host = Host::new(RATE, &Settings::default());
    host.play_with(&song(RATE), |frames| (Some(frames + frames / 200 - frames % 4096), true));
    host.assert_places(Sheet::Song, &PLANTED_S);
}

#[test]
fn the_map_outlasts_a_change_of_sample_rate() {
    let mut host = Host::new(RATE, &Settings::default());
    host.play(&song(RATE).between(0.0, 20.0), 0.0);
    let mut faster = Host::new(88_200.0, &Settings::default());
    faster.writer.record = host.writer.record;
    faster.play(&song(88_200.0).after(19.0), 19.0);
    faster.assert_places(Sheet::Song, &PLANTED_S);
}

#[test]
fn three_hours_fit_in_16_mb_wherever_they_lie_and_more_push_out_the_oldest() {
    let mut host = Host::new(RATE, &Settings::default());
    host.play(&inverted(&mix(RATE, 1.0, 1)), 0.0);
    let (entry, mut record) = (host.writer.last.unwrap(), Record::default());
    let fill = |record: &mut Record, hours: std::ops::Range<i32>| {
        let numbers = hours.flat_map(|hour| (0..36_000).map(move |tenth| 360_000 * hour + tenth));
        numbers.for_each(|number| record.add(&Entry { number, ..entry }));
        [Point::Input, Point::Output].map(|point| record.digest(Sheet::Song, point, usize::MAX))
    };
    let bytes = rig::allocation::during(|| fill(&mut record, 0..3)).1.bytes;
    at_most(14.5, bytes as f64 / 1e6, "Three hours of the record, in MB");
    assert_eq!(record.span_s(Sheet::Song).map(|span| span.map(f64::round)), Some([0.0, 75_600.0]));
    assert_eq!(record.places(Sheet::Song, Point::Output).len(), 3);
    let more = rig::allocation::during(|| fill(&mut record, 3..4)).1.bytes;
    assert!(more < 200_000 && record.span_s(Sheet::Song).unwrap()[0] > 3000.0, "{more}");
}

#[test]
fn the_map_has_each_cells_loss_and_the_correlation_at_any_scale() {
    // The side has a quarter of the mid's energy, so each third loses 0.97 dB and the correlation is 0.6.
    let sound = signal::pink(RATE, 24.0, 1).map(|mid, side| (mid + 0.5 * side, mid - 0.5 * side));
    let mut host = Host::new(RATE, &Settings::default());
    host.play(&sound, 0.0);
    host.places(Sheet::Song, Point::Output);
    for (span_s, column_s) in [([0.0, 30.0], 0.5), ([0.0, 10_000.0], 32.0)] {
        let map = host.writer.record.map(Sheet::Song, Point::Output, span_s);
        let column = map.columns().next().flatten().unwrap();
        let loss_db = column.losses_db[25].unwrap();
        assert!(map.column_s() == column_s && (loss_db - 0.97).abs() < 0.2, "{loss_db}");
        assert!((column.correlation - 0.6).abs() < 0.08, "{}", column.correlation);
    }
}
