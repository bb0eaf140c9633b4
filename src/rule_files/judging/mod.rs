//! Marks the nodes of written derivations, and derives goals.
