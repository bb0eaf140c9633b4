//! Gives each terminal that is not ASCII a spelling that a student can type.

use super::outline::Text;
use crate::rule_files::terms::grammar::{Grammar, Terminal, Typed};
use crate::rule_files::terms::spelling::{plain_text, spellings, word_length};
use crate::semantics::Result;
use crate::semantics::words::quoted;

/// Each sign, and then its usual spellings, the best first.
const USUAL: &str = "← <- <--, ⟵ <-- <-, ⇐ <= <==, ↔ <->, ⇔ <=>, ⟼ |--> |->, ⇝ ~> ~~>, ↝ ~> ~~>, ⤳ ~> ~~>, ↪ `-> c->, \
    ⇛ =>> ===>, ⟹ ===> ==>, ↠ ->>, ⇀ ~> -`, ⊸ -o, ↓ down, ↑ up, ⇑ Up, ⇉ =>>, □ [] [_] box, ◻ [] [_] box, ■ [#] [*], \
    · . * _, ⋅ . * _, • * . bullet, ∘ o circ, ⊥ _|_ bot, ⊤ ^|^ top, ∀ forall, ∃ exists, ¬ ~ ! not, ∧ /\\ && and, \
    ∨ \\/ || or, − - minus, ÷ / div, ⊕ (+) oplus, ⊗ (*) otimes, ⊣ -|, ⊨ |=, ≐ =. ==, ≡ == ===, ≈ ~= ~~, ∼ ~, ≺ -<, \
    ≻ >-, ⊑ [= <:, ⊆ subseteq, ∪ union, ∩ inter, ▷ |>, ◁ <|, ⊳ |>, ⊲ <|, ▹ |>, ◃ <|, ∷ ::, ≔ :=, ⟦ [[ [|, ⟧ ]] |], \
    ⌜ |^, ⌝ ^|, ⟪ <<, ⟫ >>, « <<, » >>, ‖ ||, ∥ ||, ∣ |, ⋆ * star, ★ * star, ∗ * star, ∞ inf, ◇ <> diamond, ⋄ <> diamond, \
    Λ /\\ Lambda, ε eps, ϵ eps, α alpha, β beta, γ gamma, δ delta, η eta, θ theta, ι iota, κ kappa, μ mu, ν nu, π pi, \
    ρ rho, σ sigma, τ tau, φ phi, χ chi, ψ psi, ω omega, ξ xi, ζ zeta, Γ Gamma, Δ Delta, Π Pi, Σ Sigma, Ω Omega, \
    Θ Theta, Φ Phi, Ψ Psi, ℕ Nat, ℤ Int, 𝔹 Bool, ℝ Real";

/// Reads the `spell` lines, and chooses for the terminals that they leave.
pub fn spell(grammar: &mut Grammar, lines: &[Text]) -> Result<()> {
    for line in lines {
        let typed = declared(grammar, line)?;
        grammar.typed.retain(|earlier| earlier.terminal != typed.terminal);
        grammar.typed.push(typed);
    }
    for terminal in 0..grammar.terminals.len() {
        if grammar.ascii_spelling(terminal).is_none() {
            let text = chosen(grammar, terminal);
            grammar.typed.push(Typed { terminal, text, is_declared: false });
        }
    }
    Ok(())
}

fn is_taken(grammar: &Grammar, text: &str) -> bool {
    grammar.terminal(text).is_some() || grammar.typed.iter().any(|typed| typed.text == text)
}

fn declared(grammar: &Grammar, line: &Text) -> Result<Typed> {
    let unquoted =
        |word: &str| plain_text(word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(word));
    let words: Vec<String> = line.as_str().split_whitespace().map(unquoted).collect();
    let example = "write it as in `spell ⇀ as ~>`";
    let ([sign, _, text], Some("as")) = (&words[..], words.get(1).map(String::as_str)) else {
        return Err(line.mistake("this does not give a terminal and its spelling").hint(example));
    };
    let Some(terminal) = grammar.terminal(sign).filter(|_| !text.is_empty()) else {
        return Err(line.mistake(format!("no sort or judgment has the terminal {}", quoted(sign))).hint(example));
    };
    let is_own = grammar.ascii_spelling(terminal) == Some(text) || spellings(sign).contains(&&**text);
    if !is_own && (is_taken(grammar, text) || grammar.sort_of(text).is_some()) {
        let error = line.mistake(format!("{} already means something else in this file", quoted(text)));
        return Err(error.hint("choose a spelling that is no terminal and no metavariable"));
    }
    Ok(Typed { terminal, text: text.clone(), is_declared: true })
}

fn chosen(grammar: &Grammar, terminal: Terminal) -> String {
    let sign = &grammar.terminals[terminal];
    let entry = USUAL
        .split(", ")
        .map(|entry| entry.split(' '))
        .find_map(|mut entry| (entry.next() == Some(sign)).then_some(entry));
    let is_free = |text: &String| !is_taken(grammar, text) && !is_row_of_terminals(grammar, text);
    let usual =
        entry.into_iter().flatten().map(|text| match word_length(text) > 0 && could_be_name(grammar, terminal) {
            true => format!("\\{text}"),
            false => text.to_owned(),
        });
    let coded = |next: char| if next.is_ascii() { next.to_string() } else { format!("U+{:04X}", next as u32) };
    usual.into_iter().find(is_free).unwrap_or_else(|| sign.chars().map(coded).collect())
}

/// Whether some form has two terminals in a row that spell `text`, as `[` and `]` may.
fn is_row_of_terminals(grammar: &Grammar, text: &str) -> bool {
    let mut pairs = grammar.forms.iter().flat_map(|form| form.row.windows(2));
    pairs.any(|pair| {
        pair.iter().all(|piece| piece.terminal.is_some()) && text.strip_prefix(&pair[0].text) == Some(&pair[1].text)
    })
}

/// Whether a word in place of `terminal` could be read as a name.
fn could_be_name(grammar: &Grammar, terminal: Terminal) -> bool {
    let has_application = grammar.form_of(&[None, None]).is_some();
    let is_only_sign = grammar.forms.iter().any(|form| {
        form.row.iter().filter_map(|piece| piece.terminal).eq([terminal]) && (has_application || form.row.len() == 1)
    });
    is_only_sign && grammar.forms.iter().any(|form| form.is_name)
}
