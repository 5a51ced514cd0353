//! The subcommands, a file each.

mod backup;
mod call;
mod check;
mod completions;
mod decode;
mod deliveries;
mod device;
mod encode;
mod export;
mod history;
mod import;
mod init;
mod log;
mod map;
mod restore;
mod screen;
mod serve;
mod test;
mod undo;
mod verify;

use std::process::ExitCode;

use anyhow::Result;
use clap::Subcommand;

#[derive(Subcommand)]
pub enum Command {
    Init(init::Init),
    Call(call::Call),
    Screen(screen::Screen),
    Test(test::Test),
    Decode(decode::Decode),
    Encode(encode::Encode),
    Check(check::Check),
    Map(map::Map),
    Serve(serve::Serve),
    Log(log::Log),
    Deliveries(deliveries::Deliveries),
    Import(import::Import),
    Export(export::Export),
    History(history::History),
    Undo(undo::Undo),
    Verify(verify::Verify),
    Backup(backup::Backup),
    Restore(restore::Restore),
    Device(device::Device),
    Completions(completions::Completions),
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Init(command) => command.run(),
            Self::Call(command) => command.run(),
            Self::Screen(command) => command.run(),
            Self::Test(command) => command.run(),
            Self::Decode(command) => command.run(),
            Self::Encode(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Map(command) => command.run(),
            Self::Serve(command) => command.run(),
            Self::Log(command) => command.run(),
            Self::Deliveries(command) => command.run(),
            Self::Import(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::History(command) => command.run(),
            Self::Undo(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Backup(command) => command.run(),
            Self::Restore(command) => command.run(),
            Self::Device(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}
