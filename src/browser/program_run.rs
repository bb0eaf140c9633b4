//! The run of the editor's program. It starts from an empty environment, as `steplab run` does, and knows no commands.

use std::rc::Rc;

use serde_json::{Map, Value, json};

use super::languages::Program;
use super::outside::{Outside, now};
use super::text::{problem, range_in, screen};
use crate::debugger::{Timeline, Tracer};
use crate::documents::TRACE_STEPS;
use crate::render::Page;
use crate::render::export::panels::{self, pieces};
use crate::repl::{Settings, for_prompt};
use crate::semantics::words::{clipped, counted};
use crate::semantics::{
    Answer, Diagnostic, Fault, JudgmentKind, Language, Layout, Limits, Markup, Observer, Recorder, Result, RunContext,
    Silence, TraceStep, ViewOptions,
};

/// Which step to show, and how.
#[derive(Clone, Copy, serde::Deserialize)]
pub struct Wish {
    step: u64,
    columns: usize,
    unfolded: bool,
    cells: usize,
}

/// What a run has printed, with the step that printed it.
#[derive(Default)]
struct Printed {
    lines: Vec<(u64, String)>,
    bytes: usize,
    /// The furthest step taken. Up to it, all output is known.
    reached: u64,
}

impl Printed {
    const MOST_SHOWN: usize = 1000;

    fn panel(&self, step: u64) -> Value {
        let lines = &self.lines[..self.lines.partition_point(|&(at, _)| at <= step)];
        let (earlier, shown) = lines.split_at(lines.len().saturating_sub(Self::MOST_SHOWN));
        let gap = (!earlier.is_empty()).then(|| format!("… {}", counted(earlier.len(), "earlier line")));
        let text: Vec<String> = gap.into_iter().chain(shown.iter().map(|(_, line)| clipped(line, 10_000))).collect();
        if self.lines.is_empty() { Value::Null } else { json!({ "title": "Output so far", "text": text.join("\n") }) }
    }
}

struct Watcher<'w> {
    printed: &'w mut Printed,
    /// A run polls straight after a step that prints, and only then is that step's number known.
    unplaced: Vec<String>,
    limits: Limits,
    outside: &'w Outside,
}

impl Observer for Watcher<'_> {
    fn print(&mut self, line: &str) -> Result<()> {
        self.unplaced.push(line.to_owned());
        Ok(())
    }

    fn poll(&mut self, steps: u64) -> Result<()> {
        let Self { printed, unplaced, limits, outside } = self;
        for line in unplaced.drain(..).filter(|_| steps > printed.reached) {
            printed.bytes += line.len() + 1;
            printed.lines.push((steps, line));
        }
        printed.reached = printed.reached.max(steps);
        outside.poll(steps)?;
        if printed.bytes > limits.output_bytes() && steps == printed.reached {
            Err(limits.too_much_output())
        } else {
            Ok(())
        }
    }
}

pub struct ProgramRun {
    program: Program,
    language: Rc<dyn Language>,
    settings: Settings,
    timeline: Timeline,
    printed: Printed,
    /// The last step, once it is known.
    end: Option<u64>,
}

/// The frame of `program` that is wished for. `kept` holds its run from one request to the next.
pub fn frame(
    kept: &mut Option<ProgramRun>,
    program: Program,
    language: Rc<dyn Language>,
    wish: Wish,
    outside: &Outside,
) -> Result<Value> {
    kept.take_if(|run| run.program != program || !Rc::ptr_eq(&run.language, &language));
    if !language.has(JudgmentKind::Step) && language.has(JudgmentKind::Eval) {
        return evaluated(&program, &*language, wish, outside);
    }
    let run = match kept {
        Some(run) => run,
        None => kept.insert(ProgramRun::new(program, language, outside)?),
    };
    run.frame(wish, outside)
}

fn outcome(result: &Result<Answer>, columns: usize) -> Value {
    let draw = |page: &mut Page| match result {
        Ok(answer) => page.answer(answer),
        Err(error) => page.diagnostic(&for_prompt(error.clone()), None),
    };
    json!({ "outcome": pieces(&Page::marked(screen(columns), draw)) })
}

/// The only frame of a language that has no small steps.
fn evaluated(program: &Program, language: &dyn Language, wish: Wish, outside: &Outside) -> Result<Value> {
    let entry = program.entry();
    let mut printed = Printed::default();
    language.check_syntax(&entry)?;
    let mut watcher = Watcher { printed: &mut printed, unplaced: Vec::new(), limits: entry.limits, outside };
    let context = &mut RunContext::new(entry.limits, &mut watcher);
    let result = language.session().evaluate(&entry, context, &mut Recorder::off());
    let remark = format!("{} has big steps only, so the run has no states to show.", language.name());
    let was_stopped = result.as_ref().is_err_and(|error| error.fault == Fault::Interrupted);
    let view = json!({
        "term": [[[remark, "fold"]]], "folds": false, "source": null, "store": null, "before": null,
        "next": outcome(&result, wish.columns), "rules": {}, "output": null,
    });
    let problem =
        result.err().filter(|error| error.place.is_some()).map(|error| problem(&error, "error", &program.name));
    Ok(json!({ "view": view, "step": 0, "last": 0, "goesOn": false, "problem": problem, "wasStopped": was_stopped }))
}

