//! The `Channel`, `Stage` and `Device` lines, which say what the lines after them are for.

use super::words::Words;

/// Whether a `Channel` line names the left and the right channel.
pub fn channels(words: &Words) -> Result<[bool; 2], String> {
    let mut applies = None;
    for word in words.rest().flat_map(|word| word.split_terminator(',')) {
        let [left, right] = applies.get_or_insert([false; 2]);
        match word {
            "l" | "left" | "1" => *left = true,
            "r" | "right" | "2" => *right = true,
            "all" => (*left, *right) = (true, true),
            // The channels of surround sound are allowed, and have no effect on two channels.
            "" | "c" | "sub" | "lfe" | "rl" | "rr" | "rc" | "sl" | "sr" | "3" | "4" | "5" | "6" | "7"
            | "8" => {}
            _ => return Err(format!("“{word}” is no channel. Write L, R or all")),
        }
    }
    applies.ok_or("Channel names no channel".to_owned())
}

/// Whether a `Stage` line names a stage of playback, and not only the capture.
pub fn is_playback(words: &Words) -> Result<bool, String> {
    let is_known = |word| matches!(word, "pre" | "post" | "-mix" | "capture" | ",");
    match (words.has("pre"), words.has("post")) {
        _ if words.peek(0).is_empty() || !words.rest().all(is_known) => {
            Err("a Stage is pre-mix, post-mix or capture".to_owned())
        }
        (true, true) => Err("these lines would apply twice. Write pre-mix or post-mix".to_owned()),
        (pre, post) => Ok(pre || post),
    }
}

/// Follows the `Device` lines. A profile must be for one device, since a file for two does not say which is the
/// listener's.
#[derive(Default)]
pub struct Devices {
    /// The device that the lines being read are for. It is empty if they are for all.
    current: String,
    pub line: usize,
    with_content: Option<String>,
}

impl Devices {
    pub fn select(&mut self, line: usize, words: &Words) {
        (self.current, self.line) = (words.rest().filter(|word| *word != "all").collect(), line);
    }

    /// Notes a line that changes the sound, and refuses it if another device has had such a line.
    pub fn add_content(&mut self) -> Result<(), String> {
        if *self.with_content.get_or_insert_with(|| self.current.clone()) != self.current {
            return Err(
                "this begins the settings of another device. Keep only those of your headphones".to_owned()
            );
        }
        Ok(())
    }

    pub fn has_content(&self) -> bool {
        self.with_content.is_some()
    }
}
