//! Work for the writer thread, and the two ways in which its results come back.

use std::pin::Pin;

use tetrascreen_swmi::Event;

use crate::screener::Screener;
use crate::store;

/// What the writer thread has for the embedding SwMI, and no [`Pending`] waits for.
#[derive(Debug)]
#[non_exhaustive]
pub enum Output {
    /// Something to do. Any change that it acknowledges is durable and in force.
    Event(Event),
    /// A change from a radio, another SwMI or mobility was refused, as [`Screener::take_store_error`] says.
    StoreError(store::Error),
    /// A visitor could not be taken in.
    MobilityError(tetrascreen_swmi::MobilityError),
    /// The device was lost, is back, or was repaired.
    #[cfg(feature = "device")]
    Notice(tetrascreen_driver::Notice),
}

/// Why the writer thread did not do a job. Screening goes on without it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unavailable {
    /// Its queue is full.
    #[error("too many changes are waiting to be stored")]
    Busy,
    /// It has stopped.
    #[error("the writer thread has stopped")]
    Stopped,
}

/// The result of a job, once its changes are durable and in force. Await it, wait for it or poll it.
///
/// Dropping it discards the result, and does not cancel the job.
#[derive(Debug)]
pub struct Pending<T>(oneshot::Receiver<T>);

impl<T> Pending<T> {
    /// Blocks until the job is done.
    pub fn wait(self) -> Result<T, Unavailable> {
        self.0.recv().map_err(|_| Unavailable::Stopped)
    }

    /// The result if the job is done, without blocking. It is given once.
    pub fn try_take(&mut self) -> Result<Option<T>, Unavailable> {
        match self.0.try_recv() {
            Ok(result) => Ok(Some(result)),
            Err(oneshot::TryRecvError::Empty) => Ok(None),
            Err(oneshot::TryRecvError::Disconnected) => Err(Unavailable::Stopped),
        }
    }
}

impl<T: Send + 'static> IntoFuture for Pending<T> {
    type Output = Result<T, Unavailable>;
    type IntoFuture = Pin<Box<dyn Future<Output = Self::Output> + Send>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async { self.0.await.map_err(|_| Unavailable::Stopped) })
    }
}

pub(super) type Sink = dyn FnMut(Output) + Send;

/// Work on the screener, which holds its result until the changes that it made are durable and published.
pub(super) trait Job: Send {
    /// Runs the job. If its changes are rolled back it runs again, and the new result replaces the old.
    fn run(&mut self, screener: &mut Screener);

    /// Gives out the result.
    fn complete(self: Box<Self>, sink: &mut Sink);
}

struct Closures<W, T, C> {
    work: W,
    result: Option<T>,
    complete: C,
}

impl<W, T, C> Job for Closures<W, T, C>
where
    W: FnMut(&mut Screener) -> T + Send,
    T: Send,
    C: FnOnce(T, &mut Sink) + Send,
{
    fn run(&mut self, screener: &mut Screener) {
        self.result = Some((self.work)(screener));
    }

    fn complete(self: Box<Self>, sink: &mut Sink) {
        if let Some(result) = self.result {
            (self.complete)(result, sink);
        }
    }
}

/// A job, and whether it may share a sync with its neighbours.
pub(super) enum Queued {
    Grouped(Box<dyn Job>),
    Alone(Box<dyn Job>),
}

/// A job whose results go to the sink.
pub(super) fn with_outputs(work: impl FnMut(&mut Screener) -> Vec<Output> + Send + 'static) -> Box<dyn Job> {
    let complete = |outputs: Vec<Output>, sink: &mut Sink| outputs.into_iter().for_each(sink);
    Box::new(Closures { work, result: None, complete })
}

/// The same, for a job that gives only events.
pub(super) fn with_events(
    mut work: impl FnMut(&mut Screener) -> Vec<Event> + Send + 'static,
) -> Box<dyn Job> {
    with_outputs(move |screener| work(screener).into_iter().map(Output::Event).collect())
}

/// A job whose events go to the sink, and then its result to a [`Pending`].
pub(super) fn with_events_and_result<T: Send + 'static>(
    work: impl FnMut(&mut Screener) -> (Vec<Event>, T) + Send + 'static,
) -> (Box<dyn Job>, Pending<T>) {
    let (sender, receiver) = oneshot::channel();
    let complete = |(events, result): (Vec<Event>, T), sink: &mut Sink| {
        events.into_iter().map(Output::Event).for_each(sink);
        drop(sender.send(result));
    };
    (Box::new(Closures { work, result: None, complete }), Pending(receiver))
}

/// A job whose result goes to a [`Pending`].
pub(super) fn with_result<T: Send + 'static>(
    mut work: impl FnMut(&mut Screener) -> T + Send + 'static,
) -> (Box<dyn Job>, Pending<T>) {
    with_events_and_result(move |screener| (Vec::new(), work(screener)))
}
