//! Runs the real program, on the software engine.

mod calls_file;
mod documents;
mod encodings;
mod network_keys;
mod network_mistakes;
mod streaming;
mod support;
