//! Runaway and oversized programs end in a clear message, and long or deep ones just work.

mod common;

use common::{Outcome, steplab};

const JAVASCRIPTY: [&str; 3] = ["jsy3", "jsy4", "jsy5"];
const LANGUAGES: [&str; 5] = ["jsy3", "jsy4", "jsy5", "scala", "stack"];

/// Runs a command line, given as one string, on `program`.
fn on(command: &str, language: &str, program: &str) -> Outcome {
    steplab(&command.split(' ').chain(["--lang", language, "-"]).collect::<Vec<_>>(), program)
}

#[track_caller]
fn assert_ends(outcome: &Outcome, status: i32, words: &str) {
    let text = outcome.text();
    assert!(outcome.status == status && text.contains(words), "status {}, wanted {words}: {text:.600}", outcome.status);
}

#[track_caller]
fn assert_gives(command: &str, language: &str, program: &str, value: &str) {
    let outcome = on(command, language, program);
    assert!(outcome.status == 0 && outcome.stdout.trim_end() == value, "{language}: {:.600}", outcome.text());
}

/// The limit stops `program` under each semantics, and at the prompt, where it costs no earlier binding.
#[track_caller]
fn assert_limited(limit: &str, value: u64, language: &str, program: &str) {
    let flag = format!("--{limit}");
    assert_ends(&on(&format!("run {flag} {value}"), language, program), 3, &flag);
    if matches!(language, "jsy3" | "scala") {
        assert_ends(&on(&format!("run --semantics big {flag} {value}"), language, program), 3, &flag);
    }
    let (before, after) = match language {
        "stack" => ("4000 |> kept", "kept 321 + ."),
        "scala" => ("val kept: Int = 4000", "kept + 321"),
        _ => ("const kept = 4000", "kept + 321"),
    };
    let session = steplab(&["--lang", language], format!("{before}\n:set {limit} {value}\n{program}\n{after}\n"));
    assert!(session.text().contains(&flag) && session.stdout.contains("4321"), "{:.900}", session.text());
}

/// Defines `f`, from numbers to numbers, and applies it.
fn recursive(language: &str, body: &str, argument: u64) -> String {
    match language {
        "jsy3" => format!("(function f(n) {{ return {body} }})({argument})"),
        "scala" => format!("def f(n: Int): Int = {body}; f({argument})"),
        _ => format!("(function f(n: number): number {{ return {body} }})({argument})"),
    }
}

fn endless_recursion(language: &str) -> String {
    if language == "stack" { ": f # 1 + Return ; |> f 0 f #".into() } else { recursive(language, "1 + f(n)", 0) }
}

/// `first`, then `next` for levels 1 to 60 with `@` as the level and `^` as the one before, then `last`.
fn doubling(first: &str, next: &str, last: &str) -> String {
    let levels = (1..=60).map(|level| next.replace('@', &level.to_string()).replace('^', &(level - 1).to_string()));
    format!("{first}\n{}\n{last}", levels.collect::<Vec<_>>().join("\n"))
}

#[test]
fn steps() {
    LANGUAGES.iter().for_each(|language| assert_limited("max-steps", 500, language, &endless_recursion(language)));
}

#[test]
fn depth() {
    LANGUAGES.iter().for_each(|language| assert_limited("max-depth", 500, language, &endless_recursion(language)));
}

#[test]
fn memory_counts_the_context() {
    LANGUAGES.iter().for_each(|language| assert_limited("max-memory", 1, language, &endless_recursion(language)));
}

#[test]
fn memory_counts_live_data() {
    for (language, program) in [
        ("jsy3", "(function f(s) { return f(s + 'abcdefgh') })('')"),
        ("jsy4", "(function f(g: () => number): number { return f(() => g()) })(() => 0)"),
        ("jsy5", "interface L { t: L }; (function f(l: L): number { return f(<L>{ t: l }) })(<L>null)"),
        ("scala", "trait L; case class N(); case class C(L); def f(l: L): Int = f(C(l)); f(N())"),
        ("stack", "While True ; 1 ;"),
        ("stack", ": |> t : t Return ; Return ; |> c 0 While True ; c # ;"),
    ] {
        assert_limited("max-memory", 1, language, program);
    }
}

