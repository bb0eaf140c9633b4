//! The JSON that scripts rely on. Every function gives one line, and leaves out a key that does not apply.

use std::io;

use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

use crate::semantics::{
    Answer, Derivation, Diagnostic, Fault, Inference, Language, RecordView, RuleEntry, Stats, TraceStep, with_stack,
};

/// Text that usually needs no escape, and may be long: serde_json would look at it a byte at a time.
struct Verbatim<'a>(&'a str);

impl Serialize for Verbatim<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match has_byte(self.0.as_bytes(), |byte| (byte < b' ') | (byte == b'"') | (byte == b'\\')) {
            true => serializer.serialize_str(self.0),
            false => serializer.serialize_bytes(self.0.as_bytes()),
        }
    }
}

/// Compact JSON, in which bytes are the contents of a [`Verbatim`] string.
struct VerbatimFormatter;

impl Formatter for VerbatimFormatter {
    fn write_byte_array<W: ?Sized + io::Write>(&mut self, writer: &mut W, text: &[u8]) -> io::Result<()> {
        [b"\"", text, b"\""].into_iter().try_for_each(|part| writer.write_all(part))
    }
}

/// It never stops early, so that the compiler can test many bytes at once.
fn has_byte(bytes: &[u8], is_wanted: impl Fn(u8) -> bool) -> bool {
    bytes.iter().fold(false, |found, &byte| found | is_wanted(byte))
}

/// JSON allows DEL and the C1 controls raw, but a terminal might obey them.
pub fn line(record: &impl Serialize) -> String {
    let mut bytes = Vec::with_capacity(2048);
    let written = record.serialize(&mut serde_json::Serializer::with_formatter(&mut bytes, VerbatimFormatter));
    written.expect("a record's keys are strings, and memory takes any write");
    let may_have_control = has_byte(&bytes, |byte| (byte == 0x7f) | (byte == 0xc2));
    let text = String::from_utf8(bytes).expect("serde_json writes UTF-8") + "\n";
    let escape = |character: char| match character {
        '\u{7f}'..='\u{9f}' => format!("\\u{:04x}", u32::from(character)),
        _ => character.to_string(),
    };
    if may_have_control { text.chars().map(escape).collect() } else { text }
}

/// An array of what an iterator gives, and an object of its pairs. Neither is collected first.
struct Array<I>(I);
struct Object<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Array<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

impl<K: Serialize, V: Serialize, I: Iterator<Item = (K, V)> + Clone> Serialize for Object<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.clone())
    }
}

/// Whether a value is zero, false or empty.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The outcome of a program.
#[derive(Default)]
pub struct ProgramReport<'a> {
    pub file: Option<&'a str>,
    pub language: &'a str,
    pub answer: Answer,
    pub error: Option<Diagnostic>,
    pub output: Option<Vec<String>>,
    pub steps: Option<u64>,
    pub stats: Option<Stats>,
}

#[derive(Serialize)]
struct ResultRecord<'a, Counts> {
    lang: &'a str,
    status: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    ty: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    output: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<ErrorRecord<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<StatsRecord<Counts>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
}

#[derive(Serialize)]
struct ErrorRecord<'a> {
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    column: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'a str>,
    #[serde(skip_serializing_if = "is_default")]
    hints: &'a [String],
}

#[derive(Serialize)]
struct StatsRecord<Counts> {
    rules: Counts,
    deepest: usize,
    cells: u64,
}

pub fn report(ProgramReport { file, language, answer, error, output, steps, stats }: ProgramReport) -> String {
    let status = match error.as_ref().map(|error| error.fault) {
        None => "value",
        Some(Fault::Syntax) => "syntax-error",
        Some(Fault::Type) => "type-error",
        Some(Fault::Runtime | Fault::Usage) => "runtime-error",
        Some(Fault::Limit | Fault::Interrupted) => "limit",
    };
    let error = error.as_ref().map(|error| ErrorRecord {
        message: &error.message,
        line: error.place.as_ref().map(|place| place.line()),
        column: error.place.as_ref().map(|place| place.column()),
        rule: error.rule.map(|rule| rule.name),
        hints: &error.hints,
    });
    let stats = stats.as_ref().map(|stats| StatsRecord {
        rules: Object(stats.fired.iter().map(|&(rule, count)| (rule.name, count))),
        deepest: stats.deepest,
        cells: stats.cells,
    });
    line(&ResultRecord {
        lang: language,
        status,
        value: answer.value,
        ty: answer.ty,
        output,
        steps,
        error,
        stats,
        file,
    })
}

#[derive(Serialize)]
struct StepRecord<'a, Rules, Memory, Environment> {
    step: u64,
    rules: Rules,
    state: Verbatim<'a>,
    #[serde(skip_serializing_if = "is_default")]
    output: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    memory: Option<Memory>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stack: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    environment: Option<Environment>,
    #[serde(skip_serializing_if = "is_default")]
    omitted: Omitted,
}

