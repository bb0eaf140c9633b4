//! The LaTeX exports, as text. `.ci/check_exports.py` compiles them.

mod common;

use common::steplab;

const HOSTILE: &str = r"console.log('</script><!-- \\input{x} 100% $ é Ж /* DATA */')";

const LONG: &str = "const twice = function (number1: number) { const doubled = number1 * 2; return doubled }; twice(4)";

/// What follows the macros.
fn body(text: &str) -> &str {
    text.split_once("\\slbegin\n").expect("there is a body").1
}

fn export(arguments: &str, program: &str) -> String {
    let outcome = steplab(&arguments.split(' ').collect::<Vec<_>>(), program);
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    outcome.stdout
}

/// Without the line ends that TeX ignores.
fn latex(arguments: &str, program: &str) -> String {
    export(&format!("{arguments} --format latex"), program).replace("%\n", "")
}

#[test]
fn a_fragment_is_the_body_of_its_document() {
    for verb in ["trace -", "derive -", "rules"] {
        let [whole, fragment] =
            ["", " --fragment"].map(|flag| latex(&format!("{verb} --lang jsy4 --width 70{flag}"), LONG));
        // Only a document has a title, which stands after the macros.
        let (before, titled) = whole.split_once(r"\section*").unwrap_or((&whole, ""));
        let whole = before.to_owned() + titled.split_once('\n').map_or("", |(_, rest)| rest);
        let (preamble, end) = whole.split_once(&fragment).expect("the document holds the fragment");
        assert!(preamble.starts_with(r"\documentclass") && !preamble.contains(r"\sl"), "{preamble}");
        assert_eq!(end, "\\end{document}\n");
        // A beamer frame cannot hold a parameter sign or a section.
        assert!(["{document}", r"\usepackage", "#", r"\section"].iter().all(|banned| !fragment.contains(banned)));
    }
}

#[test]
fn each_rule_stands_between_two_states() {
    let text = latex("trace - --lang jsy5", "var x = 1; console.log(x = 2 * 3)");
    let rows: Vec<&str> = body(&text).lines().filter_map(|line| line.strip_prefix(r"\sl")?.split('{').next()).collect();
    assert_eq!(rows[..8], ["size", "line", "step", "line", "row", "step", "line", "step"]);
    for wanted in [r"\slstep{1}{DoVar}", r"\slredex{2\ }", r"\slrow{prints}{{\slfont 6}}", r"\slrow{memory}"] {
        assert!(text.contains(wanted), "{wanted} is not in {text}");
    }
}

#[test]
fn a_state_has_the_lines_that_a_terminal_shows() {
    let text = latex("trace - --to 0 --width 49", LONG);
    let indents: Vec<&str> = body(&text).split(r"\slline{}{").skip(1).map(|line| &line[..1]).collect();
    let screen = export("trace - --to 0 --width 46 --lang jsy4 --color always", LONG);
    let margin = |line: &str| (line.len() - line.trim_start().len()).saturating_sub(6).to_string();
    assert_eq!(indents, ["0", "2", "4", "4", "2", "0"]);
    assert_eq!(screen.lines().take(6).map(margin).collect::<Vec<_>>(), indents);
}

#[test]
fn a_long_state_is_folded_unless_all_of_it_is_asked_for() {
    let program: String = (0..40).map(|n| format!("const value{n} = {n} + 1;\n")).chain(["value0".into()]).collect();
    assert!(body(&latex("trace - --to 0", &program)).contains(r"more\ statements"));
    assert_eq!(body(&latex("trace - --to 0 --no-fold", &program)).matches(r"\slline").count(), 41);
}

#[test]
fn a_filtered_latex_trace_says_what_it_skips() {
    assert!(latex("trace - --from 3", "1 + 2 + 3 + 4").contains(r"\emph{2 steps not shown}"));
}

#[test]
fn program_text_never_becomes_latex() {
    for verb in ["trace -", "derive -"] {
        let text = latex(verb, HOSTILE);
        assert!(text.is_ascii() && !text.contains(r"\input") && !text.contains("100%"));
        assert!(text.contains(r"input\symbol{123}x\symbol{125}"));
        assert!(text.contains(r"\'{e}") && text.contains(r"\slchar{0416}"));
    }
}

#[test]
fn latex_source_lines_stay_short() {
    let text = export("trace - --format latex", &format!("console.log('{}')", "%Ж".repeat(50_000)));
    assert!(text.lines().all(|line| line.len() < 1000));
}

