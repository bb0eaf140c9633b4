//! The searching driver. It goes depth first in the file's order, and works out each goal once, an answer at a time as
//! they are asked for. A rule that needs its own goal waits for the answers of the others, and so does not loop.

use rustc_hash::{FxHashMap, FxHashSet};

use super::advance::{Pause, Reply};
use super::evaluate::settled;
use super::faults;
use super::frame::fitting;
use super::strand::{Parts, Resources, Strand};
use super::table::{Answer, Failure, Goal, Table, TableId, Task, Variant};
use super::unknowns;
use crate::rule_files::terms::term::Term;
use crate::semantics::{Diagnostic, JudgmentKind, Result};

/// Told now and then how many judgments have been asked.
pub type Poll<'p> = &'p mut dyn FnMut(u64) -> Result<()>;

/// Which derivations count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Breadth {
    /// One for each answer.
    Answers,
    /// Each of a step's, even if two give one state.
    Steps,
    /// The same, as if every judgment of steps were a relation.
    Overruled,
}

pub enum Pulled {
    Answer(usize),
    NoMore,
    OutOfRoom,
}

pub struct Tabling<'r> {
    pub shared: Resources<'r>,
    pub tables: Vec<Table<'r>>,
    pub answers: Vec<Answer<'r>>,
    pub breadth: Breadth,
    /// The work after which it gives up. Any other limit that a relation meets leaves it none.
    pub room: u64,
    pub most_asked: u64,
    /// Why the first strand that needed to know more was given up.
    pub undecided: Option<Diagnostic>,
    /// A bound on height or length has been met.
    pub is_bounded: bool,
    by_goal: FxHashMap<Goal, TableId>,
    seen: FxHashSet<(TableId, Variant)>,
    stack: Vec<TableId>,
    /// Counts the answers of tables that something has waited for through a circle.
    epoch: u64,
    asked: u64,
    turns: u64,
}

impl<'r> Tabling<'r> {
    const TURNS_BETWEEN_POLLS: u64 = 1 << 14;

    pub fn new(shared: Resources<'r>, breadth: Breadth) -> Self {
        Self {
            shared,
            tables: Vec::new(),
            answers: Vec::new(),
            breadth,
            room: u64::MAX,
            most_asked: u64::MAX,
            undecided: None,
            is_bounded: false,
            by_goal: FxHashMap::default(),
            seen: FxHashSet::default(),
            stack: Vec::new(),
            epoch: 0,
            asked: 0,
            turns: 0,
        }
    }

    /// The table for a judgment that nothing has asked.
    pub fn root(&mut self, procedure: usize, parts: &Parts, height: Option<u32>) -> Result<TableId> {
        self.table(Goal { procedure, parts: Variant(parts.clone()), is_in_context: false, height }, None)
    }

    /// Makes `root` try one rule alone. A premise that asks the same goal gets a table of its own.
    pub fn keep_only(&mut self, root: TableId, clause: usize) {
        let table = &mut self.tables[root];
        table.untried = table.untried.iter().find(|&&own| own == clause).map_or(&[], std::slice::from_ref);
        self.by_goal.remove(&table.goal);
    }

