//! Trees that are drawn with bars. A bar's conclusion is the text under it, and its premises are those over it.

use super::doubts::{Doubt, Doubts};
use super::forest::Forest;
use super::labels::{Label, labelled};
use super::lines::Lines;
use super::rows::{Bar, Cell, Row, around, bars_in, distance, overlap};
use crate::marking::derivations::reader::Reader;
use crate::marking::derivations::signs::{has_tree_sign, is_remark, part_name, starts_with_step_arrow, undressed};
use crate::marking::derivations::tree::{TextNode, is_placeholder};
use crate::semantics::Span;

/// What a text counts that is over or under no bar, in columns that stick out.
const ADRIFT: usize = 100;

/// A node that no bar has yet been found under.
struct Loose {
    node: usize,
    columns: Span,
    has_bar: bool,
}

/// One paragraph's trees, under one width of tab.
struct Drawing<'d, 'l> {
    text: &'d str,
    forest: &'d mut Forest,
    reader: &'d mut Reader<'l>,
    doubts: &'d mut Doubts,
    loose: Vec<Loose>,
    roots: Vec<usize>,
    /// How badly the texts line up with the bars.
    misfit: usize,
    has_named_bar: bool,
    /// The texts and bars that are part of a tree.
    used: Vec<Span>,
    faults: Vec<(Span, String)>,
}

/// Adds the trees of the paragraphs that have bars to `forest`, and takes their lines.
pub fn read(lines: &mut Lines, forest: &mut Forest, reader: &mut Reader, doubts: &mut Doubts) {
    for paragraph in paragraphs(lines, reader, doubts) {
        let has_bar = |index: usize| !bars_in(lines.line(index)).is_empty();
        if !paragraph.clone().any(has_bar) || is_underlined_heading(lines, &paragraph, reader) {
            continue;
        }
        let first_line = paragraph.start + usize::from(starts_with_heading(lines, &paragraph, reader, doubts));
        let written = (first_line..paragraph.end).filter(|&index| !lines.line(index).trim().is_empty());
        let spans = &written.map(|index| lines.spans[index].clone()).collect::<Vec<_>>();
        let tab = tab_width(&lines.text, spans, reader, doubts);
        let first = forest.nodes.len();
        let Drawing { roots, used, faults, has_named_bar, .. } =
            Drawing::of(&lines.text, spans, tab, forest, reader, doubts);
        let is_reduction = paragraph.clone().any(|index| starts_with_step_arrow(lines.line(index).trim_start()));
        let is_axiom = forest.nodes.len() - first == 1 && spans.len() == 2 && lines.line(paragraph.start).contains('─');
        if ((has_named_bar || is_axiom) && !is_reduction) || forest.is_derivation(first, reader) {
            roots.into_iter().filter(|_| faults.is_empty()).for_each(|root| forest.plant(root));
            forest.faults.extend(faults.into_iter().take(1));
            for span in used {
                forest.taken.extend(lines.spans[lines.within(&span)].iter().cloned());
                lines.take(&span);
            }
        } else {
            forest.nodes.truncate(first);
        }
    }
}

/// A blank line between a judgment and a bar most likely parts two trees, but one tree may be spaced out so.
fn paragraphs(lines: &Lines, reader: &mut Reader, doubts: &mut Doubts) -> Vec<Span> {
    let mut paragraphs = lines.paragraphs();
    let mut is_spaced_out = None;
    paragraphs.dedup_by(|below, above| {
        let span = lines.spans[above.end - 1].clone();
        let last = lines.line(above.end - 1).trim();
        let is_over_bar =
            below.start == above.end + 1 && !lines.is_taken[above.end] && !bars_in(lines.line(below.start)).is_empty();
        let may_join = is_over_bar && (has_tree_sign(last) || reader.reads(last, span.start));
        let doubt = Doubt { span, reason: "this may be a premise of the bar below", is_tie: false };
        let joins = may_join && *is_spaced_out.get_or_insert_with(|| doubts.turns_at(doubt));
        if joins {
            above.end = below.end;
        }
        joins
    });
    paragraphs
}

/// Whether the paragraph's one bar only underlines a heading, or parts two problems, and a list follows it.
fn is_underlined_heading(lines: &Lines, paragraph: &Span, reader: &mut Reader) -> bool {
    let with_bars: Vec<usize> = paragraph.clone().filter(|&index| !bars_in(lines.line(index)).is_empty()).collect();
    let [only] = with_bars[..] else { return false };
    let is_bare = !lines.line(only).contains(char::is_alphanumeric);
    let is_under_words = (paragraph.start..only).all(|index| is_remark(lines.line(index)));
    let mut below =
        (only + 1..paragraph.end).map(|index| labelled(lines.line(index).trim(), lines.spans[index].start, reader));
    let has_label = below.next().is_some_and(|first| first.label.rule.is_some());
    is_bare && is_under_words && (has_label || paragraph.end - only > 2)
}

