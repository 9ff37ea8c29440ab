//! The `stereofx` command, on files that need no other program to make.

use rig::clap::Clap;
use rig::command::Desk;
use rig::measure::{at_most, null_db};
use rig::mono::{self, mix};
use rig::signal::{self, Stereo};
use serde_json::{Value, json};

const RATE: f64 = 48_000.0;

fn late() -> Stereo {
    mono::doubled(&signal::pink(RATE, 2.0, 1), 0.52)
}

/// With `good.wav` and `late.wav`.
fn desk() -> Desk {
    let desk = Desk::default();
    desk.put("good.wav", &mix(RATE, 2.0, 1).to_wav());
    desk.put("late.wav", &late().to_wav());
    desk
}

#[test]
fn check_ends_with_0_1_or_2_and_one_bad_file_does_not_stop_the_rest() {
    let desk = desk();
    desk.put("empty.wav", b"");
    for (line, code) in [
        ("good.wav", 0),
        ("good.wav late.wav", 1),
        ("--nonsense good.wav", 2),
        ("--json --csv good.wav", 2),
        ("", 2),
    ] {
        assert_eq!(desk.run(&format!("check {line}")).code, code, "{line}");
    }
    let ended = desk.run("check late.wav empty.wav gone.wav good.wav");
    let lines: Vec<&str> = ended.out.lines().collect();
    assert_eq!(
        (ended.code, lines[0], lines[3]),
        (2, "WARN late.wav: Right is 0.52 ms late", "ok   good.wav: No band is lost in mono")
    );
    assert!(
        lines[1].contains("0:00 to 0:02 loses") && lines[2].ends_with("to 0 dB, with --set align=0.52"),
        "{lines:?}"
    );
    assert!(ended.err.starts_with("stereofx: empty.wav: it is empty\nstereofx: gone.wav: "), "{}", ended.err);
}

#[test]
fn the_json_has_its_keys_and_a_cures_settings_are_what_set_takes() {
    let desk = desk();
    let [file, gone] = &desk.check("late.wav gone.wav")[..] else { panic!() };
    let keys = |value: &Value| value.as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(" ");
    assert_eq!(
        keys(file),
        "balance_db cures file loss_db mono_lu notes places seconds stretches text verdict warns"
    );
    assert_eq!([keys(&file["places"][0]), keys(gone)], ["end_s frequency_hz loss_db start_s", "error file"]);
    assert_eq!(
        [&file["seconds"], &file["warns"], &file["places"][0]["frequency_hz"]],
        [&json!(2.0), &json!(true), &json!(1000)]
    );
    assert_eq!(
        file["cures"],
        json!([{ "label": "Align", "settings": { "align": "0.52 ms" }, "loss_db": 0.0 }])
    );
    at_most(
        0.3,
        (file["loss_db"].as_f64().unwrap() - mono::worst_loss_db(&late())).abs(),
        "Error of loss_db",
    );
    assert_eq!(desk.check("late.wav --set align=0.52~ms")[0]["warns"], false);
}

#[test]
fn each_verdict_has_its_word() {
    let (desk, noise, good) = (Desk::default(), signal::pink(RATE, 5.0, 1), mix(RATE, 5.0, 1));
    for (word, warns, sound) in [
        ("silent", false, signal::silence(RATE, 1.0)),
        ("mono", false, noise.mono()),
        ("safe", false, good.clone()),
        ("one_sided", true, noise.map(|l, _| (l, 0.0))),
        ("inverted", true, good.map(|l, r| (l, -r))),
        ("opposed", true, noise.map(|a, b| (a + 2.0 * b, a - 2.0 * b))),
        ("late", true, late()),
        ("drifting", true, mono::drifting(&noise.mono(), |time_s| 0.06 * time_s)),
        ("loses", true, mono::with_opposed_bass(&good)),
    ] {
        desk.put("a.wav", &sound.to_wav());
        let file = &desk.check("a.wav")[0];
        assert_eq!((&file["verdict"], &file["warns"]), (&json!(word), &json!(warns)));
    }
}

