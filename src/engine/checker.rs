//! The bookkeeping of a type checker: the derivation, the environment it shows, and error wording.

use super::builder::Unit;
use super::calculus::{BinderId, NodeId, TypeId};
use super::heap::Heap;
use super::printer::{Print, TermPrinter};
use super::program::Program;
use super::snapshot::{Scope, Snapshot, Term};
use super::type_names::TypeNames;
use crate::semantics::words::clipped;
use crate::semantics::{Claim, Diagnostic, Fault, Recorder, Result, Rule, ViewOptions, with_stack};

pub trait Check: Print {
    /// Refuses an entry that may not run, and gives its type if the language has types.
    fn check(checker: &mut Checker<Self>) -> Result<Option<TypeId>>;
}

/// How much of an expression a judgment shows.
pub(super) const IN_JUDGMENT: ViewOptions = ViewOptions { budget: 300, ..ViewOptions::FOLDED };

/// The last few bindings of an environment, given innermost first, as a judgment shows them.
pub(super) fn environment_text(bindings: impl Iterator<Item = (String, String)>, most: usize, empty: &str) -> String {
    const SEARCHED: usize = 200;
    let mut visible: Vec<(String, String)> = Vec::new();
    for (index, (name, text)) in bindings.enumerate() {
        let is_new = visible.iter().all(|(seen, _)| *seen != name);
        if index == SEARCHED || (is_new && visible.len() == most) {
            visible.push((String::new(), "…".to_owned()));
            break;
        }
        visible.extend(is_new.then_some((name, text)));
    }
    let texts: Vec<String> = visible.into_iter().rev().map(|(_, text)| text).collect();
    if texts.is_empty() { empty.to_owned() } else { texts.join(", ") }
}

/// Each binder carries its own type, so `context` is only for drawing.
pub struct Checker<'a, C: Print> {
    pub program: &'a Program<C>,
    pub unit: &'a Unit,
    pub recorder: &'a mut Recorder,
    context: Vec<BinderId>,
}

impl<'a, C: Print> Checker<'a, C> {
    pub fn new(program: &'a Program<C>, unit: &'a Unit, recorder: &'a mut Recorder) -> Self {
        Self { program, unit, recorder, context: unit.imported.clone() }
    }

    /// Derives `Γ ⊢ node : τ`, where `derive` names the rule, checks the premises and gives τ.
    pub fn judge(&mut self, node: NodeId, derive: impl FnOnce(&mut Self) -> Result<TypeId>) -> Result<TypeId> {
        self.open(node, ":")?;
        let ty = self.scoped(|checker| with_stack(|| derive(checker)))?;
        self.close("", ty);
        Ok(ty)
    }

    /// Begins the judgment `Γ ⊢ node relation `.
    pub fn open(&mut self, node: NodeId, relation: &'static str) -> Result<()> {
        self.open_as(relation, |printer| C::write(printer, Term::Code(node, Scope::OPEN)))
    }

    /// Concludes a judgment whose result is `ty`, after the words `before`.
    pub fn close(&mut self, before: &str, ty: TypeId) {
        let program = self.program;
        self.recorder.close(|| before.to_owned() + &C::type_text(program, ty, &mut TypeNames::default()));
    }

    /// Begins the judgment `Γ ⊢ subject relation `.
    ///
    /// Out of line, or each level of a deep term would keep room for a printer on the stack.
    #[inline(never)]
    pub fn open_as(&mut self, relation: &'static str, subject: impl Fn(&mut TermPrinter<C>)) -> Result<()> {
        let (program, context) = (self.program, &self.context);
        self.recorder.open(|| {
            let heap = Heap::default();
            let snapshot = Snapshot::still(program, &heap);
            let text = TermPrinter::new(&snapshot, &IN_JUDGMENT).written(&subject);
            Claim::new(text, relation).under(Self::context_text(program, context))
        })
    }

    /// Concludes a judgment whose result is the environment as it now stands.
    pub fn close_with_context(&mut self) {
        let (program, context) = (self.program, &self.context);
        self.recorder.close(|| format!("[{}]", Self::context_text(program, context)));
    }

    fn context_text(program: &Program<C>, context: &[BinderId]) -> String {
        let bindings = context.iter().rev().map(|&binder| {
            let (name, mutability) = (program.spelling(binder), C::mode_in_context(program, program[binder].mode));
            let ty = program[binder].ty.get().map(|ty| C::type_text(program, ty, &mut TypeNames::default()));
            (program.name(binder).to_owned(), format!("{mutability}{name}: {}", clipped(&ty.unwrap_or_default(), 80)))
        });
        environment_text(bindings, 6, "·")
    }

    /// Runs `check`, then forgets what it assumed.
    pub fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let assumed = self.context.len();
        let result = check(self)?;
        self.context.truncate(assumed);
        Ok(result)
    }

    pub fn assume(&mut self, binder: BinderId, ty: TypeId) {
        self.program[binder].ty.set(Some(ty));
        self.context.push(binder);
    }

    /// The type of a binder that is annotated, or that has been assumed.
    pub fn type_of(&self, binder: BinderId) -> TypeId {
        self.program[binder].ty.get().expect("a binder is typed before its scope is checked")
    }

    /// Names the rule in hand, and gives it back for error messages.
    pub fn by(&mut self, rule: Rule) -> Rule {
        self.recorder.name(rule);
        rule
    }

    pub fn error(&self, rule: Rule, node: NodeId, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Fault::Type, message).by(rule).at(self.program.place(node))
    }

    /// An error that mentions types. `message` gets a way to spell them, which tells apart two of one name.
    #[cold]
    #[inline(never)]
    pub fn error_about(
        &self,
        rule: Rule,
        node: NodeId,
        message: impl FnOnce(&mut dyn FnMut(TypeId) -> String) -> String,
    ) -> Diagnostic {
        let mut names = TypeNames::default();
        let message = message(&mut |ty| format!("`{}`", clipped(&C::type_text(self.program, ty, &mut names), 400)));
        let ambiguous: Vec<(TypeId, String)> =
            names.sharing_names().map(|(ty, spelling)| (ty, spelling.to_owned())).collect();
        let hints = ambiguous.into_iter().map(|(ty, spelling)| {
            let place = C::declared_at(self.program, ty).map(|place| format!(" at {}", place.position()));
            format!(
                "`{spelling}` is the type declared{} as `{}`",
                place.unwrap_or_default(),
                C::declaration(self.program, ty, &mut TypeNames::default())
            )
        });
        self.error(rule, node, message).hints(hints)
    }

    /// The error for a premise with the wrong type. `role` says what `node` is to the rule.
    pub fn mismatch(&self, rule: Rule, node: NodeId, role: &str, expected: TypeId, found: TypeId) -> Diagnostic {
        self.error_about(rule, node, |spell| format!("{role}: expected {}, found {}", spell(expected), spell(found)))
    }

    pub fn spell(&self, ty: TypeId) -> String {
        clipped(&C::type_text(self.program, ty, &mut TypeNames::default()), 400)
    }
}
