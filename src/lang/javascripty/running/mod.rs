//! JavaScripty's values, small steps and big steps.

pub mod display;
pub mod equality;
pub mod errors;
pub mod eval;
pub mod fast_path;
pub mod inspect;
pub mod objects;
pub mod operators;
pub mod search;
pub mod side_judgments;
pub mod step;
pub mod text;
pub mod value;
