//! `steplab test`, for any course.

mod batches;
pub mod campaign;
pub mod class;
pub mod course;
#[cfg(test)]
mod coverage_tests;
mod findings;
pub mod grades;
pub mod last_failures;
mod probe;
pub mod report;
mod runner;
mod shrinking;
pub mod tables;
mod tally;
