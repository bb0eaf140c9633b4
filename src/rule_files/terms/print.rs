//! Writes terms with the spelling and spacing of the grammar, and only the parentheses that reading them needs.

use num_traits::Signed;

use super::breaks::{is_sequence, may_break_before};
use super::fusing::fuses;
use super::grammar::{Form, Grammar, NUMBER, Piece, Terminal};
use super::spelling::quoted_string;
use super::term::{Data, Kind, Term, unknown_text};
use crate::semantics::{Cue, Group, Layout, Markup, Style, ViewOptions};
use crate::syntax::numbers::with_number_text;

/// A subterm to mark, by the holes that lead to it.
#[derive(Clone, Copy)]
pub struct Mark<'p> {
    pub path: &'p [usize],
    pub style: Style,
}

/// What is left of the paths to the redex and to the product.
pub type Marks<'p> = [Option<Mark<'p>>; 2];

/// The terminals that end the holes around a term, as an index into [`Printer::endings`].
type Endings = Option<usize>;

enum Task<'t> {
    Term { term: &'t Term, marks: Marks<'t>, endings: Endings, is_bracketed: bool, joins: bool },
    Token(&'t str),
    Space,
    Cue(Cue),
    EndMark(usize),
}

pub struct Printer<'t> {
    grammar: &'t Grammar,
    options: ViewOptions,
    out: Markup,
    /// Where the last token starts, if no space has followed it.
    touching: Option<usize>,
    /// Each a terminal and the rest of its list.
    endings: Vec<(Terminal, Endings)>,
    /// Large terms before the redex are left out, so that it comes within the budget.
    seeks_redex: bool,
    /// The form that is written `-(1)`, so as not to look like a number.
    negation: Option<Kind>,
    pub is_cut: bool,
}

pub fn is_negative(term: &Term) -> bool {
    match &term.data {
        Data::Integer(number) => number.is_negative(),
        Data::Float(number) => number.is_sign_negative() && !number.is_nan(),
        _ => false,
    }
}

/// `term` on one line, in about `budget` characters.
pub fn text(grammar: &Grammar, term: &Term, budget: usize) -> String {
    written(grammar, term, ViewOptions { budget, ..ViewOptions::SCREEN }).text
}

/// A part of a state, in which the negation of a number is told from a negative number.
pub fn written(grammar: &Grammar, term: &Term, options: ViewOptions) -> Markup {
    let mut printer = Printer::new(grammar, options).showing_negations();
    printer.term(term, [None, None], None);
    printer.finish()
}

pub fn result_text(grammar: &Grammar, term: &Term, options: ViewOptions) -> String {
    let mut printer = Printer::new(grammar, options);
    printer.term(term, [None, None], None);
    printer.finish().text
}

impl<'t> Printer<'t> {
    pub fn new(grammar: &'t Grammar, options: ViewOptions) -> Self {
        Self {
            grammar,
            options,
            out: Markup::default(),
            touching: None,
            endings: Vec::new(),
            seeks_redex: false,
            negation: None,
            is_cut: false,
        }
    }

    pub fn showing_negations(self) -> Self {
        Self { negation: self.grammar.prefix_minus(), ..self }
    }

    pub fn finish(mut self) -> Markup {
        self.out.marks.sort_by_key(|&(_, style)| style != Style::Redex);
        self.out
    }

    /// Writes a part of a judgment. The holes take `terms`, each with its marks.
    pub fn row(&mut self, row: &[Piece], terms: &'t [Term], marks: &dyn Fn(usize) -> Marks<'t>) {
        let has_hole = row.iter().any(|piece| piece.terminal.is_none());
        if let Some(last) = terms.first().filter(|first| has_hole && self.grammar.forms[first.kind()].is_last_state) {
            return self.term(last, marks(0), None);
        }
        let mut holes = terms.iter().enumerate();
        let is_grouped = row.len() > 1;
        let mut is_first = true;
        self.cue_if(is_grouped, Cue::Open(Group::Flow));
        for (index, piece) in row.iter().enumerate() {
            let filling = if piece.terminal.is_none() { holes.next() } else { None };
            if filling.is_some_and(|(_, term)| self.is_silent(term)) {
                continue;
            }
            if !std::mem::take(&mut is_first) && piece.is_spaced {
                self.space();
                self.cue_if(piece.terminal.is_none(), Cue::Break);
            }
            if piece.terminal.is_some() {
                self.token(&piece.text);
            } else if let Some((hole, term)) = filling {
                // A list's own separator cannot be mistaken at the top of a judgment.
                let is_list = self.grammar.forms[term.kind()].list.is_some();
                let ending = row.get(index + 1).and_then(|next| next.terminal).filter(|_| !is_list);
                self.term(term, marks(hole), ending);
            }
        }
        self.cue_if(is_grouped, Cue::Close);
    }

