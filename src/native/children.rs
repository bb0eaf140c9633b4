//! Runs a child process within limits on time and output, and leaves none of its descendants behind.

use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};

use process_wrap::std::{ChildWrapper, CommandWrap};

use crate::marking::interpreters::{Capture, Ending};
use crate::semantics::{Diagnostic, Result};

/// How often a quiet child is looked at.
const TICK: Duration = Duration::from_millis(20);

/// A child and its descendants, which end when this is dropped.
struct Family(Box<dyn ChildWrapper>);

impl Drop for Family {
    fn drop(&mut self) {
        // Both fail only if nothing is left to end.
        let _ = self.0.start_kill();
        let _ = self.0.inner_mut().wait();
    }
}

fn spawn(command: Command) -> io::Result<Family> {
    let mut command = CommandWrap::from(command);
    // A session of its own has no terminal, so the child can neither get Ctrl-C nor be stopped for touching the terminal.
    #[cfg(unix)]
    command.wrap(process_wrap::std::ProcessSession);
    #[cfg(windows)]
    command.wrap(process_wrap::std::JobObject);
    command.spawn().map(Family)
}

/// Sends what `stream` gives, with `index`, until it or the receiver is closed.
fn forward(stream: Option<impl Read + Send + 'static>, index: usize, sender: SyncSender<(usize, Vec<u8>)>) {
    let Some(mut stream) = stream else { return };
    std::thread::spawn(move || {
        let mut buffer = [0; 1 << 14];
        while let Ok(length @ 1..) = stream.read(&mut buffer)
            && sender.send((index, buffer[..length].to_vec())).is_ok()
        {}
    });
}

/// Runs `command` for at most `time`, and until it has printed `most_bytes`. An error from `poll` ends it at once.
pub fn run(
    mut command: Command,
    time: Duration,
    most_bytes: usize,
    poll: &mut dyn FnMut() -> Result<()>,
) -> Result<Capture> {
    let name = command.get_program().to_string_lossy().into_owned();
    let failed = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => Diagnostic::usage(format!("cannot run `{name}`: there is no such command"))
            .hint("no shell is involved: give the program and each argument as a word of its own, after `--`"),
        _ => super::files::cannot("run", format!("`{name}`"), &error),
    };
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut family = spawn(command).map_err(failed)?;
    let (sender, receiver) = mpsc::sync_channel(16);
    forward(family.0.stdout().take(), 0, sender.clone());
    forward(family.0.stderr().take(), 1, sender);
    let (started, mut streams) = (Instant::now(), [Vec::new(), Vec::new()]);
    let ending = loop {
        // Once the child has exited, only what is already in the pipes counts: a descendant may hold them open.
        let status = family.0.inner_mut().try_wait().map_err(failed)?;
        match (receiver.recv_timeout(if status.is_some() { 10 * TICK } else { TICK }), status) {
            (Ok((index, bytes)), _) => streams[index].extend(bytes),
            (Err(_), Some(status)) => break Ending::Exited(status.code()),
            (Err(RecvTimeoutError::Disconnected), None) => std::thread::sleep(TICK / 100),
            (Err(RecvTimeoutError::Timeout), None) => {}
        }
        poll()?;
        if streams.iter().map(Vec::len).sum::<usize>() > most_bytes {
            break Ending::PrintedTooMuch;
        } else if started.elapsed() > time {
            break status
                .map_or(Ending::TimedOut(time.as_secs_f64().ceil() as u64), |status| Ending::Exited(status.code()));
        }
    };
    let [output, errors] = streams.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ok(Capture { output, errors, ending })
}
