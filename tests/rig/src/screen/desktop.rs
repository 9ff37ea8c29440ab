//! A screen of its own with a window manager, for real hosts.

use std::process::{Child, Command};

use x11rb::connection::Connection;
use x11rb::protocol::xproto::{AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask};
use x11rb::rust_connection::RustConnection;

use super::catch_up::{self, atom, is_viewable};
use super::x11::{key_presses, pixel_of, start_xvfb};
use crate::programs::{Server, command, run, wait_until};

pub struct Desktop {
    x11: RustConnection,
    /// A second connection, whose events are the answers to pings.
    pings: RustConnection,
    display: String,
    _openbox: Server,
    xvfb: Child,
}

impl Desktop {
    /// `openbox` is the command for that, in the test's own home.
    pub fn start(mut openbox: Command) -> Self {
        let (xvfb, display) = start_xvfb("1600x1050");
        let [x11, pings] = [(); 2].map(|()| x11rb::connect(Some(&display)).expect("Xvfb did not start").0);
        let _openbox = Server::start(openbox.env("DISPLAY", &display));
        let desktop = Self { x11, pings, display, _openbox, xvfb };
        wait_until("Openbox", || !desktop.property(desktop.root(), "_NET_SUPPORTING_WM_CHECK").is_empty());
        desktop
    }

    pub fn run(&self, program: &mut Command) -> Server {
        Server::start(program.env("DISPLAY", &self.display))
    }

    fn root(&self) -> u32 {
        self.x11.setup().roots[0].root
    }

    fn property(&self, window: u32, name: &str) -> Vec<u8> {
        let name = atom(&self.x11, name);
        let reply = self.x11.get_property(false, window, name, AtomEnum::ANY, 0, 256).unwrap().reply();
        reply.map(|reply| reply.value).unwrap_or_default()
    }

    fn search(&self, window: u32, is_wanted: &impl Fn(&str) -> bool) -> Option<u32> {
        if !is_viewable(&self.x11, window) {
            return None;
        }
        let titles = ["_NET_WM_NAME", "WM_NAME"].map(|name| self.property(window, name));
        if titles.iter().any(|title| is_wanted(&String::from_utf8_lossy(title))) {
            return Some(window);
        }
        let children = self.x11.query_tree(window).unwrap().reply().ok()?.children;
        children.into_iter().find_map(|child| self.search(child, is_wanted))
    }

    /// A window on the screen whose title has this in it.
    pub fn find(&self, part: &str) -> Option<Pane<'_>> {
        self.search(self.root(), &|title| title.contains(part)).map(|id| Pane { desktop: self, id })
    }

    pub fn wait_for(&self, part: &str) -> Pane<'_> {
        wait_until(&format!("a window called {part}"), || self.find(part).is_some());
        self.find(part).unwrap()
    }

    fn find_editor(&self) -> Option<u32> {
        self.search(self.root(), &|title| title == "StereoFX")
    }

    /// The plugin's own window, within the host's.
    pub fn editor(&self) -> Pane<'_> {
        wait_until("the editor", || self.find_editor().is_some());
        Pane { desktop: self, id: self.find_editor().unwrap() }
    }

    /// Waits for each program on an event's way. The editor passes the keys that it does not want on to the host.
    fn catch_up(&self) {
        catch_up::window_manager(&self.x11);
        catch_up::hosts(&self.pings);
        self.find_editor().into_iter().for_each(|editor| catch_up::editor(&self.x11, editor, || ()));
        catch_up::hosts(&self.pings);
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        // Asked to end, Xvfb removes its lock file.
        run(command("sh -c").arg(format!("kill {}", self.xvfb.id())));
        let _ = self.xvfb.wait();
    }
}

/// One window.
pub struct Pane<'a> {
    desktop: &'a Desktop,
    id: u32,
}

impl Pane<'_> {
    /// Runs xdotool's commands one step at a time, each once the programs have dealt with the last. Wait for what they
    /// bring about. `mousemove` counts from this window's corner.
    pub fn hand(&self, steps: &[&str]) {
        for step in steps {
            let step = step.replace("mousemove ", &format!("mousemove --window {} ", self.id));
            run(command(&format!("xdotool {step}")).env("DISPLAY", &self.desktop.display));
            self.desktop.catch_up();
        }
    }

    /// Double-clicks until the window of this title is open, since a busy host can take a double click for two clicks.
    pub fn open_by_double_click(&self, [x, y]: [i16; 2], title: &str) {
        let point = format!("mousemove {x} {y}");
        wait_until(title, || {
            // The last step gives the window manager its turn after the host's.
            self.hand(&[&point, "click --repeat 2 --delay 20 1", &point]);
            self.desktop.find(title).is_some()
        });
    }

    pub fn activate(&self) {
        self.hand(&[&format!("windowactivate --sync {}", self.id)]);
    }

    pub fn size(&self) -> [u32; 2] {
        let geometry = self.desktop.x11.get_geometry(self.id).unwrap().reply().unwrap();
        [geometry.width.into(), geometry.height.into()]
    }

    pub fn pixel(&self, [x, y]: [i16; 2]) -> Option<[u8; 3]> {
        pixel_of(&self.desktop.x11, self.id, x, y)
    }

    pub fn wait_for_colour(&self, what: &str, at: [i16; 2], colour: [u8; 3]) {
        wait_until(what, || self.pixel(at) == Some(colour));
    }

    /// How many key presses the host has got in this window, or in one of its own within it, since the last call. The
    /// first call starts the count.
    pub fn take_key_presses(&self) -> usize {
        let (x11, editor, mut windows) = (&self.desktop.x11, self.desktop.editor().id, vec![self.id]);
        let events = ChangeWindowAttributesAux::new().event_mask(EventMask::KEY_PRESS);
        while let Some(window) = windows.pop() {
            // Listening where the host does not would keep a key from rising to where it does.
            if x11
                .get_window_attributes(window)
                .unwrap()
                .reply()
                .unwrap()
                .all_event_masks
                .contains(EventMask::KEY_PRESS)
            {
                x11.change_window_attributes(window, &events).unwrap().check().unwrap();
            }
            let children = x11.query_tree(window).unwrap().reply().unwrap().children;
            windows.extend(children.into_iter().filter(|&child| child != editor));
        }
        key_presses(x11).count()
    }
}
