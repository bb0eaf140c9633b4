//! `steplab exercise`.

use clap::{Args, value_parser};

use super::context::{Context, Status};
use crate::semantics::{Entry, Result, RunContext, Silence, Source};
use crate::{documents, marking};

/// Make up short reduction exercises
#[derive(Args)]
#[command(after_help = "Examples:
  steplab exercise --lang jsy5 --rule DoCallRef --seed 7 --count 3 > sheet.txt
  steplab exercise --lang jsy5 --rule DoCallRef --seed 7 --count 3 --answers")]
pub struct Exercise {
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
        let (language, limits) = (context.language.clone().unwrap_or(context.registry.first()), context.limits());
        let rule = self.rule.as_ref().map(|name| context.registry.step_rule(&*language, name)).transpose()?;
        let seed = self.seed.unwrap_or_else(|| fastrand::u64(..1_000_000_000));
        let exercises = marking::exercises(&*language, rule, seed, self.count.into(), &limits)?;
        if !self.answers {
            context.console.show(|page| exercises.iter().for_each(|text| page.verbatim(text)));
            return Ok(Status::Success);
        }
        if self.seed.is_none() {
            let note = format!("note: `--seed {seed}` without `--answers` prints the sheet for this key");
            context.console.complain(|page| page.paragraph(note));
        }
        for (index, text) in exercises.into_iter().enumerate() {
            let entry = Entry::program(Source::typed(text), limits);
            let mut silence = Silence;
            let run = &mut RunContext::new(limits, &mut silence);
            let (key, _) = documents::answer_key(&context.registry, language.clone(), &entry, false, run)?;
            context.console.write(&format!("{}Problem {}\n{key}", if index > 0 { "\n" } else { "" }, index + 1));
        }
        Ok(Status::Success)
    }
}
