//! What `fuzz/` runs. No input may make it panic or hang.

use std::path::Path;
use std::rc::Rc;

use crate::debugger::{why, why_not};
use crate::lang::Registry;
use crate::marking::{self, assignments, derivations, interpreters};
use crate::render::layout::folded;
use crate::render::{Page, Screen};
use crate::repl::{FileKind, Host, Repl, Stream, Transcript};
use crate::rule_files;
use crate::semantics::{
    Answer, Diagnostic, Entry, Fault, JudgmentKind, Language, Limits, Recorder, Result, RunContext, Silence, Source,
    ViewOptions,
};

const LIMITS: Limits =
    Limits { steps: 300, depth: 200, memory: 4, string: 4096, source: 1, nesting: 200, output: 1, work: u64::MAX };

/// The first byte picks the target. `docs/limits.md` lists them.
pub fn run(input: &[u8]) {
    let Some((&target, bytes)) = input.split_first() else { return };
    let source = Source::typed(String::from_utf8_lossy(bytes));
    let registry = Registry::default();
    match target {
        b'a' => show(homework(&source.text, &registry)),
        b'd' => assert!(crate::syntax::encodings::decode(bytes).is_none_or(|text| !text.contains('\r'))),
        b'g' => trees(&source.text, &registry),
        b'o' => driver_output(&source, &registry),
        b'p' => paste(&source.text),
        b'r' => show(rule_file(&source.text)),
        b's' => sequence(&source),
        b't' => show(transcript(&source)),
        digit => {
            let index = usize::from(digit.wrapping_sub(b'0')) % registry.all().len();
            program(&*registry.all()[index], &Entry::program(source, LIMITS));
        }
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
    if language.has(JudgmentKind::Type) {
        show(session.type_of(entry, &mut Recorder::to_depth(4)));
    }
    if language.has(JudgmentKind::Eval) {
        show(session.evaluate(entry, &mut RunContext::new(LIMITS, &mut Silence), &mut Recorder::to_depth(4)));
    }
    if language.has(JudgmentKind::Step) {
        show(small_steps(language, entry));
    }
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
            let options = [ViewOptions::FOLDED, ViewOptions::BRIEF, ViewOptions::DATA][steps % 3];
            folded(&machine.view(&options).term, 20 + steps, 12);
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

/// As `check` reads it, and as `test` does in each course.
fn driver_output(source: &Source, registry: &Registry) {
    interpreters::mark(source, None, None, registry, &LIMITS);
    for course in registry.principal().iter().filter_map(|language| interpreters::course_of(language, registry).ok()) {
        course.compare(&course.trivial()[0], &interpreters::Reply::of_output(&source.text));
    }
}

/// A rule file, and after a form feed a program in its language.
fn rule_file(text: &str) -> Result<()> {
    let (rules, code) = text.split_once('\x0c').unwrap_or((text, ""));
    let loaded = rule_files::load(Source::new(Some("fuzzed.rules".to_owned()), rules), &mut |_| Ok(None))?;
    program(&*loaded.language, &Entry::program(Source::typed(code), LIMITS));
    Ok(())
}

/// A digit for the language, and then derivations.
fn trees(text: &str, registry: &Registry) {
    const NAMES: [&str; 10] =
        ["jsy3", "jsy4", "jsy5", "stack", "scala", "jsy5-2016", "jsy5-2024", "stlc", "fae", "imp"];
    let mut characters = text.chars();
    let index = characters.next().map_or(0, |digit| (digit as usize).wrapping_sub('0' as usize) % NAMES.len());
    let language = registry.named(NAMES[index]).expect("it is built in");
    let options = derivations::TreeOptions::new(LIMITS);
    let found = derivations::mark_trees(&Source::typed(characters.as_str()), &[language], &options);
    for (_, verdict) in &found.verdicts {
        Page::drawn(Screen::TRANSCRIPT, |page| marking::drawing::draw_details(page, verdict, ""));
    }
}

/// An assignment, and after a form feed a student's answers to it.
fn homework(text: &str, registry: &Registry) -> Result<()> {
    let (assignment, answers) = text.split_once('\x0c').unwrap_or((text, ""));
    let defaults = assignments::Defaults { budget: Some(&|_| LIMITS), ..Default::default() };
    let load = |text: &str| assignments::load(&Source::typed(text), &mut |_| Ok(None), registry, &defaults);
    let homework = load(assignment)?;
    load(&assignments::students_copy(&homework)).expect("a students' copy must load");
    for (number, answer) in assignments::answers::split(&Source::typed(answers), homework.problems.len(), None) {
        if let Some(problem) = homework.problems.get(number.wrapping_sub(1)) {
            let share = assignments::mark_answer(problem, &answer, registry).share;
            assert!(share.is_none_or(|share| (0.0..=1.0).contains(&share)));
        }
    }
    let written = [answers.trim().to_owned(), "1".to_owned()];
    let read = assignments::answers::split(&Source::typed(assignments::answers::answer_file(&written)), 2, None);
    assert_eq!(read.len(), 2, "an answer must not be taken for a heading");
    Ok(())
}

/// Draws everything, has no files, and presses Ctrl-C early.
struct Nowhere {
    polls: u64,
}

impl Host for Nowhere {
    fn show(&mut self, _: Stream, draw: &dyn Fn(&mut Page)) {
        Page::drawn(Screen::TRANSCRIPT, draw);
    }

    fn poll(&mut self, steps: u64) -> Result<()> {
        self.polls += 1;
        if steps.max(self.polls) > LIMITS.steps { Err(Diagnostic::new(Fault::Interrupted, "stopped")) } else { Ok(()) }
    }

    fn random(&mut self) -> u64 {
        self.polls
    }

    fn kind(&self, _: &Path) -> Option<FileKind> {
        None
    }

    fn read(&self, _: &Path, name: &str, _: &Limits) -> Result<String> {
        Err(Diagnostic::usage(format!("there is no {name}")))
    }

    fn write(&mut self, _: &Path, _: &str) -> Result<()> {
        Ok(())
    }

    fn list(&self, _: &Path) -> Vec<String> {
        Vec::new()
    }
}

fn paste(text: &str) {
    let (registry, host) = (Registry::default(), &mut Nowhere { polls: 0 });
    let mut repl = Repl::new(registry.clone(), registry.first());
    for spec in &Limits::SPECS {
        show(repl.preset(spec.name, *(spec.field)(&mut { LIMITS })));
    }
    repl.assistant().highlight(text);
    repl.assistant().complete(text, text.len(), host);
    repl.submit(host, text);
    repl.finish(host);
    Transcript::parse(&Source::typed(repl.transcript())).expect("what is saved must be readable");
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
    let report = marking::Marker::new(
        &registry,
        LIMITS,
        marking::Requirements { steps: Some(LIMITS.steps), ..Default::default() },
        None,
    )
    .mark(source, &[]);
    let places = report.problems.iter().chain([&report.verdict]).filter_map(|verdict| verdict.place.as_ref());
    Page::drawn(Screen::TRANSCRIPT, |page| places.for_each(|place| page.place(place)));
}
