//! The programs, run as a user runs them.

mod boards;
mod bring_up;
mod conformance;
mod definitions;
mod device;
mod documents;
mod limits;
mod linux;
mod serial;
mod service;
mod simulator;
mod store;
mod udp;
mod virtual_board;
