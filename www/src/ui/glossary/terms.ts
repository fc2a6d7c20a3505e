export const terms = {
  "busy-waiting":
    "Waiting by repeating a loop until something happens. The thread keeps taking steps, so it never blocks.",
  thread:
    "A list of commands that runs beside the other threads. All threads share the same memory. A new thread gets the highest number in use plus one.",
  step: "The smallest thing that a thread does, such as one assignment or one test. No other thread can move in the middle of a step.",
  run: "The steps of all threads in one order, from the start of the program. A program usually has many runs.",
  pool: "The threads that are alive. The program has ended when the pool is empty.",
  continuation: "The commands that a thread still has to run. It ends in `done`.",
  schedule: "The list of the threads that take each step, in order.",
  scheduler:
    "It picks the thread that takes the next step. A program cannot choose its scheduler, so it has to work with every fair one.",
  "round-robin": "The scheduler that gives each thread one step in turn. It is fair.",
  fair: "A run is fair if every thread that has not ended gets another step sooner or later. Every run that ends is fair.",
  starve:
    "The scheduler starves a thread if it never gives it another step, although the thread has not ended. Such a run is unfair.",
  cycle:
    "Steps that lead back to the state they began in, so they can be repeated for ever. Repeating them is fair if every thread takes a step in the cycle.",
  stem: "The steps that lead from the start to a cycle.",
  terminates:
    "No fair run goes on for ever. An unfair run still may, if it starves the thread that would end the wait.",
  diverges:
    "In some fair run, something that should happen never does. For example, the program never ends. So the program is wrong, and not the scheduler.",
  live: "The program need not end, and every property holds. If it has `progress`, every fair run that goes on for ever takes such a step again and again.",
  progress:
    "A step that does useful work, such as answering a request. A server does not have to end, but it must keep taking such steps.",
  fault:
    "A failed `assert`, a value outside its range, an index outside its array, an overflow or a division by zero. It ends the program.",
  state:
    "All that matters at one moment: the shared memory, the threads that are alive, and where each is, with its own variables.",
  explorer:
    "The tool that tries every schedule and every choice. It ignores annotations and finds out what the program really does.",
  atomic:
    "Done in one step, so no other thread can run in the middle of it. Each assignment and each condition is atomic, unless the program has a `memory` line.",
  race: "A result that depends on which thread steps first, as when two threads read a counter before either writes it.",
  obligation:
    "A promise that one thread holds in a proof. In the paper it is a promise to exit, and its holder may neither busy-wait nor end. With shared memory it is a promise to make a signal's condition true, or to lower its count.",
  credit:
    "The right to busy-wait. A credit is made together with an obligation, so while one thread waits, another has promised to exit.",
  chunk:
    "One `obs(n)`: the statement that a thread holds exactly n obligations. A thread has one chunk, which cannot be split or copied.",
  bundle:
    "What a thread holds in the proof: its obligations and its credits. The program itself cannot see it.",
  complete: "A bundle is complete if it has exactly one `obs` chunk. A thread's bundle always is.",
  balance:
    "Credits minus obligations. Making or cancelling a pair does not change it, and no view shift can raise it.",
  ledger:
    "All threads' obligations and credits, added up. They are made and cancelled in pairs, so the two sums differ only by what the program started with, and by the credits of threads that have ended.",
  assertion:
    "A claim in braces about what a thread holds or knows at that place in the program, such as `{obs(0) ∗ credit}` or `{x > 0}`.",
  stable: "An assertion is stable if no step of another thread can make it false.",
  "inferred assertion":
    "An assertion that the checker found by itself. It is shown in grey, and is not part of your text.",
  "separating conjunction":
    "`A ∗ B` holds if the bundle splits into one part for A and another for B. So `credit ∗ credit` needs two credits. Type it as `*`.",
  triple:
    "`{A} c {B}`: a thread that starts c holding A never gets stuck in it, and holds B if c ever finishes.",
  precondition:
    "What a thread holds before a command. A whole program starts with `obs(0)` unless its first assertion says otherwise.",
  postcondition: "What a thread holds after a command. It is `false` after a command that never finishes.",
  outline: "A proof written as assertions between the commands of the program.",
  derivation: "A proof as a tree, in which each triple follows from those above it by one rule.",
  premise: "Something that a rule needs before it can be used. Premises stand above the line.",
  frame: "Resources that a command does not touch. They are the same before and after it.",
  "view shift":
    "`A ⇛ B`: a thread that holds A can get B without a real step, by making or cancelling pairs or by forgetting something.",
  strict:
    "In strict mode nothing is inferred: each command needs an assertion before and after it, and the two must fit its rule.",
  proved: "The rules of the logic give a proof, so no fair run goes on for ever.",
  conditional:
    "The outline is a correct proof, but it assumes something or ends with an obligation, so it says nothing about termination.",
  rejected: "The rules give no proof with these annotations. The program may still be right.",
  "ghost step":
    "A step of the proof, not of the program: it makes or cancels a pair of an obligation and a credit. It does not count for fairness.",
  "ghost variable":
    "A variable that only properties and proofs read, declared with `ghost var`. It does not change what the program does.",
  "real step": "A step of the program itself, and not a ghost step.",
  plain: "The run as the machine sees it, with no obligations or credits.",
  annotated:
    "The same run with what each thread holds in the proof. A step is allowed only if the thread holds what it needs.",
  guided: "A run that takes its ghost steps, and the shares at its forks, from the proof.",
  share: "The part of its obligations and credits that a parent gives to the child at a fork.",
  stuck:
    "The rules refuse this thread's next real step: it would wait without a credit or while owing, or end while owing.",
  safe: "A bundle is safe if ghost steps and shares can still be chosen so that neither the thread nor its descendants get stuck.",
  sound: "A logic is sound if all that it proves is true. Here, every proved program terminates.",
  Coq: "A program that checks mathematical proofs. busywait can save a proof as a file for Coq, so that you need not trust its own checker.",
  "program order graph":
    "A node for each step of a run, with an edge to the same thread's next step, and from a fork to the child's first.",
  prefix: "A set of nodes of the program order graph that also contains every node before any of its nodes.",
  "sibling-closed": "A prefix is sibling-closed if it has both successors of each fork, or neither.",
  leaf: "A node of a prefix that has no successor in the prefix.",
  "leaf-sum lemma":
    "Over the leaves of a finite sibling-closed prefix, obligations minus credits is what it was at the start.",
  signal:
    "A name, in a proof, for an event that threads wait for. It is set while its `means` condition holds, and no command sets it. While it is unset, one thread owes it. With `counts` it has several obligations, and is set when none is left.",
  level:
    "A number that puts the signals in order. A thread may wait only for a signal whose level is lower than that of every signal it owes. So threads can never wait for each other in a ring.",
  owes: "A thread that owes a signal has to make its condition true, or hand it to a child with `fork owing`, before it ends.",
  view: "What one thread sees: its own position, locals and owed signals, and the shared memory. The signal check never looks at two threads at once.",
  ladder:
    "The signals in order of level. In a proved program, every waiting thread has an unset signal below all that it owes.",
};
