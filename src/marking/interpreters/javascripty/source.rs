//! Writes a tree in ordinary syntax: for the courses' parsers, and to show what a driver dumped.

use super::edition::Lab;
use super::nodes::{Parameter, Signature, Term, Type};
use super::state::State;
use crate::engine::Mode;
use crate::lang::javascripty_trees::{BinaryOp, Construct, TypeConstruct, mode_word};
use crate::semantics::{Markup, Style, TreeId, with_stack};
use crate::syntax::numbers::with_number_text;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Program,
    /// As a state, in which `-1` is a number and `-(1)` a negation.
    State,
    /// With every compound operand in brackets, so that the course's parsers read it as we do.
    Test,
}

// How tightly forms bind. The binary operators lie between `CONDITIONAL` and `PREFIX`.
const STATEMENTS: u8 = 0;
const ASSIGNMENT: u8 = 1;
const CONDITIONAL: u8 = 2;
const PREFIX: u8 = 9;
const SUFFIX: u8 = 10;
const ATOM: u8 = 11;

fn tightness_of(operator: BinaryOp) -> u8 {
    match operator {
        BinaryOp::Comma | BinaryOp::Semicolon => STATEMENTS,
        BinaryOp::Or => 3,
        BinaryOp::And => 4,
        BinaryOp::Eq | BinaryOp::Ne => 5,
        BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge => 6,
        BinaryOp::Plus | BinaryOp::Minus => 7,
        BinaryOp::Times | BinaryOp::Divide => 8,
    }
}

pub fn program(program: &State, lab: Lab) -> String {
    Writer::for_us(program, lab).finish(program.term())
}

/// A state as a reduction sequence has it, with `marked`, a term inside it, marked.
pub fn state(state: &State, lab: Lab, marked: Option<Term>) -> Markup {
    let mut writer = Writer { marked: marked.map(Term::id), ..Writer::new(lab, Purpose::State) };
    writer.statements(state.term(), "");
    for (index, (address, contents)) in state.memory().enumerate() {
        writer.text(&format!("{}a{address} = ", if index == 0 { "  | " } else { ", " }));
        writer.expression(contents, ASSIGNMENT);
    }
    writer.out
}

/// An expression that gives `number`, if no literal does.
pub fn computed(number: f64) -> Option<String> {
    match number {
        _ if number.is_nan() => Some("0 / 0".to_owned()),
        f64::INFINITY => Some("1 / 0".to_owned()),
        f64::NEG_INFINITY => Some("-(1 / 0)".to_owned()),
        _ => number.is_sign_negative().then(|| with_number_text(number, str::to_owned)),
    }
}

/// What to write for a term that no program can hold, such as an address.
pub type Spelling<'s> = &'s dyn Fn(Term) -> Option<String>;

pub struct Writer<'s> {
    lab: Lab,
    purpose: Purpose,
    marked: Option<TreeId>,
    spelling: Option<Spelling<'s>>,
    out: Markup,
}

impl<'s> Writer<'s> {
    fn new(lab: Lab, purpose: Purpose) -> Self {
        Self { lab, purpose, marked: None, spelling: None, out: Markup::default() }
    }

    pub fn for_driver(lab: Lab) -> Self {
        Self::new(lab, Purpose::Test)
    }

    /// Begins a program for our own parser, with the interfaces that lowering has written into the types of `state`.
    pub fn for_us(state: &State, lab: Lab) -> Self {
        let mut writer = Self::new(lab, Purpose::Program);
        let mut declared = Vec::new();
        for (name, body) in state.lowered_interfaces() {
            if !declared.contains(&name) {
                declared.push(name);
                writer.interface(name, Some(body));
            }
        }
        writer
    }

    pub fn spelling(self, spelling: Spelling<'s>) -> Self {
        Self { spelling: Some(spelling), ..self }
    }

    pub fn text(&mut self, text: &str) {
        self.out.text.push_str(text);
    }

    /// `start`, and then `term` to the end of the statement.
    pub fn statement(&mut self, start: &str, term: Term) {
        self.text(start);
        self.expression(term, ASSIGNMENT);
        self.text("; ");
    }

