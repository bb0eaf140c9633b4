//! Reads files as people save them.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::rc::Rc;

use crate::lang::is_rule_file;
use crate::semantics::{Diagnostic, Limits, Result, Source};
use crate::syntax::encodings::decode;

fn reason(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "there is no such file or folder".to_owned(),
        ErrorKind::IsADirectory => "it is a folder, not a file".to_owned(),
        ErrorKind::StorageFull => "the disk is full".to_owned(),
        _ if error.get_ref().is_some() => error.to_string(),
        kind => kind.to_string(),
    }
}

pub fn cannot(verb: &str, name: impl std::fmt::Display, error: &io::Error) -> Diagnostic {
    Diagnostic::usage(format!("cannot {verb} {name}: {}", reason(error)))
}

/// Reads all of `reader`, but never more than the limit allows.
pub fn read_from(reader: impl Read, name: &str, limits: &Limits) -> Result<String> {
    // UTF-16 takes two bytes for what the limit counts as one.
    let most = 2 * limits.source_bytes() as u64 + 2;
    let mut bytes = Vec::new();
    reader.take(most + 2).read_to_end(&mut bytes).map_err(|error| cannot("read", name, &error))?;
    let text = decode(&bytes)
        .ok_or_else(|| Diagnostic::usage(format!("cannot read {name}: it is a binary file, not text")))?;
    if bytes.len() as u64 > most || text.len() > limits.source_bytes() {
        Err(limits.source_too_large())
    } else {
        Ok(text)
    }
}

pub fn read(path: &Path, limits: &Limits) -> Result<String> {
    let name = path.display().to_string();
    // Windows says that access to a folder is denied, and that a name with a wildcard is invalid.
    let file = File::open(path).map_err(|error| match error {
        _ if path.is_dir() => cannot("read", &name, &ErrorKind::IsADirectory.into()),
        _ if name.contains(['*', '?']) && !path.exists() => Diagnostic::usage(format!("no file matches {name}")),
        _ => cannot("read", &name, &error),
    })?;
    read_from(file, &name, limits)
}

pub fn read_source(path: &Path, limits: &Limits) -> Result<Rc<Source>> {
    Ok(Source::new(Some(path.display().to_string()), read(path, limits)?))
}

/// The rule file at `path`, or nothing if there is none.
///
/// Messages quote a rule file, and one may come from a stranger, so it cannot name a file of any other kind.
pub fn read_rule_file(path: &Path, limits: &Limits) -> Result<Option<Rc<Source>>> {
    match path.canonicalize() {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(cannot("read", path.display(), &error)),
        Ok(real) if extension(&real) == "rules" && real.is_file() => read_source(path, limits).map(Some),
        Ok(_) => {
            Err(Diagnostic::usage(format!("cannot read {}: it is not a file that ends in .rules", path.display())))
        }
    }
}

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The folder that holds `path`.
pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The language that a flag calls `name`, as a file in `folder` must call it.
pub fn language_from(folder: &Path, name: &str) -> String {
    let moved = || pathdiff::diff_paths(Path::new(name).canonicalize().ok()?, folder.canonicalize().ok()?);
    let moved = moved().filter(|_| is_rule_file(name));
    moved.map_or(name.to_owned(), |path| path.to_string_lossy().replace('\\', "/"))
}
