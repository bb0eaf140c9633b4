//! Marks whole files: chooses the language and the reading that make most sense of each, and sums up its problems.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::marking::{Mark, Marking, SetTerm, names_language};
use super::reading::{Definitions, Grouping, Parsers, TermReader, Work, cleaned, problems};
use super::seek::Effort;
use super::summary::{in_order_of, summed_up};
use super::written::Requirements;
use crate::lang::Registry;
use crate::marking::assignment::Assignment;
use crate::marking::derivations::{FoundTrees, TreeOptions, mark_trees};
use crate::marking::text::cleaned::Cleaned;
use crate::marking::text::prose::opens_with_sentence;
use crate::marking::text::rule_names::RuleNames;
use crate::marking::text::typography::as_shown;
use crate::marking::verdict::{Status, Verdict};
use crate::semantics::{Entry, Language, Limits, Source};

/// Languages that share a lexicon, in the order to try them.
type Family = Vec<Rc<dyn Language>>;

/// What marking says about a file.
pub struct FileMarks {
    /// That on its first wrong problem, or else its first unreadable one.
    pub verdict: Verdict,
    pub problems: Vec<Verdict>,
}

impl From<Verdict> for FileMarks {
    fn from(verdict: Verdict) -> Self {
        Self { verdict, problems: Vec::new() }
    }
}

pub struct Marker<'a> {
    registry: &'a Registry,
    limits: Limits,
    requirements: Requirements,
    assignment: Option<Assignment>,
    set_term: Option<SetTerm>,
    /// `NAME = TERM` lines that hold for every file.
    definitions: String,
    /// By the names of a family's languages.
    rule_names: RefCell<FxHashMap<Vec<&'static str>, Rc<RuleNames>>>,
}

/// The marks of a file under one reading.
struct Outcome {
    marks: Vec<Mark>,
    /// Some first term is a state that only this family can have, such as a stack configuration.
    is_recognised: bool,
}

impl Outcome {
    /// The line of the first step that is wrong.
    fn first_mistake(&self) -> Option<usize> {
        let wrong = self.marks.iter().find(|mark| mark.verdict.status == Status::Wrong)?;
        wrong.verdict.place.as_ref().map(|place| place.line())
    }

    fn count(&self, status: Status) -> usize {
        self.marks.iter().filter(|mark| mark.verdict.status == status).count()
    }

    fn has(&self, status: Status) -> bool {
        self.count(status) > 0
    }

    fn is_correct(&self) -> bool {
        !self.marks.is_empty() && !self.has(Status::Wrong) && !self.has(Status::Unreadable)
    }

    fn accepted(&self) -> usize {
        self.marks.iter().map(Mark::accepted).sum()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Verdict,
    /// A mark for each line too.
    #[cfg_attr(not(target_family = "wasm"), allow(dead_code, reason = "the site's editors use it"))]
    Lines,
}

/// Whether a comment in `source` holds only the name of `language`.
fn is_in_comment(source: &Source, language: &dyn Language) -> bool {
    let opener = language.lexicon().line_comment.unwrap_or(language.lexicon().block_comment.0);
    let text = &source.text;
    let mut ending_lines = text.lines().filter_map(|line| line.rfind(opener).map(|at| &line[at..]));
    let bracketed = |(at, _): (usize, &str)| text[at..].split_inclusive(')').next().unwrap_or_default();
    let mut before_arrows = text.match_indices(opener).take(8).map(bracketed);
    let is_its_name = |comment| names_language(comment, language);
    ending_lines.any(is_its_name) || before_arrows.any(is_its_name)
}

/// What one way of reading a file finds in it.
struct Contents {
    whole: Rc<Cleaned>,
    definitions: Definitions,
    work: Vec<Work>,
}

impl<'a> Marker<'a> {
    pub fn new(
        registry: &'a Registry,
        limits: Limits,
        requirements: Requirements,
        assignment: Option<Assignment>,
    ) -> Self {
        Self {
            registry,
            limits,
            requirements,
            assignment,
            set_term: None,
            definitions: String::new(),
            rule_names: RefCell::default(),
        }
    }

    pub fn with_definitions(self, lines: &str) -> Self {
        Self { definitions: lines.to_owned(), ..self }
    }

    pub(super) fn setting(self, term: SetTerm) -> Self {
        Self { set_term: Some(term), ..self }
    }

    /// Marks `source`, which is in one of `named`, or in any language if there are none.
    pub fn mark(&self, source: &Rc<Source>, named: &[Rc<dyn Language>]) -> FileMarks {
        let marks = self.trees_and_reductions(source, named);
        let problems = match &self.assignment {
            Some(assignment) => in_order_of(assignment, marks, source),
            None => marks.into_iter().map(|mark| mark.verdict).collect(),
        };
        FileMarks { verdict: summed_up(&problems, source), problems }
    }

    /// The languages that a comment in `source` may name.
    fn possible(&self, source: &Source, named: &[Rc<dyn Language>]) -> Vec<Rc<dyn Language>> {
        match named {
            [] => [self.registry.all(), &self.registry.shipped_named_in(&source.text)].concat(),
            _ => named.to_vec(),
        }
    }

