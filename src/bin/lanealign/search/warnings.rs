//! Gathers the warnings of a search, to tell each kind once.

use std::collections::BTreeMap;

use lanealign::io::{Record, Records};
use lanealign::search::{Searcher, Warning};
use lanealign::stats::{Source, Statistics};

use super::Args;
use crate::messages::warn;
use crate::number::number;

pub struct Warnings<'a> {
    args: &'a Args,
    searcher: &'a Searcher,
    by_message: BTreeMap<String, Kind>,
}

struct Kind {
    /// The places of the first query and target that it concerns, and their names.
    first: ([usize; 2], String),
    count: usize,
}

impl<'a> Warnings<'a> {
    pub fn new(args: &'a Args, searcher: &'a Searcher) -> Self {
        Self { args, searcher, by_message: BTreeMap::new() }
    }

    /// The queries and the targets each come with the place of their first in its file.
    pub fn note(
        &mut self,
        warnings: &[Warning],
        (first_query, queries): (usize, &[Record]),
        (first_target, targets): (usize, &Records),
    ) {
        for warning in warnings {
            let (query, place) = (queries[warning.query()], first_query + warning.query());
            let first = match *warning {
                Warning::TooManyHits { target, .. } => (
                    [place, first_target + target],
                    format!("{} against {}", query.name(), targets.get(target).name()),
                ),
                // Every part of the database repeats what concerns a query alone.
                _ if first_target > 0 => continue,
                _ => ([place, 0], query.name().into()),
            };
            let message = match warning {
                Warning::NoSeeds { .. } => self.no_seeds(query),
                _ => warning.to_string(),
            };
            let kind =
                self.by_message.entry(message).or_insert(Kind { first: first.clone(), count: 0 });
            kind.count += 1;
            if first < kind.first {
                kind.first = first;
            }
        }
    }

    fn no_seeds(&self, query: Record) -> String {
        let obstacles = self.searcher.obstacles(query.letters());
        let causes: Vec<_> = obstacles.iter().map(ToString::to_string).collect();
        let advice: Option<Vec<_>> = obstacles.iter().map(|&it| self.args.remedy(it)).collect();
        let advice = advice.map_or_else(String::new, |steps| format!("; {}", steps.join(" and ")));
        format!("no hit can be found: {}{advice}", causes.join(", and "))
    }

    pub fn tell(self) {
        for (message, Kind { first: (_, names), count }) in self.by_message {
            let others =
                if count > 1 { format!(" (and {} more)", count - 1) } else { String::new() };
            warn(format_args!("query {names}{others}: {message}"));
        }
    }
}

pub fn warn_if_simulated(statistics: &Statistics) {
    if statistics.source == Source::Simulated {
        let [lambda, k] = [statistics.gapped.lambda, statistics.gapped.k].map(number);
        warn(format_args!(
            "this scoring has no published constants; bits and E-values rest on a seeded simulation \
             (lambda {lambda}, K {k})"
        ));
    }
}
