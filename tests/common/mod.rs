//! Runs the real binary.
#![allow(dead_code, reason = "each test crate uses its own part of this")]

pub mod desk;

use std::path::Path;
use std::time::Duration;

use assert_cmd::Command;
use serde_json::Value;

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Each line of standard output, as JSON.
    pub fn json(&self) -> Vec<Value> {
        self.stdout
            .lines()
            .map(|line| serde_json::from_str(line).unwrap_or_else(|_| panic!("not JSON: {line}")))
            .collect()
    }

    /// The last line of standard output, as JSON.
    pub fn result(&self) -> Value {
        self.json().pop().unwrap_or_else(|| panic!("no output: {self:?}"))
    }

    pub fn text(&self) -> String {
        format!("{}{}", self.stdout, self.stderr)
    }
}

pub fn steplab_in(folder: &Path, args: &[&str], stdin: impl AsRef<[u8]>) -> Outcome {
    steplab_with(folder, &[], args, stdin)
}

/// The same with environment variables. The developer's own edition never counts.
pub fn steplab_with(folder: &Path, variables: &[(&str, &str)], args: &[&str], stdin: impl AsRef<[u8]>) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_steplab"));
    // The timeout only turns a hang into a failure.
    let output = command
        .current_dir(folder)
        .env_remove("STEPLAB_EDITION")
        .env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"))
        .envs(variables.iter().copied())
        .args(args)
        .write_stdin(stdin.as_ref())
        .timeout(Duration::from_secs(300))
        .output()
        .unwrap();
    let (stdout, stderr) = (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
    assert!(!stderr.contains("panicked at"), "{stderr}");
    Outcome { status: output.status.code().unwrap_or_else(|| panic!("killed: {stderr}")), stdout, stderr }
}

pub fn steplab(args: &[&str], stdin: impl AsRef<[u8]>) -> Outcome {
    steplab_in(Path::new(env!("CARGO_MANIFEST_DIR")), args, stdin)
}
