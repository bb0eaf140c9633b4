//! The small-step machine: a redex in focus, and a stack of frames around it.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::builder::{Bindings, Declared, Unit};
use super::calculus::{BinderId, Datum, NodeId, TypeId};
use super::fast_numbers::NumericForms;
use super::fast_path;
use super::heap::{Ref, Traced};
use super::outline::{Origin, Outline};
use super::printer::TermPrinter;
use super::program::Program;
use super::reduction::search;
use super::repeats::Repeats;
use super::session::{Complete, TermSession, declared_lines, type_text};
use super::snapshot::{Center, Product, Snapshot, Term};
use super::state::{Control, Focus, Frame, Halt, MachineState, Move};
use crate::semantics::{
    Answer, Diagnostic, Explainer, Form, Inspector, Leaf, Limits, Machine, Markup, Rule, RunContext, Session, State,
    Tree, TreeId, ViewOptions,
};

/// How many frames, from the inside, are searched for a name or explained.
pub(super) const NEARBY_FRAMES: usize = 200;

/// What is the same at every step of a run.
pub(super) struct Setting<C: Complete> {
    pub(super) program: Rc<RefCell<Program<C>>>,
    forms: Rc<RefCell<NumericForms<C>>>,
    before: Bindings,
    pub(super) unit: Unit,
    pub(super) ty: Option<TypeId>,
    form: Form,
}

pub struct TermMachine<C: Complete> {
    pub(super) setting: Rc<Setting<C>>,
    pub(super) store: MachineState<C>,
    pub(super) focus: Focus<C>,
    steps: u64,
    failure: Option<Diagnostic>,
    /// The marker that the whole term has stepped to, if an error ended the run in one step.
    marker: Option<&'static str>,
    /// Known after a single step.
    product: Option<Product>,
    /// How many cells there were before it.
    pub(super) cells_before: u32,
    /// The code that the last single step led into, or else its redex, with the environment there.
    pub(super) entered: Option<(NodeId, Ref)>,
    /// Only then does `entered` outlive a collection, so that other runs keep the same cells however they are stepped.
    tries_conditions: bool,
    /// Lent to the printer of each state.
    repeats: Cell<Repeats>,
}

impl<C: Complete> Clone for TermMachine<C> {
    fn clone(&self) -> Self {
        Self {
            setting: Rc::clone(&self.setting),
            store: self.store.clone(),
            failure: self.failure.clone(),
            repeats: Cell::default(),
            ..*self
        }
    }
}

impl<C: Complete> TermMachine<C> {
    pub fn new(environment: &TermSession<C>, unit: Unit, ty: Option<TypeId>, form: Form) -> Self {
        let mut store = environment.store.clone();
        let start = Control::Code(unit.root, store.globals);
        let end = search(&environment.program.borrow(), &mut store, start);
        let focus = store.focus(end);
        let (program, forms) = (Rc::clone(&environment.program), Rc::clone(&environment.forms));
        forms.borrow_mut().catch_up(&program.borrow());
        let setting = Setting { program, forms, before: environment.scope.clone(), unit, ty, form };
        Self {
            setting: Rc::new(setting),
            store,
            focus,
            steps: 0,
            failure: None,
            marker: None,
            product: None,
            cells_before: 0,
            entered: None,
            tries_conditions: false,
            repeats: Cell::default(),
        }
    }

