//! Which PDUs have a plain form, and what each is called there.

use tetrascreen_pdu::cmce::{
    Address, CallId, DFacility, DRelease, DTxGranted, DisconnectCause, Notification, RequestPermission,
    Routeing, TransmissionGrant, Type3, UFacility,
};
use tetrascreen_pdu::ss::Direction::{self, Downlink, Uplink};
use tetrascreen_pdu::ss::{Reject, ap, area_selection, boc, sna};
use tetrascreen_pdu::{BitBuf, Bits, Pdu, Ssi};

use super::form::*;
use crate::formats::calls::PlainCall;
use crate::formats::calls::object::whole_number;

/// One kind of PDU. Its bits come from its codec, and its keys from its [`Keyed`].
#[derive(Clone, Copy)]
struct Form {
    /// `None` if it goes either way.
    direction: Option<Direction>,
    /// Adds the keys of `bits`, if they are such a PDU.
    write: fn(Bits<'_>, &mut Writer) -> Option<()>,
    read: fn(&mut Reader<'_>) -> Read<BitBuf>,
}

const fn form<P: Pdu + Keyed>(direction: Option<Direction>) -> Form {
    Form { direction, write: |bits, out| P::parse(bits).ok().map(|pdu| pdu.put(out)), read: emit::<P> }
}

pub(super) fn emit<P: Pdu + Keyed>(keys: &mut Reader<'_>) -> Read<BitBuf> {
    P::take(keys)?.emit().map_err(|error| Mistake::new(format_args!("does not fit its fields: {error}")))
}

/// PDUs that are told apart by one key.
pub(super) struct Family {
    key: &'static str,
    forms: &'static [(&'static str, Form)],
}

pub(super) const SS: Family = Family {
    key: "type",
    forms: &[
        (
            "rejection",
            Form {
                write: |bits, out| {
                    Reject::parse(bits).ok().filter(|_| Reject::matches(bits)).map(|reject| reject.put(out))
                },
                ..form::<Reject>(None)
            },
        ),
        ("sna_define", form::<sna::Define>(Some(Uplink))),
        ("sna_define_ack", form::<sna::DefineAck>(Some(Downlink))),
        ("sna_interrogate", form::<sna::Interrogate>(Some(Uplink))),
        ("sna_interrogate_ack", form::<sna::InterrogateAck>(Some(Downlink))),
        ("sna_assign", form::<sna::Assign>(Some(Downlink))),
        ("sna_assign_ack", form::<sna::AssignAck>(Some(Uplink))),
        ("sna_support_info", form::<sna::SupportInfo>(Some(Downlink))),
        ("boc_define", form::<boc::Define>(Some(Uplink))),
        ("boc_define_ack", form::<boc::DefineAck>(Some(Downlink))),
        ("boc_interrogate", form::<boc::Interrogate>(Some(Uplink))),
        ("boc_interrogate_ack", form::<boc::InterrogateAck>(Some(Downlink))),
        ("boc_inform_user", form::<boc::InformUser>(Some(Downlink))),
        ("boc_inform_user_ack", form::<boc::InformUserAck>(Some(Uplink))),
        ("boc_call_barred", form::<boc::CallBarred>(Some(Downlink))),
        ("as_define", form::<area_selection::Define>(Some(Uplink))),
        ("as_define_ack", form::<area_selection::DefineAck>(Some(Downlink))),
        ("as_interrogate", form::<area_selection::Interrogate>(Some(Uplink))),
        ("as_interrogate_ack", form::<area_selection::InterrogateAck>(Some(Downlink))),
        ("as_assign", form::<area_selection::Assign>(Some(Downlink))),
        ("as_assign_ack", form::<area_selection::AssignAck>(Some(Uplink))),
        ("as_invoke", form::<area_selection::Invoke>(Some(Uplink))),
        ("as_invocation_failure", form::<area_selection::InvocationFailure>(Some(Downlink))),
        ("ap_define1", form::<ap::Define1>(Some(Uplink))),
        ("ap_define1_ack", form::<ap::Define1Ack>(Some(Downlink))),
        ("ap_interrogate", form::<ap::Interrogate>(Some(Uplink))),
        ("ap_interrogate_ack", form::<ap::InterrogateAck>(Some(Downlink))),
        ("ap_define2", form::<ap::Define2>(Some(Downlink))),
        ("ap_define2_ack", form::<ap::Define2Ack>(Some(Uplink))),
        (
            "other",
            Form {
                direction: None,
                write: |bits, out| {
                    out.key("bits", &BitBuf::from(bits));
                    Some(())
                },
                read: |keys| keys.require("bits"),
            },
        ),
    ],
};

/// The call control PDUs that carry no call: a U-FACILITY, and all that screening replies with.
pub(super) const CMCE: Family = Family {
    key: "pdu",
    forms: &[
        ("U-FACILITY", form::<UFacility>(Some(Uplink))),
        ("D-FACILITY", form::<DFacility>(Some(Downlink))),
        ("D-RELEASE", form::<DRelease>(Some(Downlink))),
        ("D-TX GRANTED", form::<DTxGranted>(Some(Downlink))),
    ],
};

impl Family {
    pub fn write(&self, bits: Bits<'_>, direction: Direction) -> Option<String> {
        let mut forms =
            self.forms.iter().filter(|(_, form)| form.direction.is_none_or(|way| way == direction));
        forms.find_map(|(name, form)| {
            let mut written = None;
            let json = Writer::object(|out| {
                out.json(self.key, quoted(name));
                written = (form.write)(bits, out);
            });
            written.map(|()| json)
        })
    }

