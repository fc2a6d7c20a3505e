/** Has far more states than a test waits for, and neither a fault nor a fair cycle to end the search early. */
export const LONG_SEARCH = `var x: 0..1000002 = 1
var go = false
fork { for i in 1..40 { x := (x * 3 + i) % 1000003 } }
fork { for i in 1..40 { x := (x * 5 + i) % 1000003 } }
fork { for i in 1..40 { x := (x * 7 + i) % 1000003 }; go := true }
await go
assert x >= 0`;

export const PETERSON = `var wants[2] = false
var turn: 0..1 = 0
thread P[me in 0..1] {
  loop {
    noncritical
    wants[me] := true
    turn := 1 - me
    await !wants[1 - me] || turn == me
    cs: critical
    wants[me] := false
  }
}`;
