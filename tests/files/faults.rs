//! Files that decoders are known to read in part or as noise, with FFmpeg installed and without.

use rig::command::Desk;
use rig::measure::{at_most, gain_db, null_db};
use rig::mono;
use serde_json::Value;

use crate::{RATE, bytes_of, chunk, format_chunk, in_16_bits, make, sound_of, succeed, wav, without_ffmpeg};

const PICTURE: &str = "-f lavfi -i color=s=64x64:r=25:d=6";
const SPOIL: &str = "printf UUUU | dd of=$o bs=1 seek=$(($(wc -c <$o) / 2)) conv=notrunc status=none";

/// With six seconds of a mix in `good.wav`, and of the same with one channel inverted in `in.wav`.
fn desk() -> Desk {
    let (desk, good) = (Desk::default(), mono::mix(RATE, 6.0, 1));
    for (name, sound) in [("good.wav", good.clone()), ("in.wav", good.map(|l, r| (l, -r)))] {
        desk.put(name, &wav(&[&format_chunk(16, 4), &chunk(b"data", &in_16_bits(&sound))]));
    }
    desk
}

/// What `check` says of the file that a line makes. Without FFmpeg it must say the same, or that it needs FFmpeg.
fn checked(desk: &Desk, name: &str, line: &str) -> Value {
    make(
        desk,
        name,
        &line
            .replace("$picture", PICTURE)
            .replace("$spoil", SPOIL)
            .replace("$good", "ffmpeg -v error -y -i good.wav"),
    );
    let file = desk.check(name).remove(0);
    let alone: Value =
        serde_json::from_str(&without_ffmpeg(desk, &format!("check --json {name}")).out).unwrap();
    let needs_ffmpeg = alone[0]["error"].as_str().is_some_and(|it| it.contains("With FFmpeg installed"));
    let is_ours = [".wav", ".flac", ".mp3", ".ogg"].iter().any(|end| name.ends_with(end));
    assert!(alone[0] == file || (needs_ffmpeg && !is_ours), "{alone} and {file}");
    file
}

fn notes(file: &Value) -> String {
    file["notes"].as_array().unwrap_or_else(|| panic!("{file}")).iter().filter_map(Value::as_str).collect()
}

fn assert_lasts(file: &Value, seconds: f64, slack_s: f64) {
    at_most(
        slack_s,
        (file["seconds"].as_f64().unwrap_or(f64::MAX) - seconds).abs(),
        &format!("Error of the length of {file}"),
    );
}

fn rendered(desk: &Desk, line: &str) -> rig::signal::Stereo {
    succeed(desk, &format!("render {line} out.wav --force"));
    sound_of(desk, "out.wav")
}

#[test]
fn a_lossless_file_gives_its_samples_in_any_byte_order_and_from_any_tracks() {
    let desk = desk();
    let split = "-filter_complex channelsplit[l][r] -map [l] -map [r] -c:a pcm_s24le";
    let (inverted, data) = (sound_of(&desk, "in.wav"), bytes_of(&desk, "in.wav"));
    desk.put("format-last.wav", &wav(&[&data[36..], &data[12..36]]));
    for (name, line) in [
        ("s24.mov", "$ff -c:a pcm_s24be $o"),
        ("s32.mov", "$ff -c:a pcm_s32be $o"),
        ("float.mov", "$ff -c:a pcm_f32be $o"),
        ("rifx.wav", "sox in.wav -B $o"),
        ("rifx-24.wav", "sox in.wav -B -b 24 $o"),
        ("two-mono.mov", &format!("$ff {split} $o")),
        (
            "second.mkv",
            "$good -i in.wav -map 0 -map 1 -disposition:a:0 0 -disposition:a:1 default -c:a flac $o",
        ),
        ("id3v1.flac", "$ff $o; { printf TAG; head -c 125 /dev/zero; } >>$o"),
        ("zero-tail.wav", "cp in.wav $o; head -c 100000 /dev/zero >>$o"),
        ("format-last.wav", "true"),
    ] {
        let file = checked(&desk, name, line);
        let note = "Of its 2 audio tracks, only track 2 was read. --track chooses another: 1.";
        assert_eq!(
            (&file["verdict"], &*notes(&file)),
            (&"inverted".into(), if name == "second.mkv" { note } else { "" })
        );
        assert!(rendered(&desk, name) == inverted, "{name}");
    }
    assert!(rendered(&desk, "--track 1 second.mkv") == sound_of(&desk, "good.wav"));
    assert_eq!(desk.check("--track 3 second.mkv")[0]["error"], "it has no audio track 3, only 2");
    let file = checked(&desk, "two-mono.mxf", &format!("$ff $picture -map 1 {split} -ar 48000 $o"));
    assert_eq!((&file["verdict"], &*notes(&file)), (&"inverted".into(), ""));
}

#[test]
fn channels_chooses_a_pair_counted_from_1() {
    let desk = desk();
    for name in ["4.wav", "4.flac", "4.wv"] {
        make(&desk, name, "sox -M good.wav in.wav all.wav; ffmpeg -v error -y -i all.wav $o");
        assert!(rendered(&desk, &format!("--channels 3,4 {name}")) == sound_of(&desk, "in.wav"), "{name}");
        assert!(
            rendered(&desk, &format!("--channels 2,1 {name}"))
                == sound_of(&desk, "good.wav").map(|l, r| (r, l))
        );
        assert_eq!(
            notes(&desk.check(&format!("--channels 3,4 {name}"))[0]),
            "Only channels 3 and 4 of its 4 were read."
        );
    }
    for (pair, cause) in
        [("4,5", "it has no channel 5, only 4"), ("0,1", "counts from 1"), ("1,2,3", "two numbers")]
    {
        let ended = desk.run(&format!("check --channels {pair} 4.wav"));
        assert!(ended.code == 2 && ended.err.contains(cause), "{ended:?}");
    }
}

