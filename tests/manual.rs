//! The lessons and the manual say what the binary does.

mod common;

use std::fs;
use std::path::{Path, PathBuf};

use common::{steplab, steplab_in};

const HEADER: &str = "# steplab session 3\n";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(root().join(path)).unwrap().replace("\r\n", "\n")
}

fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    paths
}

fn pages() -> Vec<PathBuf> {
    ["", "docs", "docs/rules", "sessions"].iter().flat_map(|folder| files_in(folder, "md")).collect()
}

fn is_input(line: &str) -> bool {
    let is_prompt =
        |word: &str| !word.is_empty() && word.chars().all(|letter| letter.is_alphanumeric() || letter == '-');
    line.starts_with(char::is_alphabetic) && line.split_once('>').is_some_and(|(word, _)| is_prompt(word))
}

#[test]
fn every_lesson_replays() {
    let outcome = steplab(&["replay", "sessions"], "");
    assert_eq!(outcome.status, 0, "{}", outcome.text());
}

#[test]
fn lessons_are_numbered_in_order_and_listed() {
    let (index, menu) = (read("sessions/README.md"), steplab(&[], ":tutorial\n").stdout);
    for (number, path) in (1..).zip(files_in("sessions", "session")) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let topic = name.strip_prefix(&format!("{number:02}-")).unwrap_or_else(|| panic!("{name} is not {number}"));
        assert!(read(&path).starts_with(HEADER), "{name} is not in the current format");
        assert!(index.contains(&format!("({name}.session)")), "the index lacks {name}");
        assert!(menu.contains(&format!("{number:>2} {topic} ")), ":tutorial lacks {name}");
    }
}

#[test]
fn a_lesson_can_be_walked_anywhere_and_leaves_the_environment_alone() {
    let elsewhere = tempfile::tempdir().unwrap();
    for (number, path) in (1..).zip(files_in("sessions", "session")) {
        let lesson = read(&path);
        let enters = "\n".repeat(lesson.lines().filter(|line| is_input(line)).count());
        let input = format!("const own = 41\n:tutorial {number}\n{enters}:env\n");
        let outcome = steplab_in(elsewhere.path(), &[], input);
        let shown = outcome.text();
        for line in lesson.lines().filter(|line| !line.starts_with(['#', '\\'])) {
            assert!(shown.contains(line), "lesson {number} does not show {line:?}:\n{shown}");
        }
        let (_, afterwards) = outcome.stdout.split_once("End of the lesson.").unwrap();
        assert_eq!(afterwards.lines().skip(1).collect::<Vec<_>>(), ["own = 41"], "after lesson {number}");
    }
}

#[test]
fn every_session_in_the_manual_replays() {
    let mut blocks = 0;
    for page in pages() {
        for rest in read(&page).split("```session\n").skip(1) {
            blocks += 1;
            // Without the header, a block would be held only to what the older formats compare.
            let block = rest.split("```").next().unwrap().trim_start_matches(HEADER);
            let outcome = steplab(&["replay", "-"], format!("{HEADER}{block}"));
            assert_eq!(outcome.status, 0, "{}:\n{}", page.display(), outcome.text());
        }
    }
    assert!(blocks >= 8, "only {blocks} sessions were found");
}

#[test]
fn the_rule_pages_are_up_to_date() {
    for language in ["jsy3", "jsy4", "jsy5", "stack", "scala"] {
        let page = format!("docs/rules/{language}.md");
        let fresh = steplab(&["rules", "--lang", language, "--format", "markdown"], "").stdout;
        assert!(read(&page) == fresh, "run: steplab rules --lang {language} --format markdown > {page}");
    }
}

#[test]
fn the_repl_page_has_every_command() {
    let (page, help) = (read("docs/repl.md"), steplab(&[], ":help\n").stdout);
    let commands: Vec<_> = help.lines().filter_map(|line| line.strip_prefix("  :")?.split(' ').next()).collect();
    assert!(commands.contains(&"step"), "{help}");
    for command in commands {
        let is_there = [' ', '`'].iter().any(|end| page.contains(&format!("`:{command}{end}")));
        assert!(is_there, "docs/repl.md lacks :{command}");
    }
}

#[test]
fn relative_links_resolve() {
    let mut broken = Vec::new();
    for page in pages() {
        // Fences and code spans both open and close with an odd number of backquotes.
        let prose: String = read(&page).split('`').step_by(2).collect();
        for rest in prose.split("](").skip(1) {
            let target = rest.split([')', '#']).next().unwrap();
            if !target.contains("://") && !page.parent().unwrap().join(target).exists() {
                broken.push(format!("{}: {target}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
