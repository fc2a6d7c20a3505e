/** Each rule's statement, and what it says in words. */
export const rules = {
  "ST-Seq": [
    "(c₁; c₂); κ  ⇝  c₁; (c₂; κ)",
    "A sequence is opened, so that its first command comes next. This is a step of its own.",
  ],
  "ST-Fork": [
    "fork c; κ  ⇝  κ,  with a new thread c; done",
    "The thread goes on, and a child starts on the forked command.",
  ],
  "ST-Loop": ["loop skip; κ  ⇝  loop skip; κ", "One round of busy-waiting. It changes nothing."],
  "ST-Assign": [
    "x := e; κ  ⇝  κ",
    "Shared memory is written. The whole assignment is one step, however many variables it reads.",
  ],
  "ST-Local": [
    "let x = e; κ  ⇝  κ",
    "A local is given its value, or a call its arguments. Other threads may change what was read right after.",
  ],
  "ST-Branch": [
    "if e c₁ else c₂; κ  ⇝  c₁; κ  or  c₂; κ",
    "The condition of an `if` or a `while` is evaluated, in one step.",
  ],
  "ST-Await": ["await e; κ  ⇝  κ,  if e holds", "The condition holds, so the wait is over."],
  "ST-Retry": [
    "await e; κ  ⇝  await e; κ,  if e does not hold",
    "One round of busy-waiting. The thread will try again at its next turn.",
  ],
  "ST-Assert": [
    "assert e; κ  ⇝  κ,  if e holds",
    "If the condition does not hold, this is a fault, which ends the program.",
  ],
  "ST-Atomic": [
    "atomic c; κ  ⇝  κ",
    "The whole block runs in one step, so no other thread can come between.",
  ],
  "ST-Either": [
    "either c₁ or c₂; κ  ⇝  c₁; κ  or  c₂; κ",
    "A free choice. It need not be fair: the same branch may be taken every time.",
  ],
  "ST-Progress": ["progress; κ  ⇝  κ", "A step that answers the outside world."],
  "ST-For": [
    "for i in a..b c; κ  ⇝  c with i = a, and so on; κ",
    "Both ends are evaluated, once. Going round takes no step of its own.",
  ],
  "TP-Lift": [
    "a thread steps, so the pool steps",
    "Carries one thread's step to the pool, and adds the child if there is one.",
  ],
  "TP-Exit": [
    "a thread is at exit; κ,  so the pool becomes ∅",
    "`exit` ends every thread at once, the waiting ones too.",
  ],
  "TP-ThreadTerm": [
    "a thread is at done,  so it leaves the pool",
    "A thread with nothing left to run ends. The others go on.",
  ],
  "GS-ObCredIntro": [
    "(n, k)  ⇝  (n + 1, k + 1)",
    "A ghost step that makes one obligation and one credit together.",
  ],
  "GS-ObCredCancel": [
    "(n + 1, k + 1)  ⇝  (n, k)",
    "A ghost step that cancels an obligation against a credit of the same thread.",
  ],
  "RA-ST-Seq": ["(c₁; c₂); κ  ⇝  c₁; (c₂; κ)", "As ST-Seq. The bundle stays as it is."],
  "RA-ST-Fork": [
    "(n + n′, k + k′)  ⇝  (n, k),  and (n′, k′) for the child",
    "As ST-Fork, and the parent gives the child any part of its obligations and credits.",
  ],
  "RA-ST-Loop": [
    "needs no obligation and at least one credit",
    "A thread may busy-wait only if it owes nothing and holds a credit. It keeps the credit.",
  ],
  "RA-TP-Lift": ["a thread steps, so the pool steps", "Carries one thread's annotated step to the pool."],
  "RA-TP-Exit": [
    "a thread is at exit; κ,  so the pool becomes ∅",
    "As TP-Exit. Exiting fulfils every obligation, so any bundle will do.",
  ],
  "RA-TP-ThreadTerm": [
    "needs no obligation",
    "A thread may end only if it owes nothing. Its credits are dropped.",
  ],
  "PR-Exit": [
    "⊢ {obs(n)} exit {false}",
    "`exit` fulfils any number of obligations. Nothing runs after it, so anything may be claimed there.",
  ],
  "PR-Loop": [
    "⊢ {obs(0) ∗ credit} loop skip {false}",
    "Busy-waiting takes a credit and no obligations. The loop never finishes, so anything may be claimed after it.",
  ],
  "PR-Skip": [
    "⊢ {A} skip {A}",
    "A thread with nothing to do keeps what it holds. The paper has no `skip`, so this rule is an addition.",
  ],
  "PR-Fork": [
    "⊢ {obs(n) ∗ A} c {obs(0)}  gives\n⊢ {obs(n + m) ∗ A} fork c {obs(m)}",
    "The parent hands the child some of its obligations and credits. The child must end owing nothing.",
  ],
  "PR-Seq": [
    "⊢ {A} c₁ {B}  and  ⊢ {B} c₂ {C}  give\n⊢ {A} c₁; c₂ {C}",
    "What holds after the first command is what the second starts with.",
  ],
  "PR-Frame": [
    "⊢ {A} c {B}  gives  ⊢ {A ∗ F} c {B ∗ F}",
    "Resources that a command does not need are still there after it.",
  ],
  "PR-ViewShift": [
    "A ⇛ A′,  ⊢ {A′} c {B′}  and  B′ ⇛ B  give\n⊢ {A} c {B}",
    "A view shift may be made before a command and after it.",
  ],
  "VS-ObCredIntro": [
    "obs(n) ∗ F  ⇚⇛  obs(n + 1) ∗ credit ∗ F",
    "An obligation and a credit are made together, and cancelled together.",
  ],
  "VS-SemImp": [
    "A ⇛ B  if every bundle of A satisfies B",
    "Plain implication. It can forget credits, and gets anything from `false`, but cannot change the number in an `obs`.",
  ],
  "VS-Trans": ["A ⇛ B  and  B ⇛ C  give  A ⇛ C", "View shifts can be made one after another."],
} satisfies Record<string, [string, string]>;
