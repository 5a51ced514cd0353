//! Access priority (AP): the levels of a subscriber or group, and the PDU priority that follows from them.

use tetrascreen_pdu::ss::ap::{Definition, Level, Levels, Service};

use crate::Profile;

/// What [`Service::All`] stands for.
const SERVICES: [Service; 6] = [
    Service::Speech,
    Service::Data,
    Service::ConnectionOrientedPacketData,
    Service::ConnectionlessPacketData,
    Service::ShortData,
    Service::Status,
];

/// The access priority levels of a subscriber or group, collected from pairs of a service and its levels. Of two
/// pairs for one service, the later one holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct AccessPriority([Option<Levels>; SERVICES.len()]);

impl AccessPriority {
    /// The levels of `service`. [`Service::All`] has some only if all six services have the same.
    pub fn get(&self, service: Service) -> Option<Levels> {
        match SERVICES.iter().position(|&listed| listed == service) {
            Some(index) => self.0[index],
            None => self.0[0].filter(|&first| self.0.iter().all(|&levels| levels == Some(first))),
        }
    }

    /// Each single service that has levels, in the order of their codes.
    pub fn iter(&self) -> impl Iterator<Item = (Service, Levels)> {
        SERVICES.into_iter().zip(self.0).filter_map(|(service, levels)| Some((service, levels?)))
    }

    /// The levels in their shortest form, as a PDU carries them.
    pub fn definitions(&self) -> Vec<Definition> {
        if let Some(levels) = self.get(Service::All) {
            return vec![Definition { services: vec![Service::All], levels }];
        }
        let mut definitions = Vec::<Definition>::new();
        for (service, levels) in self.iter() {
            match definitions.iter_mut().find(|definition| definition.levels == levels) {
                Some(definition) => definition.services.push(service),
                None => definitions.push(Definition { services: vec![service], levels }),
            }
        }
        definitions
    }
}

impl Extend<(Service, Levels)> for AccessPriority {
    fn extend<I: IntoIterator<Item = (Service, Levels)>>(&mut self, pairs: I) {
        for (service, levels) in pairs {
            let slots = SERVICES.into_iter().zip(&mut self.0);
            slots
                .filter(|&(listed, _)| service == listed || service == Service::All)
                .for_each(|(_, slot)| *slot = Some(levels));
        }
    }
}

impl FromIterator<(Service, Levels)> for AccessPriority {
    fn from_iter<I: IntoIterator<Item = (Service, Levels)>>(pairs: I) -> Self {
        let mut priority = Self::default();
        priority.extend(pairs);
        priority
    }
}

/// The access priority that a radio's application asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Urgency {
    /// Low.
    Low,
    /// High.
    High,
    /// Emergency, which no definition can lower.
    Emergency,
}

/// What a radio wants the random access channel for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Access {
    /// U-SETUP, or the call request of packet data, for this service.
    Setup(Service),
    /// U-ALERT, U-CONNECT, U-TX DEMAND or U-INFO, or any other PDU of packet data, for this service.
    InCall(Service),
    /// U-SDS-DATA.
    ShortData,
    /// U-STATUS.
    Status,
    /// U-FACILITY.
    Facility,
    /// U-CALL RESTORE.
    Restore,
    /// U-DISCONNECT, U-RELEASE or U-TX CEASED.
    Clearing,
}

impl Profile {
    /// The PDU priority, 0 to 7, that a radio with these levels uses (prETS 300 392-12-9, 6.6.2). Where it has
    /// none, the defaults hold (EN 300 392-2, table 14.2; EN 300 392-9, 7.3).
    pub fn pdu_priority(&self, access: Access, urgency: Urgency) -> u8 {
        const DEFAULT_HIGH: u8 = 4;
        let (service, default_low, below_level) = match access {
            Access::Setup(service) => (service, 0, 2),
            Access::InCall(service) => (service, 2, 0),
            Access::ShortData => (Service::ShortData, 1, 0),
            Access::Status => (Service::Status, 1, 0),
            Access::Facility => (Service::All, 1, 0),
            Access::Restore => return 5,
            Access::Clearing => return 6,
        };
        let levels = self.access_priority.as_ref().and_then(|priority| priority.get(service));
        let priority = |level: Level| level.get().saturating_sub(below_level);
        match urgency {
            Urgency::Low => levels.map_or(default_low, |levels| priority(levels.low)),
            Urgency::High => levels.map_or(DEFAULT_HIGH, |levels| priority(levels.high)),
            Urgency::Emergency => Level::EMERGENCY.get(),
        }
    }
}
