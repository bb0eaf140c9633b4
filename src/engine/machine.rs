//! The small-step machine: a redex in focus, and a stack of frames around it.

use std::cell::RefCell;
use std::rc::Rc;

use super::builder::Bindings;
use super::fast_path::{is_worth_a_sprint, sprint};
use super::heap::{Ref, Traced};
use super::session::{declared_lines, type_text};
use super::{
    BinderId, Center, Complete, Control, Datum, Declared, Focus, Frame, Halt, MachineState, Mode, Move, Product,
    Program, Scope, Site, Snapshot, Term, TermPrinter, TermSession, TypeId, Unit,
};
use crate::semantics::{
    Answer, Candidate, Condition, ContextFrame, Diagnostic, Explainer, Explanation, Form, Goal, Inspector, Limits,
    Machine, Markup, MemoryMap, Names, Place, Reduction, Rule, RunContext, Session, Silence, State, Stride,
    ViewOptions,
};

/// How many frames, from the inside, are searched for a name or explained.
const NEARBY_FRAMES: usize = 200;

/// What is the same at every step of a run.
struct Setting<C: Complete> {
    program: Rc<RefCell<Program<C>>>,
    before: Bindings,
    unit: Unit,
    ty: Option<TypeId>,
    form: Form,
}

pub struct TermMachine<C: Complete> {
    setting: Rc<Setting<C>>,
    store: MachineState<C>,
    focus: Focus<C>,
    steps: u64,
    failure: Option<Diagnostic>,
    /// The marker that the whole term has stepped to, if an error ended the run in one step.
    marker: Option<&'static str>,
    /// Known after a single step.
    product: Option<Product>,
}

impl<C: Complete> Clone for TermMachine<C> {
    fn clone(&self) -> Self {
        Self { setting: Rc::clone(&self.setting), store: self.store.clone(), failure: self.failure.clone(), ..*self }
    }
}

impl<C: Complete> TermMachine<C> {
    pub fn new(environment: &TermSession<C>, unit: Unit, ty: Option<TypeId>, form: Form) -> Self {
        let mut store = environment.store.clone();
        let start = Control::Code(unit.root, store.globals);
        let focus = Self::search_once(&environment.program.borrow(), &mut store, start);
        let setting =
            Setting { program: Rc::clone(&environment.program), before: environment.scope.clone(), unit, ty, form };
        Self { setting: Rc::new(setting), store, focus, steps: 0, failure: None, marker: None, product: None }
    }

    #[inline(never)]
    fn search_once(program: &Program<C>, store: &mut MachineState<C>, control: Control<C>) -> Focus<C> {
        let end = store.search(program, control);
        store.focus(end)
    }

