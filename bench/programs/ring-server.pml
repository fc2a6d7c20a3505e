#define SIZE 4
byte ring[SIZE], head, tail, room = SIZE, filled, answered[2];
bool sending, serving;

active [2] proctype server() {
  do
  :: d_step { filled > 0 -> filled-- }
     d_step { !serving -> serving = true }
     d_step { answered[_pid] = ring[head]; ring[head] = 0 }
     head = (head + 1) % SIZE;
     serving = false;
     room++;
progress:
     d_step { assert(answered[_pid] > 0); answered[_pid] = 0 }
  od
}

active [3] proctype client() {
  do
  :: d_step { room > 0 -> room-- }
     d_step { !sending -> sending = true }
     ring[tail] = _pid - 1;
     tail = (tail + 1) % SIZE;
     sending = false;
     filled++
  od
}
