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
    for bytes in [text.as_bytes(), &little, &big, &little[2..], &big[2..], &windows_1252] {
        assert_eq!(read(bytes), read(PROFILE));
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
        ("GraphicEQ: 20 -3; 40 0", "line 2: GraphicEQ is not supported. Take AutoEq's ParametricEQ.txt"),
        ("include: other.txt", "line 2: Include is not supported"),
        ("Convolution: room.wav", "line 2: Convolution"),
        ("Delay: 2 ms", "line 2: Delay"),
        ("Copy: L=R", "line 2: Copy"),
        (
            "Preamp: 10 dB\nFilter: ON PK Fc 1234 Hz Gain 21 dB Q 300",
            "line 3: the response reaches +31.0 dB at 1234 Hz",
        ),
        (&many, "line 66: a channel has more than 64"),
        ("Filter 1: OFF PK Fc 100 Hz Gain 3 dB Q 1", "it has no Filter and no Preamp"),
        (&"#".repeat(1_000_000), "it is larger than 1 MB"),
    ];
    for (text, expected) in cases {
        let refusal = EqProfile::parse(format!("# A pair\r\n{text}")).unwrap_err().to_string();
        assert!(refusal.starts_with(expected), "{refusal}");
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
