//! One `steplab test`: probes, aimed programs, generated ones, and shrinking what fails.

use rustc_hash::FxHashMap;

use super::batches::Batches;
use super::course::{Case, Command, Course};
use super::findings::{Finding, Findings};
use super::grades::standings;
use super::last_failures::LastFailures;
use super::probe::probe;
use super::report::TestReport;
use super::runner::Runner;
use super::shrinking::{Shrinker, tell_checker_from_evaluator};
use super::tally::Failure;
use crate::marking::interpreters::comparison::Symptom;
use crate::semantics::words::{counted, quoted};
use crate::semantics::{Diagnostic, Fault, Result, Rule};

pub struct Options {
    pub seed: u64,
    /// How many programs to generate. By default, more for a command that takes a folder.
    pub count: Option<usize>,
    /// A grade depends on it, so neither the clock nor what has been found may decide which programs are set.
    pub is_graded: bool,
    /// The only programs to run.
    pub only: Option<LastFailures>,
}

/// Fails only if the command cannot be used. An interrupted test reports what it has.
pub fn test(course: &mut dyn Course, command: &mut dyn Command, options: &Options) -> Result<TestReport> {
    let mut batches = Batches::new(command, course.language().extensions().first().unwrap_or(&"txt"));
    let probed = batches.command.show_progress("probing").and_then(|()| probe(course, &mut batches));
    let mut campaign = Campaign {
        runner: Runner::new(course, batches),
        shrinker: Shrinker::new(options.is_graded),
        aimed: Vec::new(),
        set: Vec::new(),
        failures: Vec::new(),
        findings: Findings::default(),
    };
    let mut notes = Vec::new();
    let outcome = probed.and_then(|own| {
        notes = own;
        campaign.run(options)
    });
    match outcome {
        Err(error) if error.fault != Fault::Interrupted => Err(error),
        _ => {
            campaign.sort_out(false)?;
            Ok(campaign.report(notes, outcome.is_err(), options))
        }
    }
}

struct Campaign<'c> {
    runner: Runner<'c>,
    shrinker: Shrinker,
    aimed: Vec<Case>,
    /// Every program that has been set, aimed or generated.
    set: Vec<Case>,
    /// Those that no finding explains yet.
    failures: Vec<Failure>,
    findings: Findings,
}