    fn trees_and_reductions(&self, source: &Rc<Source>, named: &[Rc<dyn Language>]) -> Vec<Mark> {
        let possible = self.possible(source, named);
        let families = self.families(source, named, &possible).into_iter().flat_map(|(family, _)| family);
        let mut languages: Family = families.collect();
        languages.sort_by_key(|language| possible.len() == 1 || !is_in_comment(source, &**language));
        let definitions = self.definitions.clone();
        let options =
            TreeOptions { requires_rules: self.requirements.rule_names, definitions, ..TreeOptions::new(self.limits) };
        let shown = as_shown(source);
        let found = mark_trees(&shown, &languages, &options);
        if found.verdicts.is_empty() {
            return self.marks(source, named, Purpose::Verdict);
        } else if let Some(marks) = self.as_reductions(&shown, &found, named) {
            return marks;
        }
        // Beside a tree, a term with no arrow only says what the tree is about.
        let is_all_trees = found.rest.text.trim().is_empty();
        let mut marks = if is_all_trees { Vec::new() } else { self.marks(&found.rest, named, Purpose::Verdict) };
        marks.retain(Mark::has_steps);
        marks.extend(found.verdicts.into_iter().map(|(offset, verdict)| Mark { offset, ..Mark::of(verdict) }));
        marks.sort_by_key(|mark| mark.offset);
        marks
    }

    /// The marks of `source` if all that was taken for trees is surely reductions, perhaps with lines drawn between
    /// them. A language's terms may hold turnstiles and whatever else trees are known by.
    fn as_reductions(&self, source: &Rc<Source>, found: &FoundTrees, named: &[Rc<dyn Language>]) -> Option<Vec<Mark>> {
        let is_bar = |line: &str| line.trim().chars().all(|next| "-─━_=".contains(next));
        let lines = source.text.lines().zip(found.rest.text.lines()).zip(source.place(0..0).line()..);
        let taken = lines.filter(|((line, left), _)| line != left).map(|((line, _), number)| (number, line));
        let (bars, others): (Vec<_>, Vec<_>) = taken.partition(|(_, line)| is_bar(line));
        let has_step = || source.text.lines().any(|line| line.trim_start().starts_with("--> "));
        let is_unreadable = found.verdicts.iter().any(|(_, verdict)| verdict.status == Status::Unreadable);
        let is_doubtful = !bars.is_empty() || is_unreadable || has_step();
        let marks = is_doubtful.then(|| self.marks(source, named, Purpose::Verdict))?;
        // No line of a tree has two steps in a row.
        let is_sure =
            |mark: &&Mark| (mark.verdict.status == Status::Correct && mark.has_steps()) || mark.accepted() > 1;
        let read: FxHashSet<usize> = marks.iter().filter(is_sure).flat_map(|mark| &mark.work_lines).copied().collect();
        let is_an_axiom = others.len() == 1 && !is_unreadable && !has_step();
        (!is_an_axiom && others.iter().all(|(number, _)| read.contains(number))).then_some(marks)
    }

    /// The marks of its reductions, in the language that makes most sense of them.
    pub(super) fn marks(&self, source: &Rc<Source>, named: &[Rc<dyn Language>], purpose: Purpose) -> Vec<Mark> {
        let possible = &self.possible(source, named);
        let mut best: Option<Outcome> = None;
        for (family, is_named) in self.families(source, named, possible) {
            let outcome = self.best_reading(source, &family, possible, purpose);
            let is_read =
                outcome.accepted() > 0 || outcome.is_recognised || (is_named && !outcome.has(Status::Unreadable));
            // Almost any text is a stack program, so a guess needs more to go on than that it runs.
            let is_settled =
                is_read || (best.is_none() && !outcome.marks.is_empty() && !outcome.has(Status::Unreadable));
            if is_settled || best.is_none() {
                best = Some(outcome);
            }
            if is_settled {
                break;
            }
        }
        best.map_or(Vec::new(), |outcome| outcome.marks)
    }

    /// The families to try, each with whether the file names it.
    fn families(
        &self,
        source: &Source,
        named: &[Rc<dyn Language>],
        possible: &[Rc<dyn Language>],
    ) -> Vec<(Family, bool)> {
        let set = self.assignment.as_ref().and_then(|assignment| assignment.language.as_ref());
        let mut usual = if named.is_empty() { self.registry.default_family() } else { named.to_vec() };
        // The sheet's language comes first, so `1 + 2` is marked alike on all of a sheet that needs a richer level.
        if let Some(set) = set.filter(|set| possible.iter().any(|language| language.name() == set.name())) {
            usual.retain(|language| language.extensions() == set.extensions() && language.name() != set.name());
            usual.insert(0, Rc::clone(set));
        }
        let mut families = Vec::new();
        for language in
            possible.iter().filter(|_| possible.len() > 1).filter(|language| is_in_comment(source, &***language))
        {
            if language.extensions() != usual[0].extensions() {
                families.push((vec![Rc::clone(language)], true));
            } else if usual.iter().all(|own| own.name() != language.name()) {
                usual.push(Rc::clone(language));
            }
        }
        let is_other = |other: &Rc<dyn Language>| named.is_empty() && other.extensions() != usual[0].extensions();
        let others: Vec<_> =
            self.registry.principal().into_iter().filter(is_other).map(|other| (vec![other], false)).collect();
        families.into_iter().chain([(usual, false)]).chain(others).collect()
    }

