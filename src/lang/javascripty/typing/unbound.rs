//! Why a name is not declared where it is used.

use crate::engine::{BinderId, NodeId, PrintTypes, Symbol, TypeId, TypeNames};
use crate::lang::javascripty::features::Feature::Types;
use crate::lang::javascripty::syntax::advice;
use crate::lang::javascripty::syntax::terms::{Expr, Function, JavaScripty, Program, descendants};
use crate::semantics::words::quoted;

/// A hint for the free `name` at `node`, in the entry at `root`, where a habit or a nearby declaration explains it.
pub fn hint(program: &Program, root: NodeId, node: NodeId, name: Symbol) -> Option<String> {
    let (word, start) = (&program[name], program.span(node).start);
    let is_namesake = |x: BinderId| program[x].name == name;
    let explain = |other: NodeId| match program[other] {
        Expr::Declare { binder, value, .. } if is_namesake(binder) && program.span(value).contains(&start) => {
            Some(match &program[value] {
                Expr::Function(function) => recursion(program, word, function),
                _ => format!("{} is not in scope in its own initialiser", quoted(word)),
            })
        }
        Expr::Declare { binder, .. } if is_namesake(binder) && program[binder].start > start => Some(format!(
            "{} is declared only later, at line {}, and a name is in scope only after its declaration",
            quoted(word),
            program.place(node).source.place(program[binder].start..program[binder].start).line()
        )),
        Expr::Function(ref function) if function.name.is_some_and(is_namesake) => Some(format!(
            "`function {word}(…) {{…}}` binds its name only inside itself; write `const {word} = function {word}(…) {{…}}`"
        )),
        _ => None,
    };
    descendants(program, root).find_map(explain).or_else(|| habit(program, word))
}

/// A hint for a `word` that means something in another language.
pub fn habit(program: &Program, word: &str) -> Option<String> {
    let keyword = advice::for_keyword(program.tables.dialect, word).map(|(lack, advice)| format!("{lack}; {advice}"));
    keyword.or_else(|| advice::for_built_in(word).map(str::to_owned))
}

/// How `function` must be written if it is to call itself `name`.
fn recursion(program: &Program, name: &str, function: &Function) -> String {
    let dialect = program.tables.dialect;
    let spell = |ty: TypeId| JavaScripty::type_text(program, ty, &mut TypeNames::default());
    let parameter = |&x: &BinderId| {
        let [before, after] = dialect.parameter_mode(program[x].mode);
        let annotation = program[x].ty.get().map(|ty| format!(": {after}{}", spell(ty)));
        format!("{before}{}{}", program.name(x), annotation.unwrap_or_default())
    };
    let parameters = match &function.parameters[..] {
        few @ ([] | [_] | [_, _] | [_, _, _] | [_, _, _, _]) => {
            few.iter().map(parameter).collect::<Vec<_>>().join(", ")
        }
        _ => "…".to_owned(),
    };
    let (remark, returns) = match function.returns {
        Some(ty) => ("", format!(": {}", spell(ty))),
        None if dialect.has(Types) => (", with its result type", ": …".to_owned()),
        None => ("", String::new()),
    };
    format!(
        "recursion needs a named function{remark}: `const {name} = function {name}({parameters}){returns} {{ return … }}`"
    )
}
