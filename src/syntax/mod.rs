//! Reading text with pest, and its errors in our words.

pub mod encodings;
pub mod nesting;
pub mod numbers;
pub mod parsing;
