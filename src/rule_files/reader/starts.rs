//! Reads the `run`, `eval` and `type` lines.

use std::collections::BTreeSet;

use super::line_errors::has_reading;
use super::lines::{LineReader, Meaning, Phrase};
use super::outline::Text;
use super::rule_syntax::Extra;
use super::rule_texts::{RuleReader, Statement};
use crate::rule_files::parser::syntax::Action;
use crate::rule_files::solver::code::Procedure;
use crate::rule_files::terms::grammar::{Grammar, SortId, row_text};
use crate::rule_files::terms::spelling::{ARROWS, is_arrow, plain_text, starts_word, word_length};
use crate::semantics::words::{counted, listed, quoted};
use crate::semantics::{Diagnostic, Result};

/// A line, cut into its parts.
pub struct StartText {
    pub judgment: Text,
    /// The `e' val` of `run e ⟼* e' val`.
    condition: Option<Text>,
    /// The metavariable after `gives`.
    result: Option<Text>,
}

/// A line that has been read.
pub struct StartLine {
    pub judgment: usize,
    /// The metavariable that is the program, its sort, and which input has it.
    pub program: Phrase,
    pub sort: SortId,
    pub position: usize,
    /// With an empty map for each further metavariable.
    pub inputs: Vec<Phrase>,
    pub has_further_inputs: bool,
    pub outputs: Vec<Phrase>,
    pub conditions: Vec<Statement>,
    pub result: Option<Phrase>,
    /// The outputs as they are written.
    pub wanted: String,
    pub warning: Option<Diagnostic>,
}

/// Where the last arrow of `text` ends, with its tag, if a star follows; and where the star ends.
fn star(text: &str) -> Option<(usize, usize)> {
    let mut stars = text
        .rmatch_indices(['*', '∗', '⋆', '⃰'])
        .map(|(at, star)| (text[..at].trim_end_matches('^').len(), at + star.len()));
    stars.find(|&(end, _)| {
        let shaft = text[..end].trim_end_matches(starts_word);
        let is_sign = |sign: char| !sign.is_ascii() && !sign.is_alphanumeric() && !"⟩⟧".contains(sign);
        shaft.ends_with(is_sign) || shaft.char_indices().rev().take(4).any(|(at, _)| is_arrow(&shaft[at..]))
    })
}

impl StartText {
    pub fn of(reader: &LineReader, keyword: &str, line: &Text) -> Self {
        let grammar = reader.grammar;
        let gives = line.as_str().rsplit_once("gives").filter(|(before, name)| {
            let is_word = before.ends_with(char::is_whitespace) && name.starts_with(char::is_whitespace);
            is_word
                && grammar.sort_of(name.trim()).is_some()
                && (grammar.declared_terminal("gives").is_none() || before.contains(" gives "))
        });
        let result = gives.map(|(_, name)| line.slice(name));
        let line = gives.map_or(line.clone(), |(before, _)| line.slice(before));
        let Some((start, end)) = star(line.as_str()).filter(|_| keyword == "run") else {
            return Self { judgment: line, condition: None, result };
        };
        let at = line.place.span.start;
        let mut code = line.code.to_string();
        code.replace_range(at + start..at + end, &" ".repeat(end - start));
        let line = Text { code: code.into(), ..line };
        let reads = |text: &Text, root: Extra| has_reading(reader, text, root.id(grammar));
        if reads(&line, Extra::Conclusion) {
            return Self { judgment: line, condition: None, result };
        }
        let outputs = line.slice(&line.as_str()[end..]);
        let mut ends = outputs
            .as_str()
            .rmatch_indices(' ')
            .map(|(space, _)| line.through(&outputs.slice(&outputs.as_str()[..space])));
        match ends.find(|judgment| reads(judgment, Extra::Judgment)).filter(|_| reads(&outputs, Extra::Premise)) {
            Some(judgment) => Self { judgment, condition: Some(outputs), result },
            None => Self { judgment: line, condition: None, result },
        }
    }
}

/// Each metavariable once, after the position of the phrase that has it first.
fn variables(phrases: &[Phrase]) -> Vec<(usize, &Phrase, SortId)> {
    let mut seen = BTreeSet::new();
    let mut found = Vec::new();
    for (at, part) in phrases.iter().enumerate().flat_map(|(at, phrase)| phrase.parts().map(move |part| (at, part))) {
        if let Meaning::Variable(name, sort) = &part.meaning {
            found.extend(seen.insert(name).then_some((at, part, *sort)));
        }
    }
    found
}

fn names(variables: &[(usize, &Phrase, SortId)]) -> String {
    let names: Vec<String> = variables.iter().filter_map(|(_, part, _)| part.variable().map(quoted)).collect();
    if names.is_empty() { "none".to_owned() } else { listed(&names, "and") }
}

/// `phrase`, with an empty map for each metavariable but the program.
fn emptied(grammar: &Grammar, text: &Text, phrase: Phrase, program: &Phrase) -> Result<Phrase> {
    match phrase.meaning {
        Meaning::Variable(_, sort) if phrase.variable() != program.variable() => {
            let empty = Action::Form(grammar.empty_of(sort).unwrap_or_default());
            Phrase::new(Meaning::Action(empty), Vec::new(), phrase.span, text)
        }
        _ => phrase.with_kids(text, |kid| emptied(grammar, text, kid, program)),
    }
}

fn no_outputs(procedure: &Procedure, keyword: &str, line: &Text) -> Diagnostic {
    let message = format!("{} has no outputs, so `{keyword}` can give no result", quoted(&row_text(&procedure.row)));
    let arrows = ARROWS.join(" ");
    line.mistake(message)
        .hint(format!("name them on its `judgment` line, as in `gives v`, or put an arrow before them: `{arrows}`"))
}

