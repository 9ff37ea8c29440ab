//! Profiles as programs and people write them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rig::{PROFILE, signal};
use stereofx::{Engine, EqProfile, Mode, Settings};

fn read(file: impl AsRef<[u8]>) -> EqProfile {
    EqProfile::parse(file).unwrap()
}

#[test]
fn every_spelling_reads_alike() {
    let plain = read("Preamp: -3 dB\nFilter 1: ON PK Fc 8000 Hz Gain -2.5 dB Q 1.4");
    for line in [
        "filter:on pk fc8000hz gain-2.5db q1.4",
        "\tFilter  12 :  ON  PK  Fc  8.000 Hz  Gain  −2,5 dB  Q  1,40 # mine",
        "Filter 1: ON PK Fc 8,000 Hz Gain - 2.5 Q 1.4",
        "Filter 1: ON PK Fc 8 000 Hz Gain -2.5 dB Q +1.4",
        "Filter 1: ON PK Fc 8\u{a0}000,0 Hz Q 1.4 Gain -2.5 dB",
        "Filter 1 ON PK Fc 8,000.0 Hz Gain -2.5 dB Q 1.4",
        "Filter 1: ON PK Fc 8.000 kHz Gain -2.5 dB Q 1.4",
    ] {
        let around = "Filter Settings file\rNotes: 3 takes\r\nDevice: all\nPreamp: -1\nChannel: 1 2\nPreamp:-2dB\n\nFilter 2: OFF PK Fc\nFilter 3: ON None";
        assert_eq!(read(format!("{around}\n{line}")), plain, "{line}");
    }
    assert_eq!(read("Filter: ON LP Fc 31.250 Hz"), read("Filter: ON LP Fc 31.25 Hz"));

    let text = format!("\u{feff}{}", PROFILE.replace("10000", "10\u{a0}000"));
    let [little, big] =
        [u16::to_le_bytes, u16::to_be_bytes].map(|bytes| Vec::from_iter(text.encode_utf16().flat_map(bytes)));
    let windows_1252: Vec<u8> = text.chars().skip(1).map(|c| c as u8).collect();
    for bytes in [text.as_bytes(), &little, &big, &windows_1252] {
        assert_eq!(read(bytes), read(PROFILE));
    }
    // The minus signs are those of Windows-1252, Mac OS Roman, Shift JIS, GBK, EUC-KR and Big5.
    let with_minus = |sign: &[u8]| PROFILE.split('-').map(str::as_bytes).collect::<Vec<_>>().join(sign);
    let signs = [&b"\x96"[..], b"\xd0", b"\x81\x7c", b"\xa3\xad", b"\xa1\xa9", b"\xa1\xd0"];
    for bytes in signs.map(with_minus).into_iter().chain([little[2..].to_vec(), big[2..].to_vec()]) {
        match EqProfile::parse(&bytes) {
            Ok(_) => assert_eq!(read(&bytes), read(PROFILE)),
            Err(error) => assert!(error.to_string().contains("UTF-8"), "{error}"),
        }
    }
}

