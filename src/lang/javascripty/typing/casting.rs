//! Which types cast to which.

use super::types::{NULL, Type, Types};
use crate::engine::{Symbol, TypeId};
use crate::lang::javascripty::rules::casts::*;
use crate::semantics::Rule;

/// `t1 ⇝ t2`
type Cast = (TypeId, TypeId);

/// The first rule for `t1 ⇝ t2`, or the `preferred` one if that fits too, and its premise; or why no rule fits.
pub fn cast_rule(
    types: &Types,
    t1: TypeId,
    t2: TypeId,
    preferred: Option<Rule>,
) -> Result<(Rule, Option<Cast>), &'static str> {
    let includes = |larger: TypeId, fields: &[(Symbol, TypeId)]| {
        fields.iter().all(|&(f, t)| types.field(larger, f).is_some_and(|other| types.equal(t, other)))
    };
    let first = |may_use: &dyn Fn(Rule) -> bool| match (types.get(t1), types.get(t2)) {
        _ if may_use(CastOkEq) && types.equal(t1, t2) => Ok((CastOkEq, None)),
        (_, Type::Object(_)) if may_use(CastOkNull) && t1 == NULL => Ok((CastOkNull, None)),
        (Type::Object(_), Type::Object(fields2)) if may_use(CastOkObjectUp) && includes(t1, fields2) => {
            Ok((CastOkObjectUp, None))
        }
        (Type::Object(fields1), Type::Object(_)) if may_use(CastOkObjectDown) && includes(t2, fields1) => {
            Ok((CastOkObjectDown, None))
        }
        (_, &Type::Interface(index)) if may_use(CastOkRoll) => {
            Ok((CastOkRoll, Some((t1, types.interfaces[index].body))))
        }
        (&Type::Interface(index), _) if may_use(CastOkUnroll) => {
            Ok((CastOkUnroll, Some((types.interfaces[index].body, t2))))
        }
        (Type::Object(_), Type::Object(_)) => {
            Err("a cast may drop fields or add fields, but not both, and may not change a field's type")
        }
        _ => Err("a cast converts nothing: it goes only between object types, interfaces and `Null`"),
    };
    preferred.and_then(|preferred| first(&|rule| rule == preferred).ok()).map_or_else(|| first(&|_| true), Ok)
}

/// Whether `t1 ⇝ t2` holds without claiming a field, so that the cast cannot fail when it runs.
pub fn is_safe_cast(types: &Types, t1: TypeId, t2: TypeId) -> bool {
    match cast_rule(types, t1, t2, None) {
        Ok((_, Some((t1, t2)))) => is_safe_cast(types, t1, t2),
        last => last.is_ok_and(|(rule, _)| rule != CastOkObjectDown),
    }
}
