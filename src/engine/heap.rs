//! The one garbage-collected store behind every run.
//!
//! It holds two things: lists (environments, closures, fields, arguments) and memory cells. Values are
//! plain `Copy` data that point into it, so no value has a destructor that could recurse, cycles are
//! collected, memory use is known exactly, and a copy of the heap shares its unchanged chunks.

use super::cow_vec::CowVec;

/// A list or a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ref(pub u32);

impl Ref {
    /// The empty list.
    pub const NIL: Self = Self(0);
}

pub trait Traced: Copy {
    /// What fills an unused node.
    const BLANK: Self;

    /// The part of the heap that this value keeps alive.
    fn pointer(self) -> Ref;
}

/// A list node also jumps `skip` nodes ahead (Myers' random-access stack), so indexing is logarithmic.
/// A cell uses `jump` for the cell allocated before it, and `skip` for its address.
#[derive(Clone, Copy)]
struct Node<V> {
    value: V,
    next: Ref,
    jump: Ref,
    skip: u32,
    tag: u32,
}

/// A set of nodes.
#[derive(Clone)]
pub struct Marks(Vec<u64>);

impl Marks {
    pub fn contains(&self, node: Ref) -> bool {
        self.0[node.0 as usize / 64] >> (node.0 % 64) & 1 == 1
    }

    fn insert(&mut self, node: Ref) {
        self.0[node.0 as usize / 64] |= 1 << (node.0 % 64);
    }
}

#[derive(Clone)]
pub struct Heap<V: Traced> {
    nodes: CowVec<Node<V>>,
    /// The nodes that have survived a collection. Allocation sweeps through the others.
    survivors: Marks,
    survivor_count: usize,
    /// Survivors that have been pointed at other nodes since.
    rewritten: Vec<Ref>,
    /// How much may be in use before survivors are examined again.
    patience: usize,
    next_word: usize,
    free_bits: u64,
    /// Nodes that may be allocated before the next collection.
    allowance: isize,
    newest_cell: Ref,
    cells_allocated: u32,
    /// How many cells there were at the last collection.
    cells_collected: u32,
    pub collections: u64,
    /// During a trial, each node as it was before a change.
    journal: Option<Vec<(Ref, Node<V>)>>,
}

/// What a heap goes back to when a trial ends.
pub struct Trial {
    words: usize,
    rewritten: usize,
    next_word: usize,
    free_bits: u64,
    allowance: isize,
    newest_cell: Ref,
    cells_allocated: u32,
}

impl<V: Traced> Default for Heap<V> {
    fn default() -> Self {
        Self {
            nodes: CowVec::new(Node { value: V::BLANK, next: Ref::NIL, jump: Ref::NIL, skip: 0, tag: 0 }),
            survivors: Marks(vec![1]),
            survivor_count: 0,
            rewritten: Vec::new(),
            patience: 0,
            cells_collected: 0,
            collections: 0,
            next_word: 0,
            free_bits: 0,
            allowance: Self::LEAST_ALLOWANCE as isize,
            newest_cell: Ref::NIL,
            cells_allocated: 0,
            journal: None,
        }
    }
}

impl<V: Traced> Heap<V> {
    /// Small enough that a loop's garbage stays in the cache, and that checkpoints stay light.
    const LEAST_ALLOWANCE: usize = 2048;
    /// Until a session has allocated this many cells none is reclaimed, so that a student can see garbage.
    const CELLS_ALWAYS_KEPT: u32 = 1000;

    #[inline(always)]
    fn node(&self, node: Ref) -> &Node<V> {
        self.nodes.get(node.0 as usize)
    }

    #[inline(always)]
    fn allocate(&mut self, node: impl FnOnce(Ref) -> Node<V>) -> Ref {
        if self.free_bits == 0 {
            self.find_free_bits();
        }
        let index = (self.next_word - 1) * 64 + self.free_bits.trailing_zeros() as usize;
        self.free_bits &= self.free_bits - 1;
        self.allowance -= 1;
        self.nodes.change(index, |slot| *slot = node(Ref(index as u32)));
        Ref(index as u32)
    }

    #[inline(never)]
    fn find_free_bits(&mut self) {
        while self.free_bits == 0 {
            if self.next_word == self.survivors.0.len() {
                self.survivors.0.push(0);
            }
            self.free_bits = !self.survivors.0[self.next_word];
            self.next_word += 1;
        }
    }

