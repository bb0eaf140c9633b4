//! `:set`.

use super::commands::number;
use super::{Record, Repl};
use crate::documents::{DRAWN_DEPTH, TRACE_STEPS};
use crate::semantics::words::{grouped, quoted, suggestion};
use crate::semantics::{Diagnostic, Limits, Markup, Result, ViewOptions};

pub struct Settings {
    pub limits: Limits,
    pub depth: usize,
    /// The seed of the next made-up exercise, once there is one.
    pub seed: Option<u64>,
    full_functions: bool,
    steps_were_set: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { limits: Limits::default(), depth: DRAWN_DEPTH, seed: None, full_functions: false, steps_were_set: false }
    }
}

impl Settings {
    pub fn view(&self) -> ViewOptions {
        ViewOptions { full_functions: self.full_functions, ..ViewOptions::SCREEN }
    }

    pub fn trace_steps(&self) -> u64 {
        if self.steps_were_set { self.limits.steps } else { TRACE_STEPS }
    }

    /// Each setting's name, value and meaning.
    pub fn list(&self) -> Vec<(&'static str, String, &'static str)> {
        let mut limits = self.limits;
        let own = [
            (
                "functions",
                if self.full_functions { "full" } else { "short" }.to_owned(),
                "`short` for [name], or `full`",
            ),
            ("depth", self.depth.to_string(), "levels that :derive draws"),
            (
                "seed",
                self.seed.map_or("random".to_owned(), |seed| seed.to_string()),
                "decides the exercise that :quiz makes up",
            ),
        ];
        own.into_iter()
            .chain(Limits::SPECS.iter().map(|spec| (spec.name, (spec.field)(&mut limits).to_string(), spec.meaning)))
            .collect()
    }

    /// Changes a setting, unless `value` is empty, and says what it is now.
    fn change(&mut self, name: &str, value: &str) -> Result<String> {
        match (name, value, Limits::SPECS.iter().find(|spec| spec.name == name)) {
            (_, "", _) => {}
            ("functions", "short" | "full", _) => self.full_functions = value == "full",
            ("functions", _, _) => return Err(Diagnostic::usage("`functions` is `short` or `full`")),
            ("depth", _, _) => self.depth = number(value)? as usize,
            ("seed", _, _) => self.seed = Some(number(value)?),
            (_, _, Some(spec)) if number(value)? > spec.most => {
                return Err(Diagnostic::usage(format!("`{name}` can be at most {}", grouped(spec.most))));
            }
            (_, _, Some(spec)) => {
                *(spec.field)(&mut self.limits) = number(value)?;
                self.steps_were_set |= name == "max-steps";
            }
            _ => {}
        }
        let list = self.list();
        let now = list.iter().find(|(known, ..)| *known == name).map(|(_, value, _)| format!("{name} = {value}"));
        let hint = || suggestion(name, list.iter().map(|&(known, ..)| known)).unwrap_or("`:set` lists them".to_owned());
        now.ok_or_else(|| Diagnostic::usage(format!("there is no setting {}", quoted(name))).hint(hint()))
    }
}

impl Repl<'_> {
    pub(super) fn set(&mut self, argument: &str) -> Result<()> {
        if argument.is_empty() {
            let row = |(name, value, meaning): (&str, String, &str)| {
                (Markup::from(format!("{name} = {value}")), Markup::from(meaning))
            };
            let rows: Vec<_> = self.state.settings.list().into_iter().map(row).collect();
            self.output.show(|page| page.table(&rows));
            return Ok(());
        }
        let is_separator = |character: char| character.is_whitespace() || character == '=';
        let (name, value) = argument.split_once(is_separator).unwrap_or((argument, ""));
        let now = self.state.settings.change(name, value.trim_start_matches(is_separator))?;
        self.output.say(now);
        Ok(())
    }

    /// Changes a setting without a word, but so that a saved transcript changes it too.
    pub fn preset(&mut self, name: &str, value: u64) -> Result<()> {
        let output = self.state.settings.change(name, &value.to_string())? + "\n";
        self.state.log.push(Record {
            prompt: self.entry_prompt(),
            input: format!(":set {name} {value}"),
            output,
            loaded: None,
        });
        Ok(())
    }
}