#[test]
fn metavariables_are_mathematics_and_keywords_are_not() {
    let text = latex("rules DoConst --lang jsy3", "");
    assert!(text.contains(r"\slform{const\ $x$\ =\ $v_{1}$;\ $e_{2}$\ ${\longrightarrow}$"), "{text}");
}

#[test]
fn every_symbol_of_every_rule_is_typeset() {
    for flags in ["", " --edition 2016", " --edition 2024"] {
        let text = latex(&format!("rules{flags}"), "");
        assert_eq!(body(&text).lines().find(|line| line.contains(r"\slchar{")), None);
    }
}

#[test]
fn rules_of_several_languages_stand_under_their_names() {
    let text = latex("rules DoCall --fragment", "");
    assert!(text.contains(r"\slheading{jsy3:\ Small") && text.contains(r"\slheading{jsy4:\ Small"), "{text}");
    assert!(!body(&latex("rules DoCall --lang jsy3 --fragment", "")).contains(r"\slheading"));
}

#[test]
fn a_small_derivation_is_one_tree() {
    let text = latex("derive - --lang jsy4", "1 + 2");
    assert_eq!((text.matches(r"\sltree{").count(), text.matches(r"\inferrule").count()), (1, 3));
}

#[test]
fn a_split_derivation_loses_nothing_and_defines_each_name() {
    let text = latex("derive - --lang jsy4", &format!("{}true", "!".repeat(100)));
    assert_eq!(text.matches(r"\inferrule").count(), 101);
    let parts = text.matches(r"\sltree{").count();
    assert!(parts > 10);
    assert!((1..parts).all(|number| text.matches(&format!(r"\mathcal{{D}}_{{{number}}}")).count() == 2));
}

#[test]
fn an_axiom_is_never_split_off_alone() {
    let fields = |count: usize| (0..count).map(|n| format!("field{n}: 'the text of field {n}'")).collect::<Vec<_>>();
    let objects = [2, 3, 13, 14, 25, 60].map(|count| format!("({{ {} }})", fields(count).join(", ")));
    for program in objects.iter().map(String::as_str).chain([LONG, &format!("'{0}' + '{0}'", "long ".repeat(90))]) {
        let judgments = export("derive - --lang jsy4 --json --flat", program).lines().count();
        for width in [20, 40, 64, 100] {
            let text = latex(&format!("derive - --lang jsy4 --width {width}"), program);
            assert_eq!(text.matches(r"\inferrule").count(), judgments);
            let is_lone_axiom = |part: &str| part.matches(r"\inferrule").count() == 1 && part.contains("{ }");
            assert_eq!(body(&text).split(r"\sltree").find(|part| is_lone_axiom(part)), None);
        }
    }
}

#[test]
fn a_long_environment_is_written_once() {
    let text = latex("derive - --lang jsy4", "const first = 1; const second = 2; first + second");
    assert_eq!((text.matches(r"\slwhere{").count(), text.matches(r"second:\ number").count()), (1, 1));
    assert!(text.contains(r"\slwhere{{\slfont $\mathrm{\Gamma}$"), "{text}");
}

#[test]
fn a_derivation_too_large_for_tex_is_refused() {
    let program = "const f = function f(n) { return n < 2 ? n : f(n - 1) + f(n - 2) }; f(13)";
    let outcome = steplab(&["derive", "-", "--lang", "jsy3", "--format", "latex"], program);
    assert!(outcome.status != 0 && outcome.stdout.is_empty());
    assert!(outcome.stderr.contains("too large to typeset"), "{}", outcome.stderr);
}

fn awkward(arguments: &[&str]) -> String {
    let outcome = steplab(&[arguments, &["--lang", "tests/cli/my_lang.rules"]].concat(), "");
    assert_eq!(outcome.status, 0, "{outcome:?}");
    outcome.stdout
}

#[test]
fn a_rule_book_in_markdown_keeps_its_words_as_text() {
    let page = awkward(&["rules", "--format", "markdown"]);
    let outside_blocks: String = page.split("```").step_by(2).collect();
    assert!(!outside_blocks.contains('<'), "{page}");
    assert!(page.contains("### \\*Print\\*") && page.contains("# The rules of my\\_lang"), "{page}");
}

#[test]
fn a_title_comes_after_the_macros_that_it_uses() {
    for arguments in [&["rules", "--format", "latex"][..], &["trace", "-e", "a", "--format", "latex"]] {
        let document = awkward(arguments);
        assert!(document.find("\\providecommand{\\slcode}") < document.find("\\section*"), "{document}");
        assert!(!body(&document).contains("\\slchar"), "{document}");
    }
}
