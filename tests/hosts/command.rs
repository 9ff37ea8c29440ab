//! The `stereofx` command on files that FFmpeg and SoX have made, whole and damaged, and on finished songs.

use std::fs;

use rig::command::{Desk, Ended, finish};
use rig::measure::{at_most, null_db};
use rig::programs::{self, command, decode, wait_until};
use rig::{mono, signal};

use crate::{RATE, music};

/// What the command reads by itself: a name, the shell's line that makes it from `in.wav`, and whether it is lossless.
const FORMS: [(&str, &str, bool); 30] = [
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

/// With three seconds of music in `in.wav`, whose right channel is late.
fn desk() -> Desk {
    let desk = Desk::default();
    desk.put("in.wav", &mono::doubled(&music().between(0.0, 3.0), 0.52).to_wav());
    desk
}

fn make(desk: &Desk, name: &str, line: &str) {
    let mut shell = command("sh -ec");
    programs::run(
        shell.arg(line).env("o", name).env("ff", "ffmpeg -v error -i in.wav").current_dir(desk.path("")),
    );
}

fn without_ffmpeg(desk: &Desk, line: &str) -> Ended {
    finish(desk.command(line).env("PATH", ""))
}

#[test]
fn the_command_reads_each_usual_form_by_itself_with_its_length_and_timing() {
    let desk = desk();
    for (name, line, is_lossless) in FORMS {
        make(&desk, name, line);
        let ended = without_ffmpeg(&desk, &format!("check {name}"));
        assert!(ended.out.starts_with(&format!("WARN {name}: Right is 0.52 ms late\n")), "{ended:?}");
        assert_eq!(ended.out.contains("The file"), name.ends_with("pipe.wav"), "{ended:?}");
        assert_eq!(without_ffmpeg(&desk, &format!("render {name} out.wav --force")).code, 0);
        let ours = decode(&desk.path("out.wav"), RATE);
        assert_eq!(ours.seconds(), 3.0, "{name}");
        // FFmpeg cannot read the RF64 that it writes to a pipe.
        let theirs = decode(&desk.path(if name == "rf64-pipe.wav" { "rf64.wav" } else { name }), RATE);
        let end_s = theirs.seconds().min(3.0);
        let limit_db = if is_lossless { -135.0 } else { -50.0 };
        at_most(limit_db, null_db(&ours.between(0.0, end_s), &theirs.between(0.0, end_s)), name);
    }
}

#[test]
fn the_command_takes_any_rate_and_one_channel_and_refuses_more_than_two() {
    let desk = desk();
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
                format!("it has {channels} channels, and StereoFX takes one or two")
            ),
        }
    }
}

