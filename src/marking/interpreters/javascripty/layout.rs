//! Finds the parts of a driver's output, in any edition's layout, among lines that it does not know.

use super::dump::{self, Reading};
use super::edition::Lab;
use super::state::State;
use crate::marking::interpreters::output::{self, Exception, OutputLine};

/// The errors that the drivers print without a package.
pub const ERRORS: &[&str] = &[
    "SyntaxError",
    "StaticTypeError",
    "DynamicTypeError",
    "NullDereferenceError",
    "StuckError",
    "TerminationError",
    "UnboundVariableError",
    "TypeError",
    "TypeErrror",
];

/// A line that the driver itself prints. What it holds may yet turn out not to be a dump or a type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Heading<'t> {
    Evaluating,
    /// The program is on the next line.
    Expression,
    /// With the program, or nothing.
    Checking(&'t str),
    Type(&'t str),
    /// The program and its type.
    Typed(&'t str, &'t str),
    Stepping,
    /// With the term, or nothing if the memory and the term follow.
    State(u64, &'t str),
    /// The same for a last state that has no number.
    Last(&'t str),
    /// The last state once more.
    Value(&'t str),
    /// The last memory, from a driver that does not dump the last term.
    Memory(&'t str),
}

impl<'t> Heading<'t> {
    pub fn of(line: &'t str) -> Option<Self> {
        let line = line.trim_end();
        let after = |prefix: &str| line.strip_prefix(prefix).map(str::trim_start);
        let numbered = |text: &'t str| {
            let (number, term) = text.split_once(':')?;
            Some(Self::State(number.trim_start().parse().ok()?, term.trim_start()))
        };
        match line {
            "Evaluating with eval ..." | "# Evaluating ..." => return Some(Self::Evaluating),
            "Evaluating with step ..." | "# Stepping ..." => return Some(Self::Stepping),
            "Expression:" => return Some(Self::Expression),
            "# Type checking ..." => return Some(Self::Checking("")),
            "Result:" | "## result:" => return Some(Self::Last("")),
            _ => {}
        }
        let Some(rest) = after("##") else {
            return (after("Step ").and_then(numbered))
                .or_else(|| after("Type checking:").map(|rest| Self::Checking(rest.trim_end_matches(" ..."))))
                .or_else(|| after("Type:").map(Self::Type))
                .or_else(|| after("Value:").map(Self::Value));
        };
        let typed = rest.strip_prefix("type ").unwrap_or(rest).rsplit_once(" : ");
        numbered(rest.strip_prefix("step").unwrap_or(rest))
            .or_else(|| rest.strip_prefix("value:").map(|term| Self::Last(term.trim_start())))
            .or_else(|| typed.filter(|(term, _)| dump::starts_as_term(term)).map(|(term, ty)| Self::Typed(term, ty)))
            .or_else(|| starts_as_memory(rest).then_some(Self::Memory(rest)))
            .or(Some(Self::Type(rest)))
    }
}

fn starts_as_memory(text: &str) -> bool {
    text.split_once('(').is_some_and(|(class, _)| class.ends_with("Map") && class.chars().all(char::is_alphabetic))
}

/// The dumps of one state.
#[derive(Clone, Copy)]
pub struct Dumps<'t> {
    /// The index of its first line, and of the line after its last.
    pub start: usize,
    pub end: usize,
    pub memory: Option<&'t str>,
    pub term: &'t str,
}

impl<'t> Dumps<'t> {
    /// Its readings, likeliest first. `known` are strings that it is expected to hold.
    pub fn readings(self, known: &'t [String]) -> impl Iterator<Item = Reading> + 't {
        const MOST: usize = 4;
        let memories: Box<dyn Iterator<Item = Reading>> = match self.memory {
            Some(memory) => Box::new(dump::memories(memory, known, State::default()).take(MOST)),
            None => {
                let labs = Lab::ALL.into_iter().filter(|lab| !lab.has_memory()).collect();
                Box::new([Reading { state: State::default(), labs }].into_iter())
            }
        };
        memories.flat_map(move |Reading { state, labs }| {
            dump::terms(self.term, known, state).take(MOST).map(move |mut reading| {
                reading.labs.retain(|lab| labs.contains(lab));
                reading
            })
        })
    }
}

/// What a driver printed for one program.
pub struct Layout<'t> {
    pub lines: &'t [OutputLine],
    /// State 0.
    pub first: Option<Dumps<'t>>,
    /// The index of the line at which the small steps begin, if any shows that.
    pub stepping: Option<usize>,
}

impl<'t> Layout<'t> {
    pub fn new(lines: &'t [OutputLine]) -> Self {
        let mut layout = Self { lines, first: None, stepping: None };
        // The big steps may print what looks like the heading or a state, but the real ones come after them.
        let headings: Vec<usize> =
            (0..lines.len()).filter(|&at| layout.heading(at) == Some(Heading::Stepping)).collect();
        let last_first = (0..lines.len()).rev().find(|&at| matches!(layout.heading(at), Some(Heading::State(0, _))));
        let heading = last_first.map_or(headings.first(), |first| headings.iter().rfind(|&&at| at < first));
        layout.first = layout.state(heading.copied().unwrap_or(0), 0);
        layout.stepping = heading.copied().or(layout.first.map(|first| first.start));
        // A last state has no number. It is also the first only if it is the program that the driver announced.
        if let Some(last) = layout.first.filter(|_| last_first.is_none())
            && layout.is_last(last)
            && layout.announced().is_none_or(|(_, program)| program != last.term)
        {
            layout.first = None;
        }
        layout
    }

    pub fn heading(&self, at: usize) -> Option<Heading<'t>> {
        Heading::of(&self.lines.get(at)?.text)
    }

    /// The lines before the small steps.
    pub fn preamble(&self) -> &'t [OutputLine] {
        &self.lines[..self.stepping.unwrap_or(self.lines.len())]
    }

    fn preamble_headings(&self) -> impl Iterator<Item = (usize, Heading<'t>)> {
        (0..self.preamble().len()).filter_map(|at| Some((at, self.heading(at)?)))
    }

    /// What the big-step interpreter printed, if it has a heading.
    pub fn big_steps(&self) -> Option<&'t [OutputLine]> {
        let (at, _) = self.preamble_headings().find(|(_, heading)| *heading == Heading::Evaluating)?;
        Some(&self.preamble()[at + 1..])
    }

    fn dumps(&self, start: usize, rest: &'t str) -> Option<Dumps<'t>> {
        let following = |offset: usize| Some(self.lines.get(start + offset)?.text.trim_start_matches('#').trim());
        let dumps = match rest {
            "" => Dumps { start, end: start + 3, memory: Some(following(1)?), term: following(2)? },
            term => Dumps { start, end: start + 1, memory: None, term },
        };
        (dump::starts_as_term(dumps.term) && dumps.memory.is_none_or(starts_as_memory)).then_some(dumps)
    }

    /// The first state from line `from` on that has this number, or failing that the last state if it has none.
    pub fn state(&self, from: usize, number: u64) -> Option<Dumps<'t>> {
        let mut inside_a_line = None;
        let mut last = None;
        for (at, line) in self.lines.iter().enumerate().skip(from) {
            // Debugging text that lacks a line break of its own stands before the heading.
            let starts = ["Step ", "## ", "Result:"].into_iter().filter_map(|start| line.text.find(start));
            for start in starts {
                match Heading::of(&line.text[start..]) {
                    Some(Heading::State(own, rest)) if own == number => match self.dumps(at, rest) {
                        Some(dumps) if start == 0 => return Some(dumps),
                        dumps => inside_a_line = inside_a_line.or(dumps),
                    },
                    Some(Heading::State(own, _)) if start == 0 && own == number + 1 && inside_a_line.is_some() => {
                        return inside_a_line;
                    }
                    Some(Heading::Last(rest)) => last = self.dumps(at, rest).or(last),
                    _ => {}
                }
            }
        }
        inside_a_line.or(last)
    }

    fn is_last(&self, dumps: Dumps) -> bool {
        ["Result:", "## result:", "## value:"].iter().any(|heading| self.lines[dumps.start].text.contains(heading))
    }

    /// The dump that the type checker or the big steps were given, with the index of its line.
    pub fn announced(&self) -> Option<(usize, &'t str)> {
        self.preamble_headings().find_map(|(at, heading)| match heading {
            Heading::Checking(term) | Heading::Typed(term, _) if !term.is_empty() => Some((at, term)),
            Heading::Expression => Some((at + 1, self.lines.get(at + 1)?.text.trim())),
            _ => None,
        })
    }

    /// The readings of the program: state 0, or else what was announced.
    pub fn programs(&self) -> Box<dyn Iterator<Item = Reading> + 't> {
        match self.first {
            Some(first) => Box::new(first.readings(&[])),
            None => {
                Box::new(self.announced().into_iter().flat_map(|(_, dump)| dump::terms(dump, &[], State::default())))
            }
        }
    }

    /// Whether a line says that the type checker ran.
    pub fn checks_types(&self) -> bool {
        self.preamble_headings().any(|(_, heading)| matches!(heading, Heading::Checking(_) | Heading::Typed(..)))
    }

    /// The texts that may be the program's type, last first, each with the index of its line.
    pub fn types(&self) -> Vec<(usize, &'t str)> {
        let labelled = self.preamble_headings().filter_map(|(at, heading)| match heading {
            Heading::Type(ty) | Heading::Typed(_, ty) => Some((at, ty)),
            _ => None,
        });
        let mut types: Vec<_> = labelled.collect();
        // One layout has the type alone on the line before the small steps.
        let has_heading = self.preamble_headings().any(|(_, heading)| heading == Heading::Checking(""));
        if types.is_empty() && has_heading && self.stepping.is_some() {
            types.extend(self.preamble().iter().map(|line| line.text.trim()).enumerate().next_back());
        }
        types.reverse();
        types
    }

    /// The first exception from line `from` on.
    pub fn exception(&self, from: usize) -> Option<(usize, Exception<'t>)> {
        Exception::first(self.lines.get(from..)?, ERRORS).map(|(offset, exception)| (from + offset, exception))
    }

    /// Whether the headings are those of 2014, which has no `#`.
    pub fn is_oldest(&self) -> bool {
        let heading = self.stepping.or_else(|| self.preamble_headings().next().map(|(at, _)| at));
        heading.is_some_and(|at| !self.lines[at].text.starts_with('#'))
    }

    /// Whether the states are headed `## step`, as they are only from 2016 on.
    pub fn is_later(&self) -> bool {
        self.preamble_headings().any(|(_, heading)| matches!(heading, Heading::Typed(..)))
    }
}

/// The output for each program, where a driver was given several.
pub fn runs(lines: &[OutputLine]) -> Vec<&[OutputLine]> {
    // A program can print any line, but then a dump shows it as a string.
    let may_mimic = |line: &&OutputLine| {
        ["S(#", "S(File", "S(Step", "S(Eval", "S(Type"].iter().any(|start| line.text.contains(start))
    };
    let dumps: Vec<&OutputLine> = lines.iter().filter(may_mimic).take(100).collect();
    let (mut has_begun, mut has_stepped) = (false, false);
    output::parts(lines, |line| {
        let is_printed = || dumps.iter().any(|dump| dump.text.contains(&format!("S({})", line.text)));
        let starts = match Heading::of(&line.text) {
            Some(Heading::Evaluating | Heading::Checking(_) | Heading::Typed(..) | Heading::Stepping) => {
                has_stepped || !has_begun
            }
            Some(Heading::State(0, _) | Heading::Last(_)) if !is_printed() => {
                (has_begun, has_stepped) = (true, true);
                false
            }
            _ => output::announced_file(line).is_some(),
        } && !is_printed();
        (has_begun, has_stepped) = (has_begun || starts, has_stepped && !starts);
        starts
    })
}
