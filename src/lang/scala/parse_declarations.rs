//! From pest's pairs to the syntax tree: declarations and types.

use std::rc::Rc;

use super::grammar::LEXICON;
use super::grammar::Rule;
use super::parse::{Builder, Parsed, parts_of};
use super::syntax::{Expr, Function, Statement};
use super::types::{Trait, Type, built_in};
use crate::engine::{BinderId, Declared, Mode, TypeId};
use crate::lang::extended::Extended;
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Result, Span, with_stack};
use crate::syntax::parsing::{part, span_of};

impl Extended<'_, Builder<'_>> {
    /// Reads a declaration, and leaves its names in scope.
    pub(super) fn declaration(&mut self, pair: Parsed, is_global: bool) -> Result<Statement> {
        match pair.as_rule() {
            Rule::definition => self.definition(pair, is_global),
            Rule::def => self.def(pair, is_global),
            _ => self.trait_(pair, is_global),
        }
    }

    fn declare(&mut self, binder: BinderId, is_global: bool) {
        self.bind(binder);
        self.declared.extend(is_global.then_some(Declared::Variable(binder)));
    }

    fn definition(&mut self, pair: Parsed, is_global: bool) -> Result<Statement> {
        let mut parts = parts_of(pair);
        let (mode, statement): (_, fn(_, _) -> _) = match part(&mut parts).as_rule() {
            Rule::val => (Mode::Const, Statement::Val),
            Rule::var => (Mode::Var, Statement::Var),
            _ => (Mode::Lazy, Statement::LazyVal),
        };
        let name = span_of(&part(&mut parts));
        let ty = self.ty(part(&mut parts))?;
        let binder = self.binder(name, mode, Some(ty));
        let value = self.expression(part(&mut parts))?;
        self.declare(binder, is_global);
        Ok(statement(binder, value))
    }

    fn def(&mut self, pair: Parsed, is_global: bool) -> Result<Statement> {
        let span = span_of(&pair);
        let mut parts = parts_of(pair);
        let name = span_of(&part(&mut parts));
        let (parameters, types) = self.parameters(part(&mut parts))?;
        let result = self.ty(part(&mut parts))?;
        let ty = self.program.tables.intern(Type::Arrow(types.into(), result));
        let binder = self.binder(name, Mode::Const, Some(ty));
        let (body, captures) =
            self.function_body(Some(binder), &parameters, |builder| Extended(builder).expression(part(&mut parts)))?;
        self.declare(binder, is_global);
        let function = Function { signature: Some((binder, result)), parameters, body, captures };
        Ok(Statement::Def(binder, self.program.add(Expr::Function(Box::new(function)), span)))
    }

    fn trait_(&mut self, pair: Parsed, is_global: bool) -> Result<Statement> {
        let mut parts = parts_of(pair);
        let name = part(&mut parts);
        if built_in(name.as_str()).is_some() {
            let message = format!("{} is a built-in type, so a trait needs another name", quoted(name.as_str()));
            return Err(self.error(span_of(&name), message));
        }
        let symbol = self.program.intern(name.as_str());
        let ty = self.program.redeclared_type(symbol).unwrap_or_else(|| self.program.tables.fresh(symbol));
        self.declare_type(symbol, ty);
        self.declared.extend(is_global.then_some(Declared::Type(ty)));
        let mut constructors = Vec::new();
        for constructor in parts {
            let mut parts = parts_of(constructor);
            let name = span_of(&part(&mut parts));
            let fields = self.types(part(&mut parts))?;
            let binder = self.0.binder(name, Mode::Const, Some(self.0.program.tables.intern(Type::Arrow(fields, ty))));
            self.program.tables.owners.insert(binder, ty);
            self.program.spell_constructor(binder);
            self.declare(binder, is_global);
            constructors.push(binder);
        }
        if constructors.is_empty() {
            return Err(self.empty_trait(span_of(&name)));
        }
        self.0.program.tables.traits.insert(ty, Trait { place: self.0.source.place(span_of(&name)), constructors });
        Ok(Statement::Trait(ty))
    }

    fn empty_trait(&self, name: Span) -> Diagnostic {
        let text = &self.source.text;
        let is_last = LEXICON.code_tokens(&text[name.end..]).all(|token| token.text == ";");
        let error = self
            .error(name.clone(), format!("the trait {} needs at least one `case class`", quoted(&text[name])))
            .hint("its constructors follow it, with no braces: `trait Shape case class Dot() case class Line(Int)`");
        if is_last { error.unfinished() } else { error }
    }

    pub(super) fn parameters(&mut self, pair: Parsed) -> Result<(Vec<BinderId>, Vec<TypeId>)> {
        let read = |parameter| {
            let mut parts = parts_of(parameter);
            let name = span_of(&part(&mut parts));
            let ty = self.ty(part(&mut parts))?;
            Ok((self.binder(name, Mode::Const, Some(ty)), ty))
        };
        parts_of(pair).map(read).collect()
    }

    /// `a => b => c`, which groups to the right.
    pub(super) fn ty(&mut self, pair: Parsed) -> Result<TypeId> {
        let mut pieces: Vec<Parsed> = pair.into_inner().collect();
        let last = part(&mut pieces.pop().into_iter());
        let span = span_of(&last);
        let parameters: Vec<_> = pieces.into_iter().map(|piece| self.types(piece)).collect::<Result<_>>()?;
        let [result] = *self.types(last)? else {
            return Err(self
                .error(span, "a list of types must be followed by `=>` and a result type")
                .hint("mini-Scala has no tuples and no `Unit`; a case class can hold several values"));
        };
        let arrow = |result, parameters| self.program.tables.intern(Type::Arrow(parameters, result));
        Ok(parameters.into_iter().rev().fold(result, arrow))
    }

    /// A name, or a list in parentheses.
    fn types(&mut self, pair: Parsed) -> Result<Rc<[TypeId]>> {
        match pair.as_rule() {
            Rule::result => self.types(part(&mut pair.into_inner())),
            Rule::type_list => with_stack(|| parts_of(pair).map(|ty| self.ty(ty)).collect()),
            _ => {
                let name = self.program.intern(pair.as_str());
                let known = built_in(pair.as_str()).or(self.type_named(name));
                Ok(Rc::new([known.unwrap_or_else(|| {
                    let mention = self.program.add(Expr::Free(name), span_of(&pair));
                    let unknown = self.program.tables.intern(Type::Unknown(name, mention));
                    self.program.note_unknown_type(name, unknown);
                    unknown
                })]))
            }
        }
    }
}
