//! A desktop's session bus of the test's own, with the bus for screen readers that it starts.

use std::path::Path;
use std::process::Stdio;

use rig::programs::{Server, command, command_in, start, wait_until};

pub struct SessionBus {
    pub address: String,
    _daemon: Server,
}

impl SessionBus {
    /// Starts the buses in this home, and says on them that a screen reader is running.
    pub fn start(home: &Path) -> Self {
        let socket = home.join("session");
        let address = format!("unix:path={}", socket.display());
        let mut daemon = command_in(home, "dbus-daemon --session --nofork --address");
        let _daemon = Server::start(daemon.arg(&address).env("GSETTINGS_BACKEND", "memory"));
        wait_until("the bus", || socket.exists());
        for property in ["IsEnabled", "ScreenReaderEnabled"] {
            let enable = format!("org.freedesktop.DBus.Properties.Set org.a11y.Status {property} <true>");
            call(&address, ["org.a11y.Bus", "/org/a11y/bus"], &enable);
        }
        Self { address, _daemon }
    }

    /// The name of everything that programs offer to a screen reader, in the order of their trees.
    pub fn accessibles(&self) -> Vec<String> {
        let bus = call(&self.address, ["org.a11y.Bus", "/org/a11y/bus"], "org.a11y.Bus.GetAddress").remove(0);
        descendants(&bus, ["org.a11y.atspi.Registry", "/org/a11y/atspi/accessible/root"])
    }
}

fn descendants(bus: &str, object: [&str; 2]) -> Vec<String> {
    let describe = |child: &[String]| {
        let child = [&*child[0], &*child[1]];
        let name = call(bus, child, "org.freedesktop.DBus.Properties.Get org.a11y.atspi.Accessible Name");
        name.into_iter().chain(descendants(bus, child))
    };
    call(bus, object, "org.a11y.atspi.Accessible.GetChildren").chunks(2).flat_map(describe).collect()
}

/// Calls a method of a program's object, and returns the texts in the answer. An object that has gone meanwhile gives none.
fn call(bus: &str, [program, object]: [&str; 2], method: &str) -> Vec<String> {
    let line =
        format!("gdbus call --address {bus} --dest {program} --object-path {object} --method {method}");
    let answer = start(command(&line).env("LC_ALL", "C.UTF-8").stdout(Stdio::piped())).wait_with_output();
    String::from_utf8_lossy(&answer.unwrap().stdout)
        .split('\'')
        .skip(1)
        .step_by(2)
        .map(String::from)
        .collect()
}
