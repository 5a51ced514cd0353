//! The subcommands, a file each.

mod screen;

use std::process::ExitCode;

use anyhow::Result;
use clap::Subcommand;

#[derive(Subcommand)]
pub enum Command {
    Screen(screen::Screen),
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Screen(command) => command.run(),
        }
    }
}
