//! The manual's links lead somewhere, and its quick commands print what it says.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{BINARY, Folder};

const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");
/// Stands on the line before a block of commands that takes too long for a test.
const SLOW: &str = "<!-- slow -->";

fn pages() -> Vec<PathBuf> {
    let folders = ["", "instances", "docs", "docs/guide", "docs/reference", "docs/internals"];
    let files = folders.iter().flat_map(|folder| fs::read_dir(Path::new(CHECKOUT).join(folder)).unwrap());
    files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .collect()
}

/// As GitHub makes them from the headings.
fn anchors(page: &str) -> Vec<String> {
    let headings = page
        .lines()
        .filter_map(|line| line.strip_prefix('#'))
        .map(|line| line.trim_start_matches(['#', ' ']));
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    headings
        .map(|heading| String::from_iter(heading.to_lowercase().chars().filter(is_kept)).replace(' ', "-"))
        .collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let (mut count, mut broken) = (0, Vec::new());
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor =
                || anchors(&fs::read_to_string(&target).unwrap()).iter().any(|own| own == anchor);
            if !target.exists() || !anchor.is_empty() && !has_anchor() {
                broken.push(format!("{}: {link}", page.display()));
            }
            count += 1;
        }
    }
    assert!(broken.is_empty() && count > 100, "{count} links, of which these are broken: {broken:#?}");
}

/// A page's commands as one script, and the lines that it says they print. Both are indented blocks.
fn examples(page: &str) -> (String, Vec<&str>) {
    let (paragraphs, mut script, mut printed) =
        (Vec::from_iter(page.split("\n\n")), String::new(), Vec::new());
    for pair in paragraphs.windows(2) {
        let Some(block) = pair[1].strip_prefix("    ").filter(|_| !pair[0].ends_with(SLOW)) else { continue };
        if ["geoqap ", "cd ", "plan"].iter().any(|start| block.starts_with(start)) {
            script += &format!("{block}\n");
        } else if pair[0].contains("It prints") {
            printed.extend(block.lines().map(str::trim).filter(|line| !line.contains('…')));
        }
    }
    (script, printed)
}

#[test]
fn the_quick_commands_run_and_print_what_their_pages_say() {
    let mut lines = 0;
    for page in pages() {
        let (text, folder) = (fs::read_to_string(&page).unwrap(), Folder::new());
        let (script, printed) = examples(&text);
        let start = r#"cp -R "$1/instances" .; binary=$2; geoqap() { "$binary" "$@" 2>&1; }"#;
        let mut shell = Command::new("bash");
        let run = shell
            .args(["-ec", &format!("{start}\n{script}"), "", CHECKOUT, BINARY])
            .current_dir(folder.path());
        let run = run.output().unwrap();
        let output = String::from_utf8_lossy(&run.stdout);
        assert!(run.status.success(), "{}:\n{output}", page.display());
        for line in &printed {
            assert!(output.contains(line), "{}: {line:?} is not in\n{output}", page.display());
        }
        lines += printed.len();
    }
    assert!(lines > 20, "{lines}");
}
