//! How the command line names a board's serial port.

use std::fs;
use std::str::FromStr;
use std::time::Duration;

use clap::Args;
use tetrascreen::driver::{Error, Serial, SerialOptions};

/// Behind a pseudo-terminal there is a program, and the simulator is a thousand times slower than a board.
const PSEUDO_TERMINAL_TIME_OUT: Duration = Duration::from_secs(10);

/// `PATH` or `PATH@BAUD`, with or without `serial:` before it. `PATH` may be `auto`.
#[derive(Clone, Debug, PartialEq)]
pub struct Port {
    path: String,
    baud: Option<u32>,
}

impl FromStr for Port {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.strip_prefix("serial:").unwrap_or(text);
        let (path, baud) = match text.rsplit_once('@') {
            Some((path, baud)) if !baud.contains('/') => {
                let baud = baud.parse().ok().filter(|&baud| baud > 0);
                (path, Some(baud.ok_or("after `@` comes the rate in baud, as in /dev/ttyUSB1@3000000")?))
            }
            _ => (text, None),
        };
        if path.is_empty() {
            return Err("the port is missing; `tetrascreen device` lists the ports");
        }
        Ok(Self { path: path.to_owned(), baud })
    }
}

impl Port {
    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn open(&self, reply: ReplyTimeout) -> Result<Serial, Error> {
        Serial::open(&self.path, self.options(reply))
    }

    /// A link to a port that may come later.
    pub fn defer(&self, reply: ReplyTimeout) -> Result<Serial, Error> {
        Serial::deferred(&self.path, self.options(reply))
    }

    fn options(&self, reply: ReplyTimeout) -> SerialOptions {
        let is_pseudo_terminal = fs::canonicalize(&self.path).is_ok_and(|path| path.starts_with("/dev/pts"));
        let mut options = SerialOptions::default();
        options.baud = self.baud;
        options.time_out = reply.timeout.or(is_pseudo_terminal.then_some(PSEUDO_TERMINAL_TIME_OUT));
        options
    }
}

#[derive(Args, Clone, Copy)]
pub struct ReplyTimeout {
    /// How long a board may take over a reply [default: 0.15, or 10 on a pseudo-terminal]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=3600.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("it takes a number of seconds from 0.001 to 3600")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_port_is_a_path_and_perhaps_a_rate() {
        let port = |path: &str, baud| Ok(Port { path: path.into(), baud });
        assert_eq!("serial:COM3".parse(), port("COM3", None));
        assert_eq!("/dev/ttyUSB0@3000000".parse(), port("/dev/ttyUSB0", Some(3_000_000)));
        assert_eq!("/home/me@work/board".parse(), port("/home/me@work/board", None));
        for wrong in ["serial:", "@9600", "COM3@", "COM3@0", "COM3@3M", "COM3@99999999999"] {
            assert!(wrong.parse::<Port>().is_err(), "{wrong}");
        }
    }
}