#[test]
fn a_refusal_gives_the_line_and_the_cause() {
    let many = "Filter: ON AP Fc 100 Hz\n".repeat(65);
    let cases = [
        ("Filter 1: ON PK Fc 100 Hz Gain 3 dB", "line 2: the filter has no Q"),
        ("Filter 1: ON PK Fc 100 Hz Q 1", "line 2: the filter has no Gain"),
        ("Filter 1: ON PK Fc -100 Hz Gain 3 dB Q 1", "line 2: the filter's frequency"),
        ("Filter 1: ON PK Fc 100 Hz Gain 3 dB Q 0", "line 2: Q is no number"),
        ("Filter 1: ON PK Fc 100 Hz Gain NaN dB Q 1", "line 2: Gain is no number"),
        ("Filter 1: ON PK Fc 100 Hz Gain 3 dB Q 1 Q 2", "line 2: Q is given twice"),
        ("Filter 1: ON LSC 48 dB Fc 100 Hz Gain 20 dB", "line 2: no shelf has this slope"),
        ("Filter 1: ON IIR Order 2", "line 2: IIR is no type"),
        ("Fliter 1: ON PK Fc 100 Hz Gain 3 dB Q 1", "line 2: it starts with “fliter”"),
        ("Fliter: ON PK Fc 100 Hz Gain 3 dB Q 1", "line 2: it starts with “fliter”"),
        ("\u{1b}[32mFilter 1: ON PK Fc 100 Hz Gain 3 dB Q 1", "line 2: it starts with"),
        ("> Preamp: -3 dB", "line 2: it starts with “>”"),
        ("Preamp: loud", "line 2: Preamp has no gain"),
        ("Channel: both", "line 2: “both” is no channel"),
        ("Filter: ON HP1 Fc 30 Hz Q 2", "line 2: a first-order filter has no Q"),
        ("Filter: ON L-T Fc 50 Hz Q 1", "line 2: a Linkwitz transform takes"),
        ("GraphicEQ: 20 -3; 40; 80 1", "line 2: point 2 is not"),
        (&format!("GraphicEQ: {}", "20 0;".repeat(2001)), "line 2: GraphicEQ has more than 2000 points"),
        ("GraphicEQ: 20 35; 200 0", "line 2: the response reaches"),
        ("include: Other Pair.txt", "line 2: Include only points to another file. Load “Other Pair.txt”"),
        ("Include other.txt", "line 2: Include"),
        ("Delay 2 ms", "line 2: Delay"),
        ("Copy L=R", "line 2: Copy"),
        (
            "Preamp: -1\nDevice: Microphone\nPreamp: 11 dB",
            "line 3: this begins the settings of another device",
        ),
        ("Device: A\nPreamp: -1\nDevice: B\nPreamp: -1", "line 4: this begins"),
        ("Stage: mixing", "line 2: a Stage is"),
        ("Stage: pre-mix post-mix", "line 2: these lines would apply twice"),
        ("Stage: capture\nPreamp: 3 dB", "it has no Filter"),
        ("Convolution: room.wav", "line 2: Convolution"),
        ("Delay: 2 ms", "line 2: Delay"),
        ("Copy: L=R", "line 2: Copy"),
        (
            "Preamp: 10 dB\nFilter: ON PK Fc 1234 Hz Gain 21 dB Q 300",
            "line 3: the response reaches +31.0 dB at 1234 Hz",
        ),
        (&many, "line 66: a channel has more than 64"),
        ("Filter 1: OFF PK Fc 100 Hz Gain 3 dB Q 1", "it has no Filter"),
        (&"#".repeat(1_000_000), "it is larger than 1 MB"),
    ];
    for (text, expected) in cases {
        let refusal = EqProfile::parse(format!("# A pair\r\n{text}")).unwrap_err().to_string();
        assert!(refusal.starts_with(expected), "{refusal}");
    }
}

const PEAK: &str = "Filter 1: ON PK Fc 900 Hz Gain -2 dB Q 1";

