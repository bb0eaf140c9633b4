//! Languages read from rule files.
