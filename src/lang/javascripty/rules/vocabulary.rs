//! The words in which `:why not` talks about terms.

// Forms.
pub const NEGATION: &str = "a negation";
pub const NOT: &str = "a `!`";
pub const CAST: &str = "a cast";
pub const SEQUENCE: &str = "a sequence";
pub const AND: &str = "an `&&`";
pub const OR: &str = "an `||`";
pub const EQUALITY: &str = "an equality test";
pub const INEQUALITY: &str = "a comparison";
pub const SUM: &str = "a `+`";
pub const ARITHMETIC: &str = "a `-`, `*` or `/`";
pub const PRINT: &str = "a `console.log`";
pub const CONDITIONAL: &str = "a conditional";
pub const CONST: &str = "a `const` declaration";
pub const VAR: &str = "a `var` declaration";
pub const CALL: &str = "a call";
pub const OBJECT: &str = "an object literal";
pub const FIELD_READ: &str = "a field read";
pub const ASSIGNMENT: &str = "an assignment";
pub const DEREFERENCE: &str = "a read of a variable's cell";

// Roles.
pub const OPERAND: &str = "the operand";
pub const LEFT: &str = "the left operand";
pub const RIGHT: &str = "the right operand";
pub const CONDITION: &str = "the condition";
pub const BRANCH: &str = "each branch";
pub const INITIALIZER: &str = "the initialiser";
pub const REST: &str = "the rest";
pub const CALLEE: &str = "the callee";
pub const ARGUMENT: &str = "each argument";
pub const FIELD: &str = "each field";
pub const OWNER: &str = "the object";

// Qualities.
pub const NUMBER: &str = "a number";
pub const STRING: &str = "a string";
pub const TRUE: &str = "a true value";
pub const FALSE: &str = "a false value";
pub const NULL: &str = "`null`";
pub const ADDRESS: &str = "an address";
pub const TYPE_ERROR: &str = "the marker `typeerror`";
pub const FUNCTION: &str = "a function";
pub const NAMED: &str = "a function with a name of its own";
pub const ANONYMOUS: &str = "an anonymous function";
pub const BY_VALUE: &str = "a function whose parameters have no mode";
pub const BY_NAME: &str = "a function with a `name` parameter";
pub const BY_VAR: &str = "a function with a `var` parameter";
pub const BY_REF: &str = "a function with a `ref` parameter";
pub const LOCATION: &str = "a location value (`*a` or `a.f`)";
pub const VARIABLE_LOCATION: &str = "a variable's location `*a`";
pub const FIELD_LOCATION: &str = "a field's location `a.f`";
pub const NULL_FIELD: &str = "a field of `null`";
