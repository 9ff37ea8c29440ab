//! Sets `cfg(patched)` when Cargo builds against the dependencies that xtask has patched, and warns of a release build of
//! the plugin without them.

use std::env::var_os;

fn main() {
    println!("cargo::rustc-check-cfg=cfg(patched)");
    println!("cargo::rerun-if-env-changed=STEREOFX_PATCHED");
    // The command's build also links a DLL that names no exports. MinGW would export all of its symbols, which are too many.
    if var_os("TARGET").is_some_and(|target| target.to_string_lossy().ends_with("windows-gnu")) {
        println!("cargo::rustc-link-arg-cdylib=-Wl,--exclude-all-symbols");
    }
    if var_os("STEREOFX_PATCHED").is_some() {
        println!("cargo::rustc-cfg=patched");
    } else if var_os("CARGO_FEATURE_PLUGIN").is_some() && var_os("PROFILE").is_some_and(|it| it == "release")
    {
        println!(
            "cargo::warning=This plugin lacks the patches in xtask/patches, and can abort or hang a host. \
            Build it with `cargo xtask bundle stereofx --release`."
        );
    }
}
