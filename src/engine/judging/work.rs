//! The judgments of one piece of work, as they have been read.

use rustc_hash::{FxHashMap, FxHashSet};

use super::conditions::{Meanings, SideCondition};
use super::evaluation::Evaluation;
use super::phrase::{LEXICON, Phrase};
use super::steps::{Step, prepare_steps};
use super::typing::Typing;
use super::workspace::{Judging, Workspace};
use super::written::{Written, WrittenSide, readings};
use crate::engine::builder::{Reading, Unit};
use crate::engine::outline::is_address;
use crate::engine::program::{Program, Redeclaration};
use crate::engine::type_names::TypeNames;
use crate::semantics::words::{listed, quoted};
use crate::semantics::{Comparer, Entry, Fault, Judgment, JudgmentKind, Limits, Result, RuleEntry};

/// A judgment is kept as text that has been cut into its parts. Each node reads those afresh into a workspace of its
/// own, so that one slip cannot reach another node.
pub struct Work<C: Judging> {
    tables: Box<dyn Fn() -> C::Tables>,
    pub rules: &'static [RuleEntry],
    limits: Limits,
    /// Only for asking what the language has.
    blank: Program<C>,
    read: Vec<(Phrase, Written)>,
    /// For each type's name, the judgments that declare it, with the declaration.
    declarations: FxHashMap<String, Vec<(usize, String)>>,
}

impl<C: Judging> Work<C> {
    pub fn new(tables: Box<dyn Fn() -> C::Tables>, rules: &'static [RuleEntry], limits: Limits) -> Self {
        let blank = Program::new(tables());
        Self { tables, rules, limits, blank, read: Vec::new(), declarations: FxHashMap::default() }
    }

    pub fn read(&mut self, entry: &Entry) -> Result<Judgment> {
        let phrase = Phrase::new(&entry.source, &LEXICON)?;
        let written = self.first_reading(&phrase)?;
        let judgment = Judgment { kind: written.kind(), is_goal: written.is_goal(), index: self.read.len() };
        self.read.push((phrase, written));
        Ok(judgment)
    }

    pub fn phrase(&self, judgment: Judgment) -> &Phrase {
        &self.read[judgment.index].0
    }

    pub fn written(&self, judgment: Judgment) -> &Written {
        &self.read[judgment.index].1
    }

    fn has(&self, kind: JudgmentKind) -> bool {
        self.rules.iter().any(|entry| entry.judgment == kind)
    }

    pub fn has_memory(&self) -> bool {
        C::has_memory(&self.blank)
    }

    pub fn empty_workspace(&self, redeclaration: Redeclaration) -> Workspace<C> {
        Workspace::new((self.tables)(), self.limits, redeclaration)
    }

    /// A workspace for `judgments`, in which each type that they name is as the judgment nearest the first declares it.
    pub fn workspace(&self, judgments: &[Judgment], redeclaration: Redeclaration) -> Workspace<C> {
        let mut workspace = self.empty_workspace(redeclaration);
        let own = judgments[0].index;
        let implied = match self.written(judgments[0]) {
            Written::Typing(typing) => C::implied_types(&typing.context),
            _ => Vec::new(),
        };
        if self.declarations.is_empty() && implied.is_empty() {
            return workspace;
        }
        let implied: FxHashMap<String, String> = implied.into_iter().collect();
        let declaration = |name: &str| {
            // A derivation numbers a type that is declared again, so it must meet the goal's own only once.
            let declared = self.declarations.get(name).filter(|_| redeclaration != Redeclaration::Numbered);
            let nearest = declared.and_then(|declared| {
                let at = declared.partition_point(|(index, _)| *index < own);
                declared[at.saturating_sub(1)..].iter().take(2).min_by_key(|(index, _)| index.abs_diff(own))
            });
            nearest.map(|(_, text)| text).or(implied.get(name)).cloned()
        };
        let words = judgments.iter().flat_map(|judgment| self.read[judgment.index].0.tokens());
        workspace.declare_types(words, &declaration, &mut FxHashSet::default());
        workspace
    }

