//! Runs one job: finds each peer's best function, then times everyone in turn, round after round.

use crate::contender::{Contender, Run};
use crate::jobs::Job;
use crate::workload::{Files, Workload};
use anyhow::{Result, ensure};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// The size of the sample on which a peer's functions are tried.
const TRIAL_CELLS: usize = 200_000_000;
/// The further runs of the promising ones there, so that noise does not cost a peer its best.
const TRIAL_REPEATS: usize = 3;
/// How many of them are then checked on the whole workload, at most.
const FINALISTS: usize = 4;
/// A function this close to the fastest on the sample is timed in full as well.
const CLOSE: f64 = 1.25;
/// A peer this many times slower than the fastest exact one is not timed again.
const FAR_BEHIND: f64 = 3.0;

/// Nor is one that takes this many seconds.
const LONG: f64 = 8.0;
/// A race gets further rounds until they have lasted this long, so that everyone meets a quiet moment.
const LEAST_TIME: Duration = Duration::from_secs(2);

/// What all races share.
pub struct Track {
    pub rounds: u32,
    /// The seconds after which a peer is stopped.
    pub patience: u32,
    pub scratch: PathBuf,
}

pub struct Entry {
    pub contender: Contender,
    pub seconds: f64,
    /// Whether it was stopped, and would have taken longer.
    pub timed_out: bool,
    pub megabytes: Option<f64>,
    /// The pairs whose score differs from ours on the best backend.
    pub differing: usize,
}

pub struct Race {
    pub job: &'static Job,
    pub pairs: usize,
    pub entries: Vec<Entry>,
    pub failures: Vec<String>,
}

struct Course<'a> {
    job: &'static Job,
    files: Files,
    track: &'a Track,
    our_scores: Vec<i32>,
}

impl<'a> Course<'a> {
    /// Writes the files and takes our scores, which also gives our first time.
    fn new(
        job: &'static Job,
        workload: &Workload,
        track: &'a Track,
        stem: &str,
    ) -> Result<(Self, Entry)> {
        let files = workload.write(&track.scratch, stem)?;
        let contender = Contender::variants("best", job).remove(0);
        let Run { seconds, scores, megabytes } = contender.run(job, &files, track, true)?;
        let entry = Entry { contender, seconds, timed_out: false, megabytes, differing: 0 };
        Ok((Self { job, files, track, our_scores: scores.unwrap_or_default() }, entry))
    }

    fn enter(&self, contender: Contender) -> Result<Entry> {
        let Run { seconds, scores, megabytes } =
            contender.run(self.job, &self.files, self.track, true)?;
        let differing = scores.as_ref().map_or(0, |scores| {
            let agreeing = scores.iter().zip(&self.our_scores).filter(|(a, b)| a == b).count();
            scores.len().max(self.our_scores.len()) - agreeing
        });
        Ok(Entry { contender, seconds, timed_out: scores.is_none(), megabytes, differing })
    }

    fn repeat(&self, entry: &mut Entry) -> Result<()> {
        let run = entry.contender.run(self.job, &self.files, self.track, false)?;
        entry.seconds = entry.seconds.min(run.seconds);
        Ok(())
    }

    /// The fastest of `variants` with right scores, and any that comes close. If none is right, the
    /// least wrong.
    fn select(&self, variants: Vec<Contender>, sample: &Course) -> Result<Vec<Entry>> {
        // A function that this build of the peer lacks, or that crashes, just drops out.
        let mut trials: Vec<_> = variants.into_iter().flat_map(|one| sample.enter(one)).collect();
        rank(&mut trials);
        trials.truncate(2 * FINALISTS);
        for _ in 0..TRIAL_REPEATS {
            trials.iter_mut().try_for_each(|trial| sample.repeat(trial))?;
        }
        rank(&mut trials);
        ensure!(!trials.is_empty(), "none of a peer's functions ran");

        let (mut entries, mut to_beat) = (Vec::new(), f64::INFINITY);
        for trial in trials.into_iter().take(FINALISTS) {
            if trial.seconds > to_beat * CLOSE {
                continue;
            }
            let entry = self.enter(trial.contender)?;
            if entry.differing == 0 {
                to_beat = to_beat.min(trial.seconds);
            }
            entries.push(entry);
        }
        rank(&mut entries);
        let fewest = entries[0].differing;
        entries.retain(|entry| entry.differing == fewest);
        Ok(entries)
    }
}

fn rank(entries: &mut [Entry]) {
    entries.sort_by(|a, b| a.differing.cmp(&b.differing).then(a.seconds.total_cmp(&b.seconds)));
}

impl Race {
    pub fn run(
        job: &'static Job,
        workload: &Workload,
        names: &[&'static str],
        track: &Track,
    ) -> Result<Self> {
        let (course, ours) = Course::new(job, workload, track, "whole")?;
        let pairs = course.our_scores.len();
        let mut race = Self { job, pairs, entries: vec![ours], failures: Vec::new() };
        for &name in names.iter().filter(|&&name| name != "best") {
            let variants = Contender::variants(name, job);
            let entered = if variants.len() > 2 {
                let step = (workload.cells() / TRIAL_CELLS).max(1);
                let (sample, _) = Course::new(job, &workload.thinned(step), track, "sample")?;
                course.select(variants, &sample)
            } else {
                variants.into_iter().map(|contender| course.enter(contender)).collect()
            };
            match entered {
                Ok(entries) => race.entries.extend(entries),
                Err(error) => race.failures.push(format!("{name} failed: {error:#}")),
            }
        }

        let limit = race.yardstick().map_or(f64::INFINITY, |peer| peer.seconds * FAR_BEHIND);
        let began = Instant::now();
        let goes_on = |round: &u32| *round < track.rounds || began.elapsed() < LEAST_TIME;
        for _ in (1..).take_while(goes_on) {
            let matters = |entry: &&mut Entry| {
                entry.contender.is_ours() || (entry.seconds < limit && entry.seconds < LONG)
            };
            race.entries.iter_mut().filter(matters).try_for_each(|entry| course.repeat(entry))?;
        }
        race.entries.dedup_by(|later, kept| {
            let same_peer = later.contender.name == kept.contender.name;
            if same_peer && (later.differing, later.seconds) < (kept.differing, kept.seconds) {
                std::mem::swap(later, kept);
            }
            same_peer
        });
        Ok(race)
    }

    pub fn check(&self) -> Result<()> {
        let consistent =
            self.entries.iter().all(|entry| !entry.contender.is_ours() || entry.differing == 0);
        ensure!(consistent, "our own backends or the command disagree on scores");
        ensure!(self.failures.is_empty(), "{}", self.failures.join("; "));
        Ok(())
    }

    /// The fastest exact peer.
    pub fn yardstick(&self) -> Option<&Entry> {
        let exact = self.entries.iter().filter(|entry| entry.contender.is_exact_peer());
        exact.min_by(|a, b| a.seconds.total_cmp(&b.seconds))
    }

    /// How many times as fast as the fastest exact peer the named contender is.
    pub fn speedup(&self, name: &str) -> Option<f64> {
        let named = |name| self.entries.iter().find(|entry| entry.contender.name == name);
        let peer = self.yardstick()?;
        // The baseline is compared backend by backend.
        let peer = match (peer.contender.name.starts_with("baseline"), name) {
            (false, _) => peer,
            (true, "avx2") => named("baseline-avx2")?,
            (true, "sse41") => return None,
            (true, _) => named("baseline")?,
        };
        Some(peer.seconds / named(name)?.seconds)
    }
}
