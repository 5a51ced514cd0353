//! Runs `tetrascreen serve` as a real process on loopback. Every reply is checked against the OpenAPI document.
#![cfg(all(unix, feature = "cli"))]

mod concurrency;
mod contract;
mod definitions;
mod events;
mod guards;
mod lifetime;
mod screening;
mod support;
