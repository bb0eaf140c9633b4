//! What the readers of reductions and of derivations share.
