//! The text of a transcript.

use std::rc::Rc;

use super::paths::rule_file_stem;
use crate::lang::Registry;
use crate::rule_files;
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Result, Source};

pub const STEP_PROMPT: &str = "step";
pub const QUIZ_PROMPT: &str = "quiz";
pub const CONTINUATION: &str = "...";
const HEADER: &str = "# steplab session ";
/// Notes that start like this carry the text of a file that the next entry reads.
const FILE_LINE: &str = "# file|";
/// A note that starts like this names the rule file whose lines follow.
const FILE_NAME: &str = "# file: ";
/// A note that starts like this ends a rule file, before the lines of a program.
const PROGRAM: &str = "# file of the program";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Held to what its output says. A file with no header is in this format.
    One,
    /// Held to what its output says, and to its prompts. Each input is one entry.
    Two,
    /// Compared exactly.
    Three,
}

impl Format {
    pub const CURRENT: Self = Self::Three;
}

/// Whether `text` starts as a transcript of any format does, where that has a first line of its own.
#[cfg(target_family = "wasm")]
pub fn is_transcript(text: &str) -> bool {
    text.strip_prefix(HEADER)
        .and_then(|rest| rest.lines().next())
        .is_some_and(|version| version.trim().parse::<u32>().is_ok())
}

/// The text of a file, carried in a transcript. Only a rule file has a name.
#[derive(Clone, Debug)]
pub struct Attachment {
    pub name: Option<String>,
    pub text: String,
}

/// One entry with its output, and the notes above it.
#[derive(Clone, Debug, Default)]
pub struct Exchange {
    /// Whole lines, blank ones included.
    pub notes: Vec<String>,
    pub prompt: String,
    pub input: Vec<String>,
    pub output: Vec<String>,
    /// The line numbers of the prompt and of each line of output.
    pub line: usize,
    pub output_lines: Vec<usize>,
    /// The output together with the blank lines in it, which a hand-written file may mean as output.
    pub(super) loose_output: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Transcript {
    pub format: Format,
    pub exchanges: Vec<Exchange>,
    pub closing_notes: Vec<String>,
}

/// The names that make a line a line of input. A rule file adds its own once an entry has named it.
pub struct Prompts {
    names: Vec<String>,
    /// `:save` in format 1 wrote output such as `jsy3>2` as it was.
    needs_space: bool,
}

impl Prompts {
    pub fn new() -> Self {
        let fixed = [CONTINUATION, STEP_PROMPT, QUIZ_PROMPT].into_iter().chain(rule_files::built_in_names());
        Self { names: fixed.chain(Registry::default().names()).map(str::to_owned).collect(), needs_space: false }
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.iter().any(|known| known == name)
    }

    fn learn_from(&mut self, input: &str) {
        let argument = input.trim().strip_prefix(':').and_then(|command| command.split_once(char::is_whitespace));
        let Some((_, argument)) = argument else { return };
        for spelling in [argument, argument.rsplit(" as ").next().unwrap_or(argument)] {
            let stem = rule_file_stem(spelling.trim()).filter(|stem| !stem.is_empty() && !self.has(stem));
            self.names.extend(stem);
        }
    }

    /// A line's prompt and what follows it. A name may hold a `>` itself, so the longest that fits is meant.
    fn split<'l>(&self, line: &'l str) -> Option<(&'l str, &'l str)> {
        let reading = |name: &String| {
            let rest = line.strip_prefix(name.as_str())?.strip_prefix('>')?;
            let bare = (rest.is_empty() || !self.needs_space).then_some(rest);
            Some((&line[..name.len()], rest.strip_prefix(char::is_whitespace).or(bare)?))
        };
        self.names.iter().filter_map(reading).max_by_key(|(name, _)| name.len())
    }

    /// Output that would be read as something else gets a backslash in front, and so does output that looks escaped.
    fn needs_escape(&self, line: &str) -> bool {
        let line = line.trim_start_matches('\\').trim_end();
        line.is_empty() || is_note(line) || self.split(line).is_some()
    }
}

