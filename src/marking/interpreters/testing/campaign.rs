//! One `steplab test`: probes, aimed programs, generated ones, and shrinking what fails.

use rustc_hash::FxHashMap;

use super::batches::Batches;
use super::course::{Answer, Case, Command, Course, Ending};
use super::findings::{Failure, Finding, Tally};
use super::probe::probe;
use super::programs::{Generator, aimed};
use super::report::Report;
use crate::marking::interpreters::comparison::{Difference, Stage, Symptom, Verdict};
use crate::semantics::words::counted;
use crate::semantics::{Fault, Result, Rule};

pub struct Options {
    pub seed: u64,
    /// How many programs to generate. By default, more for a command that takes a folder.
    pub count: Option<usize>,
}

/// Fails only if the command cannot be used. An interrupted test reports what it has.
pub fn test(course: &mut dyn Course, command: &mut dyn Command, options: &Options) -> Result<Report> {
    let mut batches = Batches::new(command, course.language().extensions().first().unwrap_or(&"txt"));
    let probed = batches.command.show_progress("probing").and_then(|()| probe(course, &mut batches));
    let (known, failures, looping, tally, report) = Default::default();
    let mut campaign = Campaign { course, batches, known, failures, looping, tally, report };
    match probed.and_then(|notes| campaign.run(notes, options)) {
        Err(error) if error.fault != Fault::Interrupted => return Err(error),
        outcome => {
            campaign.report.is_interrupted = outcome.is_err();
            campaign.sort_out(false)?;
        }
    }
    let Campaign { course, tally, mut report, .. } = campaign;
    report.count_rules(course.rules(), |rule| tally.has_passed(rule));
    Ok(report)
}

struct Campaign<'c, 'b> {
    course: &'c dyn Course,
    batches: Batches<'b>,
    /// For each program that has been run, how it differed.
    known: FxHashMap<String, Option<Difference>>,
    /// Those that no finding explains yet.
    failures: Vec<Failure>,
    /// Rules that seem to make the interpreter loop. Each program that used one would cost the whole time limit.
    looping: Vec<Rule>,
    tally: Tally,
    report: Report,
}

impl Campaign<'_, '_> {
    fn run(&mut self, notes: Vec<String>, options: &Options) -> Result<()> {
        self.report.notes = notes;
        self.try_all("aimed programs", aimed(self.course), true)?;
        self.sort_out(true)?;
        let count = options.count.unwrap_or(if self.batches.is_batching { 300 } else { 60 });
        let faulty: Vec<Rule> = self.report.findings.iter().flat_map(Finding::faulty).collect();
        let mut generator = Generator::new(self.course, options.seed);
        let mut cases = Vec::new();
        for _ in 0..20 * count {
            if cases.len() == count {
                break;
            }
            self.batches.command.show_progress("generating programs")?;
            cases.extend(
                generator.draw(self.course).filter(|case| !case.rules.iter().any(|rule| faulty.contains(rule))),
            );
        }
        cases.sort_by_key(|case| case.text.len());
        self.try_all("generated programs", cases, options.count.is_some())?;
        self.sort_out(true)
    }

    fn try_all(&mut self, title: &str, mut pending: Vec<Case>, is_necessary: bool) -> Result<()> {
        let (all, first_failure) = (pending.len(), self.failures.len());
        let places: FxHashMap<String, usize> = pending.iter().map(|case| case.text.clone()).zip(0..).collect();
        loop {
            pending.retain(|case| {
                !self.known.contains_key(&case.text) && !case.rules.iter().any(|rule| self.looping.contains(rule))
            });
            if pending.is_empty() || (!is_necessary && self.batches.command.is_late()) {
                return Ok(());
            }
            let differences = counted(self.failures.len(), "difference");
            self.batches.command.show_progress(&format!("{title}: {} of {all}, {differences}", all - pending.len()))?;
            let tried = self.try_some(&pending, true)?;
            self.failures.extend(tried);
            // A folder is taken in any order, but the simplest rules must be looked at first.
            self.failures[first_failure..].sort_by_key(|failure| places[&failure.case.text]);
        }
    }

