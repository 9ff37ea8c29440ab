//! Reads the forms that our own readers do not, through the programs `ffprobe` and `ffmpeg`, if they are installed.
//!
//! FFmpeg hands the samples over in Matroska, whose timestamps show the gaps.

use std::collections::{BTreeMap, VecDeque};
use std::ffi::OsString;
use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use symphonia::core::formats::FormatReader;
use symphonia::core::io::ReadOnlySource;
use symphonia::default::formats::MkvReader;

use super::chunks::ends_early;
use super::decoded::{JITTER_S, stream};
use super::timeline::Timeline;
use super::{COVER, Format, SampleFormat, Source, Unread, VIDEO};

/// The containers that hold their own sound. Playlists and scripts, which would have FFmpeg open other files, are left out.
const CONTAINERS: &str = "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,dtshd,dv,eac3,flac,flv,iff,ircam,loas,matroska,mlp,mov,\
    mp3,mpc,mpc8,mpeg,mpegts,mxf,nistsphere,nut,ogg,oma,rm,shn,sox,tak,truehd,tta,voc,w64,wav,wtv,wv,xwma";
/// The codecs that keep every bit, but for the plain ones, whose names begin with `pcm_`.
const LOSSLESS: &str = "alac ape flac mlp mp4als ralf s302m shorten tak truehd tta wavpack wmalossless";
/// Of two mono tracks, one that is this far behind the other has ended or has a gap.
const LONGEST_LAG_FRAMES: usize = 1 << 20;
const BLOCK_FRAMES: usize = 4096;

/// What `ffprobe` says of a file. It gives most numbers as text.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Probe {
    streams: Vec<Stream>,
    chapters: Vec<Stream>,
    format: Stream,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
struct Stream {
    index: usize,
    format_name: String,
    codec_type: String,
    codec_name: String,
    sample_fmt: String,
    sample_rate: String,
    channels: usize,
    bits_per_sample: u32,
    bits_per_raw_sample: String,
    start_time: String,
    duration: String,
    disposition: BTreeMap<String, u8>,
    tags: BTreeMap<String, String>,
}

impl Stream {
    fn is(&self, flag: &str) -> bool {
        self.disposition.get(flag) == Some(&1)
    }

    fn sample_format(&self) -> SampleFormat {
        let is_plain = self.codec_name.starts_with("pcm_") && !self.codec_name.ends_with("law");
        let stated_bits = self.bits_per_raw_sample.parse().unwrap_or(self.bits_per_sample);
        match self.sample_fmt.trim_end_matches('p') {
            _ if !is_plain && !LOSSLESS.split(' ').any(|name| name == self.codec_name) => SampleFormat::Lossy,
            "flt" => SampleFormat::Float { bits: 32 },
            "dbl" => SampleFormat::Float { bits: 64 },
            "u8" => SampleFormat::Integer { bits: 8 },
            "s16" => SampleFormat::Integer { bits: 16 },
            _ => SampleFormat::Integer { bits: if (17..=24).contains(&stated_bits) { 24 } else { 32 } },
        }
    }
}

/// One of the two programs, which may open this file and nothing else.
fn program(name: &str, options: &[&str], path: &Path) -> Command {
    let (mut command, mut input) = (Command::new(name), OsString::from("file:"));
    input.push(path);
    command.args([
        "-v",
        "repeat+level+warning",
        "-protocol_whitelist",
        "file",
        "-format_whitelist",
        CONTAINERS,
    ]);
    command.args(options).arg("-i").arg(input).stdin(Stdio::null());
    // FFmpeg obeys a terminal's signals even if we were told to ignore them. It ends when we stop reading.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command
}

/// A line of FFmpeg's log, without the names in brackets or the file's name that stand before it.
fn gist(line: &str) -> &str {
    let line = line.rsplit("] ").next().unwrap_or_default();
    (if line.starts_with("file:") { line.rsplit(": ").next() } else { Some(line) })
        .unwrap_or_default()
        .trim()
        .trim_end_matches('.')
}

