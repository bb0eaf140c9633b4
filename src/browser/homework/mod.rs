//! Trees, reductions and assignments. The marking is the library's; this only puts it in the page's terms.

mod assignments;
mod reductions;
mod requests;
mod task;
mod trees;

pub use assignments::Assignments;
pub use requests::{HomeworkRequest, serve_homework};
