//! Room on the call stack, for recursion that goes as deep as its input.
//!
//! A native stack grows as it is needed. WebAssembly's cannot, so there the depth is counted, and work that goes too
//! deep is abandoned with a JavaScript exception. The page reports that, and starts again from the session's transcript.

#[cfg(target_family = "wasm")]
pub use counted::{MOST_PRINTED_LEVELS, with_parser_stack, with_stack};
#[cfg(not(target_family = "wasm"))]
pub use growing::{MOST_PRINTED_LEVELS, with_parser_stack, with_stack};

#[cfg(not(target_family = "wasm"))]
mod growing {
    pub const MOST_PRINTED_LEVELS: usize = usize::MAX;
    /// Runs `work` with room on the stack, so that recursion over a long flat program cannot overflow it.
    #[inline]
    pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
        stacker::maybe_grow(128 << 10, 8 << 20, work)
    }

    /// Runs a generated parser, which cannot ask for room as it goes, on text that nests `levels` deep.
    pub fn with_parser_stack<T>(levels: usize, parse: impl FnOnce() -> T) -> T {
        const STACK_PER_LEVEL: usize = if cfg!(debug_assertions) { 32 << 10 } else { 8 << 10 };
        let stack = levels * STACK_PER_LEVEL + (1 << 20);
        stacker::maybe_grow(stack, stack, parse)
    }
}

#[cfg(target_family = "wasm")]
mod counted {
    use std::cell::Cell;

    use crate::semantics::words::grouped;

    // Each fits in 450 KiB of V8's stack with its largest frames, which is less than a worker has.
    const MOST_LEVELS: usize = 800;
    const MOST_PARSER_LEVELS: usize = 300;
    /// A run can build a term of any depth, so a printer elides what lies deeper and does not give up.
    pub const MOST_PRINTED_LEVELS: usize = 400;

    thread_local! {
        static DEPTH: Cell<usize> = const { Cell::new(0) };
    }

    #[cold]
    fn give_up(what: &str, most: usize) -> ! {
        wasm_bindgen::throw_str(&format!(
            "limit reached: {what} more than {} levels deep, which is the limit in a browser\n\
             hint: steplab on your own computer goes far deeper",
            grouped(most as u64)
        ))
    }

    #[inline]
    pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
        let depth = DEPTH.replace(DEPTH.get() + 1);
        if depth >= MOST_LEVELS {
            give_up("a term, a type or a value is", MOST_LEVELS);
        }
        let result = work();
        DEPTH.set(depth);
        result
    }

    pub fn with_parser_stack<T>(levels: usize, parse: impl FnOnce() -> T) -> T {
        if levels > MOST_PARSER_LEVELS {
            give_up("the source nests", MOST_PARSER_LEVELS);
        }
        parse()
    }
}
