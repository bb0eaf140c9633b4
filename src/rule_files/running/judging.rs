//! From a program to a judgment's inputs, and from its outputs to a result.

use std::rc::Rc;

use crate::rule_files::explain::chain::failing_spine;
use crate::rule_files::explain::drawing::draw;
use crate::rule_files::explain::failure::failure;
use crate::rule_files::programs::problems::Program;
use crate::rule_files::solver::code::{Rules, Start};
use crate::rule_files::solver::first_answer::Solver;
use crate::rule_files::solver::record::Solution;
use crate::rule_files::solver::strand::Parts;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::grammar::row_text;
use crate::rule_files::terms::print;
use crate::rule_files::terms::term::Term;
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Fault, Limits, Recorder, Result, RunContext, Source, ViewOptions};

/// How a program has ended, if it has ended well.
#[derive(Clone)]
pub struct Outcome {
    pub outputs: Vec<Term>,
    /// Nothing if the line has no metavariable among its outputs.
    pub result: Option<Term>,
}

impl Start {
    /// The judgment's inputs for `program`.
    pub fn inputs(&self, rules: &Rules, program: &Term, solver: &mut Solver) -> Result<Vec<Term>> {
        let judgment = &rules.procedures[self.judgment];
        let fits = |inputs: &Vec<Term>| {
            judgment
                .signatures
                .iter()
                .any(|sorts| inputs.iter().zip(sorts).all(|(term, sort)| term.sorts >> sort & 1 == 1))
        };
        let inputs = solver.solve(self.begin, std::slice::from_ref(program))?.map(|solution| solution.outputs);
        inputs.filter(fits).ok_or_else(|| {
            let (program, row) = (rules.quote(program), quoted(&row_text(&judgment.row)));
            let error = Diagnostic::usage(format!(
                "with the program {program}, this line's inputs are outside the sorts of {row}"
            ));
            error
                .at(self.place.clone())
                .hint("widen the judgment's sorts; if the program has sugar, see that it means a term of its own sort")
        })
    }

    /// The same, with the state or the context that the program brings.
    pub fn first_inputs(&self, rules: &Rules, program: &Program, limits: Limits) -> Result<Vec<Term>> {
        let usual = self.inputs(rules, &program.term, &mut Solver::new(rules, Budget::new(limits), 0))?;
        Ok(program.inputs(self, rules, usual))
    }

    /// Nothing if `outputs` do not match the line's.
    pub fn outcome(&self, outputs: &[Term], solver: &mut Solver) -> Result<Option<Outcome>> {
        let finished = solver.solve(self.finish, outputs)?;
        Ok(finished.map(|mut solution| Outcome { outputs: outputs.to_vec(), result: solution.outputs.pop() }))
    }

    /// How a program ends by one derivation, if it has one that fits the line.
    pub fn derive(&self, rules: &Rules, program: &Term, solver: &mut Solver) -> Result<Option<Outcome>> {
        let inputs = self.inputs(rules, program, solver)?;
        solver.solve(self.judgment, &inputs)?.map_or(Ok(None), |solution| self.outcome(&solution.outputs, solver))
    }

    /// The line's outputs as it writes them, in backquotes.
    pub fn wanted(&self) -> String {
        quoted(&self.wanted)
    }

    pub fn text(&self, rules: &Rules, outcome: &Outcome, budget: usize) -> String {
        let options = ViewOptions { budget, ..ViewOptions::SCREEN };
        match (&outcome.result, rules.procedures[self.judgment].output_row()) {
            (Some(result), _) => print::result_text(&rules.grammar, result, options),
            (None, []) => "derivable".to_owned(),
            (None, _) => rules.result(self.judgment, &outcome.outputs, options, None).text,
        }
    }
}

impl Rules {
    /// Whether `term` matches the `error` line.
    pub fn is_error(&self, term: &Term, solver: &mut Solver) -> Result<bool> {
        self.error.map_or(Ok(false), |error| Ok(solver.solve(error, std::slice::from_ref(term))?.is_some()))
    }

    pub fn error_result(&self, term: &Term, source: &Rc<Source>) -> Diagnostic {
        let error = Diagnostic::new(Fault::Runtime, format!("the program ends in the error {}", self.quote(term)));
        term.origin().map(|span| source.place(span)).into_iter().fold(error, Diagnostic::at)
    }

    /// Derives a goal into `recorder`. Without a derivation, the error is a `fault`.
    pub fn prove(
        &self,
        (judgment, goal): (usize, &Parts),
        (fault, source): (Fault, &Rc<Source>),
        solver: &mut Solver,
        context: &mut RunContext,
        recorder: &mut Recorder,
    ) -> Result<Solution> {
        let fresh = Budget::new(context.limits);
        solver.most_asked = context.limits.steps;
        solver.levels = recorder.levels();
        let poll = &mut |asked| context.poll(asked);
        let solution = solver.answer(judgment, goal, poll)?;
        if recorder.is_on() {
            draw(self, &solver.records, recorder, poll)?;
        } else if solution.is_none() {
            // Failures are dear to keep, so they are kept only once it is known that they matter.
            solver.levels = 1;
            solver.budget = fresh;
            solver.answer(judgment, goal, poll)?;
        }
        solver.levels = 0;
        solution
            .ok_or_else(|| failure(self, (&solver.records, &failing_spine(&solver.records)), (fault, source), fresh))
    }

    /// Derives the judgment of an `eval` or `type` line for a program. Without a derivation, the error is a `fault`.
    pub fn judge(
        &self,
        (start, fault): (&Start, Fault),
        (inputs, source): (&[Term], &Rc<Source>),
        context: &mut RunContext,
        recorder: &mut Recorder,
    ) -> Result<Outcome> {
        let mut solver = Solver::new(self, Budget::new(context.limits), 0);
        let goal = self.procedures[start.judgment].goal(inputs, &[]);
        let solution = self.prove((start.judgment, &goal), (fault, source), &mut solver, context, recorder)?;
        for line in &solution.printed {
            context.print(&self.printed(line));
            context.poll(0)?;
        }
        let outcome = start.outcome(&solution.outputs, &mut solver)?;
        let result = outcome.as_ref().map_or(solution.outputs.first(), |outcome| outcome.result.as_ref());
        if let Some(result) = result.filter(|_| fault == Fault::Runtime)
            && self.is_error(result, &mut solver)?
        {
            return Err(self.error_result(result, source));
        }
        outcome.ok_or_else(|| {
            let derived = self.quote_judgment(start.judgment, inputs, Some(&solution.outputs));
            Diagnostic::new(fault, format!("the rules give {derived}, but a program must give {}", start.wanted()))
        })
    }
}
