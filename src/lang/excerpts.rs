//! The user's own text around a syntax error, for a hint to repeat.

use crate::semantics::{Brackets, Lexicon, TokenKind};
use crate::syntax::parsing::ParseFailure;

/// The text of the tokens from `first` to `last`, if it is short enough to repeat in a hint.
fn excerpt<'t>(failure: &ParseFailure<'t>, first: isize, last: isize) -> Option<&'t str> {
    let text = failure.source.text.get(failure.token(first)?.start..failure.token(last)?.end())?;
    (first <= last && text.len() <= 60).then_some(text)
}

/// The variable or the chain of fields, such as `o.next.n`, that ends just before the token `at` on its line.
pub fn path_before<'t>(failure: &ParseFailure<'t>, at: isize) -> Option<&'t str> {
    let mut first = at - 1;
    while failure.is(first, TokenKind::Word) && failure.text(first - 1) == "." {
        first -= 2;
    }
    let is_path = failure.is(first, TokenKind::Word) && !starts_line(failure, at);
    excerpt(failure, first, at - 1).filter(|_| is_path)
}

/// What follows the token `at` as far as the end of its statement or bracket, and how many tokens that is.
pub fn phrase_after<'t>(failure: &ParseFailure<'t>, lexicon: &Lexicon, at: isize) -> Option<(&'t str, isize)> {
    let (mut brackets, mut last) = (Brackets::default(), at);
    while let Some(token) = failure.token(last + 1) {
        let is_outside = brackets.open.is_empty();
        brackets.feed(lexicon, token);
        if brackets.mismatched
            || (is_outside
                && (matches!(token.text, ";" | "," | ":" | "else" | "case") || starts_line(failure, last + 1)))
        {
            break;
        }
        last += 1;
    }
    Some((excerpt(failure, at + 1, last)?, last - at))
}

fn starts_line(failure: &ParseFailure, at: isize) -> bool {
    let gap = failure.token(at - 1).zip(failure.token(at)).map(|(previous, token)| previous.end()..token.start);
    gap.is_none_or(|gap| failure.source.text[gap].contains('\n'))
}

/// What `total += 5` or `total++`, whose operator is the token `at`, is as a plain assignment.
pub fn spelled_out(failure: &ParseFailure, lexicon: &Lexicon, at: isize) -> String {
    let (operator, path) = (failure.text(at), path_before(failure, at));
    let (target, amount) = match phrase_after(failure, lexicon, at) {
        Some((text, _)) if !operator.ends_with('=') => (path.or(Some(text)), "1".to_owned()),
        None if !operator.ends_with('=') => (path, "1".to_owned()),
        Some((text, 1)) => (path, text.to_owned()),
        phrase => (path, format!("({})", phrase.map_or("…", |(text, _)| text))),
    };
    let target = target.unwrap_or("x");
    format!("{target} = {target} {} {amount}", &operator[..1])
}
