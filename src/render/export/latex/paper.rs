//! What goes around a body: the macros, and for a whole document its preamble.

use super::text::words;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{amssymb,color}
\usepackage{mathpartir}
\begin{document}
";

const NOTICE: &str = "% Written by steplab. Needs mathpartir. To restyle a macro, define it before this point.
% A star marks the macros' parameters, since a beamer frame cannot hold the usual sign.
";

/// What the LaTeX is for. The default is a whole document.
#[derive(Clone, Copy, Default)]
pub struct Paper {
    /// Only the body and its macros, for another document to take in.
    pub fragment: bool,
    pub columns: Option<usize>,
}

impl Paper {
    /// How many typewriter characters to put on a line. Where `\linewidth` holds fewer, TeX picks a smaller type.
    pub(super) fn columns(self) -> usize {
        /// Wider lines would outgrow the largest length that TeX can measure.
        const MOST: usize = 300;
        self.columns.unwrap_or(if self.fragment { 64 } else { 100 }).min(MOST)
    }

    /// Only a whole document shows `title`.
    pub(super) fn around(self, title: Option<String>, body: &str) -> String {
        let macros = include_str!("macros.tex").replace('#', "*").replace('\r', "");
        // TeX reads the text of `\scantokens` afresh, even if it came as the argument of a macro.
        let definitions = format!("{NOTICE}\\scantokens{{\\catcode42=6\n{macros}\\catcode42=12\\relax}}%\n");
        let body = format!("\\slbegin\n{body}\\par\\slend\n");
        if self.fragment {
            return definitions + &body;
        }
        let title = title.map(|title| format!("\\section*{{{}}}\n", words(&title))).unwrap_or_default();
        [PREAMBLE, &definitions, &title, &body, "\\end{document}\n"].concat()
    }
}
