//! Every answer key passes, and none does once a leaf, a label or the order of its steps has been changed.

use fastrand::Rng;
use serde_json::Value;

use crate::common::steplab_in;
use crate::{exercises, is_thorough, verdicts};

#[rustfmt::skip]
const LANGUAGES: [&str; 15] = [
    "jsy3", "jsy4", "jsy5", "stack", "scala", "jsy4-2016", "jsy5-2016", "jsy3-2024", "jsy4-2024", "jsy5-2024",
    "arith", "lambda", "lambda-normal", "imp", "stlc",
];

/// A key as its first term, and then each term with its rules.
#[derive(Clone)]
struct Key {
    start: String,
    steps: Vec<(String, String)>,
}

impl Key {
    fn read(text: &str) -> Self {
        let (start, steps) = text.trim_end().split_once("\n--> ").unwrap_or((text, ""));
        let step = |line: &str| line.rsplit_once("    by ").map(|(term, rules)| (term.to_owned(), rules.to_owned()));
        Self { start: start.to_owned(), steps: steps.split("\n--> ").filter_map(step).collect() }
    }

    fn text(&self) -> String {
        let lines = self.steps.iter().map(|(term, rules)| format!("--> {term}    by {rules}\n"));
        format!("{}\n{}", self.start, lines.collect::<String>())
    }

    /// The same with one occurrence of some `old` in one term replaced by its `new`.
    fn with_replaced(
        &self,
        pairs: &[(&str, &str)],
        is_whole: fn(&str, &str) -> bool,
        random: &mut Rng,
    ) -> Option<Self> {
        let mut places = Vec::new();
        for (index, (term, _)) in self.steps.iter().enumerate() {
            for &(old, new) in pairs {
                let whole = term.match_indices(old).filter(|(at, _)| is_whole(&term[..*at], &term[at + old.len()..]));
                places.extend(whole.map(|(at, _)| (index, at..at + old.len(), new)));
            }
        }
        let (index, span, new) = random.choice(places)?;
        let mut changed = self.clone();
        changed.steps[index].0.replace_range(span, new);
        Some(changed)
    }

    /// The same with two neighbouring terms exchanged, unless they may be one term.
    fn with_swapped(&self, random: &mut Rng) -> Option<Self> {
        let bare = |index: usize| self.steps[index].0.replace(['(', ')'], "");
        let index =
            random.choice((1..self.steps.len()).filter(|&index| bare(index - 1) != bare(index)).collect::<Vec<_>>())?;
        let mut changed = self.clone();
        changed.steps.swap(index - 1, index);
        Some(changed)
    }

    /// The same with the rules of one step replaced by one of `names` that `is_other` than them.
    fn with_renamed(&self, names: &[&str], is_other: impl Fn(&str, &str) -> bool, random: &mut Rng) -> Option<Self> {
        let index = random.choice(0..self.steps.len())?;
        let others: Vec<&&str> = names.iter().filter(|name| is_other(&self.steps[index].1, name)).collect();
        let mut changed = self.clone();
        changed.steps[index].1 = (*random.choice(others)?).to_owned();
        Some(changed)
    }
}

/// What goes wrong in marking `keys`, which must pass, and `changed`, which must not.
fn failures(language: &str, keys: &[String], changed: &[Key]) -> Vec<String> {
    let changed: Vec<String> = changed.iter().map(Key::text).collect();
    let marked = |flags: &[&str], texts: &[String]| {
        verdicts(&[&["--lang", language], flags].concat(), texts.iter().map(|text| (".txt", text.as_str())))
    };
    let all = [keys, &changed].concat();
    let plain = all.iter().zip(marked(&[], &all)).enumerate();
    let demanding = keys.iter().zip(marked(&["--require-rules"], keys)).enumerate();
    let is_unfair =
        |(index, (_, verdict)): &(usize, (&String, Value))| (verdict["status"] == "correct") != (*index < keys.len());
    let describe =
        |(_, (text, verdict)): (usize, (&String, Value))| format!("{language}: {}\n{text}", verdict["message"]);
    plain.chain(demanding).filter(is_unfair).map(describe).collect()
}

