// Every rule, for the popovers on their names and for the rule sheet. `ui/Inference` sets the formulas.

import { locks, models } from "./courseRules";
import { type RuleGroup, rule } from "./rule";

export type { Rule } from "./rule";

const plain: RuleGroup = {
  title: "Steps",
  notation:
    "One thread's step is written $κ ⇝ κ′, T$ with the threads that it forks in $T$. The pool's step by thread $θ$ is written $P ⇝_θ P′$. In $P + T$ a new thread gets the highest live ID plus one.",
  rules: {
    "ST-Seq": rule(
      [],
      "(c_1; c_2); κ ⇝ c_1; (c_2; κ), ∅",
      "A sequence is split, so that its first command comes next. This is a step of its own.",
    ),
    "ST-Fork": rule(
      [],
      "`fork` c; κ ⇝ κ, {c; `done`}",
      "The thread goes on, and a child starts on the forked command.",
    ),
    "ST-Loop": rule(
      [],
      "`loop skip`; κ ⇝ `loop skip`; κ, ∅",
      "One round of busy-waiting. It changes nothing.",
    ),
    "TP-Lift": rule(
      ["P(θ) = κ", "κ ⇝ κ′, T"],
      "P ⇝_θ P[θ ↦ κ′] + T",
      "Makes one thread's step a step of the pool, and adds the child if there is one.",
    ),
    "TP-Exit": rule(
      ["P(θ) = `exit`; κ"],
      "P ⇝_θ ∅",
      "`exit` ends every thread at once, the waiting ones too.",
    ),
    "TP-ThreadTerm": rule(
      ["P(θ) = `done`"],
      "P ⇝_θ P − θ",
      "A thread with nothing left to run ends. The others go on.",
    ),
  },
};

const shifts: RuleGroup = {
  title: "View shifts",
  notation:
    "A bundle $r = (O, k)$ has a bag $O$ of chunks and $k$ credits. It satisfies $obs(n)$ if $n ∈ O$, $credit$ if $k ≥ 1$, and $A ∗ B$ if it splits into a part for each.",
  rules: {
    "VS-ObCredIntro": rule(
      [],
      "obs(n) ∗ F ⇚⇛ obs(n + 1) ∗ credit ∗ F",
      "An obligation and a credit are made together, and cancelled together.",
    ),
    "VS-SemImp": rule(
      ["∀r. r ⊨ A → r ⊨ B"],
      "A ⇛ B",
      "Ordinary implication. It can forget credits, and gets anything from `false`, but cannot change the number in an `obs`.",
    ),
    "VS-Trans": rule(["A ⇛ B", "B ⇛ C"], "A ⇛ C", "View shifts can be made one after another."),
  },
};

const proofs: RuleGroup = {
  title: "Proof rules",
  notation: "They are sound: if $⊢ {obs(n)} c {obs(0)}$, then $c$ has no fair infinite run.",
  rules: {
    "PR-Exit": rule(
      [],
      "⊢ {obs(n)} `exit` {false}",
      "`exit` fulfils any number of obligations. Nothing runs after it, so anything may be claimed there.",
    ),
    "PR-Loop": rule(
      [],
      "⊢ {obs(0) ∗ credit} `loop skip` {false}",
      "Busy-waiting needs a credit and no obligations. The loop never finishes, so anything may be claimed after it.",
    ),
    "PR-Fork": rule(
      ["⊢ {obs(n_f) ∗ A} c {obs(0)}"],
      "⊢ {obs(n_f + n_m) ∗ A} `fork` c {obs(n_m)}",
      "The parent hands the child some of its obligations and credits. The child must owe nothing when it ends.",
    ),
    "PR-Seq": rule(
      ["⊢ {A} c_1 {B}", "⊢ {B} c_2 {C}"],
      "⊢ {A} c_1; c_2 {C}",
      "What holds after the first command is what the second starts with.",
    ),
    "PR-Frame": rule(
      ["⊢ {A} c {B}"],
      "⊢ {A ∗ F} c {B ∗ F}",
      "Resources that a command does not need are still there after it.",
    ),
    "PR-ViewShift": rule(
      ["A ⇛ A′", "⊢ {A′} c {B′}", "B′ ⇛ B"],
      "⊢ {A} c {B}",
      "A view shift may be made before a command and after it.",
    ),
    "PR-Skip": rule(
      [],
      "⊢ {A} `skip` {A}",
      "For a thread with nothing to do. The paper has no such command.",
    ),
  },
};

