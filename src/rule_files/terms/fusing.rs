//! When two tokens need a space between them.

use super::grammar::Grammar;
use super::spelling::{number_length, spellings, word_length};

impl Grammar {
    /// Whether `token`, which follows `earlier`, would be read as a longer one with `next` straight after it.
    pub fn fuses(&self, (earlier, token): (&str, &str), next: &str) -> bool {
        let is_apart = |text: &str| text.starts_with(['"', '…', ' ']) || ["(", ")", ","].contains(&text);
        if is_apart(token) || is_apart(next) {
            return false;
        }
        let joined = [token, next].concat();
        let unsigned = token.trim_start_matches(['-', '@']).len();
        let literal = word_length(&joined).max(number_length(joined.trim_start_matches(['-', '@']), self.has_floats));
        let is_longer = |symbol: &String| symbol.len() > token.len() && joined.starts_with(symbol);
        (unsigned > 0 && literal > unsigned)
            || (token == "-" && number_length(next, false) > 0 && self.takes_sign_after(earlier))
            || (word_length(token) == 0 && self.long_symbols().iter().any(is_longer))
    }

    /// Whether a `-` that touches a number would be read as its sign.
    fn takes_sign_after(&self, earlier: &str) -> bool {
        let word = earlier.rsplit(' ').next().unwrap_or_default();
        let ends_in_operand = earlier.ends_with([')', ']', '}', '"'])
            || (word.ends_with(char::is_alphanumeric) && self.terminal(word).is_none());
        !ends_in_operand && self.prefix_minus().is_none()
    }

    fn long_symbols(&self) -> &[String] {
        self.long_symbols.get_or_init(|| {
            let all = self.terminals.iter().flat_map(|terminal| spellings(terminal)).chain(["//", "/*"]);
            all.filter(|text| word_length(text) == 0 && text.chars().count() > 1).map(str::to_owned).collect()
        })
    }
}
