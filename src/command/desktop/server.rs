//! A connection to the sound server, by PulseAudio's protocol, which PipeWire speaks too.

use std::io::{BufReader, Read};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use anyhow::{Context, Result};
use pulseaudio::protocol::{
    self, AuthParams, AuthReply, Command, CommandReply, Prop, Props, SetClientNameReply, SubscriptionMask,
};

const NEEDS: &str = "no sound server answers. `stereofx desktop` needs PulseAudio, or PipeWire with pipewire-pulse, in your own session";
const PATIENCE: Duration = Duration::from_secs(30);

pub struct Server {
    socket: BufReader<UnixStream>,
    version: u16,
}

impl Server {
    pub fn connect() -> Result<Self> {
        let socket =
            UnixStream::connect(pulseaudio::socket_path_from_env().context(NEEDS)?).context(NEEDS)?;
        socket.set_read_timeout(Some(PATIENCE))?;
        let mut server = Self { socket: BufReader::new(socket), version: protocol::MAX_VERSION };
        let cookie = pulseaudio::cookie_path_from_env()
            .and_then(|file| std::fs::read(file).ok())
            .unwrap_or(vec![0; 256]);
        let greeting =
            AuthParams { version: server.version, supports_shm: false, supports_memfd: false, cookie };
        server.version =
            server.ask::<AuthReply>(Command::Auth(greeting)).context(NEEDS)?.version.min(server.version);
        let mut names = Props::new();
        names.set(Prop::ApplicationName, c"StereoFX");
        server.ask::<SetClientNameReply>(Command::SetClientName(names))?;
        Ok(server)
    }

    pub fn ask<T: CommandReply>(&mut self, command: Command) -> Result<T> {
        Ok(protocol::read_reply_message(&mut &self.answer_to(&command)?[..], self.version)?.1)
    }

    pub fn order(&mut self, command: Command) -> Result<()> {
        Ok(protocol::read_ack_message(&mut &self.answer_to(&command)?[..]).map(drop)?)
    }

    fn answer_to(&mut self, command: &Command) -> Result<Vec<u8>> {
        protocol::write_command_message(self.socket.get_mut(), 0, command, self.version)?;
        self.next_message()
    }

    /// A message is taken whole, so that one which cannot be understood does not spoil the next.
    fn next_message(&mut self) -> Result<Vec<u8>> {
        let (descriptor, mut message) = (protocol::read_descriptor(&mut self.socket)?, Vec::new());
        protocol::write_descriptor(&mut message, &descriptor)?;
        self.socket.by_ref().take(descriptor.length.into()).read_to_end(&mut message)?;
        Ok(message)
    }
}

/// A second connection, which hears of each change to a device, a stream or the default.
pub struct Changes(Server);

impl Changes {
    pub fn connect() -> Result<Self> {
        let mut server = Server::connect()?;
        server.order(Command::Subscribe(
            SubscriptionMask::SINK | SubscriptionMask::SINK_INPUT | SubscriptionMask::SERVER,
        ))?;
        server.socket.get_ref().set_read_timeout(None)?;
        Ok(Self(server))
    }

    /// Waits for a change, and takes those that came with it. It fails when the server has gone.
    pub fn wait(&mut self) -> Result<()> {
        loop {
            self.0.next_message()?;
            if self.0.socket.buffer().is_empty() {
                return Ok(());
            }
        }
    }
}
