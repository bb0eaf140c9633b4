//! Placeholders for `tutor` and `render::export`, until those exist.
#![allow(unused_variables)]
pub mod tutor {
    use crate::semantics::*;
    #[derive(PartialEq)]
    pub enum Status {
        Correct,
        Wrong,
        Unreadable,
    }
    pub struct Verdict {
        pub status: Status,
        pub step: usize,
        pub message: String,
        pub place: Option<Place>,
        pub notes: Vec<String>,
        pub is_limit: bool,
    }
    pub fn check(
        a: &std::rc::Rc<Source>,
        b: &[&'static dyn Language],
        c: &dyn Fn(&Entry) -> &'static dyn Language,
        d: &Limits,
    ) -> Verdict {
        todo!()
    }
    pub fn answer_key(
        a: &dyn Language,
        b: Box<dyn Machine>,
        c: &Entry,
        d: bool,
        e: bool,
        f: &mut Host,
    ) -> Result<(String, Result<()>)> {
        todo!()
    }
    pub fn exercises(a: &dyn Language, b: Option<Rule>, c: u64, d: usize, e: &Limits) -> Result<Vec<String>> {
        todo!()
    }
}
pub mod export {
    use crate::semantics::*;
    pub struct Run<'a> {
        pub language: &'a dyn Language,
        pub moments: &'a [Moment],
        pub outcome: &'a str,
    }
    pub fn latex_trace(a: &Run, b: bool) -> String {
        todo!()
    }
    pub fn html_trace(a: &Run) -> String {
        todo!()
    }
    pub fn latex_derivation(a: &Derivation, b: bool) -> Result<String> {
        todo!()
    }
    pub fn latex_rules(t: &str, a: &[&RuleEntry], b: bool) -> String {
        todo!()
    }
}
