//! What `:set` changes.

use crate::documents::{DRAWN_DEPTH, TRACE_STEPS};
use crate::semantics::words::{grouped, quoted, suggestion};
use crate::semantics::{Diagnostic, Limits, Result, ViewOptions};

#[derive(Clone)]
pub struct Settings {
    pub limits: Limits,
    pub depth: usize,
    /// The seed of the next made-up exercise, once there is one.
    pub seed: Option<u64>,
    /// Whether to behave as for a person. Nothing leaves it to the host, until it first matters.
    pub interactive: Option<bool>,
    full_functions: bool,
    folds: bool,
    steps_were_set: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            depth: DRAWN_DEPTH,
            seed: None,
            interactive: None,
            full_functions: false,
            folds: true,
            steps_were_set: false,
        }
    }
}

impl Settings {
    pub fn view(&self) -> ViewOptions {
        self.view_like(if self.folds { ViewOptions::FOLDED } else { ViewOptions::WHOLE })
    }

    pub fn view_like(&self, options: ViewOptions) -> ViewOptions {
        ViewOptions { full_functions: self.full_functions, ..options }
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
            ("fold", if self.folds { "on" } else { "off" }.to_owned(), "`on` to keep a step within 16 lines, or `off`"),
            ("depth", self.depth.to_string(), "levels that :derive draws"),
            (
                "seed",
                self.seed.map_or("random".to_owned(), |seed| seed.to_string()),
                "decides the exercise that :quiz makes up",
            ),
            (
                "interactive",
                self.interactive.map_or("auto", |is_on| if is_on { "on" } else { "off" }).to_owned(),
                "`on` as at a terminal, `off` as in a pipe, or `auto`",
            ),
        ];
        own.into_iter()
            .chain(Limits::SPECS.iter().map(|spec| (spec.name, (spec.field)(&mut limits).to_string(), spec.meaning)))
            .collect()
    }

    /// Changes a setting, unless `value` is empty, and says what it is now.
    pub fn change(&mut self, name: &str, value: &str) -> Result<String> {
        match (name, value, Limits::SPECS.iter().find(|spec| spec.name == name)) {
            (_, "", _) => {}
            ("functions", "short" | "full", _) => self.full_functions = value == "full",
            ("functions", _, _) => return Err(Diagnostic::usage("`functions` is `short` or `full`")),
            ("fold", "on" | "off", _) => self.folds = value == "on",
            ("fold", _, _) => return Err(Diagnostic::usage("`fold` is `on` or `off`")),
            ("interactive", "on" | "off" | "auto", _) => self.interactive = (value != "auto").then_some(value == "on"),
            ("interactive", _, _) => return Err(Diagnostic::usage("`interactive` is `on`, `off` or `auto`")),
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

/// A whole number that a command was given.
pub fn number(text: &str) -> Result<u64> {
    text.replace([',', '_'], "")
        .parse()
        .map_err(|_| Diagnostic::usage(format!("expected a whole number, but found {}", quoted(text))))
}
