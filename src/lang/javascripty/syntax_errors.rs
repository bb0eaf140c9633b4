//! Syntax errors in a student's words, and what to write in place of habits from JavaScript.

use super::grammar::{BARE_FORMS, LEXICON, Rule};
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Place, TokenKind};
use crate::syntax::parsing::{ParseFailure, Wording};

pub const WORDING: Wording<Rule> = Wording { lexicon: &LEXICON, bare_forms: BARE_FORMS, describe, habit };

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::expression
        | Rule::argument
        | Rule::number
        | Rule::program
        | Rule::program_with_casts
        | Rule::program_with_plain_names
        | Rule::state => "an expression",
        Rule::name | Rule::parameter => "a name",
        Rule::word | Rule::property | Rule::field_type => "a field name",
        Rule::type_ => "a type",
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

/// What JavaScripty lacks and what to write instead, for a word that starts a JavaScript statement.
fn keyword_advice(word: &str) -> Option<(&'static str, &'static str)> {
    Some(match word {
        "if" | "else" | "switch" => {
            ("JavaScripty has no `if` statement", "write a conditional expression: `condition ? a : b`")
        }
        "while" | "for" | "do" => (
            "JavaScripty has no loops",
            "use recursion: `const loop = function loop(n) { return n === 0 ? 0 : loop(n - 1) }`",
        ),
        "let" => {
            ("JavaScripty has no `let`", "write `const x = …`, or in jsy5 `var x = …` for a variable that changes")
        }
        "new" | "class" | "this" => ("JavaScripty has no classes", "from jsy4 on, write an object: `{ x: 1, y: 2 }`"),
        "throw" | "try" => ("JavaScripty has no exceptions", "return a value that stands for the failure"),
        "typeof" => ("JavaScripty has no `typeof`", "from jsy4 on, ask the REPL: `:type e`"),
        _ => return None,
    })
}

/// The same, for an operator.
fn symbol_advice(symbol: &str) -> Option<String> {
    Some(match symbol {
        "==" | "!=" => format!("write `{symbol}=`"),
        "%" => "define it by subtraction: `function mod(n) { return n < 3 ? n : mod(n - 3) }` gives `n % 3`".to_owned(),
        "+=" | "-=" | "*=" | "/=" => format!("in jsy5, write `x = x {} e`", &symbol[..1]),
        "++" | "--" => format!("in jsy5, write `x = x {} 1`", &symbol[..1]),
        "&" | "|" => format!("write `{symbol}{symbol}`"),
        "**" | "^" => "multiply instead: `x * x`".to_owned(),
        "[" | "]" => "there are no arrays; from jsy4 on, use an object: `{ first: 1, second: 2 }`".to_owned(),
        "#" => "start a comment with `//`".to_owned(),
        _ => return None,
    })
}

/// The first word, up to the error, that starts a JavaScript statement and is not a variable of this program.
fn statement_keyword(failure: &ParseFailure) -> Option<Diagnostic> {
    let tokens = &failure.tokens;
    let is_bound = |word: &str| {
        tokens.windows(2).any(|pair| pair[1].text == word && matches!(pair[0].text, "const" | "var" | "function"))
    };
    let mut seen: Vec<&str> = Vec::new();
    tokens.windows(2).enumerate().take(failure.index + 1).find_map(|(index, pair)| {
        let (word, next) = (pair[0], pair[1]);
        let (message, hint) = keyword_advice(word.text)?;
        let is_field = index > 0 && tokens[index - 1].text == ".";
        let is_statement = !is_field && (matches!(next.text, "(" | "{") || next.kind != TokenKind::Symbol);
        if !is_statement || seen.contains(&word.text) {
            return None;
        }
        seen.push(word.text);
        (!is_bound(word.text)).then(|| Diagnostic::syntax(failure.source.place(word.span()), message).hint(hint))
    })
}

fn habit(failure: &ParseFailure) -> Option<Diagnostic> {
    statement_keyword(failure).or_else(|| slip(failure))
}

