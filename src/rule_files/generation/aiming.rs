//! Exercises in which every rule does real work. Hardly any random loop both goes round and ends, so programs are bred:
//! one whose run shows something new is kept, and changed a little at a time.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::exercises::is_settable;
use super::sampler::Sampler;
use crate::rule_files::solver::code::{Clause, Code, Expression, Rules, Shape, Start};
use crate::rule_files::solver::first_answer::Solver;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::grammar::SortId;
use crate::rule_files::terms::print;
use crate::rule_files::terms::term::{Data, Kind, Term};
use crate::semantics::words::interned;
use crate::semantics::{JudgmentKind, Limits, Result, Template, ViewOptions};

const TRIALS: usize = 30_000;
/// The work of all the trials, and of one.
const WORK: (u64, u64) = (6_000_000, 8000);
const FEWEST_STEPS: usize = 3;
const MOST_STEPS: usize = 24;
const LARGEST: u32 = 24;
const FOR_EACH_RULE: usize = 25;

struct Conduct {
    /// For each step, the rules of its derivation, the innermost first.
    steps: Vec<Vec<usize>>,
    ends_well: bool,
}

struct Breeder<'r> {
    rules: &'r Rules,
    run: &'r Start,
    sampler: Sampler<'r>,
    /// The forms that some rule unfolds into a term which has that form again.
    loops: Vec<Kind>,
    /// Programs whose runs have had three steps in a row that no earlier one's had.
    pioneers: Vec<Term>,
    seen: FxHashSet<([usize; 3], bool)>,
    /// By rule, the programs that are worth setting and use it.
    worthy: Vec<Vec<Term>>,
    texts: IndexSet<String>,
}

/// The form of a rule's subject.
fn form_of(rules: &Rules, clause: &Clause) -> Option<Kind> {
    let subject = clause.inputs.get(rules.procedures[clause.procedure].subject)?;
    if let Shape::Form(kind) = subject.shape { Some(kind) } else { None }
}

fn unfolded_form(rules: &Rules, clause: &Clause) -> Option<Kind> {
    let (kind, product) = (form_of(rules, clause)?, &clause.outputs[rules.procedures[clause.procedure].product?]);
    let parts = &clause.inputs[rules.procedures[clause.procedure].subject].kids;
    let is_again = |built: &&Expression| {
        let is_kept =
            parts.iter().zip(&built.kids).all(|(part, kid)| part.slot().is_some() && part.slot() == kid.slot());
        matches!(built.code, Code::Build(own) if own == kind) && is_kept
    };
    product.parts().skip(1).find(is_again).map(|_| kind)
}

/// Always the same whole programs. Nothing for a file with no small steps.
pub fn aimed_exercises(rules: &Rules) -> Vec<Template> {
    let Some(run) = &rules.run else { return Vec::new() };
    let mut breeder = Breeder {
        rules,
        run,
        sampler: Sampler::new(rules, 1),
        loops: rules.clauses.iter().filter_map(|clause| unfolded_form(rules, clause)).collect(),
        pioneers: Vec::new(),
        seen: FxHashSet::default(),
        worthy: vec![Vec::new(); rules.clauses.len()],
        texts: IndexSet::new(),
    };
    let mut spent = 0;
    for trial in 0..TRIALS {
        let short = breeder.short_rules();
        if spent > WORK.0 || short.is_empty() {
            break;
        }
        let Some(program) = breeder.offspring(trial, &short).filter(|program| program.size <= LARGEST) else {
            continue;
        };
        let solver = &mut Solver::new(rules, Budget::of(WORK.1, Limits::default()), 0);
        if let Ok(Some(conduct)) = breeder.conduct(&program, solver) {
            breeder.keep(program, &conduct);
        }
        spent += solver.budget.spent();
    }
    breeder.texts.iter().map(|text| Template { symbol: "exercise", text: interned(text) }).collect()
}

