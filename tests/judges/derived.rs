//! What `derive` writes is `correct`, by every rule of every language; and a slip in one node costs at most two.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value;

use crate::common::steplab;
use crate::verdicts;

/// One on each line, here and below. A language passes over those that it cannot parse.
const UNTYPED: &str = r#"const x = -(1); console.log(!x), x + 1 - 2 < 3 ? 'a' + x : x + 'b'
const f = function f(n) { return n === 0 ? 0 : f(n - 1) }; (y => y)(f(1))
('a' < 'b' && 1 + 'c' !== 2 || 0) && (0 || '1' < 2) && 0 && 1
1 + (1 + 1) === (true && 3), 'a' + ('b' + 'c') < 1
(x => x) === 1
1 === (x => x)
const y = -console.log(1 + (1(2) ? 3 : 4) * 2); y
(x => x)(1(2)(3))
true ? 1(2) : 0
-true
true * 1
1 * true
true + 'a'
true < 1
1 < true
true < 'a'
'a' + 1
(0, 1) ? !(0, 0) : 2
(0 && 1) || (1 || 2) ? (0, x => x)(1) : 0"#;

const TYPED: &str = r#"const o = { a: -(1), b: !(1 < 2) }; console.log(o.a * (2 + 1)), ('a' + 'b' < 'c' || o.b) && o.a === 1 ? undefined : undefined
const f = function f(n: number): number { return n === 0 ? 0 : f(n - 1) }; ((g: (k: number) => number, z: bool) => g(1))(f, false && true)
(function (x: number): number { return x })(1 + 1), (false || true), ({ a: 1 + 1 }).a, ({}), (true ? () => 1 : () => 2)()
var x = 1 + 1; const o = { n: x }; x = x + 1; (true ? o : o).n = x + 1
interface T { n: number }; const t = <T>{ n: 1, m: 2 }; (<{ n: number; m: number }><{ n: number }>t).n, <T>null, <number>1
(<{ n: number }>null).n + 1
(<{ n: number }>null).n = 1
(<{ n: number; m: number }>{ n: 1 }).m
var y = 1; ((ref x: number) => x = 2)(y), ((var x: number) => x)(1 + 1), ((name x: number) => x)(1 + 1), ((ref x: number) => x)({ k: 1 }.k)
var y = 1; (function f(ref x: number): number { return x })(y), (function f(var x: number): number { return x })(1), (function f(name x: number): number { return x })(1), (function (var x: number): number { return x })(1)
name z = 1 + 1; ((a: name number, b: number) => a + b)(z, z)
var y = 1 + 1; ref r = y; ref k = { k: 1 }.k; ((a: ref number, b: var number) => a = b)(r, k + 1)"#;

const SCALA: &str = "val a: Int = (1 + 1) + (3 - 1) - (0 + 1); var b: Boolean = (0 + 1) < (1 + 1); if (b = (1 + 1) == (a + 1)) 1 else if (true) 2 else 3
def f(n: Int): Int = if (n < 1) 0 else f(n - 1); lazy val z: Int = f(1); ((g: Int => Int) => g)(f)(z + z)
trait T case class A(Int) case class B(); { val t: T = A(1 + 1); { val u: T = t; u } } match { case A(n) => n case B() => 0 }
trait T case class A(Int); val a: T = A(1); trait T case class A(Boolean); A(true) match { case A(b) => b }
var n: Int = 0; val up: () => Int = () => n = n + 1; up() + up() + n";

const STACK: &str = r#""a" 1 2 + 3 * 6 / 1 < ~ True && False || ? 1 1 = . ; ; 0 |> i While 1 i < ; 1 |> i ;
: |> x : x Return ; Return ; |> f 1 f # |> g g # . : Return ; # : ; # : g Return ; #
.
1 ? ; ;
? ; ;
1 x
|> x
1 #
#
1 ~
~
0 1 /
: 1 2 Return ; #
: 1 ; #
Return"#;

