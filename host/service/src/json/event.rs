//! An event as JSON.

use std::slice;

use serde::Serialize;
use tetrascreen_screener::pdu::ss::Direction::Downlink;
use tetrascreen_screener::swmi::{self, CallEvent, Standing};
use tetrascreen_screener::{BitBuf, SiteId};
use utoipa::ToSchema;

use super::{Meaning, isi};

/// Something for the switch to do. Bits are strings of 0 and 1, and `call` is a call identifier.
#[derive(Clone, PartialEq, Serialize, ToSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Event {
    /// Send this downlink PDU.
    Transmit { to: u32, bits: String, meaning: Meaning },
    /// Add these to the call's next downlink PDU, or to a D-INFO.
    Attach {
        to: u32,
        facilities: Vec<String>,
        meaning: Meaning,
        #[serde(skip_serializing_if = "Option::is_none")]
        notification: Option<u8>,
    },
    /// Release the call with these facility elements.
    ClearCall { to: u32, facilities: Vec<String>, meaning: Meaning },
    /// Invoke and override these services in the call.
    ShortNumberControl {
        override_barring: bool,
        override_cad: bool,
        override_incoming_barring: bool,
        override_incoming_cad: bool,
        override_clir: bool,
        invoke_colp: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        invoke_tpi: Option<Tpi>,
    },
    /// The call's area could not be tested here.
    AreaDeferred { area: u8 },
    /// POST `message` to that SwMI's /v1/isi/MCC-MNC, with this network's codes in the path.
    Isi {
        mcc: u16,
        mnc: u16,
        message: isi::Message,
        /// The SS PDUs that it carries for a radio, or from one.
        #[serde(skip_serializing_if = "Option::is_none")]
        meaning: Option<Meaning>,
    },
    /// That SwMI has answered the profile of a subscriber or group. `refused` lists SS types.
    ProfileAnswered { ssi: u32, mcc: u16, mnc: u16, refused: Vec<u8> },
    /// A message was due to that SwMI, and the service runs without --isi.
    IsiNotSent { mcc: u16, mnc: u16 },
    /// Set the call up, and if there are `sites`, only there.
    Proceed {
        call: u16,
        #[serde(skip_serializing_if = "Option::is_none")]
        sites: Option<Vec<u16>>,
    },
    /// The area has followed the caller, and now has these sites.
    AreaMoved { call: u16, sites: Vec<u16> },
    /// Give the caller this facility element, in D-CONNECT at the latest.
    Tell {
        call: u16,
        facility: String,
        meaning: Meaning,
        #[serde(skip_serializing_if = "Option::is_none")]
        notification: Option<u8>,
    },
    /// The user may be in the call.
    Admit { call: u16, ssi: u32 },
    /// The user may not.
    Exclude { call: u16, ssi: u32 },
    /// The `caller` or an `important` user has dropped out. The call goes on unless the switch clears it.
    Lost { call: u16, who: &'static str },
    /// The call is cleared. Send this D-RELEASE to whoever is in it.
    Release { call: u16, bits: String, meaning: Meaning },
    /// Anything else, for a log.
    Other { description: String },
}

#[derive(Clone, PartialEq, Serialize, ToSchema)]
pub struct Tpi {
    name: bool,
    priority: bool,
}

impl From<&swmi::Event> for Event {
    fn from(event: &swmi::Event) -> Self {
        let all = |pdus: &[BitBuf]| pdus.iter().map(BitBuf::to_string).collect();
        match event {
            swmi::Event::Transmit { to, pdu } => {
                Self::Transmit { to: to.get(), bits: pdu.to_string(), meaning: Meaning::of(pdu) }
            }
            swmi::Event::Attach { to, notification, facilities } => {
                let notification = notification.map(|notification| notification.get());
                Self::Attach {
                    to: to.get(),
                    facilities: all(facilities),
                    meaning: Meaning::of_ss(facilities, Downlink),
                    notification,
                }
            }
            swmi::Event::ClearCall { to, facilities } => Self::ClearCall {
                to: to.get(),
                facilities: all(facilities),
                meaning: Meaning::of_ss(facilities, Downlink),
            },
            swmi::Event::ShortNumberControl { control, .. } => Self::ShortNumberControl {
                override_barring: control.override_boc,
                override_cad: control.override_outgoing_cad,
                override_incoming_barring: control.override_bic,
                override_incoming_cad: control.override_incoming_cad,
                override_clir: control.override_clir,
                invoke_colp: control.invoke_colp,
                invoke_tpi: control.invoke_tpi.map(|tpi| Tpi { name: tpi.name, priority: tpi.priority }),
            },
            swmi::Event::AreaDeferred { number, .. } => Self::AreaDeferred { area: number.get() },
            swmi::Event::Isi { to, .. } => Self::IsiNotSent { mcc: to.mcc(), mnc: to.mnc() },
            swmi::Event::ProfileAnswered { user, by, acks } => {
                let refused = acks.iter().filter(|ack| !ack.accepted).map(|ack| ack.service.get()).collect();
                Self::ProfileAnswered { ssi: user.get(), mcc: by.mcc(), mnc: by.mnc(), refused }
            }
            swmi::Event::Call(id, event) => Self::of_call(id.get(), event),
            // The rest follow only from inputs that have no route.
            other => Self::Other { description: format!("{other:?}") },
        }
    }
}

impl Event {
    /// The whole of a message for another SwMI, if `event` is one.
    pub fn carrying(event: &swmi::Event) -> Option<Self> {
        let swmi::Event::Isi { to, message } = event else { return None };
        let meaning = isi::ss_pdus(message).map(|(pdus, direction)| Meaning::of_ss(&pdus, direction));
        Some(Self::Isi { mcc: to.mcc(), mnc: to.mnc(), message: isi::Message::of(message)?, meaning })
    }

    fn of_call(call: u16, event: &CallEvent) -> Self {
        let numbers = |sites: &[SiteId]| sites.iter().map(|site| site.get()).collect();
        match event {
            CallEvent::Proceed => Self::Proceed { call, sites: None },
            CallEvent::ProceedAt(sites) => Self::Proceed { call, sites: Some(numbers(sites)) },
            CallEvent::AreaMoved(sites) => Self::AreaMoved { call, sites: numbers(sites) },
            CallEvent::Tell(notification, pdu) => {
                let meaning = Meaning::of_ss(slice::from_ref(pdu), Downlink);
                Self::Tell {
                    call,
                    facility: pdu.to_string(),
                    meaning,
                    notification: notification.map(|notification| notification.get()),
                }
            }
            CallEvent::Admit(user) => Self::Admit { call, ssi: user.get() },
            CallEvent::Exclude(user) => Self::Exclude { call, ssi: user.get() },
            CallEvent::Lost(Standing::Caller) => Self::Lost { call, who: "caller" },
            CallEvent::Lost(_) => Self::Lost { call, who: "important" },
            CallEvent::Release(_, pdu) => {
                Self::Release { call, bits: pdu.to_string(), meaning: Meaning::of(pdu) }
            }
            CallEvent::Send(to, _) => Self::IsiNotSent { mcc: to.mcc(), mnc: to.mnc() },
            other => Self::Other { description: format!("{other:?}") },
        }
    }
}
