//! PDUs from a radio to the SwMI (EN 300 392-2, 14.7.2).

use nom::Parser;

use super::elements::*;
use super::table::{direction, pdus};
use super::{UFacility, UplinkFacility};
use crate::codec::{Input, constant, element};
use crate::{Bits, Error};

direction! {
    /// Any uplink PDU that this crate knows. Another type is [`Fault::OtherPdu`](crate::Fault::OtherPdu).
    Uplink {
        Disconnect(UDisconnect),
        Info(UInfo),
        Release(URelease),
        Setup(USetup),
        Status(UStatus),
        CallRestore(UCallRestore),
        SdsData(USdsData),
        Facility(UFacility),
        TxDemand(UTxDemand),
    }
}

pdus! {
    facility: UplinkFacility;

    /// U-DISCONNECT: asks to end a call.
    UDisconnect = 4 {
        call_id: CallId = "call identifier",
        cause: DisconnectCause = "disconnect cause",
    }

    /// U-INFO: information during a call.
    UInfo = 5 {
        call_id: CallId = "call identifier",
        poll_response: bool = "poll response",
    } + optional {
        modify: Modify = "modify element",
    }

    /// U-RELEASE: answers a D-DISCONNECT.
    URelease = 6 {
        call_id: CallId = "call identifier",
        cause: DisconnectCause = "disconnect cause",
    }

    /// U-SETUP: asks for a call.
    USetup = 7 {
        area_selection: AreaSelection = "area selection",
        hook_signalling: bool = "hook method selection",
        duplex: bool = "duplex selection",
        basic_service: BasicService = "basic service information",
        transmit_request: TransmitRequest = "request to transmit",
        priority: CallPriority = "call priority",
        clir: ClirControl = "CLIR control",
        called: Address = "called party address",
    }

    /// U-STATUS: sends a pre-coded status.
    UStatus = 8 {
        area_selection: AreaSelection = "area selection",
        called: Address = "called party address",
        status: Status = "pre-coded status",
    }

    /// U-TX DEMAND: asks for the floor in a call.
    UTxDemand = 10 {
        call_id: CallId = "call identifier",
        priority: TxDemandPriority = "TX demand priority",
        encrypted: bool = "encryption control",
        reserved: bool = "reserved bit",
    }

    /// U-CALL RESTORE: asks to resume a call on a new cell.
    UCallRestore = 14 {
        call_id: CallId = "call identifier",
        transmit_request: TransmitRequest = "request to transmit",
        other_party: Address = "other party address",
    } + optional {
        basic_service: BasicService = "basic service information",
    }

    /// U-SDS-DATA: sends a short data message.
    USdsData = 15 {
        area_selection: AreaSelection = "area selection",
        called: Address = "called party address",
        data: ShortData = "short data",
    }
}

impl UTxDemand {
    /// The call and the priority of a U-TX DEMAND that may be damaged further on, so that it can still be refused.
    pub fn call_of(pdu: Bits<'_>) -> Result<(CallId, TxDemandPriority), Error> {
        Input::run(pdu, |input| {
            let (input, ()) = constant("PDU type", 5, Self::CODE).parse(input)?;
            (element("call identifier"), element("TX demand priority")).parse(input)
        })
    }
}
