//! The second stage of reading: one language reads each text that the layout has found.

use rustc_hash::FxHashMap;

use super::abbreviations::{Abbreviations, Bracketing, names_in};
use super::formulas;
use super::signs::{outside_strings, plain_name, turnstile};
use crate::marking::text::prose::{Prose, prose};
use crate::marking::text::{latex::is_latex, typography};
use crate::semantics::{Diagnostic, Entry, Fault, Judge, Judgment, Language, Limits, Result, Rule, Source};

/// What handouts call a context, an environment or a store when they do not say which.
const CONTEXT_NAMES: [&str; 12] = ["Γ", "Δ", "σ", "ρ", "G", "E", "TE", "Gamma", "env", "Env", "tenv", "ctx"];

/// A text that has been read.
#[derive(Clone, Copy)]
pub struct Reading {
    pub judgment: Judgment,
    /// It has a context that is nowhere defined, and was taken to be empty.
    pub undefined_context: Option<&'static str>,
}

pub struct Reader<'l> {
    pub language: &'l dyn Language,
    pub judge: Box<dyn Judge>,
    pub abbreviations: Abbreviations,
    limits: Limits,
    /// By the letters and digits of their names, in lower case.
    rules: FxHashMap<String, Vec<Rule>>,
    parsed: FxHashMap<String, Result<Judgment>>,
    /// How many more bytes abbreviations may add, since a few lines of them can stand for gigabytes.
    room: usize,
}

fn rule_key(name: &str) -> String {
    let plain = plain_name(name);
    let kept = plain.chars().filter(|&next| !next.is_whitespace() && !"-‐‑–—−()[].:".contains(next));
    kept.flat_map(char::to_lowercase).collect()
}

/// `text` with `context` for each of the usual names of one, and such a name.
pub fn with_context(text: &str, context: &str) -> Option<(String, &'static str)> {
    let mut whole = String::new();
    let mut copied = 0;
    let mut found = None;
    for span in names_in(text) {
        if let Some(name) = CONTEXT_NAMES.into_iter().find(|name| *name == &text[span.clone()]) {
            whole.extend([&text[copied..span.start], context]);
            copied = span.end;
            found = Some(name);
        }
    }
    Some((whole + &text[copied..], found?))
}

/// `text` with `∅` for a dot that stands for an empty context, and without the stop that ends a sentence.
fn tidied(text: &str) -> String {
    let text = text.trim_end_matches(['.', ',', ';', ' ']);
    match text.strip_prefix(['.', '·', '⋅', '•', '∙', 'ε', 'ϵ', 'ø', 'φ', 'ϕ', '_']).map(str::trim_start) {
        Some(rest) if turnstile(rest) == Some(0) || rest.starts_with([',', '[']) => format!("∅ {rest}"),
        _ => text.to_owned(),
    }
}

/// `text` with one of its arrows longer or shorter, in each way. Handwriting and LaTeX do not keep them apart.
fn with_other_arrows(text: &str) -> Vec<String> {
    const MOST: usize = 4;
    const ALIKE: [(&str, &str); 7] =
        [("→", "⟶"), (" ->", " -->"), ("⟶", "→"), ("-->", "->"), ("⟹", "⇒"), ("⟹", "⇓"), ("↓", "⇓")];
    let mut respelt = Vec::new();
    for (at, ..) in outside_strings(text).filter(|&(_, next, depth)| depth == 0 && "→⟶⟹↓ -".contains(next)) {
        let alike = ALIKE.iter().filter_map(|(written, meant)| Some((meant, text[at..].strip_prefix(written)?)));
        respelt.extend(alike.map(|(meant, rest)| [&text[..at], meant, rest].concat()));
        if respelt.len() >= MOST {
            break;
        }
    }
    respelt
}

impl<'l> Reader<'l> {
    pub fn new(language: &'l dyn Language, limits: Limits) -> Result<Self> {
        let judge = language.judge(&limits);
        let judge =
            judge.ok_or_else(|| Diagnostic::usage(format!("{} has no judgments to derive", language.name())))?;
        let mut rules: FxHashMap<String, Vec<Rule>> = FxHashMap::default();
        for entry in language.rules() {
            rules.entry(rule_key(entry.rule.name)).or_default().push(entry.rule);
        }
        Ok(Self {
            language,
            judge,
            abbreviations: Abbreviations::default(),
            limits,
            rules,
            parsed: FxHashMap::default(),
            room: limits.source_bytes(),
        })
    }

