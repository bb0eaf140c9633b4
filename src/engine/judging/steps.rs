//! One small step: a written state is loaded into the machine, whose search gives the outermost rule.

use std::rc::Rc;

use super::phrase::Phrase;
use super::remarks::{Checked, Finding, Premises, Stop, gives, object};
use super::workspace::{
    Environment, Judging, Memory, Workspace, current_memory, memory_text, memory_tree, require_cells, tree_of,
};
use super::written::{WrittenSide, WrittenState, WrittenStep};
use crate::engine::builder::Reading;
use crate::engine::calculus::NodeId;
use crate::engine::checker::in_judgment;
use crate::engine::heap::Ref;
use crate::engine::program::Program;
use crate::engine::reduction::search;
use crate::engine::snapshot::{Center, Scope, Site, Snapshot, Term};
use crate::engine::state::{Control, Focus, Halt, MachineState};
use crate::semantics::words::quoted;
use crate::semantics::{
    Addresses, Claim, Comparer, Condition, Diagnostic, Fault, Limits, Markup, Recorder, Result, Rule, RunContext,
    Silence, Surroundings, Tree, ViewOptions,
};

/// A written state, read into a workspace.
struct State<C: Judging> {
    text: Phrase,
    /// The error that it is, if it is no term.
    marker: Option<&'static str>,
    /// The term, or the one that the error names.
    term: Option<NodeId>,
    /// The names in it that nothing binds.
    free: Vec<NodeId>,
    memory: Memory<C::Value>,
}

pub struct Step<C: Judging> {
    env: Ref,
    before: State<C>,
    after: Option<State<C>>,
    /// An error if the first state mentions an address that its memory lacks.
    pub has_cells: Result<()>,
    /// How many forms in its term are both a value and a redex, as `-1` is.
    pub ambiguities: usize,
}

impl WrittenStep {
    /// All its parts, or only those before the arrow.
    pub fn phrases(&self, with_result: bool) -> impl Iterator<Item = &Phrase> {
        self.before.phrases().chain(self.after.iter().filter(move |_| with_result).flat_map(WrittenState::phrases))
    }
}

impl<C: Judging> State<C> {
    /// Also gives the number of its ambiguous forms.
    fn load(
        workspace: &mut Workspace<C>,
        written: &WrittenState,
        around: &Environment,
        reading: Reading,
    ) -> Result<(Self, usize)> {
        let text = written.term.clone();
        let marker = C::error_markers(&workspace.program).iter().copied().find(|marker| *marker == text.token(0));
        let code = text.after(usize::from(marker.is_some()));
        let unit = match marker {
            Some(_) if code.is_empty() => None,
            _ => Some(workspace.term(&code, &around.scope, reading)?),
        };
        let memory = workspace.memory(&written.memory, |workspace, contents| workspace.value(contents, around))?;
        let free = unit.iter().flat_map(|unit| &unit.unbound).map(|unbound| unbound.node).collect();
        let ambiguities = unit.as_ref().map_or(0, |unit| unit.ambiguities);
        Ok((Self { text, marker, term: unit.map(|unit| unit.root), free, memory }, ambiguities))
    }

    fn tree(&self, snapshot: &Snapshot<C>, env: Ref) -> Option<Tree> {
        self.term.map(|node| tree_of(snapshot, |outline| outline.term(Term::Code(node, Scope::of(env)))))
    }

    /// Whether it is the error `marker`, and names no other term than `culprit`.
    fn is_error(&self, snapshot: &Snapshot<C>, env: Ref, marker: &str, culprit: Option<Tree>) -> bool {
        let agree = |(own, other): (Tree, Tree)| comparer(snapshot, &[]).same(&own, &other);
        self.marker == Some(marker) && self.tree(snapshot, env).zip(culprit).is_none_or(agree)
    }

    /// Whether its term is `tree`.
    fn has_term(&self, snapshot: &Snapshot<C>, env: Ref, comparer: &mut Comparer, tree: &Tree) -> bool {
        self.marker.is_none()
            && self.tree(snapshot, env).is_some_and(|own| comparer.terms(own.whole(), tree.whole()).is_ok())
    }

