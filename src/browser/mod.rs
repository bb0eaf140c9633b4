//! The WebAssembly module's side of the site in `web/`. It answers requests in JSON, one at a time.

mod analysis;
mod catalogue;
mod derivation;
mod homework;
mod languages;
mod outside;
mod program_run;
mod prompt;
mod requests;
mod text;