#[track_caller]
fn assert_none(mut failures: Vec<String>) {
    failures.sort_by_key(String::len);
    assert!(failures.is_empty(), "{} failed:\n{}", failures.len(), failures[..failures.len().min(12)].join("\n"));
}

fn key_of(language: &str, program: &str) -> Option<String> {
    let outcome = crate::common::steplab(&["trace", "--format", "steps", "--lang", language, "-"], program);
    outcome.stdout.contains("\n--> ").then_some(outcome.stdout)
}

fn changes_of(keys: &[String], random: &mut Rng) -> Vec<Key> {
    #[rustfmt::skip]
    const LEAVES: [(&str, &str); 14] = [
        ("0", "70"), ("1", "71"), ("2", "72"), ("3", "73"), ("5", "75"), ("true", "false"), ("false", "true"),
        ("True", "False"), ("+", "-"), ("<", ">"), ("&&", "||"), ("{}", "{ f: 0 }"), ("succ", "pred"), ("()", "(0)"),
    ];
    const LABELS: [(&str, &str); 4] = [("f", "f_1"), ("f_1", "f"), ("f_1", "f_2"), ("b", "b_2")];
    let stands_alone: fn(&str, &str) -> bool = |before, after| {
        let is_joined = |next: char| next.is_alphanumeric() || "_#.|<>=".contains(next);
        !before.ends_with(is_joined) && !after.starts_with(is_joined)
    };
    let is_field: fn(&str, &str) -> bool =
        |before, after| before.ends_with('.') && !after.starts_with(|next: char| next.is_alphanumeric() || next == '_');
    let keys: Vec<Key> = keys.iter().map(|text| Key::read(text)).collect();
    let steps = keys.iter().flat_map(|key| &key.steps);
    let names: Vec<&str> = steps.filter_map(|(_, rules)| rules.rsplit(", ").next()).collect();
    // A course may allow a second name for a rule, which then starts alike.
    let is_other = |rules: &str, name: &str| !rules.contains(name.get(..4).unwrap_or(name));
    let mut changed = Vec::new();
    for key in &keys {
        changed.extend(key.with_replaced(&LEAVES, stands_alone, random));
        changed.extend(key.with_replaced(&LABELS, is_field, random));
        changed.extend(key.with_swapped(random));
        changed.extend(key.with_renamed(&names, is_other, random));
    }
    changed
}

#[test]
fn the_keys_of_exercises_pass_and_changed_ones_do_not() {
    let count = if is_thorough() { "150" } else { "5" };
    let mut all = Vec::new();
    // Exercises of the last are slow to make.
    for (seed, language) in (1..).zip(LANGUAGES).take(LANGUAGES.len() - usize::from(!is_thorough())) {
        let text = exercises(language, &["--seed", &seed.to_string(), "--count", count, "--answers"]);
        let keys: Vec<String> = text.split("\n\n").map(|key| format!("{}\n", key.trim_end())).collect();
        let changed = changes_of(&keys, &mut Rng::with_seed(seed));
        assert!(changed.len() >= keys.len(), "{language}");
        all.extend(failures(language, &keys, &changed));
    }
    assert_none(all);
}

