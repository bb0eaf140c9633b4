//! From pest's pairs to the syntax tree: functions, parameters, types and interfaces.

use indexmap::IndexMap;

use super::dialect::keyword;
use super::features::Feature::{self, *};
use super::grammar::Rule;
use super::reader::{Parsed, Reader};
use super::syntax::{Expr, Function, Spelling};
use super::syntax_errors::type_advice;
use super::types::{BOOL, Interface, NULL, NUMBER, Parameter, STRING, Type, UNDEFINED};
use super::wrapper::Wrapper;
use crate::engine::{BinderId, Declared, Mode, NodeId, TypeId};
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Result, Span, with_stack};
use crate::syntax::parsing::{part, span_of};

/// A parameter as written.
struct Written {
    mode: Mode,
    name: Span,
    ty: Option<TypeId>,
}

/// The mode that `word` spells, and what a dialect needs to have it.
fn read_mode(word: &str) -> (Mode, Option<Feature>) {
    match word {
        "name" => (Mode::Name, Some(ByName)),
        "var" => (Mode::Var, Some(Memory)),
        "ref" => (Mode::Ref, Some(Memory)),
        _ => (Mode::Const, None),
    }
}

impl Reader<'_, '_> {
    /// A `function` or an arrow.
    pub(super) fn function(&mut self, pair: Parsed) -> Result<Expr> {
        let mut spelling = if pair.as_rule() == Rule::arrow { Spelling::Arrow } else { Spelling::Keyword };
        let (mut name, mut written, mut returns, mut body) = (None, Vec::new(), None, None);
        for piece in pair.into_inner() {
            let span = span_of(&piece);
            match piece.as_rule() {
                Rule::name if spelling == Spelling::Keyword => name = Some(self.binder(span, Mode::Const, None)),
                Rule::name => {
                    spelling = Spelling::BareArrow;
                    written = vec![self.typed(Written { mode: Mode::Const, name: span, ty: None })?];
                }
                Rule::parameters => {
                    let spaces_separate = spelling == Spelling::Arrow && self.dialect().has(SpacedParameters);
                    written = self.parameters(piece, spaces_separate)?
                }
                Rule::type_ => returns = Some(self.annotation(piece)?),
                _ => body = Some(piece),
            }
        }
        let body = body.expect("the grammar gives a function a body");

        let parameters: Box<[BinderId]> =
            written.into_iter().map(|Written { mode, name, ty }| self.binder(name, mode, ty)).collect();
        let arguments = if self.dialect().has(UnfoldingCalls) { parameters.len() } else { 0 };
        let slots = [&vec![BinderId::NONE; arguments][..], &parameters].concat();
        let (body, captures) = self.function_body(name, &slots, |builder| Wrapper(builder).body(body))?;
        let entry = self.unfolded(&parameters[..arguments], body);
        self.program.mark_body(entry, name);
        Ok(Expr::Function(Box::new(Function { name, parameters, returns, body, entry, captures, spelling })))
    }

    /// `m1 x1 = e1; …; mn xn = en; body`. Each declaration moves the next argument's slot to the same index.
    fn unfolded(&mut self, parameters: &[BinderId], body: NodeId) -> NodeId {
        let program = &mut *self.program;
        parameters.iter().rev().fold(body, |rest, &binder| {
            let span = program[binder].start..program[binder].start + program.name(binder).len();
            let value = program.add(Expr::Variable(BinderId::NONE, parameters.len() as u32 - 1), span.clone());
            program.add(Expr::Declare { binder, value, rest, is_global: false }, span)
        })
    }

    fn body(&mut self, pair: Parsed) -> Result<NodeId> {
        if pair.as_rule() == Rule::argument {
            return self.expression(pair);
        }
        if pair.clone().into_inner().any(|piece| piece.as_rule() == Rule::result) {
            return self.statements(pair, false);
        }
        let (is_arrow, start) = (pair.as_rule() == Rule::braces, span_of(&pair).start);
        let closer = pair
            .clone()
            .into_inner()
            .find(|piece| piece.as_rule() == Rule::close_brace)
            .map_or(start..start, |closer| span_of(&closer));
        let mut pieces = pair.into_inner();
        match (pieces.next(), pieces.next()) {
            (Some(block), Some(next))
                if is_arrow && block.as_rule() == Rule::block && next.as_rule() == Rule::close_brace =>
            {
                let block = self.block(block)?;
                self.program.set_span(block, start..closer.end);
                self.chain(Some(block), pieces)
            }
            _ => Err(self.missing_return(closer, is_arrow)),
        }
    }

