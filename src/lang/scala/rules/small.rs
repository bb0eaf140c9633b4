//! The small-step rules. The memory is threaded through those that do not mention it.

use super::vocabulary::*;
use crate::semantics::Need::{Is, Not};
use crate::semantics::{STEPS, VALUE, rules};

rules! { TABLE: ();
    DoAdd @(): ["n = n₁ + n₂"]
        "n₁ + n₂ ⟶ n",
        "Addition wraps around at 32 bits.",
        on [SUM] [Is(LEFT, INTEGER), Is(RIGHT, INTEGER)];
    DoSub @(): ["n = n₁ - n₂"]
        "n₁ - n₂ ⟶ n",
        "Subtraction wraps around at 32 bits.",
        on [DIFFERENCE] [Is(LEFT, INTEGER), Is(RIGHT, INTEGER)];
    DoEqual @(): ["b = (n₁ = n₂)"]
        "n₁ == n₂ ⟶ b",
        "`==` tells whether two integers are the same.",
        on [EQUALITY] [Is(LEFT, INTEGER), Is(RIGHT, INTEGER)];
    DoLess @(): ["b = (n₁ < n₂)"]
        "n₁ < n₂ ⟶ b",
        "`<` tells whether the left integer is the smaller.",
        on [COMPARISON] [Is(LEFT, INTEGER), Is(RIGHT, INTEGER)];
    DoIfTrue @(): []
        "if (true) e₂ else e₃ ⟶ e₂",
        "A true condition picks the first branch.",
        on [CONDITIONAL] [Is(CONDITION, TRUE)];
    DoIfFalse @(): []
        "if (false) e₂ else e₃ ⟶ e₃",
        "A false condition picks the `else` branch.",
        on [CONDITIONAL] [Is(CONDITION, FALSE)];
    DoVal @(): []
        "val x: τ = v; e ⟶ e[v/x]",
        "The value takes the place of the name in the rest of the block.",
        on [VAL] [Is(INITIALIZER, VALUE)];
    DoVar @(): ["a ∉ dom(M)"]
        "⟨M, var x: τ = v; e⟩ ⟶ ⟨M[a ↦ v], e[*a/x]⟩",
        "A `var` gets a new cell, and its name stands for that cell.",
        on [VAR] [Is(INITIALIZER, VALUE)];
    DoLazyVal @(): ["a ∉ dom(M)"]
        "⟨M, lazy val x: τ = e₁; e₂⟩ ⟶ ⟨M[a ↦ thunk(e₁)], e₂[*a/x]⟩",
        "A `lazy val` puts its initialiser in a new cell without evaluating it.",
        on [LAZY_VAL] [];
    DoDef @(): ["v = { def f(x₁: τ₁, …, xₙ: τₙ): τ = e; f }"]
        "def f(x₁: τ₁, …, xₙ: τₙ): τ = e; e′ ⟶ e′[v/f]",
        "The function takes the place of its name in the rest of the block.",
        on [DEF] [];
    DoTrait @(): []
        "trait t case class C₁(…) … case class Cₙ(…); e ⟶ e",
        "From here on, each case class's name is a value: its constructor.",
        on [TRAIT] [];
    DoDeref @(): ["M(a) = v"]
        "*a ⟶ v",
        "Reading a cell that holds a value gives that value.",
        on [DEREFERENCE] [Is(CONTENTS, VALUE)];
    DoForce @(): ["M(a) = thunk(e)"]
        "*a ⟶ force(a, e)",
        "Reading a cell that holds a thunk starts to evaluate it.",
        on [DEREFERENCE] [Is(CONTENTS, THUNK)];
    DoStore @(): []
        "⟨M, force(a, v)⟩ ⟶ ⟨M[a ↦ v], v⟩",
        "The forced value replaces the thunk, so later reads do no work.",
        on [FORCE] [Is(FORCED, VALUE)];
    DoAssign @(): []
        "⟨M, *a = v⟩ ⟶ ⟨M[a ↦ v], v⟩",
        "An assignment overwrites the cell and gives the new value.",
        on [ASSIGNMENT] [Is(RIGHT, VALUE)];
    DoCall @(): ["v = (x₁: τ₁, …, xₙ: τₙ) => e"]
        "v(v₁, …, vₙ) ⟶ e[v₁/x₁, …, vₙ/xₙ]",
        "Calling a lambda puts the arguments in place of its parameters.",
        on [CALL] [Is(CALLEE, LAMBDA), Is(ARGUMENT, VALUE)];
    DoCallRec @(): ["v = { def f(x₁: τ₁, …, xₙ: τₙ): τ = e; f }"]
        "v(v₁, …, vₙ) ⟶ e[v₁/x₁, …, vₙ/xₙ][v/f]",
        "Calling a `def` also puts the function in place of its own name.",
        on [CALL] [Is(CALLEE, RECURSIVE), Is(ARGUMENT, VALUE)];
    DoMatch @(): []
        "C(v₁, …, vₙ) match { … case C(x₁, …, xₙ) => e … } ⟶ e[v₁/x₁, …, vₙ/xₙ]",
        "The subject's constructor picks the case, and its fields take the place of the pattern's names.",
        on [MATCH] [Is(SUBJECT, VARIANT)];
    SearchAdd1 @(): ["e₁ ⟶ e₁′"]
        "e₁ + e₂ ⟶ e₁′ + e₂",
        "The left operand of `+` steps first.",
        on [SUM] [Is(LEFT, STEPS)];
    SearchAdd2 @(): ["e₂ ⟶ e₂′"]
        "v₁ + e₂ ⟶ v₁ + e₂′",
        "The right operand of `+` steps once the left is a value.",
        on [SUM] [Is(LEFT, VALUE), Is(RIGHT, STEPS)];
    SearchSub1 @(): ["e₁ ⟶ e₁′"]
        "e₁ - e₂ ⟶ e₁′ - e₂",
        "The left operand of `-` steps first.",
        on [DIFFERENCE] [Is(LEFT, STEPS)];
    SearchSub2 @(): ["e₂ ⟶ e₂′"]
        "v₁ - e₂ ⟶ v₁ - e₂′",
        "The right operand of `-` steps once the left is a value.",
        on [DIFFERENCE] [Is(LEFT, VALUE), Is(RIGHT, STEPS)];
    SearchEqual1 @(): ["e₁ ⟶ e₁′"]
        "e₁ == e₂ ⟶ e₁′ == e₂",
        "The left operand of `==` steps first.",
        on [EQUALITY] [Is(LEFT, STEPS)];
    SearchEqual2 @(): ["e₂ ⟶ e₂′"]
        "v₁ == e₂ ⟶ v₁ == e₂′",
        "The right operand of `==` steps once the left is a value.",
        on [EQUALITY] [Is(LEFT, VALUE), Is(RIGHT, STEPS)];
    SearchLess1 @(): ["e₁ ⟶ e₁′"]
        "e₁ < e₂ ⟶ e₁′ < e₂",
        "The left operand of `<` steps first.",
        on [COMPARISON] [Is(LEFT, STEPS)];
    SearchLess2 @(): ["e₂ ⟶ e₂′"]
        "v₁ < e₂ ⟶ v₁ < e₂′",
        "The right operand of `<` steps once the left is a value.",
        on [COMPARISON] [Is(LEFT, VALUE), Is(RIGHT, STEPS)];
    SearchIf @(): ["e₁ ⟶ e₁′"]
        "if (e₁) e₂ else e₃ ⟶ if (e₁′) e₂ else e₃",
        "The condition steps, while both branches wait.",
        on [CONDITIONAL] [Is(CONDITION, STEPS)];
    SearchVal @(): ["e₁ ⟶ e₁′"]
        "val x: τ = e₁; e₂ ⟶ val x: τ = e₁′; e₂",
        "A `val`'s initialiser steps before the rest of the block.",
        on [VAL] [Is(INITIALIZER, STEPS)];
    SearchVar @(): ["e₁ ⟶ e₁′"]
        "var x: τ = e₁; e₂ ⟶ var x: τ = e₁′; e₂",
        "A `var`'s initialiser steps before its cell is made.",
        on [VAR] [Is(INITIALIZER, STEPS)];
    SearchForce @(): ["e ⟶ e′"]
        "force(a, e) ⟶ force(a, e′)",
        "A thunk's expression steps where it was first needed.",
        on [FORCE] [Is(FORCED, STEPS)];
    SearchAssign @(): ["e ⟶ e′"]
        "*a = e ⟶ *a = e′",
        "The right side of an assignment steps before the cell changes.",
        on [ASSIGNMENT] [Is(RIGHT, STEPS)];
    SearchCall1 @(): ["e₀ ⟶ e₀′"]
        "e₀(e₁, …, eₙ) ⟶ e₀′(e₁, …, eₙ)",
        "The callee steps before any argument.",
        on [CALL] [Is(CALLEE, STEPS)];
    SearchCall2 @(): ["eᵢ ⟶ eᵢ′"]
        "v₀(v₁, …, eᵢ, …, eₙ) ⟶ v₀(v₁, …, eᵢ′, …, eₙ)",
        "The first argument that is not a value steps, for a constructor as for a function.",
        on [CALL] [Is(CALLEE, VALUE), Not(ARGUMENT, VALUE)];
    SearchMatch @(): ["e ⟶ e′"]
        "e match { … } ⟶ e′ match { … }",
        "The subject steps, while the cases wait.",
        on [MATCH] [Is(SUBJECT, STEPS)];
}
