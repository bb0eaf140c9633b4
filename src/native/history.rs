//! The file in which entries are kept from one run of the REPL to the next.

use std::fs::{self, File, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::draft;
use crate::syntax::encodings::decode;

pub const MOST_ENTRIES: usize = 10_000;
/// The first line of rustyline's format, in which each entry is a line with its backslashes and line ends escaped.
const HEADER: &str = "#V2";

/// The history file, created if need be. With nowhere to keep one, history lasts only for this run.
pub fn file() -> Option<PathBuf> {
    let folder = dirs::state_dir().or_else(dirs::data_local_dir)?.join("steplab");
    fs::create_dir_all(&folder).ok()?;
    let path = folder.join("history");
    OpenOptions::new().create(true).append(true).open(&path).ok()?;
    // At a byte that is not UTF-8, rustyline would drop the later entries.
    if let Err(error) = String::from_utf8(fs::read(&path).ok()?) {
        let bytes = error.as_bytes();
        draft::write(&path, &decode(bytes).unwrap_or_else(|| String::from_utf8_lossy(bytes).into_owned())).ok()?;
    }
    Some(path)
}

fn escaped(entry: &str) -> String {
    entry.replace('\\', "\\\\").replace('\n', "\\n")
}

/// Adds `entry` to the file, which a failure leaves as it was. rustyline would rewrite a full one in place.
pub fn append(path: &Path, entry: &str) -> Option<()> {
    // The file itself may be replaced, so two REPLs take turns by its folder, where the system can lock one.
    let _turn = File::open(path.parent()?).and_then(|folder| folder.lock().map(|()| folder));
    let mut file = OpenOptions::new().create(true).append(true).open(path).ok()?;
    let old = fs::read(path).ok()?;
    let text = String::from_utf8_lossy(&old);
    let has_header = text.lines().next() == Some(HEADER);
    let count = text.lines().count() - usize::from(has_header);
    if has_header && count < MOST_ENTRIES && text.ends_with('\n') {
        let appended = file.write_all(format!("{}\n", escaped(entry)).as_bytes());
        return appended.or_else(|_| file.set_len(old.len() as u64)).ok();
    }
    drop(file);
    let mut whole = format!("{HEADER}\n");
    for line in text.lines().skip(usize::from(has_header) + (count + 1).saturating_sub(MOST_ENTRIES)) {
        whole.push_str(&if has_header { line.to_owned() } else { escaped(line) });
        whole.push('\n');
    }
    draft::write(path, &format!("{whole}{}\n", escaped(entry))).ok()
}
