//! Which types of jsy5 cast to which.

use super::{JSY5, Levels};
use crate::semantics::rules;

rules! { TABLE: Levels;
    CastOkEq @JSY5: [] "τ ⇝ τ", "Every type casts to itself.";
    CastOkNull @JSY5: [] "Null ⇝ { … }", "`null` casts to any object type.";
    CastOkObjectUp @JSY5: ["n ≤ m"] "{ f₁: τ₁; …; fₘ: τₘ } ⇝ { f₁: τ₁; …; fₙ: τₙ }", "An up-cast forgets fields, and cannot fail.";
    CastOkObjectDown @JSY5: ["n ≤ m"] "{ f₁: τ₁; …; fₙ: τₙ } ⇝ { f₁: τ₁; …; fₘ: τₘ }", "A down-cast claims more fields, which the run must check.";
    CastOkRoll @JSY5: ["τ₁ ⇝ τ₂[Interface T τ₂/T]"] "τ₁ ⇝ Interface T τ₂", "A type casts to an interface if it casts to the interface's body.";
    CastOkUnroll @JSY5: ["τ₁[Interface T τ₁/T] ⇝ τ₂"] "Interface T τ₁ ⇝ τ₂", "An interface casts to whatever its body casts to.";
}
