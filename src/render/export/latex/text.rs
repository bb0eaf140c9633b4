//! Runs of glyphs: as paragraphs that TeX breaks, and as boxes that are broken here.

use super::characters::Glyph;
use crate::semantics::{Markup, Role, Style, phrases};

/// TeX holds a whole paragraph in memory, so a longer text is cut short.
const MOST_CHARACTERS: usize = 6000;
/// A wider word may be broken.
const WIDEST_WORD: usize = 32;
/// Source lines stay about this short, for TeX's input buffer and for editors.
const SOURCE_LINE: usize = 100;

pub fn code(text: &str) -> Vec<Glyph> {
    let mut characters = text.chars();
    let mut glyphs: Vec<Glyph> = characters.by_ref().take(MOST_CHARACTERS).map(Glyph::code).collect();
    glyphs.extend(characters.next().map(|_| Glyph::code('…')));
    glyphs
}

/// A line of program text, in which the words that stand for a folded part are set apart.
pub fn marked(line: &Markup) -> Vec<Glyph> {
    let pieces = line.pieces(0..line.text.len()).map(|(text, style)| match style {
        Some(Style::Fold) => vec![Glyph { source: format!(r"\slfold{{{}}}", prose(text)), width: width(&code(text)) }],
        _ => code(text),
    });
    pieces.flatten().collect()
}

pub fn width(glyphs: &[Glyph]) -> usize {
    glyphs.iter().map(|glyph| glyph.width).sum()
}

/// Joins pieces of LaTeX, with line ends that TeX ignores.
fn joined<S: AsRef<str>>(pieces: impl IntoIterator<Item = S>) -> String {
    let (mut source, mut line_start) = (String::new(), 0);
    for piece in pieces {
        if source.len() - line_start > SOURCE_LINE {
            source.push_str("%\n");
            line_start = source.len();
        }
        source.push_str(piece.as_ref());
    }
    source
}

fn source(glyphs: &[Glyph]) -> String {
    joined(glyphs.iter().map(|glyph| &glyph.source))
}

/// As much white space as `glyphs` take.
pub fn blank(glyphs: &[Glyph]) -> Vec<Glyph> {
    let blank = || Glyph { source: format!(r"\phantom{{{}}}", source(glyphs)), width: width(glyphs) };
    (!glyphs.is_empty()).then(blank).into_iter().collect()
}

/// Cuts glyphs into lines no wider than `columns`, after a space where there is one.
pub fn lines(mut glyphs: &[Glyph], columns: usize) -> Vec<&[Glyph]> {
    let mut lines = Vec::new();
    while !glyphs.is_empty() {
        let mut used = 0;
        let overflow = glyphs.iter().position(|glyph| {
            used += glyph.width;
            used > columns
        });
        let length = overflow.map_or(glyphs.len(), |overflow| {
            glyphs[..overflow].iter().rposition(Glyph::is_space).map_or(overflow.max(1), |space| space + 1)
        });
        let (line, rest) = glyphs.split_at(length);
        lines.push(line);
        glyphs = rest;
    }
    lines
}

/// One box of `lines`, each set by the macro `command`.
pub fn stacked(command: &str, lines: &[&[Glyph]]) -> String {
    let boxes: Vec<String> = lines.iter().map(|line| format!("{command}{{{}}}", source(line))).collect();
    match boxes.as_slice() {
        [only] => only.clone(),
        _ => format!("\\vbox{{{}}}", boxes.join("%\n")),
    }
}

/// What stands above a bar. `line` ends a line of the source.
pub fn premise_rows(rows: &[Vec<String>], line: &str) -> String {
    match &rows.iter().map(|row| row.join(&format!(r" \qquad{line} "))).collect::<Vec<_>>()[..] {
        [] => String::new(),
        [only] => only.clone(),
        rows => {
            // The space keeps a row from being read as the premises of the next.
            let rows = rows.join(&format!(r" \cr\noalign{{\medskip}}{line} "));
            format!(r"{{\begin{{array}}[b]{{@{{}}c@{{}}}}{rows}\end{{array}}}}")
        }
    }
}

/// Part of a paragraph. A highlight is a box, which TeX cannot break, so a redex gets one for each word.
pub fn flowing(glyphs: &[Glyph], is_redex: bool) -> String {
    let words = glyphs.split_inclusive(Glyph::is_space).flat_map(|word| lines(word, WIDEST_WORD));
    let count = words.clone().count();
    joined(words.enumerate().map(|(index, word)| {
        let ends_in_space = word.last().is_some_and(Glyph::is_space);
        let needs_break = if ends_in_space { is_redex } else { index + 1 < count };
        let permission = if needs_break { r"\allowbreak{}" } else { "" };
        if is_redex { format!(r"\slredex{{{}}}{permission}", source(word)) } else { source(word) + permission }
    }))
}

/// Program text in a paragraph.
pub fn typewriter(text: &str) -> String {
    format!(r"{{\slfont {}}}", flowing(&code(text), false))
}

/// A name or a title in a paragraph. A backquote in it is only a character.
pub fn words(text: &str) -> String {
    flowing(&text.chars().map(Glyph::prose).collect::<Vec<_>>(), false)
}

/// English in a paragraph, with program text between backquotes.
pub fn prose(text: &str) -> String {
    joined(phrases(text).map(|(phrase, role)| match role {
        Role::English => words(phrase),
        _ => typewriter(phrase),
    }))
}
