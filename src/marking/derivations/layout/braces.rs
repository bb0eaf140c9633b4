//! Trees in braces: `JUDGMENT by RULE { PREMISE; PREMISE }`.

use super::cells::Cutter;
use super::forest::{Forest, Top};
use super::lines::trimmed;
use crate::marking::derivations::formulas::group_length;
use crate::marking::derivations::reader::Reader;
use crate::marking::derivations::signs::{continues_name, is_remark, string_length, turnstile};
use crate::marking::derivations::tree::{TextNode, is_placeholder};
use crate::marking::text::rewrite::{first_line, head};
use crate::semantics::{Lexicon, Span, TokenKind};

/// `by RULE {`
struct Opening {
    start: usize,
    rule: Span,
    end: usize,
}

/// The trees of a text, as far as their shape goes. Where each root starts is for the language to say.
pub struct Braces {
    /// The text with spaces for its comments.
    code: String,
    /// Each root, with all the text from the tree before it, and the extent from its `by` to its last brace.
    roots: Vec<(usize, Span)>,
}

/// The length of the comment that `rest` starts with.
fn comment_length(rest: &str, lexicon: &Lexicon, closes: &mut bool) -> Option<usize> {
    if rest.starts_with("//") && !lexicon.symbols.contains(&"//") {
        return Some(rest.find('\n').unwrap_or(rest.len()));
    }
    // In some languages `(*a)` is a term.
    let is_spaced = rest.strip_prefix("(*").is_some_and(|after| after.starts_with(char::is_whitespace));
    let (open, close) = if is_spaced { ("(*", "*)") } else { lexicon.block_comment };
    if !*closes || open.is_empty() || !rest.starts_with(open) {
        return None;
    }
    let mut depth = 1;
    let mut at = open.len();
    while depth > 0 {
        let ahead = &rest.as_bytes()[at..];
        if ahead.is_empty() {
            *closes = false;
            return None;
        } else if ahead.starts_with(close.as_bytes()) {
            depth -= 1;
            at += close.len();
        } else if (is_spaced || lexicon.comments_nest) && ahead.starts_with(open.as_bytes()) {
            depth += 1;
            at += open.len();
        } else {
            at += 1;
        }
    }
    Some(at)
}

