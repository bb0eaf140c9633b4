//! Finds where two languages' runs of one program part.

use std::rc::Rc;

use crate::semantics::{Entry, Language, Limits, Machine, Result, RunContext, Source, ViewOptions};

pub struct Parting {
    /// The first step with different chains of rules, unless `in_effect` comes before it.
    pub in_rules: Option<u64>,
    /// The first step that only one run takes, or after which their states or outputs differ.
    pub in_effect: Option<u64>,
    /// How many steps were compared.
    pub steps: u64,
    pub have_ended: bool,
}

fn state(machine: &dyn Machine) -> String {
    machine.view(&ViewOptions::DATA).term.text
}

/// Whether two states are the same, even if each language spells it in its own way.
fn are_alike(languages: &[Rc<dyn Language>; 2], machines: &[Box<dyn Machine>; 2], limits: &Limits) -> bool {
    let texts = machines.each_ref().map(|machine| state(&**machine));
    let reads_alike = |language: &Rc<dyn Language>| {
        let respelt = |text: &String| {
            language.session().start(&Entry::program(Source::typed(text), *limits)).map(|machine| state(&*machine))
        };
        matches!(texts.each_ref().map(respelt), [Ok(first), Ok(second)] if first == second)
    };
    texts[0] == texts[1] || languages.iter().any(reads_alike)
}

/// Steps both machines together, within the step limit.
pub fn first_partings(
    languages: &[Rc<dyn Language>; 2],
    mut machines: [Box<dyn Machine>; 2],
    context: &mut RunContext,
) -> Result<Parting> {
    let limits = context.limits;
    let mut parting = Parting { in_rules: None, in_effect: None, steps: 0, have_ended: false };
    while parting.steps < limits.steps && parting.in_effect.is_none() {
        let [(first_rules, first_output), (second_rules, second_output)] = machines.each_mut().map(|machine| {
            let mut printed: Vec<String> = Vec::new();
            (machine.step_with_chain(&mut RunContext::new(limits, &mut printed)), printed)
        });
        if first_rules.is_none() && second_rules.is_none() {
            return Ok(Parting { have_ended: true, ..parting });
        }
        parting.steps += 1;
        if first_rules != second_rules {
            parting.in_rules.get_or_insert(parting.steps);
        }
        let [first_write, second_write] = machines.each_ref().map(|machine| machine.inspector().last_write());
        let is_same = first_rules.is_some() == second_rules.is_some()
            && (first_output, first_write) == (second_output, second_write)
            && are_alike(languages, &machines, &limits);
        parting.in_effect = (!is_same).then_some(parting.steps);
        context.poll(parting.steps)?;
    }
    Ok(parting)
}
