//! What is written beside a bar or a judgment: a rule's name, the numbers of premises, a part's name, a condition.

use super::forest::Forest;
use crate::marking::derivations::formulas;
use crate::marking::derivations::reader::Reader;
use crate::marking::derivations::signs::{is_remark, outside_strings, part_name, undressed};
use crate::marking::derivations::tree::TextNode;
use crate::marking::text::rewrite::head;
use crate::semantics::Span;
use crate::semantics::words::nearest;

/// Words that lead up to a rule's name or to a number.
#[rustfmt::skip]
const FILLERS: [&str; 21] = [
    "by", "from", "rule", "using", "via", "on", "and", "with", "line", "lines", "step", "steps", "applied", "to", "the",
    "axiom", "ax", "premise", "premises", "see", "above",
];
const COMMENT_MARKS: [&str; 7] = ["//", "-- ", "# ", "% ", "/*", "<- ", "← "];
const LONGEST: usize = 400;

#[derive(Clone, Default)]
pub struct Label {
    pub rule: Option<String>,
    /// Whether the language has that rule.
    pub is_known: bool,
    /// It names several rules, as a step of a reduction does.
    pub is_chain: bool,
    /// The lines that are the premises.
    pub numbers: Vec<String>,
    pub parts: Vec<String>,
    pub condition: Option<String>,
    /// It goes on with words that are none of these.
    pub has_remark: bool,
}

fn is_punctuation(next: char) -> bool {
    next.is_whitespace() || ",;:()[]{}`$&".contains(next)
}

fn words(text: &str) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    for (at, next) in text.char_indices().filter(|&(_, next)| !is_punctuation(next)) {
        match spans.last_mut().filter(|last| last.end == at) {
            Some(last) => last.end += next.len_utf8(),
            None => spans.push(at..at + next.len_utf8()),
        }
    }
    spans
}

/// `text` without the brackets, emphasis and stops around a name.
fn bare(text: &str) -> &str {
    text.trim_matches(|next: char| is_punctuation(next) || "*_.–—".contains(next))
}

/// The numbers that `word` stands for, as `3`, `#3`, `1.2` and `1-3` do.
fn numbers(word: &str) -> Option<Vec<String>> {
    let word = word.trim_start_matches(['#', 'L']).trim_end_matches('.');
    if let Some((first, last)) = word.split_once(['-', '–']) {
        let range = first.parse::<u32>().ok()?..=last.parse::<u32>().ok()?;
        return Some(range.take(64).map(|number| number.to_string()).collect());
    }
    word.split('.').all(|part| part.parse::<u32>().is_ok()).then(|| vec![word.to_owned()])
}

fn is_filler(word: &str) -> bool {
    FILLERS.iter().any(|filler| filler.eq_ignore_ascii_case(word))
        || word.chars().all(|next| "-–—/#%<←.".contains(next))
}

/// Whether `word` is shaped like a rule's name.
pub fn is_name(word: &str) -> bool {
    let has_capital = word.contains(char::is_uppercase) || word.contains('-');
    let is_word = word.chars().all(|next| next.is_alphanumeric() || "-_'–".contains(next));
    word.len() > 1 && word.starts_with(char::is_alphabetic) && has_capital && is_word
}

fn condition_in(text: &str, at: usize, reader: &mut Reader) -> Option<String> {
    let mut text = text.trim_start_matches(|next: char| next.is_whitespace() || ",;:)]".contains(next)).trim_end();
    let mut is_condition = |text: &str| reader.judgment(text, at).is_some_and(|read| read.kind.is_none());
    for _ in 0..3 {
        for word in ["if ", "since ", "as ", "because ", "where ", "with ", "and ", "when "] {
            text = undressed(text.strip_prefix(word).unwrap_or(text));
        }
        if text.contains(['=', '∈', '∉', '≠', '<', '>', '≤', '≥']) || text.contains(" in ") {
            if is_condition(text) {
                return Some(text.to_owned());
            }
            text = text.strip_suffix([')', ']'])?;
            text = text.strip_prefix(['(', '[']).unwrap_or(text).trim();
        }
    }
    None
}

