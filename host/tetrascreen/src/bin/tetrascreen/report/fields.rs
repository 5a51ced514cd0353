//! A decoded PDU, as a table or as JSON.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use serde::Serialize;
use tetrascreen::decode::{Decoded, Field};

use super::columns::Columns;
use super::json::write_line;

const COLUMNS: [(&str, usize); 5] = [("BIT", 0), ("FIELD", 6), ("BITS", 48), ("VALUE", 74), ("MEANING", 84)];
/// A longer field goes on in the rows below.
const BITS_IN_A_ROW: usize = 24;

/// With a `line`, the PDU is one of several, and a blank line ends it.
pub fn table(out: &mut Vec<u8>, pdu: &Decoded, line: Option<u64>) -> io::Result<()> {
    let place = line.map(|number| format!("Line {number}: ")).unwrap_or_default();
    writeln!(out, "{place}{}, {} bits", pdu.name, length(pdu))?;
    let columns = Columns::new(COLUMNS);
    columns.headings(out)?;
    rows(out, &columns, pdu, "")?;
    if line.is_some() { writeln!(out) } else { Ok(()) }
}

fn rows(out: &mut Vec<u8>, columns: &Columns<5>, pdu: &Decoded, indent: &str) -> io::Result<()> {
    let plain = Style::new();
    for field in &pdu.fields {
        // An SS PDU's own fields show its bits.
        let bits = if field.inner.is_some() { String::new() } else { field.bits.to_string() };
        let part = |start: usize| &bits[start..bits.len().min(start + BITS_IN_A_ROW)];
        let cells = [
            (&*field.offset.to_string(), plain.dimmed()),
            (&format!("{indent}{}", field.name), plain),
            (part(0), plain),
            (&field.value.map(|value| value.to_string()).unwrap_or_default(), plain),
            (field.meaning.as_deref().unwrap_or_default(), AnsiColor::Cyan.on_default()),
        ];
        columns.row(out, cells)?;
        for start in (BITS_IN_A_ROW..bits.len()).step_by(BITS_IN_A_ROW) {
            columns.row(out, ["", "", part(start), "", ""].map(|text| (text, plain)))?;
        }
        if let Some(inner) = &field.inner {
            rows(out, columns, inner, &format!("{indent}  "))?;
        }
    }
    let Some(error) = pdu.error else { return Ok(()) };
    let stop = format!("{indent}Stopped in {error}");
    columns.row(out, ["", &stop, "", "", ""].map(|text| (text, AnsiColor::Red.on_default())))
}

fn length(pdu: &Decoded) -> usize {
    pdu.fields.iter().map(|field| field.bits.len()).sum()
}

pub fn json(out: &mut Vec<u8>, pdu: &Decoded, line: Option<u64>) -> io::Result<()> {
    write_line(out, &JsonPdu { line, ..pdu.into() })
}

#[derive(Serialize)]
struct JsonPdu<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u64>,
    name: &'static str,
    length: usize,
    damaged: bool,
    fields: Vec<JsonField<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped: Option<Stop>,
}

#[derive(Serialize)]
struct JsonField<'a> {
    offset: usize,
    name: &'static str,
    bits: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    meaning: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pdu: Option<JsonPdu<'a>>,
}

#[derive(Serialize)]
struct Stop {
    offset: usize,
    field: &'static str,
    cause: String,
}

impl<'a> From<&'a Decoded> for JsonPdu<'a> {
    fn from(pdu: &'a Decoded) -> Self {
        Self {
            line: None,
            name: pdu.name,
            length: length(pdu),
            damaged: pdu.is_damaged(),
            fields: pdu.fields.iter().map(JsonField::from).collect(),
            stopped: pdu.error.map(|error| Stop {
                offset: error.offset,
                field: error.field,
                cause: error.fault.to_string(),
            }),
        }
    }
}

impl<'a> From<&'a Field> for JsonField<'a> {
    fn from(field: &'a Field) -> Self {
        Self {
            offset: field.offset,
            name: field.name,
            bits: field.bits.to_string(),
            value: field.value,
            meaning: field.meaning.as_deref(),
            pdu: field.inner.as_ref().map(JsonPdu::from),
        }
    }
}