#[test]
fn he_aac_has_its_full_rate_and_both_channels() {
    let desk = desk();
    desk.put("he.m4a", &std::fs::read(rig::project("tests/data/he-aac-v2.m4a")).unwrap());
    for (name, line) in [("he.m4a", "true"), ("he.aac", "ffmpeg -v error -i he.m4a -c copy $o")] {
        assert_eq!(checked(&desk, name, line)["verdict"], "one_sided");
        succeed(&desk, &format!("render {name} out.wav --force"));
        assert_eq!(desk.written("out.wav").rate, 44_100.0);
    }
}

#[test]
fn a_file_of_two_parts_is_read_to_its_end_or_refused_for_its_change() {
    let desk = desk();
    let dull =
        "-i in.wav -filter_complex [1]lowpass=300,lowpass=300,lowpass=300[dull];[0][dull]concat=v=0:a=1";
    let joined = |first: &str| format!("$good {first} a.$o; $ff b.$o; cat a.$o b.$o >$o");
    let no_header = format!("$good {} -q:a 4 -f mp3 - >$o", dull.replace(';', "\\;"));
    for (name, line) in [
        ("1.mp3", joined("")),
        ("2.mp3", no_header),
        ("1.ogg", joined("")),
        ("1.opus", joined("")),
        ("1.aac", joined("")),
    ] {
        let file = checked(&desk, name, &line);
        assert_lasts(&file, 12.0, 0.1);
        assert!(file["warns"] == true && notes(&file).is_empty(), "{file}");
    }
    for form in ["aac", "mp3", "ogg", "ts"] {
        for (number, first) in ["-ac 1", "-ar 32000"].into_iter().enumerate() {
            let file = checked(&desk, &format!("change{number}.{form}"), &joined(first));
            assert!(
                file["error"].as_str().is_some_and(|it| it.contains("change") && it.contains("0:06")),
                "{file}"
            );
        }
    }
    assert_eq!(
        checked(&desk, "1.wav", "cat good.wav in.wav >$o")["error"],
        "it is several files that were joined"
    );
}

#[test]
fn a_whole_file_gets_no_note() {
    let desk = desk();
    make(&desk, "uncounted.mp3", "ffmpeg -v error -i good.wav -q:a 2 $o");
    let mut bytes = bytes_of(&desk, "uncounted.mp3");
    let xing = bytes.array_windows().position(|it| it == b"Xing").unwrap();
    bytes[xing + 8..xing + 12].fill(0);
    desk.put("uncounted.mp3", &bytes);
    // Most of this film is its picture, so that is where the damage falls.
    let film = "ffmpeg -v error -f lavfi -i testsrc=d=6 -i good.wav -vf noise=alls=50:allf=t -c:v mpeg4 -q:v 2 -c:a ac3 $o";
    for (name, line) in [
        ("uncounted.mp3", "true"),
        ("good.vob", "$good $picture -c:a libmp3lame $o"),
        ("good.aac", "$good $o"),
        ("vorbis.webm", "$good -c:a libvorbis $o"),
        ("bad-picture.mov", &format!("{film}; $spoil")),
    ] {
        let file = checked(&desk, name, line);
        assert_lasts(&file, 6.0, 0.06);
        assert!(file["verdict"] == "safe" && notes(&file).is_empty(), "{file}");
    }
}

#[test]
fn what_follows_a_gap_keeps_its_time_and_a_note_says_where_the_gap_is() {
    let desk = desk();
    let good = sound_of(&desk, "good.wav");
    for (name, line, limit_db) in [
        ("hole.mkv", "$good $picture -af 'aselect=not(between(t\\,2\\,3))' -c:a flac $o", None),
        ("damaged.flac", "sox good.wav $o; $spoil", Some(-130.0)),
        ("damaged.ogg", "$good -q:a 9 $o; $spoil", Some(-20.0)),
        (
            "damaged.mp3",
            "$good -b:a 320k $o; dd if=/dev/zero of=$o bs=1 seek=120000 count=3000 conv=notrunc status=none",
            Some(-20.0),
        ),
    ] {
        let file = checked(&desk, name, line);
        assert_lasts(&file, 6.0, 0.001);
        assert!(notes(&file).contains(" s at 0:02") || notes(&file).contains(" s at 0:03"), "{file}");
        let end = rendered(&desk, name).between(4.5, 5.9);
        // Matroska counts milliseconds, which is too coarse for a null.
        at_most(0.1, gain_db(&end, &good.between(4.5, 5.9)).abs(), name);
        limit_db.iter().for_each(|&limit_db| at_most(limit_db, null_db(&end, &good.between(4.5, 5.9)), name));
    }
}

#[test]
fn sound_that_starts_after_the_picture_keeps_its_offset() {
    let desk = desk();
    for (name, codec) in [("late.mkv", "flac"), ("late.mp4", "alac")] {
        let file = checked(
            &desk,
            name,
            &format!("ffmpeg -v error $picture -itsoffset 1.5 -i good.wav -c:a {codec} $o"),
        );
        assert_eq!(notes(&file), "");
        assert!(rendered(&desk, name).after(1.5) == sound_of(&desk, "good.wav"), "{name}");
    }
}

#[test]
fn a_wav_that_does_not_say_what_its_four_bytes_hold_is_refused_by_name() {
    let (desk, data) = (Desk::default(), chunk(b"data", &[1, 2, 3, 0].repeat(1000)));
    desk.put("a.wav", &wav(&[&format_chunk(24, 8), &data]));
    assert!(
        desk.check("a.wav")[0]["error"].as_str().unwrap().contains("arecord's S24_LE and Cool Edit's float")
    );
}
