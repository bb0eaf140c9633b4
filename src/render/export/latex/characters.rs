//! What TeX draws for each character, using only the Computer Modern fonts.

use crate::semantics::{primes, subscript};

/// LaTeX that no line break may divide.
#[derive(Clone)]
pub struct Glyph {
    pub source: String,
    /// At least its width, in typewriter characters.
    pub width: usize,
}

/// A character, its name in maths mode, and its width.
#[rustfmt::skip]
const SYMBOLS: &[(char, &str, usize)] = &[
    ('⟶', r"\longrightarrow", 4), ('⟹', r"\Longrightarrow", 4), ('→', r"\rightarrow", 2), ('←', r"\leftarrow", 2),
    ('⇒', r"\Rightarrow", 2), ('⇓', r"\Downarrow", 2), ('↦', r"\mapsto", 2), ('⊢', r"\vdash", 2),
    ('⇝', r"\slcasts", 3), ('⟨', r"\langle", 1), ('⟩', r"\rangle", 1), ('∅', r"\emptyset", 1),
    ('∈', r"\in", 2), ('∉', r"\notin", 2), ('≠', r"\neq", 2), ('≤', r"\leq", 2), ('≥', r"\geq", 2),
    ('¬', r"\neg", 2), ('∧', r"\wedge", 2), ('∨', r"\vee", 2), ('×', r"\times", 2), ('÷', r"\div", 2),
    ('−', "-", 2), ('·', r"\cdot", 1), ('⋅', r"\cdot", 1), ('∘', r"\circ", 1), ('…', r"\ldots", 3),
    ('∪', r"\cup", 2), ('⊆', r"\subseteq", 2), ('∀', r"\forall", 2), ('∃', r"\exists", 2), ('∞', r"\infty", 2),
    ('▷', r"\triangleright", 1), ('⊥', r"\bot", 2), ('±', r"\pm", 2), ('°', r"{}^\circ", 1),
    ('□', r"\slsymbol\square{[\,]}", 2), ('⌊', r"\lfloor", 1), ('⌋', r"\rfloor", 1), ('≡', r"\equiv", 2),
    ('ℤ', r"\slset{Z}", 2), ('𝔹', r"\slset{B}", 2), ('ℂ', r"\slset{C}", 2), ('ℕ', r"\slset{N}", 2),
    ('ℝ', r"\slset{R}", 2), ('ℚ', r"\slset{Q}", 2), ('ℓ', r"\ell", 1), ('ϕ', r"\phi", 2), ('ϵ', r"\epsilon", 1),
    ('↓', r"\downarrow", 1), ('↑', r"\uparrow", 1), ('⇑', r"\Uparrow", 2), ('⇐', r"\Leftarrow", 2),
    ('↔', r"\leftrightarrow", 2), ('⇔', r"\Leftrightarrow", 2), ('⟵', r"\longleftarrow", 4), ('⟼', r"\longmapsto", 4),
    ('↪', r"\hookrightarrow", 3), ('⇀', r"\rightharpoonup", 2), ('↠', r"\rightarrow\mkern-14mu\rightarrow", 3),
    ('⊨', r"\models", 2), ('⊣', r"\dashv", 2), ('⊤', r"\top", 2), ('∩', r"\cap", 2), ('⊂', r"\subset", 2),
    ('⊃', r"\supset", 2), ('⊇', r"\supseteq", 2), ('⊎', r"\uplus", 2), ('⊑', r"\sqsubseteq", 2), ('⊔', r"\sqcup", 2),
    ('⊓', r"\sqcap", 2), ('⊕', r"\oplus", 2), ('⊗', r"\otimes", 2), ('⊖', r"\ominus", 2), ('∖', r"\setminus", 1),
    ('⟦', r"[\![", 1), ('⟧', r"]\!]", 1), ('⌈', r"\lceil", 1), ('⌉', r"\rceil", 1), ('∣', r"\mid", 1),
    ('∥', r"\|", 1), ('‖', r"\|", 1), ('•', r"\bullet", 1), ('∙', r"\bullet", 1), ('⋆', r"\star", 1), ('∗', r"\ast", 1),
    ('◁', r"\triangleleft", 1), ('◇', r"\diamond", 1), ('≈', r"\approx", 2), ('∼', r"\sim", 2), ('≃', r"\simeq", 2),
    ('≺', r"\prec", 2), ('≻', r"\succ", 2), ('≔', r"{:}{=}", 2), ('∷', r"{:}{:}", 2), ('⋯', r"\cdots", 3),
    ('■', r"\slsymbol\blacksquare{\rule{1.2ex}{1.2ex}}", 2), ('◻', r"\slsymbol\square{[\,]}", 2),
    ('☐', r"\slsymbol\square{[\,]}", 2), ('◼', r"\slsymbol\blacksquare{\rule{1.2ex}{1.2ex}}", 2),
    ('∎', r"\rule{1ex}{1.4ex}", 1), ('▪', r"\rule{0.8ex}{0.8ex}", 1), ('●', r"\bullet", 1), ('○', r"\circ", 1),
    ('◦', r"\circ", 1), ('◯', r"\bigcirc", 2), ('◊', r"\diamondsuit", 2), ('⋄', r"\diamond", 1),
    ('◆', r"\slsymbol\blacklozenge\diamondsuit", 2), ('★', r"\star", 1), ('△', r"\triangle", 2),
    ('▽', r"\bigtriangledown", 2), ('▶', r"\slsymbol\blacktriangleright\triangleright", 2),
    ('◀', r"\slsymbol\blacktriangleleft\triangleleft", 2), ('▸', r"\slsymbol\blacktriangleright\triangleright", 2),
    ('▹', r"\triangleright", 1), ('◃', r"\triangleleft", 1), ('⊳', r"\triangleright", 1), ('⊲', r"\triangleleft", 1),
    ('⇛', r"\slsymbol\Rrightarrow{\equiv\!>}", 3), ('⊸', r"\slsymbol\multimap{-\!\circ}", 3), ('↝', r"\slcasts", 3),
    ('⤳', r"\slcasts", 3), ('↩', r"\hookleftarrow", 3), ('⟸', r"\Longleftarrow", 4), ('⟺', r"\Longleftrightarrow", 4),
    ('⟷', r"\longleftrightarrow", 4), ('↛', r"\not\rightarrow", 2), ('⇁', r"\rightharpoondown", 2),
    ('↗', r"\nearrow", 2), ('↘', r"\searrow", 2), ('⇌', r"\rightleftharpoons", 2), ('⊬', r"\not\vdash", 2),
    ('⊩', r"\slsymbol\Vdash{|\!\vdash}", 2), ('≜', r"\stackrel{\triangle}{=}", 2), ('≝', r"\stackrel{\rm def}{=}", 2),
    ('≐', r"\doteq", 2), ('≅', r"\cong", 2), ('≢', r"\not\equiv", 2), ('⪯', r"\preceq", 2), ('≼', r"\preceq", 2),
    ('⪰', r"\succeq", 2), ('≽', r"\succeq", 2), ('⊒', r"\sqsupseteq", 2), ('⊈', r"\not\subseteq", 2),
    ('⩽', r"\leq", 2), ('⩾', r"\geq", 2), ('≪', r"\ll", 2), ('≫', r"\gg", 2), ('∋', r"\ni", 2), ('⊙', r"\odot", 2),
    ('⊘', r"\oslash", 2), ('⋈', r"\bowtie", 2), ('⋮', r"\vdots", 1), ('†', r"\dagger", 1), ('♯', r"\sharp", 1),
    ('♭', r"\flat", 1), ('♮', r"\natural", 1), ('✓', r"\surd", 2), ('√', r"\surd", 2), ('∂', r"\partial", 2),
    ('∇', r"\nabla", 2), ('∑', r"\Sigma", 2), ('∏', r"\Pi", 2), ('µ', r"\mu", 2), ('ϑ', r"\vartheta", 2),
    ('∆', r"\Delta", 2), ('⦂', ":", 1), ('⟪', r"\langle\!\langle", 2), ('⟫', r"\rangle\!\rangle", 2),
    ('⦇', r"(\!|", 1), ('⦈', r"|\!)", 1), ('⌜', r"\slsymbol\ulcorner\lceil", 1), ('⌝', r"\slsymbol\urcorner\rceil", 1),
    ('«', r"\ll", 2), ('»', r"\gg", 2), ('‹', "<", 2), ('›', ">", 2), ('⁺', "{}^+", 2), ('⁻', "{}^-", 2),
    ('¹', "{}^1", 1), ('²', "{}^2", 1), ('³', "{}^3", 1), ('ⁿ', "{}^n", 1),
];