/// A name alone on the first line is a heading if it stands in the margin, and otherwise a premise.
fn starts_with_heading(lines: &Lines, paragraph: &Span, reader: &mut Reader, doubts: &mut Doubts) -> bool {
    let span = lines.spans[paragraph.start].clone();
    let first = lines.line(paragraph.start).trim();
    if part_name(first).is_none() || reader.reads(first, span.start) {
        return false;
    }
    let indent = |index: usize| lines.line(index).len() - lines.line(index).trim_start().len();
    let is_in_margin = paragraph.clone().all(|index| indent(paragraph.start) <= indent(index));
    is_in_margin != doubts.turns_at(Doubt { span, reason: "this may be a heading or a premise", is_tie: false })
}

/// The width of a tab at which the paragraph lines up best.
fn tab_width(text: &str, spans: &[Span], reader: &mut Reader, doubts: &mut Doubts) -> usize {
    let Some(span) = spans.iter().find(|&span| text[span.clone()].contains('\t')) else { return 8 };
    let [narrow, wide] = [4, 8].map(|tab| {
        let mut forest = Forest::default();
        let misfit = Drawing::of(text, spans, tab, &mut forest, reader, &mut Doubts::default()).misfit;
        let shape: Vec<_> = forest.nodes.into_iter().map(|node| (node.span, node.rule, node.premises)).collect();
        (misfit, shape)
    });
    let reason = "which premises belong to which bar depends on whether a tab is 4 or 8 columns wide";
    let doubt = Doubt { span: span.clone(), reason, is_tie: narrow.0 == wide.0 };
    let is_turned = narrow.1 != wide.1 && doubts.turns_at(doubt);
    if (narrow.0 < wide.0) != is_turned { 4 } else { 8 }
}

impl<'d, 'l> Drawing<'d, 'l> {
    fn of(
        text: &'d str,
        spans: &[Span],
        tab: usize,
        forest: &'d mut Forest,
        reader: &'d mut Reader<'l>,
        doubts: &'d mut Doubts,
    ) -> Self {
        let mut rows = vec![Row::default()];
        for span in spans {
            let last = rows.len() - 1;
            let row = Row::read(text, span.clone(), &rows[last], tab, reader);
            rows[last].mend_bars(&row);
            rows.push(row);
        }
        rows.push(Row::default());
        let mut drawing = Self {
            text,
            forest,
            reader,
            doubts,
            loose: Vec::new(),
            roots: Vec::new(),
            misfit: 0,
            has_named_bar: false,
            used: Vec::new(),
            faults: Vec::new(),
        };
        for pair in rows.windows(2) {
            drawing.descend(&pair[0], &pair[1]);
        }
        drawing.end_trees();
        drawing
    }

    /// Reads the bars of `row` and the texts of the row `below` it.
    fn descend(&mut self, row: &Row, below: &Row) {
        let conclusions = self.conclusions(row, below);
        let premises = self.premises(row, &conclusions);
        let mut concluded = vec![None; below.cells.len()];
        for ((bar, conclusion), premises) in row.bars.iter().zip(conclusions).zip(premises) {
            if let Some(cell) = conclusion {
                concluded[cell] = Some(self.conclude(bar, &below.cells[cell], premises));
            }
        }
        let mut above = std::mem::take(&mut self.loose);
        above.sort_by_key(|loose| loose.columns.start);
        let mut is_merged = vec![false; above.len()];
        let mut has_heading = false;
        for (cell, node) in below.cells.iter().zip(concluded) {
            if let Some(node) = node {
                self.loose.push(Loose { node, columns: cell.columns.clone(), has_bar: true });
                continue;
            }
            let mut near = around(&above, |loose| &loose.columns, &cell.columns);
            let over = near.rfind(|&at| !is_merged[at] && overlap(&above[at].columns, &cell.columns) > 0);
            match over.and_then(|at| Some((at, self.merged(&above[at], cell)?))) {
                Some((at, loose)) => {
                    is_merged[at] = true;
                    self.loose.push(loose);
                }
                None => has_heading |= !self.add_bare(cell) && below.cells.len() == 1 && below.bars.is_empty(),
            }
        }
        let kept = above.into_iter().zip(is_merged).filter(|(_, is_merged)| !is_merged);
        self.loose.splice(0..0, kept.map(|(loose, _)| loose));
        // Premises may stand in a few rows, but a long list of lines is none.
        if has_heading || self.loose.len() > 64 + below.cells.len() {
            self.end_trees();
        }
    }

