//! Cuts a file into arrows and the pieces of text between them, without their numbers and bullets.

use std::rc::Rc;

use super::arrows::{Arrow, Claim, arrow_at, arrows_in};
use super::parsers::{Parsers, Syntax};
use super::phrase::Phrase;
use crate::marking::text::cleaned::Cleaned;
use crate::marking::text::labels::{label, row_number};
use crate::marking::text::prose::{Prose, prose};
use crate::semantics::{Source, Span};

/// How far a term reaches. A line break may end a term or lie inside one, so a file is tried in each way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    /// To the first line end at which it is complete.
    Lines,
    /// To the next empty line or sentence. What could be code, such as `=` at the start of a line, is taken for code.
    Paragraphs,
    /// To the next empty line or `-->` that opens a line, as in an answer key. All else is left to the parser.
    Strict,
    /// To the next arrow. The file holds one reduction and nothing else.
    Whole,
}

pub enum Piece {
    Arrow(Arrow),
    Text(Span),
}

pub enum CutLine {
    Empty,
    /// The start of a new problem.
    Heading,
    /// A title in Markdown, which may be the heading of a step as well as of a problem.
    Title(Span),
    Pieces(Vec<Piece>),
}

/// The text of `source` that `grouping` reads.
pub fn cleaned(source: &Rc<Source>, parsers: &Parsers, grouping: Grouping) -> Rc<Cleaned> {
    let lexicon = parsers.lexicon();
    if matches!(grouping, Grouping::Strict | Grouping::Whole) {
        return Cleaned::verbatim(source, lexicon);
    }
    let whole = Cleaned::new(source, lexicon);
    let Some(opener) = lexicon.line_comment.filter(|opener| whole.text.contains(opener)) else { return whole };
    let has_arrows = |whole: &Cleaned| {
        whole
            .lines()
            .iter()
            .any(|line| arrows_in(whole, line, lexicon, parsers.rules()).iter().any(|arrow| !arrow.is_weak))
    };
    if whole.code(0..whole.text.len()).is_empty() {
        return whole.uncommented(lexicon, |_| true);
    } else if grouping == Grouping::Paragraphs && has_arrows(&whole) {
        return whole;
    }
    whole.uncommented(lexicon, |comment| {
        let comment = comment.trim_start_matches(opener).trim();
        let after_names = comment.trim_start_matches(['-', ' ']);
        let after_names = parsers.rules().leading(after_names).map(|(length, _)| after_names[length..].trim_start());
        let is_arrow = |text| arrow_at(text, lexicon).is_some_and(|arrow| !arrow.is_weak || arrow.span.len() > 1);
        // In `// --DoArith-->`, the name runs into the arrow.
        let ends_in_arrow = comment.starts_with('-') && comment.ends_with(['>', '→', '⟶']);
        is_arrow(comment) || after_names.is_some_and(|rest| is_arrow(rest) || comment.ends_with('>')) || ends_in_arrow
    })
}

struct Cutter<'a> {
    whole: &'a Rc<Cleaned>,
    parsers: &'a Parsers<'a>,
    grouping: Grouping,
    has_strong_arrows: bool,
    bullets: Vec<char>,
    has_row_numbers: bool,
}

pub fn lines(whole: &Rc<Cleaned>, parsers: &Parsers, grouping: Grouping) -> Vec<CutLine> {
    let (lexicon, rules) = (parsers.lexicon(), parsers.rules());
    let strong = |line: &Span| arrows_in(whole, line, lexicon, rules).into_iter().filter(|arrow| !arrow.is_weak);
    if grouping == Grouping::Whole {
        let all = 0..whole.text.len();
        return vec![CutLine::Pieces(pieces(whole, &all, strong(&all).collect()))];
    }
    let spans = whole.lines();
    if grouping == Grouping::Strict {
        return spans.into_iter().map(|line| strict_line(whole, whole.trimmed(line))).collect();
    }
    let text = |line: &Span| &whole.text[line.clone()];
    let is_bullet = |&bullet: &char| {
        let mut items = spans.iter().filter_map(|line| text(line).trim_start().strip_prefix(bullet)?.strip_prefix(' '));
        // `- 1` is also a term, and `* 3` the end of one.
        let before_arrow = items.clone().any(|item| arrow_at(item, lexicon).is_some());
        bullet == '•' || before_arrow || (grouping == Grouping::Lines && items.next().is_some())
    };
    let rows = || {
        spans.iter().filter_map(|line| {
            row_number(text(line)).map(|(number, length)| (number, &text(line)[..length], &text(line)[length..]))
        })
    };
    let is_row = |(_, number, rest): &(u32, &str, &str)| {
        number.ends_with("  ")
            || number.ends_with('\t')
            || arrow_at(rest, lexicon).is_some_and(|arrow| !rest[arrow.span.end..].trim().is_empty())
    };
    let numbers: Vec<u32> = rows().filter(is_row).map(|(number, ..)| number).collect();
    let cutter = Cutter {
        whole,
        parsers,
        grouping,
        has_strong_arrows: spans.iter().any(|line| strong(line).next().is_some()),
        bullets: ['•', '-', '*', '>', '+'].into_iter().filter(is_bullet).collect(),
        has_row_numbers: grouping == Grouping::Lines
            && numbers.len() > 1
            && numbers[0] <= 2
            && numbers[1] == numbers[0] + 1,
    };
    let mut lines = Vec::new();
    for paragraph in spans.split(|line| text(line).trim().is_empty()) {
        paragraph.iter().for_each(|line| cutter.cut(line.clone(), &mut lines));
        lines.push(CutLine::Empty);
    }
    lines
}

