#define N 3
#define ROUNDS 3
bool choosing[N];
byte number[N], inside;

/* The first thread from k on, other than this one. */
#define other(k) (k == _pid -> k + 1 : k)

active [N] proctype P() {
  byte round, mine, k;
end:
  do
  :: round < ROUNDS /* It stays in its noncritical section. */
  :: d_step { round < ROUNDS -> choosing[_pid] = true; k = other(0) }
     do
     :: d_step { k < N -> mine = (number[k] > mine -> number[k] : mine); k++; k = other(k) }
     :: d_step { k == N -> mine++; number[_pid] = mine; k = other(0) }; break
     od;
     choosing[_pid] = false;
     do
     :: k < N && !choosing[k];
        d_step { number[k] == 0 || number[k] > mine || number[k] == mine && k > _pid ->
                 k++; k = other(k);
                 if :: k == N -> mine = 0; inside++; assert(inside == 1) :: else fi }
     :: d_step { k == N -> inside--; k = 0 }
        d_step { number[_pid] = 0; round++ }; break
     od
  od
}

#define out(i) (!choosing[i] && number[i] == 0)
ltl deadlock_freedom { [] <> (inside > 0 || out(0) && out(1) && out(2)) }
ltl starvation_freedom { [] <> out(0) && [] <> out(1) && [] <> out(2) }
