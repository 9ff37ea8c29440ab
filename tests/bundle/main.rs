//! What real hosts do, done to the release bundles. These need the patches, so `cargo xtask test` runs them.

#![cfg(feature = "plugin")]

mod channels;
mod clap;
mod command;
mod latency;
mod listen_only;
mod manners;
mod position;
mod state;
mod vst3;

const RATE: f64 = 48_000.0;
