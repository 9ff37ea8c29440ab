//! The command line. The comments on its items are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::audio::Selection;
use super::delivery::Bits;
use super::settings::{self, Choices};

const EXAMPLES: &str = "\
Examples:
  stereofx check song.wav
  stereofx check Masters --report masters.html
  stereofx fix tape.flac tape-fixed.flac
  stereofx render song.wav wide.wav --set width=140 --set bass_mono=On
  stereofx desktop on";

const CHECK_EXAMPLES: &str = "\
Examples:
  stereofx check song.wav
  stereofx check Masters --report masters.html
  stereofx check Archive --csv > archive.csv
  stereofx check song.wav --set width=200      Would it still be safe at this width?

Exit code: 0 if no file warns, 1 if one does, 2 if one could not be read or the call is wrong.";

const FIX_EXAMPLES: &str = "\
Examples:
  stereofx fix tape.flac tape-fixed.flac
  stereofx fix Archive Cured --report cured.html

Exit code: 0 if IN is cured or needs no cure, 1 if a warning is left, 2 on an error.";

const RENDER_EXAMPLES: &str = "\
Examples:
  stereofx render song.wav wide.wav --set width=140 --set bass_mono=On
  stereofx render song.flac phones.wav --preset Headphones
  stereofx render piano.wav cured.wav --set mono_repair=100 --bits 24

Exit code: 0, or 2 on an error.";

const DESKTOP_EXAMPLES: &str = "\
Examples:
  stereofx desktop on
  stereofx desktop on --preset 'Speakers in an office' --eq ParametricEQ.txt
  stereofx desktop on --response room.wav
  stereofx desktop                             Say what is on, and through which device
  stereofx desktop off

Exit code: 0, or 2 on an error.";

/// Says what audio files lose in mono and cures them, applies StereoFX to files, and puts it on the whole desktop.
#[derive(Parser)]
#[command(name = "stereofx", bin_name = "stereofx", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub job: Job,
}

#[derive(Subcommand)]
pub enum Job {
    /// Say what each file loses in mono, where, why, and what would cure it
    #[command(after_help = CHECK_EXAMPLES, after_long_help = with_lists(CHECK_EXAMPLES))]
    Check(Check),
    /// Cure each stretch by itself, and give the loss before and after
    #[command(after_help = FIX_EXAMPLES, after_long_help = with_lists(FIX_EXAMPLES))]
    Fix(Fix),
    /// Apply settings, as the plugin would
    #[command(after_help = RENDER_EXAMPLES, after_long_help = with_lists(RENDER_EXAMPLES))]
    Render(Render),
    /// Put StereoFX on everything that plays, on Linux
    #[command(after_help = DESKTOP_EXAMPLES, after_long_help = with_lists(DESKTOP_EXAMPLES))]
    Desktop {
        #[command(subcommand)]
        step: Option<DesktopStep>,
    },
}

#[derive(Subcommand)]
pub enum DesktopStep {
    /// Filter everything that plays, with the preset Headphones unless told otherwise
    On(Choices),
    /// Take the filter away, with all that `on` wrote
    Off,
    /// Keep the filter in place until `off`. `on` starts this, and so does each login
    Keep,
}

fn with_lists(examples: &str) -> String {
    format!("{}\n\n{examples}", settings::lists())
}

#[derive(Args)]
pub struct Check {
    /// Audio files, or folders to search in depth
    #[arg(required = true, value_name = "FILE|FOLDER")]
    pub paths: Vec<PathBuf>,
    /// Print JSON, as a list in the order of the files
    #[arg(long, conflicts_with = "csv")]
    pub json: bool,
    /// Print CSV, with a row for each file
    #[arg(long)]
    pub csv: bool,
    /// Also write a page with each file's map, places and cures
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Let the report replace a page that StereoFX did not write
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub choices: Choices,
}

#[derive(Args)]
pub struct Fix {
    #[command(flatten)]
    pub files: Files,
    /// Also write a page that shows each file before and after
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
}

#[derive(Args)]
pub struct Render {
    #[command(flatten)]
    pub files: Files,
    /// Go on past the input's end until the effects have died away
    #[arg(long)]
    pub tail: bool,
}

#[derive(Args)]
pub struct Files {
    /// The audio file or the folder to read, which is never changed
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// The .wav, .flac or .aiff file to write, or a folder if IN is one
    #[arg(value_name = "OUT")]
    pub output: PathBuf,
    /// Overwrite OUT if it exists
    #[arg(long)]
    pub force: bool,
    /// The sample format. Without this, fix keeps IN's, and render writes float to WAV and 24 bits to the others
    #[arg(long, ignore_case = true)]
    pub bits: Option<Bits>,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub choices: Choices,
}
