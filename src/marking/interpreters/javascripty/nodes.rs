//! The nodes of JavaScripty's tree, looked at as terms and as types.

use std::borrow::Cow;

use crate::engine::Mode;
use crate::lang::javascripty_trees::{Annotation, Construct, TypeConstruct};
use crate::semantics::{Comparer, Leaf, Subtree, TreeId, TreeNode};

fn node(subtree: Subtree<'_>) -> &TreeNode {
    &subtree.tree[subtree.id]
}

fn children(subtree: Subtree<'_>) -> impl DoubleEndedIterator<Item = Subtree<'_>> {
    node(subtree).children.iter().map(move |&id| subtree.tree.at(id))
}

/// The name and the contents of each field of an object or an object type.
fn fields(subtree: Subtree<'_>) -> impl Iterator<Item = (&str, Subtree<'_>)> {
    children(subtree).filter_map(|field| match Annotation::of(node(field)) {
        Annotation::Field(name) => Some((name, children(field).next()?)),
        Annotation::Parameter(_) | Annotation::Returns => None,
    })
}

fn is_same(left: Subtree, right: Subtree) -> bool {
    Comparer::exact().terms(left, right).is_ok()
}

pub struct Parameter<'t> {
    pub name: Cow<'t, str>,
    pub mode: Mode,
    pub ty: Option<Type<'t>>,
}

/// Whether they have the same modes and types.
pub fn same_parameters(left: &[Parameter], right: &[Parameter]) -> bool {
    let is_same = |(left, right): (&Parameter, &Parameter)| {
        left.mode == right.mode && left.ty.zip(right.ty).is_none_or(|(left, right)| left.is_same(right))
    };
    left.len() == right.len() && left.iter().zip(right).all(is_same)
}

#[derive(Clone, Copy)]
pub struct Type<'t>(pub Subtree<'t>);

impl<'t> Type<'t> {
    pub fn construct(self) -> TypeConstruct<'t> {
        TypeConstruct::of(node(self.0))
    }

    pub fn is_same(self, other: Type) -> bool {
        is_same(self.0, other.0)
    }

    /// Of an object type, by name.
    pub fn fields(self) -> Vec<(&'t str, Self)> {
        let mut fields: Vec<_> = fields(self.0).map(|(name, ty)| (name, Self(ty))).collect();
        fields.sort_by_key(|&(name, _)| name);
        fields
    }

    /// The parameters and the result of a function type. Those that the tree does not name are named by their place.
    pub fn signature(self) -> Option<(Vec<Parameter<'t>>, Self)> {
        let TypeConstruct::Function(modes) = self.construct() else { return None };
        let mut names = node(self.0).remark.split(", ").filter(|name| !name.is_empty());
        let mut types = children(self.0).map(Self);
        let parameter = |(index, mode)| {
            let name = names.next().or(["x", "y", "z"].get(index).copied());
            Parameter { name: name.map_or_else(|| format!("x{index}").into(), Cow::from), mode, ty: types.next() }
        };
        let parameters = modes.into_iter().enumerate().map(parameter).collect();
        Some((parameters, types.next()?))
    }

    /// It and every type inside it.
    pub fn all(self) -> impl Iterator<Item = Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let ty = pending.pop()?;
            match ty.construct() {
                TypeConstruct::Object => pending.extend(fields(ty.0).map(|(_, part)| Self(part))),
                _ => pending.extend(children(ty.0).map(Self)),
            }
            Some(ty)
        })
    }

    pub fn has_interface(self) -> bool {
        self.all().any(|ty| matches!(ty.construct(), TypeConstruct::Interface(_)))
    }
}

pub struct Signature<'t> {
    pub name: Option<&'t str>,
    pub parameters: Vec<Parameter<'t>>,
    pub returns: Option<Type<'t>>,
}

#[derive(Clone, Copy)]
pub struct Term<'t>(pub Subtree<'t>);

impl<'t> Term<'t> {
    pub fn id(self) -> TreeId {
        self.0.id
    }

