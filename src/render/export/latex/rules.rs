//! The rule book.

use super::characters::{Glyph, greek};
use super::paper::Paper;
use super::text::{code, lines, premise_rows, prose, stacked, width};
use crate::semantics::{Formula, Role, RuleEntry, primes, stem, subscript};

/// Each rule comes with its language's name. There are only the headings that tell the rules apart.
pub fn latex_rules(rules: &[(&str, &RuleEntry)], paper: Paper) -> String {
    let (mut title, mut body) = (None, String::new());
    for book in rules.chunk_by(|(one, _), (next, _)| one == next) {
        let (language, is_alone) = (book[0].0, book.len() == rules.len());
        title = is_alone.then(|| format!("Rules of {language}"));
        for group in book.chunk_by(|(_, one), (_, next)| one.judgment == next.judgment) {
            let judgment = group[0].1.judgment.title();
            if group.len() < rules.len() {
                let heading = if is_alone { judgment.to_owned() } else { format!("{language}: {judgment}") };
                body += &format!("\\slheading{{{}}}\n", prose(&heading));
            }
            body.extend(group.iter().map(|(_, entry)| rule(entry, paper.columns())));
        }
    }
    paper.around(title, &body)
}

fn rule(entry: &RuleEntry, columns: usize) -> String {
    const GAP: usize = 4;
    let (mut rows, mut used): (Vec<Vec<String>>, _) = (Vec::new(), 0);
    for premise in &entry.premises {
        let length = GAP + width(&glyphs(&premise.pieces));
        used += length;
        match rows.last_mut() {
            Some(row) if used <= columns + GAP => row.push(formula(premise, columns)),
            _ => {
                rows.push(vec![formula(premise, columns)]);
                used = length;
            }
        }
    }
    // mathpartir draws no bar under premises that are empty, so they end in a space.
    format!(
        "\\slrule{{{}}}{{{}}}{{\\inferrule\n  {{{} }}\n  {{{}}}}}\n",
        prose(entry.rule.name),
        prose(entry.sentence),
        premise_rows(&rows, "\n  "),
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
    // A rule file may write its indices and primes in ASCII.
    let name = stem(word).trim_end_matches(|last: char| last.is_ascii_digit() || "'_".contains(last));
    let name = if name.is_empty() { word } else { stem(name) };
    let decorations = word[name.len()..].chars();
    let letter = name
        .parse()
        .ok()
        .and_then(|letter: char| greek(letter).or(letter.is_ascii_alphabetic().then(|| name.to_owned())));
    let base = letter.unwrap_or_else(|| format!(r"\mbox{{\normalfont\itshape {}\/}}", prose(name)));
    let index: String =
        decorations.clone().filter_map(|sign| subscript(sign).or(sign.is_ascii_digit().then_some(sign))).collect();
    let index = if index.is_empty() { index } else { format!("_{{{index}}}") };
    format!("${base}{index}{}$", "'".repeat(decorations.map(|sign| primes(sign) + usize::from(sign == '\'')).sum()))
}
