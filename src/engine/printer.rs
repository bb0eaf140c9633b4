//! Writes terms within a budget. A language supplies the syntax, and this supplies elision, abbreviations and marks.
//!
//! Shapes and sites go by reference: copying one that was just built stalls the processor.

use rustc_hash::FxHashMap;

use super::calculus::{BinderId, Closure, NodeId, Role, Symbol, TypeId};
use super::heap::{Ref, Traced};
use super::outline::ToTree;
use super::program::Program;
use super::repeats::{Closed, Repeats};
use super::snapshot::{Scope, Shape, Site, Snapshot, Term};
use super::substitution::Substitution;
use super::type_names::{PrintTypes, TypeNames};
use crate::semantics::{Cue, Group, Layout, MOST_PRINTED_LEVELS, Markup, Span, Style, ViewOptions, with_stack};

pub trait Print: ToTree + PrintTypes {
    /// How tightly a form binds.
    type Precedence: Copy;

    /// Writes a term that stands alone.
    fn write(printer: &mut TermPrinter<Self>, term: Term<Self>);

    /// Writes a subterm where the syntax needs a form at least as tight as `least`.
    fn write_formed(printer: &mut TermPrinter<Self>, shape: &Shape<Self>, least: Self::Precedence);

    /// Writes what a judgment is about: code with nothing substituted, or a statement without those that follow it.
    fn write_subject(printer: &mut TermPrinter<Self>, node: NodeId) {
        Self::write(printer, Term::Code(node, Scope::OPEN));
    }

    /// Writes a value, or a cell's contents, on its own.
    fn write_value(printer: &mut TermPrinter<Self>, value: Self::Value);

    /// A value as the REPL prints it.
    fn result(snapshot: &Snapshot<Self>, value: Self::Value, budget: usize) -> String;

    /// The value of a whole program, as its course prints it: two constructors of one name are not told apart.
    fn whole_result(snapshot: &Snapshot<Self>, value: Self::Value, budget: usize) -> String {
        Self::result(snapshot, value, budget)
    }
}

pub struct Rendered {
    pub term: Markup,
    pub redex: Option<Span>,
    pub elided: bool,
}

pub struct TermPrinter<'a, C: Print> {
    pub snapshot: &'a Snapshot<'a, C>,
    pub program: &'a Program<C>,
    pub substitution: Substitution<'a, C>,
    pub options: ViewOptions,
    pub type_names: TypeNames,
    /// Binders to write under another name.
    pub renamed: FxHashMap<BinderId, String>,
    /// Code to write in place of a free name.
    pub replacement: Option<(Symbol, NodeId)>,
    /// The one function, by its environment, to write out although it has an abbreviation.
    pub written_out: Option<Ref>,
    /// The level to write as `□`.
    pub hole: Option<usize>,
    /// Where the statement being written began, for syntax that is read differently there.
    pub statement_start: usize,
    out: String,
    /// The length at which the piece in hand is cut.
    limit: usize,
    /// The piece in hand has been cut, so nothing more of it is written.
    full: bool,
    /// Once the term is known not to fit: the length allowed to each piece beside the path to the redex.
    piece: Option<usize>,
    depth: usize,
    in_scope: Vec<BinderId>,
    captured_a_constant: bool,
    /// Counts what is written differently in another place or state, so that a text around it is not repeated.
    unrepeatable: usize,
    pub(super) repeats: Repeats,
    redex: Option<Span>,
    head_end: Option<usize>,
    cues: Vec<(usize, Cue)>,
    products: Vec<Span>,
    /// Inside what the last step produced, where that began.
    product_start: Option<usize>,
    product_is_statements: bool,
}

impl<'a, C: Print> TermPrinter<'a, C> {
    pub fn new(snapshot: &'a Snapshot<'a, C>, options: &ViewOptions) -> Self {
        Self {
            snapshot,
            program: snapshot.program,
            options: *options,
            type_names: TypeNames::default(),
            renamed: FxHashMap::default(),
            replacement: None,
            substitution: Substitution::new(snapshot),
            written_out: None,
            hole: None,
            statement_start: usize::MAX,
            out: String::with_capacity(options.budget.min(512)),
            limit: 0,
            full: false,
            piece: None,
            depth: 0,
            in_scope: Vec::new(),
            captured_a_constant: false,
            unrepeatable: 0,
            repeats: Repeats::default(),
            redex: None,
            head_end: None,
            cues: Vec::new(),
            products: Vec::new(),
            product_start: None,
            product_is_statements: false,
        }
    }

    /// Writes `term` whole if it fits the budget, and otherwise the part of it around the redex.
    pub fn term(&mut self, term: Term<C>) -> Rendered {
        self.render(term, &C::write)
    }

