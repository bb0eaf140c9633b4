//! Hints for someone at a prompt, who has no command line to put a flag on.

use crate::semantics::Diagnostic;

/// `hint` without the alternative that takes a flag. Nothing if it offers only flags.
fn without_flags(hint: &str) -> Option<String> {
    const FLAGS: [&str; 4] = ["`--max-", "`--lang", "`--depth", "`--from"];
    let Some(flag) = FLAGS.iter().filter_map(|flag| hint.find(flag)).min() else { return Some(hint.to_owned()) };
    let command = hint.find("`:")?;
    let text = if flag < command {
        format!("{}{}", &hint[..flag], &hint[command..])
    } else {
        let start = hint[..flag].rfind(", or ")?;
        let end = flag + 1 + hint[flag + 1..].find('`')? + 1;
        format!("{}{}", &hint[..start], hint[end..].trim_start_matches(" on the command line"))
    };
    Some(text.replace(" in the REPL", ""))
}

/// `error` as it is shown there.
pub fn for_prompt(error: Diagnostic) -> Diagnostic {
    let hints = error.hints.iter().filter_map(|hint| without_flags(hint));
    let mut bare = Diagnostic::new(error.fault, &error.message);
    if let Some(place) = &error.place {
        bare = bare.at(place.clone());
    }
    if let Some(rule) = error.rule {
        bare = bare.by(rule);
    }
    bare.hints(hints)
}

#[cfg(test)]
mod tests {
    use super::without_flags;

    #[test]
    fn only_what_can_be_typed_at_the_prompt_is_left() {
        for (hint, left) in [
            (
                "raise it with `--max-depth N`, or `:set max-depth N` in the REPL",
                Some("raise it with `:set max-depth N`"),
            ),
            (
                "switch with `:lang jsy5` in the REPL, or `--lang jsy5` on the command line; jsy4 has it too",
                Some("switch with `:lang jsy5`; jsy4 has it too"),
            ),
            ("choose some with `--from`, `--to` or `--only`", None),
            ("`--x` is no decrement here", Some("`--x` is no decrement here")),
            ("write `e --> e'`, and a bar such as `-----`", Some("write `e --> e'`, and a bar such as `-----`")),
            ("write `:save FILE`", Some("write `:save FILE`")),
        ] {
            assert_eq!(without_flags(hint).as_deref(), left);
        }
    }
}
