//! The big-step rules. The handout gives them no names.

use crate::semantics::rules;

rules! { TABLE: ();
    EvalProgram @(): ["σ, M ⊢ s₁ ⇒ σ₁, M₁", "…", "σₙ₋₁, Mₙ₋₁ ⊢ sₙ ⇒ σₙ, Mₙ", "σₙ, Mₙ ⊢ e ⇒ v, M′"]
        "σ, M ⊢ s₁; …; sₙ; e ⇒ v, M′",
        "A program runs its statements in order, then its expression. A file starts with σ and M empty.";
    EvalVal @(): ["σ, M ⊢ e ⇒ v, M′"]
        "σ, M ⊢ val x: τ = e ⇒ σ[x ↦ v], M′",
        "A `val` binds its name to the initialiser's value.";
    EvalLazyVal @(): ["a ∉ dom(M)"]
        "σ, M ⊢ lazy val x: τ = e ⇒ σ[x ↦ a], M[a ↦ (e, σ)]",
        "A `lazy val` binds its name to a new cell that holds the initialiser and its environment.";
    EvalVar @(): ["σ, M ⊢ e ⇒ v, M′", "a ∉ dom(M′)"]
        "σ, M ⊢ var x: τ = e ⇒ σ[x ↦ a], M′[a ↦ v]",
        "A `var` binds its name to a new cell that holds the initialiser's value.";
    EvalDef @(): ["σ′ = σ[f ↦ ⟨λx₁, …, xₙ. e, σ′⟩]"]
        "σ, M ⊢ def f(x₁: τ₁, …, xₙ: τₙ): τ = e ⇒ σ′, M",
        "A `def` binds its name to a closure that can see that very binding.";
    EvalTrait @(): ["σ′ = σ[C₁ ↦ constructor(C₁), …, Cₙ ↦ constructor(Cₙ)]"]
        "σ, M ⊢ trait t case class C₁(…) … case class Cₙ(…) ⇒ σ′, M",
        "A trait binds the name of each case class to a constructor.";
    EvalInt @(): []
        "σ, M ⊢ n ⇒ n, M",
        "An integer is its own value.";
    EvalBool @(): []
        "σ, M ⊢ b ⇒ b, M",
        "A boolean is its own value.";
    EvalAdd @(): ["σ, M ⊢ e₁ ⇒ n₁, M₁", "σ, M₁ ⊢ e₂ ⇒ n₂, M₂", "n = n₁ + n₂"]
        "σ, M ⊢ e₁ + e₂ ⇒ n, M₂",
        "Addition wraps around at 32 bits.";
    EvalSub @(): ["σ, M ⊢ e₁ ⇒ n₁, M₁", "σ, M₁ ⊢ e₂ ⇒ n₂, M₂", "n = n₁ - n₂"]
        "σ, M ⊢ e₁ - e₂ ⇒ n, M₂",
        "Subtraction wraps around at 32 bits.";
    EvalEqual @(): ["σ, M ⊢ e₁ ⇒ n₁, M₁", "σ, M₁ ⊢ e₂ ⇒ n₂, M₂", "b = (n₁ = n₂)"]
        "σ, M ⊢ e₁ == e₂ ⇒ b, M₂",
        "`==` tells whether two integers are the same.";
    EvalLess @(): ["σ, M ⊢ e₁ ⇒ n₁, M₁", "σ, M₁ ⊢ e₂ ⇒ n₂, M₂", "b = (n₁ < n₂)"]
        "σ, M ⊢ e₁ < e₂ ⇒ b, M₂",
        "`<` tells whether the left integer is the smaller.";
    EvalName @(): ["σ(x) = v"]
        "σ, M ⊢ x ⇒ v, M",
        "A name that is not bound to a cell gives what it is bound to.";
    EvalDeref @(): ["σ(x) = a", "M(a) = v"]
        "σ, M ⊢ x ⇒ v, M",
        "A `var`, or a `lazy val` already forced, gives what its cell holds.";
    EvalForce @(): ["σ(x) = a", "M(a) = (e, σ′)", "σ′, M ⊢ e ⇒ v, M′"]
        "σ, M ⊢ x ⇒ v, M′[a ↦ v]",
        "The first read of a `lazy val` evaluates its initialiser and keeps the value.";
    EvalFunction @(): []
        "σ, M ⊢ (x₁: τ₁, …, xₙ: τₙ) => e ⇒ ⟨λx₁, …, xₙ. e, σ⟩, M",
        "A lambda closes over the environment where it is written.";
    EvalCall @(): ["σ, M ⊢ e₀ ⇒ ⟨λx₁, …, xₙ. e, σ′⟩, M₀", "σ, M₀ ⊢ e₁ ⇒ v₁, M₁", "…", "σ, Mₙ₋₁ ⊢ eₙ ⇒ vₙ, Mₙ", "σ′[x₁ ↦ v₁, …, xₙ ↦ vₙ], Mₙ ⊢ e ⇒ v, M′"]
        "σ, M ⊢ e₀(e₁, …, eₙ) ⇒ v, M′",
        "A call evaluates the callee, the arguments from the left, and then the body in the closure's environment.";
    EvalConstruct @(): ["σ, M ⊢ e₀ ⇒ constructor(C), M₀", "σ, M₀ ⊢ e₁ ⇒ v₁, M₁", "…", "σ, Mₙ₋₁ ⊢ eₙ ⇒ vₙ, Mₙ"]
        "σ, M ⊢ e₀(e₁, …, eₙ) ⇒ C(v₁, …, vₙ), Mₙ",
        "Calling a constructor packs the arguments into a variant.";
    EvalBlock @(): ["σ, M ⊢ s₁ ⇒ σ₁, M₁", "…", "σₙ₋₁, Mₙ₋₁ ⊢ sₙ ⇒ σₙ, Mₙ", "σₙ, Mₙ ⊢ e ⇒ v, M′"]
        "σ, M ⊢ { s₁; …; sₙ; e } ⇒ v, M′",
        "A block's names end with it, but its changes to memory stay.";
    EvalAssign @(): ["σ(x) = a", "σ, M ⊢ e ⇒ v, M′"]
        "σ, M ⊢ x = e ⇒ v, M′[a ↦ v]",
        "An assignment overwrites the variable's cell and gives the new value.";
    EvalMatch @(): ["σ, M ⊢ e ⇒ C(v₁, …, vₙ), M₁", "σ[x₁ ↦ v₁, …, xₙ ↦ vₙ], M₁ ⊢ e′ ⇒ v, M₂"]
        "σ, M ⊢ e match { … case C(x₁, …, xₙ) => e′ … } ⇒ v, M₂",
        "A match runs the case for the subject's constructor, with names for its fields.";
    EvalIfTrue @(): ["σ, M ⊢ e₁ ⇒ true, M₁", "σ, M₁ ⊢ e₂ ⇒ v, M₂"]
        "σ, M ⊢ if (e₁) e₂ else e₃ ⇒ v, M₂",
        "With a true condition, only the first branch runs.";
    EvalIfFalse @(): ["σ, M ⊢ e₁ ⇒ false, M₁", "σ, M₁ ⊢ e₃ ⇒ v, M₂"]
        "σ, M ⊢ if (e₁) e₂ else e₃ ⇒ v, M₂",
        "With a false condition, only the `else` branch runs.";
}
