//! What one test leaves for the next, so that only the programs that failed need be run again.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::course::{Case, Course};
use super::tally::Tally;

#[derive(Serialize, Deserialize)]
struct FailedProgram {
    text: String,
    aims: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct LastFailures {
    programs: Vec<FailedProgram>,
    /// How often each rule was used rightly, without which a few failures could not be laid to the right one.
    passes: Vec<(String, u32)>,
}

impl LastFailures {
    pub(super) fn new<'c>(cases: impl Iterator<Item = &'c Case>, tally: &Tally, course: &dyn Course) -> Self {
        let mut seen = FxHashSet::default();
        let program = |case: &Case| FailedProgram {
            text: case.text.clone(),
            aims: case.aims.iter().map(|rule| rule.name.to_owned()).collect(),
        };
        let programs = cases.filter(|case| seen.insert(&case.text)).map(program).collect();
        let rules = course.language().rules().iter().map(|entry| entry.rule);
        Self { programs, passes: rules.map(|rule| (rule.name.to_owned(), tally.passes(rule))).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.programs.is_empty()
    }

    pub(super) fn cases(&self, course: &dyn Course) -> Vec<Case> {
        let case = |program: &FailedProgram| {
            let aims = program.aims.iter().filter_map(|name| Some(course.language().rule(name)?.rule)).collect();
            Some(Case { aims, ..course.admit(&program.text)? })
        };
        self.programs.iter().filter_map(case).collect()
    }

    pub(super) fn tally(&self, course: &dyn Course) -> Tally {
        let entries = course.language().rules().iter().zip(&self.passes);
        let known = entries.filter(|(entry, (name, count))| entry.rule.name == name && *count > 0);
        Tally::of_passes(known.map(|(entry, &(_, count))| (entry.rule, count)).collect())
    }
}
