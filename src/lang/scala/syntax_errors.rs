//! Errors in a student's words, and what to write in place of habits from real Scala.

use super::grammar::{LEXICON, Rule};
use crate::lang::excerpts::{path_before, phrase_after, spelled_out};
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Place, Span, TokenKind};
use crate::syntax::nesting::BareForms;
use crate::syntax::parsing::{ParseFailure, Wording};

const BARE_FORMS: BareForms = BareForms { openers: &[("if", &["else"])], ..BareForms::NONE };
pub const WORDING: Wording<Rule> = Wording { lexicon: &LEXICON, bare_forms: BARE_FORMS, describe, habit };

/// A message and its hint.
type Advice = (&'static str, &'static str);

const NO_PRODUCTS: &str = "the operators are `+`, `-`, `==` and `<`; multiply or divide with a recursive `def`";
const NO_EXTENDS: &str = "a `case class` belongs to the trait just before it: `trait Shape case class Line(Int)`";

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::expression | Rule::number | Rule::program | Rule::state => "an expression",
        Rule::name | Rule::parameter | Rule::field => "a name",
        Rule::type_ | Rule::type_alone | Rule::result => "a type",
        Rule::cell => "a cell such as `a1 = 0`",
        Rule::case => "`case`",
        Rule::class => "`class`",
        Rule::else_ => "`else`",
        Rule::colon => "`:`",
        Rule::equals => "`=`",
        Rule::fat_arrow => "`=>`",
        Rule::open_brace => "`{`",
        Rule::close_brace => "`}`",
        Rule::close_paren => "`)`",
        _ => return None,
    })
}

fn symbol_advice(symbol: &str) -> Option<&'static str> {
    Some(match symbol {
        "*" | "/" | "%" => NO_PRODUCTS,
        ">" => "swap the operands: `a > b` is `b < a`",
        "<=" => "`a <= b` is `if (b < a) false else true`",
        ">=" => "`a >= b` is `if (a < b) false else true`",
        "!=" => "`a != b` is `if (a == b) false else true`",
        "===" => "write `==`",
        "&&" | "&" => "`a && b` is `if (a) b else false`",
        "||" | "|" => "`a || b` is `if (a) true else b`",
        "!" => "`!a` is `if (a) false else true`",
        "." => "there are no fields or methods; take a value apart with `match`",
        "[" | "]" | "::" => {
            "there are no generics or built-in lists; declare `trait List case class Nil() case class Cons(Int, List)`"
        }
        _ => return None,
    })
}

/// What to say about a word of real Scala that mini-Scala reads as a name.
pub fn word_advice(word: &str) -> Option<Advice> {
    Some(match word {
        "extends" => ("mini-Scala has no `extends`", NO_EXTENDS),
        "sealed" | "abstract" | "enum" => ("a trait takes no modifiers, and is always sealed", NO_EXTENDS),
        "object" | "import" | "package" => {
            ("mini-Scala has no objects or imports", "a program is just declarations and then one expression")
        }
        "while" | "for" | "do" => ("mini-Scala has no loops", "repeat with a recursive `def`"),
        "return" => ("mini-Scala has no `return`", "a function's value is the last expression of its body"),
        "new" => ("mini-Scala has no `new`", "call the constructor itself: `Leaf(1)`"),
        "let" | "const" => ("a declaration starts with `val`, `var` or `def`", "write `val x: Int = 1`"),
        "println" | "print" => ("mini-Scala cannot print", "a program shows the value of its last expression"),
        _ => return None,
    })
}

/// How far back the innermost open bracket is.
fn open_bracket(failure: &ParseFailure) -> Option<isize> {
    let mut depth = 0;
    (1..=failure.index as isize).map(|back| -back).find(|&distance| {
        depth += match failure.text(distance) {
            ")" | "}" => 1,
            "(" | "{" => -1,
            _ => 0,
        };
        depth < 0
    })
}

/// The head of the declaration or case whose parentheses are open, or have just closed, at `opener`.
fn head<'t>(failure: &ParseFailure<'t>, opener: Option<isize>) -> &'t str {
    opener.filter(|&at| failure.text(at) == "(").map_or("", |at| failure.text(at - 2))
}

