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
        #[cfg(unix)]
        if matches!(self.0.inner_mut().try_wait(), Ok(None)) {
            unix::end_session(self.0.id());
        }
        // Both fail only if nothing is left to end.
        let _ = self.0.start_kill();
        let _ = self.0.inner_mut().wait();
    }
}

/// Descendants that have left their family, as a daemon does. They end when this is dropped.
///
/// Only Linux lets us adopt them. On Windows none can leave.
pub struct Strays {
    /// The children that this process had when it began, which are not its to end.
    #[cfg(target_os = "linux")]
    inherited: Vec<rustix::process::Pid>,
}

impl Strays {
    pub fn adopt() -> Self {
        Self {
            #[cfg(target_os = "linux")]
            inherited: linux::adopt_orphans(),
        }
    }

    /// Call only while no child is running.
    pub fn end(&self) {
        #[cfg(target_os = "linux")]
        linux::end_children(&self.inherited);
    }
}

impl Drop for Strays {
    fn drop(&mut self) {
        self.end();
    }
}

/// Whether a closed terminal is to be ignored, as under `nohup`. A child inherits that, so one is asked.
#[cfg(unix)]
pub fn ignores_hangup() -> bool {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", "kill -HUP $$"]).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    shell.status().is_ok_and(|status| status.success())
}

#[cfg(unix)]
mod unix {
    use rustix::process::{Pid, Signal, getsid, kill_process};

    pub fn processes() -> Vec<Pid> {
        let numbers: Vec<String> = if cfg!(target_os = "linux") {
            let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
            entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
        } else {
            let listing = std::process::Command::new("ps").args(["-A", "-o", "pid="]).output();
            let listing = listing.map(|output| output.stdout).unwrap_or_default();
            String::from_utf8_lossy(&listing).split_whitespace().map(str::to_owned).collect()
        };
        numbers.iter().filter_map(|number| Pid::from_raw(number.parse().ok()?)).collect()
    }

    /// Ends every process in the session of `leader`, whichever group it has put itself in.
    pub fn end_session(leader: u32) {
        let Some(leader) = i32::try_from(leader).ok().and_then(Pid::from_raw) else { return };
        for process in processes().into_iter().filter(|&process| session(process) == Some(leader)) {
            let _ = kill_process(process, Signal::KILL);
        }
    }

    /// Linux gives no number for a session that began outside our container.
    pub fn session(process: Pid) -> Option<Pid> {
        if cfg!(target_os = "linux") { relative(process, 3) } else { getsid(Some(process)).ok() }
    }

    /// The process whose number Linux lists at `place` after the name of `process`.
    pub fn relative(process: Pid, place: usize) -> Option<Pid> {
        let status = std::fs::read(format!("/proc/{}/stat", process.as_raw_nonzero())).ok()?;
        let status = String::from_utf8_lossy(&status);
        let number: i32 = status.rsplit_once(')')?.1.split_whitespace().nth(place)?.parse().ok()?;
        Pid::from_raw(number.max(0))
    }
}

#[cfg(target_os = "linux")]
mod linux {
    use rustix::process::{Pid, Signal, WaitOptions, getpid, kill_process, set_child_subreaper, waitpid};

    use super::unix::{processes, relative, session};

    fn children() -> Vec<Pid> {
        processes().into_iter().filter(|&process| relative(process, 1) == Some(getpid())).collect()
    }

    /// From now on a descendant whose parent ends becomes our child. Gives the children that we have already.
    pub fn adopt_orphans() -> Vec<Pid> {
        let _ = set_child_subreaper(Some(getpid()));
        children()
    }

    pub fn end_children(inherited: &[Pid]) {
        const MOST_GENERATIONS: usize = 100;
        // All that we start is in a session other than our own.
        let is_ours = |child: &Pid| !inherited.contains(child) && session(*child) != session(getpid());
        for _ in 0..MOST_GENERATIONS {
            let mut ended = children();
            ended.retain(|child| is_ours(child) && kill_process(*child, Signal::KILL).is_ok());
            if ended.is_empty() {
                return;
            }
            for child in ended {
                let _ = waitpid(Some(child), WaitOptions::empty());
            }
        }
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
