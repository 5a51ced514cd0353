//! What a request comes to.

use tetrascreen_pdu::cmce::{Address, AreaSelection, Type3, Uplink, UplinkFacility};
use tetrascreen_pdu::{BitBuf, Digits, Mni, Pdu, Ssi};

use super::call::{facilities, is_invoke};
use super::event::Event;
use crate::{Decider, Network, Outcome, Request, SiteId, Verdict};

/// The verdict on one request, and all that follows from it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// What becomes of the request. Act on this one: it is the verdict's, except as
    /// [`ControlPlane::outcome`](crate::ControlPlane::outcome) says.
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
    home: Mni,
}

impl Decision {
    /// One that the host has made.
    #[inline(always)]
    pub(crate) fn new(
        network: &Network,
        verdict: Verdict,
        outcome: Outcome,
        external: Option<Digits>,
        events: Vec<Event>,
    ) -> Self {
        let home = network.settings().home;
        Self { outcome, verdict, external, decided_by: Decider::Host, clocks: None, events, home }
    }

    /// The PDU for the stack to go on with, given the request that was decided. `None` if there is nothing more to do.
    ///
    /// An allowed U-SETUP, U-STATUS or U-SDS-DATA has its short number expanded, to an SSI if that is at home, and its
    /// area selection cleared, INVOKE included. A PDU that is passed comes back as it is.
    pub fn onward_pdu(&self, request: &Request<'_>) -> Option<BitBuf> {
        match self.outcome {
            Outcome::Allow => {}
            Outcome::Pass => return Some(request.pdu.into()),
            Outcome::Reject(_) | Outcome::Malformed | Outcome::Handled => return None,
        }
        let mut pdu = Uplink::parse(request.pdu).ok()?;
        let (area, called, elements) = match &mut pdu {
            Uplink::Setup(pdu) => (&mut pdu.area_selection, &mut pdu.called, &mut pdu.elements),
            Uplink::Status(pdu) => (&mut pdu.area_selection, &mut pdu.called, &mut pdu.elements),
            Uplink::SdsData(pdu) => (&mut pdu.area_selection, &mut pdu.called, &mut pdu.elements),
            _ => return None,
        };
        *area = AreaSelection::default();
        if let (Address::Short(_), Some(identity)) = (*called, self.verdict.called) {
            *called =
                if identity.mni == self.home { Address::Ssi(identity.ssi) } else { Address::Tsi(identity) };
        }
        elements.retain(|element| match element {
            Type3::ExternalNumber(_) => false,
            Type3::Facility(UplinkFacility { pdu, .. }) => !is_invoke(pdu.as_bits()),
            _ => true,
        });
        elements.extend(self.external.map(Type3::ExternalNumber));
        pdu.emit().ok()
    }

    /// Whether the request has SS PDUs for [`ControlPlane::handle_ss_pdus`](crate::ControlPlane::handle_ss_pdus).
    #[doc(hidden)]
    #[inline(always)]
    pub fn has_ss_pdus(&self, request: &Request<'_>) -> bool {
        match self.outcome {
            Outcome::Allow => self.verdict.other_facilities,
            Outcome::Handled => true,
            Outcome::Pass => !facilities(request.pdu).is_empty(),
            Outcome::Reject(_) | Outcome::Malformed => false,
        }
    }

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

    /// The name of the restriction that rejected the request, if one did.
    pub fn restriction(&self) -> Option<&str> {
        self.events.iter().find_map(|event| match event {
            Event::Restricted { name } => Some(&**name),
            _ => None,
        })
    }

    /// Whether the request changed any definition.
    pub fn changed_definitions(&self) -> bool {
        self.events.iter().any(|event| matches!(event, Event::Store { .. }))
    }
}
