//! Gives the line editor the REPL's completions and colours.

use std::borrow::Cow;

use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::console::{Colour, Console};
use crate::render::paint;
use crate::repl::Assistant;
use crate::semantics::Style;

pub struct EditorHelper(pub Assistant);

impl Completer for EditorHelper {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        // Only its files are used.
        let (start, words) = self.0.complete(line, cursor, &Console::new(Colour::Never));
        let pair = |word: String| {
            let name_start = word.trim_end_matches('/').rfind(std::path::is_separator).map_or(0, |at| at + 1);
            Pair { display: word[name_start..].to_owned(), replacement: word }
        };
        Ok((start, words.into_iter().map(pair).collect()))
    }
}

impl Highlighter for EditorHelper {
    fn highlight<'l>(&self, line: &'l str, _cursor: usize) -> Cow<'l, str> {
        let (mut painted, mut done) = (String::new(), 0);
        for (span, style) in self.0.highlight(line).marks {
            painted.extend([&line[done..span.start], &paint(&line[span.clone()], style)]);
            done = span.end;
        }
        Cow::Owned(painted + &line[done..])
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _is_default: bool) -> Cow<'b, str> {
        Cow::Owned(paint(prompt, Style::Heading))
    }

    fn highlight_char(&self, line: &str, _cursor: usize, kind: CmdKind) -> bool {
        // Repainting a very long line at each key would make typing it quadratic.
        const LONGEST_LIVE: usize = 1000;
        kind == CmdKind::ForcedRefresh || (kind != CmdKind::MoveCursor && line.len() < LONGEST_LIVE)
    }
}

impl Hinter for EditorHelper {
    type Hint = String;
}

/// Every line is accepted as it is: the REPL decides when an entry ends.
impl Validator for EditorHelper {}

impl Helper for EditorHelper {}
