//! Writes a file without ever leaving half of one.

use std::cell::Cell;
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use super::files::{cannot, folder};
use crate::semantics::{Diagnostic, Result};

/// The text of a file to be. It has no name until it is whole, so a full disk or a kill leaves the folder as it was.
pub struct Draft {
    path: PathBuf,
    /// The file to replace. Nothing for a device or a pipe, such as `/dev/null`, which `file` then is.
    target: Option<PathBuf>,
    file: File,
    /// The file to write has turned out to be an input.
    is_spared: Cell<bool>,
}

/// The file at the end of a chain of symbolic links, whether or not it exists yet.
pub fn link_target(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&target) {
            Ok(next) => target = folder(&target).join(next),
            Err(_) => return Ok(fs::canonicalize(&target).unwrap_or(target)),
        }
    }
    Err(io::Error::other("its symbolic links lead round in a circle"))
}

/// The name of a temporary file would mean nothing in a message.
fn without_its_path(error: io::Error) -> io::Error {
    error.kind().into()
}

/// Puts the whole of `text` at `target` in one move.
fn replace(target: &Path, mut text: File) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".steplab-");
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut named = builder.tempfile_in(folder(target)).map_err(without_its_path)?;
    if let Ok(old) = fs::metadata(target) {
        named.as_file().set_permissions(old.permissions())?;
    }
    text.rewind()?;
    io::copy(&mut text, named.as_file_mut())?;
    named.as_file().sync_all()?;
    named.persist(target).map(drop).map_err(|failure| failure.error)
}

impl Draft {
    pub fn new(path: &Path) -> Result<Self> {
        let create = || {
            let (target, file) = match fs::metadata(path) {
                Ok(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
                Ok(old) if !old.is_file() => (None, File::options().write(true).open(path)?),
                Ok(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
                _ => {
                    let target = link_target(path)?;
                    let file = tempfile::tempfile_in(folder(&target)).map_err(without_its_path)?;
                    (Some(target), file)
                }
            };
            Ok(Self { path: path.to_owned(), target, file, is_spared: Cell::new(false) })
        };
        create().map_err(|error| cannot("write", path.display(), &error))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn writer(&self) -> Result<File> {
        self.file.try_clone().map_err(|error| cannot("write", self.path.display(), &error))
    }

    pub fn is_empty(&self) -> bool {
        self.file.metadata().is_ok_and(|metadata| metadata.len() == 0)
    }

    /// Whether `path` is the file that it will replace.
    pub fn replaces(&self, path: &Path) -> bool {
        fs::canonicalize(path).is_ok_and(|path| Some(path) == self.target)
    }

    /// Fails if `input` is the file to write, which is then left as it is.
    pub fn spare(&self, input: &Path) -> Result<()> {
        if self.replaces(input) {
            self.is_spared.set(true);
            return Err(Diagnostic::usage(format!("{} is an input, so the output cannot go there", input.display())));
        }
        Ok(())
    }

    /// Puts the draft in the old file's place.
    pub fn keep(self) -> Result<()> {
        if self.is_spared.get() {
            return Err(cannot("write", self.path.display(), &io::Error::other("it is an input")));
        }
        let kept = self.target.map_or(Ok(()), |target| replace(&target, self.file));
        kept.map_err(|error| cannot("write", self.path.display(), &error))
    }
}

/// Replaces the file at `path`, or the one that it links to, with `text`.
pub fn write(path: &Path, text: &str) -> Result<()> {
    let mut draft = Draft::new(path)?;
    draft.file.write_all(text.as_bytes()).map_err(|error| cannot("write", path.display(), &error))?;
    draft.keep()
}
