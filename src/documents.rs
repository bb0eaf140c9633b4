//! Whole runs and derivations, gathered for a formatter that needs all of one at once.

use std::rc::Rc;

use crate::debugger::Tracer;
use crate::lang::{Registry, lowest_fitting};
use crate::marking;
use crate::render::export::{self, ExportedRun, Paper};
use crate::semantics::Source;
use crate::semantics::words::grouped;
use crate::semantics::{
    Answer, Derivation, Diagnostic, Entry, Fault, JudgmentKind, Language, Layout, Machine, Recorder, Result, Rule,
    RunContext, Session, TraceStep, ViewOptions,
};

/// The default step limit wherever every step is shown.
pub const TRACE_STEPS: u64 = 10_000;
/// The default depth of a derivation drawn as text.
pub const DRAWN_DEPTH: usize = 16;

/// Which steps of a run to show.
#[derive(Default)]
pub struct Filter {
    pub only: Vec<Rule>,
    pub from: u64,
    pub to: Option<u64>,
}

/// Runs `machine` to its end, handing the steps that pass `filter` to `show`. The others are never described.
pub fn walk(
    machine: &mut (dyn Machine + 'static),
    filter: &Filter,
    options: ViewOptions,
    context: &mut RunContext,
    mut show: impl FnMut(TraceStep, &dyn Machine) -> Result<()>,
) -> Result<()> {
    let last = filter.to.unwrap_or(u64::MAX).min(context.limits.steps);
    machine.run_to(filter.from.saturating_sub(1).min(last), context)?;
    let mut tracer = Tracer::new(machine, options);
    if filter.from == 0 && filter.only.is_empty() {
        show(tracer.start(machine), machine)?;
    }
    while machine.ending().is_none() && machine.steps() < last {
        if let Some(step) = tracer.step(machine, &filter.only, context)? {
            show(step, machine)?;
        }
        context.after_step(machine.steps())?;
    }
    machine.finish(context)
}

#[derive(Clone, Copy)]
pub enum Document {
    Latex(Paper),
    Html,
}

/// A run as a document, with the run's own outcome. A run that fails or is cut short still has a document.
pub fn export_run(
    language: &dyn Language,
    machine: &mut (dyn Machine + 'static),
    (filter, options): (&Filter, ViewOptions),
    document: Document,
    context: &mut RunContext,
) -> (String, Result<()>) {
    let limits = context.limits;
    let (mut steps, mut bytes) = (Vec::new(), 0);
    // A document is always laid out, whatever a terminal would do.
    let laid_out = if options.layout == Layout::Whole { ViewOptions::WHOLE } else { ViewOptions::FOLDED };
    let options = ViewOptions { items: 12, full_functions: options.full_functions, ..laid_out };
    let mut stores = export::Stores::default();
    let outcome = walk(machine, filter, options, context, |step, machine| {
        bytes +=
            step.state.term.text.len() + 16 * step.rules.len() + step.printed.iter().map(String::len).sum::<usize>();
        if steps.len() as u64 > TRACE_STEPS {
            let error = Diagnostic::limit(format!("a document holds at most {} steps", grouped(TRACE_STEPS)));
            return Err(error.hint("choose some with `--from`, `--to` or `--only`"));
        }
        if bytes > limits.output_bytes() {
            return Err(limits.too_much_output());
        }
        if matches!(document, Document::Html) {
            stores.add(&step.state, machine);
        }
        steps.push(step);
        Ok(())
    });
    let closing = match &outcome {
        Ok(()) => machine.answer(Answer::SCREEN_BUDGET).value.unwrap_or_default(),
        Err(error) => error.message.clone(),
    };
    let run = ExportedRun { language, steps: &steps, outcome: &closing };
    let text = match document {
        Document::Latex(paper) => export::latex_trace(&run, paper),
        Document::Html => export::html_page(&run, stores),
    };
    (text, outcome)
}

/// The derivation of `entry` and whether it succeeds. One that fails is drawn as far as it goes.
pub fn derive(
    language: &dyn Language,
    session: &dyn Session,
    entry: &Entry,
    (judgment, depth): (Option<JudgmentKind>, usize),
    context: &mut RunContext,
) -> Result<(Derivation, Result<()>)> {
    derive_into(language, session, entry, judgment, Recorder::to_depth(depth), context)
}

/// The same, as deep and as whole as `recorder` asks.
pub fn derive_into(
    language: &dyn Language,
    session: &dyn Session,
    entry: &Entry,
    judgment: Option<JudgmentKind>,
    mut recorder: Recorder,
    context: &mut RunContext,
) -> Result<(Derivation, Result<()>)> {
    let judgment =
        judgment.unwrap_or(if language.has(JudgmentKind::Type) { JudgmentKind::Type } else { JudgmentKind::Eval });
    language.require(judgment)?;
    let outcome = if judgment == JudgmentKind::Type {
        session.type_of(entry, &mut recorder)
    } else {
        session.evaluate(entry, context, &mut recorder)
    };
    marking::derivations::concluded(language, recorder, outcome.map(drop))
}

/// The run of `entry` as a reduction sequence, naming its language unless `check` would infer it.
pub fn answer_key(
    registry: &Registry,
    language: Rc<dyn Language>,
    entry: &Entry,
    full_functions: bool,
    context: &mut RunContext,
) -> Result<(String, Result<()>)> {
    // The key may be checked with this edition asked for, or with none.
    let is_inferred = |registry: &Registry| lowest_fitting(&registry.default_family(), entry).name() == language.name();
    let marks_language = registry.is_later(&*language) || !is_inferred(registry) || !is_inferred(&Registry::default());
    marking::answer_key(
        language.clone(),
        language.session().start(entry)?,
        entry,
        marks_language,
        full_functions,
        context,
    )
}

/// The same for a machine at step 0, which may use names from earlier entries. Its first line has to stand alone.
pub fn answer_key_of_state(
    language: Rc<dyn Language>,
    machine: &dyn Machine,
    full_functions: bool,
    context: &mut RunContext,
) -> Result<(String, Result<()>)> {
    let text = machine.view(&ViewOptions { budget: ViewOptions::EXACT.budget, ..ViewOptions::DATA }).term.text;
    answer_key(
        &Registry::default(),
        language,
        &Entry::program(Source::typed(text), context.limits),
        full_functions,
        context,
    )
    .map_err(|error| match error.fault {
        Fault::Syntax | Fault::Type => {
            Diagnostic::usage("an answer key must stand alone, and this run uses memory from earlier entries")
        }
        _ => error,
    })
}
