//! The names of steps.

use super::program::{Node, Op};

/// The first five are the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    Seq,
    Fork,
    Loop,
    Exit,
    ThreadTerm,
    Assign,
    Local,
    Branch,
    Await,
    /// An attempt at an `await` that failed.
    Retry,
    Assert,
    Atomic,
    Either,
    Progress,
    For,
    Choose,
    /// One read of a command that makes several accesses.
    Read,
    /// An attempt to take a mutex or a permit.
    Lock,
    /// Giving one back.
    Unlock,
    /// Releasing a mutex and falling asleep on a condition.
    Sleep,
    Wake,
    Notify,
    Join,
    /// Branch 0 goes on, and branch 1 stays.
    Noncritical,
    /// Arriving in a critical section, which is a part of the step before.
    Enter,
    Critical,
    Fence,
    /// A step that has to wait for the thread's store buffer.
    Stall,
    Flush,
    /// A step that does nothing, so that a thread can be seen at a label.
    Skip,
    /// Giving a number to a thread that is about to be forked.
    Number,
}

impl Node {
    /// The rule of a step from here, unless it fails or stalls.
    pub fn rule(&self) -> Rule {
        self.rule.unwrap_or(match self.op {
            Op::Seq { .. } | Op::Jump { .. } => Rule::Seq,
            Op::Fork(_) => Rule::Fork,
            Op::Loop { .. } => Rule::Loop,
            Op::Exit => Rule::Exit,
            Op::Done { .. } => Rule::ThreadTerm,
            Op::Write { .. } | Op::Evaluate { .. } => Rule::Assign,
            Op::Bind { .. } => Rule::Local,
            Op::Branch { .. } => Rule::Branch,
            Op::Await { .. } => Rule::Await,
            Op::Assert { .. } => Rule::Assert,
            Op::Atomic { .. } => Rule::Atomic,
            Op::Either { .. } => Rule::Either,
            Op::Choose { .. } => Rule::Choose,
            Op::Progress { .. } => Rule::Progress,
            Op::ForStart { .. } | Op::ForNext { .. } => Rule::For,
        })
    }
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Self::Seq => "ST-Seq",
            Self::Fork => "ST-Fork",
            Self::Loop => "ST-Loop",
            Self::Exit => "TP-Exit",
            Self::ThreadTerm => "TP-ThreadTerm",
            Self::Assign => "ST-Assign",
            Self::Local => "ST-Local",
            Self::Branch => "ST-Branch",
            Self::Await => "ST-Await",
            Self::Retry => "ST-Retry",
            Self::Assert => "ST-Assert",
            Self::Atomic => "ST-Atomic",
            Self::Either => "ST-Either",
            Self::Progress => "ST-Progress",
            Self::For => "ST-For",
            Self::Choose => "ST-Choose",
            Self::Read => "ST-Read",
            Self::Lock => "ST-Lock",
            Self::Unlock => "ST-Unlock",
            Self::Sleep => "ST-Sleep",
            Self::Wake => "ST-Wake",
            Self::Notify => "ST-Notify",
            Self::Join => "ST-Join",
            Self::Noncritical => "ST-Noncritical",
            Self::Enter => "ST-Enter",
            Self::Critical => "ST-Critical",
            Self::Fence => "ST-Fence",
            Self::Stall => "ST-Stall",
            Self::Flush => "ST-Flush",
            Self::Skip => "ST-Skip",
            Self::Number => "ST-Number",
        }
    }
}
