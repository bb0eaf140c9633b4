//! Decides where to split a derivation, so that each part fits a page.
//!
//! TeX cannot break a tree, so sizes are estimated here: widths in typewriter characters, heights in lines.

use super::characters::Glyph;
use super::text::{blank, code, lines, marked, stacked, width};
use crate::render::layout::{self, claim_lines};
use crate::semantics::{Derivation, Inference, Markup};

const MOST_LINES: usize = 24;
/// Each level opens a dozen of the 255 groups that TeX can nest.
const MOST_LEVELS: usize = 8;
/// The lines that a judgment's context, its subject and its result are each folded to.
const PART_LINES: usize = 8;
/// mathpartir's space between premises.
const GAP: usize = 4;
/// What mathpartir adds around a bar.
const PADDING: usize = 2;
/// However long a rule's name, its judgment gets this many columns.
const LEAST_ROOM: usize = 12;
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

#[derive(Clone, Default)]
pub struct Row {
    pub premises: Vec<Premise>,
    size: Size,
}

/// How to draw one inference.
#[derive(Clone, Default)]
pub struct Figure {
    /// As LaTeX.
    pub conclusion: String,
    /// The premises above the bar.
    pub rows: Vec<Row>,
    /// If they are too many to stand there, the batches in which they are drawn elsewhere.
    pub batches: Vec<Vec<Row>>,
    size: Size,
}

fn label_width(inference: &Inference) -> usize {
    if inference.is_side_condition() { 0 } else { width(&code(inference.rule_name())) + PADDING }
}

/// A figure for each inference, for lines of `columns`.
pub fn lay_out(derivation: &Derivation, columns: usize) -> Vec<Figure> {
    let inferences = &derivation.inferences;
    // An axiom stays above its conclusion, so it must leave room for the name of that rule too.
    let mut rooms = vec![columns; inferences.len()];
    for (index, inference) in inferences.iter().enumerate() {
        rooms[index] = rooms[index].saturating_sub(label_width(inference)).max(LEAST_ROOM);
        for &premise in &inference.premises {
            if inferences[premise].premises.iter().all(|&above| inferences[above].is_side_condition()) {
                rooms[premise] = rooms[index];
            }
        }
    }
    let mut figures = vec![Figure::default(); inferences.len()];
    // Premises come after their conclusion, so going backwards meets them first.
    for (index, inference) in inferences.iter().enumerate().rev() {
        figures[index] = figure(inference, &figures, rooms[index], derivation.is_whole);
    }
    figures
}

fn figure(inference: &Inference, figures: &[Figure], room: usize, is_whole: bool) -> Figure {
    let (conclusion, below) = judgment(inference, room, is_whole);
    if inference.is_side_condition() {
        return Figure { conclusion, size: below, ..Figure::default() };
    }
    let most = Size { width: room, height: MOST_LINES.saturating_sub(below.height).max(4), levels: MOST_LEVELS - 1 };
    let mut rows = arrange(&inference.premises, figures, most);
    let (mut above, mut batches) = (stacked_size(&rows), Vec::new());
    if above.height > most.height && rows.len() > 1 {
        (above, batches) = (Size { width: 3 * NAME.width, ..NAME }, in_batches(std::mem::take(&mut rows)));
    }
    let size = Size {
        width: above.width.max(below.width) + label_width(inference),
        height: above.height.max(1) + below.height,
        levels: above.levels.max(usize::from(!is_axiom(inference, figures))) + 1,
    };
    Figure { conclusion, rows, batches, size }
}

/// Whether it rests on side conditions alone.
fn is_axiom(inference: &Inference, figures: &[Figure]) -> bool {
    inference.premises.iter().all(|&premise| figures[premise].size.levels == 0)
}

