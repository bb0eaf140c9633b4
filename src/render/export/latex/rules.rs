//! The rule book.

use super::characters::{Glyph, greek};
use super::paper::Paper;
use super::text::{code, flowing, lines, premise_rows, prose, stacked, width, words};
use crate::render::rule_book::{PrefaceRow, chapters, preface_sections};
use crate::semantics::{Formula, Language, Role, RuleEntry, primes, stem, subscript};

/// The whole rule books of `languages`. There are only the headings that tell their parts apart.
pub fn latex_rule_book(languages: &[&dyn Language], paper: Paper) -> String {
    let mut body = String::new();
    for &language in languages {
        let heading = |title: &str| match languages {
            [_] => heading(title),
            _ => heading(&format!("{}: {title}", language.name())),
        };
        let sections = preface_sections(language);
        let has_headings = languages.len() + sections.len() + chapters(language).count() > 2;
        for section in sections {
            body += &heading(section.title);
            body.extend(section.rows.iter().map(preface_row));
        }
        for (judgment, entries) in chapters(language) {
            body.extend(has_headings.then(|| heading(judgment.title())));
            body.extend(entries.map(|entry| rule(entry, paper.columns())));
        }
    }
    let title = (languages.len() == 1).then(|| format!("Rules of {}", languages[0].name()));
    paper.around(title, &body)
}

/// Some rules, each with its language's name.
pub fn latex_rules(rules: &[(&str, &RuleEntry)], paper: Paper) -> String {
    let is_one_language = rules.iter().all(|(language, _)| *language == rules[0].0);
    let mut body = String::new();
    for (language, entry) in rules {
        let judgment = entry.judgment.title();
        match is_one_language {
            _ if rules.len() == 1 => {}
            true => body += &heading(judgment),
            false => body += &heading(&format!("{language}: {judgment}")),
        }
        body += &rule(entry, paper.columns());
    }
    let title = rules.first().filter(|_| is_one_language).map(|(language, _)| format!("Rules of {language}"));
    paper.around(title, &body)
}

fn heading(title: &str) -> String {
    format!("\\slheading{{{}}}\n", words(title))
}

/// A paragraph that hangs from its first piece, and breaks between the others if it can.
fn preface_row(row: &PrefaceRow) -> String {
    let piece = |formula: &Formula| flowing(&glyphs(&formula.pieces), false);
    let parts: Vec<String> = row.parts.iter().map(piece).collect();
    let head = row.sort.as_ref().map(|sort| format!(r"{}\ ::=\ ", piece(sort))).unwrap_or_default();
    format!("\\slequation{{{head}{}}}\n", parts.join("\\allowbreak\\ $\\mid$\\nobreak\\ %\n"))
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
        words(entry.rule.name),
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
