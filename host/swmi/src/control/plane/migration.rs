//! The exchange of SS profiles between a user's home SwMI and one that it visits.

use std::time::Instant;

use tetrascreen_pdu::ss::SsType;
use tetrascreen_pdu::ss::isi::{self, Outcome, ProfileAck, ProfileStatus};
use tetrascreen_pdu::{BitBuf, Mni, Ssi, Tsi};

use super::delivery::DeliveryResults;
use super::link::Purpose;
use super::{ControlPlane, Job};
use crate::control::common::event::Event;
use crate::control::common::message::{InvokeId, IsiRequest, IsiResponse};
use crate::control::common::service::{Imported, ServedUser, waiting};
use crate::control::services::{SERVICES, service};
use crate::{Change, Kind, Network, Progress};

/// The most parts of one service's profile. One with more is refused.
const MAX_PARTS: usize = 1024;

/// A visitor's profile on its way into the network.
#[derive(Clone, Debug)]
pub(super) struct Import {
    from: Mni,
    id: InvokeId,
    user: Tsi,
    subscribed: Vec<SsType>,
    profiles: Vec<isi::Profile>,
    /// What is held back until the profile is stored.
    acks: Vec<ProfileAck>,
    to_user: Vec<BitBuf>,
}

impl Import {
    pub fn new(
        from: Mni,
        id: InvokeId,
        user: Tsi,
        subscribed: Vec<SsType>,
        profiles: Vec<isi::Profile>,
    ) -> Self {
        Self { from, id, user, subscribed, profiles, acks: Vec::new(), to_user: Vec::new() }
    }
}

/// The whole profile, so that it does not matter which earlier ones arrived.
fn update(user: ServedUser<'_>) -> IsiRequest {
    let (mut subscribed, mut profiles) = (Vec::new(), Vec::new());
    for (ss_type, service) in SERVICES {
        let Some(parts) = service.export_profile(user) else { continue };
        subscribed.push(ss_type);
        profiles.extend(parts.into_iter().enumerate().map(|(index, contents)| {
            let status = if index == 0 { ProfileStatus::Replacement } else { ProfileStatus::Update };
            isi::Profile { service: ss_type, status, contents }
        }));
    }
    IsiRequest::ProfileUpdate { user: user.identity, subscribed, profiles }
}

impl ControlPlane {
    /// Sends a user's profile to each SwMI that it visits.
    pub(super) fn export(&mut self, now: Instant, user: ServedUser<'_>) {
        for &swmi in
            user.profile.admin.visited.iter().filter(|swmi| user.network.settings().peers.contains(swmi))
        {
            self.invoke(now, user.network, swmi, update(user), Purpose::Profile(user.identity.ssi));
        }
    }

    /// Takes the answer to `sent`. The assignments that it asked for are now up to the visited SwMI.
    pub(super) fn exported(
        &mut self,
        network: &Network,
        by: Mni,
        ssi: Ssi,
        sent: &IsiRequest,
        acks: &[ProfileAck],
    ) {
        self.events.push_back(Event::ProfileAnswered { user: ssi, by, acks: acks.to_vec() });
        let still_there = network
            .profile(ssi)
            .filter(|profile| profile.kind == Kind::Subscriber && profile.admin.visited.contains(&by));
        let Some(profile) = still_there else { return };
        if update(ServedUser { network, identity: network.full_identity(ssi), profile }) != *sent {
            return;
        }
        let handed_over = |ack: &&ProfileAck| {
            ack.accepted && service(ack.service).is_some_and(|service| service.delivers_where_registered())
        };
        let subjects = acks.iter().filter(handed_over).flat_map(|ack| waiting(profile, ack.service));
        let results = subjects.map(|(subject, _)| (subject, Progress::Delivered)).collect();
        self.jobs.push_front(Job::RecordDelivery(DeliveryResults { ssi, results, more: false }));
    }

    pub(super) fn import(&mut self, now: Instant, network: &Network, mut import: Import) -> Option<Event> {
        // Only a user's home may say what it has.
        let alias = network.local_identity(import.user).filter(|_| import.user.mni == import.from);
        let visitor = alias.and_then(|ssi| {
            Some((ssi, network.profile(ssi).filter(|profile| profile.admin.visitor.is_some())?))
        });
        let Some((alias, old)) = visitor else {
            self.respond(import.from, import.id, IsiResponse::Outcome(Outcome::Unreachable));
            return None;
        };
        let mut profile = old.clone();
        for (ss_type, service) in SERVICES {
            let own = || import.profiles.iter().filter(|part| part.service == ss_type);
            let status =
                own().chain(&import.profiles).next().map_or(ProfileStatus::Replacement, |part| part.status);
            let parts: Vec<_> = own().map(|part| part.contents.clone()).collect();
            let parts = import.subscribed.contains(&ss_type).then_some(&parts[..]);
            let mut edited = profile.clone();
            let imported = match parts {
                Some(parts) if parts.len() > MAX_PARTS => Imported::default(),
                _ => service.import_profile(network, import.user, &mut edited, status, parts),
            };
            if imported.accepted {
                profile = edited;
            }
            if parts.is_some() {
                import.acks.push(ProfileAck {
                    service: ss_type,
                    accepted: imported.accepted,
                    contents: imported.ack,
                });
            }
            import.to_user.extend(imported.to_user);
        }
        let unknown = import.subscribed.iter().filter(|&&ss_type| service(ss_type).is_none());
        import.acks.extend(unknown.map(|&service| ProfileAck {
            service,
            accepted: false,
            contents: BitBuf::new(),
        }));
        if profile == *old {
            self.conclude_import(network, import, true);
            return None;
        }
        let changes = vec![Change::Profile { identities: alias.into(), profile }];
        Some(self.store(now, changes, None, Some(Job::Import(import))))
    }

    pub(super) fn conclude_import(&mut self, network: &Network, import: Import, stored: bool) {
        if !stored {
            return self.respond(import.from, import.id, IsiResponse::Outcome(Outcome::Unspecified));
        }
        self.respond(import.from, import.id, IsiResponse::Profile(import.acks));
        if let Some(alias) = network.local_identity(import.user) {
            self.transmit(alias, import.to_user);
        }
    }
}
