//! The usual forms of audio file, whole and damaged.

use rig::command::{Desk, finish};
use rig::measure::{at_most, null_db};
use rig::mono::{self, Fault};
use rig::programs::command;

use crate::{
    RATE, bytes_of, chunk, chunk_of_size, desk_with, format_chunk, in_16_bits, late, make, sound_of, succeed,
    without_ffmpeg,
};

/// What the command reads by itself: a name, the shell's line that makes it from `in.wav`, and whether it is lossless.
const FORMS: [(&str, &str, bool); 34] = [
    ("u8.wav", "sox in.wav -b 8 $o", true),
    ("s16.wav", "sox in.wav -b 16 $o", true),
    ("s24.wav", "sox in.wav -b 24 $o", true),
    ("s24-plain.wav", "sox in.wav -b 24 -t wavpcm $o", true),
    ("s32.wav", "sox in.wav -b 32 -e signed $o", true),
    ("f32.wav", "$ff -c:a pcm_f32le $o", true),
    ("f64.wav", "sox in.wav -b 64 -e float $o", true),
    ("bwf.wav", "$ff -c:a pcm_s24le -write_bext 1 -metadata description=odd $o", true),
    ("rf64.wav", "$ff -rf64 always $o", true),
    ("ffmpeg-pipe.wav", "$ff -f wav - > $o", true),
    ("rf64-pipe.wav", "$ff -rf64 always -f wav - | cat > $o", true),
    ("sox-pipe.wav", "$ff -f s16le - | sox -t s16 -r 44100 -c 2 - -t wav - | cat > $o", true),
    ("alaw.wav", "sox in.wav -e a-law $o", true),
    ("mulaw.wav", "sox in.wav -e u-law $o", true),
    ("s8.aiff", "sox in.wav -b 8 $o", true),
    ("sowt.aiff", "$ff -c:a pcm_s16le $o", true),
    ("cbr.mp3", "$ff -b:a 320k $o", false),
    ("s16.aiff", "sox in.wav -b 16 $o", true),
    ("s24.aiff", "$ff -c:a pcm_s24be $o", true),
    ("f32.aifc", "$ff -c:a pcm_f32be -f aiff $o", true),
    ("s16.caf", "$ff $o", true),
    ("f32.caf", "sox in.wav -e float -b 32 $o", true),
    ("pipe.caf", "$ff -f caf - | cat > $o", true),
    ("alac.caf", "$ff -c:a alac $o", true),
    ("s16.flac", "sox in.wav -b 16 $o", true),
    ("s24.flac", "$ff $o", true),
    ("pipe.flac", "$ff -f flac - | cat > $o", true),
    ("flac-named.mp3", "$ff -f flac $o", true),
    ("alac.m4a", "$ff -c:a alac $o", true),
    ("aac.m4a", "$ff -b:a 256k $o", false),
    ("aac.mp4", "$ff -f lavfi -i color=s=32x32:d=3 -b:a 256k -movflags faststart $o", false),
    ("vbr.mp3", "$ff -q:a 1 -metadata title=Song $o", false),
    ("ffmpeg.ogg", "$ff -q:a 7 $o", false),
    ("sox.ogg", "sox in.wav -C 7 $o", false),
];

#[test]
fn it_reads_each_usual_form_by_itself_with_its_length_and_timing() {
    let desk = desk_with(&late());
    for (name, line, is_lossless) in FORMS {
        make(&desk, name, line);
        let ended = without_ffmpeg(&desk, &format!("check {name}"));
        assert!(ended.out.starts_with(&format!("WARN {name}: Right is 0.52 ms late\n")), "{ended:?}");
        assert_eq!(ended.out.contains("The file"), name.ends_with("pipe.wav"), "{ended:?}");
        assert_eq!(without_ffmpeg(&desk, &format!("render {name} out.wav --force")).code, 0);
        let ours = sound_of(&desk, "out.wav");
        assert_eq!(ours.seconds(), 3.0, "{name}");
        // FFmpeg cannot read the RF64 that it writes to a pipe.
        let theirs = sound_of(&desk, if name == "rf64-pipe.wav" { "rf64.wav" } else { name });
        let end_s = theirs.seconds().min(3.0);
        let limit_db = if is_lossless { -135.0 } else { -50.0 };
        at_most(limit_db, null_db(&ours.between(0.0, end_s), &theirs.between(0.0, end_s)), name);
    }
}

