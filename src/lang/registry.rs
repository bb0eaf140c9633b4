//! The languages that a session knows, and how one is chosen.

use std::cell::OnceCell;
use std::rc::Rc;

use super::{javascripty, scala, stack};
use crate::rule_files::{self, Loaded, ReadFile};
use crate::semantics::words::{listed, quoted, suggestion};
use crate::semantics::{Diagnostic, Entry, Fault, JudgmentKind, Language, Result, Rule};

type LazyFile = OnceCell<Result<Loaded>>;

/// A copy is cheap, and takes further languages on its own.
#[derive(Clone)]
pub struct Registry {
    /// The oldest edition first, then the newest down. Those that share an extension go from poorest to richest.
    built_in: Vec<Rc<dyn Language>>,
    /// The built-in rule files, each read when it is first asked for.
    shipped: Rc<[(&'static str, LazyFile)]>,
    loaded: Vec<Loaded>,
    /// The edition that the user has asked for.
    edition: Option<&'static str>,
}

impl Default for Registry {
    fn default() -> Self {
        let mut built_in = javascripty::dialects();
        built_in.extend([Rc::new(stack::Stack) as Rc<dyn Language>, Rc::new(scala::Scala)]);
        let oldest = built_in[0].edition();
        built_in.sort_by_key(|language| {
            language.edition().filter(|&edition| Some(edition) != oldest).map(std::cmp::Reverse)
        });
        let names = rule_files::built_in_names().chain(rule_files::shelved_names());
        let shipped = names.map(|name| (name, OnceCell::new())).collect();
        Self { built_in, shipped, loaded: Vec::new(), edition: None }
    }
}

/// A language's name, then its aliases.
fn spellings(language: &dyn Language) -> impl Iterator<Item = &'static str> + use<> {
    std::iter::once(language.name()).chain(language.aliases().iter().copied())
}

/// What `edition` calls `language`, if it has it. An edition that takes a language over unchanged gives it an alias.
fn name_in(edition: &str, language: &dyn Language) -> Option<&'static str> {
    let own = (language.edition() == Some(edition)).then(|| language.name());
    own.or_else(|| spellings(language).find(|name| name.rsplit_once('-').is_some_and(|(_, year)| year == edition)))
}

/// Whether `name` is the path of a rule file, and not a language's name.
pub fn is_rule_file(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| extension.eq_ignore_ascii_case("rules"))
}

impl Registry {
    /// The languages written in Rust, in every edition.
    pub fn all(&self) -> &[Rc<dyn Language>] {
        &self.built_in
    }

    /// The five that a list of the languages shows: those of the edition in use, and those that have no editions.
    pub fn principal(&self) -> Vec<Rc<dyn Language>> {
        let edition = self.edition.or(self.built_in[0].edition()).unwrap_or_default();
        let of_edition = self.built_in.iter().filter(|&language| name_in(edition, &**language).is_some());
        of_edition.chain(self.built_in.iter().filter(|language| language.edition().is_none())).cloned().collect()
    }

    /// The language of a session that names none.
    pub fn first(&self) -> Rc<dyn Language> {
        self.principal().swap_remove(0)
    }

