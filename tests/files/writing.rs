//! The samples that `fix` and `render` write, as FFmpeg, SoX and `flac` read them.

use std::f64::consts::TAU;

use ebur128::{EbuR128, Mode};
use rig::command::Desk;
use rig::measure::{at_most, db, energy, largest, null_db, peak};
use rig::mono;
use rig::programs::{SONGS, song};
use rig::signal::{self, Stereo};

use crate::{
    RATE, bytes_of, chunk, desk_with, format_chunk, in_16_bits, late, make, probe, sound_of, succeed, wav,
};

fn inverted() -> Stereo {
    mono::mix(RATE, 2.0, 1).map(|l, r| (l, -r))
}

/// One channel as SoX reads it, in 32-bit integers.
fn integers(desk: &Desk, name: &str, channel: usize) -> Vec<i32> {
    make(desk, name, &format!("sox -V1 $o -t s32 raw remix {channel}"));
    bytes_of(desk, "raw").as_chunks().0.iter().copied().map(i32::from_le_bytes).collect()
}

#[test]
fn fix_keeps_the_sample_format_and_an_inversion_loses_no_bit() {
    let desk = desk_with(&inverted());
    for (input, options, codecs) in [
        ("8.wav", "-b 8", ["pcm_u8,N/A", "flac,8", "pcm_s8,N/A"]),
        ("16.wav", "-b 16", ["pcm_s16le,N/A", "flac,16", "pcm_s16be,N/A"]),
        ("16.flac", "-b 16", ["pcm_s16le,N/A", "flac,16", "pcm_s16be,N/A"]),
        ("24.aiff", "-b 24", ["pcm_s24le,24", "flac,24", "pcm_s24be,24"]),
        ("24.wav", "-b 24", ["pcm_s24le,24", "flac,24", "pcm_s24be,24"]),
        ("32.wav", "-b 32 -e signed", ["pcm_s32le,32", "", "pcm_s32be,32"]),
        ("float.wav", "-e float", ["pcm_f32le,N/A", "flac,24", "pcm_s24be,24"]),
        ("double.wav", "-e float -b 64", ["pcm_f64le,N/A", "flac,24", "pcm_s24be,24"]),
        ("lossy.ogg", "", ["pcm_s24le,24", "flac,24", "pcm_s24be,24"]),
    ] {
        // The gain fills the bits that a float lacks.
        make(&desk, input, &format!("sox in.wav {options} $o vol 0.777"));
        for (output, codec) in ["out.wav", "out.flac", "out.aiff"].into_iter().zip(codecs) {
            succeed(&desk, &format!("fix {input} {output} --force"));
            // FFmpeg 5 and SoX 14 read no FLAC of 32 bits, so that is read back as WAV.
            let output = if codec.is_empty() { "back.wav" } else { output };
            make(
                &desk,
                output,
                "case $o in back.wav) flac -sdf out.flac -o $o;; *.flac) flac -stw $o;; esac",
            );
            let (found, codec) = (
                probe(&desk, output, "stream=codec_name,bits_per_raw_sample"),
                if codec.is_empty() { codecs[0] } else { codec },
            );
            assert_eq!(
                (&*found, &*probe(&desk, output, "stream=sample_rate,duration_ts")),
                (codec, "44100,88200")
            );
            if options.starts_with("-b") || codec.starts_with("pcm_f") {
                let [was, is] =
                    [input, output].map(|name| [1, 2].map(|channel| integers(&desk, name, channel)));
                let is_inverted = was[1].iter().zip(&is[1]).all(|(was, is)| *was == -is);
                assert!(was[0] == is[0] && is_inverted, "{input} to {output}");
            }
        }
    }
}

#[test]
fn bits_and_the_extension_choose_the_form_and_any_other_name_is_refused() {
    let desk = desk_with(&late());
    for (line, codec) in [
        ("render in.wav a.WAV", "pcm_f32le,flt"),
        ("render in.wav a.aif", "pcm_s24be,s32"),
        ("render in.wav a.flac", "flac,s32"),
        ("render in.wav b.flac --bits 16", "flac,s16"),
        ("fix in.wav b.wav --bits 24", "pcm_s24le,s32"),
        ("fix b.flac c.wav --bits float", "pcm_f32le,flt"),
    ] {
        succeed(&desk, line);
        assert_eq!(probe(&desk, line.split(' ').nth(2).unwrap(), "stream=codec_name,sample_fmt"), codec);
    }
    let names = desk.names();
    for output in ["-", "a.mp4", "a.txt", "a", "d.flac --bits float", "d.wav --bits 12"] {
        assert_eq!(desk.run(&format!("render in.wav {output}")).code, 2, "{output}");
    }
    assert_eq!(desk.names(), names);
}

