//! The plain forms of what several services share: identities, lists, ranges and results.

use serde_json::Value;
use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::ss::boc::Subscribers;
use tetrascreen_pdu::ss::sna::Assignment;
use tetrascreen_pdu::ss::{FailureReason, Masked, Reject, Repeated, SsPduType, SsType};
use tetrascreen_pdu::{AreaNumber, BitBuf, Digits, Mni, ShortNumber, Ssi, Tsi};

use super::form::*;
use crate::formats::calls::PlainCall;
use crate::formats::calls::object::{Object, whole_number};

/// No SS PDU has room for a longer mask.
const MAX_MASK: usize = 2047;

numbers! {
    Ssi: "an SSI from 0 to 16777215", Ssi::new, Ssi::get;
    ShortNumber: "a short number from 0 to 255", |number| Some(ShortNumber(number)), |ShortNumber(number)| number;
    Option<AreaNumber>: "an area number up to 255", |number| Some(AreaNumber::new(number)), |number: Self| number.map_or(0, AreaNumber::get);
    SsPduType: "a PDU type from 0 to 31", SsPduType::new, SsPduType::get;
    u16: "a whole number", Some, u32::from;
}

words! {
    Assignment { "none" => NotRequested, "unacknowledged" => Unacknowledged, "acknowledged" => Acknowledged }
    SsType { "sna" => SNA, "as" => AS, "ap" => AP, "boc" => BOC; or new, get }
    Cause {
        "service_not_supported" => Service, "action_not_supported" => Action, "isi_problem" => Isi
    }
}

impl Plain for BitBuf {
    fn write(&self) -> String {
        quoted(self)
    }

    fn read(json: &str) -> Read<Self> {
        scalar(json, "0s and 1s in quotes", |value| value.as_str()?.parse().ok())
    }
}

impl Plain for Digits {
    fn write(&self) -> String {
        quoted(self)
    }

    fn read(json: &str) -> Read<Self> {
        scalar(json, "1 to 24 digits in quotes", |value| PlainCall::parse_external(value.as_str()?).ok()?)
    }
}

impl Plain for Tsi {
    fn write(&self) -> String {
        quoted(self)
    }

    fn read(json: &str) -> Read<Self> {
        let wanted = r#""MCC-MNC-SSI", since BOC and AP name a user with its network"#;
        scalar(json, wanted, |value| match PlainCall::parse_identity(value.as_str()?)? {
            Address::Tsi(tsi) => Some(tsi),
            _ => None,
        })
    }
}

impl Plain for Address {
    fn write(&self) -> String {
        match self {
            Self::Short(number) => Writer::object(|out| out.key("short", number)),
            Self::Ssi(ssi) => ssi.write(),
            Self::Tsi(tsi) => tsi.write(),
        }
    }

    fn read(json: &str) -> Read<Self> {
        if json.starts_with('{') {
            return Reader::object(json, |keys| keys.require("short").map(Self::Short));
        }
        scalar(json, r#"an SSI, "MCC-MNC-SSI" or {"short": NUMBER}"#, |value| match value {
            Value::String(text) => PlainCall::parse_identity(text),
            _ => Ssi::new(whole_number(value)?).map(Self::Ssi),
        })
    }
}

impl Keyed for Option<Mni> {
    fn put(&self, out: &mut Writer) {
        for (key, code) in self.iter().flat_map(|mni| [("mcc", mni.mcc()), ("mnc", mni.mnc())]) {
            out.key(key, &code);
        }
    }

    fn take(keys: &mut Reader<'_>) -> Read<Self> {
        let code = |most: u16| {
            move |json: &str| {
                scalar(json, format_args!("0 to {most}"), |value| {
                    whole_number(value).filter(|&value| value <= most)
                })
            }
        };
        match (keys.with("mcc", code(1023))?, keys.with("mnc", code(16383))?) {
            (Some(mcc), Some(mnc)) => Ok(Mni::new(mcc, mnc)),
            (None, None) => Ok(None),
            (mcc, _) => Err(keys.missing(if mcc.is_none() { "mcc" } else { "mnc" })),
        }
    }
}

/// A definition, or its deletion.
impl<T: Keyed> Keyed for Option<T> {
    fn put(&self, out: &mut Writer) {
        match self {
            Some(definition) => definition.put(out),
            None => out.key("delete", &true),
        }
    }

    fn take(keys: &mut Reader<'_>) -> Read<Self> {
        (keys.get("delete")? != Some(true)).then(|| T::take(keys)).transpose()
    }
}

/// A list, or a range: `{"first": ..., "last": ...}`, which for numbers is `"2000-2499"` or `"901-4000-2000-2499"`.
impl<E: Plain> Plain for Repeated<E> {
    fn write(&self) -> String {
        match self {
            Self::List(list) => list.write(),
            Self::Range(first, last) => joined(&first.write(), &last.write()).unwrap_or_else(|| {
                Writer::object(|out| {
                    [("first", first), ("last", last)].iter().for_each(|end| out.key(end.0, end.1))
                })
            }),
        }
    }

    fn read(json: &str) -> Read<Self> {
        if Object::parse(json).is_ok_and(|object| object.has("first") || object.has("last")) {
            return Reader::object(json, |keys| {
                Ok(Self::Range(keys.require("first")?, keys.require("last")?))
            });
        }
        match bounds(json) {
            Some([first, last]) if joined(&first, &last).is_none() => {
                Err(Mistake::expected("a range from the lower number to the higher", json))
            }
            Some([first, last]) => Ok(Self::Range(E::read(&first)?, E::read(&last)?)),
            None => Vec::read(json).map(Self::List),
        }
    }
}