impl ProgramRun {
    fn new(program: Program, language: Rc<dyn Language>, outside: &Outside) -> Result<Self> {
        /// Milliseconds that may go to finding where the slider ends.
        const LOOKING_AHEAD: f64 = 500.0;
        language.require(JudgmentKind::Step)?;
        let timeline = Timeline::new(language.session().start(&program.entry())?);
        let mut run =
            Self { settings: program.settings(), program, language, timeline, printed: Printed::default(), end: None };
        let deadline = now() + LOOKING_AHEAD;
        for step in (100..=TRACE_STEPS).step_by(100) {
            if run.seek(step, outside).is_err() || run.end.is_some() || now() > deadline {
                break;
            }
        }
        Ok(run)
    }

    fn seek(&mut self, step: u64, outside: &Outside) -> Result<()> {
        let limits = self.settings.limits;
        let mut watcher = Watcher { printed: &mut self.printed, unplaced: Vec::new(), limits, outside };
        let target = step.min(self.end.unwrap_or(limits.steps));
        let sought = self.timeline.seek(target, &mut RunContext::new(limits, &mut watcher));
        let is_cut_short = sought.as_ref().is_err_and(|error| error.fault != Fault::Interrupted);
        let position = self.timeline.position();
        if is_cut_short || self.timeline.machine().ending().is_some() || position == limits.steps {
            self.end = Some(position);
        }
        sought
    }

    /// The step after this one, or how the run ends here.
    fn next(&self) -> std::result::Result<TraceStep, Result<Answer>> {
        let limits = self.settings.limits;
        let mut machine = self.timeline.machine().fork();
        if self.printed.bytes > limits.output_bytes() && self.end == Some(machine.steps()) {
            return Err(Err(limits.too_much_output()));
        }
        if machine.ending().is_none() && machine.steps() < limits.steps {
            let mut tracer = Tracer::new(&*machine, ViewOptions::BRIEF);
            if let Some(step) =
                tracer.step(&mut *machine, &[], &mut RunContext::new(limits, &mut Silence)).map_err(Err)?
            {
                return Ok(step);
            }
        }
        Err(machine.verdict(&limits).map(|()| machine.answer(Answer::SCREEN_BUDGET)))
    }

    fn current(&self, unfolded: bool) -> Result<TraceStep> {
        /// A machine of more bytes than this has no checkpoint near, and finding its last rule would repeat the run.
        const HEAVY: usize = 16 << 20;
        let options = self.settings.view_like(ViewOptions { items: 12, ..ViewOptions::FOLDED });
        let options = if unfolded { ViewOptions { budget: 200_000, ..options } } else { options };
        let machine = self.timeline.machine();
        if machine.weight() > HEAVY {
            return Ok(Tracer::new(machine, options).start(machine));
        }
        self.timeline.current_step(options, &self.settings.limits)
    }

    fn frame(&mut self, wish: Wish, outside: &Outside) -> Result<Value> {
        let was_interrupted = self.seek(wish.step, outside).is_err_and(|error| error.fault == Fault::Interrupted);
        let was_stopped = was_interrupted && self.timeline.position() < wish.step.min(self.end.unwrap_or(u64::MAX));
        let unfolded = wish.unfolded || self.settings.view().layout == Layout::Whole;
        let current = self.current(unfolded)?;
        let next = self.next();
        if next.is_err() {
            self.end = Some(current.number);
        }
        let (folded, whole) = panels::term_lines(&current.state.term, screen(wish.columns).width);
        let lines: &[Markup] = whole.as_ref().filter(|_| unfolded).unwrap_or(&folded);
        let mut rules = Map::new();
        panels::add_rule(&mut rules, &*self.language, &current);
        next.iter().for_each(|next| panels::add_rule(&mut rules, &*self.language, next));
        let view = json!({
            "term": lines.iter().map(panels::pieces).collect::<Value>(),
            "folds": whole.is_some(),
            "source": panels::source(&current),
            "store": panels::stack(&current.state).or_else(|| panels::memory(self.timeline.machine(), wish.cells, |cell| cell)),
            "before": panels::applied(&current),
            "next": next.as_ref().map_or_else(|ending| outcome(ending, wish.columns), panels::applied),
            "rules": rules,
            "output": self.printed.panel(current.number),
        });
        let name = &self.program.name;
        let failure: Option<&Diagnostic> = next.as_ref().err().and_then(|ending| ending.as_ref().err());
        Ok(json!({
            "view": view,
            "step": current.number,
            "last": self.end.unwrap_or(self.printed.reached),
            "goesOn": self.end.is_none(),
            "place": range_in(current.place.as_ref().filter(|_| next.is_ok()), name),
            "problem": failure.filter(|error| error.place.is_some()).map(|error| problem(error, "error", name)),
            "wasStopped": was_stopped,
        }))
    }
}
