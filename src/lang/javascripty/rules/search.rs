//! The small steps that say where a step happens. `typeerror e` is no term, so a hole that fails is not theirs.

use super::scopes::*;
use super::vocabulary::*;
use crate::semantics::Need::{self, Is, Not};
use crate::semantics::RuleKind::Search;
use crate::semantics::rules;

rules! { TABLE: Scope, Search;
    SearchUnary
        @ALL: ["e₁" => "e₁′" if [Not(OPERAND, FAILS)]] "uop ‹e₁›" => "uop e₁′" on [NEGATION, NOT, CAST],
            "The operand of a unary operator steps first.";
    SearchBinary1
        @ALL: ["e₁" => "e₁′" if [Not(LEFT, FAILS)]]
            "‹e₁› bop ‹e₂›" => "e₁′ bop e₂" on [SUM, ARITHMETIC, INEQUALITY, EQUALITY, AND, OR, SEQUENCE],
            "The left operand steps first.";
    SearchBinaryArith2
        @CONVERTING: ["e₂" => "e₂′", "bop ∈ {+, -, *, /, <, <=, >, >=}"]
            "‹v₁› bop ‹e₂›" => "v₁ bop e₂′" on [SUM, ARITHMETIC, INEQUALITY],
            "The right operand steps once the left is a value.";
    SearchEquality2
        @CONVERTING: ["e₂" => "e₂′", "v₁ «is not a function»" if [Not(LEFT, FUNCTION)], "bop ∈ {===, !==}"]
            "‹v₁› bop ‹e₂›" => "v₁ bop e₂′" on [EQUALITY],
            "The right side of an equality steps once the left is a value other than a function.";
    SearchBinary2
        @UNCONVERTING: ["e₂" => "e₂′" if [Not(RIGHT, FAILS)], "bop «is none of» , && ||"]
            "‹v₁› bop ‹e₂›" => "v₁ bop e₂′" on [SUM, ARITHMETIC, INEQUALITY, EQUALITY],
            "The right operand steps once the left is a value.";
    SearchPrint
        @ALL: ["e₁" => "e₁′" if [Not(OPERAND, FAILS)]] "console.log(‹e₁›)" => "console.log(e₁′)" on [PRINT],
            "What is to be printed steps first.";
    SearchIf
        @ALL: ["e₁" => "e₁′" if [Not(CONDITION, FAILS)]] "‹e₁› ? e₂ : e₃" => "e₁′ ? e₂ : e₃" on [CONDITIONAL],
            "The condition steps, and the branches wait.";
    SearchConst
        @CONST_ALONE: ["e₁" => "e₁′" if [Not(INITIALIZER, FAILS)]] "const x = ‹e₁›; e₂" => "const x = e₁′; e₂" on [CONST],
            "The initialiser steps, and the rest waits.";
    SearchVarDecl
        @LOCATIONS: ["e₁" => "e₁′"] "var x = ‹e₁›; e₂" => "var x = e₁′; e₂" on [VAR],
            "The initialiser steps, and the rest waits.";
    SearchRefDecl
        @LOCATIONS: ["e₁" => "e₁′", "¬location(e₁)" if [Not(INITIALIZER, LOCATION)]] "ref x = ‹e₁›; e₂" => "ref x = e₁′; e₂" on [REF],
            "The initialiser of a `ref` steps only until it is a location.";
    SearchDecl
        @LONE_MODE: ["e₁" => "e₁′", "mut ∈ {const, var}"] "mut x = ‹e₁›; e₂" => "mut x = e₁′; e₂" on [CONST, VAR],
            "The initialiser steps, and the rest waits.";
        @MODES_PURE: ["redex(m, e₁)" if [Is(INITIALIZER, REDEX)], "e₁" => "e₁′"] "m x = ‹e₁›; e₂" => "m x = e₁′; e₂" on [CONST, NAME],
            "The initialiser steps while it is a redex under its mode.";
        @MODES_MEMORY: ["redex(m, e₁)" if [Is(INITIALIZER, REDEX)], "e₁" => "e₁′"]
            "m x = ‹e₁›; e₂" => "m x = e₁′; e₂" on [CONST, NAME, VAR, REF],
            "The initialiser steps while it is a redex under its mode.";
    SearchCall1
        @UNTYPED: ["e₁" => "e₁′" if [Not(CALLEE, FAILS)]] "‹e₁›(‹e₂›)" => "e₁′(e₂)" on [CALL],
            "The callee steps before the argument.";
        @TYPED: ["e" => "e′"] "‹e›(‹e₁›, …, eₙ)" => "e′(e₁, …, eₙ)" on [CALL],
            "The callee steps before the arguments.";
    SearchCall2
        @UNTYPED: ["e₂" => "e₂′" if [Not(ARGUMENT, FAILS)], "v₁ «is a function»" if [Is(CALLEE, FUNCTION)]]
            "‹v₁›(‹e₂›)" => "v₁(e₂′)" on [CALL],
            "The argument steps once the callee is a function.";
        @PLAIN_CALLS: ["eᵢ" => "eᵢ′", "v = function p(x₁: τ₁, …, xₙ: τₙ) e" if [Is(CALLEE, BY_VALUE)]]
            "‹v›(v₁, …, ‹eᵢ›, …, eₙ)" => "v(v₁, …, eᵢ′, …, eₙ)" on [CALL],
            "The first argument that is not a value steps.";
        @MODES: ["v = function p(x₁: m₁ τ₁, …, xₙ: mₙ τₙ) e" if [Is(CALLEE, FUNCTION)], "¬redex(mⱼ, eⱼ) «for all» j < i",
            "redex(mᵢ, eᵢ)" if [Need::Some(ARGUMENT, REDEX)], "eᵢ" => "eᵢ′"]
            "‹v›(e₁, …, ‹eᵢ›, …, eₙ)" => "v(e₁, …, eᵢ′, …, eₙ)" on [CALL],
            "The first argument that is a redex under its parameter's mode steps.";
    SearchCallVar
        @LONE_MODE: ["e₂" => "e₂′", "v = function p(var x: τ) e₁" if [Is(CALLEE, BY_VAR)]]
            "‹v›(‹e₂›)" => "v(e₂′)" on [CALL],
            "The argument for a `var` parameter steps until it is a value.";
    SearchCallRef
        @LONE_MODE: ["e₂" => "e₂′", "v = function p(ref x: τ) e₁" if [Is(CALLEE, BY_REF)], "e₂ ≠ lv₂" if [Not(ARGUMENT, LOCATION)]]
            "‹v›(‹e₂›)" => "v(e₂′)" on [CALL],
            "The argument for a `ref` parameter steps only until it is a location value.";
    SearchObject
        @TYPED: ["eᵢ" => "eᵢ′"] "{ f₁: v₁, …, fᵢ: ‹eᵢ›, … }" => "{ f₁: v₁, …, fᵢ: eᵢ′, … }" on [OBJECT],
            "The first field that is not a value steps.";
    SearchGetField
        @TYPED: ["e₁" => "e₁′"] "‹e₁›.f" => "e₁′.f" on [FIELD_READ],
            "The object steps before its field is read.";
    SearchAssign1
        @MEMORY: ["e₁" => "e₁′", "e₁ ≠ lv₁" if [Not(LEFT, LOCATION)]] "‹e₁› = ‹e₂›" => "e₁′ = e₂" on [ASSIGNMENT],
            "The left of `=` steps only until it is a location value.";
    SearchAssign2
        @MEMORY_NO_LOCATIONS: ["e₂" => "e₂′"] "‹lv₁› = ‹e₂›" => "lv₁ = e₂′" on [ASSIGNMENT],
            "The right of `=` steps once the left is a location value.";
        @LOCATIONS: ["location(lv₁)", "e₂" => "e₂′"] "‹lv₁› = ‹e₂›" => "lv₁ = e₂′" on [ASSIGNMENT],
            "The right of `=` steps once the left is a location.";
}
