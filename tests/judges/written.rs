//! Judgments as people write them. In each tree, `/` starts a line, and a premise is indented under its conclusion.

use crate::verdicts;

/// A node whose premises are bare leaves goes under a bar, where one wrong step cannot be taken for a reduction.
fn laid_out(tree: &str) -> String {
    match tree.split_once(" /   ").filter(|(_, premises)| !premises.contains(" by ")) {
        Some((root, premises)) => {
            let (conclusion, rule) = root.rsplit_once(" by ").unwrap();
            format!("{}\n{} {rule}\n{conclusion}\n", premises.replace(" /   ", "\n"), "-".repeat(80))
        }
        None => tree.replace(" / ", "\n") + "\n",
    }
}

/// Each case is a tree, and either `correct`, `unreadable` or words of the remark on its wrong node.
fn assert_marked(language: &str, cases: &[(&str, &str)]) {
    let trees: Vec<String> = cases.iter().map(|(tree, _)| laid_out(tree)).collect();
    let mut faults = Vec::new();
    for ((tree, expected), verdict) in cases.iter().zip(verdicts(language, &trees)) {
        let (status, message) = (verdict["status"].as_str().unwrap(), verdict["message"].as_str().unwrap());
        if status != *expected && !(status == "wrong" && message.contains(expected)) {
            faults.push(format!("{tree}\n  expected {expected}\n  found {status}: {message}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_context_is_read_in_any_notation() {
    let contexts = [
        "x: number, y: bool",
        "y : bool, x : number",
        "{ x: number; y: boolean }",
        "[x -> number][y |-> bool]",
        "∅, x: string, y: bool, x: number",
        "(x: number), y: bool",
        "·[x ↦ number, y ↦ bool]",
        "{x ↦ number} + {y ↦ bool}",
        "[number/x][bool/y]",
        "[(x, number), (y, bool)]",
    ];
    let trees =
        contexts.map(|context| format!("x: number, y: bool |- -x : number by TypeNeg /   {context} |- x : number"));
    assert_marked("jsy4", &trees.iter().map(|tree| (tree.as_str(), "correct")).collect::<Vec<_>>());
}

#[test]
fn typing_in_javascripty() {
    assert_marked(
        "jsy4",
        &[
            ("-1 : number by TypeNeg /   1 : number by TypeNumber", "correct"),
            ("Γ ⊢ 1 : number by TypeNumber", "correct"),
            ("Γ ⊢ x : number by TypeVar", "unreadable"),
            (
                "|- (x: number) => x : number -> number by TypeFunction /   x: number |- x : number by TypeVar",
                "correct",
            ),
            ("|- {} : {} by TypeObject", "correct"),
            ("|- true ? 1 : 1 : number by TypeIf /   |- 1 : number /   |- 1 : number /   |- true : bool", "correct"),
            (
                "|- true ? 1 : 1 : number by TypeIf /   |- true : bool /   |- 1 : number",
                "TypeIf needs a premise about `1`, and there is none",
            ),
            ("x: bool |- x : bool by TypeVar /   x ∈ dom(x: bool)", "correct"),
            ("x: bool |- x : bool by TypeVar /   Γ(x) = bool", "correct"),
            ("x: bool |- x : bool by TypeVar /   x : bool ∈ [x ↦ bool]", "correct"),
            ("x: bool |- x : bool by TypeVar /   Γ(x) = number", "which is false"),
            (
                "|- 1 === 1 : bool by TypeEquality /   |- 1 : number /   |- 1 : number /   number has no function types /   === ∈ {===, !==}",
                "correct",
            ),
            ("|- x : bool by TypeVar", "TypeVar does not apply: `x` is not declared here"),
            ("|- 1 : bool by TypeNumber", "TypeNumber gives the type `number` here, but `bool` is written"),
            ("|- !1 : bool by TypeNot /   |- 1 : number", "the operand of `!`: expected `bool`, found `number`"),
            ("|- -1 : number by TypeNot /   |- 1 : number", "TypeNot concludes `Γ ⊢ !e₁ : bool` from `Γ ⊢ e₁ : bool`"),
            (
                "x: bool |- -1 : number by TypeNeg /   |- 1 : number",
                "needs `x: bool` in the context of the premise about `1`, but that has no `x`",
            ),
        ],
    );
    assert_marked(
        "jsy5",
        &[
            ("x ↦ var number |- x = 1 : number by TypeAssignVar /   var x: number |- 1 : number", "correct"),
            ("x: number |- x = 1 : number by TypeAssignVar /   x: number |- 1 : number", "found the constant `x`"),
            (
                "|- var x = 1; x : number by TypeDecl /   |- 1 : number /   x: number |- x : number",
                "needs `var x: number`",
            ),
            (
                "|- <{ n: number }>null : { n: number } by TypeCast /   |- null : Null /   Null ~> { n: number } by CastOkNull",
                "correct",
            ),
            ("|- <number>1 : number by TypeCast /   |- 1 : number", "needs a premise that says `number ⇝ number`"),
            ("|- (x: T) => x : (x: T) => T by TypeFunction /   x: T |- x : T", "no type called `T`"),
        ],
    );
}

#[test]
fn big_steps_in_javascripty() {
    assert_marked(
        "jsy3",
        &[
            ("[] |- -1 ⇓ -1 by EvalVal", "correct"),
            ("-1 ==> -1 by EvalNeg /   1 ==> 1 by EvalVal", "correct"),
            ("[] |- 'a' + 'b' ⇓ \"ab\" by EvalPlusString2 /   'a' ⇓ 'a' /   'b' ⇓ 'b'", "correct"),
            (
                "[] |- true + 2 ⇓ 3 by EvalPlusNumber /   true ⇓ true /   2 ⇓ 2 /   3 = toNumber(true) + toNumber(2) /   true ≠ str",
                "correct",
            ),
            ("[] |- 1 + 2 ⇓ 3 by EvalPlusNumber /   1 ⇓ 1 /   2 ⇓ 2 /   4 = 1 + 2", "`4 = 1 + 2`, which is false"),
            ("[f = y => -1] |- f ⇓ (z) => -1 by EvalVar", "correct"),
            ("[] |- 1(2) ⇓ typeerror by EvalTypeErrorCall /   1 ⇓ 1 /   1 is not a function", "correct"),
            ("[] |- 1 + 2 ⇓ 3 by EvalVal", "EvalVal concludes `E ⊢ v ⇓ v`"),
            (
                "[] |- const x = 1; 2 ⇓ 2 by EvalConst /   1 ⇓ 1 /   [x -> 2] |- 2 ⇓ 2",
                "needs `x ↦ 1` in the environment",
            ),
        ],
    );
}

#[test]
fn one_step_in_javascripty() {
    assert_marked(
        "jsy3",
        &[
            ("(-1 + 2) * 3 --> 1 * 3 by SearchBinary1 /   -1 + 2 --> 1 by DoPlusNumber", "correct"),
            ("-1 + -2 → -1 + -2 by SearchBinaryArith2 /   -2 → -2 by DoNeg", "correct"),
            ("1 + 2 + x --> 3 + x by SearchBinary1 /   1 + 2 --> 3", "correct"),
            ("x + (1 + 2) --> x + 3 by SearchBinaryArith2 /   1 + 2 --> 3", "wrong"),
            (
                "(1 + 2) * (3 + 4) --> (1 + 2) * 7 by SearchBinaryArith2 /   3 + 4 --> 7",
                "the left operand to be a value",
            ),
            (
                "(1 + 2) * 4 --> 3 * 5 by SearchBinary1 /   1 + 2 --> 3",
                "puts `3` in place of `1 + 2` and changes nothing else",
            ),
            (
                "!(1 + 2) --> !4 by SearchUnary /   1 + 2 --> 4 by DoPlusNumber",
                "DoPlusNumber gives `3` here, but `4` is written",
            ),
        ],
    );
    assert_marked(
        "jsy3-2024",
        &[
            (
                "!(1 + true) --> typeerror by PropagateUnary /   1 + true --> typeerror (1 + true) by TypeErrorArith2",
                "correct",
            ),
            ("!(1 + true) --> !typeerror by SearchUnary /   1 + true --> typeerror", "wrong"),
            ("!0 --> true by DoNot /   toBoolean(0) = false by ToBooleanNumFalse", "correct"),
            ("!0 --> true by DoNot /   toBoolean(0) = true by ToBooleanNumTrue", "wrong"),
        ],
    );
    assert_marked(
        "jsy5",
        &[
            (
                "<{}, -{ n: 1 }.n> --> <{a7 -> { n: 1 }}, -a7.n> by SearchUnary /   <{}, { n: 1 }.n> --> <{a7 -> { n: 1 }}, a7.n> by SearchGetField /     <{}, { n: 1 }> --> <{a7 -> { n: 1 }}, a7> by DoObject /       a7 ∉ dom(M)",
                "correct",
            ),
            (
                "-*a2 | a2 = 5 --> -(5) | a2 = 5 by SearchUnary /   *a2 | a2 = 5 --> 5 | a2 = 5 by DoDeref /     M(a2) = 5",
                "correct",
            ),
            ("⟨[a1 ↦ 1], var x = 2; x⟩ ⟶ ⟨[a1 ↦ 2], *a1⟩ by DoVar /   a1 ∉ dom(∅)", "DoVar gives `*a2` here"),
            ("⟨[a1 ↦ 1], *a1 = 2⟩ ⟶ ⟨[a1 ↦ 1], 2⟩ by DoAssignVar /   2 is a value", "gives the memory `[a1 ↦ 2]` here"),
        ],
    );
}

#[test]
fn mini_scala() {
    assert_marked(
        "scala",
        &[
            ("|- val x: Int = 1 : x: Int by TypeVal /   |- Int : type /   |- 1 : Int", "correct"),
            (
                "y: Int |- var x: Int = y : y: Int, x: Int by TypeVar /   y: Int |- Int : type /   y: Int |- y : Int",
                "gives a context with `var x: Int`",
            ),
            (
                "f: Int → Int |- f(1) : Int by TypeCall /   f: Int => Int |- f : (Int) -> Int /   f: Int => Int |- 1 : Int",
                "correct",
            ),
            (
                "t: T, A: Int => T |- t match { case A(n) => n } : Int by TypeMatch /   t: T, A: Int => T |- t : T /   t: T, A: Int => T, n: Int |- n : Int",
                "correct",
            ),
            ("|- 1 + 2 ==> 3 by EvalAdd /   1 ⇒ 1 /   ∅, ∅ ⊢ 2 ⇒ 2, ∅ /   3 = 1 + 2", "correct"),
            ("|- 1 == 2 ⇓ false by EvalEqual /   1 ⇓ 1 /   2 ⇓ 2 /   false = (1 = 2)", "correct"),
            ("[y -> 1] |- (x: Int) => x + y ==> <\\x. x + y, [y -> 1]> by EvalFunction", "correct"),
            ("[y -> 1] |- (x: Int) => x ⇒ ⟨λx. x, []⟩ by EvalFunction", "gives `⟨λx. x, [y ↦ 1]⟩` here"),
            ("[f ↦ ⟨λx. x, σ1⟩] ⊢ f ⇒ ⟨λx. x, [f ↦ ⟨λx. x, σ1⟩]⟩ by EvalName", "correct"),
            ("∅, ∅ ⊢ var x: Int = 1 ⇒ [x ↦ a5], {a5 ↦ 1} by EvalVar /   1 ⇒ 1", "correct"),
            ("|- 1 + true ⇒ 2 by EvalAdd /   1 ⇒ 1 /   true ⇒ true", "values of the wrong kinds"),
            ("1(2 + 3) + 1 --> 2 by SearchAdd1 /   1(2 + 3) --> 1", "wrong"),
            ("A(1, 2) match { case A(x) => x } --> 1 by DoMatch /   1 is a value", "is stuck"),
        ],
    );
}

#[test]
fn the_stack_language() {
    assert_marked(
        "stack",
        &[
            ("<1 :: 2 :: [], [], [], + .> --> <3 :: [], [], [], .> by add /   1 ∈ ℤ /   3 = 1 + 2", "correct"),
            ("⟨∅, [x = 1], ∅, x⟩ ⟶ ⟨1 :: ∅, [(x, 1)], ∅, ε⟩ by fetch /   fetch(E, x) ≠ ⊥", "correct"),
            ("⟨∅, [x = 1], ∅, x⟩ ⟶ ⟨1 :: ∅, [x = 1], ∅, ε⟩ by fetch /   fetch(E, x) = 2", "which is false"),
            ("⟨1 :: 2 :: ∅, ∅, ∅, /⟩ ⟶ ⟨2 :: ∅, ∅, ∅, ε⟩ by div /   2 ≠ 0", "div gives `⟨0 :: ∅, [], ∅, ε⟩` here"),
            ("⟨1 :: ∅, ∅, ∅, ? ; ;⟩ ⟶ panic by notErr1 /   1 ∉ 𝔹", "correct"),
        ],
    );
}
