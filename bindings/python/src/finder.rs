//! The engine behind `Aligner.find_all`.

use crate::occurrence::{self, Fields};
use crate::options::spell;
use crate::sequence::Sequences;
use crate::{background, explain, foreground, refused};
use lanealign::frontend::{Request, Scale, check_find_all};
use lanealign::{Aligner, Error, Side, Strand};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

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
        strands: &[Strand],
        threads: usize,
    ) -> PyResult<Self> {
        let (py, request) = (queries.py(), Request::on(strands));
        check_find_all(aligner.options(), "find_all", spell).map_err(refused)?;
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
        let fields =
            |found| occurrence::fields(py, found, [&self.queries, &self.targets], self.scale);
        results.map_err(refused)?.into_iter().map(fields).collect()
    }
}
