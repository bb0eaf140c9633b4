//! Terms: immutable trees that share their parts. Each node knows its sorts and, if they are few, its free names.

use std::cell::Cell;
use std::ops::Deref;
use std::rc::Rc;

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use crate::semantics::Span;

/// A form, a kind of literal or a namespace: an index into the grammar's forms.
pub type Kind = usize;
/// A set of sorts, a bit for each.
pub type Sorts = u128;
/// A name in one namespace.
pub type Name = u32;

thread_local! {
    static LIVE_BYTES: Cell<usize> = const { Cell::new(0) };
}

/// About how much memory all terms take.
pub fn live_bytes() -> usize {
    LIVE_BYTES.get()
}

/// About how much memory these terms take.
pub fn bytes_of<'t>(terms: impl Iterator<Item = &'t Term>) -> usize {
    let mut pending: Vec<&Term> = terms.collect();
    let mut met = FxHashSet::default();
    let mut bytes = 0;
    while let Some(term) = pending.pop() {
        if Rc::strong_count(&term.0) == 1 || met.insert(term.address()) {
            bytes += Node::BYTES + term.data.bytes();
            pending.extend(term.kids());
        }
    }
    bytes
}

/// How an unknown is printed: `'a` to `'z`, and then `'a1`.
pub fn unknown_text(number: u32) -> String {
    let letter = char::from(b'a' + (number % 26) as u8);
    if number < 26 { format!("'{letter}") } else { format!("'{letter}{}", number / 26) }
}

/// The free names of a term, or the fact that there are too many to list.
#[derive(Clone, Copy, Default)]
pub struct FreeNames {
    names: [Name; 7],
    count: u8,
}

impl FreeNames {
    pub const MANY: Self = Self { names: [0; 7], count: u8::MAX };

    pub fn listed(&self) -> Option<&[Name]> {
        self.names.get(..usize::from(self.count))
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn add(&mut self, name: Name) {
        match self.listed().map(|names| (names.len(), names.contains(&name))) {
            None | Some((_, true)) => {}
            Some((count, _)) if count == self.names.len() => *self = Self::MANY,
            Some((count, _)) => (self.names[count], self.count) = (name, self.count + 1),
        }
    }
}

/// What a node holds. Up to three children need no allocation of their own.
#[derive(Clone)]
pub enum Data {
    Nothing,
    One([Term; 1]),
    Two([Term; 2]),
    Three([Term; 3]),
    Many(Box<[Term]>),
    Integer(Box<BigInt>),
    Float(f64),
    Text(Box<str>),
    Address(u64),
    Name(Name),
    /// A part that is still to be found: its number, and the sorts that it must all have.
    Unknown(u32, Box<Sorts>),
}

impl Data {
    /// `count` children, unless one of them cannot be made.
    #[inline]
    pub fn children<E>(count: usize, mut child: impl FnMut(usize) -> Result<Term, E>) -> Result<Self, E> {
        Ok(match count {
            0 => Self::Nothing,
            1 => Self::One([child(0)?]),
            2 => Self::Two([child(0)?, child(1)?]),
            3 => Self::Three([child(0)?, child(1)?, child(2)?]),
            _ => Self::Many((0..count).map(child).collect::<Result<_, E>>()?),
        })
    }

    pub fn of(children: &[Term]) -> Self {
        let Ok(data) = Self::children(children.len(), |at| Ok::<_, std::convert::Infallible>(children[at].clone()));
        data
    }

    #[inline]
    pub fn kids(&self) -> &[Term] {
        match self {
            Self::One(kids) => kids,
            Self::Two(kids) => kids,
            Self::Three(kids) => kids,
            Self::Many(kids) => kids,
            _ => &[],
        }
    }

    pub fn kids_mut(&mut self) -> &mut [Term] {
        match self {
            Self::One(kids) => kids,
            Self::Two(kids) => kids,
            Self::Three(kids) => kids,
            Self::Many(kids) => kids,
            _ => &mut [],
        }
    }

    /// The bytes that a literal takes outside its node.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Integer(number) => size_of::<BigInt>() + (number.bits() / 8) as usize,
            Self::Text(text) => text.len(),
            _ => 0,
        }
    }
}

pub struct Node {
    pub sorts: Sorts,
    pub data: Data,
    pub free: Cell<FreeNames>,
    kind: u32,
    /// How many nodes it has as a tree, or `u32::MAX` if more.
    pub size: u32,
    /// Where in the program it was written. Empty if a rule built it.
    origin: (u32, u32),
    /// The name that `:define` gave it.
    pub label: Option<Name>,
    pub has_unknowns: bool,
    /// Zero until it has been asked for.
    pub(super) fingerprint: Cell<u32>,
}

impl Node {
    pub const BYTES: usize = size_of::<Self>() + 32;
    /// From this size on, a walk must remember where it has been: shared parts can make a tree exponentially large.
    pub const LARGE: u32 = 200;

