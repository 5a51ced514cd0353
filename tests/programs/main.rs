//! The programs, run as a user runs them.

mod boards;
mod conformance;
mod device;
mod serial;
mod simulator;
mod virtual_board;
