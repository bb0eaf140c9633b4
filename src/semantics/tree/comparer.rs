//! Whether two trees are the same. The trees say what binds, what is unordered and what is an address.
//! They can be very deep, so only a choice between unordered parts recurses.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::addresses::Addresses;
use super::nodes::{Leaf, Subtree, Tree, TreeId, TreeNode};
use crate::semantics::call_stack::with_stack;
use crate::semantics::source::Span;

/// What a machine knows beyond the tree of its state.
pub trait Surroundings {
    /// The function that is abbreviated, or named, so.
    fn expand(&self, abbreviation: &str) -> Option<Rc<Tree>>;

    /// The contents of a cell. Nothing if it has been reclaimed.
    fn cell(&self, address: &str) -> Option<Rc<Tree>>;

    fn addresses(&self) -> Vec<String>;
}

/// The first place where two trees differ.
#[derive(Clone, Debug)]
pub struct Mismatch {
    /// In the written tree. A difference inside an abbreviation lies at the abbreviation.
    pub written: TreeId,
    /// That of `written`.
    pub span: Span,
    pub kind: Difference,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Difference {
    Term,
    /// Something else is written for this bound variable.
    Replaced(String),
    /// The written address is already paired otherwise, or the actual one is.
    Address(String),
    /// No function has this abbreviation.
    Abbreviation(String),
    /// A name that is not the function's own stands for the function with this abbreviation.
    Nickname(String, String),
    /// The term is right, but the cell at this written address is not. With the actual address, if there is one.
    Cell(String, Option<String>),
}

#[derive(Clone)]
enum Owner<'t> {
    Given(&'t Tree),
    /// A tree that was fetched for the node with this number in the given tree.
    Fetched(Rc<Tree>, TreeId),
}

/// A node of a given tree, or of an abbreviation's expansion.
#[derive(Clone)]
struct Cursor<'t> {
    owner: Owner<'t>,
    id: TreeId,
}

impl<'t> Cursor<'t> {
    fn of(subtree: Subtree<'t>) -> Self {
        Self { owner: Owner::Given(subtree.tree), id: subtree.id }
    }

    fn tree(&self) -> &Tree {
        match &self.owner {
            Owner::Given(tree) => tree,
            Owner::Fetched(tree, _) => tree,
        }
    }

    fn node(&self) -> &TreeNode {
        &self.tree()[self.id]
    }

    fn at(&self, id: TreeId) -> Self {
        Self { owner: self.owner.clone(), id }
    }

    fn is_given(&self) -> bool {
        matches!(self.owner, Owner::Given(_))
    }

    /// The node of the given tree that this is, or lies behind.
    fn origin(&self) -> TreeId {
        match self.owner {
            Owner::Given(_) => self.id,
            Owner::Fetched(_, origin) => origin,
        }
    }

    fn replaced_by(&self, tree: Rc<Tree>) -> Self {
        Self { id: tree.root(), owner: Owner::Fetched(tree, self.origin()) }
    }

    fn identity(&self) -> (*const Tree, TreeId) {
        (self.tree(), self.id)
    }

    /// What the child `id` of an unordered node is known by.
    fn key(&self, id: TreeId) -> &TreeNode {
        let child = &self.tree()[id];
        let key = child.children.first().filter(|_| child.leaf == Some(Leaf::Entry));
        key.map_or(child, |&key| &self.tree()[key])
    }
}

/// Unordered parts whose keys do not yet say which is which.
#[derive(Clone)]
struct Unmatched<'t> {
    written: Vec<Cursor<'t>>,
    actual: Vec<Cursor<'t>>,
}

/// What is left to compare.
#[derive(Clone, Default)]
struct Agenda<'t> {
    pairs: Vec<(Cursor<'t>, Cursor<'t>)>,
    unmatched: Vec<Unmatched<'t>>,
    /// Functions may mention themselves, or one another many times over.
    assumed: FxHashSet<(String, (*const Tree, TreeId))>,
    /// Each written name that has been met, and whether it stood for an address. None can do both.
    names: FxHashMap<String, bool>,
}

type Failure<'t> = (Cursor<'t>, Difference);

/// Compares a *written* tree with an *actual* one. The names of bound variables never count, and a wildcard in the
/// written tree fits anything. By default addresses are paired one to one, and the pairing lasts from one comparison to the next.
#[derive(Clone, Default)]
pub struct Comparer<'s> {
    pub addresses: Addresses,
    are_programs: bool,
    keeps_addresses: bool,
    surroundings: Option<&'s dyn Surroundings>,
}