    /// The rules that a person may mean by `name`. Those that are spelt so hide the others.
    pub fn rules_named(&self, name: &str) -> Vec<Rule> {
        const LONGEST: usize = 200;
        let alike = (name.len() <= LONGEST).then(|| self.rules.get(&rule_key(name))).flatten();
        let mut alike = alike.cloned().unwrap_or_default();
        if alike.iter().any(|rule| rule.name == name) {
            alike.retain(|rule| rule.name == name);
        }
        alike
    }

    pub fn is_rule(&self, name: &str) -> bool {
        !self.rules_named(name).is_empty()
    }

    /// Whether `text` is English, even if it quotes a judgment.
    pub fn is_sentence(&self, text: &str) -> bool {
        let before = &text[..turnstile(text).unwrap_or(text.len())];
        text.starts_with(char::is_uppercase) && prose(before, self.language.lexicon()) == Prose::Surely
    }

    /// Whether `text`, at the offset `at`, is a judgment or a side condition.
    pub fn reads(&mut self, text: &str, at: usize) -> bool {
        self.judgment(text, at).is_some()
    }

    pub fn judgment(&mut self, text: &str, at: usize) -> Option<Judgment> {
        if text.trim().is_empty() { None } else { self.read(text, at).ok().map(|reading| reading.judgment) }
    }

    /// Reads `text` as it stands at the offset `at`, where the abbreviations of that place hold.
    pub fn read(&mut self, text: &str, at: usize) -> Result<Reading> {
        let error = match self.read_abbreviated(text, at) {
            Ok(judgment) => return Ok(Reading { judgment, undefined_context: None }),
            Err(error) if error.fault == Fault::Limit => return Err(error),
            Err(error) => error,
        };
        let set = if is_latex(text) { formulas::plain(text) } else { text.to_owned() };
        let expanded = self.abbreviations.expanded(&set, at, Bracketing::Terms, self.room).unwrap_or_default();
        if set != text
            && let Ok(judgment) = self.read_abbreviated(&set, at)
        {
            return Ok(Reading { judgment, undefined_context: None });
        }
        let Some((emptied, name)) = with_context(&expanded, "∅") else { return Err(error) };
        let judgment = self.read_spelt(&emptied).map_err(|_| error)?;
        Ok(Reading { judgment, undefined_context: Some(name) })
    }

    fn read_abbreviated(&mut self, text: &str, at: usize) -> Result<Judgment> {
        let mut nearest = None;
        for bracketing in [Bracketing::All, Bracketing::Terms, Bracketing::None] {
            if self.abbreviations.is_empty() {
                break;
            }
            let expanded = self.abbreviations.expanded(text, at, bracketing, self.room).ok_or_else(|| {
                Diagnostic::limit(format!("written out, the abbreviations take over {} MiB", self.limits.source))
                    .hint("raise the limit with `--max-source N`")
            })?;
            if expanded == text {
                break;
            }
            if !self.parsed.contains_key(&expanded) {
                self.room = self.room.saturating_sub(expanded.len().saturating_sub(text.len()));
            }
            match self.read_spelt(&expanded) {
                Err(error) if error.fault != Fault::Limit => nearest = Some(error),
                outcome => return outcome,
            }
        }
        self.read_spelt(text).map_err(|error| nearest.unwrap_or(error))
    }

    /// Reads `text` as it is, or else without its typography.
    fn read_spelt(&mut self, text: &str) -> Result<Judgment> {
        let error = match self.parse(text) {
            Err(error) if error.fault != Fault::Limit => error,
            outcome => return outcome,
        };
        let tidy = tidied(text);
        if let Ok(judgment) = self.parse(&tidy) {
            return Ok(judgment);
        }
        let plain = typography::plain(&tidy, self.language.lexicon());
        let respelt = with_other_arrows(&plain);
        [plain].into_iter().chain(respelt).find_map(|text| self.parse(&text).ok()).ok_or(error)
    }

    fn parse(&mut self, text: &str) -> Result<Judgment> {
        if let Some(outcome) = self.parsed.get(text) {
            return outcome.clone();
        }
        let outcome = self.judge.read(&Entry::program(Source::typed(text), self.limits));
        self.parsed.insert(text.to_owned(), outcome.clone());
        outcome
    }
}
