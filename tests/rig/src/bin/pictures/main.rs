//! Remakes the pictures in `docs/` from the release bundle.

#[cfg(target_os = "linux")]
mod editor;
mod plot;

fn main() {
    std::fs::write(rig::project("docs/crossfeeds.svg"), plot::crossfeeds()).unwrap();
    #[cfg(target_os = "linux")]
    editor::photograph();
    println!("Remade the pictures in docs/");
}
