//! Finds the wrong rule in a student's own interpreter, from what the course's driver prints.
