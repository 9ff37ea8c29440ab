//! Remakes the pictures in `docs/` from the release bundle.

mod crossfeeds;
#[cfg(target_os = "linux")]
mod editor;
mod guards;
mod plot;
mod repair;
mod report;

fn main() {
    std::fs::write(rig::project("docs/crossfeeds.svg"), crossfeeds::plot()).unwrap();
    std::fs::write(rig::project("docs/guards.svg"), guards::plot()).unwrap();
    std::fs::write(rig::project("docs/repair.svg"), repair::plot()).unwrap();
    #[cfg(target_os = "linux")]
    editor::photograph();
    report::photograph();
    println!("Remade the pictures in docs/");
}
