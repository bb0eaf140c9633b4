//! A language's sorts and forms, and how terms are built from them.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use indexmap::IndexSet;
use num_bigint::BigInt;

use super::spelling::{plain_text, spellings};
use super::term::{Data, FreeNames, Kind, Name, Sorts, Term};

pub type SortId = usize;
pub type Terminal = usize;
/// How tightly a form binds. 0 is the loosest.
pub type Level = u16;

pub const NUMBER: Kind = 0;
pub const STRING: Kind = 1;
pub const ADDRESS: Kind = 2;
/// What the solver keeps in terms for its own ends. It is never printed.
pub const INTERNAL: Kind = 3;

/// Every term has this bit among its sorts, even one that belongs to none.
pub const ANY_SORT: Sorts = 1 << (Sorts::BITS - 1);

/// A terminal or a hole in a row.
#[derive(Clone)]
pub struct Piece {
    pub terminal: Option<Terminal>,
    /// As it was written.
    pub text: String,
    /// There was space before it.
    pub is_spaced: bool,
}

pub fn row_text(row: &[Piece]) -> String {
    let spaced =
        |(at, piece): (usize, &Piece)| format!("{}{}", if at > 0 && piece.is_spaced { " " } else { "" }, piece.text);
    row.iter().enumerate().map(spaced).collect()
}

/// The holes of a form that extends a finite map.
#[derive(Clone, Copy)]
pub struct MapHoles {
    pub older: usize,
    pub key: usize,
    pub value: usize,
}

/// A form that adds an item to a list whose empty one has no text.
#[derive(Clone, Copy)]
pub struct ListForm {
    pub nil: Kind,
    /// The hole that has the rest of the list. The others are the item's.
    pub older: usize,
    /// Where in the row the separator is, which is left out when the rest is empty.
    pub separator: Option<usize>,
    /// The grammar writes it with dots, so it has no precedence and its items end at the separator.
    pub is_sequence: bool,
}

#[derive(Default)]
pub struct Form {
    /// The first alternative that has it. Empty for a literal or a name.
    pub row: Vec<Piece>,
    pub is_name: bool,
    /// The sign that starts each name of this namespace, as in `@l`.
    pub prefix: Option<char>,
    pub is_sugar: bool,
    /// The empty alternative, which may be left out.
    pub is_empty: bool,
    /// It is printed as nothing.
    pub is_silent: bool,
    /// It stands for all the outputs of a last step, and is printed in place of their row.
    pub is_last_state: bool,
    /// The terminal that it would take if that came next, as `if e then e` takes `else`.
    pub awaits: Option<Terminal>,
    /// The sorts that a term of this form has, if its children have these.
    pub signatures: Vec<(Sorts, Vec<Sorts>)>,
    /// For each hole, the holes whose names are bound in it. Of two equal names the later wins.
    pub binders: Vec<Vec<usize>>,
    /// A bit for each hole that is a binder.
    pub binder_holes: u64,
    pub map: Option<MapHoles>,
    /// What a total map gives for a key that it lacks.
    pub default: Option<Term>,
    pub list: Option<ListForm>,
    pub has_left_edge: bool,
    pub has_right_edge: bool,
    pub level: Level,
    pub groups_left: bool,
    pub is_listed: bool,
}

impl Form {
    pub fn is_binder(&self, hole: usize) -> bool {
        self.binder_holes >> hole & 1 == 1
    }

    /// The loosest level that may stand at its left edge, or at its right.
    pub fn needs(&self, on_left: bool) -> Level {
        self.level + Level::from(self.groups_left != on_left)
    }

    /// The terminal after its left edge, if it starts with those two.
    pub fn infix(&self) -> Option<Terminal> {
        self.row.get(1).filter(|_| self.has_left_edge)?.terminal
    }

    /// The terminal that ends the hole at `index` of its row. The next item's separator ends a sequence's last hole.
    pub fn ending(&self, index: usize) -> Option<Terminal> {
        let separator = self.list.filter(|list| list.is_sequence).and_then(|list| list.separator);
        self.row.get(index + 1).or(separator.map(|at| &self.row[at]))?.terminal
    }

