//! Routes each SS PDU from a radio, hands it to its service, and gathers the answers (EN 300 392-9, 9.1 and 11.2).

use std::collections::VecDeque;
use std::time::Instant;

use tetrascreen_pdu::cmce::{MAX_BASIC_LINK_BITS, Routeing, UFacility, UplinkFacility};
use tetrascreen_pdu::ss::isi::{self, Unsupported};
use tetrascreen_pdu::ss::{Direction, Reject, SsPduType, SsType, describe};
use tetrascreen_pdu::{BitBuf, Mni, Pdu, Ssi};

use super::isi::Transport;
use super::{ControlPlane, Job};
use crate::control::common::authority::Sender;
use crate::control::common::call::{Attachment, is_invoke};
use crate::control::common::encode::{emitted, is_sendable};
use crate::control::common::event::Event;
use crate::control::common::message::{InvokeId, IsiResponse};
use crate::control::common::service::{Context, Support};
use crate::control::services::service;
use crate::{Change, Kind, Network, Request, Verdict};

/// The one service without which a call must be cleared (11.2.1).
const AMBIENCE_LISTENING: u8 = 21;

/// The room for facility elements in a call control PDU, in bits. The rest is left for its other elements.
const MAX_ATTACHED_BITS: usize = MAX_BASIC_LINK_BITS - 512;

/// What a facility element adds to its SS PDU: an M-bit, an identifier and a length.
const ELEMENT_BITS: usize = 1 + 4 + 11;

/// The SwMIs of a call that a facility element can name without giving an MNI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CallRoute {
    /// The SwMI at the far end. In a group call, that is the controlling SwMI.
    pub end: Mni,
    /// The home SwMI of the called user or group.
    pub called_home: Mni,
}

impl CallRoute {
    /// A route.
    pub fn new(end: Mni, called_home: Mni) -> Self {
        Self { end, called_home }
    }

    /// The route as far as `network` knows it.
    pub(super) fn of(network: &Network, verdict: &Verdict) -> Self {
        let home = network.settings().home;
        let Some(called) = verdict.called.filter(|_| verdict.other_facilities) else {
            return Self { end: home, called_home: home };
        };
        let subscriber = network.local_identity(called).and_then(|ssi| network.profile(ssi));
        let end = match subscriber.filter(|profile| profile.kind == Kind::Subscriber) {
            Some(profile) => profile.admin.visited.first().copied().unwrap_or(home),
            None => called.mni,
        };
        Self { end, called_home: called.mni }
    }
}

/// A radio of this SwMI that has sent SS PDUs, and how it did.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    pub radio: Ssi,
    pub transport: Transport,
    /// They came in the U-SETUP of a call that is no emergency. No other call is cleared for lack of a service.
    pub clearable: bool,
}

/// The bearer on which SS PDUs came, and on which their answers go back.
#[derive(Clone, Copy, Debug)]
enum Bearer {
    Facility { from: Ssi },
    Call { from: Ssi, route: CallRoute, clearable: bool },
    Isi { from: Mni, id: InvokeId, transport: Transport },
}

/// The SS PDUs of one message, and what has come of those that have been acted on.
#[derive(Clone, Debug)]
pub(super) struct Exchange {
    sender: Sender,
    bearer: Bearer,
    waiting: VecDeque<UplinkFacility>,
    /// The PDU whose changes are being stored, and the answers that hold if they are.
    unstored: Option<(BitBuf, Vec<BitBuf>)>,
    answer: Attachment,
    /// What the SwMI that sent the message is to be told was not acted on.
    unsupported: Vec<Unsupported>,
    /// One of them was damaged beyond an answer.
    unreadable: bool,
    relayed: Vec<(Mni, BitBuf)>,
}

impl Exchange {
    fn new(sender: Sender, bearer: Bearer, waiting: impl IntoIterator<Item = UplinkFacility>) -> Self {
        Self {
            sender,
            bearer,
            waiting: waiting.into_iter().collect(),
            unstored: None,
            answer: Attachment::default(),
            unsupported: Vec::new(),
            unreadable: false,
            relayed: Vec::new(),
        }
    }

    pub fn in_facility(network: &Network, request: &Request<'_>) -> Option<Self> {
        let UFacility { routeing, pdus, .. } = UFacility::parse(request.pdu).ok()?;
        let waiting = pdus.into_iter().map(|pdu| UplinkFacility { routeing, pdu });
        Some(Self::new(Sender::of(network, request), Bearer::Facility { from: request.sender }, waiting))
    }

