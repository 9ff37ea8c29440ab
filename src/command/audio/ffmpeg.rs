//! Reads the forms that our own decoders cannot, through the `ffmpeg` program, if that is installed.

use std::ffi::OsString;
use std::fs::File;
use std::io::{BufReader, ErrorKind, Read, Seek};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Result, anyhow, bail};

use super::{NoAudio, Stream, wav};

/// The containers that hold their own sound. Playlists and scripts, which would have FFmpeg open other files, are left out.
const CONTAINERS: &str = "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,dtshd,dv,eac3,flac,flv,iff,ircam,loas,matroska,mlp,mov,\
    mp3,mpc,mpc8,mpeg,mpegts,mxf,nistsphere,nut,ogg,oma,rm,shn,sox,tak,truehd,tta,voc,w64,wav,wtv,wv,xwma";

pub struct Ffmpeg {
    process: Process,
    reader: wav::Reader<BufReader<ChildStdout>>,
}

/// A running FFmpeg, which is ended when this is dropped.
struct Process {
    child: Child,
    /// FFmpeg's standard error goes to this file. A pipe could fill up and stall it.
    log: File,
}

impl Process {
    /// All that FFmpeg has complained of. Call this once its output has ended.
    fn complaints(&mut self) -> String {
        let (has_failed, mut log) = (!self.child.wait().is_ok_and(|status| status.success()), Vec::new());
        let _ = self.log.rewind().and_then(|()| (&self.log).take(4096).read_to_end(&mut log));
        if log.is_empty() && has_failed {
            "it stopped early".to_owned()
        } else {
            String::from_utf8_lossy(&log).into_owned()
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// The first complaint, without the address or the file's name that FFmpeg puts before it.
fn gist(complaints: &str) -> &str {
    let line = complaints.lines().next().unwrap_or_default();
    let line = if line.starts_with("file:") { line.rsplit(": ").next() } else { line.rsplit("] ").next() };
    line.unwrap_or_default().trim().trim_end_matches('.')
}

impl Ffmpeg {
    /// Starts FFmpeg on a file. `reason` is why our own decoders could not read the file. If the reason is that the
    /// file has no sound, it is given even when FFmpeg is missing.
    pub fn open(path: &Path, reason: anyhow::Error) -> Result<Self> {
        let (log, mut input) = (tempfile::tempfile()?, OsString::from("file:"));
        input.push(path);
        let started = Command::new("ffmpeg")
            .args([
                "-nostdin",
                "-v",
                "error",
                "-protocol_whitelist",
                "file",
                "-format_whitelist",
                CONTAINERS,
                "-i",
            ])
            .arg(input)
            .args(["-map", "0:a:0", "-c:a", "pcm_f32le", "-f", "wav", "pipe:1"])
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(log.try_clone()?)
            .spawn();
        let mut process = match started {
            Ok(child) => Process { child, log },
            Err(_) if reason.is::<NoAudio>() => return Err(reason),
            Err(error) if error.kind() == ErrorKind::NotFound => bail!(
                "it is damaged, or not in a form that StereoFX reads by itself. With FFmpeg installed, it also \
                 reads Opus, video and many others"
            ),
            Err(error) => bail!("it needs FFmpeg, which did not start: {error}"),
        };
        let output = process.child.stdout.take().ok_or(anyhow!("FFmpeg has no output"))?;
        if let Ok(Some(reader)) = wav::Reader::new(BufReader::new(output), None) {
            return Ok(Self { process, reader });
        }
        match process.complaints() {
            complaints if complaints.contains("matches no streams") => bail!(NoAudio),
            complaints if complaints.contains("not on whitelist") => {
                bail!("it is not audio, or only points to other files")
            }
            complaints => bail!("it is damaged or not audio (FFmpeg says: {})", gist(&complaints)),
        }
    }
}

impl Stream for Ffmpeg {
    fn format(&self) -> (u32, usize) {
        self.reader.format()
    }

    fn next(&mut self, samples: &mut Vec<f32>) -> Result<bool> {
        self.reader.next(samples)
    }

    fn promised_frames(&self) -> Option<u64> {
        None
    }

    fn notes(&mut self) -> Vec<String> {
        let complaints = self.process.complaints();
        let note = format!("The file is damaged or cut short (FFmpeg says: {}).", gist(&complaints));
        (!complaints.is_empty()).then_some(note).into_iter().collect()
    }
}