impl<'s> Comparer<'s> {
    /// How many ways of matching unordered parts one comparison may try.
    const MOST_TRIALS: usize = 20_000;

    /// For two states, or parts of them, in which an address is the same only as itself.
    pub fn exact() -> Self {
        Self { keeps_addresses: true, ..Self::default() }
    }

    /// For programs that have yet to run: the order of fields counts, and `-1` is `-(1)`.
    pub fn of_programs() -> Self {
        Self { are_programs: true, ..Self::default() }
    }

    /// For what a person wrote of a machine's state, which may have abbreviations, aliases and `-1` for `-(1)`.
    pub fn of_handwriting(addresses: Addresses, surroundings: &'s dyn Surroundings) -> Self {
        Self { addresses, surroundings: Some(surroundings), ..Self::default() }
    }

    pub fn same(mut self, written: &Tree, actual: &Tree) -> bool {
        self.states(written, actual).is_ok()
    }

    pub fn terms(&mut self, written: Subtree, actual: Subtree) -> Result<(), Mismatch> {
        self.cursors(Cursor::of(written), Cursor::of(actual)).map_err(|(theirs, kind)| Mismatch {
            written: theirs.origin(),
            span: written.tree[theirs.origin()].span.clone(),
            kind,
        })
    }

    /// Compares the terms, and then each cell that `written` lists.
    pub fn states(&mut self, written: &Tree, actual: &Tree) -> Result<(), Mismatch> {
        self.terms(written.term(), actual.term())?;
        let wrong_cell = |cell: Subtree, at: Subtree, address: Option<String>| Mismatch {
            written: at.id,
            span: at.span.clone(),
            kind: Difference::Cell(cell.label.clone(), address),
        };
        let listed: FxHashMap<&str, TreeId> = actual.cells().iter().map(|&id| (&*actual[id].label, id)).collect();
        let mut cells: Vec<Subtree> = written.cells().iter().map(|&id| written.at(id)).collect();
        // One cell's contents may say which address another is, so go round until nothing more is learned.
        loop {
            let known: Vec<_> = cells.extract_if(.., |cell| self.addresses.meaning(&cell.label).is_some()).collect();
            if known.is_empty() {
                break;
            }
            for cell in known {
                let address = self.addresses.meaning(&cell.label).unwrap_or_default().to_owned();
                if !self.holds(cell, &address, actual, &listed) {
                    return Err(wrong_cell(cell, cell.child(0).unwrap_or(cell), Some(address)));
                }
            }
        }
        if cells.is_empty() {
            return Ok(());
        }
        let mut addresses: Vec<String> = actual.cells().iter().map(|&id| actual[id].label.clone()).collect();
        addresses.extend(self.surroundings.iter().filter(|_| listed.is_empty()).flat_map(|around| around.addresses()));
        // Of a cell that nothing points to, later comparisons are bound only to what is certain.
        let mut guessed = self.addresses.clone();
        for cell in cells {
            let name = &cell.label;
            let fits = |address: &&String| {
                let mut trial = self.clone();
                trial.addresses.pair(name, address) && trial.holds(cell, address, actual, &listed)
            };
            let fitting: Vec<String> = addresses.iter().filter(fits).cloned().collect();
            let is_free = |address: &&String| guessed.spelling(address).is_none_or(|spelling| spelling == name);
            // Its own number is the likeliest guess.
            let guess = fitting.iter().filter(is_free).min_by_key(|&address| address != name);
            if !guess.is_some_and(|guess| guessed.pair(name, guess)) {
                let is_own_name = fitting.is_empty() && guessed.spelling(name).is_none();
                return Err(wrong_cell(cell, cell, is_own_name.then(|| name.clone())));
            }
            self.addresses.narrow(name, fitting);
        }
        Ok(())
    }

    /// Whether the actual cell at `address` holds what `cell` does.
    fn holds(&mut self, cell: Subtree, address: &str, actual: &Tree, listed: &FxHashMap<&str, TreeId>) -> bool {
        let Some(written) = cell.child(0).map(Cursor::of) else { return true };
        let contents = match (listed.get(address), self.surroundings) {
            (Some(&id), _) => actual.at(id).child(0).map(Cursor::of),
            (None, Some(around)) => around.cell(address).map(|tree| Cursor::of(actual.whole()).replaced_by(tree)),
            (None, None) => return false,
        };
        // A cell that has been reclaimed can no longer matter.
        contents.is_none_or(|contents| self.cursors(written, contents).is_ok())
    }

