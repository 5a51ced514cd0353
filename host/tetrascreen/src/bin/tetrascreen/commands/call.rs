//! `tetrascreen call`

use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use clap::{ArgGroup, Args, ValueEnum, value_parser};
use tetrascreen::calls_file::{Message, PlainCall};
use tetrascreen::explain::Explainer;
use tetrascreen::network_file::NamedNetwork;
use tetrascreen::pdu::cmce::{Address, CallPriority};
use tetrascreen::pdu::{AreaNumber, ShortNumber};
use tetrascreen::swmi::Kind;
use tetrascreen::time::{self, Timestamp};
use tetrascreen::{BitBuf, Request, Screener, SiteId, Ssi, decode};

use crate::console;
use crate::engine::ScreenerOptions;
use crate::report::explanation;

/// Try one call, and see each step and the rule that decides it
#[derive(Args)]
#[command(group = ArgGroup::new("dialled").required(true).args(["to", "short", "pdu"]))]
#[command(mut_arg("network", |arg| arg.help("The network file (TOML)")))]
#[command(mut_arg("db", |arg| arg.help("The database that `tetrascreen import` made. It is only read")))]
#[command(after_help = "\
Examples:
  tetrascreen call --network examples/network.toml --from 2001 --short 1
  tetrascreen call --network examples/network.toml --from 2001 --to 16777184 --external 0012025550143
  tetrascreen call --network examples/network.toml --from drivers --to workshop --area 1
  tetrascreen call --network examples/network.toml --from 2001 --to 50 --group --area 1 --site summit --json

Exit status: 0 if the call got a verdict, even `reject`, and 2 if it could not be tried.")]
pub struct Call {
    /// The caller: an SSI, MCC-MNC-SSI or a name from the network
    #[arg(long, value_name = "WHO")]
    from: String,
    /// The subscriber, group or gateway that is called, in the same forms
    #[arg(long, value_name = "WHO")]
    to: Option<String>,
    /// A number from the caller's list of short numbers, instead of --to
    #[arg(long, value_name = "0-255")]
    short: Option<u8>,
    /// The telephone number to dial beyond the gateway that is called
    #[arg(long, value_name = "DIGITS")]
    external: Option<String>,
    /// Make it a group call
    #[arg(long)]
    group: bool,
    /// What the call carries
    #[arg(long, ignore_case = true, default_value = "speech")]
    service: Service,
    /// Send this pre-coded status instead of making a call
    #[arg(long, value_name = "0-65535", conflicts_with_all = ["service", "area", "priority"])]
    status: Option<u16>,
    /// Confine it to one of the caller's areas, or in a group call the group's
    #[arg(long, value_name = "1-255")]
    area: Option<u8>,
    /// Its priority, of which 15 is emergency
    #[arg(long, value_name = "0-15", default_value_t = 0, value_parser = value_parser!(u8).range(..=15))]
    priority: u8,
    /// The site that the caller is at, by number or name, if not where it is registered
    #[arg(long)]
    site: Option<String>,
    /// Try it at this time instead of now, such as "2026-03-01 02:30" in the network's time zone
    #[arg(long, value_name = "TIME")]
    at: Option<String>,
    /// The PDU that the radio sent, in bits or as HEX/LENGTH, instead of --to
    #[arg(long, value_parser = decode::parse)]
    #[arg(conflicts_with_all = ["external", "group", "service", "status", "area", "priority"])]
    pdu: Option<BitBuf>,
    /// Print one JSON object instead
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    screener: ScreenerOptions,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Service {
    Speech,
    Data,
    #[value(name = "short_data", alias = "short-data")]
    ShortData,
}

impl Call {
    pub fn run(self) -> Result<ExitCode> {
        let (named, text) = self.screener.source.read_with_text()?;
        let pdu = self.pdu.clone().map_or_else(|| self.plain_pdu(&named), Ok)?;
        let sender = caller(&named, &self.from).context("--from")?;
        let site = self.site.as_deref().map(|text| site(&named, text)).transpose().context("--site")?;
        let request = Request::new(sender, pdu.as_bits()).at(site).authenticated(true);

        let at = self.at.as_deref().map(|text| time::parse(text, named.network().settings()));
        let at = at.transpose().context("--at")?.unwrap_or_else(Timestamp::now);

        // This screener has no store, so even a DEFINE leaves a database as it was.
        let mut screener = self.screener.open_with(|_| Ok(Screener::new(named)))?;
        screener.set_clock(move || at);
        let mut explained = Explainer::new(screener.named_network()).explain(&request);
        if let Some(text) = text {
            text.quote(&mut explained);
        }
        let decision = screener.screen(&request);
        console::notices(&mut screener);
        ensure!(
            decision.outcome == explained.outcome,
            "the gateware says {:?} and the software {:?}: test the board with `tetrascreen device self-test`",
            decision.outcome,
            explained.outcome
        );

        let mut output = Vec::new();
        if self.json {
            explanation::write_json(&mut output, &decision, &explained)?;
        } else {
            let home = screener.network().settings().home;
            explanation::write_text(&mut output, home, &request, &decision, &explained)?;
        }
        console::print(&mut output)?;
        Ok(ExitCode::SUCCESS)
    }

