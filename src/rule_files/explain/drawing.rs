//! Copies a recorded search into a derivation.

use rustc_hash::FxHashMap;

use super::chain::Chain;
use super::conditions::{side_condition, substitutions};
use crate::rule_files::solver::claims::Location;
use crate::rule_files::solver::code::Rules;
use crate::rule_files::solver::record::Questions;
use crate::semantics::{Claim, Derivation, Explanation, Recorder, Reduction, Result, ViewOptions};

const JUDGMENT: ViewOptions = ViewOptions { budget: 300, ..ViewOptions::FOLDED };
const STEP: ViewOptions = ViewOptions { budget: 2000, ..ViewOptions::FOLDED };
const MOST_SEARCHES: usize = 12;

/// For some records, where the redex and the product lie.
type Marked = FxHashMap<usize, (Location, Option<Location>)>;

enum Task {
    Open(usize),
    Close(usize),
    Fact(String),
    /// A premise that lies beyond the recorded depth.
    Hidden,
}

/// Questions the derivation at the end of `records`. One that failed is left open at the judgment that did.
pub fn draw(rules: &Rules, records: &Questions, recorder: &mut Recorder) -> Result<()> {
    draw_from(rules, (records, records.len() - 1), (JUDGMENT, &Marked::default()), recorder)
}

fn draw_from(
    rules: &Rules,
    (records, root): (&Questions, usize),
    (options, marked): (ViewOptions, &Marked),
    recorder: &mut Recorder,
) -> Result<()> {
    let mut tasks = vec![(Task::Open(root), 1)];
    while let Some((task, level)) = tasks.pop() {
        let id = match task {
            Task::Open(id) if level <= recorder.levels() => id,
            Task::Close(id) => {
                let (record, product) = (&records[id], marked.get(&id).and_then(|(_, product)| product.as_ref()));
                recorder.close(|| {
                    rules.result(record.procedure, record.outputs.as_deref().unwrap_or_default(), options, product)
                });
                continue;
            }
            Task::Open(id) if records[id].outputs.is_none() => return recorder.open(Claim::default),
            leaf => {
                recorder.open(|| Claim::fact(if let Task::Fact(text) = leaf { text } else { String::new() }))?;
                recorder.close(String::new);
                continue;
            }
        };
        let record = &records[id];
        recorder
            .open(|| rules.claim(record.procedure, &record.inputs, options, marked.get(&id).map(|(redex, _)| redex)))?;
        tasks.extend(record.outputs.is_some().then_some((Task::Close(id), level)));
        let Some(attempt) = &record.attempt else { continue };
        let (clause, from) = (&rules.clauses[attempt.clause], tasks.len());
        recorder.name(clause.rule);
        let stop = clause.steps.get(attempt.steps).map(|step| step.line);
        let reached = if attempt.steps < clause.matching_steps { 0 } else { clause.lines.len() - 1 };
        for line in (0..reached).take_while(|&line| stop.is_none_or(|stop| line <= stop)) {
            let asked = clause.steps.iter().position(|step| step.line == line && rules.is_judgment(&step.test));
            let task = match asked {
                Some(step) if step < attempt.steps => Some(attempt.premise(step).map_or(Task::Hidden, Task::Open)),
                Some(step) => attempt.premise(step).map(Task::Open),
                None => side_condition(rules, attempt, line).filter(|_| stop != Some(line)).map(Task::Fact),
            };
            tasks.extend(task.map(|task| (task, level + 1)));
        }
        if !marked.is_empty() {
            tasks.extend(substitutions(rules, attempt, 80).iter().map(|each| (Task::Fact(each.text()), level + 1)));
        }
        tasks[from..].reverse();
    }
    Ok(())
}

impl Chain {
    fn omitted(&self) -> usize {
        self.spine.len().saturating_sub(MOST_SEARCHES + 1)
    }

    fn marked(&self, rules: &Rules) -> Marked {
        let last = self.spine.len() - 1;
        (self.omitted()..=last).map(|level| (self.spine[level].record, self.locations(rules, level, last))).collect()
    }

    /// The step's derivation, and how many outer rules it leaves out.
    pub fn derivation(&self, rules: &Rules) -> Option<(Derivation, usize)> {
        let (root, marked) = (self.spine[self.omitted()].record, self.marked(rules));
        self.records[root].outputs.as_ref()?;
        // A step may rest on a big step of any size.
        [MOST_SEARCHES + 40, MOST_SEARCHES + 2, 2].into_iter().find_map(|depth| {
            let mut recorder = Recorder::to_depth(depth);
            draw_from(rules, (&self.records, root), (STEP, &marked), &mut recorder).ok()?;
            Some((recorder.finish(None), self.omitted()))
        })
    }

    pub fn explanation(&self, rules: &Rules) -> Option<Explanation> {
        let (spine, marked) = (&self.spine[self.omitted()..], self.marked(rules));
        let reduction = |id: usize| {
            let (record, (redex, product)) = (&self.records[id], &marked[&id]);
            let row = rules.procedures[record.procedure].input_row();
            Some(Reduction {
                rule: self.rule(rules, id)?,
                before: rules.filled_row((row, 0), &record.inputs, STEP, [Some(redex), None]).0,
                after: rules.result(record.procedure, record.outputs.as_ref()?, STEP, product.as_ref()),
            })
        };
        let reductions = spine.iter().map(|link| reduction(link.record)).collect::<Option<_>>()?;
        let conditions = substitutions(rules, self.records[spine.last()?.record].attempt.as_ref()?, STEP.budget);
        Some(Explanation { reductions, omitted: self.omitted(), conditions })
    }
}