    /// The one loop behind both running and stepping. With `SINGLE`, takes one step and names its rule.
    fn advance<const SINGLE: bool>(&mut self, context: &mut RunContext) -> Option<Rule> {
        let (Focus::Redex(redex, mut value), None) = (self.focus, &self.failure) else { return None };
        let setting = Rc::clone(&self.setting);
        let (program, forms) = (&*setting.program.borrow(), &*setting.forms.borrow());
        let deepest = usize::try_from(context.limits.depth).unwrap_or(usize::MAX);
        let mut fired = None;
        self.product = None;
        self.entered = None;
        // Inside the loop, the redex is the innermost frame.
        self.store.frames.push(redex);
        let end = loop {
            let depth = self.store.frames.len().wrapping_sub(1);
            let frame = self.store.frames[depth];
            self.store.written = Ref::NIL;
            let (rule, mut control) = match C::reduce(program, &mut self.store, frame, value, context) {
                Ok(step) => step,
                Err(Halt { error, marker }) => {
                    (fired, self.marker) = (marker.and(error.rule), marker);
                    self.steps += u64::from(marker.is_some());
                    self.failure = Some(error);
                    break Move::Found(value);
                }
            };
            self.store.frames.truncate(depth);
            self.steps += 1;
            if SINGLE {
                fired = Some(rule);
                self.entered = Some(match control {
                    Control::Code(node, env) => (node, env),
                    Control::Value(_) => (frame.node, frame.env),
                });
                let was_there = C::callee(program, &frame, value).is_none();
                let declared = match control {
                    Control::Code(_, env) if was_there && env != frame.env => Some(BinderId(self.store.heap.tag(env))),
                    _ => None,
                };
                self.product = Some(Product { level: depth, position: None, was_there, declared });
            }
            if !SINGLE {
                let allowed = context.until.saturating_sub(self.steps);
                let taken;
                (control, taken) = fast_path::run((program, forms), &mut self.store, &context.limits, control, allowed);
                self.steps += taken;
            }
            match search(program, &mut self.store, control) {
                Move::Found(next) => value = next,
                done => {
                    self.failure = self.store.error.take();
                    break done;
                }
            }
            let needs_tidying = self.store.heap.wants_collection() || self.store.frames.len() - 1 > deepest;
            if (needs_tidying && !self.tidy(program, value.pointer(), &context.limits))
                || SINGLE
                || self.steps >= context.until
            {
                break Move::Found(value);
            }
        };
        self.focus = self.store.focus(end);
        if let (Focus::Redex(..), Some(product)) = (self.focus, &mut self.product)
            && self.store.floor < product.level
        {
            (product.level, product.position) = (self.store.floor, Some(self.store.floor_position));
        }
        fired
    }

    /// Collects garbage, keeping `root` too. Ends the run, and gives false, if it has passed a limit.
    fn tidy(&mut self, program: &Program<C>, root: Ref, limits: &Limits) -> bool {
        let depth = self.store.frames.len() - 1;
        let error = if depth as u64 > limits.depth {
            Some(limits.too_deep())
        } else {
            self.entered.take_if(|_| !self.tries_conditions);
            let entered = self.entered.map_or(Ref::NIL, |(_, env)| env);
            self.store.collect([root, entered].into_iter(), 0, limits).err()
        };
        self.failure = error.map(|error| error.at(program.place(self.store.frames[depth].node)));
        self.failure.is_none()
    }

    pub(super) fn look<T>(&self, at: impl FnOnce(&Snapshot<C>) -> T) -> T {
        let center = match self.focus {
            Focus::Redex(frame, value) => Center::Redex(frame, value),
            Focus::Done(value) => Center::Control(Control::Value(value)),
        };
        at(&Snapshot {
            program: &self.setting.program.borrow(),
            heap: &self.store.heap,
            frames: &self.store.frames,
            center,
            product: None,
        })
    }

    pub(super) fn redex(&self) -> Option<(&Frame<C>, C::Value)> {
        match &self.focus {
            Focus::Redex(frame, value) if self.marker.is_none() => Some((frame, *value)),
            _ => None,
        }
    }

    /// Whether the redex is an error that takes the whole term with it in one step.
    pub(super) fn propagates(&self) -> bool {
        matches!(&self.focus, Focus::Redex(frame, value) if C::propagates(&self.setting.program.borrow(), frame, *value))
    }

    /// What the whole term becomes when a step ends in `marker`.
    pub(super) fn error_term(&self, snapshot: &Snapshot<C>, marker: &str, options: &ViewOptions) -> Markup {
        let culprit = self.propagates().then(|| snapshot.markup(Term::Level(snapshot.frames.len()), options));
        culprit.map_or(marker.into(), |culprit| {
            Markup::from(format!("{marker} (")).then(&Markup { marks: Vec::new(), ..culprit }).and(")")
        })
    }

