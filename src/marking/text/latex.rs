//! Turns LaTeX into the plain text that it sets.

use super::rewrite::{Edit, Rewritten, Strings, first_line, head};
use crate::semantics::Lexicon;

/// What a command sets. Its arguments in braces, if it has any, are set after that.
pub fn meaning(command: &str) -> Option<&'static str> {
    Some(match command {
        "to" | "rightarrow" | "rarr" | "textrightarrow" => "→",
        "longrightarrow" | "Longrightarrow" | "implies" | "leadsto" | "longmapsto" | "step" | "stepsto" => "⟶",
        "twoheadrightarrow" => "↠",
        "Rightarrow" => "⇒",
        "mapsto" => "↦",
        "Downarrow" => "⇓",
        "vdash" => "⊢",
        "times" | "cdot" | "ast" | "star" => "*",
        "div" => "/",
        "le" | "leq" => "≤",
        "ge" | "geq" => "≥",
        "ne" | "neq" => "≠",
        "lt" | "textless" => "<",
        "gt" | "textgreater" => ">",
        "neg" | "lnot" => "¬",
        "land" | "wedge" => "∧",
        "lor" | "vee" => "∨",
        "mid" | "vert" => "|",
        "sim" | "textasciitilde" => "~",
        "langle" => "⟨",
        "rangle" => "⟩",
        "emptyset" | "varnothing" => "∅",
        "epsilon" | "varepsilon" => "ε",
        "lambda" => "λ",
        "alpha" => "α",
        "beta" => "β",
        "eta" => "η",
        "equiv" => "≡",
        "triangleq" => "≜",
        "hookrightarrow" => "↪",
        "rightsquigarrow" => "⇝",
        "dots" | "ldots" | "cdots" | "vdots" => "…",
        "quad" | "qquad" | "hfill" | "tag" => "   ",
        "newline" | "par" | "intertext" => "\n",
        "item" => "\n\n",
        "section" | "subsection" | "subsubsection" | "paragraph" => "\n# ",
        "text" | "texttt" | "textrm" | "textsc" | "textsf" | "textbf" | "textit" | "textnormal" | "emph" | "mbox"
        | "mathtt" | "mathrm" | "mathsf" | "mathbf" | "mathit" | "operatorname" | "underline" | "boxed" | "code"
        | "ensuremath" | "left" | "right" | "big" | "Big" | "bigl" | "bigr" | "displaystyle" | "nonumber" | "notag"
        | "noindent" | "small" | "tt" | "sc" | "rm" | "bf" | "qed" | "checkmark" | "hline" => "",
        _ => return None,
    })
}

/// Commands that set nothing of the work, and take all their arguments with them.
#[rustfmt::skip]
const DROPPED: [&str; 19] = [
    "begin", "end", "documentclass", "usepackage", "title", "author", "date", "maketitle", "label", "newcommand",
    "renewcommand", "hspace", "vspace", "phantom", "newpage", "setlength", "pagestyle", "bigskip", "medskip",
];

/// Commands that put a label on an arrow.
const LABELLING: [&str; 5] = ["xrightarrow", "xlongrightarrow", "overset", "underset", "stackrel"];

#[rustfmt::skip]
const SIGNS: [(&str, &str); 20] = [
    ("\\[", " "), ("\\]", " "), ("\\(", ""), ("\\)", ""), ("\\,", " "), ("\\;", " "), ("\\:", " "), ("\\ ", " "),
    ("\\!", ""), ("\\{", "{"), ("\\}", "}"), ("\\&", "&"), ("\\_", "_"), ("\\#", "#"), ("\\%", "%"), ("\\$", "$"),
    ("\\|", "||"), ("``", "\""), ("{}&", " "), ("$", ""),
];

/// The name of the command that `text` starts with.
fn command(text: &str) -> Option<&str> {
    let name = text.strip_prefix('\\')?;
    Some(&name[..name.find(|next: char| !next.is_ascii_alphabetic()).unwrap_or(name.len())])
}

/// The length of the argument in braces or square brackets that `text` starts with.
fn argument(text: &str) -> Option<usize> {
    let (opener, closer) = [('{', '}'), ('[', ']')].into_iter().find(|&(opener, _)| text.starts_with(opener))?;
    let mut depth = 0;
    let closes = |next: char| {
        depth += i32::from(next == opener) - i32::from(next == closer);
        depth == 0
    };
    head(text, 400).find(closes).map(|at| at + 1)
}

pub fn is_latex(text: &str) -> bool {
    let is_known = |name: &str| meaning(name).is_some() || DROPPED.contains(&name) || LABELLING.contains(&name);
    let is_formula = |line: &str| line.trim().strip_prefix('$').is_some_and(|rest| rest.ends_with('$'));
    // In the lambda calculus, `\lambda` and `\step` may be a backslash and a name, but then a dot follows.
    let is_command = |at: usize| {
        command(&text[at..]).is_some_and(|name| is_known(name) && !text[at + 1 + name.len()..].starts_with('.'))
    };
    text.match_indices('\\').any(|(at, _)| is_command(at)) || text.lines().any(is_formula)
}

