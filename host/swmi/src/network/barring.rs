//! Definitions for barring of outgoing calls (BOC).

use std::sync::Arc;

use tetrascreen_pdu::ss::boc::Service;
use tetrascreen_pdu::{Digits, Mni};

use crate::{FullNumber, InternationalPrefix, Numbering, StringMatch, Strings};

/// What a subscriber may not call.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Barring {
    /// Bars everyone outside the subscriber's closed user group.
    pub outside_closed_user_group: bool,
    /// The barred services.
    pub services: Services,
    /// The strings for the called identity, written as 15 digits.
    pub tetra: Strings,
    /// The strings for the external number.
    pub external: Strings,
}

impl Barring {
    /// As a network holds it. One that comes from a network with the same numbering is not indexed again.
    pub(super) fn indexed(self: &Arc<Self>, numbering: Numbering<'_>) -> Arc<Self> {
        match (self.tetra.indexed(numbering.without_plan()), self.external.indexed(numbering)) {
            (None, None) => Arc::clone(self),
            (tetra, external) => Arc::new(Self {
                tetra: tetra.unwrap_or_else(|| self.tetra.clone()),
                external: external.unwrap_or_else(|| self.external.clone()),
                ..**self
            }),
        }
    }

    /// As a profile holds it: `None` if it is empty.
    pub(crate) fn into_shared(self) -> Option<Arc<Self>> {
        (self != Self::default()).then(|| Arc::new(self))
    }

    /// The same, for a SwMI that does not know the members of the closed user group. They are all in `home`, so
    /// this bars everyone else, and leaves calls to `home` for that SwMI to decide (6.2.4).
    pub(crate) fn confined_to(self, home: Mni, prefix: InternationalPrefix) -> Self {
        let Some(home) = FullNumber::of_network(home).filter(|_| self.outside_closed_user_group) else {
            return self;
        };
        let each_digit = |end| (0..end).filter_map(|code| Digits::from_codes([code]).ok());
        let within_home = |&string: &Digits| {
            let string = FullNumber::new(string, prefix);
            string.len() > home.len() && string.starts_with(home)
        };
        let numbering = Numbering { international_prefix: prefix, plan: None };
        let all_of_home =
            home.digits().filter(|_| !self.tetra.find(home, numbering).is_some_and(StringMatch::blocks));
        let bar = each_digit(10).chain(self.tetra.bar().iter().copied());
        let except = self.tetra.except().iter().copied().filter(within_home).chain(all_of_home);
        Self {
            outside_closed_user_group: false,
            services: self.services,
            tetra: Strings::new(bar, except)
                .with_bar_all(self.tetra.bar_all())
                .with_except_exactly(self.tetra.except_exactly().iter().copied().filter(within_home)),
            external: Strings::new(each_digit(Digits::PLUS), []),
        }
    }
}

/// A choice among the services that BOC knows (prETS 300 392-12-18, 6.5.8.16).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Services {
    /// Circuit mode speech.
    pub speech: bool,
    /// Circuit mode data.
    pub data: bool,
    /// Connectionless packet data. It has no U-SETUP, so it is checked as an [`Attempt`](crate::Attempt).
    pub connectionless_packet_data: bool,
    /// Connection-oriented packet data, which is checked likewise.
    pub connection_oriented_packet_data: bool,
    /// Short data, but not statuses. BOC has no code for it, so "all services" over the air leaves it out.
    pub short_data: bool,
}

impl Services {
    const EACH: [Service; 4] = [
        Service::Speech,
        Service::Data,
        Service::ConnectionlessPacketData,
        Service::ConnectionOrientedPacketData,
    ];

    #[inline]
    pub(crate) fn contains(self, service: Service) -> bool {
        match service {
            Service::All => Self::EACH.into_iter().all(|each| self.contains(each)),
            Service::Speech => self.speech,
            Service::Data => self.data,
            Service::ConnectionlessPacketData => self.connectionless_packet_data,
            Service::ConnectionOrientedPacketData => self.connection_oriented_packet_data,
        }
    }

    pub(crate) fn with(self, added: &[Service]) -> Self {
        let [speech, data, connectionless_packet_data, connection_oriented_packet_data] = Self::EACH
            .map(|each| self.contains(each) || added.contains(&each) || added.contains(&Service::All));
        Self { speech, data, connectionless_packet_data, connection_oriented_packet_data, ..self }
    }

    /// The shortest list that names them.
    pub(crate) fn listed(self) -> Vec<Service> {
        if self.contains(Service::All) {
            return vec![Service::All];
        }
        Self::EACH.into_iter().filter(|&each| self.contains(each)).collect()
    }
}
