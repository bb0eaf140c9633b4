//! From pest's pairs to the syntax tree: functions, parameters, types and interfaces.

use indexmap::IndexMap;

use super::grammar::Rule;
use super::reader::{Parsed, Reader};
use super::terms::{Expr, Function, Spelling};
use crate::lang::javascripty::features::Feature::*;

use crate::engine::{BinderId, Declared, Mode, NodeId, TypeId};
use crate::lang::extended::Extended;
use crate::lang::javascripty::typing::types::{BOOL, Interface, NULL, NUMBER, Parameter, STRING, Type, UNDEFINED};
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Result, Span, with_stack};
use crate::syntax::parsing::{part, span_of};

/// A parameter as written.
struct Written {
    mode: Mode,
    name: Span,
    ty: Option<TypeId>,
}

impl Reader<'_, '_> {
    /// A `function` or an arrow.
    pub(super) fn function(&mut self, pair: Parsed) -> Result<Expr> {
        let mut spelling = if pair.as_rule() == Rule::arrow { Spelling::Arrow } else { Spelling::Keyword };
        let mut name = None;
        let mut written = Vec::new();
        let mut returns = None;
        let mut body = None;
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
        let (body, captures) = self.function_body(name, &slots, |builder| Extended(builder).body(body))?;
        let entry = self.unfolded(&parameters[..arguments], body);
        self.program.mark_body(entry, name);
        let takes_values = entry == body && parameters.iter().all(|&x| self.program[x].mode == Mode::Const);
        let function = Function { name, parameters, returns, body, entry, takes_values, captures, spelling };
        Ok(Expr::Function(Box::new(function)))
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
            true => "write `=> { return e }`, or leave out the braces: `=> e`",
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
                let spaces =
                    (self.dialect().edition != self.dialect().closest_with(&[SpacedParameters]).edition).then(|| {
                        format!(
                            "only {} lets spaces separate an arrow's parameters",
                            self.dialect().names_with(&[SpacedParameters])
                        )
                    });
                return Err(self.error(piece_span, "expected `,` before this parameter").hints(spaces));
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
            let by_name = written.iter().any(|parameter| parameter.mode == Mode::Name);
            let later = self.dialect().names_with(&[ModeAfterColon, if by_name { ByName } else { Memory }]);
            let later = format!("for several, with each mode after its colon, use {later}");
            return Err(self
                .error(span, "a parameter with a mode must be its function's only parameter")
                .hint(hint)
                .hint(later));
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

    /// Refuses a parameter without a type, where there are types.
    fn typed(&self, written: Written) -> Result<Written> {
        if written.ty.is_some() || !self.dialect().has(Types) {
            return Ok(written);
        }
        let (name, dialect) = (&self.source.text[written.name.clone()], self.dialect().name);
        Err(self.error(written.name, format!("in {dialect}, the parameter {} needs a type", quoted(name))).hint(
            format!("write it with one, as in `({name}: number)`; only Lab 3's dialects have untyped parameters"),
        ))
    }

    fn annotation(&mut self, pair: Parsed) -> Result<TypeId> {
        self.require(&[Types], span_of(&pair), "type annotations")?;
        self.ty(pair)
    }

    pub(in crate::lang::javascripty) fn ty(&mut self, pair: Parsed) -> Result<TypeId> {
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
                self.check_type_name(other, span.clone())?;
                match self.type_named(name) {
                    _ if other == "Null" => NULL,
                    Some(interface) => interface,
                    None => {
                        let unknown = self.program.tables.types.get_mut().intern(Type::Unknown(name, span.start));
                        self.program.note_unknown_type(name, unknown);
                        unknown
                    }
                }
            }
        };
        Ok(self.program.tables.types.get_mut().get(ty).clone())
    }

    fn object_type(&mut self, pair: Parsed) -> Result<Type> {
        let mut fields = IndexMap::new();
        for field in pair.into_inner().filter(|piece| piece.as_rule() == Rule::field_type) {
            let mut pieces = field.into_inner();
            let name = part(&mut pieces);
            let _colon = part(&mut pieces);
            let ty = part(&mut pieces);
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
        let known = self.program.redeclared_type(name);
        let types = self.program.tables.types.get_mut();
        let index = match known.map(|ty| types.get(ty)) {
            Some(&Type::Interface(index)) => index,
            _ => {
                types.interfaces.push(Interface { name, body: UNDEFINED, place });
                types.interfaces.len() - 1
            }
        };
        let ty = types.intern(Type::Interface(index));
        self.declare_type(name, ty);
        let body = self.object_type(part(&mut pieces))?;
        let types = self.program.tables.types.get_mut();
        types.interfaces[index].body = types.intern(body);
        self.declared.extend(is_global.then_some(Declared::Type(ty)));
        Ok(ty)
    }
}
