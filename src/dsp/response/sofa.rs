//! Responses in SOFA files (AES69) of the convention `SimpleFreeFieldHRIR`. Such a file is HDF5.

use hdf5_reader::{Dataset, Datatype, Hdf5File, OpenOptions, SliceInfo, SliceInfoElem};

use super::{LONGEST_S, Paths, ResponseError, RoomResponse, refuse, wav};

const CONVENTION: &str = "SimpleFreeFieldHRIR";
/// Of measurements in one direction, the one that is nearest to this distance counts.
const DISTANCE_M: f64 = 1.5;

impl From<hdf5_reader::error::Error> for ResponseError {
    fn from(error: hdf5_reader::error::Error) -> Self {
        Self(format!("it is cut short or damaged ({error})"))
    }
}

/// Returns the sample rate and the four paths.
pub fn read(file: &[u8], angle_degrees: f64) -> Result<(f64, Paths), ResponseError> {
    std::panic::catch_unwind(|| read_pair(file, angle_degrees)).unwrap_or_else(|_| refuse("it is damaged"))
}

fn read_pair(bytes: &[u8], angle_degrees: f64) -> Result<(f64, Paths), ResponseError> {
    let most = RoomResponse::MOST_BYTES;
    let file = Hdf5File::from_bytes_with_options(
        bytes,
        OpenOptions::default().with_max_chunk_bytes(most).with_max_read_bytes(most),
    )?;
    let attributes = file.root_group()?.attributes()?;
    let convention =
        attributes.iter().find(|it| it.name == "SOFAConventions").map(|it| it.read_string()).transpose()?;
    match convention.as_deref() {
        Some(CONVENTION) => {}
        Some(other) => {
            return refuse(format!(
                "it is SOFA of the convention {other}, not {CONVENTION}. Load one of that, or a WAV with 4 channels"
            ));
        }
        None => return refuse(format!("it is HDF5 but not SOFA. {}", wav::ADVICE)),
    }
    let (responses, delays, places) =
        (file.dataset("Data.IR")?, file.dataset("Data.Delay")?, file.dataset("SourcePosition")?);
    let (&[count, 2, _], &[delay_rows, 2], &[place_rows, 3]) =
        (responses.shape(), delays.shape(), places.shape())
    else {
        return refuse("it does not have two ears' responses for each direction");
    };
    let sample_rate_hz = numbers(&file.dataset("Data.SamplingRate")?, None)?.first().copied().unwrap_or(0.0);
    let (Some(first), Some(second)) = (nearest(&places, angle_degrees)?, nearest(&places, -angle_degrees)?)
    else {
        return refuse("its directions are not numbers");
    };
    if first == second || place_rows != count {
        return refuse("it lacks a measurement for each of two loudspeakers");
    }

    let (mut ears, mut delays_frames) = (Vec::new(), Vec::new());
    for row in [first, second] {
        let samples: Vec<f32> =
            numbers(&responses, Some(row))?.into_iter().map(|sample| sample as f32).collect();
        ears.extend(<[&[f32]; 2]>::from(samples.split_at(samples.len() / 2)).map(<[f32]>::to_vec));
        delays_frames.extend(numbers(&delays, Some(if delay_rows == 1 { 0 } else { row }))?);
    }
    let earliest = delays_frames.iter().copied().fold(0.0, f64::min);
    let mut paths = Vec::new();
    for (ear, delay_frames) in ears.into_iter().zip(delays_frames) {
        if !(0.0..=LONGEST_S * sample_rate_hz.min(768_000.0)).contains(&(delay_frames - earliest)) {
            return refuse(format!("it has a delay of {delay_frames} samples at {sample_rate_hz} Hz"));
        }
        paths.push([vec![0.0; (delay_frames - earliest).round() as usize], ear].concat());
    }
    let length = paths.iter().map(Vec::len).max().unwrap_or(0);
    paths.iter_mut().for_each(|path| path.resize(length, 0.0));
    // Some sets count the azimuth clockwise, so the left loudspeaker is the one that leans further to the left ear.
    let energy = |path: usize| paths[path].iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>();
    let order = if energy(0) * energy(3) >= energy(2) * energy(1) { [0, 1, 2, 3] } else { [2, 3, 0, 1] };
    Ok((sample_rate_hz, order.map(|path| std::mem::take(&mut paths[path]))))
}

/// A variable's numbers: all, or those of one row.
fn numbers(variable: &Dataset, row: Option<u64>) -> Result<Vec<f64>, ResponseError> {
    let mut slice = SliceInfo::all(variable.ndim());
    slice.selections.iter_mut().zip(row).for_each(|(first, row)| *first = SliceInfoElem::Index(row));
    Ok(match variable.dtype() {
        Datatype::FloatingPoint { size: 4, .. } => {
            variable.read_slice::<f32>(&slice)?.into_iter().map(f64::from).collect()
        }
        _ => variable.read_slice::<f64>(&slice)?.into_iter().collect(),
    })
}

/// The row whose direction is nearest to this azimuth on the horizon.
fn nearest(places: &Dataset, azimuth_degrees: f64) -> Result<Option<u64>, ResponseError> {
    let is_cartesian = places.attribute("Type")?.read_string()?.eq_ignore_ascii_case("cartesian");
    let miss = |&[a, b, c]: &[f64; 3]| {
        let (azimuth, elevation, distance_m) = if is_cartesian {
            (b.atan2(a), c.atan2(a.hypot(b)), a.hypot(b).hypot(c))
        } else {
            (a.to_radians(), b.to_radians(), c)
        };
        let angle = (elevation.cos() * (azimuth - azimuth_degrees.to_radians()).cos()).acos();
        angle + 1e-4 * (distance_m - DISTANCE_M).abs()
    };
    let places = numbers(places, None)?;
    let misses = places.as_chunks().0.iter().map(miss).zip(0..).filter(|(miss, _)| miss.is_finite());
    Ok(misses.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, row)| row))
}
