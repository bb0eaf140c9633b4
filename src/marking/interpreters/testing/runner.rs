//! Runs programs and judges the replies. It remembers each verdict, and bounds what an interpreter that hangs can cost.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::batches::Batches;
use super::course::{Case, Course, Ending, Reply};
use super::tally::{Failure, Tally};
use crate::marking::interpreters::comparison::{Difference, Stage, Symptom, Verdict};
use crate::semantics::words::counted;
use crate::semantics::{Result, Rule};

/// What one program showed.
pub struct Trial {
    pub difference: Option<Difference>,
    /// The rules that it used rightly.
    pub passed: Vec<Rule>,
    /// Why nothing could be told from it.
    pub obstacle: Option<String>,
}

impl Trial {
    pub fn has_passed(&self) -> bool {
        self.difference.is_none() && self.obstacle.is_none()
    }
}

pub struct Runner<'r> {
    pub course: &'r dyn Course,
    pub batches: Batches<'r>,
    pub trials: IndexMap<String, Trial, FxBuildHasher>,
    pub tally: Tally,
    /// Rules that seem to make the interpreter loop. Each program that used one would cost the whole time limit.
    pub looping: Vec<Rule>,
    /// How many programs have run out of time, and how many of them since one last ended.
    hangs: usize,
    hangs_in_a_row: usize,
}

impl<'r> Runner<'r> {
    pub fn new(course: &'r dyn Course, batches: Batches<'r>) -> Self {
        let trials = IndexMap::default();
        Self { course, batches, trials, tally: Tally::default(), looping: Vec::new(), hangs: 0, hangs_in_a_row: 0 }
    }

    /// How many programs have hung, if that is too many to go on.
    pub fn has_given_up(&self) -> Option<usize> {
        const MOST: usize = 8;
        const MOST_IN_A_ROW: usize = 3;
        (self.hangs >= MOST || self.hangs_in_a_row >= MOST_IN_A_ROW).then_some(self.hangs)
    }

    pub fn has_run(&self, case: &Case) -> bool {
        self.trials.contains_key(&case.text)
    }

    /// Runs at least one of `cases`, and gives those of them that fail. Only `is_counted` ones go into the tally.
    pub fn try_some(&mut self, cases: &[Case], is_counted: bool) -> Result<Vec<Failure>> {
        let texts: Vec<&str> = cases.iter().take(self.batches.size()).map(|case| case.text.as_str()).collect();
        let mut failures = Vec::new();
        for (index, mut reply) in self.batches.some(&texts)? {
            let case = &cases[index];
            // A busy machine is no fault of the interpreter.
            if matches!(reply.ending, Ending::TimedOut(_)) {
                reply = self.batches.alone(&case.text, true)?;
            }
            let has_hung = matches!(reply.ending, Ending::TimedOut(_));
            self.hangs += usize::from(has_hung);
            self.hangs_in_a_row = if has_hung { self.hangs_in_a_row + 1 } else { 0 };
            let trial = self.judge(case, &reply);
            if is_counted {
                self.tally.pass(&trial.passed);
            }
            if let Some(difference) = trial.difference.clone() {
                let failure = Failure { case: case.clone(), difference, is_smallest: false };
                if is_counted {
                    self.tally.fail(&failure.difference.involved);
                }
                if !matches!(reply.ending, Ending::Exited(_)) {
                    self.looping.extend(self.tally.suspects(self.course, &failure).first());
                }
                failures.push(failure);
            }
            self.trials.insert(case.text.clone(), trial);
        }
        Ok(failures)
    }

    /// What `case` shows, whether or not it has been run before.
    pub fn trial(&mut self, case: &Case) -> Result<&Trial> {
        if !self.has_run(case) {
            self.try_some(std::slice::from_ref(case), false)?;
        }
        Ok(&self.trials[&case.text])
    }

    fn judge(&self, case: &Case, reply: &Reply) -> Trial {
        let comparison = self.course.compare(&case.text, reply);
        // The oldest drivers go on to step a program that they have rightly refused, and may hang in that.
        let is_refused = matches!(comparison.verdict, Verdict::Agrees)
            && !comparison.passed.is_empty()
            && comparison.steps == 0
            && case.rules.iter().all(|&rule| self.course.is_typing(rule));
        let endless = match reply.ending {
            _ if is_refused => None,
            Ending::Exited(_) => None,
            Ending::TimedOut(seconds) => Some(format!("no end within {}", counted(seconds, "second"))),
            Ending::PrintedTooMuch => Some("output without end".to_owned()),
        };
        let passed = if endless.is_none() || comparison.steps > 0 { comparison.passed } else { Vec::new() };
        let mut trial = Trial { difference: None, passed, obstacle: None };
        let is_placed = |own: &Difference| matches!(own.stage, Stage::Step(_)) && own.symptom != Symptom::StopsEarly;
        match (comparison.verdict, endless) {
            (Verdict::Differs(own), Some(got)) if !is_placed(&own) => {
                trial.difference = Some(Difference { symptom: Symptom::Endless, got: got.into(), ..*own });
            }
            (Verdict::Differs(own), _) => trial.difference = Some(*own),
            (Verdict::Agrees | Verdict::Unknown(_), Some(got)) => {
                let difference = Difference::new(Stage::Result, Symptom::Endless, got, "an end");
                trial.difference = Some(Difference { involved: case.rules.clone(), ..difference });
            }
            (Verdict::Unknown(reason), None) => trial.obstacle = Some(reason.message.clone()),
            (Verdict::Agrees, None) => {}
        }
        trial
    }

    /// Of the programs that passed, the one that is most like that of `failure`. If it can, it uses `rule`, and is
    /// well-typed just if that is.
    pub fn nearest_passing(&self, failure: &Failure, rule: Option<Rule>) -> Option<String> {
        let text = failure.case.text.as_str();
        let is_run = |rules: &[Rule]| rules.iter().any(|&rule| !self.course.is_typing(rule));
        let words =
            |text| -> Vec<&str> { self.course.language().lexicon().code_tokens(text).map(|own| own.text).collect() };
        let own = words(text);
        let passing = self.trials.iter().filter(|(_, trial)| trial.has_passed() && !trial.passed.is_empty());
        let ranks = passing.map(|(other, trial)| {
            let lacks_rule = rule.is_some_and(|rule| !trial.passed.contains(&rule));
            let is_unlike = is_run(&trial.passed) != is_run(&failure.case.rules);
            (
                lacks_rule,
                is_unlike,
                strsim::generic_levenshtein::<Vec<&str>, Vec<&str>, _, _>(&own, &words(other)),
                other.len().abs_diff(text.len()),
                other,
            )
        });
        ranks.min().map(|(.., other)| other.clone())
    }
}
