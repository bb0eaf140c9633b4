//! `steplab rules`.

use super::arguments::{Format, Rules};
use super::{Context, Status, format_for};
use crate::render::export;
use crate::render::{json, rule_book};
use crate::semantics::words::{quoted, suggestion};
use crate::semantics::{Diagnostic, Language, Markup, Result, RuleEntry, Style};

impl Context {
    pub(super) fn rules(&mut self, rules: &Rules) -> Result<Status> {
        let format = format_for("rules", &rules.formatting, &[Format::Markdown])?;
        let languages: Vec<&dyn Language> = match &self.language {
            Some(language) => vec![&**language],
            None => self.registry.all().iter().map(|language| &**language).collect(),
        };
        let all = || languages.iter().flat_map(|&language| language.rules().iter().map(move |entry| (language, entry)));
        let chosen: Vec<(&dyn Language, &RuleEntry)> =
            all().filter(|(_, entry)| rules.rule.as_ref().is_none_or(|name| entry.rule.is_named(name))).collect();
        if let (Some(name), true) = (&rules.rule, chosen.is_empty()) {
            return Err(match &self.language {
                Some(language) => self.registry.unknown_rule(&**language, name),
                None => Diagnostic::usage(format!("there is no rule {}", quoted(name)))
                    .hints(suggestion(name, all().map(|(_, entry)| entry.rule.0))),
            });
        }
        match (format, &rules.rule) {
            (Format::Json, _) => {
                chosen.iter().for_each(|(language, entry)| self.console.write(&json::rule(language.name(), entry)))
            }
            (Format::Latex, _) => {
                let named: Vec<_> = chosen.iter().map(|&(language, entry)| (language.name(), entry)).collect();
                self.console.write(&export::latex_rules(&named, rules.formatting.fragment));
            }
            (Format::Markdown, Some(_)) => {
                chosen.iter().for_each(|(_, entry)| self.console.write(&rule_book::markdown_rule(entry)))
            }
            (Format::Markdown, None) => {
                languages.iter().for_each(|&language| self.console.write(&rule_book::markdown(language)))
            }
            (_, Some(_)) => self.console.show(|page| {
                for (index, (language, entry)) in chosen.iter().enumerate() {
                    page.text.push_str(if index > 0 { "\n" } else { "" });
                    page.line(&Markup::styled(
                        Style::Heading,
                        format!("{}: {}", language.name(), entry.judgment.title()),
                    ));
                    page.rule(entry);
                }
            }),
            (_, None) => self.console.show(|page| {
                for (index, &language) in languages.iter().enumerate() {
                    page.text.push_str(if index > 0 { "\n" } else { "" });
                    page.rule_book(language);
                }
            }),
        }
        Ok(Status::Success)
    }
}