    #[inline]
    pub fn kind(&self) -> Kind {
        self.kind as Kind
    }

    #[inline]
    pub fn kids(&self) -> &[Term] {
        self.data.kids()
    }

    pub fn name(&self) -> Option<Name> {
        if let Data::Name(name) = self.data { Some(name) } else { None }
    }

    #[inline]
    pub fn unknown(&self) -> Option<u32> {
        if let Data::Unknown(number, _) = self.data { Some(number) } else { None }
    }

    /// What a name or an address has in common with those equal to it, and with nothing else.
    pub fn identity(&self) -> Option<(Kind, u64)> {
        match self.data {
            Data::Name(name) => Some((self.kind(), name.into())),
            Data::Address(address) => Some((self.kind(), address)),
            _ => None,
        }
    }

    pub fn origin(&self) -> Option<Span> {
        (self.origin.1 > 0).then_some(self.origin.0 as usize..self.origin.1 as usize)
    }
}

/// Frees the nodes below in a loop, since the default would recurse as deep as the term is.
impl Drop for Node {
    fn drop(&mut self) {
        LIVE_BYTES.set(LIVE_BYTES.get() - Self::BYTES - self.data.bytes());
        if self.kids().is_empty() {
            return;
        }
        let (mut next, mut pending) = (Some(std::mem::replace(&mut self.data, Data::Nothing)), Vec::new());
        while let Some(data) = next.take().or_else(|| pending.pop()) {
            // Children go one at a time, so that the last of two links to one node sees that it is the last.
            let mut release = |mut kid: Term| {
                if let Some(node) = Rc::get_mut(&mut kid.0).filter(|node| !node.kids().is_empty()) {
                    pending.extend(next.replace(std::mem::replace(&mut node.data, Data::Nothing)));
                }
            };
            match data {
                Data::One([first]) => release(first),
                Data::Two([first, second]) => {
                    release(first);
                    release(second);
                }
                Data::Three(kids) => kids.into_iter().for_each(release),
                Data::Many(kids) => kids.into_iter().for_each(release),
                _ => {}
            }
        }
    }
}

#[derive(Clone)]
pub struct Term(Rc<Node>);

impl Term {
    #[inline]
    pub fn new(kind: Kind, sorts: Sorts, free: FreeNames, data: Data) -> Self {
        LIVE_BYTES.set(LIVE_BYTES.get() + Node::BYTES + data.bytes());
        let mut size = 1u32;
        let mut has_unknowns = matches!(data, Data::Unknown(..));
        for kid in data.kids() {
            size = size.saturating_add(kid.size);
            has_unknowns |= kid.has_unknowns;
        }
        Self(Rc::new(Node {
            sorts,
            data,
            free: Cell::new(free),
            kind: kind as u32,
            size,
            origin: (0, 0),
            label: None,
            has_unknowns,
            fingerprint: Cell::new(0),
        }))
    }

    #[inline]
    pub fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Says where a node that was just built comes from. One that is shared, or has a place, is left as it is.
    #[inline]
    pub fn at(mut self, origin: Option<Span>) -> Self {
        if let (Some(node), Some(span)) = (Rc::get_mut(&mut self.0).filter(|node| node.origin.1 == 0), origin) {
            node.origin = (span.start as u32, span.end as u32);
        }
        self
    }

    /// The same term, printed as `[label]`.
    pub fn labelled(&self, label: Name) -> Self {
        let mut copy = Self::new(self.kind(), self.sorts, self.free.get(), self.data.clone());
        Rc::get_mut(&mut copy.0).into_iter().for_each(|node| node.label = Some(label));
        copy
    }

    /// This and all below it.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        self.parts_where(|_| true)
    }

    /// The parts that are `wanted`, and lie in parts that are, in the order of writing. A large shared part comes once.
    pub fn parts_where(&self, wanted: impl Fn(&Self) -> bool) -> impl Iterator<Item = &Self> {
        let mut pending = Vec::from_iter(Some(self).filter(|term| wanted(term)));
        let mut met = FxHashSet::default();
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            let is_new = |kid: &&Self| wanted(kid) && (kid.size < Node::LARGE || met.insert(kid.address()));
            pending.extend(next.kids().iter().rev().filter(is_new));
            Some(next)
        })
    }

    /// What tells this node from an equal one, for as long as it lives.
    pub fn address(&self) -> *const Node {
        Rc::as_ptr(&self.0)
    }

    /// The subterm that `path` leads to, or the last one on the way.
    pub fn below(&self, path: &[usize]) -> &Self {
        path.iter().fold(self, |term, &index| term.kids().get(index).unwrap_or(term))
    }
}

impl Deref for Term {
    type Target = Node;

    #[inline]
    fn deref(&self) -> &Node {
        &self.0
    }
}