/// The mistake of a `run` line whose judgment has no outputs.
pub fn lacks_outputs(reader: &RuleReader, line: &Text) -> Option<Diagnostic> {
    let judgment = StartText::of(&reader.lines, "run", line).judgment;
    let Action::Procedure(id) = reader.statements(&judgment, Extra::Conclusion).ok()?[0].phrase.action()? else {
        return None;
    };
    let procedure = &reader.lines.procedures[id];
    (procedure.outputs == 0).then(|| no_outputs(procedure, "run", line))
}

pub fn read(reader: &RuleReader, keyword: &str, whole: &Text) -> Result<StartLine> {
    let grammar = reader.lines.grammar;
    let parts = StartText::of(&reader.lines, keyword, whole);
    let text = &parts.judgment;
    let mut conditions = reader.statements(text, Extra::Conclusion)?;
    let line = conditions.remove(0).phrase;
    if let Some(condition) = &parts.condition {
        conditions.extend(reader.statements(condition, Extra::Premise)?);
    }
    let judgment = if let Some(Action::Procedure(id)) = line.action() { id } else { 0 };
    let procedure = &reader.lines.procedures[judgment];
    let (inputs, outputs) = line.kids.split_at(procedure.inputs);
    let row = quoted(&row_text(&procedure.row));
    if keyword == "run" && outputs.is_empty() {
        return Err(no_outputs(procedure, keyword, whole));
    }
    if keyword == "run" && (inputs.len() != outputs.len() || procedure.arrow.is_none()) {
        let (before, after) = (counted(inputs.len(), "input"), counted(outputs.len(), "output"));
        let message = format!("`run` makes each step's outputs the next inputs, but {row} has {before} and {after}");
        let hint =
            "give the judgment the same parts on both sides, as in `⟨c, σ⟩ ⟶ ⟨c', σ'⟩`; or use `eval` for big steps";
        return Err(whole.mistake(message).hint(hint));
    }
    let all = variables(inputs);
    let candidates: Vec<_> =
        all.iter().copied().filter(|&(.., sort)| all.len() == 1 || grammar.empty_map(sort).is_none()).collect();
    let proper: Vec<_> = candidates
        .iter()
        .copied()
        .filter(|&(.., sort)| candidates.len() == 1 || grammar.empty_list(sort).is_none())
        .collect();
    let [(position, program, sort)] = proper[..] else {
        if outputs.is_empty() && proper.len() > 1 {
            return Err(no_outputs(procedure, keyword, whole));
        }
        let message = format!(
            "one metavariable among the inputs of `{keyword}` stands for the program, and here there are {}",
            names(&proper)
        );
        return Err(whole
            .mistake(message)
            .hint("write the other inputs as they are at the start; only a map may be left as a metavariable"));
    };
    let (result, warning) = result(grammar, &parts, outputs, &conditions)?;
    let wanted = match procedure.arrow.and(inputs.last()) {
        Some(_) if parts.condition.is_some() => parts.condition.as_ref().map_or("", Text::as_str),
        Some(last) => after_arrow(&text.code[last.span.end.max(text.place.span.start)..text.place.span.end]),
        None => text.as_str(),
    };
    Ok(StartLine {
        judgment,
        inputs: inputs.iter().map(|input| emptied(grammar, text, input.clone(), program)).collect::<Result<_>>()?,
        has_further_inputs: all.len() > 1,
        program: program.clone(),
        sort,
        position,
        outputs: outputs.to_vec(),
        result,
        wanted: wanted.split_whitespace().collect::<Vec<_>>().join(" "),
        conditions,
        warning,
    })
}

/// What follows the first arrow or word of `text`.
fn after_arrow(text: &str) -> &str {
    let is_divider = |chunk: &&str| word_length(chunk) > 0 || chunk.chars().any(|sign| !")]}⟩>".contains(sign));
    text.split_whitespace().find(is_divider).and_then(|divider| text.split_once(divider)).map_or(text, |(_, rest)| rest)
}

/// The metavariable that is the result, and a warning if it is probably not the one that was meant.
fn result(
    grammar: &Grammar,
    parts: &StartText,
    outputs: &[Phrase],
    conditions: &[Statement],
) -> Result<(Option<Phrase>, Option<Diagnostic>)> {
    let all = variables(outputs);
    if let Some(name) = &parts.result {
        let wanted = plain_text(name.as_str());
        let mut known = outputs.iter().chain(conditions.iter().map(|each| &each.phrase)).flat_map(Phrase::parts);
        let found = known.find(|part| part.variable() == Some(&wanted)).ok_or_else(|| {
            let error = name.mistake(format!("`{wanted}` is not among the outputs of this line"));
            error.hint(format!("`gives` names one of their metavariables, and there are {}", names(&all)))
        })?;
        return Ok((Some(found.clone()), None));
    }
    let Some(&(_, first, sort)) = all.first() else { return Ok((None, None)) };
    let value =
        all.iter().find(|&&(.., sort)| grammar.empty_of(sort).is_none()).and_then(|(_, value, _)| value.variable());
    let warning = value.filter(|_| grammar.empty_map(sort).is_some()).map(|value| {
        let message = format!(
            "a program's result is the map `{}`, as that is the first output",
            first.variable().unwrap_or_default()
        );
        parts
            .judgment
            .mistake_at(&first.span, message)
            .hint(format!("for `{value}` instead, end the line with `gives {value}`"))
    });
    Ok((Some(first.clone()), warning))
}