/// A JavaScripty term of `kind` whose states end in what a remark could start with, or hold what looks like one.
fn awkward_term(kind: char, depth: usize, random: &mut Rng) -> String {
    #[rustfmt::skip]
    let forms: &[&str] = match (kind, depth) {
        ('N', 0) => &["1", "2", "0", "-0", "-3"],
        ('O', 0) => &["({})"],
        ('S', 0) => &["'by DoNeg'", "'--> ('", "\"it's\"", "'// [f]'", "'−×'", "''", "'\\\\to'", "'**a**'"],
        ('N', _) => &[
            "(N + N)", "(() => N)()", "({ f_1: N, f: N }).f_1", "({ f: N, b: O }).f", "(S < S ? N : N)", "(O, N)",
            "(() => { const by = N; return by })()", "((rule: number) => rule)(N)", "((DoNeg: number) => -DoNeg)(N)",
            "(() => { const f = () => N; return f() })()", "(() => { const the = N; const a1 = the; return a1 })()",
        ],
        ('O', _) => &["(N, O)", "(() => O)()", "({ b: O }).b", "(true ? O : O)"],
        _ => &["(S + S)", "(N, S)", "(() => S)()"],
    };
    let form = forms[random.usize(..forms.len())];
    let is_hole =
        |at: usize| !form[..at].ends_with(char::is_alphabetic) && !form[at + 1..].starts_with(char::is_alphabetic);
    let mut term = String::new();
    for (at, next) in form.char_indices() {
        match next {
            'N' | 'O' | 'S' if is_hole(at) => term += &awkward_term(next, random.usize(..depth), random),
            _ => term.push(next),
        }
    }
    term
}

#[test]
fn the_keys_of_awkward_programs_pass_and_changed_ones_do_not() {
    let mut all = Vec::new();
    for (seed, language) in (1..).zip(["jsy4", "jsy5", "jsy5-2016", "jsy4-2024", "jsy5-2024"]) {
        let random = &mut Rng::with_seed(seed);
        let count = if is_thorough() { 200 } else { 8 };
        let programs = (0..count).map(|index| awkward_term(['N', 'O', 'N', 'S'][index % 4], 3, random));
        let keys: Vec<String> = programs.filter_map(|program| key_of(language, &program)).collect();
        assert!(keys.len() > count / 4, "{language}");
        all.extend(failures(language, &keys, &changes_of(&keys, random)));
    }
    assert_none(all);
}

#[rustfmt::skip]
const CONSTANTS: [&str; 24] = [
    "{}", "[]", "()", "∅", "□", "•", "✓", "done", "Step", "the", "by", "Problem", "nil", "⊥", "?", "@", "unit", "Go", "$",
    "ε", "#t", "…", "·", "β",
];
#[rustfmt::skip]
const OPERATORS: [&str; 30] = [
    "→", "->", "⊢", "|-", "⇓", "=>", "⇒", "↦", "~>", "<->", "×", "≤", "∧", "−", "=", "≡", ":", ";", ",", "by", "since", "with",
    "and", "%", "&", "**", "---", ">>", "↓", "⟼",
];
const PREFIXES: [&str; 14] = ["¬", "-", "*", "+", ">", "#", "!", "`", "rule", "use", "from", "Let", "if", "~"];
const BRACKETS: [(&str, &str); 9] = [
    ("[", "]"),
    ("{", "}"),
    ("⟨", "⟩"),
    ("⟦", "⟧"),
    ("[", "["),
    ("(|", "|)"),
    ("begin", "end"),
    ("{", ")"),
    ("|", "|"),
];
#[rustfmt::skip]
const NAMES: [&str; 44] = [
    "(go)", "[Pred]", "E-App/L", "E-App/R", "E-App", "(19.3a)", "(19.3b)", "1", "2", "3", "β", "β-v", "→-Intro", "=>E", "+", "(-)",
    "*Print*", "<L", "E.If", "a", "A", "x2", "and", "by", "rule", "not", "next", "the", "twice", "S_1", "S1", "s-1", "R'", "R",
    "∧₁", "×L", "E:Seq", "do;", "ctx[]", "{L}", "(op +)", "(op -)", "Step", "if",
];

/// A rule file of three constants, an operator, a prefix and a pair of brackets.
struct AwkwardLanguage {
    constants: Vec<&'static str>,
    operator: &'static str,
    prefix: &'static str,
    brackets: (&'static str, &'static str),
    names: Vec<&'static str>,
}

