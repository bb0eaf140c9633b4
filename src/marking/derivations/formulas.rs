//! Turns one formula of LaTeX into the text that it sets. In a formula, braces only group.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::signs::string_length;
use crate::marking::text::latex::meaning;
use crate::marking::text::rewrite::head;
use crate::render::export::Glyph;

/// Commands that set nothing, with how many arguments each takes along.
#[rustfmt::skip]
const DROPPED: [(&str, usize); 15] = [
    ("phantom", 1), ("hphantom", 1), ("vphantom", 1), ("hspace", 1), ("vspace", 1), ("label", 1), ("color", 1),
    ("textcolor", 1), ("colorbox", 1), ("scalebox", 1), ("resizebox", 2), ("fontsize", 2), ("noalign", 1),
    ("begin", 1), ("end", 1),
];

/// Commands that change only how their surroundings or their argument look.
#[rustfmt::skip]
const STYLES: [&str; 49] = [
    "bigg", "Bigg", "Bigl", "Bigr", "middle", "limits", "protect", "mathstrut",
    "mathcal", "mathscr", "mathbb", "mathfrak", "mathnormal", "boldsymbol", "bm", "textup", "textsl", "textmd", "mathop",
    "mathbin", "mathrel", "mathord", "overline", "hbox", "fbox", "tiny", "scriptsize", "footnotesize", "normalsize",
    "large", "Large", "textstyle", "scriptstyle", "sf", "it", "ttfamily", "sffamily", "scshape", "bfseries", "itshape",
    "rmfamily", "normalfont", "allowbreak", "relax", "xspace", "centering", "strut", "sllabel", "slname",
];

/// What a command sets in a judgment, where that is not what it sets in a reduction.
#[rustfmt::skip]
const SIGNS: [(&str, &str); 30] = [
    ("cdot", "·"), ("times", "×"), ("vdots", "⋮"), ("colon", ":"), ("lbrace", "{"), ("rbrace", "}"), ("lbrack", "["),
    ("rbrack", "]"), ("llbracket", "⟦"), ("rrbracket", "⟧"), ("coloneqq", ":="), ("triangleq", "="), ("gets", "←"),
    ("textbackslash", "\\"), ("backslash", "\\"), ("textquotedbl", "\""), ("textunderscore", "_"), ("textbar", "|"),
    ("dagger", "†"), ("ddagger", "‡"), ("prime", "'"), ("bmod", " mod "), ("enspace", " "), ("thinspace", " "),
    ("space", " "), ("Longrightarrow", "⟹"), ("rightsquigarrow", "⇝"), ("Box", "□"), ("square", "□"), ("qquad", " "),
];

/// The name of the command that `text` starts with.
pub fn command(text: &str) -> Option<&str> {
    let name = text.strip_prefix('\\')?;
    let length = name.find(|next: char| !next.is_ascii_alphabetic()).unwrap_or(name.len());
    (length > 0).then(|| &name[..length])
}

/// The length of the group in braces that `text` starts with, or of all of it if that is never closed.
pub fn group_length(text: &str) -> usize {
    let mut depth = 0_usize;
    let mut is_escaped = false;
    for (at, next) in text.bytes().enumerate() {
        match next {
            b'{' if !is_escaped => depth += 1,
            b'}' if !is_escaped && depth <= 1 => return at + 1,
            b'}' if !is_escaped => depth -= 1,
            _ => {}
        }
        is_escaped = next == b'\\' && !is_escaped;
    }
    text.len()
}

/// What steplab's own LaTeX writes for each character beyond ASCII.
static GLYPHS: LazyLock<FxHashMap<String, char>> = LazyLock::new(|| {
    let ranges = ['\u{2010}'..='\u{27ff}', '\u{386}'..='\u{3f5}', '\u{a1}'..='\u{17f}', '\u{1d62}'..='\u{1d65}'];
    let mut glyphs = FxHashMap::default();
    for character in "·□•".chars().chain(ranges.into_iter().flatten()).chain(['𝔹', 'ⱼ']) {
        let source = Glyph::code(character).source;
        if !source.starts_with("\\slchar") {
            glyphs.entry(source).or_insert(character);
        }
    }
    glyphs
});

/// The character that a command such as `\sigma` or `\notin` sets.
fn character_named(name: &str) -> Option<char> {
    let name = name.strip_prefix("var").filter(|letter| ["rho", "theta", "Gamma"].contains(letter)).unwrap_or(name);
    let sources = [format!("${{\\{name}}}$"), format!("$\\{name}$"), format!("$\\mathrm{{\\{name}}}$")];
    sources.iter().find_map(|source| GLYPHS.get(source)).copied()
}

/// The text that `latex` sets, on one line.
pub fn plain(latex: &str) -> String {
    let mut text = String::with_capacity(latex.len());
    let mut rest = latex;
    let mut is_quoting = false;
    while let Some(next) = rest.chars().next() {
        let mut length = next.len_utf8();
        match next {
            '`' | '\'' if rest[1..].starts_with(next) && (next == '`' || is_quoting) => {
                is_quoting = next == '`';
                text.push('"');
                length = 2;
            }
            '"' if !is_quoting
                && string_length(head(rest, 200)).is_some_and(|end| !rest[..end].contains(['\\', '}'])) =>
            {
                length = string_length(rest).unwrap_or(1);
                text.push_str(&rest[..length]);
            }
            '{' if rest.starts_with("{\\slfont ") => length = own_code(rest, "{\\slfont ".len(), &mut text),
            '{' | '}' | '$' => {}
            // A subscript is part of its name, as in `a1`, and a superscript is a prime or a star.
            '_' if rest[1..].starts_with(|next: char| next == '{' || next.is_ascii_digit()) => {}
            '^' => {}
            '\\' => length = set_command(rest, &mut text),
            _ if next.is_whitespace() || matches!(next, '~' | '&') && !rest.starts_with("&&") => space(&mut text),
            '&' => {
                text.push_str("&&");
                length = 2;
            }
            _ => text.push(next),
        }
        rest = &rest[length..];
    }
    text.trim().to_owned()
}

