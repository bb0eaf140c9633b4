//! JavaScripty, for `steplab test`.

use super::compare::ProgramCheck;
use super::edition::{Edition, Lab};
use super::fairness;
use super::layout::Layout;
use super::source::Writer;
use crate::lang::Registry;
use crate::lang::javascripty_trees::Construct;
use crate::marking::interpreters::comparison::{Comparison, Verdict};
use crate::marking::interpreters::testing::course::{Ask, Case, Course, Generator, LIMITS, Reply};
use crate::marking::interpreters::testing::tables::{self, TabledCourse};
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, JudgmentKind, Language, Result, Rule};

pub struct JavaScripty {
    edition: Edition,
    /// The language in which the table and the grammar are written. It has every construct.
    richest: Edition,
    // What the probes showed of the driver.
    shows_states: bool,
    has_big_steps: bool,
    has_interfaces: bool,
}

const TRIVIAL: [&str; 4] = ["1", "true", "1 + 2", "!true"];
/// Programs that between them have each piece of syntax by which the labs and editions differ.
const SYNTAX: [&str; 6] = [
    "const x = 1; x",
    "(function (x) { return x })(1)",
    "(function (x: number) { return x })(1)",
    "var x = 1; (function (ref y: number) { return y })(x)",
    "var x = 1; (function (y: ref number) { return y })(x)",
    "(function (y: name number) { return y })(1)",
];
/// Programs that only the older Lab 3 runs without an error.
const CONVERSIONS: [&str; 3] = ["true + 1", "1 - true", "-true"];
const INTERFACE: &str = "interface T {a: number}; const o = <T>({a: 1}); 1";

fn throws(reply: &Reply, classes: &[&str]) -> bool {
    Layout::new(&reply.lines).exception(0).is_some_and(|(_, exception)| classes.contains(&exception.class))
}

impl JavaScripty {
    pub fn new(language: &dyn Language, registry: &Registry) -> Option<Self> {
        let edition = Edition::new(Lab::of(language)?, registry)?;
        let richest = edition.other(Lab::new(5, 2016))?;
        Some(Self { edition, richest, shows_states: false, has_big_steps: false, has_interfaces: false })
    }

    /// As the probes leave it for a driver that has everything.
    #[cfg(test)]
    pub fn with_all_features(self) -> Self {
        let has_interfaces = self.reads(self.edition.lab, INTERFACE);
        Self { shows_states: true, has_big_steps: self.edition.lab.converts(), has_interfaces, ..self }
    }

    fn reads(&self, lab: Lab, text: &str) -> bool {
        self.edition.other(lab).is_some_and(|edition| edition.read_program(text).is_some())
    }

    /// The error for a driver of one of `labs`, given how that showed.
    fn mismatch(&self, labs: &[Lab], sign: &str) -> Diagnostic {
        let (own, names) = (self.edition.lab, labs.iter().map(|lab| format!("`--lang {}`", lab.name())));
        let other = if labs.iter().any(|lab| lab.number == own.number) { "edition" } else { "lab or edition" };
        let advice = (!labs.is_empty()).then(|| format!("try {}", names.collect::<Vec<_>>().join(" or ")));
        Diagnostic::usage(format!("the command speaks another {other} than {}: {sign}", own.name())).hints(advice)
    }

    /// Fails if the dumps, or the syntax that the driver refuses, are not those of this edition.
    fn check_edition(&self, texts: &[String], replies: &[Reply], ask: Ask) -> Result<()> {
        let own = self.edition.lab;
        let refused = texts.iter().zip(replies).find(|(_, reply)| throws(reply, &["SyntaxError"]));
        let mut labs = Lab::ALL.to_vec();
        let narrow = |labs: &mut Vec<Lab>, replies: &[Reply]| {
            let shown = replies.iter().filter_map(|reply| Layout::new(&reply.lines).programs().next());
            shown.filter(|shown| !shown.labs.is_empty()).for_each(|shown| labs.retain(|lab| shown.labs.contains(lab)));
        };
        narrow(&mut labs, replies);
        if refused.is_none() && (labs.is_empty() || labs.contains(&own)) {
            return Ok(());
        }
        let all = ask(&SYNTAX.map(str::to_owned))?;
        narrow(&mut labs, &all);
        let fits = |&lab: &Lab| {
            SYNTAX.iter().zip(&all).all(|(text, reply)| !self.reads(lab, text) || !throws(reply, &["SyntaxError"]))
        };
        labs.retain(|lab| *lab != own && fits(lab));
        let sign = refused.map_or("its dumps have other syntax classes".to_owned(), |(text, _)| {
            format!("it refuses {}", quoted(text))
        });
        Err(self.mismatch(&labs, &sign))
    }

