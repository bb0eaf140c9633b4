//! Gives long environments short names, as a handout would. Repeated in each judgment, they leave no room for a tree.

use indexmap::IndexMap;

use crate::render::export::notation::lowered;
use crate::semantics::Derivation;

const TURNSTILE: &str = " ⊢ ";
/// An environment of up to this many characters is written out.
const SHORT: usize = 24;

/// A judgment's environment, if it is long, and what follows the turnstile.
fn long_environment(judgment: &str) -> Option<(&str, &str)> {
    // With a second turnstile, in a string, there is no telling which is the judgment's.
    judgment.split_once(TURNSTILE).filter(|(left, right)| left.chars().count() > SHORT && !right.contains(TURNSTILE))
}

/// The derivation with names for the long environments that recur, and each name with its meaning.
pub fn abbreviate(derivation: &Derivation) -> (Derivation, Vec<(String, &str)>) {
    let mut uses: IndexMap<&str, usize> = IndexMap::new();
    for (environment, _) in derivation.inferences.iter().filter_map(|each| long_environment(&each.conclusion)) {
        *uses.entry(environment).or_default() += 1;
    }
    uses.retain(|_, count| *count > 1);

    let is_evaluation = derivation
        .inferences
        .iter()
        .all(|each| long_environment(&each.conclusion).is_none_or(|(_, rest)| rest.contains(['⇓', '⇒'])));
    let name = |index: usize| format!("{}{}", if is_evaluation { 'E' } else { 'Γ' }, lowered(index + 1));
    let mut short = derivation.clone();
    for inference in &mut short.inferences {
        if let Some((environment, rest)) = long_environment(&inference.conclusion)
            && let Some(index) = uses.get_index_of(environment)
        {
            inference.conclusion = format!("{}{TURNSTILE}{rest}", name(index));
        }
    }
    (short, uses.into_keys().enumerate().map(|(index, environment)| (name(index), environment)).collect())
}
