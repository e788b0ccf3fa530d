//! Scratch memory that any lane type can borrow.

use crate::memory::Grow;
use bytemuck::{Pod, Zeroable};

/// So many bytes move in no time.
const SMALL: usize = 32 << 10;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Line([u8; 64]);

/// Bytes aligned for any vector. It grows on demand and never shrinks.
#[derive(Default)]
pub struct Arena(Vec<Line>);

impl Arena {
    fn lines<T>(len: usize) -> usize {
        (len * size_of::<T>()).div_ceil(size_of::<Line>())
    }

    /// The first `len` items. Those written before keep their values.
    #[inline]
    pub fn keep<T: Pod>(&mut self, len: usize) -> &mut [T] {
        if self.0.len() < Self::lines::<T>(len) {
            self.grow(Self::lines::<T>(len));
        }
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.0);
        bytemuck::cast_slice_mut(&mut bytes[..len * size_of::<T>()])
    }

    /// The same for items that may go on to fill `bytes`. Unless they are few, it reserves all of those
    /// at once, since each move would touch new pages.
    #[inline]
    pub fn keep_expecting<T: Pod>(&mut self, len: usize, bytes: usize) -> &mut [T] {
        if self.0.capacity().max(Self::lines::<u8>(SMALL)) < Self::lines::<T>(len) {
            // It is no loss if they cannot be had.
            let _ = self.0.try_reserve_exact(Self::lines::<u8>(bytes).saturating_sub(self.0.len()));
        }
        self.keep(len)
    }

    /// The first `len` items, holding anything. Growing never holds two allocations at once.
    #[inline]
    pub fn take<T: Pod>(&mut self, len: usize) -> &mut [T] {
        if self.0.capacity() < Self::lines::<T>(len) {
            self.0 = Vec::new();
            // Spare capacity is never touched, and spares a slightly larger job its page faults.
            // It is no loss if it cannot be had.
            let _ = self.0.try_reserve_exact(Self::lines::<T>(len) / 2 * 3);
        }
        self.keep(len)
    }

    #[inline]
    pub fn view<T: Pod>(&self) -> &[T] {
        let bytes: &[u8] = bytemuck::cast_slice(&self.0);
        bytemuck::cast_slice(&bytes[..bytes.len() - bytes.len() % size_of::<T>()])
    }

    #[cold]
    fn grow(&mut self, lines: usize) {
        self.0.set_length(lines, Line::zeroed());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_need_not_divide_what_an_earlier_type_left() {
        let mut arena = Arena::default();
        arena.take::<u8>(3 * 64).fill(7);
        assert_eq!(arena.keep::<[u8; 128]>(1), [[7; 128]]);
        assert_eq!(arena.view::<[u8; 128]>().len(), 1);
    }
}
