//! Steps a term with a student, asking for each rule and then for each term.

use std::rc::Rc;

use super::compare::{addresses_on_screen, compare};
use super::hints;
use super::position::Position;
use super::reductions::diagnose::WrongStep;
use super::reductions::naming::{Chain, Names, chain_text, unknown_name};
use super::reductions::reading::{Cleaned, Phrase, RuleNames, Vocabulary, arrow_at};
use super::verdict::{Judged, Status, Verdict};
use crate::lang::Registry;
use crate::semantics::words::{clipped, counted, quoted};
use crate::semantics::{Diagnostic, Language, Limits, Machine, Markup, Result, Rule, Source, Style, ViewOptions};

const KEYS: &str = "`?` gives a hint, Enter shows the answer, and `:abort` leaves.";

/// A quiz on a run that never ends still has to.
const MOST_STEPS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    Rule,
    Term,
}

pub struct Quiz {
    registry: Registry,
    rules: RuleNames,
    position: Position,
    /// The step being asked about; nothing once the quiz is over.
    step: Option<(Position, Vec<Rule>)>,
    question: Question,
    hints_on_question: usize,
    hints: usize,
    asked: usize,
    right: usize,
}

impl Quiz {
    /// The quiz, and the lines that open it. The last of those is the first question.
    pub fn start(
        registry: &Registry,
        language: Rc<dyn Language>,
        machine: Box<dyn Machine>,
        limits: &Limits,
    ) -> Result<(Self, Vec<Markup>)> {
        let rules = RuleNames::of(std::slice::from_ref(&language));
        let position = Position::new(language, machine, *limits);
        let Some((next, _)) = position.next()? else {
            return Err(Diagnostic::usage("there is nothing to ask: this takes no steps"));
        };
        next.tree().map_err(|_| Diagnostic::usage("this is too large for a quiz"))?;
        let mut quiz = Self {
            registry: registry.clone(),
            rules,
            position,
            step: None,
            question: Question::Rule,
            hints_on_question: 0,
            hints: 0,
            asked: 0,
            right: 0,
        };
        let form = "Answer each step twice: with its rule's name, and then with the whole next term.";
        let mut lines = vec![Markup::styled(Style::Faint, form), Markup::styled(Style::Faint, KEYS)];
        quiz.open_step(&mut lines);
        Ok((quiz, lines))
    }

    pub fn is_over(&self) -> bool {
        self.step.is_none()
    }

    pub fn score(&self) -> Markup {
        let hints = if self.hints > 0 { format!(", with {}", counted(self.hints, "hint")) } else { String::new() };
        Markup::styled(Style::Heading, format!("Score: {} of {}", self.right, self.asked)).and(hints)
    }

