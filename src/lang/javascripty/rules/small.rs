//! The small steps that do the work. A dialect with memory threads it through those that do not mention it.

use super::scopes::*;
use super::vocabulary::*;
use crate::semantics::Need::{Is, Not};
use crate::semantics::rules;

rules! { TABLE: Scope;
    DoNeg
        @CONVERTING: ["n′ = -toNumber(v)"] "-‹v›" => "n′" on [NEGATION],
            "Negation converts its operand to a number and flips the sign.";
        @UNCONVERTING: ["n′ = -n"] "-‹n›" => "n′" on [NEGATION],
            "Negation flips the sign of a number.";
    DoNot
        @UNTYPED: ["b′ = ¬toBoolean(v)"] "!‹v›" => "b′" on [NOT],
            "`!` converts its operand to a boolean and inverts it.";
        @TYPED: ["b′ = ¬b"] "!‹b›" => "b′" on [NOT],
            "`!` inverts a boolean.";
    DoSeq
        @ALL: [] "‹v₁›, ‹e₂›" => "e₂" on [SEQUENCE],
            "Once the first part of a sequence is a value, it is thrown away.";
    DoPlusNumber
        @CONVERTING: ["n′ = toNumber(v₁) + toNumber(v₂)", "v₁ ≠ str₁" if [Not(LEFT, STRING)], "v₂ ≠ str₂" if [Not(RIGHT, STRING)]]
            "‹v₁› + ‹v₂›" => "n′" on [SUM],
            "With no string on either side, `+` converts both sides to numbers and adds.";
    DoPlusString1
        @CONVERTING: ["str′ = str₁ + toString(v₂)"] "‹str₁› + ‹v₂›" => "str′" on [SUM],
            "With a string on the left, `+` converts the right to a string and joins them.";
    DoPlusString2
        @CONVERTING: ["str′ = toString(v₁) + str₂", "v₁ ≠ str₁" if [Not(LEFT, STRING)]]
            "‹v₁› + ‹str₂›" => "str′" on [SUM],
            "With a string only on the right, `+` converts the left to a string and joins them.";
    DoPlusString
        @UNCONVERTING: ["str′ = str₁ + str₂"] "‹str₁› + ‹str₂›" => "str′" on [SUM],
            "`+` joins two strings.";
    DoArith
        @CONVERTING: ["n′ = toNumber(v₁) bop toNumber(v₂)", "bop ∈ {-, *, /}"]
            "‹v₁› bop ‹v₂›" => "n′" on [ARITHMETIC],
            "Arithmetic converts both sides to numbers.";
        @UNCONVERTING: ["n′ = n₁ bop n₂", "bop ∈ {+, -, *, /}"] "‹n₁› bop ‹n₂›" => "n′" on [SUM, ARITHMETIC],
            "Arithmetic on two numbers gives a number.";
    DoInequalityNumber1
        @CONVERTING: ["b′ = toNumber(v₁) bop toNumber(v₂)", "bop ∈ {<, <=, >, >=}", "v₁ ≠ str₁" if [Not(LEFT, STRING)]]
            "‹v₁› bop ‹v₂›" => "b′" on [INEQUALITY],
            "If the left side is not a string, both sides are compared as numbers.";
    DoInequalityNumber2
        @CONVERTING: ["b′ = toNumber(str₁) bop toNumber(v₂)", "bop ∈ {<, <=, >, >=}", "v₂ ≠ str₂" if [Not(RIGHT, STRING)]]
            "‹str₁› bop ‹v₂›" => "b′" on [INEQUALITY],
            "If only the left side is a string, both sides are compared as numbers.";
    DoInequalityNumber
        @UNCONVERTING: ["b′ = n₁ bop n₂", "bop ∈ {<, <=, >, >=}"] "‹n₁› bop ‹n₂›" => "b′" on [INEQUALITY],
            "Two numbers are compared by size.";
    DoInequalityString
        @ALL: ["b′ = str₁ bop str₂", "bop ∈ {<, <=, >, >=}"] "‹str₁› bop ‹str₂›" => "b′" on [INEQUALITY],
            "Two strings are compared in dictionary order, by UTF-16 code unit.";
    DoEquality
        @CONVERTING: ["b′ = (v₁ bop v₂)", "bop ∈ {===, !==}", "«neither» v₁ «nor» v₂ «is a function»" if [Not(LEFT, FUNCTION), Not(RIGHT, FUNCTION)]]
            "‹v₁› bop ‹v₂›" => "b′" on [EQUALITY],
            "Equality converts nothing: values of different kinds are unequal.";
        @PURE_DATA_EQUALITY: ["b′ = (v₁ bop v₂)", "bop ∈ {===, !==}"] "‹v₁› bop ‹v₂›" => "b′" on [EQUALITY],
            "Two values are compared, objects by their contents.";
        @MEMORY_DATA_EQUALITY: ["b′ = (v₁ bop v₂)", "bop ∈ {===, !==}"] "‹v₁› bop ‹v₂›" => "b′" on [EQUALITY],
            "Two values are compared, objects by their addresses.";
        @COMPARING: ["b′ = (v₁ bop v₂)", "bop ∈ {===, !==}"] "‹v₁› bop ‹v₂›" => "b′" on [EQUALITY],
            "Any two values are compared, with no conversion; two functions are equal if they are the same tree.";
    DoAndTrue
        @UNTYPED: ["toBoolean(v₁) = true" if [Is(LEFT, TRUE)]] "‹v₁› && ‹e₂›" => "e₂" on [AND],
            "After a true value, `&&` is its right side.";
        @TYPED: [] "‹true› && ‹e₂›" => "e₂" on [AND],
            "After `true`, `&&` is its right side.";
    DoAndFalse
        @UNTYPED: ["toBoolean(v₁) = false" if [Is(LEFT, FALSE)]] "‹v₁› && ‹e₂›" => "v₁" on [AND],
            "After a false value, `&&` is that value, and its right side never runs.";
        @TYPED: [] "‹false› && ‹e₂›" => "false" on [AND],
            "After `false`, the right side of `&&` never runs.";
    DoOrTrue
        @UNTYPED: ["toBoolean(v₁) = true" if [Is(LEFT, TRUE)]] "‹v₁› || ‹e₂›" => "v₁" on [OR],
            "After a true value, `||` is that value, and its right side never runs.";
        @TYPED: [] "‹true› || ‹e₂›" => "true" on [OR],
            "After `true`, the right side of `||` never runs.";
    DoOrFalse
        @UNTYPED: ["toBoolean(v₁) = false" if [Is(LEFT, FALSE)]] "‹v₁› || ‹e₂›" => "e₂" on [OR],
            "After a false value, `||` is its right side.";
        @TYPED: [] "‹false› || ‹e₂›" => "e₂" on [OR],
            "After `false`, `||` is its right side.";
    DoPrint
        @ALL: ["v₁ «is printed»"] "console.log(‹v₁›)" => "undefined" on [PRINT],
            "Printing writes a value and leaves `undefined`.";
    DoIfTrue
        @UNTYPED: ["toBoolean(v₁) = true" if [Is(CONDITION, TRUE)]] "‹v₁› ? e₂ : e₃" => "e₂" on [CONDITIONAL],
            "A true condition picks the first branch.";
        @TYPED: [] "‹true› ? e₂ : e₃" => "e₂" on [CONDITIONAL],
            "`true` picks the first branch.";
    DoIfFalse
        @UNTYPED: ["toBoolean(v₁) = false" if [Is(CONDITION, FALSE)]] "‹v₁› ? e₂ : e₃" => "e₃" on [CONDITIONAL],
            "A false condition picks the second branch.";
        @TYPED: [] "‹false› ? e₂ : e₃" => "e₃" on [CONDITIONAL],
            "`false` picks the second branch.";
    DoConst
        @NO_MODES: [] "const x = ‹v₁›; e₂" => "e₂[v₁/x]" on [CONST],
            "A constant's value replaces its free occurrences in the rest.";
    DoVar
        @MEMORY_NO_MODES: ["a ∉ dom(M)"] "var x = ‹v₁›; e₂" => "e₂[*a/x]" with "M[a ↦ v₁]" on [VAR],
            "A variable gets a fresh cell, and that cell's location replaces it in the rest.";
    DoRefDecl
        @LOCATIONS: ["location(lv₁)"] "ref x = ‹lv₁›; e₂" => "e₂[lv₁/x]" on [REF],
            "A `ref` is another name for a location, which replaces it in the rest.";
    DoDecl
        @MODES_PURE: ["¬redex(m, e₁)" if [Not(INITIALIZER, REDEX)]] "m x = ‹e₁›; e₂" => "e₂[e₁/x]" on [CONST, NAME],
            "Once the initialiser has stepped as far as its mode asks, it replaces the name in the rest.";
        @MODES_MEMORY: ["¬redex(m, e₁)" if [Not(INITIALIZER, REDEX)], "bind(M, m, e₁) = ⟨M′, e₁′⟩"]
            "m x = ‹e₁›; e₂" => "e₂[e₁′/x]" with "M′" on [CONST, NAME, VAR, REF],
            "Once the initialiser has stepped as far as its mode asks, what binding it gives replaces the name in the rest.";
    DoDeref
        @MEMORY: ["a ∈ dom(M)"] "*‹a›" => "M(a)" on [DEREFERENCE],
            "Reading a variable fetches what its cell holds now.";
    DoAssignVar
        @MEMORY: ["a ∈ dom(M)"] "‹*a› = ‹v›" => "v" with "M[a ↦ v]" on [ASSIGNMENT],
            "Assigning to a variable overwrites its cell, and gives the value.";
    DoObject
        @MEMORY: ["a ∉ dom(M)"] "{ f₁: ‹v₁›, …, fₙ: vₙ }" => "a" with "M[a ↦ { f₁: v₁, …, fₙ: vₙ }]" on [OBJECT],
            "An object of values moves to a fresh cell, and becomes that cell's address.";
    DoGetField
        @TYPED_PURE: [] "‹{ …, f: v, … }›.f" => "v" on [FIELD_READ],
            "Reading a field of an object of values picks that field.";
        @MEMORY: ["M(a) = { …, f: v, … }"] "‹a›.f" => "v" on [FIELD_READ],
            "Reading a field looks up the object in memory.";
    DoAssignField
        @MEMORY: ["M(a) = { …, f: v, … }"] "‹a.f› = ‹v′›" => "v′" with "M[a ↦ { …, f: v′, … }]" on [ASSIGNMENT],
            "Assigning to a field changes the object in memory, for every alias of it.";
    DoCall
        @UNTYPED: ["v₁ = function (x) e₁" if [Is(CALLEE, ANONYMOUS)]] "‹v₁›(‹v₂›)" => "e₁[v₂/x]" on [CALL],
            "A call becomes the function's body, with the argument in place of the parameter.";
        @PLAIN_CALLS: ["v = function (x₁: τ₁, …, xₙ: τₙ) e" if [Is(CALLEE, ANONYMOUS), Is(CALLEE, BY_VALUE)]]
            "‹v›(‹v₁›, …, vₙ)" => "e[vₙ/xₙ]…[v₁/x₁]" on [CALL],
            "A call becomes the function's body, with the arguments in place of the parameters.";
        @MODES_PURE: ["v = function (x₁: m₁ τ₁, …, xₙ: mₙ τₙ) e" if [Is(CALLEE, ANONYMOUS)], "¬redex(mᵢ, eᵢ) «for all» i" if [Not(ARGUMENT, REDEX)]]
            "‹v›(‹e₁›, …, eₙ)" => "e[eₙ/xₙ]…[e₁/x₁]" on [CALL],
            "Once each argument has stepped as far as its mode asks, the arguments replace the parameters in the body.";
        @MODES_MEMORY: ["v = function (x₁: m₁ τ₁, …, xₙ: mₙ τₙ) e" if [Is(CALLEE, ANONYMOUS)], "¬redex(mᵢ, eᵢ) «for all» i" if [Not(ARGUMENT, REDEX)],
            "bind(Mᵢ, mᵢ, eᵢ) = ⟨Mᵢ₋₁, eᵢ′⟩ «for all» i", "Mₙ = M"]
            "‹v›(‹e₁›, …, eₙ)" => "e[eₙ′/xₙ]…[e₁′/x₁]" with "M₀" on [CALL],
            "Once each argument has stepped as far as its mode asks, they are bound, from the last to the first.";
        @UNFOLDING: ["v = function (x₁: m₁ τ₁, …, xₙ: mₙ τₙ) e" if [Is(CALLEE, ANONYMOUS)]]
            "‹v›(‹e₁›, …, eₙ)" => "m₁ x₁ = e₁; …; mₙ xₙ = eₙ; e" on [CALL],
            "A call unfolds into a declaration for each parameter, with its argument untouched, and then the body.";
    DoCallRec
        @UNTYPED: ["v₁ = function x₁(x₂) e₁" if [Is(CALLEE, NAMED)]] "‹v₁›(‹v₂›)" => "e₁[v₂/x₂][v₁/x₁]" on [CALL],
            "Calling a named function also puts the function in place of its own name.";
        @PLAIN_CALLS: ["v = function x(x₁: τ₁, …, xₙ: τₙ): τ e" if [Is(CALLEE, NAMED), Is(CALLEE, BY_VALUE)]]
            "‹v›(‹v₁›, …, vₙ)" => "e[vₙ/xₙ]…[v₁/x₁][v/x]" on [CALL],
            "Calling a named function also puts the function in place of its own name.";
        @MODES_PURE: ["v = function x(x₁: m₁ τ₁, …, xₙ: mₙ τₙ): τ e" if [Is(CALLEE, NAMED)], "¬redex(mᵢ, eᵢ) «for all» i" if [Not(ARGUMENT, REDEX)]]
            "‹v›(‹e₁›, …, eₙ)" => "e[eₙ/xₙ]…[e₁/x₁][v/x]" on [CALL],
            "Calling a named function also puts the function in place of its own name.";
        @MODES_MEMORY: ["v = function x(x₁: m₁ τ₁, …, xₙ: mₙ τₙ): τ e" if [Is(CALLEE, NAMED)], "¬redex(mᵢ, eᵢ) «for all» i" if [Not(ARGUMENT, REDEX)],
            "bind(Mᵢ, mᵢ, eᵢ) = ⟨Mᵢ₋₁, eᵢ′⟩ «for all» i", "Mₙ = M"]
            "‹v›(‹e₁›, …, eₙ)" => "e[eₙ′/xₙ]…[e₁′/x₁][v/x]" with "M₀" on [CALL],
            "Calling a named function also puts the function in place of its own name.";
        @UNFOLDING: ["v = function x(x₁: m₁ τ₁, …, xₙ: mₙ τₙ): τ e" if [Is(CALLEE, NAMED)]]
            "‹v›(‹e₁›, …, eₙ)" => "(m₁ x₁ = e₁; …; mₙ xₙ = eₙ; e)[v/x]" on [CALL],
            "Calling a named function also puts the function in place of its own name.";
    DoCallName
        @LONE_MODE: ["v = function (name x₁: τ) e₁" if [Is(CALLEE, ANONYMOUS), Is(CALLEE, BY_NAME)]]
            "‹v›(‹e₂›)" => "e₁[e₂/x₁]" on [CALL],
            "By name, the argument goes in unevaluated, and runs again at each use.";
    DoCallRecName
        @LONE_MODE: ["v = function x(name x₁: τ): τ′ e₁" if [Is(CALLEE, NAMED), Is(CALLEE, BY_NAME)]]
            "‹v›(‹e₂›)" => "e₁[e₂/x₁][v/x]" on [CALL],
            "A named function takes its argument by name, and itself for its name.";
    DoCallVar
        @LONE_MODE: ["v = function (var x₁: τ) e₁" if [Is(CALLEE, ANONYMOUS), Is(CALLEE, BY_VAR)], "a ∉ dom(M)"]
            "‹v›(‹v₂›)" => "e₁[*a/x₁]" with "M[a ↦ v₂]" on [CALL],
            "A `var` parameter is a fresh cell that starts with a copy of the argument.";
    DoCallRecVar
        @LONE_MODE: ["v = function x(var x₁: τ): τ′ e₁" if [Is(CALLEE, NAMED), Is(CALLEE, BY_VAR)], "a ∉ dom(M)"]
            "‹v›(‹v₂›)" => "e₁[*a/x₁][v/x]" with "M[a ↦ v₂]" on [CALL],
            "A named function takes a copy of its argument in a fresh cell, and itself for its name.";
    DoCallRef
        @LONE_MODE: ["v = function (ref x₁: τ) e₁" if [Is(CALLEE, ANONYMOUS), Is(CALLEE, BY_REF)]]
            "‹v›(‹lv₂›)" => "e₁[lv₂/x₁]" on [CALL],
            "A `ref` parameter is the caller's own location.";
    DoCallRecRef
        @LONE_MODE: ["v = function x(ref x₁: τ): τ′ e₁" if [Is(CALLEE, NAMED), Is(CALLEE, BY_REF)]]
            "‹v›(‹lv₂›)" => "e₁[lv₂/x₁][v/x]" on [CALL],
            "A named function takes the caller's location, and itself for its name.";
    DoCast
        @CASTS: ["v ≠ null" if [Not(OPERAND, NULL)], "v ≠ a" if [Not(OPERAND, ADDRESS)]]
            "<τ>‹v›" => "v" on [CAST],
            "A cast of anything but an address or `null` just disappears.";
    DoCastNull
        @CASTS: [] "<τ>‹null›" => "null" on [CAST],
            "Any cast of `null` succeeds.";
    DoCastObj
        @CASTS: ["τ = { …, fᵢ: τᵢ, … }, «or an interface with those fields»", "fᵢ ∈ dom(M(a)) «for all» i" if [Is(OPERAND, HAS_THE_FIELDS)]]
            "<τ>‹a›" => "a" on [CAST],
            "A cast of an object checks that it has the fields, by name only.";
}