    /// Runs at least one of `cases`, and gives those of them that fail. Only `is_counted` ones go into the tally.
    fn try_some(&mut self, cases: &[Case], is_counted: bool) -> Result<Vec<Failure>> {
        let texts: Vec<&str> = cases.iter().take(self.batches.size()).map(|case| case.text.as_str()).collect();
        let mut failures = Vec::new();
        for (index, mut answer) in self.batches.some(&texts)? {
            let case = &cases[index];
            // A busy machine is no fault of the interpreter.
            if matches!(answer.ending, Ending::TimedOut(_)) {
                answer = self.batches.alone(&case.text, true)?;
            }
            let difference = self.judge(case, &answer, is_counted);
            self.known.insert(case.text.clone(), difference.clone());
            let Some(difference) = difference else { continue };
            let failure = Failure { case: case.clone(), difference, is_smallest: false };
            if is_counted {
                self.tally.fail(&failure.difference.involved);
            }
            if !matches!(answer.ending, Ending::Exited(_)) {
                self.looping.extend(self.tally.suspects(&failure).first());
            }
            failures.push(failure);
        }
        Ok(failures)
    }

    fn judge(&mut self, case: &Case, answer: &Answer, is_counted: bool) -> Option<Difference> {
        let comparison = self.course.compare(&case.text, &answer.lines);
        self.report.programs += 1;
        let endless = match answer.ending {
            Ending::Exited(_) => None,
            Ending::TimedOut(seconds) => Some(format!("no end within {}", counted(seconds, "second"))),
            Ending::PrintedTooMuch => Some("output without end".to_owned()),
        };
        if is_counted && (endless.is_none() || comparison.steps > 0) {
            self.tally.pass(&comparison.passed);
        }
        match (comparison.verdict, endless) {
            (Verdict::Differs(own), None) => Some(*own),
            (Verdict::Differs(own), Some(_))
                if matches!(own.stage, Stage::Step(_)) && own.symptom != Symptom::StopsEarly =>
            {
                Some(*own)
            }
            (Verdict::Differs(own), Some(got)) => {
                Some(Difference { symptom: Symptom::Endless, got: got.into(), ..*own })
            }
            (_, Some(got)) => {
                let difference = Difference::new(Stage::Result, Symptom::Endless, got, "an end");
                Some(Difference { involved: case.rules.clone(), ..difference })
            }
            (Verdict::Unknown(reason), None) => {
                if is_counted {
                    self.report.unknown.push((case.text.clone(), reason.message.clone()));
                }
                None
            }
            (Verdict::Agrees, None) => None,
        }
    }

    /// Makes a finding of each failure that no earlier one explains.
    fn sort_out(&mut self, may_shrink: bool) -> Result<()> {
        while !self.failures.is_empty() {
            // A failure stays in the list while it shrinks, so that an interruption does not lose it.
            if !self.is_accounted_for(self.failures[0].clone(), false) {
                let is_whole_rule =
                    self.failures[0].difference.symptom == Symptom::Unwritten && self.failures[0].case.text.len() < 60;
                if may_shrink && !(is_whole_rule && self.batches.is_batching) {
                    self.shrink_first()?;
                }
                let mut failure = self.failures[0].clone();
                // A rule that has never worked is missing itself, whatever it relies on.
                let has_worked = self.tally.suspects(&failure).first().is_some_and(|&rule| self.tally.has_passed(rule));
                failure.difference.helper.take_if(|_| failure.difference.symptom == Symptom::Unwritten && !has_worked);
                if !self.is_accounted_for(failure.clone(), true) {
                    self.report.findings.push(Finding {
                        suspects: self.tally.suspects(&failure),
                        failure,
                        also: Vec::new(),
                    });
                }
            }
            self.failures.remove(0);
        }
        Ok(())
    }