/// The short form of a range of numbers, or of identities in one network.
fn joined(first: &str, last: &str) -> Option<String> {
    fn split(json: &str) -> Option<(&str, u32)> {
        let text = json.trim_matches('"');
        let (network, number) = text.split_at(text.rfind('-').map_or(0, |at| at + 1));
        Some((network, number.trim().parse().ok()?))
    }

    let ((network, first), (other, last)) = (split(first)?, split(last)?);
    (network == other && first <= last).then(|| quoted(format_args!("{network}{first}-{last}")))
}

/// The bounds of that form, as JSON.
fn bounds(json: &str) -> Option<[String; 2]> {
    match json.strip_prefix('"')?.strip_suffix('"')?.split('-').collect::<Vec<_>>()[..] {
        [first, last] => Some([first, last].map(quoted)),
        [mcc, mnc, first, last] => Some([first, last].map(|ssi| quoted(format_args!("{mcc}-{mnc}-{ssi}")))),
        _ => None,
    }
}

impl Plain for Subscribers {
    fn write(&self) -> String {
        match self {
            Self::List(list) => list.write(),
            Self::Range(first, last) => Repeated::Range(*first, *last).write(),
        }
    }

    fn read(json: &str) -> Read<Self> {
        Ok(match Repeated::read(json)? {
            Repeated::List(list) => Self::List(list),
            Repeated::Range(first, last) => Self::Range(first, last),
        })
    }
}

/// A list or range, or with a mask `{"among": ..., "only": [...]}`.
macro_rules! masked {
    ($($element:ty),*) => {$(
        impl Plain for Masked<$element> {
            fn write(&self) -> String {
                self.mask.as_ref().map_or_else(|| self.among.write(), |_| Writer::object(|out| {
                    out.key("among", &self.among);
                    out.key("only", &self.iter().collect::<Vec<_>>());
                }))
            }

            fn read(json: &str) -> Read<Self> {
                if !Object::parse(json).is_ok_and(|object| object.has("among")) {
                    return Repeated::read(json).map(Self::from);
                }
                Reader::object(json, |keys| {
                    let (among, only): (Repeated<$element>, Vec<$element>) = (keys.require("among")?, keys.require("only")?);
                    if among.count().is_none_or(|count| count > MAX_MASK) {
                        return Err(Mistake::new(format_args!("takes 1 to {MAX_MASK} values")).under("among"));
                    }
                    let all: Vec<_> = among.iter().collect();
                    if let Some(index) = only.iter().position(|picked| !all.contains(picked)) {
                        return Err(Mistake::new("is not in `among`").at(index).under("only"));
                    }
                    Ok(Self { among, mask: Some(all.iter().rev().map(|member| only.contains(member)).collect()) })
                })
            }
        }
    )*};
}

masked!(Address, ShortNumber, Option<AreaNumber>);

/// `None` is success.
const RESULTS: [(&str, Option<FailureReason>); 7] = [
    ("accepted", None),
    ("rejected", Some(FailureReason::REJECTED)),
    ("not_authorized", Some(FailureReason::NOT_AUTHORIZED)),
    ("unknown_identity", Some(FailureReason::UNKNOWN_IDENTITY)),
    ("range_not_supported", Some(FailureReason::RANGE_NOT_SUPPORTED)),
    ("invalid_contents", Some(FailureReason::INVALID_CONTENTS)),
    ("not_subscribed", Some(FailureReason::NOT_SUBSCRIBED)),
];

impl<T: Keyed> Keyed for Result<T, FailureReason> {
    fn put(&self, out: &mut Writer) {
        let failure = self.as_ref().err().copied();
        match RESULTS.iter().find(|(_, listed)| *listed == failure) {
            Some((word, _)) => out.json("result", quoted(word)),
            None => out.json("result", failure.unwrap_or_default().get()),
        }
        self.iter().for_each(|found| found.put(out));
    }

    fn take(keys: &mut Reader<'_>) -> Read<Self> {
        let result = |json: &str| read_word(json, &RESULTS, |code| FailureReason::new(code).map(Some));
        keys.with("result", result)?.flatten().map_or_else(|| T::take(keys).map(Ok), |reason| Ok(Err(reason)))
    }
}

impl Keyed for () {
    fn put(&self, _: &mut Writer) {}

    fn take(_: &mut Reader<'_>) -> Read<Self> {
        Ok(())
    }
}

/// Which [`Reject`] it is.
#[derive(Clone, Copy, PartialEq)]
enum Cause {
    Service,
    Action,
    Isi,
}

impl Keyed for Reject {
    fn put(&self, out: &mut Writer) {
        let (cause, service, action) = match *self {
            Self::ServiceNotSupported(service) => (Cause::Service, service, None),
            Self::ActionNotSupported(service, action) => (Cause::Action, service, Some(action)),
            Self::IsiProblem(service) => (Cause::Isi, service, None),
            _ => return,
        };
        out.key("service", &service);
        out.key("cause", &cause);
        out.key_or("action", &action, Some(None));
    }

    fn take(keys: &mut Reader<'_>) -> Read<Self> {
        let service = keys.require("service")?;
        Ok(match keys.get("cause")?.unwrap_or(Cause::Service) {
            Cause::Service => Self::ServiceNotSupported(service),
            Cause::Action => Self::ActionNotSupported(service, keys.require("action")?),
            Cause::Isi => Self::IsiProblem(service),
        })
    }
}