fn is_note(line: &str) -> bool {
    line.strip_prefix('#').is_some_and(|rest| rest.is_empty() || rest.starts_with(char::is_whitespace))
}

fn carries_file(note: &str) -> bool {
    let names_rules = note.strip_prefix(FILE_NAME).is_some_and(|name| rule_file_stem(name.trim_end()).is_some());
    names_rules || note.starts_with(FILE_LINE) || note.starts_with(PROGRAM)
}

pub fn remarks(notes: &[String]) -> Vec<String> {
    notes.iter().filter(|note| !carries_file(note)).cloned().collect()
}

/// Whether two lines look the same, to an editor that trims lines or turns spaces into tabs.
fn look_alike(expected: &str, actual: &str) -> bool {
    let (expected, actual) = (expected.trim_end(), actual.trim_end());
    let odd_spaces = |line: &str| line.matches(['\t', '\u{a0}']).count();
    expected == actual
        || (odd_spaces(expected) > odd_spaces(actual) && expected.split_whitespace().eq(actual.split_whitespace()))
}

impl Exchange {
    pub fn attachments(&self) -> Vec<Attachment> {
        let mut files: Vec<(Option<String>, Vec<&str>)> = vec![(None, Vec::new())];
        for note in &self.notes {
            if let (Some(line), Some((_, lines))) = (note.strip_prefix(FILE_LINE), files.last_mut()) {
                lines.push(line.strip_prefix(' ').unwrap_or(line));
            } else if note.starts_with(FILE_NAME) || note.starts_with(PROGRAM) {
                files.push((note.strip_prefix(FILE_NAME).map(|name| name.trim_end().to_owned()), Vec::new()));
            }
        }
        files.retain(|(_, lines)| !lines.is_empty());
        let attachment = |(name, lines): (Option<String>, Vec<&str>)| Attachment {
            name: name.filter(|name| rule_file_stem(name).is_some()),
            text: lines.join("\n"),
        };
        files.into_iter().map(attachment).collect()
    }

    /// Its notes, without the files that they carry.
    pub fn remarks(&self) -> Vec<String> {
        remarks(&self.notes)
    }

    /// Notes that keep all of it in a transcript where it is no longer an entry.
    pub fn as_notes(&self) -> Vec<String> {
        // Its files must not become those of the next entry.
        let defused = |note: &String| if carries_file(note) { note.replacen("# ", "#   ", 1) } else { note.clone() };
        let mut notes: Vec<String> = self.notes.iter().map(defused).collect();
        notes.push("# Passed over when this file was moved to a newer format:".to_owned());
        notes.extend(self.echo().map(|line| format!("#   {line}")));
        notes
    }

    pub fn attach(&mut self, file: &Attachment) {
        match &file.name {
            Some(name) => self.notes.push(format!("{FILE_NAME}{name}")),
            None if self.notes.iter().any(|note| note.starts_with(FILE_NAME)) => self.notes.push(PROGRAM.to_owned()),
            None => {}
        }
        let note = |line: &str| format!("{FILE_LINE}{}{line}", if line.is_empty() { "" } else { " " });
        self.notes.extend(file.text.split('\n').map(note));
    }

    pub fn set_output(&mut self, output: &str) {
        self.output = output.lines().map(str::to_owned).collect();
    }

    pub fn expects(&self, actual: &str) -> bool {
        let actual: Vec<&str> = actual.lines().collect();
        let agrees = |expected: &[String]| {
            expected.len() == actual.len()
                && expected.iter().zip(&actual).all(|(expected, actual)| look_alike(expected, actual))
        };
        let padding = self.loose_output.iter().skip(actual.len()).all(|line| line.is_empty());
        agrees(&self.output) || (padding && self.loose_output.get(..actual.len()).is_some_and(agrees))
    }