/// How many cells or stack values a state leaves out, so that a script never takes a part for the whole.
#[derive(Default, PartialEq, Serialize)]
struct Omitted {
    #[serde(skip_serializing_if = "is_default")]
    memory: u64,
    #[serde(skip_serializing_if = "is_default")]
    stack: usize,
}

#[derive(Serialize)]
struct ActivationRecord<'a, Bindings> {
    position: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    link: Option<usize>,
    bindings: Bindings,
    #[serde(rename = "return", skip_serializing_if = "Option::is_none")]
    program: Option<&'a str>,
    #[serde(skip_serializing_if = "is_default")]
    omitted: usize,
}

fn activation(record: &RecordView) -> impl Serialize {
    ActivationRecord {
        position: record.position,
        link: record.call.as_ref().map(|&(link, _)| link),
        bindings: Object(record.bindings.iter().map(|slot| (&slot.name, &slot.text))),
        program: record.call.as_ref().map(|(_, program)| program.as_str()),
        omitted: record.omitted_bindings,
    }
}

pub fn step(step: &TraceStep) -> String {
    let (memory, stack) = (step.state.memory.as_ref(), step.state.stack.as_ref());
    let record = StepRecord {
        step: step.number,
        rules: Array(step.rules.iter().flat_map(|&(rule, count)| std::iter::repeat_n(rule.name, count))),
        state: Verbatim(&step.state.term.text),
        output: &step.printed,
        memory: memory.map(|memory| Object(memory.cells.iter().map(|cell| (&cell.address, &cell.text)))),
        stack: stack.map(|stack| &stack.values[..]),
        environment: stack.map(|stack| Array(stack.records.iter().map(|record| activation(record)))),
        omitted: Omitted {
            memory: memory.map_or(0, |memory| memory.omitted),
            stack: stack.map_or(0, |stack| stack.omitted_values),
        },
    };
    line(&record)
}

#[derive(Serialize)]
struct InferenceRecord<Premises> {
    rule: &'static str,
    conclusion: String,
    #[serde(skip_serializing_if = "is_default")]
    failed: bool,
    /// The reason for a failure, or another premise that no rule derives.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    cut: bool,
    premises: Premises,
}

fn inference_record<P>(derivation: &Derivation, index: usize, premise: impl Fn(usize) -> P) -> InferenceRecord<Vec<P>> {
    let inferences = &derivation.inferences;
    let is_reason = |each: &Inference| each.rule.is_none() && each.premises.is_empty() && !each.cut;
    let inference = &inferences[index];
    let (reasons, premises): (Vec<usize>, Vec<usize>) =
        inference.premises.iter().partition(|&&premise| is_reason(&inferences[premise]));
    InferenceRecord {
        rule: inference.rule.map_or("?", |rule| rule.name),
        conclusion: inference.conclusion.text(),
        failed: inference.failed,
        error: reasons.first().map(|&reason| inferences[reason].conclusion.text()),
        cut: inference.cut,
        premises: premises.into_iter().map(premise).collect(),
    }
}

/// An inference with all that stands above it.
struct Subtree<'a>(&'a Derivation, usize);

impl Serialize for Subtree<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let record = inference_record(self.0, self.1, |premise| Subtree(self.0, premise));
        with_stack(|| record.serialize(serializer))
    }
}

/// Nested `{rule, conclusion, premises}`.
pub fn derivation(derivation: &Derivation) -> String {
    line(&Subtree(derivation, 0))
}

#[derive(Serialize)]
struct Numbered {
    id: usize,
    #[serde(flatten)]
    inference: InferenceRecord<Vec<usize>>,
}

/// The same without nesting, and in many lines: one for each inference, root first, with the ids of its premises.
pub fn flat_derivation(derivation: &Derivation) -> String {
    let (mut text, mut pending) = (String::new(), vec![0]);
    while let Some(id) = pending.pop() {
        let inference = inference_record(derivation, id, |premise| premise);
        pending.extend(inference.premises.iter().rev());
        text += &line(&Numbered { id, inference });
    }
    text
}

#[derive(Serialize)]
struct RuleRecord<'a> {
    lang: &'a str,
    rule: &'a str,
    judgment: &'a str,
    premises: Vec<String>,
    conclusion: String,
    sentence: &'a str,
}

pub fn rule(language: &dyn Language, entry: &RuleEntry) -> String {
    line(&RuleRecord {
        lang: language.name(),
        rule: entry.rule.name,
        judgment: entry.judgment.name(),
        premises: entry.premises.iter().map(ToString::to_string).collect(),
        conclusion: entry.conclusion.to_string(),
        sentence: language.origin(entry.rule).filter(|_| entry.sentence.is_empty()).unwrap_or(entry.sentence),
    })
}
