//! The `stereofx` command on speech and on finished songs.

use rig::command::{Desk, finish};
use rig::measure::at_most;
use rig::programs::{self, command, decode};
use rig::{mono, signal};

use crate::RATE;

#[test]
fn the_command_finds_two_talkers_in_a_room() {
    let desk = Desk::default();
    let turn = |number: usize| {
        let (voice, delay_ms) = [("en", 2.5), ("en+f3", -2.5)][number % 2];
        let mut speak = command(&format!("espeak-ng -v {voice} -w speech.wav"));
        programs::run(
            speak.arg(format!("This is turn {number} of a talk on sound in mono")).current_dir(desk.path("")),
        );
        let speech = decode(&desk.path("speech.wav"), RATE).then(&signal::silence(RATE, 0.4));
        let [left, right] = if delay_ms > 0.0 { [0.5, 0.3] } else { [0.3, 0.5] };
        mono::doubled(&speech, delay_ms).map(|l, r| (left * l, right * r))
    };
    desk.put("dry.wav", &(1..6).fold(turn(0), |talk, number| talk.then(&turn(number))).to_wav());
    programs::run(command("sox dry.wav talk.wav reverb 30 50 40").current_dir(desk.path("")));
    let file = &desk.check("talk.wav")[0];
    assert!(file["verdict"] == "drifting" && file["cures"][0]["label"] == "Follow", "{file}");
    assert_eq!(desk.run("fix talk.wav fixed.wav").code, 0);
    let [before_db, after_db] =
        [decode(&desk.path("talk.wav"), RATE), desk.written("fixed.wav")].map(|it| mono::worst_loss_db(&it));
    at_most(2.0, after_db, &format!("Two talkers who lost {before_db:.1} dB, after `fix`"));
}

#[test]
fn the_commands_verdict_seldom_warns_of_a_finished_song_and_places_a_planted_fault() {
    let (desk, tracks) = (Desk::default(), programs::tracks());
    let ended = finish(desk.command("check --json").args(&tracks));
    let mut songs: Vec<serde_json::Value> = serde_json::from_str(&ended.out).unwrap();
    songs.retain(|song| song["verdict"] != "mono" && song["verdict"] != "silent");
    let warned: Vec<_> = songs
        .iter()
        .filter(|song| song["warns"] == true)
        .inspect(|it| println!("{} {}", it["file"], it["text"]))
        .collect();
    let named = warned.iter().filter(|song| song["verdict"] != "loses").count();
    println!("Of {} stereo songs, {} warn, {named} with a cause", songs.len(), warned.len());
    at_most(15.0, 100.0 * warned.len() as f64 / songs.len() as f64, "Finished songs that warn, in percent");
    at_most(3.0, 100.0 * named as f64 / songs.len() as f64, "Finished songs with a cause, in percent");

    for (name, start_s) in programs::SONGS.into_iter().zip([8.0, 31.5, 52.0]) {
        let song = programs::song(name, RATE).between(30.0, 90.0);
        desk.put("a.wav", &mono::planted(&song, [start_s, start_s + 8.0], mono::with_opposed_bass).to_wav());
        let file = &desk.check("a.wav")[0];
        let [place] = &file["places"].as_array().unwrap()[..] else { panic!("{file}") };
        let error_s = |key: &str, time_s: f64| (place[key].as_f64().unwrap() - time_s).abs();
        at_most(
            2.0,
            error_s("start_s", start_s).max(error_s("end_s", start_s + 8.0)),
            "Error of a place's ends in seconds",
        );
    }
}