    /// For each bar of `row`, the cell of `below` that is its conclusion.
    fn conclusions(&mut self, row: &Row, below: &Row) -> Vec<Option<usize>> {
        let mut is_claimed = vec![false; below.cells.len()];
        let mut conclusions = vec![None; row.bars.len()];
        // The bars that have a text right under them choose first.
        for is_adrift in [false, true] {
            for (bar, conclusion) in row.bars.iter().zip(&mut conclusions).filter(|(_, found)| found.is_none()) {
                let near = around(&below.cells, |cell| &cell.columns, &bar.reach).filter(|&at| !is_claimed[at]);
                let near = near.filter(|&at| is_adrift || overlap(&below.cells[at].columns, &bar.columns) > 0);
                *conclusion = near.min_by_key(|&at| {
                    let Cell { span, columns } = &below.cells[at];
                    let read = self.reader.judgment(undressed(&self.text[span.clone()]), span.start);
                    let is_aside = match read {
                        // No rule concludes a side condition, so one under a named bar belongs to the next.
                        Some(read) => read.kind.is_none() && self.reader.is_rule(bar.label.trim()),
                        None => span.len() < 12 || is_remark(&self.text[span.clone()]),
                    };
                    (is_aside, usize::MAX - overlap(columns, &bar.columns), distance(columns, &bar.columns))
                });
                if let Some(at) = *conclusion {
                    is_claimed[at] = true;
                    let columns = &below.cells[at].columns;
                    self.misfit += columns.len() - overlap(columns, &bar.columns) + if is_adrift { ADRIFT } else { 0 };
                } else if is_adrift && Label::read(&bar.label, bar.span.start, self.reader).is_known {
                    self.misfit += ADRIFT;
                    self.faults.push((bar.span.clone(), "no conclusion stands under this bar".to_owned()));
                }
            }
        }
        conclusions
    }

    /// For each bar of `row`, the loose nodes that are its premises.
    fn premises(&mut self, row: &Row, conclusions: &[Option<usize>]) -> Vec<Vec<usize>> {
        let mut premises = vec![Vec::new(); row.bars.len()];
        if conclusions.iter().all(Option::is_none) {
            if !row.bars.is_empty() {
                self.end_trees();
            }
            return premises;
        }
        for loose in std::mem::take(&mut self.loose) {
            let span = self.forest.nodes[loose.node].span.clone();
            let is_in_row = span.end > row.bars[0].span.start
                || row.cells.first().is_some_and(|cell| cell.span.start <= span.start);
            match if is_in_row { None } else { self.bar_under(&loose, row, conclusions) } {
                Some(bar) => {
                    self.used.push(span);
                    premises[bar].push(loose.node);
                }
                None if is_in_row => self.loose.push(loose),
                None => self.roots.extend(loose.has_bar.then_some(loose.node)),
            }
        }
        premises
    }

    fn bar_under(&mut self, loose: &Loose, row: &Row, conclusions: &[Option<usize>]) -> Option<usize> {
        let columns = &loose.columns;
        let mut near: Vec<usize> =
            around(&row.bars, |bar| &bar.columns, columns).filter(|&at| conclusions[at].is_some()).collect();
        let closeness = |at: usize| {
            let bar = &row.bars[at];
            let beside = overlap(&bar.reach, columns).min(2);
            (overlap(&bar.columns, columns) + beside) as isize - distance(&bar.columns, columns) as isize
        };
        near.sort_by_key(|&at| -closeness(at));
        let best = *near.first()?;
        let covered = overlap(&row.bars[best].columns, columns);
        self.misfit += columns.len() - covered + if covered == 0 { ADRIFT } else { 0 };
        let span = self.forest.nodes[loose.node].span.clone();
        let rival = near
            .get(1)
            .copied()
            .filter(|&other| covered == 0 || overlap(&row.bars[other].columns, columns) * 3 >= covered);
        let doubt = match rival {
            Some(other) => {
                let is_tie = closeness(best) - closeness(other) <= 2;
                Doubt { span, reason: "this premise may belong to either of the two bars under it", is_tie }
            }
            None if covered == 0 && loose.has_bar => Doubt { span, reason: "no bar stands under this", is_tie: false },
            None => return Some(best),
        };
        if self.doubts.turns_at(doubt) { rival } else { Some(best) }
    }

