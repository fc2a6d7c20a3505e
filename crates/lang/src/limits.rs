//! The limits on programs and runs. Searches and stored formats keep theirs beside their code.

/// Bytes of source text.
pub const SOURCE_BYTES: usize = 2 << 20;
/// Levels of blocks, and of brackets and prefix operators within one expression.
/// A chain of `;`, `else if` or `+` is not nesting.
pub const NESTING: usize = 256;
/// The largest number in an assertion.
pub const ASSERTION_NUMBER: u64 = 1_000_000;
/// Levels of blocks once calls are inlined.
pub const INLINED_NESTING: usize = 2 * NESTING;
/// Commands and operands once calls are inlined.
pub const INLINED_SIZE: usize = 1_000_000;
/// Shared variables and array elements together.
pub const CELLS: usize = 65_536;
/// Signals, counting each member of a family.
pub const SIGNALS: usize = 65_536;
/// Locals in scope at one position. A `for` counts as two.
pub const LOCALS: usize = 1_024;
/// Threads in the pool at one time.
pub const THREADS: usize = 262_144;
/// Threads in the pool times the most locals that one of them can hold.
pub const POOL_LOCALS: usize = 4 << 20;
/// Operations within one step, which `for` inside `atomic`, `all` and `any` multiply.
pub const STEP_WORK: usize = 4_000_000;
/// Steps for which an attempt at a wait is followed, to see whether it could pass.
pub const ATTEMPT_STEPS: usize = 10_000;
/// Moves in one run, all of which are kept for Back.
pub const MOVES: usize = 500_000;
/// Values in one `choose`.
pub const CHOICES: usize = 65_536;
/// Threads from one fork that need a number, where the text does not say how often that fork runs.
pub const NUMBERED_THREADS: usize = 32;
/// Properties, counting each member of a family.
pub const PROPERTIES: usize = 1_024;
