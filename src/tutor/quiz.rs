//! Steps a term with a student, asking for each rule and then for each term.

use std::rc::Rc;

use super::compare::{Addresses, Comparison, matching};
use super::diagnose::WrongStep;
use super::naming::{Names, chain_text, step_rules};
use super::position::Position;
use super::sequence::{Attempt, segments};
use super::verdict::Judged;
use crate::semantics::words::{clipped, counted, listed};
use crate::semantics::{Diagnostic, Language, Limits, Machine, Markup, Result, Rule, Source, Style, ViewOptions};

/// A quiz on a run that never ends still has to.
const MOST_STEPS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    Rule,
    Term,
}

pub struct Quiz {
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
        language: Rc<dyn Language>,
        machine: Box<dyn Machine>,
        limits: &Limits,
    ) -> Result<(Self, Vec<Markup>)> {
        let position = Position::new(language, machine, *limits);
        let Some((next, _)) = position.next()? else {
            return Err(Diagnostic::usage("there is nothing to ask: this takes no steps"));
        };
        next.tree().map_err(|_| Diagnostic::usage("this is too large for a quiz"))?;
        let mut quiz =
            Self { position, step: None, question: Question::Rule, hints_on_question: 0, hints: 0, asked: 0, right: 0 };
        let mut lines =
            vec![Markup::styled(Style::Faint, "`?` gives a hint, Enter shows the answer, and `:abort` leaves.")];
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
        let judged = match (line.trim(), self.question) {
            ("?", _) => return self.hint(&chain),
            ("", _) => None,
            (line, Question::Rule) => Some(match Names::read(line.strip_prefix("by ").unwrap_or(line)) {
                Some(names) => names.judge(&*next.language, &chain),
                None => return self.ask_again("that is not the name of a rule; give the rule first, then the term"),
            }),
            (line, Question::Term) => match self.judge_term(line, &next) {
                Ok(judged) => Some(judged),
                Err(unreadable) => return self.ask_again(&unreadable.message),
            },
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
        let question =
            if self.question == Question::Rule { "which rule does the work?" } else { "what is the next term?" };
        Markup::styled(Style::Heading, format!("Step {}: {question}", self.asked / 2 + 1))
    }

    /// A slip of the keyboard costs nothing.
    fn ask_again(&self, why: &str) -> Vec<Markup> {
        vec![Markup::styled(Style::Hint, "Try again: ").and(why), self.question()]
    }

    /// Fails if the line cannot be read; otherwise gives the mistake in it, if any.
    fn judge_term(&self, line: &str, next: &Position) -> Result<Judged<()>> {
        let source = Source::typed(line);
        // The student may start with an arrow, as on paper.
        let body =
            segments(next.language.lexicon(), &source.text).map(|segment| segment.body).find(|body| !body.is_empty());
        let attempt = Attempt::read(&*next.language, source.place(body.unwrap_or(0..source.text.len())), &next.limits)?;
        // The addresses on the screen keep their names.
        let shown = self.position.tree().ok().and_then(|tree| matching(&tree, &self.position, &Addresses::default()));
        let addresses = &shown.unwrap_or_default();
        let outcome = Comparison::new(next, addresses).states(&attempt.tree, &next.tree()?);
        let slip = WrongStep { before: &self.position, after: next, attempt: &attempt, addresses };
        Ok(outcome.map(drop).map_err(|mismatch| slip.diagnose(&mismatch).into()))
    }

    /// Each hint on one question gives away more than the last.
    fn hint(&mut self, chain: &[Rule]) -> Vec<Markup> {
        let (language, machine) = (self.position.language.clone(), &self.position.machine);
        let Some(entry) = chain.last().and_then(|rule| language.rule(rule.0)) else { return vec![self.question()] };
        let hint = |text: &str| Markup::styled(Style::Hint, "Hint: ").and(text);
        let redex = || {
            let term = machine.view(&ViewOptions::SCREEN).term;
            let marks = term.marks.iter().map(|(span, style)| (span.start + 2..span.end + 2, *style)).collect();
            Markup { marks, ..format!("  {}", term.text).into() }
        };
        let mut lines = match (self.question, self.hints_on_question) {
            (Question::Rule, 0) => vec![hint("the step happens here."), redex()],
            (Question::Rule, _) => {
                let shares_form = |rule: &Rule| {
                    language
                        .rule(rule.0)
                        .is_some_and(|other| other.fit.forms.iter().any(|form| entry.fit.forms.contains(form)))
                };
                let mut rivals: Vec<_> =
                    step_rules(&*language).filter(shares_form).filter(|rule| *rule != entry.rule).take(3).collect();
                rivals.push(entry.rule);
                rivals.sort();
                vec![hint(&format!("it is {}.", listed(&rivals.iter().map(|rule| rule.0).collect::<Vec<_>>(), "or")))]
            }
            (Question::Term, 0) => vec![hint(entry.sentence), redex()],
            (Question::Term, _) => {
                let reduction = machine
                    .explainer()
                    .explain(&self.position.limits)
                    .and_then(|mut explanation| explanation.reductions.pop());
                vec![hint(&reduction.map_or(entry.conclusion.to_string(), |step| {
                    format!("{} becomes {}", step.before.text, step.after.text)
                }))]
            }
        };
        (self.hints, self.hints_on_question) = (self.hints + 1, self.hints_on_question + 1);
        lines.push(self.question());
        lines
    }
}
