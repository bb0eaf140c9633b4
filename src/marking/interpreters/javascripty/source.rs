//! Terms in ordinary syntax.

use super::edition::Lab;
use super::term::{Form, Mode, Operator, Parameter, Signature, State, Term, Type};
use crate::semantics::{Markup, Style, with_stack};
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

/// A program of its own: it declares the interfaces that lowering has written into its types.
pub fn program(term: &Term, lab: Lab) -> String {
    let mut writer = Writer::new(lab, Purpose::Program, None);
    let mut declared = Vec::new();
    for ty in term.types() {
        if let Type::Interface(name, Some(body)) = ty
            && !declared.contains(&name)
        {
            declared.push(name);
            writer.interface(name, body);
        }
    }
    writer.statements(term, "");
    writer.out.text
}

/// A program for a driver.
pub fn test(term: &Term, lab: Lab) -> String {
    let mut writer = Writer::new(lab, Purpose::Test, None);
    writer.statements(term, "");
    writer.out.text
}

/// A state as a reduction sequence has it, with `marked`, a term inside it, marked.
pub fn state(state: &State, lab: Lab, marked: Option<&Term>) -> Markup {
    let mut writer = Writer::new(lab, Purpose::State, marked);
    writer.statements(&state.term, "");
    for (index, (address, contents)) in state.memory.iter().enumerate() {
        writer.text(&format!("{}a{address} = ", if index == 0 { "  | " } else { ", " }));
        writer.expression(contents, ASSIGNMENT);
    }
    writer.out
}

struct Writer<'t> {
    lab: Lab,
    purpose: Purpose,
    marked: Option<&'t Term>,
    out: Markup,
}

impl<'t> Writer<'t> {
    fn new(lab: Lab, purpose: Purpose, marked: Option<&'t Term>) -> Self {
        Self { lab, purpose, marked, out: Markup::default() }
    }