    fn table(&mut self, mut goal: Goal, asker: Option<(TableId, usize)>) -> Result<TableId> {
        let (rules, budget) = (self.shared.rules, &mut self.shared.budget);
        let procedure = &rules.procedures[goal.procedure];
        let unknowns = unknowns::renumbered(&rules.grammar, goal.parts.0.iter_mut().flatten(), 0, budget)?;
        budget.spend(4)?;
        // Two premises that shared an answer would share its fresh names.
        let is_shared = |known: &Table| !procedure.makes_names || known.depth.is_some() || known.asker == asker;
        if let Some(&known) = self.by_goal.get(&goal).filter(|&&known| is_shared(&self.tables[known])) {
            return Ok(known);
        }
        self.asked += u64::from(!procedure.is_function);
        if self.asked > self.most_asked {
            if !procedure.asks_relations {
                return Err(faults::too_many_rules(&budget.limits));
            }
            self.room = 0;
        }
        budget.other_bytes += size_of::<Table>() + size_of::<Goal>() + 100;
        let inputs = &goal.parts.0[..procedure.inputs];
        let kind = inputs.get(procedure.subject).and_then(Option::as_ref).map_or(0, |subject| subject.kind());
        let is_asked_right = fitting(procedure, u64::MAX, 0, inputs) != 0;
        let is_step = procedure.role == Some(JudgmentKind::Step);
        let is_whole = unknowns == 0 && goal.parts.0.iter().all(Option::is_some);
        let has_one_answer = match self.breadth {
            Breadth::Overruled if is_step => false,
            Breadth::Steps if is_step => !procedure.is_relation,
            _ => !procedure.is_relation || is_whole,
        };
        self.by_goal.insert(goal.clone(), self.tables.len());
        self.tables.push(Table {
            untried: if is_asked_right { &procedure.candidates[kind] } else { &[] },
            goal,
            unknowns,
            asker,
            tasks: Vec::new(),
            blocked: Vec::new(),
            lowest: usize::MAX,
            answers: Vec::new(),
            depth: None,
            stalled: None,
            has_one_answer,
            is_complete: false,
            is_cut: false,
            is_looping: false,
            nearest: None,
        });
        Ok(self.tables.len() - 1)
    }

    /// The next answer of `root`.
    pub fn pull(&mut self, root: TableId, poll: Poll) -> Result<Pulled> {
        let known = self.tables[root].answers.len();
        self.enter(root);
        while let Some(&id) = self.stack.last() {
            self.turns += 1;
            if self.turns.is_multiple_of(Self::TURNS_BETWEEN_POLLS) {
                poll(self.asked)?;
            }
            if self.shared.budget.spent() > self.room {
                return Ok(Pulled::OutOfRoom);
            }
            match self.next_task(id)? {
                Some(task) => self.work(id, task)?,
                None => self.stall(id),
            }
            if std::mem::take(&mut self.shared.is_shortened) {
                self.is_bounded = true;
                self.cut(id);
            }
        }
        Ok(self.tables[root].answers.get(known).map_or(Pulled::NoMore, |&answer| Pulled::Answer(answer)))
    }

    fn enter(&mut self, id: TableId) {
        let table = &mut self.tables[id];
        table.depth = Some(self.stack.len());
        table.lowest = usize::MAX;
        table.stalled = None;
        // They came earlier in the file than those that are left.
        table.tasks.extend(table.blocked.drain(..).rev());
        self.stack.push(id);
    }

    fn leave(&mut self, id: TableId) {
        self.tables[id].depth = None;
        self.stack.pop();
    }

    /// Leaves a table that has nothing to do. It is complete unless it waits for one further out.
    fn stall(&mut self, id: TableId) {
        let table = &mut self.tables[id];
        match self.stack.get(table.lowest).filter(|&&leader| leader != id) {
            Some(&leader) => table.stalled = Some((self.epoch, leader)),
            None => table.complete(),
        }
        self.leave(id);
    }

    /// Where the first rule wins, a later one cannot be tried once an earlier has been given up.
    fn cut(&mut self, id: TableId) {
        let table = &mut self.tables[id];
        table.is_cut = true;
        if !self.shared.rules.procedures[table.goal.procedure].is_relation {
            table.untried = &[];
        }
    }