fn declaration_advice(failure: &ParseFailure) -> Option<Advice> {
    let inside = head(failure, open_bracket(failure));
    let before_closer =
        ParseFailure { source: failure.source, tokens: failure.tokens.clone(), index: failure.index.max(1) - 1 };
    let after = if failure.text(-1) == ")" { head(&before_closer, open_bracket(&before_closer)) } else { "" };
    Some(match (failure.text(-2), failure.text(-1), failure.text(0)) {
        (_, _, "") => return None,
        ("val" | "var", _, "=") => ("this declaration needs a type", "types are never inferred: `val x: Int = 1`"),
        (_, "lazy", _) => ("only a `val` can be lazy", "write `lazy val x: Int = 1`"),
        ("def", _, ":" | "=") => ("a `def` needs a parameter list, even an empty one", "write `def f(): Int = 1`"),
        (_, _, "=" | "{") if after == "def" => ("this `def` needs a result type", "write `def f(x: Int): Int = x`"),
        (_, _, "(") if after == "def" => {
            ("a `def` has one parameter list", "return a lambda: `def add(x: Int): Int => Int = (y: Int) => x + y`")
        }
        (_, _, "," | ")") if inside == "def" && matches!(failure.text(-2), "(" | ",") => {
            ("this parameter needs a type", "write `def f(x: Int): Int = x`")
        }
        (_, _, ":") if inside == "class" => {
            ("the fields of a case class have no names", "list only their types: `case class Point(Int, Int)`")
        }
        (_, "case", "object") | ("class", ..) if failure.text(0) != "[" => {
            ("a constructor is a `case class` with parentheses, even if it has no fields", "write `case class Nil()`")
        }
        (_, _, "class") | (_, _, "case") if failure.text(0) == "class" || failure.text(1) == "class" => {
            ("a constructor is written `case class`, straight after its trait or another constructor", NO_EXTENDS)
        }
        (_, "case", "_") => ("mini-Scala has no `case _`", "a match names every constructor of its trait once"),
        (_, "case", _) | ("case", _, "=>" | ":") => (
            "a pattern is a constructor and a name for each field",
            "write `case Nil() => …` or `case Cons(x, rest) => …`",
        ),
        (_, _, "if") if after == "case" => ("a case cannot have a guard", "put an `if` after the `=>`"),
        (_, _, next) if inside == "case" && (next == "(" || failure.is(0, TokenKind::Number)) => {
            ("a pattern holds only names and `_`", "name the field, then look at it with `if` or another `match`")
        }
        _ => return None,
    })
}

fn expression_advice(failure: &ParseFailure) -> Option<Advice> {
    let opener = open_bracket(failure).filter(|&at| failure.text(at) == "(");
    let is_group = opener.is_some_and(|at| !failure.is(at - 1, TokenKind::Word) && failure.text(at - 1) != ")");
    let follows_operand =
        failure.is(-1, TokenKind::Word) || failure.is(-1, TokenKind::Number) || failure.text(-1) == ")";
    Some(match (failure.text(-1), failure.text(0)) {
        (_, "") => return None,
        (_, "\"" | "'") => {
            ("mini-Scala has no strings or characters", "its values are integers, booleans, functions and variants")
        }
        (_, "_") => ("`_` stands only in a pattern", "use a name"),
        ("if", _) => ("the condition of an `if` goes in parentheses", "write `if (x < 1) a else b`"),
        (_, "=>") if follows_operand => {
            ("a lambda's parameters need parentheses and types", "write `(x: Int) => x + 1`")
        }
        (_, "=") if follows_operand => ("only the name of a `var` can be assigned to", "to compare, write `==`"),
        (_, ",") if is_group && follows_operand => (
            "mini-Scala has no tuples, and a lambda's parameters need types",
            "write `(x: Int, y: Int) => …` for a lambda; a case class can hold several values",
        ),
        (_, text) if failure.is(0, TokenKind::Number) && !text.bytes().all(|byte| byte.is_ascii_digit()) => {
            ("the only numbers are integers, in decimal digits", "write one such as `42` or `-3`")
        }
        _ => return None,
    })
}