    /// Fails unless the parts of `written` parse. Gives the workspace that they were read into.
    fn check_parts(&self, phrase: &Phrase, written: &Written) -> Result<Workspace<C>> {
        if let Some(kind) = written.kind().filter(|&kind| !self.has(kind)) {
            return Err(phrase.error(format!("this language has no rules for {}", kind.title().to_lowercase())));
        }
        let mut workspace = self.empty_workspace(Redeclaration::Alike);
        let first_free = |workspace: &Workspace<C>, unit: &Unit| {
            let place = workspace.program.place(unit.unbound.first()?.node);
            Some(place.source.text[place.span].to_owned())
        };
        match written {
            Written::Typing(written) => {
                let typing = Typing::load(&mut workspace, written)?;
                if let Some(name) = first_free(&workspace, &typing.unit) {
                    written.context.require_known(&format!("{} is", quoted(&name)))?;
                    if !written.has_turnstile {
                        let message = format!("{} is not declared, and the judgment has no context", quoted(&name));
                        return Err(phrase.error(message).hint("write the context before a `⊢` or a `|-`"));
                    }
                }
            }
            Written::Evaluation(written) => {
                workspace.allocate_cells(written.phrases(true));
                let evaluation = Evaluation::load(&mut workspace, written, Reading::Program, true)?;
                first_free(&workspace, &evaluation.unit)
                    .iter()
                    .try_for_each(|name| written.environment.require_known(&format!("{} is", quoted(name))))?;
            }
            Written::Step(written) | Written::Side(WrittenSide { step: written, .. }) => {
                let around = prepare_steps(&mut workspace, &[written], true);
                let step = Step::load(&mut workspace, written, &around, None, true)?;
                if step.has_cells.is_err() {
                    written.before.memory.require_known("the cells hold")?;
                }
                if step.is_only_a_name() {
                    return Err(written.before.term.error(format!("{} is not defined", written.before.term.quoted())));
                }
            }
            Written::Condition(_) => {}
        }
        Ok(workspace)
    }

    fn first_reading(&mut self, phrase: &Phrase) -> Result<Written> {
        let mut first_error = None;
        let side = C::side_judgment(&self.blank, phrase).map(|side| side.map(Written::Side));
        for reading in side.into_iter().chain(readings(phrase, C::has_memory(&self.blank))) {
            match reading.and_then(|written| Ok((self.check_parts(phrase, &written)?, written))) {
                Ok((workspace, written)) => {
                    self.note_declarations(&workspace.program);
                    return Ok(written);
                }
                Err(error) if error.fault == Fault::Limit => return Err(error),
                Err(error) => drop(first_error.get_or_insert(error)),
            }
        }
        SideCondition::read(phrase, self).map(Written::Condition).ok_or_else(|| {
            let forms = [
                (JudgmentKind::Type, "`Γ ⊢ e : τ`"),
                (JudgmentKind::Eval, "`σ ⊢ e ⇓ v`"),
                (JudgmentKind::Step, "`e ⟶ e′`"),
            ];
            let forms: Vec<&str> =
                forms.into_iter().filter(|&(kind, _)| self.has(kind)).map(|(_, form)| form).collect();
            let hint = format!("a judgment looks like {}", listed(&forms, "or"));
            first_error.unwrap_or_else(|| phrase.error("this is neither a judgment nor a side condition").hint(hint))
        })
    }

    fn note_declarations(&mut self, program: &Program<C>) {
        for ty in program.declared_types() {
            let Some(name) = program.declared_name(ty) else { continue };
            let text = C::declaration(program, ty, &mut TypeNames::default());
            self.declarations.entry(program[name].to_owned()).or_default().push((self.read.len(), text));
        }
    }
}

impl<C: Judging> Meanings for Work<C> {
    fn calculate(&self, calculation: &Phrase) -> Option<String> {
        <C as Judging>::calculate(calculation, self.limits)
    }

    fn are_same(&self, first: &Phrase, second: &Phrase) -> Option<bool> {
        let workspace = &mut self.empty_workspace(Redeclaration::Same);
        workspace.allocate_cells([first, second].into_iter());
        // Any word could be the name of a type or of a constructor, and then prose would be a side condition.
        let is_known = |phrase: &Phrase| {
            phrase
                .word()
                .is_none_or(|word| C::WORDS.contains(&word) || is_address(word) || self.declarations.contains_key(word))
        };
        if !is_known(first) || !is_known(second) {
            return None;
        }
        let [one, other] = [first, second].map(|phrase| C::read_value(workspace, phrase, false).ok());
        if let Some(values) = one.zip(other) {
            let [one, other] =
                [values.0, values.1].map(|value| workspace.tree(|outline| C::outline_value(outline, value)));
            return Some(Comparer::exact().same(&one, &other));
        }
        let (one, other) = (C::read_type(workspace, first).ok()?, C::read_type(workspace, second).ok()?);
        Some(C::are_same_type(&workspace.program, one, other))
    }

    fn has_quality(&self, subject: &Phrase, quality: &str) -> Option<bool> {
        let workspace = &mut self.empty_workspace(Redeclaration::Same);
        workspace.allocate_cells([subject].into_iter());
        C::has_quality(workspace, subject, quality)
    }
}
