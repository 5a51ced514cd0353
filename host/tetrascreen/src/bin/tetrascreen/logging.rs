//! Prints the libraries' `tracing` events as the program's own messages.

use std::fmt::Debug;

use tracing::field::Field;
use tracing::level_filters::LevelFilter;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::util::SubscriberInitExt;

use crate::console;

pub fn start() {
    tracing_subscriber::registry().with(Console.with_filter(LevelFilter::INFO)).init();
}

struct Console;

impl<S: Subscriber> Layer<S> for Console {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut parts = Vec::new();
        event.record(&mut |field: &Field, value: &dyn Debug| match field.name() {
            "message" => parts.insert(0, format!("{value:?}")),
            name => parts.push(format!("{name}={value:?}")),
        });
        let message = parts.join(" ");
        match *event.metadata().level() {
            Level::ERROR => console::error(message),
            Level::WARN => console::warning(message),
            _ => console::note(message),
        }
    }
}
