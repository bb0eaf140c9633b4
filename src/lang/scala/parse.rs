//! From pest's pairs to the syntax tree: blocks and expressions.

use pest::iterators::Pair;
use rustc_hash::FxHashMap;

use super::grammar::{Grammar, Rule};
use super::syntax::{Block, Case, Cases, Expr, Function, Operator, Precedence, Scala, Statement};
use super::syntax_errors::{self, WORDING};
use super::value::Value;
use crate::engine::{self, Mode, NodeId, Parse, Reading, is_address};
use crate::lang::extended::Extended;
use crate::semantics::words::quoted;
use crate::semantics::{Form, Limits, Result, Source, Span, with_stack};
use crate::syntax::parsing::{self, part, span_of};

pub type Builder<'p> = engine::Builder<'p, Scala>;
pub type Parsed<'t> = Pair<'t, Rule>;

impl Parse for Scala {
    fn parse(builder: &mut Builder, form: Form) -> Result<NodeId> {
        let program = parsing::parse::<Grammar, _>(Rule::program, builder.source, &WORDING, &builder.limits)?;
        Extended(builder).statements(program, Some(form))
    }
}

/// The children of `pair`, without the tokens that have names only for the sake of errors.
pub fn parts_of(pair: Parsed<'_>) -> impl Iterator<Item = Parsed<'_>> {
    use Rule::{EOI, class, close_brace, close_paren, colon, else_, equals, fat_arrow};
    let silent = [EOI, class, close_brace, close_paren, colon, else_, equals, fat_arrow];
    pair.into_inner().filter(move |part| !silent.contains(&part.as_rule()))
}

pub fn ends_in_trait(text: &str) -> bool {
    parsing::parse::<Grammar, _>(Rule::program, &Source::typed(text), &WORDING, &Limits::default())
        .is_ok_and(|program| parts_of(program).last().is_some_and(|last| last.as_rule() == Rule::trait_))
}

impl Extended<'_, Builder<'_>> {
    /// Declarations and then one expression. `form` is given for a whole entry, and not for a block.
    pub(super) fn statements(&mut self, owner: Parsed, form: Option<Form>) -> Result<NodeId> {
        let (whole, is_global) = (span_of(&owner), form.is_some());
        let mut declarations = Vec::new();
        let mut result = None;
        for pair in parts_of(owner).filter(|pair| pair.as_rule() != Rule::memory) {
            let span = span_of(&pair);
            if let Some(first) = result {
                return Err(syntax_errors::after_result(self.program.place(first), span, pair.as_rule()));
            } else if pair.as_rule() == Rule::expression {
                result = Some(self.expression(pair)?);
            } else {
                declarations.push((self.declaration(pair, is_global)?, span));
            }
        }
        let result = match (result, form) {
            (Some(result), _) => result,
            (None, Some(Form::Fragment | Form::Prompt)) => {
                self.only_declares = true;
                self.program.add(Expr::Literal(Value::Nothing), whole.end..whole.end)
            }
            (None, _) => {
                let (what, span) = match declarations.last() {
                    _ if !is_global => ("a block", whole.end - 1..whole.end),
                    last => ("a program", last.map_or(0..0, |(_, span)| span.end..span.end)),
                };
                let error = self.error(span, format!("{what} must end in an expression, which gives its value"));
                return Err(error.hint("for example: `val x: Int = 1; x + 1`"));
            }
        };
        // `{ def f(…) = e; f }` is also how a state writes the function itself.
        if let ([(Statement::Def(f, code), _)], &Expr::Variable(x, _)) = (&declarations[..], &self.program[result])
            && *f == x
            && self.takes_as_value()
        {
            return Ok(*code);
        }
        let mut rest = result;
        let link = |(statement, span)| {
            rest = self.program.add(Expr::Declare { statement, rest, is_global }, span);
            rest
        };
        let mut statements: Vec<NodeId> = declarations.into_iter().rev().map(link).collect();
        statements.reverse();
        Ok(match statements.first() {
            None => result,
            Some(&first) => {
                let span = self.joined(first, result);
                self.program.add(Expr::Block(Box::new(Block { statements, result, is_program: is_global })), span)
            }
        })
    }

    pub(super) fn expression(&mut self, expression: Parsed) -> Result<NodeId> {
        self.chain(&mut expression.into_inner())
    }

    /// All that is left of an expression's flat list.
    fn chain<'t>(&mut self, parts: &mut impl Iterator<Item = Parsed<'t>>) -> Result<NodeId> {
        let mut waiting = Vec::new();
        let mut current = with_stack(|| self.operand(parts))?;
        while let Some(pair) = parts.next() {
            let end = span_of(&pair).end;
            current = match pair.as_rule() {
                Rule::arguments => {
                    let arguments = parts_of(pair).map(|argument| self.expression(argument)).collect::<Result<_>>()?;
                    let call = self.call(current, arguments)?;
                    self.0.program.add(call, self.0.program.span(current).start..end)
                }
                Rule::cases => {
                    let subject = self.fold(&mut waiting, current, Precedence::Match);
                    let cases = Box::new(self.cases(pair)?);
                    self.0.program.add(Expr::Match(subject, cases), self.0.program.span(subject).start..end)
                }
                _ => {
                    let operator = match pair.as_str() {
                        "+" => Operator::Add,
                        "-" => Operator::Sub,
                        "==" => Operator::Equal,
                        _ => Operator::Less,
                    };
                    let left = self.fold(&mut waiting, current, operator.precedence());
                    waiting.push((left, operator));
                    with_stack(|| self.operand(parts))?
                }
            };
        }
        Ok(self.fold(&mut waiting, current, Precedence::Open))
    }

    fn call(&mut self, callee: NodeId, arguments: Box<[NodeId]>) -> Result<Expr> {
        let free_name = |node: NodeId| if let Expr::Free(name) = self.program[node] { &self.program[name] } else { "" };
        match *arguments {
            [a, e] if self.is_runnable() && free_name(callee) == "force" && is_address(free_name(a)) => {
                let (address, span) = (free_name(a).to_owned(), self.program.span(a));
                let (binder, index) = self.cell(&address, span.clone())?;
                Ok(Expr::Force(self.program.add(Expr::Variable(binder, index), span), e))
            }
            _ => Ok(Expr::Call(callee, arguments)),
        }
    }

    /// Gives `right` to the waiting operators that are at least as tight as `least`.
    fn fold(&mut self, waiting: &mut Vec<(NodeId, Operator)>, mut right: NodeId, least: Precedence) -> NodeId {
        while let Some((left, operator)) = waiting.pop_if(|(_, operator)| operator.precedence() >= least) {
            right = self.0.program.add(Expr::Binary(operator, left, right), self.0.joined(left, right));
        }
        right
    }

    /// An atom, or a prefix together with the rest of `parts`.
    fn operand<'t>(&mut self, parts: &mut impl Iterator<Item = Parsed<'t>>) -> Result<NodeId> {
        let pair = part(parts);
        let start = span_of(&pair).start;
        let (expr, last) = match pair.as_rule() {
            Rule::condition => {
                let mut inner = parts_of(pair);
                let e1 = self.expression(part(&mut parts_of(part(&mut inner))))?;
                let e2 = self.expression(part(&mut inner))?;
                let e3 = self.chain(parts)?;
                (Expr::If(e1, e2, e3), e3)
            }
            Rule::lambda => {
                let (parameters, _) = self.parameters(part(&mut parts_of(pair)))?;
                let (body, captures) =
                    self.function_body(None, &parameters, |builder| Extended(builder).chain(parts))?;
                (Expr::Function(Box::new(Function { signature: None, parameters, body, captures })), body)
            }
            Rule::target => {
                let target = self.atom(part(&mut parts_of(pair)))?;
                let e = self.chain(parts)?;
                (Expr::Assign(target, e), e)
            }
            _ => return self.atom(pair),
        };
        Ok(self.0.program.add(expr, start..self.0.program.span(last).end))
    }

    fn atom(&mut self, pair: Parsed) -> Result<NodeId> {
        let (text, span) = (pair.as_str(), span_of(&pair));
        let expr = match pair.as_rule() {
            Rule::number => Expr::Literal(Value::Int(self.integer(text, span.clone())?)),
            Rule::boolean => Expr::Literal(Value::Bool(text == "true")),
            Rule::name => {
                let name = self.program.intern(text);
                match self.look_up(name)? {
                    Some((binder, index)) => Expr::Variable(binder, index),
                    None => return Ok(self.unbound(Expr::Free(name), span)),
                }
            }
            Rule::group | Rule::block => {
                let inner = match pair.as_rule() {
                    Rule::group => self.expression(part(&mut parts_of(pair)))?,
                    _ => self.scoped(|builder| Extended(builder).statements(pair, None))?,
                };
                self.program.set_span(inner, span);
                return Ok(inner);
            }
            _ if self.reading == Reading::Program => {
                return Err(syntax_errors::only_in_traces(self.source.place(span)));
            }
            Rule::abbreviation if self.is_runnable() => return Err(self.unknown_abbreviation(span)),
            Rule::dereference if self.is_runnable() => {
                let (binder, index) = self.cell(&text[1..], span.clone())?;
                Expr::Variable(binder, index)
            }
            Rule::dereference => Expr::Dereference(self.program.intern(&text[1..])),
            _ => Expr::Abbreviation(self.program.intern(&text[1..text.len() - 1])),
        };
        Ok(self.program.add(expr, span))
    }

    fn integer(&self, text: &str, span: Span) -> Result<i32> {
        text.parse().map_err(|_| {
            self.error(span, format!("{} does not fit in an `Int`", quoted(text))).hint(format!(
                "an `Int` has 32 bits: from {} to {}",
                i32::MIN,
                i32::MAX
            ))
        })
    }

    fn cases(&mut self, pair: Parsed) -> Result<Cases> {
        let written: Vec<Case> = parts_of(pair).map(|case| self.case(case)).collect::<Result<_>>()?;
        let mut positions = FxHashMap::default();
        for (position, case) in written.iter().enumerate() {
            positions.entry(case.constructor).or_insert(position);
        }
        Ok(Cases { written, positions })
    }

    fn case(&mut self, pair: Parsed) -> Result<Case> {
        let mut parts = parts_of(pair);
        let name = part(&mut parts);
        let fields = part(&mut parts);
        let body = part(&mut parts);
        let constructor = self.program.intern(name.as_str());
        let pattern = self.program.add(Expr::Free(constructor), span_of(&name).start..span_of(&fields).end);
        let fields: Vec<_> = parts_of(fields).map(|field| self.binder(span_of(&field), Mode::Const, None)).collect();
        let body = self.scoped(|builder| {
            fields.iter().for_each(|&field| builder.bind(field));
            Extended(builder).expression(body)
        })?;
        Ok(Case { meaning: Default::default(), constructor, pattern, fields, body })
    }
}
