//! The layouts of JavaScripty's drivers.

use std::sync::OnceLock;

use super::dump::{INTERFACES, Printer};
use super::{big_steps, detours, flag, handle, say, throw, typing};
use crate::read;
use crate::step::{Halt, Stepper};
use crate::term::{Dialect, Expr, Program};

pub static PRINTER: OnceLock<Printer> = OnceLock::new();

pub fn stepper(program: &Program) -> Stepper<'_> {
    let mut stepper = Stepper::new(program);
    (stepper.detour, stepper.skips) = (detours::detour, detours::skips);
    stepper
}

/// One step. An error is an exception, and never a state.
pub fn step(stepper: &mut Stepper, e: &Expr) -> Expr {
    let printer = PRINTER.get().unwrap();
    let (next, rule) = (stepper.step(e), std::mem::take(&mut stepper.chain).pop().unwrap_or_default());
    let kind = match next {
        Err(Halt::Stuck) => "StuckError",
        _ if rule.starts_with("NullError") => "NullDereferenceError",
        Ok(next) if !rule.starts_with("TypeError") => return next,
        _ if printer.lab > 3 => "DynamicTypeError",
        _ => throw(format!(
            "TypeErr{}or: in expression {}",
            if printer.year == 2014 { "r" } else { "" },
            printer.term(e)
        )),
    };
    throw(format!("{kind}\nprog.jsy: in evaluating {}", printer.term(e)))
}

/// The reader is one of states, where `-1` is a number and `}}` ends a block.
fn for_reader(text: &str) -> String {
    let text = text.trim().replace('"', "'").replace('}', "} ");
    (0..10).fold(text, |text, digit| text.replace(&format!("-{digit}"), &format!("-({digit})")))
}

fn parse(printer: Printer, text: &str) -> Program {
    let edition = match printer.year {
        ..2016 => 2014,
        2016..2024 => 2016,
        _ => 2024,
    };
    let modes = ["(ref ", "(var ", "(name ", ": ref ", ": var ", ": name "];
    let refused = match (printer.lab, edition) {
        (3, _) => &[": number", "var "][..],
        (4, 2016) => &modes[..5],
        (4, _) => &modes,
        (_, 2014) => &modes[3..],
        (_, 2016) => &modes[..3],
        _ => &["(ref ", "(var ", "name ", "null"],
    };
    let is_untyped = printer.lab > 3 && text.contains("function (x) ");
    if refused.iter().any(|syntax| text.contains(syntax)) || is_untyped || (printer.lab < 5 && text.contains("var ")) {
        throw("SyntaxError\nprog.jsy:1:1: illegal start of expression");
    }
    let dialect = Dialect { lab: printer.lab, edition };
    let (interfaces, body) = read::program(dialect, &for_reader(text));
    INTERFACES.set(interfaces.iter().cloned().collect());
    Program { dialect, interfaces, body }
}

fn check_type(printer: Printer, program: &Program) {
    let (dump, is_debugging) = (printer.term(&program.body), flag("debug"));
    let is_early = printer.year == 2015 || (printer.lab, printer.year) == (4, 2016);
    match printer.year {
        2014 if is_debugging => say(format!("Type checking: {dump} ...")),
        _ if is_early => say("# Type checking ..."),
        _ => {}
    }
    let ty = typing::of_program(program);
    match (printer.lab, printer.year) {
        (_, 2014) if !is_debugging => {}
        (_, 2014) => say(format!("Type: {}", printer.pretty_type(&ty))),
        (4, 2015) => say(printer.pretty_type(&ty)),
        _ if is_early => say(format!("## {}", printer.pretty_type(&ty))),
        (4, _) => say(format!("## {dump} : {}", printer.pretty_type(&ty))),
        _ => say(format!("## type {dump} : {}", printer.pretty_type(&ty))),
    }
}

/// The lines for state `number`.
fn state(printer: Printer, number: usize, stepper: &Stepper, e: &Expr) -> Option<String> {
    let (memory, term, is_last) = (printer.memory(&stepper.memory), printer.term(e), stepper.is_value(e));
    Some(match (printer.lab, printer.year) {
        (3, 2015) | (_, 2014) if !flag("debug") => return None,
        (5, 2014) if is_last => format!("Result:\n  {memory}\n  {term}"),
        (5, 2014) => format!("Step {number}:\n  {memory}\n  {term}"),
        (_, 2014) if is_last => format!("Step {number}: {term}\nValue: {term}"),
        (3, 2015) | (_, 2014) => format!("Step {number}: {term}"),
        (3, _) | (4, 2015 | 2016) => format!("## {number:4}: {term}"),
        (4, _) if is_last => format!("## value: {term}"),
        (4, _) => format!("## step {number:4}: {term}"),
        (_, 2015) if is_last => format!("## {memory}"),
        (_, 2015) => format!("## {number:4}:\n##  {memory}\n##  {term}"),
        _ if is_last => format!("## result:\n##  {memory}\n##  {term}"),
        _ => format!("## step {number:4}:\n##  {memory}\n##  {term}"),
    })
}

fn small_steps(printer: Printer, program: &Program) {
    match (printer.lab, printer.year) {
        (_, 2014) if flag("debug") => say("--------------------\nEvaluating with step ..."),
        (3, 2016..) | (4, 2015 | 2016) | (5, 2015) => say("# Stepping ..."),
        _ => {}
    }
    let (mut stepper, mut e) = (stepper(program), program.body.clone());
    for number in 0.. {
        state(printer, number, &stepper, &e).into_iter().for_each(say);
        if stepper.is_value(&e) {
            break;
        } else if flag("noisy") {
            say(format!("in step\n{}", printer.term(&e)));
        }
        e = step(&mut stepper, &e);
    }
    say(printer.pretty(&e, &[]));
}

pub fn main(language: &str, text: &str, name: &str) {
    let printer = Printer { lab: language[3..4].parse().unwrap(), year: language[5..].parse().unwrap() };
    PRINTER.get_or_init(|| printer);
    match printer.year {
        _ if !flag("debug") => {}
        2014 => say(format!("====================\nFile: {name}\nParsing ...")),
        _ => say(format!("# File: {name}")),
    }
    let mut parsed = None;
    handle(|| parsed = Some(parse(printer, text)));
    let Some(program) = parsed else { return };
    if printer.lab == 3 && matches!(printer.year, 2014 | 2016) {
        match printer.year {
            2016 => say("# Evaluating ..."),
            _ if flag("debug") => {
                say(format!("Evaluating with eval ...\n\nExpression:\n  {}", printer.term(&program.body)))
            }
            _ => {}
        }
        handle(|| say(printer.pretty(&big_steps::evaluate(&mut stepper(&program), &[], &program.body), &[])));
    }
    // The oldest driver steps a program that it has just refused.
    if printer.lab == 3 || handle(|| check_type(printer, &program)) || printer.year == 2014 {
        handle(|| small_steps(printer, &program));
    }
}
