//! Copies a recorded search into a derivation.

use rustc_hash::FxHashMap;

use super::chain::Chain;
use super::conditions::{QUOTED, reads_back, side_condition, substitutions};
use crate::rule_files::solver::claims::Location;
use crate::rule_files::solver::code::Rules;
use crate::rule_files::solver::record::{Attempt, Questions};
use crate::rule_files::solver::tabling::Poll;
use crate::rule_files::terms::grammar::Grammar;
use crate::rule_files::terms::term::{Node, Term};
use crate::semantics::{Claim, Derivation, Explanation, Recorder, Reduction, Result, ViewOptions};

const JUDGMENT: ViewOptions = ViewOptions { budget: 300, ..ViewOptions::FOLDED };
const STEP: ViewOptions = ViewOptions { budget: 2000, ..ViewOptions::FOLDED };
/// A recorder has no room for a text that is longer than this.
const WHOLE: ViewOptions = ViewOptions { budget: 40 << 20, full_functions: true, ..ViewOptions::SCREEN };
const MOST_SEARCHES: usize = 12;

/// For some records, where the redex and the product lie.
type Marked = FxHashMap<usize, (Location, Option<Location>)>;

enum Task {
    Open(usize),
    /// With whether its claim has its outputs already.
    Close(usize, bool),
    Fact(String),
    /// A premise that lies beyond the recorded depth.
    Hidden,
}

/// Copies the derivation at the end of `records` into `recorder`. One that failed is left open at the judgment that did.
pub fn draw(rules: &Rules, records: &Questions, recorder: &mut Recorder, poll: Poll) -> Result<()> {
    let options = if recorder.is_whole() { WHOLE } else { JUDGMENT };
    Drawer { rules, records, options, marked: Marked::default(), starts: Starts::default() }.draw(
        records.len() - 1,
        recorder,
        poll,
    )
}

struct Drawer<'a> {
    rules: &'a Rules,
    records: &'a Questions,
    options: ViewOptions,
    marked: Marked,
    starts: Starts<'a>,
}

/// For each long term met so far, a part whose text is as much of its own as there is room for. The way down to the
/// first word of `1 + 2 + … + n` is as long as the term, so without these a derivation of it would take quadratic time.
#[derive(Default)]
struct Starts<'a>(FxHashMap<*const Node, &'a Term>);

impl<'a> Starts<'a> {
    fn of(&mut self, grammar: &Grammar, term: &'a Term, room: usize) -> Term {
        let first = |term: &'a Term| {
            let (form, kid) = (&grammar.forms[term.kind()], term.kids().first()?);
            let inner = &grammar.forms[kid.kind()];
            let is_bare = form.has_left_edge && inner.has_left_edge && inner.level >= form.needs(true);
            (is_bare && term.label.is_none() && kid.size as usize / 2 > room).then_some(kid)
        };
        let mut passed = Vec::new();
        let mut start = term;
        while let Some(kid) = first(start) {
            if let Some(known) = self.0.get(&start.address()) {
                start = known;
                break;
            }
            passed.push(start.address());
            start = kid;
        }
        self.0.extend(passed.into_iter().map(|address| (address, start)));
        start.clone()
    }
}

impl<'a> Drawer<'a> {
    fn shortened(&mut self, terms: &'a [Term]) -> Vec<Term> {
        let room = if self.marked.is_empty() { self.options.budget } else { usize::MAX };
        terms.iter().map(|term| self.starts.of(&self.rules.grammar, term, room)).collect()
    }