#[test]
fn the_command_reads_other_forms_through_ffmpeg_or_says_that_it_needs_it() {
    let desk = desk();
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
fn the_command_checks_a_file_that_is_cut_short_as_far_as_it_goes_and_says_so() {
    let desk = desk();
    let has_its_index_first = |name: &str| !name.ends_with("m4a") && name != "alac.caf";
    for (name, line, _) in
        FORMS.into_iter().filter(|form| has_its_index_first(form.0) && !form.0.contains("pipe"))
    {
        make(&desk, name, line);
        let bytes = fs::read(desk.path(name)).unwrap();
        desk.put(name, &bytes[..bytes.len() * 2 / 3]);
        let ended = without_ffmpeg(&desk, &format!("check {name}"));
        assert!(ended.out.contains("0.52 ms late") && ended.out.contains("cut short"), "{name}: {ended:?}");
    }
}

#[test]
fn no_damage_makes_the_command_panic_hang_or_take_much_memory() {
    let (desk, mut random) = (desk(), fastrand::Rng::with_seed(1));
    desk.put("in.wav", &mono::mix(RATE, 0.25, 1).to_wav());
    let mut count = 0;
    for (name, line, _) in FORMS {
        make(&desk, name, line);
        let whole = fs::read(desk.path(name)).unwrap();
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
        .arg("ulimit -d 400000; PATH= exec /usr/bin/timeout 200 \"$0\" check --json damaged/*")
        .arg(rig::command::program());
    let ended = finish(limited.current_dir(desk.path("")).env("RAYON_NUM_THREADS", "2"));
    let files: Vec<serde_json::Value> = serde_json::from_str(&ended.out).unwrap();
    let refused: Vec<&str> =
        files.iter().filter(|it| it["error"].is_string()).filter_map(|it| it["file"].as_str()).collect();
    assert!(
        files.len() == count && refused.len() > 100 && refused.iter().all(|name| ended.err.contains(name))
    );
}

#[test]
fn the_command_leaves_no_file_when_it_is_interrupted_and_does_not_wait_on_a_pipe() {
    let desk = Desk::default();
    make(
        &desk,
        "long.flac",
        "sox -n -r 48000 -c 2 -b 16 $o synth 0.5 noise pad 0 1 repeat 1500; mkfifo pipe.wav",
    );
    let render = programs::Server::start(
        &mut desk.command("render long.flac out.wav --set phase=Linear --set mono_repair=100"),
    );
    wait_until("the partial file", || desk.names().len() == 3);
    render.interrupt();
    assert_eq!(desk.names(), ["long.flac", "pipe.wav"]);
    assert_eq!(desk.check("pipe.wav")[0]["error"], "it is not a file");
}

#[test]
fn the_command_finds_two_talkers_in_a_room() {
    let desk = Desk::default();
    let turn = |number: usize| {
        let (voice, delay_ms) = [("en", 2.5), ("en+f3", -2.5)][number % 2];
        make(
            &desk,
            "speech.wav",
            &format!("espeak-ng -v {voice} -w $o 'This is turn {number} of a talk on sound in mono'"),
        );
        let speech = decode(&desk.path("speech.wav"), RATE).then(&signal::silence(RATE, 0.4));
        let [left, right] = if delay_ms > 0.0 { [0.5, 0.3] } else { [0.3, 0.5] };
        mono::doubled(&speech, delay_ms).map(|l, r| (left * l, right * r))
    };
    desk.put("dry.wav", &(1..6).fold(turn(0), |talk, number| talk.then(&turn(number))).to_wav());
    make(&desk, "talk.wav", "sox dry.wav $o reverb 30 50 40");
    let file = &desk.check("talk.wav")[0];
    assert!(file["verdict"] == "drifting" && file["cures"][0]["label"] == "Follow", "{file}");
    assert_eq!(desk.run("fix talk.wav fixed.wav").code, 0);
    let [before_db, after_db] =
        [decode(&desk.path("talk.wav"), RATE), desk.written("fixed.wav")].map(|it| mono::worst_loss_db(&it));
    at_most(2.0, after_db, &format!("Two talkers who lost {before_db:.1} dB, after `fix`"));
}

#[test]
fn the_commands_verdict_seldom_warns_of_a_finished_song_and_places_a_planted_fault() {
    let (desk, tracks) = (Desk::default(), programs::tracks());
    let ended = finish(desk.command("check --json").args(&tracks));
    let mut songs: Vec<serde_json::Value> = serde_json::from_str(&ended.out).unwrap();
    songs.retain(|song| song["verdict"] != "mono" && song["verdict"] != "silent");
    let warned: Vec<_> = songs
        .iter()
        .filter(|song| song["warns"] == true)
        .inspect(|it| println!("{} {}", it["file"], it["text"]))
        .collect();
    let named = warned.iter().filter(|song| song["verdict"] != "loses").count();
    println!("Of {} stereo songs, {} warn, {named} with a cause", songs.len(), warned.len());
    at_most(15.0, 100.0 * warned.len() as f64 / songs.len() as f64, "Finished songs that warn, in percent");
    at_most(3.0, 100.0 * named as f64 / songs.len() as f64, "Finished songs with a cause, in percent");

    for (name, start_s) in programs::SONGS.into_iter().zip([8.0, 31.5, 52.0]) {
        let song = programs::song(name, RATE).between(30.0, 90.0);
        desk.put("a.wav", &mono::planted(&song, [start_s, start_s + 8.0], mono::with_opposed_bass).to_wav());
        let file = &desk.check("a.wav")[0];
        let [place] = &file["places"].as_array().unwrap()[..] else { panic!("{file}") };
        let error_s = |key: &str, time_s: f64| (place[key].as_f64().unwrap() - time_s).abs();
        at_most(
            2.0,
            error_s("start_s", start_s).max(error_s("end_s", start_s + 8.0)),
            "Error of a place's ends in seconds",
        );
    }
}
