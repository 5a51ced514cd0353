//! PDUs from the SwMI to a radio (EN 300 392-2, 14.7.1).

use super::DFacility;
use super::elements::*;
use super::table::{direction, pdus};
use crate::{BitBuf, Ssi};

direction! {
    /// Any downlink PDU that this crate knows. Another type is [`Fault::OtherPdu`](crate::Fault::OtherPdu).
    Downlink {
        CallProceeding(DCallProceeding),
        Connect(DConnect),
        Disconnect(DDisconnect),
        Info(DInfo),
        Release(DRelease),
        Setup(DSetup),
        CallRestore(DCallRestore),
        Facility(DFacility),
        TxGranted(DTxGranted),
    }
}

pdus! {
    facility: BitBuf;

    /// D-CALL PROCEEDING: the call is being set up.
    DCallProceeding = 1 {
        call_id: CallId = "call identifier",
        setup_timeout: SetupTimeout = "set-up phase time-out",
        hook_signalling: bool = "hook method selection",
        duplex: bool = "duplex selection",
    } + optional {
        basic_service: BasicService = "basic service information",
        call_status: CallStatus = "call status",
        notification: Notification = "notification indicator",
    }

    /// D-CONNECT: the caller is through.
    DConnect = 2 {
        call_id: CallId = "call identifier",
        call_timeout: CallTimeout = "call time-out",
        hook_signalling: bool = "hook method selection",
        duplex: bool = "duplex selection",
        grant: TransmissionGrant = "transmission grant",
        request_permission: RequestPermission = "transmission request permission",
        call_owner: bool = "call ownership",
    } + optional {
        priority: CallPriority = "call priority",
        basic_service: BasicService = "basic service information",
        temporary_address: Ssi = "temporary address",
        notification: Notification = "notification indicator",
    }

    /// D-DISCONNECT: ends a call, and wants a U-RELEASE.
    DDisconnect = 4 {
        call_id: CallId = "call identifier",
        cause: DisconnectCause = "disconnect cause",
    } + optional {
        notification: Notification = "notification indicator",
    }

    /// D-INFO: information during a call.
    DInfo = 5 {
        call_id: CallId = "call identifier",
        reset_t310: bool = "reset of timer T310",
        poll_request: bool = "poll request",
    } + optional {
        new_call_id: CallId = "new call identifier",
        call_timeout: CallTimeout = "call time-out",
        setup_timeout: SetupTimeout = "set-up phase time-out",
        call_owner: bool = "call ownership",
        modify: Modify = "modify element",
        call_status: CallStatus = "call status",
        temporary_address: Ssi = "temporary address",
        notification: Notification = "notification indicator",
        poll_percentage: PollResponses = "poll response percentage",
        poll_number: PollResponses = "poll response number",
    }

    /// D-RELEASE: ends or refuses a call, and wants no answer.
    DRelease = 6 {
        call_id: CallId = "call identifier",
        cause: DisconnectCause = "disconnect cause",
    } + optional {
        notification: Notification = "notification indicator",
    }

    /// D-SETUP: offers a call.
    DSetup = 7 {
        call_id: CallId = "call identifier",
        call_timeout: CallTimeout = "call time-out",
        hook_signalling: bool = "hook method selection",
        duplex: bool = "duplex selection",
        basic_service: BasicService = "basic service information",
        grant: TransmissionGrant = "transmission grant",
        request_permission: RequestPermission = "transmission request permission",
        priority: CallPriority = "call priority",
    } + optional {
        notification: Notification = "notification indicator",
        temporary_address: Ssi = "temporary address",
        calling: Address = "calling party address",
    }

    /// D-TX GRANTED: grants, queues or refuses a request to transmit.
    DTxGranted = 11 {
        call_id: CallId = "call identifier",
        grant: TransmissionGrant = "transmission grant",
        request_permission: RequestPermission = "transmission request permission",
        encrypted: bool = "encryption control",
        reserved: bool = "reserved bit",
    } + optional {
        notification: Notification = "notification indicator",
        transmitting: Address = "transmitting party address",
    }

    /// D-CALL RESTORE: a call has resumed on the new cell.
    DCallRestore = 14 {
        call_id: CallId = "call identifier",
        grant: TransmissionGrant = "transmission grant",
        request_permission: RequestPermission = "transmission request permission",
        reset_t310: bool = "reset of timer T310",
    } + optional {
        new_call_id: CallId = "new call identifier",
        call_timeout: CallTimeout = "call time-out",
        call_status: CallStatus = "call status",
        modify: Modify = "modify element",
        notification: Notification = "notification indicator",
    }
}