impl Campaign<'_> {
    fn run(&mut self, options: &Options) -> Result<()> {
        if let Some(last) = &options.only {
            self.runner.tally = last.tally(self.runner.course);
            self.try_all("programs that failed", last.cases(self.runner.course), true)?;
            return self.sort_out(true);
        }
        self.aimed = self.runner.course.aimed();
        self.try_all("aimed programs", self.aimed.clone(), true)?;
        self.require_verdicts()?;
        self.sort_out(true)?;
        let generated = self.generate(options)?;
        self.try_all("generated programs", generated, options.is_graded || options.count.is_some())?;
        self.sort_out(true)
    }

    /// The programs that were set and from which nothing could be told, each with the reason.
    fn unjudged(&self) -> Vec<(String, String)> {
        let obstacle = |case: &Case| Some((case.text.clone(), self.runner.trials.get(&case.text)?.obstacle.clone()?));
        self.set.iter().filter_map(obstacle).collect()
    }

    /// Fails if most programs could not be judged, since the rest would give a false picture.
    fn require_verdicts(&self) -> Result<()> {
        let (unjudged, all) = (self.unjudged(), self.runner.trials.len());
        let Some((program, reason)) = unjudged.first().filter(|_| 2 * unjudged.len() > all) else { return Ok(()) };
        let message = format!("most programs cannot be judged: nothing could be told from {} of {all}", unjudged.len());
        let name = self.runner.course.language().name();
        Err(Diagnostic::usage(message)
            .hint(format!("the first is {}: {reason}", quoted(program)))
            .hint(format!("the command may be for an earlier homework, or another language than {name}")))
    }

    fn generate(&mut self, options: &Options) -> Result<Vec<Case>> {
        let batches = &mut self.runner.batches;
        let is_batching = if options.is_graded { batches.command.takes_folder() } else { batches.is_batching };
        let count = options.count.unwrap_or(if is_batching { 300 } else { 60 });
        // A program that needs a faulty rule would show nothing new.
        let avoided: Vec<Rule> =
            self.findings.0.iter().flat_map(Finding::faulty).filter(|_| !options.is_graded).collect();
        let mut draw = self.runner.course.generator(options.seed);
        let mut cases = Vec::new();
        for _ in 0..20 * count {
            if cases.len() == count {
                break;
            }
            batches.command.show_progress("generating programs")?;
            cases.extend(draw().filter(|case| !case.rules.iter().any(|rule| avoided.contains(rule))));
        }
        cases.sort_by_key(|case| case.text.len());
        let mut seen: rustc_hash::FxHashSet<String> = self.set.iter().map(|case| case.text.clone()).collect();
        cases.retain(|case| seen.insert(case.text.clone()));
        Ok(cases)
    }

    fn try_all(&mut self, title: &str, mut pending: Vec<Case>, is_necessary: bool) -> Result<()> {
        let all = pending.len();
        let places: FxHashMap<String, usize> = pending.iter().map(|case| case.text.clone()).zip(0..).collect();
        self.set.extend(pending.iter().cloned());
        loop {
            let runner = &mut self.runner;
            pending
                .retain(|case| !runner.has_run(case) && !case.rules.iter().any(|rule| runner.looping.contains(rule)));
            let is_late = !is_necessary && runner.batches.command.is_late();
            if pending.is_empty() || is_late || runner.has_given_up().is_some() {
                return Ok(());
            }
            let differences = counted(self.failures.len(), "difference");
            runner
                .batches
                .command
                .show_progress(&format!("{title}: {} of {all}, {differences}", all - pending.len()))?;
            self.failures.extend(runner.try_some(&pending, true)?);
            // A folder is taken in any order, but the simplest rules must be looked at first.
            self.failures.sort_by_key(|failure| places.get(&failure.case.text));
        }
    }

    /// Makes a finding of each failure that no earlier one explains.
    fn sort_out(&mut self, may_run: bool) -> Result<()> {
        let Self { runner, shrinker, failures, findings, .. } = self;
        let course = runner.course;
        // A failure stays in the list while it shrinks, so that an interruption does not lose it.
        while let Some(failure) = failures.first_mut() {
            if !findings.account_for(failure, false, &runner.tally, course) {
                let is_whole_rule = failure.difference.symptom == Symptom::Unwritten && failure.case.text.len() < 60;
                if may_run && !(is_whole_rule && runner.batches.is_batching) {
                    shrinker.shrink(runner, failure)?;
                }
                if may_run {
                    tell_checker_from_evaluator(runner, failure)?;
                }
                if !findings.account_for(failure, true, &runner.tally, course) {
                    findings.add(failure.clone(), &runner.tally, course);
                }
            }
            failures.remove(0);
        }
        Ok(())
    }

    fn report(mut self, mut notes: Vec<String>, is_interrupted: bool, options: &Options) -> TestReport {
        let runner = &self.runner;
        for finding in self.findings.0.iter_mut().filter(|finding| !finding.is_unwritten()) {
            finding.passing = runner.nearest_passing(&finding.failure, finding.rule());
        }
        if let Some(hangs) = runner.has_given_up() {
            notes.push(format!("The interpreter hung on {}, so the test stopped there.", counted(hangs, "program")));
        }
        let has_passed = |case: &&Case| runner.trials.get(&case.text).is_some_and(|trial| trial.has_passed());
        let (mended, failing): (Vec<&Case>, Vec<&Case>) = self.set.iter().partition(has_passed);
        // A program that failed before and was not reached now is still to be retested.
        let is_failure = |case: &&Case| match runner.trials.get(&case.text) {
            Some(trial) => trial.difference.is_some(),
            None => options.only.is_some(),
        };
        let shrunk = self.findings.0.iter().map(|finding| &finding.failure.case);
        let failed = shrunk.chain(failing.into_iter().filter(is_failure));
        TestReport {
            notes,
            programs: runner.trials.len(),
            unjudged: self.unjudged(),
            is_interrupted,
            retested: options.only.as_ref().map(|_| [mended.len(), self.set.len()]),
            standings: standings(runner, &self.aimed, &self.findings),
            last_failures: LastFailures::new(failed, &runner.tally, runner.course),
            findings: self.findings.0,
        }
    }
}