const annotated: RuleGroup = {
  title: "Annotated steps",
  notation:
    "A thread $t = ⟨n, k, κ⟩$ holds $n$ obligations and $k$ credits, and has $κ$ left to run. The GS rules are ghost steps, which do not count for fairness.",
  rules: {
    "GS-ObCredIntro": rule(
      [],
      "⟨n, k, κ⟩ ⇝ ⟨n + 1, k + 1, κ⟩",
      "A ghost step that makes one obligation and one credit together.",
    ),
    "GS-ObCredCancel": rule(
      ["n ≥ 1", "k ≥ 1"],
      "⟨n, k, κ⟩ ⇝ ⟨n − 1, k − 1, κ⟩",
      "A ghost step that cancels an obligation against a credit of the same thread.",
    ),
    "RA-ST-Seq": rule(
      [],
      "⟨n, k, (c_1; c_2); κ⟩ ⇝ ⟨n, k, c_1; (c_2; κ)⟩, ∅",
      "The same as ST-Seq. The bundle stays as it is.",
    ),
    "RA-ST-Fork": rule(
      ["n = n_f + n_m", "k = k_f + k_m"],
      "⟨n, k, `fork` c; κ⟩ ⇝ ⟨n_m, k_m, κ⟩, {⟨n_f, k_f, c; `done`⟩}",
      "The same as ST-Fork, and the parent gives the child any part of its obligations and credits.",
    ),
    "RA-ST-Loop": rule(
      ["n = 0", "k ≥ 1"],
      "⟨n, k, `loop skip`; κ⟩ ⇝ ⟨n, k, `loop skip`; κ⟩, ∅",
      "A thread may busy-wait only if it owes nothing and holds a credit. It keeps the credit.",
    ),
    "RA-TP-Lift": rule(
      ["P(θ) = t", "t ⇝ t′, T"],
      "P ⇝_θ P[θ ↦ t′] + T",
      "Makes one thread's annotated step a step of the pool.",
    ),
    "RA-TP-Exit": rule(
      ["P(θ) = ⟨n, k, `exit`; κ⟩"],
      "P ⇝_θ ∅",
      "The same as TP-Exit. Exiting fulfils every obligation, so the thread may hold any bundle.",
    ),
    "RA-TP-ThreadTerm": rule(
      ["P(θ) = ⟨n, k, `done`⟩", "n = 0"],
      "P ⇝_θ P − θ",
      "A thread may end only if it owes nothing. Its credits are dropped.",
    ),
  },
};

const memory: RuleGroup = {
  title: "Steps with shared memory",
  notation:
    "These are busywait's own. Here $m$ is the shared memory with the thread's locals, and $m, e → v, m′$ says that $e$ gives $v$ and leaves $m′$. Only $`cas`$, $`faa`$ and $`swap`$ make that differ from $m$.",
  rules: {
    "ST-Assign": rule(
      ["m, e → v, m′"],
      "m, x := e; κ ⇝ m′[x ↦ v], κ",
      "Shared memory is written. The whole assignment is one step, however many variables it reads.",
    ),
    "ST-Local": rule(
      ["m, e → v, m′"],
      "m, `let` x = e; κ ⇝ m′[x ↦ v], κ",
      "A local variable gets its value, or a call gets its arguments. Right after that, other threads may change what was read.",
    ),
    "ST-Branch": rule(
      ["m, e → b, m′"],
      "m, `if` e c_true `else` c_false; κ ⇝ m′, c_b; κ",
      "The condition of an `if` or a `while` is evaluated, in one step.",
    ),
    "ST-Assert": rule(
      ["m, e → true, m′"],
      "m, `assert` e; κ ⇝ m′, κ",
      "If the condition does not hold, this is a fault, which ends the program.",
    ),
    "ST-Await": rule(
      ["m, e → true, m′"],
      "m, `await` e; κ ⇝ m′, κ",
      "The condition holds, so the wait is over.",
    ),
    "ST-Retry": rule(
      ["m, e → false, m′"],
      "m, `await` e; κ ⇝ m′, `await` e; κ",
      "One round of busy-waiting. The thread will try again at its next turn.",
    ),
    "ST-Atomic": rule(
      ["m, c; `done` ⇝ … ⇝ m′, `done`"],
      "m, `atomic` c; κ ⇝ m′, κ",
      "The whole block runs in one step, so no other thread can run in the middle of it.",
    ),
    "ST-Either": rule(
      ["i ∈ {0, 1}"],
      "m, `either` c_0 `or` c_1; κ ⇝ m, c_i; κ",
      "A free choice. It does not have to be fair: the same branch may be taken every time.",
    ),
    "ST-Progress": rule(
      [],
      "m, `progress`; κ ⇝ m, κ",
      "A step that does useful work, such as answering a request.",
    ),
    "ST-For": rule(
      ["m, e → a, m′", "m′, e′ → b, m′′"],
      "m, `for` i `in` e..e′ c; κ ⇝ m′′, c[a/i]; …; c[b/i]; κ",
      "Both ends are evaluated, once. Starting the next round does not take a step.",
    ),
  },
};

export const ruleGroups = [plain, shifts, proofs, annotated, memory, locks, models];
