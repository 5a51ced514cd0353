//! What the control plane asks of the SwMI that embeds it.

use std::sync::Arc;
use std::time::Instant;

use tetrascreen_pdu::cmce::{CallId, Notification, Routeing};
use tetrascreen_pdu::ss::isi::ProfileAck;
use tetrascreen_pdu::ss::sna::ServiceControl;
use tetrascreen_pdu::{AreaNumber, BitBuf, Mni, Ssi, Tsi};

use super::message::IsiMessage;
use super::signal::CallEvent;
use crate::{Area, Change, SiteId};

/// Something for the embedding SwMI to do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// Make these changes durable, all or none, and apply them to the network before polling again. Their
    /// acknowledgement comes in a later event. If they cannot be stored, apply none and call
    /// [`ControlPlane::handle_store_failure`](crate::ControlPlane::handle_store_failure).
    Store {
        /// The changes, in order.
        changes: Vec<Change>,
        /// The authorized user who asked for them. `None` if they follow from mobility or a delivery.
        by: Option<Tsi>,
        /// When.
        at: Instant,
    },
    /// Send a downlink PDU.
    Transmit {
        /// To whom.
        to: Ssi,
        /// The CMCE PDU, from its 5-bit type on.
        pdu: BitBuf,
    },
    /// Add this to the next downlink PDU of a user's call, or to a D-INFO if none is due. Each of these events
    /// needs a PDU of its own, in which it leaves 512 bits for the other elements.
    Attach {
        /// The user.
        to: Ssi,
        /// The notification indicator, if there is one to give.
        notification: Option<Notification>,
        /// SS PDUs, for a facility element each.
        facilities: Vec<BitBuf>,
    },
    /// Clear a user's call with a D-RELEASE: it needs ambience listening, which is not supported.
    ClearCall {
        /// The user.
        to: Ssi,
        /// SS PDUs, for a facility element each.
        facilities: Vec<BitBuf>,
    },
    /// Send a message across the ISI.
    Isi {
        /// To which SwMI.
        to: Mni,
        /// What that SwMI gives to [`ControlPlane::handle_isi`](crate::ControlPlane::handle_isi).
        message: IsiMessage,
    },
    /// A visited SwMI has answered the profile of a subscriber or group.
    ProfileAnswered {
        /// Whose profile it was.
        user: Ssi,
        /// The SwMI.
        by: Mni,
        /// Its answer for each service.
        acks: Vec<ProfileAck>,
    },
    /// Invoke and override these services in the call that was just allowed, as its short number asks. Across the
    /// ISI, the two incoming overrides go into the set-up PDU.
    ShortNumberControl {
        /// The caller.
        caller: Ssi,
        /// What holds for this call. Where CAD is overridden, so is the barring beneath it.
        control: ServiceControl,
    },
    /// Send the D-SETUP of the group call that was just allowed at these sites only. They are in ascending order.
    AreaSites(Vec<SiteId>),
    /// The call that was just allowed selects an area that could not be tested here.
    AreaDeferred {
        /// The area's number.
        number: AreaNumber,
        /// Its definition, unless another SwMI holds that.
        area: Option<Arc<Area>>,
    },
    /// The request that was just rejected broke this restriction. There is nothing to do but to record it.
    Restricted {
        /// Its name.
        name: Arc<str>,
    },
    /// Act on the area of a call that [`ControlPlane::handle_call`](crate::ControlPlane::handle_call) was told of.
    Call(CallId, CallEvent),
    /// Act on an SS PDU of a service that is not implemented here. This comes only with
    /// [`Settings::pass_unknown_services`](crate::Settings::pass_unknown_services), or for a service that is
    /// [handed back](crate::ControlPlane::hand_back).
    UnknownService {
        /// Who sent it.
        from: Ssi,
        /// Where it is to go.
        routeing: Routeing,
        /// The SS PDU.
        pdu: BitBuf,
    },
    /// Like [`Event::UnknownService`], for an SS PDU that came across the ISI.
    UnknownServiceOverIsi {
        /// The radio that sent it.
        from: Tsi,
        /// The SwMI where that is registered.
        via: Mni,
        /// The SS PDU.
        pdu: BitBuf,
    },
}
