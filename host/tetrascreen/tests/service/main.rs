//! Runs `tetrascreen serve` as a real process on loopback. Every reply is checked against the OpenAPI document.
#![cfg(all(unix, feature = "cli"))]

mod concurrency;
mod connections;
mod console;
mod contract;
mod datagrams;
mod decisions;
mod definitions;
mod deliveries;
mod editing;
mod events;
mod guards;
mod history;
mod imports;
mod lifetime;
mod listings;
mod neighbours;
mod restrictions;
mod roles;
mod screening;
mod support;