impl Label {
    /// Reads `text`, which stands at the offset `at`.
    pub fn read(text: &str, at: usize, reader: &mut Reader) -> Self {
        let text = head(text, LONGEST);
        let text = if text.contains(['\\', '$']) { formulas::plain(text) } else { text.trim().to_owned() };
        if let Some(name) = [undressed(&text), bare(&text)].into_iter().rfind(|name| reader.is_rule(name)) {
            return Self { rule: Some(name.to_owned()), is_known: true, ..Self::default() };
        }
        let mut label = Self { condition: condition_in(&text, at, reader), ..Self::default() };
        let words = words(&text);
        let mut index = 0;
        while index < words.len() && label.condition.is_none() {
            let word = &text[words[index].clone()];
            let joined = |count: usize| Some(bare(&text[words[index].start..words.get(index + count - 1)?.end]));
            let named =
                (1..=3).rev().find_map(|count| Some((count, joined(count).filter(|name| reader.is_rule(name))?)));
            let mut count = 1;
            match named {
                Some(_) if label.is_known => label.is_chain = true,
                Some((length, name)) if !label.has_remark || is_name(name) => {
                    label.rule = Some(name.to_owned());
                    label.is_known = true;
                    count = length;
                }
                _ if label.has_remark || is_filler(word) => {}
                _ => label.add_word(word),
            }
            index += count;
            if label.rule.is_some() && !label.has_remark {
                label.condition = condition_in(&text[words[index - 1].end..], at, reader);
            }
        }
        if !label.is_known && label.has_remark {
            label.rule = None;
        }
        label
    }

    fn add_word(&mut self, word: &str) {
        if let Some(numbers) = numbers(word) {
            self.numbers.extend(numbers);
        } else if let Some(part) =
            part_name(word).filter(|part| part.chars().filter(|next| next.is_alphabetic()).count() < 2)
        {
            self.parts.push(part);
        } else if self.rule.is_none() && is_name(bare(word)) {
            self.rule = Some(bare(word).to_owned());
        } else {
            self.has_remark = true;
        }
    }

    /// Puts what it says on a node whose premises are known. A number or a part's name there names the node.
    pub fn apply(self, forest: &mut Forest, index: usize) {
        let span = forest.nodes[index].span.clone();
        let node = &mut forest.nodes[index];
        node.rule = self.rule.or(node.rule.take());
        if let Some(part) = self.parts.into_iter().chain(self.numbers).next() {
            let is_underived = node.premises.is_empty() && node.rule.is_none();
            *(if is_underived { &mut node.cites } else { &mut node.name }) = Some(part);
        }
        if let Some(condition) = self.condition {
            let premise = forest.add(TextNode::new(condition, span));
            forest.nodes[index].premises.push(premise);
        }
    }
}

/// A line's judgment, and what stands before or after it.
pub struct Labelled {
    pub judgment: Span,
    pub label: Label,
    pub is_read: bool,
}

/// Parts `line`, which stands at the offset `at`, into its judgment and its label.
pub fn labelled(line: &str, at: usize, reader: &mut Reader) -> Labelled {
    let plain = with_label_after(line, at, reader);
    if !plain.is_read
        && let Some(found) = after_bracketed_label(line, at, reader)
    {
        return found;
    }
    let before_gap = head(line, LONGEST).split_once("  ").map(|(name, _)| name).filter(|name| reader.is_rule(name));
    let first_word = || words(head(line, LONGEST)).into_iter().next().filter(|first| first.start <= 3);
    let Some(first) = before_gap.map(|name| 0..name.len()).or_else(first_word) else { return plain };
    let name = before_gap.filter(|name| !reader.is_rule(bare(name))).unwrap_or(bare(&line[first.clone()]));
    let rest = line[first.end..].trim_start_matches([')', ']', ':', '`', '*']);
    let start = line.len() - rest.trim_start().len();
    let is_set_off = start - first.end > 1 && rest.starts_with(char::is_whitespace);
    let is_known = reader.is_rule(name);
    if plain.label.is_known
        || !(is_known || (is_set_off && is_name(name)))
        || (plain.is_read && !(is_known && is_set_off))
    {
        return plain;
    }
    let after = with_label_after(&line[start..], at, reader);
    if !after.is_read && (plain.is_read || !is_known || !is_set_off) {
        return plain;
    }
    let is_rule = is_known || resembles_rule(name, reader);
    let label = Label { rule: is_rule.then(|| name.to_owned()), is_known, ..after.label };
    Labelled { judgment: start + after.judgment.start..start + after.judgment.end, label, is_read: after.is_read }
}

