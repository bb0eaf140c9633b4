//! Cuts a student's file into answers, and takes off what people wrap an answer in.

use std::rc::Rc;

use super::headings::{fence_length, headings};
use crate::semantics::Source;

/// What a student wrote under one heading. Its lines and columns are those of the file.
#[derive(Clone)]
pub struct Answer {
    pub source: Rc<Source>,
    /// Its first line is the rest of a heading's, so it may be a title.
    may_have_title: bool,
}

impl From<Rc<Source>> for Answer {
    fn from(source: Rc<Source>) -> Self {
        Self { source, may_have_title: false }
    }
}

/// `text` with spaces for `span`.
fn blanked(text: &str, span: std::ops::Range<usize>) -> String {
    let spaces = " ".repeat(text[span.clone()].chars().count());
    format!("{}{spaces}{}", &text[..span.start], &text[span.end..])
}

/// The lines of `source` that `is_kept`, with the others emptied.
fn with_lines(source: &Source, mut is_kept: impl FnMut(usize, &str) -> bool) -> Rc<Source> {
    let lines = source.text.split('\n').enumerate();
    let kept: Vec<&str> = lines.map(|(index, line)| if is_kept(index, line) { line } else { "" }).collect();
    source.rewritten(kept.join("\n"))
}

/// What stands inside the fences of `source`, if it has any.
fn fenced(source: &Source) -> Option<Rc<Source>> {
    let mut open: Option<usize> = None;
    let inside = with_lines(source, |_, line| match (open, fence_length(line)) {
        (Some(opener), Some(length)) if length >= opener => open.take().is_none(),
        (None, length) => std::mem::replace(&mut open, length).is_some(),
        (Some(_), _) => true,
    });
    (!inside.text.trim().is_empty()).then_some(inside)
}

/// `source` without the indentation that all its lines share. The first may stand after a heading, so it loses all.
fn dedented(source: &Source) -> Rc<Source> {
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let later_lines = source.text.split('\n').skip(1).filter(|line| !line.trim().is_empty());
    let shared = later_lines.map(indentation).min().unwrap_or(0);
    let cut = |(index, line): (usize, &'_ str)| {
        let length = if index == 0 { indentation(line) } else { indentation(line).min(shared) };
        line[length..].to_owned()
    };
    let lines: Vec<String> = source.text.split('\n').enumerate().map(cut).collect();
    source.rewritten(lines.join("\n"))
}

/// The term in `The value is 6.`, `Answer: 6`, `` `6` `` or `$6$`.
fn without_words(text: &str) -> Option<String> {
    const LEADS: [&str; 12] =
        ["the", "my", "its", "final", "answer", "value", "type", "result", "program", "term", "counterexample", "is"];
    if let [_, code, _] = text.split('`').collect::<Vec<_>>()[..] {
        return Some(code.to_owned());
    }
    let mut rest = text.trim().trim_start_matches('*');
    while let Some((word, after)) = rest.split_once([' ', ':', '\n'])
        && LEADS.iter().any(|lead| word.trim_end_matches('*').eq_ignore_ascii_case(lead))
    {
        rest = after.trim_start_matches([' ', ':', '\n', '=', '*']);
    }
    let term = rest.trim_end_matches(['.', '*']).trim_matches('$');
    (term != text.trim() && !term.is_empty()).then(|| term.to_owned())
}

/// What follows `term` and a sign, in an answer such as `2 * 3 = 6` or `⊢ 0 : Nat`.
pub(super) fn after_restating<'t>(term: &str, text: &'t str) -> Option<&'t str> {
    const SIGNS: [&str; 14] =
        ["evaluates to", "has type", "-->*", "->*", "⟶*", "→*", "-->", "==>", "=>", "⇒", "⇓", "→", "=", ":"];
    let text = text.trim_start();
    let after_turnstile =
        ["⊢", "|-"].iter().find_map(|sign| text.trim_start_matches(['∅', '·', ' ']).strip_prefix(sign));
    let mut rest = after_turnstile.unwrap_or(text);
    for character in term.chars().filter(|character| !character.is_whitespace()) {
        rest = rest.trim_start().strip_prefix(character)?;
    }
    SIGNS.iter().find_map(|sign| rest.trim_start().strip_prefix(sign)).map(|rest| rest.trim().trim_end_matches('.'))
}