    fn next_task(&mut self, id: TableId) -> Result<Option<Task<'r>>> {
        let (table, rules) = (&mut self.tables[id], self.shared.rules);
        if let Some(task) = table.tasks.pop() {
            self.shared.budget.other_bytes = self.shared.budget.other_bytes.saturating_sub(task.strand.bytes());
            return Ok(Some(task));
        }
        while let Some((&clause, rest)) = table.untried.split_first() {
            table.untried = rest;
            if table.goal.is_in_context && rules.clauses[clause].is_context_rule() {
                continue;
            }
            let strand = Strand::start(clause, &table.goal.parts.0, table.unknowns, &mut self.shared);
            if let Some(strand) = settled(strand).map_err(|error| faults::within(rules, Some(&clause), error))? {
                return Ok(Some(Task { strand, waits: None }));
            }
        }
        Ok(None)
    }

    fn set_aside(&mut self, id: TableId, strand: Strand<'r>, waits: Option<(TableId, usize)>) {
        self.shared.budget.other_bytes += strand.bytes();
        self.tables[id].tasks.reserve_exact(1);
        self.tables[id].tasks.push(Task { strand, waits });
    }

    /// The depth of the table being worked on that `id` can do nothing without.
    fn blocker(&self, mut id: TableId) -> Option<usize> {
        loop {
            match (self.tables[id].depth, self.tables[id].stalled) {
                (Some(depth), _) => return Some(depth),
                (None, Some((epoch, leader))) if epoch == self.epoch => id = leader,
                _ => return None,
            }
        }
    }

    fn work(&mut self, id: TableId, Task { mut strand, waits }: Task<'r>) -> Result<()> {
        if let Some((asked, had)) = waits {
            let table = &self.tables[asked];
            let Some(&answer) = table.answers.get(had) else { return self.wait(id, strand, (asked, had)) };
            if !table.is_complete || table.is_cut || had + 1 < table.answers.len() {
                self.shared.budget.spend(2 + strand.premises.len())?;
                self.set_aside(id, strand.clone(), Some((asked, had + 1)));
            }
            let reply = Reply { parts: &self.answers[answer].parts, id: answer, printed: self.answers[answer].printed };
            if !strand.accept(&reply, &mut self.shared)? {
                self.note_failure(id, strand, None);
                return Ok(());
            }
        }
        let mut others = Vec::new();
        let pause = strand.advance(&mut others, &mut self.shared)?;
        others.into_iter().for_each(|other| self.set_aside(id, other, None));
        match pause {
            Pause::Fails => self.note_failure(id, strand, None),
            Pause::Asks(procedure) => self.ask(id, strand, procedure)?,
            Pause::Concludes if strand.delays.is_empty() => self.conclude(id, strand)?,
            Pause::Concludes => {
                self.undecided.get_or_insert_with(|| faults::undecided(&strand));
                self.cut(id);
            }
        }
        Ok(())
    }

    /// Sees to a strand for which the table `asked` has no further answer yet.
    fn wait(&mut self, id: TableId, strand: Strand<'r>, (asked, had): (TableId, usize)) -> Result<()> {
        let (rules, asker) = (self.shared.rules, (strand.clause, strand.step));
        let blocker = self.blocker(asked);
        if self.tables[asked].is_cut && (self.tables[asked].is_complete || blocker.is_some()) {
            self.cut(id);
        }
        if self.tables[asked].is_complete {
            if had == 0 {
                self.note_failure(id, strand, Some(asked));
            }
        } else if let Some(depth) = blocker {
            let Goal { procedure, parts, .. } = &self.tables[asked].goal;
            if !rules.procedures[self.tables[id].goal.procedure].is_relation {
                let inputs: Vec<Term> =
                    parts.0.iter().take(rules.procedures[*procedure].inputs).flatten().cloned().collect();
                return Err(faults::circular(rules, asker, *procedure, &inputs));
            }
            self.tables[self.stack[depth]].is_looping = true;
            self.shared.budget.other_bytes += strand.bytes();
            let table = &mut self.tables[id];
            table.lowest = table.lowest.min(depth);
            table.blocked.push(Task { strand, waits: Some((asked, had)) });
        } else if self.stack.len() as u64 >= self.shared.budget.limits.depth {
            if !rules.procedures[self.tables[id].goal.procedure].asks_relations {
                return Err(faults::too_high(asker, &self.shared.budget.limits));
            }
            self.room = 0;
        } else {
            self.set_aside(id, strand, Some((asked, had)));
            self.enter(asked);
        }
        Ok(())
    }

    fn ask(&mut self, id: TableId, strand: Strand<'r>, procedure: usize) -> Result<()> {
        let (rules, outer) = (self.shared.rules, &self.tables[id].goal);
        let own = &rules.procedures[procedure];
        let inputs = &strand.asked[..own.inputs];
        if !own.is_function && fitting(own, u64::MAX, 0, inputs) == 0 {
            let inputs: Vec<Term> = inputs.iter().flatten().cloned().collect();
            return Err(faults::wrong_input(rules, (strand.clause, strand.step), procedure, &inputs));
        }
        // Only relations can need a bound, and a table with none serves every height.
        let height = outer.height.filter(|_| own.asks_relations).map(|height| height - 1);
        if height == Some(0) {
            self.is_bounded = true;
            self.cut(id);
            return Ok(());
        }
        let is_in_context = procedure == outer.procedure && (outer.is_in_context || strand.clause.is_context_rule());
        let goal = Goal { procedure, parts: Variant(strand.asked.clone()), is_in_context, height };
        let asked = self.table(goal, Some((id, strand.derived)))?;
        self.set_aside(id, strand, Some((asked, 0)));
        Ok(())
    }

    fn conclude(&mut self, id: TableId, strand: Strand<'r>) -> Result<()> {
        let (rules, table) = (self.shared.rules, &mut self.tables[id]);
        let procedure = &rules.procedures[table.goal.procedure];
        if fitting(procedure, u64::MAX, 0, &strand.goal) == 0 {
            let (inputs, outputs) = strand.goal.split_at(procedure.inputs);
            let outputs: Vec<Term> = outputs.iter().flatten().cloned().collect();
            return Err(faults::wrong_output(rules, strand.clause, fitting(procedure, u64::MAX, 0, inputs), &outputs));
        }
        let mut parts = Variant(strand.goal.clone());
        unknowns::renumbered(&rules.grammar, parts.0.iter_mut().flatten(), 0, &mut self.shared.budget)?;
        if table.has_one_answer {
            // The first rule has won only by a guess at what was unknown, and another guess might have done as well.
            let mut inputs = Variant(parts.0[..procedure.inputs].to_vec());
            inputs.0.truncate(if table.unknowns == 0 { 0 } else { procedure.inputs });
            table.is_cut = inputs != table.goal.parts;
            table.complete();
        } else {
            let is_new = self.seen.insert((id, parts.clone()));
            let is_step = procedure.role == Some(JudgmentKind::Step);
            if !is_new && (self.breadth == Breadth::Answers || !is_step || table.is_looping) {
                return Ok(());
            }
        }
        self.epoch += u64::from(table.is_looping);
        table.nearest = None;
        table.answers.push(self.answers.len());
        let (printed, proof) = (strand.printed, self.shared.keeps_premises.then(|| Box::new(strand)));
        self.shared.budget.other_bytes += 200 + proof.as_ref().map_or(0, |proof| proof.bytes());
        self.answers.push(Answer { parts: parts.0.into_iter().flatten().collect(), printed, proof });
        self.leave(id);
        Ok(())
    }

    /// Keeps a strand that has failed, if it came further than any before it.
    fn note_failure(&mut self, id: TableId, strand: Strand<'r>, unanswered: Option<TableId>) {
        if !self.shared.keeps_premises || !self.tables[id].answers.is_empty() {
            return;
        }
        let rules = self.shared.rules;
        let asked = unanswered
            .map(|asked| &self.tables[asked].goal)
            .filter(|goal| !rules.procedures[goal.procedure].is_function);
        let waits = asked.is_some_and(|goal| rules.procedures[goal.procedure].outputs > 0);
        let subject = asked.and_then(|goal| goal.parts.0.get(rules.procedures[goal.procedure].subject)?.as_ref());
        let rank = (strand.derived, waits, !subject.is_some_and(|subject| rules.is_result(subject)));
        let unanswered = unanswered.filter(|_| asked.is_some());
        let table = &mut self.tables[id];
        // The later rule wins a tie, as it does in the other driver; and so does the inner of two holes.
        let is_nearer = table.nearest.as_ref().is_none_or(|nearest| {
            let is_rival = nearest.strand.clause_id != strand.clause_id || strand.clause.hole_slot().is_some();
            nearest.rank < rank || (nearest.rank == rank && is_rival)
        });
        if is_nearer {
            self.shared.budget.other_bytes += if table.nearest.is_none() { strand.bytes() } else { 0 };
            table.nearest = Some(Box::new(Failure { rank, strand, unanswered }));
        }
    }
}
