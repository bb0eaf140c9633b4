//! Reads an assignment, and refuses one with a problem that has no answer or a solution that fails.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use toml::{Spanned, Value};

use super::answers::Answer;
use super::counterexamples::require_rules_for;
use super::file::{HomeworkFile, ProblemTable, Setting, term_text};
use super::grading::mark_answer;
use super::key::worked_answer;
use super::outcome::{self, Outcome, Workbench};
use super::problem::{ANSWER, Homework, Problem, ProgramTest, Property, RulesSolution, RulesTask, RulesTest, Task};
use super::programs::filled;
use crate::lang::{Registry, is_rule_file, lowest_fitting};
use crate::rule_files::agreement::Reference;
use crate::rule_files::{self, Loaded, ReadFile};
use crate::semantics::words::{listed, quoted, suggestion};
use crate::semantics::{Diagnostic, Fault, Language, Limits, Result, Source, Span, file_name};

/// What each run for each problem of each student may take, unless the assignment says otherwise.
const BUDGET: Limits = Limits {
    steps: 1_000_000,
    depth: 100_000,
    memory: 64,
    string: 1 << 20,
    source: 1,
    nesting: 1000,
    output: 1,
    work: 0,
};
/// Units of a rule file's work for each step of the budget.
const WORK_PER_STEP: u64 = 20;

/// What the host knows beside the file.
#[derive(Default)]
pub struct Defaults<'d> {
    /// For a problem that names no language.
    pub language: Option<&'d str>,
    pub requires_rules: bool,
    /// Changes each problem's budget, as flags ask.
    pub budget: Option<&'d dyn Fn(Limits) -> Limits>,
}

struct Loader<'l, 'r> {
    source: &'l Rc<Source>,
    file: &'l HomeworkFile,
    defaults: &'l Defaults<'l>,
    registry: &'l Registry,
    read: ReadFile<'r>,
    languages: FxHashMap<String, (Rc<dyn Language>, Option<Loaded>)>,
}

/// Reads the assignment in `source`. `read` is asked for each rule file, by its path from the assignment's folder.
pub fn load(source: &Rc<Source>, read: ReadFile, registry: &Registry, defaults: &Defaults) -> Result<Homework> {
    let file: HomeworkFile = toml::from_str(&source.text).map_err(|error| toml_error(source, &error))?;
    if file.problem.is_empty() {
        let error =
            Diagnostic::usage(format!("{} has no problems", source.name.as_deref().unwrap_or("the assignment")));
        return Err(error.hint("begin each with a line `[[problem]]`"));
    }
    let mut loader = Loader { source, file: &file, defaults, registry, read, languages: FxHashMap::default() };
    let mut problems = Vec::new();
    for (number, table) in (1..).zip(&file.problem) {
        let in_problem = |error: Diagnostic| {
            let place = error.place.clone().unwrap_or_else(|| source.place(table.span()));
            Diagnostic::usage(format!("problem {number}: {error}")).at(place).hints(error.hints.clone())
        };
        problems.push(loader.problem(table).map_err(in_problem)?);
    }
    let stem = || file_name(source.name.as_deref().unwrap_or("Homework")).trim_end_matches(".toml").to_owned();
    Ok(Homework {
        source: Rc::clone(source),
        title: file.title.clone().unwrap_or_else(stem),
        text: file.text.clone().unwrap_or_default(),
        problems,
        is_for_students: file.for_students,
    })
}

fn toml_error(source: &Rc<Source>, error: &toml::de::Error) -> Diagnostic {
    let text = &source.text;
    let span = error.span().unwrap_or(0..0);
    let span = text.floor_char_boundary(span.start)..text.floor_char_boundary(span.end);
    let place = source.place(span);
    let has_backslash = place.line_parts().concat().contains('\\');
    let hint = has_backslash.then(|| r"in single quotes a backslash is only a backslash: '\x. x'".to_owned());
    Diagnostic::usage(format!("this is not an assignment: {}", error.message())).at(place).hints(hint)
}