/// From α to ω.
#[rustfmt::skip]
const SMALL_GREEK: [&str; 25] = [
    r"\alpha", r"\beta", r"\gamma", r"\delta", r"\varepsilon", r"\zeta", r"\eta", r"\theta", r"\iota", r"\kappa",
    r"\lambda", r"\mu", r"\nu", r"\xi", "o", r"\pi", r"\rho", r"\varsigma", r"\sigma", r"\tau", r"\upsilon",
    r"\varphi", r"\chi", r"\psi", r"\omega",
];

/// From Α to Ω. Unicode leaves a gap where a final sigma would be.
#[rustfmt::skip]
const CAPITAL_GREEK: [&str; 25] = [
    "A", "B", r"\Gamma", r"\Delta", "E", "Z", "H", r"\Theta", "I", "K", r"\Lambda", "M", "N", r"\Xi", "O", r"\Pi",
    "P", r"\Sigma", r"\Sigma", "T", r"\Upsilon", r"\Phi", "X", r"\Psi", r"\Omega",
];

/// An accent, the letters that bear it, and the same letters without it.
const ACCENTS: &[(&str, &str, &str)] = &[
    (r"\`", "àèìòùÀÈÌÒÙ", "aeiouAEIOU"),
    (r"\'", "áéíóúýćńśźÁÉÍÓÚÝĆŃŚŹ", "aeiouycnszAEIOUYCNSZ"),
    (r"\^", "âêîôûÂÊÎÔÛ", "aeiouAEIOU"),
    ("\\\"", "äëïöüÿÄËÏÖÜŸ", "aeiouyAEIOUY"),
    (r"\~", "ãñõÃÑÕ", "anoANO"),
    (r"\=", "āēīōūĀĒĪŌŪ", "aeiouAEIOU"),
    (r"\c", "çşţÇŞŢ", "cstCST"),
    (r"\v", "čěňřšžČĎĚŇŘŠŤŽ", "cenrszCDENRSTZ"),
    (r"\u", "ăğĂĞ", "agAG"),
    (r"\r", "åůÅŮ", "auAU"),
];