    fn draw(&mut self, root: usize, recorder: &mut Recorder, poll: Poll) -> Result<()> {
        const TASKS_BETWEEN_POLLS: usize = 1000;
        let (rules, records, options) = (self.rules, self.records, self.options);
        let mut tasks = vec![(Task::Open(root), 1)];
        let mut done = 0usize;
        while let Some((task, level)) = tasks.pop() {
            done += 1;
            if done.is_multiple_of(TASKS_BETWEEN_POLLS) {
                poll(0)?;
            }
            match task {
                Task::Open(id) if level <= recorder.levels() => {
                    let record = &records[id];
                    let whole = self.whole(id);
                    tasks.extend(record.outputs.is_some().then_some((Task::Close(id, whole.is_some()), level)));
                    let inputs = self.shortened(&record.inputs);
                    let redex = self.marked.get(&id).map(|(redex, _)| redex);
                    recorder
                        .open(|| whole.unwrap_or_else(|| rules.claim(record.procedure, &inputs, options, redex)))?;
                    if let Some(attempt) = &record.attempt {
                        recorder.name(rules.clauses[attempt.clause].rule);
                        tasks.extend(
                            self.premises(attempt, recorder.is_whole()).into_iter().rev().map(|task| (task, level + 1)),
                        );
                    }
                }
                Task::Close(_, true) => recorder.close(String::new),
                Task::Close(id, false) => {
                    let outputs = self.shortened(records[id].outputs.as_deref().unwrap_or_default());
                    let product = self.marked.get(&id).and_then(|(_, product)| product.as_ref());
                    recorder.close(|| rules.result(records[id].procedure, &outputs, options, product));
                }
                Task::Open(id) if records[id].outputs.is_none() => return recorder.open(Claim::default),
                Task::Open(_) | Task::Hidden | Task::Fact(_) => {
                    recorder.open(|| Claim::fact(if let Task::Fact(text) = task { text } else { String::new() }))?;
                    recorder.close(String::new);
                }
            }
        }
        Ok(())
    }

    /// The claim of a judgment that cannot be drawn as its inputs and then its outputs.
    fn whole(&self, id: usize) -> Option<Claim> {
        let record = &self.records[id];
        let outputs: Vec<Option<Term>> = record.outputs.iter().flatten().cloned().map(Some).collect();
        let parts = self.rules.procedures[record.procedure].goal(&record.inputs, &outputs);
        self.rules.whole_claim(record.procedure, &parts, self.options)
    }

    /// What stands above the bar, as far as the rule has come.
    fn premises(&self, attempt: &Attempt, is_whole: bool) -> Vec<Task> {
        let (rules, clause) = (self.rules, &self.rules.clauses[attempt.clause]);
        let stop = clause.steps.get(attempt.steps).map(|step| step.line);
        let premises = clause.lines.len() - 1;
        let has_begun = clause.steps.iter().take(attempt.steps + 1).any(|step| step.line < premises);
        let reached = if has_begun { premises } else { 0 };
        let mut tasks = Vec::new();
        for line in (0..reached).take_while(|&line| stop.is_none_or(|stop| line <= stop)) {
            let before = tasks.len();
            let own = attempt.premises.iter().filter(|&&(step, _)| clause.steps[step].line == line);
            tasks.extend(own.map(|&(_, premise)| Task::Open(premise)));
            match clause.steps.iter().position(|step| step.line == line && rules.is_judgment(&step.test)) {
                Some(step) if tasks.len() == before && step < attempt.steps && !clause.is_in_loop(step) => {
                    tasks.push(Task::Hidden);
                }
                None if stop != Some(line) && (!is_whole || reads_back(rules, attempt, line)) => {
                    let options = if is_whole { WHOLE } else { QUOTED };
                    tasks.extend(side_condition(rules, attempt, line, options).map(Task::Fact));
                }
                _ => {}
            }
        }
        if !self.marked.is_empty() {
            tasks.extend(substitutions(rules, attempt, 80).iter().map(|each| Task::Fact(each.text())));
        }
        tasks
    }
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
            let (records, marked) = (&self.records[..], marked.clone());
            let mut drawer = Drawer { rules, records, options: STEP, marked, starts: Starts::default() };
            drawer.draw(root, &mut recorder, &mut |_| Ok(())).ok()?;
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