    /// What `write` writes, cut short if it passes the budget.
    pub fn written(&mut self, write: impl Fn(&mut Self)) -> Markup {
        self.render(Term::Value(Traced::BLANK), &|printer, _| write(printer)).term
    }

    fn render(&mut self, term: Term<C>, write: &dyn Fn(&mut Self, Term<C>)) -> Rendered {
        let budget = self.options.budget;
        let levels = match term {
            Term::Level(level) if self.hole.is_none() => Some(self.snapshot.frames.len() - level),
            _ => None,
        };
        let mut elided = levels.is_some_and(|levels| levels > budget / 2);
        if !elided {
            self.attempt(budget, |printer| write(printer, term));
            elided = self.full;
        }
        if let (true, Some(levels)) = (elided, levels) {
            let shown = levels.min(budget / 150 + 1).min(MOST_PRINTED_LEVELS / 2);
            self.piece = Some((budget / (2 * shown + 3)).max(30));
            self.attempt(usize::MAX, |printer| {
                let inner = Term::Level(printer.snapshot.frames.len() - shown);
                printer.bracketed_if(shown < levels, ("… (", ") …"), |printer| write(printer, inner));
            });
        }
        let marked = self.redex.clone().map(|redex| (redex.start..self.head_end.unwrap_or(redex.end), Style::Redex));
        let marks = marked.into_iter().chain(self.products.drain(..).map(|span| (span, Style::Product))).collect();
        let term = Markup { text: std::mem::take(&mut self.out), marks, cues: std::mem::take(&mut self.cues) };
        Rendered { term, redex: self.redex.take(), elided }
    }

    fn attempt(&mut self, limit: usize, write: impl Fn(&mut Self)) {
        loop {
            self.out.clear();
            self.in_scope.clear();
            self.cues.clear();
            self.products.clear();
            self.limit = limit;
            self.full = false;
            self.redex = None;
            self.head_end = None;
            write(self);
            if !std::mem::take(&mut self.captured_a_constant) {
                return;
            }
        }
    }

    pub fn position(&self) -> usize {
        self.out.len()
    }

    /// How many more bytes fit.
    pub fn room(&self) -> usize {
        self.limit.saturating_sub(self.out.len())
    }

    #[inline(always)]
    pub fn text(&mut self, text: &str) {
        match *text.as_bytes() {
            _ if self.full || text.len() > self.room() => self.overflow(text),
            // Most pieces are this short, and are not worth a call to copy them.
            [] => {}
            [ascii @ ..0x80] => self.out.push(char::from(ascii)),
            _ => self.out.push_str(text),
        }
    }

    #[cold]
    #[inline(never)]
    fn overflow(&mut self, text: &str) {
        if !self.full {
            self.out.push_str(&text[..text.floor_char_boundary(self.room())]);
            self.cut();
        }
    }

    fn cut(&mut self) {
        self.unrepeatable += 1;
        self.out.push('…');
        self.cue(Cue::Cut);
        self.full = true;
    }

    #[inline]
    pub fn cue(&mut self, cue: Cue) {
        if self.options.layout != Layout::OneLine && !self.full {
            self.cues.push((self.out.len(), cue));
        }
    }

    /// Writes `text`, after which the line may end.
    #[inline(always)]
    pub fn text_then_break(&mut self, text: &str) {
        self.text(text);
        self.cue(Cue::Break);
    }

    /// Writes `text`, before which the line may end.
    #[inline]
    pub fn break_then_text(&mut self, text: &str) {
        self.cue(Cue::Break);
        self.text(text);
    }

    /// A group that was opened is closed even if its contents were cut.
    #[inline(always)]
    pub fn grouped(&mut self, group: Group, write: impl FnOnce(&mut Self)) {
        let cues = self.cues.len();
        self.cue(Cue::Open(group));
        let is_open = self.cues.len() > cues;
        write(self);
        if is_open {
            self.cues.push((self.out.len(), Cue::Close));
        }
    }

    /// A group in brackets. If it breaks, its contents are indented between them.
    #[inline]
    pub fn enclosed(&mut self, group: Group, brackets: (&str, &str), write: impl FnOnce(&mut Self)) {
        self.grouped(group, |printer| {
            printer.bracketed_if(true, brackets, |printer| {
                let cues = printer.cues.len();
                printer.cue(Cue::Break);
                let is_open = printer.cues.len() > cues;
                write(printer);
                if is_open {
                    printer.cues.push((printer.out.len(), Cue::Align));
                }
            });
        });
    }

    /// A bracket that was opened is closed even if its contents were cut.
    #[inline(always)]
    pub fn bracketed_if(&mut self, needed: bool, (open, close): (&str, &str), write: impl FnOnce(&mut Self)) {
        let opened = needed && !self.full;
        if opened {
            self.out.push_str(open);
        }
        write(self);
        if opened {
            self.out.push_str(close);
        }
    }

