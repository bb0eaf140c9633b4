//! Reads the drivers' dumps, which are Scala's `toString` of a term, such as `Binary(Plus,N(1.0),S(a))`.
//!
//! Strings are not quoted, so a dump can have several readings. The parser is deterministic but for where each string
//! ends. Those choices are kept in a list, and a failure moves the last of them on.

use super::edition::Lab;
use super::term::{Form, Memory, Mode, Operator, Parameter, Signature, Term, Type};
use crate::semantics::with_stack;

/// How deep a dump may nest.
pub const DEEPEST: usize = 1000;
/// How many sets of choices are tried, and how many bytes are read in all, before a dump is given up.
const MOST_ATTEMPTS: usize = 2000;
const MOST_BYTES: usize = 8 << 20;

/// One reading of a dump, and the labs whose syntax classes could have printed it.
pub struct Reading<T> {
    pub value: T,
    pub labs: Vec<Lab>,
}

/// The readings of a term, likeliest first. `known` are strings that it is expected to hold.
pub fn terms<'t>(text: &'t str, known: &'t [&str]) -> impl Iterator<Item = Reading<Term>> + 't {
    readings(text, known, |parser| parser.term())
}

pub fn memories<'t>(text: &'t str, known: &'t [&str]) -> impl Iterator<Item = Reading<Memory>> + 't {
    readings(text, known, |parser| {
        parser.only(Lab::has_memory);
        let address = |parser: &mut Parser| match parser.term()?.form {
            Form::Address(address) => Some(address),
            _ => None,
        };
        Some(parser.map(address, Parser::term)?.into_iter().collect())
    })
}

/// Whether `text` begins as the dump of a term does, even if it cannot be read.
pub fn starts_as_term(text: &str) -> bool {
    const CLASSES: &str =
        "N B S A Var Print If Unary Binary ConstDecl Decl InterfaceDecl Function Fun Call Obj GetField Assign";
    text == "Undefined"
        || text == "Null"
        || text.split_once('(').is_some_and(|(class, _)| CLASSES.split(' ').any(|known| known == class))
}

fn readings<'t, T: 't>(
    text: &'t str,
    known: &'t [&str],
    read: fn(&mut Parser<'t>) -> Option<T>,
) -> impl Iterator<Item = Reading<T>> + 't {
    let mut next = Some(Vec::new());
    let attempts = std::iter::from_fn(move || {
        let mut parser =
            Parser { rest: text, known, choices: next.take()?, strings: 0, depth: 0, labs: Lab::ALL.to_vec() };
        let value = read(&mut parser).filter(|_| parser.rest.is_empty());
        let Parser { mut choices, strings, labs, .. } = parser;
        choices.truncate(strings);
        next = choices.pop().map(|last| choices.into_iter().chain([last + 1]).collect());
        Some(value.map(|value| Reading { value, labs }))
    });
    attempts.take((MOST_BYTES / (text.len() + 1)).clamp(1, MOST_ATTEMPTS)).flatten()
}

struct Parser<'t> {
    rest: &'t str,
    known: &'t [&'t str],
    /// For each string, which of its possible ends to take.
    choices: Vec<usize>,
    /// How many strings have been read.
    strings: usize,
    depth: usize,
    labs: Vec<Lab>,
}

impl<'t> Parser<'t> {
    fn only(&mut self, test: impl Fn(Lab) -> bool) {
        self.labs.retain(|&lab| test(lab));
    }

    fn take(&mut self, token: &str) -> Option<()> {
        self.rest = self.rest.strip_prefix(token)?;
        Some(())
    }

