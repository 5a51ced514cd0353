//! Adds this program's options to the library's errors, which know nothing of a command line.

use anyhow::anyhow;
use tetrascreen::csv_file::{Error, MixedEncodings, Remedy};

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
