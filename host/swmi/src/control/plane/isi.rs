//! What crosses the ISI, and what is done with it (EN 300 392-9, 9.2, 10 and 11).

use std::time::Instant;

use tetrascreen_pdu::cmce::DFacility;
use tetrascreen_pdu::ss::isi::{Addressee, CallRelated, CallUnrelated, Outcome, Route, Unsupported};
use tetrascreen_pdu::ss::{Reject, SsPduType, SsType};
use tetrascreen_pdu::{BitBuf, Mni, Pdu, Tsi};

use super::facility::{Exchange, Origin};
use super::link::Purpose;
use super::migration::Import;
use super::{ControlPlane, Job};
use crate::control::common::authority::Sender;
use crate::control::common::call::Attachment;
use crate::control::common::encode::{MAX_ANSWERS, emitted};
use crate::control::common::message::{InvokeId, IsiMessage, IsiRequest, IsiResponse};
use crate::control::services::service;
use crate::{Kind, Network};

/// Whether SS PDUs belong to a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Transport {
    Unrelated,
    InCall,
}

impl ControlPlane {
    /// Takes a message from the SwMI `from`. Unless that is one of [`Settings::peers`](crate::Settings::peers),
    /// nothing comes of it.
    pub fn handle_isi(&mut self, now: Instant, network: &Network, from: Mni, message: &IsiMessage) {
        self.now = Some(now);
        match message {
            _ if !network.settings().peers.contains(&from) => {}
            IsiMessage::Response(id, response) => self.take_response(now, network, from, *id, response),
            IsiMessage::Request(id, request) => {
                if self.is_new(now, network, from, *id, request)
                    && let Some(outcome) = self.take_request(now, network, from, *id, request)
                {
                    self.respond(from, *id, IsiResponse::Outcome(outcome));
                }
            }
        }
    }

    /// `None` if a job is to respond.
    fn take_request(
        &mut self,
        now: Instant,
        network: &Network,
        from: Mni,
        id: InvokeId,
        request: &IsiRequest,
    ) -> Option<Outcome> {
        let here = network.settings().home;
        let (to, user, transport, pdus) = match request {
            IsiRequest::ProfileUpdate { user, subscribed, profiles } => {
                let import = Import::new(from, id, *user, subscribed.clone(), profiles.clone());
                self.jobs.push_back(Job::Import(import));
                return None;
            }
            IsiRequest::CallRelated { party, pdu } => match CallRelated::parse(pdu.as_bits()) {
                Ok(CallRelated { to, pdus }) => (to, *party, Transport::InCall, pdus),
                Err(_) => return Some(Outcome::InvalidInfoElement),
            },
            IsiRequest::CallUnrelated(pdu) => match CallUnrelated::parse(pdu.as_bits()) {
                Ok(CallUnrelated { route: Route::FromUser(user), pdus }) => {
                    (Addressee::Swmi, user.at(here), Transport::Unrelated, pdus)
                }
                Ok(CallUnrelated { route: Route::ToUser(user), pdus }) => {
                    (Addressee::Participants, user.at(here), Transport::Unrelated, pdus)
                }
                // None of the four services has a call unrelated PDU from one SwMI to another.
                Ok(CallUnrelated { pdus, .. }) => {
                    return Some(Outcome::RequestNotSupported(pdus.iter().filter_map(unsupported).collect()));
                }
                Err(_) => return Some(Outcome::InvalidInfoElement),
            },
        };
        if to == Addressee::Participants {
            return Some(self.pass_to_user(now, network, from, user, transport, pdus));
        }
        let local = (user.mni == here).then_some(user.ssi);
        // A SwMI can speak for one of our own users only while that user is there.
        let authenticated = local.is_none_or(|ssi| {
            network.profile(ssi).is_some_and(|profile| {
                profile.kind == Kind::Subscriber && profile.admin.visited.contains(&from)
            })
        });
        let sender = Sender::new(network, user, local, authenticated);
        self.jobs.push_back(Job::Exchange(Exchange::over_isi(sender, from, id, transport, pdus)));
        None
    }