fn without_comments(text: &str, lexicon: &Lexicon) -> String {
    const LONGEST_STRING: usize = 400;
    let opener = lexicon.block_comment.0.chars().next().unwrap_or('/');
    let mut code = String::with_capacity(text.len());
    let mut closes = true;
    while let Some(skipped) = text[code.len()..].find(['"', '\'', '/', '(', opener]) {
        code.push_str(&text[code.len()..code.len() + skipped]);
        let rest = &text[code.len()..];
        match comment_length(rest, lexicon, &mut closes) {
            Some(length) => code.extend(rest[..length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' })),
            None if rest.starts_with('"') => code.push_str(&rest[..string_length(rest).unwrap_or(1)]),
            None if rest.starts_with('\'') && lexicon.quotes.contains(&'\'') && !code.ends_with(continues_name) => {
                let line = first_line(head(rest, LONGEST_STRING));
                let string = lexicon.tokens(line).next().filter(|token| token.kind == TokenKind::Text);
                code.push_str(string.map_or("'", |token| token.text));
            }
            None => code.extend(rest.chars().next()),
        }
    }
    code.push_str(&text[code.len()..]);
    code
}

/// The word after the `by` at the offset `start`.
fn named_after_by(code: &str, start: usize) -> Option<Span> {
    const LONGEST: usize = 80;
    let after = code[start..].strip_prefix("by").filter(|after| after.starts_with(char::is_whitespace))?;
    if code[..start].ends_with(continues_name) {
        return None;
    }
    let first = code.len() - after.trim_start().len();
    let line = head(&code[first..], LONGEST);
    let name = trimmed(code, first..first + line.find(['{', '}', ';', '\n']).unwrap_or(line.len()));
    (!name.is_empty() && turnstile(&code[name.clone()]).is_none() && !code[name.clone()].contains("by "))
        .then_some(name)
}

fn opening_at(code: &str, start: usize) -> Option<Opening> {
    let rule = named_after_by(code, start)?;
    let inside = code[rule.end..].trim_start().strip_prefix('{')?;
    let end = code.len() - inside.len();
    let name = &code[rule.clone()];
    let is_bracketed = name.starts_with(['(', '[']) && name.ends_with([')', ']']);
    // In a reduction, an arrow and a term may follow the rule's name.
    let goes_on = !is_bracketed && name.contains(' ') && name.contains(['>', '(', '→', '⟶']);
    let is_name = name.split_whitespace().nth(3).is_none() && !name.contains(['\\', '$', '=', ':', '`']) && !goes_on;
    is_name.then_some(Opening { start, rule, end })
}

/// In an indented tree, the line after `by RULE` may start with a brace of its own, which closes inside a judgment.
fn opens_tree(code: &str, opening: &Opening) -> bool {
    if !code[opening.rule.end..opening.end].contains('\n') {
        return true;
    }
    let brace = opening.end - 1;
    let rest = code[brace + group_length(&code[brace..])..].trim_start_matches([' ', '\t']);
    rest.is_empty() || rest.starts_with(['\n', ';'])
}

impl Braces {
    /// Adds the nodes of the trees in `text` to `forest`.
    pub fn find(text: &str, lexicon: &Lexicon, forest: &mut Forest) -> Self {
        let mut braces = Self { code: String::new(), roots: Vec::new() };
        if !text.contains("by") || !text.contains('{') {
            return braces;
        }
        braces.code = without_comments(text, lexicon);
        let code = &braces.code;
        let mut resume = 0;
        for (start, _) in code.match_indices("by") {
            if let Some(opening) = (start >= resume).then(|| opening_at(code, start)).flatten()
                && opens_tree(code, &opening)
            {
                let root = forest.add(node_of(code, resume, &opening));
                resume = read_premises(code, root, opening.end, forest).unwrap_or_else(|(span, fault)| {
                    forest.faults.push((span, fault.to_owned()));
                    code.len()
                });
                braces.roots.push((root, start..resume));
            }
        }
        braces
    }

    /// What the trees take up, but for the judgments of their roots.
    pub fn extents(&self) -> impl Iterator<Item = &Span> {
        self.roots.iter().map(|(_, extent)| extent)
    }

    /// Settles what the language has to decide, and makes the trees the forest's.
    pub fn plant(self, forest: &mut Forest, reader: &mut Reader) {
        let code = &self.code;
        for index in 0..forest.nodes.len() {
            let premises = std::mem::take(&mut forest.nodes[index].premises);
            for premise in premises {
                let conditions = conditions_before(code, premise, forest, reader);
                forest.nodes[index].premises.extend(conditions.into_iter().chain([premise]));
            }
        }
        for (root, extent) in &self.roots {
            let span = root_in(code, forest.nodes[*root].span.clone(), reader);
            forest.taken.push(span.start..extent.end);
            forest.nodes[*root].text = text_of(code, &span);
            forest.nodes[*root].span = span;
            if forest.faults.iter().all(|(fault, _)| fault.start < extent.start) {
                forest.tops.push(Top { root: *root, is_strict: true, is_in_flat_list: false });
            }
        }
    }
}

fn text_of(code: &str, span: &Span) -> String {
    code[span.clone()].replace('\n', " ")
}

fn node_of(code: &str, start: usize, opening: &Opening) -> TextNode {
    let span = trimmed(code, start..opening.start);
    let rule = Some(code[opening.rule.clone()].to_owned());
    TextNode { rule, anchor: Some(opening.rule.clone()), ..TextNode::new(text_of(code, &span), span) }
}

/// Reads what follows the brace of `root`, and gives the offset at which the tree ends.
fn read_premises(code: &str, root: usize, first: usize, forest: &mut Forest) -> Result<usize, (Span, &'static str)> {
    let bytes = code.as_bytes();
    let mut open = vec![(root, first)];
    // The premise in hand starts here, and has so many braces of its own open.
    let mut start = first;
    let mut depth = 0;
    let mut at = first;
    while let Some(&(parent, brace)) = open.last() {
        let Some(&next) = bytes.get(at) else { return Err((brace - 1..brace, "this `{` is never closed")) };
        let after = at + 1;
        let ahead = || code[after..].trim_start();
        let leaf = match next {
            b'b' if let Some(opening) = opening_at(code, at) => {
                let node = forest.add(node_of(code, start, &opening));
                forest.nodes[parent].premises.push(node);
                open.push((node, opening.end));
                start = opening.end;
                at = opening.end;
                depth = 0;
                continue;
            }
            b'b' if let Some(rule) = named_after_by(code, at).filter(|rule| !code[rule.clone()].contains(' ')) => {
                return Err((rule, "braces must follow a rule's name, even with no premise in them: `{}`"));
            }
            b'?' if ahead().starts_with([';', '}']) && depth == 0 => Some(after),
            b';' if depth == 0 && code[start..at].trim().is_empty() => {
                return Err((at..after, "no premise comes before this `;`"));
            }
            b';' if depth == 0 && (is_placeholder(code[start..at].trim()) || ahead().starts_with('}')) => Some(at),
            b'}' if depth == 0 && !code[start..at].trim().is_empty() => Some(at),
            _ => None,
        };
        match (next, leaf) {
            (_, Some(end)) => {
                let node = leaf_of(code, trimmed(code, start..end), forest);
                forest.nodes[parent].premises.push(node);
                start = after_separator(code, end);
                at = start;
            }
            (b'}', _) if depth == 0 => {
                open.pop();
                if !open.is_empty() && !ahead().is_empty() && !ahead().starts_with([';', '}']) {
                    return Err((at..after, "a `;` must come between this `}` and the next premise"));
                }
                start = after_separator(code, after);
                at = start;
            }
            (b'"', _) => at += string_length(&code[at..]).unwrap_or(1),
            _ => {
                depth = depth + usize::from(next == b'{') - usize::from(next == b'}');
                at = after;
            }
        }
    }
    Ok(at)
}

fn after_separator(code: &str, end: usize) -> usize {
    code[end..].trim_start().strip_prefix(';').map_or(end, |rest| code.len() - rest.len())
}

/// A premise with no `by`. In `JUDGMENT ?`, the derivation is still to be written.
fn leaf_of(code: &str, span: Span, forest: &mut Forest) -> usize {
    let Some(judgment) = code[span.clone()].strip_suffix('?').filter(|judgment| !is_placeholder(judgment)) else {
        return forest.add(TextNode::new(text_of(code, &span), span));
    };
    let premises = vec![forest.add(TextNode::new("?", span.end - 1..span.end))];
    let span = trimmed(code, span.start..span.start + judgment.len());
    forest.add(TextNode { premises, ..TextNode::new(text_of(code, &span), span) })
}

/// A `;` may be the language's own, so the side conditions before a premise are cut off only if it does not read.
fn conditions_before(code: &str, premise: usize, forest: &mut Forest, reader: &mut Reader) -> Vec<usize> {
    let TextNode { text, span, .. } = &forest.nodes[premise];
    if !text.contains(';') || reader.reads(text, span.start) {
        return Vec::new();
    }
    let mut pieces = Cutter { text: code, at: span.start, reader }.split(span).unwrap_or_default();
    if let Some(last) = pieces.pop() {
        forest.nodes[premise].text = text_of(code, &last);
        forest.nodes[premise].span = last;
    }
    pieces.into_iter().map(|piece| forest.add(TextNode::new(text_of(code, &piece), piece))).collect()
}

/// The judgment with which `span` ends: as many of its last lines as read.
fn root_in(code: &str, span: Span, reader: &mut Reader) -> Span {
    const MOST_TRIED: usize = 40;
    let line_starts = code[span.clone()].rmatch_indices('\n').map(|(at, _)| span.start + at + 1);
    let mut starts: Vec<usize> = line_starts.take(MOST_TRIED).chain([span.start]).collect();
    starts.reverse();
    let mut candidates: Vec<Span> = starts.iter().map(|&start| trimmed(code, start..span.end)).collect();
    // A heading or a number may stand on the root's own line.
    let last = candidates[candidates.len() - 1].clone();
    let spaces = head(&code[last.clone()], 24).match_indices(' ').map(|(at, _)| last.start + at);
    let after_headings = spaces.filter(|&at| code[..at].ends_with([':', ')', '.']) && is_remark(&code[last.start..at]));
    candidates.extend(after_headings.map(|at| trimmed(code, at..span.end)));
    candidates.into_iter().find(|candidate| reader.reads(&text_of(code, candidate), candidate.start)).unwrap_or(last)
}
