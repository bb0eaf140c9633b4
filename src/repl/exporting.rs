//! `:export`.

use super::Repl;
use super::output::Muted;
use crate::documents::{self, Document, Filter};
use crate::native::files;
use crate::render::json::{self, Report};
use crate::render::{Page, Screen};
use crate::semantics::{Answer, Diagnostic, Fault, Limits, Result, RunContext, ViewOptions};

impl Repl<'_> {
    pub(super) fn export(&mut self, argument: &str) -> Result<()> {
        self.write_file("export", argument, |repl, path| {
            let (text, outcome) = repl.exported(&files::extension(path))?;
            match outcome {
                Err(error) if error.fault == Fault::Interrupted => return Err(error),
                Err(error) if error.fault == Fault::Limit => {
                    repl.output.say(format!("The export is cut short: {error}."))
                }
                _ => {}
            }
            Ok(text)
        })
    }

    /// The whole current run in the format that `extension` names, and how that run ends.
    fn exported(&mut self, extension: &str) -> Result<(String, Result<()>)> {
        let (language, options) = (self.state.language.clone(), self.state.settings.view());
        let limits = Limits { steps: self.state.settings.trace_steps(), ..self.limits() };
        let mut machine = self.timeline()?.machine_at(0, &limits)?;
        let mut muted = Muted::new(&mut self.output);
        let context = &mut RunContext::new(limits, &mut muted);
        let document = match extension {
            "html" | "htm" => Document::Html,
            "tex" => Document::Latex { fragment: false },
            "steps" => return documents::answer_key_of_state(language, &*machine, options.full_functions, context),
            "json" | "jsonl" | "txt" => {
                let (mut page, mut output) = (Page::new(Screen::TRANSCRIPT), Vec::new());
                let options = if extension == "txt" { options } else { ViewOptions::DATA };
                let outcome =
                    documents::walk(&mut *machine, &Filter::default(), (options, false), context, |moment, _| {
                        if extension == "txt" {
                            page.moment(&moment, false)
                        } else {
                            page.text.push_str(&json::moment(&moment))
                        }
                        output.extend(moment.printed);
                        if page.text.len() > limits.output_bytes() { Err(limits.too_much_output()) } else { Ok(()) }
                    });
                let (answer, error, steps) =
                    (machine.answer(Answer::BUDGET), outcome.clone().err(), Some(machine.steps()));
                match &error {
                    _ if extension != "txt" => {
                        page.text.push_str(&json::report(Report {
                            language: language.name(),
                            answer,
                            error,
                            output: Some(output),
                            steps,
                            ..Report::default()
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
        Ok(documents::export_run(&*language, &mut *machine, (&Filter::default(), options), document, context))
    }
}