    fn plain_pdu(&self, named: &NamedNetwork) -> Result<BitBuf> {
        let to = match &self.to {
            Some(to) => party(named, to).context("--to")?,
            None => Address::Short(ShortNumber(self.short.context("give --to or --short")?)),
        };
        let short_data = (self.service == Service::ShortData).then_some(Message::ShortData);
        let message = self.status.map(Message::Status).or(short_data);
        ensure!(
            message.is_none() || self.area.is_none() && self.priority == 0,
            "only a call has an --area or a --priority, and this is a message"
        );
        if let Address::Ssi(ssi) = to
            && !self.group
            && message.is_none()
            && named.network().profile(ssi).is_some_and(|profile| profile.kind == Kind::Group)
        {
            console::warning(format_args!(
                "{ssi} is a group, but without --group this is an individual call"
            ));
        }
        let mut call = PlainCall::new(to);
        call.external =
            self.external.as_deref().map_or(Ok(None), PlainCall::parse_external).context("--external")?;
        call.message = message;
        call.group = self.group;
        call.data = self.service == Service::Data;
        call.area = self.area.and_then(AreaNumber::new);
        call.priority = CallPriority::new(self.priority).context("--priority is 0 to 15")?;
        Ok(call.pdu()?)
    }
}

fn party(named: &NamedNetwork, text: &str) -> Result<Address> {
    let is_numeric = text.chars().all(|character| character.is_ascii_digit() || "+-*#/ ".contains(character));
    match PlainCall::parse_identity(text).map_or_else(|| named.identity_named(text).map(Address::Ssi), Ok) {
        Err(_) if is_numeric => bail!(
            "{text:?} is neither an SSI (0 to 16777215, with no leading zeros) nor MCC-MNC-SSI. \
             A telephone number goes in --external, with its gateway in --to"
        ),
        found => Ok(found?),
    }
}

/// A visitor sends under the identity that this network has lent to it.
fn caller(named: &NamedNetwork, text: &str) -> Result<Ssi> {
    match party(named, text)? {
        Address::Ssi(ssi) => Some(ssi),
        Address::Tsi(user) => named.network().local_identity(user),
        Address::Short(_) => None,
    }
    .with_context(|| format!("{text} belongs to another network, and is not a visitor here"))
}

fn site(named: &NamedNetwork, text: &str) -> Result<SiteId> {
    match text.trim().parse::<u64>() {
        Ok(id) => {
            id.try_into().ok().and_then(SiteId::new).with_context(|| format!("a site is 0 to 8191, not {id}"))
        }
        Err(_) => Ok(named.site_named(text)?),
    }
}
