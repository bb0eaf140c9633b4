//! What testing needs to know of a course, and of the command that runs a student's interpreter.

use crate::marking::interpreters::comparison::Comparison;
use crate::marking::interpreters::output::OutputLine;
use crate::semantics::{JudgmentKind, Language, Limits, Result, Rule, RuleKind};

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
pub struct Reply {
    /// Standard output, and then standard error from its first exception on.
    pub lines: Vec<OutputLine>,
    pub errors: String,
    pub ending: Ending,
}

impl Reply {
    /// That of a run which printed `output` and ended well.
    #[cfg(fuzzing)]
    pub fn of_output(output: &str) -> Self {
        Self {
            lines: crate::marking::interpreters::output::lines(output),
            errors: String::new(),
            ending: Ending::Exited(Some(0)),
        }
    }
}

/// Runs some programs, and gives the reply for each.
pub type Ask<'a> = &'a mut dyn FnMut(&[String]) -> Result<Vec<Reply>>;

/// Draws one program. Nothing if that is not a fair test.
pub type Generator<'c> = Box<dyn FnMut() -> Option<Case> + 'c>;

pub trait Course {
    fn language(&self) -> &dyn Language;

    /// A few programs so simple that any usable interpreter gets some right.
    fn trivial(&self) -> Vec<String>;

    /// What to check when the command prints nothing.
    fn advice(&self) -> &'static str;

    /// Finds out what the driver prints and has, and gives notes on that. Fails if it is for another language.
    fn probe(&mut self, _ask: Ask) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// The programs that are aimed at the rules, simplest rules first.
    fn aimed(&self) -> Vec<Case>;

    /// The same seed gives the same programs on every platform.
    fn generator(&self, seed: u64) -> Generator<'_>;

    /// Nothing if `text` would not be a fair test.
    fn admit(&self, text: &str) -> Option<Case>;

    /// The smallest terms, which shrinking puts in place of larger ones.
    fn atoms(&self) -> Vec<String>;

    /// A program of ours, as the course's parser needs it written.
    fn respell(&self, text: &str) -> Option<String> {
        Some(text.to_owned())
    }

    /// A program in which `text` is type-checked but never run, and one like it with nothing in that place.
    fn unevaluated(&self, _text: &str) -> Option<[String; 2]> {
        None
    }

    fn compare(&self, text: &str, reply: &Reply) -> Comparison;

    /// The rules that can be tested.
    fn rules(&self) -> Vec<Rule>;

    /// Sets of rules that are written as one, though their statements are about different forms.
    fn kindred(&self) -> &'static [&'static str] {
        &[]
    }
}

impl dyn Course + '_ {
    pub fn is_typing(&self, rule: Rule) -> bool {
        let judgment = self.language().entry(rule).map(|entry| entry.judgment);
        matches!(judgment, Some(JudgmentKind::Type | JudgmentKind::Cast))
    }

    pub fn kind(&self, rule: Rule) -> RuleKind {
        self.language().entry(rule).map_or(RuleKind::Do, |entry| entry.kind)
    }

    pub fn are_about_one_form(&self, rules: [Rule; 2]) -> bool {
        let [Some(one), Some(other)] = rules.map(|rule| self.language().entry(rule)) else { return false };
        one.pattern.forms.iter().any(|form| other.pattern.forms.contains(form))
    }

    /// Whether two rules are usually written together, as DoAndTrue and DoOrFalse are.
    pub fn are_akin(&self, rules: [Rule; 2]) -> bool {
        let does_alike = matches!(
            rules.map(|rule| self.kind(rule)),
            [RuleKind::Do, RuleKind::Do]
                | [RuleKind::Raise(_), RuleKind::Raise(_)]
                | [RuleKind::Search | RuleKind::Propagate, RuleKind::Search | RuleKind::Propagate]
        );
        let lists_both = |names: &&str| rules.iter().all(|rule| names.split(' ').any(|name| name == rule.name));
        (does_alike && self.are_about_one_form(rules)) || self.kindred().iter().any(lists_both)
    }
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