#[test]
fn a_folder_is_searched_in_depth_by_content_and_in_order() {
    let (desk, wav) = (Desk::default(), mix(RATE, 0.5, 1).to_wav());
    for name in ["songs/b.wav", "songs/a/no extension", "songs/c.txt", "songs/._b.wav", "songs/Ünï 曲.WAV"]
    {
        desk.put(name, &wav);
    }
    desk.put("songs/cover.png", b"\x89PNG\r\n\x1a\n0000");
    desk.put("songs/notes.txt", b"Take 3");
    desk.put("songs/z.wav", b"\x89PNG\r\n\x1a\n0000");
    desk.put("none/notes.txt", b"Take 3");
    #[cfg(unix)]
    for (target, link) in [("..", "songs/a/loop"), ("nowhere", "songs/a/broken")] {
        std::os::unix::fs::symlink(target, desk.path(link)).unwrap();
    }
    let files = desk.check("songs none");
    let names: Vec<String> =
        files.iter().map(|file| file["file"].as_str().unwrap().replace('\\', "/")).collect();
    assert_eq!(
        names,
        ["songs/a/no extension", "songs/b.wav", "songs/c.txt", "songs/z.wav", "songs/Ünï 曲.WAV", "none"]
    );
    assert_eq!(files[3]["error"], "it is not audio, but a file of the type PNG");
    assert_eq!(files[5]["error"], "this folder has no audio files");
}

#[test]
fn a_files_name_stays_text_in_the_csv_and_in_the_report() {
    let (desk, wav) = (Desk::default(), late().to_wav());
    let markup = if cfg!(windows) { "&amp;.wav" } else { "<script>\"a\",&amp;.wav" };
    let names = ["=1+1.wav", "@a.wav", "1-2", "plain.wav", markup];
    names.iter().for_each(|name| desk.put(name, &wav));
    let csv = desk.run(&format!("check --csv --report r.html {} gone.wav", names.join(" "))).out;
    let starts = [
        "\"file\",\"seconds\",\"verdict\"",
        "\"./=1+1.wav\",2.0,\"late\"",
        "\"./@a.wav\"",
        "\"./1-2\"",
        "\"plain.wav\"",
    ];
    assert!(
        csv.lines().count() == 7 && csv.lines().zip(starts).all(|(line, start)| line.starts_with(start)),
        "{csv}"
    );
    assert!(csv.contains("\"Align\",\"align=0.52\""));

    let page = std::fs::read_to_string(desk.path("r.html")).unwrap();
    assert!(
        ["<script", "&amp;.wav", "http:", "https:", "src=", "url("].iter().all(|part| !page.contains(part))
    );
    assert_eq!(
        [page.matches("class=\"map\"").count(), page.matches("set Align to 0.52\u{a0}ms").count()],
        [5, 5]
    );
    assert!(page.contains("6 files: 5 need attention, 1 could not be read."));
    assert_eq!(desk.run("check plain.wav --report plain.wav").code, 2);
}

#[test]
fn render_nulls_against_the_plugin_and_keeps_the_length_and_the_timing() {
    let desk = Desk::default();
    for (rate, more) in [(44_100.0, "phase=Minimum"), (96_000.0, "phase=Linear align=-0.3 mono_repair=70")] {
        let (sound, settings) = (signal::pink(rate, 1.0, 1), rig::everything(more));
        desk.put("in.wav", &sound.to_wav());
        let options: String =
            settings.split_whitespace().map(|setting| format!(" --set {setting}")).collect();
        assert_eq!(desk.run(&format!("render in.wav out.wav --force {options}")).code, 0);
        let played = Clap::bundled().with(&settings, rate).render(&sound, &[], || 512);
        assert_eq!(desk.written("out.wav").rate, rate);
        at_most(-120.0, null_db(&desk.written("out.wav"), &played), "The command against the plugin");
    }
}

