/** The words of a concurrency course: properties, locks and memory models. */
export const course = {
  property:
    "A claim about all runs of a program, such as an `invariant` or mutual exclusion. Each one gets its own answer, and its own run if it fails.",
  invariant: "A condition that must be true at the start and after every step.",
  "no faults": "No run meets a fault, such as a failed `assert` or a value outside its range.",
  termination: "Every fair run ends.",
  lock: "Something that only one thread can hold at a time. A thread takes it before it uses shared data, and frees it afterwards.",
  "spin lock": "A lock for which a thread waits by trying to take it again and again.",
  "critical section":
    "The code that a thread runs while it holds a lock. The command `critical` stands for it.",
  "mutual exclusion":
    "At most one thread is in the critical section, the code that a lock protects, at any time.",
  trying: "A thread is trying from the moment that it leaves `noncritical` until it reaches `critical`.",
  "deadlock freedom":
    "Whenever some thread is trying to enter the critical section, some thread enters it later. It need not be the same thread.",
  "starvation freedom": "Every thread that is trying to enter the critical section enters it later.",
  deadlock:
    "A fair run that goes on for ever, in which the threads only wait and shared memory no longer changes.",
  livelock:
    "A fair run that goes on for ever, in which the threads keep changing memory but none gets anywhere.",
  starvation: "A fair run that goes on for ever, in which one thread keeps waiting while others get on.",
  "strong fairness":
    "With `fairness strong`, a thread that could get past its wait again and again does get past it. Without that line it may always look at the wrong moment.",
  mutex: "A lock that one thread holds at a time. Only that thread may unlock it.",
  semaphore: "A count of permits. `wait` takes one, or waits until there is one, and `signal` adds one.",
  condition:
    "A place to sleep. `wait(c, m)` unlocks `m`, sleeps until another thread calls `notify(c)`, and then locks `m` again.",
  monitor:
    "Shared data together with a mutex that protects it, and conditions on which threads sleep until it changes.",
  "memory model": "The rule for what one step may do to shared memory, and when other threads see it.",
  "store buffer":
    "On x86, a thread's writes wait in a queue before they reach memory. The thread itself sees them at once, and the others do not.",
  fence: "A command that waits until the thread's store buffer is empty, so that all its writes can be seen.",
};
