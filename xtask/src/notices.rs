//! The notices that the licences of what is linked in ask for.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write as _;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use cargo_metadata::Package;
use spdx::{Expression, ParseMode};

use crate::target::Target;
use crate::workspace::{Workspace, cargo, files, folder_of, output};

/// Work that a crate derives from without shipping its notice: the crate, the work, its licence and its holder.
const ORIGINS: [[&str; 4]; 3] = [
    ["vst3", "VST 3 interfaces", "MIT", "(c) 2025, Steinberg Media Technologies GmbH"],
    ["clap-sys", "CLAP interfaces", "MIT", "(c) 2021 Alexandre BIQUE"],
    ["accesskit", "Chromium, in AccessKit", "BSD-3-Clause", "The Chromium Authors. All rights reserved."],
];

/// Lists the crates that are linked in on that system, then each distinct text once.
pub fn third_party(workspace: &Workspace, target: Target) -> Result<String> {
    let mut tree = cargo(&["tree", "--package=stereofx", "--edges=normal,no-proc-macro", "--prefix=none"]);
    let tree =
        output(tree.arg("--features=command").args(target.0.map(|triple| format!("--target={triple}"))))?;
    let linked: BTreeSet<String> = tree.lines().map(|line| line.split(' ').take(2).collect()).collect();
    let is_linked =
        |it: &&Package| it.name != "stereofx" && linked.contains(&format!("{}v{}", it.name, it.version));

    let mut notice = "VST is a registered trademark of Steinberg Media Technologies GmbH.\n\n\
        The stereofx command, but none of the plugins, links the symphonia crates, which are under the Mozilla Public \
        License 2.0. It has them unchanged. Their source is that of the versions below, as Cargo fetches it.\n\n\
        StereoFX links the Rust standard library and these crates.\n\n"
        .to_owned();
    let mut texts = BTreeMap::from([(
        format!("Copyright (c) The Rust Project Contributors\n\n{}", standard_text("MIT")?),
        vec!["The Rust standard library"],
    )]);
    for package in workspace.packages.iter().filter(is_linked) {
        let licence =
            package.license.as_deref().with_context(|| format!("{} names no licence", package.name))?;
        writeln!(notice, "{} {}: {licence}", package.name, package.version)?;
        let mut own = shipped_texts(package)?;
        if own.is_empty() {
            let (ids, copyright) = (Expression::parse_mode(licence, ParseMode::LAX)?, copyright(package)?);
            // Any one of those that are offered will do.
            let offered =
                ["MIT", "ISC", "BSL-1.0", "Zlib", "Apache-2.0", "MPL-2.0"].map(spdx::Licensee::parse);
            let offered = offered.into_iter().collect::<Result<Vec<_>, _>>()?;
            for id in ids
                .minimized_requirements(&offered)
                .with_context(|| format!("{} is under {licence}", package.name))?
            {
                own.push(format!("{copyright}\n\n{}", standard_text(&id.to_string())?));
            }
        }
        own.into_iter().for_each(|text| texts.entry(text).or_default().push(&package.name));
        for [_, work, licence, holder] in ORIGINS.into_iter().filter(|origin| package.name == origin[0]) {
            texts.insert(format!("Copyright {holder}\n\n{}", standard_text(licence)?), vec![work]);
        }
    }
    for (text, names) in texts {
        write!(notice, "\n{}\n{}\n\n{text}\n", "=".repeat(79), names.join(", "))?;
    }
    Ok(notice)
}

fn text_of(file: &Path) -> Result<String> {
    Ok(String::from_utf8_lossy(&fs::read(file)?).trim().to_owned())
}

fn shipped_texts(package: &Package) -> Result<Vec<String>> {
    let is_licence = |file: &Path| {
        let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        !name.ends_with(".rs")
            && ["licen", "copying", "notice", "unlicense", "ofl"].iter().any(|start| name.starts_with(start))
    };
    files(folder_of(package))?.iter().filter(|file| is_licence(file)).map(|file| text_of(file)).collect()
}

/// Its authors, and whoever the comments of its source name.
fn copyright(package: &Package) -> Result<String> {
    let authors = Some(package.authors.join(", ")).filter(|authors| !authors.is_empty());
    let mut lines = BTreeSet::from([format!(
        "Copyright (c) {}",
        authors.unwrap_or(format!("the authors of {}", package.name))
    )]);
    for file in files(folder_of(package))?.iter().filter(|file| file.extension().is_some_and(|it| it == "rs"))
    {
        let text = text_of(file)?;
        let comments = text.lines().filter_map(|line| line.strip_prefix("// "));
        lines.extend(comments.filter(|comment| comment.starts_with("Copyright ")).map(String::from));
    }
    Ok(Vec::from_iter(lines).join("\n"))
}

/// Without its blank for the holder.
fn standard_text(id: &str) -> Result<String> {
    let text = spdx::license_id(id).with_context(|| format!("{id} is no licence"))?.text();
    let lines = text.lines().filter(|line| !(line.starts_with("Copyright") && line.contains("<year>")));
    Ok(lines.collect::<Vec<_>>().join("\n").replace("\n\n\n", "\n\n").trim().to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_plugin_links_symphonia() {
        let tree =
            output(&mut cargo(&["tree", "--package=stereofx", "--edges=normal", "--target=all"])).unwrap();
        assert!(tree.contains("nice-plug") && !tree.contains("symphonia"));
    }

    #[test]
    fn each_holder_stands_with_its_licences_terms_on_every_system() {
        let workspace = Workspace::read().unwrap();
        for triple in ["x86_64-unknown-linux-gnu", crate::target::WINDOWS, crate::target::APPLE[0]] {
            let notice = third_party(&workspace, Target(Some(triple))).unwrap();
            let (list, sections) = notice.split_once(&"=".repeat(79)).unwrap();
            let sections: Vec<&str> = sections.split(&"=".repeat(79)).collect();
            for (holder, terms) in [
                ("Steinberg Media Technologies", "Permission is hereby granted"),
                ("The Chromium Authors", "Redistributions in binary form"),
                ("The AccessKit Authors", "Permission is hereby granted"),
                ("Emil Ernerfeldt", "Permission is hereby granted"),
                ("Robbert van der Helm", "Permission to use, copy, modify"),
                ("The Inter Project Authors", "SIL OPEN FONT LICENSE"),
                ("symphonia-core", "Mozilla Public License Version 2.0"),
            ] {
                assert!(
                    sections.iter().any(|it| it.contains(holder) && it.contains(terms)),
                    "{holder}, {triple}"
                );
            }
            let headed: Vec<&str> =
                sections.iter().filter_map(|it| it.lines().nth(1)).flat_map(|it| it.split(", ")).collect();
            for name in
                list.lines().filter(|line| line.contains(": ")).filter_map(|line| line.split(' ').next())
            {
                assert!(headed.contains(&name), "{name} has no text");
            }
        }
    }
}
