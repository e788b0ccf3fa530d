//! The engine behind the Python class `Aligner`.

use crate::alignment::{Alignment, Store, points};
use crate::batch::{Answer, Work};
use crate::effort::Effort;
use crate::finder::Finder;
use crate::options::{Fields, choose, contradiction, convert, decimal, strands};
use crate::sequence::Sequence;
use crate::{background, foreground, occurrence, refused};
use lanealign::frontend::{Scale, start_score, stays_on_calling_thread};
use lanealign::{Alphabet, Batch, BestScore, Cell, Direction, Hit, Reach, Selection, Stop, Strand};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyList};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Below so many cells, a pair is done sooner than the GIL could be won back.
const KEEP_GIL: u64 = 250_000;
/// A batch of fewer is not worth more threads than one.
const ONE_THREAD: u64 = 20_000_000;

type CellFields<'py> = (Bound<'py, PyAny>, usize, usize);
type ReachFields<'py> =
    (CellFields<'py>, Option<CellFields<'py>>, Option<CellFields<'py>>, &'static str);

#[pyclass(frozen, module = "lanealign._native")]
pub struct Aligner {
    batch: Arc<Batch>,
    scale: Scale,
    effort: Effort,
    /// Warm aligners. Each call takes one, so that Python's threads can share the object.
    idle: Mutex<Vec<lanealign::Aligner>>,
}

impl Aligner {
    /// Locked only under the GIL, so no fork finds it held.
    fn idle(&self) -> MutexGuard<'_, Vec<lanealign::Aligner>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn one<R: Send>(
        &self,
        py: Python<'_>,
        [query, target]: &[Sequence; 2],
        call: impl FnOnce(&mut lanealign::Aligner, &[u8], &[u8]) -> lanealign::Result<R> + Send,
    ) -> PyResult<R> {
        let options = self.batch.options();
        let warm = self.idle().pop();
        let mut aligner =
            warm.map_or_else(|| lanealign::Aligner::new(options.clone()), Ok).map_err(refused)?;
        let (query, target) = (query.letters(), target.letters());
        let outcome = if self.effort.cells(query.len(), target.len()) < KEEP_GIL {
            call(&mut aligner, query, target)
        } else {
            // An interrupt drops the aligner, and with it the memory of the long job.
            foreground::run(py, || call(&mut aligner, query, target))?
        };
        self.idle().push(aligner);
        outcome.map_err(refused)
    }

    fn many<A: Answer>(
        &self,
        py: Python<'_>,
        work: &Arc<Work>,
        threads: usize,
    ) -> PyResult<Vec<Option<A>>> {
        let count = work.count();
        if Vec::<Option<A>>::new().try_reserve_exact(count).is_err() {
            return Err(PyMemoryError::new_err(format!("there is no memory for {count} results")));
        }
        self.on_threads(py, work, threads, Work::run)
    }

    /// Runs `call` on as many of `threads` as the work is worth.
    fn on_threads<R: Send + 'static>(
        &self,
        py: Python<'_>,
        work: &Arc<Work>,
        threads: usize,
        call: impl FnOnce(&Work, &Batch) -> lanealign::Result<R> + Send + 'static,
    ) -> PyResult<R> {
        let outcome = if stays_on_calling_thread(work.sizes()) {
            foreground::run(py, || call(work, &self.batch))?
        } else {
            let threads = if !work.has_cells(self.effort, ONE_THREAD) { 1 } else { threads };
            let (batch, work) = (self.batch.clone(), work.clone());
            background::run(py, threads, move || call(&work, &batch))?
        };
        outcome.map_err(|error| work.refusal(error))
    }

    fn strands(&self, word: &str) -> PyResult<&'static [Strand]> {
        let strands = strands(word)?;
        if strands != [Strand::Plus] && self.batch.options().scoring.alphabet() != Alphabet::Dna {
            return contradiction(format!("strand={word:?} needs alphabet=\"dna\""));
        }
        Ok(strands)
    }

    fn fields<'py>(&self, py: Python<'py>, reach: Reach) -> PyResult<ReachFields<'py>> {
        let cell = |cell: Cell| -> PyResult<_> {
            Ok((points(py, cell.score, self.scale)?, cell.query, cell.target))
        };
        let stop = match reach.stop {
            Stop::XDrop => "xdrop",
            Stop::ZDrop => "zdrop",
            Stop::NonPositiveRow => "nonpositive_row",
            Stop::Floor => "floor",
            Stop::Band => "band",
            _ => "end",
        };
        let end = |end: Option<Cell>| end.map(cell).transpose();
        Ok((cell(reach.best)?, end(reach.query_end)?, end(reach.target_end)?, stop))
    }

    fn result(&self, found: lanealign::Alignment, pair: [Sequence; 2]) -> Alignment {
        Alignment::new(found, pair.map(Sequence::into_owner)).in_units_of(self.scale)
    }
}

fn pair(query: &Bound<'_, PyAny>, target: &Bound<'_, PyAny>) -> PyResult<[Sequence; 2]> {
    Ok([Sequence::of(query, "query")?, Sequence::of(target, "target")?])
}