    /// The one loop behind both running and stepping. With `SINGLE`, takes one step and names its rule.
    fn advance<const SINGLE: bool>(&mut self, context: &mut RunContext) -> Option<Rule> {
        let (Focus::Redex(redex, mut value), None) = (self.focus, &self.failure) else { return None };
        let setting = Rc::clone(&self.setting);
        let program = &*setting.program.borrow();
        let deepest = usize::try_from(context.limits.depth).unwrap_or(usize::MAX);
        let mut fired = None;
        self.product = None;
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
                let was_there = C::callee(program, &frame, value).is_none();
                let declared = match control {
                    Control::Code(_, env) if was_there && env != frame.env => Some(BinderId(self.store.heap.tag(env))),
                    _ => None,
                };
                self.product = Some(Product { level: depth, position: None, was_there, declared });
            }
            if !SINGLE
                && let Control::Code(node, env) = control
                && is_worth_a_sprint(program, node)
            {
                let (stop, taken) =
                    sprint(program, &mut self.store, context, (node, env), context.until.saturating_sub(self.steps));
                self.steps += taken;
                if taken > 0 {
                    self.store.written = Ref::NIL;
                }
                // Unpacking it here keeps the other steps' results in registers.
                control = match stop {
                    Control::Code(node, env) => Control::Code(node, env),
                    Control::Value(value) => Control::Value(value),
                };
            }
            match self.store.search(program, control) {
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
    #[cold]
    #[inline(never)]
    fn tidy(&mut self, program: &Program<C>, root: Ref, limits: &Limits) -> bool {
        let depth = self.store.frames.len() - 1;
        let error = if depth as u64 > limits.depth {
            Some(limits.too_deep())
        } else {
            self.store.collect([root].into_iter(), 0, limits).err()
        };
        self.failure = error.map(|error| error.at(program.place(self.store.frames[depth].node)));
        self.failure.is_none()
    }

    fn look<T>(&self, at: impl FnOnce(&Snapshot<C>) -> T) -> T {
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

    fn redex(&self) -> Option<(&Frame<C>, C::Value)> {
        match &self.focus {
            Focus::Redex(frame, value) if self.marker.is_none() => Some((frame, *value)),
            _ => None,
        }
    }

    /// The redex and the frames around it, innermost first, each with its level.
    fn levels(&self) -> impl Iterator<Item = (usize, &Frame<C>)> {
        let redex = self.redex().map(|(frame, _)| (self.store.frames.len(), frame));
        redex.into_iter().chain(self.store.frames.iter().enumerate().rev())
    }

    /// The local variables of the redex and the frames near it, innermost first.
    fn locals<'s>(&'s self, snapshot: &'s Snapshot<C>) -> impl Iterator<Item = (BinderId, C::Value)> {
        self.levels().take(NEARBY_FRAMES).flat_map(|(_, frame)| snapshot.bindings(frame.env, self.store.globals))
    }

    /// The session with the top-level declarations made so far, and the redex's own variables.
    fn environment(&self) -> TermSession<C> {
        let Setting { program, before, unit, .. } = &*self.setting;
        let mut environment =
            TermSession { program: Rc::clone(program), scope: unit.after.clone(), store: self.store.without_run() };
        if let Focus::Redex(frame, _) = &self.focus {
            environment.scope = Bindings { types: unit.after.types.clone(), ..before.clone() };
            self.look(|snapshot| {
                let declared = unit.declared.iter().filter_map(|declared| match declared {
                    Declared::Variable(binder) => Some(*binder),
                    Declared::Type(_) => None,
                });
                for binder in declared.take(self.store.globals_declared) {
                    environment.scope.bind(snapshot.program[binder].name, binder, 0);
                }
                let locals: Vec<_> = snapshot.bindings(frame.env, self.store.globals).collect();
                for (binder, value) in locals.into_iter().rev() {
                    environment.scope.bind(snapshot.program[binder].name, binder, 0);
                    environment.store.globals = environment.store.bind(environment.store.globals, binder, value);
                }
            });
        }
        environment
    }

    /// The whole term, and whether it had to be elided.
    fn render(&self, snapshot: &Snapshot<C>, options: &ViewOptions) -> (State, bool) {
        if let Some(marker) = self.marker {
            return (State { term: marker.into(), ..State::default() }, false);
        }
        let snapshot = &Snapshot { product: self.product, ..*snapshot };
        let mut printer = TermPrinter::new(snapshot, options);
        let mut rendered = printer.render(Term::Level(0), |printer, term| C::write(printer, term));
        if options.self_contained && !printer.type_names.seen.is_empty() {
            rendered.term =
                format!("{}{}", C::preamble(snapshot.program, &mut printer.type_names), rendered.term.text).into();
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

    fn ending(&self) -> Option<Result<(), &Diagnostic>> {
        self.failure.as_ref().map(Err).or(matches!(self.focus, Focus::Done(_)).then_some(Ok(())))
    }

    fn run_batch(&mut self, context: &mut RunContext) {
        self.advance::<false>(context);
    }

    fn step(&mut self, context: &mut RunContext) -> Option<Rule> {
        self.store.floor = self.store.frames.len();
        self.advance::<true>(context)
    }

    fn search_depth(&self) -> usize {
        self.store.frames.len()
    }

    fn kept_depth(&self) -> usize {
        self.store.floor
    }

    fn search_rule(&self, level: usize) -> Option<Rule> {
        self.store.frames.get(level).map(|frame| C::search_rule(&self.setting.program.borrow(), frame))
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

    fn weight(&self) -> usize {
        self.store.heap.bytes() + size_of_val(self.store.frames.as_slice())
    }

    fn answer(&self, budget: usize) -> Answer {
        let Setting { unit, ty, form, .. } = &*self.setting;
        self.look(|snapshot| {
            let mut answer = Answer {
                ty: ty.map(|ty| type_text(snapshot.program, ty)),
                only_declares: unit.only_declares,
                ..Answer::default()
            };
            if let (Focus::Done(value), None) = (self.focus, &self.failure) {
                answer.value = Some(C::result(snapshot, value, budget));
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
        Rc::new(self.environment())
    }

    fn inspector(&self) -> &dyn Inspector {
        self
    }

    fn explainer(&self) -> &dyn Explainer {
        self
    }
}

impl<C: Complete> Inspector for TermMachine<C> {
    fn depth(&self) -> usize {
        self.store.frames.len()
    }

    fn context(&self, most: usize) -> Vec<ContextFrame> {
        self.look(|snapshot| {
            let describe = |(level, frame): (usize, &Frame<C>)| {
                let is_redex = level == snapshot.frames.len();
                let mut printer = TermPrinter::new(snapshot, &ViewOptions::FOLDED);
                printer.hole = (!is_redex).then_some(level + 1);
                ContextFrame {
                    title: if is_redex { "redex" } else { C::search_rule(snapshot.program, frame).0 }.to_owned(),
                    text: printer.render(Term::Level(level), |printer, term| C::write(printer, term)).term,
                    place: Some(snapshot.program.place(frame.node)),
                    function: snapshot.program.body_owner(frame.node).map(str::to_owned),
                }
            };
            self.levels().take(most).map(describe).collect()
        })
    }

    fn place(&self) -> Option<Place> {
        self.redex().map(|(frame, _)| self.setting.program.borrow().place(frame.node))
    }

    fn last_write(&self) -> Option<String> {
        (self.store.written != Ref::NIL).then(|| self.look(|snapshot| snapshot.cell_text(self.store.written)))
    }

    fn cell(&self, address: &str) -> Option<String> {
        self.look(|snapshot| {
            let cell = snapshot.heap.cells().find(|&cell| snapshot.heap.address(cell) == address)?;
            Some(snapshot.value_text(snapshot.heap.get(cell), &ViewOptions::EXACT))
        })
    }

    fn expand(&self, abbreviation: &str) -> Option<String> {
        self.look(|snapshot| {
            let name = abbreviation.trim_matches(['[', ']']);
            let (name, ordinal) =
                name.split_once('#').map_or((name, Some(1)), |(name, ordinal)| (name, ordinal.parse().ok()));
            let is_meant = |label: (BinderId, u32)| snapshot.program.name(label.0) == name && Some(label.1) == ordinal;
            let mut functions = snapshot
                .heap
                .nodes_in_use()
                .filter_map(|node| snapshot.heap.get(node).as_function().filter(|closure| closure.env == node));
            let closure = functions.find(|&closure| snapshot.label(closure).is_some_and(is_meant))?;
            let mut printer = TermPrinter::new(snapshot, &ViewOptions::EXACT);
            printer.written_out = Some(closure.env);
            Some(
                printer
                    .render(Term::Value(Datum::function(closure)), |printer, term| C::write(printer, term))
                    .term
                    .text,
            )
        })
    }

    fn goal(&self, stride: Stride) -> Option<Goal> {
        let program = self.setting.program.borrow();
        let mut levels = self.levels();
        let (depth, _) = match stride {
            Stride::Over => levels.next(),
            Stride::Out => levels.find(|(_, frame)| program.body_owner(frame.node).is_some()),
        }?;
        Some(Goal { depth, position: None })
    }

    fn has_reached(&self, goal: Goal) -> bool {
        self.store.floor < goal.depth
    }

    fn will_call(&self, name: Option<&str>) -> bool {
        let Some((frame, value)) = self.redex() else { return false };
        let program = self.setting.program.borrow();
        C::callee(&program, frame, value).is_some_and(|(closure, variable)| {
            // The arguments so far lie on top of the function's own environment.
            let label = BinderId(self.store.heap.tag(self.store.heap.skip(closure.env, frame.index.saturating_sub(1))));
            let names = [variable, C::own_name(&program[closure.code]), Some(label)];
            name.is_none_or(|name| names.into_iter().flatten().any(|binder| program.name(binder) == name))
        })
    }

    fn will_write(&self, target: &str) -> bool {
        let Some(location) = self.redex().and_then(|(frame, _)| C::assignee(frame)?.as_location()) else {
            return false;
        };
        self.look(|snapshot| {
            snapshot.covers(target, location, |name| {
                let mut variables = self.locals(snapshot).chain(snapshot.bindings(self.store.globals, Ref::NIL));
                variables.find(|&(binder, _)| snapshot.program.name(binder) == name).map(|(_, value)| value)
            })
        })
    }

    fn names(&self) -> Names {
        let program = self.setting.program.borrow();
        let can_change = |&binder: &BinderId| {
            matches!(program[binder].mode, Mode::Var | Mode::Ref | Mode::Lazy)
                || program[binder].ty.get().is_some_and(|ty| C::is_mutable_type(&program, ty))
        };
        let name = |binder: BinderId| program.name(binder).to_owned();
        Names {
            variables: program.binders().map(name).collect(),
            watchable: program.binders().filter(can_change).map(name).collect(),
            fields: C::field_names(&program),
        }
    }

    fn memory_map(&self) -> Option<MemoryMap> {
        self.look(|snapshot| {
            let mut named = self.environment().visible();
            named.extend(self.locals(snapshot));
            C::has_memory(snapshot.program).then(|| snapshot.memory_map(&named, self.store.globals))
        })
    }

    fn cells_allocated(&self) -> u64 {
        self.store.heap.cells_allocated().into()
    }
}

impl<C: Complete> Explainer for TermMachine<C> {
    fn explain(&self, limits: &Limits) -> Option<Explanation> {
        const MOST_SEARCHES: usize = 12;
        const OPTIONS: ViewOptions = ViewOptions { budget: 2000, ..ViewOptions::FOLDED };
        let (&frame, value) = self.redex()?;
        self.look(|before| {
            let mut store = self.store.clone();
            store.written = Ref::NIL;
            store.frames.push(frame);
            let (rule, control, marker) = match C::reduce(
                before.program,
                &mut store,
                frame,
                value,
                &mut RunContext::new(*limits, &mut Silence),
            ) {
                Ok((rule, control)) => (rule, control, None),
                Err(Halt { error, marker }) => (marker.and(error.rule)?, Control::Value(value), marker),
            };
            let product =
                Some(Product { level: before.frames.len(), position: None, was_there: false, declared: None });
            let after = Snapshot { heap: &store.heap, center: Center::Control(control), product, ..*before };
            let omitted = before.frames.len().saturating_sub(MOST_SEARCHES);
            let reduction = |level: usize| Reduction {
                rule: self.search_rule(level).unwrap_or(rule),
                before: before.markup(Term::Level(level), &OPTIONS),
                after: marker.map_or_else(|| after.markup(Term::Level(level), &OPTIONS), Markup::from),
            };
            let mut conditions = C::conditions(before, rule, &after);
            if let Control::Code(_, env) = control {
                conditions.extend(after.substitutions(env, self.will_call(None), C::env_before(before, &frame, value)));
            }
            if store.written != Ref::NIL {
                let (address, contents) = (store.heap.address(store.written), store.heap.get(store.written));
                conditions.push(Condition::Fact(format!("M′ = M[{address} ↦ {}]", after.brief_value(contents))));
            }
            Some(Explanation {
                reductions: (omitted..=before.frames.len()).map(reduction).collect(),
                omitted,
                conditions,
            })
        })
    }

    fn candidates(&self) -> Vec<Candidate> {
        let site = |(level, frame): (usize, &Frame<C>)| Site {
            node: frame.node,
            scope: Scope::of(frame.env),
            level: Some(level),
        };
        self.look(|snapshot| {
            self.levels().take(NEARBY_FRAMES).map(|level| C::candidate(snapshot, site(level))).collect()
        })
    }
}
