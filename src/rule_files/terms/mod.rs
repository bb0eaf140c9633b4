//! A language's grammar, its terms, and the operations on them. Terms can be very deep, so nothing here recurses on one.

pub mod arithmetic;
mod breaks;
pub mod budget;
pub mod cycles;
pub mod entries;
pub mod equality;
mod fusing;
pub mod grammar;
pub mod maps;
pub mod names;
pub mod print;
pub mod spelling;
pub mod substitution;
pub mod term;
