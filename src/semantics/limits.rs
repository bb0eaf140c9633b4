//! The bounds that keep any input from exhausting the machine.

use super::diagnostic::Diagnostic;
use super::words::{counted, grouped};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Small steps, or rules applied in a big-step evaluation.
    pub steps: u64,
    /// Frames in the evaluation context.
    pub depth: u64,
    /// Live data, in MiB.
    pub memory: u64,
    /// The length of one string, in UTF-16 code units.
    pub string: u64,
    /// The size of one source, in MiB.
    pub source: u64,
    /// Brackets open at once.
    pub nesting: u64,
    /// Output that has to be held in memory, in MiB.
    pub output: u64,
    /// Units of work in one run of a rule file, where that must be less than `steps` would allow.
    pub work: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            steps: 1_000_000_000,
            depth: 10_000_000,
            memory: 768,
            string: 1 << 25,
            source: 16,
            nesting: 10_000,
            output: 16,
            work: u64::MAX,
        }
    }
}

/// One adjustable limit. Its name is both a flag and a REPL setting.
pub struct LimitSpec {
    pub name: &'static str,
    pub meaning: &'static str,
    /// Above this, the representation itself would overflow.
    pub most: u64,
    pub field: fn(&mut Limits) -> &mut u64,
}

fn bytes(mebibytes: u64) -> usize {
    usize::try_from(mebibytes << 20).unwrap_or(usize::MAX)
}

fn exceeded(spec: &str, message: String) -> Diagnostic {
    Diagnostic::limit(message).hint(format!("raise the limit with `--{spec} N`, or `:set {spec} N` in the REPL"))
}

impl Limits {
    #[rustfmt::skip]
    pub const SPECS: [LimitSpec; 7] = [
        LimitSpec { name: "max-steps", meaning: "steps in one run", most: u64::MAX, field: |limits| &mut limits.steps },
        LimitSpec { name: "max-depth", meaning: "frames in the evaluation context", most: 1 << 31, field: |limits| &mut limits.depth },
        LimitSpec { name: "max-memory", meaning: "MiB of live data", most: 65_536, field: |limits| &mut limits.memory },
        LimitSpec { name: "max-string", meaning: "characters in one string", most: 1 << 30, field: |limits| &mut limits.string },
        LimitSpec { name: "max-source", meaning: "MiB of source text", most: 1024, field: |limits| &mut limits.source },
        LimitSpec { name: "max-nesting", meaning: "brackets open at once", most: 100_000, field: |limits| &mut limits.nesting },
        LimitSpec { name: "max-output", meaning: "MiB of output held in memory", most: 65_536, field: |limits| &mut limits.output },
    ];

    /// Every limit as high as it goes.
    pub fn widest() -> Self {
        let mut limits = Self::default();
        Self::SPECS.iter().for_each(|spec| *(spec.field)(&mut limits) = spec.most);
        limits
    }

    /// A transcript holds output as well as programs, so it may be larger than a source.
    pub fn for_transcripts(&self) -> Self {
        Self { source: self.source * 8, ..*self }
    }

    pub fn memory_bytes(&self) -> usize {
        bytes(self.memory)
    }

    pub fn source_bytes(&self) -> usize {
        bytes(self.source)
    }

    pub fn output_bytes(&self) -> usize {
        bytes(self.output)
    }

    /// A parse tree costs memory by the token, so tokens are bounded along with bytes.
    pub fn tokens(&self) -> usize {
        self.source_bytes() / 8
    }

    pub fn too_many_steps(&self) -> Diagnostic {
        exceeded("max-steps", format!("the run has not ended after {}", counted(self.steps, "step")))
    }

    pub fn too_deep(&self) -> Diagnostic {
        let frames = grouped(self.depth);
        exceeded("max-depth", format!("the context is more than {frames} frames deep; does a recursion never end?"))
    }

    pub fn too_much_memory(&self) -> Diagnostic {
        exceeded("max-memory", format!("the run needs more than {} MiB of memory", self.memory))
    }

    pub fn string_too_long(&self) -> Diagnostic {
        exceeded("max-string", format!("a string would be longer than {} characters", grouped(self.string)))
    }

    pub fn source_too_large(&self) -> Diagnostic {
        exceeded("max-source", format!("the source is larger than {} MiB", self.source))
    }

    pub fn too_many_tokens(&self) -> Diagnostic {
        exceeded("max-source", format!("the source has more than {} tokens", grouped(self.tokens() as u64)))
    }

    pub fn nested_too_deeply(&self) -> Diagnostic {
        exceeded("max-nesting", format!("the source nests more than {} levels deep", grouped(self.nesting)))
    }

    pub fn too_much_output(&self) -> Diagnostic {
        exceeded("max-output", format!("the output is larger than {} MiB", self.output))
    }
}