    /// `list` with `value` in front. The tag says what the value is known as.
    #[inline(always)]
    pub fn push(&mut self, list: Ref, tag: u32, value: V) -> Ref {
        self.push_with(list, tag, |_| value)
    }

    /// The same for a value that points to its own node.
    #[inline(always)]
    pub fn push_with(&mut self, list: Ref, tag: u32, value: impl FnOnce(Ref) -> V) -> Ref {
        let first = self.node(list);
        let far = self.node(first.jump);
        let (jump, skip) = if first.skip == far.skip { (far.jump, 2 * first.skip + 1) } else { (list, 1) };
        self.allocate(|own| Node { value: value(own), next: list, jump, skip, tag })
    }

    /// `list` without its first `count` nodes.
    #[inline(always)]
    pub fn skip(&self, mut list: Ref, mut count: u32) -> Ref {
        while count > 2 {
            let node = self.node(list);
            (list, count) =
                if (1..=count).contains(&node.skip) { (node.jump, count - node.skip) } else { (node.next, count - 1) };
        }
        // A jump is over one node, or over three or more.
        match count {
            0 => list,
            1 => self.node(list).next,
            _ => self.node(self.node(list).next).next,
        }
    }

    #[inline(always)]
    pub fn nth(&self, list: Ref, index: u32) -> V {
        self.get(self.skip(list, index))
    }

    /// A list's first value, or a cell's contents.
    #[inline(always)]
    pub fn get(&self, node: Ref) -> V {
        self.node(node).value
    }

    #[inline(always)]
    pub fn peek(&self, node: Ref) -> &V {
        &self.node(node).value
    }

    #[inline(always)]
    pub fn set(&mut self, node: Ref, value: V) {
        if self.journal.is_some() {
            self.remember(node);
        }
        self.nodes.change(node.0 as usize, |node| node.value = value);
        if value.pointer() != Ref::NIL && self.survivors.contains(node) {
            self.rewritten.push(node);
            self.allowance -= 1;
        }
    }

    #[inline(always)]
    pub fn tag(&self, node: Ref) -> u32 {
        self.node(node).tag
    }

    pub fn set_tag(&mut self, node: Ref, tag: u32) {
        if self.journal.is_some() {
            self.remember(node);
        }
        self.nodes.change(node.0 as usize, |node| node.tag = tag);
    }

    #[cold]
    #[inline(never)]
    fn remember(&mut self, node: Ref) {
        let old = *self.node(node);
        self.journal.get_or_insert_default().push((node, old));
    }

    /// From here on, all that is allocated or changed can be undone, at a cost that a copy of a large heap would
    /// dwarf. There must be no collection before [`Self::end_trial`].
    pub fn begin_trial(&mut self) -> Trial {
        self.journal = Some(Vec::new());
        Trial {
            words: self.survivors.0.len(),
            rewritten: self.rewritten.len(),
            next_word: self.next_word,
            free_bits: self.free_bits,
            allowance: self.allowance,
            newest_cell: self.newest_cell,
            cells_allocated: self.cells_allocated,
        }
    }

    pub fn end_trial(&mut self, trial: Trial) {
        for (node, old) in self.journal.take().into_iter().flatten().rev() {
            self.nodes.set(node.0 as usize, old);
        }
        self.survivors.0.truncate(trial.words);
        self.rewritten.truncate(trial.rewritten);
        self.next_word = trial.next_word;
        self.free_bits = trial.free_bits;
        self.allowance = trial.allowance;
        self.newest_cell = trial.newest_cell;
        self.cells_allocated = trial.cells_allocated;
    }

    /// The nodes of a list, first to last.
    pub fn iter(&self, list: Ref) -> impl Iterator<Item = Ref> {
        std::iter::successors(Some(list), |&node| Some(self.node(node).next)).take_while(|&node| node != Ref::NIL)
    }

    /// A cell at the next address.
    pub fn allocate_cell(&mut self, tag: u32, value: V) -> Ref {
        self.allocate_numbered(self.cells_allocated.saturating_add(1), tag, value)
    }

    /// The cell with this number, which must be above that of every other.
    pub fn allocate_cell_at(&mut self, number: u32, value: V) -> Ref {
        self.allocate_numbered(number, 0, value)
    }

