//! Reads and marks derivation trees, in any language.