/// Goals that no program gives rise to.
const SIDE_GOALS: &str = "toBoolean(0) = ?
toBoolean(1) = ?
toBoolean(true) = ?
toBoolean('') = ?
toBoolean('a') = ?
toBoolean(undefined) = ?
toBoolean(x => x) = ?
redex(const, 1 + 1)
redex(ref, { k: 1 }.k)
bind(∅, const, 1) = ?
bind(∅, name, 1 + 1) = ?
bind([a1 ↦ 1], var, 2) = ?
bind([a1 ↦ 1], ref, *a1) = ?
location(*a1)
location(a1.k)";

#[derive(Clone)]
struct Node {
    judgment: String,
    rule: String,
    depth: usize,
}

/// The nodes of the derivation that `arguments` ask for, conclusion first.
fn derived(language: &str, arguments: &[&str]) -> Option<Vec<Node>> {
    let outcome = steplab(&[&["derive", "--lang", language, "--json", "--full"], arguments].concat(), "");
    let mut pending = vec![((outcome.status == 0).then(|| outcome.result())?, 0)];
    let mut nodes = Vec::new();
    while let Some((node, depth)) = pending.pop() {
        let [judgment, rule] = ["conclusion", "rule"].map(|key| node[key].as_str().unwrap().to_owned());
        nodes.push(Node { judgment, rule, depth });
        pending.extend(node["premises"].as_array().unwrap().iter().rev().map(|premise| (premise.clone(), depth + 1)));
    }
    Some(nodes)
}

/// The tree in braces, with a node on each line.
fn text(nodes: &[Node]) -> String {
    let next_depths = nodes.iter().skip(1).map(|next| next.depth).chain([0]);
    let line = |(node, next_depth): (&Node, usize)| {
        let closers = vec!["}"; node.depth + 1 - next_depth].join(" ");
        let separator = if (1..=node.depth).contains(&next_depth) { ";" } else { "" };
        format!("{} by {} {{{closers}{separator}\n", node.judgment, node.rule)
    };
    nodes.iter().zip(next_depths).map(line).collect()
}

/// The tree of each step of `program`. Each goal is the last one's result, so states are read back too.
fn steps(language: &str, program: &str) -> Vec<Vec<Node>> {
    let (mut state, mut trees) = (program.to_owned(), Vec::new());
    // Only a root tells of the interfaces, and a step's result is none.
    let interfaces = program.split_inclusive("}; ").next().filter(|_| program.starts_with("interface")).unwrap_or("");
    while let Some(tree) = derived(language, &[&format!("--goal={state} --> ?")]) {
        state = tree[0].judgment.split_once(" ⟶ ").unwrap().1.to_owned();
        if let Some(at) = state.find("], ").map(|at| at + 3).or(state.find("∅, ").map(|at| at + "∅, ".len())) {
            state.insert_str(at, interfaces);
        }
        // Where `-1` is all that is left, it is read as a negation once more.
        let has_ended = tree[0].judgment == "-(1) ⟶ -1";
        trees.push(tree);
        if has_ended {
            break;
        }
        assert!(trees.len() < 100, "{program}");
    }
    trees
}

fn trees(language: &str, programs: &str) -> Vec<Vec<Node>> {
    let mut trees = Vec::new();
    for program in programs.lines() {
        trees.extend(steps(language, program));
        match language {
            "jsy3" => trees.extend(derived(language, &[&format!("--goal=[] ⊢ {program} ⇓ ?")])),
            "scala" => trees.extend(derived(language, &["--judgment", "eval", "-e", program])),
            _ => {}
        }
        trees.extend(derived(language, &["--judgment", "type", &format!("-e={program}")]));
    }
    if language.contains('-') {
        trees.extend(SIDE_GOALS.lines().filter_map(|goal| derived(language, &["--goal", goal])));
    }
    trees
}

