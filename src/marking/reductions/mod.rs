//! Reads written reductions, follows them along the machine's own, and writes their answer keys.

pub mod diagnose;
pub mod follow;
pub mod key;
pub mod marker;
pub mod marking;
pub mod naming;
pub mod paths;
pub mod reading;
pub mod seek;
pub mod set_problem;
pub mod steps;
pub mod summary;
pub mod written;
