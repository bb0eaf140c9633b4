//! Cuts a file into arrows and the pieces of text between them, without their numbers and bullets.

use std::rc::Rc;

use super::arrows::{Arrow, arrow_at, arrows_in};
use super::parsers::{Parsers, Syntax};
use super::trees::is_derivation;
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
    /// To the next arrow. The file holds one reduction and nothing else.
    Whole,
}

pub enum Piece {
    Arrow(Arrow),
    Text(Span),
}

pub enum Line {
    Empty,
    /// The start of a new problem.
    Heading,
    /// A title in Markdown, which may be the heading of a step as well as of a problem.
    Title(Span),
    Derivation(Span),
    Pieces(Vec<Piece>),
}

/// The text of `source` that `grouping` reads.
pub fn cleaned(source: &Rc<Source>, parsers: &Parsers, grouping: Grouping) -> Rc<Cleaned> {
    let lexicon = parsers.lexicon();
    if grouping == Grouping::Whole {
        return Cleaned::verbatim(source, lexicon);
    }
    let whole = Cleaned::new(source, lexicon);
    let Some(opener) = lexicon.line_comment.filter(|opener| whole.text.contains(opener)) else { return whole };
    let has_arrows = |whole: &Cleaned| {
        whole
            .lines()
            .iter()
            .any(|line| arrows_in(whole, line, lexicon, parsers.rules).iter().any(|arrow| !arrow.is_weak))
    };
    if whole.code(0..whole.text.len()).is_empty() {
        return whole.uncommented(lexicon, |_| true);
    } else if grouping == Grouping::Paragraphs && has_arrows(&whole) {
        return whole;
    }
    whole.uncommented(lexicon, |comment| {
        let comment = comment.trim_start_matches(opener).trim();
        let after_names = comment.trim_start_matches(['-', ' ']);
        let after_names = parsers.rules.leading(after_names).map(|(length, _)| after_names[length..].trim_start());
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

pub fn lines(whole: &Rc<Cleaned>, parsers: &Parsers, grouping: Grouping) -> Vec<Line> {
    let (lexicon, rules) = (parsers.lexicon(), parsers.rules);
    let strong = |line: &Span| arrows_in(whole, line, lexicon, rules).into_iter().filter(|arrow| !arrow.is_weak);
    if grouping == Grouping::Whole {
        let all = 0..whole.text.len();
        return vec![Line::Pieces(pieces(whole, &all, strong(&all).collect()))];
    }
    let spans = whole.lines();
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
        if is_derivation(whole, paragraph, lexicon, rules) {
            lines.push(Line::Derivation(whole.trimmed(paragraph[0].clone())));
        } else {
            paragraph.iter().for_each(|line| cutter.cut(line.clone(), &mut lines));
        }
        lines.push(Line::Empty);
    }
    lines
}

fn pieces(whole: &Cleaned, line: &Span, arrows: Vec<Arrow>) -> Vec<Piece> {
    let text = |span: Span| Some(whole.trimmed(span)).filter(|span| !span.is_empty()).map(Piece::Text);
    let (mut pieces, mut from) = (Vec::new(), line.start);
    for arrow in arrows {
        pieces.extend(text(from..arrow.span.start.max(from)));
        from = arrow.span.end;
        pieces.push(Piece::Arrow(arrow));
    }
    pieces.extend(text(from..line.end));
    pieces
}

impl Cutter<'_> {
    fn cut(&self, line: Span, lines: &mut Vec<Line>) {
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
        lines.extend(label.is_heading.then_some(Line::Heading));
        let arrows = self.arrows(&line);
        lines.push(match pieces(whole, &line, arrows) {
            pieces if pieces.is_empty() => Line::Empty,
            pieces if is_title && pieces.len() == 1 => Line::Title(whole.trimmed(line)),
            pieces => Line::Pieces(pieces),
        });
    }

    fn arrows(&self, line: &Span) -> Vec<Arrow> {
        let Self { whole, parsers, .. } = *self;
        let mut arrows = arrows_in(whole, line, parsers.lexicon(), parsers.rules);
        let may_open = self.grouping == Grouping::Lines || !self.has_strong_arrows;
        let opens = |arrow: &Arrow| may_open && whole.trimmed(line.start..arrow.span.start).is_empty();
        let is_inner =
            |arrow: &Arrow| arrow.is_weak && !opens(arrow) && !["=", "↓"].contains(&&whole.text[arrow.span.clone()]);
        let mut chosen = Vec::new();
        // In a file with no better arrows, a weak one is an arrow where a term can reach no further.
        let mut from = arrows.first().filter(|arrow| opens(arrow)).map_or(line.start, |arrow| arrow.span.end);
        let inner: Vec<Span> = arrows
            .iter()
            .filter(|arrow| !self.has_strong_arrows && is_inner(arrow))
            .map(|arrow| arrow.span.clone())
            .take(200)
            .collect();
        let is_term = |span: Span| parsers.syntax(whole, &whole.trimmed(span), false) == Syntax::Complete;
        let mut rest = &inner[..];
        while !rest.is_empty() && !is_term(from..line.end) {
            let Some(index) = rest[..rest.len().min(8)].iter().rposition(|arrow| is_term(from..arrow.start)) else {
                break;
            };
            chosen.push(rest[index].start);
            (from, rest) = (rest[index].end, &rest[index + 1..]);
        }
        arrows.retain(|arrow| !arrow.is_weak || opens(arrow) || chosen.contains(&arrow.span.start));
        arrows
    }
}
