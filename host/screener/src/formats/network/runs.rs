//! Joins neighbouring entries that have one profile, since listing a fleet costs about what listing one radio does.

use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{Change, Profile, SiteId};

/// Passes on the changes of entries that list each identity for the first time.
pub(super) struct Runs<F> {
    apply: F,
    open: Option<(SsiRange, Profile)>,
    /// Those of the open run, which a network takes only once their subscribers are listed.
    registrations: Vec<(SsiRange, SiteId)>,
}

impl<F: FnMut(Change)> Runs<F> {
    pub fn new(apply: F) -> Self {
        Self { apply, open: None, registrations: Vec::new() }
    }

    pub fn push(&mut self, change: Change) {
        match change {
            // A visitor has one identity, not a range.
            Change::Profile { identities, profile } if profile.admin.visitor.is_none() => {
                if let Some((run, shared)) = &mut self.open
                    && let Some(joined) = run.union(identities).filter(|_| *shared == profile)
                {
                    *run = joined;
                } else {
                    self.flush();
                    self.open = Some((identities, profile));
                }
            }
            Change::Registration { identities, site } => {
                self.registrations.extend(site.map(|site| (identities, site)));
            }
            other => {
                self.flush();
                (self.apply)(other);
            }
        }
    }

    pub fn flush(&mut self) {
        if let Some((identities, profile)) = self.open.take() {
            (self.apply)(Change::Profile { identities, profile });
        }
        for (identities, site) in self.registrations.drain(..) {
            (self.apply)(Change::Registration { identities, site: Some(site) });
        }
    }
}