    pub fn in_call(
        network: &Network,
        request: &Request<'_>,
        route: CallRoute,
        clearable: bool,
        opening: Attachment,
        facilities: Vec<UplinkFacility>,
    ) -> Self {
        let bearer = Bearer::Call { from: request.sender, route, clearable };
        let waiting = facilities.into_iter().filter(|facility| !is_invoke(facility.pdu.as_bits()));
        Self { answer: opening, ..Self::new(Sender::of(network, request), bearer, waiting) }
    }

    pub fn over_isi(
        sender: Sender,
        from: Mni,
        id: InvokeId,
        transport: Transport,
        pdus: Vec<BitBuf>,
    ) -> Self {
        let waiting = pdus.into_iter().map(|pdu| UplinkFacility { routeing: Routeing::SameSwmi, pdu });
        Self::new(sender, Bearer::Isi { from, id, transport }, waiting)
    }

    /// Lets the held answers go, or has the service answer again now that it knows of the failure.
    pub fn resume(&mut self, network: &Network, stored: bool) {
        let Some((pdu, answers)) = self.unstored.take() else { return };
        if stored {
            self.answer.facilities.extend(answers);
        } else if let Some(service) = SsType::of(pdu.as_bits()).and_then(service) {
            let mut cx = Context::new(network, self.sender, false);
            service.handle(&mut cx, pdu.as_bits());
            self.answer.facilities.extend(cx.finish().answers);
        }
    }

    /// The SwMI that an SS PDU is for (tables 2 and 4).
    fn destination(&self, here: Mni, routeing: Routeing, ss_type: SsType) -> Mni {
        let kept_at_home = service(ss_type).is_some_and(|service| !service.delivers_where_registered());
        match (routeing, self.bearer) {
            (_, Bearer::Isi { .. }) => here,
            (Routeing::Other(mni), _) => mni,
            // Its PDUs cannot cross the ISI, and "ISI problem" would tell it who is a visitor or has migrated.
            _ if !self.sender.authenticated => here,
            (Routeing::EndSwmi, Bearer::Call { route, .. }) => route.end,
            (Routeing::CalledHomeSwmi, Bearer::Call { route, .. }) => route.called_home,
            (Routeing::EndSwmi, _) => self.sender.identity.mni,
            _ if kept_at_home => self.sender.identity.mni,
            _ => here,
        }
    }

    fn refuse(&mut self, what: Unsupported) {
        match (self.bearer, what) {
            (Bearer::Isi { .. }, _) => self.unsupported.push(what),
            (_, Unsupported::Service(service)) => self.reject(Reject::ServiceNotSupported(service)),
            (_, Unsupported::Action(service, action)) => {
                self.reject(Reject::ActionNotSupported(service, action))
            }
        }
    }

    fn reject(&mut self, reject: Reject) {
        self.answer.facilities.push(emitted(&reject));
    }
}

impl ControlPlane {
    /// Acts on the next SS PDU of an exchange, or ends it.
    pub(super) fn advance(
        &mut self,
        now: Instant,
        network: &Network,
        mut exchange: Exchange,
    ) -> Option<Event> {
        let Some(facility) = exchange.waiting.pop_front() else {
            self.finish(now, network, exchange);
            return None;
        };
        let by = exchange.sender.identity;
        let queued = self.jobs.len();
        if let Some(changes) = self.act(network, &mut exchange, facility) {
            return Some(self.store(now, changes, Some(by), Some(Job::Exchange(exchange))));
        }
        // An acknowledgement is stored before the next SS PDU is acted on.
        self.jobs.insert(self.jobs.len() - queued, Job::Exchange(exchange));
        None
    }

