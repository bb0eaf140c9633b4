//! Refuses the constructs that a dialect lacks. Another dialect is named only where it would take the construct.

use super::advice;
use super::grammar::LEXICON;
use super::reader::{Parsed, Reader};
use super::terms::Expr;
use crate::engine::{Declared, Mode, NodeId};
use crate::lang::javascripty::dialect::keyword;
use crate::lang::javascripty::features::Feature::{self, *};
use crate::semantics::words::{quoted, suggestion};
use crate::semantics::{Result, Span};
use crate::syntax::parsing::span_of;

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
    /// The `=` at `span`, after `target`.
    pub(super) fn check_assignment(&self, target: NodeId, span: Span) -> Result<()> {
        let dialect = self.dialect();
        match self.program[target] {
            Expr::Free(x) if !dialect.has(Memory) => {
                let hint = format!(
                    "to declare a name, start a statement with {}",
                    quoted(&format!("const {} = …", &self.program[x]))
                );
                Err(self.error(span, format!("{} has no assignment", dialect.name)).hint(hint))
            }
            Expr::Field(..) => self.require(&[Memory], span, "assignment"),
            _ => self.require(&[Memory], span, "assignment").map_err(|error| {
                error.hint("there, only a `var` or a field can be assigned to; to compare, write `===`")
            }),
        }
    }

    /// The access to the field `name` of `owner`, at `span`.
    pub(super) fn check_field(&self, owner: NodeId, name: &str, span: Span) -> Result<()> {
        if self.dialect().has(Types) {
            return Ok(());
        }
        let has_fields = match self.program[owner] {
            Expr::Free(library) if let Some(hint) = advice::for_built_in(&self.program[library]) => {
                let member = quoted(&format!("{}.{name}", &self.program[library]));
                return Err(self
                    .error(self.program.span(owner).start..span.end, format!("JavaScripty has no {member}"))
                    .hint(hint));
            }
            // An object before this point would have been refused.
            Expr::Variable(x, _)
                if self.declared.iter().any(|&declared| matches!(declared, Declared::Variable(y) if y == x)) =>
            {
                false
            }
            Expr::Literal(_) | Expr::Unary(..) | Expr::Function(_) | Expr::Print(_) => false,
            Expr::Binary(op, ..) if !op.is_lazy() => false,
            _ => {
                let tokens = || LEXICON.code_tokens(&self.source.text).map(|token| token.text);
                !advice::is_built_in_member(name) || tokens().zip(tokens().skip(1)).any(|pair| pair == (name, ":"))
            }
        };
        if !has_fields {
            let message = format!("JavaScripty has no {} here", quoted(&format!(".{name}")));
            return Err(self.error(span, message).hint(advice::ONLY_OBJECTS_HAVE_FIELDS));
        }
        self.require(&[Types], span, "objects or fields")
    }

    /// A type's `name` that is none of the base types.
    pub(super) fn check_type_name(&self, name: &str, span: Span) -> Result<()> {
        let dialect = self.dialect();
        if name == "Null" || dialect.has(Casts) {
            return self.require(&[Casts], span, "`Null`");
        }
        let lack = format!("{} has no type {}", dialect.name, quoted(name));
        Err(match advice::for_type(name).map(str::to_owned).or_else(|| suggestion(name, advice::BASE_TYPES)) {
            Some(hint) => self.error(span, lack).hint(hint),
            None => self
                .error(
                    span,
                    format!(
                        "{lack}; only an `interface` names a type, and that needs {}",
                        dialect.names_with(&[Casts])
                    ),
                )
                .hint("write the type out: `number`, `bool`, `string`, `Undefined`, a function type or an object type"),
        })
    }

    /// The mode at `word` of the parameter `name: ty`, which stands where the feature `spelling` has it.
    pub(super) fn parameter_mode(&self, word: &Parsed, spelling: Feature, name: &str, ty: &str) -> Result<Mode> {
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

        let Some(needed) = read_mode(keyword(mode).trim_end()).1 else {
            return Some(format!(
                "here a parameter is constant unless it has a mode: {}",
                quoted(&format!("({name}: {ty})"))
            ));
        };
        let owner = in_edition(&[needed]).filter(|_| in_edition(used).is_none())?;
        let [before, after] = owner.parameter_mode(mode);
        let place = if after.is_empty() { "before a function's only parameter" } else { "after the colon" };
        let example = quoted(&format!("({before}{name}: {after}{ty}) => …"));
        Some(format!("this edition has `{}` in {}, {place}: {example}", keyword(mode).trim_end(), owner.name))
    }
}
