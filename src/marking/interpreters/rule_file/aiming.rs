//! Picks, from many programs of a rule file, a few hundred that between them use each rule in many ways.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expectation::{Application, Expectation};
use super::results::Value;
use crate::marking::interpreters::reference::entry;
use crate::marking::interpreters::testing::course::LIMITS;
use crate::rule_files::{Loaded, TestPrograms};
use crate::semantics::{JudgmentKind, Language, Leaf, Rule, Span, Tree, TreeNode};

const SMALLEST: usize = 1200;
const DRAWS: usize = 3000;
const LONGEST: usize = 120;
const MOST: usize = 300;

/// Something that a program can show, and an interpreter can get wrong.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Feature {
    Rule(Rule),
    /// A form, and how its operands compare if they are two numbers.
    Form(String, Option<Ordering>),
    /// The rule and the premise that refuse a program, or else the form that it is stuck at.
    Refusal(String),
    /// With the reach of the program, and whether it shadows.
    Application(Application, usize, bool),
    /// Two small steps in a row.
    Succession(Rule, Rule),
    /// A rule that is used more often than the program has any one form, as in a loop or a recursion.
    Repetition(Rule),
    /// A rule in a run that prints so many lines.
    Printing(Rule, usize),
}

impl Feature {
    /// The round in which programs are picked for it, and how many are. Earlier rounds are sure of a place.
    fn quota(&self) -> (usize, usize) {
        match self {
            Self::Rule(_) => (0, 4),
            Self::Form(..) | Self::Repetition(_) => (1, 3),
            Self::Refusal(_) | Self::Printing(..) => (1, 1),
            Self::Application(..) => (2, 1),
            Self::Succession(..) => (3, 1),
        }
    }
}

pub struct Sample {
    pub text: String,
    pub expectation: Expectation,
    /// The label at the root of its tree.
    pub form: String,
    /// Where the operands of that root stand.
    parts: Vec<Span>,
    /// How far from its binder the farthest variable is, up to 3, and whether a name is bound twice.
    reach: usize,
    shadows: bool,
    features: Vec<Feature>,
}

impl Sample {
    fn new(language: &dyn Language, text: String) -> Option<Self> {
        let expectation = Expectation::of(language, &text)?;
        let tree = language.parse_tree(&entry(&text, &LIMITS)).ok()?;
        let distance = |node: &TreeNode| if let Some(Leaf::Bound(distance)) = node.leaf { distance.min(3) } else { 0 };
        let mut binders = FxHashSet::default();
        let mut sample = Self {
            form: tree.whole().label.clone(),
            parts: tree.whole().children.iter().map(|&part| tree[part].span.clone()).collect(),
            reach: tree.nodes.iter().map(distance).max().unwrap_or(0),
            shadows: tree.nodes.iter().any(|node| !node.remark.is_empty() && !binders.insert(&node.remark)),
            features: Vec::new(),
            text,
            expectation,
        };
        sample.features = features(&sample, &tree);
        Some(sample)
    }

    pub fn is_plain(&self) -> bool {
        self.expectation.value.as_ref().is_some_and(Value::is_plain)
    }
}

fn features(sample: &Sample, tree: &Tree) -> Vec<Feature> {
    let &Sample { ref expectation, reach, shadows, .. } = sample;
    let rules = expectation.rules();
    let mut features: Vec<Feature> = Vec::new();
    if !expectation.printed.is_empty() {
        features.extend(rules.iter().map(|&rule| Feature::Printing(rule, expectation.printed.len().min(2))));
    }
    if expectation.value.is_none() {
        let premises = expectation.premises.last().map(|(rule, premise)| format!("{rule} {premise}"));
        let parts = tree.whole().children.iter().map(|&part| tree[part].children.is_empty()).collect::<Vec<_>>();
        let stuck = || format!("{} {parts:?} {:?}", tree.whole().label, expectation.steps.first());
        features.push(Feature::Refusal(premises.unwrap_or_else(stuck)));
        features.extend(rules.iter().map(|rule| Feature::Refusal(rule.to_string())));
        return features;
    }
    features.extend(rules.into_iter().map(Feature::Rule));
    for node in &tree.nodes {
        let numbers: Vec<f64> = node.children.iter().filter_map(|&child| tree[child].label.parse().ok()).collect();
        let order = if let [left, right] = numbers[..] { left.partial_cmp(&right) } else { None };
        features.extend((!node.children.is_empty()).then(|| Feature::Form(node.label.clone(), order)));
    }
    features.extend(expectation.applications.iter().map(|own| Feature::Application(own.clone(), reach, shadows)));
    let mut forms: FxHashMap<&str, usize> = FxHashMap::default();
    for node in tree.nodes.iter().filter(|node| !node.children.is_empty()) {
        *forms.entry(&node.label).or_default() += 1;
    }
    let commonest = forms.into_values().max().unwrap_or(0);
    let is_repeated = |rule: &&Rule| expectation.steps.iter().filter(|own| own == rule).count() > commonest;
    features.extend(expectation.steps.iter().filter(is_repeated).map(|&rule| Feature::Repetition(rule)));
    features.extend(expectation.steps.windows(2).map(|pair| Feature::Succession(pair[0], pair[1])));
    features
}

/// The judgments that `run` uses, and so an interpreter must have.
pub fn is_tested(language: &dyn Language, judgment: JudgmentKind) -> bool {
    match judgment {
        JudgmentKind::Step | JudgmentKind::Type => language.has(judgment),
        JudgmentKind::Eval => !language.has(JudgmentKind::Step),
        JudgmentKind::Cast | JudgmentKind::Side | JudgmentKind::Other => false,
    }
}

