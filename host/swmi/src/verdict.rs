//! What an engine is asked, and what it answers.

use tetrascreen_pdu::{Bits, Ssi, Tsi};

use crate::SiteId;

/// An uplink PDU, with what the lower layers know about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request<'a> {
    /// Who sent it.
    pub sender: Ssi,
    /// The site that received it, if that is known.
    pub site: Option<SiteId>,
    /// Whether the SwMI has authenticated the sender. Screening ignores this; changing a definition needs it.
    pub authenticated: bool,
    /// The CMCE PDU, from its 5-bit type on.
    pub pdu: Bits<'a>,
}

impl<'a> Request<'a> {
    /// The longest PDU that is screened, in bits. A longer one is malformed.
    pub const MAX_BITS: usize = 4095;

    /// A request from an unknown site, whose sender is not authenticated.
    pub fn new(sender: Ssi, pdu: Bits<'a>) -> Self {
        Self { sender, site: None, authenticated: false, pdu }
    }

    /// Says which site received the PDU.
    #[must_use]
    pub fn at(self, site: impl Into<Option<SiteId>>) -> Self {
        Self { site: site.into(), ..self }
    }

    /// Says whether the sender is authenticated.
    #[must_use]
    pub fn authenticated(self, authenticated: bool) -> Self {
        Self { authenticated, ..self }
    }
}

/// The decision on one request. A field that belongs to a step the request did not reach is `None` or `false`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Verdict {
    /// What becomes of the PDU.
    pub outcome: Outcome,
    /// The destination, once any short number is expanded.
    pub called: Option<Tsi>,
    /// The result of area selection.
    pub area: Option<AreaResult>,
    /// The U-SETUP is an emergency call, which neither barring nor an area can reject.
    pub emergency: bool,
    /// The short number's entry lifts barring from this call: it overrides barring or outgoing CAD, and no
    /// dialled external number was kept.
    pub overrides_barring: bool,
    /// The short number's entry overrides outgoing call authorization by a dispatcher (CAD), on the same terms.
    pub overrides_cad: bool,
    /// The external number is that of the short number's entry.
    pub external_from_entry: bool,
    /// The U-SETUP has facility elements besides its first AS INVOKE. Not set if its short number is rejected.
    pub other_facilities: bool,
}

impl Verdict {
    /// A verdict with nothing but its outcome.
    pub const fn new(outcome: Outcome) -> Self {
        Self {
            outcome,
            called: None,
            area: None,
            emergency: false,
            overrides_barring: false,
            overrides_cad: false,
            external_from_entry: false,
            other_facilities: false,
        }
    }
}

/// What becomes of a PDU. A SwMI must handle each of these, so the set is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// The call or message goes on.
    Allow,
    /// It is refused.
    Reject(Reason),
    /// The PDU cannot be read.
    Malformed,
    /// It is a U-FACILITY, which the control plane handles.
    Handled,
    /// It is not a PDU that is screened.
    Pass,
}

impl Outcome {
    /// The name in results and documents, such as `allow`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Allow => "allow",
            Self::Reject(_) => "reject",
            Self::Malformed => "malformed",
            Self::Handled => "handled",
            Self::Pass => "pass",
        }
    }
}

/// Why a call or message is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// The sender used a short number, and has no list.
    SnaNotSubscribed,
    /// The sender's list lacks that short number.
    SnaNotDefined,
    /// The destination is outside the caller's closed user group.
    BarredOutsideGroup,
    /// The basic service, or short data, is barred.
    BarredService,
    /// The called identity or external number is barred.
    BarredAddress,
    /// The site tested is outside the selected area.
    OutsideArea,
    /// The sender is suspended.
    Suspended,
    /// The sender is not a listed subscriber, and the network rejects those.
    NotListed,
    /// The called user or group does not take calls or messages from the sender.
    NotAccepted,
}

impl Reason {
    /// Every reason.
    pub const ALL: &[Self] = &[
        Self::SnaNotSubscribed,
        Self::SnaNotDefined,
        Self::BarredOutsideGroup,
        Self::BarredService,
        Self::BarredAddress,
        Self::OutsideArea,
        Self::Suspended,
        Self::NotListed,
        Self::NotAccepted,
    ];

    /// The name in results and documents, such as `barred_address`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::SnaNotSubscribed => "sna_not_subscribed",
            Self::SnaNotDefined => "sna_not_defined",
            Self::BarredOutsideGroup => "barred_outside_group",
            Self::BarredService => "barred_service",
            Self::BarredAddress => "barred_address",
            Self::OutsideArea => "outside_area",
            Self::Suspended => "suspended",
            Self::NotListed => "not_listed",
            Self::NotAccepted => "not_accepted",
        }
    }
}

/// The result of area selection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AreaResult {
    /// No area limits the call.
    None,
    /// The definition or the site is not known here, so the decision is made later.
    Deferred,
    /// The caller in an individual call has no areas, or the owner of the definitions in a group call.
    NotSubscribed,
    /// The owner has no area of that number.
    NotDefined,
    /// The site is inside the area.
    Inside,
    /// The site is outside the area.
    Outside,
}

impl AreaResult {
    /// The name in results and documents, such as `not_defined`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Deferred => "deferred",
            Self::NotSubscribed => "not_subscribed",
            Self::NotDefined => "not_defined",
            Self::Inside => "inside",
            Self::Outside => "outside",
        }
    }
}
