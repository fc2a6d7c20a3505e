#define ROUNDS 2
byte version, left, right;

active [2] proctype writer() {
  byte round = 1;
end:
  do
  :: d_step { round <= ROUNDS && version % 2 == 0 -> version++ }
     left = _pid * ROUNDS + round;
     right = _pid * ROUNDS + round;
     d_step { version++; round++ }
  od
}

active [3] proctype reader() {
  byte round, before, first;
  bool same;
end:
  do
  :: d_step { round < _pid - 1 && version % 2 == 0 -> before = version }
     first = left;
     d_step { same = right == first; first = 0 }
     d_step { if :: version == before -> assert(same); round++ :: else fi; before = 0; same = false }
  od
}