    fn cursors<'t>(&mut self, written: Cursor<'t>, actual: Cursor<'t>) -> Result<(), Failure<'t>> {
        let mut trials = Self::MOST_TRIALS;
        self.work_through(Agenda { pairs: vec![(written, actual)], ..Agenda::default() }, &mut trials)
    }

    fn work_through<'t>(&mut self, mut agenda: Agenda<'t>, trials: &mut usize) -> Result<(), Failure<'t>> {
        loop {
            while let Some((written, actual)) = agenda.pairs.pop() {
                self.nodes(&written, &actual, &mut agenda).map_err(|kind| (written, kind))?;
            }
            // The rest of the term may have said which address is which.
            for parts in std::mem::take(&mut agenda.unmatched) {
                self.match_by_key(parts, &mut agenda);
            }
            if agenda.pairs.is_empty() {
                return self.choose(agenda, trials);
            }
        }
    }

    /// Tries each actual part for the first written one that is unmatched.
    fn choose<'t>(&mut self, mut agenda: Agenda<'t>, trials: &mut usize) -> Result<(), Failure<'t>> {
        let Some(mut parts) = agenda.unmatched.pop() else { return Ok(()) };
        let written = parts.written.remove(0);
        let own_key = &written.key(written.id).label;
        parts.actual.sort_by_key(|actual| actual.key(actual.id).label != *own_key);
        let mut first_failure = None;
        for index in 0..parts.actual.len() {
            let mut rest = parts.clone();
            let mut attempt = agenda.clone();
            attempt.pairs.push((written.clone(), rest.actual.remove(index)));
            attempt.unmatched.push(rest);
            let mut trial = self.clone();
            match with_stack(|| trial.work_through(attempt, trials)) {
                Ok(()) => {
                    *self = trial;
                    return Ok(());
                }
                Err(failure) => drop(first_failure.get_or_insert(failure)),
            }
            *trials = trials.saturating_sub(1);
            if *trials == 0 {
                break;
            }
        }
        first_failure.map_or(Ok(()), Err)
    }

    /// Pairs the parts whose keys leave no choice, and puts the others aside.
    fn match_by_key<'t>(&self, parts: Unmatched<'t>, agenda: &mut Agenda<'t>) {
        let mut by_key: FxHashMap<(&str, bool), Vec<usize>> = FxHashMap::default();
        for (index, actual) in parts.actual.iter().enumerate().rev() {
            let key = actual.key(actual.id);
            // The label of a compound key, or of a bound variable, does not say which key it is.
            let is_compound = actual.node().leaf == Some(Leaf::Entry) && !key.children.is_empty();
            if !is_compound && !matches!(key.leaf, Some(Leaf::Bound(_))) {
                by_key.entry((&key.label, key.leaf == Some(Leaf::Address))).or_default().push(index);
            }
        }
        let mut is_taken = vec![false; parts.actual.len()];
        let mut left = Unmatched { written: Vec::new(), actual: Vec::new() };
        let mut pairs = Vec::new();
        for written in &parts.written {
            let label = &*written.key(written.id).label;
            let meaning = if self.keeps_addresses { Some(label) } else { self.addresses.meaning(label) };
            let address = meaning.and_then(|address| by_key.get_mut(&(address, true))?.pop());
            match address.or_else(|| by_key.get_mut(&(label, false))?.pop()) {
                Some(index) => {
                    is_taken[index] = true;
                    pairs.push((written.clone(), parts.actual[index].clone()));
                }
                None => left.written.push(written.clone()),
            }
        }
        left.actual.extend(parts.actual.iter().zip(is_taken).filter(|(_, taken)| !taken).map(|(part, _)| part.clone()));
        let is_open = |actual: &Cursor| actual.node().leaf.is_some();
        if left.written.len() > 1 && left.actual.iter().any(is_open) {
            agenda.unmatched.push(left);
        } else {
            pairs.extend(left.written.into_iter().zip(left.actual));
        }
        agenda.pairs.extend(pairs.into_iter().rev());
    }

    fn expand(&self, abbreviation: &str) -> Option<Rc<Tree>> {
        self.surroundings?.expand(abbreviation)
    }

    /// Whether `name` is what the function at `actual` calls itself, or is abbreviated by.
    fn is_called(&self, actual: &TreeNode, name: &str) -> bool {
        let is_own_name = |node: &TreeNode| node.own_name.as_deref() == Some(name);
        let is_abbreviated = || {
            abbreviated_name(&actual.label) == name
                || self.expand(&actual.label).is_some_and(|function| is_own_name(&function.whole()))
        };
        self.surroundings.is_some()
            && (is_own_name(actual) || (actual.leaf == Some(Leaf::Abbreviation) && is_abbreviated()))
    }

    /// Compares two nodes, and leaves their children on the agenda.
    fn nodes<'t>(
        &mut self,
        written: &Cursor<'t>,
        actual: &Cursor<'t>,
        agenda: &mut Agenda<'t>,
    ) -> Result<(), Difference> {
        let (theirs, ours) = (written.node(), actual.node());
        let same_label = theirs.label == ours.label;
        let unfold = |agenda: &mut Agenda<'t>, term: Rc<Tree>| {
            if agenda.assumed.insert((theirs.label.clone(), actual.identity())) {
                agenda.pairs.push((written.replaced_by(term), actual.clone()));
            }
        };
        match (&theirs.leaf, &ours.leaf) {
            (Some(Leaf::Wildcard), _) => {}
            (Some(Leaf::Abbreviation), Some(Leaf::Abbreviation)) if same_label => {}
            (Some(Leaf::Name), _) if self.is_called(ours, &theirs.label) => {}
            (Some(Leaf::Name), kind)
                if !matches!(kind, Some(Leaf::Name | Leaf::Bound(_)))
                    && let Some(function) = self.expand(&theirs.label) =>
            {
                unfold(agenda, function);
            }
            (Some(Leaf::Name), Some(Leaf::Abbreviation)) => {
                return Err(Difference::Nickname(theirs.label.clone(), ours.label.clone()));
            }
            (Some(Leaf::Abbreviation), _) => {
                let function = self.expand(&theirs.label);
                unfold(agenda, function.ok_or_else(|| Difference::Abbreviation(theirs.label.clone()))?);
            }
            (_, Some(Leaf::Abbreviation)) => {
                let function = self.expand(&ours.label).ok_or(Difference::Term)?;
                agenda.pairs.push((written.clone(), actual.replaced_by(function)));
            }
            (Some(Leaf::Bound(theirs)), Some(Leaf::Bound(ours))) if theirs == ours => {}
            (Some(Leaf::Bound(_)), _) => return Err(Difference::Term),
            (_, Some(Leaf::Bound(_))) if !same_label && written.is_given() => {
                return Err(Difference::Replaced(ours.label.clone()));
            }
            (Some(Leaf::Address | Leaf::Name), Some(Leaf::Address)) if !self.keeps_addresses => {
                // Inside an abbreviation, the addresses are the machine's own.
                let is_paired =
                    if written.is_given() { self.addresses.pair(&theirs.label, &ours.label) } else { same_label };
                let is_name = theirs.leaf == Some(Leaf::Name);
                if !is_paired || (is_name && agenda.names.insert(theirs.label.clone(), true) == Some(false)) {
                    return Err(Difference::Address(theirs.label.clone()));
                }
            }
            (Some(Leaf::Name), Some(Leaf::Name)) if same_label => {
                if agenda.names.insert(theirs.label.clone(), false) == Some(true) {
                    return Err(Difference::Address(theirs.label.clone()));
                }
            }
            _ if !self.is_same_form(written, ours) => return Err(Difference::Term),
            _ => {
                let own = theirs.children.iter().map(|&child| written.at(child));
                let others = ours.children.iter().map(|&child| actual.at(child));
                if ours.leaf == Some(Leaf::Unordered) && !self.are_programs {
                    self.match_by_key(Unmatched { written: own.collect(), actual: others.collect() }, agenda);
                } else {
                    agenda.pairs.extend(own.zip(others).rev());
                }
            }
        }
        Ok(())
    }

    fn is_same_form(&self, written: &Cursor, ours: &TreeNode) -> bool {
        let theirs = written.node();
        let is_handwritten = self.surroundings.is_some();
        let same_kind = match (&theirs.leaf, &ours.leaf) {
            (Some(Leaf::Negative), None) => self.are_programs || (is_handwritten && written.is_given()),
            (None, Some(Leaf::Negative)) => self.are_programs,
            (theirs, ours) => theirs == ours,
        };
        let same_label = theirs.label == ours.label || (is_handwritten && ours.alias.as_ref() == Some(&theirs.label));
        same_kind && same_label && theirs.children.len() == ours.children.len()
    }
}

/// The `f` of the abbreviations `[f]` and `[f#2]`.
fn abbreviated_name(abbreviation: &str) -> &str {
    abbreviation.trim_start_matches('[').split([']', '#']).next().unwrap_or_default()
}
