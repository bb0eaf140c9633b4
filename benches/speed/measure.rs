//! Times whole processes.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

pub const STEPLAB: &str = env!("CARGO_BIN_EXE_steplab");
pub const TRIES: usize = 5;

pub struct Measure {
    pub seconds: f64,
    pub megabytes: f64,
    /// The end of standard output.
    pub tail: String,
}

/// The fastest of several runs, reading `input` from a file and writing to a file.
pub fn measure(program: &str, arguments: &[&str], input: &str) -> Result<Measure> {
    measure_ending(0, program, arguments, input)
}

/// The same for a command that is meant to end with `status`.
pub fn measure_ending(status: i32, program: &str, arguments: &[&str], input: &str) -> Result<Measure> {
    let folder = tempfile::tempdir()?;
    let (input_path, output_path) = (folder.path().join("input"), folder.path().join("output"));
    fs::write(&input_path, input)?;
    let (mut seconds, mut bytes) = (f64::INFINITY, 0);
    for _ in 0..TRIES {
        let mut command = Command::new(program);
        command.args(arguments).stdin(File::open(&input_path)?).stdout(File::create(&output_path)?);
        if status != 0 {
            command.stderr(Stdio::null());
        }
        let start = Instant::now();
        let ended = command.spawn().with_context(|| format!("cannot start {program}"))?.wait4()?;
        ensure!(ended.status.code() == Some(status), "{program} {arguments:?} ended with {}", ended.status);
        (seconds, bytes) = (seconds.min(start.elapsed().as_secs_f64()), bytes.max(ended.rusage.maxrss));
    }
    // Read a line at a time: a child's peak memory is never reported as less than this process's own.
    let tail = BufReader::new(File::open(output_path)?).lines().last().transpose()?.unwrap_or_default();
    Ok(Measure { seconds, megabytes: bytes as f64 / 1e6, tail })
}

/// Gives a REPL one command after another. Each comes with a text that its answer holds, and is timed to that.
pub fn converse(arguments: &[&str], dialogue: &[(&str, &str)]) -> Result<(Vec<f64>, f64)> {
    let mut child = Command::new(STEPLAB).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut input = child.stdin.take().context("no pipe")?;
    let mut lines = BufReader::new(child.stdout.take().context("no pipe")?).lines();
    let mut seconds = Vec::new();
    for (command, awaited) in dialogue {
        let start = Instant::now();
        writeln!(input, "{command}")?;
        lines
            .find(|line| line.as_ref().is_ok_and(|line| line.contains(awaited)))
            .with_context(|| format!("no answer to {command}"))??;
        seconds.push(start.elapsed().as_secs_f64());
    }
    drop(input);
    lines.for_each(drop);
    Ok((seconds, child.wait4()?.rusage.maxrss as f64 / 1e6))
}
