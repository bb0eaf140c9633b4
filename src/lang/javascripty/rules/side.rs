//! Side judgments: premises of the later editions' small steps, which are never steps themselves.

use super::scopes::*;
use crate::semantics::rules;

rules! { TABLE: Scope;
    ToBooleanNumFalse @OPERAND_ERRORS: ["n ∈ {0, -0, NaN}"] "toBoolean(n) = false", "Zero and `NaN` are false.";
    ToBooleanNumTrue @OPERAND_ERRORS: ["n ∉ {0, -0, NaN}"] "toBoolean(n) = true", "Every other number is true.";
    ToBooleanBoolean @OPERAND_ERRORS: [] "toBoolean(b) = b", "A boolean is itself.";
    ToBooleanStrFalse @OPERAND_ERRORS: [] "toBoolean('') = false", "The empty string is false.";
    ToBooleanStrTrue @OPERAND_ERRORS: ["str ≠ ''"] "toBoolean(str) = true", "Every other string is true.";
    ToBooleanUndefined @OPERAND_ERRORS: [] "toBoolean(undefined) = false", "`undefined` is false.";
    ToBooleanFun @OPERAND_ERRORS: ["v «is a function»"] "toBoolean(v) = true", "Every function is true.";

    ConstMode @MODES_PURE: ["e ≠ v"] "redex(const, e)",
        "Under `const`, a term must step until it is a value. Under `name` it is never a redex.";
    ValMode @MODES_MEMORY: ["e ≠ v", "m ∈ {const, var}"] "redex(m, e)",
        "Under `const` or `var`, a term must step until it is a value. Under `name` it is never a redex.";
    RefMode @MODES_MEMORY: ["e ≠ lv"] "redex(ref, e)", "Under `ref`, a term must step until it is a location.";
    ConstBind @MODES_MEMORY: [] "bind(M, const, v) = ⟨M, v⟩", "A constant stands for its value.";
    NameBind @MODES_MEMORY: [] "bind(M, name, e) = ⟨M, e⟩", "A `name` stands for its term, unevaluated.";
    VarBind @MODES_MEMORY: ["a ∉ dom(M)"] "bind(M, var, v) = ⟨M[a ↦ v], *a⟩", "A `var` stands for a fresh cell that holds its value.";
    RefBind @MODES_MEMORY: [] "bind(M, ref, lv) = ⟨M, lv⟩", "A `ref` stands for the location that it was given.";

    VarLocation @LOCATIONS: [] "location(*a)", "A variable's cell is a location.";
    FieldLocation @LOCATIONS: [] "location(a.f)", "A field of the object at an address is a location.";
}
