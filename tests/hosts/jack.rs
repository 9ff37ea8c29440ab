//! A JACK server without a sound card, and a home folder for the programs that use it.

use std::path::Path;
use std::process::Command;

use rig::programs::{Server, command_in, run};

/// With its default of 2048 ports the server takes over 100 MB of shared memory, and a container has 64.
const SERVER: &str = "jackd --no-realtime --port-max 128 -d dummy -r 44100 -p 1024";

pub struct Jack {
    server: Option<Server>,
    home: tempfile::TempDir,
}

impl Jack {
    pub fn start() -> Self {
        let mut jack = Self { server: None, home: tempfile::tempdir().unwrap() };
        jack.server = Some(Server::start(&mut jack.command(SERVER)));
        run(&mut jack.command("jack_wait --wait --timeout 20"));
        jack
    }

    pub fn home(&self) -> &Path {
        self.home.path()
    }

    /// Gives the server's transport an order, such as `play`.
    pub fn transport(&self, order: &str) {
        run(self.command("sh -c").arg(format!("echo {order} | jack_transport")));
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = command_in(self.home(), line);
        // A name of its own keeps the server apart from the user's.
        command.env("JACK_DEFAULT_SERVER", "stereofx-test").env("JACK_NO_START_SERVER", "1");
        command
    }
}

impl Drop for Jack {
    /// A server that is killed leaves its shared memory behind.
    fn drop(&mut self) {
        self.server.take().map(Server::interrupt);
    }
}
