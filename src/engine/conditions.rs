//! Tries the condition of a breakpoint in a run, and leaves no trace of it.
