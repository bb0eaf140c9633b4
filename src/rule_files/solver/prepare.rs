//! Works out, once a file has been compiled, what the drivers need to know of its judgments.

use super::code::{Clause, Code, Move, Procedure, Rules, Shape};
use crate::rule_files::terms::cycles;
use crate::rule_files::terms::grammar::{Grammar, INTERNAL, SortId};
use crate::rule_files::terms::term::Kind;
use crate::semantics::JudgmentKind;

pub fn prepare(mut rules: Rules) -> Rules {
    give_roles(&mut rules);
    for map in knotted_maps(&rules.clauses) {
        cycles::add_cycles(&mut rules.grammar, map);
    }
    rules.sugar.resize_with(rules.grammar.forms.len(), || None);
    choose_drivers(&mut rules);
    for (id, procedure) in rules.procedures.iter_mut().enumerate() {
        let program = rules.run.as_ref().filter(|run| run.judgment == id).map(|run| run.program);
        let own = rules.clauses.iter().enumerate().filter(|(_, clause)| clause.procedure == id);
        index(procedure, own.collect(), program, &rules.grammar);
    }
    rules
}

fn knotted_maps(clauses: &[Clause]) -> Vec<Kind> {
    let values = clauses.iter().flat_map(|clause| &clause.steps).flat_map(|step| step.test.expressions());
    values.filter_map(|value| if let Code::Knot(map) = value.code { Some(map) } else { None }).collect()
}

/// Whatever asks something that needs the searching driver needs it too.
fn choose_drivers(rules: &mut Rules) {
    let procedures = &mut rules.procedures;
    let mut askers = vec![Vec::new(); procedures.len()];
    let (mut searched, mut naming) = (Vec::new(), Vec::new());
    for clause in &rules.clauses {
        clause.asked().for_each(|asked| askers[asked].push(clause.procedure));
        searched.extend(clause.moves().next().map(|_| clause.procedure));
        naming.extend(clause.moves().any(|step| matches!(step, Move::NewName(..))).then_some(clause.procedure));
    }
    let relations: Vec<usize> = (0..procedures.len()).filter(|&id| procedures[id].is_relation).collect();
    let mut spread = |mut pending: Vec<usize>, flag: fn(&mut Procedure) -> &mut bool| {
        while let Some(id) = pending.pop() {
            if !std::mem::replace(flag(&mut procedures[id]), true) {
                pending.extend(&askers[id]);
            }
        }
    };
    spread([searched, relations.clone()].concat(), |procedure| &mut procedure.is_searched);
    spread(relations, |procedure| &mut procedure.asks_relations);
    spread(naming, |procedure| &mut procedure.makes_names);
}

/// A judgment has the role of the line that names it, or else of the first that has its arrow.
fn give_roles(rules: &mut Rules) {
    let lines =
        [(JudgmentKind::Step, &rules.run), (JudgmentKind::Eval, &rules.eval), (JudgmentKind::Type, &rules.typing)];
    let lines = || lines.iter().filter_map(|(role, line)| Some((*role, line.as_ref()?.judgment)));
    let arrows: Vec<_> = rules.procedures.iter().map(|each| each.arrow.map(|at| each.row[at].terminal)).collect();
    for (id, procedure) in rules.procedures.iter_mut().enumerate() {
        let by_arrow = || lines().find(|&(_, named)| arrows[id].is_some() && arrows[named] == arrows[id]);
        procedure.role =
            lines().find(|&(_, named)| named == id).or_else(by_arrow).map(|(role, _)| role).or(procedure.role);
    }
}

/// Lists a procedure's clauses by the outermost form of the input that tells most of them apart.
fn index(procedure: &mut Procedure, clauses: Vec<(usize, &Clause)>, program: Option<usize>, grammar: &Grammar) {
    let telling = |&input: &usize| {
        let is_taken_apart = |clause: &Clause| !matches!(clause.inputs[input].shape, Shape::Anything | Shape::Slot(..));
        let forms = |sorts: &Vec<SortId>| grammar.sorts[sorts[input]].alternatives.len();
        let taken_apart = clauses.iter().filter(|(_, clause)| is_taken_apart(clause)).count();
        (program == Some(input), taken_apart, procedure.signatures.first().map(forms))
    };
    let subject = (0..procedure.inputs).rev().max_by_key(telling).unwrap_or(0);
    let admitting = |kind| {
        let admits = |clause: &Clause| {
            clause.inputs.get(subject).is_none_or(|pattern| kind == INTERNAL || pattern.admits(kind, grammar))
        };
        clauses.iter().filter(|(_, clause)| admits(clause)).map(|&(id, _)| id).collect()
    };
    procedure.candidates = (0..grammar.forms.len()).map(admitting).collect();
    procedure.slots = clauses.iter().map(|(_, clause)| clause.slots).max().unwrap_or(0);
    procedure.subject = subject;
    let is_alike = |&output: &usize| {
        let shares = |sorts: &Vec<SortId>| grammar.sorts[sorts[subject]].shares >> sorts[procedure.inputs + output] & 1;
        procedure.signatures.iter().any(|sorts| shares(sorts) == 1)
    };
    let outputs = (subject..procedure.outputs).chain(0..procedure.outputs);
    procedure.product =
        outputs.filter(|_| procedure.role == Some(JudgmentKind::Step) && procedure.inputs > 0).find(is_alike);
}