    /// A node for `cell`, with the label that it has on its own line.
    fn node_of(&mut self, cell: &Cell) -> (TextNode, Label, bool) {
        let text = &self.text[cell.span.clone()];
        if self.reader.reads(undressed(text), cell.span.start) {
            return (TextNode::new(undressed(text), cell.span.clone()), Label::default(), true);
        }
        let found = labelled(text, cell.span.start, self.reader);
        let span = cell.span.start + found.judgment.start..cell.span.start + found.judgment.end;
        (TextNode::new(undressed(&self.text[span.clone()]), span), found.label, found.is_read)
    }

    fn conclude(&mut self, bar: &Bar, cell: &Cell, premises: Vec<usize>) -> usize {
        let (node, own, _) = self.node_of(cell);
        let index = self.forest.add(TextNode { premises, ..node });
        own.apply(self.forest, index);
        let label = Label::read(&bar.label, bar.span.start, self.reader);
        self.has_named_bar |= label.is_known && !label.is_chain;
        label.apply(self.forest, index);
        self.used.extend([bar.span.clone(), cell.span.clone()]);
        index
    }

    /// One node for `upper` and the text right under it, if that goes on with it, or is what it stands for.
    fn merged(&mut self, upper: &Loose, cell: &Cell) -> Option<Loose> {
        let at = cell.span.start;
        let lower = undressed(&self.text[cell.span.clone()]);
        let text = self.forest.nodes[upper.node].text.clone();
        let is_upper_read = self.reader.reads(&text, at);
        let is_lower_read = self.reader.reads(lower, at);
        let joined = format!("{text} {lower}");
        let mut node = TextNode::new(lower, cell.span.clone());
        if !upper.has_bar && is_placeholder(&text) && (is_lower_read || is_placeholder(lower)) {
            node.premises.extend(is_lower_read.then_some(upper.node));
        } else if let Some(part) = part_name(&text).filter(|_| !upper.has_bar && !is_upper_read) {
            if is_placeholder(lower) {
                node.text = text;
            } else if is_lower_read {
                node.cites = Some(part);
            } else {
                return None;
            }
        } else if !(is_upper_read && is_lower_read) && self.reader.reads(&joined, at)
            || !is_upper_read && upper.has_bar && joined.len() < 2000
        {
            node = TextNode { text: joined, ..self.forest.nodes[upper.node].clone() };
        } else {
            return None;
        }
        self.used.extend([self.forest.nodes[upper.node].span.clone(), cell.span.clone()]);
        Some(Loose { node: self.forest.add(node), columns: cell.columns.clone(), has_bar: upper.has_bar })
    }

    /// Adds a text that has no bar over it, and says whether it is part of a tree.
    fn add_bare(&mut self, cell: &Cell) -> bool {
        let text = &self.text[cell.span.clone()];
        let (node, label, is_read) = self.node_of(cell);
        let left = self.loose.last().filter(|left| left.columns.end <= cell.columns.start).map(|left| left.node);
        let aside = (!is_read && left.is_some()).then(|| Label::read(text, cell.span.start, self.reader));
        if let (Some(left), Some(aside)) = (left, aside.filter(|aside| aside.is_known)) {
            aside.apply(self.forest, left);
            return true;
        }
        let is_heading = text.ends_with([':', '='])
            || (part_name(text).is_none() && is_remark(text))
            || self.reader.is_sentence(text);
        if !is_read && !is_placeholder(text) && is_heading {
            return false;
        }
        let index = self.forest.add(node);
        label.apply(self.forest, index);
        self.loose.push(Loose { node: index, columns: cell.columns.clone(), has_bar: false });
        true
    }

    /// What is still loose is a root, or a root's name, or no part of a tree.
    fn end_trees(&mut self) {
        let loose = std::mem::take(&mut self.loose);
        for (position, root) in loose.iter().enumerate().filter(|(_, loose)| loose.has_bar) {
            let beside = [position + 1, position.wrapping_sub(1)].into_iter().filter_map(|at| loose.get(at));
            let mut beside = beside.filter(|other| !other.has_bar && overlap(&other.columns, &root.columns) == 0);
            if let Some(name) = beside.find_map(|other| part_name(&self.forest.nodes[other.node].text)) {
                self.forest.nodes[root.node].name = Some(name);
            }
            self.roots.push(root.node);
        }
    }
}
