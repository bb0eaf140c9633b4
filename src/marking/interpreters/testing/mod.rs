//! `steplab test`, for any course.

mod batches;
pub mod campaign;
pub mod course;
mod findings;
mod probe;
mod programs;
mod report;