    /// Whether a finding explains `failure`, or takes it as a relative. A long one must first be shrunk for that.
    fn is_accounted_for(&mut self, failure: Failure, is_shrunk: bool) -> bool {
        let findings = &mut self.report.findings;
        if findings.iter().any(|finding| finding.explains(&failure.difference)) {
            return true;
        }
        let is_clear = is_shrunk || failure.difference.chain.len() == 1 || !failure.case.aims.is_empty();
        let Some(&rule) = self.tally.suspects(&failure).first().filter(|_| is_clear) else { return false };
        let relative = findings.iter_mut().find(|finding| finding.is_akin_to(&failure.difference, rule));
        relative.map(|finding| finding.also.push((rule, failure.case.text))).is_some()
    }

    /// Takes the shortest cut that keeps the fault, for as long as there is one.
    fn shrink_first(&mut self) -> Result<()> {
        const MOST_RUNS: usize = 50;
        const MOST_IN_A_FOLDER: usize = 120;
        let mut runs = if self.failures[0].difference.symptom == Symptom::Endless { 0 } else { MOST_RUNS };
        'rounds: loop {
            let failure = self.failures[0].clone();
            let mut texts = [failure.difference.restarts.clone(), self.course.smaller(&failure.case.text)].concat();
            texts.retain(|text| text.len() < failure.case.text.len());
            texts.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
            texts.dedup();
            let (course, looping) = (self.course, self.looping.clone());
            let is_promising = |case: &Case| {
                let needed = failure.case.aims.iter().find(|aim| failure.case.rules.contains(aim));
                needed.map_or_else(
                    || failure.difference.involved.iter().any(|rule| case.rules.contains(rule)),
                    |aim| case.rules.contains(aim),
                ) && !case
                    .rules
                    .iter()
                    .any(|rule| looping.contains(rule) && !failure.difference.involved.contains(rule))
            };
            let mut cases = texts.iter().filter_map(|text| course.admit(text)).filter(is_promising);
            loop {
                let batch: Vec<Case> = cases.by_ref().take(self.batches.size().min(MOST_IN_A_FOLDER)).collect();
                if batch.is_empty() {
                    self.failures[0].is_smallest = true;
                    return Ok(());
                }
                for case in &batch {
                    while !self.known.contains_key(&case.text) {
                        if runs == 0 || self.batches.command.is_late() {
                            return Ok(());
                        }
                        let findings = counted(self.report.findings.len(), "finding");
                        self.batches.command.show_progress(&format!("shrinking a difference, after {findings}"))?;
                        let pending: Vec<Case> =
                            batch.iter().filter(|case| !self.known.contains_key(&case.text)).cloned().collect();
                        let failed = self.try_some(&pending, false)?;
                        let has_looped = failed.iter().any(|failure| failure.difference.symptom == Symptom::Endless);
                        runs = runs.saturating_sub(if has_looped {
                            MOST_RUNS
                        } else if self.batches.is_batching {
                            4
                        } else {
                            1
                        });
                    }
                    if let Some(difference) =
                        self.known[&case.text].as_ref().filter(|own| is_same_fault(&failure.difference, own))
                    {
                        let aims =
                            if failure.case.aims.is_empty() { case.aims.clone() } else { failure.case.aims.clone() };
                        self.failures[0] = Failure {
                            case: Case { aims, ..case.clone() },
                            difference: difference.clone(),
                            is_smallest: false,
                        };
                        continue 'rounds;
                    }
                }
            }
        }
    }
}

/// Whether `smaller`, the difference of a smaller program, leaves the same rule at fault.
fn is_same_fault(difference: &Difference, smaller: &Difference) -> bool {
    match (difference.stage, smaller.stage) {
        (Stage::Step(_), Stage::Step(_)) => {
            (difference.symptom == Symptom::Unwritten) == (smaller.symptom == Symptom::Unwritten)
                && (smaller.suspects.first() == difference.suspects.first()
                    || smaller.involved.iter().all(|rule| difference.involved.contains(rule)))
        }
        (stage, other) => stage == other && difference.symptom == smaller.symptom,
    }
}