    #[inline(always)]
    fn allocate_numbered(&mut self, number: u32, tag: u32, value: V) -> Ref {
        self.cells_allocated = number;
        let cell = Node { value, next: Ref::NIL, jump: self.newest_cell, skip: number, tag };
        self.newest_cell = self.allocate(|_| cell);
        self.newest_cell
    }

    /// `a1`, `a2`, … in order of allocation.
    pub fn address(&self, cell: Ref) -> String {
        format!("a{}", self.number(cell))
    }

    pub fn number(&self, cell: Ref) -> u32 {
        self.node(cell).skip
    }

    pub fn cells_allocated(&self) -> u32 {
        self.cells_allocated
    }

    /// The cells not yet reclaimed, newest first.
    pub fn cells(&self) -> impl Iterator<Item = Ref> {
        std::iter::successors(Some(self.newest_cell), |&cell| Some(self.node(cell).jump))
            .take_while(|&cell| cell != Ref::NIL)
    }

    /// Every node that has been allocated and not reclaimed.
    pub fn nodes_in_use(&self) -> impl Iterator<Item = Ref> {
        let swept = self.next_word * 64;
        let is_free = |index: usize| index / 64 + 1 == self.next_word && self.free_bits >> (index % 64) & 1 == 1;
        let in_use =
            move |&index: &usize| (index < swept && !is_free(index)) || self.survivors.contains(Ref(index as u32));
        (1..self.survivors.0.len() * 64).filter(in_use).map(|index| Ref(index as u32))
    }

    pub fn bytes(&self) -> usize {
        self.nodes.bytes()
    }

    pub fn wants_collection(&self) -> bool {
        !self.has_room_for(0)
    }

    /// Whether `nodes` more can be allocated before a collection is due.
    pub fn has_room_for(&self, nodes: isize) -> bool {
        self.allowance >= nodes
    }

    /// Everything that `roots` reach without passing through `barrier`.
    pub fn reachable(&self, roots: impl Iterator<Item = Ref>, barrier: Ref) -> Marks {
        let mut marks = Marks(vec![0; self.survivors.0.len()]);
        marks.insert(Ref::NIL);
        marks.insert(barrier);
        self.mark(&mut marks, roots);
        marks
    }

    /// Marks what `roots` reach without passing through a marked node, and counts it.
    fn mark(&self, marks: &mut Marks, roots: impl Iterator<Item = Ref>) -> usize {
        let (mut pending, mut count) = (Vec::new(), 0);
        for root in roots {
            pending.push(root);
            while let Some(mut list) = pending.pop() {
                while !marks.contains(list) {
                    marks.insert(list);
                    count += 1;
                    let node = self.node(list);
                    pending.extend(Some(node.value.pointer()).filter(|&inner| !marks.contains(inner)));
                    list = node.next;
                }
            }
        }
        count
    }

    /// Reclaims what `roots` do not reach, and tells whether the rest fits in `limit` bytes beside
    /// the `outside` bytes that the roots themselves take.
    ///
    /// Most nodes die young, so in a large heap the earlier survivors are taken to be live until it has doubled.
    pub fn collect(&mut self, roots: impl Iterator<Item = Ref>, outside: usize, limit: usize) -> bool {
        const SMALL: usize = 1 << 14;
        let (outside, most) = (outside / size_of::<Node<V>>(), limit / size_of::<Node<V>>());
        let is_full = self.survivor_count < SMALL || self.survivor_count + outside > self.patience;
        let mut marks = std::mem::replace(&mut self.survivors, Marks(Vec::new()));
        if is_full {
            marks.0.fill(0);
            marks.insert(Ref::NIL);
            self.rewritten.clear();
            (self.survivor_count, self.cells_collected) = (1, 0);
        }
        let kept = self.cells().take(if self.cells_allocated <= Self::CELLS_ALWAYS_KEPT { usize::MAX } else { 0 });
        let written = self.rewritten.iter().map(|&node| self.get(node).pointer());
        self.survivor_count += self.mark(&mut marks, roots.chain(kept).chain(written));
        self.rewritten.clear();
        (self.survivors, self.next_word, self.free_bits) = (marks, 0, 0);
        self.unlink_dead_cells();
        self.collections += 1;

        // The cap bounds how far the heap overshoots the limit.
        let (used, cap) = (self.survivor_count + outside, most + most / 8);
        if is_full {
            self.patience = (2 * used).min(cap);
        }
        // Waiting for as long as the next collection will take keeps the cost linear.
        let wait =
            outside + self.survivors.0.len() + if self.survivor_count < SMALL { self.survivor_count } else { SMALL };
        self.allowance = wait.min(cap.saturating_sub(used)).max(Self::LEAST_ALLOWANCE) as isize;
        (used <= most || !is_full) && self.cells_allocated < u32::MAX
    }