    fn contents(&self, source: &Rc<Source>, family: &Family, terms: &TermReader, grouping: Grouping) -> Contents {
        let given = match &self.set_term {
            Some(set) => set.definitions.clone(),
            None => {
                Definitions::in_program(&Entry::program(Source::typed(&*self.definitions), self.limits), &*family[0]).0
            }
        };
        let whole = cleaned(source, &Parsers { languages: family, terms, definitions: &given }, grouping);
        let (definitions, whole) = given.and_those_in(whole, &*family[0], terms);
        let work = problems(&whole, &Parsers { languages: family, terms, definitions: &definitions }, grouping);
        Contents { whole, definitions, work }
    }

    fn marking<'m>(
        &'m self,
        whole: &Rc<Cleaned>,
        parsers: &'m Parsers,
        possible: &'m [Rc<dyn Language>],
    ) -> Marking<'m> {
        let Self { registry, requirements, .. } = *self;
        let assignment = self.assignment.as_ref();
        let set_term = self.set_term.as_ref().map(|set| &set.excerpt);
        Marking { whole: Rc::clone(whole), parsers, registry, possible, requirements, assignment, set_term }
    }

    /// The marks under the first reading that finds all right, or else under the one that gets furthest.
    fn best_reading(
        &self,
        source: &Rc<Source>,
        family: &Family,
        possible: &[Rc<dyn Language>],
        purpose: Purpose,
    ) -> Outcome {
        let key = family.iter().map(|language| language.name()).collect();
        let rules =
            Rc::clone(self.rule_names.borrow_mut().entry(key).or_insert_with(|| Rc::new(RuleNames::of(family))));
        let terms = &TermReader::new(rules, self.limits);
        let has_plain_arrows = source.text.lines().any(|line| line.trim_start().starts_with("-->"));
        let mut best: Option<(Outcome, usize)> = None;
        let mut tried: Vec<Contents> = Vec::new();
        for grouping in [Grouping::Lines, Grouping::Paragraphs, Grouping::Strict, Grouping::Whole] {
            // These two take every line for code, which is slow and hopeless in an essay.
            let is_essay = || {
                let sentences = source.text.lines().filter(|line| opens_with_sentence(line, family[0].lexicon()));
                matches!(grouping, Grouping::Strict | Grouping::Whole) && sentences.count() > 8
            };
            if (grouping == Grouping::Strict && !has_plain_arrows) || is_essay() {
                continue;
            }
            let contents = self.contents(source, family, terms, grouping);
            let Contents { whole, definitions, work } = &contents;
            if tried.iter().any(|earlier| earlier.work == *work && earlier.whole.text == whole.text) {
                continue;
            }
            let parsers = Parsers { languages: family, terms, definitions };
            let marks = self.marking(whole, &parsers, possible).marks(work, &mut Effort::for_text(source.text.len()));
            let mut outcome = Outcome { marks, is_recognised: false };
            let is_state =
                |item: &Work| matches!(item, Work::Problem(own) if parsers.is_only_a_state(whole, &own.start));
            outcome.is_recognised = outcome.accepted() == 0 && work.iter().any(is_state);
            let is_final =
                outcome.is_correct() || outcome.marks.iter().any(|mark| mark.verdict.is_limit && mark.verdict.step > 0);
            let is_better = |(best, _): &(Outcome, usize)| {
                let is_clearer = grouping == Grouping::Paragraphs
                    && work.iter().any(|item| matches!(item, Work::Problem(_)))
                    && best.has(Status::Unreadable)
                    && !outcome.has(Status::Unreadable);
                // Getting further by leaving more unread is no better.
                let is_fuller = outcome.count(Status::Unreadable) <= best.count(Status::Unreadable);
                // Nor is blaming a line that another reading finds right.
                let is_harsher = outcome.first_mistake().zip(best.first_mistake()).is_some_and(|(new, old)| new < old)
                    && !best.has(Status::Unreadable);
                outcome.is_correct()
                    || (is_fuller && !is_harsher && (outcome.accepted(), is_clearer) > (best.accepted(), false))
            };
            if best.as_ref().is_none_or(is_better) {
                best = Some((outcome, tried.len()));
            }
            tried.push(contents);
            if is_final {
                break;
            }
        }
        let Some((mut outcome, index)) = best else { unreachable!("the first reading is always kept") };
        let parsers = Parsers { languages: family, terms, definitions: &tried[index].definitions };
        let marking = self.marking(&tried[index].whole, &parsers, possible);
        let mut effort = Effort::for_text(source.text.len());
        for mark in &mut outcome.marks {
            match purpose {
                Purpose::Verdict => marking.look_elsewhere(mark, &mut effort),
                Purpose::Lines => marking.mark_each_line(mark, &mut effort),
            }
        }
        outcome
    }
}
