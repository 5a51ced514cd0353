//! The driver against plain models of the device. The real gateware is tested in the workspace's `tests`.

mod atomicity;
mod board;
mod capacity;
mod faults;
mod frames;
mod networks;
mod reader;
#[cfg(unix)]
mod simulator;
mod tables;
mod words;