/// The typewriter font lacks those that are set in roman here.
#[rustfmt::skip]
const LETTERS: &[(char, &str)] = &[
    ('ß', r"\ss"), ('æ', r"\ae"), ('Æ', r"\AE"), ('œ', r"\oe"), ('Œ', r"\OE"), ('ø', r"\o"), ('Ø', r"\O"), ('ı', r"\i"),
    ('ł', r"\rmfamily\l"), ('Ł', r"\rmfamily\L"), ('ż', r"\rmfamily\.z"), ('Ż', r"\rmfamily\.Z"),
    ('İ', r"\rmfamily\.I"), ('ő', r"\rmfamily\H o"), ('Ő', r"\rmfamily\H O"), ('ű', r"\rmfamily\H u"),
    ('Ű', r"\rmfamily\H U"), ('¡', r"\rmfamily!`"), ('¿', r"\rmfamily?`"), ('–', r"\rmfamily--"),
    ('—', r"\rmfamily---"), ('‘', r"\rmfamily`"), ('’', r"\rmfamily'"), ('“', r"\rmfamily``"), ('”', r"\rmfamily''"),
];

fn counterpart(character: char, from: &str, to: &str) -> Option<char> {
    from.chars().zip(to.chars()).find(|pair| pair.0 == character).map(|pair| pair.1)
}

