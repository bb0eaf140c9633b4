//! Smaller programs that may show the same fault.

use super::edition::Lab;
use super::follower::{ExpectedStep, address_of, computed};
use super::source;
use super::term::{Form, Mode, Term};

/// Programs that begin with `step` or an inner part of it, innermost first. They declare the cells that they use.
pub fn restarts(step: &ExpectedStep, lab: Lab) -> Vec<String> {
    const MOST: usize = 6;
    let terms: Vec<&Term> = step.terms().collect();
    let program = |term: &&Term| {
        let mut used = Vec::new();
        let mut program = as_source(term, &mut used);
        for (address, contents) in step.before.memory.iter().rev() {
            if used.contains(address) {
                let mode = if matches!(contents.form, Form::Object(_)) { Mode::Const } else { Mode::Var };
                program = Form::Declare(mode, format!("m{address}")).of([as_source(contents, &mut used), program]);
            }
        }
        source::test(&program, lab)
    };
    terms.iter().rev().take(MOST).map(program).collect()
}

/// `term` with a variable for each address, which is added to `used`.
fn as_source(term: &Term, used: &mut Vec<usize>) -> Term {
    term.replaced(&mut |term| match term.form {
        Form::Number(number) => computed(number),
        _ => address_of(term)
            .inspect(|&address| used.push(address))
            .map(|address| Form::Variable(format!("m{address}")).of([])),
    })
}

/// Each term that one cut makes of `program`. Most will be ill-typed or have free variables.
pub fn smaller(program: &Term) -> Vec<Term> {
    let mut terms: Vec<Term> = program.all().skip(1).cloned().collect();
    for target in program.all() {
        let put = |new: Term| program.replaced(&mut |term| std::ptr::eq(term, target).then(|| new.clone()));
        terms.extend(cuts(target).into_iter().map(put));
    }
    terms
}

/// What may stand in place of `term`.
fn cuts(term: &Term) -> Vec<Term> {
    let mut terms = term.parts.clone();
    if !term.parts.is_empty() || matches!(term.form, Form::Variable(_)) {
        terms.extend([Form::Number(1.0), Form::Bool(true), Form::Text("a".to_owned())].map(|form| form.of([])));
    }
    match &term.form {
        Form::Object(names) => terms.extend((0..names.len()).map(|index| {
            let (mut names, mut parts) = (names.clone(), term.parts.clone());
            names.remove(index);
            parts.remove(index);
            Form::Object(names).of(parts)
        })),
        Form::Declare(_, name) => {
            let is_use = |term: &Term| matches!(&term.form, Form::Variable(own) if own == name);
            terms.push(term.parts[1].replaced(&mut |inner| is_use(inner).then(|| term.parts[0].clone())));
        }
        Form::Function(signature) if signature.name.is_some() || signature.returns.is_some() => {
            let mut plainer = signature.clone();
            if plainer.name.take().is_none() {
                plainer.returns = None;
            }
            terms.push(Form::Function(plainer).of(term.parts.clone()));
        }
        _ => {}
    }
    terms
}