    /// The two editions of Lab 3 read the same programs, and without dumps differ only in converting.
    fn check_conversions(&self, ask: Ask) -> Result<()> {
        let replies = ask(&CONVERSIONS.map(str::to_owned))?;
        let is_error = |reply: &Reply| throws(reply, &["TypeError", "TypeErrror", "DynamicTypeError"]);
        let is_value = |reply: &Reply| Layout::new(&reply.lines).exception(0).is_none();
        match self.edition.lab.converts() {
            true if replies.iter().all(is_error) => {
                Err(self.mismatch(&[Lab::new(3, 2024)], "it converts nothing to a number"))
            }
            false if replies.iter().all(is_value) => {
                Err(self.mismatch(&[Lab::new(3, 2014)], "it converts booleans to numbers"))
            }
            _ => Ok(()),
        }
    }
}

impl TabledCourse for JavaScripty {
    fn tables(&self) -> [&'static str; 2] {
        [include_str!("../programs/javascripty-aimed.txt"), include_str!("../programs/javascripty-grammar.txt")]
    }

    fn has_section(&self, section: &str) -> bool {
        let lab = self.edition.lab;
        match section {
            "untyped" => !lab.is_typed(),
            "typed" => lab.is_typed(),
            "memory" => lab.has_memory(),
            "by name" => lab.year == 2016 || lab == Lab::new(5, 2014),
            "interfaces" => self.has_interfaces,
            _ => true,
        }
    }

    fn translate(&self, text: &str) -> Option<String> {
        Some(Writer::for_driver(self.edition.lab).finish(self.richest.read_program(text)?.term()))
    }
}

impl Course for JavaScripty {
    fn language(&self) -> &dyn Language {
        &*self.edition.language
    }

    fn trivial(&self) -> Vec<String> {
        TRIVIAL.map(str::to_owned).into()
    }

