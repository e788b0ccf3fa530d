//! The engine behind the Python class `Searcher`.

use crate::alignment::Alignment;
use crate::options::Fields;
use crate::sequence::Sequences;
use crate::{background, explain, refused};
use lanealign::search::{SearchHit, SearchResults};
use lanealign::{Error, Side, Strand, reverse_complement};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::collections::HashMap;
use std::sync::Arc;

/// The fields of the Python class `Hit`, in order.
type HitFields = (usize, usize, String, (usize, usize), Alignment, f64, f64);
/// The query and the message.
type WarningFields = (usize, String);

#[pyclass(frozen, module = "lanealign._native")]
pub struct Searcher(Arc<lanealign::search::Searcher>);

#[pymethods]
impl Searcher {
    #[new]
    fn new(options: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (py, options) = (options.py(), Fields(options).search()?);
        // A scoring without published constants is simulated, which takes a while.
        let searcher = background::run(py, 0, |_| lanealign::search::Searcher::new(options))?;
        Ok(Self(Arc::new(searcher.map_err(refused)?)))
    }

    fn is_exhaustive(&self) -> bool {
        self.0.options().is_exhaustive()
    }

    fn is_simulated(&self) -> bool {
        self.0.statistics().source == lanealign::stats::Source::Simulated
    }

    /// `origin` has the places of the first query and target in the caller's whole lists.
    fn search(
        &self,
        queries: &Bound<'_, PyAny>,
        targets: &Bound<'_, PyAny>,
        threads: usize,
        origin: (usize, usize),
    ) -> PyResult<(Vec<HitFields>, Vec<WarningFields>)> {
        let py = queries.py();
        let lists =
            Arc::new((Sequences::of(queries, "queries")?, Sequences::of(targets, "targets")?));
        let (searcher, shared) = (self.0.clone(), lists.clone());
        let found = background::run(py, threads, move |_| {
            searcher.search(shared.0.letters(), shared.1.letters())
        })?;
        let found = found.map_err(|error| match &error {
            Error::InSequence { side, index, cause, .. } => {
                let (list, first) = if *side == Side::Query {
                    ("queries", origin.0)
                } else {
                    ("targets", origin.1)
                };
                PyValueError::new_err(format!("{list}[{}]: {}", first + index, explain(cause)))
            }
            _ => refused(error),
        })?;

        let hits = found.hits.into_iter().map(|hit| {
            let letters = lists.0.letters()[hit.query];
            let given = hit.strand.to_given(hit.alignment.query.clone(), letters.len());
            let query = match hit.strand {
                Strand::Plus => lists.0.owner(py, hit.query),
                Strand::Minus => PyBytes::new(py, &reverse_complement(&letters[given.clone()]))
                    .into_any()
                    .unbind(),
            };
            let alignment = Alignment::new(hit.alignment, [query, lists.1.owner(py, hit.target)]);
            let (i, j, strand) =
                (origin.0 + hit.query, origin.1 + hit.target, hit.strand.to_string());
            (i, j, strand, (given.start, given.end), alignment, hit.bits, hit.evalue)
        });
        let warnings =
            found.warnings.iter().map(|warning| (origin.0 + warning.query(), warning.to_string()));
        Ok((hits.collect(), warnings.collect()))
    }
}

/// Puts hits from several searches in the order of one, and keeps the `top` of each query.
#[pyfunction]
pub fn rank<'py>(
    hits: Vec<Bound<'py, PyAny>>,
    top: Option<usize>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let key = |hit: &SearchHit| (hit.query, hit.target, hit.strand, hit.alignment.clone());
    let (mut all, mut objects) = (SearchResults::default(), HashMap::new());
    for object in hits {
        let mut hit = SearchHit::default();
        hit.query = object.getattr("query_index")?.extract()?;
        hit.target = object.getattr("target_index")?.extract()?;
        hit.strand = if object.getattr("strand")?.eq("-")? { Strand::Minus } else { Strand::Plus };
        hit.alignment = object.getattr("alignment")?.cast::<Alignment>()?.get().found.clone();
        hit.evalue = object.getattr("evalue")?.extract()?;
        objects.insert(key(&hit), object);
        all.hits.push(hit);
    }
    Ok(SearchResults::merge([(0, all)], top)
        .hits
        .iter()
        .map(|hit| objects[&key(hit)].clone())
        .collect())
}