/// Opens a file, or the audio `track` of it that has this number. `reason` is the error if FFmpeg is not installed.
pub fn open(path: &Path, track: Option<usize>, reason: Unread) -> Result<Source> {
    let output =
        match program("ffprobe", &["-of", "json", "-show_streams", "-show_chapters", "-show_format"], path)
            .output()
        {
            Err(error) if error.kind() == ErrorKind::NotFound => bail!(reason),
            output => output.context("it needs FFmpeg, which did not start")?,
        };
    let log = String::from_utf8_lossy(&output.stderr);
    ensure!(!log.contains("not on whitelist"), "it is not audio, or only points to other files");
    let complaint = log.lines().find(|line| line.contains("[error]")).map_or("it stopped early", gist);
    ensure!(output.status.success(), "it is damaged or not audio (FFmpeg says: {complaint})");
    let probe: Probe = serde_json::from_str(&String::from_utf8_lossy(&output.stdout))?;

    let all: Vec<&Stream> = probe.streams.iter().filter(|it| it.codec_type == "audio").collect();
    let numbers = match (track, &all[..]) {
        (_, []) => bail!(Unread::NoAudio),
        (Some(number), _) if number > all.len() => {
            bail!("it has no audio track {number}, only {}", all.len())
        }
        (Some(number), _) => vec![number],
        (None, [left, right])
            if [left.channels, right.channels] == [1, 1] && left.sample_rate == right.sample_rate =>
        {
            vec![1, 2]
        }
        (None, _) => vec![1 + all.iter().position(|it| it.is("default")).unwrap_or(0)],
    };
    let others: Vec<String> =
        (1..=all.len()).filter(|it| !numbers.contains(it)).map(|it| it.to_string()).collect();
    let note = (!others.is_empty()).then(|| {
        let (count, read, others) = (all.len(), numbers[0], others.join(", "));
        format!("Of its {count} audio tracks, only track {read} was read. --track chooses another: {others}.")
    });
    let tracks: Vec<Stream> = numbers.iter().map(|number| all[number - 1].clone()).collect();
    let (sample_rate_hz, channels) =
        (tracks[0].sample_rate.parse().unwrap_or(0), tracks.len() * tracks[0].channels);
    ensure!(channels > 0 && sample_rate_hz > 0, "it is damaged: none of its sound can be decoded");
    let format = Format { sample_rate_hz, channels, samples: tracks[0].sample_format() };

    let picture = probe.streams.iter().find(|it| it.codec_type == "video" && !it.is("attached_pic"));
    let start_s = |stream: &Stream| stream.start_time.parse::<f64>().ok();
    let zero_s = tracks.iter().chain(picture).filter_map(start_s).fold(f64::MAX, f64::min);
    let frames = |seconds: f64| (seconds * f64::from(sample_rate_hz)).round() as u64;
    let leads =
        tracks.iter().map(|track| start_s(track).map_or(0, |start_s| frames(start_s - zero_s))).collect();
    let likely_frames = tracks[0].duration.parse().or(probe.format.duration.parse()).ok().map(frames);
    // A length that the header states is a promise. One that FFmpeg has worked out from the file's size is not, unless the
    // file has nothing but plain samples.
    let is_plain = probe.streams.len() == 1 && tracks[0].codec_name.starts_with("pcm_");
    let is_promised = is_plain || !log.contains("Estimating duration");
    let promised_frames = tracks[0].duration.parse().ok().filter(|_| is_promised).map(frames);
    let tags = probe
        .format
        .tags
        .iter()
        .chain(&tracks[0].tags)
        .map(|(key, value)| (key.clone(), value.clone()))
        .collect();
    let has_cover = probe.streams.iter().any(|it| it.is("attached_pic"));
    let contents = [
        (picture.is_some(), VIDEO),
        (has_cover, COVER),
        (!probe.chapters.is_empty(), "the chapters"),
        (note.is_some(), "the other tracks"),
    ];
    let other_contents =
        contents.into_iter().filter_map(|(is_there, name)| is_there.then_some(name)).collect();
    let (container, has_picture) = (probe.format.format_name, picture.is_some());
    let job =
        Job { path: path.to_owned(), container, tracks, format, leads, promised_frames, has_picture, note };
    Ok(Source {
        tags,
        other_contents,
        ..Source::new(format, likely_frames, move |timeline| job.play(timeline))
    })
}

