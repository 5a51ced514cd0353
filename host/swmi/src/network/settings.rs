//! What holds for a whole network.

use tetrascreen_pdu::{Digits, Mni, Ssi};

use crate::Radius;

/// The settings of a network.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The network's own identity.
    pub home: Mni,
    /// What a short number may invoke and override. The default is everything.
    pub short_number_control: tetrascreen_pdu::ss::sna::ServiceControl,
    /// What a leading `+` stands for in barring. The default is `00`.
    pub international_prefix: InternationalPrefix,
    /// The reach of [`Follow::Nearby`](crate::Follow::Nearby). The default is 25 km.
    pub nearby: Radius,
    /// The destinations that neither barring nor an area can keep anyone from.
    pub emergency: Vec<EmergencyDestination>,
    /// Whether call priority 15 makes an emergency call, whatever the destination. On by default.
    pub priority_15_is_emergency: bool,
    /// Whether PDUs of services that are not implemented here go to the embedding SwMI, instead of being
    /// answered with "SS not supported". Off by default.
    pub pass_unknown_services: bool,
}

impl Settings {
    /// The default settings for the network `home`.
    pub fn new(home: Mni) -> Self {
        Self {
            home,
            short_number_control: tetrascreen_pdu::ss::sna::ServiceControl::ALL,
            international_prefix: InternationalPrefix::default(),
            nearby: Radius::from_metres(25_000),
            emergency: Vec::new(),
            priority_15_is_emergency: true,
            pass_unknown_services: false,
        }
    }
}

/// A destination in the home network that counts as an emergency.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EmergencyDestination {
    /// The subscriber, group or gateway.
    pub ssi: Ssi,
    /// The number beyond a gateway. A call matches only with exactly this number, or with none if this is `None`.
    pub external: Option<Digits>,
}

/// The digits that a leading `+` stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InternationalPrefix(Digits);

impl InternationalPrefix {
    /// The most digits that a prefix has.
    pub const MAX_LEN: usize = 8;

    /// `None` if there are more than 8 digits, or one of them is a `+`.
    pub fn new(digits: Digits) -> Option<Self> {
        (digits.len() <= Self::MAX_LEN && digits.codes().all(|code| code != Digits::PLUS))
            .then_some(Self(digits))
    }

    /// The digits.
    pub fn digits(self) -> Digits {
        self.0
    }
}

impl Default for InternationalPrefix {
    fn default() -> Self {
        Self(Digits::from_codes([0, 0]).expect("0 is a digit"))
    }
}
