//! The mark on one student's answer to one problem.

use serde::Serialize;

use crate::marking::verdict::{Status, Verdict};
use crate::semantics::{Diagnostic, Fault, Markup};

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    /// Left to a person.
    Manual,
    Correct,
    Unreadable,
    Wrong,
}

impl From<Status> for Standing {
    fn from(status: Status) -> Self {
        match status {
            Status::Correct => Self::Correct,
            Status::Unreadable => Self::Unreadable,
            Status::Wrong => Self::Wrong,
        }
    }
}

impl Standing {
    pub fn word(self) -> &'static str {
        match self {
            Self::Manual => "manual",
            Self::Correct => "correct",
            Self::Unreadable => "unreadable",
            Self::Wrong => "wrong",
        }
    }
}

#[derive(Clone)]
pub struct ProblemMark {
    /// From 0 to 1. Nothing while it waits for a person.
    pub share: Option<f64>,
    /// A student may see all of this.
    pub verdict: Verdict,
    /// What gives the answer or a hidden test away.
    pub teachers_notes: Vec<Markup>,
    /// A person gave the share, so the verdict no longer decides.
    pub is_by_hand: bool,
}

impl From<Verdict> for ProblemMark {
    /// All or nothing.
    fn from(verdict: Verdict) -> Self {
        Self::of_share(if verdict.status == Status::Correct { 1.0 } else { 0.0 }, verdict)
    }
}

impl ProblemMark {
    pub fn of_share(share: f64, verdict: Verdict) -> Self {
        Self { share: Some(share), verdict, teachers_notes: Vec::new(), is_by_hand: false }
    }

    pub fn for_a_person(reason: impl Into<String>) -> Self {
        Self { share: None, ..Verdict::correct(0, reason).into() }
    }

    /// For an answer that `error` kept from being judged.
    pub fn unreadable(error: &Diagnostic) -> Self {
        let mut verdict = Verdict::unreadable(0, error);
        if error.fault == Fault::Limit {
            // The hint is about flags, which are not the student's to set.
            verdict.notes.clear();
            verdict.message = format!("the answer goes beyond this problem's budget: {}", error.message);
        }
        verdict.into()
    }

    pub fn for_teacher(mut self, note: impl Into<Markup>) -> Self {
        self.teachers_notes.push(note.into());
        self
    }

    pub fn standing(&self) -> Standing {
        match self.share {
            None => Standing::Manual,
            Some(share) if self.is_by_hand && share >= 1.0 => Standing::Correct,
            Some(_) if self.is_by_hand => Standing::Wrong,
            Some(_) => self.verdict.status.into(),
        }
    }

    /// Rounded, so that a third of three points is 1.
    pub fn score(&self, points: f64) -> Option<f64> {
        self.share.map(|share| rounded(share * points))
    }
}

pub fn rounded(score: f64) -> f64 {
    (score * 1e9).round() / 1e9
}
