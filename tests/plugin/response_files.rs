//! The files that a response is read from, through the Rust library.

use rig::measure::{at_most, peak};
use rig::responses::{Response, null_after_a_gain_db};
use rig::signal::{self, Stereo};
use stereofx::{Engine, MeasuredRoom, Mode, RoomResponse, Settings};

use crate::RATE;

fn through(response: &RoomResponse, sound: &Stereo) -> Stereo {
    let (mut engine, mut settings, mut sound) =
        (Engine::new(sound.rate).unwrap(), Settings::default(), sound.clone());
    (settings.mode, settings.measured_room) = (Mode::Headphones, true);
    engine.set(&settings);
    assert!(engine.set_measured_room(Some(MeasuredRoom::new(response, sound.rate).unwrap())).is_none());
    engine.process(&mut sound.left, &mut sound.right);
    sound
}

fn assert_reads_as(file: &[u8], degrees: f32, expected: &Response, earlier_frames: usize) {
    let sound = signal::white(RATE, 0.05, 1);
    let output = through(&RoomResponse::read(file, degrees).unwrap(), &sound);
    at_most(
        -100.0,
        null_after_a_gain_db(&output, &expected.convolve(&sound), earlier_frames),
        "A response from a file",
    );
}

fn refusal(file: &[u8]) -> String {
    RoomResponse::read(file, 30.0).unwrap_err().to_string()
}

fn sofa(name: &str) -> Vec<u8> {
    std::fs::read(rig::project(&format!("tests/data/responses/{name}.sofa"))).unwrap()
}

#[test]
fn each_layout_of_a_wav_gives_its_four_paths() {
    let room = Response::room(RATE, 0.01, 1);
    assert_reads_as(&room.to_wav(), 30.0, &room, 0);
    assert_reads_as(&room.to_wav_in(14, &[0, 1, 8, 7]), 30.0, &room, 0);
    let mirrored = Response { paths: [0, 1, 1, 0].map(|path| room.paths[path].clone()), ..room.clone() };
    assert_reads_as(&room.to_wav_in(7, &[0, 1]), 30.0, &mirrored, 0);
}

/// `tests/data/README.md` has the formula of these files.
#[test]
fn a_sofa_file_gives_the_nearest_pair_with_its_delays_whichever_way_it_counts() {
    for name in ["spherical", "clockwise", "cartesian"] {
        for (degrees, nearest) in [(30.0, 30.0f32), (41.0, 45.0), (16.0, 15.0)] {
            let ear = |towards: f32| {
                let mut path = vec![0.0; 40];
                let delay = (8.0 - towards / 15.0) as usize;
                (path[delay], path[delay + 5]) = (1.0 + towards / 100.0, 0.25);
                path
            };
            let head = Response { rate: RATE, paths: [nearest, -nearest, -nearest, nearest].map(ear) };
            assert_reads_as(&sofa(name), degrees, &head, 0);
        }
    }
}

#[test]
fn the_silence_before_a_response_is_cut_to_under_a_millisecond() {
    let room = Response::room(RATE, 0.01, 1);
    let late = Response { rate: RATE, paths: room.paths.map(|path| [vec![0.0; 1000], path].concat()) };
    assert_reads_as(&late.to_wav(), 30.0, &late, 1000 - 38);
}

#[test]
fn a_response_of_over_two_seconds_is_faded_there_and_says_so() {
    let [whole, long] = [2.0, 3.0]
        .map(|seconds| RoomResponse::read(&Response::room(RATE, seconds, 1).to_wav(), 30.0).unwrap());
    assert!(!whole.is_shortened() && long.is_shortened() && long.seconds() == 2.0);
    let tail = through(&long, &signal::impulse(RATE, 2.1));
    assert!(peak(&tail.after(1.998)) < 0.002 * peak(&tail.between(1.8, 1.9)));
    assert_eq!(RoomResponse::from_stored(&whole.to_stored()), Ok(whole));
}

#[test]
fn what_is_no_response_is_refused_with_its_cause() {
    let room = Response::room(RATE, 0.01, 1);
    let changed = |change: fn(usize, f32) -> f32| {
        Response {
            rate: RATE,
            paths: std::array::from_fn(|i| room.paths[i].iter().map(|&it| change(i, it)).collect()),
        }
        .to_wav()
    };
    for (file, cause) in [
        (Vec::new(), "empty"),
        (rig::PROFILE.into(), "neither a WAV nor a SOFA"),
        (room.to_wav_in(1, &[0]), "mono or stereo"),
        (room.to_wav_in(2, &[0, 3]), "4 channels"),
        (room.to_wav_in(6, &[0, 1, 2, 3]), "6 channels"),
        (room.to_wav()[..1000].to_vec(), "cut short"),
        (Response { rate: 100.0, ..room.clone() }.to_wav(), "100 Hz"),
        (changed(|_, _| 0.0), "silent"),
        (changed(|path, it| if path < 2 { it } else { 0.0 }), "right loudspeaker is silent"),
        (changed(|_, it| it / 0.0), "not finite"),
        (sofa("other-convention"), "MultiSpeakerBRIR"),
        (sofa("spherical")[..9000].to_vec(), "cut short"),
        (vec![0; RoomResponse::MOST_BYTES + 1], "300 MB"),
    ] {
        assert!(refusal(&file).contains(cause), "{cause}: {}", refusal(&file));
    }
}

#[test]
fn a_file_that_is_cut_or_mangled_gives_a_cause_or_finite_sound() {
    let (mut random, sound) = (fastrand::Rng::with_seed(1), signal::white(RATE, 0.01, 1));
    for whole in [Response::room(RATE, 0.002, 1).to_wav(), sofa("spherical"), sofa("cartesian")] {
        let mut refused = 0;
        for _ in 0..300 {
            let mut file = whole.clone();
            match random.u8(..4) {
                0 => file.truncate(random.usize(..file.len())),
                1 => file[random.usize(..44)] = random.u8(..),
                _ => (0..random.usize(1..20)).for_each(|_| file[random.usize(..whole.len())] = random.u8(..)),
            }
            match RoomResponse::read(&file, 30.0) {
                Ok(response) => assert!((1e-9..1e3).contains(&peak(&through(&response, &sound)))),
                Err(cause) => refused += usize::from(!cause.to_string().is_empty()),
            }
        }
        assert!(refused > 75, "{refused}");
    }
}