    fn has_memory(&self, snapshot: &Snapshot<C>, comparer: &mut Comparer, memory: &[(Ref, C::Value)]) -> bool {
        let [own, other] = [&self.memory[..], memory].map(|memory| memory_tree(snapshot, memory, C::outline_contents));
        comparer.terms(own.whole(), other.whole()).is_ok()
    }

    /// Whether it is `other`, but for the addresses that are not `known`.
    fn is(&self, snapshot: &Snapshot<C>, env: Ref, other: &Self, known: &[(Ref, C::Value)]) -> bool {
        let comparer = &mut comparer(snapshot, known);
        match (other.marker, other.tree(snapshot, env)) {
            (Some(marker), culprit) => self.is_error(snapshot, env, marker, culprit),
            (None, tree) => {
                tree.is_some_and(|tree| self.has_term(snapshot, env, comparer, &tree))
                    && self.has_memory(snapshot, comparer, &other.memory)
            }
        }
    }
}

/// A derivation has no abbreviations of functions, and lists its cells itself.
struct Alone;

impl Surroundings for Alone {
    fn expand(&self, _abbreviation: &str) -> Option<Rc<Tree>> {
        None
    }

    fn cell(&self, _address: &str) -> Option<Rc<Tree>> {
        None
    }

    fn addresses(&self) -> Vec<String> {
        Vec::new()
    }
}

/// The `known` cells keep their addresses, and any other may have any fresh one.
fn comparer<C: Judging>(snapshot: &Snapshot<C>, known: &[(Ref, C::Value)]) -> Comparer<'static> {
    let mut addresses = Addresses::default();
    for &(cell, _) in known {
        let address = snapshot.heap.address(cell);
        addresses.pair(&address, &address);
    }
    Comparer::of_handwriting(addresses, &Alone)
}

fn brief_memory<C: Judging>(snapshot: &Snapshot<C>, memory: &[(Ref, C::Value)]) -> String {
    memory_text(snapshot, memory, |value| {
        snapshot.value_text(value, &ViewOptions { full_functions: true, ..ViewOptions::BRIEF })
    })
}

/// A machine that has found its redex.
struct Searched<'p, C: Judging> {
    program: &'p Program<C>,
    store: MachineState<C>,
    focus: Focus<C>,
    limits: Limits,
}

/// What the redex steps to.
struct Reduced<C: Judging> {
    rule: Rule,
    store: MachineState<C>,
    /// Or the error that takes the whole state.
    result: std::result::Result<Control<C>, &'static str>,
}

impl<C: Judging> Searched<'_, C> {
    fn snapshot(&self) -> Snapshot<'_, C> {
        let center = match self.focus {
            Focus::Redex(frame, value) => Center::Redex(frame, value),
            Focus::Done(value) => Center::Control(Control::Value(value)),
        };
        Snapshot { frames: &self.store.frames, center, ..Snapshot::still(self.program, &self.store.heap) }
    }

    fn after<'s>(&'s self, reduced: &'s Reduced<C>) -> Snapshot<'s, C> {
        let before = self.snapshot();
        Snapshot { heap: &reduced.store.heap, center: reduced.result.map_or(before.center, Center::Control), ..before }
    }

    fn names_culprit(&self) -> bool {
        matches!(&self.focus, Focus::Redex(frame, value) if C::propagates(self.program, frame, *value))
    }

    fn reduce(&self, free: &[NodeId]) -> Result<Reduced<C>> {
        let snapshot = self.snapshot();
        let no_step = |why: &str| {
            let term = quoted(&full_brief(&snapshot, self.store.frames.len()));
            Diagnostic::new(Fault::Runtime, format!("{term} {why}"))
        };
        let Focus::Redex(frame, value) = self.focus else { return Err(no_step("is a value, so it takes no step")) };
        if free.contains(&frame.node) {
            return Err(no_step("is a free variable, so it takes no step").stuck());
        }
        let mut store = self.store.clone();
        store.frames.push(frame);
        let fired = C::reduce(self.program, &mut store, frame, value, &mut RunContext::new(self.limits, &mut Silence));
        match fired {
            Ok((rule, control)) => Ok(Reduced { rule, store, result: Ok(control) }),
            Err(Halt { error, marker: Some(marker) }) if let Some(rule) = error.rule => {
                Ok(Reduced { rule, store, result: Err(marker) })
            }
            Err(Halt { error, .. }) if error.fault == Fault::Limit => Err(error),
            Err(_) => Err(no_step("is stuck").stuck()),
        }
    }

    /// The rule of the frame at `level`, around a step that ends in an error or not.
    fn frame_rule(&self, level: usize, fails: bool) -> Rule {
        let frame = &self.store.frames[level];
        C::propagate_rule(self.program, frame).filter(|_| fails).unwrap_or_else(|| C::search_rule(self.program, frame))
    }
}

