//! What the embedding SwMI tells the control plane, besides requests.

use std::time::Instant;

use tetrascreen_pdu::Mni;
use tetrascreen_pdu::cmce::{CallId, UplinkFacility};
use tetrascreen_pdu::ss::SsType;
use tetrascreen_swmi::{
    CallError, CallInput, CallRoute, Event, IsiMessage, Mobility, MobilityError, Request,
};

use super::Screener;

impl Screener {
    /// Resumes the deliveries that wait in the network, and brings visited SwMIs up to date. Call it once, when
    /// the SwMI is ready to transmit.
    #[must_use]
    pub fn start(&mut self) -> Vec<Event> {
        self.follow_clock();
        self.assign_areas();
        self.control.handle_start(Instant::now());
        self.drain()
    }

    /// Leaves `services` to the embedding SwMI, as [`ControlPlane::hand_back`](tetrascreen_swmi::ControlPlane::hand_back)
    /// describes.
    pub fn hand_back(&mut self, services: impl IntoIterator<Item = SsType>) {
        self.control.hand_back(services);
    }

    /// Records where a user is. That is stored, and whatever is due to the user follows.
    pub fn handle_mobility(&mut self, mobility: Mobility) -> Result<Vec<Event>, MobilityError> {
        self.control.handle_mobility(Instant::now(), &self.named.network, mobility)?;
        Ok(self.drain())
    }

    /// Takes a message that the SwMI `from` gave out as an [`Event::Isi`].
    #[must_use]
    pub fn handle_isi(&mut self, from: Mni, message: &IsiMessage) -> Vec<Event> {
        self.control.handle_isi(Instant::now(), &self.named.network, from, message);
        self.drain()
    }

    /// Handles an event in a call under way, as [`ControlPlane::handle_call`](tetrascreen_swmi::ControlPlane::handle_call)
    /// describes.
    pub fn handle_call(&mut self, id: CallId, input: CallInput<'_>) -> Result<Vec<Event>, CallError> {
        self.control.call_screen().handle_call(Instant::now(), &self.named.network, id, input)
    }

    /// Takes the facility elements of a call control PDU that the SwMI has parsed by itself. The PDU in `request`
    /// is not read.
    #[must_use]
    pub fn handle_facilities(
        &mut self,
        request: &Request<'_>,
        route: CallRoute,
        facilities: Vec<UplinkFacility>,
    ) -> Vec<Event> {
        self.control.handle_facilities(Instant::now(), &self.named.network, request, route, facilities);
        self.drain()
    }

    /// When [`Screener::handle_timeout`] is next due, if anything is waited for. Any input may change it.
    ///
    /// While a restriction or a subscriber's validity depends on the time, that is at every whole second.
    pub fn poll_timeout(&self) -> Option<Instant> {
        let clock = self.network().is_timed().then_some(self.next_second);
        self.control.poll_timeout().into_iter().chain(clock).min()
    }

    /// How many identities wait their turn for a delivery. [`Screener::handle_timeout`] serves them.
    pub fn queued_deliveries(&self) -> u32 {
        self.control.queued_deliveries(self.network())
    }

    /// Acts on the timers that have run out, and puts in force the restrictions that are due. Calling it early does no harm.
    #[must_use]
    pub fn handle_timeout(&mut self) -> Vec<Event> {
        self.follow_clock();
        self.control.handle_timeout(Instant::now(), &self.named.network);
        self.drain()
    }
}