#[test]
fn each_form_reads_as_its_plain_one() {
    let cases = [
        ("PEAK\nStage: capture\nChannel: R\nPreamp: 15 dB\nDelay: 1 ms\nStage: post-mix\nPEAK", "PEAK\nPEAK"),
        ("Stage: post-mix capture\nPEAK\nStage capture\nPEAK", "PEAK"),
        ("Device: all\nPEAK\nDevice: all\nPreamp: -1 dB", "PEAK\nPreamp: -1"),
        ("Device: My DAC\nPEAK\nDevice: Microphone\nStage: capture\nPreamp: 11 dB", "PEAK"),
        (
            "Preamp gain: -1 dB\nPre-amp: -1\nPreamp = -1 dB\nPre amp -1\nPreamp (dB): -1\nPregain: -1",
            "Preamp: -6",
        ),
        ("Channel L\nPEAK", "Channel: L\nPEAK"),
        ("Channels = Right\nPEAK", "Channel: R\nPEAK"),
        ("// old: PEAK\n; PEAK\nPreamp: -1 dB // new", "Preamp: -1"),
        ("Filter Bass 2: ON PK Fc 900 Hz Gain -2 dB Q 1", "PEAK"),
        ("Filter: ON PK Fc 9e2 Hz Gain 1e-05 dB Q 1", "Filter: ON PK Fc 900 Hz Gain 0.00001 dB Q 1"),
        ("Filter: ON LS Q Fc 120 Hz Gain 3 dB Q 0.6", "Filter: ON LSQ Fc 120 Hz Gain 3 dB Q 0.6"),
        ("Filter: ON HS Q Fc 120 Hz Gain 3 dB Q 0.6", "Filter: ON HSQ Fc 120 Hz Gain 3 dB Q 0.6"),
        (
            "Filter: ON LP Q Fc 120 Hz Q 2\nFilter: ON HP Q Fc 50 Hz Q 2",
            "Filter: ON LPQ Fc 120 Q 2\nFilter: ON HPQ Fc 50 Q 2",
        ),
        (
            "Filter: ON Notch Fc 5000 Hz\nFilter: ON Notch Q Fc 50 Hz Q 2",
            "Filter: ON NO Fc 5000\nFilter: ON NO Fc 50 Q 2",
        ),
        ("Filter: ON All pass Fc 5000 Hz Q 2", "Filter: ON AP Fc 5000 Q 2"),
        (
            "Filter: ON HP Fc 21.500 Hz\nFilter: ON LP Fc 2400.000 Hz",
            "Filter: ON HP Fc 21.5\nFilter: ON LP Fc 2400",
        ),
        ("Filter: ON PK Fc 21,500 Hz Gain 3,000 dB Q 1,000", "Filter: ON PK Fc 21.5 Gain 3 Q 1"),
        ("Filter: ON PK Fc 2.500 Hz Gain 3.0 dB Q 1.000", "Filter: ON PK Fc 2500 Gain 3 Q 1"),
        ("graphic eq 200 -4,5 ;20,0 0;", "GraphicEQ: 20 0; 200 -4.5"),
        ("GraphicEQ:\nPEAK", "PEAK"),
    ];
    for (form, plain) in cases {
        assert!(read(form.replace("PEAK", PEAK)) == read(plain.replace("PEAK", PEAK)), "{form}");
    }
}

#[test]
fn a_graphic_eq_is_straight_over_log_frequency_level_past_its_ends_and_adds_to_other_lines() {
    let curve = "GraphicEQ: 20 0; 200 -4; 2000 -1; 20000 -6";
    let ends = "GraphicEQ: 100 -9; 1000 3";
    let filters = format!("{}{curve}\n{curve}", "Filter: ON AP Fc 100 Hz\n".repeat(64));
    for (text, hz, gain_db) in
        [(curve, 632.5, -2.5), (ends, 20.0, -9.0), (ends, 16e3, 3.0), (&filters, 632.5, -5.0)]
    {
        let got_db = read(text).response_db(hz, 48_000.0)[0];
        assert!((got_db - gain_db).abs() < 0.2, "{got_db} dB at {hz} Hz");
    }
}

