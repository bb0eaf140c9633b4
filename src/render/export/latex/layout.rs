//! Decides where to split a derivation, so that each part fits a page.
//!
//! TeX cannot break a tree, so sizes are estimated here, from above: widths in typewriter characters, heights in lines.

use super::characters::Glyph;
use super::text::{code, lines, stacked, width};
use crate::semantics::{Derivation, Inference};

const MOST_LINES: usize = 28;
/// Each level opens a dozen of the 255 groups that TeX can nest.
const MOST_LEVELS: usize = 8;
const MOST_CONCLUSION_LINES: usize = 16;
/// mathpartir's space between premises.
const GAP: usize = 4;
/// What mathpartir adds around a bar.
const PADDING: usize = 2;
/// The size of a subderivation's name.
const NAME: Size = Size { width: 5, height: 1, levels: 0 };

#[derive(Clone, Copy, Default)]
struct Size {
    width: usize,
    height: usize,
    levels: usize,
}

/// A premise, by its index in the derivation.
#[derive(Clone, Copy)]
pub enum Premise {
    Drawn(usize),
    /// Drawn elsewhere, under a name.
    Named(usize),
}

/// How to draw one inference.
#[derive(Clone, Default)]
pub struct Figure {
    /// As LaTeX.
    pub conclusion: String,
    /// `None` if there are too many even to list by name, so that they are given as a range.
    pub rows: Option<Vec<Vec<Premise>>>,
    size: Size,
}

pub fn is_side_condition(inference: &Inference) -> bool {
    inference.rule.is_none() && inference.premises.is_empty() && !inference.cut
}

pub fn rule_name(inference: &Inference) -> &'static str {
    inference.rule.map_or("?", |rule| rule.0)
}

/// A figure for each inference, none wider than `columns`.
pub fn lay_out(derivation: &Derivation, columns: usize) -> Vec<Figure> {
    let mut figures = vec![Figure::default(); derivation.inferences.len()];
    // Premises come after their conclusion, so going backwards meets them first.
    for (index, inference) in derivation.inferences.iter().enumerate().rev() {
        figures[index] = figure(inference, &figures, columns);
    }
    figures
}

fn figure(inference: &Inference, figures: &[Figure], columns: usize) -> Figure {
    if is_side_condition(inference) {
        // It leaves room for the name of its rule, so that it stays beside it.
        let mark = if inference.failed { "fails: " } else { "" };
        let (conclusion, size) = judgment(&format!("{mark}{}", inference.conclusion.text()), columns * 3 / 5);
        return Figure { conclusion, rows: Some(Vec::new()), size };
    }
    let label = rule_name(inference).len() + PADDING;
    let room = columns.saturating_sub(label);
    let (conclusion, below) = judgment(&inference.conclusion.text(), room);
    let most = Size { width: room, height: MOST_LINES - below.height - 1, levels: MOST_LEVELS - 1 };
    let arranged = arrange(&inference.premises, figures, most);
    let above = arranged.as_ref().map_or(Size { width: 3 * NAME.width, ..NAME }, |(_, size)| *size);
    let size = Size {
        width: above.width.max(below.width) + label,
        height: above.height.max(1) + below.height,
        levels: above.levels + 1,
    };
    Figure { conclusion, rows: arranged.map(|(rows, _)| rows), size }
}

fn judgment(text: &str, columns: usize) -> (String, Size) {
    let (glyphs, ellipsis) = (code(text.trim_end()), code("…"));
    let mut lines: Vec<&[Glyph]> = lines(&glyphs, columns);
    if lines.len() > MOST_CONCLUSION_LINES {
        // The end of a judgment is its result, so the middle goes.
        lines.splice(MOST_CONCLUSION_LINES - 3..lines.len() - 2, [ellipsis.as_slice()]);
    }
    let size = Size { width: lines.iter().map(|line| width(line)).max().unwrap_or(0), height: lines.len(), levels: 0 };
    (stacked(r"\slcode", &lines), size)
}

/// Puts premises in rows within `most`. Subtrees get names, widest first, before a second row is begun,
/// because one that stood above another would read as its premise.
fn arrange(indices: &[usize], figures: &[Figure], most: Size) -> Option<(Vec<Vec<Premise>>, Size)> {
    let size_of = |premise: &Premise| match *premise {
        Premise::Drawn(index) => figures[index].size,
        Premise::Named(_) => NAME,
    };
    let fits = |size: Size| size.width <= most.width && size.height <= most.height && size.levels <= most.levels;
    let place = |&index: &usize| if fits(figures[index].size) { Premise::Drawn(index) } else { Premise::Named(index) };
    let mut premises: Vec<Premise> = indices.iter().map(place).collect();

    let mut total: usize = premises.iter().map(|premise| size_of(premise).width + GAP).sum();
    let mut subtrees: Vec<usize> = (0..premises.len()).filter(|&at| size_of(&premises[at]).levels > 0).collect();
    subtrees.sort_by_key(|&at| size_of(&premises[at]).width);
    while let Some(at) = subtrees.pop().filter(|_| total > most.width + GAP) {
        total = total + NAME.width - size_of(&premises[at]).width;
        premises[at] = Premise::Named(indices[at]);
    }

    let (mut rows, mut sizes): (Vec<Vec<Premise>>, Vec<Size>) = (Vec::new(), Vec::new());
    for premise in premises {
        let size = size_of(&premise);
        match rows.last_mut().zip(sizes.last_mut()) {
            Some((row, so_far)) if so_far.width + GAP + size.width <= most.width => {
                row.push(premise);
                so_far.width += GAP + size.width;
                so_far.height = so_far.height.max(size.height);
                so_far.levels = so_far.levels.max(size.levels);
            }
            _ => {
                rows.push(vec![premise]);
                sizes.push(size);
            }
        }
    }
    let size = sizes.iter().fold(Size::default(), |all, row| Size {
        width: all.width.max(row.width),
        height: all.height + row.height,
        levels: all.levels.max(row.levels),
    });
    fits(size).then_some((rows, size))
}
