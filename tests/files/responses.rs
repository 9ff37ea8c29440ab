//! `--response` and `--eq`, beside FFmpeg's filters for the same job.

use rig::measure::{at_most, gain_db, largest, median};
use rig::programs::{SONGS, song};
use rig::responses::{Response, null_after_a_gain_db};
use rig::signal;

use crate::{RATE, desk_with, make, sound_of, succeed};

/// Debian's FFmpeg brings this head, by Bill Gardner and Keith Martin (MIT Media Lab, 1994), in the package libmysofa1.
const KEMAR: &str = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";

#[test]
fn a_wav_response_sounds_as_in_ffmpegs_headphone_filter() {
    let desk = desk_with(&signal::white(RATE, 1.0, 1));
    desk.put("room.wav", &Response::room(RATE, 0.1, 1).to_wav());
    make(
        &desk,
        "peer.wav",
        "$ff -i room.wav -lavfi 'headphone=map=FL|FR:hrir=multich:type=time' -c:a pcm_f32le $o",
    );
    make(&desk, "doubles.wav", "ffmpeg -v error -i room.wav -c:a pcm_f64le -rf64 always $o");
    make(&desk, "piped.wav", "ffmpeg -v error -i room.wav -c:a pcm_s32le -metadata title=odd -f wav - > $o");
    // Some of HeSuVi's files have 32-bit integers under a plain header of 18 bytes.
    let samples = &crate::bytes_of(&desk, "piped.wav");
    let samples = &samples[samples.len() - 16 * (0.1 * RATE) as usize..];
    let rates = [RATE as u32, 16 * RATE as u32].map(u32::to_le_bytes);
    let format = [&[1, 0, 4, 0], rates.as_flattened(), &[16, 0, 32, 0, 0, 0]].concat();
    desk.put(
        "plain.wav",
        &crate::wav(&[
            &crate::chunk(b"fmt ", &format),
            &crate::chunk(b"note", b"odd"),
            &crate::chunk(b"data", samples),
        ]),
    );
    for file in ["room.wav", "doubles.wav", "piped.wav", "plain.wav"] {
        succeed(&desk, &format!("render in.wav out.wav --force --response {file}"));
        at_most(
            -100.0,
            null_after_a_gain_db(&desk.written("out.wav"), &sound_of(&desk, "peer.wav"), 0),
            "Null against headphone",
        );
    }
}

#[test]
fn a_sofa_file_sounds_as_in_ffmpegs_sofalizer() {
    let desk = desk_with(&signal::white(RATE, 1.0, 1));
    for degrees in [30, 45] {
        let filter = format!("sofalizer=sofa={KEMAR}:type=time:speakers=FL {degrees}|FR {}", 360 - degrees);
        make(&desk, "peer.wav", &format!("$ff -af '{filter}' -c:a pcm_f32le $o"));
        let ended = succeed(
            &desk,
            &format!("render in.wav out.wav --force --tail --response {KEMAR} --set speaker_angle={degrees}"),
        );
        assert!(!ended.err.contains("does nothing"), "{ended:?}");
        let (ours, peer) = (desk.written("out.wav").between(0.0, 0.9), sound_of(&desk, "peer.wav"));
        let nulls_db = (0..44).map(|shift| null_after_a_gain_db(&ours, &peer, shift));
        at_most(-100.0, nulls_db.fold(0.0, f64::min), "Null against sofalizer");
    }
}

#[test]
fn music_is_about_as_loud_through_a_head_or_a_room() {
    let loudness = |sound: &signal::Stereo| {
        let mut meter = ebur128::EbuR128::new(2, RATE as u32, ebur128::Mode::I).unwrap();
        meter.add_frames_planar_f32(&[&sound.left, &sound.right]).unwrap();
        meter.loudness_global().unwrap()
    };
    for file in [KEMAR, "room.wav"] {
        let changes_lu = SONGS.map(|name| {
            let music = song(name, RATE).between(30.0, 50.0);
            let desk = desk_with(&music);
            desk.put("room.wav", &Response::room(48_000.0, 0.3, 1).to_wav());
            succeed(&desk, &format!("render in.wav out.wav --response {file}"));
            loudness(&desk.written("out.wav")) - loudness(&music)
        });
        println!("At most {:.1} LU", largest(changes_lu.map(f64::abs)));
        at_most(2.0, median(changes_lu).abs(), "Change of loudness through a response");
    }
}

#[test]
fn the_files_turn_their_switches_on_reach_the_check_and_are_refused_by_name() {
    let desk = desk_with(&signal::pink(RATE, 4.0, 1).mono());
    let opposing = Response { rate: RATE, paths: [1.0, 0.0, 0.0, -1.0].map(|tap| vec![tap]) };
    desk.put("opposing.wav", &opposing.to_wav());
    desk.put("pair.txt", b"Preamp: -6 dB");
    assert_eq!(
        [desk.run("check in.wav").code, desk.run("check in.wav --response opposing.wav").code],
        [0, 1]
    );
    succeed(&desk, "render in.wav out.wav --response opposing.wav --eq pair.txt");
    assert!((gain_db(&desk.written("out.wav"), &sound_of(&desk, "in.wav")) + 6.0).abs() < 0.01);
    for (options, cause) in [
        ("--response in.wav", "in.wav was not loaded: it is mono or stereo"),
        ("--eq in.wav", "sound file"),
        ("--response none", "none"),
    ] {
        let ended = desk.run(&format!("render in.wav refused.wav {options}"));
        assert!(
            ended.code == 2 && ended.err.contains(cause) && !desk.path("refused.wav").exists(),
            "{ended:?}"
        );
    }
}
