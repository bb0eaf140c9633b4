//! What an entry's output says, whatever its layout. A transcript in an older format is held to this and no more.

use crate::render::{Page, Screen};
use crate::semantics::{Derivation, Diagnostic, Fault, JudgmentKind, Language, MemoryMap};

#[derive(Clone, Debug)]
pub enum Fact {
    /// A line that the program printed.
    Line(String),
    /// Text that may be broken into lines and indented in any way.
    Text(String),
    /// Any lines at all.
    Wording,
    /// Any lines that have these pieces somewhere.
    Pieces(Vec<String>),
    /// Whichever of these fits.
    AnyOf(Vec<Fact>),
    /// The entry used to give a wrong result, so nothing that it said then counts.
    Corrected,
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
        Self::shown(&unwrapped(draw))
    }

    /// The words of `text`, which has been drawn for a transcript.
    pub fn shown(text: &str) -> Self {
        Self::Text(text.lines().filter(|line| !is_carets(line)).collect::<Vec<_>>().join("\n"))
    }

    /// Each cell's contents, whatever names are said to reach it.
    pub fn cells(memory: &MemoryMap) -> Self {
        let cells = memory.cells.iter().map(|used| squeezed(&format!("{}={}", used.cell.address, used.cell.text)));
        Self::Pieces(cells.collect())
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

/// How far `lines` go along with `text`. Where only one of the two leaves something out, the rest is open.
fn reach(text: &str, lines: &[&str]) -> Option<End> {
    let mut rest = text;
    let (mut quote, mut last) = (None, ' ');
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
                return (next == '…' || own == '…').then_some(End::From(used));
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
            line = &tail[own.len_utf8()..];
            rest = &own_tail[own.len_utf8()..];
            last = own;
            is_line_start = false;
        }
    }
    Some(End::At(used + usize::from(used > 0 && lines.get(used).is_some_and(|line| is_carets(line)))))
}

fn tree_agrees(rules: Option<&Vec<&str>>, known_rules: &[&str], pieces: &[String], lines: &[&str]) -> bool {
    // A rule's name opens a row of an outline, whose claim may start on the next line, or it follows a bar.
    let mut named = Vec::new();
    for line in lines {
        let is_depth = |word: &&str| word.trim_matches(['(', ')']).parse::<u32>().is_ok();
        let words: Vec<&str> = line.split_whitespace().skip_while(|word| *word == "│" || is_depth(word)).collect();
        let after_bars = words.windows(2).filter(|pair| pair[0].starts_with('─')).map(|pair| pair[1]);
        let opening = words.first().copied().filter(|word| words.len() == 1 || line.contains(&format!("{word}  ")));
        named.extend(opening.into_iter().chain(after_bars).filter(|word| known_rules.contains(word)));
    }
    let mut rules = rules.cloned();
    rules.iter_mut().chain([&mut named]).for_each(|names| names.sort_unstable());
    let all = squeezed(&lines.concat());
    rules.is_none_or(|rules| rules == named) && (all.contains('…') || pieces.iter().all(|piece| all.contains(piece)))
}

/// Where in some lines a fact can end.
enum End {
    At(usize),
    /// At this line or any later one.
    From(usize),
}

/// The ends of `fact`, if `lines` start with it.
fn ends(fact: &Fact, lines: &[&str]) -> Vec<End> {
    let before_error = || lines.iter().take_while(|line| fault_opened_by(line).is_none()).count();
    let end = match fact {
        Fact::AnyOf(facts) => return facts.iter().flat_map(|fact| ends(fact, lines)).collect(),
        Fact::Line(line) => lines.first().filter(|first| first.trim_end() == line.trim_end()).map(|_| End::At(1)),
        Fact::Text(text) => reach(text, lines),
        Fact::Wording | Fact::Corrected => Some(End::From(0)),
        Fact::Pieces(pieces) => {
            let all = squeezed(&lines.concat());
            pieces.iter().all(|piece| all.contains(piece)).then_some(End::From(0))
        }
        Fact::Error(_, heading) => lines.first().filter(|first| first.starts_with(heading)).map(|_| End::From(1)),
        Fact::Tree { rules, known_rules, pieces } => {
            let count = before_error();
            tree_agrees(rules.as_ref(), known_rules, pieces, &lines[..count]).then_some(End::At(count))
        }
        Fact::Columns(columns) => {
            let cells = lines.iter().map(|line| line.split_once('│').unwrap_or((line, "")));
            let (left, right): (Vec<_>, Vec<_>) = cells.map(|(left, right)| (left.trim(), right.trim())).unzip();
            (agree(&columns[0], &left) && agree(&columns[1], &right)).then_some(End::At(lines.len()))
        }
    };
    Vec::from_iter(end)
}

/// `starts`, and the lines after a warning at one of them. A warning is no fact, and its length is not known.
fn past_warnings(mut starts: Vec<usize>, lines: &[&str]) -> Vec<usize> {
    let warning = starts.iter().find(|&&start| lines.get(start).is_some_and(|line| line.starts_with("warning: ")));
    if let Some(&warning) = warning {
        starts.retain(|&start| start < warning);
        starts.extend(warning..=lines.len());
    }
    starts
}

/// Whether `lines` say what `facts` do.
pub fn agree(facts: &[Fact], lines: &[&str]) -> bool {
    if facts.iter().any(|fact| matches!(fact, Fact::Corrected)) {
        return true;
    }
    // The lines at which the next fact may start, in order.
    let mut starts = past_warnings(vec![0], lines);
    for fact in facts {
        let (mut next, mut open_from) = (Vec::new(), usize::MAX);
        for &start in &starts {
            for end in ends(fact, &lines[start..]) {
                match end {
                    End::At(count) => next.push(start + count),
                    End::From(count) => open_from = open_from.min(start + count),
                }
            }
        }
        next.extend(open_from..=lines.len());
        next.sort_unstable();
        next.dedup();
        starts = past_warnings(next, lines);
    }
    starts.last().is_some_and(|&end| lines[end..].iter().all(|line| line.is_empty()))
}
