//! Names for contexts, stores and terms, as in `where Γ1 = x: Nat`. They are put in as text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::signs::{continues_name, outside_strings, plain_name, turnstile};
use crate::marking::text::rewrite::head;
use crate::semantics::Span;

#[derive(Clone, Debug)]
pub struct Abbreviation {
    pub name: String,
    pub text: String,
    /// The line that defines it.
    pub span: Span,
    /// It stands below the tree that uses it.
    pub is_below: bool,
}

/// Which meanings get parentheses. Only the language knows which need them and which cannot have them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bracketing {
    All,
    Terms,
    None,
}

#[derive(Default)]
pub struct Abbreviations {
    /// By plain name, in the order of the file. Each problem may define a name anew.
    by_name: FxHashMap<String, Vec<Abbreviation>>,
}

/// The spans of the names in `text`.
pub fn names_in(text: &str) -> impl Iterator<Item = Span> {
    let mut resume = 0;
    outside_strings(text).filter_map(move |(at, next, _)| {
        if at < resume || !next.is_alphanumeric() || next == 'λ' {
            return None;
        }
        resume = at + text[at..].find(|next| !continues_name(next)).unwrap_or(text.len() - at);
        Some(at..resume)
    })
}

/// Whether `text` is one name, or all in one pair of brackets.
fn is_atom(text: &str) -> bool {
    let is_bracketed =
        text.starts_with(['(', '[', '{', '⟨']) && outside_strings(text).filter(|at| at.2 == 0).count() == 2;
    is_bracketed || text.chars().all(|next| continues_name(next) || next == '∅')
}

/// Whether `text` starts as a context or a store does.
fn is_map(text: &str) -> bool {
    let rest = text.trim_start_matches(continues_name).trim_start();
    rest.starts_with([':', ',', '[', '{', '∅', '·', '↦', '=', '|'])
        && !rest.starts_with(":=")
        && !rest.starts_with("=>")
}

impl Abbreviations {
    pub fn of(pairs: &[(String, String)]) -> Self {
        let mut all = Self::default();
        for (name, text) in pairs {
            all.add(Abbreviation { name: name.trim().to_owned(), text: text.clone(), span: 0..0, is_below: false });
        }
        all
    }

    pub fn add(&mut self, abbreviation: Abbreviation) {
        self.by_name.entry(plain_name(&abbreviation.name)).or_default().push(abbreviation);
    }

    /// Makes those so far hold from the start of the text, since they come from elsewhere.
    pub fn put_above_all(&mut self) {
        self.by_name.values_mut().flatten().for_each(|abbreviation| abbreviation.span = 0..0);
    }

    /// Whether the first definition of `name` stands below its tree.
    pub fn is_first_below(&self, name: &str) -> Option<bool> {
        Some(self.by_name.get(&plain_name(name))?.first()?.is_below)
    }

    pub fn is_empty(&self) -> bool {
        self.by_name.is_empty()
    }

    /// What `name` stands for at the offset `at`.
    fn meaning(&self, name: &str, at: usize) -> Option<&Abbreviation> {
        let all = self.by_name.get(&plain_name(name))?;
        let (before, after) = all.split_at(all.partition_point(|each| each.span.start <= at));
        match (before.last(), after.first()) {
            (Some(above), Some(below)) if above.is_below => Some(below),
            (Some(above), Some(below))
                if below.is_below && below.span.start.abs_diff(at) < above.span.start.abs_diff(at) =>
            {
                Some(below)
            }
            (above, below) => above.or(below),
        }
    }

    /// Those that `texts` use at the offset `at`, and those that these use in turn.
    pub fn used_by<'a>(&'a self, texts: impl Iterator<Item = &'a str>, at: usize) -> Vec<&'a Abbreviation> {
        let mut pending: Vec<&str> = if self.is_empty() { Vec::new() } else { texts.collect() };
        let mut seen = FxHashSet::default();
        let mut used = Vec::new();
        while let Some(text) = pending.pop() {
            for abbreviation in names_in(text).filter_map(|name| self.meaning(&text[name], at)) {
                if seen.insert(&abbreviation.name) {
                    pending.push(&abbreviation.text);
                    used.push(abbreviation);
                }
            }
        }
        used.sort_by_key(|abbreviation| abbreviation.span.start);
        used
    }

    /// `text` with every name put in, unless that takes more than `most` bytes.
    pub fn expanded(&self, text: &str, at: usize, bracketing: Bracketing, most: usize) -> Option<String> {
        enum Task<'a> {
            Copy(&'a str),
            Enter(&'a Abbreviation, Bracketing),
            Leave(&'a Abbreviation),
        }
        let tasks_of = |text| {
            let text: &str = text;
            let mut tasks = Vec::new();
            let mut copied = 0;
            for name in names_in(text) {
                if let Some(abbreviation) = self.meaning(&text[name.clone()], at) {
                    let is_whole_context =
                        name.start == 0 && turnstile(head(text[name.end..].trim_start(), 8)) == Some(0);
                    let bracketing = if is_whole_context { Bracketing::None } else { bracketing };
                    tasks.extend([Task::Copy(&text[copied..name.start]), Task::Enter(abbreviation, bracketing)]);
                    copied = name.end;
                }
            }
            tasks.push(Task::Copy(&text[copied..]));
            tasks.into_iter().rev()
        };
        let mut pending: Vec<Task> = tasks_of(text).collect();
        let mut open = FxHashSet::default();
        let mut whole = String::new();
        let mut work = 0;
        while let Some(task) = pending.pop() {
            match task {
                Task::Copy(piece) => whole.push_str(piece),
                Task::Leave(abbreviation) => drop(open.remove(&abbreviation.name)),
                // A name inside its own meaning is a variable of the program.
                Task::Enter(abbreviation, _) if !open.insert(&abbreviation.name) => whole.push_str(&abbreviation.name),
                Task::Enter(abbreviation, bracketing) => {
                    let meaning = abbreviation.text.trim();
                    let is_bare = match bracketing {
                        Bracketing::All => is_atom(meaning),
                        Bracketing::Terms => is_atom(meaning) || is_map(meaning),
                        Bracketing::None => true,
                    };
                    whole.push_str(if is_bare { "" } else { "(" });
                    pending.extend([Task::Leave(abbreviation), Task::Copy(if is_bare { "" } else { ")" })]);
                    pending.extend(tasks_of(meaning));
                    work += meaning.len() + 1;
                }
            }
            if work > most {
                return None;
            }
        }
        Some(whole)
    }
}
