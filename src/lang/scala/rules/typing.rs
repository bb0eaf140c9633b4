//! The typing rules. The handout gives them no names.

use crate::semantics::rules;

rules! { TABLE: ();
    TypeProgram @(): ["Γ ⊢ s₁ : Γ₁", "…", "Γₙ₋₁ ⊢ sₙ : Γₙ", "Γₙ ⊢ e : τ"]
        "Γ ⊢ s₁; …; sₙ; e : τ",
        "Each statement extends Γ for the next, and the last expression gives the type. A file starts with Γ empty.";
    TypeVal @(): ["Γ ⊢ τ : type", "Γ ⊢ e : τ"]
        "Γ ⊢ val x: τ = e : Γ[x: τ]",
        "A `val`'s initialiser has the declared type.";
    TypeLazyVal @(): ["Γ ⊢ τ : type", "Γ ⊢ e : τ"]
        "Γ ⊢ lazy val x: τ = e : Γ[x: τ]",
        "A `lazy val` is typed like a `val`, so it cannot mention itself.";
    TypeVar @(): ["Γ ⊢ τ : type", "Γ ⊢ e : τ"]
        "Γ ⊢ var x: τ = e : Γ[var x: τ]",
        "A `var` is typed like a `val`, and marked as open to assignment.";
    TypeDef @(): ["Γ ⊢ τ₁ : type", "…", "Γ ⊢ τₙ : type", "Γ ⊢ τ : type", "Γ′ = Γ[f: (τ₁, …, τₙ) => τ]", "Γ′[x₁: τ₁, …, xₙ: τₙ] ⊢ e : τ"]
        "Γ ⊢ def f(x₁: τ₁, …, xₙ: τₙ): τ = e : Γ′",
        "A `def`'s body has the result type, given the parameters and the function itself.";
    TypeTrait @(): ["t «is a new type»", "C₁, …, Cₙ «are distinct»", "Γ′ = Γ[t, C₁: (τ₁₁, …) => t, …, Cₙ: (τₙ₁, …) => t]", "Γ′ ⊢ τᵢⱼ : type, «for each field»"]
        "Γ ⊢ trait t case class C₁(τ₁₁, …) … case class Cₙ(τₙ₁, …) : Γ′",
        "A trait is a type of its own, and each case class is a function into it.";
    TypeInt @(): []
        "Γ ⊢ n : Int",
        "An integer literal is an `Int`.";
    TypeBool @(): []
        "Γ ⊢ b : Boolean",
        "`true` and `false` are `Boolean`.";
    TypeAdd @(): ["Γ ⊢ e₁ : Int", "Γ ⊢ e₂ : Int"]
        "Γ ⊢ e₁ + e₂ : Int",
        "`+` takes two integers and gives an integer.";
    TypeSub @(): ["Γ ⊢ e₁ : Int", "Γ ⊢ e₂ : Int"]
        "Γ ⊢ e₁ - e₂ : Int",
        "`-` takes two integers and gives an integer.";
    TypeEqual @(): ["Γ ⊢ e₁ : Int", "Γ ⊢ e₂ : Int"]
        "Γ ⊢ e₁ == e₂ : Boolean",
        "`==` takes two integers and gives a boolean.";
    TypeLess @(): ["Γ ⊢ e₁ : Int", "Γ ⊢ e₂ : Int"]
        "Γ ⊢ e₁ < e₂ : Boolean",
        "`<` takes two integers and gives a boolean.";
    TypeName @(): ["x ∈ dom(Γ)"]
        "Γ ⊢ x : Γ(x)",
        "A name has the type of its nearest declaration.";
    TypeFunction @(): ["Γ ⊢ τ₁ : type", "…", "Γ ⊢ τₙ : type", "Γ[x₁: τ₁, …, xₙ: τₙ] ⊢ e : τ"]
        "Γ ⊢ (x₁: τ₁, …, xₙ: τₙ) => e : (τ₁, …, τₙ) => τ",
        "A lambda's result type is that of its body.";
    TypeCall @(): ["Γ ⊢ e₀ : (τ₁, …, τₙ) => τ", "Γ ⊢ e₁ : τ₁", "…", "Γ ⊢ eₙ : τₙ"]
        "Γ ⊢ e₀(e₁, …, eₙ) : τ",
        "A call gives one argument of the right type for each parameter.";
    TypeBlock @(): ["Γ ⊢ s₁ : Γ₁", "…", "Γₙ₋₁ ⊢ sₙ : Γₙ", "Γₙ ⊢ e : τ"]
        "Γ ⊢ { s₁; …; sₙ; e } : τ",
        "A block has the type of its last expression.";
    TypeAssign @(): ["var x: τ ∈ Γ", "Γ ⊢ e : τ"]
        "Γ ⊢ x = e : τ",
        "Only a `var` can be assigned to, and only a value of its type.";
    TypeMatch @(): ["Γ ⊢ e : t", "t «has exactly» C₁(τ₁₁, …), …, Cₙ(τₙ₁, …)", "Γ[x₁₁: τ₁₁, …] ⊢ e₁ : τ", "…", "Γ[xₙ₁: τₙ₁, …] ⊢ eₙ : τ"]
        "Γ ⊢ e match { case C₁(x₁₁, …) => e₁; …; case Cₙ(xₙ₁, …) => eₙ } : τ",
        "A match has one case for each constructor, in any order, all of one type.";
    TypeIf @(): ["Γ ⊢ e₁ : Boolean", "Γ ⊢ e₂ : τ", "Γ ⊢ e₃ : τ"]
        "Γ ⊢ if (e₁) e₂ else e₃ : τ",
        "The condition is a boolean, and the branches agree.";
    TypeValidInt @(): []
        "Γ ⊢ Int : type",
        "`Int` is a type everywhere.";
    TypeValidBool @(): []
        "Γ ⊢ Boolean : type",
        "`Boolean` is a type everywhere.";
    TypeValidArrow @(): ["Γ ⊢ τ₁ : type", "…", "Γ ⊢ τₙ : type", "Γ ⊢ τ : type"]
        "Γ ⊢ (τ₁, …, τₙ) => τ : type",
        "A function type is valid if all its parts are.";
    TypeValidTrait @(): ["t ∈ Γ"]
        "Γ ⊢ t : type",
        "A trait can be named where its declaration is in scope.";
}
