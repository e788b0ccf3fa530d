//! The engine behind `Aligner.find_all`.

use crate::alignment::Alignment;
use crate::options::{choose, contradiction};
use crate::scoring::spell;
use crate::sequence::{Sequences, bytes};
use crate::{background, explain, foreground, refused};
use lanealign::frontend::{Request, Scale, check_find_all};
use lanealign::{Aligner, Alphabet, Error, Occurrence, Side, Strand, reverse_complement};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The fields of the Python class `Occurrence`, in order.
type Fields = (usize, usize, &'static str, (usize, usize), Alignment);

#[pyclass(module = "lanealign._native")]
pub struct Finder {
    /// It is gone after an error or an interrupt. The lock is never taken: it makes the class `Sync`.
    search: std::sync::Mutex<Option<lanealign::frontend::Finder>>,
    queries: Sequences,
    targets: Sequences,
    scale: Scale,
    threads: usize,
}

impl Finder {
    pub fn new(
        (aligner, scale): (Aligner, Scale),
        [queries, targets]: [&Bound<'_, PyAny>; 2],
        strand: &str,
        threads: usize,
    ) -> PyResult<Self> {
        let known: [(_, &[Strand]); 3] = [
            ("plus", &[Strand::Plus]),
            ("minus", &[Strand::Minus]),
            ("both", &[Strand::Plus, Strand::Minus]),
        ];
        let (py, request) = (queries.py(), Request::on(choose("strand", strand, &known)?));
        check_find_all(aligner.options(), "find_all", spell).map_err(refused)?;
        if request.strands != [Strand::Plus]
            && aligner.options().scoring.alphabet() != Alphabet::Dna
        {
            return contradiction(format!("strand={strand:?} needs alphabet=\"dna\""));
        }
        let (queries, targets) =
            (Sequences::of(queries, "queries")?, Sequences::of(targets, "targets")?);
        let lists = (queries.letters(), targets.letters());
        let start = move || lanealign::frontend::Finder::new(&aligner, lists.0, lists.1, request);
        let search = foreground::run(py, start)?.map_err(|error| match &error {
            Error::InSequence { side, index, cause, .. } => {
                let list = if *side == Side::Query { "queries" } else { "targets" };
                PyValueError::new_err(format!("{list}[{index}]: {}", explain(cause)))
            }
            _ => refused(error),
        })?;
        Ok(Self { search: Some(search).into(), queries, targets, scale, threads })
    }

    fn fields(&self, py: Python<'_>, found: Occurrence) -> PyResult<Fields> {
        let letters = self.queries.letters()[found.query];
        let given = found.strand.to_given(found.alignment.query.clone(), letters.len());
        let (sign, query) = match found.strand {
            Strand::Plus => ("+", self.queries.owner(py, found.query)),
            Strand::Minus => {
                ("-", bytes(py, &reverse_complement(&letters[given.clone()]))?.into_any().unbind())
            }
        };
        let alignment =
            Alignment::new(found.alignment, [query, self.targets.owner(py, found.target)]);
        let span = (given.start, given.end);
        Ok((found.query, found.target, sign, span, alignment.in_units_of(self.scale)))
    }
}

#[pymethods]
impl Finder {
    /// The next results, of which there are none only at the end.
    fn next_results(&mut self, py: Python<'_>) -> PyResult<Vec<Fields>> {
        let Some(mut search) = self.search.get_mut().ok().and_then(Option::take) else {
            return Ok(Vec::new());
        };
        let (results, search) = match search.stays_on_calling_thread() || self.threads == 1 {
            true => foreground::run(py, || (search.next_results_alone(), search))?,
            false => background::run(py, self.threads, || (search.next_results(), search))?,
        };
        self.search = Some(search).into();
        results.map_err(refused)?.into_iter().map(|found| self.fields(py, found)).collect()
    }
}
