//! What holds for a whole network.

use std::num::NonZeroU16;
use std::time::Duration;

use jiff::tz::TimeZone;
use tetrascreen_pdu::ss::sna::ServiceControl;
use tetrascreen_pdu::{Digits, Mni, Ssi, Tsi};

use crate::{DialPlan, FullNumber, Identities, Numbering, Radius};

/// The settings of a network.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The network's own identity.
    pub home: Mni,
    /// The zone of every local time. A network file that has one needs it, and otherwise UTC stands in.
    pub time_zone: Option<TimeZone>,
    /// What a short number may invoke and override. The default is everything.
    pub short_number_control: ServiceControl,
    /// What a leading `+` stands for in barring. The default is `00`.
    pub international_prefix: InternationalPrefix,
    /// The reach of [`Follow::Nearby`](crate::Follow::Nearby). The default is 25 km.
    pub nearby: Radius,
    /// How telephone numbers are read before they are compared. By default they are compared as dialled.
    pub dial_plan: Option<DialPlan>,
    /// What becomes of a sender that is not a listed subscriber. By default it is allowed.
    pub unlisted: Unlisted,
    /// The identities through which external numbers are reached.
    pub gateways: Identities,
    /// The destinations that no rule can keep anyone from.
    pub emergency: Vec<EmergencyDestination>,
    /// The external numbers that are emergency destinations at each of the `gateways`, except in a group call.
    pub emergency_numbers: Vec<Digits>,
    /// The pre-coded statuses that are emergencies. The default is 0 alone (EN 300 392-2, 14.8.34).
    pub emergency_statuses: Vec<u16>,
    /// Whether call priority 15 makes an emergency call, whatever the destination. On by default.
    pub priority_15_is_emergency: bool,
    /// Whether it does so for a call with an external number too. On by default.
    pub priority_15_reaches_outside: bool,
    /// Whether PDUs of services that are not implemented here go to the embedding SwMI, instead of being
    /// answered with "SS not supported". Off by default.
    pub pass_unknown_services: bool,
    /// Whether a caller or an important user outside a selected area may still be connected. Off by default.
    pub inhibition: bool,
    /// The SwMIs that the ISI reaches. Each is trusted to have authenticated the users that it speaks for.
    pub peers: Vec<Mni>,
    /// The users of other networks who may define or interrogate here.
    pub foreign_authorities: Vec<ForeignAuthority>,
    /// How a radio's acknowledgement is waited for. The default is 30 s, and 2 retries.
    pub delivery_retry: Retry,
    /// How another SwMI's answer is waited for. The default is 5 s, and 2 retries.
    pub isi_retry: Retry,
    /// To how many identities a delivery may start in one second. The default is 100.
    pub deliveries_per_second: NonZeroU16,
}

impl Settings {
    /// The default settings for the network `home`.
    pub fn new(home: Mni) -> Self {
        Self {
            home,
            time_zone: None,
            short_number_control: ServiceControl::ALL,
            international_prefix: InternationalPrefix::default(),
            nearby: Radius::from_metres(25_000),
            dial_plan: None,
            unlisted: Unlisted::Allow,
            gateways: Identities::default(),
            emergency: Vec::new(),
            emergency_numbers: Vec::new(),
            emergency_statuses: vec![0],
            priority_15_is_emergency: true,
            priority_15_reaches_outside: true,
            pass_unknown_services: false,
            inhibition: false,
            peers: Vec::new(),
            foreign_authorities: Vec::new(),
            delivery_retry: Retry { timeout: Duration::from_secs(30), retries: 2 },
            isi_retry: Retry { timeout: Duration::from_secs(5), retries: 2 },
            deliveries_per_second: const { NonZeroU16::new(100).unwrap() },
        }
    }

    /// [`Settings::time_zone`], or else UTC.
    pub fn zone(&self) -> &TimeZone {
        static UTC: TimeZone = TimeZone::UTC;
        self.time_zone.as_ref().unwrap_or(&UTC)
    }

    /// How external numbers are compared.
    #[doc(hidden)]
    #[inline]
    pub fn numbering(&self) -> Numbering<'_> {
        Numbering { international_prefix: self.international_prefix, plan: self.dial_plan.as_ref() }
    }

    /// Whether no rule may stop a call or message to this destination.
    #[doc(hidden)]
    #[inline(always)]
    pub fn is_emergency_destination(&self, called: Tsi, external: Option<Digits>, group_call: bool) -> bool {
        called.mni == self.home
            && match external {
                None => {
                    self.emergency.iter().any(|entry| entry.ssi == called.ssi && entry.external.is_none())
                }
                Some(dialled) => self.is_emergency_number(called.ssi, dialled, group_call),
            }
    }

    fn is_emergency_number(&self, called: Ssi, dialled: Digits, group_call: bool) -> bool {
        let shared =
            if !group_call && self.gateways.contains(called) { &self.emergency_numbers[..] } else { &[] };
        self.numbering().any_form(dialled, |form| {
            let is_form = |number: Digits| FullNumber::from(number) == form;
            shared.iter().copied().any(is_form)
                || self
                    .emergency
                    .iter()
                    .any(|entry| entry.ssi == called && entry.external.is_some_and(is_form))
        })
    }
}

/// What becomes of a call or message whose sender is not a listed subscriber.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unlisted {
    /// It is screened as that of a subscriber with no services.
    #[default]
    Allow,
    /// It is rejected, unless it is an emergency.
    Reject,
}

/// The timeout for an answer, and the number of retransmissions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Retry {
    /// The timeout after each transmission. One above [`Retry::MAX_TIMEOUT`] counts as that.
    pub timeout: Duration,
    /// How many retransmissions may follow the first.
    pub retries: u8,
}

impl Retry {
    /// The longest wait: a day.
    pub const MAX_TIMEOUT: Duration = Duration::from_secs(86_400);

    /// Waits `timeout` after each transmission, and sends at most `retries` more times.
    pub const fn new(timeout: Duration, retries: u8) -> Self {
        Self { timeout, retries }
    }

    pub(crate) fn wait(self) -> Duration {
        self.timeout.min(Self::MAX_TIMEOUT)
    }
}

/// What a user of another network may do to the definitions of this one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ForeignAuthority {
    /// Who.
    pub user: Tsi,
    /// Whose definitions it may change, and read.
    pub may_define: Identities,
    /// Whose else it may read.
    pub may_interrogate: Identities,
}

impl ForeignAuthority {
    /// An authority over nobody.
    pub fn new(user: Tsi) -> Self {
        Self { user, may_define: Identities::default(), may_interrogate: Identities::default() }
    }
}

/// A destination in the home network that counts as an emergency.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct EmergencyDestination {
    /// The subscriber, group or gateway.
    pub ssi: Ssi,
    /// The number beyond a gateway. A call matches only with this whole number, or with none if this is `None`.
    pub external: Option<Digits>,
}

impl EmergencyDestination {
    /// A destination.
    pub fn new(ssi: Ssi, external: Option<Digits>) -> Self {
        Self { ssi, external }
    }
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
