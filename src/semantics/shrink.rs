//! Makes a program smaller for as long as it shows a fault.
