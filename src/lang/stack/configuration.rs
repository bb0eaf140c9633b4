//! The stack and the environment, with the handout's `fetch`, `update` and `merge`, and the limits on them.

use super::stack_bottom::StackBottom;
use super::syntax::{Code, Program, Symbol};
use super::value::{Closure, Value};
use crate::engine::cow_vec::CowVec;
use crate::engine::heap::{Heap, Ref, Traced};
use crate::semantics::words::grouped;
use crate::semantics::{Diagnostic, Limits, Result};

pub type Binding = (Symbol, Value);

/// The handout's `[i, L, R]`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct CallRecord {
    pub link: u32,
    /// Where `L` starts among the locals. It ends where the next record's starts.
    base: u32,
    /// The `#` that made the record. `R` is what follows it.
    pub call: Program,
    pub function: Program,
}

/// Why `fetch` gave ⊥.
#[derive(Clone, Copy)]
pub enum Miss {
    Unbound,
    /// The record at `position` links to no record below it.
    StaleLink {
        position: usize,
    },
}

/// The `S` and `E` of ⟨S, E, T, P⟩. The context keeps `T`, and the machine `P`.
#[derive(Clone)]
pub struct Configuration {
    /// Top last. It has all that a step can reach; [`Configuration::values`] has the whole stack.
    pub stack: Vec<Value>,
    bottom: StackBottom,
    /// Top last, so the record at position `i` has index `i - 1`.
    pub records: Vec<CallRecord>,
    /// How many records belong to a paused run that this one only looks into. It cannot return from those.
    pub floor: usize,
    /// Each record's bindings in turn, sorted by symbol.
    locals: Vec<Binding>,
    globals: CowVec<Option<Value>>,
    /// The first `global_count` are the bound symbols, oldest first.
    global_order: CowVec<Symbol>,
    global_count: usize,
    heap: Heap<Value>,
    /// Bindings copied and links followed by steps that did a lot of either.
    toil: u64,
    /// The last step may have passed a limit, so [`Configuration::audit`] cannot wait.
    pub needs_audit: bool,
}

impl Default for Configuration {
    fn default() -> Self {
        Self {
            stack: Vec::new(),
            bottom: StackBottom::default(),
            records: Vec::new(),
            floor: 0,
            locals: Vec::new(),
            globals: CowVec::new(None),
            global_order: CowVec::new(Symbol(0)),
            global_count: 0,
            heap: Heap::default(),
            toil: 0,
            needs_audit: false,
        }
    }
}

impl Configuration {
    /// A copy for a new entry to start from.
    pub fn resumed(&self) -> Self {
        Self { floor: self.records.len(), toil: 0, needs_audit: false, ..self.clone() }
    }

    /// A copy to keep between entries, which is itself cheap to copy.
    pub fn stored(&self) -> Self {
        let mut bottom = self.bottom.clone();
        Self {
            stack: bottom.take_in(&self.stack),
            bottom,
            records: self.records.clone(),
            locals: self.locals.clone(),
            globals: self.globals.clone(),
            global_order: self.global_order.clone(),
            heap: self.heap.clone(),
            ..*self
        }
    }

    /// Lends itself to `trial`, with `stack` for its stack and no call to return from, and is then as it was.
    /// The trial must not audit, nor assign outside a call of its own.
    pub fn lend<T>(&mut self, stack: &mut Vec<Value>, trial: impl FnOnce(&mut Self) -> T) -> T {
        let (records, locals) = (self.records.len(), self.locals.len());
        let (toil, needs_audit) = (self.toil, self.needs_audit);
        let floor = std::mem::replace(&mut self.floor, records);
        let heap = self.heap.begin_trial();
        std::mem::swap(&mut self.stack, stack);
        let outcome = trial(self);
        std::mem::swap(&mut self.stack, stack);
        self.heap.end_trial(heap);
        self.records.truncate(records);
        self.locals.truncate(locals);
        self.floor = floor;
        self.toil = toil;
        self.needs_audit = needs_audit;
        outcome
    }

