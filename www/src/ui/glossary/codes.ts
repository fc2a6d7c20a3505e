export const codes = {
  "no-credit":
    "A thread reaches `loop skip` with no credit. A credit comes with an obligation, so some other thread has to take that obligation and exit.",
  "waits-owing":
    "A thread reaches `loop skip` while it holds an obligation, so it would wait for itself. Pass the obligation to a child that exits.",
  "ends-owing":
    "A thread ends while it still owes something, so the threads that depend on it would wait for ever. It has to exit, set the signal, or pass it to a child.",
  "bad-shift":
    "An assertion does not follow from what the thread holds before it. A view shift makes and cancels pairs, and never raises credits minus obligations.",
  "bad-split":
    "What the child and the parent hold after a `fork` does not add up to what the parent held before. Nothing can be copied, and no obligation can be lost.",
  "no-chunk":
    "A thread reaches a command with no `obs(n)`. Each rule needs to know what the thread owes, and a thread cannot get back a chunk that it has forgotten.",
  "missing-assertion":
    "Strict mode infers nothing, so each `exit`, `loop skip` and `fork` needs an assertion directly before and after it. In a program with memory, write one before each command.",
  "sets-unowed":
    "A step sets a signal, or lowers its count, by more than its thread owes. Hand the obligation to that thread with `owing`.",
  "gives-unowed":
    "A `fork owing` hands over a signal that the parent does not owe at that moment: it is set, or another thread has it.",
  "unjustified-loop":
    "A thread can repeat a loop for ever, and no signal explains why the loop will end. It must wait for an unset signal with a lower level than every signal it owes. Add a signal for the event, or change the levels.",
  "fork-in-loop":
    "The signal check needs finitely many threads, so it allows no `fork` inside `while` or `loop`. A `for` is fine.",
  "too-many-views":
    "The signal check reached its limit, so it gives no answer. It lets a step repeat any number of times, so give each counter the smallest range that fits.",
  "not-established":
    "An assertion does not follow from the step before it, or an invariant does not hold at the start or after some step.",
  unstable:
    "Another thread can make an assertion false while its own thread stands still. An assertion must survive every step of every other thread.",
  "fault-not-ruled-out":
    "The proof shows that the program ends, but a fault ends it too. The outline does not say enough to rule out a fault here. There may be none.",
  "exclusion-not-shown":
    "The outline allows two threads in critical sections at once. To rule that out, both should owe the same obligation, or know things that contradict each other.",
  "signal-faults":
    "An annotation or some ghost code faults in some state, or a count is below 0. The proof is wrong, not the program.",
};
