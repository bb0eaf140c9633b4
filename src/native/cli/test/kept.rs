//! What one test keeps for the next, in the user's cache folder. With nowhere to keep it, it is only lost.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::marking::interpreters::{Grade, LastFailures};
use crate::native::draft;
use crate::semantics::{Diagnostic, Language, Result};

pub fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The file for one `kind` of thing that is kept about `folder`.
fn file(kind: &str, folder: &Path, language: &str) -> Option<PathBuf> {
    let name = digest((folder.canonicalize().ok()?, language));
    Some(dirs::cache_dir()?.join("steplab").join(kind).join(format!("{name:016x}.json")))
}

fn read<T: DeserializeOwned>(file: &Path) -> Option<T> {
    serde_json::from_slice(&fs::read(file).ok()?).ok()
}

fn write(file: &Path, value: &impl Serialize) -> Option<()> {
    fs::create_dir_all(file.parent()?).ok()?;
    draft::write(file, &serde_json::to_string(value).ok()?).ok()
}

fn failures_file(language: &dyn Language) -> Option<PathBuf> {
    file("failures", Path::new("."), language.name())
}

pub fn last_failures(language: &dyn Language) -> Result<LastFailures> {
    failures_file(language).and_then(|file| read(&file)).ok_or_else(|| {
        Diagnostic::usage(format!("no test of {} is on record for this folder", language.name()))
            .hint("run it once without `--retest`")
    })
}

pub fn keep_failures(language: &dyn Language, failures: &LastFailures) {
    let Some(file) = failures_file(language) else { return };
    write(&file, failures);
}

/// A digest of the name, size and time of every file in and under `path`.
pub fn fingerprint(path: &Path) -> u64 {
    const MOST_FILES: usize = 200_000;
    let mut hasher = DefaultHasher::new();
    let mut pending = vec![path.to_owned()];
    for _ in 0..MOST_FILES {
        let Some(next) = pending.pop() else { return hasher.finish() };
        next.strip_prefix(path).ok().hash(&mut hasher);
        if next.is_dir() && (next == path || !next.is_symlink()) {
            let mut entries: Vec<PathBuf> =
                fs::read_dir(&next).into_iter().flatten().flatten().map(|own| own.path()).collect();
            entries.sort();
            pending.extend(entries);
        } else {
            fs::metadata(&next).ok().map(|own| (own.len(), own.modified().ok())).hash(&mut hasher);
        }
    }
    // So large a folder is never taken to be unchanged.
    digest(std::time::SystemTime::now())
}

#[derive(Serialize, Deserialize)]
struct KeptGrade {
    /// Of all that the grade depends on.
    digest: u64,
    grade: Grade,
}

pub fn grade(folder: &Path, language: &str, digest: u64) -> Option<Grade> {
    let kept: KeptGrade = read(&file("grades", folder, language)?)?;
    (kept.digest == digest).then_some(kept.grade)
}

pub fn keep_grade(folder: &Path, language: &str, digest: u64, grade: &Grade) {
    let Some(file) = file("grades", folder, language) else { return };
    write(&file, &KeptGrade { digest, grade: grade.clone() });
}
