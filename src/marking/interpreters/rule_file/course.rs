//! A rule file, for `steplab test`.

use std::cell::OnceCell;

use super::aiming::{Sample, aimed, is_tested};
use super::expectation::Expectation;
use super::results::{Value, is_number_or_boolean, reports_error};
use crate::marking::interpreters::comparison::{Comparison, Difference, Stage, Symptom, Verdict, distinct};
use crate::marking::interpreters::output::listed_lines;
use crate::marking::interpreters::reference::entry;
use crate::marking::interpreters::testing::course::{Ask, Case, Course, Ending, Generator, LIMITS, Reply};
use crate::rule_files::{Loaded, TestPrograms};
use crate::semantics::words::listed;
use crate::semantics::{Diagnostic, JudgmentKind, Language, Result, Rule, RuleKind};

pub struct RuleFile {
    loaded: Loaded,
    aimed: OnceCell<Vec<Sample>>,
}

impl RuleFile {
    pub fn new(loaded: Loaded) -> Result<Self> {
        if !loaded.language.has(JudgmentKind::Step) && !loaded.language.has(JudgmentKind::Eval) {
            let message = format!(
                "{} has no `run` or `eval` line, so its programs have no results to test",
                loaded.language.name()
            );
            return Err(Diagnostic::usage(message));
        }
        Ok(Self { loaded, aimed: OnceCell::new() })
    }

    fn samples(&self) -> &[Sample] {
        self.aimed.get_or_init(|| aimed(&self.loaded))
    }

    fn has_plain_results(&self) -> bool {
        self.samples().iter().any(Sample::is_plain)
    }

    /// Those whose results are the easiest to compare.
    fn comparable(&self) -> impl Iterator<Item = &Sample> {
        let has_plain_results = self.has_plain_results();
        self.samples()
            .iter()
            .filter(move |own| own.is_plain() || (!has_plain_results && own.expectation.value.is_some()))
    }

    /// No rule has a part in a program that is stuck at once, so one that takes other terms of its form is too liberal.
    fn rules_about_form_of(&self, text: &str) -> Vec<Rule> {
        let Ok(tree) = self.language().parse_tree(&entry(text, &LIMITS)) else { return Vec::new() };
        let alike = self.samples().iter().filter(|own| own.form == tree.whole().label && !own.expectation.is_ill_typed);
        let mut rules = distinct(alike.filter_map(|own| own.expectation.leading.first().copied()));
        rules.sort_by_key(|&rule| self.language().entry(rule).is_some_and(|entry| entry.kind == RuleKind::Search));
        rules
    }

    /// Whether `lines`, which come before the result, are what the program prints. Others may be debugging.
    fn prints_alike(&self, expectation: &Expectation, lines: &[&str]) -> bool {
        if self.samples().iter().all(|own| own.expectation.printed.is_empty()) {
            return true;
        }
        let printed = expectation.printed.iter().filter(|line| !line.trim().is_empty());
        let ours: Vec<Value> = printed.map(|line| Value::of_line(line)).collect();
        let is_known = |line: &&&str| is_number_or_boolean(line) || ours.iter().any(|own| own.is_line(line));
        let theirs: Vec<&&str> = lines.iter().filter(is_known).collect();
        theirs.len() == ours.len() && ours.iter().zip(theirs).all(|(own, line)| own.is_line(line))
    }

    /// How the reply is wrong, if it is. An error if there is no telling.
    fn symptom(
        &self,
        expectation: &Expectation,
        lines: &[&str],
        reply: &Reply,
    ) -> std::result::Result<Option<Symptom>, ()> {
        let is_printed = |line: &&str| expectation.printed.iter().any(|own| own == line);
        let says_error = |line: &str| reports_error(line) && !is_printed(&line);
        let has_failed = reply.ending != Ending::Exited(Some(0));
        let says_so = lines.iter().copied().chain(reply.errors.lines()).any(says_error);
        let Some(value) = &expectation.value else {
            let symptom = if expectation.is_ill_typed { Symptom::AcceptsIllTyped } else { Symptom::MissedError };
            return Ok((!has_failed && !says_so).then_some(symptom));
        };
        // A blank string leaves no line.
        let is_blank = matches!(value, Value::Text(text) if text.trim().is_empty());
        let blank_line = [""].into_iter().filter(|_| is_blank && lines.last().is_none_or(is_printed));
        let lines: Vec<&str> = lines.iter().copied().chain(blank_line).collect();
        let before = &lines[..lines.len().saturating_sub(1)];
        match value.is_last_of(&lines, self.language()) {
            _ if has_failed => Ok(Some(Symptom::WrongError)),
            Some(true) => Ok((!self.prints_alike(expectation, before)).then_some(Symptom::WrongOutput)),
            _ if lines.last().map_or(says_so, |line| says_error(line)) => Ok(Some(Symptom::WrongError)),
            Some(false) => Ok(Some(Symptom::WrongResult)),
            None if lines.is_empty() => Ok(Some(Symptom::WrongResult)),
            None => Err(()),
        }
    }
}

impl Course for RuleFile {
    fn language(&self) -> &dyn Language {
        &*self.loaded.language
    }

