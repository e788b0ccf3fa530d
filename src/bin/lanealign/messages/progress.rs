//! A progress bar on standard error, shown on a terminal once the work has taken a while.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(120);
const STEPS: u64 = 1_000_000;

/// Global, because any message must first take the bar off the screen.
static BAR: OnceLock<ProgressBar> = OnceLock::new();

/// Shows the bar until it is dropped. It is a spinner until [`set`](Self::set) gets a share.
pub struct Progress {
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn start() -> Self {
        if !io::stderr().is_terminal() {
            return Self { ticker: None };
        }
        let bar = BAR
            .get_or_init(|| ProgressBar::hidden().with_style(style("{spinner} {elapsed_precise}")));
        let (stop, stopped) = mpsc::channel();
        let ticker = thread::Builder::new().spawn(move || {
            let waited = |time| stopped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if waited(DELAY) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while waited(TICK) {
                    bar.tick();
                }
            }
            bar.finish_and_clear();
        });
        Self { ticker: ticker.ok().map(|ticker| (stop, ticker)) }
    }

    /// Sets the share of the work that is done, if it is known.
    pub fn set(&self, share: Option<f64>) {
        if let (Some(bar), Some(share)) = (BAR.get(), share) {
            if bar.length().is_none() {
                bar.set_length(STEPS);
                bar.set_style(style(
                    "{spinner} {elapsed_precise} {wide_bar} {percent}%, about {eta} left",
                ));
            }
            bar.set_position((share * STEPS as f64) as u64);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, ticker)) = self.ticker.take() {
            drop(stop);
            _ = ticker.join();
        }
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is valid")
}

/// Runs `print` with the bar off the screen.
pub fn suspend<R>(print: impl FnOnce() -> R) -> R {
    match BAR.get() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}
