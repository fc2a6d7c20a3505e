#define N 4
bool choosing[N];
byte number[N], inside;

active [N] proctype worker() {
  byte round, mine, k;
end:
  do
  :: d_step { round < (_pid < 2 -> 2 : 1) -> choosing[_pid] = true }
     do
     :: d_step { k < N -> mine = (number[k] > mine -> number[k] : mine); k++ }
     :: d_step { k == N -> mine++; number[_pid] = mine; k = 0 }; break
     od;
     choosing[_pid] = false;
     do
     :: k < N && !choosing[k];
        d_step { number[k] == 0 || number[k] > mine || number[k] == mine && k >= _pid -> k++ }
     :: d_step { k == N -> inside++; k = 0; mine = 0 }; break
     od;
     assert(inside == 1); inside--;
     d_step { number[_pid] = 0; round++ }
  od
}