fn ends_in_address_letter(text: &str) -> bool {
    text.strip_suffix('a').is_some_and(|before| !before.ends_with(char::is_alphanumeric))
}

/// What an open brace is for.
enum Brace {
    /// It belongs to the program.
    Literal,
    /// It holds an argument, and its closer sets this.
    Argument(&'static str),
}

pub fn cleaned(text: &Rewritten, lexicon: &Lexicon) -> Rewritten {
    let mut strings = Strings::new(lexicon);
    let mut braces = Vec::new();
    let (mut is_quoting, mut is_verbatim) = (false, false);
    text.rewrite(|before, rest| {
        if is_verbatim && !rest.starts_with("\\end{") {
            return None;
        }
        if is_quoting && (rest.starts_with("''") || rest.starts_with('"')) {
            is_quoting = false;
            return Edit::replace(if rest.starts_with('"') { 1 } else { 2 }, "\"");
        }
        if let Some(length) = strings.length(before, rest) {
            return Some(Edit::Keep(length));
        }
        match rest.chars().next()? {
            '`' if rest.starts_with("```") => return Some(Edit::Keep(3)),
            '`' => is_quoting = rest.starts_with("``"),
            '%' if !lexicon.symbols.contains(&"%") => return Edit::replace(first_line(rest).len(), ""),
            '&' if before.ends_with(' ') && rest.starts_with("&& ") && !rest[2..].trim_start().starts_with("\\te") => {
                return Some(Edit::Keep(2));
            }
            '&' => return Edit::replace(1, " "),
            '~' if !before.ends_with([' ', '{']) => return Edit::replace(1, " "),
            // The address `a_1` is `a1`.
            '_' if ends_in_address_letter(before)
                && rest[1..].trim_start_matches('{').starts_with(|next: char| next.is_ascii_digit()) =>
            {
                let is_braced = rest[1..].starts_with('{');
                braces.extend(is_braced.then_some(Brace::Argument("")));
                return Edit::replace(1 + usize::from(is_braced), "");
            }
            '_' | '^' if rest[1..].starts_with('{') => {
                braces.push(Brace::Argument(""));
                return Edit::replace(2, &rest[..1]);
            }
            '{' if !rest.starts_with("{}&") => braces.push(Brace::Literal),
            '}' => {
                return if let Some(Brace::Argument(closer)) = braces.pop() { Edit::replace(1, closer) } else { None };
            }
            '\\' if rest.starts_with("\\\\") => {
                let length = 2 + argument(&rest[2..]).filter(|_| rest[2..].starts_with('[')).unwrap_or(0);
                let ends_line = rest[length..].trim_start_matches(' ').starts_with('\n');
                return Edit::replace(length, if ends_line { "" } else { "\n" });
            }
            '\\' => {
                is_verbatim = ["verbatim", "lstlisting", "minted"]
                    .iter()
                    .any(|name| rest.strip_prefix("\\begin{").is_some_and(|after| after.starts_with(name)));
                if let Some(edit) = expanded(rest, &mut braces) {
                    return Some(edit);
                }
            }
            _ => {}
        }
        Edit::from_table(rest, &SIGNS)
    })
}

/// What the command at the start of `text` comes to.
fn expanded(text: &str, braces: &mut Vec<Brace>) -> Option<Edit> {
    let name = command(text)?;
    let mut length = 1 + name.len();
    let takes_star = name.ends_with("section") || name.ends_with("space") || name == "tag";
    length += usize::from(takes_star && text[length..].starts_with('*'));
    if DROPPED.contains(&name) {
        while let Some(more) = argument(&text[length..]) {
            length += more;
        }
        return Edit::replace(length, "");
    }
    if LABELLING.contains(&name) {
        let mut label = String::new();
        while let Some(more) = argument(&text[length..]) {
            // Of a label, only the names and the star matter.
            for word in text[length..length + more].split_inclusive(['{', '}', '[', ']', ' ', ',']) {
                let word = word.split('\\').next().unwrap_or_default();
                label.extend(word.chars().filter(|next| !"{}[]$".contains(*next)));
            }
            length += more;
        }
        let (star, names) = (if label.contains('*') { "*" } else { "" }, label.replace('*', ""));
        let names = if names.trim().is_empty() { String::new() } else { format!("[{}] ", names.trim()) };
        return Edit::replace(length, &format!("⟶{star} {names}"));
    }
    if matches!(name, "verb" | "lstinline") {
        let opener = text[length..].chars().next()?;
        let code = head(&text[length + opener.len_utf8()..], 2000);
        let closer = if opener == '{' { '}' } else { opener };
        let end = code.find(closer)?;
        return Edit::replace(length + 2 * opener.len_utf8() + end, &code[..end]);
    }
    let set = meaning(name)?;
    if set.trim_matches([' ', '\n', '#']).is_empty() && text[length..].starts_with('{') {
        braces.push(Brace::Argument(if set.starts_with('\n') { "\n" } else { "" }));
        length += 1;
    } else if text[length..].starts_with("{}") {
        length += 2;
    }
    Edit::replace(length, set)
}
