//! A rule file in the REPL.

use insta::assert_snapshot;

use crate::common::desk::Desk;
use crate::steplab;

/// The transcript of some entries.
fn transcript(entries: &str) -> String {
    let desk = Desk::new();
    desk.run(&[], format!("{entries}\n:save all.session\n"));
    desk.read("all.session")
}

#[test]
fn stepping_marks_the_redex_and_explains_each_rule() {
    assert_snapshot!(transcript(
        ":lang imp\n:step x := 1 + 2 * 3; y := x + u\n:where\n:out\n:why not OpLeft\n:why not Seq\n:step\n:why\n:next\n\
         :break Var\n:continue\n:back 2\n:delete\n:continue\n:why not Var\n:watch x\n:derive x := 2 - 3\n:compare x := 1\n\
         :lang lambda-normal\n:step (λx. x) ((λy. y) z)\n:why not Arg\n:why not Eta\n:abort\n\
         :lang stlc\n:derive (λx:Nat. x) true\n:type λf:Nat → Nat.\n  f 0\nif 0 then\nelse\n\
         :lang fae\n(x => x + y)(1)\n:step 1"
    ));
}

#[test]
fn a_defined_term_keeps_its_name_until_a_step_changes_it() {
    assert_snapshot!(transcript(
        ":lang lambda\n:define id = λx. x\n:define twice = λf. λx. f (f x)\n:define bad = y\n:define λ = id\n:env\n\
         :trace twice id id\n(λid. id) (λy. y)\n:lang arith\n:define zero = 0"
    ));
}

#[test]
fn a_quiz_reads_whole_states_in_any_spelling() {
    let answers = "Op\n⟨x := 3, ∅⟩\nAssign\n<skip, empty[x |-> 4]>\n";
    let text = steplab(&["--lang", "imp"], &format!(":quiz x := 1 + 2\n{answers}")).text();
    assert!(text.contains("It steps to ⟨skip, ∅[x ↦ 3]⟩") && text.contains("Score: 3 of 4"), "{text}");
}

#[test]
fn reload_takes_a_changed_file_and_keeps_the_language_if_that_has_a_mistake() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    let desk = Desk::new();
    desk.write("mine.rules", "extends lambda.rules\n");
    let mut command = Command::new(env!("CARGO_BIN_EXE_steplab"));
    let (output, both) = std::io::pipe().unwrap();
    command.current_dir(desk.folder()).stdin(Stdio::piped()).stdout(both.try_clone().unwrap()).stderr(both);
    let mut child = command.args(["--lang", "mine.rules"]).spawn().unwrap();
    drop(command);
    let (mut input, mut lines) = (child.stdin.take().unwrap(), BufReader::new(output).lines().map(Result::unwrap));
    let mut say = |entries: &str| {
        writeln!(input, "{entries}\nλend. end end").unwrap();
        lines.by_ref().take_while(|line| line != "λend. end end").collect::<Vec<_>>().join("\n")
    };
    assert!(say(":define id = λx. x\n(λx. id) y").contains("stuck"));
    desk.write("mine.rules", "extends lambda-by-name.rules\n");
    assert_eq!(say(":reload\n(λx. id) y"), "Read mine.rules again.\n[id]");
    desk.write("mine.rules", "extends lambda.rules\nremove E-Nothing\n");
    let refused = say(":reload\n(λx. id) y");
    assert!(refused.contains("mine.rules:2:8") && refused.ends_with("mine stays as it was\n[id]"), "{refused}");
    drop(input);
    child.wait().unwrap();
}

#[test]
fn a_transcript_replays_anywhere_after_its_rule_files_have_changed_or_gone() {
    let (desk, elsewhere) = (Desk::new(), Desk::new());
    desk.write("course/base.rules", "extends lambda-by-name.rules\n")
        .write("course/mine.rules", "extends base.rules\n");
    desk.run(&[], ":lang course/mine.rules\n:trace (λx. λy. y) z\n:save typed.session\n");
    desk.run(&["--lang", "course/mine.rules"], ":trace (λx. λy. y) z\n:save flag.session\n");
    desk.write("course/base.rules", "extends arith.rules\n");
    for name in ["typed.session", "flag.session"] {
        assert!(desk.read(name).contains("E-AppAbs"), "{}", desk.read(name));
        elsewhere.write(name, desk.read(name));
        for place in [&desk, &elsewhere] {
            let outcome = place.run(&["replay", name], "");
            assert_eq!(outcome.status, 0, "{}", outcome.text());
        }
    }
}