impl Loader<'_, '_> {
    fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::usage(message).at(self.source.place(span))
    }

    /// `cause`, which is about the text of a setting, at that setting. An error in a rule file stays where it is.
    fn blame(&self, span: Span, what: &str, cause: &Diagnostic) -> Diagnostic {
        let error = self.error(span, format!("{what}: {cause}"));
        match &cause.place {
            Some(place) if place.source.name.as_deref().is_some_and(is_rule_file) => cause.clone(),
            _ if cause.fault == Fault::Limit => error.hint("`max-steps` and `max-memory` set a problem's budget"),
            _ => error.hints(cause.hints.clone()),
        }
    }

    fn text(&self, setting: &Spanned<Value>, key: &str) -> Result<String> {
        term_text(setting.get_ref())
            .ok_or_else(|| self.error(setting.span(), format!("`{key}` takes a text in quotes")))
    }

    fn language(&mut self, name: &str) -> Result<(Rc<dyn Language>, Option<Loaded>)> {
        if let Some(known) = self.languages.get(name) {
            return Ok(known.clone());
        }
        let mut registry = self.registry.clone();
        let (carried, outside) = (&self.file.files, &mut *self.read);
        let mut read = |path: &str| {
            let text = match carried.get(path) {
                Some(text) => Some(text.clone()),
                None => outside(path)?.map(|source| source.text.clone()),
            };
            Ok(text.map(|text| Source::new(Some(path.to_owned()), text)))
        };
        let language = registry.choose(name, &mut read)?;
        let mut loaded = registry.rule_file(&language);
        // A built-in file need not be carried about.
        loaded.iter_mut().filter(|_| registry.loaded(&language).is_none()).for_each(|loaded| loaded.files.clear());
        self.languages.insert(name.to_owned(), (Rc::clone(&language), loaded.clone()));
        Ok((language, loaded))
    }

    /// `bench` in the language that `name` means.
    fn in_language(&mut self, bench: &Workbench, name: &str, span: Span) -> Result<(Workbench, Option<Loaded>)> {
        let (language, loaded) = self.language(name).map_err(|error| match error.place {
            Some(_) => error,
            None => error.at(self.source.place(span)),
        })?;
        let files = loaded.as_ref().map(|loaded| loaded.files.clone()).unwrap_or_default();
        let is_rule_file = loaded.is_some();
        Ok((Workbench { language, name: name.to_owned(), files, is_rule_file, ..bench.clone() }, loaded))
    }

    /// A problem that names no language is in the lowest level of JavaScripty that reads its term.
    fn workbench(&mut self, table: &Spanned<ProblemTable>, term: Option<String>) -> Result<Workbench> {
        let (own, sheet) = (table.get_ref(), self.file);
        let limits = Limits {
            steps: own.max_steps.or(sheet.max_steps).unwrap_or(BUDGET.steps),
            memory: own.max_memory.or(sheet.max_memory).map_or(BUDGET.memory, u64::from),
            ..BUDGET
        };
        let limits = self.defaults.budget.map_or(limits, |budget| budget(limits));
        let mut bench = Workbench {
            language: self.registry.first(),
            name: String::new(),
            files: Vec::new(),
            is_rule_file: false,
            definitions: own.definitions.clone().or(sheet.definitions.clone()).unwrap_or_default(),
            limits: Limits { work: limits.steps.max(BUDGET.steps / 10).saturating_mul(WORK_PER_STEP), ..limits },
        };
        let named = own.language.as_ref().or(sheet.language.as_ref()).map(|name| (&**name.get_ref(), name.span()));
        if let Some((name, span)) = named.or(self.defaults.language.map(|name| (name, table.span()))) {
            return Ok(self.in_language(&bench, name, span)?.0);
        }
        if let Some(term) = term {
            bench.language = lowest_fitting(&self.registry.default_family(), &bench.entry(&term));
        }
        bench.name = bench.language.name().to_owned();
        Ok(bench)
    }

    fn kind<'t>(&self, table: &'t Spanned<ProblemTable>) -> Result<(&'static str, &'t Spanned<Value>)> {
        let kinds = table.get_ref().kinds();
        let given: Vec<_> = kinds.iter().filter_map(|&(key, setting)| Some((key, setting.as_ref()?))).collect();
        match given[..] {
            [only] => Ok(only),
            [] => {
                let keys = listed(&kinds.map(|(key, _)| quoted(key)), "or");
                Err(self.error(table.span(), "it does not say what it asks for").hint(format!("give it one of {keys}")))
            }
            [(first, _), (second, setting), ..] => {
                let error = self.error(setting.span(), format!("it has both `{first}` and `{second}`"));
                Err(error.hint("a problem has one kind, so begin another with `[[problem]]`"))
            }
        }
    }

    /// Fails if the problem has a key that means nothing to its kind.
    fn refuse_stray_keys(&self, table: &ProblemTable, kind: &str) -> Result<()> {
        let span = |setting: &Setting| setting.as_ref().map(Spanned::span);
        let keys: [(&str, Option<Span>, &[&str]); 3] = [
            ("tests", span(&table.tests), &["rules"]),
            ("size", table.size.as_ref().map(Spanned::span), &["rules"]),
            ("hidden", span(&table.hidden), &["program", "rules"]),
        ];
        for (key, span, kinds) in keys {
            if let Some(span) = span.filter(|_| !kinds.contains(&kind)) {
                let kinds: Vec<String> = kinds.iter().map(|kind| quoted(kind)).collect();
                return Err(self.error(span, format!("`{key}` goes only with {}", listed(&kinds, "or"))));
            }
        }
        Ok(())
    }

    fn problem(&mut self, spanned: &Spanned<ProblemTable>) -> Result<Problem> {
        let table = spanned.get_ref();
        let (kind, setting) = self.kind(spanned)?;
        self.refuse_stray_keys(table, kind)?;
        let bench = self.workbench(spanned, term_text(setting.get_ref()))?;
        let points = table.points.as_ref().map_or(1.0, |points| *points.get_ref());
        if let Some(written) = table.points.as_ref().filter(|_| !(0.0..=1e6).contains(&points)) {
            return Err(self.error(written.span(), "`points` must be a number from 0 to a million"));
        }
        let problem = Problem {
            task: self.task(&bench, table, kind, setting)?,
            text: table.text.clone().unwrap_or_default(),
            points,
            bench,
            requires_rules: table.require_rules.or(self.file.require_rules).unwrap_or(self.defaults.requires_rules),
            has_live_marking: table.live_marking.or(self.file.live_marking).unwrap_or(true),
            is_partial: table.partial,
            solution: table.solution.as_ref().map(|solution| self.text(solution, "solution")).transpose()?,
        };
        worked_answer(&problem).map_err(|cause| self.blame(setting.span(), "it has no answer", &cause))?;
        if let (Some(text), Some(written)) = (&problem.solution, &table.solution) {
            let mark = mark_answer(&problem, &Answer::from(Source::typed(text)), self.registry);
            if mark.share.is_some_and(|share| share < 1.0) {
                let message = format!("its solution does not earn full marks: {}", mark.verdict.message);
                let notes = mark.verdict.notes.iter().chain(&mark.teachers_notes).map(|note| note.text.clone());
                return Err(self.error(written.span(), message).hints(notes));
            }
        }
        Ok(problem)
    }

    fn task(&mut self, bench: &Workbench, table: &ProblemTable, kind: &str, setting: &Spanned<Value>) -> Result<Task> {
        let no_answer = |cause: Diagnostic| self.blame(setting.span(), "it has no answer", &cause);
        Ok(match kind {
            "reduce" => Task::Reduce(self.text(setting, kind)?),
            "derive" => Task::Derive(self.text(setting, kind)?),
            "value" => {
                let term = self.text(setting, kind)?;
                Task::Value { expected: successful(bench, &term).map_err(no_answer)?, term }
            }
            "type" => {
                let term = self.text(setting, kind)?;
                Task::Type { expected: bench.type_of(&bench.entry(&term)).map_err(no_answer)?, term }
            }
            "program" => Task::Program(self.program_tests(bench, table, setting)?),
            "counterexample" => Task::Counterexample(self.property(bench, setting)?),
            "rules" => Task::Rules(self.rules(bench, table, setting)?),
            _ if setting.get_ref().as_bool() == Some(true) => Task::Manual,
            _ => return Err(self.error(setting.span(), "write `manual = true`, or give the problem another kind")),
        })
    }

    /// The items of a problem's visible tests and then of its hidden ones, each with its list and whether it is hidden.
    fn tests<'t>(
        &self,
        visible: Option<&'t Spanned<Value>>,
        hidden: &'t Setting,
    ) -> Result<Vec<(&'t Value, Span, bool)>> {
        let mut tests = Vec::new();
        for (list, is_hidden) in [(visible, false), (hidden.as_ref(), true)] {
            let Some(list) = list else { continue };
            let items = list.get_ref().as_array();
            let items = items.ok_or_else(|| self.error(list.span(), "tests stand in a list, between `[` and `]`"))?;
            tests.extend(items.iter().map(|item| (item, list.span(), is_hidden)));
        }
        Ok(tests)
    }

    fn program_tests(
        &self,
        bench: &Workbench,
        table: &ProblemTable,
        list: &Spanned<Value>,
    ) -> Result<Vec<ProgramTest>> {
        const FORM: &str = r#"write a test as { run = "ANSWER 1", gives = "2" }"#;
        let mut tests = Vec::new();
        for (item, span, is_hidden) in self.tests(Some(list), &table.hidden)? {
            let part = |key: &str| item.get(key).and_then(term_text);
            let has_two_keys = item.as_table().is_some_and(|keys| keys.len() == 2);
            let (Some(run), Some(gives), true) = (part("run"), part("gives"), has_two_keys) else {
                return Err(self.error(span, "a test has a `run` and a `gives`, and nothing else").hint(FORM));
            };
            if filled(bench, &run, "") == run {
                return Err(self.error(span, format!("the test {} does not use `{ANSWER}`", quoted(&run))).hint(FORM));
            }
            let no_value = |cause| self.blame(span.clone(), &format!("{} has no value", quoted(&gives)), &cause);
            let expected = successful(bench, &gives).map_err(no_value)?;
            tests.push(ProgramTest { run, gives, expected, is_hidden });
        }
        if tests.is_empty() && !table.partial {
            return Err(self.error(list.span(), "it has no tests").hint(FORM));
        }
        Ok(tests)
    }

    fn property(&mut self, bench: &Workbench, setting: &Spanned<Value>) -> Result<Property> {
        const NAMES: [&str; 3] = ["stuck", "ill-typed but runs", "changes type"];
        let value = setting.get_ref();
        let other = value.as_table().filter(|keys| keys.len() == 1).and_then(|keys| keys.get("differs")?.as_str());
        let property = match (value.as_str(), other) {
            (Some("stuck"), _) => Property::Stuck,
            (Some("ill-typed but runs"), _) => Property::IllTypedButRuns,
            (Some("changes type"), _) => Property::ChangesType,
            (_, Some(other)) => Property::Differs(self.in_language(bench, other, setting.span())?.0),
            (name, None) => {
                let all = format!(r#"write "{}", or {{ differs = "other.rules" }}"#, NAMES.join("\", \""));
                let error = self.error(setting.span(), "there is no such kind of counterexample");
                return Err(error.hint(name.and_then(|name| suggestion(name, NAMES)).unwrap_or(all)));
            }
        };
        require_rules_for(bench, &property).map_err(|cause| self.blame(setting.span(), "it has no answer", &cause))?;
        Ok(property)
    }

    fn rules(&mut self, bench: &Workbench, table: &ProblemTable, setting: &Spanned<Value>) -> Result<RulesTask> {
        let listed = self.tests(table.tests.as_ref(), &table.hidden)?;
        if self.file.for_students && setting.get_ref().is_bool() {
            let test = |(item, span, _)| recorded_test(item).ok_or_else(|| self.error(span, "a test has no `run`"));
            return Ok(RulesTask { solution: None, tests: listed.into_iter().map(test).collect::<Result<_>>()? });
        }
        let name = self.text(setting, "rules")?;
        let (right, loaded) = self.in_language(bench, &name, setting.span())?;
        let Some(loaded) = loaded else {
            return Err(self.error(setting.span(), "`rules` takes the rule file that solves the problem"));
        };
        if right.files.first().is_some_and(|own| bench.files.iter().any(|given| given.name == own.name)) {
            return Err(self.error(setting.span(), "the solution is a file of the language, which students are given"));
        }
        let mut tests = Vec::new();
        for (item, span, is_hidden) in listed {
            let run =
                term_text(item).ok_or_else(|| self.error(span.clone(), "a test of rules is a program in quotes"))?;
            let fails = |cause| self.blame(span, &format!("{name} cannot run {}", quoted(&run)), &cause);
            tests.push(RulesTest { expected: right.run(&run).map_err(fails)?, run, is_hidden });
        }
        let size = table.size.as_ref().map(|size| usize::from(*size.get_ref()));
        let span = table.size.as_ref().map_or(setting.span(), Spanned::span);
        let reference = Reference::new(Rc::clone(&loaded.definition), size, bench.limits);
        let reference = reference.map_err(|cause| self.blame(span, "its programs cannot all be tried", &cause))?;
        let own = right.files.first().cloned().or_else(|| rule_files::built_in_file(&name));
        let text = own.map(|file| file.text.clone()).unwrap_or_default();
        Ok(RulesTask { solution: Some(RulesSolution { text, bench: right, reference }), tests })
    }
}

/// The outcome of a term that must have a value.
fn successful(bench: &Workbench, term: &str) -> Result<Outcome> {
    let outcome = bench.run(term)?;
    outcome.ending.as_ref().map_err(Diagnostic::clone)?;
    Ok(outcome)
}

/// A test of rules in a students' copy, which says what the solution made of it.
fn recorded_test(item: &Value) -> Option<RulesTest> {
    let part = |key: &str| item.get(key).and_then(term_text);
    let fault = if part("fails").as_deref() == Some("type") { Fault::Type } else { Fault::Runtime };
    let value = part("gives").map(|shown| outcome::Value { shown, state: None, ty: part("type") });
    let lines = item.get("prints").and_then(Value::as_array).into_iter().flatten();
    let ending = value.ok_or_else(|| Diagnostic::new(fault, ""));
    let expected = Outcome { ending, printed: lines.filter_map(term_text).collect(), steps: None };
    Some(RulesTest { run: part("run")?, expected, is_hidden: false })
}
