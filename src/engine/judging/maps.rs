//! Contexts, environments and memories, in the notations that people write them in.

use indexmap::IndexMap;

use super::phrase::Phrase;
use crate::engine::calculus::Mode;
use crate::semantics::{Result, with_stack};

const EMPTY: &[&str] = &["∅", "·", ".", "*", "•", "∙", "⋅", "ε", "Ø", "ø", "empty", "nil"];
pub const BINDS: &[&str] = &[":", "↦", "|->", "->", "→", "⟼", "=", ":=", "=>", "⇒"];
const BRACKETS: &[&str] = &["(", "[", "{"];

#[derive(Clone)]
pub struct WrittenBinding {
    pub mode: Mode,
    pub name: Phrase,
    /// Nothing for a name that stands alone, as a trait does in a context.
    pub value: Option<Phrase>,
}

#[derive(Clone, Default)]
pub struct WrittenMap {
    /// Oldest first.
    pub bindings: Vec<WrittenBinding>,
    /// The name that it extends, such as `Γ`, if nothing defines that.
    pub base: Option<Phrase>,
}

impl WrittenBinding {
    /// `x: τ`, `x ↦ v`, `v/x` or `(x, v)`, with a mode before the name or after the sign.
    pub fn read(phrase: &Phrase) -> Option<Self> {
        let pair = || phrase.inside(&["("])?.cut(&[","]);
        let reversed =
            || phrase.find(&["/"]).last().map(|&slash| phrase.around(slash)).map(|(value, name)| (name, value));
        let is_binding = |(name, value): &(Phrase, Phrase)| without_mode(name).1.word().is_some() && !value.is_empty();
        let sides = [phrase.cut(BINDS), reversed(), pair()];
        let (name, value) = sides.into_iter().flatten().find(is_binding)?;
        let (before, name) = without_mode(&name);
        let (after, value) = without_mode(&value);
        Some(Self { mode: before.or(after).unwrap_or(Mode::Const), name, value: Some(value) })
    }
}

/// The mode that `phrase` starts with, and the rest.
pub fn without_mode(phrase: &Phrase) -> (Option<Mode>, Phrase) {
    let (mode, words) = match (phrase.token(0), phrase.token(1)) {
        ("lazy", "val") => (Mode::Lazy, 2),
        ("lazy", _) => (Mode::Lazy, 1),
        ("val" | "def" | "const", _) => (Mode::Const, 1),
        ("var", _) => (Mode::Var, 1),
        ("name", _) => (Mode::Name, 1),
        ("ref", _) => (Mode::Ref, 1),
        _ => return (None, phrase.clone()),
    };
    // `name => name` is a function.
    let is_mode = phrase.len() > words && phrase.token(words) != "=>";
    if is_mode { (Some(mode), phrase.after(words)) } else { (None, phrase.clone()) }
}

impl WrittenMap {
    pub fn read(phrase: &Phrase) -> Result<Self> {
        let mut map = Self::default();
        map.extend(phrase)?;
        Ok(map)
    }

    fn extend(&mut self, phrase: &Phrase) -> Result<()> {
        for item in phrase.split(&[",", ";"]) {
            // Extensions are taken off in a loop, since there may be thousands in a row.
            let mut extensions = Vec::new();
            let mut rest = item.clone();
            let mut binding = WrittenBinding::read(&item).filter(|_| !is_extended_map(&item));
            while binding.is_none()
                && let Some((before, inside)) = rest.last_brackets(BRACKETS)
            {
                extensions.push(inside);
                let is_joined = ["+", "∪", "⊕"].contains(&before.token(before.len().saturating_sub(1)));
                rest = before.part(0..before.len() - usize::from(is_joined));
            }
            match binding.take() {
                Some(binding) => self.bindings.push(binding),
                None if item.is_empty() => return Err(item.error("a binding is missing here")),
                None => self.start_from(&rest)?,
            }
            for extension in extensions.iter().rev() {
                with_stack(|| self.extend(extension))?;
            }
        }
        Ok(())
    }

    /// What stands before any extensions in brackets.
    fn start_from(&mut self, phrase: &Phrase) -> Result<()> {
        if phrase.is_empty() || EMPTY.contains(&phrase.text()) {
            return Ok(());
        }
        let Some(word) = phrase.word() else {
            return Err(phrase
                .error(format!("{} is not a binding", phrase.quoted()))
                .hint("write one as `x: number` in a context, and as `x ↦ 1` or `x -> 1` in an environment"));
        };
        if self.base.is_none() && self.bindings.is_empty() {
            self.base = Some(phrase.clone());
        } else if !word.is_ascii() {
            return Err(phrase.error(format!("{} is not defined", phrase.quoted())));
        }
        if word.is_ascii() {
            self.bindings.push(WrittenBinding { mode: Mode::Const, name: phrase.clone(), value: None });
        }
        Ok(())
    }

    /// The bindings that have a value and that no later one hides, oldest first.
    pub fn visible(&self) -> impl Iterator<Item = (&WrittenBinding, &Phrase)> {
        let mut latest = IndexMap::new();
        for binding in self.bindings.iter().rev() {
            if let Some(value) = &binding.value {
                latest.entry(binding.name.text()).or_insert((binding, value));
            }
        }
        latest.into_values().rev()
    }

    pub fn get(&self, name: &str) -> Option<&WrittenBinding> {
        self.bindings.iter().rev().find(|binding| binding.name.text() == name)
    }

    pub fn phrases(&self) -> impl Iterator<Item = &Phrase> {
        self.bindings.iter().flat_map(|binding| [&binding.name].into_iter().chain(&binding.value))
    }

    /// Fails if something that was not found here might be in an undefined base.
    pub fn require_known(&self, missing: &str) -> Result<()> {
        let Some(base) = &self.base else { return Ok(()) };
        let message = format!("{} is not defined, so nothing says what {missing}", base.quoted());
        Err(base.error(message).hint(format!("define it on a line of its own, as `{} = …`", base.text())))
    }
}

/// Whether `(…, …)` is a map in parentheses, and not a name with its value.
fn is_extended_map(item: &Phrase) -> bool {
    let parts = item.inside(&["("]).map(|inside| inside.split(&[","])).unwrap_or_default();
    parts.iter().skip(1).any(|part| WrittenBinding::read(part).is_some())
}
