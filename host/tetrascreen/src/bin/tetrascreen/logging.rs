//! Prints `tracing` events on standard error, as the program's own messages or as JSON.

use std::collections::HashMap;
use std::env;
use std::fmt::Debug;
use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use clap::{ArgAction, Args, ValueEnum};
use serde_json::{Map, Value};
use tetrascreen_service::{count_dropped_message, time};
use tracing::field::Field;
use tracing::level_filters::LevelFilter;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::util::SubscriberInitExt;

use crate::console;

const QUEUE: usize = 1024;
/// A warning is printed once in this time, and its repeats are counted.
const QUIET: Duration = Duration::from_secs(10);
/// How long the program waits at its end for a reader that may have stalled.
const FLUSH: Duration = Duration::from_secs(1);

/// Set once messages are printed by a thread of their own.
static QUEUED: OnceLock<SyncSender<Queued>> = OnceLock::new();

#[derive(Args)]
#[command(next_help_heading = "Messages")]
pub struct Options {
    /// Say more: -v names each request to the service. RUST_LOG, as in RUST_LOG=warn, sets the level too
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,
    /// The form of the service's and the libraries' messages on standard error
    #[arg(long, global = true, value_enum, value_name = "FORMAT", default_value_t = Format::Text)]
    log_format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn start(options: &Options) {
    let at = |level| Targets::new().with_default(level);
    let filter = match (options.verbose, env::var("RUST_LOG")) {
        (0, Ok(text)) if !text.is_empty() => match text.parse::<Targets>() {
            // Naming another program's modules does not silence this one's warnings.
            Ok(targets) if targets.default_level().is_none() => targets.with_default(LevelFilter::INFO),
            Ok(targets) => targets,
            Err(error) => {
                console::warning(format_args!("RUST_LOG is ignored: {error}"));
                at(LevelFilter::INFO)
            }
        },
        (0, _) => at(LevelFilter::INFO),
        (1, _) => at(LevelFilter::DEBUG),
        _ => at(LevelFilter::TRACE),
    };
    tracing_subscriber::registry().with(Printer(options.log_format).with_filter(filter)).init();
}

/// From now on no thread waits for standard error. A message that finds the queue full is dropped, and counted.
pub fn stop_blocking() -> io::Result<()> {
    let (sender, queue) = mpsc::sync_channel(QUEUE);
    thread::Builder::new().name("messages".into()).spawn(move || print_queued(&queue))?;
    QUEUED.get_or_init(|| sender);
    Ok(())
}

/// Gives the queued messages a moment to be printed.
pub fn flush() {
    let (done, printed) = mpsc::sync_channel(1);
    if QUEUED.get().is_some_and(|queue| queue.try_send(Queued::Flush(done)).is_ok()) {
        let _ = printed.recv_timeout(FLUSH);
    }
}

enum Queued {
    Message(Message),
    Flush(SyncSender<()>),
}

#[derive(Clone)]
struct Message {
    format: Format,
    time: String,
    level: Level,
    text: String,
    fields: Vec<(&'static str, String)>,
}

struct Printer(Format);

impl<S: Subscriber> Layer<S> for Printer {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let (mut text, mut fields) = (String::new(), Vec::new());
        event.record(&mut |field: &Field, value: &dyn Debug| match field.name() {
            "message" => text = format!("{value:?}"),
            name => fields.push((name, format!("{value:?}"))),
        });
        let message =
            Message { format: self.0, time: time::now(), level: *event.metadata().level(), text, fields };
        match QUEUED.get() {
            None => message.print(),
            Some(queue) => {
                queue.try_send(Queued::Message(message)).unwrap_or_else(|_| count_dropped_message())
            }
        }
    }
}

impl Message {
    fn print(self) {
        let Self { format, time, level, text, fields } = self;
        if let Format::Json = format {
            let level = level.as_str().to_lowercase();
            let members = [("time", time), ("level", level), ("message", text)].into_iter().chain(fields);
            let object: Map<_, _> = members.map(|(key, value)| (key.into(), value.into())).collect();
            return drop(io::stderr().write_all(format!("{}\n", Value::Object(object)).as_bytes()));
        }
        let line = fields.into_iter().fold(text, |line, (name, value)| format!("{line} {name}={value}"));
        match level {
            Level::ERROR => console::error(line),
            Level::WARN => console::warning(line),
            _ => console::note(line),
        }
    }
}

/// A warning that has been printed lately.
struct Recent {
    printed: Instant,
    latest: Message,
    repeats: u64,
}

fn print_queued(queue: &Receiver<Queued>) {
    let mut recent = HashMap::<String, Recent>::new();
    loop {
        let (mut flushed, has_room) = (None, recent.len() < QUEUE);
        match queue.recv_timeout(Duration::from_secs(1)) {
            Ok(Queued::Message(message)) => match recent.get_mut(&message.text) {
                Some(earlier) => {
                    (earlier.latest, earlier.repeats) = (message, earlier.repeats + 1);
                    count_dropped_message();
                }
                None if message.level <= Level::WARN && has_room => {
                    let first = Recent { printed: Instant::now(), latest: message.clone(), repeats: 0 };
                    recent.insert(message.text.clone(), first);
                    message.print();
                }
                None => message.print(),
            },
            Ok(Queued::Flush(done)) => flushed = Some(done),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        let ended = recent
            .extract_if(|_, recent_warning| flushed.is_some() || recent_warning.printed.elapsed() >= QUIET);
        for (_, Recent { mut latest, repeats, .. }) in
            ended.filter(|(_, recent_warning)| recent_warning.repeats > 0)
        {
            latest.fields.push(("repeats", repeats.to_string()));
            latest.print();
        }
        flushed.inspect(|done| _ = done.send(()));
    }
}
