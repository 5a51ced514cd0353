//! The command-line options of `tetrascreen serve`.

use std::net::SocketAddr;
use std::path::PathBuf;

use clap::{Args, value_parser};

// A doc comment here would replace the help of the command that flattens these.
#[expect(missing_docs)]
#[derive(Args)]
pub struct Options {
    /// Where to listen. Port 0 picks a free one. Any address but loopback needs a token
    #[arg(long, value_name = "IP:PORT", default_value = "127.0.0.1:7392")]
    pub(crate) listen: SocketAddr,
    /// Admit only the holders of these tokens. Each line of FILE is a name, a token, and switch, viewer or operator
    #[arg(long, value_name = "FILE")]
    pub(crate) tokens: Option<PathBuf>,
    /// Speak HTTPS, with this certificate chain (PEM)
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    pub(crate) tls_cert: Option<PathBuf>,
    /// The certificate's private key (PEM)
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    pub(crate) tls_key: Option<PathBuf>,
    /// How long a client may take over its headers or its body, leave a reply unread, or stay idle
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = value_parser!(u64).range(1..=3600))]
    pub(crate) client_timeout: u64,
    /// Log who called whom, and the verdict, in FILE
    #[arg(long, value_name = "FILE")]
    pub(crate) decisions: Option<PathBuf>,
    /// Delete decisions after this many days
    #[arg(long, value_name = "DAYS", default_value_t = 30, requires = "decisions")]
    #[arg(value_parser = value_parser!(u32).range(1..=3660))]
    pub(crate) decisions_days: u32,
    /// Delete the oldest decisions when the log reaches this size
    #[arg(long, value_name = "MIB", default_value_t = 1024, requires = "decisions")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    pub(crate) decisions_mib: u32,
    /// Log rejections only
    #[arg(long, requires = "decisions")]
    pub(crate) rejections_only: bool,
    /// A client carries messages to other SwMIs and back: put them in /v1/events, and take them at /v1/isi
    #[arg(long)]
    pub(crate) isi: bool,
    /// Answer a board's datagrams here too, in software. Any address but loopback needs --allow
    #[arg(long, value_name = "IP:PORT", group = "datagrams")]
    pub(crate) udp: Option<SocketAddr>,
}
