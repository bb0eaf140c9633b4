//! Syntax errors in a student's words: the habits and slips that the tokens around an error give away.

use super::advice;
use super::grammar::{BARE_FORMS, LEXICON, Rule};
use crate::lang::excerpts::{path_before, phrase_after, spelled_out};
use crate::lang::javascripty::dialect::Dialect;
use crate::lang::javascripty::features::Feature::{Casts, Memory, Types};
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, TokenKind};
use crate::syntax::parsing::{ParseFailure, Wording};

pub fn wording(dialect: &Dialect) -> Wording<Rule, impl Fn(&ParseFailure) -> Option<Diagnostic>> {
    Wording {
        lexicon: &LEXICON,
        bare_forms: BARE_FORMS,
        describe,
        habit: |failure: &ParseFailure| habit(dialect, failure),
    }
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::expression
        | Rule::argument
        | Rule::number
        | Rule::program
        | Rule::program_with_casts
        | Rule::program_with_plain_names
        | Rule::term_alone
        | Rule::state => "an expression",
        Rule::name | Rule::parameter => "a name",
        Rule::word | Rule::property | Rule::field_type => "a field name",
        Rule::type_ | Rule::type_alone => "a type",
        Rule::object_type => "the fields in `{ }`",
        Rule::parameters => "the parameters in `( )`",
        Rule::body => "the body in `{ }`",
        Rule::cell => "a cell such as `a1 = 0`",
        Rule::close_paren => "`)`",
        Rule::close_brace => "`}`",
        Rule::close_angle => "`>`",
        Rule::colon => "`:`",
        Rule::equals => "`=`",
        Rule::fat_arrow => "`=>`",
        _ => return None,
    })
}

/// The first word, up to the error, that starts a JavaScript statement and is not a variable of this program.
fn statement_keyword(dialect: &Dialect, failure: &ParseFailure) -> Option<Diagnostic> {
    let tokens = &failure.tokens;
    let is_bound = |word: &str| {
        tokens.windows(2).any(|pair| pair[1].text == word && matches!(pair[0].text, "const" | "var" | "function"))
    };
    let mut seen: Vec<&str> = Vec::new();
    tokens.windows(2).enumerate().take(failure.index + 1).find_map(|(index, pair)| {
        let (word, next) = (pair[0], pair[1]);
        let (message, hint) = advice::for_keyword(dialect, word.text)?;
        let is_field = index > 0 && tokens[index - 1].text == ".";
        let is_statement = !is_field && (matches!(next.text, "(" | "{") || next.kind != TokenKind::Symbol);
        if !is_statement || seen.contains(&word.text) {
            return None;
        }
        seen.push(word.text);
        (!is_bound(word.text)).then(|| Diagnostic::syntax(failure.source.place(word.span()), message).hint(hint))
    })
}

fn habit(dialect: &Dialect, failure: &ParseFailure) -> Option<Diagnostic> {
    statement_keyword(dialect, failure)
        .or_else(|| foreign_operator(dialect, failure))
        .or_else(|| slip(dialect, failure))
}

fn foreign_operator(dialect: &Dialect, failure: &ParseFailure) -> Option<Diagnostic> {
    let at = match failure.text(-1) {
        // The grammar reads `x - -` and the `*` of `*a1`, so it fails only after these.
        "--" if failure.is(-2, TokenKind::Word) => -1,
        "**" => -1,
        _ => 0,
    };
    let hint = match failure.text(at) {
        "+=" | "-=" | "*=" | "/=" | "++" | "--" => {
            let place = dialect.in_dialect_with(Memory);
            format!("{place}to change a `var` or a field, write `{}`", spelled_out(failure, &LEXICON, at))
        }
        "as" => {
            let (operand, ty) = (path_before(failure, at).unwrap_or("…"), phrase_after(failure, &LEXICON, at)?.0);
            match ty == "const" || (!advice::BASE_TYPES.contains(&ty) && advice::for_type(ty).is_some()) {
                true => format!("leave out `as {ty}`"),
                false => {
                    format!("{}a cast stands before its operand: `<{ty}>{operand}`", dialect.in_dialect_with(Casts))
                }
            }
        }
        operator => advice::for_operator(dialect, operator)?,
    };
    Some(failure.error(at, format!("JavaScripty has no `{}`", failure.text(at))).hint(hint))
}