    fn unlink_dead_cells(&mut self) {
        let first_live = |heap: &Self, mut cell: Ref| {
            while !heap.survivors.contains(cell) {
                cell = heap.node(cell).jump;
            }
            cell
        };
        self.newest_cell = first_live(self, self.newest_cell);
        let mut cell = self.newest_cell;
        let linked = std::mem::replace(&mut self.cells_collected, self.cells_allocated);
        while self.number(cell) > linked {
            let older = first_live(self, self.node(cell).jump);
            if older != self.node(cell).jump {
                self.nodes.change(cell.0 as usize, |cell| cell.jump = older);
            }
            cell = older;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Traced for u32 {
        const BLANK: Self = 0;

        fn pointer(self) -> Ref {
            Ref::NIL
        }
    }

    #[derive(Clone, Copy)]
    struct Link(u32, Ref);

    impl Traced for Link {
        const BLANK: Self = Self(0, Ref::NIL);

        fn pointer(self) -> Ref {
            self.1
        }
    }

    #[test]
    fn a_young_node_survives_when_only_an_old_cell_leads_to_it() {
        let mut heap = Heap::<Link>::default();
        let cells: Vec<Ref> = (0..40_000).map(|_| heap.allocate_cell(0, Link::BLANK)).collect();
        let all = cells.iter().fold(Ref::NIL, |list, &cell| heap.push(list, 0, Link(0, cell)));
        let (mut rng, mut expected) = (fastrand::Rng::with_seed(1), vec![0; cells.len()]);
        for round in 1..300_000 {
            let (index, young) = (rng.usize(..cells.len()), heap.allocate_cell(0, Link(round, Ref::NIL)));
            heap.set(cells[index], Link(0, young));
            expected[index] = round;
            if heap.wants_collection() {
                assert!(heap.collect([all].into_iter(), 0, 1 << 30));
            }
        }
        assert!(cells.iter().map(|&cell| heap.get(heap.get(cell).1).0).eq(expected));
        assert!(heap.cells().count() < 250_000, "old garbage goes in the end");
        assert!(heap.cells().is_sorted_by_key(|cell| std::cmp::Reverse(heap.number(cell))));
    }

    #[test]
    fn a_trial_leaves_no_trace() {
        let mut heap = Heap::<u32>::default();
        let cell = heap.allocate_cell(1, 7);
        let mut untried = heap.clone();
        let trial = heap.begin_trial();
        for value in 0..5000 {
            heap.allocate_cell(0, value);
            heap.set(cell, value);
            heap.set_tag(cell, value);
        }
        heap.end_trial(trial);
        assert_eq!((heap.get(cell), heap.tag(cell), heap.wants_collection()), (7, 1, false));
        assert_eq!(heap.allocate_cell(0, 0), untried.allocate_cell(0, 0));
        assert!(heap.cells().eq(untried.cells()) && heap.nodes_in_use().eq(untried.nodes_in_use()));
    }

    #[test]
    fn indexing_agrees_with_walking() {
        let mut heap = Heap::<u32>::default();
        let mut list = Ref::NIL;
        for length in 1..200 {
            list = heap.push(list, 0, length);
            assert!((0..length).all(|index| heap.nth(list, index) == length - index));
        }
    }

    #[test]
    fn collection_keeps_live_cells_and_their_addresses() {
        let mut heap = Heap::<u32>::default();
        let cells: Vec<Ref> = (1..=3000).map(|value| heap.allocate_cell(0, value)).collect();
        let before = heap.clone();
        assert!(heap.collect([cells[4], cells[2500]].into_iter(), 0, 1 << 20));
        heap.allocate_cell(0, 7);
        let listed: Vec<(String, u32)> = heap.cells().map(|cell| (heap.address(cell), heap.get(cell))).collect();
        assert_eq!(listed, [("a3001".to_owned(), 7), ("a2501".to_owned(), 2501), ("a5".to_owned(), 5)]);
        assert_eq!(before.get(cells[0]), 1, "a copy is untouched");
    }
}