    /// Gives the changes that the SS PDU calls for, if any.
    fn act(
        &mut self,
        network: &Network,
        exchange: &mut Exchange,
        UplinkFacility { routeing, pdu }: UplinkFacility,
    ) -> Option<Vec<Change>> {
        let (bits, settings, sender) = (pdu.as_bits(), network.settings(), exchange.sender);
        let Some(ss_type) = SsType::of(bits) else {
            exchange.unreadable = true;
            return None;
        };
        let service = service(ss_type);
        let destination = exchange.destination(settings.home, routeing, ss_type);
        // To answer a rejection with another could go on for ever.
        let is_reject = Reject::matches(bits);
        let impostor = matches!(exchange.bearer, Bearer::Isi { .. }) && !sender.authenticated;
        let is_theirs =
            self.call_screen.hands_back(ss_type) || service.is_none() && settings.pass_unknown_services;

        if is_theirs && !impostor {
            self.events.push_back(match exchange.bearer {
                Bearer::Facility { from } | Bearer::Call { from, .. } => {
                    Event::UnknownService { from, routeing, pdu }
                }
                Bearer::Isi { from, .. } => {
                    Event::UnknownServiceOverIsi { from: sender.identity, via: from, pdu }
                }
            });
        } else if destination != settings.home {
            // ANF-ISISS cannot say that a sender is not authenticated, so the far end takes it that all are.
            if sender.authenticated && settings.peers.contains(&destination) {
                let translated = service
                    .and_then(|service| service.translated(&Context::new(network, sender, false), bits));
                exchange.relayed.push((destination, translated.unwrap_or(pdu)));
            } else if !is_reject {
                exchange.reject(Reject::IsiProblem(ss_type));
            }
        } else if is_reject {
            self.refused(network, sender, ss_type);
        } else if let Some(service) = service {
            let mut cx = Context::new(network, sender, true);
            if service.handle(&mut cx, bits) == Support::ActionNotSupported {
                match SsPduType::of(bits) {
                    Some(action) => exchange.refuse(Unsupported::Action(ss_type, action)),
                    None => exchange.unreadable = true,
                }
                return None;
            }
            let effects = cx.finish();
            exchange.unreadable |=
                effects.answers.is_empty() && describe(bits, Direction::Uplink).error.is_some();
            self.acknowledged(network, sender, effects.acknowledged);
            if !effects.changes.is_empty() {
                exchange.unstored = Some((pdu, effects.answers));
                return Some(effects.changes);
            }
            exchange.answer.facilities.extend(effects.answers);
        } else {
            exchange.refuse(Unsupported::Service(ss_type));
        }
        None
    }

    fn finish(&mut self, now: Instant, network: &Network, exchange: Exchange) {
        let Exchange { sender, bearer, answer, unsupported, unreadable, mut relayed, .. } = exchange;
        let origin = match bearer {
            Bearer::Facility { from } => {
                Origin { radio: from, transport: Transport::Unrelated, clearable: false }
            }
            Bearer::Call { from, clearable, .. } => {
                Origin { radio: from, transport: Transport::InCall, clearable }
            }
            Bearer::Isi { from, id, transport } => {
                let outcome = match unsupported[..] {
                    // Case d.2 has the whole message sent again, so it is only for one that got no answer.
                    [] if unreadable && answer.facilities.is_empty() => isi::Outcome::InvalidInfoElement,
                    [] => isi::Outcome::Result(Vec::new()),
                    _ => isi::Outcome::RequestNotSupported(unsupported),
                };
                self.respond(from, id, IsiResponse::Outcome(outcome));
                return self.send_to_user(now, network, from, sender.identity, transport, answer.facilities);
            }
        };
        self.answer(origin, answer);
        relayed.sort_by_key(|&(swmi, _)| swmi);
        for bound in relayed.chunk_by(|(one, _), (other, _)| one == other) {
            self.relay(now, network, bound[0].0, origin, bound.iter().map(|(_, pdu)| pdu.clone()).collect());
        }
    }

    /// Sends SS PDUs over the air, by the way that `origin` used.
    pub(super) fn answer(&mut self, origin: Origin, answer: Attachment) {
        let (to, Attachment { mut notification, mut facilities }) = (origin.radio, answer);
        facilities.retain(is_sendable);
        let fatal = |pdu: &BitBuf| match Reject::parse(pdu.as_bits()) {
            Ok(Reject::ServiceNotSupported(service)) => service.get() == AMBIENCE_LISTENING,
            _ => false,
        };
        if origin.transport == Transport::Unrelated {
            self.transmit(to, facilities);
        } else if origin.clearable && facilities.iter().any(fatal) {
            facilities.sort_by_key(|pdu| !fatal(pdu));
            let facilities = take_attachable(&mut facilities);
            self.events.push_back(Event::ClearCall { to, facilities });
        } else {
            while notification.is_some() || !facilities.is_empty() {
                let facilities = take_attachable(&mut facilities);
                self.events.push_back(Event::Attach { to, notification: notification.take(), facilities });
            }
        }
    }
}

/// Takes as many of the first of `pdus` as one call control PDU has room for. The longest SS PDU fits.
fn take_attachable(pdus: &mut Vec<BitBuf>) -> Vec<BitBuf> {
    let mut bits = 0;
    let fits = |pdu: &&BitBuf| {
        bits += ELEMENT_BITS + pdu.len();
        bits <= MAX_ATTACHED_BITS
    };
    let count = pdus.iter().take_while(fits).count();
    pdus.drain(..count).collect()
}
