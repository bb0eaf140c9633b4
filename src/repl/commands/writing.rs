//! `:save` and `:export`.

use std::path::Path;

use crate::documents::{self, Document, Filter};
use crate::render::export;
use crate::render::json::{self, ProgramReport};
use crate::render::{Page, Screen};
use crate::repl::context::Context;
use crate::repl::host::FileKind;
use crate::repl::log::{Destination, Recording};
use crate::repl::output::Muted;
use crate::repl::paths;
use crate::repl::run::{Latest, title};
use crate::semantics::{Answer, Diagnostic, Fault, Limits, Result, RunContext, ViewOptions};
use crate::{marking, rule_files};

/// Writes what `make` makes, unless that would replace someone else's file. A replay writes nothing.
fn write_file(
    context: &mut Context,
    command: &str,
    argument: &str,
    make: impl FnOnce(&mut Context, &Path) -> Result<String>,
) -> Result<()> {
    context.recording = Recording::Never;
    let forced = argument.strip_prefix("--force ").or(argument.strip_suffix(" --force"));
    let (spelling, is_forced) = (forced.unwrap_or(argument).trim(), forced.is_some());
    if spelling.starts_with("--") {
        return Err(Diagnostic::usage(format!("write `:{command} FILE`, or `:{command} --force FILE`")));
    }
    if !context.origin.is_typed() {
        context.output.say(format!("(A replay does not write {spelling}.)"));
        return Ok(());
    }
    let (host, limits) = (&*context.output.host, context.limits().for_transcripts());
    let path = paths::resolve(host, spelling, None);
    let real = host.real_path(&path);
    let is_ours = || host.wrote(&path) || context.written.holds(&real, || host.read(&path, spelling, &limits));
    if host.kind(&path) == Some(FileKind::File) && !is_forced && !is_ours() {
        let hint = format!("choose another name, or replace it with `:{command} --force {spelling}`");
        return Err(
            Diagnostic::usage(format!("{spelling} exists, and this REPL did not write what is in it")).hint(hint)
        );
    }
    let text = make(context, &path)?;
    if text.len() > limits.source_bytes() {
        return Err(limits.source_too_large());
    }
    context.output.host.write(&path, &text)?;
    context.written.insert(real, &text);
    context.output.say(format!("Wrote {spelling}."));
    Ok(())
}

pub fn save(context: &mut Context, argument: &str) -> Result<()> {
    write_file(context, "save", argument, |context, path| {
        let host = &*context.output.host;
        let real = host.real_path(path);
        let destination = Destination { host, folder: paths::folder(&real), limits: context.limits() };
        Ok(context.log.transcript(host.keeps_files().then_some(&destination)))
    })
}

pub fn export(context: &mut Context, argument: &str) -> Result<()> {
    write_file(context, "export", argument, |context, path| {
        let extension = paths::extension(&path.to_string_lossy());
        if extension == "rules" {
            return rule_file(context, &paths::file_name(&path.to_string_lossy()));
        }
        if let Some(text) = exported_derivation(context, &extension)? {
            return Ok(text);
        }
        let (text, outcome) = exported_run(context, &extension)?;
        context.name_run();
        match outcome {
            Err(error) if error.fault == Fault::Interrupted => return Err(error),
            Err(error) if error.fault == Fault::Limit => {
                context.output.say(format!("The export is cut short: {error}."))
            }
            _ => {}
        }
        Ok(text)
    })
}

/// The rule file that a lesson has shown under `name`, or else the current language's own.
fn rule_file(context: &Context, name: &str) -> Result<String> {
    let lent = context.state.lent_files.iter().find(|file| file.name.as_deref() == Some(name)).map(|file| &file.text);
    let workspace = &context.state.workspaces.current;
    let own = workspace.rule_texts.first().map(|source| &source.text);
    let is_own = workspace.rule_file.as_ref().is_some_and(|file| paths::file_name(&file.name) == name);
    let built_in = rule_files::built_in_file(workspace.language.name());
    let text = lent.filter(|_| !is_own).or(own).or(built_in.as_ref().map(|file| &file.text));
    let text = text.ok_or_else(|| Diagnostic::usage(format!("{} has no rule file", workspace.language.name())))?;
    Ok(format!("{}\n", text.trim_end()))
}

/// The latest entry's derivation in the format that `extension` names. Nothing if that entry is no derivation.
fn exported_derivation(context: &mut Context, extension: &str) -> Result<Option<String>> {
    let debugger = &context.state.debugger;
    let Latest::Derivation(derivation, source) = &debugger.latest else { return Ok(None) };
    let text = match extension {
        "tex" => export::latex_derivation(&*context.state.language(), derivation, Default::default())?,
        "json" | "jsonl" => json::derivation(derivation),
        "txt" => Page::drawn(Screen::TRANSCRIPT, |page| page.derivation(derivation)),
        _ if debugger.run.is_some() => return Ok(None),
        _ => {
            return Err(Diagnostic::usage(
                "the latest entry is a derivation, which can be written as .tex, .json or .txt",
            ));
        }
    };
    if debugger.is_overtaken {
        context.output.note(format!("(This is of the earlier derivation of {}.)", title(source)));
    }
    Ok(Some(text))
}

/// The whole current run in the format that `extension` names, and how that run ends.
fn exported_run(context: &mut Context, extension: &str) -> Result<(String, Result<()>)> {
    let (language, options) = (context.state.language(), context.state.settings.view());
    let limits = Limits { steps: context.state.settings.trace_steps(), ..context.limits() };
    let mut machine = context.state.debugger.timeline()?.machine_at(0, &limits)?;
    let chosen = context.state.debugger.run.as_ref().filter(|run| run.timeline.has_choices_made());
    let mut muted = Muted::new(context.output);
    let run = &mut RunContext::new(limits, &mut muted);
    let document = match extension {
        "html" | "htm" => Document::Html,
        "tex" => Document::Latex(Default::default()),
        // Starting again from the first state would forget the choices.
        "steps" if let Some(chosen) = chosen => {
            return marking::answer_key(language, machine, &chosen.entry, true, options.full_functions, run);
        }
        "steps" => return documents::answer_key_of_state(language, &*machine, options.full_functions, run),
        "json" | "jsonl" | "txt" => {
            let (mut page, mut output) = (Page::new(Screen::TRANSCRIPT), Vec::new());
            let options = if extension == "txt" { options } else { ViewOptions::DATA };
            let outcome = documents::walk(&mut *machine, &Filter::default(), options, run, |step, _| {
                if extension == "txt" {
                    page.step(&step, false)
                } else {
                    page.text.push_str(&json::step(&step))
                }
                output.extend(step.printed);
                if page.text.len() > limits.output_bytes() { Err(limits.too_much_output()) } else { Ok(()) }
            });
            let (answer, error, steps) = (machine.answer(Answer::BUDGET), outcome.clone().err(), Some(machine.steps()));
            match &error {
                _ if extension != "txt" => {
                    page.text.push_str(&json::report(ProgramReport {
                        language: language.name(),
                        answer,
                        error,
                        output: Some(output),
                        steps,
                        ..ProgramReport::default()
                    }));
                }
                Some(error) => page.diagnostic(error, None),
                None => page.answer(&answer),
            }
            return Ok((page.text, outcome));
        }
        _ => {
            return Err(Diagnostic::usage("the extension names no format")
                .hint("use .html, .tex, .json, .steps (an answer key) or .txt"));
        }
    };
    Ok(documents::export_run(&*language, &mut *machine, (&Filter::default(), options), document, run))
}
