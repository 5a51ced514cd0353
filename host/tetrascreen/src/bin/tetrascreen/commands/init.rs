//! `tetrascreen init`

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::Args;

use crate::console;

const FILES: [(&str, &str); 2] = [
    ("network.toml", include_str!("../../../../templates/network.toml")),
    ("calls.jsonl", include_str!("../../../../templates/calls.jsonl")),
];

const NEXT: [&str; 2] = [
    "tetrascreen screen --network network.toml calls.jsonl",
    "tetrascreen call --network network.toml --from drivers --to workshop --area 1",
];

/// Write a network with a sound policy, and its tests, to start from
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen init
  tetrascreen init railway

It writes network.toml and calls.jsonl. If either exists, it writes nothing.")]
pub struct Init {
    /// Where to write them. It is created if need be
    #[arg(default_value = ".")]
    folder: PathBuf,
}

impl Init {
    pub fn run(self) -> Result<ExitCode> {
        let files = FILES.map(|(name, text)| (self.folder.join(name), text));
        if let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
            bail!("{} exists, so nothing was written: name another folder", path.display());
        }
        fs::create_dir_all(&self.folder)
            .with_context(|| format!("cannot create {}", self.folder.display()))?;
        for (path, text) in &files {
            create(path, text).with_context(|| format!("cannot write {}", path.display()))?;
        }

        let mut output = Vec::new();
        let [network, calls] = files.each_ref().map(|(path, _)| path.display());
        writeln!(output, "Wrote {network}, an invented mountain railway, and {calls}. Try:\n")?;
        if self.folder != Path::new(".") {
            writeln!(output, "  cd {}", shell_word(&self.folder.to_string_lossy()))?;
        }
        NEXT.iter().try_for_each(|command| writeln!(output, "  {command}"))?;
        console::print(&mut output)?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Leaves no half-written file to stand in the way of another try.
fn create(path: &Path, text: &str) -> std::io::Result<()> {
    File::create_new(path)?.write_all(text.as_bytes()).inspect_err(|_| drop(fs::remove_file(path)))
}

fn shell_word(text: &str) -> String {
    match text.chars().all(|character| character.is_alphanumeric() || "_-./".contains(character)) {
        true => text.into(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}