impl Breeder<'_> {
    /// The small-step rules that have too few programs.
    fn short_rules(&self) -> Vec<usize> {
        let is_step = |clause: &Clause| self.rules.procedures[clause.procedure].role == Some(JudgmentKind::Step);
        (0..self.worthy.len())
            .filter(|&id| is_step(&self.rules.clauses[id]) && self.worthy[id].len() < FOR_EACH_RULE)
            .collect()
    }

    fn offspring(&mut self, trial: usize, short: &[usize]) -> Option<Term> {
        let aim = short[self.sampler.below(short.len())];
        let has_form = |term: &&Term| {
            form_of(self.rules, &self.rules.clauses[aim])
                .is_none_or(|kind| term.parts().any(|part| part.kind() == kind))
        };
        let parents: Vec<&Term> = match trial % 4 {
            0 => Vec::new(),
            1 if !self.worthy[aim].is_empty() => self.worthy[aim].iter().collect(),
            _ => self.pioneers.iter().rev().filter(has_form).take(100).collect(),
        };
        let Some(&parent) = parents.get(self.sampler.below(parents.len())) else {
            let size = 3 + self.sampler.below(12);
            return self.sampler.sample(self.rules.program, size);
        };
        self.changed(&parent.clone(), self.rules.program)
    }

    /// `term` with one part drawn anew, or put inside a new form.
    fn changed(&mut self, term: &Term, sort: SortId) -> Option<Term> {
        let grammar = &self.rules.grammar;
        let mut place = self.sampler.below(term.size as usize);
        if place > 0 {
            let hole = term.kids().iter().position(|kid| {
                let is_here = place <= kid.size as usize;
                place = place.saturating_sub(kid.size as usize);
                is_here
            })?;
            let own = grammar.sorts[sort].alternatives.iter().rfind(|each| each.kind == term.kind())?;
            let kid = self
                .changed(&term.kids()[hole], own.holes[hole])
                .filter(|_| !grammar.forms[own.kind].is_binder(hole))?;
            return Some(grammar.with_kid(term, hole, kid));
        }
        let size = 1 + self.sampler.below(6);
        let drawn = self.sampler.sample(sort, size)?;
        let hole = self.sampler.below(2 * drawn.kids().len());
        if hole >= drawn.kids().len() {
            return Some(drawn);
        }
        let mut kids = drawn.kids().to_vec();
        kids[hole] = term.clone();
        Some(grammar.node(drawn.kind(), Data::of(&kids))).filter(|whole| whole.sorts >> sort & 1 == 1)
    }

    /// Nothing if the program is ill typed.
    fn conduct(&self, program: &Term, solver: &mut Solver) -> Result<Option<Conduct>> {
        let (rules, run) = (self.rules, self.run);
        if let Some(typing) = rules.typing.as_ref().filter(|typing| !typing.needs_context)
            && typing.derive(rules, program, solver)?.is_none()
        {
            return Ok(None);
        }
        let (mut state, mut steps) = (run.inputs(rules, program, solver)?, Vec::new());
        solver.levels = usize::MAX;
        while steps.len() <= MOST_STEPS {
            let Some(step) = solver.solve(run.judgment, &state)? else {
                let ends_well =
                    run.outcome(&state, solver)?.is_some() && !rules.is_error(&state[run.program], solver)?;
                return Ok(Some(Conduct { steps, ends_well }));
            };
            let derived = solver.records.iter().filter(|record| record.outputs.is_some());
            steps.push(derived.filter_map(|record| Some(record.attempt.as_ref()?.clause)).collect());
            state = step.outputs;
        }
        Ok(Some(Conduct { steps, ends_well: false }))
    }

    fn keep(&mut self, program: Term, Conduct { steps, ends_well }: &Conduct) {
        let rules = self.rules;
        let redexes: Vec<usize> = steps.iter().filter_map(|step| step.first().copied()).collect();
        let known = self.seen.len();
        self.seen.extend(redexes.windows(3).map(|row| ([row[0], row[1], row[2]], *ends_well)));
        if self.seen.len() > known {
            self.pioneers.push(program.clone());
        }
        let goes_round = |&kind: &Kind| {
            let tests = steps.iter().flatten().filter(|&&clause| form_of(rules, &rules.clauses[clause]) == Some(kind));
            tests.count() >= 2 * program.parts().filter(|part| part.kind() == kind).count()
        };
        let is_step =
            |&clause: &usize| rules.procedures[rules.clauses[clause].procedure].role == Some(JudgmentKind::Step);
        let used: IndexSet<usize> = steps.iter().flatten().copied().filter(is_step).collect();
        let is_wanted = used.iter().any(|&clause| self.worthy[clause].len() < FOR_EACH_RULE);
        if *ends_well && is_wanted && steps.len() >= FEWEST_STEPS && self.loops.iter().all(goes_round) {
            let text = print::result_text(&rules.grammar, &program, ViewOptions::SCREEN);
            if is_settable(&text) && self.texts.insert(text) {
                used.into_iter().for_each(|clause| self.worthy[clause].push(program.clone()));
            }
        }
    }
}