    fn word(&mut self) -> Option<&'t str> {
        let (word, rest) = self.rest.split_at(self.rest.find(['(', ')', ',', ' ']).unwrap_or(self.rest.len()));
        self.rest = rest;
        Some(word).filter(|word| !word.is_empty())
    }

    fn name(&mut self) -> Option<String> {
        let is_name = |word: &&str| word.chars().all(|part| part.is_alphanumeric() || matches!(part, '_' | '$'));
        self.word().filter(is_name).map(str::to_owned)
    }

    /// A comma, and then what `read` reads.
    fn next<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.take(",")?;
        read(self)
    }

    fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.take("(")?;
        self.depth += 1;
        let inside = if self.depth > DEEPEST { None } else { with_stack(|| read(self)) }?;
        self.depth -= 1;
        self.take(")").map(|()| inside)
    }

    fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<Option<T>> {
        match self.word()? {
            "None" => Some(None),
            "Some" => self.bracketed(read).map(Some),
            _ => None,
        }
    }

    /// The items of a collection of any class.
    fn list<T>(&mut self, read: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.word().filter(|class| class.ends_with("Map") || ["List", "Vector"].contains(class))?;
        self.bracketed(|parser| {
            let mut items = Vec::new();
            while !parser.rest.starts_with(')') {
                parser.take(if items.is_empty() { "" } else { ", " })?;
                items.push(read(parser)?);
            }
            Some(items)
        })
    }

    fn map<K, V>(&mut self, key: fn(&mut Self) -> Option<K>, value: fn(&mut Self) -> Option<V>) -> Option<Vec<(K, V)>> {
        self.list(|parser| Some((key(parser)?, parser.take(" -> ").and_then(|()| value(parser))?)))
    }

    /// The likeliest end of a string is that of one expected, and then one that balances its brackets.
    fn text(&mut self) -> Option<String> {
        let rest = self.rest;
        let can_end = |&end: &usize| matches!(rest.as_bytes()[end..], [b')'] | [b')', b')' | b',', ..]);
        let expected = self.known.iter().filter(|text| rest.starts_with(**text)).map(|text| text.len());
        let mut open = 0usize;
        let balanced = rest.bytes().position(|byte| {
            let closes_all = byte == b')' && open == 0;
            open = (open + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
            closes_all
        });
        let mut likely: Vec<usize> =
            expected.filter(can_end).max().into_iter().chain(balanced.filter(can_end)).collect();
        likely.dedup();
        let others = rest.match_indices(')').map(|(end, _)| end).filter(|end| can_end(end) && !likely.contains(end));
        if self.strings == self.choices.len() {
            self.choices.push(0);
        }
        let end = likely.iter().copied().chain(others).nth(self.choices[self.strings])?;
        self.strings += 1;
        self.rest = &rest[end..];
        Some(rest[..end].to_owned())
    }

    fn mode(&mut self) -> Option<Mode> {
        let word = self.word()?;
        let mode = Mode::named(word.strip_prefix(['M', 'P']).unwrap_or(word))?;
        self.only(|lab| match mode {
            Mode::Const => true,
            Mode::Name => lab.year != 2024,
            Mode::Var | Mode::Ref => lab.has_memory(),
        });
        Some(mode)
    }

    fn term(&mut self) -> Option<Term> {
        match self.word()? {
            "Undefined" => Some(Form::Undefined.of([])),
            "Null" => {
                self.only(has_casts);
                Some(Form::Null.of([]))
            }
            class => self.bracketed(|parser| parser.fields(class)),
        }
    }

    fn fields(&mut self, class: &str) -> Option<Term> {
        self.only(|lab| match class {
            "Function" => lab.year != 2024,
            "Fun" => lab.year == 2024,
            "ConstDecl" | "Decl" => (class == "Decl") == (lab.has_memory() || lab.year == 2016),
            "Obj" | "GetField" => lab.is_typed(),
            "A" | "Assign" => lab.has_memory(),
            _ => true,
        });
        Some(match class {
            "N" => Form::Number(self.word()?.parse().ok()?).of([]),
            "B" => Form::Bool(self.word()?.parse().ok()?).of([]),
            "S" => Form::Text(self.text()?).of([]),
            "A" => Form::Address(self.word()?.parse().ok()?).of([]),
            "Var" => Form::Variable(self.name()?).of([]),
            "Print" => Form::Print.of([self.term()?]),
            "If" => Form::If.of([self.term()?, self.next(Self::term)?, self.next(Self::term)?]),
            "Unary" => self.unary()?.of([self.next(Self::term)?]),
            "Binary" => {
                let name = self.word()?;
                self.with_two(Form::Binary(Operator::TABLE.iter().find(|row| row.1 == name)?.0))?
            }
            "ConstDecl" => self.name().and_then(|name| self.with_two(Form::Declare(Mode::Const, name)))?,
            "Decl" => {
                let (mode, name) = (self.mode()?, self.next(Self::name)?);
                self.only(|lab| lab.year != 2014 || matches!(mode, Mode::Const | Mode::Var));
                self.with_two(Form::Declare(mode, name))?
            }
            "InterfaceDecl" => Form::Interface(self.name()?, self.next(Self::ty)?).of([self.next(Self::term)?]),
            "Function" | "Fun" => Form::Function(Box::new(self.signature()?)).of([self.next(Self::term)?]),
            "Call" => Form::Call.of([vec![self.term()?], self.next(Self::arguments)?].concat()),
            "Obj" => {
                let (names, parts): (Vec<_>, Vec<_>) = self.map(Self::name, Self::term)?.into_iter().unzip();
                Form::Object(names).of(parts)
            }
            "GetField" => {
                let object = self.term()?;
                Form::Field(self.next(Self::name)?).of([object])
            }
            "Assign" => Form::Assign.of([self.term()?, self.next(Self::term)?]),
            _ => return None,
        })
    }

    fn with_two(&mut self, form: Form) -> Option<Term> {
        Some(form.of([self.next(Self::term)?, self.next(Self::term)?]))
    }

    fn unary(&mut self) -> Option<Form> {
        match self.word()? {
            "Neg" => Some(Form::Neg),
            "Not" => Some(Form::Not),
            "Deref" => Some(Form::Deref),
            "Cast" => {
                self.only(has_casts);
                self.bracketed(Self::ty).map(Form::Cast)
            }
            _ => None,
        }
    }

    fn arguments(&mut self) -> Option<Vec<Term>> {
        let is_list = self.rest.starts_with("List(") || self.rest.starts_with("Vector(");
        self.only(|lab| lab.is_typed() == is_list);
        if is_list { self.list(Self::term) } else { Some(vec![self.term()?]) }
    }

    fn signature(&mut self) -> Option<Signature> {
        let name = self.optional(Self::name)?;
        self.take(",")?;
        let is_typed = self.rest.find(['(', ',']).is_some_and(|at| self.rest[at..].starts_with('('));
        self.only(|lab| lab.is_typed() == is_typed);
        if !is_typed {
            let parameters = vec![Parameter { name: self.name()?, mode: Mode::Const, ty: None }];
            return Some(Signature { name, parameters, returns: None });
        }
        Some(Signature {
            name,
            parameters: self.parameters()?,
            returns: self.next(|parser| parser.optional(Self::ty))?,
        })
    }

    fn parameters(&mut self) -> Option<Vec<Parameter>> {
        let side = ["Left", "Right"].into_iter().find(|side| self.take(side).is_some());
        self.only(|lab| side.is_some() == (lab == Lab::new(5, 2014)));
        let list = |parser: &mut Self| parser.list(|parser| parser.bracketed(Self::parameter));
        match side {
            None => list(self),
            Some("Left") => self.bracketed(list),
            Some(_) => self.bracketed(|parser| {
                parser.bracketed(|parser| {
                    let mode = parser.mode()?;
                    Some(vec![Parameter { mode, ..parser.next(Self::parameter)? }])
                })
            }),
        }
    }

    fn parameter(&mut self) -> Option<Parameter> {
        let name = self.name()?;
        self.take(",")?;
        let has_mode = self.take("MTyp").is_some();
        self.only(|lab| has_mode == (lab.year == 2016 || lab == Lab::new(5, 2024)));
        let (mode, ty) = match has_mode {
            true => self.bracketed(|parser| Some((parser.mode()?, parser.next(Self::ty)?)))?,
            false => (Mode::Const, self.ty()?),
        };
        Some(Parameter { name, mode, ty: Some(ty) })
    }

    fn ty(&mut self) -> Option<Type> {
        match self.word()? {
            "TNumber" => Some(Type::Base("number")),
            "TBool" => Some(Type::Base("bool")),
            "TString" => Some(Type::Base("string")),
            "TUndefined" => Some(Type::Base("Undefined")),
            "TNull" => Some(Type::Base("Null")),
            class => self.bracketed(|parser| match class {
                "TFunction" | "TFun" => Some(Type::Function(parser.parameters()?, Box::new(parser.next(Self::ty)?))),
                "TObj" => Some(Type::Object(parser.map(Self::name, Self::ty)?.into_iter().collect())),
                "TVar" => Some(Type::Interface(parser.name()?, None)),
                "TInterface" => Some(Type::Interface(parser.name()?, Some(Box::new(parser.next(Self::ty)?)))),
                _ => None,
            }),
        }
    }
}

fn has_casts(lab: Lab) -> bool {
    lab.has_memory() && lab.year != 2024
}
