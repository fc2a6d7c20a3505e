// The rules of threads, locks and memory models.

import { type RuleGroup, rule } from "./rule";

export const locks: RuleGroup = {
  title: "Threads and locks, with shared memory",
  notation:
    "A thread that cannot go on takes ST-Retry, which changes nothing. The threads that sleep on a condition $d$ are $m(d)$.",
  rules: {
    "ST-Lock": rule(
      ["m(l) > 0"],
      "m, `lock`(l); κ ⇝ m[l ↦ m(l) − 1], κ",
      "Takes a free mutex, or one permit of a semaphore. If the lock has a queue, the first failed attempt joins it.",
    ),
    "ST-Unlock": rule(
      [],
      "m, `unlock`(l); κ ⇝ m[l ↦ m(l) + 1], κ",
      "Gives the mutex or the permit back, or hands it to a thread in its queue. Only its holder may unlock a mutex.",
    ),
    "ST-Sleep": rule(
      [],
      "m, `wait`(d, l); κ ⇝ m′, `asleep`(d); `lock`(l); κ",
      "Releases the mutex and falls asleep on the condition, in one step.",
    ),
    "ST-Wake": rule(
      ["θ ∉ m(d)"],
      "m, `asleep`(d); κ ⇝ m, κ",
      "The thread has been woken, and must take the mutex again. On a `spurious condition` it may also wake by itself.",
    ),
    "ST-Notify": rule(
      ["θ ∈ m(d)"],
      "m, `notify`(d); κ ⇝ m[d ↦ m(d) − θ], κ",
      "Wakes one sleeper, or with `notify_all` every sleeper. If there is none, nothing happens.",
    ),
    "ST-Join": rule(["θ ∉ P"], "m, `join` θ; κ ⇝ m, κ", "The threads that it waits for have ended."),
    "ST-Number": rule(
      [],
      "m, `fork` c; κ ⇝ m′, `fork` c; κ",
      "Before a fork, reserves a place for the child in the queues that it may join.",
    ),
    "ST-Noncritical": rule(
      ["κ′ ∈ {κ, `noncritical`; κ}"],
      "m, `noncritical`; κ ⇝ m, κ′",
      "The thread either goes on, and is then trying to enter, or stays. It may stay for ever.",
    ),
    "ST-Enter": rule(
      ["m, κ ⇝ m′, `critical` c; κ′"],
      "m, κ ⇝ m′, `critical` c; κ′",
      "Arriving in a critical section is a part of the step before it.",
    ),
    "ST-Critical": rule([], "m, `critical`; κ ⇝ m, κ", "A critical section with no commands takes one step."),
    "ST-Skip": rule(
      [],
      "m, a: `skip`; κ ⇝ m, κ",
      "A step that does nothing, so that the thread can be seen at a label.",
    ),
    "ST-Choose": rule(
      ["a ≤ v ≤ b"],
      "m, x := `choose`(a..b); κ ⇝ m, x := v; κ",
      "A free choice of a number. It does not have to be fair.",
    ),
  },
};

export const models: RuleGroup = {
  title: "Other memory models",
  notation:
    "Under tso, a thread's store buffer $b$ lists its writes that have not reached memory, oldest first.",
  rules: {
    "ST-Read": rule(
      ["m, x → v"],
      "m, c[x]; κ ⇝ m, c[v]; κ",
      "One read of a command that makes several accesses. Under `tso` it gets the thread's own latest write, if that is still in the buffer.",
    ),
    "ST-Flush": rule(
      [],
      "m, (x ↦ v) b, κ ⇝ m[x ↦ v], b, κ",
      "The oldest write in the buffer reaches memory. In a fair run, every write does.",
    ),
    "ST-Fence": rule(["b = ∅"], "m, b, `fence`; κ ⇝ m, b, κ", "A fence waits until the buffer is empty."),
    "ST-Stall": rule(
      ["b ≠ ∅"],
      "m, b, `fence`; κ ⇝ m, b, `fence`; κ",
      "The step needs an empty buffer, or room in a full one, so nothing happens.",
    ),
  },
};
