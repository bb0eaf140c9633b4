//! All that the REPL needs from the world outside it.

use std::path::{Path, PathBuf};

use crate::render::Page;
use crate::semantics::{Limits, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Output,
    /// Errors and warnings.
    Errors,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    File,
    Folder,
    /// A pipe or a device, which could block for ever.
    Other,
}

pub trait Host {
    /// Shows what `draw` draws, on a page of the host's own width.
    fn show(&mut self, stream: Stream, draw: &dyn Fn(&mut Page));

    /// Called every so often during a run. An error of the kind `Interrupted` stops it.
    fn poll(&mut self, steps: u64) -> Result<()>;

    fn random(&mut self) -> u64;

    /// What is at `path`, if anything.
    fn kind(&self, path: &Path) -> Option<FileKind>;

    /// The text of a file, with `\n` line ends. An error calls the file `name`.
    fn read(&self, path: &Path, name: &str, limits: &Limits) -> Result<String>;

    fn write(&mut self, path: &Path, text: &str) -> Result<()>;

    /// The names in a folder.
    fn list(&self, folder: &Path) -> Vec<String>;

    /// Starts any clock afresh, and forgets an earlier interrupt.
    fn begin_entry(&mut self) {}

    fn flush(&mut self) {}

    /// Whether nobody reads the output any more.
    fn is_closed(&self) -> bool {
        false
    }

    /// Whether a person is there, at a terminal or a page, and not a program at the end of a pipe.
    fn is_interactive(&self) -> bool {
        false
    }

    /// Whether the REPL wrote the file at `path` in an earlier life, so that it may replace it.
    fn wrote(&self, _path: &Path) -> bool {
        false
    }

    /// Whether a file will still be there when a transcript is replayed. If not, `:save` carries every file's text.
    fn keeps_files(&self) -> bool {
        false
    }

    /// The one path that stands for all the ways to reach a file, which need not exist yet.
    fn real_path(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    /// The folder that `~` stands for.
    fn home(&self) -> Option<PathBuf> {
        None
    }
}
