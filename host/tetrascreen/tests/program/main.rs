//! Runs the real program, on the software engine.

mod call;
mod calls_file;
mod captures;
mod check;
mod compare;
mod csv_import;
mod database;
mod decode;
mod documents;
mod durability;
mod embedding;
mod encodings;
mod expectations;
mod explanations;
mod fragments;
mod init;
mod maps;
mod network_keys;
mod network_mistakes;
mod operator;
mod plain_calls;
mod policy;
mod samples;
mod streaming;
mod support;
mod wireshark;
