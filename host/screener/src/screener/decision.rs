//! What a request comes to.

use tetrascreen_pdu::{BitBuf, Digits, Ssi};
use tetrascreen_swmi::{Decider, Event, Outcome, SiteId, Verdict};

/// The verdict on one request, and all that follows from it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// What becomes of the request. Act on this one: it is the verdict's, except as
    /// [`ControlPlane::outcome`](tetrascreen_swmi::ControlPlane::outcome) says.
    pub outcome: Outcome,
    /// The verdict, which is the same from either engine.
    pub verdict: Verdict,
    /// The external number that goes with [`Verdict::called`].
    pub external: Option<Digits>,
    /// Which engine gave the verdict.
    pub decided_by: Decider,
    /// The clocks from the request's last byte to the gateware's answer, as the gateware counted them.
    pub clocks: Option<u32>,
    /// What the SwMI must do, in order. The changes of an [`Event::Store`] are already durable and in force.
    pub events: Vec<Event>,
}

impl Decision {
    /// The downlink PDUs to send, each with its addressee.
    pub fn replies(&self) -> impl Iterator<Item = (Ssi, &BitBuf)> {
        self.events.iter().filter_map(|event| match event {
            Event::Transmit { to, pdu } => Some((*to, pdu)),
            _ => None,
        })
    }

    /// For a group call inside its area, the sites at which to set it up, in ascending order.
    pub fn area_sites(&self) -> Option<&[SiteId]> {
        self.events.iter().find_map(|event| match event {
            Event::AreaSites(sites) => Some(sites.as_slice()),
            _ => None,
        })
    }

    /// Whether the request changed any definition.
    pub fn changed_definitions(&self) -> bool {
        self.events.iter().any(|event| matches!(event, Event::Store { .. }))
    }
}
