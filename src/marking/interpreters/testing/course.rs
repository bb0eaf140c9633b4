//! What testing needs to know of a course, and of the command that runs a student's interpreter.

use crate::marking::interpreters::comparison::Comparison;
use crate::marking::interpreters::output::Line;
use crate::semantics::{Language, Limits, Result, Rule};

/// Within these, a program is small enough to be a test.
pub const LIMITS: Limits =
    Limits { steps: 400, depth: 200, memory: 16, string: 4096, source: 1, nesting: 100, output: 1, work: u64::MAX };

/// A program on which the course's answer is settled, in syntax that its parser reads as we do.
#[derive(Clone)]
pub struct Case {
    pub text: String,
    /// The rules that it was written to test, likeliest first.
    pub aims: Vec<Rule>,
    /// The rules that it uses.
    pub rules: Vec<Rule>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// With its status, unless a signal ended it.
    Exited(Option<i32>),
    /// Ended after this many seconds.
    TimedOut(u64),
    PrintedTooMuch,
}

/// All that one run of the command gave.
pub struct Capture {
    pub output: String,
    pub errors: String,
    pub ending: Ending,
}

/// What the command gave for one program.
#[derive(Clone)]
pub struct Answer {
    /// Standard output, and then standard error from its first exception on.
    pub lines: Vec<Line>,
    pub errors: String,
    pub ending: Ending,
}

/// Runs some programs, and gives the answer for each.
pub type Ask<'a> = &'a mut dyn FnMut(&[String]) -> Result<Vec<Answer>>;

pub trait Course {
    fn language(&self) -> &dyn Language;

    /// A few programs so simple that any usable interpreter gets some right.
    fn trivial(&self) -> &'static [&'static str];

    /// What to check when the command prints nothing.
    fn advice(&self) -> &'static str;

    /// Finds out what the driver prints and has, and gives notes on that. Fails if it is for another language.
    fn probe(&mut self, _ask: Ask) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// The table of aimed programs, and the grammar of generated ones. See [`super::programs`].
    fn programs(&self) -> [&'static str; 2];

    /// Whether the lines under `== section` in those are for this language.
    fn has_section(&self, _section: &str) -> bool {
        true
    }

    /// A program of the table or the grammar, in this language's own syntax.
    fn translate(&self, text: &str) -> Option<String> {
        Some(text.to_owned())
    }

    /// Nothing if `text` would not be a fair test.
    fn admit(&self, text: &str) -> Option<Case>;

    /// Texts that one cut makes of `text`. They need not be programs.
    fn smaller(&self, text: &str) -> Vec<String>;

    fn compare(&self, text: &str, lines: &[Line]) -> Comparison;

    /// The rules that can be tested.
    fn rules(&self) -> Vec<Rule>;
}

/// The student's command. Its methods fail when the user interrupts.
pub trait Command {
    fn takes_folder(&self) -> bool;

    /// Runs it once on `files`, each a name and a text. There is one, unless it takes a folder.
    fn run(&mut self, files: &[(String, &str)], is_patient: bool) -> Result<Capture>;

    fn show_progress(&mut self, text: &str) -> Result<()>;

    /// Whether so much time has passed that only necessary runs should follow.
    fn is_late(&self) -> bool;
}