    /// Writes `term` where the syntax needs a form at least as tight as `least`.
    pub fn expression(&mut self, term: Term<C>, least: C::Precedence) {
        self.subterm(term, |printer, shape| C::write_formed(printer, shape, least));
    }

    /// The same for the operand of `site` at `position`, which was `code` before evaluation began.
    pub fn operand(&mut self, site: &Site, position: usize, code: NodeId, least: C::Precedence) {
        let term = self.snapshot.operand(site, position, code);
        match (site.level.and_then(|level| self.snapshot.frames.get(level)), term) {
            (Some(frame), Term::Code(..)) => {
                self.repeated((code, frame.env), |printer| printer.expression(term, least))
            }
            _ => self.subterm(term, |printer, shape| C::write_formed(printer, shape, least)),
        }
    }

    /// Writes one subterm: `write` gets its form, and may parenthesise it around a call of [`Self::marked`].
    #[inline(always)]
    pub fn subterm(&mut self, term: Term<C>, write: impl FnOnce(&mut Self, &Shape<C>)) {
        if self.full {
            return;
        }
        if matches!(term, Term::Level(level) if self.hole == Some(level)) {
            self.redex = Some(self.out.len()..self.out.len() + "□".len()).filter(|hole| hole.end <= self.limit);
            return self.text("□");
        }
        let shape = &self.substitution.shape(term);
        let on_path = matches!(shape, Shape::Node(Site { level: Some(_), .. }));
        let piece = self.piece.filter(|_| self.limit == usize::MAX && !on_path);
        if let Some(piece) = piece {
            self.limit = self.out.len() + self.depth + piece;
        }
        // Counting the depth stops the descent into a long left spine, which writes nothing on the way down.
        if self.out.len() + self.depth > self.limit || self.depth == MOST_PRINTED_LEVELS {
            self.cut();
        } else {
            let (in_scope, start) = (self.in_scope.len(), self.out.len());
            let is_product = self.snapshot.product.is_some_and(|product| match term {
                Term::Level(level) => (level, None) == (product.level, product.position),
                _ => matches!(term, Term::Produced(_)),
            });
            if is_product {
                (self.product_start, self.product_is_statements) = (Some(start), false);
            }
            self.depth += 1;
            if self.depth.is_multiple_of(16) {
                with_stack(|| write(self, shape))
            } else {
                write(self, shape)
            }
            self.depth -= 1;
            self.in_scope.truncate(in_scope);
            if self.product_start.is_some() {
                self.mark_change(term, is_product, start);
            }
        }
        if piece.is_some() {
            (self.limit, self.full) = (usize::MAX, false);
        }
    }

    /// Marks the product; or, if that is only the statements that were waiting their turn, what was substituted in them.
    fn mark_change(&mut self, term: Term<C>, is_product: bool, start: usize) {
        const MOST_MARKS: usize = 64;
        let Some(product) = self.snapshot.product else { return };
        if is_product {
            self.product_start = None;
            if !(product.was_there && self.product_is_statements) {
                self.products.clear();
                self.products.push(start..self.out.len());
            }
        } else if let (Term::Code(node, scope), Some(declared)) = (term, product.declared)
            && let Role::Variable(index) = C::role(&self.program[node])
            && self.substitution.binding(scope, index).is_some_and(|node| self.snapshot.heap.tag(node) == declared.0)
            && self.products.len() < MOST_MARKS
        {
            self.products.push(start..self.out.len());
        }
    }

    fn is_redex(&self, site: &Site) -> bool {
        site.level == Some(self.snapshot.frames.len())
    }

    /// Marks what `write` writes, if `site` is the redex.
    #[inline(always)]
    pub fn marked(&mut self, site: &Site, write: impl FnOnce(&mut Self)) {
        let start = self.out.len();
        write(self);
        if self.is_redex(site) {
            self.redex = Some(start..self.out.len());
        }
    }

    /// Ends the statement that began at `start`. If `site` is the redex, its mark ends too.
    pub fn end_statement(&mut self, site: &Site, start: usize) {
        self.text(";");
        self.product_is_statements |= self.product_start == Some(start);
        if self.is_redex(site) {
            self.head_end = Some(self.out.len());
        }
        self.text_then_break(" ");
    }

    /// Writes the arguments of the call at `site`, with commas.
    pub fn arguments(&mut self, site: &Site, codes: &[NodeId], least: C::Precedence) {
        self.list(site, 1..codes.len() + 1, |printer, at| printer.operand(site, at, codes[at - 1], least));
    }

