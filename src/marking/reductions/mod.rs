//! Reads written reductions, follows them along the machine's own, and writes their answer keys.

pub mod diagnose;
pub mod follow;
pub mod key;
pub mod marker;
pub mod marking;
pub mod naming;
pub mod reading;
pub mod seek;
pub mod steps;
pub mod written;
