// The short reference to the language. Help shows it, and the editor completes its words.

/** How it is written, what it means, and the words that it explains. */
type Row = [form: string, meaning: string, words?: string];

export const language: Record<string, Row[]> = {
  "The paper's language": [
    ["`exit`", "End the whole program.", "exit"],
    ["`loop skip`", "Busy-wait for ever.", "skip"],
    ["`fork c`, `fork { … }`", "Start a thread.", "fork"],
    ["`c; c`", "Run one command after the other. A new line does the same as `;`."],
    [
      "`{obs(1) * credit}`",
      "An assertion, between any two commands. It may also hold `credit(2)`, `true` and `false`.",
      "obs credit",
    ],
  ],
  Variables: [
    [
      "`var flag = false`",
      "A shared variable, here `true` or `false`. Also `var n: 0..3 = 0` and `var a[3] = 0`.",
      "var true false",
    ],
    ["`const N = 3`", "A constant. With `const N: 1.. = 3`, the proof covers every N from 1 on.", "const"],
    ["`let y = e`", "A local variable, which only this thread sees.", "let"],
    ["`x := e`", "Write a variable. Also `x = e`, `x += e` and `x++`."],
    ["`enum State { Idle, Busy }`", "Values that have names.", "enum"],
    [
      "`struct Node { locked: bool }`",
      "A group of fields. Declare `var n: Node`, and write `n.locked`.",
      "struct",
    ],
  ],
  Commands: [
    ["`await e`", "Busy-wait until `e` holds.", "await"],
    ["`if e { … } else { … }`", "Run one of two blocks.", "if else"],
    ["`while e { … }`, `loop { … }`", "Repeat a block. Also `do { … } while e`.", "while loop do"],
    ["`for i in 1..3 { … }`", "Repeat a block for 1, 2 and 3. Both ends are included.", "for"],
    ["`break`, `continue`", "Leave the loop, or start its next round.", "break continue"],
    ["`atomic { … }`", "Run the block as one step.", "atomic"],
    ["`either { … } or { … }`", "A free choice between blocks.", "either"],
    [
      "`proc add(ref x, n) { … }`",
      "A procedure. It may `return` a value, but it may not call itself.",
      "proc ref return",
    ],
    ["`assert e`", "Stop with a fault unless `e` holds.", "assert"],
  ],
  Operators: [
    [
      "`!e`, `-e`, `~e`",
      "Not, minus, and every bit flipped. These bind most tightly, and each row down to `?` less so.",
    ],
    ["`*`, `/`, `%`", "Multiply, divide, and the remainder, which is never negative."],
    ["`+`, `-`", "Add and subtract."],
    ["`<<`, `>>`, `&`, `^`, `|`", "Shift bits, and combine them with and, exclusive or, and or."],
    ["`<`, `<=`, `>`, `>=`, `==`, `!=`", "Compare two values."],
    ["`&&`, `||`", "And, and or. The right side is evaluated only if it is needed."],
    ["`c ? a : b`", "`a` if `c` holds, and otherwise `b`."],
    [
      "`x++`, `x--`, `++x`, `--x`",
      "Change `x` by 1. The first two give the old value, and the others the new one.",
    ],
    ["`all(i in 0..2, e)`", "Whether `e` holds for every `i`. `any` asks for at least one.", "all any"],
    ["`choose(1..6)`", "A free choice of a number.", "choose"],
  ],
  "Atomic operations": [
    [
      "`cas(x, old, new)`",
      "In one step, write `new` if `x` is `old`, and say whether it was.",
      "cas compare_and_swap",
    ],
    [
      "`faa(x, n)`, `swap(x, v)`",
      "In one step, add `n` or write `v`, and give the old value. Also `fetch_sub`.",
      "faa swap fetch_add fetch_sub exchange",
    ],
    ["`test_and_set(x)`", "In one step, set `x` and give the old value.", "test_and_set"],
    [
      "`fetch_or(x, m)`",
      "In one step, change bits and give the old value. Also `fetch_and`.",
      "fetch_or fetch_and",
    ],
  ],
  Threads: [
    [
      "`thread P[i in 0..1] { … }`",
      "Threads that run from the start. For one, write `thread P { … }`.",
      "thread",
    ],
    ["`join`, `join P`", "Wait for all children, or for `P`. `let t = fork c` names a child.", "join"],
    ["`co a || b oc`", "Run `a` and `b` as threads, and wait for both."],
  ],
  Locks: [
    ["`mutex m`", "A lock that one thread can hold.", "mutex"],
    ["`lock(m)`, `unlock(m)`", "Wait for the mutex and take it, or give it back.", "lock unlock"],
    ["`trylock(m)`", "Take the mutex if it is free, and say whether it was.", "trylock"],
    ["`semaphore s = 1`", "A counter of permits.", "semaphore"],
    ["`wait(s)`, `signal(s)`", "Wait for a permit and take it, or add one.", "wait"],
    [
      "`condition c`",
      "A place where threads sleep. `wait(c, m)` releases `m`, sleeps, and takes `m` again.",
      "condition",
    ],
    ["`notify(c)`", "Wake one sleeper, if there is one.", "notify"],
    ["`notify_all(c)`", "Wake every sleeper.", "notify_all"],
    ["`waiting(c)`", "The number of sleepers.", "waiting"],
    [
      "`fifo mutex m`",
      "It serves the thread that has waited longest. Also for semaphores and conditions.",
      "fifo",
    ],
    ["`weak semaphore s = 1`", "It hands a permit to one of the waiting threads.", "weak"],
    ["`spurious condition c`", "A sleeper may also wake by itself.", "spurious"],
  ],
  Properties: [
    [
      "`critical`, `noncritical`",
      "Ask for mutual exclusion, deadlock freedom and starvation freedom.",
      "critical noncritical",
    ],
    ["`invariant name: e`", "`e` must hold in every state.", "invariant"],
    ["`finally name: e`", "`e` must hold when the program ends.", "finally"],
    ["`property name: a leadsto b`", "Whenever `a` holds, `b` must hold then or later.", "property leadsto"],
    ["`asking: lock(m)`", "A label. In a property, `P[0]@asking` says that the thread is there."],
    ["`progress`", "A step that every fair run must take again and again.", "progress"],
    ["`fairness strong`", "A wait that could pass again and again does pass.", "fairness strong"],
  ],
  "Memory models": [
    [
      "`memory statements`",
      "A whole assignment or condition is one step. This is the default.",
      "memory statements",
    ],
    ["`memory accesses`", "Each read or write of shared memory is one step.", "accesses"],
    ["`memory tso`", "The same, and writes wait in a buffer, as on x86.", "tso"],
    ["`fence`", "Wait until this thread's buffer is empty.", "fence"],
  ],
  "Proofs with signals": [
    [
      "`signal s level 1 means e`",
      "A signal that is set while `e` holds. While it is unset, one thread owes it.",
      "signal level means",
    ],
    ["`signal s counts e`", "A signal with `e` obligations. It is set when `e` is 0.", "counts"],
    ["`fork owing s { … }`", "Hand an obligation to the child.", "owing"],
    ["`ghost var g = 0`", "A variable that exists only for the proof.", "ghost"],
    ["`{obs(s) * x > 0}`", "An assertion: the thread owes exactly `s`, and `x > 0` holds."],
  ],
};