    /// The reply to one line from the student, ending in the next question or the score.
    pub fn answer(&mut self, line: &str) -> Vec<Markup> {
        let Some((next, chain)) = self.step.clone() else { return Vec::new() };
        let line = line.trim();
        let is_one_of = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(line));
        let judged = match self.question {
            _ if is_one_of(&["?", "??", "hint"]) => return self.hint(&chain),
            _ if line.is_empty() => None,
            Question::Rule => Some(self.judge_rule(line, &chain)),
            Question::Term => Some(self.judge_term(line, &next)),
        };
        // These words can be answers too, in a language that has them.
        if !matches!(judged, Some(Ok(Ok(())))) && is_one_of(&["help", "quit", "exit", "q", "abort", "skip"]) {
            return vec![
                Markup::styled(Style::Hint, "To answer, ").and(self.form()).and("."),
                Markup::styled(Style::Faint, KEYS),
                self.question(),
            ];
        }
        let judged = match judged.transpose() {
            Ok(judged) => judged,
            Err(slip) => return self.ask_again(&slip),
        };
        let solution = match self.question {
            Question::Rule => {
                Markup::from("The step is by ").with(Style::Rule, clipped(&chain_text(&chain), 400)).and(".")
            }
            Question::Term => format!("It steps to {}", next.shown()).into(),
        };
        let mut lines = Vec::new();
        match judged {
            Some(Ok(())) => {
                self.right += 1;
                lines.push(Markup::styled(Style::Success, "Right."));
            }
            Some(Err(error)) => {
                lines.push(Markup::styled(Style::Error, "No: ").and(&error.message));
                lines.extend(error.notes.iter().map(|note| Markup::styled(Style::Hint, &note.text)));
                lines.push(solution);
            }
            None => lines.push(solution),
        }
        (self.asked, self.hints_on_question) = (self.asked + 1, 0);
        if self.question == Question::Rule {
            self.question = Question::Term;
            lines.push(self.question());
        } else {
            (self.position, self.question) = (next, Question::Rule);
            self.open_step(&mut lines);
        }
        lines
    }

    /// Shows the state, and then asks about its step or ends the quiz.
    fn open_step(&mut self, lines: &mut Vec<Markup>) {
        lines.push(format!("  {}", self.position.shown()).into());
        if let Some(memory) =
            self.position.machine.view(&ViewOptions::SCREEN).memory.filter(|memory| !memory.cells.is_empty())
        {
            let cells: Vec<_> = memory.cells.iter().map(|cell| format!("{} = {}", cell.address, cell.text)).collect();
            lines.push(Markup::styled(Style::Faint, format!("  | {}", cells.join(", "))));
        }
        self.step = None;
        let farewell = match self.position.next() {
            Ok(Some(_)) if self.asked >= 2 * MOST_STEPS => format!("The run goes on, but {MOST_STEPS} steps will do."),
            Ok(Some((next, _))) if next.tree().is_err() => "The next term is too large to ask for.".to_owned(),
            Ok(Some(step)) => {
                self.step = Some(step);
                return lines.push(self.question());
            }
            Ok(None) => match self.position.machine.verdict(&self.position.limits) {
                Ok(()) => "That is the end of the run.".to_owned(),
                Err(error) => format!("The run ends in an error: {error}"),
            },
            Err(limit) => format!("The quiz stops here: {limit}"),
        };
        lines.extend([farewell.into(), self.score()]);
    }

    fn question(&self) -> Markup {
        let (question, form) = match self.question {
            Question::Rule => ("which rule does the work?", " (its name)"),
            Question::Term => ("what is the next term?", " (all of it)"),
        };
        Markup::styled(Style::Heading, format!("Step {}: {question}", self.asked / 2 + 1)).with(Style::Faint, form)
    }

    /// A slip costs nothing.
    fn ask_again(&self, why: &Verdict) -> Vec<Markup> {
        let notes = why.notes.iter().map(|note| Markup::styled(Style::Hint, &note.text));
        let first = Markup::styled(Style::Hint, "Try again: ").and(&why.message);
        [first].into_iter().chain(notes).chain([self.question()]).collect()
    }

    /// What form of answer the open question wants.
    fn form(&self) -> &'static str {
        match self.question {
            Question::Rule => "give the name of one rule, or the whole chain with commas between",
            Question::Term => "write the whole term after the step, in the form shown above",
        }
    }

    fn slip(&self, message: impl Into<String>) -> Verdict {
        Verdict::wrong(0, message).note(self.form())
    }

    /// Fails on a slip; otherwise gives the mistake in the line, if any.
    fn judge_rule(&self, line: &str, chain: &[Rule]) -> Judged<Judged<()>> {
        let (language, chain) = (&*self.position.language, Chain { rules: chain, machine: &*self.position.machine });
        let mut given = self.rules.given(line);
        let is_one_word = !line.contains(char::is_whitespace) && line.starts_with(char::is_alphabetic);
        if given.runs.is_empty() && is_one_word && line.chars().all(char::is_alphanumeric) {
            given.runs.push((line.to_owned(), 1));
        } else if given.runs.is_empty() || !given.is_list {
            return Err(self.slip("that is not the name of a rule; the rule comes first, and then the term").into());
        }
        let names = Names(vec![given]);
        let unknown =
            names.each().filter(|name| !chain.has(name)).find_map(|name| unknown_name(language, &self.registry, name));
        unknown.map_or_else(|| Ok(names.judge(language, &self.registry, chain)), |slip| Err(slip.into()))
    }

    /// The same for a term.
    fn judge_term(&self, line: &str, next: &Position) -> Judged<Judged<()>> {
        let Position { language, limits, .. } = next;
        let vocabulary = Vocabulary::new(language, &format!("{} {}", self.position.shown(), next.shown()));
        let whole = Cleaned::new(&Source::typed(line), language.lexicon());
        // The student may start with an arrow, as on paper.
        let arrow = arrow_at(&whole.text, language.lexicon()).filter(|arrow| !arrow.is_weak || arrow.span.len() > 1);
        let phrase = Phrase::new(arrow.map_or(0, |arrow| arrow.span.end)..whole.text.len());
        let attempt = phrase.attempt(&whole, &self.rules, &vocabulary, limits);
        let addresses = &addresses_on_screen(&self.position);
        let outcome = attempt.as_ref().ok().map(|attempt| compare(&attempt.tree, next, addresses));
        if !matches!(outcome, Some(Ok(_))) && self.rules.is_label(line) && !vocabulary.has_name(line) {
            return Err(self.slip("that is a rule, and the term is wanted now").into());
        }
        let attempt = attempt.map_err(|error| self.slip(&error.message))?;
        if attempt.tree.leaves_parts_open() {
            return Err(self.slip("that leaves a part of the state open, as `_` does, and earns nothing").into());
        }
        let Some(Err(mismatch)) = outcome else { return Ok(Ok(())) };
        if let Some(word) = vocabulary.strange_word(&attempt.tree) {
            return Err(self.slip(format!("{} is no part of this term", quoted(&word.label))).into());
        }
        let wrong = WrongStep { before: &self.position, after: next, attempt: &attempt, addresses, unwritten: 0 };
        let verdict = wrong.diagnose(&mismatch);
        if verdict.status == Status::Wrong { Ok(Err(verdict.into())) } else { Err(verdict.into()) }
    }

    fn hint(&mut self, chain: &[Rule]) -> Vec<Markup> {
        let entry = chain.last().and_then(|rule| self.position.language.entry(*rule));
        let mut lines = entry.map_or(Vec::new(), |entry| match self.question {
            Question::Rule => hints::for_rule(&self.position, chain, entry, self.hints_on_question),
            Question::Term => hints::for_term(&self.position, entry, self.hints_on_question),
        });
        (self.hints, self.hints_on_question) = (self.hints + 1, self.hints_on_question + 1);
        lines.push(self.question());
        lines
    }
}
