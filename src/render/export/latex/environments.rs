//! Gives long environments short names, as a handout would. Repeated in each judgment, they leave no room for a tree.

use indexmap::IndexMap;

use crate::semantics::lowered;
use crate::semantics::{Claim, Derivation};

/// An environment of up to this many characters is written out.
const SHORT: usize = 24;

fn long_environment(claim: &Claim) -> Option<&str> {
    claim.context.as_deref().filter(|context| context.chars().count() > SHORT)
}

/// The derivation with names for the long environments that recur, and each name with its meaning.
pub fn abbreviate(derivation: &Derivation) -> (Derivation, Vec<(String, &str)>) {
    let mut uses: IndexMap<&str, usize> = IndexMap::new();
    for environment in derivation.inferences.iter().filter_map(|each| long_environment(&each.conclusion)) {
        *uses.entry(environment).or_default() += 1;
    }
    uses.retain(|_, count| *count > 1);

    let is_evaluation = derivation.inferences.iter().all(|each| each.conclusion.relation != ":");
    let name = |index: usize| format!("{}{}", if is_evaluation { 'E' } else { 'Γ' }, lowered(index + 1));
    let mut short = derivation.clone();
    for inference in &mut short.inferences {
        if let Some(environment) = long_environment(&inference.conclusion)
            && let Some(index) = uses.get_index_of(environment)
        {
            inference.conclusion.context = Some(name(index));
        }
    }
    (short, uses.into_keys().enumerate().map(|(index, environment)| (name(index), environment)).collect())
}
