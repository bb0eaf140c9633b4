//! What an entry's output says, whatever its layout. A format 1 transcript is held to this and no more.

use crate::render::{Page, Screen};
use crate::semantics::{Derivation, Diagnostic, Fault, JudgmentKind, Language};

#[derive(Clone, Debug)]
pub enum Fact {
    /// A line that the program printed.
    Line(String),
    /// Text that may be broken into lines and indented in any way.
    Text(String),
    /// Any lines at all.
    Wording,
    /// An error's kind and rule, in any words.
    Error(Fault, String),
    /// All the remaining lines up to an error, which name just these rules and have these pieces somewhere.
    Tree { rules: Option<Vec<&'static str>>, known_rules: Vec<&'static str>, pieces: Vec<String> },
    /// All the remaining lines, as two columns.
    Columns([Vec<Fact>; 2]),
}

/// How the first line of an error starts, up to its message.
fn heading(error: &Diagnostic) -> String {
    let bare = Diagnostic::new(error.fault, "");
    let bare = error.rule.iter().fold(bare, |bare, &rule| bare.by(rule));
    unwrapped(|page| page.diagnostic(&bare, None)).trim_end().to_owned()
}

fn unwrapped(draw: impl FnOnce(&mut Page)) -> String {
    Page::drawn(Screen { wraps: false, ..Screen::TRANSCRIPT }, draw)
}

/// The kind of error that `line` opens.
pub fn fault_opened_by(line: &str) -> Option<Fault> {
    let opens = |fault: &Fault| {
        let heading = heading(&Diagnostic::new(*fault, ""));
        line.strip_prefix(heading.trim_end_matches(':'))
            .is_some_and(|rest| rest.starts_with(':') || rest.starts_with(" ["))
    };
    [Fault::Usage, Fault::Syntax, Fault::Type, Fault::Runtime, Fault::Limit].into_iter().find(opens)
}

fn is_carets(line: &str) -> bool {
    !line.trim().is_empty() && line.trim().bytes().all(|byte| byte == b'^')
}

/// `text` without what an outline or a line break adds.
fn squeezed(text: &str) -> String {
    text.chars().filter(|&character| !character.is_whitespace() && character != '│').collect()
}

impl Fact {
    pub fn drawn(draw: impl FnOnce(&mut Page)) -> Self {
        Self::Text(unwrapped(draw).lines().filter(|line| !is_carets(line)).collect::<Vec<_>>().join("\n"))
    }

    pub fn error(error: &Diagnostic) -> Self {
        Self::Error(error.fault, heading(error))
    }

    /// Side conditions are prose, and so is all that a derivation says about its own failure.
    pub fn derivation(derivation: &Derivation, language: &dyn Language, has_failed: bool) -> Self {
        let steps = || derivation.inferences.iter().filter_map(|inference| Some((inference.rule?, inference)));
        let mut pieces = Vec::new();
        for (rule, inference) in steps().filter(|(_, inference)| !has_failed && !inference.failed) {
            let claim = &inference.conclusion;
            let piece = squeezed(&[&claim.subject.text, claim.relation, &claim.result.text].concat());
            // Format 1 showed a big step's closures wrongly.
            let is_big = language.entry(rule).is_some_and(|entry| entry.judgment == JudgmentKind::Eval);
            if !(piece.contains('…') || is_big && piece.contains('⟨')) {
                pieces.push(piece);
            }
        }
        Self::Tree {
            rules: (!has_failed).then(|| steps().map(|(rule, _)| rule.name).collect()),
            known_rules: language.rules().iter().map(|entry| entry.rule.name).collect(),
            pieces,
        }
    }
}

/// How far some lines go along with a text.
enum Reach {
    Lines(usize),
    /// They agree up to this line, where only one of the two leaves something out.
    Elided(usize),
}

