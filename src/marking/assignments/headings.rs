//! Finds where each problem's answer starts, in a file's name or among its lines.

use crate::semantics::{Span, file_name};

/// What people call a problem, longest first where one starts another.
const WORDS: [&str; 13] =
    ["problem", "question", "exercise", "answer", "solution", "task", "prob", "ans", "ex", "no", "q", "p", "#"];
/// In a line of a file, these could be names in a program, so they need a heading's punctuation.
const SHORT_WORDS: [&str; 6] = ["ans", "ex", "no", "q", "p", "#"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// With a word or Markdown's `#`, so it can be nothing else.
    Sure,
    /// Only a number and this sign, as a numbered line of an answer has too.
    Bare(char),
}

#[derive(Clone)]
pub struct Heading {
    pub number: usize,
    /// From the start of its line. What follows on that line may be the answer.
    pub span: Span,
    /// How many lines come before it.
    pub line: usize,
    style: Style,
    follows_gap: bool,
    is_alone: bool,
}

impl Heading {
    /// Whether the rest of its line may be a title.
    pub fn may_have_title(&self) -> bool {
        self.style == Style::Sure && !self.is_alone
    }
}

fn without_word<'t>(text: &'t str, word: &str) -> Option<&'t str> {
    text.get(..word.len()).filter(|start| start.eq_ignore_ascii_case(word)).map(|_| &text[word.len()..])
}

fn leading_number(text: &str) -> Option<(usize, &str)> {
    let rest = text.trim_start_matches(|character: char| character.is_ascii_digit());
    Some((text[..text.len() - rest.len()].parse().ok()?, rest))
}

/// `text` without a leading `(5 points)`.
fn without_points(text: &str) -> &str {
    let inside = text.trim_start().strip_prefix(['(', '[']).and_then(|rest| rest.split_once([')', ']']));
    let is_points = |inside: &str| {
        let unit = inside.trim_start_matches(|character: char| character.is_ascii_digit() || " ./".contains(character));
        unit.len() < inside.len() && ["point", "pt", "mark"].iter().any(|word| without_word(unit, word).is_some())
    };
    inside.filter(|(inside, _)| is_points(inside)).map_or(text, |(_, rest)| rest)
}

/// The number and style of the heading that `line` starts with, and the rest of the line.
fn heading_in(line: &str) -> Option<(usize, Style, &str)> {
    let start = line.trim_start();
    let commands = ["\\section*{", "\\section{", "\\subsection*{", "\\subsection{", "\\paragraph{", "\\textbf{"];
    let in_latex = commands.iter().find_map(|command| start.strip_prefix(command));
    let inner = in_latex.unwrap_or(start.trim_start_matches(['#', '*', '_', '/', '-', '=', '%', ' ']));
    let is_marked = in_latex.is_some() || start.starts_with('#') || start.starts_with("**");
    let word = WORDS.iter().find_map(|&word| Some((word, without_word(inner, word)?)));
    let after_word = word.map(|(_, rest)| rest.trim_start_matches([' ', '.', '#', '~', '\u{a0}']));
    let is_bracketed = word.is_none() && inner.starts_with('(');
    let (number, rest) = leading_number(after_word.unwrap_or(&inner[usize::from(is_bracketed)..]))?;
    let sign = rest.chars().next().filter(|sign| ").:".contains(*sign));
    let rest = &rest[sign.map_or(0, char::len_utf8)..];
    let closed = if is_marked { rest.trim_start_matches(['*', '_', '}']) } else { rest };
    if closed.starts_with(|next: char| !next.is_whitespace()) || (is_bracketed && sign != Some(')')) {
        return None;
    }
    let rest = without_points(closed);
    let rest = if rest.trim_start().trim_matches(['#', '*', '_', '/', '-', '=', '}', ':', ' ']).is_empty()
        && (is_marked || word.is_some())
    {
        ""
    } else {
        rest
    };
    let style = match word {
        Some((word, _)) if SHORT_WORDS.contains(&word) && !is_marked => {
            let is_capital = inner.starts_with(char::is_uppercase);
            (is_capital && (sign.is_some() || rest.is_empty())).then_some(Style::Sure)?
        }
        Some(_) => Style::Sure,
        // A comment in a rule file may start with a number too.
        None if is_marked => (sign.is_some() || rest.is_empty()).then_some(Style::Sure)?,
        None if inner.len() < start.len() || line.len() - start.len() > 3 => return None,
        None => Style::Bare(if is_bracketed { '(' } else { sign? }),
    };
    let rest = if style == Style::Sure {
        rest.strip_prefix(" - ").or(rest.strip_prefix(" — ")).unwrap_or(rest)
    } else {
        rest
    };
    Some((number, style, rest))
}

