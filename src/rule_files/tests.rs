//! Properties of rule files on random programs. They need the terms themselves, which the public interface hides.

use fastrand::Rng;

use super::generation::sampler::Sampler;
use super::terms::budget::Budget;
use super::terms::equality::identical;
use super::{Loaded, built_in, built_in_names, load};
use crate::lang::Registry;
use crate::rule_files::terms::print;
use crate::semantics::{Entry, Language, Limits, Machine, Rule, RunContext, Source, ViewOptions};

const TEXTBOOK: [&str; 3] = [
    include_str!("../../tests/rule_files/fixtures/pcf.rules"),
    include_str!("../../tests/rule_files/fixtures/references.rules"),
    include_str!("../../tests/rule_files/fixtures/cek.rules"),
];

/// Forms without spaces, whose tokens could run together, and a prefix and a postfix form on each side of an infix one.
const CRAMPED: &str = "
n ::= <integer>
x ::= <name>
e ::= n | x | e-e | e--e | e/e | *e | e! | e.n | e;e | if(e)e | let x=e1;e2  binds x in e2 | [e,e] | e,e
left e,e
right e;e
left e!
left e-e | e--e
right *e
right e/e
run e ⟶* n
judgment e ⟶ e'
";

fn cases(usual: usize) -> usize {
    if std::env::var_os("STEPLAB_THOROUGH").is_some() { 10 * usual } else { usual }
}

fn from_text(text: &str) -> Loaded {
    load(Source::new(Some("test.rules".to_owned()), text), &mut |_| Ok(None)).unwrap()
}

fn languages() -> impl Iterator<Item = Loaded> {
    built_in_names().map(|name| built_in(name).unwrap().unwrap()).chain(TEXTBOOK.map(from_text))
}

fn entry(text: &str) -> Entry {
    Entry::program(Source::typed(text), Limits::default())
}

#[test]
fn printing_and_parsing_a_term_gives_it_back() {
    for Loaded { definition, .. } in languages().chain([from_text(CRAMPED)]) {
        let (rules, mut checked) = (&definition.rules, 0);
        let mut sampler = Sampler::new(rules, 1);
        for size in (1..30).cycle().take(cases(150)) {
            let Some(term) = sampler.sample(rules.program, size) else { continue };
            let text = print::result_text(&rules.grammar, &term, ViewOptions::DATA);
            let read = definition.program(&entry(&text), false).unwrap_or_else(|error| panic!("{text}: {error}"));
            let is_same = identical(&term, &read, &mut Budget::new(Limits::default())).unwrap();
            assert!(is_same, "{}: {text} is read as {}", definition.name, print::text(&rules.grammar, &read, 1000));
            checked += 1;
        }
        assert!(checked > 50, "only {checked} terms of {}", definition.name);
    }
}

/// A JavaScripty program with every part in parentheses, whose free names are in `scope`.
fn javascripty(random: &mut Rng, depth: u32, scope: &[&str]) -> String {
    const LEAVES: [&str; 10] = ["0", "1", "2.5", "NaN", "true", "false", "undefined", "\"\"", "\"3\"", "\"a\""];
    const OPERATORS: [&str; 13] = ["+", "-", "*", "/", "<", "<=", ">", ">=", "===", "!==", "&&", "||", ","];
    let pick = |random: &mut Rng, items: &[&str]| items[random.u32(0..items.len() as u32) as usize].to_owned();
    if depth == 0 {
        return if !scope.is_empty() && random.bool() { pick(random, scope) } else { pick(random, &LEAVES) };
    }
    let (choice, name, operator) = (random.u32(0..12), pick(random, &["x", "y", "f"]), pick(random, &OPERATORS));
    let mut part = |bound: &[&str]| {
        let depth = random.u32(depth.saturating_sub(2)..depth);
        javascripty(random, depth, &[scope, bound].concat())
    };
    match choice {
        0 => format!("(-{})", part(&[])),
        1 => format!("(!{})", part(&[])),
        2 => format!("console.log({})", part(&[])),
        3 => format!("({} ? {} : {})", part(&[]), part(&[]), part(&[])),
        4 => format!("(({name}) => {})", part(&[&name])),
        5 => format!("(({name}) => {})({})", part(&[&name]), part(&[])),
        6 => format!(
            "(function f({name}) {{ const y = {}; return {} }})({})",
            part(&["f", &name]),
            part(&["f", &name, "y"]),
            part(&[])
        ),
        7 => format!("({})({})", part(&[]), part(&[])),
        _ => format!("({} {operator} {})", part(&[]), part(&[])),
    }
}

/// The first chains of a run, and whether it has ended well.
fn chains(language: &dyn Language, program: &str) -> (Vec<Vec<Rule>>, Option<bool>) {
    let (mut machine, mut printed) = (language.session().start(&entry(program)).unwrap(), Vec::new());
    let context = &mut RunContext::new(Limits::default(), &mut printed);
    let chains = std::iter::from_fn(|| machine.step_with_chain(context)).take(60).collect();
    (chains, machine.ending().map(|ending| ending.is_ok()))
}

#[test]
fn the_rule_file_of_jsy3_gives_the_chains_of_the_built_in_language() {
    let (built_in_rust, from_file) =
        (Registry::default().named("jsy3").unwrap(), built_in("jsy3").unwrap().unwrap().language);
    let (mut random, mut unused) =
        (Rng::with_seed(3), Vec::from_iter(from_file.rules().iter().map(|entry| entry.rule)));
    for _ in 0..cases(600) {
        let program = javascripty(&mut random, 4, &[]);
        let expected = chains(&*built_in_rust, &program);
        assert_eq!(chains(&*from_file, &program), expected, "{program}");
        unused.retain(|rule| expected.0.iter().all(|chain| !chain.contains(rule)));
    }
    assert_eq!(unused, [], "no program used these rules");
}

