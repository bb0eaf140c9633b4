//! How words, numbers, strings and terminals are written.

/// The spellings of one token. The first is the one that it is known by.
const ALIASES: &[&[&str]] = &[
    &["λ", "\\", "lambda"],
    &["→", "->"],
    &["⟶", "-->"],
    &["⇒", "=>"],
    &["⇓", "==>"],
    &["↦", "|->"],
    &["⊢", "|-"],
    &["<=", "≤"],
    &[">=", "≥"],
    &["≠", "!="],
    &["*", "×"],
    &["<", "⟨"],
    &[">", "⟩"],
    &["∈", "in"],
    &["∉", "notin"],
    &["∅", "empty"],
];

/// What can stand between a judgment's inputs and its outputs.
pub const ARROWS: [&str; 6] = ["⟶", "→", "⇒", "⇓", "↦", ":"];

/// The dots of `e1, …, en`.
pub const DOTS: [&str; 3] = ["…", "...", "⋯"];

/// Whether `text` is one of the further arrows of textbooks, which count in a judgment that has none of [`ARROWS`].
pub fn is_further_arrow(text: &str) -> bool {
    let shaft = text.trim_end_matches(['*', '+', '^']);
    let mut signs = shaft.chars();
    match (signs.next(), signs.next()) {
        (Some(sign), None) => "⟼⇝↪⇛↠⟹⤳↝⇨⇾↣⇉⇊↓⤋⤇⟾⟿⇢⤏↘↷⇀⇁⊸▷⊳➝➔➞".contains(sign),
        _ => ["->", "=>", "~>", "->>", "=>>"].iter().any(|head| shaft.ends_with(head)) && !shaft.starts_with('<'),
    }
}

pub fn is_arrow(text: &str) -> bool {
    ARROWS.contains(&spellings(text)[0]) || is_further_arrow(text)
}

pub fn is_bracket(text: &str) -> bool {
    ["(", ")", "[", "]", "{", "}", "⟨", "⟩", "<", ">", "⟦", "⟧"].contains(&text)
}

/// Every way to write the terminal `text`.
pub fn spellings(text: &str) -> Vec<&str> {
    ALIASES.iter().find(|aliases| aliases.contains(&text)).map_or_else(|| vec![text], |aliases| aliases.to_vec())
}

/// A character as it is read: subscript digits, `′` and `─` stand for digits, `'` and `-`.
pub fn plain(character: char) -> char {
    match character {
        '₀'..='₉' => char::from(b'0' + (character as u32 - '₀' as u32) as u8),
        '′' => '\'',
        '─' => '-',
        other => other,
    }
}

/// Primes go after subscripts, so `t′₁` is `t1'`.
pub fn plain_text(text: &str) -> String {
    if text.is_ascii() {
        return text.to_owned();
    }
    let mut result = String::new();
    for next in text.chars() {
        let end = if is_subscript_digit(next) { result.trim_end_matches('\'').len() } else { result.len() };
        result.insert(end, plain(next));
    }
    result
}

fn is_subscript_digit(character: char) -> bool {
    ('₀'..='₉').contains(&character)
}

pub fn is_greek(character: char) -> bool {
    ('\u{370}'..='\u{3ff}').contains(&character) && character.is_alphabetic()
}

pub fn starts_word(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

/// How many bytes at the start of `text` are characters that pass `test`.
pub fn run_length(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|next| !test(plain(next))).unwrap_or(text.len())
}

/// The length of the word that starts `text`, or 0.
pub fn word_length(text: &str) -> usize {
    let Some(first) = text.chars().next().filter(|&first| starts_word(first)) else { return 0 };
    let continues = |next: char| next.is_ascii_digit() || (!is_greek(first) && starts_word(next) && !is_greek(next));
    let letters = first.len_utf8() + run_length(&text[first.len_utf8()..], continues);
    let primed = letters + run_length(&text[letters..], |next| next == '\'');
    text.len() - text[primed..].trim_start_matches(is_subscript_digit).len()
}

/// The length of the unsigned number that starts `text`, or 0.
pub fn number_length(text: &str, is_float: bool) -> usize {
    let digits = |from: usize| run_length(&text[from..], |next| next.is_ascii_digit());
    let mut length = digits(0);
    if length == 0 || !is_float {
        return length;
    }
    if text[length..].starts_with('.') && digits(length + 1) > 0 {
        length += 1 + digits(length + 1);
    }
    if text[length..].starts_with(['e', 'E']) {
        let start = length + 1 + usize::from(text[length + 1..].starts_with(['+', '-']));
        if digits(start) > 0 {
            length = start + digits(start);
        }
    }
    length
}

const ESCAPES: [(char, char); 5] = [('n', '\n'), ('t', '\t'), ('\\', '\\'), ('"', '"'), ('\'', '\'')];

pub enum BadString {
    /// The line ends after this many bytes.
    Unclosed(usize),
    /// The backslash at this offset starts no escape.
    Escape(usize),
}

/// The contents and the length of the string that starts `text`.
pub fn read_string(text: &str) -> Result<(String, usize), BadString> {
    let (mut characters, mut contents) = (text.char_indices(), String::new());
    let quote = characters.next().map(|(_, quote)| quote);
    while let Some((at, next)) = characters.next() {
        match next {
            '\n' => return Err(BadString::Unclosed(at)),
            '\\' => {
                let letter = characters.next().map(|(_, letter)| letter);
                let escape = ESCAPES.iter().find(|(known, _)| Some(*known) == letter);
                contents.push(escape.ok_or(BadString::Escape(at))?.1);
            }
            _ if Some(next) == quote => return Ok((contents, at + 1)),
            _ => contents.push(next),
        }
    }
    Err(BadString::Unclosed(text.len()))
}

/// At most `most` characters of `contents` as a string literal.
pub fn quoted_string(contents: &str, most: usize) -> String {
    let mut text = String::from('"');
    for next in contents.chars().take(most) {
        match ESCAPES.iter().find(|&&(_, meaning)| meaning == next && next != '\'') {
            Some(&(letter, _)) => text.extend(['\\', letter]),
            None => text.push(next),
        }
    }
    text + "\""
}
