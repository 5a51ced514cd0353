//! Adds commands and options to the library's errors, which know nothing of a command line.

use anyhow::anyhow;
use tetrascreen::csv_file::{Error, MixedEncodings, Remedy};
use tetrascreen::driver;
use tetrascreen::store::{self, Cause, UndoError};

/// Any error with its causes. One of the store's or the driver's says its own cause, and is followed by what to do.
pub fn describe(error: &anyhow::Error) -> String {
    let mut parts = Vec::new();
    for cause in error.chain() {
        let advised = match (cause.downcast_ref(), cause.downcast_ref()) {
            (Some(error), _) | (_, Some(UndoError::Store(error))) => Some(for_store(error)),
            _ => cause.downcast_ref().map(for_driver),
        };
        if let Some(advised) = advised {
            parts.push(advised);
            break;
        }
        parts.push(cause.to_string());
    }
    parts.join(": ")
}

/// `error`, followed by what to do about it.
pub fn for_store(error: &store::Error) -> String {
    let db = error.path.display();
    let advice = match error.cause {
        Cause::Missing => ": make one with `tetrascreen import`".into(),
        Cause::Newer(_) | Cause::Unsupported(_) => ": install a newer one".into(),
        Cause::InUse => ": stop that one first".into(),
        Cause::Foreign => "\nIf it was one, its header is damaged: see `tetrascreen restore --help`.".into(),
        Cause::Damaged(_) | Cause::StrayLog => {
            format!("\nPut a backup in its place with `tetrascreen restore --db {db} BACKUP`.")
        }
        Cause::DamagedHistory(_) => {
            "\nCalls are still screened. Restore a backup, or export the network and import it into a new database.".into()
        }
        Cause::Lost(_) => "\n`tetrascreen history` shows the changes that are still there.".into(),
        _ => String::new(),
    };
    format!("{error}{advice}")
}

fn for_driver(error: &driver::Error) -> String {
    let help = match error {
        driver::Error::PortMissing { .. } => "`tetrascreen device` lists the ports".into(),
        driver::Error::PortForbidden { .. } => "run `sudo usermod -aG dialout $USER`".into(),
        driver::Error::PortBusy { path, .. } => format!("`fuser -v {path}` names that program"),
        driver::Error::Silent { .. } => "openFPGALoader loads a bitstream".into(),
        driver::Error::SimulatorNotFound => {
            "install Verilator, then run `cargo install --locked --path sim` in tetrascreen's source tree"
                .into()
        }
        _ => return error.to_string(),
    };
    format!("{error}\nhelp: {help}")
}

/// `error`, followed by a line for each option of `import` that may resolve it.
pub fn for_csv(error: Error) -> anyhow::Error {
    let mut lines: Vec<String> = Vec::new();
    match &error {
        Error::Io { source, .. } if source.get_ref().is_some_and(|cause| cause.is::<MixedEncodings>()) => {
            lines.push("give --encoding NAME".into());
        }
        Error::Invalid { problems, .. } => {
            lines.extend(problems.iter().filter_map(|problem| option_for(problem.remedy.as_ref()?)));
        }
        _ => {}
    }
    lines.dedup();
    let error = anyhow::Error::from(error);
    if lines.is_empty() { error } else { anyhow!("{error:#}\nhelp: {}", lines.join("\nhelp: ")) }
}

fn option_for(remedy: &Remedy) -> Option<String> {
    Some(match remedy {
        Remedy::NameColumn { key } => format!("give --column {key}=HEADING"),
        Remedy::ReadOrIgnoreColumn { key, heading } => {
            format!("give --column {key}=\"{heading}\", or --ignore-column \"{heading}\"")
        }
        Remedy::IgnoreColumn { heading } => format!("give --ignore-column \"{heading}\""),
        Remedy::IgnoreExtraCells => "give --ignore-extra-cells".into(),
        _ => return None,
    })
}
