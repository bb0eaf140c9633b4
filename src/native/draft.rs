//! Writes a file without ever leaving half of one.

use std::cell::Cell;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::files::{cannot, folder};
use crate::semantics::{Diagnostic, Result};

/// A new file beside the one to write. It is renamed when whole, so a full disk or a kill leaves the old one as it was.
pub struct Draft {
    path: PathBuf,
    target: PathBuf,
    file: NamedTempFile,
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

impl Draft {
    pub fn new(path: &Path) -> Result<Self> {
        let create = || {
            let target = link_target(path)?;
            let mut builder = tempfile::Builder::new();
            builder.prefix(".steplab-");
            #[cfg(unix)]
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
            let existing = fs::metadata(path).ok();
            match &existing {
                Some(old) if !old.is_file() => return Err(io::Error::other("it is not an ordinary file")),
                Some(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
                _ => {}
            }
            let file = builder.tempfile_in(folder(&target)).map_err(|error| io::Error::from(error.kind()))?;
            existing.map_or(Ok(()), |old| file.as_file().set_permissions(old.permissions()))?;
            Ok(Self { path: path.to_owned(), target, file, is_spared: Cell::new(false) })
        };
        create().map_err(|error| cannot("write", path.display(), &error))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn writer(&self) -> Result<File> {
        self.file.as_file().try_clone().map_err(|error| cannot("write", self.path.display(), &error))
    }

    pub fn is_empty(&self) -> bool {
        self.file.as_file().metadata().is_ok_and(|metadata| metadata.len() == 0)
    }

    /// Fails if `input` is the file to write, which is then left as it is.
    pub fn spare(&self, input: &Path) -> Result<()> {
        if fs::canonicalize(input).is_ok_and(|input| input == self.target) {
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
        let synced = self.file.as_file().sync_all();
        let kept = synced.and_then(|()| self.file.persist(&self.target).map(drop).map_err(|failure| failure.error));
        kept.map_err(|error| cannot("write", self.path.display(), &error))
    }
}

/// Replaces the file at `path`, or the one that it links to, with `text`.
pub fn write(path: &Path, text: &str) -> Result<()> {
    let mut draft = Draft::new(path)?;
    draft.file.as_file_mut().write_all(text.as_bytes()).map_err(|error| cannot("write", path.display(), &error))?;
    draft.keep()
}