/// A mistake that the tokens around the error give away.
fn slip(failure: &ParseFailure) -> Option<Diagnostic> {
    let lacking = |distance: isize| {
        let symbol = failure.text(distance);
        Some(failure.error(distance, format!("JavaScripty has no `{symbol}`")).hint(symbol_advice(symbol)?))
    };
    let advise = |distance: isize, message: &str, hint: &str| Some(failure.error(distance, message).hint(hint));
    let declares = |distance: isize| matches!(failure.text(distance), "const" | "var");
    let after_return = failure.tokens[..failure.index]
        .iter()
        .rev()
        .take_while(|token| !matches!(token.text, "{" | "}"))
        .any(|token| token.text == "return");
    match [failure.text(-2), failure.text(-1), failure.text(0)] {
        [_, "--", _] if failure.is(-2, TokenKind::Word) => lacking(-1),
        // The grammar reads the second star as the start of `*a1`, so it fails only after it.
        [_, "**", _] => lacking(-1),
        [_, _, "`"] => advise(
            0,
            "JavaScripty has no template strings",
            "put a string in single or double quotes, and join strings with `+`",
        ),
        [_, _, symbol] if symbol_advice(symbol).is_some() => lacking(0),

        [_, _, word] if failure.is(0, TokenKind::Keyword) && (declares(-1) || failure.text(-1) == "function") => {
            advise(0, &format!("`{word}` is a reserved word, so it cannot be a name"), "choose another name")
        }
        [_, _, ":"] if declares(-2) => {
            advise(0, "a declaration takes no type annotation", "write `const x = e`; the type is that of `e`")
        }
        [_, _, ";"] if declares(-2) => advise(0, "a declaration needs a value", "write `const x = e`"),
        [_, ")", ":"] if failure.tokens[failure.index..].iter().take(4).any(|token| token.text == "=>") => advise(
            0,
            "an arrow takes no return type",
            "leave it out, or write `function (x: number): number { return … }`",
        ),
        [_, ":", word @ ("undefined" | "null")] => advise(
            0,
            &format!("`{word}` is a value, not a type"),
            "its type starts with a capital: `Undefined`, `Null`",
        ),
        [_, "return", "}" | ";"] => advise(0, "`return` needs an expression", "write `return undefined`"),
        [_, _, "return"] => advise(
            0,
            "`return` may stand only last in a function's body",
            "to choose between results, write `return condition ? a : b`",
        ),
        [_, ";", text] if after_return && !matches!(text, "" | ")") => {
            advise(0, "nothing may follow a function's `return`", "expected `}` here")
        }
        [_, "(", "const" | "var"] => {
            advise(0, "a declaration is not an expression", "put it in a block: `{{ const x = 1; x }}`")
        }
        _ => None,
    }
}

/// The error for a second statement on one line.
pub fn missing_separator(failure: &ParseFailure) -> Diagnostic {
    habit(failure).unwrap_or_else(|| {
        let error =
            failure.error(0, format!("expected an operator, `;` or a line break before {}", quoted(failure.text(0))));
        let call =
            format!("to call a function, write {}", quoted(&format!("{}({})", failure.text(-1), failure.text(0))));
        error.hints((failure.is(-1, TokenKind::Word) && !failure.is(0, TokenKind::Symbol)).then_some(call))
    })
}

/// What to write for a name that another language has built in.
pub fn built_in_advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "print" | "println" | "alert" | "console" => "to print, write `console.log(e)`",
        "True" | "False" => "the booleans are written `true` and `false`",
        "Math" | "JSON" | "Object" | "Array" | "String" | "Number" | "parseInt" | "parseFloat" => {
            "JavaScripty has no library: only `console.log` is built in"
        }
        _ => return None,
    })
}

/// What to write for a type that another language has built in.
pub fn type_advice(name: &str) -> Option<&'static str> {
    Some(match name.to_ascii_lowercase().as_str() {
        "int" | "integer" | "long" | "float" | "double" => "write `number`, the only numeric type",
        "str" | "char" => "write `string`",
        "void" | "unit" => "write `Undefined`",
        _ => return None,
    })
}

/// Why the name at `place` may be unbound, where a habit explains it.
pub fn unbound_hint(place: &Place) -> Option<String> {
    let text = &place.source.text;
    let name = text[place.span.clone()].trim_matches(|character: char| !(LEXICON.continues_word)(character));
    if let Some((lack, advice)) = keyword_advice(name) {
        return Some(format!("{lack}; {advice}"));
    }
    let mut previous = "";
    let mut tokens = LEXICON.code_tokens(text);
    let was_declared =
        tokens.any(|token| std::mem::replace(&mut previous, token.text) == "function" && token.text == name);
    was_declared.then(|| format!("`function {name}(…) {{…}}` binds its name only inside itself; write `const {name} = function {name}(…) {{…}}`"))
        .or_else(|| built_in_advice(name).map(str::to_owned))
}
