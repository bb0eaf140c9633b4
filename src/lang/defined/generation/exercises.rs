use crate::lang::defined::rules::code::Rules;
use crate::semantics::Template;
pub fn exercises(_: &Rules) -> Vec<Template> {
    Vec::new()
}
