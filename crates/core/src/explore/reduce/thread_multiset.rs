//! A pool without its thread IDs: the multiset of the threads' local states, packed into words.
//!
//! Each multiset has one packing. A small one lists its members in lanes of 16 bits, greatest first and
//! padded with zeros. Any other has one word for each distinct member, with its count and the top bit set.

/// The number of a thread's position and live locals. They count from 1.
pub type Local = u32;

/// Stands for no thread.
pub const NOBODY: Local = 0;

const LANE_BITS: usize = 16;
const LANES: usize = 4;
const SMALL_THREADS: usize = 24;
const SMALL_LOCALS: Local = 1 << (LANE_BITS - 1);
const COUNTED: u64 = 1 << 63;

/// Distinct members with their counts, greatest first.
#[inline]
pub fn members(words: &[u64], mut visit: impl FnMut(Local, u32)) {
    if words.first().is_some_and(|word| word & COUNTED != 0) {
        return words.iter().for_each(|&word| visit(((word & !COUNTED) >> 32) as Local, word as u32));
    }
    let (mut last, mut count) = (NOBODY, 0);
    for &word in words {
        for local in (0..LANES).map(|index| lane(word, index)) {
            if local != last && count > 0 {
                visit(last, std::mem::take(&mut count));
            }
            (last, count) = (local, count + 1);
        }
    }
    if last != NOBODY {
        visit(last, count);
    }
}

pub fn size(words: &[u64]) -> usize {
    let mut size = 0;
    members(words, |_, count| size += count as usize);
    size
}

/// Whether each member of `part` is in `whole` at least as often.
pub fn includes(whole: &[u64], part: &[u64]) -> bool {
    let (mut counts, mut included) = (std::collections::BTreeMap::new(), true);
    members(whole, |local, count| _ = counts.insert(local, count));
    members(part, |local, count| included &= counts.get(&local) >= Some(&count));
    included
}

#[inline]
fn lane(word: u64, index: usize) -> Local {
    Local::from((word >> lane_shift(index)) as u16)
}

#[inline]
fn lane_shift(index: usize) -> usize {
    LANE_BITS * (LANES - 1 - index % LANES)
}

/// Appends the packing of `words`' multiset without one `removed`, which may be `NOBODY`, and with `added`.
pub fn push_changed(words: &[u64], removed: Local, added: &[Local], out: &mut Vec<u64>) {
    let mut counts: Vec<(Local, u32)> = Vec::with_capacity(LANES * words.len() + added.len());
    members(words, |local, count| counts.push((local, count - u32::from(local == removed))));
    counts.extend(added.iter().map(|&local| (local, 1)));
    counts.retain(|&(local, count)| local != NOBODY && count > 0);
    counts.sort_by_key(|&(local, _)| std::cmp::Reverse(local));
    counts.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        kept.1 += if same { later.1 } else { 0 };
        same
    });
    let threads: usize = counts.iter().map(|&(_, count)| count as usize).sum();
    if threads > SMALL_THREADS || counts.first().is_some_and(|&(greatest, _)| greatest >= SMALL_LOCALS) {
        out.extend(counts.iter().map(|&(local, count)| COUNTED | u64::from(local) << 32 | u64::from(count)));
        return;
    }
    let start = out.len();
    out.resize(start + threads.div_ceil(LANES), 0);
    let listed = counts.iter().flat_map(|&(local, count)| std::iter::repeat_n(local, count as usize));
    for (index, local) in listed.enumerate() {
        out[start + index / LANES] |= u64::from(local) << lane_shift(index);
    }
}

/// As [`push_changed`] for the usual step, in which one thread moves or ends and none is forked.
#[inline(always)]
pub fn push_moved(words: &[u64], from: Local, to: Local, out: &mut Vec<u64>) {
    if words[0] & COUNTED != 0 || to >= SMALL_LOCALS {
        return push_changed(words, from, &[to], out);
    }
    // Without branches, which could not be predicted: drop `from` by reading one lane ahead from there on,
    // and put `to` in by carrying the lesser value along.
    let mut carried = to;
    for (index, &word) in words.iter().enumerate() {
        let ahead = word << LANE_BITS | words.get(index + 1).map_or(0, |next| next >> lane_shift(0));
        let mut packed = 0;
        for index in 0..LANES {
            let kept = if lane(word, index) > from { lane(word, index) } else { lane(ahead, index) };
            packed |= u64::from(kept.max(carried)) << lane_shift(index);
            carried = kept.min(carried);
        }
        if packed != 0 {
            out.push(packed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pack(locals: &[Local]) -> Vec<u64> {
        let mut words = vec![];
        push_changed(&[], NOBODY, locals, &mut words);
        words
    }

    #[test]
    fn each_multiset_has_one_packing_however_it_is_reached() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5_000 {
            let greatest = [3, 40, SMALL_LOCALS + 2][random.usize(..3)];
            let mut draw = || random.u32(1..=greatest).max(random.u32(..2) * (greatest - 2));
            let mut locals: Vec<Local> = (0..1 + draw() as usize % 30).map(|_| draw()).collect();
            let (before, from, to) = (pack(&locals), locals[0], draw() - 1);
            locals[0] = to;
            let mut moved = vec![];
            push_moved(&before, from, to, &mut moved);
            random.shuffle(&mut locals);
            assert_eq!(moved, pack(&locals));

            let mut listed = vec![];
            members(&moved, |local, count| listed.extend(std::iter::repeat_n(local, count as usize)));
            locals.retain(|&local| local != NOBODY);
            locals.sort_by_key(|&local| std::cmp::Reverse(local));
            assert_eq!(listed, locals);
        }
    }
}
