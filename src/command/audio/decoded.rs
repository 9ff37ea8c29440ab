//! Reads AIFF, CAF, FLAC, MP3, Ogg Vorbis, MP4 and compressed WAV through symphonia.

use std::fs::File;
use std::io::{BufReader, ErrorKind};
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::{LazyLock, Once};

use anyhow::{Context, Result, anyhow, bail, ensure};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::{Hint, Probe, ProbeOptions};
use symphonia::core::formats::well_known::{FORMAT_ID_ISOMP4, FORMAT_ID_MP3};
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};

use super::short_caf::ShortCaf;
use super::{NoAudio, Stream, edit_list};

/// The start of the sound is looked for within so many bytes. A deeper search finds MP3 in any file.
const SEARCH_BYTES: u32 = 1 << 14;
/// After so many damaged packets in a row, the rest of the file is given up.
const MOST_FAILURES: usize = 200;
/// No real file has more channels or longer packets. A damaged packet stands for no more silence than that.
const MOST_CHANNELS: usize = 64;
const LONGEST_PACKET_FRAMES: u64 = 1 << 16;

/// A file may end so many frames early without being called short. That is ALAC's packet, the longest that is usual.
const ROUNDING_FRAMES: u64 = 4096;

static PROBE: LazyLock<Probe> = LazyLock::new(|| {
    let mut probe =
        Probe::new_with_options(&ProbeOptions { max_probe_depth: SEARCH_BYTES, ..Default::default() });
    symphonia::default::register_enabled_formats(&mut probe);
    probe
});

/// Turns a decoder's panic on a damaged file into an error, so that the other files are still checked.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    static QUIETEN: Once = Once::new();
    QUIETEN.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !panic.location().is_some_and(|place| place.file().contains("symphonia")) {
                report(panic);
            }
        }));
    });
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(anyhow!("its decoder failed on it")))
}

pub struct Decoded {
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track_id: u32,
    /// The sample rate and the channels of the first packet, which is decoded on opening and waits in `first`.
    format: Option<(u32, usize)>,
    first: Vec<f32>,
    /// Which of the decoded frames are the sound, and how many have been decoded.
    played: Range<u64>,
    position: u64,
    promised_frames: Option<u64>,
    damaged_packets: usize,
    is_cut: bool,
    /// Why the sound ended early, if it did so for another reason than a short file.
    ending: Option<String>,
}

fn decoder_for(reader: &dyn FormatReader) -> Result<(u32, Box<dyn AudioDecoder>)> {
    let track = reader.default_track(TrackType::Audio).ok_or(NoAudio)?;
    let parameters = track.codec_params.as_ref().and_then(|it| it.audio()).context("its codec is unknown")?;
    // The decoder allocates a packet's room at once, so the sizes that the file states are checked first.
    let channels = parameters.channels.as_ref().map_or(1, |channels| channels.count());
    let is_sane =
        parameters.max_frames_per_packet.unwrap_or(0) <= LONGEST_PACKET_FRAMES && channels <= MOST_CHANNELS;
    ensure!(is_sane, "its header is damaged");
    Ok((
        track.id,
        symphonia::default::get_codecs().make_audio_decoder(parameters, &AudioDecoderOptions::default())?,
    ))
}

impl Decoded {
    pub fn open(path: &Path) -> Result<Self> {
        if let Some(caf) = ShortCaf::new(File::open(path)?) {
            let is_cut = caf.is_cut;
            return Ok(Self { is_cut, ..Self::of(Box::new(caf), path)? });
        }
        // Where it can seek, symphonia refuses an AIFF or an MP4 that is cut short. Where it cannot, it reads what is there.
        let in_order = || Self::of(Box::new(ReadOnlySource::new(File::open(path)?)), path);
        Self::of(Box::new(File::open(path)?), path).or_else(|error| in_order().map_err(|_| error))
    }

