//! Reads the drivers' dumps into JavaScripty's tree. A dump is Scala's `toString`, such as `Binary(Plus,N(1.0),S(a))`.
//!
//! Strings are not quoted, so a dump can have several readings. The parser is deterministic but for where each string
//! ends. Those choices are kept in a list, and a failure moves the last of them on.

use super::edition::Lab;
use super::nodes::Type;
use super::state::State;
use crate::engine::Mode;
use crate::lang::javascripty_trees::{Annotation, BinaryOp, Construct, TypeConstruct, mode_named};
use crate::semantics::{Leaf, TreeId, with_stack};

/// How deep a dump may nest.
pub const DEEPEST: usize = 1000;
/// How many sets of choices are tried, and how many bytes are read in all, before a dump is given up.
const MOST_ATTEMPTS: usize = 2000;
const MOST_BYTES: usize = 8 << 20;

const OPERATORS: [(&str, BinaryOp); 13] = [
    ("Seq", BinaryOp::Comma),
    ("Or", BinaryOp::Or),
    ("And", BinaryOp::And),
    ("Eq", BinaryOp::Eq),
    ("Ne", BinaryOp::Ne),
    ("Lt", BinaryOp::Lt),
    ("Le", BinaryOp::Le),
    ("Gt", BinaryOp::Gt),
    ("Ge", BinaryOp::Ge),
    ("Plus", BinaryOp::Plus),
    ("Minus", BinaryOp::Minus),
    ("Times", BinaryOp::Times),
    ("Div", BinaryOp::Divide),
];

/// One reading of a dump, and the labs whose syntax classes could have printed it.
pub struct Reading {
    pub state: State,
    pub labs: Vec<Lab>,
}

/// The readings of a term, likeliest first, each as the term of `state`. `known` are strings that it should hold.
pub fn terms<'t>(text: &'t str, known: &'t [String], state: State) -> impl Iterator<Item = Reading> + 't {
    readings(text, known, state, |parser| {
        parser.state.term = parser.term()?;
        Some(())
    })
}