/// `PLUS = λm n. …` and then its name, for an answer that ends with a definition.
fn with_last_name(text: &str) -> Option<String> {
    let name = text.lines().rev().find_map(|line| {
        let (head, _) = line.split_once(" = ")?;
        let name = head.trim().strip_prefix("const ").unwrap_or(head).trim();
        name.chars().all(|character| character.is_alphanumeric() || character == '_').then_some(name)
    })?;
    Some(format!("{}\n{name}", text.trim_end()))
}

impl Answer {
    pub fn is_blank(&self) -> bool {
        self.source.text.lines().all(|line| line.trim().is_empty() || fence_length(line).is_some())
    }

    /// The answer as [`answer_file`] was given it.
    #[cfg_attr(not(target_family = "wasm"), allow(dead_code, reason = "the site opens answer files"))]
    pub fn text(&self) -> String {
        let source = fenced(&self.source).unwrap_or_else(|| Rc::clone(&self.source));
        let lines = source.text.trim_end().lines().skip_while(|line| line.trim().is_empty());
        if self.is_blank() { String::new() } else { lines.collect::<Vec<_>>().join("\n") }
    }

    pub(super) fn with_and_without_title(&self) -> Vec<Rc<Source>> {
        let untitled = self.may_have_title.then(|| with_lines(&self.source, |index, _| index > 0));
        let untitled = untitled.filter(|source| !source.text.trim().is_empty());
        std::iter::once(Rc::clone(&self.source)).chain(untitled).collect()
    }

    /// Readings of it as program text, the likeliest first.
    pub(super) fn without_wrapping(&self) -> Vec<Rc<Source>> {
        let readings = fenced(&self.source).map_or_else(|| self.with_and_without_title(), |inside| vec![inside]);
        let is_rule = |line: &str| line.len() >= 3 && line.trim().chars().all(|sign| "-*_=".contains(sign));
        // A line across the page often parts one answer from the next heading.
        let without_last_rule = |source: &Rc<Source>| match source.text.trim_end().rsplit_once('\n') {
            Some((before, last)) if is_rule(last) => dedented(&source.rewritten(before.to_owned())),
            _ => dedented(source),
        };
        readings.iter().map(without_last_rule).collect()
    }

    /// The same for one term, which may stand in a sentence.
    pub(super) fn as_terms(&self) -> Vec<Rc<Source>> {
        let mut readings = self.without_wrapping();
        for source in readings.clone() {
            let others = [without_words(&source.text), with_last_name(&source.text)];
            readings.extend(others.into_iter().flatten().map(|text| source.rewritten(text)));
        }
        readings
    }
}

/// The answers in `file`, each with the number in its heading. `named` is the problem that the file's name gives.
///
/// What comes before the first heading is that problem's answer, and otherwise only a title.
pub fn split(file: &Rc<Source>, problems: usize, named: Option<usize>) -> Vec<(usize, Answer)> {
    let found = headings(&file.text, problems, named);
    let mut answers = Vec::new();
    let opening = &file.text[..found.first().map_or(file.text.len(), |first| first.span.start)];
    let is_headed = |number: usize| found.iter().any(|heading| heading.number == number);
    if let Some(number) = named.filter(|&number| !is_headed(number)) {
        answers.push((number, Answer::from(Source::excerpt(file.name.clone(), opening, 0))));
    }
    for (index, heading) in found.iter().enumerate() {
        let end = found.get(index + 1).map_or(file.text.len(), |next| next.span.start);
        let text = blanked(&file.text[heading.span.start..end], 0..heading.span.len());
        let source = Source::excerpt(file.name.clone(), text, heading.line);
        answers.push((heading.number, Answer { source, may_have_title: heading.may_have_title() }));
    }
    answers
}

/// One file of these answers, which [`split`] cuts into the same again whatever they hold.
#[cfg_attr(not(target_family = "wasm"), allow(dead_code, reason = "the site writes it"))]
pub fn answer_file(answers: &[String]) -> String {
    let mut file = String::new();
    for (index, answer) in answers.iter().enumerate() {
        let longest = answer.lines().filter_map(fence_length).max().unwrap_or(0);
        let fence = "`".repeat(longest.max(3) + 1);
        file += &format!("## Problem {}\n\n{fence}\n{}\n{fence}\n\n", index + 1, answer.trim_end());
    }
    file
}