/// Sets the command that `rest` starts with, and gives its length.
fn set_command(rest: &str, text: &mut String) -> usize {
    let Some(name) = command(rest) else {
        let Some(sign) = rest[1..].chars().next() else { return 1 };
        match sign {
            '!' | '(' | ')' | '[' | ']' | '/' | '-' => {}
            ',' | ';' | ':' | '>' | '\\' | ' ' | '\n' | '\t' => space(text),
            '|' => text.push_str("||"),
            _ => text.push(sign),
        }
        return 1 + sign.len_utf8();
    };
    let mut length = 1 + name.len();
    let after = &rest[length..];
    if let Some(&(_, arguments)) = DROPPED.iter().find(|(dropped, _)| *dropped == name) {
        length += usize::from(after.starts_with('*'));
        let is_table = after.starts_with("{array}") || after.starts_with("{tabular}");
        for _ in 0..arguments + usize::from(is_table && name == "begin") {
            length += head(&rest[length..], 8).find('{').map_or(0, |at| at + group_length(&rest[length + at..]));
        }
        if name == "hspace" {
            space(text);
        }
        return length;
    }
    match name {
        "slcode" if after.starts_with('{') => return length + own_code(after, 1, text),
        "vbox" => return length,
        "verb" | "lstinline" => return length + verbatim(after, text),
        "not" if after.trim_start().starts_with("\\in") => text.push('∉'),
        "in" if text.ends_with('∉') => {}
        "quad" => space(text),
        _ if STYLES.contains(&name) => {}
        _ => match SIGNS.iter().find(|(sign, _)| *sign == name).map(|sign| sign.1).or_else(|| meaning(name)) {
            // A word in a font of its own is a word of its own.
            Some("") if after.starts_with('{') && is_between_words(text, &after[1..]) => space(text),
            Some(set) if set.trim_matches(['#', '\n', ' ']).is_empty() && !set.is_empty() => space(text),
            Some(set) => text.push_str(set),
            None => match character_named(name) {
                Some(character) => text.push(character),
                // In `\x:Nat. x` it is a lambda, and otherwise a keyword whose macro is in another file.
                None if after.starts_with(['.', ':']) || name.len() == 1 => text.push_str(&rest[..length]),
                None => text.extend([" ", name, " "]),
            },
        },
    }
    length
}

/// Reads back a line of program text as steplab sets it, from `start` in the group that `rest` starts with.
fn own_code(rest: &str, start: usize, text: &mut String) -> usize {
    const LONGEST_GLYPH: usize = 72;
    let end = group_length(rest);
    let mut code = rest[..end].strip_suffix('}').and_then(|group| group.get(start..)).unwrap_or_default();
    while let Some(next) = code.chars().next() {
        let coded = |opener: &str, radix| {
            let (digits, _) = head(code.strip_prefix(opener)?, 8).split_once('}')?;
            let character = match u32::from_str_radix(digits, radix).ok()? {
                13 if radix == 10 => '\'',
                18 if radix == 10 => '`',
                number => char::from_u32(number)?,
            };
            Some((opener.len() + digits.len() + 1, character))
        };
        let glyph = || {
            let ends = head(code, LONGEST_GLYPH).match_indices(['$', '}']).map(|(at, _)| at + 1);
            ends.rev().find_map(|end| Some((end, *GLYPHS.get(&code[..end])?)))
        };
        let length = if !matches!(next, '\\' | '$' | '{' | '}' | '\n') {
            text.push(next);
            next.len_utf8()
        } else if code.starts_with(Glyph::SPACE) {
            text.push(' ');
            Glyph::SPACE.len()
        } else if let Some((length, character)) =
            coded("\\symbol{", 10).or_else(|| coded("\\slchar{", 16)).or_else(glyph)
        {
            text.push(character);
            length
        } else if let Some(blank) = code.strip_prefix("\\phantom") {
            "\\phantom".len() + group_length(blank)
        } else {
            1 + command(code).map_or(0, str::len)
        };
        code = &code[length..];
    }
    // A line of a box ends where a space was, unless a word was cut.
    if rest[end..].trim_start().starts_with("\\slcode") && !rest[..end].ends_with("\\relax}") {
        space(text);
    }
    end
}

fn is_between_words(before: &str, after: &str) -> bool {
    before.ends_with(|next: char| next.is_ascii_alphanumeric()) && after.starts_with(char::is_alphabetic)
}

fn space(text: &mut String) {
    if !text.ends_with(' ') {
        text.push(' ');
    }
}

/// Copies the `|…|` that `rest` starts with, and gives its length.
fn verbatim(rest: &str, text: &mut String) -> usize {
    let Some(opener) = rest.chars().next() else { return 0 };
    let code = &rest[opener.len_utf8()..];
    let Some(end) = code.find(if opener == '{' { '}' } else { opener }) else { return 0 };
    text.push_str(&code[..end]);
    end + 2 * opener.len_utf8()
}