/// The habits whose remedy is the user's own text in another form.
fn rewriting(failure: &ParseFailure) -> Option<Diagnostic> {
    // The grammar reads `x -` and fails only at the second `-` of `x--`.
    let is_decrement = failure.text(0) == "--" && path_before(failure, 0).is_some();
    let (message, hint) = match (failure.text(-1), failure.text(0)) {
        (_, operator) if is_decrement || matches!(operator, "+=" | "-=" | "++") => (
            format!("mini-Scala has no {}", quoted(operator)),
            format!("write `{}`", spelled_out(failure, &LEXICON, 0)),
        ),
        (":" | "(" | ",", "=>") => {
            let name = path_before(failure, -1).filter(|_| failure.text(-1) == ":").unwrap_or("e");
            let ty = phrase_after(failure, &LEXICON, 0).map_or("Int", |(ty, _)| ty);
            let hint = format!(
                "take a function instead, `{name}: () => {ty}`, and call it as `{name}()`; or put off a value with `lazy val`"
            );
            ("mini-Scala has no by-name parameters".to_owned(), hint)
        }
        (_, "-" | "--") => {
            let operand =
                if failure.is(1, TokenKind::Word) && failure.text(2) != "(" { failure.text(1) } else { "…" };
            ("`-` negates only a number written straight after it".to_owned(), format!("write `0 - {operand}`"))
        }
        _ => return None,
    };
    Some(failure.error(0, message).hint(hint))
}

fn habit(failure: &ParseFailure) -> Option<Diagnostic> {
    let text = failure.text(0);
    if let Some(error) = rewriting(failure) {
        return Some(error);
    }
    if let Some(hint) = symbol_advice(text) {
        return Some(failure.error(0, format!("mini-Scala has no {}", quoted(text))).hint(hint));
    }
    let follows_keyword = matches!(failure.text(-1), "val" | "var" | "def" | "trait" | "class");
    if failure.is(0, TokenKind::Keyword) && follows_keyword {
        return Some(failure.error(0, format!("{} is a keyword, so it cannot be a name", quoted(text))));
    }
    // A word that is only a name here lets the parser run on past it, so look back along the line.
    let on_line = |distance: &isize| {
        let between = failure.token(*distance).zip(failure.token(0)).map(|(word, here)| word.start..here.start);
        between.is_some_and(|between| !failure.source.text[between].contains('\n'))
    };
    let word = (-4..=0).filter(on_line).find_map(|distance| Some((distance, word_advice(failure.text(distance))?)));
    let (distance, (message, hint)) = (declaration_advice(failure).map(|advice| (0, advice)))
        .or(word)
        .or_else(|| Some((0, expression_advice(failure)?)))?;
    Some(failure.error(distance, message).hint(hint))
}

/// The error for a statement at `next`, of the kind `rule`, after the expression at `result`.
pub fn after_result(result: Place, next: Span, rule: Rule) -> Diagnostic {
    let text = &result.source.text;
    let first_word = LEXICON.code_tokens(&text[result.span.clone()]).next().map_or("", |token| token.text);
    if let Some((message, hint)) = word_advice(first_word) {
        return Diagnostic::syntax(result, message).hint(hint);
    }
    let (between, following) = (&text[result.span.end..next.start], &text[next.clone()]);
    let place = result.source.place(next);
    if following.starts_with(['*', '[']) {
        return only_in_traces(place);
    }
    let kind = if rule == Rule::expression { "a second expression" } else { "a declaration" };
    let hint = if following.starts_with('(') && !between.contains(';') {
        "a `(` that starts a line starts a new expression; for a call, move it up to the line before"
    } else if rule == Rule::expression && !between.contains([';', '\n']) {
        "is an operator missing, or the parentheses of a call?"
    } else {
        "to evaluate an expression for its effect, give it a name: `val done: Int = x = 1`"
    };
    Diagnostic::syntax(place, format!("{kind} cannot follow the expression that ends a block or a program")).hint(hint)
}

/// The error for `*a1` or `[f]` in a program.
pub fn only_in_traces(place: Place) -> Diagnostic {
    let symbol = &place.source.text[place.span.start..=place.span.start];
    Diagnostic::syntax(place.clone(), format!("mini-Scala has no {}", quoted(symbol)))
        .hints(symbol_advice(symbol).map(str::to_owned))
        .hint("traces write `*a1` for a cell and `[f]` for a function, but a program uses their names")
}