    fn text(&mut self, text: &str) {
        self.out.text.push_str(text);
    }

    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, separator: &str, write: impl Fn(&mut Self, T)) {
        for (index, item) in items.into_iter().enumerate() {
            self.text(if index > 0 { separator } else { "" });
            write(self, item);
        }
    }

    fn marking(&mut self, term: &Term, write: impl FnOnce(&mut Self)) {
        let start = self.out.text.len();
        with_stack(|| write(self));
        if self.marked.is_some_and(|marked| std::ptr::eq(marked, term)) && self.out.marks.is_empty() {
            self.out.marks.push((start..self.out.text.len(), Style::Redex));
        }
    }

    fn interface(&mut self, name: &str, body: &Type) {
        self.text(&format!("interface {name} "));
        self.ty(body);
        self.text("; ");
    }

    fn statements(&mut self, term: &Term, before_last: &str) {
        self.marking(term, |writer| {
            match &term.form {
                Form::Declare(mode, name) => {
                    writer.text(&format!("{} {name} = ", mode.word()));
                    writer.expression(&term.parts[0], ASSIGNMENT);
                    writer.text("; ");
                }
                Form::Binary(Operator::Seq) => {
                    writer.leading(&term.parts[0], ASSIGNMENT);
                    writer.text("; ");
                }
                Form::Interface(name, body) => writer.interface(name, body),
                _ if before_last.is_empty() => return writer.leading(term, ASSIGNMENT),
                _ => {
                    writer.text(before_last);
                    return writer.expression(term, ASSIGNMENT);
                }
            }
            writer.statements(&term.parts[term.parts.len() - 1], before_last);
        });
    }

    fn tightness(&self, term: &Term) -> u8 {
        match term.form {
            Form::Binary(operator) => Operator::TABLE[operator as usize].3,
            Form::Assign => ASSIGNMENT,
            Form::If => CONDITIONAL,
            Form::Neg | Form::Not | Form::Deref | Form::Cast(_) => PREFIX,
            Form::Number(number) if number.is_sign_negative() && !number.is_nan() => PREFIX,
            Form::Call | Form::Field(_) => SUFFIX,
            Form::Function(_) | Form::Object(_) if self.purpose == Purpose::Test => SUFFIX,
            _ => ATOM,
        }
    }

    fn bracketed(&mut self, term: &Term) {
        self.text("(");
        self.expression(term, STATEMENTS);
        self.text(")");
    }

    /// A term that may come to start a statement, where a brace or `function` would mean something else.
    fn leading(&mut self, term: &Term, least: u8) {
        match term.form {
            Form::Function(_) | Form::Object(_) | Form::Declare(..) | Form::Interface(..) => self.bracketed(term),
            _ => self.expression(term, least),
        }
    }

    /// What an operand needs to go without brackets.
    fn operand(&self, least: u8) -> u8 {
        if self.purpose == Purpose::Test { ATOM } else { least }
    }

    fn expression(&mut self, term: &Term, least: u8) {
        if self.tightness(term) < least {
            return self.bracketed(term);
        }
        self.marking(term, |writer| writer.form(term));
    }

    fn prefixed(&mut self, prefix: &str, operand: &Term) {
        self.text(prefix);
        match operand.form {
            Form::Number(_) if prefix == "-" && self.purpose == Purpose::State => self.bracketed(operand),
            Form::Neg if prefix == "-" => self.bracketed(operand),
            _ => self.expression(operand, self.operand(PREFIX)),
        }
    }

    /// A callee, or the object of a field.
    fn suffixed(&mut self, term: &Term) {
        match term.form {
            Form::Number(_) => self.bracketed(term),
            _ => self.leading(term, self.operand(SUFFIX)),
        }
    }

    fn form(&mut self, term: &Term) {
        let parts = &term.parts;
        match &term.form {
            Form::Number(number) if *number == 0.0 && number.is_sign_negative() => self.text("-0"),
            Form::Number(number) => with_number_text(*number, |text| self.text(text)),
            Form::Bool(truth) => self.text(&truth.to_string()),
            Form::Text(text) => self.text(&serde_json::Value::from(text.as_str()).to_string()),
            Form::Undefined => self.text("undefined"),
            Form::Null => self.text("null"),
            Form::Address(address) => self.text(&format!("a{address}")),
            Form::Variable(name) => self.text(name),
            Form::Neg => self.prefixed("-", &parts[0]),
            Form::Not => self.prefixed("!", &parts[0]),
            Form::Deref => self.prefixed("*", &parts[0]),
            Form::Cast(ty) => {
                self.text("<");
                self.ty(ty);
                self.prefixed(">", &parts[0]);
            }
            Form::Binary(operator) => {
                let (_, _, symbol, tightness) = Operator::TABLE[*operator as usize];
                let is_comma = *operator == Operator::Seq;
                self.leading(&parts[0], self.operand(tightness + u8::from(is_comma)));
                self.text(&format!("{}{symbol} ", if is_comma { "" } else { " " }));
                self.expression(&parts[1], self.operand(tightness + u8::from(!is_comma)));
            }
            Form::Print => {
                self.text("console.log(");
                self.expression(&parts[0], ASSIGNMENT);
                self.text(")");
            }
            Form::If => {
                self.leading(&parts[0], self.operand(CONDITIONAL + 1));
                for (before, branch) in [" ? ", " : "].into_iter().zip(&parts[1..]) {
                    self.text(before);
                    self.expression(branch, self.operand(CONDITIONAL));
                }
            }
            Form::Declare(..) | Form::Interface(..) => {
                self.text("{{ ");
                self.statements(term, "");
                self.text(" }}");
            }
            Form::Function(signature) => self.function(signature, &parts[0]),
            Form::Call => {
                self.suffixed(&parts[0]);
                self.text("(");
                self.list(&parts[1..], ", ", |writer, argument| writer.expression(argument, ASSIGNMENT));
                self.text(")");
            }
            Form::Object(names) => {
                self.text("{");
                self.list(names.iter().zip(parts), ", ", |writer, (name, value)| {
                    writer.text(&format!("{name}: "));
                    writer.expression(value, ASSIGNMENT);
                });
                self.text("}");
            }
            Form::Field(name) => {
                self.suffixed(&parts[0]);
                self.text(&format!(".{name}"));
            }
            Form::Assign => {
                self.leading(&parts[0], if matches!(parts[0].form, Form::Deref) { PREFIX } else { SUFFIX });
                self.text(" = ");
                self.expression(&parts[1], self.operand(ASSIGNMENT));
            }
        }
    }

    fn function(&mut self, signature: &Signature, body: &Term) {
        self.text(&format!("function {}", signature.name.as_deref().unwrap_or_default()));
        self.parameters(&signature.parameters);
        if let Some(returns) = signature.returns.as_ref().filter(|_| self.writes_types()) {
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
            let mode = if *mode == Mode::Const { String::new() } else { format!("{} ", mode.word()) };
            let (before, after) = if writer.lab.year == 2014 { (mode.as_str(), "") } else { ("", mode.as_str()) };
            writer.text(&format!("{before}{name}"));
            if let Some(ty) = ty.as_ref().filter(|_| writer.writes_types()) {
                writer.text(&format!(": {after}"));
                writer.ty(ty);
            }
        });
        self.text(")");
    }

    fn ty(&mut self, ty: &Type) {
        with_stack(|| match ty {
            Type::Base(name) => self.text(name),
            Type::Interface(name, _) => self.text(name),
            Type::Function(parameters, result) => {
                self.parameters(parameters);
                self.text(" => ");
                self.ty(result);
            }
            Type::Object(fields) => {
                self.text("{");
                self.list(fields, "; ", |writer, (name, ty)| {
                    writer.text(&format!("{name}: "));
                    writer.ty(ty);
                });
                self.text("}");
            }
        });
    }
}
