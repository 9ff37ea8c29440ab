//! Which track and which channels of a file are read. The comments on the fields are the text of `--help`.

use clap::Args;

#[derive(Args, Default)]
pub struct Selection {
    /// Read this audio track, counted from 1, and not the default one
    #[arg(long, value_name = "N", value_parser = ordinal)]
    pub track: Option<usize>,
    /// Read these two channels as left and right, counted from 1
    #[arg(long, value_name = "L,R", value_parser = pair)]
    pub channels: Option<[usize; 2]>,
}

fn ordinal(text: &str) -> Result<usize, &'static str> {
    text.trim().parse().ok().filter(|&number| number > 0).ok_or("it counts from 1")
}

fn pair(text: &str) -> Result<[usize; 2], &'static str> {
    let (left, right) =
        text.split_once(',').filter(|it| !it.1.contains(',')).ok_or("it takes two numbers, such as 3,4")?;
    Ok([ordinal(left)?, ordinal(right)?])
}
