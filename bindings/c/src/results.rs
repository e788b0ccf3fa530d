//! Results in the layout that C reads, and the memory that holds them.

use lanealign::frontend::with_room;
use std::ptr;

/// A score, if there is an alignment. Only an explicit diagonal or a minimum score can leave none.
#[repr(C)]
pub struct Score {
    /// The score, or 0 without an alignment.
    pub score: i32,
    /// Whether there is an alignment.
    pub found: bool,
}

impl From<Option<i32>> for Score {
    fn from(score: Option<i32>) -> Self {
        Self { score: score.unwrap_or(0), found: score.is_some() }
    }
}

/// An alignment, owned by its aligner.
#[repr(C)]
pub struct Alignment {
    /// The score, with the start score of an extension included.
    pub score: i32,
    /// Whether the path runs on an outermost diagonal of its band, so that a wider might score more.
    pub touched_band_edge: bool,
    /// Where it starts in the query.
    pub query_start: usize,
    /// Where it ends in the query.
    pub query_end: usize,
    /// Where it starts in the target.
    pub target_start: usize,
    /// Where it ends in the target.
    pub target_end: usize,
    /// Its runs as in BAM, `length << 4 | operation`, with I = 1, D = 2, '=' = 7 and X = 8.
    /// They cover exactly the two ranges.
    pub cigar: *const u32,
    /// The number of runs.
    pub cigar_length: usize,
}

/// Why an extension ended. Later versions may add reasons.
#[repr(C)]
pub enum Stop {
    /// It ran out of letters, or the band left the table.
    End = 0,
    /// Every score fell more than X below the best.
    Xdrop = 1,
    /// The best score of an anti-diagonal fell more than Z below the best.
    Zdrop = 2,
    /// A row held no positive score.
    NonpositiveRow = 3,
    /// The score of an ungapped extension fell below the floor.
    Floor = 4,
    /// Under ksw2's rules, an anti-diagonal had no cell in the band. That counts as a drop.
    Band = 5,
}

/// A cell of the table, by its positions in the whole sequences.
#[derive(Default)]
#[repr(C)]
pub struct Cell {
    /// The position in the query.
    pub query: usize,
    /// The position in the target.
    pub target: usize,
    /// The score of the best path to it, the hit's included.
    pub score: i32,
    /// Whether there is such a cell. If not, the other fields are 0.
    pub reached: bool,
}

/// How far an extension got in one direction. Leftwards, a sequence's end is its first letter.
#[repr(C)]
pub struct Reach {
    /// The best cell.
    pub best: Cell,
    /// The best cell that uses up the query.
    pub query_end: Cell,
    /// The best cell that uses up the target.
    pub target_end: Cell,
    /// Why it went no further.
    pub stop: Stop,
}

/// The result of extending a hit, owned by its aligner.
#[repr(C)]
pub struct Extension {
    /// The alignment, never null. Its score counts the hit's once.
    pub alignment: *const Alignment,
    /// The left side, or null if it did not go that way.
    pub left: *const Reach,
    /// The right side, or null if it did not go that way.
    pub right: *const Reach,
}

/// An extension beside the sides that it points to.
struct Extended {
    sides: [Option<Reach>; 2],
    extension: Extension,
}

impl From<lanealign::Reach> for Reach {
    fn from(reach: lanealign::Reach) -> Self {
        let cell = |cell: lanealign::Cell| Cell {
            query: cell.query,
            target: cell.target,
            score: cell.score,
            reached: true,
        };
        Self {
            best: cell(reach.best),
            query_end: reach.query_end.map(cell).unwrap_or_default(),
            target_end: reach.target_end.map(cell).unwrap_or_default(),
            stop: match reach.stop {
                lanealign::Stop::XDrop => Stop::Xdrop,
                lanealign::Stop::ZDrop => Stop::Zdrop,
                lanealign::Stop::NonPositiveRow => Stop::NonpositiveRow,
                lanealign::Stop::Floor => Stop::Floor,
                lanealign::Stop::Band => Stop::Band,
                _ => Stop::End,
            },
        }
    }
}

/// The results of the latest call, which C reads through pointers.
#[derive(Default)]
pub struct Kept {
    pub alignments: Vec<Option<Alignment>>,
    /// Their CIGARs, end to end.
    cigars: Vec<u32>,
    extended: Option<Extended>,
}

// SAFETY: its pointers lead only to memory that it owns.
unsafe impl Send for Kept {}

impl Kept {
    pub fn replace(&mut self, found: Vec<Option<lanealign::Alignment>>) -> lanealign::Result<()> {
        let words = found.iter().flatten().map(|found| found.cigar.bam_words().count()).sum();
        // With room for all, the CIGARs never move.
        empty_for(&mut self.cigars, words)?;
        empty_for(&mut self.alignments, found.len())?;
        let mut convert = |found: lanealign::Alignment| {
            let start = self.cigars.len();
            found.cigar.bam_words().for_each(|word| self.cigars.push(word));
            Alignment {
                score: found.score,
                touched_band_edge: found.touched_band_edge,
                query_start: found.query.start,
                query_end: found.query.end,
                target_start: found.target.start,
                target_end: found.target.end,
                cigar: self.cigars.as_ptr().wrapping_add(start),
                cigar_length: self.cigars.len() - start,
            }
        };
        self.alignments.extend(found.into_iter().map(|found| found.map(&mut convert)));
        Ok(())
    }

    pub fn replace_with_extension(
        &mut self,
        found: lanealign::Extension,
    ) -> lanealign::Result<*const Extension> {
        self.replace(vec![Some(found.alignment)])?;
        let extension =
            Extension { alignment: self.pointer(0), left: ptr::null(), right: ptr::null() };
        let sides = [found.left, found.right].map(|side| side.map(Reach::from));
        let Extended { sides, extension } = self.extended.insert(Extended { sides, extension });
        [extension.left, extension.right] =
            sides.each_ref().map(|side| side.as_ref().map_or(ptr::null(), ptr::from_ref));
        Ok(extension)
    }

    pub fn pointer(&self, index: usize) -> *const Alignment {
        self.alignments[index].as_ref().map_or(ptr::null(), ptr::from_ref)
    }
}

fn empty_for<T>(items: &mut Vec<T>, count: usize) -> lanealign::Result<()> {
    items.clear();
    if items.capacity() < count {
        *items = with_room(count)?;
    }
    Ok(())
}
