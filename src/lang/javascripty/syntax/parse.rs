//! From pest's pairs to the syntax tree: statements and expressions.

use super::errors::missing_separator;
use super::grammar::{LEXICON, Rule};
use super::reader::{Parsed, Reader, parse_program};
use super::terms::{BinaryOp, Expr, Fields, JavaScripty, Precedence, UnaryOp};
use crate::engine::{BinderId, Builder, Declared, Mode, NodeId, Parse, Reading, TypeId};
use crate::lang::extended::Extended;
use crate::lang::javascripty::features::Feature::{Casts, Conversions, Types};
use crate::lang::javascripty::running::text::read_literal;
use crate::lang::javascripty::running::value::Value;

use crate::semantics::{Form, Result, Span, with_stack};
use crate::syntax::numbers::parse_number;
use crate::syntax::parsing::{ParseFailure, part, span_of};

impl Parse for JavaScripty {
    fn parse(builder: &mut Builder<Self>, form: Form) -> Result<NodeId> {
        let mut builder = Extended(builder);
        let program = parse_program(builder.dialect(), builder.source, &builder.limits)?;
        let root = builder.statements(program, true)?;
        Ok(if form == Form::Prompt { builder.bind_named_function(root) } else { root })
    }
}

/// A statement, waiting for the rest.
enum Statement {
    Expression(NodeId),
    Declare(BinderId, NodeId, Span),
    Interface(TypeId, Span),
}

/// An infix operator, waiting for its right operand.
#[derive(Clone, Copy)]
enum Infix {
    Binary(BinaryOp),
    Assign,
    /// `? middle :`
    If(NodeId),
}

impl Infix {
    /// What the operator is, and what its left operand must at least be.
    fn precedences(self) -> (Precedence, Precedence) {
        match self {
            Self::Binary(op) => (op.precedences()[0], op.precedences()[1]),
            Self::Assign | Self::If(_) => (Precedence::Assign, Precedence::Or),
        }
    }
}

impl Reader<'_, '_> {
    /// At the prompt, `function f(x) {…}` alone means `const f = function f(x) {…}`.
    fn bind_named_function(&mut self, root: NodeId) -> NodeId {
        let Expr::Function(function) = &self.program[root] else { return root };
        let Some(name) = function.name else { return root };
        let start = self.program[name].start;
        let end = start + self.program.name(name).len();
        let binder = self.binder(start..end, Mode::Const, None);
        self.bind(binder);
        self.declared.push(Declared::Variable(binder));
        self.only_declares = true;
        let span = self.program.span(root);
        let rest = self.program.add(Expr::Literal(Value::Undefined), span.end..span.end);
        self.program.add(Expr::Declare { binder, value: root, rest, is_global: true }, span)
    }

    /// The statements among the children of `owner`, with its `return` expression last, as one expression.
    pub(in crate::lang::javascripty) fn statements(&mut self, owner: Parsed, is_global: bool) -> Result<NodeId> {
        let end = span_of(&owner).end;
        let mut statements = Vec::new();
        let mut previous_end = None;
        for pair in owner.into_inner().skip_while(|pair| pair.as_rule() == Rule::store) {
            let span = span_of(&pair);
            if let (Rule::expression | Rule::block, Some(previous_end)) = (pair.as_rule(), previous_end) {
                self.check_separated(previous_end..span.start)?;
            }
            previous_end = Some(span.end);
            statements.push(match pair.as_rule() {
                Rule::declaration => self.declaration(pair, is_global)?,
                Rule::interface => Statement::Interface(self.interface(pair, is_global)?, span),
                Rule::block => Statement::Expression(self.block(pair)?),
                Rule::expression => Statement::Expression(self.expression(pair)?),
                Rule::result => Statement::Expression(self.expression(part(&mut pair.into_inner()))?),
                _ => break,
            });
        }
        let last = statements.pop_if(|last| matches!(last, Statement::Expression(_)));
        if is_global {
            self.only_declares = last.is_none();
        }
        let mut rest = match last {
            Some(Statement::Expression(last)) => last,
            _ => self.program.add(Expr::Literal(Value::Undefined), end..end),
        };
        for statement in statements.into_iter().rev() {
            let (expr, start) = match statement {
                Statement::Expression(first) => {
                    (Expr::Binary(BinaryOp::Semicolon, first, rest), self.program.span(first).start)
                }
                Statement::Declare(binder, value, span) => {
                    (Expr::Declare { binder, value, rest, is_global }, span.start)
                }
                Statement::Interface(ty, span) => (Expr::Interface(ty, rest), span.start),
            };
            rest = self.0.program.add(expr, start..self.0.program.span(rest).end);
        }
        Ok(rest)
    }

