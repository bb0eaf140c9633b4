//! `steplab exercise`.

use std::rc::Rc;

use clap::{Args, ValueEnum, value_parser};

use super::context::{Context, Status};
use crate::marking::assignments::toml_of_problems;
use crate::marking::derivations::tree_exercises;
use crate::native::files;
use crate::semantics::{Diagnostic, Entry, JudgmentKind, Language, Result, RunContext, Silence, Source};
use crate::{documents, marking};

#[derive(Clone, Copy, Default, ValueEnum)]
enum Kind {
    /// A reduction of 3 to 12 steps
    #[default]
    Reduce,
    /// A typing derivation of 4 to 15 nodes
    Type,
    /// A big-step derivation of 4 to 15 nodes
    Eval,
}

impl Kind {
    fn judgment(self) -> JudgmentKind {
        match self {
            Self::Reduce => JudgmentKind::Step,
            Self::Type => JudgmentKind::Type,
            Self::Eval => JudgmentKind::Eval,
        }
    }
}

/// Make up short exercises: reductions or derivation trees
#[derive(Args)]
#[command(after_help = "Examples:
  steplab exercise --lang jsy5 --rule DoCallRef --seed 7 --count 3 > sheet.txt
  steplab exercise --lang jsy5 --rule DoCallRef --seed 7 --count 3 --answers
  steplab exercise --lang stlc --kind type --seed 7")]
pub struct Exercise {
    /// What the student is to write [default: reduce]
    #[arg(long, value_enum)]
    kind: Option<Kind>,
    /// A rule that each exercise must use
    #[arg(long)]
    rule: Option<String>,
    /// The same seed gives the same exercises
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many to make
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=1000))]
    count: u16,
    /// Print the answer key to the exercises that the same flags give
    #[arg(long)]
    answers: bool,
}

impl Exercise {
    pub fn run(&self, context: &mut Context) -> Result<Status> {
        let judgment = self.kind.unwrap_or_default().judgment();
        let usual = context.registry.default_family().into_iter().find(|language| language.has(judgment));
        let language = context.language.clone().or(usual).unwrap_or(context.registry.first());
        let seed = self.seed.unwrap_or_else(|| fastrand::u64(..1_000_000_000));
        let is_assignment = writes_assignment(context);
        if is_assignment && self.answers {
            let error = Diagnostic::usage("an assignment file holds the problems, and `--answers` their key");
            return Err(
                error.hint("write the file without `--answers`, and get its key from `steplab assignment --answers`")
            );
        }
        let (kind, problems) = match self.kind.unwrap_or_default() {
            Kind::Reduce => ("reduce", self.reductions(context, &language, seed)?),
            Kind::Type | Kind::Eval => ("derive", self.trees(context, &*language, seed)?),
        };
        if is_assignment {
            let title = format!("Exercises in {}, seed {seed}", language.name());
            let flag = context.lang_flag.as_deref().unwrap_or(language.name());
            let named = files::language_from(context.output_folder(), flag);
            context.console.write(&toml_of_problems(&title, &named, kind, &problems));
        } else if !self.answers {
            context.console.show(|page| problems.iter().for_each(|text| page.verbatim(text)));
        }
        if self.answers && self.seed.is_none() {
            let note = format!("note: `--seed {seed}` without `--answers` prints the sheet for this key");
            context.console.complain(|page| page.paragraph(note));
        }
        Ok(Status::Success)
    }

    /// Gives the terms, and writes their key if that is asked for.
    fn reductions(&self, context: &mut Context, language: &Rc<dyn Language>, seed: u64) -> Result<Vec<String>> {
        let limits = context.limits();
        let rule = self.rule.as_ref().map(|name| context.registry.step_rule(&**language, name)).transpose()?;
        // What a seed gives under the flags of the first release must not change.
        let is_aimed = self.kind.is_some() || writes_assignment(context);
        let choose = if is_aimed { marking::aimed_exercises } else { marking::exercises };
        let exercises = choose(&**language, rule, seed, self.count.into(), &limits)?;
        for (index, text) in exercises.iter().enumerate().filter(|_| self.answers) {
            let entry = Entry::program(Source::typed(text), limits);
            let mut silence = Silence;
            let run = &mut RunContext::new(limits, &mut silence);
            let (key, _) = documents::answer_key(&context.registry, language.clone(), &entry, false, run)?;
            context.console.write(&(heading(index) + &key));
        }
        Ok(exercises)
    }

    /// The same for goals.
    fn trees(&self, context: &mut Context, language: &dyn Language, seed: u64) -> Result<Vec<String>> {
        let judgment = self.kind.unwrap_or_default().judgment();
        let rule = self.rule.as_ref().map(|name| {
            let mut entries = language.rules().iter().filter(|entry| entry.rule.is_named(name)).peekable();
            let first = entries.peek().ok_or_else(|| context.registry.unknown_rule(language, name))?.rule;
            let serves = [judgment, JudgmentKind::Side, JudgmentKind::Cast, JudgmentKind::Other];
            let entry = entries.find(|entry| serves.contains(&entry.judgment));
            entry.map(|entry| entry.rule).ok_or_else(|| Diagnostic::usage(format!("no such derivation uses {first}")))
        });
        let exercises =
            tree_exercises(language, judgment, rule.transpose()?, seed, self.count.into(), &context.limits())?;
        for (index, exercise) in exercises.iter().enumerate().filter(|_| self.answers) {
            context.console.write(&format!("{}// {}\n", heading(index), language.name()));
            context.console.show(|page| page.derivation(&exercise.key));
        }
        Ok(exercises.into_iter().map(|exercise| exercise.goal).collect())
    }
}

fn writes_assignment(context: &Context) -> bool {
    context.output_extension().as_deref() == Some("toml")
}

fn heading(index: usize) -> String {
    format!("{}Problem {}\n", if index > 0 { "\n" } else { "" }, index + 1)
}
