//! The bookkeeping of a type checker: the derivation, the environment it shows, and error wording.

use rustc_hash::FxHashSet;

use super::builder::Unit;
use super::calculus::{BinderId, Mode, NodeId, TypeId};
use super::heap::Heap;
use super::printer::{Print, TermPrinter};
use super::program::Program;
use super::snapshot::Snapshot;
use super::type_names::TypeNames;
use crate::semantics::words::clipped;
use crate::semantics::{Claim, Diagnostic, Fault, Markup, Recorder, Result, Rule, ViewOptions, with_stack};

pub trait Check: Print {
    /// Refuses an entry that may not run, and gives its type if the language has types.
    fn check(checker: &mut Checker<Self>) -> Result<Option<TypeId>>;
}

/// A judgment about types, without what it is to find.
#[derive(Clone, Copy)]
pub enum Question {
    /// `Γ ⊢ e : τ`
    Type(NodeId),
    /// `Γ ⊢ s : Γ′`
    Statement(NodeId),
    /// `Γ ⊢ e :& τ`
    Location(NodeId),
    /// `Γ ⊢ e is bindable as m τ`
    Bindable(NodeId, Mode, TypeId),
    /// `Γ ⊢ m bindex e`
    Binds(Mode, NodeId),
    /// `Γ ⊢ τ : type`
    Valid(TypeId),
    /// `τ ⇝ τ′`
    Cast(TypeId, TypeId),
}

impl Question {
    /// The answer to a question that finds no type.
    pub const HOLDS: TypeId = TypeId(0);

    /// The term that it is about.
    pub fn node(self) -> Option<NodeId> {
        match self {
            Self::Type(e) | Self::Statement(e) | Self::Location(e) | Self::Bindable(e, ..) | Self::Binds(_, e) => {
                Some(e)
            }
            Self::Valid(_) | Self::Cast(..) => None,
        }
    }
}

/// Answers a rule's premises in the checker's place.
pub(super) trait Answers {
    /// The answer about a statement is what it leaves in `context`.
    fn answer(&mut self, question: Question, context: &mut Vec<BinderId>) -> Result<TypeId>;
}

/// How a judgment shows a term: in full if the recorder asks for that.
pub(super) fn in_judgment(is_whole: bool) -> ViewOptions {
    // A recorder holds less than this, so it refuses whatever had to be cut.
    const MORE_THAN_RECORDED: usize = 64 << 20;
    match is_whole {
        true => ViewOptions { budget: MORE_THAN_RECORDED, full_functions: true, ..ViewOptions::SCREEN },
        false => ViewOptions { budget: 300, ..ViewOptions::FOLDED },
    }
}

/// The bindings of an environment, given innermost first, as a judgment shows them: all, or the last `most`.
pub(super) fn environment_text<'n>(
    bindings: impl Iterator<Item = (&'n str, String)>,
    most: Option<usize>,
    empty: &str,
) -> String {
    const SEARCHED: usize = 200;
    let (mut names, mut texts) = (FxHashSet::default(), Vec::new());
    for (index, (name, text)) in bindings.enumerate() {
        let is_new = names.insert(name);
        if most.is_some_and(|most| index == SEARCHED || (is_new && texts.len() == most)) {
            texts.push("…".to_owned());
            break;
        }
        texts.extend(is_new.then_some(text));
    }
    texts.reverse();
    if texts.is_empty() { empty.to_owned() } else { texts.join(", ") }
}

/// `var x: τ`, where the type takes at `most` so many characters.
pub(super) fn binding_text<C: Print>(program: &Program<C>, binder: BinderId, most: usize) -> String {
    let (name, mutability) = (program.spelling(binder), C::mode_in_context(program, program[binder].mode));
    let ty = program[binder].ty.get().map(|ty| C::type_text(program, ty, &mut TypeNames::default()));
    format!("{mutability}{name}: {}", clipped(&ty.unwrap_or_default(), most))
}

/// What is known of a judgment before it is derived, without its context.
fn claim<C: Print>(program: &Program<C>, question: Question, options: &ViewOptions) -> Claim {
    let spell = |ty| clipped(&C::type_text(program, ty, &mut TypeNames::default()), options.budget);
    let heap = Heap::default();
    let snapshot = Snapshot::still(program, &heap);
    let subject = |write: &dyn Fn(&mut TermPrinter<C>)| TermPrinter::new(&snapshot, options).written(write);
    let code = |e| subject(&|printer| C::write_subject(printer, e));
    match question {
        Question::Type(e) | Question::Statement(e) => Claim::new(code(e), ":"),
        Question::Location(e) => Claim::new(code(e), ":&"),
        Question::Bindable(e, ..) => Claim::new(code(e), "is bindable as"),
        Question::Binds(mode, e) => Claim::new(Markup::from(format!("{} bindex ", mode.word())).then(&code(e)), ""),
        Question::Valid(ty) => Claim::new(subject(&|printer| printer.ty(ty)), ":"),
        Question::Cast(from, to) => Claim { result: spell(to).into(), ..Claim::new(spell(from), "⇝") },
    }
}