#[test]
fn a_late_stretch_is_found_in_vorbis_whose_joint_stereo_folds_the_treble() {
    let (song, span_s) = (mono::mix(RATE, 16.0, 1), [4.2, 11.7]);
    for (fault, said) in
        [(Fault::LateFrames(441), "Right is 10.00 ms late"), (Fault::LateFrames(66), "Right is 1.50 ms late")]
    {
        let desk = desk_with(&mono::broken(&song, span_s, 1, fault));
        make(&desk, "in.ogg", "$ff -c:a libvorbis $o");
        let stretches = &desk.check("in.ogg")[0]["stretches"];
        assert!(stretches[0]["text"] == said && stretches[1].is_null(), "{said}: {stretches}");
        assert_eq!(desk.run("fix in.ogg out.wav").code, 0, "{said}");
        let fixed_db = mono::worst_loss_db(&sound_of(&desk, "out.wav").between(span_s[0], span_s[1]));
        let forecast_db = stretches[0]["cures"][0]["loss_db"].as_f64().unwrap();
        at_most(1.5, (forecast_db - fixed_db).abs(), "The forecast's error in dB");
        for (key, time_s) in ["start_s", "end_s"].into_iter().zip(span_s) {
            at_most(0.02, (stretches[0][key].as_f64().unwrap() - time_s).abs(), "The error of an end in s");
        }
    }
}

#[test]
fn it_takes_any_rate_and_one_channel_and_refuses_more_than_two() {
    let desk = desk_with(&late());
    for rate in [8000, 11_025, 37_800, 384_000] {
        make(&desk, &format!("{rate}.flac"), &format!("sox in.wav -r {rate} -b 24 $o"));
        assert_eq!(desk.check(&format!("{rate}.flac"))[0]["text"], "Right is 0.52 ms late");
    }
    for (name, channels) in
        [("1.wav", 1), ("1.mp3", 1), ("6.wav", 6), ("3.flac", 3), ("6.m4a", 6), ("6.ac3", 6)]
    {
        make(&desk, name, &format!("$ff -ac {channels} $o"));
        match &desk.check(name)[0] {
            file if channels == 1 => assert_eq!(file["verdict"], "mono"),
            file => assert_eq!(
                file["error"],
                format!("it has {channels} channels. Choose two of them, as with --channels 1,2")
            ),
        }
    }
}

#[test]
fn it_reads_other_forms_through_ffmpeg_or_says_that_it_needs_it() {
    let desk = desk_with(&late());
    let video = "$ff -f lavfi -i color=s=32x32:d=3 -c:a ac3 -b:a 448k ./$o";
    for (name, line) in
        [("a.opus", "$ff -b:a 256k $o"), ("a.wv", "$ff $o"), ("a.w64", "$ff $o"), ("-http:a.mkv", video)]
    {
        make(&desk, name, line);
        assert_eq!(desk.check(&format!("-- {name}"))[0]["text"], "Right is 0.52 ms late", "{name}");
        let ended = without_ffmpeg(&desk, &format!("check -- {name}"));
        assert!(
            ended.code == 2 && ended.err.contains(name) && ended.err.contains("With FFmpeg installed"),
            "{ended:?}"
        );
    }
    desk.put("list.wav", b"ffconcat version 1.0\nfile in.wav\n");
    assert_eq!(desk.check("list.wav")[0]["error"], "it is not audio, or only points to other files");
    make(
        &desk,
        "films/silent.mp4",
        "mkdir films; cp a.wv films; ffmpeg -v error -f lavfi -i color=s=32x32:d=1 $o",
    );
    assert_eq!(desk.check("films/silent.mp4")[0]["error"], "it has no audio track");
    assert_eq!(desk.check("films").len(), 1);
}

