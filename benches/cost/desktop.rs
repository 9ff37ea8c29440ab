//! What the desktop's filter adds to a sound server, and what its keeper takes.

use std::process::Command;
use std::time::Duration;

use rig::programs::{SONGS, Server, cpu_share, encode, run, song, wait_until};
use rig::responses::Response;
use rig::sound_servers::{Home, Kind, RATE};

pub fn print() {
    println!(
        "\nThe desktop, in percent of a core: the sound server while music plays, the keeper then, and both when idle"
    );
    for kind in [Kind::PulseAudio, Kind::PipeWire] {
        let home = Home::default();
        let servers = home.serve(kind);
        encode(&song(SONGS[1], RATE).between(10.0, 30.0), "-c:a pcm_s16le", &home.path("music.wav"));
        std::fs::write(home.path("room.wav"), Response::room(RATE, 0.3, 1).to_wav()).unwrap();
        let stereofx = |line: &str| -> Command {
            let mut command = home.command("env");
            command.arg(rig::command::program()).arg("desktop").args(line.split(' '));
            command
        };
        for line in ["off", "on", "on --response room.wav"] {
            let start_ms = crate::microseconds(|| run(&mut stereofx(line))) / 1000.0;
            // A keeper of our own takes the place of the one that was started, so that its process is known.
            let keeper = Server::start(&mut stereofx("keep"));
            let percent = |seconds: u64| {
                let mut shares = Vec::new();
                std::thread::scope(|scope| {
                    let ids = servers.iter().chain([&keeper]).map(Server::id);
                    let watch = |id| {
                        scope
                            .spawn(move || cpu_share(id, || std::thread::sleep(Duration::from_secs(seconds))))
                    };
                    shares.extend(
                        ids.map(watch).collect::<Vec<_>>().into_iter().map(|it| 100.0 * it.join().unwrap()),
                    );
                });
                [shares.pop().unwrap(), shares.iter().sum()]
            };
            let player = Server::start(&mut home.command("paplay music.wav"));
            std::thread::sleep(Duration::from_millis(500));
            let [keeping, playing] = percent(6);
            drop(player);
            wait_until("the server's rest", || !home.pactl("list short sinks").contains("RUNNING"));
            let idle: f64 = percent(3).iter().sum();
            println!(
                "  {kind:?}, {line}: {playing:.1}, {keeping:.1}, {idle:.1}. The command takes {start_ms:.0} ms"
            );
        }
        run(&mut stereofx("off"));
    }
}
