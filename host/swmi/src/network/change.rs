//! Changes to a network.

use std::sync::Arc;

use tetrascreen_pdu::SsiRange;

use crate::{Barring, Profile, Restriction, Settings, Site, SiteId};

/// One change to a [`Network`](crate::Network). Each states the new value, so applying it twice does no harm.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(
    clippy::large_enum_variant,
    reason = "boxing the settings would break programs that build or match them"
)]
pub enum Change {
    /// Replaces the settings.
    Settings(Settings),
    /// Adds a site, or replaces the one with its id.
    Site(Site),
    /// Removes a site. Whoever is registered there is then at an unknown site.
    RemoveSite(SiteId),
    /// Lists identities, replacing the profiles that they had. A subscriber stays registered where it was.
    Profile {
        /// Who.
        identities: SsiRange,
        /// What each of them has.
        profile: Profile,
    },
    /// Takes identities off the list.
    RemoveIdentities(SsiRange),
    /// Records where the listed subscribers in a range are registered. Other identities are left alone.
    Registration {
        /// Who.
        identities: SsiRange,
        /// Where, or `None` on leaving the network.
        site: Option<SiteId>,
    },
    /// Replaces the barring of the listed subscribers in a range. Other identities are left alone.
    Barring {
        /// Who.
        identities: SsiRange,
        /// The new list, or `None` to bar nothing.
        barring: Option<Arc<Barring>>,
    },
    /// Adds, replaces or removes a restriction.
    Restriction {
        /// Its name.
        name: Arc<str>,
        /// What it is now, or `None` to remove it.
        restriction: Option<Arc<Restriction>>,
    },
}

/// The part of a network that a [`Change`] may alter. Whoever keeps a copy need read only that part again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Touched {
    /// The settings, the restrictions, and whatever else belongs to the network as a whole.
    Settings,
    /// One site.
    Site(SiteId),
    /// The profiles and registrations of these identities.
    Identities(SsiRange),
}

impl Change {
    /// What the change may alter.
    pub fn touches(&self) -> Touched {
        match self {
            Self::Settings(_) | Self::Restriction { .. } => Touched::Settings,
            Self::Site(Site { id, .. }) | Self::RemoveSite(id) => Touched::Site(*id),
            Self::Profile { identities, .. }
            | Self::RemoveIdentities(identities)
            | Self::Registration { identities, .. }
            | Self::Barring { identities, .. } => Touched::Identities(*identities),
        }
    }
}
