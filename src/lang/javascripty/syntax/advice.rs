//! What to write in place of a habit from another language. Code that is offered works in the dialect it is offered for.

use crate::lang::javascripty::dialect::Dialect;
use crate::lang::javascripty::features::Feature::{self, Memory, Types};

impl Dialect {
    /// What must precede advice that needs `feature`: nothing, or the dialect to take it to.
    pub fn in_dialect_with(&self, feature: Feature) -> String {
        if self.has(feature) { String::new() } else { format!("in {}, ", self.closest_with(&[feature]).name) }
    }

    /// The annotation of a number, where there are types.
    pub fn of_number(&self) -> &'static str {
        if self.has(Types) { ": number" } else { "" }
    }
}

/// What JavaScripty lacks and what to write instead, for a word that starts a JavaScript statement.
pub fn for_keyword(dialect: &Dialect, word: &str) -> Option<(&'static str, String)> {
    let (t, with_types) = (dialect.of_number(), dialect.in_dialect_with(Types));
    Some(match word {
        "if" | "else" | "switch" => {
            ("JavaScripty has no `if` statement", "write a conditional expression: `condition ? a : b`".into())
        }
        "while" | "for" | "do" => (
            "JavaScripty has no loops",
            format!("use recursion: `const loop = function loop(n{t}){t} {{ return n === 0 ? 0 : loop(n - 1) }}`"),
        ),
        "let" => (
            "JavaScripty has no `let`",
            format!(
                "write `const x = …`; {}a variable that changes is declared by `var x = …`",
                dialect.in_dialect_with(Memory)
            ),
        ),
        "new" | "class" | "this" => {
            ("JavaScripty has no classes", format!("{with_types}write an object: `{{ x: 1, y: 2 }}`"))
        }
        "throw" | "try" => ("JavaScripty has no exceptions", "return a value that stands for the failure".into()),
        "typeof" => ("JavaScripty has no `typeof`", format!("{with_types}ask the REPL with `:type e`")),
        _ => return None,
    })
}

/// The same, for an operator.
pub fn for_operator(dialect: &Dialect, operator: &str) -> Option<String> {
    Some(match operator {
        "==" | "!=" => format!("write `{operator}=`"),
        "%" => {
            let (definition, call) = match dialect.has(Types) {
                true => ("(a: number, b: number): number { return a < b ? a : mod(a - b, b) }", "(7, 3)"),
                false => ("(a) { return b => a < b ? a : mod(a - b)(b) }", "(7)(3)"),
            };
            format!("define it by subtraction, `const mod = function mod{definition}`, and call it as `mod{call}`")
        }
        "&" | "and" => "write `&&`".into(),
        "|" | "or" => "write `||`".into(),
        "**" | "^" => "multiply instead: the cube of `x` is `x * x * x`".into(),
        "[" | "]" => {
            format!("there are no arrays; {}use an object: `{{ first: 1, second: 2 }}`", dialect.in_dialect_with(Types))
        }
        "#" => "start a comment with `//`".into(),
        _ => return None,
    })
}

/// What to write for a name that another language has built in.
pub fn for_built_in(name: &str) -> Option<&'static str> {
    Some(match name {
        "print" | "println" | "alert" | "console" => "to print, write `console.log(e)`",
        "True" | "False" => "the booleans are written `true` and `false`",
        "Math" | "JSON" | "Object" | "Array" | "String" | "Number" | "parseInt" | "parseFloat" => {
            "JavaScripty has no library: only `console.log` is built in"
        }
        _ => return None,
    })
}

pub const ONLY_OBJECTS_HAVE_FIELDS: &str = "strings, numbers and functions have no fields or methods, in any dialect";

/// Whether JavaScript gives its strings, numbers or functions a member of this name.
pub fn is_built_in_member(name: &str) -> bool {
    "length toString toFixed toUpperCase toLowerCase charAt charCodeAt indexOf includes startsWith endsWith substring \
     substr slice split concat repeat replace trim"
        .split(' ')
        .any(|member| member == name)
}

pub const BASE_TYPES: [&str; 5] = ["number", "bool", "boolean", "string", "Undefined"];

/// What to write for a type that another language has built in, or spells otherwise.
pub fn for_type(name: &str) -> Option<&'static str> {
    Some(match name.to_ascii_lowercase().as_str() {
        "number" | "int" | "integer" | "long" | "float" | "double" => "write `number`, the only numeric type",
        "string" | "str" | "char" => "write `string`",
        "bool" | "boolean" => "write `bool`",
        "undefined" | "void" | "unit" => "write `Undefined`",
        "function" => "write the function's type out, such as `(x: number) => number`",
        "object" => "write the object's type out, such as `{ x: number }`",
        "any" | "unknown" => "no type fits every value; write the one that this has, such as `number`",
        _ => return None,
    })
}