/// The length of the fence that `line` is, if it is one.
pub fn fence_length(line: &str) -> Option<usize> {
    let line = line.trim();
    let sign = line.chars().next().filter(|sign| "`~".contains(*sign))?;
    let info = line.trim_start_matches(sign);
    let length = line.len() - info.len();
    (length >= 3 && info.trim_start().chars().all(|next| next.is_alphanumeric() || "-+".contains(next)))
        .then_some(length)
}

/// Every line that could be a heading. Inside a fence, only a sure one can, in case the fence was never closed.
fn candidates(text: &str, heeds_fences: bool) -> Vec<Heading> {
    const USUAL_FENCE: usize = 3;
    let mut found = Vec::new();
    let (mut start, mut follows_gap) = (0, true);
    let mut fence: Option<usize> = None;
    for (index, line) in text.split('\n').enumerate() {
        if let Some(length) = fence_length(line).filter(|_| heeds_fences) {
            fence = match fence {
                Some(open) if length >= open => None,
                open => open.or(Some(length)),
            };
        } else if let Some((number, style, rest)) = heading_in(line)
            && fence.is_none_or(|open| open == USUAL_FENCE && style == Style::Sure && line.starts_with("##"))
        {
            fence = None;
            let (span, is_alone) = (start..start + line.len() - rest.len(), rest.trim().is_empty());
            found.push(Heading { number, span, line: index, style, follows_gap, is_alone });
        }
        follows_gap = line.trim().is_empty() || fence_length(line).is_some();
        start += line.len() + 1;
    }
    found
}

/// The headings of `text`, which answers so many problems. `named` is the problem that the file's name gives.
pub fn headings(text: &str, problems: usize, named: Option<usize>) -> Vec<Heading> {
    let mut all = candidates(text, true);
    if all.is_empty() && named.is_none() && problems > 1 {
        all = candidates(text, false);
    }
    let is_problem = |heading: &Heading| (1..=problems).contains(&heading.number);
    let mut is_taken = vec![false; problems + 1];
    let mut last_with_number = vec![0; problems + 1];
    for (index, heading) in all.iter().enumerate().filter(|(_, heading)| is_problem(heading)) {
        is_taken[heading.number] |= heading.style == Style::Sure;
        last_with_number[heading.number] = index;
    }
    let mut chosen: Vec<Heading> = Vec::new();
    // The style and the last number of the list that the answer in hand has.
    let mut list: Option<(Style, usize)> = None;
    for (index, heading) in all.iter().enumerate() {
        let is_heading = if heading.style == Style::Sure {
            true
        } else if !is_problem(heading) || is_taken[heading.number] {
            false
        } else if let Some(named) = named {
            heading.number == named && text[..heading.span.start].trim().is_empty() && !starts_list(&all[index..])
        } else if list == Some((heading.style, heading.number - 1)) {
            heading.follows_gap && last_with_number[heading.number] == index
        } else if let Some(current) = chosen.last() {
            let is_the_answer = heading.is_alone && text[current.span.end..heading.span.start].trim().is_empty();
            let is_out_of_order = heading.number < current.number;
            let is_alike = heading.style == current.style;
            if is_alike { !(is_out_of_order && starts_list(&all[index..])) } else { !is_the_answer && !is_out_of_order }
        } else {
            true
        };
        if is_heading {
            if is_problem(heading) {
                is_taken[heading.number] = true;
            }
            chosen.push(heading.clone());
            list = None;
        } else {
            list = Some((heading.style, heading.number));
        }
    }
    chosen
}

/// Whether the first of these is a 1, with a 2 like it on the next line.
fn starts_list(headings: &[Heading]) -> bool {
    matches!(headings, [first, second, ..] if (first.number, second.number) == (1, 2)
        && first.style == second.style
        && second.line == first.line + 1)
}

/// The problem that a name such as `problem1.txt`, `hw3_Q2.md` or `4.txt` gives.
pub fn number_in_name(path: &str) -> Option<usize> {
    let name = file_name(path).to_lowercase();
    let stem = name.split('.').next().unwrap_or_default();
    let is_boundary = |at: usize| !stem[..at].ends_with(char::is_alphabetic);
    let after_word = stem.char_indices().filter(|&(at, _)| is_boundary(at)).find_map(|(at, _)| {
        let rest = WORDS.iter().find_map(|word| stem[at..].strip_prefix(word))?;
        leading_number(rest.trim_start_matches([' ', '_', '-']))
    });
    let alone = || leading_number(stem).filter(|(_, rest)| rest.is_empty() || rest.starts_with([' ', '_', '-']));
    after_word.or_else(alone).map(|(number, _)| number)
}
