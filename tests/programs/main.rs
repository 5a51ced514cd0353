//! The programs, run as a user runs them.

mod conformance;
mod simulator;
