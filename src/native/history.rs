//! The file in which entries are kept from one run of the REPL to the next.

use std::fs::{self, OpenOptions};
use std::path::PathBuf;

use super::draft;
use crate::syntax::encodings::decode;

/// The history file, created if need be. With nowhere to keep one, history lasts only for this run.
pub fn file() -> Option<PathBuf> {
    let folder = dirs::state_dir().or_else(dirs::data_local_dir)?.join("steplab");
    fs::create_dir_all(&folder).ok()?;
    let path = folder.join("history");
    // rustyline would overwrite a missing file, and with it what a second REPL had just written.
    OpenOptions::new().create(true).append(true).open(&path).ok()?;
    // At a byte that is not UTF-8, rustyline would drop the later entries and never save again.
    if let Err(error) = String::from_utf8(fs::read(&path).ok()?) {
        let bytes = error.as_bytes();
        draft::write(&path, &decode(bytes).unwrap_or_else(|| String::from_utf8_lossy(bytes).into_owned())).ok()?;
    }
    Some(path)
}