#[pymethods]
impl Aligner {
    #[new]
    fn new(options: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (mut options, scale) = Fields(options).aligner()?;
        // Aligners made later must not look at the environment again.
        options.backend = Some(options.resolved_backend().map_err(refused)?);
        let batch = Arc::new(Batch::new(options).map_err(refused)?);
        Ok(Self { effort: Effort::of(batch.options()), batch, scale, idle: Mutex::default() })
    }

    /// What the scores of a batch must be divided by.
    #[getter]
    fn scale(&self) -> u8 {
        self.scale.factor()
    }

    fn score<'py>(
        &self,
        query: &Bound<'py, PyAny>,
        target: &Bound<'py, PyAny>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let py = query.py();
        let score = self.one(py, &pair(query, target)?, |aligner, q, t| aligner.score(q, t))?;
        score.map(|score| points(py, score, self.scale)).transpose()
    }

    fn align(
        &self,
        query: &Bound<'_, PyAny>,
        target: &Bound<'_, PyAny>,
    ) -> PyResult<Option<Alignment>> {
        let pair = pair(query, target)?;
        let found = self.one(query.py(), &pair, |aligner, q, t| aligner.align(q, t))?;
        Ok(found.map(|found| self.result(found, pair)))
    }

    fn extend<'py>(
        &self,
        query: &Bound<'py, PyAny>,
        target: &Bound<'_, PyAny>,
        hit: &Bound<'_, PyAny>,
        direction: &str,
        trace: bool,
    ) -> PyResult<(Alignment, Option<ReachFields<'py>>, Option<ReachFields<'py>>)> {
        let pair = [Sequence::indexable(query, "query")?, Sequence::indexable(target, "target")?];
        let (i, j, score) = convert(hit, "(query_position, target_position, score)")?;
        let score = start_score("score", decimal(&score, "score")?, self.scale).map_err(refused)?;
        let ways =
            [("right", Direction::Right), ("left", Direction::Left), ("both", Direction::Both)];
        let (hit, direction) = (Hit::new(i, j, score), choose("direction", direction, &ways)?);
        let found = self.one(query.py(), &pair, move |aligner, q, t| match trace {
            true => aligner.extend(q, t, hit, direction),
            false => aligner.extend_score(q, t, hit, direction),
        })?;
        let side = |side: Option<Reach>| side.map(|it| self.fields(query.py(), it)).transpose();
        Ok((self.result(found.alignment, pair), side(found.left)?, side(found.right)?))
    }

    fn find_all(
        &self,
        queries: &Bound<'_, PyAny>,
        targets: &Bound<'_, PyAny>,
        strand: &str,
        threads: usize,
    ) -> PyResult<Finder> {
        let aligner = lanealign::Aligner::new(self.batch.options().clone()).map_err(refused)?;
        Finder::new((aligner, self.scale), [queries, targets], self.strands(strand)?, threads)
    }

    /// The fields of each `Occurrence` with `trace`, or else of each `BestScore`.
    fn best<'py>(
        &self,
        lists: [Bound<'py, PyAny>; 2],
        paired: bool,
        strand: &str,
        top: &Bound<'py, PyAny>,
        trace: bool,
        threads: usize,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, top) = (top.py(), convert::<Option<usize>>(top, "top")?);
        let selection = Selection::on(self.strands(strand)?).paired(paired).top(top);
        let (work, all) = (Work::new(lists.each_ref(), paired, (0, 0))?, PyList::empty(py));
        if trace {
            let found = self.on_threads(py, &work, threads, move |work, batch| {
                batch.align_best(work.queries.letters(), work.targets.letters(), selection)
            })?;
            for found in found {
                let lists = [&work.queries, &work.targets];
                all.append(occurrence::fields(py, found, lists, self.scale)?)?;
            }
        } else {
            let found = self.on_threads(py, &work, threads, move |work, batch| {
                batch.score_best(work.queries.letters(), work.targets.letters(), selection)
            })?;
            for BestScore { query, target, strand, score, .. } in found {
                let score = points(py, score, self.scale)?;
                all.append((query, target, occurrence::sign(strand), score))?;
            }
        }
        Ok(all)
    }

    /// The numbers of queries and targets, and the results query by query: a store of alignments
    /// with `trace`, or else native 32-bit scores with the lowest one for no alignment.
    fn batch<'py>(
        &self,
        queries: &Bound<'py, PyAny>,
        targets: &Bound<'py, PyAny>,
        paired: bool,
        trace: bool,
        threads: usize,
        origin: (usize, usize),
    ) -> PyResult<(usize, usize, Bound<'py, PyAny>)> {
        let (py, work) = (queries.py(), Work::new([queries, targets], paired, origin)?);
        let (m, n) = work.shape();
        if trace {
            let found = self.many(py, &work, threads)?;
            return Ok((
                m,
                n,
                Bound::new(py, Store { work, found, scale: self.scale })?.into_any(),
            ));
        }
        let scores = self.many::<i32>(py, &work, threads)?;
        let bytes = PyByteArray::new_with(py, 4 * scores.len(), |bytes| {
            for (slot, score) in bytes.chunks_exact_mut(4).zip(&scores) {
                slot.copy_from_slice(&score.unwrap_or(i32::MIN).to_ne_bytes());
            }
            Ok(())
        })?;
        Ok((m, n, bytes.into_any()))
    }
}