struct Job {
    path: PathBuf,
    container: String,
    /// One track, or two mono tracks.
    tracks: Vec<Stream>,
    format: Format,
    /// How many frames each track starts after the picture, or after the other track.
    leads: Vec<u64>,
    promised_frames: Option<u64>,
    has_picture: bool,
    note: Option<String>,
}

/// A running FFmpeg, which is ended when this is dropped.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// The sound of one track that has arrived, and has not been handed on.
#[derive(Default)]
struct Lane {
    /// Each packet, with the frame at which it begins.
    packets: VecDeque<(u64, Vec<f64>)>,
    /// The frame at which the last packet ends, and the timestamp that the next should have.
    end: u64,
    due: Option<i64>,
}

impl Job {
    fn play(&self, timeline: &mut Timeline) -> Result<()> {
        // Without `reinit_filter`, FFmpeg would fold a later stereo part into an earlier mono one.
        let options = ["-nostdin", "-reinit_filter", "0", "-err_detect:a", "crccheck+explode"];
        let (mut command, mut log) = (program("ffmpeg", &options, &self.path), tempfile::tempfile()?);
        command.args(self.tracks.iter().flat_map(|track| ["-map".to_owned(), format!("0:{}", track.index)]));
        // Matroska counts milliseconds, so at a nominal 1000 Hz its timestamps count frames.
        command.args([
            "-af",
            &format!("aresample={},asetrate=1000", self.format.sample_rate_hz),
            "-c:a",
            "pcm_f64le",
        ]);
        command.args(["-map_metadata", "-1", "-map_chapters", "-1", "-f", "matroska", "pipe:1"]);
        // The log goes to a file, since a pipe could fill up and stall FFmpeg.
        let started = command.stdout(Stdio::piped()).stderr(log.try_clone()?).spawn();
        let mut process = Process(started.context("it needs FFmpeg, which did not start")?);
        let output = stream(ReadOnlySource::new(process.0.stdout.take().context("FFmpeg has no output")?));
        if let Ok(reader) = MkvReader::try_new(output, Default::default()) {
            self.hand_on(reader, timeline)?;
        }
        let has_succeeded = process.0.wait()?.success();
        log.rewind()?;
        let lines = BufReader::new(log).split(b'\n').map_while(Result::ok);
        self.judge(lines.map(|line| String::from_utf8_lossy(&line).into_owned()), has_succeeded, timeline)
    }

