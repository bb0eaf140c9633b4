//! Reads lines for the REPL, from a terminal or a pipe.

use std::io::{self, BufRead, Read};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor, Event, EventHandler};

use super::console::Console;
use super::editor::EditorHelper;
use super::history;
use super::keys::{Detour, Keys};
use crate::render::layout::width;
use crate::repl::Repl;
use crate::syntax::encodings::decode;

/// How many rows of the screen `text` takes.
fn rows(text: &str, columns: usize) -> usize {
    const TAB_STOP: usize = 8;
    let length = |line: &str| {
        let after_tab = |column: usize, piece: &str| (column / TAB_STOP + 1) * TAB_STOP + width(piece);
        let mut pieces = line.split('\t');
        let first = pieces.next().map_or(0, width);
        pieces.fold(first, after_tab)
    };
    text.split('\n').map(|line| length(line).div_ceil(columns.max(1)).max(1)).sum()
}

struct Terminal<'t> {
    repl: &'t mut Repl,
    console: &'t mut Console,
    editor: Editor<EditorHelper, FileHistory>,
    keys: Keys,
    /// The rows that the unfinished entry has taken so far.
    rows_above: usize,
    /// Ctrl-D came with the last line.
    has_ended: bool,
    /// So did this many more presses of Enter.
    empty_lines: usize,
}

impl Terminal<'_> {
    fn erase(&mut self, rows: usize) {
        if self.console.is_terminal() {
            self.console.write(&format!("\x1b[{rows}A\r\x1b[J"));
        }
    }

    /// Reads until Enter, and the lines that came together with that one. The editor is opened again, with other
    /// text, after each key that it has handed back.
    fn read(&mut self) -> rustyline::Result<String> {
        let (mut before, mut after) = (String::new(), String::new());
        let mut pasted = String::new();
        loop {
            self.console.flush();
            let prompt = if pasted.is_empty() { self.repl.prompt() } else { Repl::continuation_prompt() };
            self.keys.state().is_continuing = self.repl.unfinished().is_some() && pasted.is_empty();
            self.keys.state().is_in_paste = !pasted.is_empty();
            let read = self.editor.readline_with_initial(&prompt, (&before, &after));
            let held = self.keys.state().held.take();
            let detour = self.keys.state().detour.take();
            let pasted_line = self.keys.state().pasted_line.take();
            let empty_lines = held.as_ref().map_or(0, |held| held.empty_lines);
            let text = match (read, held) {
                // Nothing was waiting behind Enter.
                (Err(ReadlineError::Eof), Some(held)) => held.line,
                (Err(ReadlineError::Eof), None) if !pasted.is_empty() => {
                    self.has_ended = true;
                    return Ok(pasted.trim_end().to_owned());
                }
                (read, _) => pasted_line.unwrap_or(read?),
            };
            let rows = rows(&(prompt + &text), self.console.screen().width);
            match detour {
                None | Some(Detour::EndOfInput) => {
                    self.has_ended = detour.is_some();
                    self.rows_above += rows;
                    self.empty_lines = empty_lines;
                    return Ok(pasted + &text);
                }
                Some(Detour::PasteGoesOn(start)) => {
                    self.rows_above += rows;
                    pasted.extend([text, "\n".repeat(1 + empty_lines)]);
                    before = start;
                    after.clear();
                }
                Some(Detour::PastedTab { before: left, after: right }) => {
                    (before, after) = (left, right);
                    self.erase(rows);
                }
                Some(Detour::Up(cursor)) => {
                    before = self.repl.unfinished().unwrap_or_default().to_owned();
                    // From an empty line the cursor goes to the end of the one above, and otherwise keeps its column.
                    let start = before.rfind('\n').map_or(0, |at| at + 1);
                    let column =
                        before[start..].char_indices().nth(text[..cursor].chars().count()).filter(|_| !text.is_empty());
                    after = before.split_off(column.map_or(before.len(), |(at, _)| start + at)) + "\n" + &text;
                    self.repl.drop_unfinished();
                    let above = std::mem::take(&mut self.rows_above);
                    self.erase(rows + above);
                }
            }
        }
    }
}

pub fn read_terminal(repl: &mut Repl, console: &mut Console) -> rustyline::Result<()> {
    let colours = if console.screen().colour { ColorMode::Forced } else { ColorMode::Disabled };
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .color_mode(colours)
        .max_history_size(history::MOST_ENTRIES)?;
    let mut terminal = Terminal {
        repl,
        console,
        editor: Editor::with_config(config.build())?,
        keys: Keys::default(),
        rows_above: 0,
        has_ended: false,
        empty_lines: 0,
    };
    terminal.editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(terminal.keys.clone())));
    let history = history::file();
    // Losing history is no reason to stop a lesson, so its errors are ignored.
    let _ = history.as_ref().map(|path| terminal.editor.load_history(path));
    while !terminal.repl.has_quit() && !terminal.has_ended && terminal.console.broken().is_none() {
        terminal.editor.set_helper(Some(EditorHelper(terminal.repl.assistant())));
        let read = terminal.read();
        let Terminal { repl, console, editor, keys, rows_above, empty_lines, .. } = &mut terminal;
        match read {
            Ok(text) => {
                repl.submit(*console, &text);
                for _ in 0..std::mem::take(empty_lines) {
                    repl.submit(*console, "");
                }
            }
            Err(ReadlineError::Interrupted) => repl.cancel(*console, &std::mem::take(&mut keys.state().dropped)),
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                console.show(|page| page.paragraph("That line was not UTF-8, so it is dropped."));
            }
            Err(error) => return Err(error),
        }
        let entries = repl.take_history();
        if repl.unfinished().is_none() || !entries.is_empty() {
            *rows_above = 0;
        }
        for entry in entries {
            if let (true, Some(path)) = (editor.add_history_entry(&entry)?, &history) {
                history::append(path, &entry);
            }
        }
    }
    Ok(())
}

/// Takes a line at a time, so that a program on the other end gets each answer before it writes more.
pub fn read_pipe(repl: &mut Repl, console: &mut Console) -> io::Result<()> {
    let mut input = io::stdin().lock();
    let is_wide = input.fill_buf()?.iter().take(4).any(|&byte| matches!(byte, 0 | 0xfe | 0xff));
    let goes_on = |repl: &Repl, console: &Console| !repl.has_quit() && console.broken().is_none();
    while goes_on(repl, console) {
        let mut bytes = Vec::new();
        let mut bounded = input.by_ref().take(repl.limits().for_transcripts().source_bytes() as u64 + 1024);
        if is_wide { bounded.read_to_end(&mut bytes) } else { bounded.read_until(b'\n', &mut bytes) }?;
        if bytes.is_empty() {
            break;
        }
        let text = decode(&bytes).ok_or_else(|| io::Error::other("it is binary data, not text"))?;
        for line in text.split_terminator('\n') {
            if goes_on(repl, console) {
                repl.type_line(console, line);
            }
        }
        repl.take_history();
    }
    Ok(())
}
