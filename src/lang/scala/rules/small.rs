//! The small-step rules. The memory is threaded through those that do not mention it.

use super::vocabulary::*;
use crate::semantics::Need::Is;
use crate::semantics::RuleKind::Search;
use crate::semantics::{VALUE, rules};

rules! { TABLE: ();
    DoAdd @(): ["n = n₁ + n₂"] "‹n₁› + ‹n₂›" => "n" on [SUM],
        "Addition wraps around at 32 bits.";
    DoSub @(): ["n = n₁ - n₂"] "‹n₁› - ‹n₂›" => "n" on [DIFFERENCE],
        "Subtraction wraps around at 32 bits.";
    DoEqual @(): ["b = (n₁ = n₂)"] "‹n₁› == ‹n₂›" => "b" on [EQUALITY],
        "`==` tells whether two integers are the same.";
    DoLess @(): ["b = (n₁ < n₂)"] "‹n₁› < ‹n₂›" => "b" on [COMPARISON],
        "`<` tells whether the left integer is the smaller.";
    DoIfTrue @(): [] "if (‹true›) e₂ else e₃" => "e₂" on [CONDITIONAL],
        "A true condition picks the first branch.";
    DoIfFalse @(): [] "if (‹false›) e₂ else e₃" => "e₃" on [CONDITIONAL],
        "A false condition picks the `else` branch.";
    DoVal @(): [] "val x: τ = ‹v›; e" => "e[v/x]" on [VAL],
        "The value takes the place of the name in the rest of the block.";
    DoVar @(): ["a ∉ dom(M)"] "var x: τ = ‹v›; e" => "e[*a/x]" with "M[a ↦ v]" on [VAR],
        "A `var` gets a new cell, and its name stands for that cell.";
    DoLazyVal @(): ["a ∉ dom(M)"] "lazy val x: τ = e₁; e₂" => "e₂[*a/x]" with "M[a ↦ thunk(e₁)]" on [LAZY_VAL],
        "A `lazy val` puts its initialiser in a new cell without evaluating it.";
    DoDef @(): ["v = { def f(x₁: τ₁, …, xₙ: τₙ): τ = e; f }"]
        "def f(x₁: τ₁, …, xₙ: τₙ): τ = e; e′" => "e′[v/f]" on [DEF],
        "The function takes the place of its name in the rest of the block.";
    DoTrait @(): [] "trait t case class C₁(…) … case class Cₙ(…); e" => "e" on [TRAIT],
        "From here on, each case class's name is a value: its constructor.";
    DoDeref @(): ["M(a) = v" if [Is(CONTENTS, VALUE)]] "*‹a›" => "v" on [DEREFERENCE],
        "Reading a cell that holds a value gives that value.";
    DoForce @(): ["M(a) = thunk(e)" if [Is(CONTENTS, THUNK)]] "*‹a›" => "force(a, e)" on [DEREFERENCE],
        "Reading a cell that holds a thunk starts to evaluate it.";
    DoStore @(): [] "force(a, ‹v›)" => "v" with "M[a ↦ v]" on [FORCE],
        "The forced value replaces the thunk, so later reads do no work.";
    DoAssign @(): [] "*a = ‹v›" => "v" with "M[a ↦ v]" on [ASSIGNMENT],
        "An assignment overwrites the cell and gives the new value.";
    DoCall @(): ["v = (x₁: τ₁, …, xₙ: τₙ) => e" if [Is(CALLEE, LAMBDA)]]
        "‹v›(‹v₁›, …, vₙ)" => "e[v₁/x₁, …, vₙ/xₙ]" on [CALL],
        "Calling a lambda puts the arguments in place of its parameters.";
    DoCallRec @(): ["v = { def f(x₁: τ₁, …, xₙ: τₙ): τ = e; f }" if [Is(CALLEE, RECURSIVE)]]
        "‹v›(‹v₁›, …, vₙ)" => "e[v₁/x₁, …, vₙ/xₙ][v/f]" on [CALL],
        "Calling a `def` also puts the function in place of its own name.";
    DoMatch @(): [] "‹C(v₁, …, vₙ)› match { … case C(x₁, …, xₙ) => e … }" => "e[v₁/x₁, …, vₙ/xₙ]" on [MATCH],
        "The subject's constructor picks the case, and its fields take the place of the pattern's names.";
    SearchAdd1 @() as Search: ["e₁" => "e₁′"] "‹e₁› + ‹e₂›" => "e₁′ + e₂" on [SUM],
        "The left operand of `+` steps first.";
    SearchAdd2 @() as Search: ["e₂" => "e₂′"] "‹v₁› + ‹e₂›" => "v₁ + e₂′" on [SUM],
        "The right operand of `+` steps once the left is a value.";
    SearchSub1 @() as Search: ["e₁" => "e₁′"] "‹e₁› - ‹e₂›" => "e₁′ - e₂" on [DIFFERENCE],
        "The left operand of `-` steps first.";
    SearchSub2 @() as Search: ["e₂" => "e₂′"] "‹v₁› - ‹e₂›" => "v₁ - e₂′" on [DIFFERENCE],
        "The right operand of `-` steps once the left is a value.";
    SearchEqual1 @() as Search: ["e₁" => "e₁′"] "‹e₁› == ‹e₂›" => "e₁′ == e₂" on [EQUALITY],
        "The left operand of `==` steps first.";
    SearchEqual2 @() as Search: ["e₂" => "e₂′"] "‹v₁› == ‹e₂›" => "v₁ == e₂′" on [EQUALITY],
        "The right operand of `==` steps once the left is a value.";
    SearchLess1 @() as Search: ["e₁" => "e₁′"] "‹e₁› < ‹e₂›" => "e₁′ < e₂" on [COMPARISON],
        "The left operand of `<` steps first.";
    SearchLess2 @() as Search: ["e₂" => "e₂′"] "‹v₁› < ‹e₂›" => "v₁ < e₂′" on [COMPARISON],
        "The right operand of `<` steps once the left is a value.";
    SearchIf @() as Search: ["e₁" => "e₁′"] "if (‹e₁›) e₂ else e₃" => "if (e₁′) e₂ else e₃" on [CONDITIONAL],
        "The condition steps, while both branches wait.";
    SearchVal @() as Search: ["e₁" => "e₁′"] "val x: τ = ‹e₁›; e₂" => "val x: τ = e₁′; e₂" on [VAL],
        "A `val`'s initialiser steps before the rest of the block.";
    SearchVar @() as Search: ["e₁" => "e₁′"] "var x: τ = ‹e₁›; e₂" => "var x: τ = e₁′; e₂" on [VAR],
        "A `var`'s initialiser steps before its cell is made.";
    SearchForce @() as Search: ["e" => "e′"] "force(a, ‹e›)" => "force(a, e′)" on [FORCE],
        "A thunk's expression steps where it was first needed.";
    SearchAssign @() as Search: ["e" => "e′"] "*a = ‹e›" => "*a = e′" on [ASSIGNMENT],
        "The right side of an assignment steps before the cell changes.";
    SearchCall1 @() as Search: ["e₀" => "e₀′"] "‹e₀›(‹e₁›, …, eₙ)" => "e₀′(e₁, …, eₙ)" on [CALL],
        "The callee steps before any argument.";
    SearchCall2 @() as Search: ["eᵢ" => "eᵢ′"] "‹v₀›(v₁, …, ‹eᵢ›, …, eₙ)" => "v₀(v₁, …, eᵢ′, …, eₙ)" on [CALL],
        "The first argument that is not a value steps, for a constructor as for a function.";
    SearchMatch @() as Search: ["e" => "e′"] "‹e› match { … }" => "e′ match { … }" on [MATCH],
        "The subject steps, while the cases wait.";
}