/// `[T-If 1, 2, 3] JUDGMENT`
fn after_bracketed_label(line: &str, at: usize, reader: &mut Reader) -> Option<Labelled> {
    let (words, _) = head(line.strip_prefix(['[', '('])?, LONGEST).split_once([']', ')'])?;
    let label = Label::read(words, at, reader);
    let rest = line[words.len() + 2..].trim_start_matches([' ', '\t', ':']);
    let is_read = label.is_known && reader.reads(undressed(rest), at);
    is_read.then_some(Labelled { judgment: line.len() - rest.len()..line.len(), label, is_read })
}

/// Whether a word that nothing marks as a rule's name is still meant as one.
fn resembles_rule(name: &str, reader: &Reader) -> bool {
    let names = reader.language.rules().iter().map(|entry| entry.rule.name);
    name.contains('-') || name.chars().skip(1).any(char::is_uppercase) || nearest(name, names).is_some()
}

fn with_label_after(line: &str, at: usize, reader: &mut Reader) -> Labelled {
    let mut unread = None;
    // A gap may lie inside the judgment, so a label that starts with other words is a last resort.
    let mut wordy = None;
    let starts = outside_strings(line).map(|(start, ..)| start).filter(|start| line.len() - start <= LONGEST);
    for start in starts {
        let (before, after) = line.split_at(start);
        if !before.ends_with(char::is_whitespace) || after.starts_with(char::is_whitespace) {
            continue;
        }
        let judgment = before.trim_end_matches(|next: char| next.is_whitespace() || ",—–".contains(next));
        let word = after.split(char::is_whitespace).next().unwrap_or_default();
        let is_comment = COMMENT_MARKS.iter().any(|mark| after.starts_with(mark));
        let is_announced =
            ["by", "from", "using", "via", "rule", "where"].contains(&bare(word).to_lowercase().as_str());
        let is_set_off = is_comment || is_announced || start - before.trim_end().len() > 1 || before.ends_with('\t');
        let is_bracketed = after.starts_with(['(', '[']) && is_name(bare(word));
        let opens_with_rule = reader.is_rule(word.split(['(', '[']).find(|part| !part.is_empty()).map_or("", bare));
        if !(is_set_off || is_bracketed || opens_with_rule) {
            continue;
        }
        let mut label = Label::read(after, at, reader);
        // In `f (PLUS a)   by E-App`, the rule is named further on, and the brackets are a part of the judgment.
        if label.is_known && !is_set_off && !opens_with_rule {
            continue;
        }
        let is_bare_word = !label.is_known && !is_announced && !is_bracketed;
        if is_bare_word && label.rule.as_ref().is_some_and(|name| !resembles_rule(name, reader)) {
            label.rule = None;
            label.has_remark = true;
        }
        let is_sure = label.is_known && (is_set_off || !label.has_remark);
        let is_whole_label = (is_set_off && !label.has_remark) || is_comment;
        if reader.reads(undressed(judgment), at) && (is_sure || is_whole_label || !reader.reads(undressed(line), at)) {
            let is_aside = is_announced || after.starts_with(['(', '[']) || label.rule.is_some();
            let is_wordy = label.has_remark && !(is_comment || is_announced || is_bracketed || opens_with_rule);
            let found = Labelled { judgment: 0..judgment.len(), label, is_read: true };
            if (is_sure || is_whole_label || is_aside) && !is_wordy {
                return found;
            }
            if is_set_off || is_aside {
                wordy = Some(found);
            }
        } else if unread.is_none() && label.rule.is_some() && !label.has_remark && (is_set_off || is_bracketed) {
            unread = Some(Labelled { judgment: 0..judgment.len(), label, is_read: false });
        }
    }
    let is_read = reader.reads(undressed(line), at);
    wordy
        .filter(|found| found.label.is_known || is_remark(&line[found.judgment.end..]))
        .or(unread)
        .filter(|_| !is_read)
        .unwrap_or(Labelled { judgment: 0..line.len(), label: Label::default(), is_read })
}
