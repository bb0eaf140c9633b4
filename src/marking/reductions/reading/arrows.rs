//! Finds what may be arrows in a line.

use crate::marking::text::cleaned::Cleaned;
use crate::marking::text::prose::is_common_word;
use crate::marking::text::rule_names::RuleNames;
use crate::semantics::{Lexicon, Span};

/// The private ones are what Office's autocorrection and its Symbol font leave in a file.
const HEADS: &str = "→⟶⟹↠⇝⟿↝↪⇛⟼⇾⇨➔➙➛➜➝➞➡⭢🡒🡢🡪\u{f0e0}\u{f0e8}\u{f0ae}\u{f0de}";
const STARS: [&str; 4] = ["*", "^*", "^{*}", ">"];

/// What an arrow says of the terms on its two sides.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Claim {
    #[default]
    OneStep,
    /// `-->*`
    AnySteps,
    /// `=α` and `≡`: the term is only renamed, bracketed or unfolded.
    Same,
    /// `=`
    OneStepOrSame,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arrow {
    pub span: Span,
    pub claim: Claim,
    /// Terms or remarks can hold this spelling too, so only its position makes it an arrow.
    pub is_weak: bool,
    /// It is weak only because the language has it as a token, as a type's `→`.
    pub is_token: bool,
    /// The rule names written in it or beside it.
    pub names: Vec<Span>,
}

/// `text` after the α of `=α`.
fn after_alpha(text: &str) -> Option<&str> {
    let spellings = ["α", "_α", "_{α}", "ₐ", "_a", "alpha", "_alpha", "(α)", "[α]"];
    let rest = spellings.iter().filter_map(|alpha| text.strip_prefix(alpha));
    rest.into_iter().find(|rest| !rest.starts_with(|next: char| next.is_alphanumeric() && next != 'λ'))
}

/// `text` after a tag that can be nothing else: a subscript, or a word before a star.
fn after_tag(text: &str) -> &str {
    let is_letter = |next: char| next.is_alphanumeric() && next != 'λ';
    let lowered = text.trim_start_matches(['ᵦ', 'ᵥ', 'ₙ', 'ₕ', 'ₛ', '₁']);
    let tag = text.strip_prefix("_{").or_else(|| text.strip_prefix('_')).unwrap_or(text);
    let rest = tag.trim_start_matches(is_letter);
    let word = &tag[..tag.len() - rest.len()];
    let rest = rest.strip_prefix('}').filter(|_| text.starts_with("_{")).unwrap_or(rest);
    let is_greek = word == "beta" || (!word.is_empty() && word.chars().all(|next| "βηδιζξ".contains(next)));
    let is_starred =
        rest.strip_prefix('*').or_else(|| rest.strip_prefix("^*")).is_some_and(|rest| rest.starts_with(' '));
    let is_subscript = tag.len() < text.len() && (is_greek || word.len() == 1 || is_starred);
    if is_subscript || (is_greek && is_starred) { rest } else { lowered }
}

/// The arrow that `text` starts with.
pub fn arrow_at(text: &str, lexicon: &Lexicon) -> Option<Arrow> {
    let shaft = text.chars().next().filter(|first| "-=~─".contains(*first));
    let after_shaft = text.trim_start_matches(|next| Some(next) == shaft);
    let shaft_length = text.len() - after_shaft.len();
    // Copying from a PDF can part the shaft from the head.
    let spaced = after_shaft.strip_prefix(' ').filter(|_| shaft == Some('-'));
    let drawn = |text| str::strip_prefix(text, |next| HEADS.contains(next));
    let (rest, is_weak) = if let Some(rest) = drawn(after_shaft).or_else(|| spaced.and_then(drawn)) {
        (rest, false)
    } else if let Some(rest) = spaced.filter(|_| shaft_length > 1).unwrap_or(after_shaft).strip_prefix('>') {
        (shaft.map(|_| rest)?, text.starts_with("=>"))
    } else {
        let weak = ["↦", "|->", "|-->", "⇒", "↓", "≡"].iter().find_map(|spelling| text.strip_prefix(spelling));
        (weak.or((shaft == Some('=') && shaft_length == 1).then_some(after_shaft))?, true)
    };
    let spelling = &text[..text.len() - rest.len()];
    let is_equation = ["=", "≡"].contains(&spelling);
    let renamed = after_alpha(rest).filter(|rest| is_equation || rest.starts_with(' '));
    let converted = rest.trim_start_matches('_').strip_prefix('β').filter(|rest| is_equation && rest.starts_with(' '));
    let rest = renamed.or(converted).unwrap_or_else(|| after_tag(rest));
    let starred = STARS.iter().find_map(|star| rest.strip_prefix(star)).filter(|_| !is_equation);
    let claim = match spelling {
        _ if renamed.is_some() => Claim::Same,
        _ if converted.is_some() => Claim::OneStepOrSame,
        "≡" => Claim::Same,
        "=" => Claim::OneStepOrSame,
        _ if starred.is_some() || spelling.ends_with('↠') => Claim::AnySteps,
        _ => Claim::OneStep,
    };
    let is_weak = is_weak && claim != Claim::Same && converted.is_none();
    // The `->` may be a part of the language's `<->`.
    let is_token = !is_weak && spelling != "=" && lexicon.symbols.iter().any(|token| token.contains(spelling));
    let length = text.len() - starred.map_or(rest, after_tag).len();
    Some(Arrow { span: 0..length, claim, is_weak: is_weak || is_token, is_token, names: Vec::new() })
}

