//! What `fuzz/` runs. No input may make it panic or hang.

use std::rc::Rc;

use crate::debugger::{why, why_not};
use crate::lang::Registry;
use crate::render::{Page, Screen};
use crate::repl::Transcript;
use crate::semantics::{
    Answer, Entry, Judgment, Language, Limits, Recorder, Result, RunContext, Silence, Source, ViewOptions,
};
use crate::tutor;

const LIMITS: Limits = Limits { steps: 300, depth: 200, memory: 4, string: 4096, source: 1, nesting: 200, output: 1 };

/// The first byte picks the target: `0` to `4` a language, `5` transcripts, `6` sequences, and `7` file decoding.
pub fn run(input: &[u8]) {
    let Some((target, bytes)) = input.split_first() else { return };
    let source = Source::typed(String::from_utf8_lossy(bytes));
    match target % 8 {
        5 => show(transcript(&source)),
        6 => sequence(&source),
        7 => assert!(crate::syntax::encodings::decode(bytes).is_none_or(|text| !text.contains('\r'))),
        index => program(&*Registry::default().all()[usize::from(index)], &Entry::program(source, LIMITS)),
    }
}

/// Draws an error, since that cuts the source at the error's place.
fn show<T>(outcome: Result<T>) {
    if let Err(error) = outcome {
        Page::drawn(Screen::TRANSCRIPT, |page| page.diagnostic(&error, None));
    }
}

fn program(language: &dyn Language, entry: &Entry) {
    if let Err(error) = language.parse_tree(entry) {
        return show::<()>(Err(error));
    }
    let session = language.session();
    if language.has(Judgment::Type) {
        show(session.type_of(entry, &mut Recorder::to_depth(4)));
    }
    if language.has(Judgment::Eval) {
        show(session.evaluate(entry, &mut RunContext::new(LIMITS, &mut Silence), &mut Recorder::to_depth(4)));
    }
    show(small_steps(language, entry));
}

fn small_steps(language: &dyn Language, entry: &Entry) -> Result<()> {
    let mut machine = language.session().start(entry)?;
    let mut batched = machine.fork();
    let mut silence = Silence;
    let mut context = RunContext::new(LIMITS, &mut silence);
    while machine.steps() < LIMITS.steps {
        // Describing a state costs far more than a step, so later states are only sampled.
        let steps = machine.steps() as usize;
        if steps < 8 || steps.is_multiple_of(37) {
            machine.view(&[ViewOptions::SCREEN, ViewOptions::BRIEF, ViewOptions::DATA][steps % 3]);
            machine.inspector().context(4);
            machine.inspector().memory_map();
            why(language, &*machine, &LIMITS);
            let rules = language.rules();
            why_not(&*machine, &rules[(steps + entry.source.text.len()) % rules.len()], &LIMITS);
        }
        if machine.step_with_chain(&mut context).is_none() {
            break;
        }
    }
    batched.run_to(LIMITS.steps, &mut context)?;
    assert_eq!(batched.steps(), machine.steps(), "a batch must take the same steps as stepping does");
    assert_eq!(batched.answer(Answer::SCREEN_BUDGET).value, machine.answer(Answer::SCREEN_BUDGET).value);
    machine.session().bindings();
    machine.verdict(&LIMITS)
}

fn transcript(source: &Rc<Source>) -> Result<()> {
    let transcript = Transcript::parse(source)?;
    for exchange in &transcript.exchanges {
        exchange.attachments();
        exchange.expects(&source.text);
    }
    let rewritten = Transcript::parse(&Source::typed(transcript.text()))?;
    assert_eq!(rewritten.exchanges.len(), transcript.exchanges.len(), "rewriting must keep every entry");
    Ok(())
}

fn sequence(source: &Rc<Source>) {
    let registry = Registry::default();
    let report =
        tutor::Marker::new(&registry, LIMITS, tutor::Demands { steps: Some(LIMITS.steps), ..Default::default() }, None)
            .mark(source, &[]);
    let places = report.problems.iter().chain([&report.verdict]).filter_map(|verdict| verdict.place.as_ref());
    Page::drawn(Screen::TRANSCRIPT, |page| places.for_each(|place| page.place(place)));
}