    fn of(source: Box<dyn MediaSource>, path: &Path) -> Result<Self> {
        guarded(|| {
            let source = MediaSourceStream::new(source, Default::default());
            let reader = PROBE.probe(&Hint::new(), source, Default::default(), Default::default())?;
            let (track_id, decoder) = decoder_for(&*reader)?;
            let track = reader.default_track(TrackType::Audio).ok_or(NoAudio)?;
            let container = reader.format_info().format;
            // The length of an MP3 without an encoder's header is only a guess.
            let promised_frames =
                track.num_frames.filter(|_| container != FORMAT_ID_MP3 || track.delay.is_some());
            let mut decoded = Self {
                reader,
                decoder,
                track_id,
                format: None,
                first: Vec::new(),
                played: 0..u64::MAX,
                position: 0,
                promised_frames,
                damaged_packets: 0,
                is_cut: false,
                ending: None,
            };
            let mut first = Vec::new();
            decoded.decode(&mut first)?;
            let (sample_rate_hz, _) = decoded.format.context("none of its sound can be decoded")?;
            if container == FORMAT_ID_ISOMP4
                && let Some(played) =
                    edit_list::played_frames(&mut BufReader::new(File::open(path)?), track_id, sample_rate_hz)
            {
                decoded.promised_frames =
                    promised_frames.map(|all| all.min(played.end).saturating_sub(played.start));
                decoded.played = played;
            }
            Ok(Self { first, ..decoded })
        })
    }

    /// Decodes the next packet that has sound. Silence stands in for a damaged one, so that the timing holds.
    fn decode(&mut self, samples: &mut Vec<f32>) -> Result<bool> {
        samples.clear();
        let mut failures = 0;
        while samples.is_empty() && self.ending.is_none() {
            let packet = match self.reader.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.track_id => packet,
                Ok(Some(_)) => continue,
                Ok(None) => return Ok(false),
                // Another stream is chained to this one.
                Err(Error::ResetRequired) => {
                    (self.track_id, self.decoder) = decoder_for(&*self.reader)?;
                    continue;
                }
                Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                    self.is_cut = true;
                    break;
                }
                Err(Error::IoError(error)) => bail!(error),
                Err(error) => {
                    self.ending =
                        Some(format!("The file is damaged, and is read only as far as that ({error})."));
                    break;
                }
            };
            if let Ok(sound) = self.decoder.decode(&packet) {
                let format = (sound.spec().rate(), sound.spec().channels().count());
                if *self.format.get_or_insert(format) == format {
                    sound.copy_to_vec_interleaved(samples);
                } else {
                    self.ending = Some(
                        "The file's sample rate or channels change, and it is read only as far as that."
                            .into(),
                    );
                }
            } else {
                (failures, self.damaged_packets) = (failures + 1, self.damaged_packets + 1);
                let channels = self.format.map_or(0, |format| format.1);
                samples.resize(packet.dur.get().min(LONGEST_PACKET_FRAMES) as usize * channels, 0.0);
                if failures == MOST_FAILURES {
                    self.ending = Some("The rest of the file is damaged.".to_owned());
                }
            }
        }
        Ok(!samples.is_empty())
    }
}

impl Stream for Decoded {
    fn format(&self) -> (u32, usize) {
        self.format.unwrap_or_default()
    }

    fn next(&mut self, samples: &mut Vec<f32>) -> Result<bool> {
        if !self.first.is_empty() {
            *samples = std::mem::take(&mut self.first);
        } else if !guarded(|| self.decode(samples))? {
            return Ok(false);
        }
        let channels = self.format().1;
        let frames = (samples.len() / channels) as u64;
        let [start, end] =
            [self.played.start, self.played.end].map(|at| at.saturating_sub(self.position).min(frames));
        samples.truncate(end as usize * channels);
        samples.drain(..start as usize * channels);
        self.position += frames;
        Ok(true)
    }

    fn promised_frames(&self) -> Option<u64> {
        self.promised_frames
    }

    fn is_cut_short(&self, _: u64) -> bool {
        // Some encoders count their last packet as whole.
        let is_short = |all: u64| self.position + ROUNDING_FRAMES < self.played.start.saturating_add(all);
        self.is_cut || self.promised_frames.is_some_and(is_short)
    }

    fn notes(&mut self) -> Vec<String> {
        let damaged =
            format!("The file is damaged: silence stands in for {} of its packets.", self.damaged_packets);

        (self.damaged_packets > 0).then_some(damaged).into_iter().chain(self.ending.take()).collect()
    }
}