    /// Ends the program with `term`.
    pub fn finish(mut self, term: Term) -> String {
        self.statements(term, "");
        self.out.text
    }

    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, separator: &str, write: impl Fn(&mut Self, T)) {
        for (index, item) in items.into_iter().enumerate() {
            self.text(if index > 0 { separator } else { "" });
            write(self, item);
        }
    }

    fn marking(&mut self, term: Term, write: impl FnOnce(&mut Self)) {
        let start = self.out.text.len();
        with_stack(|| write(self));
        if self.marked == Some(term.id()) && self.out.marks.is_empty() {
            self.out.marks.push((start..self.out.text.len(), Style::Redex));
        }
    }

    fn interface(&mut self, name: &str, body: Option<Type>) {
        self.text(&format!("interface {name} "));
        body.into_iter().for_each(|body| self.ty(body));
        self.text("; ");
    }

    fn statements(&mut self, term: Term, before_last: &str) {
        let parts = term.parts();
        self.marking(term, |writer| {
            match term.construct() {
                Construct::Declare(mode) => {
                    writer.statement(&format!("{} {} = ", mode_word(mode), term.declared_name()), parts[0]);
                }
                Construct::Binary(BinaryOp::Comma) => {
                    writer.leading(parts[0], ASSIGNMENT);
                    writer.text("; ");
                }
                Construct::Interface => writer.interface(term.declared_name(), term.ty()),
                _ if before_last.is_empty() => return writer.leading(term, ASSIGNMENT),
                _ => {
                    writer.text(before_last);
                    return writer.expression(term, ASSIGNMENT);
                }
            }
            writer.statements(parts[parts.len() - 1], before_last);
        });
    }

    fn tightness(&self, term: Term) -> u8 {
        match term.construct() {
            Construct::Binary(operator) => tightness_of(operator),
            Construct::Assign => ASSIGNMENT,
            Construct::If => CONDITIONAL,
            Construct::Neg | Construct::Not | Construct::Deref | Construct::Cast => PREFIX,
            Construct::Number(number) if number.is_sign_negative() && !number.is_nan() => PREFIX,
            Construct::Call | Construct::Field(_) => SUFFIX,
            Construct::Function { .. } | Construct::Object if self.purpose == Purpose::Test => SUFFIX,
            _ => ATOM,
        }
    }

    fn bracketed(&mut self, term: Term) {
        self.text("(");
        self.expression(term, STATEMENTS);
        self.text(")");
    }

    /// A term that may come to start a statement, where a brace or `function` would mean something else.
    fn leading(&mut self, term: Term, least: u8) {
        match term.construct() {
            Construct::Function { .. } | Construct::Object | Construct::Declare(_) | Construct::Interface => {
                self.bracketed(term);
            }
            _ => self.expression(term, least),
        }
    }

    /// What an operand needs to go without brackets.
    fn operand(&self, least: u8) -> u8 {
        if self.purpose == Purpose::Test { ATOM } else { least }
    }

    fn expression(&mut self, term: Term, least: u8) {
        if let Some(text) = self.spelling.and_then(|spelling| spelling(term)) {
            self.text(&text);
        } else if self.tightness(term) < least {
            self.bracketed(term);
        } else {
            self.marking(term, |writer| writer.form(term));
        }
    }

    fn prefixed(&mut self, prefix: &str, operand: Term) {
        self.text(prefix);
        match operand.construct() {
            Construct::Number(_) if prefix == "-" && self.purpose == Purpose::State => self.bracketed(operand),
            Construct::Neg if prefix == "-" => self.bracketed(operand),
            _ => self.expression(operand, self.operand(PREFIX)),
        }
    }

    /// A callee, or the object of a field.
    fn suffixed(&mut self, term: Term) {
        match term.construct() {
            Construct::Number(_) => self.bracketed(term),
            _ => self.leading(term, self.operand(SUFFIX)),
        }
    }

    fn form(&mut self, term: Term) {
        let parts = term.parts();
        match term.construct() {
            Construct::Text(text) => self.text(&serde_json::Value::from(&*text).to_string()),
            word @ (Construct::Number(_)
            | Construct::Bool(_)
            | Construct::Undefined
            | Construct::Null
            | Construct::Address(_)
            | Construct::Variable(_)) => self.text(&word.label()),
            Construct::Neg => self.prefixed("-", parts[0]),
            Construct::Not => self.prefixed("!", parts[0]),
            Construct::Deref => self.prefixed("*", parts[0]),
            Construct::Cast => {
                self.text("<");
                term.ty().into_iter().for_each(|ty| self.ty(ty));
                self.prefixed(">", parts[0]);
            }
            Construct::Binary(operator) => {
                let tightness = tightness_of(operator);
                let is_comma = operator == BinaryOp::Comma;
                self.leading(parts[0], self.operand(tightness + u8::from(is_comma)));
                self.text(&format!("{}{} ", if is_comma { "" } else { " " }, operator.symbol()));
                self.expression(parts[1], self.operand(tightness + u8::from(!is_comma)));
            }
            Construct::Print => {
                self.text("console.log(");
                self.expression(parts[0], ASSIGNMENT);
                self.text(")");
            }
            Construct::If => {
                self.leading(parts[0], self.operand(CONDITIONAL + 1));
                for (before, &branch) in [" ? ", " : "].into_iter().zip(&parts[1..]) {
                    self.text(before);
                    self.expression(branch, self.operand(CONDITIONAL));
                }
            }
            Construct::Declare(_) | Construct::Interface => {
                self.text("{{ ");
                self.statements(term, "");
                self.text(" }}");
            }
            Construct::Function { .. } => term.signature().into_iter().for_each(|own| self.function(&own, parts[0])),
            Construct::Call => {
                self.suffixed(parts[0]);
                self.text("(");
                self.list(&parts[1..], ", ", |writer, &argument| writer.expression(argument, ASSIGNMENT));
                self.text(")");
            }
            Construct::Object => {
                self.text("{");
                self.list(term.field_names().into_iter().zip(parts), ", ", |writer, (name, value)| {
                    writer.text(&format!("{name}: "));
                    writer.expression(value, ASSIGNMENT);
                });
                self.text("}");
            }
            Construct::Field(name) => {
                self.suffixed(parts[0]);
                self.text(&format!(".{name}"));
            }
            Construct::Assign => {
                self.leading(parts[0], if parts[0].construct() == Construct::Deref { PREFIX } else { SUFFIX });
                self.text(" = ");
                self.expression(parts[1], self.operand(ASSIGNMENT));
            }
        }
    }

    fn function(&mut self, signature: &Signature, body: Term) {
        self.text(&format!("function {}", signature.name.unwrap_or_default()));
        self.parameters(&signature.parameters);
        if let Some(returns) = signature.returns.filter(|_| self.writes_types()) {
            self.text(": ");
            self.ty(returns);
        }
        self.text(" { ");
        self.statements(body, "return ");
        self.text(" }");
    }

    /// Tests are written once, with types, and Lab 3 gets them without.
    fn writes_types(&self) -> bool {
        self.lab.is_typed() || self.purpose != Purpose::Test
    }

    fn parameters(&mut self, parameters: &[Parameter]) {
        self.text("(");
        self.list(parameters, ", ", |writer, Parameter { name, mode, ty }| {
            let mode = if *mode == Mode::Const { String::new() } else { format!("{} ", mode_word(*mode)) };
            let (before, after) = if writer.lab.year == 2014 { (mode.as_str(), "") } else { ("", mode.as_str()) };
            writer.text(&format!("{before}{name}"));
            if let Some(ty) = ty.filter(|_| writer.writes_types()) {
                writer.text(&format!(": {after}"));
                writer.ty(ty);
            }
        });
        self.text(")");
    }

    fn ty(&mut self, ty: Type) {
        with_stack(|| match ty.construct() {
            TypeConstruct::Base(name) | TypeConstruct::Interface(name) => self.text(name),
            TypeConstruct::Function(_) => {
                let Some((parameters, result)) = ty.signature() else { return };
                self.parameters(&parameters);
                self.text(" => ");
                self.ty(result);
            }
            TypeConstruct::Object => {
                self.text("{");
                self.list(ty.fields(), "; ", |writer, (name, ty)| {
                    writer.text(&format!("{name}: "));
                    writer.ty(ty);
                });
                self.text("}");
            }
        });
    }
}
