//! The engine behind the Python class `Searcher`.

use crate::alignment::Alignment;
use crate::occurrence::{query_side, sign};
use crate::options::Fields;
use crate::sequence::Sequences;
use crate::{background, refused};
use lanealign::frontend::take_searched_pair;
use lanealign::search::{Obstacle, SearchHit, SearchResults, Warning};
use lanealign::{Alphabet, Error, Side, Strand};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::collections::HashMap;
use std::sync::Arc;

/// The fields of the Python class `Hit`, in order.
type HitFields = (usize, usize, &'static str, (usize, usize), Alignment, f64, f64);
/// The query and the message.
type WarningFields = (usize, String);

#[pyclass(frozen, module = "lanealign._native")]
pub struct Searcher {
    engine: Arc<lanealign::search::Searcher>,
    /// Those of the options that advice must take into account, which the caller gave.
    given: Vec<&'static str>,
}

impl Searcher {
    fn message(&self, warning: &Warning, query: &[u8]) -> String {
        if !matches!(warning, Warning::NoSeeds { .. }) {
            return warning.to_string();
        }
        let obstacles = self.engine.obstacles(query);
        let cause = obstacles.iter().map(Obstacle::to_string).collect::<Vec<_>>().join(", and ");
        match obstacles.iter().map(|&it| self.remedy(it)).collect::<Option<Vec<_>>>() {
            Some(steps) => format!("no hit can be found: {cause}; pass {}", steps.join(" and ")),
            None => format!("no hit can be found: {cause}"),
        }
    }

    fn remedy(&self, obstacle: Obstacle) -> Option<String> {
        let has = |name| self.given.contains(&name);
        Some(match obstacle {
            Obstacle::NoWord { word_size: Some(size), .. } => match size {
                _ if has("seeds") => format!("word_size={size} in place of seeds"),
                7 if !has("word_size") && !has("preset") => "preset=\"blastn-short\"".into(),
                _ => format!("word_size={size}"),
            },
            Obstacle::NoWord { .. } => "exhaustive=True".into(),
            Obstacle::LowComplexity => "dust=False".into(),
            Obstacle::Lowercase => "mask_lowercase=False".into(),
            _ => return None,
        })
    }

    /// Says how to search protein, if that is what a sequence seems to be.
    fn explain(&self, error: &Error) -> String {
        if !matches!(*error, Error::InvalidLetter { byte, .. } if Alphabet::Protein.contains(byte))
        {
            return error.to_string();
        }
        let for_dna = ["preset", "matrix", "match", "mismatch", "strand"];
        let given: Vec<_> = for_dna.into_iter().filter(|name| self.given.contains(name)).collect();
        let without = if given.is_empty() { "" } else { " without " };
        format!("{error}; for protein, pass alphabet=\"protein\"{without}{}", given.join(" and "))
    }
}

#[pymethods]
impl Searcher {
    #[new]
    fn new(options: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (py, fields, options) = (options.py(), options, Fields(options).search()?);
        let mut given = Vec::from_iter((options.strand == Some(Strand::Minus)).then_some("strand"));
        for name in ["preset", "matrix", "match", "mismatch", "word_size", "seeds"] {
            given.extend(fields.getattr(name)?.is_truthy()?.then_some(name));
        }
        // A scoring without published constants is simulated, which takes a while.
        let searcher = background::run(py, 0, || lanealign::search::Searcher::new(options))?;
        Ok(Self { engine: Arc::new(searcher.map_err(refused)?), given })
    }

    fn is_exhaustive(&self) -> bool {
        self.engine.options().is_exhaustive()
    }

    fn is_simulated(&self) -> bool {
        self.engine.statistics().source == lanealign::stats::Source::Simulated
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
        let (searcher, shared) = (self.engine.clone(), lists.clone());
        let found = background::run(py, threads, move || {
            searcher.search(shared.0.letters(), shared.1.letters())
        })?;
        let found = found.map_err(|mut error| match &error {
            Error::InSequence { side, index, cause, .. } => {
                let (list, first) = if *side == Side::Query {
                    ("queries", origin.0)
                } else {
                    ("targets", origin.1)
                };
                PyValueError::new_err(format!("{list}[{}]: {}", first + index, self.explain(cause)))
            }
            _ => match take_searched_pair(&mut error) {
                Some((query, target)) => {
                    let (query, target) = (origin.0 + query, origin.1 + target);
                    PyValueError::new_err(format!(
                        "queries[{query}] against targets[{target}]: {error}"
                    ))
                }
                None => refused(error),
            },
        })?;

        let hits = found.hits.into_iter().map(|hit| {
            let aligned = hit.alignment.query.clone();
            let (span, query) = query_side(py, &lists.0, (hit.query, hit.strand), aligned)?;
            // A hit that held its whole target would keep a streamed database in memory.
            let target = &lists.1.letters()[hit.target][hit.alignment.target.clone()];
            let target = PyBytes::new(py, target).into_any().unbind();
            let alignment = Alignment::new(hit.alignment, [query, target]);
            let (i, j) = (origin.0 + hit.query, origin.1 + hit.target);
            Ok((i, j, sign(hit.strand), span, alignment, hit.bits, hit.evalue))
        });
        let warnings = found.warnings.iter().map(|warning| {
            (origin.0 + warning.query(), self.message(warning, lists.0.letters()[warning.query()]))
        });
        Ok((hits.collect::<PyResult<_>>()?, warnings.collect()))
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
        hit.bits = object.getattr("bits")?.extract()?;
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