/// The same for a memory.
pub fn memories<'t>(text: &'t str, known: &'t [String], state: State) -> impl Iterator<Item = Reading> + 't {
    readings(text, known, state, |parser| {
        parser.only(Lab::has_memory);
        let address = |parser: &mut Parser| {
            parser.take("A")?;
            parser.bracketed(|parser| parser.word()?.parse().ok())
        };
        let cells = parser.map(address, Parser::term)?;
        parser.state.cells = cells.iter().copied().collect();
        (parser.state.cells.len() == cells.len()).then_some(())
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

fn readings<'t>(
    text: &'t str,
    known: &'t [String],
    start: State,
    read: fn(&mut Parser<'t>) -> Option<()>,
) -> impl Iterator<Item = Reading> + 't {
    // Each attempt copies the tree that it adds to.
    let cost = text.len() + start.tree.nodes.len() + 1;
    let mut next = Some(Vec::new());
    let attempts = std::iter::from_fn(move || {
        let mut parser = Parser {
            rest: text,
            known,
            choices: next.take()?,
            strings: 0,
            depth: 0,
            labs: Lab::ALL.to_vec(),
            scope: Vec::new(),
            state: start.clone(),
        };
        let is_read = read(&mut parser).is_some() && parser.rest.is_empty();
        let Parser { mut choices, strings, labs, state, .. } = parser;
        choices.truncate(strings);
        next = choices.pop().map(|last| choices.into_iter().chain([last + 1]).collect());
        Some(is_read.then_some(Reading { state, labs }))
    });
    attempts.take((MOST_BYTES / cost).clamp(1, MOST_ATTEMPTS)).flatten()
}

struct Parser<'t> {
    rest: &'t str,
    known: &'t [String],
    /// For each string, which of its possible ends to take.
    choices: Vec<usize>,
    /// How many strings have been read.
    strings: usize,
    depth: usize,
    labs: Vec<Lab>,
    /// The names that are bound here, outermost first.
    scope: Vec<&'t str>,
    state: State,
}

/// A parameter's name and mode, and its type.
type Parameter<'t> = (&'t str, Mode, TreeId);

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

    fn name(&mut self) -> Option<&'t str> {
        let is_name = |word: &&str| word.chars().all(|part| part.is_alphanumeric() || matches!(part, '_' | '$'));
        self.word().filter(is_name)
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
    fn text(&mut self) -> Option<&'t str> {
        let rest = self.rest;
        let can_end = |&end: &usize| matches!(rest.as_bytes()[end..], [b')'] | [b')', b')' | b',', ..]);
        let expected = self.known.iter().filter(|text| rest.starts_with(*text)).map(|text| text.len());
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
        Some(&rest[..end])
    }

    fn mode(&mut self) -> Option<Mode> {
        let word = self.word()?;
        let mode = mode_named(word.strip_prefix(['M', 'P']).unwrap_or(word))?;
        self.only(|lab| match mode {
            Mode::Const => true,
            Mode::Name => lab.year != 2024,
            Mode::Var | Mode::Ref | Mode::Lazy => lab.has_memory(),
        });
        Some(mode)
    }

    fn add(&mut self, construct: Construct, children: Vec<TreeId>) -> TreeId {
        construct.add(&mut self.state.tree, children)
    }

    /// Adds a node with the names that it binds.
    fn add_binding(&mut self, construct: Construct, names: &[&str], children: Vec<TreeId>) -> TreeId {
        let id = self.add(construct, children);
        self.state.tree.nodes[id].remark = names.join(", ");
        id
    }

    /// A comma, and a term in which `names` are bound.
    fn next_under(&mut self, names: &[&'t str]) -> Option<TreeId> {
        self.scope.extend(names);
        let term = self.next(Self::term)?;
        self.scope.truncate(self.scope.len() - names.len());
        Some(term)
    }

    fn term(&mut self) -> Option<TreeId> {
        match self.word()? {
            "Undefined" => Some(self.add(Construct::Undefined, Vec::new())),
            "Null" => {
                self.only(has_casts);
                Some(self.add(Construct::Null, Vec::new()))
            }
            class => self.bracketed(|parser| parser.fields(class)),
        }
    }

    fn fields(&mut self, class: &str) -> Option<TreeId> {
        self.only(|lab| match class {
            "Function" => lab.year != 2024,
            "Fun" => lab.year == 2024,
            "ConstDecl" | "Decl" => (class == "Decl") == (lab.has_memory() || lab.year == 2016),
            "Obj" | "GetField" => lab.is_typed(),
            "A" | "Assign" => lab.has_memory(),
            _ => true,
        });
        let (construct, children) = match class {
            "N" => (Construct::Number(self.word()?.parse().ok()?), Vec::new()),
            "B" => (Construct::Bool(self.word()?.parse().ok()?), Vec::new()),
            "S" => (Construct::Text(self.text()?.into()), Vec::new()),
            "A" => (Construct::Address(self.word()?.parse().ok()?), Vec::new()),
            "Var" => return self.variable(),
            "Print" => (Construct::Print, vec![self.term()?]),
            "If" => (Construct::If, vec![self.term()?, self.next(Self::term)?, self.next(Self::term)?]),
            "Unary" => self.unary()?,
            "Binary" => {
                let word = self.word()?;
                let &(_, operator) = OPERATORS.iter().find(|(name, _)| *name == word)?;
                (Construct::Binary(operator), vec![self.next(Self::term)?, self.next(Self::term)?])
            }
            "ConstDecl" => return self.declaration(Mode::Const),
            "Decl" => {
                let mode = self.mode()?;
                self.only(|lab| lab.year != 2014 || matches!(mode, Mode::Const | Mode::Var));
                return self.next(|parser| parser.declaration(mode));
            }
            "InterfaceDecl" => {
                let name = TypeConstruct::Interface(self.name()?).add(&mut self.state.tree, Vec::new());
                (Construct::Interface, vec![name, self.next(Self::ty)?, self.next(Self::term)?])
            }
            "Function" | "Fun" => return self.function(),
            "Call" => (Construct::Call, [vec![self.term()?], self.next(Self::arguments)?].concat()),
            "Obj" => (Construct::Object, self.named(Self::term)?),
            "GetField" => {
                let object = self.term()?;
                (Construct::Field(self.next(Self::name)?), vec![object])
            }
            "Assign" => (Construct::Assign, vec![self.term()?, self.next(Self::term)?]),
            _ => return None,
        };
        Some(self.add(construct, children))
    }

    fn variable(&mut self) -> Option<TreeId> {
        let name = self.name()?;
        let distance = self.scope.iter().rev().position(|&bound| bound == name);
        let leaf = distance.map_or(Leaf::Name, |distance| Leaf::Bound(distance + 1));
        Some(self.state.tree.add_special(leaf, name, Vec::new(), 0..0))
    }

    fn declaration(&mut self, mode: Mode) -> Option<TreeId> {
        let name = self.name()?;
        let children = vec![self.next(Self::term)?, self.next_under(&[name])?];
        Some(self.add_binding(Construct::Declare(mode), &[name], children))
    }

    /// The fields of an object or of an object type, no two with one name.
    fn named(&mut self, read: fn(&mut Self) -> Option<TreeId>) -> Option<Vec<TreeId>> {
        let fields = self.map(Self::name, read)?;
        let mut names = rustc_hash::FxHashSet::default();
        let field =
            |(name, value)| names.insert(name).then(|| Annotation::Field(name).add(&mut self.state.tree, value));
        fields.into_iter().map(field).collect()
    }

    fn unary(&mut self) -> Option<(Construct<'t>, Vec<TreeId>)> {
        let (construct, mut children) = match self.word()? {
            "Neg" => (Construct::Neg, Vec::new()),
            "Not" => (Construct::Not, Vec::new()),
            "Deref" => (Construct::Deref, Vec::new()),
            "Cast" => {
                self.only(has_casts);
                (Construct::Cast, vec![self.bracketed(Self::ty)?])
            }
            _ => return None,
        };
        children.push(self.next(Self::term)?);
        Some((construct, children))
    }

    fn arguments(&mut self) -> Option<Vec<TreeId>> {
        let is_list = self.rest.starts_with("List(") || self.rest.starts_with("Vector(");
        self.only(|lab| lab.is_typed() == is_list);
        if is_list { self.list(Self::term) } else { Some(vec![self.term()?]) }
    }

    fn function(&mut self) -> Option<TreeId> {
        let name = self.optional(Self::name)?;
        self.take(",")?;
        let is_typed = self.rest.find(['(', ',']).is_some_and(|at| self.rest[at..].starts_with('('));
        self.only(|lab| lab.is_typed() == is_typed);
        let mut names = Vec::from_iter(name);
        let mut children = Vec::new();
        if is_typed {
            for (name, mode, ty) in self.parameters()? {
                names.push(name);
                children.push(Annotation::Parameter(mode).add(&mut self.state.tree, ty));
            }
            let returns = self.next(|parser| parser.optional(Self::ty))?;
            children.extend(returns.map(|ty| Annotation::Returns.add(&mut self.state.tree, ty)));
        } else {
            names.push(self.name()?);
        }
        children.push(self.next_under(&names)?);
        Some(self.add_binding(Construct::Function { is_named: name.is_some() }, &names, children))
    }

    fn parameters(&mut self) -> Option<Vec<Parameter<'t>>> {
        let side = ["Left", "Right"].into_iter().find(|side| self.take(side).is_some());
        self.only(|lab| side.is_some() == (lab == Lab::new(5, 2014)));
        let list = |parser: &mut Self| parser.list(|parser| parser.bracketed(Self::parameter));
        match side {
            None => list(self),
            Some("Left") => self.bracketed(list),
            Some(_) => self.bracketed(|parser| {
                parser.bracketed(|parser| {
                    let mode = parser.mode()?;
                    let (name, _, ty) = parser.next(Self::parameter)?;
                    Some(vec![(name, mode, ty)])
                })
            }),
        }
    }

    fn parameter(&mut self) -> Option<Parameter<'t>> {
        let name = self.name()?;
        self.take(",")?;
        let has_mode = self.take("MTyp").is_some();
        self.only(|lab| has_mode == (lab.year == 2016 || lab == Lab::new(5, 2024)));
        let (mode, ty) = match has_mode {
            true => self.bracketed(|parser| Some((parser.mode()?, parser.next(Self::ty)?)))?,
            false => (Mode::Const, self.ty()?),
        };
        Some((name, mode, ty))
    }

    fn ty(&mut self) -> Option<TreeId> {
        let name = match self.word()? {
            "TNumber" => "number",
            "TBool" => "bool",
            "TString" => "string",
            "TUndefined" => "Undefined",
            "TNull" => "Null",
            class => return self.bracketed(|parser| parser.type_fields(class)),
        };
        Some(TypeConstruct::Base(name).add(&mut self.state.tree, Vec::new()))
    }

    fn type_fields(&mut self, class: &str) -> Option<TreeId> {
        let mut names = Vec::new();
        let (construct, children) = match class {
            "TFunction" | "TFun" => {
                let parameters = self.parameters()?;
                names.extend(parameters.iter().map(|&(name, ..)| name));
                let modes = parameters.iter().map(|&(_, mode, _)| mode).collect();
                let types = parameters.iter().map(|&(.., ty)| ty).chain([self.next(Self::ty)?]);
                (TypeConstruct::Function(modes), types.collect())
            }
            "TObj" => (TypeConstruct::Object, self.named(Self::ty)?),
            "TVar" => (TypeConstruct::Interface(self.name()?), Vec::new()),
            "TInterface" => {
                let name = self.name()?;
                let body = self.next(Self::ty)?;
                let is_known =
                    |(own, known): (&str, Type)| own == name && known.is_same(Type(self.state.tree.at(body)));
                if !self.state.lowered_interfaces().any(is_known) {
                    self.state.interfaces.push((name.to_owned(), body));
                }
                (TypeConstruct::Interface(name), Vec::new())
            }
            _ => return None,
        };
        let id = construct.add(&mut self.state.tree, children);
        self.state.tree.nodes[id].remark = names.join(", ");
        Some(id)
    }
}

fn has_casts(lab: Lab) -> bool {
    lab.has_memory() && lab.year != 2024
}