    /// With a `direction`, a PDU that goes the other way is a mistake: in BOC and AP its bits would mean another.
    pub fn read(&self, json: &str, direction: Option<Direction>) -> Read<BitBuf> {
        Reader::object(json, |keys| {
            let form = keys.with(self.key, |json| read_word(json, self.forms, |_| None))?;
            let form = form.ok_or_else(|| keys.missing(self.key))?;
            match (form.direction, direction) {
                (Some(Downlink), Some(Uplink)) => {
                    Err(Mistake::new("goes to a radio, not from one").under(self.key))
                }
                (Some(Uplink), Some(Downlink)) => {
                    Err(Mistake::new("comes from a radio, not to one").under(self.key))
                }
                _ => (form.read)(keys),
            }
        })
    }
}

pub(super) fn put_ss(pdus: &[BitBuf], direction: Direction, out: &mut Writer) {
    out.json("ss", write_list(pdus.iter().filter_map(|pdu| SS.write(pdu.as_bits(), direction))));
}

fn take_ss(keys: &mut Reader<'_>, direction: Direction) -> Read<Vec<BitBuf>> {
    keys.count("ss", 1..=15)?;
    let pdus = keys.with("ss", |json| read_list(json, |pdu| fitting(SS.read(pdu, Some(direction))?)))?;
    pdus.ok_or_else(|| keys.missing("ss"))
}

/// Its length has to fit 11 bits.
fn fitting(pdu: BitBuf) -> Read<BitBuf> {
    match pdu.len() {
        ..=2047 => Ok(pdu),
        bits => Err(Mistake::new(format_args!("comes to {bits} bits, and at most 2047 fit: divide it"))),
    }
}

impl Keyed for UFacility {
    fn put(&self, out: &mut Writer) {
        if self.routeing != Routeing::SameSwmi {
            out.key("routeing", &self.routeing);
        }
        put_ss(&self.pdus, Uplink, out);
    }

    fn take(keys: &mut Reader<'_>) -> Read<Self> {
        Ok(Self::new(keys.get("routeing")?.unwrap_or(Routeing::SameSwmi), take_ss(keys, Uplink)?))
    }
}

impl Keyed for DFacility {
    fn put(&self, out: &mut Writer) {
        put_ss(&self.pdus, Downlink, out);
    }

    fn take(keys: &mut Reader<'_>) -> Read<Self> {
        take_ss(keys, Downlink).map(Self::new)
    }
}

const ROUTEINGS: [(&str, Routeing); 3] =
    [("here", Routeing::SameSwmi), ("home", Routeing::EndSwmi), ("called_home", Routeing::CalledHomeSwmi)];

impl Plain for Routeing {
    fn write(&self) -> String {
        match self {
            Self::Other(mni) => quoted(mni),
            _ => ROUTEINGS
                .iter()
                .filter(|(_, routeing)| routeing == self)
                .map(|(word, _)| quoted(word))
                .collect(),
        }
    }

    fn read(json: &str) -> Read<Self> {
        read_word(json, &ROUTEINGS, |_| None).or_else(|_| {
            scalar(json, r#""here", "home" or "MCC-MNC""#, |value| {
                match PlainCall::parse_identity(&format!("{}-{}", value.as_str()?, Ssi::MIN))? {
                    Address::Tsi(tsi) => Some(Self::Other(tsi.mni)),
                    _ => None,
                }
            })
        })
    }
}

/// A facility element. Any other has no plain form, and shows as null.
impl Plain for Type3<BitBuf> {
    fn write(&self) -> String {
        let pdu = if let Self::Facility(pdu) = self { SS.write(pdu.as_bits(), Downlink) } else { None };
        pdu.unwrap_or_else(|| "null".into())
    }

    fn read(json: &str) -> Read<Self> {
        fitting(SS.read(json, Some(Downlink))?).map(Self::Facility)
    }
}

numbers! {
    CallId: "a call identifier from 0 to 16383", CallId::new, CallId::get;
}

words! {
    DisconnectCause {
        "not_allowed" => NOT_ALLOWED_TRAFFIC_CASE, "service_not_available" => SERVICE_NOT_AVAILABLE,
        "unknown_identity" => UNKNOWN_TETRA_IDENTITY, "supplementary_service" => SS_SPECIFIC; or new, get
    }
    Notification {
        "barred_by_boc" => BARRED_BY_BOC, "rejected_by_as" => REJECTED_BY_AS, "as_not_invoked" => AS_NOT_INVOKED; or new, get
    }
    TransmissionGrant {
        "granted" => Granted, "not_granted" => NotGranted, "queued" => Queued, "granted_to_another" => GrantedToAnother
    }
    RequestPermission { "allowed" => Allowed, "not_allowed" => NotAllowed }
}

keys! {
    DRelease {
        call_id: "call" = CallId::DUMMY,
        cause: "cause",
        notification: "notification" = None,
        elements: "ss" = Vec::new()
    } from (DRelease::new(CallId::DUMMY, DisconnectCause::default()));
    DTxGranted {
        call_id: "call",
        grant: "grant",
        request_permission: "requests" = RequestPermission::Allowed,
        encrypted: "encrypted" = false,
        notification: "notification" = None,
        transmitting: "transmitting" = None,
        elements: "ss" = Vec::new()
    } from (DTxGranted::new(CallId::DUMMY, TransmissionGrant::NotGranted, RequestPermission::Allowed, false, false));
}
