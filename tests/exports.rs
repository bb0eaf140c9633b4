//! The LaTeX exports, as text. `.ci/check_exports.py` compiles them.

mod common;

use common::steplab;

const HOSTILE: &str = r"console.log('</script><!-- \\input{x} 100% $ é Ж /* DATA */')";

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
fn a_fragment_is_the_body_of_a_document() {
    for verb in ["trace -", "derive -", "rules"] {
        let whole = latex(&format!("{verb} --lang jsy4"), "1 + 2");
        assert!(whole.starts_with(r"\documentclass") && whole.ends_with("\\end{document}\n"));
        let fragment = latex(&format!("{verb} --lang jsy4 --fragment"), "1 + 2");
        assert!(!fragment.contains("{document}") && !fragment.contains(r"\usepackage"));
    }
}

#[test]
fn a_latex_trace_has_rules_redexes_prints_and_writes() {
    let text = latex("trace - --lang jsy5", "var x = 1; console.log(x = 2 * 3)");
    for wanted in [r"\slstep{1}{DoVar}", r"\slredex{2\ }", r"\slrow{prints}{{\slfont 6}}", r"\slrow{memory}"] {
        assert!(text.contains(wanted), "{wanted} is not in {text}");
    }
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
    let text = latex("rules", "");
    assert_eq!(text.lines().find(|line| line.contains(r"\slchar{")), None);
}

#[test]
fn rules_of_several_languages_stand_under_their_names() {
    let text = latex("rules DoCall --fragment", "");
    assert!(text.contains(r"\section*{Rules of jsy3}") && text.contains(r"\section*{Rules of jsy4}"), "{text}");
    assert!(!latex("rules DoCall --lang jsy3 --fragment", "").contains(r"\section"));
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
fn a_long_environment_is_written_once() {
    let text = latex("derive - --lang jsy4", "const first = 1; const second = 2; first + second");
    assert_eq!((text.matches(r"\slwhere{").count(), text.matches(r"second:\ number").count()), (1, 1));
}

#[test]
fn a_derivation_too_large_for_tex_is_refused() {
    let program = "const f = function f(n) { return n < 2 ? n : f(n - 1) + f(n - 2) }; f(13)";
    let outcome = steplab(&["derive", "-", "--lang", "jsy3", "--format", "latex"], program);
    assert!(outcome.status != 0 && outcome.stdout.is_empty());
    assert!(outcome.stderr.contains("too large to typeset"), "{}", outcome.stderr);
}
