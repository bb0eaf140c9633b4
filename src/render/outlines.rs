//! Derivations as outlines, conclusion first.
