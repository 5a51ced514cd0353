//! The subcommands, a file each.

mod device;
mod screen;

use std::process::ExitCode;

use anyhow::Result;
use clap::Subcommand;

#[derive(Subcommand)]
pub enum Command {
    Screen(screen::Screen),
    Device(device::Device),
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Screen(command) => command.run(),
            Self::Device(command) => command.run(),
        }
    }
}