    /// The function whose call the frame at `level` begins.
    pub(super) fn call_at<'p>(&self, program: &'p Program<C>, level: usize, frame: &Frame<C>) -> Option<&'p str> {
        let calls = &self.store.by_name_calls;
        let by_name = calls.binary_search_by_key(&level, |&(level, _)| level).ok().map(|index| calls[index].1);
        program.body_owner(frame.node).or_else(|| program.body_owner(by_name?))
    }

    /// The redex and the frames around it, innermost first, each with its level.
    pub(super) fn levels(&self) -> impl Iterator<Item = (usize, &Frame<C>)> {
        let redex = self.redex().map(|(frame, _)| (self.store.frames.len(), frame));
        redex.into_iter().chain(self.store.frames.iter().enumerate().rev())
    }

    /// The local variables of the redex and the frames near it, innermost first.
    pub(super) fn locals<'s>(&'s self, snapshot: &'s Snapshot<C>) -> impl Iterator<Item = (BinderId, C::Value)> {
        self.levels().take(NEARBY_FRAMES).flat_map(|(_, frame)| snapshot.bindings(frame.env, self.store.globals))
    }

    /// The session with the top-level declarations made so far, and perhaps the redex's own variables.
    pub(super) fn environment(&self, with_locals: bool) -> TermSession<C> {
        let Setting { program, forms, before, unit, .. } = &*self.setting;
        let (program, forms) = (Rc::clone(program), Rc::clone(forms));
        let mut environment =
            TermSession { program, forms, scope: unit.after.clone(), store: self.store.without_run() };
        if let Focus::Redex(frame, _) = &self.focus {
            environment.scope = Bindings { entry: unit.after.entry, types: unit.after.types.clone(), ..before.clone() };
            self.look(|snapshot| {
                let declared = unit.declared.iter().filter_map(|declared| match declared {
                    Declared::Variable(binder) => Some(*binder),
                    Declared::Type(_) => None,
                });
                for binder in declared.take(self.store.globals_declared) {
                    environment.scope.bind(snapshot.program[binder].name, binder, 0);
                }
                let locals: Vec<_> = snapshot.bindings(frame.env, self.store.globals).filter(|_| with_locals).collect();
                for (binder, value) in locals.into_iter().rev() {
                    environment.scope.bind(snapshot.program[binder].name, binder, 0);
                    environment.store.globals = environment.store.bind(environment.store.globals, binder, value);
                }
            });
        }
        environment
    }

    /// The tree that `build` makes of the state, unless it is too large.
    fn outlined(&self, abbreviates: bool, build: impl FnOnce(&mut Outline<C>) -> Option<TreeId>) -> Option<Tree> {
        self.look(|snapshot| {
            let mut outline = Outline::new(snapshot, Origin::Machine);
            outline.abbreviates = abbreviates;
            build(&mut outline)?;
            outline.finish()
        })
    }

    /// The whole term, or the marker that it has stepped to.
    fn outline_term(&self, outline: &mut Outline<C>) -> TreeId {
        match self.marker {
            Some(marker) => outline.marker(marker, self.propagates()),
            None => outline.term(Term::Level(0)),
        }
    }

    /// The whole term, and whether it had to be elided.
    fn render(&self, snapshot: &Snapshot<C>, options: &ViewOptions) -> (State, bool) {
        if let Some(marker) = self.marker {
            return (State { term: self.error_term(snapshot, marker, options), ..State::default() }, false);
        }
        let snapshot = &Snapshot { product: self.product, ..*snapshot };
        let mut printer = TermPrinter::new(snapshot, options);
        printer.repeats = self.repeats.take();
        printer.repeats.renew(snapshot.heap.collections, options.full_functions);
        let mut rendered = printer.term(Term::Level(0));
        self.repeats.set(printer.repeats);
        if options.self_contained && !printer.type_names.seen.is_empty() {
            rendered.term = (printer.type_names.preamble(snapshot.program) + &rendered.term.text).into();
            rendered.redex = None;
        }
        (State { term: rendered.term, redex: rendered.redex, ..State::default() }, rendered.elided)
    }
}

impl<C: Complete> Machine for TermMachine<C> {
    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn ending(&self) -> Option<std::result::Result<(), &Diagnostic>> {
        self.failure.as_ref().map(Err).or(matches!(self.focus, Focus::Done(_)).then_some(Ok(())))
    }