#[test]
fn garbage_does_not_count() {
    for (language, body) in [
        ("jsy3", "n === 0 ? 0 : f((x => y => x)(n - 1)(0))"),
        ("jsy4", "n === 0 ? 0 : f({ a: n - 1 }.a)"),
        ("jsy5", "n === 0 ? 0 : f(((var x: number) => (x = x - 1, { a: x }.a))(n))"),
        ("scala", "if (n == 0) 0 else { var x: Int = n; f(x - 1) }"),
    ] {
        assert_gives("run --max-memory 1", language, &recursive(language, body, 100_000), "0");
    }
    let closures = ": |> k : k Return ; Return ; |> c 100000 |> n While n 0 < ; n c # |> g -1 n + |> n ; n .";
    assert_gives("run --max-memory 1", "stack", closures, "0");
}

#[test]
fn doubling_strings() {
    let typed = "(function f(s: string): string { return f(s + s) })('a')";
    for (language, program) in [("jsy3", "(function f(s) { return f(s + s) })('a')"), ("jsy4", typed), ("jsy5", typed)]
    {
        assert_limited("max-string", 1000, language, program);
        assert_ends(&on("run", language, program), 3, "--max-string");
    }
}

#[test]
fn source_size_and_tokens() {
    for language in LANGUAGES {
        assert_limited("max-source", 1, language, &format!("1{}1", " ".repeat(1 << 20)));
        assert_ends(&on("run --max-source 1", language, &("1+".repeat(70_000) + "1")), 3, "tokens");
    }
}

#[test]
fn piled_signs_count_for_their_depth() {
    assert_ends(&on("type --max-source 1", "jsy5", &("!".repeat(70_000) + "true")), 3, "tokens");
}

#[test]
fn nesting() {
    for language in LANGUAGES {
        let (open, close) = if language == "stack" { (" : ", " ; ") } else { ("(", ")") };
        assert_limited("max-nesting", 20, language, &format!("1 + {}1{}", open.repeat(21), close.repeat(21)));
        assert_ends(&on("run", language, &open.repeat(20_000)), 3, "--max-nesting");
    }
}

#[test]
fn endless_printing_under_json() {
    let line = format!("\"{}\"", "x".repeat(100));
    let printers = JAVASCRIPTY.map(|name| (name, recursive(name, &format!("console.log({line}), f(n)"), 0)));
    for (language, program) in printers.into_iter().chain([("stack", format!("While True ; {line} ;"))]) {
        let outcome = on("run --json --max-output 1", language, &program);
        assert_ends(&outcome, 3, "--max-output");
        assert_eq!(outcome.result()["status"], "limit");
    }
}

#[test]
fn doubling_types_and_values_are_elided() {
    let objects = doubling("const o0 = { n: 1 }", "const o@ = { a: o^, b: o^ }", "o60");
    let trees =
        doubling("trait T; case class L(); case class N(T, T); val t0: T = L()", "val t@: T = N(t^, t^)", "t60");
    for (command, language, program) in [
        ("type", "jsy4", &objects),
        ("type", "jsy5", &objects),
        ("run", "jsy4", &objects),
        ("run", "jsy5", &objects),
        ("run", "scala", &trees),
        ("run --semantics big", "scala", &trees),
    ] {
        let outcome = on(command, language, program);
        assert_ends(&outcome, 0, "…");
        assert!(outcome.stdout.len() < 200_000, "{command} {language}: {} bytes", outcome.stdout.len());
    }
}

#[test]
fn doubling_terms_are_elided() {
    let functions = doubling("const f0 = x => x", "const f@ = x => f^(f^(x))", "f60");
    let outcome = on("trace --json --from 58", "jsy3", &functions);
    assert_ends(&outcome, 0, "…");
    assert!(outcome.stdout.lines().all(|line| line.len() < 200_000));
}

#[test]
fn a_json_state_counts_what_it_leaves_out() {
    let last_state =
        |language, program: &str| on("trace --json", language, program).json().into_iter().nth_back(1).unwrap();
    let numbered = |line: &str| (0..203).map(|n| line.replace('@', &n.to_string())).collect::<String>();
    assert_eq!(last_state("jsy5", &(numbered("var x@ = @\n") + "0"))["omitted"]["memory"], 3);
    assert_eq!(last_state("stack", &numbered("@ "))["omitted"]["stack"], 3);
    assert_eq!(last_state("stack", &numbered("@ |> x@ "))["environment"][0]["omitted"], 3);
    assert!(last_state("jsy5", "var x = 1; x").get("omitted").is_none());
}

