//! What the bundled libraries ask of the system that loads them, read from the files themselves.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use goblin::Object;

use crate::workspace::files;
use crate::zig::OLDEST_GLIBC;

/// Part of every Windows 10, as are the `api-ms-win-core-` sets.
const WINDOWS_OWN: &str = "advapi32 bcryptprimitives combase dbghelp gdi32 kernel32 msvcrt ntdll ole32 oleaut32 \
    opengl32 propsys rpcrt4 shcore shell32 shlwapi uiautomationcore user32 userenv ws2_32";

/// Fails if a library needs a DLL that Windows lacks, or a glibc that is too new.
pub fn check(bundled: &Path) -> Result<()> {
    for file in files(bundled)? {
        let bytes = fs::read(&file)?;
        match Object::parse(&bytes) {
            Ok(Object::PE(library)) => {
                let foreign: Vec<_> = library.libraries.iter().filter(|name| !is_windows_own(name)).collect();
                ensure!(foreign.is_empty(), "{} needs {foreign:?}, which Windows lacks", file.display());
                eprintln!("{} needs only Windows' own {:?}", file.display(), library.libraries);
            }
            Ok(Object::Elf(library)) => {
                let mut versions = Vec::new();
                for needed in library.verneed.iter().flatten() {
                    let names =
                        needed.iter().filter_map(|version| library.dynstrtab.get_at(version.vna_name));
                    versions.extend(names.filter_map(|name| name.strip_prefix("GLIBC_")));
                }
                let newest = versions.into_iter().max_by_key(|version| numbers(version)).unwrap_or("0");
                ensure!(
                    numbers(newest) <= numbers(OLDEST_GLIBC),
                    "{} needs glibc {newest}, which is newer than {OLDEST_GLIBC}",
                    file.display()
                );
                eprintln!("{} needs glibc {newest}", file.display());
            }
            _ => {}
        }
    }
    Ok(())
}

fn is_windows_own(dll: &str) -> bool {
    let name = dll.to_lowercase().replace(".dll", "");
    name.starts_with("api-ms-win-") || WINDOWS_OWN.split_whitespace().any(|own| own == name)
}

/// A version that is no number, such as `ABI_DT_RELR`, is newer than any.
fn numbers(version: &str) -> Vec<u32> {
    version.split('.').map(|number| number.parse().unwrap_or(u32::MAX)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_compare_by_number_and_a_compilers_runtime_is_not_part_of_windows() {
        assert!(["2.2.5", "2.3", "2.28", "2.35", "ABI_DT_RELR"].map(numbers).is_sorted());
        let dlls =
            ["KERNEL32.dll", "api-ms-win-core-synch-l1-2-0.dll", "libgcc_s_seh-1.dll", "VCRUNTIME140.dll"];
        assert_eq!(dlls.map(is_windows_own), [true, true, false, false]);
    }
}