impl AwkwardLanguage {
    fn random(random: &mut Rng) -> Self {
        let mut some = |all: &[&'static str], count: usize| {
            let mut all = all.to_vec();
            random.shuffle(&mut all);
            all[..count].to_vec()
        };
        let (constants, names) = (some(&CONSTANTS, 3), some(&NAMES, 8));
        let (operator, prefix) = (some(&OPERATORS, 1)[0], some(&PREFIXES, 1)[0]);
        Self { constants, operator, prefix, brackets: BRACKETS[random.usize(..BRACKETS.len())], names }
    }

    fn rules(&self) -> String {
        let Self { operator: op, prefix: pre, brackets: (open, close), .. } = self;
        let [a, b, c] = self.constants[..] else { unreachable!() };
        let rules = [
            (None, format!("{a} ⟶ {b}")),
            (None, format!("{b} ⟶ {c}")),
            (None, format!("{c} {op} t ⟶ t")),
            (None, format!("{pre} {c} ⟶ {a}")),
            (None, format!("{open} {c} {close} ⟶ {b}")),
            (Some("t ⟶ t'"), format!("t {op} t2 ⟶ t' {op} t2")),
            (Some("t ⟶ t'"), format!("{pre} t ⟶ {pre} t'")),
            (Some("t ⟶ t'"), format!("{open} t {close} ⟶ {open} t' {close}")),
        ];
        let quoted = |terminal: &str| if terminal == "|" { "'|'".to_owned() } else { terminal.to_owned() };
        let mut text = format!("t ::= {a} | {b} | {c} | t {op} t | {pre} t | {} t {}\n", quoted(open), quoted(close));
        text += &format!("left t {op} t\nright {pre} t\nrun t ⟶* {c}\njudgment t ⟶ t'\n");
        for ((premise, conclusion), name) in rules.iter().zip(&self.names) {
            let premise = premise.map_or(String::new(), |premise| format!("  {premise}\n"));
            text += &format!("\n{premise}  ------ {name}\n  {conclusion}\n");
        }
        text
    }

    fn term(&self, depth: usize, random: &mut Rng) -> String {
        let choice = if depth == 0 { random.usize(..3) } else { random.usize(3..7) };
        let mut part = || self.term(random.usize(..depth), random);
        match choice {
            0..3 => self.constants[choice].to_owned(),
            3 => format!("{} ( {} )", self.prefix, part()),
            4 => format!("{} {} {}", self.brackets.0, part(), self.brackets.1),
            _ => format!("( {} ) {} ( {} )", part(), self.operator, part()),
        }
    }
}

#[test]
fn the_keys_of_rule_files_with_awkward_terminals_and_names_pass_and_changed_ones_do_not() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("awkward.rules");
    let path = path.to_str().unwrap();
    let seeds = if is_thorough() { 600 } else { 30 };
    let mut all = Vec::new();
    let mut tried = 0;
    for seed in 0..seeds {
        let random = &mut Rng::with_seed(seed);
        let language = AwkwardLanguage::random(random);
        std::fs::write(path, language.rules()).unwrap();
        // Some of these terminals cannot go together, which is for the reader of rule files to say.
        if steplab_in(folder.path(), &["rules", "--lang", path], "").status != 0 {
            continue;
        }
        let keys: Vec<String> = (0..3).filter_map(|_| key_of(path, &language.term(3, random))).collect();
        let [a, b, c] = language.constants[..] else { unreachable!() };
        let is_other = |rules: &str, name: &str| {
            rules.split(", ").all(|own| own != name && !own.starts_with(&format!("{name} ×")))
        };
        let mut changed = Vec::new();
        for key in keys.iter().map(|text| Key::read(text)) {
            changed.extend(key.with_replaced(&[(a, b), (b, c), (c, a)], |_, _| true, random));
            changed.extend(key.with_swapped(random));
            changed.extend(key.with_renamed(&language.names, is_other, random));
        }
        if !keys.is_empty() {
            tried += 1;
            all.extend(failures(path, &keys, &changed).into_iter().map(|failure| format!("seed {seed}, {failure}")));
        }
    }
    assert!(tried > seeds / 3, "only {tried} of the rule files could be used");
    assert_none(all);
}
