//! Which types cast to which.

use super::scopes::*;
use crate::semantics::rules;

rules! { TABLE: Scope;
    CastOkEq @CASTS: [] "τ ⇝ τ", "Every type casts to itself.";
    CastOkNull @CASTS: [] "Null ⇝ { … }", "`null` casts to any object type.";
    CastOkObjectUp @CASTS: ["n ≤ m"] "{ f₁: τ₁; …; fₘ: τₘ } ⇝ { f₁: τ₁; …; fₙ: τₙ }", "An up-cast forgets fields, and cannot fail.";
    CastOkObjectDown @CASTS: ["n ≤ m"] "{ f₁: τ₁; …; fₙ: τₙ } ⇝ { f₁: τ₁; …; fₘ: τₘ }", "A down-cast claims more fields, which the run must check.";
    CastOkRoll @CASTS: ["τ₁ ⇝ τ₂[Interface T τ₂/T]"] "τ₁ ⇝ Interface T τ₂", "A type casts to an interface if it casts to the interface's body.";
    CastOkUnroll @CASTS: ["τ₁[Interface T τ₁/T] ⇝ τ₂"] "Interface T τ₁ ⇝ τ₂", "An interface casts to whatever its body casts to.";
}
