//! Where a call or message goes.

use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::view::Dialled;
use tetrascreen_pdu::{Digits, Tsi};

use crate::{Network, Profile, Reason, Settings, SiteId, Verdict};

/// Where a call goes, once any short number is expanded.
#[derive(Clone, Copy)]
pub(crate) struct Destination {
    pub identity: Tsi,
    pub external: Option<Digits>,
}

impl Destination {
    /// Whether it is this SwMI's own, not foreign and not beyond a gateway.
    pub(super) fn is_home(self, network: &Network) -> bool {
        self.identity.mni == network.settings().home && self.external.is_none()
    }

    pub(super) fn profile(self, network: &Network) -> Option<&Profile> {
        self.is_home(network).then(|| network.profile(self.identity.ssi))?
    }

    pub(super) fn registration(self, network: &Network) -> Option<SiteId> {
        self.is_home(network).then(|| network.registration(self.identity.ssi))?
    }
}

/// The rules that a short number's entry lifts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Overrides {
    /// The caller's barring.
    pub barring: bool,
    /// The called party's `accepts_from`.
    pub incoming: bool,
}

/// SNA (prETS 300 392-12-7): expands a short number, and notes in `verdict` what its entry brings along.
#[inline(always)]
pub(super) fn short_number(
    settings: &Settings,
    caller: Option<&Profile>,
    dialled: &Dialled,
    verdict: &mut Verdict,
) -> Result<(Destination, Overrides), Reason> {
    let mut overrides = Overrides::default();
    let (identity, external) = match dialled.address {
        Address::Ssi(ssi) => (Tsi { mni: settings.home, ssi }, dialled.external),
        Address::Tsi(identity) => (identity, dialled.external),
        Address::Short(number) => {
            let list =
                caller.and_then(|caller| caller.short_numbers.as_ref()).ok_or(Reason::SnaNotSubscribed)?;
            let entry = list.get(number).ok_or(Reason::SnaNotDefined)?;
            // An override is for the number that was defined, not for any that the caller cares to add.
            if entry.external.is_some() || dialled.external.is_none() {
                overrides.barring = entry.override_barring || entry.override_cad;
                overrides.incoming = entry.overrides_accepts_from(settings);
                verdict.overrides_barring = overrides.barring;
                verdict.overrides_cad = entry.override_cad;
            }
            verdict.external_from_entry = entry.external.is_some();
            (
                Tsi { mni: entry.mni.unwrap_or(settings.home), ssi: entry.ssi },
                entry.external.or(dialled.external),
            )
        }
    };
    Ok((Destination { identity, external }, overrides))
}
