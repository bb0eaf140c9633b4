//! Parts of terms that are still to be found, and the type variables that those which never are become.

use crate::rule_files::terms::grammar::{ANY_SORT, Grammar, INTERNAL, SortId};
use crate::rule_files::terms::term::{Data, FreeNames, Term};

impl Grammar {
    /// `'a`, where the grammar has no such names: some one term of `sort`, equal only to itself.
    pub fn type_variable(&self, text: &str, sort: SortId) -> Term {
        let wider = self.sorts.iter().enumerate().filter(|(_, other)| other.takes >> sort & 1 == 1);
        let sorts = wider.fold(ANY_SORT | 1 << sort, |sorts, (other, _)| sorts | 1 << other);
        Term::new(INTERNAL, sorts, FreeNames::default(), Data::Name(self.intern(INTERNAL, text)))
    }
}
