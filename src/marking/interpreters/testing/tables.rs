//! Reads a course's table of aimed programs, and draws programs from its grammar.
//!
//! In both, `#` starts a line of comment, and `== name` a section that only some languages have.
//!
//! A line of the table is a program, perhaps after `[Rule Rule]`, the rules that it aims at. `‹a¦b›` makes one program
//! with `a` and one with `b`.
//!
//! A line of the grammar is `symbol ::= text`, or `symbol x ::= text` for use only where `x` is in scope. In the text,
//! `‹symbol›` stands for an expansion, `‹symbol x y›` for one with those names in scope too, and `‹n›` for a digit.

use fastrand::Rng;

use super::course::{Case, Course, Generator};

/// A course whose programs come from such files.
pub trait TabledCourse: Course {
    /// The table of aimed programs, and the grammar of generated ones.
    fn tables(&self) -> [&'static str; 2];

    /// Whether the lines under `== section` in those are for this language.
    fn has_section(&self, _section: &str) -> bool {
        true
    }

    /// A program of the table or the grammar, in this language's own syntax.
    fn translate(&self, text: &str) -> Option<String> {
        Some(text.to_owned())
    }
}

fn lines<'t>(text: &'t str, course: &dyn TabledCourse) -> Vec<&'t str> {
    let mut is_wanted = true;
    let is_content = |line: &&str| {
        if let Some(section) = line.strip_prefix("== ") {
            is_wanted = course.has_section(section);
        }
        is_wanted && !line.is_empty() && !line.starts_with("== ") && !line.starts_with("# ")
    };
    text.lines().filter(is_content).collect()
}

/// What comes before the first `‹…›`, what is inside it, and what follows.
fn first_hole(text: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = text.split_once('‹')?;
    rest.split_once('›').map(|(inside, after)| (before, inside, after))
}

pub(super) fn alternatives(text: &str) -> Vec<String> {
    let Some((before, inside, after)) = first_hole(text) else { return vec![text.to_owned()] };
    let endings = alternatives(after);
    inside.split('¦').flat_map(|choice| endings.iter().map(move |ending| format!("{before}{choice}{ending}"))).collect()
}

/// The programs of the table that the language has, simplest rules first.
pub fn aimed(course: &dyn TabledCourse) -> Vec<Case> {
    let case = |line: String| {
        let (aims, text) = line.strip_prefix('[').and_then(|rest| rest.split_once("] ")).unwrap_or(("", &line));
        let mut case = course.admit(&course.translate(text)?)?;
        let named = aims.split(' ').filter_map(|name| Some(course.language().rule(name)?.rule));
        case.aims.splice(0..0, named);
        Some(case)
    };
    let mut seen = rustc_hash::FxHashSet::default();
    let cases = lines(course.tables()[0], course).into_iter().flat_map(alternatives).filter_map(case);
    cases.filter(|case| seen.insert(case.text.clone())).collect()
}

struct Production {
    symbol: &'static str,
    needs: Option<&'static str>,
    text: &'static str,
}

pub fn generator(course: &dyn TabledCourse, seed: u64) -> Generator<'_> {
    let mut grammar = Grammar::new(course, seed);
    Box::new(move || grammar.draw(course))
}

struct Grammar {
    productions: Vec<Production>,
    random: Rng,
}

impl Grammar {
    fn new(course: &dyn TabledCourse, seed: u64) -> Self {
        let production = |line: &'static str| {
            let (head, text) = line.split_once(" ::= ")?;
            let mut words = head.split_whitespace();
            Some(Production { symbol: words.next()?, needs: words.next(), text })
        };
        let productions = lines(course.tables()[1], course).into_iter().filter_map(production).collect();
        Self { productions, random: Rng::with_seed(seed) }
    }

    /// Nothing if the one drawn is not a fair test.
    fn draw(&mut self, course: &dyn TabledCourse) -> Option<Case> {
        const LONGEST: usize = 300;
        let depth = self.random.u32(2..=4);
        let text = self.expand("program", &[], depth).filter(|text| text.len() <= LONGEST)?;
        course.admit(&course.translate(&text)?)
    }

    /// Once `depth` is used up, it takes a text with the fewest holes.
    fn expand(&mut self, symbol: &str, scope: &[&str], depth: u32) -> Option<String> {
        if symbol == "n" {
            return Some(self.random.u32(0..=9).to_string());
        }
        let fits = |own: &&Production| own.symbol == symbol && own.needs.is_none_or(|name| scope.contains(&name));
        let holes = |text: &str| text.matches('‹').count() - text.matches("‹n›").count();
        let mut texts: Vec<&str> = self.productions.iter().filter(fits).map(|own| own.text).collect();
        let fewest = texts.iter().map(|text| holes(text)).min()?;
        texts.retain(|text| depth > 0 || holes(text) == fewest);
        let (mut rest, mut text) = (texts[self.random.u32(0..texts.len() as u32) as usize], String::new());
        while let Some((before, inside, after)) = first_hole(rest) {
            let mut words = inside.split(' ');
            let symbol = words.next()?;
            let scope: Vec<&str> = scope.iter().copied().chain(words).collect();
            text = text + before + &self.expand(symbol, &scope, depth.saturating_sub(1))?;
            rest = after;
        }
        Some(text + rest)
    }
}
