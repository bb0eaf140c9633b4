//! When two tokens need a space between them.

use super::grammar::Grammar;
use super::spelling::{number_length, spellings, word_length};

/// Whether `token`, which follows `earlier`, would be read as a longer one with `next` straight after it.
pub fn fuses(grammar: &Grammar, (earlier, token): (&str, &str), next: &str) -> bool {
    let is_apart = |text: &str| text.starts_with(['"', '…', ' ']) || ["(", ")", ","].contains(&text);
    if is_apart(token) || is_apart(next) {
        return false;
    }
    let joined = [token, next].concat();
    let signs = ['-', '@', '\''];
    let unsigned = token.trim_start_matches(signs).len();
    let word = word_length(joined.trim_start_matches(&signs[1..]));
    let literal = word.max(number_length(joined.trim_start_matches(signs), grammar.has_floats));
    let is_longer = |symbol: &String| symbol.len() > token.len() && joined.starts_with(symbol);
    (unsigned > 0 && literal > unsigned)
        || (token == "-" && number_length(next, false) > 0 && takes_sign_after(grammar, earlier))
        || (word_length(token) == 0 && long_symbols(grammar).iter().any(is_longer))
}

/// Whether a `-` that touches a number would be read as its sign.
fn takes_sign_after(grammar: &Grammar, earlier: &str) -> bool {
    let word = earlier.rsplit(' ').next().unwrap_or_default();
    let is_terminal = grammar.terminal(word).is_some_and(|terminal| terminal < grammar.plain_terminals);
    let ends_in_operand =
        earlier.ends_with([')', ']', '}', '"']) || (word.ends_with(char::is_alphanumeric) && !is_terminal);
    !ends_in_operand && grammar.prefix_minus().is_none()
}

fn long_symbols(grammar: &Grammar) -> &[String] {
    grammar.long_symbols.get_or_init(|| {
        let terminals = grammar.terminals.iter().take(grammar.plain_terminals);
        let all = terminals.flat_map(|terminal| spellings(terminal)).chain(["//", "/*"]);
        all.filter(|text| word_length(text) == 0 && text.chars().count() > 1).map(str::to_owned).collect()
    })
}
