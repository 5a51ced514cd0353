//! Emergencies, and who may use the network and reach whom.

use tetrascreen_pdu::Ssi;
use tetrascreen_pdu::cmce::CallPriority;

use super::destination::Destination;
use crate::{Kind, Network, Profile, Reason, Settings, Unlisted};

/// Whether a call or message is an emergency, and on what evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Urgency {
    Routine,
    /// The sender says so, by priority 15 or an emergency status. A stolen radio can say so too.
    Claimed,
    /// It goes to an emergency destination.
    Destination,
}

impl Urgency {
    #[inline(always)]
    pub fn of_call(
        settings: &Settings,
        priority: CallPriority,
        called: Destination,
        group_call: bool,
    ) -> Self {
        let claimed = priority == CallPriority::EMERGENCY
            && settings.priority_15_is_emergency
            && (settings.priority_15_reaches_outside || called.external.is_none());
        Self::of(settings, called, group_call, claimed)
    }

    #[inline]
    pub fn of_message(settings: &Settings, status: Option<u16>, called: Destination) -> Self {
        let claimed = status.is_some_and(|status| settings.emergency_statuses.contains(&status));
        Self::of(settings, called, false, claimed)
    }

    #[inline(always)]
    fn of(settings: &Settings, called: Destination, group_call: bool, claimed: bool) -> Self {
        if settings.is_emergency_destination(called.identity, called.external, group_call) {
            Self::Destination
        } else if claimed {
            Self::Claimed
        } else {
            Self::Routine
        }
    }
}

/// Why `sender` may not use the network at all, if it may not.
#[inline(always)]
pub(crate) fn standing<const TIMED: bool>(network: &Network, sender: Option<&Profile>) -> Option<Reason> {
    if sender.is_some_and(|sender| if TIMED { network.is_suspended(sender) } else { sender.suspended }) {
        Some(Reason::Suspended)
    } else if network.settings().unlisted == Unlisted::Reject
        && sender.is_none_or(|sender| sender.kind != Kind::Subscriber)
    {
        Some(Reason::NotListed)
    } else {
        None
    }
}

/// The first access rule that a call or message breaks.
#[inline(always)]
pub(super) fn access<const TIMED: bool>(
    network: &Network,
    sender: Ssi,
    profile: Option<&Profile>,
    called: Destination,
    urgency: Urgency,
    overrides_incoming: bool,
) -> Option<Reason> {
    let standing = standing::<TIMED>(network, profile);
    match urgency {
        Urgency::Destination => None,
        Urgency::Claimed => standing.filter(|&reason| reason == Reason::Suspended),
        Urgency::Routine if standing.is_some() => standing,
        Urgency::Routine => {
            let accepted = network.accepts_from(called.identity)?;
            (!overrides_incoming && !accepted.contains(sender)).then_some(Reason::NotAccepted)
        }
    }
}
