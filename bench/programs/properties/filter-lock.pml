#define N 4
byte stage[N], victim[N], inside;

/* k is one more than the thread that is waited for. A thread skips itself. */
active [N] proctype P() {
  byte s, k;
  do
  :: s == 0 /* It stays in its noncritical section. */
  :: d_step { k == 0 && s < N - 1 -> s++; stage[_pid] = s }
     d_step { victim[s] = _pid; k = (_pid == 0 -> 2 : 1) }
  :: d_step { k > 0 && (stage[k - 1] < s || victim[s] != _pid) ->
              k = (k == _pid -> k + 2 : k + 1);
              if
              :: k > N && s == N - 1 -> k = 0; s = N; inside++; assert(inside == 1)
              :: k > N && s < N - 1 -> k = 0
              :: else
              fi }
  :: d_step { s == N -> inside--; s = 0 }
     stage[_pid] = 0
  od
}

#define out(i) (stage[i] == 0)
ltl deadlock_freedom { [] <> (inside > 0 || out(0) && out(1) && out(2) && out(3)) }
ltl starvation_freedom { [] <> out(0) && [] <> out(1) && [] <> out(2) && [] <> out(3) }
