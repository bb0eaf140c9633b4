//! The transcript format, version 1.

use std::rc::Rc;

use super::{QUIZ_PROMPT, STEP_PROMPT};
use crate::lang::Registry;
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Result, Source};

pub const HEADER: &str = "# steplab session 1";
pub const CONTINUATION: &str = "...";
/// Notes that start like this carry the text of the file that the next entry reads.
const ATTACHMENT: &str = "# file|";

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

#[derive(Debug, Default)]
pub struct Transcript {
    pub exchanges: Vec<Exchange>,
    pub closing_notes: Vec<String>,
}

/// A line's prompt and what follows it.
fn split_prompt(line: &str) -> Option<(&str, &str)> {
    let (name, rest) = line.split_once('>')?;
    let is_prompt =
        [CONTINUATION, STEP_PROMPT, QUIZ_PROMPT].contains(&name) || Registry::default().names().contains(&name);
    let input = if rest.is_empty() { Some(rest) } else { rest.strip_prefix(char::is_whitespace) };
    input.filter(|_| is_prompt).map(|input| (name, input))
}

fn is_note(line: &str) -> bool {
    line.strip_prefix('#').is_some_and(|rest| rest.is_empty() || rest.starts_with(char::is_whitespace))
}

/// Output that would be read as something else gets a backslash in front, and so does output that looks escaped.
fn needs_escape(line: &str) -> bool {
    let line = line.trim_start_matches('\\').trim_end();
    line.is_empty() || is_note(line) || split_prompt(line).is_some()
}

/// Whether two lines look the same, to an editor that trims lines or turns spaces into tabs.
fn look_alike(expected: &str, actual: &str) -> bool {
    let (expected, actual) = (expected.trim_end(), actual.trim_end());
    let has_odd_spaces = || expected.contains(['\t', '\u{a0}']);
    expected == actual || (has_odd_spaces() && expected.split_whitespace().eq(actual.split_whitespace()))
}

impl Exchange {
    pub fn attachment(&self) -> Option<String> {
        let lines = self.notes.iter().filter_map(|note| note.strip_prefix(ATTACHMENT));
        let lines: Vec<&str> = lines.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }

    pub fn attach(&mut self, text: &str) {
        self.notes.extend(
            text.split('\n').map(|line| format!("{ATTACHMENT}{}{line}", if line.is_empty() { "" } else { " " })),
        );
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
    for note in notes.iter().filter(|note| note.trim_end() != HEADER) {
        let text = note
            .strip_prefix(ATTACHMENT)
            .map_or(note.strip_prefix("# ").unwrap_or_default().to_owned(), |code| format!(" {code}"));
        let is_prose = text.starts_with(|first: char| !first.is_whitespace());
        match paragraphs.last_mut().filter(|_| is_open && is_prose) {
            Some(paragraph) => paragraph.extend([" ", &text]),
            None => paragraphs.push(text),
        }
        is_open = is_prose;
    }
    paragraphs
}

impl Transcript {
    pub fn parse(source: &Rc<Source>) -> Result<Self> {
        let mut transcript = Self::default();
        let mut notes: Vec<String> = Vec::new();
        let mut start = 0;
        for (number, line) in (1..).zip(source.text.split_terminator('\n')) {
            let place = || source.place(start..start + line.len());
            let version =
                line.strip_prefix("# steplab session ").map(str::trim).filter(|&version| number == 1 && version != "1");
            if let Some(version) = version {
                return Err(Diagnostic::usage(format!(
                    "this transcript is in format {}, and this steplab reads format 1",
                    quoted(version)
                ))
                .at(place()));
            }
            match (split_prompt(line), transcript.exchanges.last_mut()) {
                (None, last) if line.trim().is_empty() => {
                    last.into_iter().for_each(|exchange| exchange.loose_output.push(String::new()));
                    notes.push(String::new());
                }
                (None, _) if is_note(line) => notes.push(line.to_owned()),
                (Some((CONTINUATION, input)), Some(exchange)) => exchange.input.push(input.to_owned()),
                (Some((prompt, input)), _) if prompt != CONTINUATION => transcript.exchanges.push(Exchange {
                    notes: std::mem::take(&mut notes),
                    prompt: prompt.to_owned(),
                    input: vec![input.to_owned()],
                    line: number,
                    ..Exchange::default()
                }),
                (_, Some(exchange)) => {
                    let output = line.strip_prefix('\\').filter(|_| needs_escape(line)).unwrap_or(line);
                    notes.retain(|note| !note.is_empty());
                    exchange.output.push(output.to_owned());
                    exchange.loose_output.push(output.to_owned());
                    exchange.output_lines.push(number);
                }
                (_, None) => {
                    let hint = "input starts with a prompt such as `jsy3> `, and a note with `# `";
                    return Err(Diagnostic::syntax(place(), "this transcript has output before any input").hint(hint));
                }
            }
            start += line.len() + 1;
        }
        Ok(Self { closing_notes: notes, ..transcript })
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        let mut add = |escape: &str, line: &str| text.extend([escape, line, "\n"]);
        for exchange in &self.exchanges {
            exchange.notes.iter().cloned().chain(exchange.echo()).for_each(|line| add("", &line));
            exchange.output.iter().for_each(|line| add(if needs_escape(line) { "\\" } else { "" }, line));
        }
        self.closing_notes.iter().for_each(|line| add("", line));
        text
    }
}
