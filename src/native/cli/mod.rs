//! The command line: arguments in, text and an exit status out.

mod arguments;
mod check;
mod check_output;
mod context;
mod counterexample;
mod derive;
mod exercise;
mod flags;
mod homework;
mod program_output;
mod rules;
mod run;
mod sessions;
mod test;
mod trace;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Verb};
use self::context::{Context, Status};
use self::flags::Format;
use crate::lang::is_rule_file;
use crate::native::console::{Colour, Console};
use crate::native::{files, paths};
use crate::semantics::words::{nearest, quoted};
use crate::semantics::{Diagnostic, Result};

/// Clap takes an unknown first word for the REPL's file, so it cannot suggest a command itself.
fn mistyped_verb() -> Option<Diagnostic> {
    let word = std::env::args_os().nth(1)?.into_string().ok()?;
    let command = Arguments::command();
    let verb = nearest(&word, command.get_subcommands().map(clap::Command::get_name))?;
    let is_slip = verb != word && word.chars().all(char::is_alphabetic) && !Path::new(&word).exists();
    is_slip.then(|| {
        Diagnostic::usage(format!("there is no command or file {}", quoted(&word)))
            .hint(format!("did you mean `steplab {verb}`?"))
    })
}

/// Runs the `steplab` command with the process's arguments.
pub fn main() -> ExitCode {
    let parsed = Arguments::try_parse();
    if !parsed.as_ref().is_ok_and(|arguments| arguments.file.is_none())
        && let Some(error) = mistyped_verb()
    {
        Console::new(Colour::Auto).complain(|page| page.diagnostic(&error, None));
        return ExitCode::from(Status::Usage as u8);
    }
    let mut arguments = parsed.unwrap_or_else(|error| error.exit());
    let mut context = Context::new(Console::new(arguments.color), std::mem::take(&mut arguments.limits));
    let status = dispatch(&mut context, arguments).unwrap_or_else(|error| context.fail(&error, None));
    ExitCode::from(context.finish(status) as u8)
}

fn dispatch(
    context: &mut Context,
    Arguments { verb, mut file, mut lang, edition, output, .. }: Arguments,
) -> Result<Status> {
    match (&verb, &file) {
        (Some(_), Some(file)) => {
            return Err(Diagnostic::usage(format!("{} must come after the command", file.display())));
        }
        (None, Some(path)) if lang.is_none() && is_rule_file(&path.to_string_lossy()) => {
            lang = file.take().map(|path| path.display().to_string());
        }
        _ => {}
    }
    // A transcript names its own languages, so that it replays the same for everyone.
    if !matches!(verb, Some(Verb::Replay { .. } | Verb::Completions { .. })) {
        context.choose_edition(edition.as_deref())?;
    }
    if let Some(name) = lang {
        context.choose_language(&name, edition.is_some())?;
    }
    match (output, &verb) {
        (Some(_), None | Some(Verb::Debug(_) | Verb::Replay { .. })) => {
            let error = Diagnostic::usage("`--output` does not go with the REPL or with `replay`");
            return Err(error.hint("in the REPL, write a file with `:save` or `:export`"));
        }
        (Some(path), verb)
            if matches!(Format::of_extension(&files::extension(&path)), Some(Format::Latex | Format::Html))
                && !matches!(verb, Some(Verb::Trace(_) | Verb::Derive(_) | Verb::Rules(_) | Verb::Assignment(_))) =>
        {
            let name = path.display();
            return Err(Diagnostic::usage(format!(
                "only `trace`, `derive`, `rules` and `assignment` write a file such as {name}"
            )));
        }
        (Some(path), _) if path != Path::new("-") => context.write_to(&path)?,
        _ => {}
    }
    match verb {
        None => sessions::repl(context, file.as_deref()),
        Some(Verb::Run(verb)) => verb.run(context),
        Some(Verb::Trace(verb)) => verb.run(context),
        Some(Verb::Type(verb)) => verb.run(context),
        Some(Verb::Derive(verb)) => verb.run(context),
        Some(Verb::Rules(verb)) => verb.run(context),

        Some(Verb::Debug(input)) => sessions::debug(context, &input),
        Some(Verb::Replay { paths, update }) => Ok(sessions::replay(context, &paths::expanded(&paths), update)),

        Some(Verb::Check(verb)) => verb.run(context),
        Some(Verb::Assignment(verb)) => verb.run(context),
        Some(Verb::Exercise(verb)) => verb.run(context),

        Some(Verb::Test(verb)) => verb.run(context),

        Some(Verb::Counterexample(verb)) => context.counterexample(&verb),

        Some(Verb::Manual) => {
            let mut page = Vec::new();
            // Writing to memory cannot fail.
            let _ = clap_mangen::Man::new(Arguments::command()).render(&mut page);
            context.console.write(&String::from_utf8_lossy(&page));
            Ok(Status::Success)
        }
        Some(Verb::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "steplab", &mut script);
            context.console.write(&String::from_utf8_lossy(&script));
            Ok(Status::Success)
        }
    }
}
