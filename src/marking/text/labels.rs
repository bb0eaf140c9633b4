//! What may stand at the start of a line: a number, a bullet, or the heading of a problem.

const HEADINGS: [&str; 11] =
    ["problem", "question", "exercise", "example", "part", "task", "prob", "ex", "q", "p", "solution"];

#[derive(Default)]
pub struct Label {
    pub length: usize,
    /// It says that a new problem starts here.
    pub is_heading: bool,
}

/// `text` after a number such as `2`, `2b`, `2.1`, `b` or `iii`.
fn after_number(text: &str) -> Option<&str> {
    let digit = |next: char| next.is_ascii_digit();
    let letter = |next: char| matches!(next, 'a'..='l' | 'A'..='F');
    let rest = text.trim_start_matches(digit);
    if rest.len() == text.len() {
        let rest = text.trim_start_matches(['i', 'v']);
        return if rest.len() < text.len() { Some(rest) } else { text.strip_prefix(letter) };
    }
    let rest =
        rest.strip_prefix('.').filter(|after| after.starts_with(digit)).unwrap_or(rest).trim_start_matches(digit);
    (text.len() - rest.len() <= 5).then(|| rest.strip_prefix(letter).unwrap_or(rest))
}

/// `text` after `1.`, `1)`, `1:`, `(1)`, `[1]` or `1(a)`, if a space or the end follows.
fn after_numbering(text: &str) -> Option<&str> {
    let enclosed = |text| {
        let inside = |(opener, closer)| after_number(str::strip_prefix(text, opener)?)?.strip_prefix(closer);
        [('(', ')'), ('[', ']')].into_iter().find_map(inside)
    };
    let rest = enclosed(text).map(|rest| rest.trim_start_matches(['.', ':'])).or_else(|| {
        let rest = after_number(text)?;
        let part = rest.starts_with('(') && rest[1..].starts_with(char::is_alphabetic);
        enclosed(rest)
            .filter(|_| part)
            .or_else(|| rest.strip_prefix(".)"))
            .or_else(|| rest.strip_prefix(['.', ')', ':']))
    })?;
    let next = rest.trim_start();
    // `(1) + 2` and `(a) => a` are terms.
    let is_operand = text.starts_with(['(', '['])
        && (["+", "* ", "/ ", "- ", "&&", "||", "?", "< ", "> ", "<=", ">=", "==", "!="]
            .iter()
            .any(|sign| next.starts_with(sign))
            || (next.starts_with("=>") && text[1..].starts_with(char::is_alphabetic)));
    ((next.is_empty() || next.len() < rest.len()) && !is_operand).then_some(next)
}

/// `text` after `Problem 2:` or the like, where `words` has its first word.
fn after_title<'t>(text: &'t str, words: &[&str]) -> Option<&'t str> {
    let rest = text.trim_start_matches(|next: char| next.is_ascii_alphabetic());
    let word = &text[..text.len() - rest.len()];
    // `p1`, `q 2` and `Line(3)` could be code.
    (words.iter().any(|own| own.eq_ignore_ascii_case(word))
        && !rest.starts_with('(')
        && (word.len() > 2 || word.starts_with(char::is_uppercase)))
    .then_some(())?;
    let rest = rest.trim_start_matches([' ', '.', '#']);
    let rest =
        after_numbering(rest).or_else(|| after_number(rest).filter(|rest| !rest.starts_with(char::is_alphanumeric)))?;
    let rest = rest.trim_start();
    Some(rest.strip_prefix(':').or_else(|| rest.strip_prefix("- ")).unwrap_or(rest).trim_start())
}

/// The labels that `line` starts with. Each of `bullets` counts as one.
pub fn label(line: &str, bullets: &[char]) -> Label {
    let (mut rest, mut is_heading) = (line.trim_start(), false);
    let mut is_numbered = false;
    for _ in 0..4 {
        let bullet = rest.strip_prefix(bullets).filter(|after| after.starts_with([' ', '\t']));
        let heading = after_title(rest, &HEADINGS);
        // After `1.`, a second number is part of the term, but `(a)` is not.
        let may_number = !is_numbered || rest.trim_start_matches('(').starts_with(char::is_alphabetic);
        let numbering = after_title(rest, &["step", "line"]).or_else(|| after_numbering(rest).filter(|_| may_number));
        let Some(after) = heading.or(numbering).or(bullet) else { break };
        is_heading |= heading.is_some();
        is_numbered |= bullet.is_none();
        rest = after.trim_start();
    }
    Label { length: line.len() - rest.len(), is_heading }
}

/// The bare number that a line starts with, as in a table, and the length of it and the space after it.
pub fn row_number(line: &str) -> Option<(u32, usize)> {
    let content = line.trim_start();
    let rest = content.trim_start_matches(|next: char| next.is_ascii_digit());
    let number = content[..content.len() - rest.len()].parse().ok()?;
    (rest.starts_with([' ', '\t']) && !rest.trim().is_empty()).then(|| (number, line.len() - rest.trim_start().len()))
}