/// The smallest programs, and then random ones, half of them shaped for the rule that has been seen least.
fn samples(loaded: &Loaded) -> Vec<Sample> {
    let language = &*loaded.language;
    let mut programs = TestPrograms::new(&loaded.definition, 0);
    let smallest = programs.smallest(SMALLEST);
    let mut seen: FxHashSet<String> = smallest.iter().cloned().collect();
    let mut all: Vec<Sample> = smallest.into_iter().filter_map(|text| Sample::new(language, text)).collect();
    let entries = language.rules().iter().filter(|entry| is_tested(language, entry.judgment));
    // For each rule, how often it has been aimed at or used.
    let mut attention: Vec<(Rule, usize)> = entries.map(|entry| (entry.rule, 0)).collect();
    for draw in 0..DRAWS {
        let neglected = attention.iter_mut().min_by_key(|(_, count)| *count).filter(|_| draw % 2 == 1);
        let aim = neglected.map(|(rule, count)| {
            *count += 1;
            *rule
        });
        let text = programs.draw(aim).filter(|text| text.len() <= LONGEST && seen.insert(text.clone()));
        let Some(sample) = text.and_then(|text| Sample::new(language, text)) else { continue };
        if sample.expectation.value.is_some() {
            programs.build_on_last();
        }
        let used = sample.expectation.rules();
        attention.iter_mut().filter(|(rule, _)| used.contains(rule)).for_each(|(_, count)| *count += 4);
        all.push(sample);
    }
    // Exercises are sifted from far more draws, so they have rarities such as a loop that goes round and ends.
    let exercises = language.aimed_exercises().into_iter().map(|template| template.text.to_owned());
    all.extend(exercises.filter(|text| seen.insert(text.clone())).filter_map(|text| Sample::new(language, text)));
    all.sort_by_key(|sample| sample.text.len());
    for _ in 0..2 {
        let texts: Vec<String> = put_to_use(&all).into_iter().filter(|text| seen.insert(text.clone())).collect();
        all.extend(texts.into_iter().filter_map(|text| Sample::new(language, text)));
        all.sort_by_key(|sample| sample.text.len());
    }
    all
}

/// A function shows what it holds only when it is called. So each kind of result that cannot be compared is put in
/// the place of another, in programs whose own results can be.
fn put_to_use(all: &[Sample]) -> Vec<String> {
    const MOST_GUESTS: usize = 40;
    const MOST_PLACES: usize = 8;
    let hidden: Vec<&Sample> = all.iter().filter(|own| own.expectation.value.is_some() && !own.is_plain()).collect();
    let mut kinds = FxHashSet::default();
    let mut guests = hidden.clone();
    // Those that reach furthest for a variable test scope best.
    guests.retain(|own| kinds.insert((own.reach, own.shadows, own.expectation.rules())));
    guests.sort_by_key(|own| own.reach < 2);
    guests.truncate(MOST_GUESTS);
    let hidden: FxHashSet<&str> = hidden.iter().map(|own| own.text.as_str()).collect();
    let mut forms = FxHashSet::default();
    let mut places = Vec::new();
    for host in all.iter().filter(|own| own.is_plain()) {
        for (index, span) in host.parts.iter().enumerate() {
            let Some(part) = host.text.get(span.clone()) else { continue };
            let bare = part.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(part);
            if hidden.contains(bare) && forms.insert((&host.form, index, host.expectation.text == "0")) {
                places.push([&host.text[..span.start], &host.text[span.end..]]);
            }
        }
    }
    places.truncate(MOST_PLACES);
    let filled = |guest: &&Sample| {
        places.iter().map(|[before, after]| format!("{before}({}){after}", guest.text)).collect::<Vec<_>>()
    };
    guests.iter().flat_map(filled).collect()
}

/// Always the same programs, those with the fewest rules first.
pub fn aimed(loaded: &Loaded) -> Vec<Sample> {
    let all = samples(loaded);
    // A result that can be compared shows more than one that cannot.
    let has_plain_results = all.iter().any(Sample::is_plain);
    let is_weak = |own: &Sample| has_plain_results && own.expectation.value.is_some() && !own.is_plain();
    let mut is_picked = vec![false; all.len()];
    let mut room = MOST;
    // For each feature, the results of the programs that have it. Another with the same result would add little.
    let mut results: FxHashMap<(&Feature, bool), FxHashSet<&str>> = FxHashMap::default();
    for round in 0..=3 {
        for (index, sample) in all.iter().enumerate() {
            let result = sample.expectation.text.as_str();
            let is_weak = is_weak(sample);
            let is_wanted = |feature: &Feature| {
                let (own_round, most) = feature.quota();
                let most = if is_weak { usize::from(own_round == 0) } else { most };
                let known = results.get(&(feature, is_weak));
                own_round == round && known.map_or(most > 0, |known| known.len() < most && !known.contains(result))
            };
            if is_picked[index] || (room == 0 && round > 0) || !sample.features.iter().any(is_wanted) {
                continue;
            }
            is_picked[index] = true;
            room = room.saturating_sub(1);
            for feature in &sample.features {
                results.entry((feature, is_weak)).or_default().insert(result);
            }
        }
    }
    let mut picked: Vec<Sample> = all.into_iter().zip(is_picked).filter(|own| own.1).map(|own| own.0).collect();
    picked.sort_by_cached_key(|own| (own.expectation.value.is_none(), own.expectation.rules().len()));
    picked
}