    /// Writes operands `positions` of `site`, with commas. When eliding, keeps those near the hole.
    pub fn list(&mut self, site: &Site, positions: Span, mut write: impl FnMut(&mut Self, usize)) {
        const NEAR: usize = 3;
        let hole = site.level.and_then(|level| self.snapshot.frame(level)).map(|(frame, _)| frame.index as usize);
        let shown = match hole.filter(|_| self.piece.is_some()) {
            Some(hole) => positions.start.max(hole.saturating_sub(NEAR))..positions.end.min(hole + NEAR + 1),
            None => positions.clone(),
        };
        self.text(if shown.start > positions.start { "…, " } else { "" });
        self.separated(shown.clone(), ", ", &mut write);
        self.text(if shown.end < positions.end { ", …" } else { "" });
    }

    pub fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            if self.full {
                return;
            }
            if index > 0 {
                self.text_then_break(separator);
            }
            write(self, item);
        }
    }

    /// Writes a function out by `write`, which gets the scope of its code.
    pub fn closure(&mut self, closure: Closure, write: impl FnOnce(&mut Self, Scope)) {
        let scope = self.substitution.inside_closure(closure);
        self.repeated((closure.code, closure.env), |printer| write(printer, scope));
        // It may yet get an abbreviation.
        self.unrepeatable += usize::from(!self.options.full_functions);
    }

    /// Writes `closed` by `write`, or copies the text that this gave earlier.
    fn repeated(&mut self, closed: Closed, write: impl FnOnce(&mut Self)) {
        let (start, unrepeatable) = (self.out.len(), self.unrepeatable);
        // Cues, marks and cuts depend on where the text stands.
        let is_plain = self.options.layout == Layout::OneLine
            && (self.piece, self.product_start, self.full) == (None, None, false)
            && start != self.statement_start
            && self.renamed.is_empty();
        // A term is never deeper than it is long, so this leaves room for its depth too.
        let fits = |text: &&str| is_plain && self.depth + 2 * text.len() <= self.room();
        if let Some(text) = self.repeats.find(closed).filter(fits) {
            return self.out.push_str(text);
        }
        write(self);
        if is_plain && unrepeatable == self.unrepeatable && self.type_names.seen.is_empty() {
            self.repeats.add(closed, &self.out[start..]);
        }
    }

    /// Whether a function is written as `[name]`.
    pub fn abbreviates(&self, closure: Closure) -> bool {
        !self.options.full_functions && self.written_out != Some(closure.env) && self.snapshot.label(closure).is_some()
    }

    pub fn abbreviation(&mut self, closure: Closure) {
        let Some((binder, ordinal)) = self.snapshot.label(closure) else { return };
        self.bracketed_if(true, ("[", "]"), |printer| {
            printer.text(printer.program.name(binder));
            if ordinal != 1 {
                printer.text("#");
                printer.text(itoa::Buffer::new().format(ordinal));
            }
        });
    }

    pub fn variable(&mut self, binder: BinderId) {
        match self.renamed.get(&binder).cloned() {
            Some(name) => self.text(&name),
            None => self.text(self.program.spelling(binder)),
        }
    }

    /// Names in brackets. A lone one without a type is not worth a line of its own.
    pub fn parameters(&mut self, brackets: (&str, &str), binders: &[BinderId], write: impl Fn(&mut Self, BinderId)) {
        let list = |printer: &mut Self| printer.separated(binders.iter().copied(), ", ", write);
        match *binders {
            [] => self.bracketed_if(true, brackets, list),
            [only] if self.program[only].ty.get().is_none() => self.bracketed_if(true, brackets, list),
            _ => self.enclosed(Group::List, brackets, list),
        }
    }

    /// `x: τ`, or `x` if it has no type, which is in scope from here on.
    pub fn parameter(&mut self, binder: BinderId) {
        self.variable(binder);
        self.enter(binder);
        if let Some(ty) = self.program[binder].ty.get() {
            self.text(": ");
            self.ty(ty);
        }
    }

    /// Puts `binder` in scope for the rest of the subterm in hand.
    pub fn enter(&mut self, binder: BinderId) {
        self.in_scope.push(binder);
    }

    /// Writes a value that is spelled like a name, such as `NaN`. A binder that would capture it is renamed.
    pub fn constant(&mut self, spelling: &str) {
        self.unrepeatable += 1;
        for &binder in self.in_scope.iter().filter(|&&binder| self.program.spelling(binder) == spelling) {
            self.renamed.entry(binder).or_insert_with(|| {
                self.captured_a_constant = true;
                let mut fresh = format!("{spelling}_");
                while self.program.symbol(&fresh).is_some() {
                    fresh.push('_');
                }
                fresh
            });
        }
        self.text(spelling);
    }

    pub fn address(&mut self, cell: Ref) {
        self.constant(&self.snapshot.heap.address(cell));
    }

    pub fn ty(&mut self, ty: TypeId) {
        if !self.full {
            let text = C::type_text(self.program, ty, &mut self.type_names);
            self.text(&text);
        }
    }
}
