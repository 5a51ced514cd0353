//! The driver against the Verilated gateware, over a serial line that misbehaves.

mod faults;
mod frames;
mod line;
mod outages;
mod sharing;
mod speed;
mod tables;
mod world;