#[test]
fn rounding_to_16_bits_has_triangular_dither_and_leaves_silence_silent() {
    // With triangular dither the error has no mean and a power of a quarter step, wherever the signal lies between steps.
    for steps in [0.1, 0.5, 100.8] {
        let sound = signal::silence(RATE, 2.0).map(|_, _| (steps / 32_768.0, 0.0));
        let desk = desk_with(&sound);
        succeed(&desk, "render in.wav out.wav --bits 16");
        let error = sound_of(&desk, "out.wav").minus(&sound).map(|l, r| (l * 32_768.0, r));
        let frames = error.left.len() as f64;
        at_most(
            0.01,
            (error.left.iter().map(|&it| f64::from(it)).sum::<f64>() / frames).abs(),
            "The mean error",
        );
        at_most(0.01, (energy(&error) / frames - 0.25).abs(), "The error's power, less a quarter step");
        assert!(error.right.iter().all(|&it| it == 0.0));
    }
}

fn loudness_lufs(sound: &Stereo) -> f64 {
    let mut meter = EbuR128::new(2, RATE as u32, Mode::I).unwrap();
    meter.add_frames_planar_f32(&[&sound.left, &sound.right]).unwrap();
    meter.loudness_global().unwrap()
}

/// A song with its bass opposed, driven 6 dB into a clipper at this level.
fn clipped_master(name: &str, level: f32) -> Stereo {
    let sound = mono::with_opposed_bass(&song(name, RATE).between(30.0, 40.0));
    let drive = 2.0 / peak(&sound) as f32;
    sound.map(|l, r| (level * (drive * l).clamp(-1.0, 1.0), level * (drive * r).clamp(-1.0, 1.0)))
}

#[test]
fn fix_peaks_no_higher_than_the_input_or_minus_1_dbfs_and_keeps_the_loudness() {
    for (name, level, bits) in [(SONGS[0], 1.0, "16"), (SONGS[1], 0.95, "float"), (SONGS[2], 0.85, "24")] {
        let master = clipped_master(name, level);
        let desk = desk_with(&master);
        let ended = succeed(&desk, &format!("fix in.wav out.wav --bits {bits}"));
        assert!(ended.out.contains("Repair") && ended.out.contains("A limiter took up to"), "{ended:?}");
        let fixed = sound_of(&desk, "out.wav");
        at_most(db(level.into()).max(-1.0) + 1e-6, db(peak(&fixed)), "The peak in dBFS");
        at_most(1.5, (loudness_lufs(&fixed) - loudness_lufs(&master)).abs(), "The change of loudness in LU");
    }
}

#[test]
fn render_limits_integers_and_its_advice_for_float_prevents_the_overs() {
    let desk = desk_with(&clipped_master(SONGS[0], 1.0));
    let ended = succeed(&desk, "render in.wav out.flac --set width=200");
    let at_full_scale = |sound: &Stereo| sound.samples().filter(|it| it.abs() > 0.9999).count();
    let limited = at_full_scale(&sound_of(&desk, "out.flac"));
    for settings in
        ["--set width=200", "--set rotate=45 --set output=3.1", "--preset Wider,~mono-safe --set output=6"]
    {
        let ended = succeed(&desk, &format!("render in.wav out.wav --force {settings}"));
        assert!(20 * limited < at_full_scale(&sound_of(&desk, "out.wav")));
        let advice = ended.err.rsplit("--set ").next().unwrap().split(' ').next().unwrap();
        succeed(&desk, &format!("render in.wav out.wav --force {settings} --set {advice}"));
        assert!((-0.11..=0.0).contains(&db(peak(&sound_of(&desk, "out.wav")))), "{advice}");
    }
    assert!(ended.err.contains("A limiter took up to"), "{ended:?}");
    desk.put("hot.wav", &late().map(|l, r| (100.0 * l, r)).to_wav());
    assert!(succeed(&desk, "render hot.wav out.wav --force").err.ends_with("--bits 24 would limit it\n"));
}

#[test]
fn a_dead_channels_cure_has_round_settings_and_does_not_clip() {
    let desk = desk_with(&clipped_master(SONGS[0], 1.0).map(|l, _| (l, 0.0)));
    assert_eq!(desk.check("in.wav --set output=-3.1")[0]["cures"][0]["settings"]["output"], "-0.1 dB");
    succeed(&desk, "fix in.wav out.wav --set output=2");
    at_most(1.0, peak(&sound_of(&desk, "out.wav")), "The peak");
}

