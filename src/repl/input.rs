//! Reads lines for the REPL, from a terminal or a pipe.

use std::fs::{self, OpenOptions};
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Context;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};

use super::Repl;
use super::editor::Assistant;
use crate::native::console::Console;
use crate::native::files;
use crate::semantics::{Markup, Source, Style, to_unix_line_ends};

/// The history file, created if need be. With nowhere to keep one, history lasts only for this run.
fn history_file() -> Option<PathBuf> {
    let folder = dirs::state_dir().or_else(dirs::data_local_dir)?.join("steplab");
    fs::create_dir_all(&folder).ok()?;
    let path = folder.join("history");
    // rustyline would overwrite a missing file, and with it what a second REPL had just written.
    OpenOptions::new().create(true).append(true).open(&path).ok()?;
    Some(path)
}

impl Repl<'_> {
    /// Greets a person at a terminal.
    fn greet(&mut self) {
        if io::stdin().is_terminal() {
            let name = Markup::styled(Style::Heading, concat!("steplab ", env!("CARGO_PKG_VERSION")));
            self.output
                .aside(|page| page.paragraph(name.clone().and(". Try `:step (1 + 2) * 3`, `:tutorial` or `:help`.")));
        }
    }

    /// Reads and performs entries until the input ends, after loading or stepping the `first` program.
    pub fn interact(&mut self, first: Option<(Rc<Source>, Option<&Path>)>, steps: bool) -> anyhow::Result<()> {
        Console::catch_ctrl_c().context("cannot catch Ctrl-C")?;
        self.output.console.always_wraps = true;
        self.greet();
        if let Some((source, path)) = first {
            self.start_with(&source, path, steps);
            self.output.was_interrupted = false;
        }
        if io::stdin().is_terminal() {
            self.read_terminal().context("cannot read from the terminal")?;
        } else {
            self.read_pipe().context("cannot read standard input")?;
        }
        self.flush();
        Ok(())
    }

    fn read_terminal(&mut self) -> rustyline::Result<()> {
        let colours = if self.output.console.screen().colour { ColorMode::Forced } else { ColorMode::Disabled };
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .color_mode(colours)
            .max_history_size(10_000)?
            .build();
        let mut editor: Editor<Assistant, FileHistory> = Editor::with_config(config)?;
        let history = history_file();
        // Losing history is no reason to stop a lesson, so its errors are ignored.
        let _ = history.as_ref().map(|path| editor.load_history(path));
        while self.goes_on() {
            editor.set_helper(Some(self.assistant()));
            self.output.console.flush();
            match editor.readline(&self.prompt()) {
                Ok(text) => self.type_in(&to_unix_line_ends(text)),
                Err(ReadlineError::Interrupted) => self.pending = None,
                Err(ReadlineError::Eof) => break,
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    self.output.aside(|page| page.paragraph("That line was not UTF-8, so it is dropped."));
                }
                Err(error) => return Err(error),
            }
            for entry in self.history.drain(..) {
                editor.add_history_entry(entry)?;
                let _ = history.as_ref().map(|path| editor.append_history(path));
            }
        }
        Ok(())
    }

    /// Takes a line at a time, so that a program on the other end gets each answer before it writes more.
    fn read_pipe(&mut self) -> io::Result<()> {
        let mut input = io::stdin().lock();
        let is_wide = input.fill_buf()?.iter().take(4).any(|&byte| matches!(byte, 0 | 0xfe | 0xff));
        while self.goes_on() {
            let most = files::for_transcripts(&self.limits()).source_bytes() as u64 + 1024;
            let mut bytes = Vec::new();
            let mut bounded = input.by_ref().take(most);
            if is_wide { bounded.read_to_end(&mut bytes) } else { bounded.read_until(b'\n', &mut bytes) }?;
            if bytes.is_empty() {
                break;
            }
            let text = crate::syntax::encodings::decode(&bytes)
                .ok_or_else(|| io::Error::other("it is binary data, not text"))?;
            self.type_in(text.strip_suffix('\n').unwrap_or(&text));
            self.history.clear();
        }
        Ok(())
    }
}
