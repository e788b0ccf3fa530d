//! An aligner's threads for batches, started when first needed and again after a fork.

use crate::status::{Failure, Outcome, Status};
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::thread::{self, JoinHandle};
use std::{mem, process};

pub struct Pool {
    threads: usize,
    running: Option<Running>,
}

struct Running {
    process: u32,
    pool: ThreadPool,
    workers: Vec<JoinHandle<()>>,
}

impl Pool {
    pub fn new(threads: usize) -> Self {
        Self { threads, running: None }
    }

    /// As many threads, of its own.
    pub fn twin(&self) -> Self {
        Self::new(self.threads)
    }

    pub fn has_one_thread(&self) -> bool {
        self.threads == 1
    }

    pub fn resize(&mut self, threads: usize) {
        if threads != self.threads {
            *self = Self::new(threads);
        }
    }

    pub fn run<R: Send>(&mut self, work: impl FnOnce() -> R + Send) -> Outcome<R> {
        let running = match self.take_own() {
            Some(running) => running,
            None => start(self.threads)?,
        };
        Ok(self.running.insert(running).pool.install(work))
    }

    /// A forked child inherits the pool but not its threads, and must neither use nor wait for them.
    fn take_own(&mut self) -> Option<Running> {
        mem::forget(self.running.take_if(|running| running.process != process::id()));
        self.running.take()
    }
}

fn start(threads: usize) -> Outcome<Running> {
    let mut workers = Vec::new();
    let pool = ThreadPoolBuilder::new()
        .num_threads(threads)
        .spawn_handler(|worker| {
            workers.push(thread::Builder::new().name("lanealign".into()).spawn(|| worker.run())?);
            Ok(())
        })
        .build()
        .map_err(|error| Failure(Status::System, format!("cannot start threads: {error}")))?;
    Ok(Running { process: process::id(), pool, workers })
}

/// Waits for the threads, so that the caller may unload the library next.
impl Drop for Pool {
    fn drop(&mut self) {
        if let Some(Running { pool, workers, .. }) = self.take_own() {
            drop(pool);
            workers.into_iter().for_each(|worker| drop(worker.join()));
        }
    }
}
