//! Syntax errors in a student's words, and what to write in place of habits from other languages.

use super::grammar::{LEXICON, Rule, STATE_LEXICON};
use crate::semantics::words::quoted;
use crate::semantics::{Brackets, Diagnostic, TokenKind};
use crate::syntax::nesting::BareForms;
use crate::syntax::parsing::{ParseFailure, Wording};

pub const WORDING: Wording<Rule> = Wording { lexicon: &LEXICON, bare_forms: BareForms::NONE, describe, habit };
pub const STATE_WORDING: Wording<Rule> =
    Wording { lexicon: &STATE_LEXICON, bare_forms: BareForms::NONE, describe: describe_state, habit: state_habit };

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::source | Rule::program | Rule::function => "a command",
        Rule::end => "`;`",
        _ => return None,
    })
}

fn describe_state(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::state | Rule::configuration => "a configuration `⟨S, E, T, P⟩`",
        Rule::values => "a stack such as `1 :: ∅`",
        Rule::records => "an environment such as `[x = 1]`",
        Rule::lines => "a trace such as `\"1\" :: ∅`",
        Rule::closure => "a closure or record `[i, B, P]`",
        Rule::bindings | Rule::binding => "bindings such as `[x = 1]`",
        Rule::empty => "`∅`",
        Rule::cons => "`::`",
        Rule::comma => "`,`",
        Rule::close_square => "`]`",
        Rule::close_angle => "`⟩`",
        _ => return describe(rule),
    })
}

/// Advice about commands would mislead where the fault is in the notation around them.
fn state_habit(failure: &ParseFailure) -> Option<Diagnostic> {
    let is_configuration = failure.tokens.iter().any(|token| matches!(token.text, "⟨" | "〈" | ","));
    if is_configuration { None } else { habit(failure) }
}

fn habit(failure: &ParseFailure) -> Option<Diagnostic> {
    nested_comment(failure)
        .or_else(|| bad_word(failure))
        .or_else(|| nameless_assignment(failure))
        .or_else(|| semicolons(failure))
        .or_else(|| foreign_symbol(failure))
}

/// What follows the inner `)` is read as code, so the parser may give up anywhere before the outer one.
fn nested_comment(failure: &ParseFailure) -> Option<Diagnostic> {
    let stray = failure.tokens[failure.index..].iter().find(|token| token.text == ")")?;
    let comments = LEXICON.tokens(&failure.source.text[..stray.start]).filter(|token| token.kind == TokenKind::Comment);
    let outer = comments.filter(|comment| comment.text[1..].contains('(')).last()?;
    let closer = failure.source.place(outer.end() - 1..outer.end());
    (outer.start < failure.token(0)?.start).then(|| {
        failure.error(0, "comments do not nest, so this is outside the comment").hint(format!(
            "the comment ended at its first `)`, at line {}, column {}",
            closer.line(),
            closer.column()
        ))
    })
}

/// A word with a character that no name has. The lexicon cuts it there, so this looks at the text.
fn bad_word(failure: &ParseFailure) -> Option<Diagnostic> {
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    let (text, token) = (&failure.source.text, failure.token(0)?);
    if token.kind != TokenKind::Symbol || !token.text.starts_with(is_in_word) {
        return None;
    }
    let attached = failure.token(-1).filter(|before| before.kind == TokenKind::Word && before.end() == token.start);
    let start = attached.unwrap_or(token).start;
    let word = text[start..].split(|character| !is_in_word(character)).next()?;
    let lower = word.to_lowercase();
    let hint = match (LEXICON.keywords.iter().find(|keyword| keyword.eq_ignore_ascii_case(word)), lower.as_str()) {
        _ if failure.text(-1) == "def" => {
            format!("there is no `def`; write `: body ; |> {lower}`, and call it with `{lower} #`")
        }
        (Some(keyword), _) => format!("the keyword is spelled `{keyword}`"),
        (_, "if" | "then" | "else") => "a conditional is written `condition ? then ; else ;`".to_owned(),
        _ if word.is_ascii() && !word.starts_with('_') => format!("write {}", quoted(&lower)),
        _ => "a name is a letter from `a` to `z`, and then such letters, digits or `_`".to_owned(),
    };
    let fault = match token.text {
        "_" => "starts with `_`",
        letter if letter.is_ascii() => "has a capital letter",
        _ => "has a character outside ASCII",
    };
    let place = failure.source.place(start..start + word.len());
    Some(Diagnostic::syntax(place, format!("{} is not a name: it {fault}", quoted(word))).hint(hint))
}

fn nameless_assignment(failure: &ParseFailure) -> Option<Diagnostic> {
    (failure.text(-1) == "|>").then(|| {
        let error =
            failure.error(0, "`|>` needs a name after it").hint("the value comes first: `5 |> x` binds `x` to 5");
        if failure.token(0).is_none() { error.unfinished() } else { error }
    })
}

fn semicolons(failure: &ParseFailure) -> Option<Diagnostic> {
    if failure.text(0) == ";" {
        let hint = "`;` does not separate commands: it ends a function, or one of the two parts of `?` or `While`";
        return Some(failure.error(0, "this `;` has nothing to close").hint(hint));
    }
    if failure.token(0).is_some() {
        return None;
    }
    let mut brackets = Brackets::default();
    failure.tokens.iter().for_each(|token| brackets.feed(&LEXICON, token));
    let open = brackets.open.last()?;
    let hint = match open.opener {
        ":" => "a function is written `: body ;`, and each `?` or `While` inside it takes two `;` of its own",
        "?" => "a conditional is written `? then ; else ;`, with both `;` even if a branch is empty",
        _ => "a loop is written `While condition ; body ;`",
    };
    let place = failure.source.place(open.start..open.start + open.opener.len());
    Some(Diagnostic::syntax(place, format!("this `{}` is missing a `;`", open.opener)).hint(hint).unfinished())
}

fn foreign_symbol(failure: &ParseFailure) -> Option<Diagnostic> {
    let symbol = failure.token(0)?.text;
    let hint = match (symbol, failure.text(1)) {
        (")", _) => return Some(failure.error(0, "this `)` closes no comment")),
        ("|", ">") => return Some(failure.error(0, "`|>` is written without a space inside")),
        ("-", _) => "to subtract `b` from `a`, write `b -1 * a +`; a negative number has no space after its sign",
        (">", "=") => "negate the opposite test: `b a < ~` asks whether a ≥ b",
        (">", _) => "swap the operands of `<`: `a b <` asks whether b < a, that is, whether a > b",
        ("!", "=") => "negate an equality: `= ~`",
        ("!", _) => "`~` negates a boolean",
        ("&", _) => "write `&&`",
        ("|", _) => "write `||` for or, or `|> x` to bind a name",
        ("%", _) => "the remainder of `a` by `b` is `b a / b * -1 * a +`",
        ("'", _) => "text to print goes in double quotes",
        ("{" | "}" | "[" | "]", _) => {
            "a function is `: body ;`, a conditional `? then ; else ;` and a loop `While condition ; body ;`"
        }
        (",", _) => "spaces separate commands",
        _ => return None,
    };
    Some(failure.error(0, format!("the stack language has no `{symbol}` command")).hint(hint))
}
