//! `tetrascreen decode`

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use tetrascreen::decode::{self, Kind};
use tetrascreen::pdu::ss::Direction;
use tetrascreen::{BitBuf, plain};

use crate::report::{self, Place, fields};
use crate::{BAD_LINES, console};

/// Show a PDU field by field, with offsets and meanings
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen decode 00111 0000 0 0 00000000 0 0000 00 00 00000001 0
  tetrascreen decode --downlink 30000800/25
  tetrascreen decode --downlink --as ss --json 010010 0111 01 0
  tetrascreen decode < examples/pdus.txt

Exit status: 0 if every PDU was whole, 1 if some were damaged or some lines bad, 2 if the work could not be done.")]
pub struct Decode {
    /// The PDU goes to a radio. Without this, it comes from one
    #[arg(long)]
    downlink: bool,
    /// What the bits are
    #[arg(long = "as", value_name = "KIND", default_value = "cmce", ignore_case = true)]
    kind: KindName,
    /// Print a JSON object for each PDU instead of a table
    #[arg(long)]
    json: bool,
    /// Print each PDU in the plain keys that `encode` and a calls file take. One that has none prints as with --json
    #[arg(long, conflicts_with = "json")]
    plain: bool,
    /// One PDU, as bits or as HEX/LENGTH with the length in bits. Without it, each line of standard input is one
    pdu: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum KindName {
    /// A call control PDU, from its 5-bit type on
    Cmce,
    /// An SS PDU with nothing around it
    Ss,
    /// The ANF-ISISS PDU that belongs to a call
    IsiCallRelated,
    /// The ANF-ISISS PDU that belongs to no call
    IsiCallUnrelated,
    /// The short numbers of a migrating user
    SnaProfile,
    /// The areas of a migrating user
    AreaProfile,
    /// The visited SwMI's answer to those
    AreaProfileAck,
}

impl From<KindName> for Kind {
    fn from(name: KindName) -> Self {
        match name {
            KindName::Cmce => Self::Cmce,
            KindName::Ss => Self::Ss,
            KindName::IsiCallRelated => Self::IsiCallRelated,
            KindName::IsiCallUnrelated => Self::IsiCallUnrelated,
            KindName::SnaProfile => Self::SnaProfile,
            KindName::AreaProfile => Self::AreaProfile,
            KindName::AreaProfileAck => Self::AreaProfileAck,
        }
    }
}

impl Decode {
    pub fn run(self) -> Result<ExitCode> {
        let all_whole = if self.pdu.is_empty() || self.pdu == ["-"] {
            self.show_each_line()?
        } else {
            self.show(&decode::parse(&self.pdu.join(" ")).context("cannot read the PDU")?, None)?
        };
        Ok(if all_whole { ExitCode::SUCCESS } else { ExitCode::from(BAD_LINES) })
    }

    fn show_each_line(&self) -> Result<bool> {
        const UNREADABLE: &str = "cannot read standard input";
        if io::stdin().is_terminal() {
            console::note("type a PDU on each line");
        }
        let (mut is_empty, mut all_whole) = (true, true);
        for line in decode::read(io::stdin()).context(UNREADABLE)? {
            is_empty = false;
            all_whole &= match line.context(UNREADABLE)? {
                (number, Ok(pdu)) => self.show(&pdu, Some(number))?,
                (number, Err(cause)) => {
                    if self.json || self.plain {
                        let mut output = Vec::new();
                        report::write_refusal(&mut output, Place::Line(number), &cause.to_string())?;
                        console::print(&mut output)?;
                    }
                    console::error(format_args!("standard input:{number}: {cause}"));
                    false
                }
            };
        }
        if is_empty {
            console::warning("standard input is empty");
        }
        Ok(all_whole)
    }

    /// Says whether the PDU was whole.
    fn show(&self, pdu: &BitBuf, line: Option<u64>) -> Result<bool> {
        let direction = if self.downlink { Direction::Downlink } else { Direction::Uplink };
        let decoded = decode::decode(pdu.as_bits(), self.kind.into(), direction);
        let mut output = Vec::new();
        let keys = match self.kind {
            KindName::Cmce if self.plain => plain::describe(pdu.as_bits(), direction),
            KindName::Ss if self.plain => Some(plain::describe_ss(pdu.as_bits(), direction)),
            _ => None,
        };
        if let Some(keys) = keys.filter(|keys| self.gives_back(keys, pdu, direction)) {
            output.extend(format!("{keys}\n").bytes());
        } else if self.json || self.plain {
            fields::json(&mut output, &decoded, line)?;
        } else {
            fields::table(&mut output, &decoded, line)?;
        }
        console::print(&mut output)?;
        Ok(!decoded.is_damaged())
    }

    /// Whether `keys` say all that `pdu` does, but for its padding.
    fn gives_back(&self, keys: &str, pdu: &BitBuf, direction: Direction) -> bool {
        let encoded = match self.kind {
            KindName::Ss => plain::encode_ss(keys),
            _ => plain::encode(keys, direction),
        };
        encoded.is_ok_and(|encoded| {
            encoded.as_bits().iter().zip(pdu.as_bits().iter()).all(|(one, other)| one == other)
        })
    }
}
