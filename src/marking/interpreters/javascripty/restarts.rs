//! Programs that begin at a wrong step, and so show its fault with the least around it.

use super::edition::Lab;
use super::follower::ExpectedStep;
use super::nodes::Term;
use super::source::{self, Writer};
use crate::lang::javascripty_trees::Construct;

/// Programs that begin with `step` or an inner part of it, innermost first. They declare the cells that they use.
pub fn restarts(step: &ExpectedStep, lab: Lab) -> Vec<String> {
    const MOST: usize = 6;
    let spell = |term: Term| match term.construct() {
        Construct::Number(number) => source::computed(number).map(|text| format!("({text})")),
        _ => term.address().map(|address| format!("m{address}")),
    };
    let program = |term: Term| {
        let mut used: Vec<usize> = term.all().filter_map(Term::address).collect();
        let mut cells = Vec::new();
        for (address, contents) in step.before.memory().rev() {
            if used.contains(&address) {
                used.extend(contents.all().filter_map(Term::address));
                cells.push((address, contents));
            }
        }
        let mut writer = Writer::for_driver(lab).spelling(&spell);
        for (address, contents) in cells.into_iter().rev() {
            let keyword = if contents.construct() == Construct::Object { "const" } else { "var" };
            writer.statement(&format!("{keyword} m{address} = "), contents);
        }
        writer.finish(term)
    };
    step.terms().into_iter().rev().take(MOST).map(program).collect()
}
