//! Parameters as a host shows them, and as people type them.

use rig::host_id;

use crate::inactive;

#[test]
fn typed_values_are_understood() {
    let cases: [(&str, &[&str], &str); 18] = [
        ("width", &["150", "150 %", "150%", "  +150,0  % ", "0.15k"], "150.0 %"),
        ("split_high", &["1,5 kHz", "1.5K", "1500hz", "1 500 HZ", "1\u{a0}500"], "1500 Hz"),
        ("output", &["−3 db", "-3", "-3,0 dB", "- 3DB"], "-3.0 dB"),
        ("output", &["-0", "-0.01"], "0.0 dB"),
        ("rotate", &["-20°", "−20 deg"], "-20.0°"),
        ("split_high", &["4,000 Hz", "4.000", "4,000.0", "4.000,0 Hz", "4,000k", "4.000 kHz"], "4000 Hz"),
        ("split_low", &["1,000", "20,000 Hz"], "1000 Hz"),
        ("width", &["1,000", "1.000 %"], "1000.0 %"),
        ("width", &["0,500", "0.500"], "0.5 %"),
        ("width", &["150,000", "150.0000"], "150.0 %"),
        ("align", &["-1,234", "−1.234 ms"], "-1.234 ms"),
        ("align", &["0.012"], "0.012 ms"),
        ("widen_delay", &["7,5 MS"], "7.5 ms"),
        ("guard_floor", &[".5", "0,5"], "0.50"),
        ("width", &["5000", "1e99"], "1000.0 %"),
        ("split_low", &["0", "-5k"], "40 Hz"),
        ("mode", &["Headphones", " headPHONES "], "Headphones"),
        ("guard", &["on", " ON", "1"], "On"),
    ];
    let plugin = inactive();
    for (id, typed, shown) in cases {
        for typed in typed {
            assert_eq!(
                plugin.text_of(host_id(id), plugin.value_of(host_id(id), typed).expect(typed)),
                shown,
                "{typed}"
            );
        }
    }
}

#[test]
fn text_that_is_no_value_is_refused() {
    let plugin = inactive();
    for parameter in plugin.parameters() {
        for typed in ["", " ", "wide", "NaN", "inf", "-infinity", "k", "%", "1.2.3", "--1", "1 fish", "💥"]
        {
            assert_eq!(plugin.value_of(parameter.id, typed), None, "{typed:?} for {}", parameter.name);
        }
    }
}

#[test]
fn what_is_shown_can_be_typed_back() {
    let plugin = inactive();
    for parameter in plugin.parameters() {
        for step in 0..=200 {
            let shown = plugin.text_of(parameter.id, parameter.max * f64::from(step) / 200.0);
            assert_eq!(plugin.text_of(parameter.id, plugin.value_of(parameter.id, &shown).unwrap()), shown);
        }
    }
}

#[test]
fn widths_lane_has_mono_at_the_bottom_100_in_the_middle_and_200_at_two_thirds() {
    let (plugin, width) = (inactive(), host_id("width"));
    assert_eq!(["0", "100"].map(|typed| plugin.value_of(width, typed).unwrap()), [0.0, 0.5]);
    assert!((plugin.value_of(width, "200").unwrap() - 2.0 / 3.0).abs() < 0.01);
}

#[test]
fn remote_pages_start_with_width_and_reach_every_parameter() {
    let plugin = inactive();
    let pages = plugin.remote_pages();
    assert_eq!(pages[0].1[0], host_id("width"));
    for parameter in plugin.parameters() {
        assert!(pages.iter().any(|page| page.1.contains(&parameter.id)), "{}", parameter.name);
    }
}

#[test]
fn the_manual_gives_every_parameters_range_and_default() {
    let plugin = inactive();
    for parameter in plugin.parameters() {
        let mut rows =
            include_str!("../../docs/manual.md").lines().map(|line| line.split(" | ").collect::<Vec<_>>());
        let row = rows.find(|row| row[0] == format!("| {}", parameter.name)).expect(&parameter.name);
        let value = |text: &str| plugin.value_of(parameter.id, text).expect(text);
        let range: Vec<f64> = row[1].split(" to ").flat_map(|part| part.split(", ")).map(value).collect();
        assert_eq!([range[0], range[range.len() - 1]], [0.0, parameter.max], "{}", parameter.name);
        assert!((value(row[2]) - parameter.default).abs() < 1e-6, "{}", parameter.name);
    }
}