/// `tree` with a slip in one node, and the lines that may be blamed for it.
fn spoiled(tree: &[Node], rules: &[Value], rng: &mut Rng) -> (String, Vec<usize>) {
    let at = rng.usize(..tree.len());
    let below = (0..at).rev().find(|&index| tree[index].depth < tree[at].depth);
    let mut nodes = tree.to_vec();
    let judgment = &tree[at].judgment;
    let result = [" ⟶ ", " ⇓ ", " ⇒ ", " : "]
        .iter()
        .find_map(|sign| Some(judgment.rfind(sign)? + sign.len()))
        .unwrap_or(judgment.len());
    let word = ["number", "Int", "true", "false"].into_iter().zip(["string", "Boolean", "false", "true"]);
    let digit = ["2", "3"].into_iter().map(|digit| (digit, "77"));
    // In a name or an address, another digit is only another name.
    let is_whole_word = |at: usize, word: &str| {
        !judgment[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_')
            && !judgment[at + word.len()..].starts_with(char::is_alphanumeric)
    };
    let slip = word.chain(digit).find_map(|(old, new)| {
        let found = result + judgment[result..].find(old)?;
        is_whole_word(found, old).then(|| format!("{}{new}{}", &judgment[..found], &judgment[found + old.len()..]))
    });
    match slip.filter(|_| rng.u8(..4) > 0) {
        Some(slip) => nodes[at].judgment = slip,
        None => {
            // A rule from another family, as those of one family may overlap.
            let family = |name: &str| name.trim_start_matches("Eval").chars().take(4).collect::<String>();
            let others = rules.iter().map(|rule| rule["rule"].as_str().unwrap());
            let is_stack_alias = |name: &str| name.starts_with("notErr");
            let others: Vec<&str> = others
                .filter(|name| {
                    family(name) != family(&tree[at].rule) && !is_stack_alias(name) && !name.starts_with("Propagate")
                })
                .collect();
            others[rng.usize(..others.len())].clone_into(&mut nodes[at].rule);
        }
    }
    (text(&nodes), [at].into_iter().chain(below).map(|index| index + 1).collect())
}

fn check_language(language: &str, programs: &str) {
    let trees = trees(language, programs);
    let texts: Vec<String> = trees.iter().map(|tree| text(tree)).collect();
    let mut faults = Vec::new();
    for (text, verdict) in texts.iter().zip(verdicts(language, &texts)) {
        faults
            .extend((verdict["status"] != "correct").then(|| format!("{text}is not correct: {}", verdict["message"])));
    }

    let rules = steplab(&["rules", "--lang", language, "--json"], "").json();
    let used: BTreeSet<&str> = trees.iter().flatten().map(|node| node.rule.as_str()).collect();
    let unused: Vec<&str> =
        rules.iter().map(|rule| rule["rule"].as_str().unwrap()).filter(|rule| !used.contains(rule)).collect();
    faults.extend((!unused.is_empty()).then(|| format!("no tree uses {unused:?}")));

    let rounds = if std::env::var_os("STEPLAB_THOROUGH").is_some() { 20 } else { 2 };
    let rng = &mut Rng::with_seed(1);
    let slips = trees.iter().flat_map(|tree| std::iter::repeat_n(tree, rounds)).map(|tree| spoiled(tree, &rules, rng));
    let (texts, suspects): (Vec<String>, Vec<Vec<usize>>) = slips.unzip();
    for ((text, suspects), verdict) in texts.iter().zip(suspects).zip(verdicts(language, &texts)) {
        let blamed =
            verdict["wrong_nodes"].as_array().into_iter().flatten().map(|node| node["line"].as_u64().unwrap() as usize);
        let blamed: Vec<usize> = blamed.collect();
        let is_fair =
            verdict["status"] == "wrong" && !blamed.is_empty() && blamed.iter().all(|line| suspects.contains(line));
        faults.extend((!is_fair).then(|| {
            format!("{text}is spoiled at line {}: {} {}", suspects[0], verdict["status"], verdict["message"])
        }));
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n\n"));
}

#[test]
fn untyped_javascripty() {
    check_language("jsy3", UNTYPED);
    check_language("jsy3-2024", UNTYPED);
}

#[test]
fn typed_javascripty() {
    for language in ["jsy4", "jsy4-2016", "jsy4-2024"] {
        check_language(language, TYPED);
    }
}

#[test]
fn javascripty_with_memory() {
    for language in ["jsy5", "jsy5-2016", "jsy5-2024"] {
        check_language(language, TYPED);
    }
}

#[test]
fn scala() {
    check_language("scala", SCALA);
}

#[test]
fn stack() {
    let operands = ["True 1", "1 True", "1", "True", ""];
    let panics = ["+", "*", "/", "&&", "||", "<", "="]
        .map(|operator| operands.map(|operands| format!("\n{operands} {operator}")).concat());
    check_language("stack", &(STACK.to_owned() + &panics.concat()));
}