/// A Greek letter, for maths mode.
pub fn greek(character: char) -> Option<String> {
    let after = |first: char| (character as usize).wrapping_sub(first as usize);
    if let Some(bare) = counterpart(character, "άέήίόύώΆΈΉΊΌΎΏ", "αεηιουωΑΕΗΙΟΥΩ") {
        return greek(bare).map(|letter| format!(r"\acute{{{letter}}}"));
    }
    let small = SMALL_GREEK.get(after('α')).map(|&name| name.to_owned());
    small.or_else(|| CAPITAL_GREEK.get(after('Α')).map(|name| format!(r"\mathrm{{{name}}}")))
}

/// The plain capital of a script one, such as the `𝒜` of a semantic function.
fn script(character: char) -> Option<char> {
    counterpart(character, "𝒜ℬ𝒞𝒟ℰℱ𝒢ℋℐ𝒥𝒦ℒℳ𝒩𝒪𝒫𝒬ℛ𝒮𝒯𝒰𝒱𝒲𝒳𝒴𝒵", "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
}

fn accented(character: char) -> Option<String> {
    ACCENTS.iter().find_map(|&(accent, with, without)| {
        let letter = counterpart(character, with, without)?;
        Some(if letter == 'i' { format!(r"{accent}{{\i}}") } else { format!("{accent}{{{letter}}}") })
    })
}

impl Glyph {
    pub const SPACE: &str = r"\ ";

    pub fn is_space(&self) -> bool {
        self.source == Self::SPACE
    }

    /// A character of program text, to be set in `\slfont`.
    pub fn code(character: char) -> Self {
        let source = match character {
            ' ' => Self::SPACE.to_owned(),
            // The upright quotes. The grave one also avoids the font's two ligatures, !` and ?`.
            '\'' => r"\symbol{13}".to_owned(),
            '`' => r"\symbol{18}".to_owned(),
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '"' => {
                format!(r"\symbol{{{}}}", u32::from(character))
            }
            '!'..='~' => character.to_string(),
            _ => return Self::beyond_ascii(character),
        };
        Self { source, width: 1 }
    }

    /// A character of English, to be set in the surrounding font.
    pub fn prose(character: char) -> Self {
        match character {
            '-' | '\'' => Self { source: format!("{character}{{}}"), width: 1 },
            _ if character.is_ascii_alphanumeric() || ".,:;!?()[]/".contains(character) => {
                Self { source: character.to_string(), width: 1 }
            }
            '>' => Self { source: "$>$".to_owned(), width: 2 },
            // A bare box that starts a paragraph would get a line of its own.
            '!'..='~' => Self { source: format!(r"\mbox{{\slcode{{{}}}}}", Self::code(character).source), width: 1 },
            _ => Self::code(character),
        }
    }

    fn beyond_ascii(character: char) -> Self {
        let (source, width) = if let Some(&(_, name, width)) = SYMBOLS.iter().find(|symbol| symbol.0 == character) {
            (format!("${{{name}}}$"), width)
        } else if let Some(letter) = greek(character) {
            (format!("${letter}$"), 2)
        } else if let Some(letter) = accented(character) {
            (letter, 1)
        } else if let Some((_, letter)) = LETTERS.iter().find(|letter| letter.0 == character) {
            (format!("{{{letter}}}"), 2)
        } else if let Some(plain) = subscript(character) {
            (format!("${{}}_{plain}$"), if plain.is_ascii_digit() { 1 } else { 2 })
        } else if let Some(capital) = script(character) {
            (format!(r"$\mathcal{{{capital}}}$"), 2)
        } else if primes(character) > 0 {
            (format!("${{}}{}$", "'".repeat(primes(character))), 2)
        } else {
            (format!(r"\slchar{{{:04X}}}", u32::from(character)), 8)
        };
        Self { source, width }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_becomes_printable_ascii_with_balanced_braces() {
        for character in '\0'..='\u{2fff}' {
            for Glyph { source, .. } in [Glyph::code(character), Glyph::prose(character)] {
                assert!(source.chars().all(|next| (' '..='~').contains(&next) && next != '%'), "{source}");
                assert_eq!(source.matches('{').count(), source.matches('}').count(), "{source}");
            }
        }
    }

    #[test]
    fn each_accented_letter_has_a_base() {
        assert!(ACCENTS.iter().all(|(_, with, without)| with.chars().count() == without.len()));
    }
}
