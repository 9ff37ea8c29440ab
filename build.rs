//! Sets `cfg(patched)` when xtask builds against the mended dependencies, whose traits have more methods.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(patched)");
    println!("cargo::rerun-if-env-changed=STEREOFX_PATCHED");
    if std::env::var_os("STEREOFX_PATCHED").is_some() {
        println!("cargo::rustc-cfg=patched");
    }
}
