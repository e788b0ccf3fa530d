//! Measures runs of matching letters.

use crate::lanes::Lanes;

/// What is shorter than a vector is compared this many letters at a time.
const WORD: usize = 8;

#[inline(always)]
fn equal_bits<L: Lanes, const SETS: bool>(
    lanes: L,
    query: &[u8],
    target: &[u8],
    start: usize,
    rare: u8,
) -> u64 {
    let lanes = lanes.with::<i8>();
    let q = lanes.load(bytemuck::cast_slice(&query[start..]));
    let t = lanes.load(bytemuck::cast_slice(&target[start..]));
    lanes.equal_bits(
        lanes
            .or(vector_differences::<_, SETS>(lanes, q, t), lanes.and(q, lanes.splat(rare.into()))),
        lanes.splat(0),
    )
}

/// What is not 0 in the bytes of letters that differ. With `SETS`, those are [`CLASHES`] and not codes.
///
/// [`CLASHES`]: crate::letters::CLASHES
#[inline(always)]
pub fn differences<const SETS: bool>(query: u64, target: u64) -> u64 {
    if SETS { query & target } else { query ^ target }
}

/// The same for vectors.
#[inline(always)]
pub fn vector_differences<L: Lanes, const SETS: bool>(
    lanes: L,
    query: L::Vector,
    target: L::Vector,
) -> L::Vector {
    if SETS { lanes.and(query, target) } else { lanes.xor(query, target) }
}

/// The matches at the starts of both slices.
#[inline(always)]
pub fn matches_after<L: Lanes, const SETS: bool>(lanes: L, query: &[u8], target: &[u8]) -> usize {
    let (len, count) = (query.len().min(target.len()), size_of::<L::Vector>());
    let (query, target) = (&query[..len], &target[..len]);
    let Some(last) = len.checked_sub(count) else {
        let agree = |q: u64, t: u64| differences::<SETS>(q, t) == 0;
        let words = query.as_chunks::<WORD>().0.iter().zip(target.as_chunks::<WORD>().0);
        let words =
            words.take_while(|&(q, t)| agree(u64::from_ne_bytes(*q), u64::from_ne_bytes(*t)));
        let run = WORD * words.count();
        let letters = query[run..].iter().zip(&target[run..]);
        return run + letters.take_while(|&(&q, &t)| agree(q.into(), t.into())).count();
    };
    let mut start = 0;
    loop {
        let equal = equal_bits::<L, SETS>(lanes, query, target, start, 0);
        if equal != u64::MAX >> (64 - count) || start == last {
            return start + equal.trailing_ones() as usize;
        }
        // The last vector overlaps the one before it, which spares a scalar tail.
        start = (start + count).min(last);
    }
}

/// The equal codes at the ends of both slices, `limit` at most, that have no bit of `rare`.
#[inline(always)]
pub fn matches_before<L: Lanes>(
    lanes: L,
    query: &[u8],
    target: &[u8],
    rare: u8,
    limit: usize,
) -> usize {
    let (len, count) = (query.len().min(target.len()).min(limit), size_of::<L::Vector>());
    let (query, target) = (&query[query.len() - len..], &target[target.len() - len..]);
    if len < count {
        let mut run = 0;
        for (q, t) in query
            .as_rchunks::<WORD>()
            .1
            .iter()
            .rev()
            .zip(target.as_rchunks::<WORD>().1.iter().rev())
        {
            let (q, t) = (u64::from_le_bytes(*q), u64::from_le_bytes(*t));
            let differences = (q ^ t) | (q & u64::from_le_bytes([rare; WORD]));
            run += differences.leading_zeros() as usize / 8;
            if differences != 0 {
                return run;
            }
        }
        let pairs = query.iter().rev().zip(target.iter().rev()).skip(run);
        return run + pairs.take_while(|&(q, t)| q == t && q & rare == 0).count();
    }
    let mut start = len - count;
    loop {
        let equal = equal_bits::<L, false>(lanes, query, target, start, rare);
        if equal != u64::MAX >> (64 - count) || start == 0 {
            return len - start - count + (equal << (64 - count)).leading_ones() as usize;
        }
        start = start.saturating_sub(count);
    }
}
