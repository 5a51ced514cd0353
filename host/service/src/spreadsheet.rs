//! Writes CSV for a spreadsheet.

use std::borrow::Cow;

use serde_json::Value;

pub const CONTENT_TYPE: &str = "text/csv; charset=utf-8";

/// Without it, Excel reads UTF-8 as a code page.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// The start of a file.
pub fn header(headings: impl IntoIterator<Item = impl Into<Value>>) -> Vec<u8> {
    let mut text = BYTE_ORDER_MARK.to_vec();
    append(&mut text, [headings.into_iter().map(Into::into)]);
    text
}

pub fn append(text: &mut Vec<u8>, rows: impl IntoIterator<Item = impl IntoIterator<Item = Value>>) {
    let mut writer =
        csv::WriterBuilder::new().flexible(true).terminator(csv::Terminator::CRLF).from_writer(text);
    for row in rows {
        let cells = row.into_iter().map(|value| cell(&value).into_owned());
        writer.write_record(cells).expect("writing to memory cannot fail");
    }
}

/// Text that a spreadsheet would run as a formula, or read as a number and so lose a leading zero, gets an
/// apostrophe before it.
fn cell(value: &Value) -> Cow<'_, str> {
    let is_unsafe = |text: &str| {
        text.starts_with(['\t', '\r', '\n', '\''])
            || text.trim_start().starts_with(['=', '+', '-', '@'])
            || text.len() > 1 && text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit())
    };
    match value {
        Value::Null => "".into(),
        Value::String(text) if is_unsafe(text) => format!("'{text}").into(),
        Value::String(text) => text.into(),
        Value::Array(items) => items.iter().map(cell).collect::<Vec<_>>().join(" ").into(),
        other => other.to_string().into(),
    }
}
