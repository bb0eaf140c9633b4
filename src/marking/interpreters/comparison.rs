//! What comparing one run of a student's interpreter with ours can show.

use super::output::Exception;
use crate::render::Page;
use crate::semantics::{Diagnostic, Markup, Rule, Style};

/// The part of the interpreter in which a difference showed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Typing,
    Step(u64),
    BigSteps,
    /// Only the output and the value are known.
    Result,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symptom {
    WrongState,
    WrongMemory,
    WrongOutput,
    WrongResult,
    WrongType,
    AcceptsIllTyped,
    Rejects,
    MissedError,
    WrongError,
    Stuck,
    Crash,
    Unwritten,
    StopsEarly,
    Endless,
}

impl Symptom {
    /// For an exception that no program should cause.
    pub fn of_crash(exception: &Exception) -> Self {
        if exception.means_unwritten() { Self::Unwritten } else { Self::Crash }
    }

    /// Its name in JSON, and what it says of the interpreter.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::WrongState => ("wrong-state", "the next state is wrong"),
            Self::WrongMemory => ("wrong-memory", "the memory is wrong"),
            Self::WrongOutput => ("wrong-output", "what is printed is wrong"),
            Self::WrongResult => ("wrong-result", "the result is wrong"),
            Self::WrongType => ("wrong-type", "the type is wrong"),
            Self::AcceptsIllTyped => ("accepts-ill-typed", "an ill-typed program is accepted"),
            Self::Rejects => ("rejects", "a good program is refused"),
            Self::MissedError => ("missed-error", "the run goes on where it should end in an error"),
            Self::WrongError => ("wrong-error", "the run ends in an error that the rules do not give"),
            Self::Stuck => ("stuck", "the interpreter is stuck where a rule applies"),
            Self::Crash => ("crash", "the interpreter crashes"),
            Self::Unwritten => ("unwritten", "this case is not written yet"),
            Self::StopsEarly => ("stops-early", "the output ends before the run does"),
            Self::Endless => ("endless", "the interpreter does not stop"),
        }
    }
}

/// A function that several rules share, which may be at fault in their place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Helper {
    Substitution,
    /// The function's name, and the kind of value that it was given.
    Conversion(&'static str, &'static str),
}

impl Helper {
    pub fn advice(&self) -> String {
        match self {
            Self::Substitution => "The rule substitutes, so the fault may be in substitution.".to_owned(),
            Self::Conversion(name, given) => format!("The rule converts {given}, so the fault may be in {name}."),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Difference {
    pub stage: Stage,
    pub symptom: Symptom,
    /// The state before the wrong step.
    pub before: Option<Markup>,
    pub got: Markup,
    pub expected: Markup,
    /// The rules of the right step, outermost first.
    pub chain: Vec<Rule>,
    /// The rules that the difference itself points to, likeliest first.
    pub suspects: Vec<Rule>,
    /// Every rule whose being wrong would explain it.
    pub involved: Vec<Rule>,
    /// Rules that would explain it only by giving a part the wrong type, or by having a command that is not parsed.
    pub underlying: Vec<Rule>,
    pub helper: Option<Helper>,
    /// For some rules, which of their cases this is: the premise that should fail, or the operator.
    pub facets: Vec<(Rule, String)>,
    /// Where it shows in the output.
    pub line: Option<usize>,
    /// Programs that begin at the wrong step, smallest first.
    pub restarts: Vec<String>,
}

impl Difference {
    pub fn new(stage: Stage, symptom: Symptom, got: impl Into<Markup>, expected: impl Into<Markup>) -> Self {
        Self {
            stage,
            symptom,
            before: None,
            got: got.into(),
            expected: expected.into(),
            chain: Vec::new(),
            suspects: Vec::new(),
            involved: Vec::new(),
            underlying: Vec::new(),
            helper: None,
            facets: Vec::new(),
            line: None,
            restarts: Vec::new(),
        }
    }

    pub fn facet(&self, rule: Rule) -> Option<&str> {
        self.facets.iter().rfind(|(own, _)| *own == rule).map(|(_, facet)| facet.as_str())
    }

    /// The number of the wrong step, where a wrong type is step 0.
    pub fn step(&self) -> u64 {
        if let Stage::Step(number) = self.stage { number } else { 0 }
    }

    pub fn summary(&self) -> String {
        let place = match (self.stage, self.symptom) {
            (Stage::Typing, Symptom::Crash | Symptom::Unwritten | Symptom::Endless) => " in the type checker",
            (Stage::BigSteps, _) => " by big steps",
            _ => "",
        };
        format!("{}{place}", self.symptom.words().1)
    }

    /// What came and what should have, each with its label.
    pub fn rows(&self) -> Vec<(&'static str, Markup)> {
        let chain: Vec<&str> = self.chain.iter().map(|rule| rule.name).collect();
        let chain = (!chain.is_empty()).then(|| ("by", Markup::styled(Style::Rule, chain.join(" > "))));
        let before = self.before.clone().map(|before| ("before", before));
        before
            .into_iter()
            .chain([("got", self.got.clone()), ("expected", self.expected.clone())])
            .chain(chain)
            .collect()
    }
}

pub fn draw_rows(page: &mut Page, rows: &[(&str, Markup)]) {
    for (label, body) in rows {
        page.hanging(&Markup::styled(Style::Faint, format!("  {label:<10}")), body);
    }
}

pub enum Verdict {
    Agrees,
    Differs(Box<Difference>),
    /// Nothing can be said either way, for this reason.
    Unknown(Diagnostic),
}

impl From<Difference> for Verdict {
    fn from(difference: Difference) -> Self {
        Self::Differs(Box::new(difference))
    }
}

pub struct Comparison {
    pub verdict: Verdict,
    /// How many steps were seen to be right.
    pub steps: u64,
    /// The rules that were seen to be used rightly.
    pub passed: Vec<Rule>,
    pub notes: Vec<String>,
}

impl Comparison {
    pub fn of(verdict: impl Into<Verdict>) -> Self {
        Self { verdict: verdict.into(), steps: 0, passed: Vec::new(), notes: Vec::new() }
    }

    pub fn unknown(reason: impl Into<String>) -> Self {
        Self::of(Verdict::Unknown(Diagnostic::usage(reason)))
    }

    pub fn agrees(&self) -> bool {
        matches!(self.verdict, Verdict::Agrees)
    }
}

/// `rules` in order, each once.
pub fn distinct(rules: impl IntoIterator<Item = Rule>) -> Vec<Rule> {
    rules.into_iter().collect::<indexmap::IndexSet<_>>().into_iter().collect()
}