    fn trivial(&self) -> Vec<String> {
        self.comparable().take(4).map(|own| own.text.clone()).collect()
    }

    fn advice(&self) -> &'static str {
        "the command gets a program in the rule file's own syntax, and must print its result on the last line"
    }

    fn probe(&mut self, _ask: Ask) -> Result<Vec<String>> {
        let (language, reached) = (self.language(), self.rules());
        let entries = language.rules().iter().filter(|entry| is_tested(language, entry.judgment));
        let others: Vec<&str> =
            entries.filter(|entry| !reached.contains(&entry.rule)).map(|entry| entry.rule.name).collect();
        let note = || {
            format!(
                "Not tested, as no short program with a result that can be compared was found: {}.",
                listed(&others, "and")
            )
        };
        Ok((!others.is_empty()).then(note).into_iter().collect())
    }

    fn aimed(&self) -> Vec<Case> {
        let case = |own: &Sample| Case { text: own.text.clone(), aims: Vec::new(), rules: own.expectation.rules() };
        self.samples().iter().map(case).collect()
    }

    fn generator(&self, seed: u64) -> Generator<'_> {
        // The aimed programs are drawn from seed 0.
        let mut programs = TestPrograms::new(&self.loaded.definition, seed.wrapping_add(1));
        let has_plain_results = self.has_plain_results();
        Box::new(move || {
            let text = programs.draw(None)?;
            let expectation = Expectation::of(self.language(), &text)?;
            let value = expectation.value.as_ref()?;
            programs.build_on_last();
            let is_telling = (value.is_plain() || !has_plain_results) && expectation.applications.len() > 2;
            is_telling.then(|| Case { text, aims: Vec::new(), rules: expectation.rules() })
        })
    }

    fn admit(&self, text: &str) -> Option<Case> {
        Some(Case { text: text.to_owned(), aims: Vec::new(), rules: Expectation::of(self.language(), text)?.rules() })
    }

    fn atoms(&self) -> Vec<String> {
        const MOST: usize = 4;
        let is_one_word = |own: &&Sample| self.language().lexicon().code_tokens(&own.text).count() == 1;
        let words = self.samples().iter().filter(is_one_word).map(|own| own.text.clone());
        ["1".to_owned()].into_iter().chain(words.take(MOST)).collect()
    }

    fn compare(&self, text: &str, reply: &Reply) -> Comparison {
        let Some(expectation) = Expectation::of(self.language(), text) else {
            return Comparison::unknown("the program has no settled result");
        };
        let lines: Vec<&str> =
            reply.lines.iter().filter(|line| !line.is_decoration()).map(|line| line.text.trim()).collect();
        let symptom = match self.symptom(&expectation, &lines, reply) {
            Ok(Some(symptom)) => symptom,
            Ok(None) => return Comparison { passed: expectation.rules(), ..Comparison::of(Verdict::Agrees) },
            Err(()) if self.has_plain_results() => return Comparison::of(Verdict::Agrees),
            Err(()) => {
                return Comparison::unknown("its result is no number, boolean or string, and is not printed as a term");
            }
        };
        let complaint =
            reply.errors.lines().rfind(|line| reports_error(line)).filter(|line| !lines.contains(&line.trim()));
        let shown = &lines[lines.len().saturating_sub(expectation.printed.len() + 3)..];
        let mut got = listed_lines(shown.iter().copied().chain(complaint.filter(|_| symptom == Symptom::WrongError)));
        if let Ending::Exited(Some(status @ 1..)) = reply.ending {
            got += &format!(", and exit status {status}");
        }
        let end = if expectation.value.is_some() {
            expectation.text.clone()
        } else {
            format!("an error: {}", expectation.text)
        };
        let expected = listed_lines(expectation.printed.iter().chain([&end]).map(String::as_str));
        let suspects = match (&expectation.value, expectation.steps.is_empty()) {
            (None, true) if expectation.leading.is_empty() => self.rules_about_form_of(text),
            (_, true) => expectation.leading.clone(),
            // Any step may be the wrong one, and only the other programs can tell which.
            (_, false) => Vec::new(),
        };
        let mut involved = distinct(expectation.rules().into_iter().chain(suspects.first().copied()));
        // A typing rule cannot give a wrong value to a program that it lets through.
        let is_typing = |rule: &Rule| (self as &dyn Course).is_typing(*rule);
        if matches!(symptom, Symptom::WrongResult | Symptom::WrongOutput) && !involved.iter().all(is_typing) {
            involved.retain(|rule| !is_typing(rule));
        }
        let difference = Difference::new(Stage::Result, symptom, got, expected);
        Comparison::of(Difference {
            suspects,
            involved,
            facets: expectation.premises,
            restarts: expectation.later,
            ..difference
        })
    }

    fn rules(&self) -> Vec<Rule> {
        let errors = self.samples().iter().filter(|own| own.expectation.value.is_none());
        let reached = distinct(self.comparable().chain(errors).flat_map(|own| own.expectation.rules()));
        self.language().rules().iter().map(|entry| entry.rule).filter(|rule| reached.contains(rule)).collect()
    }
}