    /// Whether the piece at `index` of its row is an edge.
    pub fn is_edge(&self, index: usize) -> bool {
        (index == 0 && self.has_left_edge) || (index + 1 == self.row.len() && self.has_right_edge)
    }

    pub fn has_edge(&self) -> bool {
        self.has_left_edge || self.has_right_edge
    }

    /// Its terminal, if it is one and nothing else.
    pub fn sole_terminal(&self) -> Option<Terminal> {
        if let [only] = &self.row[..] { only.terminal } else { None }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Alternative {
    pub kind: Kind,
    pub holes: Vec<SortId>,
}

#[derive(Default)]
pub struct Sort {
    pub name: String,
    /// Its own, and those of the sorts that it includes.
    pub alternatives: Vec<Alternative>,
    /// The values that no program has here, but that a substitution may put in.
    pub substituted: Vec<Alternative>,
    /// No declaration names it.
    pub is_hidden: bool,
    /// The sorts that have no outermost form or literal that this one lacks.
    pub takes: Sorts,
    /// The sorts that have one in common with this one.
    pub shares: Sorts,
    /// Each of its terms has the hole in it once.
    pub is_context: bool,
}

impl Sort {
    pub fn has(&self, kind: Kind) -> bool {
        self.alternatives.iter().any(|alternative| alternative.kind == kind)
    }

    /// All that a term of this sort can be during a run.
    pub fn running(&self) -> impl Iterator<Item = &Alternative> {
        self.alternatives.iter().chain(&self.substituted)
    }
}

/// How to type a terminal that is not ASCII, and has no spelling that every file knows.
pub struct Typed {
    pub terminal: Terminal,
    pub text: String,
    /// A `spell` line says so.
    pub is_declared: bool,
}

#[derive(Default)]
pub struct Grammar {
    pub sorts: Vec<Sort>,
    /// By kind.
    pub forms: Vec<Form>,
    /// Each under its first spelling.
    pub terminals: IndexSet<String>,
    /// How many of the terminals the file itself declares. The format's own come after them.
    pub declared_terminals: usize,
    /// How many are declared or belong to the plain notation of rules. Those of the wide one come after them.
    pub plain_terminals: usize,
    pub typed: Vec<Typed>,
    /// The brackets of the comments that nest, if a `comments` line gives them.
    pub comments: Option<(String, String)>,
    pub has_floats: bool,
    /// The forms `false` and `true`.
    pub truths: [Option<Kind>; 2],
    /// The form `[·]` of evaluation contexts.
    pub hole: Option<Kind>,
    /// The forms `μσ.(…)` that tie maps into cycles, each with the namespace of its name.
    pub cycles: Vec<(Kind, Kind)>,
    /// The spellings that two shorter symbols could run together into, once a term has been printed.
    pub(super) long_symbols: OnceCell<Vec<String>>,
    pub(super) names: RefCell<IndexSet<(Kind, Rc<str>)>>,
}

impl Grammar {
    /// Whether a term of `form` with the children `kids` binds `name` in one of its holes.
    #[inline]
    pub fn binds(&self, form: &Form, kids: &[Term], hole: usize, name: Name) -> bool {
        form.binders[hole].iter().any(|&binder| match kids[binder].name() {
            Some(own) => own == name,
            None => self.listed_binders(&kids[binder]).contains(&name),
        })
    }

    /// The nodes that add the items of a list, the last item's first.
    pub fn cells<'t>(&'t self, mut list: &'t Term) -> impl Iterator<Item = &'t Term> {
        std::iter::from_fn(move || {
            let cell = list;
            list = &cell.kids()[self.forms[cell.kind()].list?.older];
            Some(cell)
        })
    }

    /// The names that the items of `list` are binders of, in order.
    pub(super) fn listed_binders(&self, list: &Term) -> Vec<Name> {
        let mut names = Vec::new();
        for cell in self.cells(list) {
            let binders = (0..cell.kids().len()).rev().filter(|&hole| self.forms[cell.kind()].is_binder(hole));
            names.extend(binders.filter_map(|hole| cell.kids()[hole].name()));
        }
        names.reverse();
        names
    }

    pub fn add_terminal(&mut self, text: &str) -> Terminal {
        self.terminals.insert_full(spellings(&plain_text(text))[0].to_owned()).0
    }

    pub fn terminal(&self, text: &str) -> Option<Terminal> {
        self.terminals.get_index_of(spellings(text)[0])
    }

    /// The terminal `text`, if the file itself declares it.
    pub fn declared_terminal(&self, text: &str) -> Option<Terminal> {
        self.terminal(text).filter(|&terminal| terminal < self.declared_terminals)
    }

    /// How to type `terminal`, as the grammar spells it, if that is not ASCII.
    pub fn ascii_spelling(&self, terminal: Terminal) -> Option<&str> {
        let own = self.typed.iter().find(|typed| typed.terminal == terminal).map(|typed| &*typed.text);
        own.or_else(|| spellings(&self.terminals[terminal]).into_iter().find(|text| text.is_ascii()))
    }

    /// The sort of the metavariable `word`: a sort's name, then digits, then primes.
    pub fn sort_of(&self, word: &str) -> Option<SortId> {
        let word = plain_text(word);
        let is_suffix = |rest: &str| rest.trim_end_matches('\'').bytes().all(|next| next.is_ascii_digit());
        let fitting =
            self.sorts.iter().enumerate().filter(|(_, sort)| word.strip_prefix(&sort.name).is_some_and(is_suffix));
        fitting.max_by_key(|(_, sort)| sort.name.len()).map(|(id, _)| id)
    }

    /// The form whose row has these terminals and holes.
    pub fn form_of(&self, shape: &[Option<Terminal>]) -> Option<Kind> {
        self.forms.iter().position(|form| form.row.iter().map(|piece| piece.terminal).eq(shape.iter().copied()))
    }

    pub fn prefix_minus(&self) -> Option<Kind> {
        self.form_of(&[Some(self.terminal("-")?), None])
    }

    /// The first namespace that `sort` includes.
    pub fn namespace(&self, sort: SortId) -> Option<Kind> {
        self.sorts[sort].alternatives.iter().map(|alternative| alternative.kind).find(|&kind| self.forms[kind].is_name)
    }

    /// Whether every term of `sort` is a name.
    pub fn is_names(&self, sort: SortId) -> bool {
        self.sorts[sort].alternatives.iter().all(|each| self.forms[each.kind].is_name)
    }

    /// The alternative of `sort` that may be left out.
    pub fn empty_list(&self, sort: SortId) -> Option<Kind> {
        self.sorts[sort].alternatives.iter().map(|each| each.kind).find(|&kind| self.forms[kind].is_empty)
    }

    /// The empty map of `sort`, if its terms are maps.
    pub fn empty_map(&self, sort: SortId) -> Option<Kind> {
        let alternatives = &self.sorts[sort].alternatives;
        let is_map = |each: &Alternative| self.forms[each.kind].map.is_some();
        let is_constant = |each: &Alternative| each.holes.is_empty() && !self.forms[each.kind].row.is_empty();
        let are_maps =
            alternatives.iter().any(is_map) && alternatives.iter().all(|each| is_map(each) || is_constant(each));
        alternatives.iter().find(|each| are_maps && is_constant(each)).map(|each| each.kind)
    }

    /// The empty map or list of `sort`.
    pub fn empty_of(&self, sort: SortId) -> Option<Kind> {
        self.empty_map(sort).or_else(|| self.empty_list(sort))
    }

    /// The forms of `sort`, if each is a single terminal.
    pub fn operators(&self, sort: SortId) -> Option<Vec<(Kind, Terminal)>> {
        let alternatives = &self.sorts[sort].alternatives;
        let operator =
            |alternative: &Alternative| Some((alternative.kind, self.forms[alternative.kind].sole_terminal()?));
        alternatives.iter().map(operator).collect::<Option<Vec<_>>>().filter(|operators| !operators.is_empty())
    }

    /// The sorts that a term of one of `roots` can hold, those included.
    pub fn reachable(&self, roots: &[SortId]) -> Vec<SortId> {
        let mut found: IndexSet<SortId> = roots.iter().copied().collect();
        for index in 0.. {
            let Some(&sort) = found.get_index(index) else { break };
            found.extend(self.sorts[sort].alternatives.iter().flat_map(|alternative| &alternative.holes));
        }
        found.into_iter().collect()
    }

    pub fn node(&self, kind: Kind, data: Data) -> Term {
        let (form, kids) = (&self.forms[kind], data.kids());
        let mut sorts = ANY_SORT;
        for (result, holes) in &form.signatures {
            if kids.iter().zip(holes).all(|(kid, hole)| kid.sorts & hole != 0) {
                sorts |= result;
            }
        }
        let mut free = FreeNames::default();
        if let Data::Name(name) = data {
            free.add(name);
        }
        for (hole, kid) in kids.iter().enumerate() {
            let inner = kid.free.get();
            if inner.is_empty() || form.is_binder(hole) {
                continue;
            }
            let Some(names) = inner.listed() else {
                free = FreeNames::MANY;
                break;
            };
            let is_bound = |name: Name| self.binds(form, kids, hole, name);
            names.iter().filter(|&&name| !is_bound(name)).for_each(|&name| free.add(name));
        }
        Term::new(kind, sorts, free, data)
    }

    /// `term` with other children.
    pub fn rebuilt(&self, term: &Term, data: Data) -> Term {
        self.node(term.kind(), data).at(term.origin())
    }

    /// `term` with `kid` in one of its holes.
    pub fn with_kid(&self, term: &Term, hole: usize, kid: Term) -> Term {
        let mut data = term.data.clone();
        data.kids_mut()[hole] = kid;
        self.rebuilt(term, data)
    }

    /// `term` with `part` where `path` leads. The path is one through a rule's pattern, and so is short.
    pub fn with_part(&self, term: &Term, path: &[usize], part: Term) -> Term {
        match path.split_first().filter(|(hole, _)| **hole < term.kids().len()) {
            Some((&hole, rest)) => self.with_kid(term, hole, self.with_part(&term.kids()[hole], rest, part)),
            None => part,
        }
    }

    pub fn integer(&self, number: BigInt) -> Term {
        self.node(NUMBER, Data::Integer(Box::new(number)))
    }

    /// A small number, of the file's kind.
    pub fn number(&self, number: u32) -> Term {
        if self.has_floats { self.node(NUMBER, Data::Float(number.into())) } else { self.integer(number.into()) }
    }

    pub fn string(&self, text: impl Into<Box<str>>) -> Term {
        self.node(STRING, Data::Text(text.into()))
    }

    pub fn truth(&self, holds: bool) -> Option<Term> {
        Some(self.node(self.truths[usize::from(holds)]?, Data::Nothing))
    }

    pub fn intern(&self, namespace: Kind, text: &str) -> Name {
        let text: Rc<str> = match self.forms[namespace].prefix.filter(|&prefix| !text.starts_with(prefix)) {
            Some(prefix) => format!("{prefix}{text}").into(),
            None => text.into(),
        };
        self.names.borrow_mut().insert_full((namespace, text)).0 as Name
    }

    pub fn name(&self, namespace: Kind, text: &str) -> Term {
        self.node(namespace, Data::Name(self.intern(namespace, text)))
    }

    /// Those of `wanted` that are not words of the language, and then some others.
    pub fn spare_names<'n>(&self, wanted: &'n [&'n str]) -> impl Iterator<Item = &'n str> {
        wanted.iter().copied().chain(["u", "w", "x'", "y'"]).filter(|name| self.declared_terminal(name).is_none())
    }

    pub fn namespace_of(&self, name: Name) -> Kind {
        self.names.borrow()[name as usize].0
    }

    /// Whether some form binds names of this namespace. Those of another, such as labels, are only ever free.
    pub fn has_binders(&self, namespace: Kind) -> bool {
        self.sorts.iter().flat_map(|sort| &sort.alternatives).any(|Alternative { kind, holes }| {
            holes
                .iter()
                .enumerate()
                .any(|(hole, &sort)| self.forms[*kind].is_binder(hole) && self.sorts[sort].has(namespace))
        })
    }

    pub fn name_text(&self, name: Name) -> Rc<str> {
        Rc::clone(&self.names.borrow()[name as usize].1)
    }
}