    fn missing_return(&self, closer: Span, is_arrow: bool) -> Diagnostic {
        let hint = match is_arrow {
            true => "write `{ return e }`, or leave out the braces: `(x) => e`",
            false => "write `return undefined` if there is nothing to give back",
        };
        self.error(closer, "a function body must end with `return` and an expression").hint(hint)
    }

    fn parameters(&mut self, pair: Parsed, spaces_separate: bool) -> Result<Vec<Written>> {
        let span = span_of(&pair);
        let mut written: Vec<Written> = Vec::new();
        let mut is_separated = true;
        for piece in pair.into_inner() {
            let piece_span = span_of(&piece);
            if piece.as_rule() != Rule::parameter {
                is_separated = true;
                continue;
            }
            if !std::mem::replace(&mut is_separated, spaces_separate) {
                return Err(self.error(piece_span, "expected `,` before this parameter"));
            }
            if !written.is_empty() {
                let curried = "or take them one at a time: `(x) => (y) => x + y`, called as `f(1)(2)`";
                self.require(&[Types], piece_span, "functions of two parameters")
                    .map_err(|error| error.hint(curried))?;
            }
            written.push(self.parameter(piece)?);
        }
        if written.is_empty() {
            self.require(&[Types], span.clone(), "functions without a parameter")?;
        }
        if self.dialect().has(ModeBeforeName)
            && written.len() > 1
            && written.iter().any(|parameter| parameter.mode != Mode::Const)
        {
            let hint = "take the others in a function of their own: `(ref a: number) => (ref b: number) => …`";
            return Err(self.error(span, "a parameter with a mode must be its function's only parameter").hint(hint));
        }
        Ok(written)
    }

    fn parameter(&mut self, pair: Parsed) -> Result<Written> {
        let mut written = Written { mode: Mode::Const, name: 0..0, ty: None };
        let text_of =
            |rule| pair.clone().into_inner().find(|piece| piece.as_rule() == rule).map(|piece| piece.as_str());
        let (name, ty) = (text_of(Rule::name).unwrap_or("x"), text_of(Rule::type_).unwrap_or("number"));
        for piece in pair.clone().into_inner() {
            let span = span_of(&piece);
            match piece.as_rule() {
                Rule::mode => {
                    let spelling = if written.name.is_empty() { ModeBeforeName } else { ModeAfterColon };
                    written.mode = self.parameter_mode(&piece, spelling, name, ty)?;
                }
                Rule::name => written.name = span,
                _ => written.ty = Some(self.annotation(piece)?),
            }
        }
        self.typed(written)
    }

    /// The mode at `word` of the parameter `name: ty`, which stands where the feature `spelling` has it.
    fn parameter_mode(&self, word: &Parsed, spelling: Feature, name: &str, ty: &str) -> Result<Mode> {
        let (mode, needed) = read_mode(word.as_str());
        if (mode, spelling) == (Mode::Const, ModeBeforeName) {
            return Err(self.error(span_of(word), "a parameter is constant unless it has a mode, so leave out `const`"));
        }
        let construct = match (spelling, self.dialect().has(spelling)) {
            (_, true) => format!("`{}` parameters", word.as_str()),
            (ModeAfterColon, _) => "modes after the colon".to_owned(),
            _ if self.dialect().nearest_with(&[spelling])[0].edition == self.dialect().edition => {
                "parameter modes".to_owned()
            }
            _ => "modes before a parameter's name".to_owned(),
        };
        let features: Vec<Feature> = needed.into_iter().chain([spelling]).collect();
        let refusal = self.require(&features, span_of(word), &construct);
        refusal.map(|()| mode).map_err(|error| error.hints(self.own_spelling(&features, mode, name, ty)))
    }

    /// The mode of a declaration of `name` that starts with `word`.
    pub(super) fn declaration_mode(&self, word: &Parsed, name: &str) -> Result<Mode> {
        let (mode, needed) = read_mode(word.as_str());
        let is_late = matches!(mode, Mode::Name | Mode::Ref);
        let features: Vec<Feature> = needed.into_iter().chain(is_late.then_some(ModeAfterColon)).collect();
        let construct = format!("`{}`{}", word.as_str(), if is_late { " declarations" } else { "" });
        let refusal = self.require(&features, span_of(word), &construct);
        refusal.map(|()| mode).map_err(|error| error.hints(self.own_spelling(&features, mode, name, "number")))
    }

