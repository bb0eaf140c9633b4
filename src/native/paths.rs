//! From what is typed on a command line to the files that it means.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::files;
use crate::semantics::words::counted;
use crate::semantics::{Diagnostic, Result};

/// Whether a program, and not a person, gave a file this name and put it in its folder.
pub fn is_litter_name(name: &str) -> bool {
    const NAMES: [&str; 8] =
        [".ds_store", "__macosx", "thumbs.db", "ehthumbs.db", "desktop.ini", "icon\r", "$recycle.bin", "__pycache__"];
    const STARTS: [&str; 5] = ["._", ".steplab-", "~$", ".~lock.", ".#"];
    // Windows marks a download with a second stream, which other systems show as a file.
    const ENDS: [&str; 5] = ["~", ":zone.identifier", "\u{f03a}zone.identifier", ".swp", ".swo"];
    let name = name.to_lowercase();
    let is_autosave = name.len() > 2 && name.starts_with('#') && name.ends_with('#');
    is_autosave
        || NAMES.contains(&&*name)
        || STARTS.iter().any(|start| name.starts_with(start))
        || ENDS.iter().any(|end| name.ends_with(end))
}

pub fn is_litter(path: &Path) -> bool {
    is_litter_name(&path.file_name().unwrap_or_default().to_string_lossy())
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// The files that match `*` and `?` in `path`, in order. No Windows shell expands these for a program.
fn matches(path: &Path) -> Vec<PathBuf> {
    let Some(pattern) = path.to_str().filter(|pattern| pattern.contains(['*', '?']) && !path.exists()) else {
        return Vec::new();
    };
    let options = glob::MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_separator: true,
        require_literal_leading_dot: false,
    };
    // Brackets are ordinary in a folder's name, and cmd.exe gives them no meaning.
    let mut pattern = pattern.replace('[', "[[]");
    // Alone at the end, `**` would match folders only.
    let means_all_files = path.ends_with("**");
    if means_all_files {
        pattern = format!("{}/*", pattern.trim_end_matches(std::path::is_separator));
    }
    let mut found: Vec<PathBuf> = glob::glob_with(&pattern, options).into_iter().flatten().flatten().collect();
    found.retain(|found| !found.ancestors().any(is_litter) && (is_hidden(path) || !is_hidden(found)));
    found.retain(|found| !(means_all_files && found.is_dir()));
    found
}

/// `paths` with each pattern replaced by its matches. One that has none stays, to be reported as missing.
pub fn expanded(paths: &[PathBuf]) -> Vec<PathBuf> {
    paths
        .iter()
        .flat_map(|path| Some(matches(path)).filter(|found| !found.is_empty()).unwrap_or(vec![path.clone()]))
        .collect()
}

/// The one file that `path` means.
pub fn only_match(path: &Path) -> Result<PathBuf> {
    let mut found = expanded(&[path.to_owned()]);
    match found.len() {
        1 => Ok(found.swap_remove(0)),
        many => {
            Err(Diagnostic::usage(format!("{} matches {}, and this takes one", path.display(), counted(many, "file"))))
        }
    }
}

/// `paths` expanded for a command that looks inside folders, to which `class/**` is `class`.
pub fn expanded_to_folders(paths: &[PathBuf]) -> Vec<PathBuf> {
    let mut all = Vec::new();
    for path in paths {
        let folder = path.ends_with("**").then(|| files::folder(path).to_owned()).filter(|_| !path.exists());
        all.extend(expanded(&[folder.unwrap_or(path.clone())]));
    }
    all
}

/// What a folder holds, in order, but for litter.
fn listing(folder: &Path) -> Result<Vec<PathBuf>> {
    let listed = std::fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = listed.map_err(|error| files::cannot("read", folder.display(), &error))?;
    entries.retain(|entry| !is_litter(entry));
    entries.sort();
    Ok(entries)
}

/// What a folder holds, in order, but for litter and hidden files.
pub fn entries_of(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut entries = listing(folder)?;
    entries.retain(|entry| !is_hidden(entry));
    Ok(entries)
}

/// A file, or a folder that could not be looked into.
pub struct Found {
    pub path: PathBuf,
    pub obstacle: Option<Diagnostic>,
}

/// `path` itself, or if it is a folder the files in and under it, in order. Only what `is_wanted` is looked at.
pub fn walk(path: &Path, is_wanted: &dyn Fn(&Path) -> bool) -> Vec<Found> {
    let mut found = Vec::new();
    let mut linked = HashSet::new();
    let mut pending = vec![path.to_owned()];
    while let Some(next) = pending.pop() {
        if !next.is_dir() {
            found.push(Found { path: next, obstacle: None });
            continue;
        }
        let allowed = if next != path && next.is_symlink() { follow(&next, &mut linked) } else { Ok(()) };
        match allowed.and_then(|()| listing(&next)) {
            Ok(entries) => pending.extend(entries.into_iter().rev().filter(|entry| is_wanted(entry))),
            Err(obstacle) => found.push(Found { path: next, obstacle: Some(obstacle) }),
        }
    }
    found
}

/// Fails for a link to a folder that holds the link, or that another link has led to. So a walk ends.
fn follow(link: &Path, linked: &mut HashSet<PathBuf>) -> Result<()> {
    let real = |path: &Path| path.canonicalize().map_err(|error| files::cannot("read", link.display(), &error));
    let target = real(link)?;
    let reason = if real(files::folder(link))?.starts_with(&target) {
        "that holds it"
    } else if !linked.insert(target) {
        "that another link leads to"
    } else {
        return Ok(());
    };
    Err(Diagnostic::usage(format!("{} is not followed: it is a link to a folder {reason}", link.display())))
}

/// The files of a [`walk`], if nothing was in its way.
pub fn files_under(path: &Path, is_wanted: &dyn Fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let found = walk(path, &|entry| if entry.is_dir() { !entry.is_symlink() } else { is_wanted(entry) });
    found.into_iter().map(|found| found.obstacle.map_or(Ok(found.path), Err)).collect()
}
