//! Gives long environments short names, as a handout would. Repeated in each judgment, they leave no room for a tree.

use indexmap::IndexMap;

use crate::semantics::{Claim, Derivation, Language, Role, lowered, stem};

/// An environment of up to this many characters is written out.
const SHORT: usize = 24;

fn long_environment(claim: &Claim) -> Option<&str> {
    claim.context.as_deref().filter(|context| context.chars().count() > SHORT)
}

/// The metavariable that the derivation's rules have for a context, such as `Γ`, unless they have several.
fn letter<'l>(language: &'l dyn Language, derivation: &Derivation) -> Option<&'l str> {
    let mut with_context = derivation.inferences.iter().filter(|each| each.conclusion.context.is_some());
    with_context.find_map(|inference| {
        let pieces = &language.entry(inference.rule?)?.conclusion.pieces;
        match pieces.iter().filter(|(text, _)| !text.trim().is_empty()).collect::<Vec<_>>()[..] {
            [(name, Role::Metavariable), (sign, _), ..] if sign.trim() == "⊢" => Some(stem(name)),
            _ => None,
        }
    })
}

/// The derivation with names for the long environments that recur, and each name with its meaning.
pub fn abbreviate<'d>(language: &dyn Language, derivation: &'d Derivation) -> (Derivation, Vec<(String, &'d str)>) {
    let mut uses: IndexMap<&str, usize> = IndexMap::new();
    for environment in derivation.inferences.iter().filter_map(|each| long_environment(&each.conclusion)) {
        *uses.entry(environment).or_default() += 1;
    }
    uses.retain(|_, count| *count > 1);

    let letter = letter(language, derivation).unwrap_or("C");
    let name = |index: usize| format!("{letter}{}", lowered(index + 1));
    let mut short = derivation.clone();
    for inference in &mut short.inferences {
        if let Some(index) = long_environment(&inference.conclusion).and_then(|long| uses.get_index_of(long)) {
            inference.conclusion.context = Some(name(index));
        }
    }
    (short, uses.into_keys().enumerate().map(|(index, environment)| (name(index), environment)).collect())
}
