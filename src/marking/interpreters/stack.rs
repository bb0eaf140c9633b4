//! The stack language's course. Its driver shows no states, only what the program printed.

use std::rc::Rc;

use super::comparison::{Comparison, Difference, Stage, Symptom, Verdict};
use super::output::{Exception, listed_lines};
use super::reference::{Evaluation, entry};
use super::testing::course::{Case, Course, Generator, LIMITS, Reply};
use super::testing::tables::{self, TabledCourse};
use crate::semantics::{Language, Rule};

pub struct Stack(pub Rc<dyn Language>);

const PANIC: &str = "panic";
const RETURNS: [&str; 5] = ["ret1", "ret2", "ret3", "ret4", "ret5"];

/// The text of a panic is the student's own.
fn canonical(line: &str) -> &str {
    if line.starts_with(PANIC) { PANIC } else { line.trim_end() }
}

/// Whether a closure's link can go stale: one is made inside a call and kept, in a run that also captures.
fn may_go_stale(steps: &[Rule]) -> bool {
    let mut depth = 0;
    let keeps_a_closure = steps.windows(2).any(|pair| {
        depth += i32::from(pair[0].name == "call") - i32::from(RETURNS.contains(&pair[0].name));
        depth > 0 && pair[0].name == "pushFun" && !["ret1", "call"].contains(&pair[1].name)
    });
    keeps_a_closure && steps.contains(&Rule::named("ret1"))
}

impl Stack {
    fn evaluate(&self, text: &str) -> Evaluation {
        Evaluation::by_small_steps(&*self.0, &entry(text, &LIMITS))
    }

    /// The rules that the commands of `text` use alone. A parser meets even those that are never run.
    fn rules_of_commands(&self, text: &str) -> Vec<Rule> {
        let tokens: Vec<&str> = self.0.lexicon().code_tokens(text).map(|token| token.text).collect();
        let commands = tokens.windows(1).chain(tokens.windows(2)).map(|command| command.join(" "));
        commands.filter_map(|command| self.evaluate(&command).steps.first().copied()).collect()
    }
}

impl TabledCourse for Stack {
    fn tables(&self) -> [&'static str; 2] {
        [include_str!("programs/stack-aimed.txt"), include_str!("programs/stack-grammar.txt")]
    }
}

impl Course for Stack {
    fn language(&self) -> &dyn Language {
        &*self.0
    }

    fn trivial(&self) -> Vec<String> {
        ["1 .", "True .", ".", "+"].map(str::to_owned).into()
    }

    fn advice(&self) -> &'static str {
        "the starter code has `let _ = main ()` commented out; take the comment away, and give no `{}`, since it reads standard input"
    }

    fn aimed(&self) -> Vec<Case> {
        tables::aimed(self)
    }

    fn generator(&self, seed: u64) -> Generator<'_> {
        tables::generator(self, seed)
    }

    fn admit(&self, text: &str) -> Option<Case> {
        let evaluation = self.evaluate(text);
        let is_small = |line: &String| line.parse::<i64>().ok().is_none_or(|number| number.abs() < 1 << 30);
        let is_fair =
            evaluation.has_ended() && evaluation.output.iter().all(is_small) && !may_go_stale(&evaluation.steps);
        is_fair.then(|| Case { text: text.to_owned(), aims: Vec::new(), rules: evaluation.rules })
    }

    fn atoms(&self) -> Vec<String> {
        vec!["1".to_owned()]
    }

    fn respell(&self, text: &str) -> Option<String> {
        Some(self.0.lexicon().code_tokens(text).map(|token| token.text).collect::<Vec<_>>().join(" "))
    }

    fn kindred(&self) -> &'static [&'static str] {
        &["ret1 ret2 ret3 ret4 ret5", "retErr1 retErr2 retErr3"]
    }

    fn compare(&self, text: &str, Reply { lines, .. }: &Reply) -> Comparison {
        let evaluation = self.evaluate(text);
        let expected: Vec<&str> = evaluation.output.iter().map(|line| canonical(line)).collect();
        let printed = || lines.iter().map(|line| line.text.as_str());
        // Any other line may be the student's debugging.
        let is_known = |line: &&str| {
            let is_word = [PANIC, "true", "false", "<closure>"].iter().any(|word| line.eq_ignore_ascii_case(word));
            is_word || expected.contains(line) || line.parse::<i64>().is_ok()
        };
        let got: Vec<&str> = printed().map(canonical).filter(is_known).collect();
        let panics = |lines: &[&str]| lines.contains(&PANIC);
        let exception = Exception::first(lines, &[]).map(|(_, exception)| exception);
        let symptom = match exception {
            Some(exception) => Symptom::of_crash(&exception),
            None if printed().any(|line| line.trim() == "Parse Error") => Symptom::Rejects,
            None if got == expected => {
                return Comparison { passed: evaluation.rules, ..Comparison::of(Verdict::Agrees) };
            }
            None if panics(&expected) && !panics(&got) => Symptom::MissedError,
            None if panics(&got) && !panics(&expected) => Symptom::WrongError,
            None => Symptom::WrongOutput,
        };
        let shown = exception
            .map_or_else(|| listed_lines(printed().filter(|line| !line.is_empty())), |own| own.text.to_owned());
        let difference = Difference::new(Stage::Result, symptom, shown, listed_lines(expected));
        let underlying = if symptom == Symptom::Rejects { self.rules_of_commands(text) } else { Vec::new() };
        Comparison::of(Difference { involved: evaluation.rules, underlying, ..difference })
    }

    fn rules(&self) -> Vec<Rule> {
        self.0.rules().iter().map(|entry| entry.rule).collect()
    }
}
