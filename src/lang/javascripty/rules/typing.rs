//! The typing rules.

use super::scopes::*;
use crate::semantics::rules;

rules! { TABLE: Scope;
    TypeVar @TYPE_ALONE: [] "Γ ⊢ x : Γ(x)", "A variable has the type that the environment gives it.";
        @ANY_MODE_MEMORY: ["x ↦ m τ ∈ Γ"] "Γ ⊢ x : τ", "A variable has the type that the environment gives it, under any mode.";
    TypeNumber @TYPED: [] "Γ ⊢ n : number", "A numeral is a number.";
    TypeBool @TYPED: [] "Γ ⊢ b : bool", "`true` and `false` are booleans.";
    TypeString @TYPED: [] "Γ ⊢ str : string", "A string literal is a string.";
    TypeUndefined @TYPED: [] "Γ ⊢ undefined : Undefined", "`undefined` has a type of its own.";
    TypeNull @CASTS: [] "Γ ⊢ null : Null", "`null` has a type of its own, and needs a cast to be used as an object.";
    TypeNeg @TYPED: ["Γ ⊢ e₁ : number"] "Γ ⊢ -e₁ : number", "Only a number can be negated.";
    TypeNot @TYPED: ["Γ ⊢ e₁ : bool"] "Γ ⊢ !e₁ : bool", "Only a boolean can be inverted.";
    TypeSeq @TYPED: ["Γ ⊢ e₁ : τ₁", "Γ ⊢ e₂ : τ₂"] "Γ ⊢ e₁, e₂ : τ₂", "A sequence has the type of its second part.";
    TypeArith @TYPED: ["Γ ⊢ e₁ : number", "Γ ⊢ e₂ : number", "bop ∈ {+, -, *, /}"] "Γ ⊢ e₁ bop e₂ : number", "Arithmetic takes two numbers.";
    TypePlusString @TYPED: ["Γ ⊢ e₁ : string", "Γ ⊢ e₂ : string"] "Γ ⊢ e₁ + e₂ : string", "`+` also takes two strings, but never one of each.";
    TypeInequalityNumber @TYPED: ["Γ ⊢ e₁ : number", "Γ ⊢ e₂ : number", "bop ∈ {<, <=, >, >=}"] "Γ ⊢ e₁ bop e₂ : bool", "Two numbers can be compared.";
    TypeInequalityString @TYPED: ["Γ ⊢ e₁ : string", "Γ ⊢ e₂ : string", "bop ∈ {<, <=, >, >=}"] "Γ ⊢ e₁ bop e₂ : bool", "Two strings can be compared.";
    TypeEquality @DATA_EQUALITY: ["Γ ⊢ e₁ : τ", "Γ ⊢ e₂ : τ", "τ «has no function types»", "bop ∈ {===, !==}"] "Γ ⊢ e₁ bop e₂ : bool",
        "Equality takes two operands of one type, with no function in it.";
        @TYPED_COMPARING: ["Γ ⊢ e₁ : τ", "Γ ⊢ e₂ : τ", "bop ∈ {===, !==}"] "Γ ⊢ e₁ bop e₂ : bool", "Equality takes two operands of any one type.";
    TypeAndOr @TYPED: ["Γ ⊢ e₁ : bool", "Γ ⊢ e₂ : bool", "bop ∈ {&&, ||}"] "Γ ⊢ e₁ bop e₂ : bool", "`&&` and `||` take two booleans.";
    TypePrint @TYPED: ["Γ ⊢ e₁ : τ₁"] "Γ ⊢ console.log(e₁) : Undefined", "Anything that has a type can be printed.";
    TypeIf @TYPED: ["Γ ⊢ e₁ : bool", "Γ ⊢ e₂ : τ", "Γ ⊢ e₃ : τ"] "Γ ⊢ e₁ ? e₂ : e₃ : τ", "The condition is a boolean, and the branches have one type.";
    TypeConst @TYPED_CONST_ALONE: ["Γ ⊢ e₁ : τ₁", "Γ[x ↦ τ₁] ⊢ e₂ : τ₂"] "Γ ⊢ const x = e₁; e₂ : τ₂", "A constant has its initialiser's type in the rest.";
        @LOCATIONS: ["Γ ⊢ e₁ : τ₁", "Γ[x ↦ const τ₁] ⊢ e₂ : τ₂"] "Γ ⊢ const x = e₁; e₂ : τ₂", "A constant has its initialiser's type in the rest.";
    TypeVarDecl @LOCATIONS: ["Γ ⊢ e₁ : τ₁", "Γ[x ↦ var τ₁] ⊢ e₂ : τ₂"] "Γ ⊢ var x = e₁; e₂ : τ₂", "A variable has its initialiser's type in the rest.";
    TypeRefDecl @LOCATIONS: ["Γ ⊢ e₁ :& τ₁", "Γ[x ↦ ref τ₁] ⊢ e₂ : τ₂"] "Γ ⊢ ref x = e₁; e₂ : τ₂",
        "A `ref` needs a location, and has the type of what that holds.";
    TypeDecl @LONE_MODE: ["Γ ⊢ e₁ : τ₁", "Γ[mut x ↦ τ₁] ⊢ e₂ : τ₂"] "Γ ⊢ mut x = e₁; e₂ : τ₂",
        "A declared name has its initialiser's type in the rest, and the environment notes whether it can change.";
        @MODES_PURE: ["Γ ⊢ e₁ : τ₁", "Γ[x ↦ τ₁] ⊢ e₂ : τ₂"] "Γ ⊢ m x = e₁; e₂ : τ₂",
        "Under either mode, a declared name has its initialiser's type in the rest.";
        @MODES_MEMORY: ["Γ ⊢ e₁ : τ₁", "Γ[x ↦ m τ₁] ⊢ e₂ : τ₂", "Γ ⊢ m «bindex» e₁"] "Γ ⊢ m x = e₁; e₂ : τ₂",
        "A declared name has its mode and its initialiser's type in the rest, if that mode can bind the initialiser.";
    TypeObject @TYPED: ["Γ ⊢ eᵢ : τᵢ «for all» i"] "Γ ⊢ { …, fᵢ: eᵢ, … } : { …; fᵢ: τᵢ; … }", "An object's type lists the types of its fields.";
    TypeGetField @TYPED: ["Γ ⊢ e : { …; f: τ; … }"] "Γ ⊢ e.f : τ", "A field can be read if the object's type has it.";
    TypeFunction @PLAIN_CALLS: ["Γ[x₁ ↦ τ₁]…[xₙ ↦ τₙ] ⊢ e : τ", "τ′ = (x₁: τ₁, …, xₙ: τₙ) => τ"] "Γ ⊢ function (x₁: τ₁, …, xₙ: τₙ) e : τ′",
        "A function returns whatever type its body has.";
        @MODES_PURE: ["Γ[x₁ ↦ τ₁]…[xₙ ↦ τₙ] ⊢ e : τ", "τ′ = (x₁: m₁ τ₁, …, xₙ: mₙ τₙ) => τ"] "Γ ⊢ function (x₁: m₁ τ₁, …, xₙ: mₙ τₙ) e : τ′",
        "A function returns whatever type its body has.";
        @ANY_MODE_MEMORY: ["Γ[x₁ ↦ m₁ τ₁]…[xₙ ↦ mₙ τₙ] ⊢ e : τ", "τ′ = (x₁: m₁ τ₁, …, xₙ: mₙ τₙ) => τ"] "Γ ⊢ function (x₁: m₁ τ₁, …, xₙ: mₙ τₙ) e : τ′",
        "A function returns whatever type its body has.";
    TypeFunctionAnn @PLAIN_CALLS: ["Γ[x₁ ↦ τ₁]…[xₙ ↦ τₙ] ⊢ e : τ", "τ′ = (x₁: τ₁, …, xₙ: τₙ) => τ"] "Γ ⊢ function (x₁: τ₁, …, xₙ: τₙ): τ e : τ′",
        "A function's body must have the return type written on it.";
        @MODES_PURE: ["Γ[x₁ ↦ τ₁]…[xₙ ↦ τₙ] ⊢ e : τ", "τ′ = (x₁: m₁ τ₁, …, xₙ: mₙ τₙ) => τ"] "Γ ⊢ function (x₁: m₁ τ₁, …, xₙ: mₙ τₙ): τ e : τ′",
        "A function's body must have the return type written on it.";
        @ANY_MODE_MEMORY: ["Γ[x₁ ↦ m₁ τ₁]…[xₙ ↦ mₙ τₙ] ⊢ e : τ", "τ′ = (x₁: m₁ τ₁, …, xₙ: mₙ τₙ) => τ"] "Γ ⊢ function (x₁: m₁ τ₁, …, xₙ: mₙ τₙ): τ e : τ′",
        "A function's body must have the return type written on it.";
    TypeRecFunction @PLAIN_CALLS: ["Γ[x ↦ τ′][x₁ ↦ τ₁]…[xₙ ↦ τₙ] ⊢ e : τ", "τ′ = (x₁: τ₁, …, xₙ: τₙ) => τ"] "Γ ⊢ function x(x₁: τ₁, …, xₙ: τₙ): τ e : τ′",
        "A named function needs a return type, so that its body can be checked knowing the function's own type.";
        @MODES_PURE: ["Γ[x ↦ τ′][x₁ ↦ τ₁]…[xₙ ↦ τₙ] ⊢ e : τ", "τ′ = (x₁: m₁ τ₁, …, xₙ: mₙ τₙ) => τ"] "Γ ⊢ function x(x₁: m₁ τ₁, …, xₙ: mₙ τₙ): τ e : τ′",
        "A named function needs a return type, so that its body can be checked knowing the function's own type.";
        @ANY_MODE_MEMORY: ["Γ[x ↦ const τ′][x₁ ↦ m₁ τ₁]…[xₙ ↦ mₙ τₙ] ⊢ e : τ", "τ′ = (x₁: m₁ τ₁, …, xₙ: mₙ τₙ) => τ"] "Γ ⊢ function x(x₁: m₁ τ₁, …, xₙ: mₙ τₙ): τ e : τ′",
        "A named function needs a return type, so that its body can be checked knowing the function's own type.";
    TypeFunctionMode @LONE_MODE: ["Γ[mut(mode) x ↦ τ] ⊢ e₁ : τ′"] "Γ ⊢ function (mode x: τ) e₁ : (mode x: τ) => τ′",
        "The mode is part of the type; a `var` or `ref` parameter can change, and a `name` one cannot.";
    TypeFunctionAnnMode @LONE_MODE: ["Γ[mut(mode) x ↦ τ] ⊢ e₁ : τ′"] "Γ ⊢ function (mode x: τ): τ′ e₁ : (mode x: τ) => τ′",
        "With a mode too, the body must have the return type written on it.";
    TypeRecFunctionMode @LONE_MODE: ["Γ[const x₀ ↦ τ″][mut(mode) x ↦ τ] ⊢ e₁ : τ′", "τ″ = (mode x: τ) => τ′"] "Γ ⊢ function x₀(mode x: τ): τ′ e₁ : τ″",
        "With a mode too, a named function is checked knowing its own type.";
    TypeCall @PLAIN_CALLS: ["Γ ⊢ e : (x₁: τ₁, …, xₙ: τₙ) => τ", "Γ ⊢ eᵢ : τᵢ «for all» i"] "Γ ⊢ e(e₁, …, eₙ) : τ",
        "A call has one argument for each parameter, of exactly its type.";
        @MODES_PURE: ["Γ ⊢ e : (x₁: m₁ τ₁, …, xₙ: mₙ τₙ) => τ", "Γ ⊢ eᵢ : τᵢ «for all» i"] "Γ ⊢ e(e₁, …, eₙ) : τ",
        "A call has one argument for each parameter, of exactly its type.";
        @MODES_MEMORY: ["Γ ⊢ e : (x₁: m₁ τ₁, …, xₙ: mₙ τₙ) => τ", "Γ ⊢ eᵢ : τᵢ «and» Γ ⊢ mᵢ «bindex» eᵢ «for all» i"] "Γ ⊢ e(e₁, …, eₙ) : τ",
        "A call has one argument for each parameter, of exactly its type, which its mode can bind.";
        @LOCATIONS: ["Γ ⊢ e : (x₁: m₁ τ₁, …, xₙ: mₙ τₙ) => τ", "Γ ⊢ eᵢ «is bindable as» mᵢ τᵢ «for all» i"] "Γ ⊢ e(e₁, …, eₙ) : τ",
        "A call has one argument for each parameter, which suits its mode and its type.";
    ValBind @MODES_MEMORY: ["m ∈ {const, name, var}"] "Γ ⊢ m «bindex» e", "Every mode but `ref` can bind any expression.";
    RefBind after 1 @MODES_MEMORY: ["le «is a field, or a var or ref variable»"] "Γ ⊢ ref «bindex» le", "`ref` can bind only what can be assigned to.";
    ValBindable @LOCATIONS: ["Γ ⊢ e : τ", "m ∈ {const, var}"] "Γ ⊢ e «is bindable as» m τ", "A `const` or `var` parameter takes any expression of its type.";
    RefBindable @LOCATIONS: ["Γ ⊢ e :& τ"] "Γ ⊢ e «is bindable as» ref τ", "A `ref` parameter takes a location that holds its type.";
    LocTypeVar @LOCATIONS: ["x ↦ m τ ∈ Γ", "m ∈ {var, ref}"] "Γ ⊢ x :& τ", "A `var` or `ref` variable is a location.";
    LocTypeGetField @LOCATIONS: ["Γ ⊢ e : { …; f: τ; … }"] "Γ ⊢ e.f :& τ", "A field of any object is a location.";
    TypeAssign @LOCATIONS: ["Γ ⊢ e₁ :& τ", "Γ ⊢ e₂ : τ"] "Γ ⊢ e₁ = e₂ : τ", "Only a location can be assigned to, and it keeps its type.";
    TypeCallNameVar @LONE_MODE: ["Γ ⊢ e₁ : (mode x: τ) => τ′", "Γ ⊢ e₂ : τ", "mode ≠ ref"] "Γ ⊢ e₁(e₂) : τ′", "Any expression of the right type can be passed by `name` or `var`.";
    TypeCallRef @LONE_MODE: ["Γ ⊢ e₁ : (ref x: τ) => τ′", "Γ ⊢ le₂ : τ", "le₂ «is a mutable variable or a field»"] "Γ ⊢ e₁(le₂) : τ′",
        "Only a mutable variable or a field can be passed by `ref`.";
    TypeAssignVar @LONE_MODE: ["var x ↦ τ ∈ Γ", "Γ ⊢ e : τ"] "Γ ⊢ x = e : τ", "Only a mutable variable can be assigned to, and it keeps its type.";
        @MODES_MEMORY: ["x ↦ m τ ∈ Γ", "m ∈ {var, ref}", "Γ ⊢ e : τ"] "Γ ⊢ x = e : τ", "Only a `var` or `ref` variable can be assigned to, and it keeps its type.";
    TypeAssignField @MEMORY_NO_LOCATIONS: ["Γ ⊢ e₁ : { …; f: τ; … }", "Γ ⊢ e₂ : τ"] "Γ ⊢ e₁.f = e₂ : τ", "Any field can be assigned to, and it keeps its type.";
    TypeCast @CASTS: ["Γ ⊢ e₁ : τ₁", "τ₁ ⇝ τ"] "Γ ⊢ <τ>e₁ : τ", "A cast has the type it names, if the operand's type casts to that.";
}