/// All of `text`, in lines that keep the spaces at which they end, so that it can be read back.
fn unfolded(text: &str, room: usize) -> (String, Size) {
    let glyphs: Vec<Glyph> = text.chars().map(Glyph::code).collect();
    let mut rows: Vec<Vec<Glyph>> = lines(&glyphs, room).into_iter().map(<[Glyph]>::to_vec).collect();
    let last = rows.len().saturating_sub(1);
    for row in rows[..last].iter_mut().filter(|row| !row.last().is_some_and(Glyph::is_space)) {
        row.push(Glyph { source: r"\relax".to_owned(), width: 0 });
    }
    boxed(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

fn boxed(lines: &[&[Glyph]]) -> (String, Size) {
    let size = Size { width: lines.iter().map(|line| width(line)).max().unwrap_or(0), height: lines.len(), levels: 0 };
    (stacked(r"\slcode", lines), size)
}

fn judgment(inference: &Inference, room: usize, is_whole: bool) -> (String, Size) {
    if is_whole && !inference.failed {
        return unfolded(&inference.conclusion.text(), room);
    }
    let heading = Markup::from(if inference.failed && inference.is_side_condition() { "fails:" } else { "" });
    let text = inference.conclusion.text();
    // The layout counts a terminal's columns, and signs such as ⊢ take more here.
    let excess =
        text.matches(|sign: char| !sign.is_ascii()).map(|sign| width(&code(sign)).saturating_sub(layout::width(sign)));
    let narrowed = room - excess.sum::<usize>().min(room / 8);
    // A short context is not worth a line of its own, so the rest of the judgment hangs to the right of it.
    let mut claim = inference.conclusion.clone();
    let context = claim.context.take_if(|context| width(&code(context)) <= room / 6 && layout::width(&text) > narrowed);
    let lead = context.map(|context| code(&format!("{context} ⊢ "))).unwrap_or_default();
    let laid_out = claim_lines(&heading, &claim, narrowed - width(&lead).min(narrowed / 2), PART_LINES);
    let leads = [lead.clone()].into_iter().chain(std::iter::repeat(blank(&lead)));
    let glyphs: Vec<_> = leads.zip(&laid_out).map(|(lead, line)| [lead, marked(line)].concat()).collect();
    let (mut lines, ellipsis): (Vec<_>, _) =
        (glyphs.iter().flat_map(|line| lines(line, room + room / 8)).collect(), code("…"));
    if lines.len() > MOST_LINES {
        // The end of a judgment is its result, so the middle goes.
        lines.splice(MOST_LINES - 3..lines.len() - 2, [ellipsis.as_slice()]);
    }
    boxed(&lines)
}

fn stacked_size(rows: &[Row]) -> Size {
    rows.iter().fold(Size::default(), |all, row| Size {
        width: all.width.max(row.size.width),
        height: all.height + row.size.height,
        levels: all.levels.max(row.size.levels),
    })
}

/// Puts premises in rows. Subtrees get names, widest first, before a second row is begun, because one that stood
/// above another would read as its premise. An axiom never gets one, since that would save the reader nothing.
fn arrange(indices: &[usize], figures: &[Figure], most: Size) -> Vec<Row> {
    let size_of = |premise: &Premise| match *premise {
        Premise::Drawn(index) => figures[index].size,
        Premise::Named(_) => NAME,
    };
    let stays = |size: Size| {
        size.levels <= 1 || (size.width <= most.width && size.height <= most.height && size.levels <= most.levels)
    };
    let place = |&index: &usize| if stays(figures[index].size) { Premise::Drawn(index) } else { Premise::Named(index) };
    let mut premises: Vec<Premise> = indices.iter().map(place).collect();

    let mut total: usize = premises.iter().map(|premise| size_of(premise).width + GAP).sum();
    let mut subtrees: Vec<usize> = (0..premises.len()).filter(|&at| size_of(&premises[at]).levels > 1).collect();
    subtrees.sort_by_key(|&at| size_of(&premises[at]).width);
    while let Some(at) = subtrees.pop().filter(|_| total > most.width + GAP) {
        total = total + NAME.width - size_of(&premises[at]).width;
        premises[at] = Premise::Named(indices[at]);
    }

    // Smaller type is easier to read than a second row.
    let room = if total <= most.width * 5 / 4 + GAP { total } else { most.width };
    let mut rows: Vec<Row> = Vec::new();
    for premise in premises {
        let size = size_of(&premise);
        match rows.last_mut() {
            Some(row) if row.size.width + GAP + size.width <= room => {
                row.premises.push(premise);
                row.size = Size {
                    width: row.size.width + GAP + size.width,
                    height: row.size.height.max(size.height),
                    levels: row.size.levels.max(size.levels),
                };
            }
            _ => rows.push(Row { premises: vec![premise], size }),
        }
    }
    rows
}

/// Cuts two or more rows into batches that each fit a page. None has a single row, which might be a lone axiom.
fn in_batches(rows: Vec<Row>) -> Vec<Vec<Row>> {
    let (mut batches, count): (Vec<Vec<Row>>, _) = (Vec::new(), rows.len());
    for (index, row) in rows.into_iter().enumerate() {
        let has_room = |batch: &[Row]| stacked_size(batch).height + row.size.height <= MOST_LINES;
        match batches.last_mut() {
            Some(batch) if has_room(batch) || batch.len() == 1 || index + 1 == count => batch.push(row),
            _ => batches.push(vec![row]),
        }
    }
    batches
}