    /// Gives SS PDUs from another SwMI to a radio or group (9.2.1 and 9.2.3).
    fn pass_to_user(
        &mut self,
        now: Instant,
        network: &Network,
        from: Mni,
        user: Tsi,
        transport: Transport,
        pdus: Vec<BitBuf>,
    ) -> Outcome {
        let Some(radio) = network.local_identity(user) else { return Outcome::Unreachable };
        let profile = network.profile(radio);
        // Only its home may address a group (9.2.2).
        if profile.is_some_and(|profile| profile.kind == Kind::Group) && user.mni != from {
            return Outcome::Unreachable;
        }
        match profile.and_then(|profile| profile.admin.visited.first()) {
            Some(&visited) if visited == from => return Outcome::Unreachable,
            Some(&visited) => self.send_to_user(now, network, visited, user, transport, pdus),
            None => {
                let origin = Origin { radio, transport, clearable: false };
                self.answer(origin, Attachment { notification: None, facilities: pdus });
            }
        }
        Outcome::Result(Vec::new())
    }

    /// Sends SS PDUs to a radio or group in another SwMI.
    pub(super) fn send_to_user(
        &mut self,
        now: Instant,
        network: &Network,
        swmi: Mni,
        user: Tsi,
        transport: Transport,
        pdus: Vec<BitBuf>,
    ) {
        for DFacility { pdus, .. } in DFacility::pack(pdus) {
            if let Some(request) = request(Addressee::Participants, user, transport, pdus) {
                self.invoke(now, network, swmi, request, Purpose::Inform);
            }
        }
    }

    /// Sends a radio's SS PDUs on to the SwMI that they are for.
    pub(super) fn relay(
        &mut self,
        now: Instant,
        network: &Network,
        swmi: Mni,
        origin: Origin,
        pdus: Vec<BitBuf>,
    ) {
        let user = network.full_identity(origin.radio);
        for DFacility { pdus, .. } in DFacility::pack(pdus) {
            match request(Addressee::Swmi, user, origin.transport, pdus.clone()) {
                Some(request) => {
                    self.invoke(now, network, swmi, request, Purpose::Relay { user, origin, pdus })
                }
                None => self.report(origin, &pdus, &Outcome::Unspecified),
            }
        }
    }

    /// Tells a radio what came of the SS PDUs that were relayed for it (11.2.2).
    pub(super) fn report(&mut self, origin: Origin, pdus: &[BitBuf], outcome: &Outcome) {
        let asked = pdus.iter().map(BitBuf::as_bits).filter(|&pdu| !Reject::matches(pdu));
        let facilities = match outcome {
            Outcome::Result(answers) => answers.iter().take(MAX_ANSWERS).cloned().collect(),
            _ => asked.filter_map(|pdu| outcome.reply_to(pdu)).map(|reject| emitted(&reject)).collect(),
        };
        self.answer(origin, Attachment { notification: None, facilities });
    }
}

/// The ANF-ISISS PDU that takes SS PDUs to `user`, or from it to a SwMI.
fn request(to: Addressee, user: Tsi, transport: Transport, pdus: Vec<BitBuf>) -> Option<IsiRequest> {
    let route = match to {
        Addressee::Swmi => Route::FromUser(user.into()),
        Addressee::Participants => Route::ToUser(user.into()),
    };
    Some(match transport {
        Transport::Unrelated => IsiRequest::CallUnrelated(CallUnrelated { route, pdus }.emit().ok()?),
        Transport::InCall => {
            IsiRequest::CallRelated { party: user, pdu: CallRelated { to, pdus }.emit().ok()? }
        }
    })
}

fn unsupported(pdu: &BitBuf) -> Option<Unsupported> {
    let ss_type = SsType::of(pdu.as_bits())?;
    Some(match service(ss_type) {
        Some(_) => Unsupported::Action(ss_type, SsPduType::of(pdu.as_bits())?),
        None => Unsupported::Service(ss_type),
    })
}
