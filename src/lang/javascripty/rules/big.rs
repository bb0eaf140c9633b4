//! The big-step rules of jsy3.

use super::scopes::*;
use super::vocabulary::RAISES_TYPE_ERROR;
use crate::semantics::RuleKind::Propagate;
use crate::semantics::rules;

rules! { TABLE: Scope;
    EvalVar @CONVERTING: [] "E ⊢ x ⇓ E(x)", "A variable is looked up in the environment of the moment.";
    EvalVal @CONVERTING: [] "E ⊢ v ⇓ v", "A value is itself; a function keeps nothing of its environment.";
    EvalNeg @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "n′ = -toNumber(v₁)"] "E ⊢ -e₁ ⇓ n′", "Negation converts its operand to a number and flips the sign.";
    EvalNot @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "b′ = ¬toBoolean(v₁)"] "E ⊢ !e₁ ⇓ b′", "`!` converts its operand to a boolean and inverts it.";
    EvalSeq @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "E ⊢ e₂ ⇓ v₂"] "E ⊢ e₁, e₂ ⇓ v₂", "A sequence evaluates both parts and keeps the second.";
    EvalPlusNumber @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "E ⊢ e₂ ⇓ v₂", "n′ = toNumber(v₁) + toNumber(v₂)", "v₁ ≠ str₁", "v₂ ≠ str₂"] "E ⊢ e₁ + e₂ ⇓ n′",
        "With no string on either side, `+` adds numbers.";
    EvalPlusString1 @CONVERTING: ["E ⊢ e₁ ⇓ str₁", "E ⊢ e₂ ⇓ v₂", "str′ = str₁ + toString(v₂)"] "E ⊢ e₁ + e₂ ⇓ str′", "With a string on the left, `+` joins strings.";
    EvalPlusString2 @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "E ⊢ e₂ ⇓ str₂", "str′ = toString(v₁) + str₂"] "E ⊢ e₁ + e₂ ⇓ str′", "With a string only on the right, `+` joins strings.";
    EvalArith @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "E ⊢ e₂ ⇓ v₂", "n′ = toNumber(v₁) bop toNumber(v₂)", "bop ∈ {-, *, /}"] "E ⊢ e₁ bop e₂ ⇓ n′",
        "Arithmetic converts both sides to numbers.";
    EvalInequalityNumber1 @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "E ⊢ e₂ ⇓ v₂", "b′ = toNumber(v₁) bop toNumber(v₂)", "v₁ ≠ str₁", "bop ∈ {<, <=, >, >=}"] "E ⊢ e₁ bop e₂ ⇓ b′",
        "If the left side is not a string, both sides are compared as numbers.";
    EvalInequalityNumber2 @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "E ⊢ e₂ ⇓ v₂", "b′ = toNumber(v₁) bop toNumber(v₂)", "v₂ ≠ str₂", "bop ∈ {<, <=, >, >=}"] "E ⊢ e₁ bop e₂ ⇓ b′",
        "If only the left side is a string, both sides are compared as numbers.";
    EvalInequalityString @CONVERTING: ["E ⊢ e₁ ⇓ str₁", "E ⊢ e₂ ⇓ str₂", "b′ = str₁ bop str₂", "bop ∈ {<, <=, >, >=}"] "E ⊢ e₁ bop e₂ ⇓ b′",
        "Two strings are compared in dictionary order.";
    EvalEquality @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "E ⊢ e₂ ⇓ v₂", "«neither» v₁ «nor» v₂ «is a function»", "b′ = (v₁ bop v₂)", "bop ∈ {===, !==}"] "E ⊢ e₁ bop e₂ ⇓ b′",
        "Equality compares two values without converting them.";
    EvalAndTrue @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "toBoolean(v₁) = true", "E ⊢ e₂ ⇓ v₂"] "E ⊢ e₁ && e₂ ⇓ v₂", "After a true value, `&&` gives its right side.";
    EvalAndFalse @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "toBoolean(v₁) = false"] "E ⊢ e₁ && e₂ ⇓ v₁", "After a false value, `&&` skips its right side.";
    EvalOrTrue @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "toBoolean(v₁) = true"] "E ⊢ e₁ || e₂ ⇓ v₁", "After a true value, `||` skips its right side.";
    EvalOrFalse @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "toBoolean(v₁) = false", "E ⊢ e₂ ⇓ v₂"] "E ⊢ e₁ || e₂ ⇓ v₂", "After a false value, `||` gives its right side.";
    EvalPrint @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "v₁ «is printed»"] "E ⊢ console.log(e₁) ⇓ undefined", "Printing writes a value and gives `undefined`.";
    EvalIfTrue @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "toBoolean(v₁) = true", "E ⊢ e₂ ⇓ v₂"] "E ⊢ e₁ ? e₂ : e₃ ⇓ v₂", "A true condition picks the first branch.";
    EvalIfFalse @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "toBoolean(v₁) = false", "E ⊢ e₃ ⇓ v₃"] "E ⊢ e₁ ? e₂ : e₃ ⇓ v₃", "A false condition picks the second branch.";
    EvalConst @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "E[x ↦ v₁] ⊢ e₂ ⇓ v₂"] "E ⊢ const x = e₁; e₂ ⇓ v₂", "A declaration extends the environment for the rest.";
    EvalCall @CONVERTING: ["E ⊢ e₁ ⇓ function (x) e′", "E ⊢ e₂ ⇓ v₂", "E[x ↦ v₂] ⊢ e′ ⇓ v′"] "E ⊢ e₁(e₂) ⇓ v′",
        "The body runs in the caller's environment, which is what makes scoping dynamic.";
    EvalCallRec @CONVERTING: ["E ⊢ e₁ ⇓ v₁", "v₁ = function x₁(x₂) e′", "E ⊢ e₂ ⇓ v₂", "E[x₁ ↦ v₁][x₂ ↦ v₂] ⊢ e′ ⇓ v′"] "E ⊢ e₁(e₂) ⇓ v′",
        "A named function's body also sees the function under its own name.";
    EvalTypeErrorEquality1 @CONVERTING as RAISES_TYPE_ERROR: ["E ⊢ e₁ ⇓ v₁", "v₁ «is a function»", "bop ∈ {===, !==}"] "E ⊢ e₁ bop e₂ ⇓ typeerror", "A function on the left of an equality is an error.";
    EvalTypeErrorEquality2 @CONVERTING as RAISES_TYPE_ERROR: ["E ⊢ e₁ ⇓ v₁", "E ⊢ e₂ ⇓ v₂", "v₂ «is a function»", "bop ∈ {===, !==}"] "E ⊢ e₁ bop e₂ ⇓ typeerror",
        "A function on the right of an equality is an error.";
    EvalTypeErrorCall @CONVERTING as RAISES_TYPE_ERROR: ["E ⊢ e₁ ⇓ v₁", "v₁ «is not a function»"] "E ⊢ e₁(e₂) ⇓ typeerror", "Calling anything but a function is an error.";
    EvalPropagateUnary @CONVERTING as Propagate: ["E ⊢ e₁ ⇓ typeerror"] "E ⊢ uop e₁ ⇓ typeerror", "An error in the operand is the result.";
    EvalPropagateBinary1 @CONVERTING as Propagate: ["E ⊢ e₁ ⇓ typeerror"] "E ⊢ e₁ bop e₂ ⇓ typeerror", "An error in the left operand is the result.";
    EvalPropagateBinary2 @CONVERTING as Propagate: ["E ⊢ e₁ ⇓ v₁", "E ⊢ e₂ ⇓ typeerror"] "E ⊢ e₁ bop e₂ ⇓ typeerror", "An error in the right operand is the result.";
    EvalPropagatePrint @CONVERTING as Propagate: ["E ⊢ e₁ ⇓ typeerror"] "E ⊢ console.log(e₁) ⇓ typeerror", "An error in what is to be printed is the result.";
    EvalPropagateIf @CONVERTING as Propagate: ["E ⊢ e₁ ⇓ typeerror"] "E ⊢ e₁ ? e₂ : e₃ ⇓ typeerror", "An error in the condition is the result.";
    EvalPropagateConst @CONVERTING as Propagate: ["E ⊢ e₁ ⇓ typeerror"] "E ⊢ const x = e₁; e₂ ⇓ typeerror", "An error in the initialiser is the result.";
    EvalPropagateCall1 @CONVERTING as Propagate: ["E ⊢ e₁ ⇓ typeerror"] "E ⊢ e₁(e₂) ⇓ typeerror", "An error in the callee is the result.";
    EvalPropagateCall2 @CONVERTING as Propagate: ["E ⊢ e₁ ⇓ v₁", "E ⊢ e₂ ⇓ typeerror"] "E ⊢ e₁(e₂) ⇓ typeerror", "An error in the argument is the result.";
}