    /// Oldest first.
    pub fn editions(&self) -> Vec<&'static str> {
        let editions = self.built_in.iter().filter_map(|language| language.edition());
        editions.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }

    /// The edition that was asked for, if one was.
    pub fn edition(&self) -> Option<&'static str> {
        self.edition
    }

    /// The same languages, with `edition` for the first one and for files that several can read. Names keep their meaning.
    pub fn in_edition(&self, edition: &str) -> Result<Self> {
        let editions = self.editions();
        match editions.iter().find(|&&known| known == edition) {
            Some(&edition) => Ok(Self { edition: Some(edition), ..self.clone() }),
            None => Err(Diagnostic::usage(format!(
                "there is no edition {}; there are {}",
                quoted(edition),
                listed(&editions, "and")
            ))),
        }
    }

    pub fn without_edition(&self) -> Self {
        Self { edition: None, ..self.clone() }
    }

    /// The same languages, in the edition of `language` if the one in use does not have it.
    pub fn following(&self, language: &dyn Language) -> Self {
        let own = language.edition().filter(|_| self.is_later(language));
        Self { edition: if self.is_out_of_edition(language) { own } else { self.edition }, ..self.clone() }
    }

    /// Whether `language` is of a later edition than the first.
    pub fn is_later(&self, language: &dyn Language) -> bool {
        language.edition().is_some() && language.edition() != self.built_in[0].edition()
    }

    /// Whether `language` belongs to another edition than the one in use.
    pub fn is_out_of_edition(&self, language: &dyn Language) -> bool {
        language.edition().is_some() && self.principal().iter().all(|own| own.name() != language.name())
    }

    /// Every name that [`Self::named`] takes.
    pub fn names(&self) -> Vec<&'static str> {
        let built_in = self.built_in.iter().flat_map(|language| spellings(&**language));
        let from_files = self.loaded.iter().map(|loaded| loaded.language.name()).chain(rule_files::built_in_names());
        built_in.chain(from_files).collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    fn shipped(&self, stem: &str) -> Option<Result<Loaded>> {
        let (name, cell) = self.shipped.iter().find(|(name, _)| name.eq_ignore_ascii_case(stem))?;
        let read = || rule_files::built_in(name).unwrap_or_else(|| Err(self.unknown_language(name)));
        Some(cell.get_or_init(read).clone())
    }

    /// The built-in rule files that a comment in `text` names, as an answer key's does. The others are not read.
    pub fn shipped_named_in(&self, text: &str) -> Vec<Rc<dyn Language>> {
        let comments: Vec<&str> = text.lines().filter_map(|line| Some(line.rsplit_once("//")?.1.trim())).collect();
        let is_taken = |name: &str| self.built_in.iter().any(|language| language.name() == name);
        let named =
            self.shipped.iter().map(|&(name, _)| name).filter(|name| comments.contains(name) && !is_taken(name));
        named.filter_map(|name| Some(self.shipped(name)?.ok()?.language)).collect()
    }

    /// The built-in rule file of this name, such as `lambda.rules`.
    fn shipped_file(&self, name: &str) -> Option<Result<Loaded>> {
        self.shipped(name.rsplit_once('.').filter(|_| is_rule_file(name))?.0)
    }

    /// The language of this name or alias, in any letter case. It reads no file.
    ///
    /// One written in Rust comes first, then a loaded rule file, then a built-in one, which may also be `NAME.rules`.
    pub fn named(&self, name: &str) -> Result<Rc<dyn Language>> {
        let mut known = self.built_in.iter().chain(self.loaded.iter().map(|loaded| &loaded.language));
        if let Some(language) = known.find(|&language| spellings(&**language).any(|own| own.eq_ignore_ascii_case(name)))
        {
            return Ok(Rc::clone(language));
        }
        let shipped = self.shipped(name).or_else(|| self.shipped_file(name));
        Ok(shipped.ok_or_else(|| self.unknown_language(name))??.language)
    }

    fn unknown_language(&self, name: &str) -> Diagnostic {
        let principal = Self { edition: None, ..self.clone() }.principal();
        let principal: Vec<&str> = principal.iter().map(|language| language.name()).collect();
        let others: Vec<&str> = self.names().into_iter().filter(|name| !principal.contains(name)).collect();
        let error = format!("there is no language {}; there are {}", quoted(name), listed(&principal, "and"));
        Diagnostic::usage(error).hint(
            suggestion(name, self.names().into_iter().chain(rule_files::shelved_names()))
                .unwrap_or_else(|| format!("there are also {}, and any FILE.rules", others.join(", "))),
        )
    }

    /// The language that `name` means to a user: the rule file at that path, read afresh, or else as in [`Self::named`].
    ///
    /// A file that is loaded replaces an earlier one of its stem. One with a mistake changes nothing.
    pub fn choose(&mut self, name: &str, read: ReadFile) -> Result<Rc<dyn Language>> {
        if !is_rule_file(name) {
            return self.named(name);
        }
        let Some(file) = read(name)? else {
            let missing = || {
                let shipped = rule_files::built_in_names().map(|stem| format!("{stem}.rules"));
                Diagnostic::usage(format!("cannot read {name}: there is no such file")).hints(suggestion(name, shipped))
            };
            return Ok(self.shipped_file(name).ok_or_else(missing)??.language);
        };
        Ok(self.add(rule_files::load(file, read)?))
    }

    pub fn add(&mut self, loaded: Loaded) -> Rc<dyn Language> {
        let language = Rc::clone(&loaded.language);
        self.loaded.retain(|old| !old.language.name().eq_ignore_ascii_case(language.name()));
        self.loaded.push(loaded);
        language
    }

    /// The files that `language` was read from, unless it is built in.
    pub fn loaded(&self, language: &Rc<dyn Language>) -> Option<&Loaded> {
        self.loaded.iter().find(|loaded| Rc::ptr_eq(&loaded.language, language))
    }

    /// The rule file of `language`, built in or not.
    pub fn rule_file(&self, language: &Rc<dyn Language>) -> Option<Loaded> {
        let shipped = self.shipped.iter().filter_map(|(_, cell)| cell.get()?.as_ref().ok());
        self.loaded.iter().chain(shipped).find(|loaded| Rc::ptr_eq(&loaded.language, language)).cloned()
    }

    /// The languages that claim a file's extension, in any letter case and in the order to try them.
    ///
    /// Each claims its own name too. One that several editions claim goes to the edition asked for, if there is one.
    pub fn with_extension(&self, extension: &str) -> Vec<Rc<dyn Language>> {
        let claims = |language: &&Rc<dyn Language>| {
            language.extensions().iter().any(|own| own.eq_ignore_ascii_case(extension))
                && (self.edition.is_none() || !self.is_out_of_edition(&***language))
        };
        let family: Vec<_> = self.built_in.iter().filter(claims).cloned().collect();
        if family.is_empty() { self.named(extension).into_iter().collect() } else { family }
    }

    /// The languages to try for input whose name does not say.
    pub fn default_family(&self) -> Vec<Rc<dyn Language>> {
        self.with_extension(self.first().extensions()[0])
    }

    /// A hint that says which other languages and editions have a rule that `language` lacks.
    pub fn rule_elsewhere(&self, language: &dyn Language, name: &str) -> Option<String> {
        let owners: Vec<&dyn Language> =
            self.built_in.iter().map(|owner| &**owner).filter(|owner| owner.rule(name).is_some()).collect();
        let own = language.edition().or(self.first().edition()).unwrap_or_default();
        let near = owners.iter().filter(|owner| owner.edition().is_none_or(|edition| edition == own));
        let mut places: Vec<String> = near.map(|owner| owner.name().to_owned()).collect();
        for edition in self.editions().into_iter().filter(|&edition| edition != own) {
            let far = owners.iter().filter(|owner| owner.edition() != Some(own));
            let names: Vec<&str> = far.filter_map(|&owner| name_in(edition, owner)).collect();
            places.extend((!names.is_empty()).then(|| format!("the {edition} edition ({})", names.join(", "))));
        }
        (!places.is_empty()).then(|| format!("it is a rule of {}", listed(&places, "and")))
    }

    /// The error for a name that is no rule of `language`.
    pub fn unknown_rule(&self, language: &dyn Language, name: &str) -> Diagnostic {
        Diagnostic::usage(format!("{} has no rule {}", language.name(), quoted(name)))
            .hints(self.rule_elsewhere(language, name))
            .hints(suggestion(name, language.rules().iter().map(|entry| entry.rule.name)))
    }

    /// The small-step rule of this name, in any letter case.
    pub fn step_rule(&self, language: &dyn Language, name: &str) -> Result<Rule> {
        match language.rule(name) {
            Some(entry) if entry.judgment == JudgmentKind::Step => Ok(entry.rule),
            Some(entry) => {
                Err(Diagnostic::usage(format!("{} is not a small-step rule, so no step uses it", entry.rule)))
            }
            None => Err(self.unknown_rule(language, name)),
        }
    }
}

/// The first of `family` that can read `entry`; failing that, the one that reads furthest.
pub fn lowest_fitting(family: &[Rc<dyn Language>], entry: &Entry) -> Rc<dyn Language> {
    let mut best = (&family[0], None);
    for language in family.iter().filter(|_| family.len() > 1) {
        let error = match language.check_syntax(entry) {
            Err(error) if error.fault == Fault::Syntax => error,
            _ => return Rc::clone(language),
        };
        let reach = error.place.as_ref().map(|place| place.span.start);
        // A tie is no reason to leave an edition, though it may be one to leave the language that it has taken over.
        let is_kin = language.edition().is_none_or(|edition| name_in(edition, &**best.0).is_some());
        if reach > best.1 || (reach == best.1 && is_kin && best.0.is_outgrown_by(&entry.source.text)) {
            best = (language, reach);
        }
    }
    Rc::clone(best.0)
}
