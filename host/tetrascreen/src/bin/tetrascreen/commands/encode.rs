//! `tetrascreen encode`

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use tetrascreen::pdu::ss::Direction;
use tetrascreen::{BitBuf, plain};

use crate::{BAD_LINES, console};

/// Make a PDU's bits from its plain keys: the inverse of decode
#[derive(Args)]
#[command(after_help = r#"Examples:
  tetrascreen encode '{"type": "sna_interrogate", "user": 2001}'
  tetrascreen encode --hex '{"to": 2001, "priority": 15}'
  tetrascreen decode --downlink --plain 30000800/25 | tetrascreen encode

Exit status: 0 if every object was a PDU, 1 if some lines were bad, 2 if the work could not be done."#)]
pub struct Encode {
    /// SS PDUs go to a radio, in a D-FACILITY. Without this, they come from one in a U-FACILITY
    #[arg(long)]
    downlink: bool,
    /// What to make
    #[arg(long = "as", value_name = "KIND", default_value = "cmce", ignore_case = true)]
    kind: Kind,
    /// Print HEX/LENGTH instead of bits
    #[arg(long)]
    hex: bool,
    /// One JSON object. Without it, each line of standard input is one
    object: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// A call control PDU, from its 5-bit type on
    Cmce,
    /// An SS PDU with nothing around it
    Ss,
}

impl Encode {
    pub fn run(self) -> Result<ExitCode> {
        const UNREADABLE: &str = "cannot read standard input";
        if let Some(object) = self.object.as_deref().filter(|&object| object != "-") {
            return self.print(&self.encode(object)?).map(|()| ExitCode::SUCCESS);
        } else if io::stdin().is_terminal() {
            console::note("type a JSON object on each line");
        }
        let mut status = ExitCode::SUCCESS;
        for line in plain::lines(io::stdin()).context(UNREADABLE)? {
            let (number, text) = line.context(UNREADABLE)?;
            match text.and_then(|text| self.encode(&text)) {
                Ok(pdu) => self.print(&pdu)?,
                Err(cause) => {
                    console::error(format_args!("standard input:{number}: {cause}"));
                    status = ExitCode::from(BAD_LINES);
                }
            }
        }
        Ok(status)
    }

    fn encode(&self, json: &str) -> Result<BitBuf, plain::BadKeys> {
        match self.kind {
            Kind::Cmce => {
                plain::encode(json, if self.downlink { Direction::Downlink } else { Direction::Uplink })
            }
            Kind::Ss => plain::encode_ss(json),
        }
    }

    fn print(&self, pdu: &BitBuf) -> Result<()> {
        let hex: String = pdu.as_bytes().iter().map(|byte| format!("{byte:02x}")).collect();
        let line = if self.hex { format!("{hex}/{}\n", pdu.len()) } else { format!("{pdu}\n") };
        console::print(&mut line.into_bytes())
    }
}
