//! One decision, as the log keeps and shows it.

use jiff::Timestamp;
use serde::{Serialize, Serializer};
use serde_json::Value;
use tetrascreen_screener::calls_file::Call;
use tetrascreen_screener::pdu::cmce::{Address, CircuitMode};
use tetrascreen_screener::pdu::view::View;
use tetrascreen_screener::{Network, Request};
use utoipa::ToSchema;

use crate::json::Called;
use crate::{spreadsheet, time};

pub(super) const HEADINGS: &str = "at from site to short external service group area priority status verdict reason \
                                   called called_external emergency rule revision decided_by";

/// One entry of the decision log.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = Decision)]
pub struct Record {
    /// Its number, which is its time in microseconds since 1970.
    pub id: i64,
    /// When, in UTC.
    #[serde(serialize_with = "write_time")]
    #[schema(value_type = String, format = DateTime)]
    pub at: Timestamp,
    /// What was asked for.
    pub call: Dialled,
    /// `allow`, `reject` or `malformed`.
    pub verdict: String,
    /// Why it was rejected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Where it goes, after a short number's expansion.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub called: Option<Called>,
    /// Whether it was a call for help.
    #[serde(skip_serializing_if = "is_false")]
    pub emergency: bool,
    /// The definition or setting that decided, such as `barring.staff`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    /// The number in the history of the latest change that was in force.
    pub revision: i64,
    /// `fpga` or `host`.
    pub decided_by: String,
}

/// A call or message without its content, in the keys of a calls file. A PDU of any other kind has only `from` and
/// `site`.
#[derive(Clone, Debug, Default, Serialize, ToSchema)]
pub struct Dialled {
    /// The caller.
    pub from: u32,
    /// The site that received the call, or else where the caller was registered.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub site: Option<u16>,
    /// An SSI, or `MCC-MNC-SSI`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<Value>,
    /// The short number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub short: Option<u8>,
    /// The number beyond a gateway.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub external: Option<String>,
    /// `speech`, `data` or `short_data`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub service: Option<String>,
    /// Whether it is a group call.
    #[serde(skip_serializing_if = "is_false")]
    pub group: bool,
    /// The number of the area that was selected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<u8>,
    /// The priority of a call.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub priority: Option<u8>,
    /// The pre-coded status, if it is one of the network's `emergency_statuses`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<u16>,
}

impl Dialled {
    pub(super) fn of(network: &Network, request: &Request<'_>) -> Self {
        let site = request.site.or_else(|| network.registration(request.sender));
        let mut call =
            Self { from: request.sender.get(), site: site.map(|site| site.get()), ..Self::default() };
        let dialled = match View::parse(request.pdu) {
            Some(View::Setup(setup)) => {
                let service = if setup.circuit_mode == CircuitMode::SPEECH { "speech" } else { "data" };
                call.service = Some(service.into());
                call.group = setup.group_call;
                call.area = setup.area.or(setup.invoke.and_then(|(_, area)| area)).map(|area| area.get());
                call.priority = Some(setup.priority.get());
                setup.dialled
            }
            Some(View::Message(dialled)) => {
                call.status =
                    dialled.status.filter(|status| network.settings().emergency_statuses.contains(status));
                call.service = call.status.is_none().then(|| "short_data".into());
                dialled
            }
            _ => return call,
        };
        match dialled.address {
            Address::Ssi(ssi) => call.to = Some(ssi.get().into()),
            Address::Tsi(tsi) => call.to = Some(tsi.to_string().into()),
            Address::Short(number) => call.short = Some(number.0),
        }
        Self { external: dialled.external.map(|digits| digits.to_string()), ..call }
    }

    /// A request that dials the same, if this is a call or a message.
    pub fn to_call(&self) -> Option<Call> {
        Call::from_json(&serde_json::to_string(self).ok()?).ok()
    }
}

impl Record {
    /// The start of a CSV file of records.
    pub fn csv_header() -> Vec<u8> {
        spreadsheet::header(HEADINGS.split(' '))
    }

    /// Adds a row for each of `records` to a CSV file.
    pub fn append_csv(text: &mut Vec<u8>, records: &[Self]) {
        spreadsheet::append(text, records.iter().cloned().map(Self::cells));
    }

    pub(super) fn cells(self) -> [Value; 19] {
        let Self { call, called, .. } = self;
        [
            time::format(self.at).into(),
            call.from.into(),
            call.site.into(),
            call.to.into(),
            call.short.into(),
            call.external.into(),
            call.service.into(),
            call.group.into(),
            call.area.into(),
            call.priority.into(),
            call.status.into(),
            self.verdict.into(),
            self.reason.into(),
            called.as_ref().map(Called::identity).into(),
            called.and_then(|called| called.external).into(),
            self.emergency.into(),
            self.rule.into(),
            self.revision.into(),
            self.decided_by.into(),
        ]
    }
}

fn is_false(flag: &bool) -> bool {
    !flag
}

fn write_time<S: Serializer>(at: &Timestamp, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&time::format(*at))
}
