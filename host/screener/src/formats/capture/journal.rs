//! The entries of `journalctl -o json`.

use serde::Deserialize;

#[derive(Deserialize)]
struct Entry {
    #[serde(rename = "MESSAGE")]
    message: Message,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Message {
    Text(String),
    /// One with control characters, such as colour codes.
    Bytes(Vec<u8>),
    /// One of over 4,096 bytes, unless `--all` was given.
    Omitted(()),
}

/// Whether `line`, even with its spaces removed, is an entry.
pub(super) fn is_entry(line: &str) -> bool {
    [r#""__CURSOR":"#, r#""__REALTIME_TIMESTAMP":"#, r#""MESSAGE":"#].iter().any(|key| line.contains(key))
}

/// What the program printed, or why it is missing. `None` if `line` is no entry.
pub(super) fn message(line: &str) -> Option<Result<String, &'static str>> {
    // `-o json-seq` and `-o json-sse` put these before each entry.
    let line = line.trim_start_matches('\u{1e}').trim_start_matches("data:").trim_start();
    if !line.starts_with('{') || !line.contains(r#""MESSAGE""#) {
        return None;
    }
    Some(match serde_json::from_str(line).map(|entry: Entry| entry.message) {
        Ok(Message::Text(text)) => Ok(text),
        Ok(Message::Bytes(bytes)) => Ok(String::from_utf8_lossy(&bytes).into_owned()),
        Ok(Message::Omitted(())) => {
            Err("the journal left out this entry's MESSAGE: export it again with long fields in full")
        }
        Err(_) => Err("the journal entry is cut short, or its MESSAGE is neither text nor bytes"),
    })
}