    fn advice(&self) -> &'static str {
        "a driver takes a path inside its argument, as in `sbt \"runMain jsy.student.Lab3 --debug --keep-going {dir}\"`"
    }

    fn probe(&mut self, ask: Ask) -> Result<Vec<String>> {
        let lab = self.edition.lab;
        let own_syntax = SYNTAX.iter().filter(|text| self.reads(lab, text) && self.admit(text).is_some());
        let texts: Vec<String> = own_syntax.chain(&TRIVIAL[..2]).map(|&text| text.to_owned()).collect();
        let replies = ask(&texts)?;
        self.check_edition(&texts, &replies, ask)?;
        self.shows_states = replies.iter().any(|reply| Layout::new(&reply.lines).first.is_some());
        let mut notes = Vec::new();
        if !self.shows_states {
            notes.push(
                "No states were seen, so only output and values were compared. With `--debug` a driver prints them."
                    .to_owned(),
            );
            if !lab.is_typed() {
                self.check_conversions(ask)?;
            }
        }
        let big_steps = texts.iter().zip(&replies).filter_map(|(text, reply)| {
            let (program, layout) = (self.edition.read_program(text)?, Layout::new(&reply.lines));
            Some(ProgramCheck::new(&self.edition, &layout, &program, &LIMITS).compare_big_steps()?.agrees())
        });
        let big_steps: Vec<bool> = big_steps.collect();
        self.has_big_steps = big_steps.iter().filter(|&&is_right| is_right).count() > 2;
        if !big_steps.is_empty() && !self.has_big_steps {
            notes.push("The big-step half fails even on the simplest programs, so it was not tested.".to_owned());
        }
        if self.reads(lab, INTERFACE) {
            let replies = ask(&[INTERFACE.to_owned()])?;
            self.has_interfaces = replies.iter().all(|reply| self.compare(INTERFACE, reply).agrees());
            notes.extend(
                (!self.has_interfaces)
                    .then(|| "Interfaces are extra credit and do not work yet, so they were not tested.".to_owned()),
            );
        }
        Ok(notes)
    }

    fn aimed(&self) -> Vec<Case> {
        tables::aimed(self)
    }

    fn generator(&self, seed: u64) -> Generator<'_> {
        tables::generator(self, seed)
    }

    fn kindred(&self) -> &'static [&'static str] {
        &[
            "DoAndTrue DoAndFalse DoOrTrue DoOrFalse",
            "EvalAndTrue EvalAndFalse EvalOrTrue EvalOrFalse",
            "EvalIfTrue EvalIfFalse",
            "EvalCall EvalCallRec",
            "EvalPlusNumber EvalPlusString1 EvalPlusString2",
            "EvalInequalityNumber1 EvalInequalityNumber2 EvalInequalityString",
            "TypeArith TypePlusString",
            "TypeInequalityNumber TypeInequalityString",
            "TypeFunction TypeFunctionAnn TypeRecFunction TypeFunctionRec TypeFunctionMode TypeFunctionAnnMode TypeRecFunctionMode",
            "TypeCall TypeCallNameVar TypeCallRef",
            "TypeAssign TypeAssignVar TypeAssignField",
            "CastOkObjectUp CastOkObjectDown",
            "CastOkRoll CastOkUnroll",
            "NullErrorGetField NullErrorAssignField",
        ]
    }

    fn admit(&self, text: &str) -> Option<Case> {
        let rules = fairness::rules_if_fair(&self.edition, &self.edition.read_program(text)?, text, self.shows_states)?;
        Some(Case { text: text.to_owned(), aims: Vec::new(), rules })
    }

    fn atoms(&self) -> Vec<String> {
        ["1", "true", "\"a\""].map(str::to_owned).into()
    }

    fn respell(&self, text: &str) -> Option<String> {
        Some(Writer::for_driver(self.edition.lab).finish(self.edition.read_program(text)?.term()))
    }

    fn compare(&self, text: &str, Reply { lines, .. }: &Reply) -> Comparison {
        let layout = Layout::new(lines);
        let Some(program) = self.edition.read_program(text) else { return Comparison::unknown("it is not a program") };
        // The parser is the course's, so what it does is no fault of the student's.
        if layout.exception(0).is_some_and(|(_, exception)| exception.class == "SyntaxError") {
            return Comparison::unknown("the course's parser refuses it");
        }
        // Lowering is the student's, and leaves only the names of interfaces to compare.
        let shown = layout.programs().next().map(|reading| reading.state);
        if shown.as_ref().is_some_and(|shown| !shown.lowered().term().is_same(program.lowered().term())) {
            return Comparison::unknown("the driver shows another program than it was given");
        }
        let has_interface = program.term().has(|construct| construct == Construct::Interface);
        let program = shown.filter(|_| !has_interface || layout.first.is_some()).unwrap_or(program);
        let run = ProgramCheck::new(&self.edition, &layout, &program, &LIMITS);
        let mut comparison = run.compare(self.shows_states);
        if self.has_big_steps
            && !matches!(comparison.verdict, Verdict::Differs(_))
            && let Some(big) = run.compare_big_steps()
        {
            comparison.passed.extend(&big.passed);
            if !big.agrees() {
                comparison.verdict = big.verdict;
            }
        }
        comparison
    }

    fn rules(&self) -> Vec<Rule> {
        let is_tested = |judgment, rule: Rule| match judgment {
            JudgmentKind::Eval => self.has_big_steps,
            JudgmentKind::Cast => self.has_interfaces || !self.edition.rules("CastOkRoll CastOkUnroll").contains(&rule),
            judgment => judgment != JudgmentKind::Side,
        };
        self.language()
            .rules()
            .iter()
            .filter(|entry| is_tested(entry.judgment, entry.rule))
            .map(|entry| entry.rule)
            .collect()
    }
}
