//! Random relations over a few terms. Their answers must be those that come of applying every rule in every way.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::common::desk::Desk;

const CONSTANTS: [&str; 3] = ["a", "b", "c"];
/// The arrows of the two relations. The first is that of the steps.
const ARROWS: [&str; 2] = ["⟶", "⇒"];
/// Two metavariables for any term, and two for constants.
const VARIABLES: [&str; 4] = ["t1", "t2", "k1", "k2"];

/// A relation, and its two terms.
type Judgment = (usize, String, String);

struct RandomRule {
    premises: Vec<Judgment>,
    conclusion: Judgment,
}

fn terms() -> Vec<String> {
    CONSTANTS.iter().flat_map(|constant| [(*constant).to_owned(), format!("f({constant})")]).collect()
}

fn pattern(random: &mut Rng) -> String {
    let small = ["k1", "k2", "k1", "a", "b", "c"][random.usize(0..6)];
    match random.usize(0..6) {
        0..3 => VARIABLES[random.usize(0..2)].to_owned(),
        3 => format!("f({small})"),
        _ => small.to_owned(),
    }
}

fn rule(random: &mut Rng) -> RandomRule {
    let count = [0, 0, 1, 1, 2][random.usize(0..5)];
    let all = terms();
    let mut judgment = |is_fact: bool| {
        let relation = random.usize(0..2);
        let mut term = || {
            if is_fact && random.usize(0..4) > 0 { all[random.usize(0..all.len())].clone() } else { pattern(random) }
        };
        (relation, term(), term())
    };
    RandomRule { premises: (0..count).map(|_| judgment(false)).collect(), conclusion: judgment(count == 0) }
}

fn written((relation, input, output): &Judgment) -> String {
    format!("{input} {} {output}", ARROWS[*relation])
}

fn file(rules: &[RandomRule]) -> String {
    let mut text = "k ::= a | b | c\nt ::= k | f(k)\nrun t ⟶* t'\n".to_owned();
    for (relation, arrow) in ARROWS.iter().enumerate() {
        text += &format!("\nrelation t {arrow} t'\n");
        for (number, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.conclusion.0 == relation) {
            text.extend(rule.premises.iter().map(|premise| format!("  {}\n", written(premise))));
            text += &format!("  --- R{number}\n  {}\n\n", written(&rule.conclusion));
        }
    }
    text
}

/// Every judgment that has a derivation.
fn derivable(rules: &[RandomRule]) -> BTreeSet<Judgment> {
    let mut valuations = vec![Vec::new()];
    for variable in VARIABLES {
        let values = if variable.starts_with('t') { terms() } else { CONSTANTS.map(str::to_owned).to_vec() };
        let longer = |known: &Vec<String>| {
            values.iter().map(|value| [&known[..], std::slice::from_ref(value)].concat()).collect::<Vec<_>>()
        };
        valuations = valuations.iter().flat_map(longer).collect();
    }
    let instance = |(relation, input, output): &Judgment, values: &[String]| {
        let filled = |term: &String| {
            VARIABLES.iter().zip(values).fold(term.clone(), |term, (name, value)| term.replace(name, value))
        };
        (*relation, filled(input), filled(output))
    };
    let mut instances = BTreeSet::new();
    for (rule, values) in rules.iter().flat_map(|rule| valuations.iter().map(move |values| (rule, values))) {
        let premises: Vec<Judgment> = rule.premises.iter().map(|premise| instance(premise, values)).collect();
        instances.insert((premises, instance(&rule.conclusion, values)));
    }
    let mut found = BTreeSet::new();
    loop {
        let known = found.len();
        for (premises, conclusion) in &instances {
            if premises.iter().all(|premise| found.contains(premise)) {
                found.insert(conclusion.clone());
            }
        }
        if found.len() == known {
            return found;
        }
    }
}

#[test]
fn answers_are_those_of_a_naive_enumeration() {
    let seeds = if std::env::var_os("STEPLAB_THOROUGH").is_some() { 400 } else { 16 };
    let (mut held, mut failed) = (0, 0);
    for seed in 0..seeds {
        let random = &mut Rng::with_seed(seed);
        let rules: Vec<RandomRule> = (0..random.usize(5..11)).map(|_| rule(random)).collect();
        let (text, truths) = (file(&rules), derivable(&rules));
        let mut goals = Vec::new();
        for (relation, input) in (0..2).flat_map(|relation| terms().into_iter().map(move |input| (relation, input))) {
            goals.extend(terms().into_iter().chain(["?".to_owned()]).map(|output| (relation, input.clone(), output)));
        }
        let session: String = goals.iter().map(|goal| format!(":derive {}\n:set depth\n", written(goal))).collect();
        let outcome = Desk::new().write("random.rules", &text).run(&["--lang", "random.rules"], session);
        let trees: Vec<&str> = outcome.stdout.split("depth = 16").collect();
        assert_eq!(trees.len(), goals.len() + 1, "seed {seed}\n{text}\n{outcome:?}");
        for (goal, tree) in goals.iter().zip(trees) {
            let is_answer =
                |truth: &&Judgment| (truth.0, &truth.1) == (goal.0, &goal.1) && ["?", &truth.2].contains(&&*goal.2);
            let answers: Vec<String> = truths.iter().filter(is_answer).map(written).collect();
            let problem = format!("seed {seed}: {} has the answers {answers:?}\n{tree}\n{text}", written(goal));
            // A wide tree is drawn as an outline, which has its root first, after the rule's name.
            let outlined = tree.trim().lines().next().filter(|first| first.starts_with('R'));
            let root = outlined.and_then(|first| first.split_once("  ")).map(|(_, root)| root);
            let root = root.or(tree.trim().lines().last()).unwrap().trim();
            assert_eq!(tree.contains('✗') || root.contains('?'), answers.is_empty(), "{problem}");
            if answers.is_empty() {
                failed += 1;
                continue;
            }
            held += 1;
            assert!(CONSTANTS.iter().all(|constant| answers.contains(&root.replace("'a", constant))), "{problem}");
        }
        assert!(!outcome.text().contains("room"), "seed {seed}\n{text}\n{outcome:?}");
    }
    assert!(held > 10 * seeds && failed > 10 * seeds, "{held} held and {failed} failed");
}
