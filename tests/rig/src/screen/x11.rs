//! Xvfb and xdotool.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask, ImageFormat,
    InputFocus, WindowClass,
};
use x11rb::rust_connection::RustConnection;

use crate::programs::{command, run, start};

/// Returns it with its display's name. It ends when its last client does.
pub(super) fn start_xvfb(size: &str) -> (Child, String) {
    // Without `-r`, a key would repeat whenever a busy machine is slow to release it.
    let mut xvfb = command(&format!("Xvfb -displayfd 1 -screen 0 {size}x24 -nolisten tcp -terminate -r"));
    let (mut xvfb, mut number) = (start(xvfb.stdout(Stdio::piped()).stderr(Stdio::null())), String::new());
    BufReader::new(xvfb.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
    (xvfb, format!(":{}", number.trim()))
}

pub(super) fn pixel_of(x11: &RustConnection, window: u32, x: i16, y: i16) -> Option<[u8; 3]> {
    let image = x11.get_image(ImageFormat::Z_PIXMAP, window, x, y, 1, 1, !0).unwrap().reply().ok()?;
    Some([image.data[2], image.data[1], image.data[0]])
}

/// Takes the key presses that have arrived, each as the window that it names.
pub(super) fn key_presses(x11: &RustConnection) -> impl Iterator<Item = u32> {
    // The answer to any request comes after the events that were sent before it.
    x11.get_input_focus().unwrap().reply().unwrap();
    let events = std::iter::from_fn(|| x11.poll_for_event().unwrap());
    events.filter_map(|event| if let Event::KeyPress(press) = event { Some(press.event) } else { None })
}

/// Starts Xvfb on first use, and points `DISPLAY` at it. It ends with this process.
fn connection() -> &'static RustConnection {
    static SCREEN: OnceLock<(Child, RustConnection)> = OnceLock::new();
    let screen = SCREEN.get_or_init(|| {
        let (xvfb, display) = start_xvfb("2000x1400");
        // SAFETY: the programs that use the screen have no other thread at work yet.
        unsafe {
            std::env::set_var("DISPLAY", display);
            // The editors stay out of the user's presets and off the user's desktop.
            std::env::set_var("XDG_DATA_HOME", scratch_home());
            std::env::set_var("XDG_RUNTIME_DIR", scratch_home());
            std::env::remove_var("DBUS_SESSION_BUS_ADDRESS");
            // On a machine with one core, Mesa's software renderer would have no threads of its own for a test to watch.
            std::env::set_var("LP_NUM_THREADS", "2");
        }
        (xvfb, x11rb::connect(None).expect("Xvfb did not start").0)
    });
    &screen.1
}

/// The editors' home for this run. It is beside the bundles, and emptied at first use.
pub fn scratch_home() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| {
        let folder = crate::bundled("../test-home");
        let _ = std::fs::remove_dir_all(&folder);
        std::fs::create_dir_all(&folder).unwrap();
        folder.canonicalize().unwrap()
    })
}

/// Runs `work` as on a machine without a screen.
pub fn without_display<T>(work: impl FnOnce() -> T) -> T {
    connection();
    let display = std::env::var_os("DISPLAY").unwrap();
    // SAFETY: the host tests run one at a time, and no editor is open.
    unsafe { std::env::remove_var("DISPLAY") };
    let result = work();
    // SAFETY: as above.
    unsafe { std::env::set_var("DISPLAY", display) };
    result
}

/// Runs xdotool's commands. Every window starts at the screen's corner, so its coordinates are the screen's.
pub fn hand(commands: &str) {
    connection();
    run(&mut command(&format!("xdotool {commands}")));
}

/// Gives these letters keys of their own. xdotool would lend each a key for a moment, which a busy editor can miss.
pub fn give_keys(letters: &str) {
    let symbols: Vec<u32> = letters.chars().map(|letter| 0x0100_0000 + u32::from(letter)).collect();
    connection().change_keyboard_mapping(symbols.len() as u8, 200, 1, &symbols).unwrap().check().unwrap();
}

