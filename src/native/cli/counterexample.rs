//! `steplab counterexample`.

use std::rc::Rc;
use std::time::{Duration, Instant};

use clap::Args;
use serde::Serialize;

use super::context::{Context, Status};
use crate::documents::{self, DRAWN_DEPTH, Filter};
use crate::render::{Page, json};
use crate::rule_files::counterexample::{Flaw, LARGEST, Search, Side, search};
use crate::rule_files::{self, Loaded};
use crate::semantics::words::{counted, grouped};
use crate::semantics::{
    Diagnostic, Entry, Fault, JudgmentKind, Language, Limits, Markup, Result, RunContext, Silence, Source, Style,
    ViewOptions,
};

/// Search a rule file for a program that breaks it
#[derive(Args)]
#[command(after_help = "It looks for two rules that apply with different results, a typed program that gets stuck, a \
step that changes a type, and two semantics that disagree. It exits with 1 if it finds one.\n\nExamples:\n  \
steplab counterexample --lang mine.rules\n  steplab counterexample --lang lambda --against lambda-by-name")]
pub struct Counterexample {
    /// A second rule file, which should give the same results and output
    #[arg(long, value_name = "FILE")]
    against: Option<String>,
    /// The most nodes that a program may have
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=LARGEST as i64))]
    size: Option<u8>,
    /// How long to search
    #[arg(long, value_name = "N", default_value = "10", value_parser = seconds)]
    seconds: Duration,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("it must be a number above 0")
}

#[derive(Serialize)]
struct SearchRecord<'a> {
    status: &'a str,
    fault: Option<&'a str>,
    program: Option<&'a str>,
    size: usize,
    tried: u64,
}

impl Context {
    fn rule_file(&self, language: Option<&Rc<dyn Language>>) -> Result<Loaded> {
        let Some(language) = language else {
            let error = Diagnostic::usage("`counterexample` needs a rule file to search");
            return Err(error.hint("name one, as in `--lang mine.rules` or `--lang stlc`"));
        };
        self.registry.rule_file(language).ok_or_else(|| {
            let name = language.name();
            let twin =
                rule_files::built_in_file(name).map(|_| format!("`{name}.rules` is the same language as a rule file"));
            Diagnostic::usage(format!("`counterexample` searches rule files, and {name} is not one")).hints(twin)
        })
    }

    pub(super) fn counterexample(&mut self, arguments: &Counterexample) -> Result<Status> {
        let (own, own_name) = (self.rule_file(self.language.as_ref())?, self.lang_flag.clone().unwrap_or_default());
        let other = arguments.against.as_deref().map(|name| {
            let language = self.language_named(name)?;
            Ok((self.rule_file(Some(&language))?, name))
        });
        let other = other.transpose()?;
        let mut compared = other.iter().flat_map(|(other, _)| [&own.language, &other.language]);
        if let Some(idle) =
            compared.find(|language| !language.has(JudgmentKind::Step) && !language.has(JudgmentKind::Eval))
        {
            return Err(Diagnostic::usage(format!(
                "{} has no `run` or `eval` line, so it has no results to compare",
                idle.name()
            )));
        }
        let (began, limits) = (Instant::now(), self.limits());
        let files = ((&*own.definition, &*own_name), other.as_ref().map(|(other, name)| (&*other.definition, *name)));
        let largest = arguments.size.map_or(LARGEST, usize::from);
        let search = search(files, largest, limits, &mut || began.elapsed() < arguments.seconds)?;
        if self.wants_json(arguments.json) {
            let (program, fault) = search.found.as_ref().map(|(program, flaw)| (&**program, &*flaw.fault)).unzip();
            let status = if program.is_some() { "found" } else { "none" };
            self.console.write(&json::line(&SearchRecord {
                status,
                fault,
                program,
                size: search.size,
                tried: search.tried,
            }));
        } else {
            let is_typed = own.language.has(JudgmentKind::Type);
            let shown = [(&own, &*own_name)].into_iter().chain(other.as_ref().map(|(other, name)| (other, *name)));
            self.console.show(|page| {
                search.found.iter().for_each(|found| report(page, shown.clone(), found, limits));
                page.paragraph(extent(&search, is_typed, other.is_some()));
            });
        }
        Ok(if search.found.is_some() { Status::Wrong } else { Status::Success })
    }
}

fn report<'a>(
    page: &mut Page,
    mut files: impl Iterator<Item = (&'a Loaded, &'a str)>,
    (program, flaw): &(String, Flaw),
    limits: Limits,
) {
    page.hanging(&Markup::styled(Style::Error, "counterexample: "), &program.into());
    page.paragraph(&flaw.fault);
    let entry = Entry::program(Source::typed(program), limits);
    let mut show = |(file, name): (&Loaded, &str), judgment: JudgmentKind, steps: u64| {
        page.text.push('\n');
        if flaw.rival.is_some() {
            let how = if judgment == JudgmentKind::Step { "small" } else { "big" };
            page.line(&Markup::styled(Style::Heading, format!("{name}, by {how} steps")));
        }
        if let Err(error) = evidence(page, &*file.language, &entry, judgment, steps) {
            page.diagnostic(&error, None);
        }
    };
    let Some(own) = files.next() else { return };
    show(own, flaw.judgment, flaw.steps);
    match (flaw.rival, files.next()) {
        (Some(Side::OtherFile(judgment)), Some(other)) => show(other, judgment, u64::MAX),
        (Some(Side::BigSteps), _) => show(own, JudgmentKind::Eval, 0),
        _ => {}
    }
    page.text.push('\n');
}

/// Draws a derivation, or at most `steps` steps of a run.
fn evidence(page: &mut Page, language: &dyn Language, entry: &Entry, judgment: JudgmentKind, steps: u64) -> Result<()> {
    let mut silence = Silence;
    let context = &mut RunContext::new(entry.limits, &mut silence);
    if judgment != JudgmentKind::Step {
        let (derivation, outcome) =
            documents::derive(language, &*language.session(), entry, (Some(judgment), DRAWN_DEPTH), context)?;
        page.derivation(&derivation);
        return outcome;
    }
    let mut machine = language.session().start(entry)?;
    context.limits.steps = steps.min(entry.limits.steps);
    let outcome = documents::walk(&mut *machine, &Filter::default(), ViewOptions::FOLDED, context, |step, _| {
        page.step(&step, false);
        Ok(())
    });
    outcome.or_else(|error| if error.fault == Fault::Limit || steps < u64::MAX { Ok(()) } else { Err(error) })
}

/// How far the search went.
fn extent(search: &Search, is_typed: bool, has_rival: bool) -> String {
    let tried = counted(search.tried, if is_typed { "well-typed program" } else { "program" });
    let (nodes, next) = (counted(search.size, "node"), search.size + 1);
    let sentence = match search.found {
        Some(_) => format!("It has {nodes}, and nothing smaller showed a flaw. The search tried {tried}."),
        None if search.is_exhaustive => {
            format!("No counterexample among {tried}, which are all that the search can make.")
        }
        None if search.is_out_of_time => format!(
            "No counterexample among {tried}: all of up to {nodes}, and some of {next}. `--seconds N` searches for longer."
        ),
        None => format!("No counterexample among {tried}: all of up to {nodes}."),
    };
    let reason = if has_rival { "ran too long, or that the other file cannot read" } else { "ran too long" };
    let unjudged = format!(" It gave up on {} that {reason}.", grouped(search.given_up));
    sentence + if search.given_up > 0 { &unjudged } else { "" }
}
