//! The ECPIX-5's Ethernet port, at its RGMII pins. Frames are built and checked by the etherparse crate.

mod frames;
mod lease;
mod line_rate;
mod rig;