fn full_brief<C: Judging>(snapshot: &Snapshot<C>, level: usize) -> String {
    snapshot.markup(Term::Level(level), &ViewOptions { full_functions: true, ..ViewOptions::BRIEF }).text
}

fn derived_rule(conditions: Vec<Condition>) -> Option<Rule> {
    conditions
        .into_iter()
        .find_map(|condition| if let Condition::Derived(rule, _) = condition { Some(rule) } else { None })
}

impl<C: Judging> Step<C> {
    /// `around` is the workspace's [`Workspace::surroundings`]. The ambiguous form `pending` is read as a redex.
    pub fn load(
        workspace: &mut Workspace<C>,
        written: &WrittenStep,
        around: &Environment,
        pending: Option<usize>,
        with_result: bool,
    ) -> Result<Self> {
        let (before, ambiguities) = State::load(workspace, &written.before, around, Reading::Runnable { pending })?;
        let after = written.after.as_ref().filter(|_| with_result);
        let after = after.map(|after| State::load(workspace, after, around, Reading::RUNNABLE)).transpose()?;
        let snapshot = Snapshot::still(&workspace.program, &workspace.store.heap);
        let memory = memory_tree(&snapshot, &before.memory, C::outline_contents);
        let has_cells =
            require_cells(&snapshot, &before.memory, before.tree(&snapshot, around.list).into_iter().chain([memory]));
        Ok(Self { env: around.list, before, after: after.map(|(after, _)| after), has_cells, ambiguities })
    }

    /// Whether it starts from nothing but a name, as a line of prose with an arrow in it may.
    pub fn is_only_a_name(&self) -> bool {
        self.before.marker.is_none() && self.before.term.is_some_and(|term| self.before.free.contains(&term))
    }

    /// Whether `other` is this, which may be a goal.
    pub fn matches(&self, workspace: &Workspace<C>, other: &Self) -> bool {
        let (snapshot, known) = (&Snapshot::still(&workspace.program, &workspace.store.heap), &self.before.memory);
        let is_like = |own: &State<C>, other: &State<C>| {
            own.is(snapshot, self.env, other, known) || other.is(snapshot, self.env, own, known)
        };
        is_like(&self.before, &other.before)
            && self.after.as_ref().is_none_or(|own| other.after.as_ref().is_some_and(|other| is_like(own, other)))
    }