#[test]
fn it_checks_a_file_that_is_cut_short_as_far_as_it_goes_and_says_so() {
    let desk = desk_with(&late());
    let has_its_index_first = |name: &str| !name.ends_with("m4a") && name != "alac.caf";
    for (name, line, _) in
        FORMS.into_iter().filter(|form| has_its_index_first(form.0) && !form.0.contains("pipe"))
    {
        make(&desk, name, line);
        let bytes = bytes_of(&desk, name);
        desk.put(name, &bytes[..bytes.len() * 2 / 3]);
        let ended = without_ffmpeg(&desk, &format!("check {name}"));
        assert!(ended.out.contains("0.52 ms late") && ended.out.contains("cut short"), "{name}: {ended:?}");
    }
}

#[test]
fn no_damage_makes_the_command_panic_hang_or_take_much_memory() {
    let (desk, mut random) = (Desk::default(), fastrand::Rng::with_seed(1));
    desk.put("in.wav", &mono::mix(RATE, 0.25, 1).to_wav());
    let mut count = 0;
    for (name, line, _) in FORMS {
        make(&desk, name, line);
        let whole = bytes_of(&desk, name);
        for copy in 0..24 {
            let mut bytes = whole.clone();
            for _ in 0..random.usize(1..4) {
                // The headers are at either end. A run of high bytes makes a size huge.
                let depth = random.usize(4..[64, 900, whole.len()][copy % 3].min(whole.len() - 4));
                let at = if copy % 4 == 3 { whole.len() - depth } else { depth };
                bytes[at..at + 4].copy_from_slice(
                    &[[0x7f; 4], [0xff; 4], [0; 4], random.u32(..).to_le_bytes()][random.usize(..4)],
                );
            }
            bytes.truncate(if copy % 8 == 7 { random.usize(..200) } else { usize::MAX });
            desk.put(&format!("damaged/{copy}-{name}"), &bytes);
            count += 1;
        }
    }
    // An allocation past the limit aborts, even if it is never touched.
    let mut limited = command("sh -c");
    limited
        .arg(
            "ulimit -d $((200000 * $(nproc))); PATH= exec /usr/bin/timeout 200 \"$0\" check --json damaged/*",
        )
        .arg(rig::command::program());
    let ended = finish(limited.current_dir(desk.path("")));
    let files: Vec<serde_json::Value> = serde_json::from_str(&ended.out).unwrap();
    let refused: Vec<&str> =
        files.iter().filter(|it| it["error"].is_string()).filter_map(|it| it["file"].as_str()).collect();
    assert!(
        files.len() == count && refused.len() > 100 && refused.iter().all(|name| ended.err.contains(name))
    );
}

#[test]
fn every_sample_is_read_whatever_size_an_unfinished_header_gives() {
    let (desk, mut random) = (Desk::default(), fastrand::Rng::with_seed(1));
    for round in 0..42 {
        let sound = rig::signal::white(RATE, 0.25 + 0.2 * random.f64(), round);
        let (data, long_list) = (in_16_bits(&sound), chunk(b"LIST", &[1; 40_000]));
        let size = data.len();
        let ways: [(usize, &[u8]); 7] = [
            (size, b""),
            (size, &long_list),
            (0, b""),
            (0xffff_ffff, b""),
            (0x7fff_f000, b""),
            (4002, b""),
            (2 * size, b""),
        ];
        let ((stated, after), junk) =
            (ways[round as usize % 7], chunk(b"bext", &vec![7; random.usize(..99)]));
        let data_chunk = chunk_of_size(b"data", stated, &data);
        desk.put(
            "a.wav",
            &[b"RIFF\0\0\0\0WAVE", &junk[..], &format_chunk(16, 4), &data_chunk, after].concat(),
        );
        succeed(&desk, "render a.wav out.wav --force");
        assert!(in_16_bits(&desk.written("out.wav")) == data, "round {round}");
    }
}