/// The right-hand side of a judgment about anything but a statement, whose answer is `ty`.
fn result_text<C: Print>(program: &Program<C>, question: Question, ty: TypeId) -> String {
    let spell = |ty| C::type_text(program, ty, &mut TypeNames::default());
    match question {
        Question::Type(_) | Question::Location(_) => spell(ty),
        Question::Bindable(_, mode, ty) => format!("{} {}", mode.word(), spell(ty)),
        Question::Cast(_, to) => spell(to),
        Question::Valid(_) => "type".to_owned(),
        Question::Binds(..) | Question::Statement(_) => String::new(),
    }
}

/// A question for a message: the term that it is about, or the whole judgment if it finds nothing.
pub(super) fn question_text<C: Print>(program: &Program<C>, question: Question) -> String {
    let Claim { subject, relation, .. } = claim(program, question, &ViewOptions::BRIEF);
    match question {
        Question::Type(_) | Question::Statement(_) | Question::Binds(..) => subject.text,
        Question::Location(_) => format!("{} {relation} …", subject.text),
        _ => format!("{} {relation} {}", subject.text, result_text(program, question, Question::HOLDS)),
    }
}

/// Each binder carries its own type, so the arms never look into `context`.
pub struct Checker<'a, C: Print> {
    pub program: &'a Program<C>,
    pub unit: &'a Unit,
    pub recorder: &'a mut Recorder,
    context: Vec<BinderId>,
    /// How many judgments have been begun.
    begun: usize,
    /// What answers every judgment but the first, when one node is judged alone.
    answers: Option<&'a mut dyn Answers>,
    /// The rule to use where several fit.
    pub preferred: Option<Rule>,
    rule: Option<Rule>,
}

impl<'a, C: Print> Checker<'a, C> {
    pub fn new(program: &'a Program<C>, unit: &'a Unit, recorder: &'a mut Recorder) -> Self {
        Self::under(program, unit, recorder, unit.imported.clone())
    }

    pub(super) fn under(
        program: &'a Program<C>,
        unit: &'a Unit,
        recorder: &'a mut Recorder,
        context: Vec<BinderId>,
    ) -> Self {
        Self { program, unit, recorder, context, begun: 0, answers: None, preferred: None, rule: None }
    }

    pub(super) fn answer_from(&mut self, answers: &'a mut dyn Answers, preferred: Option<Rule>) {
        self.answers = Some(answers);
        self.preferred = preferred;
    }

    /// The rule last named, and the context as it stands.
    pub(super) fn finish(self) -> (Option<Rule>, Vec<BinderId>) {
        (self.rule, self.context)
    }

    /// Answers `question`, where `derive` names the rule, checks the premises and gives the type that is found.
    pub fn judge(&mut self, question: Question, derive: impl FnOnce(&mut Self) -> Result<TypeId>) -> Result<TypeId> {
        if let (Some(answers), 1..) = (&mut self.answers, self.begun) {
            return answers.answer(question, &mut self.context);
        }
        self.open(question)?;
        let assumed = self.context.len();
        let ty = with_stack(|| derive(self))?;
        if !matches!(question, Question::Statement(_)) {
            self.context.truncate(assumed);
        }
        self.close(question, ty);
        Ok(ty)
    }

    /// The same for a question that finds no type.
    pub fn judge_that(&mut self, question: Question, derive: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.judge(question, |checker| derive(checker).map(|()| Question::HOLDS)).map(drop)
    }

    /// Out of line, or each level of a deep term would keep room for a printer on the stack.
    #[inline(never)]
    fn open(&mut self, question: Question) -> Result<()> {
        let program = self.program;
        let context = &self.context;
        let is_whole = self.recorder.is_whole();
        let is_root = self.begun == 0;
        self.begun += 1;
        self.recorder.open(|| {
            let mut claim = claim(program, question, &in_judgment(is_whole));
            if is_whole && is_root && matches!(question, Question::Type(_)) {
                claim.subject = Markup::from(C::preamble(program)).then(&claim.subject);
            }
            match question {
                Question::Cast(..) => claim,
                _ => claim.under(Self::context_text(program, context, is_whole)),
            }
        })
    }

    #[inline(never)]
    fn close(&mut self, question: Question, ty: TypeId) {
        let program = self.program;
        let context = &self.context;
        let is_whole = self.recorder.is_whole();
        self.recorder.close(|| match question {
            Question::Statement(_) => format!("[{}]", Self::context_text(program, context, is_whole)),
            Question::Cast(..) if !is_whole => clipped(&result_text(program, question, ty), in_judgment(false).budget),
            _ => result_text(program, question, ty),
        });
    }

    fn context_text(program: &Program<C>, context: &[BinderId], is_whole: bool) -> String {
        let binding = |&binder: &BinderId| match is_whole {
            true => (program.spelling(binder), binding_text(program, binder, usize::MAX)),
            false => (program.name(binder), binding_text(program, binder, 80)),
        };
        environment_text(context.iter().rev().map(binding), (!is_whole).then_some(6), "·")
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
        self.rule = Some(rule);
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
