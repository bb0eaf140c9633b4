//! Finds and marks the trees of a whole text, under each reading of its layout and in each language that it may be in.

use std::rc::Rc;

use super::layout::doubts::Doubts;
use super::layout::page::{FoundTree, lay_out};
use super::marked::{MarkedTree, NodeMark, Standing};
use super::marker::mark;
use super::reader::Reader;
use super::signs::{has_tree_sign, is_remark};
use super::tree::TreeOptions;
use crate::marking::text::latex::is_latex;
use crate::marking::verdict::{Status, Verdict};
use crate::semantics::{Diagnostic, Fault, Language, Result, Source, Span};

/// What marking says about the trees of a text.
pub struct FoundTrees {
    /// One for each tree, with its offset.
    pub verdicts: Vec<(usize, Verdict)>,
    /// The text with spaces for the trees.
    pub rest: Rc<Source>,
}

/// The trees of a text in one language, under one reading of its layout.
pub(super) struct MarkedText {
    pub trees: Vec<MarkedTree>,
    pub faults: Vec<Diagnostic>,
    taken: Vec<Span>,
}

impl MarkedText {
    /// How much is unreadable, and how much is wrong.
    fn flaws(&self) -> (usize, usize) {
        let count = |standing| self.trees.iter().map(|tree| tree.count(standing)).sum::<usize>();
        (self.faults.len() + count(Standing::Unreadable), count(Standing::Wrong) + count(Standing::Open))
    }

    fn status(&self) -> Status {
        match self.flaws() {
            (0, 0) => Status::Correct,
            (0, _) => Status::Wrong,
            _ => Status::Unreadable,
        }
    }
}

/// Marks the trees of `source` under the reading that makes most sense of them. Fails only at a limit.
pub(super) fn mark_text(
    source: &Rc<Source>,
    reader: &mut Reader,
    wants_tree: bool,
    options: &TreeOptions,
) -> Result<MarkedText> {
    /// In a longer text, all doubts are turned together.
    const LONGEST_SEARCHED: usize = 100_000;
    let mut doubts = Doubts::default();
    let mut best = mark_reading(source, reader, wants_tree, options, &mut doubts)?;
    let likeliest = best.status();
    if best.taken.is_empty() || (likeliest == Status::Correct && doubts.met.iter().all(|doubt| !doubt.is_tie)) {
        return Ok(best);
    }
    let count = 1 << doubts.met.len().min(Doubts::MOST_APART);
    for turns in (1..count).filter(|turns| source.text.len() <= LONGEST_SEARCHED || *turns == count - 1) {
        let mut doubts = Doubts::turning(turns);
        let other = mark_reading(source, reader, wants_tree, options, &mut doubts)?;
        let differs =
            matches!((likeliest, other.status()), (Status::Correct, Status::Wrong) | (Status::Wrong, Status::Correct));
        if let Some(tie) = doubts.turned().next().filter(|_| differs && doubts.turned().all(|doubt| doubt.is_tie)) {
            let error = Diagnostic::syntax(
                source.place(tie.span.clone()),
                format!("the tree can be read in two ways: {}", tie.reason),
            );
            let error =
                error.hint("line it up with spaces, and draw each bar under all of its own premises and no others");
            return Ok(MarkedText { trees: Vec::new(), faults: vec![error], taken: best.taken });
        }
        if other.flaws() < best.flaws() && !other.trees.is_empty() {
            best = other;
        }
    }
    Ok(best)
}

fn mark_reading(
    source: &Rc<Source>,
    reader: &mut Reader,
    wants_tree: bool,
    options: &TreeOptions,
    doubts: &mut Doubts,
) -> Result<MarkedText> {
    let layout = lay_out(&source.text, wants_tree, options, reader, doubts)?;
    let mut trees = Vec::new();
    for FoundTree { tree, is_in_flat_list } in layout.trees {
        let mut marked = mark(tree, reader, None, options)?;
        if is_in_flat_list && marked.status() == Status::Wrong {
            let error = Diagnostic::new(Fault::Syntax, "nothing shows which of these lines are this one's premises");
            marked.marks[0] =
                NodeMark::unreadable(error.hint("indent the premises, draw a bar, or number the lines and cite them"));
        }
        trees.push(marked);
    }
    let faults = layout.faults.into_iter().map(|(span, message)| Diagnostic::syntax(source.place(span), message));
    Ok(MarkedText { trees, faults: faults.collect(), taken: layout.taken })
}

