//! Small helpers for wording messages.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

/// `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `1 step`, `2 steps`.
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// `a, b or c`, with `last` as the joining word. A very long list is cut short.
pub fn listed(items: &[impl AsRef<str>], last: &str) -> String {
    const MOST: usize = 12;
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        None => String::new(),
        Some((only, [])) => (*only).to_owned(),
        Some(_) if items.len() > MOST => format!("{} {last} {} more", items[..MOST].join(", "), items.len() - MOST),
        Some((end, rest)) => format!("{} {last} {end}", rest.join(", ")),
    }
}

/// At most `most` characters of `text`, with `…` where it was cut.
pub fn clipped(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// A piece of a program, as a message quotes it.
pub fn quoted(text: &str) -> String {
    format!("`{}`", clipped(text, 60))
}

/// The candidate that `word` is most likely a slip for.
pub fn nearest<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    const LONGEST: usize = 64;
    let word = clipped(word, LONGEST).to_lowercase();
    let tolerance = word.chars().count().div_ceil(4).min(word.chars().count().saturating_sub(1));
    let distance = |candidate: &S| strsim::osa_distance(&word, &clipped(candidate.as_ref(), LONGEST).to_lowercase());
    candidates
        .into_iter()
        .map(|candidate| (distance(&candidate), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by(|(a, first), (b, second)| (a, first.as_ref()).cmp(&(b, second.as_ref())))
        .map(|(_, candidate)| candidate)
}

/// A "did you mean" hint, if some candidate is near.
pub fn suggestion<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> Option<String> {
    nearest(word, candidates).map(|near| format!("did you mean {}?", quoted(near.as_ref())))
}

/// `text`, kept for the life of the process. Each distinct text is kept once, however often it is asked for.
pub fn interned(text: &str) -> &'static str {
    static KEPT: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    kept.get(text).copied().unwrap_or_else(|| {
        let leaked: &'static str = Box::leak(text.into());
        kept.insert(leaked);
        leaked
    })
}