    /// The stack, top first.
    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.stack.iter().rev().copied().chain(self.bottom.top_first())
    }

    pub fn height(&self) -> usize {
        self.stack.len() + self.bottom.count()
    }

    #[inline(always)]
    pub fn is_in_call(&self) -> bool {
        self.records.len() > self.floor
    }

    /// Whether `closure` was made by the call on top: ret1's `i = |E|`.
    #[inline(always)]
    pub fn is_local(&self, closure: Closure) -> bool {
        closure.link as usize == self.records.len()
    }

    /// The bindings of the record at `position`, which is above 0.
    #[inline(always)]
    pub fn locals(&self, position: usize) -> &[Binding] {
        let end = self.records.get(position).map_or(self.locals.len(), |above| above.base as usize);
        &self.locals[self.records[position - 1].base as usize..end]
    }

    pub fn binding_count(&self, position: usize) -> usize {
        if position == 0 { self.global_count } else { self.locals(position).len() }
    }

    /// The bindings at `position`, without the first `skipped`.
    pub fn bindings(&self, position: usize, skipped: usize) -> impl Iterator<Item = Binding> {
        (skipped..self.binding_count(position)).filter_map(move |index| match position {
            0 => Some(*self.global_order.get(index)).and_then(|name| Some((name, self.global(name)?))),
            _ => Some(self.locals(position)[index]),
        })
    }

    pub fn captured(&self, closure: Closure) -> impl Iterator<Item = Binding> {
        captured(&self.heap, closure)
    }

    #[inline(always)]
    pub fn global(&self, name: Symbol) -> Option<Value> {
        *self.globals.get(name.0 as usize)
    }

    /// The positions that `fetch` searches, in order.
    pub fn scopes(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.records.len()), |&position| {
            Some(self.records[position.checked_sub(1)?].link as usize).filter(|&link| link < position)
        })
    }

    /// The value of `name`, and how many links led to it.
    #[inline(always)]
    pub fn look_up(&self, name: Symbol) -> std::result::Result<(Value, usize), Miss> {
        let (mut position, mut links) = (self.records.len(), 0);
        while position > 0 {
            let locals = self.locals(position);
            if let Ok(index) = locals.binary_search_by_key(&name, |binding| binding.0) {
                return Ok((locals[index].1, links));
            }
            let link = self.records[position - 1].link as usize;
            if link >= position {
                return Err(Miss::StaleLink { position });
            }
            (position, links) = (link, links + 1);
        }
        self.global(name).map(|value| (value, links)).ok_or(Miss::Unbound)
    }

    #[inline(always)]
    pub fn fetch(&mut self, name: Symbol) -> Option<Value> {
        let (value, links) = self.look_up(name).ok()?;
        self.charge(links);
        Some(value)
    }

    #[inline(always)]
    pub fn update(&mut self, name: Symbol, value: Value) {
        // Moving a binding along costs far less than following a link.
        const MOVES_PER_LINK: usize = 8;
        let Some(top) = self.records.last() else {
            if self.globals.change(name.0 as usize, |global| global.replace(value)).is_none() {
                self.global_order.set(self.global_count, name);
                self.global_count += 1;
            }
            return;
        };
        let base = top.base as usize;
        match self.locals[base..].binary_search_by_key(&name, |binding| binding.0) {
            Ok(index) => self.locals[base + index].1 = value,
            Err(index) => {
                self.charge((self.locals.len() - base - index) / MOVES_PER_LINK);
                self.locals.insert(base + index, (name, value));
            }
        }
    }

    /// Pushes the record for a call of `closure` by the `#` at `call`.
    #[inline(always)]
    pub fn enter(&mut self, closure: Closure, call: Program, limits: &Limits) {
        let base = self.locals.len();
        self.records.push(CallRecord { link: closure.link, base: base as u32, call, function: closure.function });
        // `extend` would cost a call even where nothing is captured.
        captured(&self.heap, closure).for_each(|binding| self.locals.push(binding));
        self.charge(self.locals.len() - base);
        self.needs_audit |= self.records.len() as u64 > limits.depth;
    }

    /// Pops the top record, and gives its return program.
    #[inline(always)]
    pub fn leave(&mut self, code: &Code) -> Program {
        self.records.pop().map_or(Program::EMPTY, |record| {
            self.locals.truncate(record.base as usize);
            code[record.call].next
        })
    }

    /// `[j, merge(B, L), Q]`, for the closure `[i, B, Q]` and a top record `[j, L, R]` that is about to go.
    pub fn merge(&mut self, closure: Closure) -> Closure {
        let Some(&CallRecord { link, base, .. }) = self.records.last() else { return closure };
        self.locals.extend(captured(&self.heap, closure));
        let both = &mut self.locals[base as usize..];
        // The sort is stable, so of two bindings of one name, B's comes last.
        both.sort_by_key(|binding| binding.0);
        let winners = both.chunk_by(|first, second| first.0 == second.0).rev().filter_map(<[Binding]>::last);
        let captured = winners.fold(Ref::NIL, |list, &(name, value)| self.heap.push(list, name.0, value));
        self.charge(self.locals.len() - base as usize);
        Closure { link, captured, ..closure }
    }

    /// Notes a step's work, if it was more than any step may take for granted.
    #[inline(always)]
    fn charge(&mut self, work: usize) {
        const FREE: usize = 32;
        if work > FREE {
            self.toil += work as u64;
            self.needs_audit = true;
        }
    }

    fn bytes_outside_heap(&self) -> usize {
        self.height() * size_of::<Value>()
            + size_of_val(&self.records[..])
            + size_of_val(&self.locals[..])
            + self.globals.bytes()
    }

    pub fn bytes(&self) -> usize {
        self.bytes_outside_heap() + self.heap.bytes()
    }

    /// Collects garbage, and fails if the run has passed a limit.
    #[cold]
    #[inline(never)]
    pub fn audit(&mut self, limits: &Limits) -> Result<()> {
        self.needs_audit = false;
        if self.records.len() as u64 > limits.depth {
            return Err(limits.too_deep());
        }
        // Counting steps alone would let a loop of huge steps run for days.
        let most_toil = limits.steps.max(Limits::default().steps);
        if self.toil > most_toil {
            let message = format!("the run has copied or searched through more than {} bindings", grouped(most_toil));
            return Err(Diagnostic::limit(message).hint("a `max-steps` above that number raises this limit too"));
        }
        self.bottom.expose(&mut self.stack);
        release_slack(&mut self.stack);
        release_slack(&mut self.records);
        release_slack(&mut self.locals);
        let (outside, limit) = (self.bytes_outside_heap(), limits.memory_bytes());
        let fits = !self.heap.wants_collection() || {
            let globals =
                (0..self.global_count).filter_map(|index| *self.globals.get(self.global_order.get(index).0 as usize));
            let stack = self.stack.iter().copied().chain(self.bottom.top_first());
            let values = stack.chain(self.locals.iter().map(|binding| binding.1)).chain(globals);
            self.heap.collect(values.map(Value::pointer), outside, limit)
        };
        // The heap never shrinks, so its garbage counts too once the two together are well past the limit.
        if fits && outside <= limit && self.bytes() <= limit + limit / 4 {
            Ok(())
        } else {
            Err(limits.too_much_memory())
        }
    }
}

fn captured(heap: &Heap<Value>, closure: Closure) -> impl Iterator<Item = Binding> {
    heap.iter(closure.captured).map(|node| (Symbol(heap.tag(node)), heap.get(node)))
}

/// Gives back what a vector needed once and no longer does, since the memory limit counts only its length.
fn release_slack<T>(vector: &mut Vec<T>) {
    const TOLERATED: usize = 1 << 20;
    if vector.capacity() > 2 * vector.len() + TOLERATED {
        vector.shrink_to(vector.len() + vector.len() / 4);
    }
}