    fn search<'p>(&self, workspace: &'p Workspace<C>) -> Result<Searched<'p, C>> {
        let Some(term) = self.before.term.filter(|_| self.before.marker.is_none()) else {
            return Err(Diagnostic::new(
                Fault::Runtime,
                format!("{} is an error, so it takes no step", self.before.text.quoted()),
            ));
        };
        let mut store = workspace.store.clone();
        self.before.memory.iter().for_each(|&(cell, contents)| store.heap.set(cell, contents));
        let end = search(&workspace.program, &mut store, Control::Code(term, self.env));
        let focus = store.focus(end);
        Ok(Searched { program: &workspace.program, store, focus, limits: workspace.limits })
    }

    fn search_in_memory<'p>(&self, workspace: &'p Workspace<C>) -> Result<Searched<'p, C>> {
        self.has_cells.clone().and_then(|()| self.search(workspace))
    }

    pub fn judge(&self, workspace: &Workspace<C>, mut premises: Premises<Self>) -> Finding {
        let searched = match self.search_in_memory(workspace) {
            Ok(searched) => searched,
            Err(error) => return Finding::new(None, Err(error.into()), Vec::new()),
        };
        let snapshot = searched.snapshot();
        let mut rule = None;
        let outcome = match searched.store.frames.is_empty() {
            true => self.judge_work(&searched, &mut rule),
            false => self.judge_search(&searched, &mut premises, &mut rule),
        };
        let outermost =
            snapshot.frame(0).map(|(frame, _)| *frame).filter(|frame| !self.before.free.contains(&frame.node));
        let site = outermost.map(|frame| Site { node: frame.node, scope: Scope::of(frame.env), level: Some(0) });
        let mut also = C::other_names(&snapshot, 0);
        // A missing premise does not say whether it would have failed.
        also.extend(
            outermost
                .filter(|_| premises.taken == 0 && !snapshot.frames.is_empty())
                .and_then(|frame| C::propagate_rule(snapshot.program, &frame)),
        );
        Finding {
            also,
            candidate: site.map(|site| C::candidate(&snapshot, site)),
            ..Finding::new(rule, outcome, premises.unasked())
        }
    }

    /// A node whose term is the redex.
    fn judge_work(&self, searched: &Searched<C>, rule: &mut Option<Rule>) -> Checked<()> {
        let reduced = searched.reduce(&self.before.free)?;
        *rule = Some(reduced.rule);
        let Some(written) = &self.after else { return Ok(()) };
        let after = &searched.after(&reduced);
        let tree = tree_of(after, |outline| outline.term(Term::Level(0)));
        if let Err(marker) = reduced.result {
            let found = result_text(searched, &reduced, 0, &ViewOptions { full_functions: true, ..ViewOptions::BRIEF });
            let fits = written.is_error(after, self.env, marker, Some(tree));
            return if fits { Ok(()) } else { gives("", &found.text, written.text.text()) };
        }
        let comparer = &mut comparer(after, &self.before.memory);
        if !written.has_term(after, self.env, comparer, &tree) {
            return gives("", &full_brief(after, 0), written.text.text());
        }
        let memory = current_memory(&reduced.store, &self.before.memory, searched.store.heap.cells_allocated());
        if !written.has_memory(after, comparer, &memory) {
            return gives("the memory ", &brief_memory(after, &memory), &brief_memory(after, &written.memory));
        }
        Ok(())
    }

    /// A node whose premise is a step of one of its operands.
    fn judge_search(
        &self,
        searched: &Searched<C>,
        premises: &mut Premises<Self>,
        rule: &mut Option<Rule>,
    ) -> Checked<()> {
        *rule = Some(searched.frame_rule(0, false));
        let (snapshot, known) = (&searched.snapshot(), &self.before.memory);
        let operand = tree_of(snapshot, |outline| outline.term(Term::Level(1)));
        let wanted = || format!("in which {} steps", quoted(&full_brief(snapshot, 1)));
        let is_about =
            |premise: &Self| premise.before.has_term(snapshot, self.env, &mut comparer(snapshot, known), &operand);
        let fault = |premise: &Self| {
            (!premise.before.has_memory(snapshot, &mut comparer(snapshot, known), known)).then(|| {
                let [needed, given] =
                    [known, &premise.before.memory].map(|memory| quoted(&brief_memory(snapshot, memory)));
                format!("needs its premise to start from the memory {needed}, but it has {given}")
            })
        };
        let inner = premises.take(is_about, fault, wanted)?.after.ok_or(Stop::Open)?;
        *rule = Some(searched.frame_rule(0, inner.marker.is_some()));
        let Some(written) = &self.after else { return Ok(()) };
        let (None, Some(term)) = (inner.marker, inner.term) else {
            let fits = written.is(snapshot, self.env, &inner, known);
            return if fits { Ok(()) } else { gives("", inner.text.text(), written.text.text()) };
        };
        let tree = tree_of(snapshot, |outline| {
            outline.graft = Some((1, outline.term(Term::Code(term, Scope::of(self.env)))));
            outline.term(Term::Level(0))
        });
        let all_known = [&known[..], &inner.memory].concat();
        let comparer = &mut comparer(snapshot, &all_known);
        if !written.has_term(snapshot, self.env, comparer, &tree) {
            let old = quoted(&full_brief(snapshot, 1));
            let new = inner.text.quoted();
            let given = written.text.quoted();
            return object(format!("puts {new} in place of {old} and changes nothing else, but {given} is written"));
        }
        if !written.has_memory(snapshot, comparer, &inner.memory) {
            return gives(
                "the memory ",
                &brief_memory(snapshot, &inner.memory),
                &brief_memory(snapshot, &written.memory),
            );
        }
        Ok(())
    }

    pub fn derive(&self, workspace: &Workspace<C>, recorder: &mut Recorder) -> Result<()> {
        let searched = self.search_in_memory(workspace)?;
        let reduced = searched.reduce(&self.before.free);
        let (before, options) =
            (&searched.snapshot(), &ViewOptions { full_functions: true, ..in_judgment(recorder.is_whole()) });
        let depth = before.frames.len();
        let fails = reduced.as_ref().is_ok_and(|reduced| reduced.result.is_err());
        for level in 0..=depth {
            recorder.open(|| {
                let preamble = if level == 0 { C::preamble(before.program) } else { String::new() };
                let term = Markup::from(preamble).then(&plain(before, level, options));
                Claim::new(state_text(before, term, &self.before.memory, options), "⟶")
            })?;
            if level < depth {
                recorder.name(searched.frame_rule(level, fails));
            }
        }
        let reduced = reduced?;
        recorder.name(reduced.rule);
        for level in (0..=depth).rev() {
            recorder.close(|| self.state_after(&searched, &reduced, level, options));
        }
        Ok(())
    }

    fn state_after(&self, searched: &Searched<C>, reduced: &Reduced<C>, level: usize, options: &ViewOptions) -> Markup {
        let term = result_text(searched, reduced, level, options);
        if reduced.result.is_err() {
            return term;
        }
        let memory = current_memory(&reduced.store, &self.before.memory, searched.store.heap.cells_allocated());
        state_text(&searched.after(reduced), term, &memory, options)
    }

    /// The rule that derives `side`, of which this is the step, and what stands after its `=`.
    pub fn side_rule(&self, workspace: &Workspace<C>, side: &WrittenSide) -> Option<(Rule, String, Checked<()>)> {
        let searched = self.search(workspace).ok()?;
        let before = searched.snapshot();
        if side.is_search {
            return Some((derived_rule(C::search_conditions(&before, 0))?, String::new(), Ok(())));
        }
        let reduced = searched.reduce(&self.before.free).ok().filter(|_| before.frames.is_empty())?;
        let rule = derived_rule(C::conditions(&before, reduced.rule, &searched.after(&reduced)))?;
        let result = self.state_after(&searched, &reduced, 0, &in_judgment(true)).text;
        Some((rule, result, self.judge_work(&searched, &mut None)))
    }
}