#[test]
fn a_preset_comes_by_name_or_file_and_set_goes_on_top() {
    let (desk, sound) = (desk(), mix(RATE, 2.0, 1));
    let text =
        std::fs::read_to_string(rig::project("tests/data/presets/1-Two microphones.stereofx")).unwrap();
    desk.put("p.stereofx", text.as_bytes());
    let render = |options: &str| {
        let ended = desk.run(&format!("render good.wav out.wav --force {options}"));
        assert_eq!(ended.code, 0, "{ended:?}");
        (desk.written("out.wav"), ended.err)
    };
    at_most(
        -120.0,
        null_db(&render("--preset ffmpeg~EXTRASTEREO --set width=0,0~%").0, &sound.mid()),
        "Width 0",
    );
    let (from_file, remark) = render("--preset p.stereofx");
    assert!(null_db(&from_file, &sound) > -30.0 && !remark.contains("does nothing"), "{remark}");
    assert!(from_file == render("--preset p.stereofx --set phase=Linear").0);
    desk.put("linear.stereofx", format!("{text}phase = Linear\n").as_bytes());
    let (linear, remark) = render("--preset linear.stereofx --set mono_repair=0");
    assert!(
        !remark.contains("phase")
            && linear == render("--preset p.stereofx --set mono_repair=0 --set phase=Linear").0
    );
    let (_, remark) = render("--set output=99");
    assert!(remark.contains("is set to 24 dB") && remark.contains("dB over full scale"), "{remark}");
    for (options, cause) in [
        ("--preset Nothing", "The presets are \"Default\""),
        ("--preset late.wav", "late.wav is no preset"),
        ("--set wdth=1", "no control has the ID \"wdth\""),
        ("--set width=wide", "Width takes 0 to 1000 %"),
        ("--set width", "such as width=140"),
    ] {
        let ended = desk.run(&format!("render good.wav new.wav {options}"));
        assert!(ended.code == 2 && ended.err.contains(cause), "{ended:?}");
    }
}

#[test]
fn a_control_that_cannot_be_heard_is_named_with_what_would_bring_it_to_life() {
    let desk = desk();
    for (settings, remark) in [
        ("--set room=50", "Room does nothing without --set mode=Headphones"),
        ("--set bauer_feed=9", "Bauer Feed does nothing without --set mode=Headphones --set model=Bauer"),
        ("--set bass_mono_cutoff=200", "Bass Mono Cutoff does nothing without --set bass_mono=On"),
        ("--set mono_repair=50 --set phase=Minimum", "Mono Repair does nothing without --set phase=Linear"),
        ("--set width=50 --set bypass=On", "Width does nothing without --set bypass=Off"),
    ] {
        assert_eq!(desk.run(&format!("check good.wav {settings}")).err, format!("stereofx: {remark}\n"));
        let remedy = remark.split_once("without").unwrap().1;
        assert_eq!(desk.run(&format!("check good.wav {settings} {remedy}")).err, "");
    }
}

#[test]
fn a_report_replaces_only_a_report_and_is_not_written_if_no_file_was_read() {
    let desk = desk();
    desk.put("index.html", b"<title>Mono check of my own</title>");
    for (line, code, is_replaced) in [
        ("good.wav", 2, false),
        ("gone.wav --force", 2, false),
        ("good.wav --force", 0, true),
        ("late.wav", 1, true),
        ("gone.wav", 2, false),
    ] {
        let before = std::fs::read(desk.path("index.html")).unwrap();
        assert_eq!(desk.run(&format!("check {line} --report index.html")).code, code, "{line}");
        assert_eq!(std::fs::read(desk.path("index.html")).unwrap() != before, is_replaced, "{line}");
    }
}

#[test]
fn fix_writes_the_cure_or_says_that_there_is_none() {
    let desk = desk();
    let ended = desk.run("fix good.wav out.wav");
    assert!(ended.code == 0 && ended.out.contains("Nothing to cure") && !desk.path("out.wav").exists());
    desk.put("echo.wav", &mono::doubled(&signal::white(RATE, 2.0, 1), 70.0).to_wav());
    let ended = desk.run("fix echo.wav out.wav");
    assert!(
        ended.code == 1 && ended.out.contains("No cure helps") && !desk.path("out.wav").exists(),
        "{ended:?}"
    );
    let ended = desk.run("fix late.wav out.wav");
    assert!(ended.code == 0 && ended.out.contains("and now loses 0.0 dB"), "{ended:?}");
    at_most(0.1, mono::worst_loss_db(&desk.written("out.wav")), "The loss after it, in dB");
}

