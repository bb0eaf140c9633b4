//! Reads files as people save them, and writes files without ever leaving half of one.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::rc::Rc;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::semantics::{Diagnostic, Limits, Result, Source, to_unix_line_ends};

/// A transcript holds output as well as programs, so it may be larger than a source.
pub fn for_transcripts(limits: &Limits) -> Limits {
    Limits { source: limits.source * 8, ..*limits }
}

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

/// UTF-16 without a byte-order mark shows as a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let is_high_half = |parity: usize| {
        bytes.len().is_multiple_of(2) && zeros(parity) * 3 > bytes.len() && zeros(1 - parity) * 20 < bytes.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(parity, _)| is_high_half(parity)).map(|(_, encoding)| encoding)
}

/// The text in `bytes`, with `\n` line ends; nothing if they are not text.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let (encoding, mark) = Encoding::for_bom(bytes)
        .or(unmarked_utf16(bytes).map(|encoding| (encoding, 0)))
        .unwrap_or((encoding_rs::UTF_8, 0));
    let exact = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let is_guess = exact.is_none();
    let text = exact.unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(&bytes[mark..]).0);
    let zeros = text.bytes().filter(|&byte| byte == 0).count();
    let controls = text.chars().filter(|character| character.is_control() && !character.is_whitespace()).count();
    // A program may hold a few control characters in its strings.
    let is_binary = if is_guess {
        zeros > 0 || controls * 20 > text.len()
    } else {
        text.starts_with(['\0', '\u{7f}']) || (zeros > 1 && zeros * 5 > text.len())
    };
    (!is_binary).then(|| to_unix_line_ends(text.into_owned()))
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
    read_from(File::open(path).map_err(|error| cannot("read", &name, &error))?, &name, limits)
}

pub fn read_source(path: &Path, limits: &Limits) -> Result<Rc<Source>> {
    Ok(Source::new(Some(path.display().to_string()), read(path, limits)?))
}

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The folder that holds `path`.
pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes a new file beside `path` and renames it, so a full disk or a kill leaves the old one whole.
pub fn write(path: &Path, text: &str) -> Result<()> {
    let replace = || -> io::Result<()> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let mut builder = tempfile::Builder::new();
        builder.prefix(".steplab-");
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let existing = fs::metadata(&target).ok();
        match &existing {
            Some(old) if !old.is_file() => return Err(io::Error::other("it is not an ordinary file")),
            Some(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
            _ => {}
        }
        let mut draft = builder.tempfile_in(folder(&target)).map_err(|error| io::Error::from(error.kind()))?;
        draft.as_file_mut().write_all(text.as_bytes())?;
        if let Some(old) = existing {
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.as_file().sync_all()?;
        draft.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    replace().map_err(|error| cannot("write", path.display(), &error))
}
