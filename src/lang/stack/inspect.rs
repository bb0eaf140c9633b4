//! Views of a configuration, for traces and the debugger.

use std::cell::OnceCell;
use std::collections::HashSet;

use super::configuration::{Binding, CallRecord, Configuration};
use super::print::Printer;
use super::record_views::RecordViews;
use super::syntax::{Code, Command, Program, Symbol};
use super::value::Value;
use crate::semantics::{
    ActiveCall, Assignment, ContextFrame, Layout, Markup, Place, RecordView, Slot, StackView, State, Style, ViewOptions,
};

/// About how many characters a value or a program may take when a sentence quotes it.
pub const QUOTED: usize = 48;

/// A configuration, with the code that gives its indices their meaning.
#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    pub code: &'a Code,
    pub configuration: &'a Configuration,
    pub program: Program,
}

impl<'a> Snapshot<'a> {
    pub fn printer(self, budget: usize) -> Printer<'a> {
        Printer::new(self.code, self.configuration, budget)
    }

    pub fn text(self, budget: usize, write: impl FnOnce(&mut Printer)) -> String {
        let mut printer = self.printer(budget);
        write(&mut printer);
        printer.text
    }

    pub fn value_text(self, value: Value, budget: usize) -> String {
        self.text(budget, |printer| printer.value(value))
    }

    pub fn command(self) -> Command {
        self.code[self.program].command
    }

    /// The next command without the programs inside it.
    pub fn head(self) -> String {
        self.text(QUOTED, |printer| printer.head(self.program))
    }

    /// Where the next command is written. The end of a body is the `;` that closes it.
    pub fn place(self) -> Option<Place> {
        self.code.place(self.program).cloned().or_else(|| {
            let Place { source, span } = self.code.place(self.configuration.records.last()?.function)?;
            Some(source.place(span.end - 1..span.end))
        })
    }

    pub fn state(self, options: &ViewOptions, views: &mut RecordViews) -> State {
        // On a screen the program shares each step with the stack and the records.
        let printer = self.printer(if options.self_contained { options.budget } else { options.budget / 4 });
        let (mut term, end) = match self.program {
            Program::EMPTY if options.self_contained => (Markup::default(), 0),
            program => printer.remaining(program, options.layout != Layout::OneLine),
        };
        let redex = (self.program != Program::EMPTY || self.configuration.is_in_call()).then_some(0..end);
        term.marks.extend(redex.clone().map(|span| (span, Style::Redex)));
        State { term, redex, memory: None, stack: Some(self.stack_view_with(options, views)) }
    }

    pub fn stack_view(self, options: &ViewOptions) -> StackView {
        self.stack_view_with(options, &mut RecordViews::default())
    }

    fn stack_view_with(self, options: &ViewOptions, views: &mut RecordViews) -> StackView {
        let configuration = self.configuration;
        let budget = (options.budget / 40).max(QUOTED);
        let positions = (1..=configuration.records.len()).rev().take(options.items).chain([0]);
        StackView {
            values: configuration.values().take(options.items).map(|value| self.value_text(value, budget)).collect(),
            omitted_values: configuration.height().saturating_sub(options.items),
            records: positions
                .map(|position| {
                    views.get(configuration, position, (options.items, budget), |omitted| {
                        self.record_view(position, omitted, budget)
                    })
                })
                .collect(),
        }
    }

    pub fn record_view(self, position: usize, omitted_bindings: usize, budget: usize) -> RecordView {
        let slot = |(name, value): Binding| Slot {
            name: self.code.name(name).to_owned(),
            text: self.value_text(value, budget),
            target: if let Value::Closure(closure) = value { Some(closure.link.to_string()) } else { None },
        };
        let call = |record: CallRecord| {
            (record.link as usize, self.text(budget, |printer| printer.program(self.code[record.call].next)))
        };
        RecordView {
            position,
            call: position.checked_sub(1).map(|index| call(self.configuration.records[index])),
            bindings: self.configuration.bindings(position, omitted_bindings).map(slot).collect(),
            omitted_bindings,
            line: OnceCell::new(),
        }
    }

    /// The bindings that a fetch could find, outermost first.
    pub fn visible(self) -> Vec<Binding> {
        let mut seen = HashSet::new();
        let unshadowed = |position| -> Vec<Binding> {
            self.configuration.bindings(position, 0).filter(|&(name, _)| seen.insert(name)).collect()
        };
        let scopes: Vec<_> = self.configuration.scopes().map(unshadowed).collect();
        scopes.into_iter().rev().flatten().collect()
    }

    /// The next command, and then the call that made each record.
    pub fn context(self) -> impl Iterator<Item = ContextFrame> {
        let records = &self.configuration.records;
        let frame = move |title: String, program: Program, place: Option<Place>, position: usize| {
            let owner = position.checked_sub(1).and_then(|index| {
                self.code.name_given(records[index].function).or(self.code.name_called(records[index].call))
            });
            Some(ContextFrame {
                title,
                text: self.text(ViewOptions::BRIEF.budget, |printer| printer.program(program)).into(),
                place: Some(place?),
                function: owner.map(|name| self.code.name(name).to_owned()),
            })
        };
        let calls = records.iter().enumerate().rev().filter_map(move |(below, record)| {
            let first = Program(record.call.0 - u32::from(self.code.name_called(record.call).is_some()));
            frame(format!("record {}, called", below + 1), first, self.code.place(record.call).cloned(), below)
        });
        frame("next command".to_owned(), self.program, self.place(), records.len()).into_iter().chain(calls)
    }

    /// The innermost calls and then the entry itself, and how many calls are left out.
    pub fn calls(self, most: usize) -> (Vec<ActiveCall>, usize) {
        const MOST_VARIABLES: usize = 6;
        let depth = self.configuration.records.len();
        let describe = |(frame, position): (ContextFrame, usize)| {
            let bindings = self.configuration.bindings(position, 0).filter(|_| position > 0).take(MOST_VARIABLES);
            let text = |(name, value)| format!("{} = {}", self.code.name(name), self.value_text(value, QUOTED));
            let function = (position > 0).then(|| frame.function.unwrap_or("an anonymous function".to_owned()));
            ActiveCall { function, variables: bindings.map(text).collect(), place: frame.place }
        };
        let frames = self.context().zip((0..=depth).rev());
        let shown = if depth <= most { most + 1 } else { most };
        (frames.take(shown).map(describe).collect(), depth.saturating_sub(most))
    }

    pub fn next_assignment(self) -> Option<Assignment> {
        let Command::Assign(name) = self.command() else { return None };
        let old = self.configuration.bindings(self.configuration.records.len(), 0).find(|&(bound, _)| bound == name);
        let old = old.map(|(_, value)| self.value_text(value, QUOTED));
        Some(Assignment { old, new: self.value_text(*self.configuration.stack.last()?, QUOTED) })
    }

    /// Whether the next step is a call; with a name, one of the closure that has or was given that name.
    pub fn will_call(self, name: Option<&str>) -> bool {
        let (Command::Call, Some(&callee @ Value::Closure(closure))) =
            (self.command(), self.configuration.stack.last())
        else {
            return false;
        };
        let is_its_name = |name: Symbol| {
            [self.code.name_given(closure.function), self.code.name_called(self.program)].contains(&Some(name))
                || self.configuration.global(name) == Some(callee)
                || self.configuration.look_up(name).is_ok_and(|(value, _)| value == callee)
        };
        name.is_none_or(|name| self.code.symbol(name).is_some_and(is_its_name))
    }
}
