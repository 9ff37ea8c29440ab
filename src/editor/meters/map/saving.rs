//! Save report: asks for a file, and writes the command's report on the song map into it.

use std::path::{Path, PathBuf};

use baseview::PlatformHandle;

use crate::Settings;
use crate::analysis::Statement;
use crate::analysis::song::{Point, Sheet};
use crate::editor::background::Background;
use crate::editor::controls::{Dialog, Panel};
use crate::editor::file_dialog::FileDialog;
use crate::meter::SongMap;
use crate::parameters::files::write_atomically;
use crate::parameters::library::Library;
use crate::report::{self, Song};

const NAME: &str = "Mono check";
const NO_FILE: &str =
    "No file was chosen. If no dialog appeared, save the report in StereoFX's own folder instead?";
/// The line of help says for so long where the report went.
const NOTICE_S: f64 = 10.0;
/// The record is locked for so many pages at a time, which is a few milliseconds.
const PAGES_AT_A_TIME: usize = 16;

/// What a report is to be of.
pub struct Order {
    pub song_map: SongMap,
    pub sheet: Sheet,
    pub point: Point,
    pub settings: Settings,
    pub statement: Statement,
    /// The name that the host gives the track. It is empty if the host gives none.
    pub track: String,
}

impl Order {
    fn song(&self) -> Option<Song> {
        let Self { song_map, sheet, point, settings, statement, track } = self;
        while !song_map.read(|record| record.digest(*sheet, *point, PAGES_AT_A_TIME)) {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        // The verdict is of what is delivered, so it speaks for the input only while nothing changes that.
        let is_same_sound =
            *point == Point::Output || *settings == Settings { phase: settings.phase, ..Settings::default() };
        let findings =
            song_map.read(|record| record.findings(*sheet, *point, is_same_sound.then_some(statement)))?;
        let notes = [
            (*sheet == Sheet::Heard, "The times count what was heard, and are not the song's."),
            (
                findings.map.is_partly_old(),
                "Part of this map was played before the settings were last changed.",
            ),
            (song_map.has_gap(), "Some of what was played is missing from this map."),
        ];
        let notes = notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned()).collect();
        let name = if track.is_empty() { report::UNNAMED_TRACK } else { track }.to_owned();
        Some(Song { name, findings: Ok(findings), notes, origin: report::Origin::Map })
    }

    fn write(&self, file: &Path) -> Result<String, String> {
        let song = self.song().ok_or("The map is empty, so no report was saved.")?;
        let is_input = self.point == Point::Input || self.settings.listen_only;
        let page = report::page(&[song], &if is_input { Settings::default() } else { self.settings });
        let written = page.map_err(std::io::Error::other).and_then(|page| write_atomically(file, &page));
        written.map_err(|error| format!("The report could not be saved: {error}."))?;
        Ok(format!("The report is saved as {}", file.display()))
    }
}

pub struct Saver {
    library: Library,
    /// The editor's window, which the file dialog stays in front of. An editor without a window opens no such dialog.
    pub window: Option<PlatformHandle>,
    order: Option<Order>,
    file_dialog: FileDialog,
    question: Option<Dialog>,
    work: Background<String>,
    /// How the last saving has ended, and when.
    notice: Option<(String, f64)>,
}

impl Saver {
    pub fn new(library: Library) -> Self {
        let (file_dialog, work) = Default::default();
        Self { library, window: None, order: None, file_dialog, question: None, work, notice: None }
    }

    pub fn is_busy(&self) -> bool {
        self.file_dialog.is_open() || self.work.is_busy()
    }

    pub fn ask(&mut self, order: Order) {
        self.order = Some(order);
        let Some(window) = &self.window else { return self.offer_own_folder() };
        self.file_dialog.open(Some(window), |dialog| {
            let dialog = dialog.set_title("Save the report").set_file_name(format!("{NAME}.html"));
            dialog.add_filter("Web page", &["html"]).save_file()
        });
    }

    fn offer_own_folder(&mut self) {
        self.question = Some(Dialog::new(NO_FILE.to_owned(), "Save", None));
    }

    /// Is called in every picture, whichever view is shown.
    pub fn show(&mut self, panel: &mut Panel) {
        match self.file_dialog.poll() {
            Some(Some(file)) => self.start(move || Ok(as_page(file))),
            Some(None) => self.offer_own_folder(),
            None => {}
        }
        if let Some(is_wanted) = self.question.as_mut().and_then(|question| question.show(panel)) {
            self.question = None;
            let folder = self.library.data_folder.as_ref().map(|folder| folder.join("Reports"));
            if is_wanted {
                self.start(|| {
                    Ok(unused(&folder.ok_or("There is no home folder to keep reports in.")?.join(NAME)))
                });
            }
        }
        if let Some(ending) = self.work.take_result() {
            self.notice = Some((ending, panel.now_s));
        }
        if let Some((ending, _)) = self.notice.as_ref().filter(|notice| panel.now_s < notice.1 + NOTICE_S) {
            panel.outcome.tip.clone_from(ending);
            panel.access.announce(ending);
            panel.ui.request_repaint_after_secs(1.0);
        }
        if self.is_busy() {
            panel.ui.request_repaint_after_secs(0.05);
        }
    }

    fn start(&mut self, file: impl FnOnce() -> Result<PathBuf, String> + Send + 'static) {
        if let Some(order) = self.order.take() {
            self.work
                .start(move || file().and_then(|file| order.write(&file)).unwrap_or_else(|failure| failure));
        }
    }
}

/// The file that the user has chosen, if it is named as a page. The dialog has asked about overwriting only that name, so
/// a name that gets its ending here is one that is not in use.
fn as_page(file: PathBuf) -> PathBuf {
    let is_page =
        file.extension().is_some_and(|it| it.eq_ignore_ascii_case("html") || it.eq_ignore_ascii_case("htm"));
    if is_page { file } else { unused(&file) }
}

/// A page of this name, with a number if that is needed to overwrite none.
fn unused(stem: &Path) -> PathBuf {
    let named = |number: u32| {
        let mut name = stem.as_os_str().to_owned();
        name.push(if number == 1 { ".html".to_owned() } else { format!(" {number}.html") });
        PathBuf::from(name)
    };
    named((1..).find(|&number| !named(number).exists()).unwrap_or(1))
}