    pub fn construct(self) -> Construct<'t> {
        Construct::of(self.0.tree, self.0.id)
    }

    /// The terms directly inside it. Those of a call are the callee and the arguments.
    pub fn parts(self) -> Vec<Self> {
        if self.0.children.is_empty() {
            return Vec::new();
        }
        let all = children(self.0).map(Self);
        match self.construct() {
            Construct::Number(_) => Vec::new(),
            Construct::Object => fields(self.0).map(|(_, part)| Self(part)).collect(),
            Construct::Cast | Construct::Interface | Construct::Function { .. } => all.rev().take(1).collect(),
            _ => all.collect(),
        }
    }

    pub fn field_names(self) -> Vec<&'t str> {
        fields(self.0).map(|(name, _)| name).collect()
    }

    /// The name that a declaration binds, or that of an interface.
    pub fn declared_name(self) -> &'t str {
        match (self.construct(), children(self.0).next()) {
            (Construct::Interface, Some(name)) => &node(name).label,
            _ => &node(self.0).remark,
        }
    }

    /// The type of a cast, or the body of an interface.
    pub fn ty(self) -> Option<Type<'t>> {
        let has_type = matches!(self.construct(), Construct::Cast | Construct::Interface);
        children(self.0).nth_back(1).filter(|_| has_type).map(Type)
    }

    pub fn signature(self) -> Option<Signature<'t>> {
        let Construct::Function { is_named } = self.construct() else { return None };
        let mut names = node(self.0).remark.split(", ").filter(|name| !name.is_empty());
        let name = if is_named { names.next() } else { None };
        let mut signature = Signature { name, parameters: Vec::new(), returns: None };
        for annotation in children(self.0).take(self.0.children.len() - 1) {
            let ty = children(annotation).next().map(Type);
            match Annotation::of(node(annotation)) {
                Annotation::Parameter(mode) => {
                    signature.parameters.push(Parameter { name: names.next()?.into(), mode, ty });
                }
                Annotation::Returns | Annotation::Field(_) => signature.returns = ty,
            }
        }
        signature.parameters.extend(names.map(|name| Parameter { name: name.into(), mode: Mode::Const, ty: None }));
        Some(signature)
    }

    /// It and every term inside it, outermost first.
    pub fn all(self) -> impl Iterator<Item = Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|term| pending.extend(term.parts().into_iter().rev())))
    }

    pub fn has(self, test: impl Fn(Construct) -> bool) -> bool {
        self.all().any(|term| test(term.construct()))
    }

    pub fn signatures(self) -> impl Iterator<Item = Signature<'t>> {
        self.all().filter_map(Self::signature)
    }

    /// Every type written in it, and the types inside those.
    pub fn types(self) -> impl Iterator<Item = Type<'t>> {
        let written = |term: Self| match term.signature() {
            Some(signature) => signature.parameters.iter().flat_map(|own| own.ty).chain(signature.returns).collect(),
            None => Vec::from_iter(term.ty()),
        };
        self.all().flat_map(written).flat_map(Type::all)
    }

    pub fn text(self) -> Option<Cow<'t, str>> {
        if let Construct::Text(text) = self.construct() { Some(text) } else { None }
    }

    /// The first name that nothing binds.
    pub fn free_variable(self) -> Option<&'t str> {
        self.all().map(|term| node(term.0)).find(|node| node.leaf == Some(Leaf::Name)).map(|node| node.label.as_str())
    }

    /// The address that it is, or reads as a variable.
    pub fn address(self) -> Option<usize> {
        let term = if self.construct() == Construct::Deref { *self.parts().first()? } else { self };
        if let Construct::Address(address) = term.construct() { Some(address) } else { None }
    }

    pub fn is_same(self, other: Term) -> bool {
        is_same(self.0, other.0)
    }

    /// Each of its parts that differs from its counterpart in `other`. Nothing if the two differ outside their parts.
    fn differing_parts<'o>(self, other: Term<'o>) -> Option<Vec<(usize, Term<'o>)>> {
        let parts = self.parts();
        if !node(self.0).is_like(node(other.0)) {
            return None;
        }
        let counterparts: Vec<Term> = if self.construct() == Construct::Object {
            let named = |name| fields(other.0).find(|&(own, _)| own == name).map(|(_, part)| Term(part));
            self.field_names().into_iter().map(named).collect::<Option<_>>()?
        } else {
            let mut others = children(self.0).zip(children(other.0)).take(self.0.children.len() - parts.len());
            others.all(|(own, theirs)| is_same(own, theirs)).then(|| other.parts())?
        };
        Some(counterparts.into_iter().enumerate().filter(|&(index, theirs)| !parts[index].is_same(theirs)).collect())
    }

    /// What `other` has in place of the part at `index`, if they differ nowhere else.
    pub fn counterpart<'o>(self, index: usize, other: Term<'o>) -> Option<Term<'o>>
    where
        't: 'o,
    {
        match self.differing_parts(other)?[..] {
            [] => self.parts().get(index).copied(),
            [(at, theirs)] if at == index => Some(theirs),
            _ => None,
        }
    }

    /// The smallest terms, one inside each, that hold all that differs.
    pub fn difference(mut self, mut other: Self) -> Option<[Self; 2]> {
        if self.is_same(other) {
            return None;
        }
        while let Some(&[(index, theirs)]) = self.differing_parts(other).as_deref() {
            self = self.parts()[index];
            other = theirs;
        }
        Some([self, other])
    }
}
