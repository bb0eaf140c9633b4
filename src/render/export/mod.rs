//! LaTeX and HTML.