    fn is_silent(&self, term: &Term) -> bool {
        self.form(term).is_some_and(|form| form.is_silent)
    }

    /// Writes a term that `ending` follows. If it is over the budget, the part around the redex is kept.
    pub fn term(&mut self, term: &'t Term, marks: Marks<'t>, ending: Option<Terminal>) {
        let before = (self.out.text.len(), self.out.marks.len(), self.out.cues.len(), self.touching);
        let endings = self.ended_by(ending, None);
        let is_whole = self.write(term, marks, endings);
        self.is_cut |= !is_whole;
        let Some(redex) = marks[0].filter(|_| !is_whole) else { return };
        let start =
            self.out.marks[before.1..].iter().find(|(_, style)| *style == redex.style).map(|(span, _)| span.start);
        if start.is_some_and(|start| start - before.0 < self.options.budget / 4 * 3) {
            return;
        }
        self.out.text.truncate(before.0);
        self.out.marks.truncate(before.1);
        self.out.cues.truncate(before.2);
        (self.touching, self.seeks_redex) = (before.3, true);
        let (outer, inner) = redex.path.split_at(redex.path.len().saturating_sub(self.options.budget / 50));
        let below = |mark: Mark<'t>| Some(Mark { path: mark.path.strip_prefix(outer)?, ..mark });
        if !outer.is_empty() {
            self.token("… ");
        }
        let marks = [Some(Mark { path: inner, ..redex }), marks[1].and_then(below)];
        if self.write(term.below(outer), marks, endings) && !outer.is_empty() {
            self.token(" …");
        }
        self.seeks_redex = false;
    }

    /// Gives whether all of it came within the budget.
    fn write(&mut self, term: &'t Term, marks: Marks<'t>, endings: Endings) -> bool {
        let (start, mut is_whole) = (self.out.text.len(), true);
        let mut tasks = vec![Task::Term { term, marks, endings, is_bracketed: false, joins: false }];
        let mut open_groups = 0;
        while let Some(task) = tasks.pop() {
            if is_whole && self.out.text.len() - start > self.options.budget {
                is_whole = false;
                self.out.text.push('…');
                self.cue_if(true, Cue::Cut);
                (0..open_groups).for_each(|_| self.cue_if(true, Cue::Close));
            }
            match task {
                Task::EndMark(index) => {
                    let span = &mut self.out.marks[index].0;
                    // A space that keeps two tokens apart is no part of the second.
                    span.start += usize::from(self.out.text[span.start..].starts_with(' '));
                    span.end = self.out.text.len();
                }
                _ if !is_whole => {}
                Task::Token(text) => self.token(text),
                Task::Space => self.space(),
                Task::Cue(cue) => {
                    open_groups += isize::from(matches!(cue, Cue::Open(_))) - isize::from(cue == Cue::Close);
                    self.cue_if(true, cue);
                }
                Task::Term { term, marks: [None, _], .. }
                    if self.seeks_redex
                        && term.size > 1
                        && self.out.text.len() - start + 4 * term.size as usize > self.options.budget / 3 =>
                {
                    self.token("…");
                }
                Task::Term { term, marks, endings, is_bracketed, joins } => {
                    if is_bracketed || self.is_forbidden(term, endings) {
                        // Statements in parentheses are laid out as a block.
                        let joins = self.form(term).is_some_and(is_sequence);
                        let cue = |cue: Cue| joins.then_some(Task::Cue(cue));
                        let inner = Task::Term { term, marks, endings: None, is_bracketed: false, joins };
                        let opening = [cue(Cue::Open(Group::Block)), Some(Task::Token("(")), cue(Cue::Break)];
                        let rest = [Some(inner), cue(Cue::Align), Some(Task::Token(")")), cue(Cue::Close)];
                        tasks.extend(opening.into_iter().chain(rest).flatten().rev());
                        continue;
                    }
                    let is_labelled = term.label.is_some() && !self.options.full_functions;
                    for mark in marks.iter().flatten().filter(|mark| mark.path.is_empty() || is_labelled) {
                        self.seeks_redex &= mark.style != Style::Redex;
                        tasks.push(Task::EndMark(self.out.marks.len()));
                        self.out.marks.push((self.out.text.len()..self.out.text.len(), mark.style));
                    }
                    match self.atom(term) {
                        Some(text) => self.token(&text),
                        None => {
                            let from = tasks.len();
                            self.expand(term, (marks, endings, joins), &mut tasks);
                            tasks[from..].reverse();
                        }
                    }
                }
            }
        }
        is_whole && self.out.text.len() - start <= self.options.budget.saturating_add(1)
            || term.size == 1 && self.fits(term)
    }

