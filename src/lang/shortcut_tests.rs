//! No shortcut changes what a run shows: neither those between unwatched steps, nor the printer's, nor the way from
//! a state to its tree that passes through no text.

use fastrand::Rng;

use crate::semantics::{
    Comparer, Entry, Language, Leaf, Limits, Machine, RunContext, Silence, Source, State, Tree, ViewOptions,
};

const MOST_STEPS: u64 = 20_000;

/// Forms on numbers, with `#` for a subterm. `n` is a parameter, `v` a variable if there are any, `f` the function
/// being defined and `g` another.
const SHARED: &[&str] = &["(# + #)", "(# - #)", "(n + #)", "(v - n)", "g(#)", "g(n + v)", "f(n - 1)", "f(n - 2)"];
const JAVASCRIPTY: &[&str] = &[
    "(# < # ? # : #)",
    "(n === v ? # : #)",
    "(v > 3 ? # : #)",
    "(n < 3 && v < 9 ? # : #)",
    "(n < 3 || v < 9 ? # : #)",
    "(#, #)",
    "({{ const k = #; k + # }})",
    "('a' + 'b' === 'ab' ? # : 0)",
];

struct Dialect {
    language: &'static str,
    template: &'static str,
    forms: &'static [&'static [&'static str]],
}

const TYPED: &str =
    "const v = 2; const g = (x: number) => x + 1; (function f(n: number): number { return n < 1 ? n : # })(40)";
const WITH_MODES: &str = "var v = 2; const g = (x: var number) => x + v; \
    const mix = (a: number, b: ref number, c: var number, d: var number) => b = a + c - d; \
    (function f(n: number): number { return n < 1 ? v : # })(40)";
const MODES: &[&str] =
    &["(v = #)", "mix(#, v, #, n)", "mix(n, { k: # }.k, 1, #)", "({{ ref r = v; r = r + # }})", "(() => #)()"];
const BY_NAME: &[&str] = &["((a: name number, b: number) => a - b + a)(#, #)", "({{ name k = #; k + k }})"];

const DIALECTS: [Dialect; 9] = [
    // `@` is the command `#`. A call needs an empty stack, so a name holds each earlier operand.
    Dialect {
        language: "stack",
        template: "2 |> v : |> x v x + Return ; |> g : |> n 1 n < ? n ; # ; Return ; |> f 40 f @ .",
        forms: &[&[
            "# |> a # a +",
            "# |> a n a + |> v v",
            "# |> a # |> b a b < ? # ; # ;",
            "n v = ? # ; # ;",
            "# |> a 3 a *",
            "# g @",
            "# |> x : x Return ; |> h h @",
            "# |> y : |> x : x y + Return ; Return ; |> make n make @ |> h h @",
            "0 |> i While 3 i < ; 1 i + |> i ; #",
            "n 9 = ? n True + ; # ;",
            "n 7 = ? n nothing + ; # ;",
        ]],
    },
    Dialect { language: "jsy4-2016", template: TYPED, forms: &[SHARED, JAVASCRIPTY, BY_NAME] },
    Dialect { language: "jsy5-2016", template: WITH_MODES, forms: &[SHARED, JAVASCRIPTY, MODES, BY_NAME] },
    Dialect {
        language: "jsy5-2024",
        template: WITH_MODES,
        forms: &[SHARED, JAVASCRIPTY, MODES, &["(g === g ? # : #)"]],
    },
    Dialect {
        language: "jsy3-2024",
        template: "const v = 2; const g = x => x + 1; (function f(n) { return n < 1 ? n : # })(40)",
        forms: &[
            SHARED,
            JAVASCRIPTY,
            &["(n - 1 ? # : #)", "(undefined || #)", "(n === 9 ? 'a' + # : #)", "(n === 9 ? true * # : #)"],
        ],
    },
    Dialect {
        language: "jsy3",
        template: "const v = 2; const g = x => x + 1; (function f(n) { return n < 1 ? n : # })(40)",
        forms: &[
            SHARED,
            JAVASCRIPTY,
            &[
                "(n + true)",
                "((n < 3) + #)",
                "(n - 1 ? # : #)",
                "g(n < v)",
                "('1' * #)",
                "(x => y => x + y)(#)(#)",
                "(('1' + #) - 1)",
                "(undefined || #)",
            ],
        ],
    },
    Dialect {
        language: "jsy4",
        template: TYPED,
        forms: &[SHARED, JAVASCRIPTY, &["((a: number, b: number) => a - b)(#, #)", "({ k: # }).k"]],
    },
    Dialect {
        language: "jsy5",
        template: "var v = 2; const g = (var x: number) => x + v; const late = (name x: number) => x - x; \
                   const bump = (ref x: number) => x = x + 1; (function f(n: number): number { return n < 1 ? v : # })(40)",
        forms: &[
            SHARED,
            JAVASCRIPTY,
            &[
                "(v = #)",
                "(v + #)",
                "late(#)",
                "bump(v)",
                "({{ var w = #; w = w + 1; w }})",
                "(<{ k: number }>{ j: #, k: # }).k",
                "({{ const o = { k: # }; o.k = 1; o === o ? o.k : 0 }})",
                "(() => #)()",
            ],
        ],
    },
    Dialect {
        language: "scala",
        template: "trait T case class P(Int, Int) case class Q(); var v: Int = 2; def g(x: Int): Int = x + v; \
                   def litter(n: Int): Int = { var own: Int = n; if (n < 1) 0 else litter(n - 1) }; \
                   def spin(n: Int): Int = if (n < 1) 0 else spin(n - 1); \
                   def f(n: Int): Int = if (n < 1) litter(0) + spin(20) else #; f(litter(1000) + 40)",
        forms: &[
            SHARED,
            &[
                "(if (# < #) # else #)",
                "(if (n == v) # else #)",
                "(v = #)",
                "{ lazy val z: Int = #; z + n + z }",
                "(P(#, #) match { case P(a, b) => a - b case Q() => 0 })",
                "{ val k: Int = #; var w: Int = k; ((a: Int) => w = a)(#) }",
            ],
        ],
    },
];

fn filled(form: &str, forms: &[&str], depth: u32, rng: &mut Rng) -> String {
    let mut subterm = || match depth {
        0 => ["n", "v", "1", "f(n - 1)"][rng.usize(..4)].to_owned(),
        _ => filled(forms[rng.usize(..forms.len())], forms, depth - 1, rng),
    };
    form.split('#').map(str::to_owned).reduce(|text, piece| text + &subterm() + &piece).unwrap()
}

/// A generated program, and its run at step 0.
fn generated(
    Dialect { language, template, forms }: &Dialect,
    limits: Limits,
    rng: &mut Rng,
) -> (String, Box<dyn Machine>) {
    let mut program = filled(template, &forms.concat(), 2, rng);
    if *language == "stack" {
        program = program.replace("f(n - 1)", "-1 n + f @").replace('@', "#");
    }
    let machine = started(language, &program, limits);
    (program, machine)
}

fn started(language: &str, program: &str, limits: Limits) -> Box<dyn Machine> {
    let entry = Entry::program(Source::typed(program), limits);
    super::Registry::default().named(language).unwrap().session().start(&entry).expect(program)
}

fn seeds() -> u64 {
    if std::env::var_os("STEPLAB_THOROUGH").is_some() { 200 } else { 16 }
}

fn seen(machine: &(dyn Machine + 'static)) -> String {
    let ending = machine.ending().map(|ending| ending.map_err(|error| error.message.clone()));
    // The cells still listed show when garbage was last collected.
    let cells = machine.inspector().memory_map().map(|memory| memory.cells.len());
    let State { term, redex, memory, stack } = machine.view(&ViewOptions::SCREEN);
    let steps = machine.steps();
    let chain = machine.search_rules();
    let write = machine.inspector().last_write().is_some();
    format!("{steps} {chain:?} {ending:?} {cells:?} {write} {} {redex:?} {memory:?} {stack:?}", term.text)
}

#[test]
fn batches_agree_with_single_steps() {
    for dialect in &DIALECTS {
        let mut long_runs = 0;
        for seed in 0..200 {
            if seed >= seeds() && long_runs >= 2 {
                break;
            }
            let rng = &mut Rng::with_seed(seed);
            let limits = Limits { depth: if seed % 3 == 0 { rng.u64(..30) } else { 1000 }, ..Limits::default() };
            let (program, mut single) = generated(dialect, limits, rng);
            let mut batched = single.fork();
            let mut silence = Silence;
            let context = &mut RunContext::new(limits, &mut silence);
            while single.ending().is_none() && single.steps() < MOST_STEPS {
                let target = single.steps() + rng.u64(1..=8 + single.steps() / 8);
                while single.steps() < target && single.step(context).is_some() {}
                batched.run_to(target, context).unwrap();
                assert_eq!(seen(&*batched), seen(&*single), "{program}");
            }
            long_runs += usize::from(single.steps() >= MOST_STEPS);
        }
        assert!(long_runs >= 2, "too few {} runs are long enough to collect garbage", dialect.language);
    }
}

/// A fork has printed nothing yet, so it has no text to repeat.
fn assert_written_as_by_a_fork(machine: &dyn Machine, options: &ViewOptions, program: &str) {
    let (own, fresh) = (machine.view(options), machine.fork().view(options));
    assert_eq!(format!("{own:?}"), format!("{fresh:?}"), "step {} of {program}", machine.steps());
}

#[test]
fn a_waiting_operand_is_written_afresh_when_a_name_in_it_changes() {
    for (language, program) in [
        ("jsy3", "(h => (1 + 2) * ({{ const k = h; 3 }}) + h(4))(x => x)"),
        ("jsy3", "const f = z => NaN => z; f(1)(2 + 3) + (f(0 / 0)(4 + 5) + f(1)(6))"),
        ("jsy3", "const f = z => (1 + 2) + (NaN => z)(3); f(0 / 0) + f(1)"),
        ("jsy5", "interface T { n: number }; (1 + 2 + 3 + 4) + (<{ n: number }><T>{ n: 4 }).n"),
        ("scala", "trait T case class A(Int); (1 + 2 + 3 + 4) + ((t: T) => 4)(A(5))"),
    ] {
        for options in [ViewOptions::SCREEN, ViewOptions::DATA] {
            let mut machine = started(language, program, Limits::default());
            while machine.step(&mut RunContext::new(Limits::default(), &mut Silence)).is_some() {
                assert_written_as_by_a_fork(&*machine, &options, program);
            }
        }
    }
}

#[test]
fn a_state_is_written_alike_whichever_were_written_before_it() {
    for (dialect, seed) in DIALECTS.iter().flat_map(|dialect| (0..seeds()).map(move |seed| (dialect, seed))) {
        let rng = &mut Rng::with_seed(seed);
        let (program, mut machine) = generated(dialect, Limits::default(), rng);
        let mut silence = Silence;
        let context = &mut RunContext::new(Limits::default(), &mut silence);
        let mut options = ViewOptions::SCREEN;
        for _ in 0..300 {
            assert_written_as_by_a_fork(&*machine, &options, &program);
            match rng.u8(..40) {
                0 => options = [ViewOptions::SCREEN, ViewOptions::DATA, ViewOptions::BRIEF][rng.usize(..3)],
                1..6 => machine.run_to(machine.steps() + rng.u64(..3000), context).unwrap(),
                _ => drop(machine.step(context)),
            }
        }
    }
}

fn assert_tree_is_that_of_text(language: &dyn Language, tree: Option<Tree>, text: &str) {
    let tree = tree.expect(text);
    let read = language.read_state(&Entry::program(Source::typed(text), Limits::default())).expect(text);
    assert!(Comparer::exact().same(&read, &tree) && Comparer::exact().same(&tree, &read), "{text}");
}

fn assert_trees_are_those_of_texts(language: &dyn Language, machine: &dyn Machine) {
    let output = ["1".to_owned(), "two words".to_owned()];
    let Some(text) = machine.written(&ViewOptions::EXACT, &output) else { return };
    assert_tree_is_that_of_text(language, machine.tree(&output), &text);
    for node in machine.tree(&output).unwrap().nodes {
        if node.leaf == Some(Leaf::Abbreviation) {
            let text = machine.inspector().expand(&node.label).unwrap();
            assert_tree_is_that_of_text(language, machine.function_tree(&node.label), &text);
        } else if node.leaf == Some(Leaf::Address) {
            let text = format!("({})", machine.inspector().cell(&node.label).unwrap());
            assert_tree_is_that_of_text(language, machine.cell_tree(&node.label), &text);
        }
    }
}

#[test]
fn the_tree_of_a_state_is_what_reading_its_text_gives() {
    let by_hand = [
        ("jsy3", "const f = z => NaN => z; f(0 / 0)(-(1)) + -0 * -(1 / 0) + ('a' + 1)(2)"),
        ("jsy3", "const twice = f => x => f(f(x)); twice(twice(y => y))(1)"),
        ("jsy3-2024", "1 + (2 * true)"),
        ("jsy5", "interface T { n: number }; const a = <T>{ n: 1 }; interface T { m: T }; (<{ m: T }><T>null).m"),
        ("jsy5", "const o = {}; ((ref x: number) => x = x + 1)({ k: 1 }.k); (<{ k: number }>null).k = 2"),
        (
            "scala",
            "trait T case class A(); val a: T = A(); trait T case class A(T => T); (A((t: T) => t)) match { case A(_) => a }",
        ),
        (
            "scala",
            "def f(x: Int): Int = x - 9; lazy val z: Int = f(1); { val g: Int => Int = f; { val y: Int = z; g(y) } }",
        ),
        ("stack", "\"hello\" 1 True +"),
    ];
    let by_hand = by_hand.map(|(language, program)| (language, started(language, program, Limits::default())));
    let seeded = DIALECTS.iter().flat_map(|dialect| (0..seeds() / 8).map(move |seed| (dialect, seed)));
    let seeded = seeded
        .map(|(dialect, seed)| (dialect.language, generated(dialect, Limits::default(), &mut Rng::with_seed(seed)).1));
    for (name, mut machine) in by_hand.into_iter().chain(seeded) {
        let language = super::Registry::default().named(name).unwrap();
        let mut silence = Silence;
        let context = &mut RunContext::new(Limits::default(), &mut silence);
        for _ in 0..60 {
            assert_trees_are_those_of_texts(&*language, &*machine);
            if machine.step(context).is_none() {
                break;
            }
        }
    }
}

#[test]
fn only_a_name_that_the_run_has_numbered_has_an_alias() {
    let program = "trait T case class A() case class B_2(); trait T case class A(); (t: T) => if (true) A() else A()";
    let tree = started("scala", program, Limits::default()).tree(&[]).unwrap();
    let mut aliases: Vec<_> =
        tree.nodes.iter().filter_map(|node| Some((&*node.label, node.alias.as_deref()?))).collect();
    aliases.sort();
    aliases.dedup();
    assert_eq!(aliases, [("A_2", "A"), ("T_2", "T")]);
}
