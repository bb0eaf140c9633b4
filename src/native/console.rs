//! Standard output and standard error: colour, width, Ctrl-C, closed pipes and the live step counter.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use crate::render::{Page, Screen};
use crate::semantics::words::grouped;
use crate::semantics::{Diagnostic, Fault, Result};

static CTRL_C: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Colour {
    /// On a terminal, unless NO_COLOR is set
    #[default]
    Auto,
    Always,
    Never,
}

pub struct Console {
    out: BufWriter<Box<dyn Write>>,
    colour: Colour,
    /// Wrap at 80 columns even where there is no terminal, as the REPL does.
    pub always_wraps: bool,
    /// The REPL reads from a terminal.
    pub has_person: bool,
    out_is_terminal: bool,
    errors_are_terminal: bool,
    /// False on a dumb terminal, and on a Windows console that would show escape codes as text.
    takes_escapes: bool,
    run_started: Instant,
    last_tick: Instant,
    counter_is_shown: bool,
    /// Why standard output takes no more.
    broken: Option<io::Error>,
}

fn terminal_takes_escapes() -> bool {
    // A Windows console obeys them once it is asked to. Git Bash is no console, but sets TERM.
    let has_agreed = anstyle_query::windows::enable_ansi_colors().unwrap_or(true);
    std::env::var_os("TERM").map_or(has_agreed, |term| term != "dumb")
}

impl Console {
    pub fn new(colour: Colour) -> Self {
        // Whether to paint is decided here, for each stream.
        colored::control::set_override(true);
        Self {
            out: BufWriter::with_capacity(1 << 16, Box::new(io::stdout().lock())),
            colour,
            always_wraps: false,
            has_person: false,
            out_is_terminal: io::stdout().is_terminal(),
            errors_are_terminal: io::stderr().is_terminal(),
            takes_escapes: terminal_takes_escapes(),
            run_started: Instant::now(),
            last_tick: Instant::now(),
            counter_is_shown: false,
            broken: None,
        }
    }

    /// From now on, what would go to standard output goes to `file`.
    pub fn redirect(&mut self, file: std::fs::File) {
        (*self.out.get_mut(), self.out_is_terminal) = (Box::new(file), false);
    }

    /// From now on Ctrl-C stops the run in hand, not the process.
    pub fn catch_ctrl_c() -> std::result::Result<(), ctrlc::Error> {
        ctrlc::set_handler(|| CTRL_C.store(true, Ordering::Relaxed))
    }

    /// The same for `kill` too, which would otherwise leave a child running.
    pub fn catch_termination() {
        // Without a handler, each still ends this process.
        let _ = Self::catch_ctrl_c();
        #[cfg(unix)]
        let _ = signal_hook::flag::register(signal_hook::consts::SIGTERM, Arc::clone(&CTRL_C));
    }

    /// The same for a closed terminal.
    #[cfg(unix)]
    pub fn catch_hangup() {
        let _ = signal_hook::flag::register(signal_hook::consts::SIGHUP, Arc::clone(&CTRL_C));
    }

    /// From now on Ctrl-C ends the process with a shell's status for that, even in a background job.
    pub fn end_at_ctrl_c() -> std::result::Result<(), ctrlc::Error> {
        ctrlc::set_handler(|| {
            Self::write_error("interrupted\n");
            std::process::exit(130)
        })
    }

    fn screen_of(&self, is_terminal: bool) -> Screen {
        let is_allowed = || self.takes_escapes && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let size = is_terminal.then(terminal_size::terminal_size).flatten();
        Screen {
            width: size.map_or(Screen::TRANSCRIPT.width, |(width, _)| width.0.into()),
            wraps: is_terminal || self.always_wraps,
            colour: self.colour == Colour::Always || (self.colour == Colour::Auto && is_terminal && is_allowed()),
        }
    }

    pub fn screen(&self) -> Screen {
        self.screen_of(self.out_is_terminal)
    }

    pub fn is_terminal(&self) -> bool {
        self.out_is_terminal
    }

    pub fn write(&mut self, text: &str) {
        self.hide_counter();
        if self.broken.is_none() {
            self.broken = self.out.write_all(text.as_bytes()).err();
        }
    }

    pub fn show(&mut self, draw: impl FnOnce(&mut Page)) {
        self.write(&Page::drawn(self.screen(), draw));
    }

    /// Draws on standard error.
    pub fn complain(&mut self, draw: impl FnOnce(&mut Page)) {
        self.flush();
        Self::write_error(&Page::drawn(self.screen_of(self.errors_are_terminal), draw));
    }

    fn write_error(text: &str) {
        // There is nowhere left to report a failure to.
        let _ = io::stderr().write_all(text.as_bytes());
    }

    pub fn flush(&mut self) {
        self.hide_counter();
        if self.broken.is_none() {
            self.broken = self.out.flush().err();
        }
    }

    pub fn broken(&self) -> Option<&io::Error> {
        self.broken.as_ref()
    }

    fn hide_counter(&mut self) {
        if std::mem::take(&mut self.counter_is_shown) {
            Self::write_error("\r\x1b[K");
        }
    }

    /// Starts the clock of the step counter, and forgets any earlier Ctrl-C.
    pub fn begin_run(&mut self) {
        self.run_started = Instant::now();
        CTRL_C.store(false, Ordering::Relaxed);
    }

    /// Keeps output flowing and the counter live, and says whether the run should stop.
    pub fn poll(&mut self, steps: u64) -> Result<()> {
        let stopped = |_| Diagnostic::new(Fault::Interrupted, format!("stopped at step {}", grouped(steps)));
        self.progress(|| format!("{} steps…", grouped(steps))).map_err(stopped)
    }

    /// The same with any `text` for the counter.
    pub fn progress(&mut self, text: impl FnOnce() -> String) -> Result<()> {
        const TICK: Duration = Duration::from_millis(100);
        if self.last_tick.elapsed() >= TICK {
            self.last_tick = Instant::now();
            self.flush();
            if self.errors_are_terminal && self.takes_escapes && self.run_started.elapsed() > Duration::from_secs(1) {
                Self::write_error(&format!("\r{}\x1b[K", text()));
                self.counter_is_shown = true;
            }
        }
        if self.broken.is_some() || CTRL_C.swap(false, Ordering::Relaxed) {
            return Err(Diagnostic::new(Fault::Interrupted, "interrupted"));
        }
        Ok(())
    }
}
