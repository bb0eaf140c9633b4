//! The rule book.

use super::characters::{Glyph, greek};
use super::text::{code, lines, prose, stacked, width};
use super::{columns, document};
use crate::semantics::RuleEntry;
use crate::semantics::{Formula, Role, primes, stem, subscript};

/// Each rule comes with its language's name. A fragment has only the headings that tell its rules apart.
pub fn latex_rules(rules: &[(&str, &RuleEntry)], fragment: bool) -> String {
    let mut body = String::new();
    for book in rules.chunk_by(|(one, _), (next, _)| one == next) {
        if !fragment || book.len() < rules.len() {
            body += &format!("\\section*{{Rules of {}}}\n", prose(book[0].0));
        }
        for group in book.chunk_by(|(_, one), (_, next)| one.judgment == next.judgment) {
            if group.len() < book.len() {
                body += &format!("\\subsection*{{{}}}\n", group[0].1.judgment.title());
            }
            body.extend(group.iter().map(|(_, entry)| rule(entry, columns(fragment))));
        }
    }
    document(&body, fragment)
}

fn rule(entry: &RuleEntry, columns: usize) -> String {
    let premises: Vec<String> = entry.premises.iter().map(|premise| formula(premise, columns)).collect();
    // mathpartir draws no bar under premises that are empty, so they end in a space.
    format!(
        "\\slrule{{{}}}{{{}}}{{\\inferrule\n  {{{} }}\n  {{{}}}}}\n",
        prose(entry.rule.0),
        prose(entry.sentence),
        premises.join(" \\\\\n   "),
        formula(&entry.conclusion, columns)
    )
}

/// One that is too wide breaks at its arrow first.
fn formula(Formula { pieces }: &Formula, columns: usize) -> String {
    let is_wide = width(&glyphs(pieces)) > columns;
    let (left, right) =
        pieces.split_at(pieces.iter().position(|(_, role)| is_wide && *role == Role::Relation).unwrap_or(0));
    stacked(r"\slform", &[lines(&glyphs(left), columns), lines(&glyphs(right), columns)].concat())
}

fn glyphs(pieces: &[(String, Role)]) -> Vec<Glyph> {
    let glyphs = pieces.iter().flat_map(|&(ref word, role)| {
        let glyphs = code(word);
        let source = match role {
            Role::Syntax | Role::Relation => return glyphs,
            Role::English => format!(r"\textrm{{{}}}", prose(word)),
            Role::Metavariable => metavariable(word),
        };
        vec![Glyph { source, width: word.chars().count() + usize::from(role == Role::Metavariable) }]
    });
    glyphs.collect()
}

fn metavariable(word: &str) -> String {
    let name = stem(word);
    let decorations = word[name.len()..].chars();
    let letter =
        name.parse().ok().and_then(|letter: char| greek(letter).or(letter.is_ascii().then(|| name.to_owned())));
    let base = letter.unwrap_or_else(|| format!(r"\mbox{{\normalfont\itshape {}\/}}", prose(name)));
    let index: String = decorations.clone().filter_map(subscript).collect();
    let index = if index.is_empty() { index } else { format!("_{{{index}}}") };
    format!("${base}{index}{}$", "'".repeat(decorations.map(primes).sum()))
}
