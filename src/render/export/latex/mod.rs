//! LaTeX for pdflatex and mathpartir. The output is ASCII, so it needs no input encoding.

mod characters;
mod derivation;
mod environments;
mod layout;
mod rules;
mod text;
mod trace;

pub use derivation::latex_derivation;
pub use rules::latex_rules;
pub use trace::latex_trace;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{amssymb,color}
\usepackage{mathpartir}
\begin{document}
";

/// A fragment carries the macros too, so that it needs only mathpartir.
fn document(body: &str, fragment: bool) -> String {
    let (opening, closing) = if fragment { ("", "") } else { (PREAMBLE, "\\end{document}\n") };
    [opening, include_str!("macros.tex"), "\\begingroup\n", body, "\\par\\endgroup\n", closing].concat()
}

/// How many `\small` typewriter characters fit on a line. A fragment allows for the narrow text of `article`.
fn columns(fragment: bool) -> usize {
    if fragment { 66 } else { 100 }
}
