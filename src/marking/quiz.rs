//! Steps a term with a student, asking for each rule and then for each term.

use std::rc::Rc;

use super::compare::{addresses_on_screen, compare, matching};
use super::hints;
use super::position::{Position, Successor};
use super::reductions::diagnose::WrongStep;
use super::reductions::naming::{Chain, Names, chain_text, unknown_name};
use super::reductions::reading::{Attempt, Phrase, TermReader, Vocabulary, arrow_at};
use super::text::cleaned::Cleaned;
use super::text::rule_names::RuleNames;
use super::verdict::{Judged, Status, Verdict};
use crate::lang::Registry;
use crate::semantics::words::{clipped, counted, quoted};
use crate::semantics::{Diagnostic, Language, Limits, Machine, Markup, Result, Source, Style, ViewOptions};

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
    terms: TermReader,
    position: Position,
    /// The steps that can come next, and first the one being asked about. None once the quiz is over.
    steps: Vec<Successor>,
    question: Question,
    gives_second_try: bool,
    is_second_try: bool,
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
        let terms = TermReader::new(Rc::new(RuleNames::of(std::slice::from_ref(&language))), *limits);
        let position = Position::new(language, machine, *limits);
        let Some((next, _)) = position.next()? else {
            return Err(Diagnostic::usage("there is nothing to ask: this takes no steps"));
        };
        next.tree().map_err(|_| Diagnostic::usage("this is too large for a quiz"))?;
        let mut quiz = Self {
            registry: registry.clone(),
            terms,
            position,
            steps: Vec::new(),
            question: Question::Rule,
            gives_second_try: false,
            is_second_try: false,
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

    /// The same quiz, in which a first wrong answer is explained and asked again. That earns nothing.
    pub fn with_second_try(self) -> Self {
        Self { gives_second_try: true, ..self }
    }

    pub fn is_over(&self) -> bool {
        self.steps.is_empty()
    }

    pub fn score(&self) -> Markup {
        let hints = if self.hints > 0 { format!(", with {}", counted(self.hints, "hint")) } else { String::new() };
        Markup::styled(Style::Heading, format!("Score: {} of {}", self.right, self.asked)).and(hints)
    }

    /// The reply to one line from the student, ending in the next question or the score.
    pub fn answer(&mut self, line: &str) -> Vec<Markup> {
        if self.is_over() {
            return Vec::new();
        }
        let line = line.trim();
        let is_one_of = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(line));
        let judged = match self.question {
            _ if is_one_of(&["?", "??", "hint"]) => return self.hint(),
            _ if line.is_empty() => None,
            Question::Rule => Some(self.judge_rule(line)),
            Question::Term => Some(self.judge_term(line)),
        };
        // These words can be answers too, in a language that has them.
        if !matches!(judged, Some(Ok(Ok(_)))) && is_one_of(&["help", "quit", "exit", "q", "abort", "skip"]) {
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
        if let Some(Ok(index)) = judged {
            self.steps.swap(0, index);
        }
        let Successor { after: next, chain, .. } = self.steps[0].clone();
        let is_one_of_several = self.steps.len() > 1;
        let solution = match self.question {
            Question::Rule => Markup::from(if is_one_of_several { "One step is by " } else { "The step is by " })
                .with(Style::Rule, clipped(&chain_text(&chain), 400))
                .and("."),
            Question::Term => {
                format!("It {} to {}", if is_one_of_several { "can step" } else { "steps" }, next.shown()).into()
            }
        };
        let mut lines = Vec::new();
        match judged {
            Some(Ok(_)) if self.is_second_try => {
                lines.push(Markup::styled(Style::Success, "Right, at the second try."))
            }
            Some(Err(error)) if self.gives_second_try && !self.is_second_try => {
                self.is_second_try = true;
                let why = Markup::styled(Style::Error, "No: ").and(&error.discreetly().message);
                return vec![why, Markup::styled(Style::Hint, "Try once more."), self.question()];
            }
            Some(Ok(_)) => {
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
        self.asked += 1;
        self.hints_on_question = 0;
        self.is_second_try = false;
        if self.question == Question::Rule {
            self.question = Question::Term;
            lines.push(self.question());
        } else {
            self.position = next;
            self.question = Question::Rule;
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
        self.steps.clear();
        let farewell = match self.position.successors() {
            Ok(steps) if steps.is_empty() => match self.position.machine.verdict(&self.position.limits) {
                Ok(()) => "That is the end of the run.".to_owned(),
                Err(error) => format!("The run ends in an error: {error}"),
            },
            Ok(_) if self.asked >= 2 * MOST_STEPS => format!("The run goes on, but {MOST_STEPS} steps will do."),
            Ok(steps) if steps[0].after.tree().is_err() => "The next term is too large to ask for.".to_owned(),
            Ok(steps) => {
                self.steps = steps;
                return lines.push(self.question());
            }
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

    /// Fails on a slip; otherwise gives the step that the line answers, or its mistake.
    fn judge_rule(&self, line: &str) -> Judged<Judged<usize>> {
        let mut given = self.terms.rules.given(line);
        let is_one_word = !line.contains(char::is_whitespace) && line.starts_with(char::is_alphabetic);
        if given.runs.is_empty() && is_one_word && line.chars().all(char::is_alphanumeric) {
            given.runs.push((line.to_owned(), 1));
        } else if given.runs.is_empty() || !given.is_list {
            return Err(self.slip("that is not the name of a rule; the rule comes first, and then the term").into());
        }
        let names = Names(vec![given]);
        let chains = || self.steps.iter().map(Chain::of);
        if let Some(index) = chains().position(|chain| names.judge(&self.registry, chain).is_ok()) {
            return Ok(Ok(index));
        }
        let mut unused = names.each().filter(|name| !chains().any(|chain| chain.has(name)));
        if let Some(slip) = unused.find_map(|name| unknown_name(&*self.position.language, &self.registry, name)) {
            return Err(slip.into());
        }
        let nearest = chains().position(|chain| names.each().all(|name| chain.has(name))).unwrap_or(0);
        Ok(names.judge(&self.registry, Chain::of(&self.steps[nearest])).map(|()| nearest))
    }

    /// The same for a term.
    fn judge_term(&self, line: &str) -> Judged<Judged<usize>> {
        let next = &self.steps[0].after;
        let language = &next.language;
        let defined = next.machine.session().names().join(" ");
        let defined = if next.shows_whole_state() { &*defined } else { "" };
        let vocabulary = Vocabulary::new(language, [&*self.position.shown(), &next.shown(), defined]);
        let addresses = &addresses_on_screen(&self.position);
        let step_to = |attempt: &Attempt| {
            self.steps.iter().position(|step| matching(&attempt.tree, &step.after, addresses).is_some())
        };
        let mut readings = self.readings(line, &vocabulary);
        let right = readings.iter().position(|attempt| attempt.as_ref().is_ok_and(|own| step_to(own).is_some()));
        if right.is_none() && self.terms.rules.is_label(line) && !vocabulary.has_name(line) {
            return Err(self.slip("that is a rule, and the term is wanted now").into());
        }
        let attempt = readings.swap_remove(right.unwrap_or(0)).map_err(|error| self.slip(&error.message))?;
        if attempt.tree.leaves_parts_open() {
            return Err(self.slip("that leaves a part of the state open, as `_` does, and earns nothing").into());
        }
        let (None, Err(mismatch)) = (right, compare(&attempt.tree, next, addresses)) else {
            return Ok(Ok(step_to(&attempt).unwrap_or(0)));
        };
        if let Some(word) = vocabulary.strange_word(&attempt.tree) {
            return Err(self.slip(format!("{} is no part of this term", quoted(&word.label))).into());
        }
        let wrong = WrongStep { successors: &self.steps, attempt: &attempt, addresses, unwritten: 0 };
        let verdict = wrong.diagnose(&mismatch);
        if verdict.status == Status::Wrong { Ok(Err(verdict.into())) } else { Err(verdict.into()) }
    }

    /// The terms that `line` may be, and first the likeliest.
    fn readings(&self, line: &str, vocabulary: &Vocabulary) -> Vec<Result<Attempt>> {
        let lexicon = vocabulary.language.lexicon();
        let source = Source::typed(line);
        let whole = Cleaned::new(&source, lexicon);
        // The student may start with an arrow, as on paper.
        let arrow = arrow_at(&whole.text, lexicon).filter(|arrow| !arrow.is_weak || arrow.span.len() > 1);
        let after_arrow =
            arrow.map_or(0, |arrow| whole.text.len() - whole.text[arrow.span.end..].trim_start_matches('β').len());
        let mut readings = Vec::new();
        for (whole, start) in [(whole, after_arrow), (Cleaned::verbatim(&source, lexicon), 0)] {
            let phrase = Phrase::new(start..whole.text.len());
            let likeliest = self.terms.attempt(&whole, &phrase, vocabulary);
            let others = likeliest.iter().flat_map(|own| self.terms.others(&whole, &phrase, vocabulary, own));
            let others: Vec<Result<Attempt>> = others.map(Ok).collect();
            readings.push(likeliest);
            readings.extend(others);
        }
        readings
    }

    fn hint(&mut self) -> Vec<Markup> {
        let Successor { before, chain, .. } = &self.steps[0];
        let entry = chain.last().and_then(|rule| before.language.entry(*rule));
        let mut lines = entry.map_or(Vec::new(), |entry| match self.question {
            Question::Rule => hints::for_rule(before, chain, entry, self.hints_on_question),
            Question::Term => hints::for_term(before, entry, self.hints_on_question),
        });
        self.hints += 1;
        self.hints_on_question += 1;
        lines.push(self.question());
        lines
    }
}
