//! Terms: immutable trees that share their parts. Each node knows its sorts and, if they are few, its free names.

use std::cell::{Cell, OnceCell};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use num_bigint::BigInt;
use rpds::HashTrieMap;
use rustc_hash::FxHashSet;

use crate::semantics::{Span, with_stack};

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
    /// The three children of a large map, with a table of its entries.
    Indexed(Rc<Indexed>),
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
            Self::Indexed(map) => map.kids(),
            _ => &[],
        }
    }

    /// The same as asking whether it has any children, but a large map does not have to work out which.
    #[inline]
    pub fn is_leaf(&self) -> bool {
        !matches!(self, Self::One(_) | Self::Two(_) | Self::Three(_) | Self::Many(_) | Self::Indexed(_))
    }

    pub fn kids_mut(&mut self) -> &mut [Term] {
        if let Self::Indexed(map) = self {
            *self = Self::of(map.kids());
        }
        match self {
            Self::One(kids) => kids,
            Self::Two(kids) => kids,
            Self::Three(kids) => kids,
            Self::Many(kids) => kids,
            _ => &mut [],
        }
    }

    /// The bytes that a literal or a table takes outside its node.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Integer(number) => size_of::<BigInt>() + (number.bits() / 8) as usize,
            Self::Text(text) => text.len(),
            Self::Indexed(_) => Indexed::BYTES,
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

    /// Whether the two agree, their children aside. 0 agrees with -0, and NaN with NaN.
    #[inline]
    pub fn has_head_of(&self, other: &Self) -> bool {
        self.kind == other.kind
            && match (&self.data, &other.data) {
                (Data::Integer(a), Data::Integer(b)) => a == b,
                (Data::Float(a), Data::Float(b)) => a == b || (a.is_nan() && b.is_nan()),
                (Data::Text(a), Data::Text(b)) => a == b,
                (Data::Address(a), Data::Address(b)) => a == b,
                (Data::Name(a), Data::Name(b)) | (Data::Unknown(a, _), Data::Unknown(b, _)) => a == b,
                (Data::Unknown(..), _) | (_, Data::Unknown(..)) => false,
                _ => true,
            }
    }

    /// Hashes what [`Node::has_head_of`] compares.
    pub fn hash_head(&self, hasher: &mut impl Hasher) {
        self.kind.hash(hasher);
        match &self.data {
            Data::Integer(number) => number.hash(hasher),
            Data::Float(number) => (if number.is_nan() { 1 } else { (number + 0.0).to_bits() }).hash(hasher),
            Data::Text(text) => text.hash(hasher),
            Data::Address(address) => address.hash(hasher),
            Data::Name(number) | Data::Unknown(number, _) => number.hash(hasher),
            _ => {}
        }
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
        if self.data.is_leaf() {
            return;
        }
        let (mut next, mut pending) = (Some(std::mem::replace(&mut self.data, Data::Nothing)), Vec::new());
        while let Some(data) = next.take().or_else(|| pending.pop()) {
            // Children go one at a time, so that the last of two links to one node sees that it is the last.
            let mut release = |mut kid: Term| {
                if let Some(node) = Rc::get_mut(&mut kid.0).filter(|node| !node.data.is_leaf()) {
                    LIVE_BYTES.set(LIVE_BYTES.get() - node.data.bytes());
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
                Data::Indexed(map) => {
                    let Some(Indexed { values, kids, stale, .. }) = Rc::into_inner(map) else { continue };
                    with_stack(|| drop(values));
                    kids.into_inner().into_iter().flatten().chain(stale).for_each(release);
                }
                _ => {}
            }
        }
    }
}

/// A key with no children, by which a large map finds an entry.
#[derive(Clone)]
pub struct Key(pub Term);

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.0.has_head_of(&other.0)
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.hash_head(hasher);
    }
}

/// What a node of a large map has beside its children. The tables of maps made from one another share their parts.
pub struct Indexed {
    pub values: HashTrieMap<Key, Term>,
    /// How many keys are addresses from 1 up, and the greatest of those.
    pub addresses: (u64, u64),
    /// Which children are the older map, the key and the value.
    pub holes: [usize; 3],
    /// Giving an old key a new value would rebuild every newer node, so that waits until someone looks.
    pub kids: OnceCell<[Term; 3]>,
    /// Until then, a map with the same keys in the same order.
    pub stale: Option<Term>,
}

impl Indexed {
    const BYTES: usize = 1000;

    fn kids(&self) -> &[Term] {
        self.kids.get().or_else(|| self.rebuilt()).map_or(&[], |kids| kids)
    }

    #[cold]
    fn rebuilt(&self) -> Option<&[Term; 3]> {
        let ([older, key, value], newest) = (self.holes, self.stale.as_ref()?);
        let (mut map, mut nodes) = (newest, Vec::new());
        while map.kind() == newest.kind() {
            match &map.data {
                Data::Indexed(own) if let Some(stale) = &own.stale => map = stale,
                data => {
                    nodes.push(map);
                    map = &data.kids()[older];
                }
            }
        }
        let (mut map, mut last) = (map.clone(), None);
        for node in nodes.into_iter().rev() {
            let mut kids = [map.clone(), map.clone(), map];
            kids[key] = node.kids()[key].clone();
            kids[value] = self.values.get(&Key(kids[key].clone()))?.clone();
            map = Term::new(node.kind(), node.sorts, FreeNames::MANY, Data::Three(kids.clone()));
            last = Some(kids);
        }
        last.map(|kids| self.kids.get_or_init(|| kids))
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

    /// A node like `map` whose children are still to be worked out, and that will have this `size`.
    pub fn updated(map: &Self, size: u32, indexed: Indexed) -> Self {
        let mut term = Self::new(map.kind(), map.sorts, FreeNames::MANY, Data::Nothing);
        if let Some(node) = Rc::get_mut(&mut term.0) {
            LIVE_BYTES.set(LIVE_BYTES.get() + Indexed::BYTES);
            node.data = Data::Indexed(Rc::new(indexed));
            node.size = size;
        }
        term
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