    /// The input as the screen showed it.
    pub fn echo(&self) -> impl Iterator<Item = String> {
        let prompts = std::iter::once(self.prompt.as_str()).chain(std::iter::repeat(CONTINUATION));
        prompts.zip(&self.input).map(|(prompt, line)| format!("{prompt}> {line}").trim_end().to_owned())
    }
}

/// Notes as a reader is meant to see them: lines of prose run together, and indented or attached lines stay apart.
pub fn paragraphs(notes: &[String]) -> Vec<String> {
    let mut paragraphs: Vec<String> = Vec::new();
    let mut is_open = false;
    for note in notes {
        let text = note
            .strip_prefix(FILE_LINE)
            .map_or(note.strip_prefix("# ").unwrap_or_default().to_owned(), |code| format!(" {code}"));
        let is_prose = text.starts_with(|first: char| !first.is_whitespace());
        match paragraphs.last_mut().filter(|_| is_open && is_prose && !note.starts_with(FILE_NAME)) {
            Some(paragraph) => paragraph.extend([" ", &text]),
            None => paragraphs.push(text),
        }
        is_open = is_prose;
    }
    paragraphs
}

impl Transcript {
    pub fn parse(source: &Rc<Source>) -> Result<Self> {
        let mut transcript = Self { format: Format::One, exchanges: Vec::new(), closing_notes: Vec::new() };
        let (mut prompts, mut notes) = (Prompts::new(), Vec::new());
        let mut end = 0;
        for (number, line) in (1..).zip(source.text.split_terminator('\n')) {
            let place = source.place(end..end + line.len());
            end += line.len() + 1;
            if let Some(version) = line.strip_prefix(HEADER).filter(|_| number == 1) {
                match version.trim() {
                    "1" => prompts.needs_space = true,
                    "2" => transcript.format = Format::Two,
                    "3" => transcript.format = Format::Three,
                    other => {
                        let format = quoted(other);
                        let message = format!("this transcript is in format {format}, and this steplab reads 1 to 3");
                        return Err(Diagnostic::usage(message).at(place));
                    }
                }
                continue;
            }
            match (prompts.split(line), transcript.exchanges.last_mut()) {
                (None, last) if line.trim().is_empty() => {
                    last.into_iter().for_each(|exchange| exchange.loose_output.push(String::new()));
                    notes.push(String::new());
                }
                (None, _) if is_note(line) => notes.push(line.to_owned()),
                (Some((CONTINUATION, input)), Some(exchange)) => exchange.input.push(input.to_owned()),
                (Some((prompt, input)), _) if prompt != CONTINUATION => {
                    prompts.learn_from(input);
                    transcript.exchanges.push(Exchange {
                        notes: std::mem::take(&mut notes),
                        prompt: prompt.to_owned(),
                        input: vec![input.to_owned()],
                        line: number,
                        ..Exchange::default()
                    })
                }
                (_, Some(exchange)) => {
                    let output = line.strip_prefix('\\').filter(|_| prompts.needs_escape(line)).unwrap_or(line);
                    notes.retain(|note| !note.is_empty());
                    exchange.output.push(output.to_owned());
                    exchange.loose_output.push(output.to_owned());
                    exchange.output_lines.push(number);
                }
                (_, None) => {
                    let hint = "input starts with a prompt such as `jsy3> `, and a note with `# `";
                    return Err(Diagnostic::syntax(place, "this transcript has output before any input").hint(hint));
                }
            }
        }
        Ok(Self { closing_notes: notes, ..transcript })
    }

    /// Always in the current format.
    pub fn text(&self) -> String {
        let (mut text, mut prompts) = (format!("{HEADER}3\n"), Prompts::new());
        let mut add = |escape: &str, line: &str| text.extend([escape, line, "\n"]);
        for exchange in &self.exchanges {
            exchange.notes.iter().cloned().chain(exchange.echo()).for_each(|line| add("", &line));
            prompts.learn_from(&exchange.input[0]);
            exchange.output.iter().for_each(|line| add(if prompts.needs_escape(line) { "\\" } else { "" }, line));
        }
        self.closing_notes.iter().for_each(|line| add("", line));
        text
    }
}
