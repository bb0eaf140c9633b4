//! However a run is cut into batches, it passes through the states that single steps do.

use fastrand::Rng;

use crate::semantics::{Entry, Limits, Machine, RunContext, Silence, Source, State, ViewOptions};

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

const DIALECTS: [Dialect; 8] = [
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

fn seen(machine: &(dyn Machine + 'static)) -> String {
    let ending = machine.ending().map(|ending| ending.map_err(|error| error.message.clone()));
    // The cells still listed show when garbage was last collected.
    let cells = machine.inspector().memory_map().map(|memory| memory.cells.len());
    let State { term, redex, memory, .. } = machine.view(&ViewOptions::SCREEN);
    let (steps, chain, write) = (machine.steps(), machine.search_rules(), machine.inspector().last_write().is_some());
    format!("{steps} {chain:?} {ending:?} {cells:?} {write} {} {redex:?} {memory:?}", term.text)
}

#[test]
fn batches_agree_with_single_steps() {
    for Dialect { language, template, forms } in DIALECTS {
        let mut long_runs = 0;
        let fewest = if std::env::var_os("STEPLAB_THOROUGH").is_some() { 200 } else { 16 };
        for seed in 0..200 {
            if seed >= fewest && long_runs >= 2 {
                break;
            }
            let rng = &mut Rng::with_seed(seed);
            let program = filled(template, &forms.concat(), 2, rng);
            let limits = Limits { depth: if seed % 3 == 0 { rng.u64(..30) } else { 1000 }, ..Limits::default() };
            let entry = Entry::program(Source::typed(&*program), limits);
            let mut single =
                super::Registry::default().named(language).unwrap().session().start(&entry).expect(&program);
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
        assert!(long_runs >= 2, "too few {language} runs are long enough to collect garbage");
    }
}
