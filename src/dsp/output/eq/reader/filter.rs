//! Reads one `Filter` line of a profile.

use std::f64::consts::FRAC_1_SQRT_2;

use super::words::Words;
use crate::dsp::output::eq::profile::{Breadth, Kind, Section};
use crate::dsp::parts::db_to_gain;

/// Reads the words that follow `Filter 1:`. Returns none for a filter that is off or of no type. The `decimal_marks`
/// never group thousands.
pub fn read(mut words: Words, decimal_marks: &[char]) -> Result<Option<Section>, String> {
    if words.skip("off") {
        return Ok(None);
    }
    let name = words
        .skip("on")
        .then(|| words.next())
        .flatten()
        .ok_or("a filter begins with ON and its type, or with OFF")?;
    let kind = match &*name {
        "none" => return Ok(None),
        "pk" | "peq" | "modal" => Kind::Peak,
        "ls" | "lsc" | "lsq" => Kind::LowShelf,
        "hs" | "hsc" | "hsq" => Kind::HighShelf,
        "lp" if words.skip("1") => Kind::FirstOrderLowPass,
        "hp" if words.skip("1") => Kind::FirstOrderHighPass,
        "lp" | "lpq" => Kind::LowPass,
        "hp" | "hpq" => Kind::HighPass,
        "bp" => Kind::BandPass,
        "no" | "notch" => Kind::Notch,
        "ap" | "allpass" => Kind::AllPass,
        "all" if words.skip("pass") || words.skip("-pass") => Kind::AllPass,
        "l" if words.skip("-t") => return linkwitz_transform(words, decimal_marks).map(Some),
        _ => return Err(format!("{} is no type of filter that is supported", name.to_uppercase())),
    };
    // Room EQ Wizard writes a `Q` as part of some types' names, as in `LS Q`.
    if words.peek(0) == "q" && words.peek(1).starts_with(char::is_alphabetic) {
        words.next();
    }
    let is_shelf = matches!(kind, Kind::LowShelf | Kind::HighShelf);
    let slope = is_shelf.then(|| words.number()).flatten().map(|db_per_octave| db_per_octave / 12.0);
    let Fields { mut centre_hz, gain_db, breadth } = fields(words, slope.is_some(), decimal_marks)?;
    let gain_db = if is_shelf || kind == Kind::Peak { gain_db.ok_or("the filter has no Gain")? } else { 0.0 };

    let of_slope = |slope: f64| {
        let a = db_to_gain(gain_db / 2.0);
        let q = ((a + 1.0 / a) * (1.0 / slope - 1.0) + 2.0).sqrt().recip();
        Some(Breadth::Q(q)).filter(|_| slope > 0.0 && q < 1e3).ok_or("no shelf has this slope at this gain")
    };
    let breadth = match (breadth, slope, kind) {
        (Some(_), Some(_), _) => return Err("the shelf has both a slope and a width".to_owned()),
        (Some(_), _, Kind::FirstOrderLowPass | Kind::FirstOrderHighPass) => {
            return Err("a first-order filter has no Q and no BW Oct".to_owned());
        }
        (Some(breadth), None, _) => breadth,
        (None, Some(slope), _) => of_slope(slope)?,
        (None, None, Kind::LowShelf | Kind::HighShelf) => of_slope(0.9)?,
        (None, None, Kind::Peak) => return Err("the filter has no Q and no BW Oct".to_owned()),
        (None, None, Kind::Notch) => Breadth::Q(30.0),
        (None, None, _) => Breadth::Q(FRAC_1_SQRT_2),
    };
    // For these two types the file gives the shelf's corner frequency, and not its centre.
    match (slope, &*name) {
        (Some(slope), "ls") => centre_hz *= 10f64.powf(gain_db.abs() / 80.0 / slope),
        (Some(slope), "hs") => centre_hz /= 10f64.powf(gain_db.abs() / 80.0 / slope),
        _ => {}
    }
    if centre_hz < 1.0 {
        return Err("the filter's frequency is under 1 Hz".to_owned());
    }
    Ok(Some(Section { kind, centre_hz, gain_db, breadth }))
}

/// Reads the fields of a Linkwitz transform, such as `Fc 50 Hz Q 1.2 Fp 30 Qp 0.5`.
fn linkwitz_transform(mut words: Words, decimal_marks: &[char]) -> Result<Section, String> {
    let mut resonance = |frequency: &str, q: &str| {
        let hz = words.skip(frequency).then(|| words.frequency_hz(decimal_marks))??;
        let q = words.skip(q).then(|| words.number())??;
        (hz >= 1.0 && (0.001..=1000.0).contains(&q)).then_some((hz, q))
    };
    match (resonance("fc", "q"), resonance("fp", "qp"), words.next()) {
        (Some((centre_hz, q)), Some((target_hz, target_q)), None) => {
            let kind = Kind::LinkwitzTransform { target_hz, target_q };
            Ok(Section { kind, centre_hz, gain_db: 0.0, breadth: Breadth::Q(q) })
        }
        _ => Err("a Linkwitz transform takes Fc, Q, Fp and Qp".to_owned()),
    }
}

struct Fields {
    centre_hz: f64,
    gain_db: Option<f64>,
    breadth: Option<Breadth>,
}

/// Reads a filter's frequency, gain and breadth, which may stand in any order.
fn fields(mut words: Words, follows_slope: bool, decimal_marks: &[char]) -> Result<Fields, String> {
    let (mut centre_hz, mut gain_db, mut breadth) = (None, None, None);
    if follows_slope {
        words.skip("db");
    }
    while let Some(word) = words.next() {
        let mut within = |name: &str, least: f64, most: f64| {
            words.skip("oct");
            words
                .number()
                .filter(|number| (least..=most).contains(number))
                .ok_or(format!("{name} is no number from {least} to {most}"))
        };
        let was_given = match &*word {
            "gain" => gain_db.replace(within("Gain", -120.0, 120.0)?).is_some(),
            "q" => breadth.replace(Breadth::Q(within("Q", 0.001, 1000.0)?)).is_some(),
            "bw" | "bwoct" => breadth.replace(Breadth::Octaves(within("BW Oct", 0.001, 20.0)?)).is_some(),
            "fc" => {
                centre_hz.replace(words.frequency_hz(decimal_marks).ok_or("Fc is no frequency")?).is_some()
            }
            // `T60` begins Room EQ Wizard's note on a modal filter, which has no bearing on the sound.
            "t" if words.skip("60") => break,
            _ => return Err(format!("“{word}” is not understood")),
        };
        if was_given {
            return Err(format!("{} is given twice", word.to_uppercase()));
        }
        if word == "gain" {
            words.skip("db");
        }
    }
    Ok(Fields { centre_hz: centre_hz.ok_or("the filter has no Fc")?, gain_db, breadth })
}
