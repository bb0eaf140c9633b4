//! From what is typed on a command line to the files that it means.

use std::path::{Path, PathBuf};

use super::files;
use crate::semantics::words::counted;
use crate::semantics::{Diagnostic, Result};

/// Whether a program, and not a person, put this file in its folder.
fn is_litter(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with("._")
        || name.starts_with(".steplab-")
        || [".DS_Store", "__MACOSX", "Thumbs.db", "desktop.ini"].contains(&&*name)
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
    let found = glob::glob_with(&pattern.replace('[', "[[]"), options).into_iter().flatten().flatten();
    let is_hidden = |path: &Path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    found.filter(|found| !found.ancestors().any(is_litter) && (is_hidden(path) || !is_hidden(found))).collect()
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

/// `path` itself, or if it is a folder the files in and under it that `is_wanted`, in order.
pub fn files_under(path: &Path, is_wanted: &dyn Fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let listing = std::fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = listing.map_err(|error| files::cannot("read", path.display(), &error))?;
    entries.sort();
    // A link to a folder is not followed, since it could lead round in a circle.
    entries.retain(|entry| !is_litter(entry) && if entry.is_dir() { !entry.is_symlink() } else { is_wanted(entry) });
    Ok(entries.iter().map(|entry| files_under(entry, is_wanted)).collect::<Result<Vec<_>>>()?.concat())
}