    /// Two statements need a line break or a `;` in the `gap` between them, unless the first ends in `}`.
    fn check_separated(&self, gap: Span) -> Result<()> {
        let text = &self.source.text;
        let between = &text[gap.clone()];
        if text[..gap.start].ends_with('}') || between.contains('\n') || LEXICON.code_tokens(between).next().is_some() {
            return Ok(());
        }
        let is_declared = |word: &str| self.program.symbol(word).is_some_and(|x| self.scope.variables.contains_key(&x));
        Err(missing_separator(self.dialect(), &ParseFailure::new(self.source, &LEXICON, gap.end), is_declared))
    }

    fn declaration(&mut self, pair: Parsed, is_global: bool) -> Result<Statement> {
        let span = span_of(&pair);
        let mut parts = pair.into_inner();
        let keyword = part(&mut parts);
        let name = part(&mut parts);
        let _equals = part(&mut parts);
        let value = part(&mut parts);
        let mode = self.declaration_mode(&keyword, name.as_str())?;
        let binder = self.binder(span_of(&name), mode, None);
        let value = self.expression(value)?;
        if let Expr::Function(function) = &self.program[value] {
            self.0.program.mark_body(function.entry, Some(binder));
        }
        self.bind(binder);
        self.declared.extend(is_global.then_some(Declared::Variable(binder)));
        Ok(Statement::Declare(binder, value, span))
    }

    pub(super) fn block(&mut self, pair: Parsed) -> Result<NodeId> {
        let span = span_of(&pair);
        let node = self.scoped(|builder| Extended(builder).statements(pair, false))?;
        self.program.set_span(node, span);
        Ok(node)
    }

    pub(super) fn expression(&mut self, pair: Parsed) -> Result<NodeId> {
        with_stack(|| self.chain(None, pair.into_inner()))
    }