#[test]
fn stretches_are_named_everywhere_and_fix_changes_nothing_else() {
    let (desk, song) = (desk(), mix(RATE, 24.0, 1));
    let late = mono::broken(&song, [5.2, 11.95], 1, mono::Fault::LateFrames(38));
    desk.put("a.wav", &mono::broken(&late, [16.0, 20.0], 1, mono::Fault::Gain(0.0)).to_wav());
    let ended = desk.run("check a.wav --report a.html");
    let lines: Vec<&str> = ended.out.lines().map(str::trim).collect();
    let named = ["0:05.20 to 0:11.95: right is 0.79 ms late", "0:16.00 to 0:20.00: only the left sounds"];
    assert_eq!(
        [lines[0], lines[1], lines[3]],
        ["WARN a.wav: Right is 0.79 ms late, and 1 more stretch", named[0], named[1]]
    );
    assert!(lines[2].ends_with("with --set align=0.792") && lines[4].starts_with("Centre it"), "{lines:?}");
    assert!(desk.run("check a.wav --csv").out.contains(&named.join("; ")));
    let page = std::fs::read_to_string(desk.path("a.html")).unwrap();
    assert!(page.contains("<b>0:16.00 to 0:20.00</b>: only the left sounds") && page.contains("LU quieter"));
    let [file, good] = &desk.check("a.wav good.wav")[..] else { panic!() };
    let stretch = &file["stretches"][0];
    assert_eq!([&file["cures"], &good["stretches"]], [&json!([]); 2]);
    assert_eq!(
        [&stretch["verdict"], &stretch["text"], &stretch["end_s"]],
        [&file["verdict"], &file["text"], &json!(11.95)]
    );
    assert_eq!(stretch["cures"][0]["settings"], json!({ "align": "0.792 ms" }));

    assert_eq!(desk.run("fix a.wav out.wav").code, 0);
    for [from_s, to_s] in [[0.0, 5.15], [5.25, 11.9], [12.0, 15.95], [20.05, 24.0]] {
        assert!(desk.written("out.wav").between(from_s, to_s) == song.between(from_s, to_s), "{from_s} s");
    }
}

#[test]
fn fix_ends_with_1_and_says_what_is_left_if_what_it_wrote_still_warns() {
    let desk = Desk::default();
    desk.put("a.wav", &mono::broken(&mix(RATE, 16.0, 1), [5.0, 11.0], 1, mono::Fault::Gain(0.0)).to_wav());
    let ended = desk.run("fix a.wav out.wav --set width=600");
    assert!(ended.code == 1 && ended.out.contains("This is left:\nWARN out.wav"), "{ended:?}");
}

#[test]
fn the_input_is_never_touched_and_the_output_only_with_force() {
    let desk = desk();
    std::fs::hard_link(desk.path("late.wav"), desk.path("link.wav")).unwrap();
    desk.put("soundless.wav", &late().to_wav()[..44]);
    let (names, good) = (desk.names(), std::fs::read(desk.path("good.wav")).unwrap());
    for (line, cause) in [
        ("fix late.wav good.wav", "Add --force"),
        ("render late.wav ./late.wav --force", "is the input"),
        ("fix late.wav link.wav --force", "is the input"),
        ("render late.wav new.mp3", "ends in .wav"),
        ("render soundless.wav good.wav --force", "no sound"),
    ] {
        let ended = desk.run(line);
        assert!(ended.code == 2 && ended.err.contains(cause), "{ended:?}");
    }
    assert!(desk.names() == names && std::fs::read(desk.path("good.wav")).unwrap() == good);
    assert!(std::fs::read(desk.path("late.wav")).unwrap() == late().to_wav());
}

#[test]
fn each_example_of_the_help_runs() {
    let desk = Desk::default();
    let wav = mix(RATE, 0.3, 1).to_wav();
    for name in ["song.wav", "song.flac", "tape.flac", "piano.wav", "Masters/a.wav", "Archive/a.wav"] {
        desk.put(name, &wav);
    }
    let help: String =
        ["", "check", "fix", "render"].map(|job| desk.run(&format!("{job} --help")).out).concat();
    let examples: Vec<&str> = help.lines().filter_map(|line| line.strip_prefix("  stereofx ")).collect();
    assert!(examples.len() > 8 && help.contains("bass_mono_cutoff  20 to 500 Hz"));
    // `desktop` would change the sound of whoever runs the tests. The host tests give it a sound server of its own.
    for example in examples.iter().filter(|example| !example.starts_with("desktop")) {
        let _ = std::fs::remove_file(desk.path("wide.wav"));
        assert!(
            desk.run(example.split("  ").next().unwrap().split(" > ").next().unwrap()).code < 2,
            "{example}"
        );
    }
}