    /// Whether a literal was written whole.
    fn fits(&self, term: &Term) -> bool {
        !matches!(&term.data, Data::Text(text) if text.len() > self.options.budget)
    }

    fn atom(&self, term: &Term) -> Option<String> {
        if let Some(label) = term.label.filter(|_| !self.options.full_functions) {
            return Some(format!("[{}]", self.grammar.name_text(label)));
        }
        Some(match &term.data {
            Data::Integer(number) => number.to_string(),
            Data::Float(number) => with_number_text(*number, str::to_owned),
            Data::Text(text) if text.chars().nth(self.options.budget).is_some() => {
                quoted_string(text, self.options.budget) + "…"
            }
            Data::Text(text) => quoted_string(text, usize::MAX),
            Data::Address(address) => format!("@{address}"),
            Data::Name(name) => self.grammar.name_text(*name).to_string(),
            Data::Unknown(number, _) => unknown_text(*number),
            _ if self.is_silent(term) => "ε".to_owned(),
            _ => return None,
        })
    }

    /// The form that `term` is written in, unless a label stands for it.
    fn form(&self, term: &Term) -> Option<&'t Form> {
        (term.label.is_none() || self.options.full_functions).then(|| &self.grammar.forms[term.kind()])
    }

    fn is_ending(&self, terminal: Terminal, endings: Endings) -> bool {
        std::iter::successors(endings, |&at| self.endings[at].1).any(|at| self.endings[at].0 == terminal)
    }

    fn is_forbidden(&self, term: &Term, endings: Endings) -> bool {
        let Some(form) = self.form(term) else { return false };
        let has_separator = form.list.is_none_or(|list| !self.is_silent(&term.kids()[list.older]));
        let infix = form.infix().filter(|_| has_separator);
        [infix, form.awaits].into_iter().flatten().any(|terminal| self.is_ending(terminal, endings))
    }

    fn ended_by(&mut self, terminal: Option<Terminal>, rest: Endings) -> Endings {
        let Some(terminal) = terminal.filter(|&terminal| !self.is_ending(terminal, rest)) else { return rest };
        self.endings.push((terminal, rest));
        Some(self.endings.len() - 1)
    }

    /// The tasks for a form, in the order of writing. If it `joins`, it lays out as a part of its parent's group.
    fn expand(
        &mut self,
        term: &'t Term,
        (marks, endings, joins): (Marks<'t>, Endings, bool),
        tasks: &mut Vec<Task<'t>>,
    ) {
        let form = &self.grammar.forms[term.kind()];
        let (row, last) = (&form.row, form.row.len() - 1);
        let is_sequence = is_sequence(form);
        let group = (!joins && last > 0).then_some(if is_sequence { Group::Program } else { Group::Flow });
        tasks.extend(group.map(|group| Task::Cue(Cue::Open(group))));
        let separator = form.list.and_then(|list| list.separator);
        let unneeded = separator.filter(|_| form.list.is_some_and(|list| self.is_silent(&term.kids()[list.older])));
        let mut holes = 0..;
        let mut is_first = true;
        for (index, piece) in row.iter().enumerate() {
            let hole = if piece.terminal.is_none() { holes.next() } else { None };
            if unneeded == Some(index) || hole.is_some_and(|hole| self.is_silent(&term.kids()[hole])) {
                continue;
            }
            let is_spaced = !std::mem::take(&mut is_first) && piece.is_spaced;
            let text_at = |at: usize| row.get(at).filter(|piece| piece.terminal.is_some()).map(|piece| &*piece.text);
            let in_braces =
                hole.is_some() && index > 0 && (text_at(index - 1), text_at(index + 1)) == (Some("{"), Some("}"));
            if in_braces {
                tasks.extend([Task::Cue(Cue::Open(Group::Body)), Task::Cue(Cue::Break)]);
            } else if is_spaced && if is_sequence { index == last } else { may_break_before(row, index) } {
                tasks.push(Task::Cue(Cue::Break));
            }
            if is_spaced {
                tasks.push(Task::Space);
            }
            let Some(hole) = hole else {
                tasks.push(Task::Token(&piece.text));
                continue;
            };
            let kid = &term.kids()[hole];
            let is_edge = form.is_edge(index);
            let kid_form = self.form(kid);
            let around = if is_edge { Some((form, index == 0)) } else { self.framed(term, index) };
            let is_bracketed = around.zip(kid_form).is_some_and(|((outer, on_left), inner)| match is_negative(kid) {
                true => on_left || outer.is_listed,
                false => inner.has_edge() && inner.level < outer.needs(on_left),
            });
            let is_bracketed =
                is_bracketed || (self.negation == Some(term.kind()) && kid_form.is_some() && kid.kind() == NUMBER);
            let inherited = endings.filter(|_| index == 0 || index == last);
            let endings = self.ended_by(form.ending(index).filter(|_| !is_edge), inherited);
            let joins = match is_sequence {
                true => index == last && kid_form.is_some_and(super::breaks::is_sequence),
                false => (is_edge || form.list.is_some()) && kid.kind() == term.kind(),
            };
            let below = |mark: Option<Mark<'t>>| Some(Mark { path: mark?.path.strip_prefix(&[hole])?, ..mark? });
            tasks.push(Task::Term { term: kid, marks: marks.map(below), endings, is_bracketed, joins });
            if in_braces {
                tasks.extend([Task::Cue(Cue::Align), Task::Cue(Cue::Close)]);
            }
        }
        tasks.extend(group.map(|_| Task::Cue(Cue::Close)));
    }

    /// Where `term` is a frame such as `_ + e`, and has an operand at `index` of its row: the form that it is a frame
    /// of, and whether that operand is its left one.
    fn framed(&self, term: &Term, index: usize) -> Option<(&'t Form, bool)> {
        let (forms, row) = (&self.grammar.forms, &self.grammar.forms[term.kind()].row);
        let blank = row.iter().position(|piece| piece.terminal.is_some() && &*piece.text == "_")?;
        let first = [0, row.len() - 1].contains(&index).then_some(blank.min(index))?;
        let mut kids = term.kids().iter();
        let terminal = |(at, piece): (usize, &Piece)| {
            // An operator may stand in a hole of its own.
            let own = piece.terminal.or_else(|| forms[kids.next()?.kind()].sole_terminal());
            own.filter(|_| at != blank && at != index)
        };
        let shape: Vec<Option<Terminal>> = row.iter().enumerate().map(terminal).collect();
        let whole = &forms[self.grammar.form_of(&shape[first..])?];
        whole.is_edge(index - first).then_some((whole, index == 0))
    }

    fn cue_if(&mut self, is_wanted: bool, cue: Cue) {
        if is_wanted && self.options.layout != Layout::OneLine {
            self.out.cue(cue);
        }
    }

    fn space(&mut self) {
        self.out.text.push(' ');
        self.touching = None;
    }

    fn token(&mut self, text: &str) {
        if self.touching.is_some_and(|start| fuses(self.grammar, self.out.text.split_at(start), text)) {
            self.space();
        }
        self.touching = Some(self.out.text.len());
        self.out.text.push_str(text);
    }
}
