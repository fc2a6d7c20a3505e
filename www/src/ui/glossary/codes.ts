export const codes = {
  "no-credit":
    "A `loop skip` is reached with no credit. A credit comes with an obligation, so some other thread has to take that obligation and exit.",
  "waits-owing":
    "A `loop skip` is reached while holding an obligation. The thread would be waiting for itself: pass the obligation to a child that exits.",
  "ends-owing":
    "A thread ends while it still owes something, so whoever counts on it would wait for ever. It has to exit, set the signal, or hand it on.",
  "bad-shift":
    "An assertion does not follow from what is held before it. A view shift makes and cancels pairs, and never raises credits minus obligations.",
  "bad-split":
    "What the child and the parent hold after a `fork` does not add up to what the parent held before. Nothing can be copied, and no obligation lost.",
  "no-chunk":
    "A command is reached with no `obs(n)`. Each rule needs to know what the thread owes, and a chunk that was forgotten cannot be had back.",
  "missing-assertion":
    "Strict mode infers nothing, so each `exit`, `loop skip` and `fork` needs an assertion directly before and after it.",
  "sets-unowed":
    "A step sets a signal that its thread does not owe. Hand the signal to that thread with `fork owing`.",
  "gives-unowed":
    "A `fork owing` hands over a signal that the parent does not owe at that moment: it is set, or another thread has it.",
  "unjustified-loop":
    "A thread can go round a loop for ever without waiting for an unset signal below all that it owes. It needs a signal for the event, or other levels.",
  "fork-in-loop":
    "The signal check needs finitely many threads, so it allows no `fork` inside `while` or `loop`. A `for` is fine.",
  "too-many-views":
    "The signal check reached its limit, and claims nothing. It lets a step repeat any number of times, so give each counter the tightest range that fits.",
  "signal-faults":
    "A signal's level or meaning, or an index after `owing`, cannot be evaluated in some state. The annotation is wrong, not the program.",
};