    /// Gives a flat list of operators and operands its shape, without recursion. `first` is an operand read already.
    pub(super) fn chain<'t>(
        &mut self,
        first: Option<NodeId>,
        pairs: impl Iterator<Item = Parsed<'t>>,
    ) -> Result<NodeId> {
        let mut waiting: Vec<(NodeId, Infix)> = Vec::new();
        let mut prefixes: Vec<(UnaryOp, usize)> = Vec::new();
        let mut operand = first;
        for pair in pairs {
            let span = span_of(&pair);
            operand = match (pair.as_rule(), operand) {
                (Rule::sign | Rule::cast, _) => {
                    prefixes.push((self.prefix(pair)?, span.start));
                    None
                }
                (_, None) => Some(self.primary(pair)?),
                (Rule::call, Some(callee)) => Some(self.call(callee, pair)?),
                (Rule::field, Some(owner)) => Some(self.field(owner, pair)?),
                (_, Some(left)) => {
                    let infix = self.infix(left, pair)?;
                    let left = self.reduce(left, &mut prefixes, &mut waiting, infix.precedences().1);
                    waiting.push((left, infix));
                    None
                }
            };
        }
        let last = operand.expect("the grammar ends a chain with an operand");
        Ok(self.reduce(last, &mut prefixes, &mut waiting, Precedence::Comma))
    }

    /// Applies to `right` its prefixes, and the waiting operators that bind at least as tightly as `least`.
    fn reduce(
        &mut self,
        mut right: NodeId,
        prefixes: &mut Vec<(UnaryOp, usize)>,
        waiting: &mut Vec<(NodeId, Infix)>,
        least: Precedence,
    ) -> NodeId {
        while let Some((op, start)) = prefixes.pop() {
            let span = start..self.program.span(right).end;
            let number = if let Expr::Literal(Value::Number(n)) = self.program[right] { Some(n) } else { None };
            let signed = number.filter(|_| op == UnaryOp::Neg && self.is_signed_number(right));
            let expr = signed.map_or(Expr::Unary(op, right), |n| Expr::Literal(Value::Number(-n)));
            right = self.program.add(expr, span);
        }
        while let Some((left, infix)) = waiting.pop_if(|(_, infix)| infix.precedences().0 >= least) {
            let expr = match infix {
                Infix::Binary(op) => Expr::Binary(op, left, right),
                Infix::Assign => Expr::Assign(left, right),
                Infix::If(middle) => Expr::If(left, middle, right),
            };
            right = self.0.program.add(expr, self.0.joined(left, right));
        }
        right
    }

    /// Whether the `-` before the literal `number` is its sign, as it can be in a state.
    fn is_signed_number(&mut self, number: NodeId) -> bool {
        !self.source.text[self.program.span(number)].starts_with(['(', '{', '-']) && self.takes_as_value()
    }

    fn prefix(&mut self, pair: Parsed) -> Result<UnaryOp> {
        match pair.as_str() {
            "-" => Ok(UnaryOp::Neg),
            "!" => Ok(UnaryOp::Not),
            _ => {
                self.require(&[Casts], span_of(&pair), "casts")?;
                self.ty(part(&mut pair.into_inner())).map(UnaryOp::Cast)
            }
        }
    }

    fn infix(&mut self, left: NodeId, pair: Parsed) -> Result<Infix> {
        if pair.as_rule() == Rule::question {
            return self.expression(part(&mut pair.into_inner())).map(Infix::If);
        }
        match BinaryOp::from_symbol(pair.as_str()) {
            Some(op) => Ok(Infix::Binary(op)),
            None => self.check_assignment(left, span_of(&pair)).map(|()| Infix::Assign),
        }
    }

    fn call(&mut self, callee: NodeId, pair: Parsed) -> Result<NodeId> {
        let span = span_of(&pair);
        let arguments = pair.into_inner().filter(|part| part.as_rule() == Rule::argument);
        let mut arguments: Vec<NodeId> = arguments.map(|argument| self.expression(argument)).collect::<Result<_>>()?;
        if arguments.is_empty() {
            self.require(&[Types], span.clone(), "calls without an argument")?;
        }
        // jsy3 passes one argument, so its commas are the comma operator.
        while !self.dialect().has(Types)
            && let [.., left, right] = arguments[..]
        {
            arguments.truncate(arguments.len() - 2);
            arguments.push(self.0.program.add(Expr::Binary(BinaryOp::Comma, left, right), self.0.joined(left, right)));
        }
        Ok(self.0.program.add(Expr::Call(callee, arguments.into()), self.0.program.span(callee).start..span.end))
    }

    fn field(&mut self, owner: NodeId, pair: Parsed) -> Result<NodeId> {
        let span = self.program.span(owner).start..span_of(&pair).end;
        let access = span_of(&pair);
        let name = part(&mut pair.into_inner()).as_str();
        if matches!(self.program[owner], Expr::Free(owner) if matches!((&self.program[owner], name), ("console", "log") | ("jsy", "print")))
        {
            let t = self.dialect().of_number();
            let hint = format!("to pass it around, wrap it in a function: `(x{t}) => console.log(x)`");
            return Err(self.error(span, "printing is a built-in form, not a function: it needs its `(…)`").hint(hint));
        }
        self.check_field(owner, name, access)?;
        let name = self.program.intern(name);
        Ok(self.program.add(Expr::Field(owner, name), span))
    }

    fn primary(&mut self, pair: Parsed) -> Result<NodeId> {
        let (span, text) = (span_of(&pair), pair.as_str());
        let expr = match pair.as_rule() {
            Rule::number => Expr::Literal(Value::Number(parse_number(text))),
            Rule::string => self.string(&pair)?,
            Rule::constant => Expr::Literal(match text {
                "null" => self.require(&[Casts], span.clone(), "`null`").map(|()| Value::Null)?,
                "undefined" => Value::Undefined,
                _ => Value::Bool(text == "true"),
            }),
            Rule::variable => {
                let name = self.program.intern(text);
                match self.look_up(name)? {
                    Some((binder, index)) => Expr::Variable(binder, index),
                    None if matches!(text, "NaN" | "Infinity") => Expr::Literal(Value::Number(parse_number(text))),
                    None if text == "typeerror" && self.is_runnable() && self.dialect().has(Conversions) => {
                        Expr::Literal(Value::TypeError)
                    }
                    None => return Ok(self.unbound(Expr::Free(name), span)),
                }
            }
            Rule::function | Rule::arrow => self.function(pair)?,
            Rule::print => Expr::Print(self.expression(part(&mut pair.into_inner()))?),
            Rule::object => self.object(pair)?,
            Rule::abbreviation | Rule::dereference if self.reading == Reading::Program => {
                let hint = "`[f]` and `*a1` are how a trace shows a function and a variable's cell; a program uses their names";
                return Err(self
                    .error(span, "a program cannot contain this, and JavaScripty has no arrays or pointers")
                    .hint(hint));
            }
            Rule::abbreviation if self.is_runnable() => return Err(self.unknown_abbreviation(span)),
            Rule::dereference if self.is_runnable() => {
                let (binder, index) = self.cell(&text[1..], span.clone())?;
                Expr::Variable(binder, index)
            }
            Rule::abbreviation => Expr::Abbreviation(self.program.intern(text)),
            Rule::dereference => Expr::Dereference(self.program.intern(&text[1..])),
            grouping => {
                let inner = if grouping == Rule::parenthesized_block { pair } else { part(&mut pair.into_inner()) };
                let node = if grouping == Rule::group { self.expression(inner)? } else { self.block(inner)? };
                self.program.set_span(node, span);
                return Ok(node);
            }
        };
        Ok(self.program.add(expr, span))
    }

    fn string(&mut self, pair: &Parsed) -> Result<Expr> {
        let span = span_of(pair);
        let units = read_literal(pair.as_str()).map_err(|escape| {
            self.error(span.start + escape.start..span.start + escape.end, "this escape is malformed").hint(
                "write `\\x41` with two hex digits, `\\u0041` with four, or `\\u{41}`; a backslash itself is `\\\\`",
            )
        })?;
        if units.len() as u64 > self.limits.string {
            return Err(self.limits.string_too_long().at(self.source.place(span)));
        }
        let texts = &mut self.program.tables.texts;
        let literal = Value::Text(texts.len() as u32, units.len() as u32);
        texts.push(units.into());
        Ok(Expr::Literal(literal))
    }

    fn object(&mut self, pair: Parsed) -> Result<Expr> {
        self.require(&[Types], span_of(&pair), "objects")?;
        let mut fields = Fields::default();
        for property in pair.into_inner().filter(|part| part.as_rule() == Rule::property) {
            let mut parts = property.into_inner();
            let name = part(&mut parts);
            let _colon = part(&mut parts);
            let value = part(&mut parts);
            // A repeated key keeps its first place and its last value.
            fields.insert(self.program.intern(name.as_str()), self.expression(value)?);
        }
        Ok(Expr::Object(Box::new(fields)))
    }
}
