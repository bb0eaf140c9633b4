//! A scratch folder to work in.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{Outcome, steplab_in};

pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.folder()).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn run(&self, args: &[&str], stdin: impl AsRef<[u8]>) -> Outcome {
        steplab_in(self.folder(), args, stdin)
    }

    /// Runs a shell script, in which `$0` is the binary.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> std::process::Output {
        let mut shell = std::process::Command::new("sh");
        shell.current_dir(self.folder()).args(["-c", script, env!("CARGO_BIN_EXE_steplab")]).output().unwrap()
    }
}
