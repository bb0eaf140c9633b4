//! `steplab rules`.

use clap::Args;

use super::context::{Context, Status};
use super::flags::{Format, Formatting};
use crate::render::{export, json, rule_book};
use crate::semantics::words::{quoted, suggestion};
use crate::semantics::{Diagnostic, Language, Markup, Result, RuleEntry, Style};

/// Draw the rules, or one of them
#[derive(Args)]
#[command(
    after_help = "Examples:\n  steplab rules --lang jsy5 DoCallRef\n  steplab rules --lang stack --output rules.tex"
)]
pub struct Rules {
    /// A rule's name, in any letter case
    rule: Option<String>,
    #[command(flatten)]
    formatting: Formatting,
}

impl Rules {
    pub fn run(&self, context: &mut Context) -> Result<Status> {
        let (format, screen) = context.format("rules", &self.formatting, &[Format::Markdown])?;
        let mut owned =
            context.language.clone().map_or_else(|| context.registry.principal(), |language| vec![language]);
        if let (None, Some(name)) = (&context.language, &self.rule)
            && owned.iter().all(|language| language.rule(name).is_none())
        {
            owned = context.registry.all().to_vec();
        }
        let languages: Vec<&dyn Language> = owned.iter().map(|language| &**language).collect();
        let all = || languages.iter().flat_map(|&language| language.rules().iter().map(move |entry| (language, entry)));
        let chosen: Vec<(&dyn Language, &RuleEntry)> =
            all().filter(|(_, entry)| self.rule.as_ref().is_none_or(|name| entry.rule.is_named(name))).collect();
        if let (Some(name), true) = (&self.rule, chosen.is_empty()) {
            return Err(match &context.language {
                Some(language) => context.registry.unknown_rule(&**language, name),
                None => Diagnostic::usage(format!("there is no rule {}", quoted(name)))
                    .hints(suggestion(name, all().map(|(_, entry)| entry.rule.name))),
            });
        }
        match (format, &self.rule) {
            (Format::Json, _) => {
                chosen.iter().for_each(|(language, entry)| context.console.write(&json::rule(*language, entry)))
            }
            (Format::Latex, None) => {
                context.console.write(&export::latex_rule_book(&languages, self.formatting.paper()))
            }
            (Format::Latex, Some(_)) => {
                let named: Vec<_> = chosen.iter().map(|&(language, entry)| (language.name(), entry)).collect();
                context.console.write(&export::latex_rules(&named, self.formatting.paper()));
            }
            (Format::Markdown, Some(_)) => {
                chosen.iter().for_each(|(_, entry)| context.console.write(&rule_book::markdown_rule(entry)))
            }
            (Format::Markdown, None) => {
                languages.iter().for_each(|&language| context.console.write(&rule_book::markdown(language)))
            }
            (_, Some(_)) => context.draw(screen, |page| {
                for (index, (language, entry)) in chosen.iter().enumerate() {
                    page.text.push_str(if index > 0 { "\n" } else { "" });
                    page.line(&Markup::styled(
                        Style::Heading,
                        format!("{}: {}", language.name(), entry.judgment.title()),
                    ));
                    page.rule(entry);
                }
            }),
            (_, None) => context.draw(screen, |page| {
                for (index, &language) in languages.iter().enumerate() {
                    page.text.push_str(if index > 0 { "\n" } else { "" });
                    page.rule_book(language);
                }
            }),
        }
        Ok(Status::Success)
    }
}