fn strict_line(whole: &Cleaned, line: Span) -> CutLine {
    let shape = &whole.shape[line.clone()];
    let heading = label(shape, &[]);
    let claim = match shape.split(' ').next() {
        _ if whole.code(line.clone()).is_empty() => return CutLine::Empty,
        _ if heading.is_heading && heading.length == shape.len() => return CutLine::Heading,
        Some("-->") => Some((3, Claim::OneStep)),
        Some("-->*") => Some((4, Claim::AnySteps)),
        _ => None,
    };
    let arrow = claim.map(|(length, claim)| Arrow { span: line.start..line.start + length, claim, ..Arrow::default() });
    CutLine::Pieces(pieces(whole, &line, arrow.into_iter().collect()))
}

fn pieces(whole: &Cleaned, line: &Span, arrows: Vec<Arrow>) -> Vec<Piece> {
    let text = |span: Span| Some(whole.trimmed(span)).filter(|span| !span.is_empty()).map(Piece::Text);
    let mut pieces = Vec::new();
    let mut from = line.start;
    for arrow in arrows {
        pieces.extend(text(from..arrow.span.start.max(from)));
        from = arrow.span.end;
        pieces.push(Piece::Arrow(arrow));
    }
    pieces.extend(text(from..line.end));
    pieces
}

impl Cutter<'_> {
    fn cut(&self, line: Span, lines: &mut Vec<CutLine>) {
        let Self { whole, parsers, .. } = *self;
        let mut line = whole.trimmed(line);
        let text = &whole.text[line.clone()];
        let title = text.trim_start_matches('#');
        // In the stack language, `# .` is a program.
        let is_title = title.len() < text.len()
            && title.starts_with(' ')
            && (prose(title, parsers.lexicon()) > Prose::Perhaps
                || parsers.syntax(whole, &line, false) != Syntax::Complete)
            && !(text.len() - title.len() == 1
                && parsers.lexicon().line_comment.is_none()
                && title.contains(['>', '→', '⟶']));
        line.start += if is_title { text.len() - title.len() } else { 0 };
        if self.has_row_numbers {
            line.start += row_number(&whole.text[line.clone()]).map_or(0, |(_, length)| length);
        }
        let label = label(&whole.text[line.clone()], &self.bullets);
        // A label ends outside any comment, unless the line is one.
        if whole
            .comments(line.start + label.length..line.end)
            .first()
            .is_none_or(|comment| whole.text[comment.clone()].starts_with(['/', '(']))
        {
            line.start += label.length;
        }
        lines.extend(label.is_heading.then_some(CutLine::Heading));
        let arrows = self.arrows(&line);
        lines.push(match pieces(whole, &line, arrows) {
            pieces if pieces.is_empty() => CutLine::Empty,
            pieces if is_title && pieces.len() == 1 => CutLine::Title(whole.trimmed(line)),
            pieces => CutLine::Pieces(pieces),
        });
    }

    /// The arrows of a line that are steps.
    fn arrows(&self, line: &Span) -> Vec<Arrow> {
        let Self { whole, parsers, .. } = *self;
        let may_open = self.grouping == Grouping::Lines || !self.has_strong_arrows;
        let mut steps: Vec<Arrow> = Vec::new();
        let mut weak = Vec::new();
        for arrow in arrows_in(whole, line, parsers.lexicon(), parsers.rules()) {
            let spelling = &whole.text[arrow.span.clone()];
            let opens = may_open && whole.trimmed(line.start..arrow.span.start).is_empty();
            if !arrow.is_weak || opens {
                let from = steps.last().map_or(line.start, |last| last.span.end);
                self.choose(from..arrow.span.start, std::mem::take(&mut weak), &mut steps);
                steps.push(arrow);
            } else if arrow.is_token || (!self.has_strong_arrows && !["=", "↓"].contains(&spelling)) {
                weak.push(arrow);
            } else if spelling == "=" && !parsers.definitions.is_empty() {
                // `--> λx y. x = TRUE`
                weak.push(arrow);
            }
        }
        self.choose(steps.last().map_or(line.start, |last| last.span.end)..line.end, weak, &mut steps);
        steps
    }

    /// A weak arrow in `text` is a step where the parser lets a term reach no further.
    fn choose(&self, mut text: Span, weak: Vec<Arrow>, steps: &mut Vec<Arrow>) {
        const MOST_STEPS: usize = 200;
        const MOST_IN_A_TERM: usize = 12;
        let Self { whole, parsers, .. } = *self;
        let term_in = |span: Span| {
            let after_tag = whole.text[span.clone()].trim_start_matches(['β', 'η', 'δ']);
            let phrase = Phrase::new(whole.trimmed(span.end - after_tag.len()..span.end));
            parsers.state(whole, &phrase, false).ok().map(|(_, term)| term)
        };
        let mut rest = &weak[..weak.len().min(MOST_STEPS)];
        while !rest.is_empty() {
            let index = match term_in(text.clone()) {
                // What seems a remark on the term may run on over the next steps.
                Some(term) => rest.iter().position(|arrow| arrow.span.start >= term.end && arrow.is_token),
                None => rest[..rest.len().min(MOST_IN_A_TERM)]
                    .iter()
                    .rposition(|arrow| term_in(text.start..arrow.span.start).is_some()),
            };
            let Some(index) = index else { break };
            steps.push(rest[index].clone());
            text.start = rest[index].span.end;
            rest = &rest[index + 1..];
        }
    }
}
