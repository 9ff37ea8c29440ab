//! Turns the pages of `docs/` that are for users into HTML, which needs nothing but a browser.

use std::fs;
use std::path::Path;

use anyhow::Result;
use pulldown_cmark::{Event, Options, Parser, Tag};

use crate::workspace::copy;

const PAGES: [&str; 6] = ["manual", "checking", "files", "install", "headphones", "figures"];
const HEAD: &str = "<!doctype html><html lang=\"en\"><meta charset=\"utf-8\"><title>StereoFX</title>
<meta name=\"viewport\" content=\"width=device-width\"><style>
:root { color-scheme: light dark }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 56em; margin: 2em auto; padding: 0 1em }
img { max-width: 100% } pre { overflow-x: auto } nav a { margin-right: 1em; text-transform: capitalize }
table { border-collapse: collapse } th, td { border: 1px solid #8886; padding: .3em .6em; text-align: left }
</style>";

/// Writes `Manual` into the archive's folder, and beside it an `INSTALL.md` whose links lead there.
pub fn write_with_install_page(docs: &Path, archive: &Path) -> Result<()> {
    write(docs, &archive.join("Manual"))?;
    let relink = |text: String, page| text.replace(&format!("]({page}.md"), &format!("](Manual/{page}.html"));
    let text = PAGES.into_iter().fold(fs::read_to_string(docs.join("install.md"))?, relink);
    Ok(fs::write(archive.join("INSTALL.md"), text)?)
}

/// Writes the pages into `folder`, with the pictures that they show.
fn write(docs: &Path, folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    let links = PAGES.map(|page| format!("<a href=\"{page}.html\">{page}</a>")).join(" ");
    for page in PAGES {
        let markdown = fs::read_to_string(docs.join(page).with_extension("md"))?;
        let mut events: Vec<Event> = Parser::new_ext(&markdown, Options::ENABLE_TABLES).collect();
        for i in 0..events.len() {
            match &mut events[i..] {
                [Event::Start(Tag::Heading { id, .. }), Event::Text(title), ..] => {
                    *id = Some(anchor(title).into())
                }
                [Event::Start(Tag::Link { dest_url, .. }), ..] => {
                    *dest_url = dest_url.replace(".md", ".html").into()
                }
                [Event::Start(Tag::Image { dest_url, .. }), ..] => {
                    copy(&docs.join(&**dest_url), &folder.join(&**dest_url))?
                }
                _ => {}
            }
        }
        let mut html = format!("{HEAD}\n<nav>{links}</nav>\n");
        pulldown_cmark::html::push_html(&mut html, events.into_iter());
        fs::write(folder.join(page).with_extension("html"), html)?;
    }
    Ok(())
}

/// As the Markdown's own links name a heading.
fn anchor(title: &str) -> String {
    title.to_lowercase().replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && c != '-', "")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_link_and_picture_of_the_manual_leads_somewhere_inside_it() {
        let folder = tempfile::tempdir().unwrap();
        write_with_install_page(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs"), folder.path())
            .unwrap();
        let install = fs::read_to_string(folder.path().join("INSTALL.md")).unwrap();
        let files: Vec<_> =
            install.split("](").skip(1).filter_map(|rest| rest.split(['#', ')']).next()).collect();
        assert!(!files.is_empty() && files.iter().all(|file| folder.path().join(file).exists()), "{files:?}");
        let read = |file: &str| {
            String::from_utf8_lossy(&fs::read(folder.path().join("Manual").join(file)).expect(file))
                .into_owned()
        };
        assert!(read("manual.html").contains("<img src=\"editor-labelled.png\""));
        for page in PAGES.map(|page| format!("{page}.html")) {
            let html = read(&page).replace(" src=\"", " href=\"");
            for link in html.split(" href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()) {
                let (file, heading) = link.split_once('#').unwrap_or((link, ""));
                let target = read(if file.is_empty() { &page } else { file });
                assert!(
                    heading.is_empty() || target.contains(&format!(" id=\"{heading}\"")),
                    "{link} in {page}"
                );
            }
        }
    }
}