    fn run_batch(&mut self, context: &mut RunContext) {
        self.advance::<false>(context);
    }

    fn step(&mut self, context: &mut RunContext) -> Option<Rule> {
        (self.store.floor, self.cells_before) = (self.store.frames.len(), self.store.heap.cells_allocated());
        self.advance::<true>(context)
    }

    fn search_depth(&self) -> usize {
        self.store.frames.len()
    }

    fn kept_depth(&self) -> usize {
        if self.propagates() { 0 } else { self.store.floor }
    }

    fn search_rule(&self, level: usize) -> Option<Rule> {
        let (program, frame) = (&self.setting.program.borrow(), self.store.frames.get(level)?);
        if self.propagates() { C::propagate_rule(program, frame) } else { Some(C::search_rule(program, frame)) }
    }

    fn view(&self, options: &ViewOptions) -> State {
        self.look(|snapshot| State {
            memory: C::has_memory(snapshot.program).then(|| snapshot.memory_view(options)),
            ..self.render(snapshot, options).0
        })
    }

    fn written(&self, options: &ViewOptions, _output: &[String]) -> Option<String> {
        let (state, elided) = self.look(|snapshot| self.render(snapshot, options));
        (!elided).then_some(state.term.text)
    }

    fn tree(&self, _output: &[String]) -> Option<Tree> {
        self.outlined(true, |outline| Some(self.outline_term(outline)))
    }

    fn whole_tree(&self) -> Option<Tree> {
        self.outlined(false, |outline| {
            let mut children = vec![self.outline_term(outline)];
            for cell in self.store.heap.cells() {
                let contents = C::outline_contents(outline, self.store.heap.get(cell));
                children.push(outline.add_special(Leaf::Address, self.store.heap.address(cell), vec![contents]));
                outline.spend(1).then_some(())?;
            }
            children[1..].reverse();
            Some(if children.len() > 1 { outline.add_special(Leaf::Memory, "memory", children) } else { children[0] })
        })
    }

    fn function_tree(&self, abbreviation: &str) -> Option<Tree> {
        self.outlined(true, |outline| {
            let closure = outline.snapshot.abbreviated(abbreviation)?;
            Some(outline.written_out(Datum::function(closure)))
        })
    }

    fn cell_tree(&self, address: &str) -> Option<Tree> {
        let heap = &self.store.heap;
        let number: u32 = address.strip_prefix('a')?.parse().ok()?;
        let cell = heap.cells().find(|&cell| heap.number(cell) == number)?;
        self.outlined(true, |outline| Some(C::outline_contents(outline, heap.get(cell))))
    }

    fn weight(&self) -> usize {
        self.store.heap.bytes() + size_of_val(self.store.frames.as_slice())
    }

    fn answer(&self, budget: usize) -> Answer {
        let Setting { unit, ty, form, .. } = &*self.setting;
        self.look(|snapshot| {
            let mut answer = Answer {
                ty: ty.map(|ty| type_text(snapshot.program, ty, *form)),
                only_declares: unit.only_declares,
                ..Answer::default()
            };
            if let (Focus::Done(value), None) = (self.focus, &self.failure) {
                let result = if *form == Form::Program { C::whole_result } else { C::result };
                answer.value = Some(result(snapshot, value, budget));
                if *form != Form::Program {
                    let values = (0..self.store.globals_declared as u32)
                        .rev()
                        .map(|index| snapshot.heap.nth(self.store.globals, index));
                    answer.declared = declared_lines(snapshot, unit, values);
                }
            }
            answer
        })
    }

    fn session(&self) -> Rc<dyn Session> {
        let mut session = self.environment(true);
        if let (Focus::Done(value), None, false) = (self.focus, &self.failure, self.setting.unit.only_declares) {
            session.keep_last_value(value, self.setting.ty);
        }
        Rc::new(session)
    }

    fn inspector(&self) -> &dyn Inspector {
        self
    }

    fn inspector_mut(&mut self) -> Option<&mut dyn Inspector> {
        self.tries_conditions = true;
        Some(self)
    }

    fn explainer(&self) -> &dyn Explainer {
        self
    }
}
