//! A call in plain terms, and the PDU that a radio would send for it.

use serde_json::Value;
use tetrascreen_pdu::cmce::{
    Address, AreaSelection, CallPriority, CircuitMode, CommunicationType, Routeing, ShortData, Status, Type3,
    USdsData, USetup, UStatus,
};
use tetrascreen_pdu::ss::area_selection::Invoke;
use tetrascreen_pdu::{AreaNumber, BitBuf, Digits, DigitsError, Error, Mni, Pdu, ShortNumber, Ssi, Tsi};

use super::object::{Object, whole_number};

pub(super) const KEYS: [&str; 8] =
    ["to", "short", "external", "group", "service", "area", "priority", "status"];

/// Unprotected data at 7.2 kbit/s (EN 300 392-2, 14.8.17a). Screening treats all kinds of data alike.
const DATA: CircuitMode = CircuitMode::new(1).unwrap();

/// A call as its caller would describe it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlainCall {
    /// The subscriber, group, gateway or short number that is dialled.
    pub to: Address,
    /// The number beyond a gateway.
    pub external: Option<Digits>,
    /// Whether it is a group call.
    pub group: bool,
    /// Whether it carries data instead of speech.
    pub data: bool,
    /// The area that confines it: one of the group's in a group call, and otherwise one of the caller's.
    pub area: Option<AreaNumber>,
    /// Its priority.
    pub priority: CallPriority,
    /// What is sent in place of a call. Then `group`, `data`, `area` and `priority` do not count.
    pub message: Option<Message>,
}

/// What a radio sends without setting up a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Message {
    /// A U-STATUS with this pre-coded status.
    Status(u16),
    /// A U-SDS-DATA. Its content plays no part in screening.
    ShortData,
}

impl PlainCall {
    /// An individual speech call, with no area and no priority.
    pub fn new(to: Address) -> Self {
        let priority = CallPriority::default();
        Self { to, external: None, group: false, data: false, area: None, priority, message: None }
    }

    /// Reads an SSI, or `MCC-MNC-SSI`. An SSI alone has no `+` and no leading zero, which mark a telephone number.
    #[doc(hidden)]
    pub fn parse_identity(text: &str) -> Option<Address> {
        let number = |part: &str| part.parse::<u32>().ok().filter(|_| !part.starts_with('+'));
        match text.trim().split('-').collect::<Vec<_>>()[..] {
            [ssi] if ssi == "0" || !ssi.starts_with('0') => Ssi::new(number(ssi)?).map(Address::Ssi),
            [mcc, mnc, ssi] => {
                let mni = Mni::new(number(mcc)?.try_into().ok()?, number(mnc)?.try_into().ok()?)?;
                Some(Address::Tsi(Tsi { mni, ssi: Ssi::new(number(ssi)?)? }))
            }
            _ => None,
        }
    }

    /// Reads a telephone number, as people write or paste one. `None` if there are none.
    #[doc(hidden)]
    pub fn parse_external(text: &str) -> Result<Option<Digits>, DigitsError> {
        let digits = crate::telephone::parse(text)?;
        Ok((!digits.is_empty()).then_some(digits))
    }

    /// The U-SETUP, or the message. An area above 15 does not fit its area selection field, and goes in an INVOKE.
    pub fn pdu(&self) -> Result<BitBuf, Error> {
        let no_area = AreaSelection::default();
        let elements: Vec<_> = self.external.map(Type3::ExternalNumber).into_iter().collect();
        match self.message {
            None => self.u_setup(),
            Some(Message::Status(status)) => {
                let mut pdu =
                    UStatus::new(no_area, self.to, Status::new(status).expect("any 16 bits are a status"));
                pdu.elements = elements;
                pdu.emit()
            }
            Some(Message::ShortData) => {
                let mut pdu = USdsData::new(no_area, self.to, ShortData::Bits16(0));
                pdu.elements = elements;
                pdu.emit()
            }
        }
    }

    fn u_setup(&self) -> Result<BitBuf, Error> {
        let (communication, owner) = match self.group {
            true => (CommunicationType::Group, Routeing::CalledHomeSwmi),
            false => (CommunicationType::Individual, Routeing::SameSwmi),
        };
        let mut setup =
            self.external.into_iter().fold(USetup::speech(communication, self.to), USetup::dialling);
        setup.priority = self.priority;
        if self.data {
            setup.basic_service.circuit_mode = DATA;
        }
        match AreaSelection::new(self.area.map_or(0, AreaNumber::get)) {
            Some(field) => setup.area_selection = field,
            None => setup = setup.carrying(owner, &Invoke { area: self.area, inhibition: false })?,
        }
        setup.emit()
    }
}

pub(super) fn read(object: &Object<'_>) -> Result<PlainCall, String> {
    let mut call = PlainCall::new(dialled(object)?);
    let digits = |value: &Value| value.as_str().map(PlainCall::parse_external);
    let external = object.get("external", "digits in quotes, which keep their leading zeros", digits)?;
    call.external = external.transpose().map_err(|error| format!("in `external`, {error}"))?.flatten();
    call.group = object.get("group", "true or false", Value::as_bool)?.unwrap_or(false);
    let service = object.get("service", r#""speech", "data" or "short_data""#, service)?;
    call.data = service == Some("data");
    call.message = match (object.get("status", "a status from 0 to 65535", whole_number)?, service) {
        (Some(_), Some(_)) => return Err("a `status` is sent without a `service`".into()),
        (Some(status), None) => Some(Message::Status(status)),
        (None, service) => (service == Some("short_data")).then_some(Message::ShortData),
    };
    call.area = object.get("area", "an area number from 0 to 255", whole_number)?.and_then(AreaNumber::new);
    let priority =
        object.get("priority", "a priority from 0 to 15", |value| CallPriority::new(whole_number(value)?))?;
    call.priority = priority.unwrap_or(call.priority);
    if call.message.is_some() && (call.area.is_some() || call.priority != CallPriority::default()) {
        return Err("only a call has an `area` or a `priority`, and this is a message".into());
    }
    Ok(call)
}

fn dialled(object: &Object<'_>) -> Result<Address, String> {
    let wanted = r#"an SSI or "MCC-MNC-SSI" (a telephone number goes in `external`)"#;
    let to = object.get("to", wanted, |value| match value {
        Value::String(text) => PlainCall::parse_identity(text),
        _ => Ssi::new(whole_number(value)?).map(Address::Ssi),
    })?;
    let short = object.get("short", "a short number from 0 to 255", whole_number)?;
    match (to, short) {
        (Some(to), None) => Ok(to),
        (None, Some(number)) => Ok(Address::Short(ShortNumber(number))),
        (Some(_), Some(_)) => Err("a call goes to `to` or to `short`, not to both".into()),
        (None, None) if object.has("external") => Err("`external` needs `to`, the SSI of the gateway".into()),
        (None, None) => {
            Err("the call is missing: give `to`, `short`, `bits` or `hex`, or SS PDUs in `ss`".into())
        }
    }
}

fn service(value: &Value) -> Option<&'static str> {
    let written = value.as_str()?.trim().replace([' ', '-'], "_");
    ["speech", "data", "short_data"].into_iter().find(|name| name.eq_ignore_ascii_case(&written))
}
