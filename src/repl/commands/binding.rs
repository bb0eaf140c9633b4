//! The commands about free and bound variables.

use super::loading::program;
use crate::repl::context::Context;
use crate::semantics::{BindingTool, Diagnostic, Result, Source, Token, TokenKind};

fn apply(context: &mut Context, tool: &BindingTool, argument: &str) -> Result<()> {
    let entry = program(context, argument)?;
    let language = context.state.language();
    let refusal = || Diagnostic::usage(format!("{} has no binding tools; they belong to JavaScripty", language.name()));
    let text = language.binding_tool(tool, &entry).ok_or_else(refusal)??;
    context.output.say(text);
    Ok(())
}

pub fn free(context: &mut Context, argument: &str) -> Result<()> {
    apply(context, &BindingTool::Free, argument)
}

pub fn rename(context: &mut Context, argument: &str) -> Result<()> {
    apply(context, &BindingTool::Rename, argument)
}

pub fn lower(context: &mut Context, argument: &str) -> Result<()> {
    apply(context, &BindingTool::Lower, argument)
}

pub fn substitute(context: &mut Context, argument: &str) -> Result<()> {
    let language = context.state.language();
    let tokens: Vec<_> = language.lexicon().code_tokens(argument).collect();
    let is_middle =
        |words: &&[Token]| words[0].text == "for" && words[1].kind == TokenKind::Word && words[2].text == "in";
    let Some([from, variable, to]) =
        tokens.windows(3).skip(1).find(is_middle).filter(|words| words[2].end() < argument.len())
    else {
        return Err(Diagnostic::usage("write `:subst E1 for x in E2`")
            .hint("for example, `:subst y + 1 for x in (y) => x * y`"));
    };
    let tool = BindingTool::Substitute {
        replacement: Source::typed(&argument[..from.start]),
        variable: variable.text.to_owned(),
    };
    apply(context, &tool, argument[to.end()..].trim_start())
}
