//! Checks written reductions, sets exercises and runs quizzes.
