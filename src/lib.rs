#![allow(dead_code, unused_imports)]
mod lang;
mod render;
mod semantics;
mod tutor;
