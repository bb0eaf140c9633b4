//! Rewrites a text while remembering where each byte came from.

use crate::semantics::Lexicon;

/// What to do with the next so many bytes.
pub enum Edit {
    Keep(usize),
    Replace(usize, String),
}

impl Edit {
    pub fn replace(length: usize, text: &str) -> Option<Self> {
        Some(Self::Replace(length, text.to_owned()))
    }

    /// Replaces the first pattern of `table` that `rest` starts with.
    pub fn from_table(rest: &str, table: &[(&str, &str)]) -> Option<Self> {
        table.iter().find(|(old, _)| rest.starts_with(old)).and_then(|(old, new)| Self::replace(old.len(), new))
    }
}

pub struct Rewritten {
    pub text: String,
    /// For each byte, and for the end, its offset in the original.
    pub origins: Vec<u32>,
}

impl Rewritten {
    pub fn unchanged(text: &str) -> Self {
        Self { text: text.to_owned(), origins: (0..=text.len() as u32).collect() }
    }

    /// Offers `edit` the text before and after each character that an earlier edit has not covered.
    pub fn rewrite(&self, mut edit: impl FnMut(&str, &str) -> Option<Edit>) -> Self {
        let mut new = Self { text: String::with_capacity(self.text.len()), origins: Vec::new() };
        let mut at = 0;
        while let Some(next) = self.text[at..].chars().next() {
            let (before, rest) = self.text.split_at(at);
            match edit(before, rest).unwrap_or(Edit::Keep(next.len_utf8())) {
                Edit::Keep(length) => {
                    new.text.push_str(&rest[..length]);
                    new.origins.extend(&self.origins[at..at + length]);
                    at += length;
                }
                Edit::Replace(length, text) => {
                    new.text.push_str(&text);
                    new.origins.resize(new.text.len(), self.origins[at]);
                    at += length;
                }
            }
        }
        new.origins.push(self.origins[at]);
        new
    }
}

pub fn first_line(text: &str) -> &str {
    text.split('\n').next().unwrap_or_default()
}

/// The first `most` bytes of `text`, or a few less. Looking no further ahead keeps reading linear.
pub fn head(text: &str, most: usize) -> &str {
    &text[..text.floor_char_boundary(most)]
}

/// Finds string literals in text that holds prose too, where a quotation mark need not open one.
pub struct Strings<'l> {
    lexicon: &'l Lexicon,
    /// For each kind of quote, the end of a line in which one was left open.
    open_until: [usize; 2],
}

impl<'l> Strings<'l> {
    pub fn new(lexicon: &'l Lexicon) -> Self {
        Self { lexicon, open_until: [0; 2] }
    }

    /// The straight quote that `mark` is or stands for.
    pub fn straight(mark: char) -> Option<char> {
        match mark {
            '"' | '“' | '”' | '„' | '″' => Some('"'),
            '\'' | '‘' | '’' | '‚' => Some('\''),
            _ => None,
        }
    }

    /// The length of the literal that `rest` starts with, if it is closed on its line.
    pub fn length(&mut self, before: &str, rest: &str) -> Option<usize> {
        let opener = rest.chars().next()?;
        let quote = Self::straight(opener).filter(|quote| self.lexicon.quotes.contains(quote))?;
        let open_until = &mut self.open_until[usize::from(quote == '"')];
        if before.len() < *open_until || (quote == '\'' && before.ends_with(char::is_alphanumeric)) {
            return None;
        }
        let mut is_escaped = false;
        for (at, next) in rest.char_indices().skip(1).take_while(|&(_, next)| next != '\n') {
            if !is_escaped && (next == quote || (opener != quote && Self::straight(next) == Some(quote))) {
                return Some(at + next.len_utf8());
            }
            is_escaped = next == '\\' && !is_escaped && !self.lexicon.raw_strings;
        }
        *open_until = before.len() + first_line(rest).len();
        None
    }
}