#[test]
fn a_file_that_loops_as_a_whole_has_no_step_at_its_seam() {
    for frames in [2205, 88_200] {
        // Each tone has whole periods in the loop, and the lowest is opposed.
        let tone = |frame: usize, hz: f64| (TAU * hz * frame as f64 / RATE + 1.0).sin() as f32;
        let frame =
            |i| (0.4 * tone(i, 80.0) + 0.1 * tone(i, 400.0), -0.4 * tone(i, 80.0) + 0.1 * tone(i, 400.0));
        let fields =
            [0, 0, 22_675, 60, 0, 0, 0, 1, 0, 0, 0, 0, frames as u32 - 1, 0, 0].map(u32::to_le_bytes);
        let (desk, data) = (Desk::default(), in_16_bits(&Stereo::from_frames(RATE, (0..frames).map(frame))));
        desk.put(
            "in.wav",
            &wav(&[&format_chunk(16, 4), &chunk(b"data", &data), &chunk(b"smpl", fields.as_flattened())]),
        );
        for settings in ["align=3", "mono_repair=100", "mode=Headphones", "mode=Widen"] {
            succeed(&desk, &format!("render in.wav out.wav --force --set {settings}"));
            let once = sound_of(&desk, "out.wav");
            let twice = once.then(&once);
            // The sharpest bend of these tones is about 0.0004.
            let bends = [&twice.left, &twice.right]
                .map(|it| largest(it.array_windows().map(|[a, b, c]| (a - 2.0 * b + c).abs().into())));
            assert_eq!(once.left.len(), frames);
            at_most(
                0.002,
                largest(bends),
                &format!("The sharpest bend in a loop of {frames} frames, with {settings}"),
            );
        }
    }
}

#[test]
fn render_says_when_it_cuts_a_tail_and_tail_writes_it() {
    let (desk, options) = (desk_with(&late()), "--force --set mode=Headphones --set room=100");
    desk.put("padded.wav", &late().then(&signal::silence(RATE, 3.0)).to_wav());
    assert!(succeed(&desk, &format!("render in.wav cut.wav {options}")).err.contains("--tail writes it"));
    assert_eq!(succeed(&desk, &format!("render in.wav tail.wav --tail {options}")).err, "");
    assert_eq!(succeed(&desk, &format!("render padded.wav whole.wav {options}")).err, "");
    let [cut, tail, whole] = ["cut.wav", "tail.wav", "whole.wav"].map(|name| sound_of(&desk, name));
    assert!(cut.seconds() == 3.0 && (3.05..5.0).contains(&tail.seconds()));
    at_most(-120.0, null_db(&tail, &whole.between(0.0, tail.seconds())), "The tail against a padded file's");
    at_most(-90.0, db(peak(&whole.after(tail.seconds()))), "What is left after the tail");
}

#[test]
fn a_folder_is_mirrored_with_the_files_that_were_cured() {
    let desk = desk_with(&late());
    desk.put("in/good.wav", &mono::mix(RATE, 1.0, 1).to_wav());
    desk.put("in/bad.wav", b"RIFF");
    make(&desk, "", "mkdir in/deep; $ff in/deep/a.flac; $ff in/deep/b.mp3; $ff in/c.mp3; cp in.wav in/c.wav");
    for output in ["out", "in/cured", "in/cured --force"] {
        let ended = desk.run(&format!("fix in {output} --report page.html"));
        assert!(ended.code == 2 && ended.out.ends_with("Wrote 4 of 6 files.\n"), "{ended:?}");
        let files = make(&desk, output.split(' ').next().unwrap(), "cd $o; find . -type f | LC_ALL=C sort");
        assert_eq!(files, "./c.mp3.wav\n./c.wav\n./deep/a.flac\n./deep/b.wav\n");
    }
    assert_eq!(desk.run("check out").code, 0);
    let page = String::from_utf8(bytes_of(&desk, "page.html")).unwrap();
    assert!(page.contains("6 files: 4 are cured, 1 is fine, 1 could not be read."));
    assert_eq!(
        [page.matches("class=\"map\"").count(), page.matches(", after the cure</h2>").count()],
        [9, 4]
    );

    let before = bytes_of(&desk, "in/c.wav");
    desk.put("in/in/c.wav", &before);
    for (line, cause) in [("in in", "is the input"), ("in .", "is an input"), ("in a.wav", "must be one too")]
    {
        let ended = desk.run(&format!("fix --force {line}"));
        assert!(
            ended.code == 2 && ended.err.contains(cause) && bytes_of(&desk, "in/c.wav") == before,
            "{ended:?}"
        );
    }
}
