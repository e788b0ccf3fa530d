//! Extension from a seed hit.

use crate::aligner::{Aligner, with};
use crate::input::{member, pair, required};
use crate::results::Extension;
use crate::status::Status;
use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;
use std::ptr;
use strum::FromRepr;

/// The point that an extension starts from. It lies between letters, anywhere in the seed.
#[repr(C)]
pub struct Hit {
    /// The position in the query.
    pub query: usize,
    /// The position in the target.
    pub target: usize,
    /// The score to start with.
    pub score: i32,
}

/// Which letters an extension aligns.
#[derive(FromRepr)]
#[repr(C)]
pub enum Direction {
    /// Those after the hit.
    Right = 0,
    /// Those before the hit. The caller reverses nothing.
    Left = 1,
    /// Each side on its own from the hit's score, joined into one alignment.
    Both = 2,
}

/// Extends a hit in a lanealign_direction, under the aligner's band, drop rules and end bonus.
/// The band follows the hit's diagonal. Time follows the cells explored, so pass whole sequences.
///
/// Without `with_cigar` it is faster, the CIGAR is empty, and the score both ways is the two sides'
/// sum. A joined path can earn more than that, when a gap on each side of the hit becomes one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lanealign_extend(
    aligner: Option<&mut Aligner>,
    query: *const c_void,
    query_length: usize,
    target: *const c_void,
    target_length: usize,
    hit: Hit,
    direction: c_int,
    with_cigar: bool,
    extension: Option<&mut MaybeUninit<*const Extension>>,
) -> Status {
    with(aligner, |Aligner { single, kept, .. }| {
        let result = required(extension, "extension")?.write(ptr::null());
        // SAFETY: the caller passes sequences of these lengths, or null.
        let (query, target) = unsafe { pair(query, query_length, target, target_length) }?;
        let hit = lanealign::Hit::new(hit.query, hit.target, hit.score);
        let direction = match member(direction, "lanealign_direction", Direction::from_repr)? {
            Direction::Right => lanealign::Direction::Right,
            Direction::Left => lanealign::Direction::Left,
            Direction::Both => lanealign::Direction::Both,
        };
        let found = match with_cigar {
            true => single.extend(query, target, hit, direction),
            false => single.extend_score(query, target, hit, direction),
        }?;
        *result = kept.replace_with_extension(found)?;
        Ok(())
    })
}
