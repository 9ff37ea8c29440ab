//! Pairs each file that `fix` or `render` reads with the one that it may write.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::arguments::Files;
use super::delivery::Form;
use super::folders::{self, Entry};

/// Returns IN with OUT. If IN is a folder, it returns each audio file in that, with its place in the same tree under OUT.
pub fn pairs(files: &Files) -> Result<Vec<(Entry, PathBuf)>> {
    let (input, output) = (&files.input, &files.output);
    let mut entries = folders::expand(std::slice::from_ref(input));
    if !input.is_dir() {
        refuse_bad_output(input, output, files)?;
        return Ok(entries.into_iter().zip([output.clone()]).collect());
    }
    let name = output.display();
    let is_like_a_file = output.is_file() || output == Path::new("-") || folders::has_audio_extension(output);
    ensure!(output.is_dir() || !is_like_a_file, "{} is a folder, so {name} must be one too", input.display());
    if let (Ok(inner), Ok(outer)) = (output.canonicalize(), input.canonicalize()) {
        ensure!(inner != outer, "{name} is the input, which is never overwritten. Choose another folder");
        if inner.starts_with(outer) {
            entries.retain(|entry| !entry.path.canonicalize().is_ok_and(|path| path.starts_with(&inner)));
        }
    }
    let mirrored = |entry: &Entry| output.join(entry.path.strip_prefix(input).unwrap_or(&entry.path));
    let writable =
        |path: &Path| if Form::of(path).is_ok() { path.to_owned() } else { path.with_extension("wav") };
    // Some systems do not tell letter cases apart.
    let key = |path: &Path| writable(path).to_string_lossy().to_lowercase();
    let mut claims = BTreeMap::<String, usize>::new();
    entries.iter().for_each(|entry| *claims.entry(key(&mirrored(entry))).or_default() += 1);
    let pair = |entry: Entry| {
        let path = mirrored(&entry);
        let is_contested = Form::of(&path).is_err() && claims[&key(&path)] > 1;
        (entry, if is_contested { path.with_added_extension("wav") } else { writable(&path) })
    };
    Ok(entries.into_iter().map(pair).collect())
}

pub fn refuse_bad_output(input: &Path, output: &Path, files: &Files) -> Result<()> {
    let name = output.display();
    if output.exists() {
        ensure!(output.is_file(), "{name} is not a file");
        let is_input = input.is_file() && same_file::is_same_file(input, output).unwrap_or(false);
        ensure!(!is_input, "{name} is the input, which is never overwritten. Choose another name");
        // A mirrored tree can reach into IN through a link, or if IN lies within OUT.
        let [file, inputs, outputs] =
            [output, &files.input, &files.output].map(|it| it.canonicalize().unwrap_or_default());
        let is_among_inputs =
            file.starts_with(&inputs) && !(outputs.starts_with(&inputs) && file.starts_with(&outputs));
        ensure!(!files.input.is_dir() || !is_among_inputs, "{name} is an input, which is never overwritten");
    }
    Form::of(output)?.refuse_bad_bits(files.bits)?;
    ensure!(files.force || !output.exists(), "{name} exists already. Add --force to overwrite it");
    Ok(())
}