/// Where a run is after at most `most` steps, and what it has printed.
fn ran(
    language: &dyn Language,
    program: &str,
    most: u64,
    is_batch: bool,
) -> (u64, String, Option<String>, Vec<String>) {
    let (mut machine, mut printed): (Box<dyn Machine>, _) =
        (language.session().start_unchecked(&entry(program)).unwrap(), Vec::new());
    let context = &mut RunContext::new(Limits::default(), &mut printed);
    if is_batch {
        machine.run_to(most, context).unwrap();
    }
    while machine.steps() < most && machine.step(context).is_some() {}
    let ending = machine.ending().and_then(Result::err).map(ToString::to_string);
    (machine.steps(), machine.view(&ViewOptions::DATA).term.text, ending, printed)
}

/// `m` counts down, shows `c` for one step, and then climbs out. `Deep` and `Watch` must catch it on the way.
const WATCHFUL: &str = "
n ::= <integer>
t ::= c | m | caught | count(n) | f(t) | g(t) | h(t)
run t ⟶* t'
function core(t) = t
  core(g(t)) = core(t)
  core(t) = t
judgment t ⟶ t'
  --- Deep
  f(g(g(m))) ⟶ caught

  core(t) = c
  --- Watch
  h(t) ⟶ caught

  --- Show
  count(0) ⟶ c

  --- Count
  count(n) ⟶ count(n - 1)

  --- Hide
  c ⟶ m

  --- Climb
  g(m) ⟶ m

  t ⟶ t'
  --- InF
  f(t) ⟶ f(t')

  t ⟶ t'
  --- InG
  g(t) ⟶ g(t')

  t ⟶ t'
  --- InH
  h(t) ⟶ h(t')
";

#[test]
fn an_outer_rule_is_not_set_aside_if_an_earlier_one_could_come_to_apply() {
    let language = from_text(WATCHFUL).language;
    for (outer, depth) in ["f", "h"].into_iter().flat_map(|outer| (25..40).map(move |depth| (outer, depth))) {
        let program = format!("g({outer}({}count(9){}))", "g(".repeat(depth), ")".repeat(depth));
        assert_eq!(ran(&*language, &program, 100, true).1, "g(caught)", "{program}");
    }
}

#[test]
fn a_batch_takes_the_same_steps_deep_inside_a_term_as_stepping_does() {
    let mut random = Rng::with_seed(5);
    let shipped = |name| built_in(name).unwrap().unwrap();
    let contexts: [(Loaded, &[&str], &[&str]); 5] = [
        (
            shipped("jsy3"),
            &[
                "1 + (#)",
                "(#) * 2",
                "-(#)",
                "(#) ? 1 : 2 + 3",
                "(x => x + 1)(#)",
                "true && (#)",
                "2 === (#)",
                "(1 + 2) < (#)",
            ],
            &["(function f(n) { return n < 1 ? console.log(n) : n + f(n - 1) })(30)", "(1 + 2 + 3 + 4)(5)"],
        ),
        (
            shipped("arith"),
            &["succ (#)", "succ (#)", "pred (#)"],
            &["pred (pred (pred (pred 0)))", "iszero (pred (pred 0))"],
        ),
        (shipped("lambda-normal"), &["λx. (#) x", "y (#)", "λz. #", "(#) y"], &["(λu. λw. w) x ((λu. u u) (λu. u) z)"]),
        (
            from_text(TEXTBOOK[0]),
            &["s(#)", "(λ(x : nat) s(x))(#)"],
            &["(fix y : nat is λ(x : nat) ifz x { z ↪ z | s(x) ↪ s(y(x)) })(s(s(z)))"],
        ),
        (
            from_text(TEXTBOOK[1]),
            &["1 + (#)", "!(ref (#))", "(#) + 2"],
            &["let r = ref (1 + 2 + 3 + 4) in r := (!r) + 1 + 1; !r"],
        ),
    ];
    for (Loaded { language, .. }, frames, cores) in contexts {
        for core in cores.iter().cycle().take(cases(8)) {
            // A few kinds of frame at a time make long stretches of one kind.
            let few: Vec<&str> = (0..3).map(|_| frames[random.u32(0..frames.len() as u32) as usize]).collect();
            let wrap = |inner: String, _| few[random.u32(0..3) as usize].replace('#', &inner);
            let program = (0..45).fold((*core).to_owned(), wrap);
            let most = random.u64(10..200);
            assert_eq!(ran(&*language, &program, most, true), ran(&*language, &program, most, false), "{program}");
        }
    }
}

#[test]
fn every_state_of_a_run_reads_back_as_a_state() {
    for Loaded { language, definition, .. } in languages().filter(|loaded| loaded.definition.rules.run.is_some()) {
        let (mut sampler, mut states) = (Sampler::new(&definition.rules, 2), 0);
        for _ in 0..cases(40) {
            let Some(term) = sampler.sample(definition.rules.program, 12) else { continue };
            let program = print::result_text(&definition.rules.grammar, &term, ViewOptions::DATA);
            let (mut machine, mut printed) =
                (language.session().start_unchecked(&entry(&program)).unwrap(), Vec::new());
            while machine.steps() < 6 && machine.step(&mut RunContext::new(Limits::default(), &mut printed)).is_some() {
                let state = machine.written(&ViewOptions::EXACT, &[]).unwrap();
                language.read_state(&entry(&state)).unwrap_or_else(|error| panic!("{state}: {error}"));
                states += 1;
            }
        }
        assert!(states > 10, "only {states} states of {}", language.name());
    }
}