#[test]
fn a_line_in_another_layout_is_refused_and_a_heading_or_a_note_is_not() {
    let after_preamp = |line: &str| EqProfile::parse(format!("Preamp: -6 dB\n{line}"));
    for line in [
        "1 Peak 900 Hz 1.0 -2.0 dB",
        "| 1 | LowShelf | 105 Hz | 0.70 | 5.5 dB |",
        "1\tTrue\tAuto\tPK\t53.90\t-3.0\t10.000",
        "Band 3: 250 Hz, +2 dB",
        "Bass: 105 Hz, +5.5 dB, Q 0.71",
        "125 -2.5; 250 1",
        "b0=0.998,",
        "Volume: -3 dB",
        "Apply a preamp of -6.4 dB before these",
        "Left channel:",
        "[R]",
    ] {
        assert_eq!(after_preamp(line).err().and_then(|refusal| refusal.line()), Some(2), "{line}");
    }
    for line in [
        "Sennheiser HD 650 (2020), Harman 2018 target",
        "Harman target with the bass up by 2 dB at 100 Hz",
        "Made on 12/05/2024 at 12:30",
        "12/05/2024",
        "Band 1",
        "48 kHz",
        "Channel balance is fine",
        "Copy of my left pad's notes",
        "If it is too bright, lower filter 3",
        "Notes: 80 Hz -3 dB",
        "Filter Settings file\nNotes:\n80 Hz -3 dB\nEqualiser: Generic\nLeft",
    ] {
        assert!(after_preamp(line) == Ok(read("Preamp: -6 dB")), "{line}");
    }
}

#[test]
fn a_file_of_another_kind_is_named_with_what_to_load_instead() {
    for (text, kind) in [
        ("[General]\nPreAmp=-6\n[Frequencies]\nFrequency1=105\n[Gains]\nGain1=5.5", "Peace's own file"),
        ("\n<!DOCTYPE html>\n<html><pre>\nPreamp: -6 dB\n</pre></html>", "a web page"),
        (&format!("<html>{}", " ".repeat(2_000_000)), "a web page"),
        ("{\n  \"output\": { \"equalizer\": { \"input-gain\": -6.0 } }\n}", "JSON"),
        ("filters:\n  peak:\n    type: Biquad\n    parameters:\n      freq: 900", "a CamillaDSP"),
        ("frequency,raw\n20.00,-1.20\n20.20,-1.18", "a measured response"),
        ("* Freq(Hz) SPL(dB)\n20.0 75.1 -12\n21.0 75.3 -11", "a measured response"),
        ("{\\rtf1\\ansi\nPreamp: -6 dB}", "a formatted document"),
        ("RIFF\0\0\u{1}\u{1}WAVEfmt data of a response", "a sound file"),
        ("PK\u{3}\u{4} and so on", "a zip archive"),
        ("stereofx_preset = 1\nwidth = 100 %", "a StereoFX preset"),
    ] {
        let refusal = EqProfile::parse(text).unwrap_err().to_string();
        let has_advice = ["oad ", "paste"].iter().any(|verb| refusal.contains(verb));
        assert!(refusal.starts_with(&format!("it is {kind}")) && has_advice, "{refusal}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_mangled_profile_is_refused_or_plays_within_bounds(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, "[0-9.,+ :#\n−-]{0,4}|LS 12dB|BW Oct|k|HP|\\PC"), 1..4),
    ) {
        let mut bytes = PROFILE.as_bytes().to_vec();
        for (place, removed, inserted) in edits {
            let from = place.index(bytes.len());
            bytes.splice(from..bytes.len().min(from + removed), inserted.bytes());
        }
        match EqProfile::parse(&bytes) {
            Err(refusal) => prop_assert!(refusal.line().is_some_and(|line| line <= 24), "{refusal}"),
            Ok(profile) => {
                let (mut engine, mut settings) = (Engine::new(44_100.0).unwrap(), Settings::default());
                (settings.mode, settings.mix_percent, settings.headphone_eq) = (Mode::Headphones, 0.0, true);
                engine.set(&settings);
                engine.set_eq_profile(&profile);
                let input = signal::white(44_100.0, 0.1, 1);
                let mut sound = input.clone();
                engine.process(&mut sound.left, &mut sound.right);
                prop_assert!(rig::measure::gain_db(&sound, &input) <= 30.0);
            }
        }
    }
}
