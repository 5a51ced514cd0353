//! The store: damage, failing disks, backups, the history, undo and migration.
#![cfg(unix)]

mod backup;
mod damage;
mod deliveries;
mod disk;
mod faults;
mod files;
mod fixtures;
mod history;
mod kills;
mod migration;
mod radios;
#[allow(dead_code, reason = "the program's tests use the rest")]
#[path = "../program/support.rs"]
mod support;
mod undo;
