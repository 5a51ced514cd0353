//! A progress bar on standard error, for work that turns out to be long. Only a terminal is shown it.

use std::io::{self, IsTerminal, Read};
use std::sync::{LazyLock, mpsc};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that is done sooner shows no bar.
const DELAY: Duration = Duration::from_millis(500);

static SHOWN: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// The bar goes when this is dropped.
pub struct Progress {
    bar: ProgressBar,
    /// A thread that waits to show the bar, and a sender. Dropping the sender stops the thread.
    waiter: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// Starts work of `total` steps, or bytes.
    pub fn start(label: &'static str, total: u64) -> Self {
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {percent}%, {eta} left");
        let bar = ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden())
            .with_style(style.expect("the template is valid"))
            .with_prefix(label);
        let waiter = io::stderr().is_terminal().then(|| {
            let ((working, done), bar) = (mpsc::channel(), bar.clone());
            let wait = move || {
                if done.recv_timeout(DELAY) == Err(mpsc::RecvTimeoutError::Timeout) {
                    SHOWN.add(bar).tick();
                }
            };
            (working, thread::spawn(wait))
        });
        Self { bar, waiter }
    }

    /// Counts each byte that is read from `source` as a step.
    pub fn reading<R: Read + Send>(&self, source: R) -> impl Read + Send + use<R> {
        self.bar.wrap_read(source)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((working, waiter)) = self.waiter.take() {
            drop(working);
            // If the thread has failed there is no bar to clear.
            let _ = waiter.join();
        }
        self.bar.finish_and_clear();
    }
}

/// Takes any bar off the terminal while `print` writes there.
pub fn aside<T>(print: impl FnOnce() -> T) -> T {
    SHOWN.suspend(print)
}