    /// Puts each track's packets at their times, and plays the tracks side by side.
    fn hand_on(&self, mut reader: MkvReader, timeline: &mut Timeline) -> Result<()> {
        let mut lanes: Vec<Lane> = self.leads.iter().map(|&end| Lane { end, ..Lane::default() }).collect();
        let (width, jitter_frames) =
            (self.tracks[0].channels, JITTER_S * f64::from(self.format.sample_rate_hz));
        let play_until = |end: u64, lanes: &mut [Lane], timeline: &mut Timeline| {
            while timeline.frames() < end {
                let frames = timeline.frames()..end.min(timeline.frames() + BLOCK_FRAMES as u64);
                let mut block = vec![0.0; (frames.end - frames.start) as usize * self.format.channels];
                for (number, lane) in lanes.iter_mut().enumerate() {
                    for (start, samples) in lane.packets.iter().take_while(|packet| packet.0 < frames.end) {
                        let sounding =
                            samples.chunks(width).skip(frames.start.saturating_sub(*start) as usize);
                        let room = block
                            .chunks_mut(self.format.channels)
                            .skip(start.saturating_sub(frames.start) as usize);
                        room.zip(sounding)
                            .for_each(|(room, frame)| room[number..][..width].copy_from_slice(frame));
                    }
                    while lane
                        .packets
                        .pop_front_if(|it| it.0 + (it.1.len() / width) as u64 <= frames.end)
                        .is_some()
                    {}
                }
                timeline.push(&block)?;
            }
            anyhow::Ok(())
        };
        let widths = reader
            .tracks()
            .iter()
            .filter_map(|it| Some(it.codec_params.as_ref()?.audio()?.channels.as_ref()?.count()));
        ensure!(widths.eq(lanes.iter().map(|_| width)), "its channels change at its start");
        timeline.ensure_short_silence(self.leads.iter().sum())?;
        while let Ok(Some(packet)) = reader.next_packet() {
            let lane = lanes
                .get_mut((packet.track_id as usize).wrapping_sub(1))
                .context("FFmpeg gave another track")?;
            let samples: Vec<f64> =
                packet.data.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
            let (late, frames) = (lane.due.map_or(0, |due| packet.pts.get() - due), samples.len() / width);
            // The times of some decoders jump once, by their own delay.
            let is_delay = lane.end + late.unsigned_abs() < u64::from(self.format.sample_rate_hz) / 3;
            if late as f64 > jitter_frames && !is_delay {
                timeline.note_gap(lane.end, late as u64)?;
                lane.end += late as u64;
            }
            lane.packets.push_back((lane.end, samples));
            (lane.end, lane.due) = (lane.end + frames as u64, Some(packet.pts.get() + frames as i64));
            let [least, most] =
                [u64::min, u64::max].map(|pick| lanes.iter().map(|it| it.end).reduce(pick).unwrap_or(0));
            play_until(least.max(most.saturating_sub(LONGEST_LAG_FRAMES as u64)), &mut lanes, timeline)?;
        }
        let end = lanes.iter().filter(|lane| lane.due.is_some()).map(|lane| lane.end).max();
        play_until(end.unwrap_or(0), &mut lanes, timeline)
    }

    /// Makes notes or an error of what FFmpeg has said of the sound. What it says of the picture does not count.
    fn judge(
        &self,
        log: impl Iterator<Item = String>,
        has_succeeded: bool,
        timeline: &mut Timeline,
    ) -> Result<()> {
        let (mut complaint, mut last_error, mut is_cut) = (None, None, ends_early(&File::open(&self.path)?)?);
        for line in log {
            let time = timeline.time(timeline.frames());
            ensure!(
                !line.contains("on the fly"),
                "its channels or its sample rate change at {time}. Split it there"
            );
            let speaker =
                line.strip_prefix('[').and_then(|rest| rest.split_once(" @ ")).map_or("", |it| it.0);
            let is_decoder = self.tracks.iter().any(|track| speaker.starts_with(&track.codec_name))
                || speaker.starts_with("aist#")
                || line.contains("] Error while decoding stream");
            let is_container = speaker == self.container || speaker.starts_with("in#");
            is_cut |=
                is_container && ["ended prematurely", "partial file"].iter().any(|it| line.contains(it));
            let is_torn =
                |track: &Stream| line.contains(&format!("Packet corrupt (stream = {},", track.index));
            if self.tracks.iter().any(is_torn) {
                complaint.get_or_insert("Packet corrupt".to_owned());
            }
            if line.contains("[error]") || line.contains("[fatal]") {
                if complaint.is_none() && (is_decoder || (is_container && !self.has_picture)) {
                    complaint = Some(gist(&line).to_owned());
                }
                last_error = Some(gist(&line).to_owned());
            }
        }
        let cause = last_error.unwrap_or("it was stopped".to_owned());
        ensure!(has_succeeded, "FFmpeg failed on it at {} ({cause})", timeline.time(timeline.frames()));
        let slack_frames = u64::from(self.format.sample_rate_hz) / 4;
        if is_cut || self.promised_frames.is_some_and(|all| timeline.frames() + slack_frames < all) {
            timeline.note_cut(self.promised_frames);
        } else if let Some(complaint) = complaint.filter(|_| !timeline.has_gaps()) {
            timeline.note(format!("The file is damaged or cut short (FFmpeg says: {complaint})."));
        }
        self.note.iter().for_each(|note| timeline.note(note.clone()));
        Ok(())
    }
}