fn slip(dialect: &Dialect, failure: &ParseFailure) -> Option<Diagnostic> {
    let advise = |message: &str, hint: &str| Some(failure.error(0, message).hint(hint));
    let declares = |distance: isize| matches!(failure.text(distance), "const" | "var");
    let after_return = failure.tokens[..failure.index]
        .iter()
        .rev()
        .take_while(|token| !matches!(token.text, "{" | "}"))
        .any(|token| token.text == "return");
    match [failure.text(-2), failure.text(-1), failure.text(0)] {
        [_, _, "`"] => advise(
            "JavaScripty has no template strings",
            "put a string in single or double quotes, and join strings with `+`",
        ),
        [_, _, word] if failure.is(0, TokenKind::Keyword) && (declares(-1) || failure.text(-1) == "function") => {
            advise(&format!("`{word}` is a reserved word, so it cannot be a name"), "choose another name")
        }
        [_, _, ":"] if declares(-2) => {
            advise("a declaration takes no type annotation", "write `const x = e`; the type is that of `e`")
        }
        [_, _, ";"] if declares(-2) => advise("a declaration needs a value", "write `const x = e`"),
        [_, ")", ":"] if failure.tokens[failure.index..].iter().take(4).any(|token| token.text == "=>") => {
            let other =
                if dialect.has(Types) { ", or write `function (x: number): number { return … }`" } else { "" };
            advise("an arrow takes no return type", &format!("leave it out{other}"))
        }
        [_, ":", word @ ("undefined" | "null")] => {
            let hint = match word {
                "null" => format!("{}its type is `Null`", dialect.in_dialect_with(Casts)),
                _ => format!("{}its type is `Undefined`", dialect.in_dialect_with(Types)),
            };
            advise(&format!("`{word}` is a value, not a type"), &hint)
        }
        [_, "return", "}" | ";"] => advise("`return` needs an expression", "write `return undefined`"),
        [_, _, "return"] => advise(
            "`return` may stand only last in a function's body",
            "to choose between results, write `return condition ? a : b`",
        ),
        [_, ";", text] if after_return && !matches!(text, "" | ")") => {
            advise("nothing may follow a function's `return`", "expected `}` here")
        }
        [_, before, "const" | "var"]
            if failure.is(-1, TokenKind::Symbol) && !matches!(before, ")" | "}" | "{" | ";") =>
        {
            advise(
                "a declaration is not an expression",
                "put it and what uses it in parentheses of their own: `(const x = 1; x)`",
            )
        }
        _ => None,
    }
}

/// The error for a second statement on one line.
pub fn missing_separator(dialect: &Dialect, failure: &ParseFailure, is_declared: impl Fn(&str) -> bool) -> Diagnostic {
    habit(dialect, failure).unwrap_or_else(|| {
        let (word, next) = (failure.text(-1), failure.text(0));
        let is_argument = failure.is(0, TokenKind::Number) || failure.is(0, TokenKind::Text) || is_declared(next);
        let is_alone = matches!(phrase_after(failure, &LEXICON, -1), Some((_, 1)));
        let hint = match word {
            _ if !failure.is(-1, TokenKind::Word) => None,
            _ if is_declared(word) => (is_argument && is_alone)
                .then(|| format!("to call a function, write {}", quoted(&format!("{word}({next})")))),
            "not" => Some("write `!`".to_owned()),
            _ if failure.is(0, TokenKind::Word) && failure.text(1) == "=" => {
                Some(format!("to declare a name, write {}", quoted(&format!("const {next} = …"))))
            }
            _ => advice::for_built_in(word).map(str::to_owned),
        };
        failure.error(0, format!("expected an operator, `;` or a line break before {}", quoted(next))).hints(hint)
    })
}