#[test]
fn shared_objects_and_their_types_are_compared_once() {
    let twins = |last| {
        doubling(
            "const o0 = { n: 1 }; const p0 = { n: 1 }",
            "const o@ = { a: o^, b: o^ }; const p@ = { a: p^, b: p^ }",
            last,
        )
    };
    assert_gives("run", "jsy4", &twins("o60 === p60"), "true");
    assert_gives("run", "jsy5", &twins("o60 === p60"), "false");
    assert_ends(&on("run", "jsy5", &twins("true ? o60 : p59")), 1, "…");
}

#[test]
fn derivations_and_exports() {
    // A balanced sum has many judgments, nearly all of them short and so quick to write.
    let sum = (0..16).fold("1".to_owned(), |half, _| format!("({half}+{half})"));
    let calls = recursive("jsy3", "n === 0 ? 0 : f(n - 1) + f(n - 1)", 8);
    assert_ends(&on("derive --json", "jsy3", &sum), 3, "too large to draw");
    assert_ends(&on("derive --format latex", "jsy3", &calls), 3, "too large to typeset");
    assert_ends(&on("derive --format latex --depth 3", "jsy3", &calls), 0, "\\end{document}");
    let endless = recursive("jsy3", "f(n)", 0);
    for format in ["html", "latex"] {
        assert_ends(&on(&format!("trace --format {format} --max-steps 20000"), "jsy3", &endless), 3, "at most 10,000");
    }
    let wide = recursive("jsy3", &format!("'{}', f(n)", "x".repeat(1000)), 0);
    assert_ends(&on("trace --format html --max-output 1", "jsy3", &wide), 3, "--max-output");
}

#[test]
fn a_long_sum_is_not_nesting() {
    for language in ["jsy5", "scala"] {
        assert_gives("run", language, &("1 + ".repeat(99_999) + "1"), "100000");
    }
}

#[test]
fn many_statements_are_not_nesting() {
    assert_gives("run", "jsy4", &("const x = 1\n".repeat(100_000) + "x"), "1");
}

#[test]
fn many_commands_are_not_nesting() {
    assert_gives("run", "stack", &format!("0 {}.", "1 + ".repeat(100_000)), "100000");
}

#[test]
fn a_thousand_levels_work_and_so_does_an_error_under_them() {
    for (language, open, core, close) in [
        ("jsy3", "(", "1", ")"),
        ("jsy3", "{ ", "1", " }"),
        ("jsy3", "console.log(", "1", ")"),
        ("jsy3", "x => ", "1", ""),
        ("jsy3", "function (x) { return ", "1", " }"),
        ("jsy3", "true ? ", "1", " : 0"),
        ("jsy4", "{ a: ", "1", " }"),
        ("jsy5", "(<number>", "1", ")"),
        ("scala", "(", "1", ")"),
        ("scala", "{ ", "1", " }"),
        ("scala", "if (true) ", "1", " else 0"),
        ("scala", "((x: Int) => x)(", "1", ")"),
        ("stack", ": ", "1", " ;"),
        ("stack", "True ? ", "1", " ; ;"),
        ("stack", "While False ; ", "1", " ;"),
    ] {
        let nested = |core| format!("{}{core}{}", open.repeat(1000), close.repeat(1000));
        assert_ends(&on("run --json", language, &nested(core)), 0, "\"value\"");
        assert_ends(&on("run --json", language, &nested("1 + |>")), 1, "syntax-error");
    }
}

#[test]
fn recursion_a_million_deep() {
    assert_gives("run", "jsy5", &recursive("jsy5", "n === 0 ? 0 : 1 + f(n - 1)", 1_000_000), "1000000");
}

#[test]
fn nesting_without_brackets_is_told_from_the_tokens() {
    for (language, level) in [
        ("jsy3", "x => "),
        ("jsy3", "true ? "),
        ("jsy4", "() => "),
        ("jsy4", "true ? function (): number { return 1 } + "),
        ("jsy4", "o.function + o.const + x => "),
        ("scala", "if (true) "),
        ("scala", "/* "),
    ] {
        let outcome = on("run --max-nesting 20", language, &level.repeat(700));
        assert_ends(&outcome, 3, "--max-nesting");
        assert_ends(&outcome, 3, "column");
    }
}

#[test]
fn forms_in_a_row_are_not_nesting() {
    for (language, form, last) in [
        ("jsy3", "const f = x => x\n", "1"),
        ("jsy3", "x => x\n", "1"),
        ("jsy3", "function f(x) { return x }\n", "1"),
        ("jsy3", "false ? x => x : ", "1"),
        ("scala", "if (false) 0 else ", "1"),
        ("scala", "/* a */ ", "1"),
    ] {
        assert_gives("run --max-nesting 20", language, &(form.repeat(700) + last), "1");
    }
}
