//! Words that are keywords only where a name could not stand, so that any of them may be a name.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    // These begin a command.
    Join,
    Co,
    Do,
    Critical,
    Noncritical,
    Fence,
    Ghost,

    // These begin a declaration.
    Thread,
    Procedure,
    Integer,
    Boolean,
    Enum,
    Struct,
    Mutex,
    Semaphore,
    Condition,
    Fifo,
    Strong,
    Weak,
    Spurious,
    Invariant,
    Finally,
    Property,
    Fairness,
    Memory,

    Oc,
    LeadsTo,
    Counts,
    Choose,
    /// A built-in call that gives no value, such as `lock`.
    Operation,
    /// A built-in call that gives one, such as `trylock`.
    Function,
}

/// In any letter case. Where a word has several spellings, the first is ours.
pub const WORDS: &[(&str, Word)] = &[
    ("join", Word::Join),
    ("co", Word::Co),
    ("cobegin", Word::Co),
    ("parbegin", Word::Co),
    ("oc", Word::Oc),
    ("coend", Word::Oc),
    ("parend", Word::Oc),
    ("do", Word::Do),
    ("critical", Word::Critical),
    ("noncritical", Word::Noncritical),
    ("fence", Word::Fence),
    ("ghost", Word::Ghost),
    ("thread", Word::Thread),
    ("process", Word::Thread),
    ("procedure", Word::Procedure),
    ("function", Word::Procedure),
    ("func", Word::Procedure),
    ("fn", Word::Procedure),
    ("def", Word::Procedure),
    ("void", Word::Procedure),
    ("int", Word::Integer),
    ("integer", Word::Integer),
    ("bool", Word::Boolean),
    ("boolean", Word::Boolean),
    ("enum", Word::Enum),
    ("struct", Word::Struct),
    ("mutex", Word::Mutex),
    ("semaphore", Word::Semaphore),
    ("sem", Word::Semaphore),
    ("condition", Word::Condition),
    ("cond", Word::Condition),
    ("condvar", Word::Condition),
    ("fifo", Word::Fifo),
    ("strong", Word::Strong),
    ("weak", Word::Weak),
    ("spurious", Word::Spurious),
    ("invariant", Word::Invariant),
    ("finally", Word::Finally),
    ("property", Word::Property),
    ("leadsto", Word::LeadsTo),
    ("fairness", Word::Fairness),
    ("memory", Word::Memory),
    ("counts", Word::Counts),
    ("choose", Word::Choose),
];

/// Lowering gives these their meaning. The parser needs only to know that they are calls.
const OPERATIONS: &[&str] = &[
    "lock",
    "unlock",
    "acquire",
    "release",
    "wait",
    "P",
    "V",
    "down",
    "up",
    "post",
    "notify",
    "notify_all",
    "notifyAll",
    "broadcast",
];
const FUNCTIONS: &[&str] = &[
    "trylock",
    "waiting",
    "random",
    "fetch_add",
    "fetch_sub",
    "fetch_or",
    "fetch_and",
    "exchange",
    "test_and_set",
    "compare_and_swap",
];

impl Word {
    pub fn of(text: &str) -> Option<Word> {
        let keyword = WORDS.iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(text));
        keyword
            .map(|&(_, word)| word)
            .or_else(|| OPERATIONS.contains(&text).then_some(Word::Operation))
            .or_else(|| FUNCTIONS.contains(&text).then_some(Word::Function))
    }

    pub fn is_command(self) -> bool {
        use Word::*;
        matches!(self, Join | Co | Do | Critical | Noncritical | Fence | Ghost)
    }

    pub fn is_declaration(self) -> bool {
        use Word::*;
        matches!(self, Thread | Procedure | Integer | Boolean | Enum | Struct | Fairness | Memory)
            || self.is_lock()
            || self.is_property()
    }

    /// Whether it can begin the type of a lock.
    pub fn is_lock(self) -> bool {
        use Word::*;
        matches!(self, Mutex | Semaphore | Condition | Fifo | Strong | Weak | Spurious)
    }

    pub fn is_property(self) -> bool {
        matches!(self, Word::Invariant | Word::Finally | Word::Property)
    }

    pub fn is_built_in(self) -> bool {
        matches!(self, Word::Operation | Word::Function)
    }
}
