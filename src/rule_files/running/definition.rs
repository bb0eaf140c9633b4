//! A rule file once it has been read.

use std::cell::OnceCell;
use std::rc::Rc;

use super::fast_path::FastPath;
use crate::rule_files::programs::problems::{Program, ProgramReader};
use crate::rule_files::programs::reader::{Read, StateReader};
use crate::rule_files::programs::statements::{JudgmentParsers, JudgmentReader};
use crate::rule_files::solver::code::{Rules, Start};
use crate::rule_files::terms::term::Term;
use crate::semantics::{Diagnostic, Entry, JudgmentKind, Result};

pub struct Definition {
    pub name: &'static str,
    pub rules: Rules,
    pub programs: ProgramReader,
    states: OnceCell<StateReader>,
    judgments: OnceCell<Rc<JudgmentParsers>>,
    pub fast_path: Option<FastPath>,
}

impl Definition {
    pub fn new(name: &'static str, rules: Rules) -> Self {
        let fast_path = rules.run.as_ref().map(|run| FastPath::new(&rules, run.judgment));
        let programs = ProgramReader::new(&rules);
        Self { name, programs, fast_path, rules, states: OnceCell::new(), judgments: OnceCell::new() }
    }

    pub fn judgment_reader(&self) -> JudgmentReader {
        JudgmentReader::new(Rc::clone(self.judgments.get_or_init(|| Rc::new(JudgmentParsers::new(&self.rules)))))
    }

    /// The line that starts `judgment`.
    pub fn start(&self, judgment: JudgmentKind) -> Result<&Start> {
        let (start, kind, keyword) = match judgment {
            JudgmentKind::Step => (&self.rules.run, "small-step", "run"),
            JudgmentKind::Eval => (&self.rules.eval, "big-step", "eval"),
            _ => (&self.rules.typing, "typing", "type"),
        };
        start.as_ref().ok_or_else(|| {
            let has_derivations = judgment == JudgmentKind::Step;
            Diagnostic::usage(format!("{} has no {kind} rules: its file has no `{keyword}` line", self.name))
                .hints(has_derivations.then(|| "`derive` shows how its rules apply to a program".to_owned()))
        })
    }

    /// Each node is told where it was written if `keeps_places`.
    pub fn problem(&self, entry: &Entry, keeps_places: bool) -> Result<Program> {
        self.programs.program(&self.rules, entry, keeps_places)
    }

    /// The program alone, without its definitions and its state.
    pub fn program(&self, entry: &Entry, keeps_places: bool) -> Result<Term> {
        Ok(self.problem(entry, keeps_places)?.term)
    }

    pub fn state(&self, entry: &Entry) -> Result<Read> {
        let step = self.start(JudgmentKind::Step)?.judgment;
        self.states.get_or_init(|| StateReader::new(&self.rules, step)).read(&self.rules, entry)
    }
}