/// The term at `level`, with nothing marked.
fn plain<C: Judging>(snapshot: &Snapshot<C>, level: usize, options: &ViewOptions) -> Markup {
    Markup { marks: Vec::new(), ..snapshot.markup(Term::Level(level), options) }
}

/// What the term at `level` steps to.
fn result_text<C: Judging>(
    searched: &Searched<C>,
    reduced: &Reduced<C>,
    level: usize,
    options: &ViewOptions,
) -> Markup {
    let after = &searched.after(reduced);
    match reduced.result {
        Ok(_) => plain(after, level, options),
        Err(marker) if searched.names_culprit() => {
            Markup::from(format!("{marker} (")).then(&plain(after, after.frames.len(), options)).and(")")
        }
        Err(marker) => marker.into(),
    }
}

fn state_text<C: Judging>(
    snapshot: &Snapshot<C>,
    term: Markup,
    memory: &[(Ref, C::Value)],
    options: &ViewOptions,
) -> Markup {
    if !C::has_memory(snapshot.program) {
        return term;
    }
    let memory = memory_text(snapshot, memory, |value| snapshot.value_text(value, options));
    Markup::from(format!("⟨{memory}, ")).then(&term).and("⟩")
}

/// Gives `workspace` what the states of `steps` mention without declaring it.
pub fn prepare_steps<C: Judging>(
    workspace: &mut Workspace<C>,
    steps: &[&WrittenStep],
    with_results: bool,
) -> Environment {
    let phrases = || steps.iter().flat_map(|step| step.phrases(with_results));
    workspace.allocate_cells(phrases());
    workspace.surroundings(phrases())
}
