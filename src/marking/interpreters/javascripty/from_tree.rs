//! Terms and types from ordinary syntax, by way of our parsers' trees.

use super::dump::DEEPEST;
use super::edition::{Edition, Lab};
use super::term::{Form, Mode, Operator, Parameter, Signature, Term, Type};
use crate::marking::interpreters::reference::entry;
use crate::semantics::{Leaf, Limits, Tree, TreeId, with_stack};

impl Edition {
    /// A program without free variables.
    pub fn read_program(&self, text: &str) -> Option<Term> {
        Converter::root(&self.language.parse_tree(&entry(text, &Limits::default())).ok()?, false)
    }

    /// A term as our machine shows it.
    pub fn read_state(&self, text: &str) -> Option<Term> {
        Converter::root(&self.language.read_state(&entry(text, &Limits::default())).ok()?, true)
    }

    /// A type as we or any edition's driver print it.
    pub fn read_type(&self, text: &str) -> Option<Type> {
        let cast = format!("<{text}>null");
        let read = |year| self.other(Lab::new(5, year))?.read_program(&cast);
        if let Form::Cast(ty) = read(2016).or_else(|| read(2014))?.form { Some(ty) } else { None }
    }
}

/// The contents of a string as our printers quote it.
pub fn unquoted(quoted: &str) -> Option<String> {
    let quote = quoted.chars().next().filter(|quote| matches!(quote, '\'' | '"' | '`'))?;
    let (mut rest, mut text) = (quoted[1..].strip_suffix(quote)?, String::new());
    while let Some((plain, escape)) = rest.split_once('\\') {
        let letter = escape.chars().next()?;
        let digits = match letter {
            'x' => 2,
            'u' => 4,
            _ => 0,
        };
        let meant = match "btnvfr".find(letter) {
            Some(index) => char::from(8 + index as u8),
            None if digits == 0 => letter,
            None => char::from_u32(u32::from_str_radix(escape.get(1..=digits)?, 16).ok()?)?,
        };
        text.extend(plain.chars().chain([meant]));
        rest = &escape[letter.len_utf8() + digits..];
    }
    Some(text + rest)
}

struct Converter<'t> {
    tree: &'t Tree,
    /// In a state `-1` is a number, and in a program a negation.
    is_state: bool,
}