    /// How this edition writes a parameter of `mode`, if it has such, but not with the `features` that were used.
    fn own_spelling(&self, used: &[Feature], mode: Mode, name: &str, ty: &str) -> Option<String> {
        let dialect = self.dialect();
        let in_edition = |features: &[Feature]| {
            dialect.nearest_with(features).into_iter().find(|other| other.edition == dialect.edition)
        };
        if in_edition(used).is_some() {
            return None;
        }
        let Some(needed) = read_mode(keyword(mode).trim_end()).1 else {
            return Some(format!(
                "here a parameter is constant unless it has a mode: {}",
                quoted(&format!("({name}: {ty})"))
            ));
        };
        let owner = in_edition(&[needed])?;
        let [before, after] = owner.parameter_mode(mode);
        let place = if after.is_empty() { "before a function's only parameter" } else { "after the colon" };
        let example = quoted(&format!("({before}{name}: {after}{ty}) => …"));
        Some(format!("this edition has `{}` in {}, {place}: {example}", keyword(mode).trim_end(), owner.name))
    }

    /// Refuses a parameter without a type, where there are types.
    fn typed(&self, written: Written) -> Result<Written> {
        if written.ty.is_some() || !self.dialect().has(Types) {
            return Ok(written);
        }
        let (name, dialect) = (&self.source.text[written.name.clone()], self.dialect().name);
        Err(self
            .error(written.name, format!("in {dialect}, the parameter {} needs a type", quoted(name)))
            .hint("write parameters as `(x: number)`, in a function's type too; only jsy3 has untyped ones"))
    }

    fn annotation(&mut self, pair: Parsed) -> Result<TypeId> {
        self.require(&[Types], span_of(&pair), "type annotations")?;
        self.ty(pair)
    }

    pub(super) fn ty(&mut self, pair: Parsed) -> Result<TypeId> {
        let pair = part(&mut pair.into_inner());
        let ty = with_stack(|| match pair.as_rule() {
            Rule::function_type => {
                let mut pieces = pair.into_inner();
                let (written, _arrow) = (self.parameters(part(&mut pieces), false)?, part(&mut pieces));
                let source = self.source;
                let parameter = |Written { mode, name, ty }| {
                    Some(Parameter { mode, name: self.program.intern(&source.text[name]), ty: ty? })
                };
                let parameters = written.into_iter().filter_map(parameter).collect();
                Ok(Type::Function(parameters, self.ty(part(&mut pieces))?))
            }
            Rule::object_type => self.object_type(pair),
            _ => self.named_type(&pair),
        })?;
        Ok(self.program.tables.types.get_mut().intern(ty))
    }

    fn named_type(&mut self, pair: &Parsed) -> Result<Type> {
        let (span, name) = (span_of(pair), self.program.intern(pair.as_str()));
        let ty = match pair.as_str() {
            "number" => NUMBER,
            "bool" | "boolean" => BOOL,
            "string" => STRING,
            "Undefined" => UNDEFINED,
            other => {
                if !self.dialect().has(Casts)
                    && let Some(hint) = type_advice(other)
                {
                    return Err(self.error(span, format!("JavaScripty has no type {}", quoted(other))).hint(hint));
                }
                let known = "the types of jsy4 are `number`, `bool`, `string`, `Undefined`, functions and objects";
                self.require(&[Casts], span.clone(), &format!("named types, such as {}", quoted(other)))
                    .map_err(|error| error.hint(known))?;
                match self.scope.types.get(&name) {
                    _ if other == "Null" => NULL,
                    Some(&interface) => interface,
                    None => return Ok(Type::Unknown(name, span.start)),
                }
            }
        };
        Ok(self.program.tables.types.get_mut().get(ty).clone())
    }

    fn object_type(&mut self, pair: Parsed) -> Result<Type> {
        let mut fields = IndexMap::new();
        for field in pair.into_inner().filter(|piece| piece.as_rule() == Rule::field_type) {
            let mut pieces = field.into_inner();
            let (name, _colon, ty) = (part(&mut pieces), part(&mut pieces), part(&mut pieces));
            fields.insert(self.program.intern(name.as_str()), self.ty(ty)?);
        }
        Ok(Type::Object(fields.into_iter().collect()))
    }

    /// Declares an interface, which is in scope in its own body.
    pub(super) fn interface(&mut self, pair: Parsed, is_global: bool) -> Result<TypeId> {
        let place = self.source.place(span_of(&pair));
        self.require(&[Casts], place.span.clone(), "interfaces")?;
        let mut pieces = pair.into_inner();
        let name = self.program.intern(part(&mut pieces).as_str());
        let types = self.program.tables.types.get_mut();
        let index = types.interfaces.len();
        let ty = types.intern(Type::Interface(index));
        types.interfaces.push(Interface { name, body: UNDEFINED, place });
        self.declare_type(name, ty);
        let body = self.object_type(part(&mut pieces))?;
        let types = self.program.tables.types.get_mut();
        types.interfaces[index].body = types.intern(body);
        self.declared.extend(is_global.then_some(Declared::Type(ty)));
        Ok(ty)
    }
}