fn reach(text: &str, lines: &[&str]) -> Option<Reach> {
    let (mut rest, mut quote, mut last) = (text, None, ' ');
    let mut used = 0;
    while !rest.trim_start().is_empty() {
        let mut line = *lines.get(used).filter(|line| !line.trim().is_empty())?;
        used += 1;
        let mut is_line_start = true;
        while !(line.trim_start().is_empty() || (is_line_start && is_carets(line))) {
            let (gap, tail) = line.split_at(line.len() - line.trim_start().len());
            let (own_gap, own_tail) = rest.split_at(rest.len() - rest.trim_start().len());
            let (next, own) = (tail.chars().next()?, own_tail.chars().next()?);
            if next != own {
                return (next == '…' || own == '…').then_some(Reach::Elided(used));
            }
            quote = quote.filter(|_| !own_gap.contains('\n'));
            let splits_word = gap.is_empty() != own_gap.is_empty() && last.is_alphanumeric() && own.is_alphanumeric();
            if !is_line_start && (splits_word || (quote.is_some() && gap != own_gap)) {
                return None;
            }
            quote = match quote {
                Some(open) if open == own && last != '\\' => None,
                None if matches!(own, '\'' | '"') && (!last.is_alphanumeric() || !own_gap.is_empty()) => Some(own),
                same => same,
            };
            (line, rest, last, is_line_start) = (&tail[own.len_utf8()..], &own_tail[own.len_utf8()..], own, false);
        }
    }
    Some(Reach::Lines(used + usize::from(used > 0 && lines.get(used).is_some_and(|line| is_carets(line)))))
}

fn tree_agrees(rules: Option<&Vec<&str>>, known_rules: &[&str], pieces: &[String], lines: &[&str]) -> bool {
    // A rule's name opens a row of an outline, or follows a bar.
    let mut named = Vec::new();
    for line in lines {
        let is_depth = |word: &&str| word.trim_matches(['(', ')']).parse::<u32>().is_ok();
        let words: Vec<&str> = line.split_whitespace().skip_while(|word| *word == "│" || is_depth(word)).collect();
        let after_bars = words.windows(2).filter(|pair| pair[0].starts_with('─')).map(|pair| pair[1]);
        let opening = words.first().copied().filter(|word| line.contains(&format!("{word}  ")));
        named.extend(opening.into_iter().chain(after_bars).filter(|word| known_rules.contains(word)));
    }
    let mut rules = rules.cloned();
    rules.iter_mut().chain([&mut named]).for_each(|names| names.sort_unstable());
    let all = squeezed(&lines.concat());
    rules.is_none_or(|rules| rules == named) && (all.contains('…') || pieces.iter().all(|piece| all.contains(piece)))
}

/// Whether `lines` say what `facts` do.
pub fn agree(facts: &[Fact], lines: &[&str]) -> bool {
    // The lines at which the next fact may start.
    let mut starts = vec![0];
    for fact in facts {
        let (mut ends, mut open_from) = (Vec::new(), None);
        for &start in &starts {
            let rest = &lines[start..];
            let mut open = |from: usize| open_from = open_from.or(Some(start + from));
            match fact {
                Fact::Line(line) => {
                    ends.extend(rest.first().filter(|first| first.trim_end() == line.trim_end()).map(|_| start + 1))
                }
                Fact::Text(text) => match reach(text, rest) {
                    Some(Reach::Lines(count)) => ends.push(start + count),
                    Some(Reach::Elided(count)) => open(count),
                    None => {}
                },
                Fact::Wording => open(0),
                Fact::Error(_, heading) if rest.first().is_some_and(|first| first.starts_with(heading)) => open(1),
                Fact::Error(..) => {}
                Fact::Tree { rules, known_rules, pieces } => {
                    let count = rest.iter().take_while(|line| fault_opened_by(line).is_none()).count();
                    ends.extend(
                        tree_agrees(rules.as_ref(), known_rules, pieces, &rest[..count]).then_some(start + count),
                    );
                }
                Fact::Columns(columns) => {
                    let cells = rest.iter().map(|line| line.split_once('│').unwrap_or((line, "")));
                    let (left, right): (Vec<_>, Vec<_>) =
                        cells.map(|(left, right)| (left.trim(), right.trim())).unzip();
                    ends.extend((agree(&columns[0], &left) && agree(&columns[1], &right)).then_some(lines.len()));
                }
            }
        }
        ends.extend(open_from.into_iter().flat_map(|from| from..=lines.len()));
        ends.sort_unstable();
        ends.dedup();
        starts = ends;
    }
    starts.last().is_some_and(|&end| lines[end..].iter().all(|line| line.is_empty()))
}
