//! The aimed programs leave out no rule, and no way for a premise to hold or to fail.
//!
//! Some ways cannot arise, as a well-typed `1 + true` cannot. So what is asked of the table is all that any program
//! shows which fills one form with operands of each kind, values and not.

use std::collections::BTreeMap;

use super::course::{Case, Course, LIMITS};
use super::tables::alternatives;
use crate::lang::Registry;
use crate::marking::interpreters::course_of;
use crate::marking::interpreters::javascripty::JavaScripty;
use crate::marking::interpreters::reference::{Typing, entry};
use crate::marking::interpreters::testing::tables::TabledCourse;
use crate::semantics::{Candidate, JudgmentKind, Need, RunContext, Silence, VALUE};

const JAVASCRIPTY: &str = r#"
‹-¦!›§
§ ‹+¦-¦<¦===¦&&¦||¦;› §
console.log(§)
§ ? § : 1
true ? 1 : §
‹const¦var¦name¦ref› y = §; y
§(§)
(function ‹¦f›(y: ‹¦name ¦var ¦ref ›number)‹¦: number› { return y })(‹§¦¦1, 2›)
function ‹¦f›(y: ‹¦name ¦var ¦ref ›number)‹¦: number› { return § }
({a: §, b: §})
§.a
§.a = §
var y = 1; y = §
§ = 1
<‹number¦Null¦{a: number}¦{a: bool}¦{a: number; b: number}›>§
var y = 1; (function (z: ref number) { return z })(‹y¦({a: y}).a¦(<{a: number}>null).a›)
"#;
const JAVASCRIPTY_OPERANDS: &str = "‹1¦\"a\"¦true¦false¦undefined¦(function (x: number) { return x })¦({a: 1})¦null¦\
    (1 + 2)¦(1 < 2)¦(-true)¦(1(2))¦(<{a: number}>null)¦(true ? function (x: number) { return x } : function (x: number) { return x })›";

const STACK: &str = "
‹¦§ ¦§ § ›‹+¦*¦/¦&&¦||¦<¦=¦~¦.¦? ; ;¦|> x¦x¦#¦Return¦While False ; ;›
‹¦: ; ›: ‹¦§ ¦§ § ›‹¦Return ›; #
";
const STACK_OPERANDS: &str = "‹0¦1¦True¦False¦: ;›";

const SCALA: &str = "
§ ‹+¦-¦<¦==› §
if (§) § else 1
if (true) 1 else §
‹val¦var¦lazy val› y: ‹Int¦U› = §; ‹1¦§›
‹val¦var› y: Int = 1; y = §
def f(y: ‹Int¦U›): ‹Int¦U› = §; ‹1¦§›
§(‹¦§¦1, §›)
((y: ‹Int¦U›) => §)(1)
{ § }
trait T case class A(‹Int¦U›) case class B(); ‹§¦B()¦A(§)› match { case A(‹¦y›) => 1‹¦ case B() => §¦ case C() => 1› }
";
const SCALA_OPERANDS: &str = "‹1¦true¦((x: Int) => x)¦(1 + true)¦z›";

fn holds(need: Need, candidate: &Candidate) -> bool {
    let (Need::Is(role, quality) | Need::Some(role, quality) | Need::Not(role, quality)) = need;
    let operands = candidate.operands.iter().filter(|operand| operand.role == role);
    let mut verdicts = operands.map(|operand| operand.qualities.contains(&quality));
    match need {
        Need::Is(..) => verdicts.all(|has_it| has_it),
        Need::Some(..) => verdicts.any(|has_it| has_it),
        Need::Not(..) => verdicts.all(|has_it| !has_it),
    }
}

/// Each thing that `text` shows about a premise.
fn shown_by(course: &dyn Course, text: &str) -> Vec<String> {
    let language = course.language();
    let entry = entry(text, &LIMITS);
    let tested = course.rules();
    let mut shown = Vec::new();
    if language.has(JudgmentKind::Type) {
        let premises = Typing::of(language, &entry).premises;
        shown.extend(premises.iter().map(|(rule, premise)| format!("{rule} fails at premise {premise}")));
    }
    let Ok(mut machine) = language.session().start(&entry) else { return shown };
    loop {
        let candidates = machine.explainer().candidates();
        let Some(chain) = machine.step_with_chain(&mut RunContext::new(LIMITS, &mut Silence)) else { return shown };
        for (candidate, rule) in candidates.iter().zip(chain.iter().rev()).filter(|(_, rule)| tested.contains(rule)) {
            let is_value = |own: &crate::semantics::Operand| own.qualities.contains(&VALUE);
            // All that a stack holds is a value.
            let operands = candidate.operands.iter().filter(|_| language.name() != "stack");
            shown.extend(operands.map(|own| format!("{rule}: {} is a value: {}", own.role, is_value(own))));
            for other in language.rules().iter().filter(|other| other.pattern.forms.contains(&candidate.form)) {
                let needs = || other.pattern.requirements.iter().map(|requirement| requirement.need);
                if let [only] = needs().filter(|&need| !holds(need, candidate)).collect::<Vec<_>>()[..] {
                    shown.push(format!("{} lacks only {only:?}", other.rule));
                }
            }
        }
    }
}

fn assert_covered(course: &dyn Course, forms: &str, operands: &str, translate: impl Fn(&str) -> Option<String>) {
    let name = course.language().name();
    let aimed = course.aimed();
    let unused: Vec<_> =
        course.rules().into_iter().filter(|rule| aimed.iter().all(|case| !case.rules.contains(rule))).collect();
    assert!(unused.is_empty(), "no program of {name} uses {unused:?}");

    let findings = |case: Case| shown_by(course, &case.text).into_iter().map(move |shown| (shown, case.text.clone()));
    // A choice cannot hold another, so the operands go in afterwards.
    let shapes = forms.lines().flat_map(alternatives);
    let texts = shapes.flat_map(|shape| alternatives(&shape.replace('§', operands)));
    let cases = texts.filter_map(|text| course.admit(&translate(&text)?));
    let mut wanted: BTreeMap<String, String> = BTreeMap::new();
    for (shown, text) in cases.flat_map(findings) {
        wanted.entry(shown).or_insert(text);
    }
    assert!(wanted.len() > 30, "the forms of {name} show only {wanted:#?}");
    for (shown, _) in aimed.into_iter().flat_map(findings) {
        wanted.remove(&shown);
    }
    assert!(wanted.is_empty(), "the table of {name} leaves out {wanted:#?}");
}

#[test]
fn javascripty_has_a_program_for_each_premise() {
    let registry = Registry::default();
    let all = ["jsy3", "jsy5", "jsy3-2024", "jsy4", "jsy4-2016", "jsy4-2024", "jsy5-2016", "jsy5-2024"];
    for name in if std::env::var_os("STEPLAB_THOROUGH").is_some() { &all[..] } else { &all[..2] } {
        let course = JavaScripty::new(&*registry.named(name).unwrap(), &registry).unwrap().with_all_features();
        assert_covered(&course, JAVASCRIPTY, JAVASCRIPTY_OPERANDS, |text| course.translate(text));
    }
}

#[test]
fn the_stack_language_and_mini_scala_have_a_program_for_each_premise() {
    let registry = Registry::default();
    for (name, forms, operands) in [("stack", STACK, STACK_OPERANDS), ("scala", SCALA, SCALA_OPERANDS)] {
        let course = course_of(&registry.named(name).unwrap(), &registry).unwrap();
        assert_covered(&*course, forms, operands, |text| Some(text.to_owned()));
    }
}
