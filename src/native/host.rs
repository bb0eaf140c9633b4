//! The REPL's screen, files and interrupts on a real machine.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::console::Console;
use super::{draft, files};
use crate::render::Page;
use crate::repl::{FileKind, Host, Stream};
use crate::semantics::{Limits, Result};

impl Host for Console {
    fn show(&mut self, stream: Stream, draw: &dyn Fn(&mut Page)) {
        match stream {
            Stream::Output => self.show(draw),
            Stream::Errors => self.complain(draw),
        }
    }

    fn poll(&mut self, steps: u64) -> Result<()> {
        self.poll(steps)
    }

    fn random(&mut self) -> u64 {
        fastrand::u64(..)
    }

    fn kind(&self, path: &Path) -> Option<FileKind> {
        fs::metadata(path).ok().map(|metadata| match metadata.file_type() {
            kind if kind.is_file() => FileKind::File,
            kind if kind.is_dir() => FileKind::Folder,
            _ => FileKind::Other,
        })
    }

    fn read(&self, path: &Path, name: &str, limits: &Limits) -> Result<String> {
        files::read_from(File::open(path).map_err(|error| files::cannot("read", name, &error))?, name, limits)
    }

    fn write(&mut self, path: &Path, text: &str) -> Result<()> {
        draft::write(path, text)
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
    }

    fn begin_entry(&mut self) {
        self.begin_run();
    }

    fn flush(&mut self) {
        self.flush();
    }

    fn is_closed(&self) -> bool {
        self.broken().is_some()
    }

    fn is_interactive(&self) -> bool {
        self.has_person
    }

    fn keeps_files(&self) -> bool {
        true
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        let target = draft::link_target(path).unwrap_or(path.to_owned());
        let in_real_folder = || Some(fs::canonicalize(files::folder(&target)).ok()?.join(target.file_name()?));
        in_real_folder().unwrap_or(target)
    }

    fn home(&self) -> Option<PathBuf> {
        dirs::home_dir()
    }
}
