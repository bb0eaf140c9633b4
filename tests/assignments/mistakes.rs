//! A teacher's mistakes in an assignment.

use crate::{homework, words};

#[test]
fn a_mistake_is_refused_with_its_line_and_its_cause() {
    let desk = homework();
    for (problem, line, cause) in [
        ("vlaue = '1'", 2, "unknown field `vlaue`"),
        ("points = 2", 1, "does not say what it asks for"),
        ("value = '1'\ntype = '1'", 3, "both `value` and `type`"),
        ("value = '1 +'", 2, "it has no answer"),
        ("value = '1(2)'", 2, "it has no answer"),
        ("reduce = \"\\x. x\"", 2, "single quotes"),
        ("language = 'lambda'\nreduce = '(λx. x x) (λx. x x)'\nmax-steps = 100", 3, "`max-steps`"),
        ("language = 'fae'\nreduce = '1'", 3, "no small-step rules"),
        ("language = 'fae'\nderive = '|- 1 => 2'", 3, "it has no answer"),
        ("language = 'missing.rules'\nvalue = '1'", 2, "no such file"),
        ("value = '1'\npoints = -1", 3, "`points`"),
        ("value = '1'\nhidden = []", 3, "`hidden` goes only with"),
        ("value = '1 + 1'\nsolution = '3'", 3, "does not earn full marks"),
        ("program = []", 2, "no tests"),
        ("program = [{ run = \"'ANSWER'\", gives = '1' }]", 2, "does not use `ANSWER`"),
        ("program = [{ run = 'ANSWER' }]", 2, "a `run` and a `gives`"),
        ("counterexample = 'stuk'", 2, "did you mean `stuck`"),
        ("language = 'lambda'\ncounterexample = 'changes type'", 3, "no typing rules"),
        ("language = 'fae'\nrules = 'solution.rules'\nsize = 40", 4, "the largest `size`"),
        ("language = 'solution.rules'\nrules = 'solution.rules'", 3, "students are given"),
    ] {
        desk.write("hw.toml", format!("[[problem]]\n{problem}"));
        let outcome = desk.run(&words("assignment hw.toml"), "");
        let is_named = outcome.stderr.contains(cause) && outcome.stderr.contains(&format!("hw.toml:{line}:"));
        assert!(outcome.status == 2 && outcome.stdout.is_empty() && is_named, "{problem}\n{}", outcome.stderr);
    }
}
