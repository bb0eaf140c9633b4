//! A dialect's syntax, on one screen.

use crate::lang::javascripty::dialect::Dialect;
use crate::lang::javascripty::features::Feature::{self, *};

/// What a dialect must have for the row to show, the row's title, and its examples.
#[rustfmt::skip]
const EXAMPLES: &[(&[Feature], &str, &[&str])] = &[
    (&[], "literals", &["5", "0.5", "1e3", "NaN", "'text'", "\"text\"", "true", "false", "undefined"]),
    (&[], "operators", &["-x", "!x", "x * y / z", "x + y - z", "x <= y", "x !== y"]),
    (&[], "", &["x && y", "x || y", "x ? y : z", "x, y"]),
    (&[], "declaration", &["const x = 1; x + 1"]),
    (&[ModeAfterColon, ByName], "", &["name x = 1 + 2; x * x"]),
    (&[Memory], "mutation", &["var x = 1", "x = 2", "o.f = 3"]),
    (&[ModeAfterColon, Memory], "", &["ref y = x", "ref y = o.f"]),
    (&[], "block", &["{ const y = 2; y }", "1 + (const y = 2; y)", "1 + {{ x; y }}"]),
    (&[], "printing", &["console.log(x)"]),
];

#[rustfmt::skip]
const UNTYPED: &[(&[Feature], &str, &[&str])] = &[
    (&[], "function", &["x => x + 1", "(x) => { const y = x * x; return y }"]),
    (&[], "recursion", &["const f = function f(n) { return n < 1 ? 0 : f(n - 1) }"]),
    (&[], "call", &["f(1)", "add(1)(2)"]),
];

#[rustfmt::skip]
const TYPED: &[(&[Feature], &str, &[&str])] = &[
    (&[], "function", &["(x: number, y: number) => x + y", "f(1, 2)"]),
    (&[], "recursion", &["const f = function f(n: number): number { return f(n - 1) }"]),
    (&[ModeBeforeName], "modes", &["(name x: bool) => x", "(var x: bool) => x", "(ref x: bool) => x"]),
    (&[ModeAfterColon, ByName], "modes", &["(x: name bool, y: const bool) => x"]),
    (&[ModeAfterColon, Memory], "modes", &["(x: var number, y: ref number) => y = x"]),
    (&[], "object", &["const o = { f: 1, g: 'a' }", "o.f"]),
    (&[Casts], "casts", &["<{ f: number }>o", "<T>null", "interface T { next: T }"]),
];

fn rows(dialect: &Dialect) -> impl Iterator<Item = (&'static str, &'static [&'static str])> {
    let rows = EXAMPLES.iter().chain(if dialect.has(Types) { TYPED } else { UNTYPED });
    rows.filter(|(features, ..)| dialect.has_all(features)).map(|&(_, title, examples)| (title, examples))
}

pub fn of_dialect(dialect: &Dialect) -> String {
    let null = if dialect.has(Casts) { "  Null" } else { "" };
    let types = format!("number  bool  string  Undefined{null}  (x: t) => t  {{ f: t; g: t }}");
    let examples =
        rows(dialect).map(|(title, examples)| (title, examples.join(if title == "literals" { "  " } else { "    " })));
    let others =
        dialect.has(Types).then_some(("types", types)).into_iter().chain([("comments", "// …    /* … */".into())]);
    let (mut text, mut above) = (String::new(), "");
    for (title, row) in examples.chain(others) {
        let is_repeated = std::mem::replace(&mut above, title) == title;
        text += &format!("{:13}{row}\n", if is_repeated { "" } else { title });
    }
    text + "\nOperators are listed tightest first. A `;` or a line break ends a statement.\n\
            There is no `if` and no loop, and `return` stands only last in a function.\n"
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Builder;
    use crate::lang::javascripty::dialect::DIALECTS;
    use crate::lang::javascripty::syntax::terms::{Program, Tables};
    use crate::semantics::{Entry, Limits, Source};

    #[test]
    fn a_summary_fits_a_screen_and_its_examples_parse() {
        for dialect in &DIALECTS {
            let summary = of_dialect(dialect);
            assert!(
                summary.lines().count() <= 22 && summary.lines().all(|line| line.chars().count() <= 80),
                "{summary}"
            );
            for example in rows(dialect).flat_map(|(_, examples)| examples) {
                let entry = Entry::program(Source::typed(*example), Limits::default());
                let error = Builder::alone(&mut Program::new(Tables::new(dialect)), &entry).err();
                assert!(error.is_none(), "{}: {example}: {error:?}", dialect.name);
            }
        }
    }
}
