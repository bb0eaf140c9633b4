//! The small steps that raise an error, or pass one on.

use super::scopes::*;
use super::vocabulary::*;
use crate::semantics::Need::{Is, Not};
use crate::semantics::RuleKind::Propagate;
use crate::semantics::{NO_MEMORY, rules};

rules! { TABLE: Scope, Propagate;
    TypeErrorEquality1
        @CONVERTING as RAISES_TYPE_ERROR: ["v₁ «is a function»" if [Is(LEFT, FUNCTION)], "bop ∈ {===, !==}"]
            "‹v₁› bop ‹e₂›" => "typeerror" on [EQUALITY],
            "A function on the left of an equality is an error, before the right runs.";
    TypeErrorEquality2
        @CONVERTING as RAISES_TYPE_ERROR: ["v₂ «is a function»" if [Is(RIGHT, FUNCTION)], "bop ∈ {===, !==}"]
            "‹v₁› bop ‹v₂›" => "typeerror" on [EQUALITY],
            "A function on the right of an equality is an error.";
    TypeErrorCall
        @CONVERTING as RAISES_TYPE_ERROR: ["v₁ «is not a function»" if [Not(CALLEE, FUNCTION)]] "‹v₁›(‹e₂›)" => "typeerror" on [CALL],
            "Calling anything but a function is an error, before the argument runs.";
        @OPERAND_ERRORS as RAISES_TYPE_ERROR: ["v₁ «is not a function»" if [Not(CALLEE, FUNCTION)]]
            "‹v₁›(‹e₂›)" => "typeerror (v₁(e₂))" on [CALL],
            "Calling anything but a function is an error, before the argument runs.";
    TypeErrorNeg
        @OPERAND_ERRORS as RAISES_TYPE_ERROR: ["v «is not a number»" if [Not(OPERAND, NUMBER)]]
            "-‹v›" => "typeerror (-v)" on [NEGATION],
            "Negating anything but a number is an error.";
    TypeErrorArith1
        @OPERAND_ERRORS as RAISES_TYPE_ERROR: ["v₁ «is not a number»" if [Not(LEFT, NUMBER)], "bop ∈ {+, -, *, /}", "bop ≠ + «or» v₁ ≠ str₁" if [Not(LEFT, JOINS)]]
            "‹v₁› bop ‹e₂›" => "typeerror (v₁ bop e₂)" on [SUM, ARITHMETIC],
            "A left operand that arithmetic cannot take is an error, before the right runs.";
    TypeErrorArith2
        @OPERAND_ERRORS as RAISES_TYPE_ERROR: ["v₂ «is not a number»" if [Not(RIGHT, NUMBER)], "bop ∈ {+, -, *, /}"]
            "‹n₁› bop ‹v₂›" => "typeerror (n₁ bop v₂)" on [SUM, ARITHMETIC],
            "After a number, arithmetic on anything but a number is an error.";
    TypeErrorPlusString1
        @OPERAND_ERRORS as RAISES_TYPE_ERROR: ["v₁ «is not a string»" if [Not(LEFT, STRING)], "v₁ «is not a number»" if [Not(LEFT, NUMBER)]]
            "‹v₁› + ‹str₂›" => "typeerror (v₁ + str₂)" on [SUM],
            "Before a string, a left operand that `+` cannot take is an error.";
    TypeErrorPlusString2
        @OPERAND_ERRORS as RAISES_TYPE_ERROR: ["v₂ «is not a string»" if [Not(RIGHT, STRING)]]
            "‹str₁› + ‹v₂›" => "typeerror (str₁ + v₂)" on [SUM],
            "Joining anything but a string to a string is an error.";
    TypeErrorInequalityNumber1
        @OPERAND_ERRORS as RAISES_TYPE_ERROR: ["v₁ «is not a number»" if [Not(LEFT, NUMBER)], "v₁ «is not a string»" if [Not(LEFT, STRING)], "bop ∈ {<, <=, >, >=}"]
            "‹v₁› bop ‹e₂›" => "typeerror (v₁ bop e₂)" on [INEQUALITY],
            "A left operand that has no order is an error, before the right runs.";
    TypeErrorInequalityNumber2
        @OPERAND_ERRORS as RAISES_TYPE_ERROR: ["v₂ «is not a number»" if [Not(RIGHT, NUMBER)], "bop ∈ {<, <=, >, >=}"]
            "‹n₁› bop ‹v₂›" => "typeerror (n₁ bop v₂)" on [INEQUALITY],
            "Comparing a number with anything but a number is an error.";
    TypeErrorInequalityString1
        @OPERAND_ERRORS as RAISES_TYPE_ERROR: ["v₁ «is not a string»" if [Not(LEFT, STRING)], "v₁ «is not a number»" if [Not(LEFT, NUMBER)], "bop ∈ {<, <=, >, >=}"]
            "‹v₁› bop ‹str₂›" => "typeerror (v₁ bop str₂)" on [INEQUALITY],
            "Before a string, a left operand that has no order is an error.";
    TypeErrorInequalityString2
        @OPERAND_ERRORS as RAISES_TYPE_ERROR: ["v₂ «is not a string»" if [Not(RIGHT, STRING)], "bop ∈ {<, <=, >, >=}"]
            "‹str₁› bop ‹v₂›" => "typeerror (str₁ bop v₂)" on [INEQUALITY],
            "Comparing a string with anything but a string is an error.";
    PropagateUnary
        @CONVERTING: [] "uop ‹typeerror›" => "typeerror" on [NEGATION, NOT],
            "The error climbs out of a unary operator.";
        @OPERAND_ERRORS: ["e₁" => "typeerror e" if [Is(OPERAND, FAILS)]]
            "uop ‹e₁›" => "typeerror e" on [NEGATION, NOT],
            "An error in the operand is the whole term's, in the same step.";
    PropagateBinary1
        @CONVERTING: []
            "‹typeerror› bop ‹e₂›" => "typeerror" on [SUM, ARITHMETIC, INEQUALITY, EQUALITY, AND, OR, SEQUENCE],
            "The error climbs out of a left operand.";
        @OPERAND_ERRORS: ["e₁" => "typeerror e" if [Is(LEFT, FAILS)]]
            "‹e₁› bop ‹e₂›" => "typeerror e" on [SUM, ARITHMETIC, INEQUALITY, EQUALITY, AND, OR, SEQUENCE],
            "An error in the left operand is the whole term's, in the same step.";
    PropagateBinary2
        @CONVERTING: [] "‹v₁› bop ‹typeerror›" => "typeerror" on [SUM, ARITHMETIC, INEQUALITY, EQUALITY],
            "The error climbs out of a right operand.";
        @OPERAND_ERRORS: ["e₂" => "typeerror e" if [Is(RIGHT, FAILS)], "bop «is none of» , && ||"]
            "‹v₁› bop ‹e₂›" => "typeerror e" on [SUM, ARITHMETIC, INEQUALITY, EQUALITY],
            "An error in the right operand is the whole term's, in the same step.";
    PropagatePrint
        @CONVERTING: [] "console.log(‹typeerror›)" => "typeerror" on [PRINT],
            "The error climbs out of a print, which prints nothing.";
        @OPERAND_ERRORS: ["e₁" => "typeerror e" if [Is(OPERAND, FAILS)]]
            "console.log(‹e₁›)" => "typeerror e" on [PRINT],
            "An error in what is to be printed is the whole term's, in the same step.";
    PropagateIf
        @CONVERTING: [] "‹typeerror› ? e₂ : e₃" => "typeerror" on [CONDITIONAL],
            "The error climbs out of a condition.";
        @OPERAND_ERRORS: ["e₁" => "typeerror e" if [Is(CONDITION, FAILS)]]
            "‹e₁› ? e₂ : e₃" => "typeerror e" on [CONDITIONAL],
            "An error in the condition is the whole term's, in the same step.";
    PropagateConst
        @CONVERTING: [] "const x = ‹typeerror›; e₂" => "typeerror" on [CONST],
            "The error climbs out of an initialiser.";
        @OPERAND_ERRORS: ["e₁" => "typeerror e" if [Is(INITIALIZER, FAILS)]]
            "const x = ‹e₁›; e₂" => "typeerror e" on [CONST],
            "An error in the initialiser is the whole term's, in the same step.";
    PropagateCall1
        @CONVERTING: [] "‹typeerror›(‹e₂›)" => "typeerror" on [CALL],
            "The error climbs out of a callee.";
        @OPERAND_ERRORS: ["e₁" => "typeerror e" if [Is(CALLEE, FAILS)]]
            "‹e₁›(‹e₂›)" => "typeerror e" on [CALL],
            "An error in the callee is the whole term's, in the same step.";
    PropagateCall2
        @CONVERTING: [] "‹v₁›(‹typeerror›)" => "typeerror" on [CALL],
            "The error climbs out of an argument.";
        @OPERAND_ERRORS: ["e₂" => "typeerror e" if [Is(ARGUMENT, FAILS)], "v₁ «is a function»" if [Is(CALLEE, FUNCTION)]]
            "‹v₁›(‹e₂›)" => "typeerror e" on [CALL],
            "An error in the argument is the whole term's, in the same step.";
    TypeErrorCastObj
        @CASTS as RAISES_TYPE_ERROR: ["τ = { …, fᵢ: τᵢ, … }, «or an interface with those fields»", "fᵢ ∉ dom(M(a)) «for some» i" if [Not(OPERAND, HAS_THE_FIELDS)]]
            "<τ>‹a›" => "typeerror" with NO_MEMORY on [CAST],
            "Casting an object to a type with a field that it lacks ends the run.";
    NullErrorGetField
        @CASTS as RAISES_NULL_ERROR: [] "‹null›.f" => "nullerror" with NO_MEMORY on [FIELD_READ],
            "Reading a field of `null` ends the run.";
    NullErrorAssignField
        @CASTS as RAISES_NULL_ERROR: [] "‹null.f› = ‹e›" => "nullerror" with NO_MEMORY on [ASSIGNMENT],
            "Assigning to a field of `null` ends the run, before the right side runs.";
}