/// The arrows of `line`, weak ones too. Those in brackets belong to a remark or a memory, and are left out.
pub fn arrows_in(whole: &Cleaned, line: &Span, lexicon: &Lexicon, rules: &RuleNames) -> Vec<Arrow> {
    let mut arrows: Vec<Arrow> = Vec::new();
    let mut open = Vec::new();
    let mut at = line.start;
    while let Some(next) = whole.shape[at..line.end].chars().next() {
        let rest = &whole.shape[at..line.end];
        if let Some(length) = rules.arrow_name_at(rest).filter(|_| at > line.start) {
            at += length;
            continue;
        } else if let Some(arrow) = (!next.is_alphanumeric() && next != ' ').then(|| arrow_at(rest, lexicon)).flatten()
        {
            let span = at..at + arrow.span.end;
            at = span.end;
            arrows.push(Arrow { span, ..arrow });
            continue;
        }
        if "([{⟨".contains(next) {
            open.push(arrows.len());
        } else if ")]}⟩".contains(next) && !whole.is_verbatim {
            arrows.truncate(open.pop().unwrap_or(arrows.len()));
        }
        // A run that has no head at its start has none further on.
        let after = if "-=~─".contains(next) { rest.trim_start_matches(next) } else { &rest[next.len_utf8()..] };
        at = line.end - after.len();
    }
    let is_premise = |pair: &[Arrow]| ends_in_premise(&whole.shape[pair[0].span.end..pair[1].span.start], rules);
    if let Some(index) = arrows.windows(2).position(is_premise).filter(|_| !whole.is_verbatim) {
        arrows.truncate(index + 1);
    }
    let mut from = line.start;
    let ends: Vec<usize> = arrows.iter().skip(1).map(|arrow| arrow.span.start).chain([line.end]).collect();
    let mut ends = ends.into_iter();
    arrows.retain_mut(|arrow| {
        let before = from..arrow.span.start;
        let after = arrow.span.end..ends.next().unwrap_or(line.end);
        from = arrow.span.end;
        take_in_label(whole, arrow, before.clone(), rules);
        let last_word = whole.shape[before].split_whitespace().next_back().unwrap_or_default();
        let after = whole.shape[after].trim_start();
        let joins_names = rules.is_all_names(last_word) && rules.is_all_names(after) && !after.starts_with(['[', '(']);
        !joins_names || !arrow.names.is_empty()
    });
    arrows
}

/// Whether `text` is a term and a remark that goes on past the next arrow, as in `3 * 3 since 1 + 2 --> 3`.
fn ends_in_premise(text: &str, rules: &RuleNames) -> bool {
    const CUES: [&str; 8] = ["since", "because", "as", "where", "with", "using", "from", "premise"];
    let chunks: Vec<&str> = text.split_whitespace().rev().take(40).collect();
    let is_cue = |chunk: &str| {
        CUES.contains(&chunk.trim_end_matches(':')) || (chunk.ends_with(':') && rules.is_all_names(chunk))
    };
    let is_talk = |chunk: &str| is_cue(chunk) || is_common_word(chunk) || rules.is_all_names(chunk);
    let last_word = chunks.iter().position(|chunk| is_talk(chunk));
    let is_code = |chunks: &[&str]| chunks.iter().any(|chunk| !chunk.chars().all(char::is_alphabetic));
    last_word.is_some_and(|at| is_cue(chunks[at]) && is_code(&chunks[..at]) && is_code(&chunks[at + 1..]))
}

/// Widens the `-->` of `--DoArith-->`, or the `->` of `-d->`, to the whole.
fn take_in_label(whole: &Cleaned, arrow: &mut Arrow, before: Span, rules: &RuleNames) {
    let shape = &whole.shape[before.clone()];
    let is_shaft = |next: char| matches!(next, '-' | '=');
    let tails = shape.rmatch_indices(is_shaft).take(48).filter(|(at, _)| at + 300 > shape.len());
    for (at, _) in tails.filter(|_| arrow.claim != Claim::Same) {
        let start = shape[..at].trim_end_matches(is_shaft).len();
        let label = before.start + at + 1..before.end;
        if start > 0 && !shape[..start].ends_with(char::is_whitespace) && at == start {
            continue;
        }
        let word = whole.text[label.clone()].trim_matches(['[', ']', '(', ')']);
        let is_tag = (1..=4).contains(&word.len())
            && word.chars().all(char::is_alphabetic)
            && !whole.is_verbatim
            && !whole.text[arrow.span.clone()].starts_with('=');
        let is_label = rules.is_label(&whole.text[label.clone()]) && !word.starts_with('β');
        if is_label || is_tag {
            arrow.span.start = before.start + start;
            arrow.is_weak = false;
            arrow.is_token = false;
            return arrow.names.extend(is_label.then(|| whole.trimmed(label)));
        }
    }
}
