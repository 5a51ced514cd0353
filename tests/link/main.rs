//! The driver against the Verilated gateware, over a serial line that misbehaves.

mod faults;
mod line;
mod outages;
mod speed;
mod tables;
mod world;
