//! The small-step rules. jsy5 threads its memory through those that do not mention it.

use super::vocabulary::*;
use super::{ALL, JSY3, JSY4, JSY5, Levels, PURE, TYPED};
use crate::semantics::Need::{Is, Not};
use crate::semantics::{STEPS, VALUE, rules};

rules! { TABLE: Levels;
    DoNeg
        @JSY3: ["n′ = -toNumber(v)"] "-v ⟶ n′", "Negation converts its operand to a number and flips the sign.",
            on [NEGATION] [Is(OPERAND, VALUE)];
        @TYPED: ["n′ = -n"] "-n ⟶ n′", "Negation flips the sign of a number.", on [NEGATION] [Is(OPERAND, NUMBER)];
    DoNot
        @JSY3: ["b′ = ¬toBoolean(v)"] "!v ⟶ b′", "`!` converts its operand to a boolean and inverts it.", on [NOT] [Is(OPERAND, VALUE)];
        @TYPED: ["b′ = ¬b"] "!b ⟶ b′", "`!` inverts a boolean.", on [NOT] [Is(OPERAND, VALUE)];
    DoSeq
        @ALL: [] "v₁, e₂ ⟶ e₂", "Once the first part of a sequence is a value, it is thrown away.", on [SEQUENCE] [Is(LEFT, VALUE)];
    DoPlusNumber
        @JSY3: ["n′ = toNumber(v₁) + toNumber(v₂)", "v₁ ≠ str₁", "v₂ ≠ str₂"] "v₁ + v₂ ⟶ n′",
            "With no string on either side, `+` converts both sides to numbers and adds.",
            on [SUM] [Is(LEFT, VALUE), Is(RIGHT, VALUE), Not(LEFT, STRING), Not(RIGHT, STRING)];
    DoPlusString1
        @JSY3: ["str′ = str₁ + toString(v₂)"] "str₁ + v₂ ⟶ str′", "With a string on the left, `+` converts the right to a string and joins them.",
            on [SUM] [Is(LEFT, STRING), Is(RIGHT, VALUE)];
    DoPlusString2
        @JSY3: ["str′ = toString(v₁) + str₂", "v₁ ≠ str₁"] "v₁ + str₂ ⟶ str′",
            "With a string only on the right, `+` converts the left to a string and joins them.",
            on [SUM] [Is(LEFT, VALUE), Is(RIGHT, STRING), Not(LEFT, STRING)];
    DoPlusString
        @TYPED: ["str′ = str₁ + str₂"] "str₁ + str₂ ⟶ str′", "`+` joins two strings.", on [SUM] [Is(LEFT, STRING), Is(RIGHT, STRING)];
    DoArith
        @JSY3: ["n′ = toNumber(v₁) bop toNumber(v₂)", "bop ∈ {-, *, /}"] "v₁ bop v₂ ⟶ n′",
            "Arithmetic converts both sides to numbers.", on [ARITHMETIC] [Is(LEFT, VALUE), Is(RIGHT, VALUE)];
        @TYPED: ["n′ = n₁ bop n₂", "bop ∈ {+, -, *, /}"] "n₁ bop n₂ ⟶ n′",
            "Arithmetic on two numbers gives a number.", on [SUM, ARITHMETIC] [Is(LEFT, NUMBER), Is(RIGHT, NUMBER)];
    DoInequalityNumber1
        @JSY3: ["b′ = toNumber(v₁) bop toNumber(v₂)", "bop ∈ {<, <=, >, >=}", "v₁ ≠ str₁"] "v₁ bop v₂ ⟶ b′",
            "If the left side is not a string, both sides are compared as numbers.",
            on [INEQUALITY] [Is(LEFT, VALUE), Is(RIGHT, VALUE), Not(LEFT, STRING)];
    DoInequalityNumber2
        @JSY3: ["b′ = toNumber(str₁) bop toNumber(v₂)", "bop ∈ {<, <=, >, >=}", "v₂ ≠ str₂"] "str₁ bop v₂ ⟶ b′",
            "If only the left side is a string, both sides are compared as numbers.",
            on [INEQUALITY] [Is(LEFT, STRING), Is(RIGHT, VALUE), Not(RIGHT, STRING)];
    DoInequalityNumber
        @TYPED: ["b′ = n₁ bop n₂", "bop ∈ {<, <=, >, >=}"] "n₁ bop n₂ ⟶ b′", "Two numbers are compared by size.",
            on [INEQUALITY] [Is(LEFT, NUMBER), Is(RIGHT, NUMBER)];
    DoInequalityString
        @ALL: ["b′ = str₁ bop str₂", "bop ∈ {<, <=, >, >=}"] "str₁ bop str₂ ⟶ b′", "Two strings are compared in dictionary order, by UTF-16 code unit.",
            on [INEQUALITY] [Is(LEFT, STRING), Is(RIGHT, STRING)];
    DoEquality
        @JSY3: ["b′ = (v₁ bop v₂)", "bop ∈ {===, !==}", "neither v₁ nor v₂ is a function"] "v₁ bop v₂ ⟶ b′",
            "Equality converts nothing: values of different kinds are unequal.",
            on [EQUALITY] [Is(LEFT, VALUE), Is(RIGHT, VALUE), Not(LEFT, FUNCTION), Not(RIGHT, FUNCTION)];
        @JSY4: ["b′ = (v₁ bop v₂)", "bop ∈ {===, !==}"] "v₁ bop v₂ ⟶ b′", "Two values are compared, objects by their contents.",
            on [EQUALITY] [Is(LEFT, VALUE), Is(RIGHT, VALUE)];
        @JSY5: ["b′ = (v₁ bop v₂)", "bop ∈ {===, !==}"] "v₁ bop v₂ ⟶ b′", "Two values are compared, objects by their addresses.",
            on [EQUALITY] [Is(LEFT, VALUE), Is(RIGHT, VALUE)];
    DoAndTrue
        @JSY3: ["toBoolean(v₁) = true"] "v₁ && e₂ ⟶ e₂", "After a true value, `&&` is its right side.", on [AND] [Is(LEFT, TRUE)];
        @TYPED: [] "true && e₂ ⟶ e₂", "After `true`, `&&` is its right side.", on [AND] [Is(LEFT, TRUE)];
    DoAndFalse
        @JSY3: ["toBoolean(v₁) = false"] "v₁ && e₂ ⟶ v₁", "After a false value, `&&` is that value, and its right side never runs.", on [AND] [Is(LEFT, FALSE)];
        @TYPED: [] "false && e₂ ⟶ false", "After `false`, the right side of `&&` never runs.", on [AND] [Is(LEFT, FALSE)];
    DoOrTrue
        @JSY3: ["toBoolean(v₁) = true"] "v₁ || e₂ ⟶ v₁", "After a true value, `||` is that value, and its right side never runs.", on [OR] [Is(LEFT, TRUE)];
        @TYPED: [] "true || e₂ ⟶ true", "After `true`, the right side of `||` never runs.", on [OR] [Is(LEFT, TRUE)];
    DoOrFalse
        @JSY3: ["toBoolean(v₁) = false"] "v₁ || e₂ ⟶ e₂", "After a false value, `||` is its right side.", on [OR] [Is(LEFT, FALSE)];
        @TYPED: [] "false || e₂ ⟶ e₂", "After `false`, `||` is its right side.", on [OR] [Is(LEFT, FALSE)];
    DoPrint
        @ALL: ["v₁ is printed"] "console.log(v₁) ⟶ undefined", "Printing writes a value and leaves `undefined`.", on [PRINT] [Is(OPERAND, VALUE)];
    DoIfTrue
        @JSY3: ["toBoolean(v₁) = true"] "v₁ ? e₂ : e₃ ⟶ e₂", "A true condition picks the first branch.", on [CONDITIONAL] [Is(CONDITION, TRUE)];
        @TYPED: [] "true ? e₂ : e₃ ⟶ e₂", "`true` picks the first branch.", on [CONDITIONAL] [Is(CONDITION, TRUE)];
    DoIfFalse
        @JSY3: ["toBoolean(v₁) = false"] "v₁ ? e₂ : e₃ ⟶ e₃", "A false condition picks the second branch.", on [CONDITIONAL] [Is(CONDITION, FALSE)];
        @TYPED: [] "false ? e₂ : e₃ ⟶ e₃", "`false` picks the second branch.", on [CONDITIONAL] [Is(CONDITION, FALSE)];
    DoConst
        @ALL: [] "const x = v₁; e₂ ⟶ e₂[v₁/x]", "A constant's value replaces its free occurrences in the rest.", on [CONST] [Is(INITIALIZER, VALUE)];
    DoVar
        @JSY5: ["a ∉ dom(M)"] "⟨M, var x = v₁; e₂⟩ ⟶ ⟨M[a ↦ v₁], e₂[*a/x]⟩",
            "A variable gets a fresh cell, and that cell's location replaces it in the rest.", on [VAR] [Is(INITIALIZER, VALUE)];
    DoDeref
        @JSY5: ["a ∈ dom(M)"] "⟨M, *a⟩ ⟶ ⟨M, M(a)⟩", "Reading a variable fetches what its cell holds now.", on [DEREFERENCE] [];
    DoAssignVar
        @JSY5: ["a ∈ dom(M)"] "⟨M, *a = v⟩ ⟶ ⟨M[a ↦ v], v⟩", "Assigning to a variable overwrites its cell, and gives the value.",
            on [ASSIGNMENT] [Is(LEFT, VARIABLE_LOCATION), Is(RIGHT, VALUE)];
    DoObject
        @JSY5: ["a ∉ dom(M)"] "⟨M, { f₁: v₁, …, fₙ: vₙ }⟩ ⟶ ⟨M[a ↦ { f₁: v₁, …, fₙ: vₙ }], a⟩",
            "An object of values moves to a fresh cell, and becomes that cell's address.", on [OBJECT] [Is(FIELD, VALUE)];
    DoGetField
        @JSY4: [] "{ …, f: v, … }.f ⟶ v", "Reading a field of an object of values picks that field.", on [FIELD_READ] [Is(OWNER, VALUE)];
        @JSY5: ["M(a) = { …, f: v, … }"] "⟨M, a.f⟩ ⟶ ⟨M, v⟩", "Reading a field looks up the object in memory.", on [FIELD_READ] [Is(OWNER, ADDRESS)];
    DoAssignField
        @JSY5: ["M(a) = { …, f: v, … }"] "⟨M, a.f = v′⟩ ⟶ ⟨M[a ↦ { …, f: v′, … }], v′⟩",
            "Assigning to a field changes the object in memory, for every alias of it.", on [ASSIGNMENT] [Is(LEFT, FIELD_LOCATION), Is(RIGHT, VALUE)];
    DoCall
        @JSY3: ["v₁ = function (x) e₁"] "v₁(v₂) ⟶ e₁[v₂/x]", "A call becomes the function's body, with the argument in place of the parameter.",
            on [CALL] [Is(CALLEE, ANONYMOUS), Is(ARGUMENT, VALUE)];
        @TYPED: ["v = function (x₁: τ₁, …, xₙ: τₙ) e"] "v(v₁, …, vₙ) ⟶ e[vₙ/xₙ]…[v₁/x₁]",
            "A call becomes the function's body, with the arguments in place of the parameters.",
            on [CALL] [Is(CALLEE, ANONYMOUS), Is(CALLEE, BY_VALUE), Is(ARGUMENT, VALUE)];
    DoCallRec
        @JSY3: ["v₁ = function x₁(x₂) e₁"] "v₁(v₂) ⟶ e₁[v₂/x₂][v₁/x₁]", "Calling a named function also puts the function in place of its own name.",
            on [CALL] [Is(CALLEE, NAMED), Is(ARGUMENT, VALUE)];
        @TYPED: ["v = function x(x₁: τ₁, …, xₙ: τₙ): τ e"] "v(v₁, …, vₙ) ⟶ e[vₙ/xₙ]…[v₁/x₁][v/x]",
            "Calling a named function also puts the function in place of its own name.",
            on [CALL] [Is(CALLEE, NAMED), Is(CALLEE, BY_VALUE), Is(ARGUMENT, VALUE)];
    DoCallName
        @JSY5: ["v = function (name x₁: τ) e₁"] "v(e₂) ⟶ e₁[e₂/x₁]", "By name, the argument goes in unevaluated, and runs again at each use.",
            on [CALL] [Is(CALLEE, BY_NAME), Is(CALLEE, ANONYMOUS)];
    DoCallRecName
        @JSY5: ["v = function x(name x₁: τ): τ′ e₁"] "v(e₂) ⟶ e₁[e₂/x₁][v/x]", "A named function takes its argument by name, and itself for its name.",
            on [CALL] [Is(CALLEE, BY_NAME), Is(CALLEE, NAMED)];
    DoCallVar
        @JSY5: ["v = function (var x₁: τ) e₁", "a ∉ dom(M)"] "⟨M, v(v₂)⟩ ⟶ ⟨M[a ↦ v₂], e₁[*a/x₁]⟩",
            "A `var` parameter is a fresh cell that starts with a copy of the argument.",
            on [CALL] [Is(CALLEE, BY_VAR), Is(CALLEE, ANONYMOUS), Is(ARGUMENT, VALUE)];
    DoCallRecVar
        @JSY5: ["v = function x(var x₁: τ): τ′ e₁", "a ∉ dom(M)"] "⟨M, v(v₂)⟩ ⟶ ⟨M[a ↦ v₂], e₁[*a/x₁][v/x]⟩",
            "A named function takes a copy of its argument in a fresh cell, and itself for its name.",
            on [CALL] [Is(CALLEE, BY_VAR), Is(CALLEE, NAMED), Is(ARGUMENT, VALUE)];
    DoCallRef
        @JSY5: ["v = function (ref x₁: τ) e₁"] "v(lv₂) ⟶ e₁[lv₂/x₁]", "A `ref` parameter is the caller's own location.",
            on [CALL] [Is(CALLEE, BY_REF), Is(CALLEE, ANONYMOUS), Is(ARGUMENT, LOCATION)];
    DoCallRecRef
        @JSY5: ["v = function x(ref x₁: τ): τ′ e₁"] "v(lv₂) ⟶ e₁[lv₂/x₁][v/x]", "A named function takes the caller's location, and itself for its name.",
            on [CALL] [Is(CALLEE, BY_REF), Is(CALLEE, NAMED), Is(ARGUMENT, LOCATION)];
    DoCast
        @JSY5: ["v ≠ null", "v ≠ a"] "<τ>v ⟶ v", "A cast of anything but an address or `null` just disappears.",
            on [CAST] [Is(OPERAND, VALUE), Not(OPERAND, NULL), Not(OPERAND, ADDRESS)];
    DoCastNull
        @JSY5: [] "<τ>null ⟶ null", "Any cast of `null` succeeds.", on [CAST] [Is(OPERAND, NULL)];
    DoCastObj
        @JSY5: ["τ = { …, fᵢ: τᵢ, … }, or an interface with those fields", "fᵢ ∈ dom(M(a)) for all i"] "⟨M, <τ>a⟩ ⟶ ⟨M, a⟩",
            "A cast of an object checks that it has the fields, by name only.", on [CAST] [Is(OPERAND, ADDRESS)];

    SearchUnary
        @ALL: ["e₁ ⟶ e₁′"] "uop e₁ ⟶ uop e₁′", "The operand of a unary operator steps first.", on [NEGATION, NOT, CAST] [Is(OPERAND, STEPS)];
    SearchBinary1
        @ALL: ["e₁ ⟶ e₁′"] "e₁ bop e₂ ⟶ e₁′ bop e₂", "The left operand steps first.",
            on [SUM, ARITHMETIC, INEQUALITY, EQUALITY, AND, OR, SEQUENCE] [Is(LEFT, STEPS)];
    SearchBinaryArith2
        @JSY3: ["e₂ ⟶ e₂′", "bop ∈ {+, -, *, /, <, <=, >, >=}"] "v₁ bop e₂ ⟶ v₁ bop e₂′", "The right operand steps once the left is a value.",
            on [SUM, ARITHMETIC, INEQUALITY] [Is(LEFT, VALUE), Is(RIGHT, STEPS)];
    SearchEquality2
        @JSY3: ["e₂ ⟶ e₂′", "v₁ is not a function", "bop ∈ {===, !==}"] "v₁ bop e₂ ⟶ v₁ bop e₂′",
            "The right side of an equality steps once the left is a value other than a function.",
            on [EQUALITY] [Is(LEFT, VALUE), Not(LEFT, FUNCTION), Is(RIGHT, STEPS)];
    SearchBinary2
        @TYPED: ["e₂ ⟶ e₂′", "bop is none of , && ||"] "v₁ bop e₂ ⟶ v₁ bop e₂′", "The right operand steps once the left is a value.",
            on [SUM, ARITHMETIC, INEQUALITY, EQUALITY] [Is(LEFT, VALUE), Is(RIGHT, STEPS)];
    SearchPrint
        @ALL: ["e₁ ⟶ e₁′"] "console.log(e₁) ⟶ console.log(e₁′)", "What is to be printed steps first.", on [PRINT] [Is(OPERAND, STEPS)];
    SearchIf
        @ALL: ["e₁ ⟶ e₁′"] "e₁ ? e₂ : e₃ ⟶ e₁′ ? e₂ : e₃", "The condition steps, and the branches wait.", on [CONDITIONAL] [Is(CONDITION, STEPS)];
    SearchConst
        @PURE: ["e₁ ⟶ e₁′"] "const x = e₁; e₂ ⟶ const x = e₁′; e₂", "The initialiser steps, and the rest waits.", on [CONST] [Is(INITIALIZER, STEPS)];
    SearchDecl
        @JSY5: ["e₁ ⟶ e₁′", "mut ∈ {const, var}"] "mut x = e₁; e₂ ⟶ mut x = e₁′; e₂", "The initialiser steps, and the rest waits.",
            on [CONST, VAR] [Is(INITIALIZER, STEPS)];
    SearchCall1
        @JSY3: ["e₁ ⟶ e₁′"] "e₁(e₂) ⟶ e₁′(e₂)", "The callee steps before the argument.", on [CALL] [Is(CALLEE, STEPS)];
        @TYPED: ["e ⟶ e′"] "e(e₁, …, eₙ) ⟶ e′(e₁, …, eₙ)", "The callee steps before the arguments.", on [CALL] [Is(CALLEE, STEPS)];
    SearchCall2
        @JSY3: ["e₂ ⟶ e₂′", "v₁ is a function"] "v₁(e₂) ⟶ v₁(e₂′)", "The argument steps once the callee is a function.",
            on [CALL] [Is(CALLEE, FUNCTION), Is(ARGUMENT, STEPS)];
        @TYPED: ["eᵢ ⟶ eᵢ′", "v = function p(x₁: τ₁, …, xₙ: τₙ) e"] "v(v₁, …, eᵢ, …, eₙ) ⟶ v(v₁, …, eᵢ′, …, eₙ)",
            "The first argument that is not a value steps.", on [CALL] [Is(CALLEE, BY_VALUE), Not(ARGUMENT, VALUE)];
    SearchCallVar
        @JSY5: ["e₂ ⟶ e₂′", "v = function p(var x: τ) e₁"] "v(e₂) ⟶ v(e₂′)", "The argument for a `var` parameter steps until it is a value.",
            on [CALL] [Is(CALLEE, BY_VAR), Not(ARGUMENT, VALUE)];
    SearchCallRef
        @JSY5: ["e₂ ⟶ e₂′", "v = function p(ref x: τ) e₁", "e₂ ≠ lv₂"] "v(e₂) ⟶ v(e₂′)",
            "The argument for a `ref` parameter steps only until it is a location value.", on [CALL] [Is(CALLEE, BY_REF), Not(ARGUMENT, LOCATION)];
    SearchObject
        @TYPED: ["eᵢ ⟶ eᵢ′"] "{ f₁: v₁, …, fᵢ: eᵢ, … } ⟶ { f₁: v₁, …, fᵢ: eᵢ′, … }", "The first field that is not a value steps.",
            on [OBJECT] [Not(FIELD, VALUE)];
    SearchGetField
        @TYPED: ["e₁ ⟶ e₁′"] "e₁.f ⟶ e₁′.f", "The object steps before its field is read.", on [FIELD_READ] [Is(OWNER, STEPS)];
    SearchAssign1
        @JSY5: ["e₁ ⟶ e₁′", "e₁ ≠ lv₁"] "e₁ = e₂ ⟶ e₁′ = e₂", "The left of `=` steps only until it is a location value.",
            on [ASSIGNMENT] [Not(LEFT, LOCATION), Is(LEFT, STEPS)];
    SearchAssign2
        @JSY5: ["e₂ ⟶ e₂′"] "lv₁ = e₂ ⟶ lv₁ = e₂′", "The right of `=` steps once the left is a location value.",
            on [ASSIGNMENT] [Is(LEFT, LOCATION), Not(RIGHT, VALUE)];

    TypeErrorEquality1
        @JSY3: ["v₁ is a function", "bop ∈ {===, !==}"] "v₁ bop e₂ ⟶ typeerror", "A function on the left of an equality is an error, before the right runs.",
            on [EQUALITY] [Is(LEFT, FUNCTION)];
    TypeErrorEquality2
        @JSY3: ["v₂ is a function", "bop ∈ {===, !==}"] "v₁ bop v₂ ⟶ typeerror", "A function on the right of an equality is an error.",
            on [EQUALITY] [Is(LEFT, VALUE), Not(LEFT, FUNCTION), Is(RIGHT, FUNCTION)];
    TypeErrorCall
        @JSY3: ["v₁ is not a function"] "v₁(e₂) ⟶ typeerror", "Calling anything but a function is an error, before the argument runs.",
            on [CALL] [Is(CALLEE, VALUE), Not(CALLEE, FUNCTION)];
    PropagateUnary
        @JSY3: [] "uop typeerror ⟶ typeerror", "The error climbs out of a unary operator.", on [NEGATION, NOT] [Is(OPERAND, TYPE_ERROR)];
    PropagateBinary1
        @JSY3: [] "typeerror bop e₂ ⟶ typeerror", "The error climbs out of a left operand.",
            on [SUM, ARITHMETIC, INEQUALITY, EQUALITY, AND, OR, SEQUENCE] [Is(LEFT, TYPE_ERROR)];
    PropagateBinary2
        @JSY3: [] "v₁ bop typeerror ⟶ typeerror", "The error climbs out of a right operand.",
            on [SUM, ARITHMETIC, INEQUALITY, EQUALITY] [Is(RIGHT, TYPE_ERROR)];
    PropagatePrint
        @JSY3: [] "console.log(typeerror) ⟶ typeerror", "The error climbs out of a print, which prints nothing.", on [PRINT] [Is(OPERAND, TYPE_ERROR)];
    PropagateIf
        @JSY3: [] "typeerror ? e₂ : e₃ ⟶ typeerror", "The error climbs out of a condition.", on [CONDITIONAL] [Is(CONDITION, TYPE_ERROR)];
    PropagateConst
        @JSY3: [] "const x = typeerror; e₂ ⟶ typeerror", "The error climbs out of an initialiser.", on [CONST] [Is(INITIALIZER, TYPE_ERROR)];
    PropagateCall1
        @JSY3: [] "typeerror(e₂) ⟶ typeerror", "The error climbs out of a callee.", on [CALL] [Is(CALLEE, TYPE_ERROR)];
    PropagateCall2
        @JSY3: [] "v₁(typeerror) ⟶ typeerror", "The error climbs out of an argument.", on [CALL] [Is(ARGUMENT, TYPE_ERROR)];
    TypeErrorCastObj
        @JSY5: ["τ = { …, fᵢ: τᵢ, … }, or an interface with those fields", "fᵢ ∉ dom(M(a)) for some i"] "⟨M, <τ>a⟩ ⟶ typeerror",
            "Casting an object to a type with a field that it lacks ends the run.", on [CAST] [Is(OPERAND, ADDRESS)];
    NullErrorGetField
        @JSY5: [] "⟨M, null.f⟩ ⟶ nullerror", "Reading a field of `null` ends the run.", on [FIELD_READ] [Is(OWNER, NULL)];
    NullErrorAssignField
        @JSY5: [] "⟨M, null.f = e⟩ ⟶ nullerror", "Assigning to a field of `null` ends the run, before the right side runs.",
            on [ASSIGNMENT] [Is(LEFT, NULL_FIELD)];
}