impl Converter<'_> {
    fn root(tree: &Tree, is_state: bool) -> Option<Term> {
        // Children come first. A step can double the depth of a dump, and no more.
        let mut depths: Vec<usize> = Vec::with_capacity(tree.nodes.len());
        for node in &tree.nodes {
            depths.push(1 + node.children.iter().map(|&child| depths[child]).max().unwrap_or(0));
        }
        depths.last().filter(|&&depth| depth <= 3 * DEEPEST)?;
        Converter { tree, is_state }.term(tree.root())
    }

    fn term(&self, id: TreeId) -> Option<Term> {
        let node = &self.tree[id];
        let (form, parts) = self.form(id)?;
        let parts = parts.into_iter().map(|part| with_stack(|| self.term(part))).collect::<Option<_>>()?;
        Some(Term { form, parts, span: node.span.clone() })
    }

    /// The name before the colon of a field, and the field's contents.
    fn field(&self, id: TreeId) -> Option<(String, TreeId)> {
        Some((self.tree[id].label.strip_suffix(':')?.to_owned(), *self.tree[id].children.first()?))
    }

    fn form(&self, id: TreeId) -> Option<(Form, Vec<TreeId>)> {
        let node = &self.tree[id];
        let (label, children) = (node.label.as_str(), node.children.as_slice());
        let form = match (&node.leaf, label, children) {
            (Some(Leaf::Bound(_)), ..) => Form::Variable(label.to_owned()),
            (Some(Leaf::Address), ..) => Form::Address(label.strip_prefix('a')?.parse().ok()?),
            (Some(Leaf::Negative), _, &[number]) if self.is_state => {
                return Some((Form::Number(-self.tree[number].label.parse::<f64>().ok()?), Vec::new()));
            }
            (_, "true" | "false", []) => Form::Bool(label == "true"),
            (_, "undefined", []) => Form::Undefined,
            (_, "null", []) => Form::Null,
            (_, "object", _) => {
                let (names, parts) = children.iter().map(|&field| self.field(field)).collect::<Option<_>>()?;
                return Some((Form::Object(names), parts));
            }
            (_, _, []) => unquoted(label).map(Form::Text).or_else(|| label.parse().ok().map(Form::Number))?,
            (_, "cast", &[ty, operand]) => return Some((Form::Cast(self.ty(ty)?), vec![operand])),
            (_, "interface", &[name, body, rest]) => {
                return Some((Form::Interface(self.tree[name].label.clone(), self.ty(body)?), vec![rest]));
            }
            (_, "function" | "named function", [head @ .., body]) => {
                let signature = self.signature(&node.remark, label != "function", head)?;
                return Some((Form::Function(Box::new(signature)), vec![*body]));
            }
            (_, "negate", _) => Form::Neg,
            (_, "!", _) => Form::Not,
            (_, "contents of", _) => Form::Deref,
            (_, "console.log", _) => Form::Print,
            (_, "? :", _) => Form::If,
            (_, "call", _) => Form::Call,
            (_, "=", _) => Form::Assign,
            (_, ";", _) => Form::Binary(Operator::Seq),
            _ => Mode::named(label)
                .map(|mode| Form::Declare(mode, node.remark.clone()))
                .or_else(|| label.strip_prefix('.').map(|field| Form::Field(field.to_owned())))
                .or_else(|| Operator::TABLE.iter().find(|row| row.2 == label).map(|row| Form::Binary(row.0)))?,
        };
        Some((form, children.to_vec()))
    }

    /// `head` has a node for each parameter with a type, and then one for the result type.
    fn signature(&self, binders: &str, is_named: bool, head: &[TreeId]) -> Option<Signature> {
        let mut names = binders.split(", ").filter(|name| !name.is_empty()).map(str::to_owned);
        let name = if is_named { Some(names.next()?) } else { None };
        let mut head = head.iter().map(|&id| &self.tree[id]);
        let parameter = |name| {
            let node = head.next();
            let mode = node.and_then(|node| Mode::named(node.label.split(' ').next()?)).unwrap_or(Mode::Const);
            Parameter { name, mode, ty: node.and_then(|node| self.ty(*node.children.first()?)) }
        };
        let parameters = names.map(parameter).collect();
        Some(Signature { name, parameters, returns: head.next().and_then(|node| self.ty(*node.children.first()?)) })
    }

    fn ty(&self, id: TreeId) -> Option<Type> {
        let node = &self.tree[id];
        let ty = |id: TreeId| with_stack(|| self.ty(id));
        if let Some(modes) = node.label.strip_suffix("function type") {
            let (&result, parameters) = node.children.split_last()?;
            let mut modes = modes.split(' ').map(Mode::named);
            let parameter = |(index, &id)| {
                let mode = modes.next().flatten().unwrap_or(Mode::Const);
                Some(Parameter { name: parameter_name(index), mode, ty: Some(ty(id)?) })
            };
            let parameters = parameters.iter().enumerate().map(parameter).collect::<Option<_>>()?;
            return Some(Type::Function(parameters, Box::new(ty(result)?)));
        }
        if node.leaf == Some(Leaf::Unordered) {
            let field = |&id| self.field(id).and_then(|(name, id)| Some((name, ty(id)?)));
            return node.children.iter().map(field).collect::<Option<_>>().map(Type::Object);
        }
        let base = ["number", "bool", "string", "Undefined", "Null"].into_iter().find(|base| *base == node.label);
        Some(base.map_or_else(|| Type::Interface(node.label.clone(), None), Type::Base))
    }
}

/// A tree has no names for the parameters of a function type, so they are named by their place.
fn parameter_name(index: usize) -> String {
    ["x", "y", "z"].get(index).map_or_else(|| format!("x{index}"), |name| (*name).to_owned())
}