/// Whether each paragraph is a heading at most, a term, and then a `-->` on each line, with no sign of a tree.
fn is_plainly_reductions(text: &str) -> bool {
    let is_plain =
        |line: &str| !has_tree_sign(line) && line.rsplit_once("by ").is_none_or(|(_, end)| !end.contains('{'));
    let is_reduction = |paragraph: &str| {
        let lines: Vec<&str> = paragraph.trim().lines().collect();
        let first_step = 1 + usize::from(lines.first().is_some_and(|first| is_remark(first)));
        let is_step = |line: &&str| line.starts_with("--> ");
        lines.len() > first_step && lines[first_step..].iter().all(is_step) && lines.into_iter().all(is_plain)
    };
    !is_latex(text) && text.trim().split("\n\n").all(is_reduction)
}

/// Marks each tree of `source` in the one of `languages` that suits it best. A reduction is left alone.
pub fn mark_trees(source: &Rc<Source>, languages: &[Rc<dyn Language>], options: &TreeOptions) -> FoundTrees {
    let mut texts: Vec<MarkedText> = Vec::new();
    for language in if is_plainly_reductions(&source.text) { &[] } else { languages } {
        let Ok(mut reader) = Reader::new(&**language, options.limits) else { continue };
        let text = match mark_text(source, &mut reader, false, options) {
            Ok(text) => text,
            Err(limit) => {
                return FoundTrees {
                    verdicts: vec![(0, Verdict::unreadable(0, &limit))],
                    rest: blanked(source, std::slice::from_ref(&(0..source.text.len()))),
                };
            }
        };
        let is_settled = !text.trees.is_empty() && text.status() == Status::Correct;
        texts.extend((!text.taken.is_empty()).then_some(text));
        if is_settled {
            break;
        }
    }
    let Some(best) = texts.iter().min_by_key(|text| text.flaws()) else {
        return FoundTrees { verdicts: Vec::new(), rest: Rc::clone(source) };
    };
    let offset = |tree: &MarkedTree| tree.tree.nodes[0].span.start;
    let mut verdicts = Vec::new();
    for tree in &best.trees {
        let rivals = texts
            .iter()
            .filter_map(|text| text.trees.get(text.trees.binary_search_by_key(&offset(tree), offset).ok()?));
        let chosen = [tree]
            .into_iter()
            .chain(rivals)
            .min_by_key(|tree| (tree.count(Standing::Unreadable), tree.count(Standing::Wrong)));
        verdicts.push((offset(tree), chosen.unwrap_or(tree).verdict(source)));
    }
    let placed =
        |fault: &Diagnostic| (fault.place.as_ref().map_or(0, |place| place.span.start), Verdict::unreadable(0, fault));
    verdicts.extend(best.faults.iter().map(placed));
    verdicts.sort_by_key(|(offset, _)| *offset);
    FoundTrees { verdicts, rest: blanked(source, &best.taken) }
}

fn blanked(source: &Rc<Source>, spans: &[Span]) -> Rc<Source> {
    let mut spans = spans.to_vec();
    spans.sort_by_key(|span| span.start);
    let mut text = String::with_capacity(source.text.len());
    for span in spans {
        let start = source.text.floor_char_boundary(span.start).max(text.len());
        let end = source.text.ceil_char_boundary(span.end).max(start);
        text.push_str(&source.text[text.len()..start]);
        text.extend(source.text[start..end].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    text.push_str(&source.text[text.len()..]);
    source.rewritten(text)
}
