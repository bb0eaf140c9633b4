//! The REPL as the web page calls it.