/// The editor has a thread of its own here, so the host's has no events to pass on.
pub fn serve() {}

pub struct Window {
    id: u32,
}

impl Window {
    pub fn open() -> Self {
        let x = connection();
        let (id, root) = (x.generate_id().unwrap(), x.setup().roots[0].root);
        let options = CreateWindowAux::new().event_mask(EventMask::KEY_PRESS);
        x.create_window(0, id, root, 0, 0, 100, 100, 0, WindowClass::INPUT_OUTPUT, 0, &options).unwrap();
        x.map_window(id).unwrap().check().unwrap();
        Self { id }
    }

    pub fn handle(&self) -> usize {
        self.id as usize
    }

    pub fn resize(&self, [width, height]: [u32; 2]) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        connection().configure_window(self.id, &size).unwrap().check().unwrap();
    }

    pub fn set_visible(&self, is_visible: bool) {
        let x = connection();
        if is_visible { x.map_window(self.id) } else { x.unmap_window(self.id) }.unwrap().check().unwrap();
    }

    /// For after [`Self::hold_child`].
    pub fn map_child(&self) {
        connection().map_subwindows(self.id).unwrap().check().unwrap();
    }

    /// Calls `serve` until the editor in this window has dealt with the pointer's and the keyboard's events.
    pub fn catch_up(&self, mut serve: impl FnMut()) {
        for editor in connection().query_tree(self.id).unwrap().reply().unwrap().children {
            super::catch_up::editor(connection(), editor, &mut serve);
        }
    }

    pub fn take_focus(&self) {
        connection().set_input_focus(InputFocus::POINTER_ROOT, self.id, 0u32).unwrap().check().unwrap();
    }

    /// From now on the editor cannot map or resize its own window, as in Ardour's frame.
    pub fn hold_child(&self) {
        let events = ChangeWindowAttributesAux::new().event_mask(EventMask::SUBSTRUCTURE_REDIRECT);
        connection().change_window_attributes(self.id, &events).unwrap().check().unwrap();
    }

    pub fn size(&self) -> [u32; 2] {
        let geometry = connection().get_geometry(self.id).unwrap().reply().unwrap();
        [geometry.width.into(), geometry.height.into()]
    }

    /// Red, green and blue.
    pub fn pixel(&self, x: i16, y: i16) -> [u8; 3] {
        pixel_of(connection(), self.id, x, y).unwrap()
    }

    pub fn pixels(&self) -> Vec<u8> {
        let [width, height] = self.size().map(|length| length as u16);
        connection()
            .get_image(ImageFormat::Z_PIXMAP, self.id, 0, 0, width, height, !0)
            .unwrap()
            .reply()
            .unwrap()
            .data
    }

    /// How often the row of pixels at `y` changes during `work`.
    pub fn count_changes(&self, y: i16, work: impl FnOnce()) -> usize {
        let (is_done, width) = (AtomicBool::new(false), self.size()[0] as u16);
        let row = || {
            std::thread::sleep(Duration::from_millis(4));
            let image = connection().get_image(ImageFormat::Z_PIXMAP, self.id, 0, y, width, 1, !0);
            (!is_done.load(Relaxed)).then(|| image.unwrap().reply().unwrap().data)
        };
        let mut rows = std::thread::scope(|scope| {
            let watcher = scope.spawn(|| std::iter::from_fn(row).collect::<Vec<_>>());
            work();
            is_done.store(true, Relaxed);
            watcher.join().unwrap()
        });
        rows.dedup();
        rows.len() - 1
    }

    /// How many key presses have reached the host since the last call.
    pub fn take_key_presses(&self) -> usize {
        key_presses(connection()).filter(|&window| window == self.id).count()
    }

    pub fn photograph(&self, file: &Path) {
        run(command(&format!("import -silent -strip -window {}", self.id)).arg(file));
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        let _ = connection().destroy_window(self.id).map(|cookie| cookie.check());
    }
}
