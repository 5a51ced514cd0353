//! Decides logged calls again, against a proposed network.

use std::borrow::Cow;
use std::cell::RefCell;

use serde::Serialize;
use tetrascreen_screener::swmi::{AreaSiteCache, CallScreen};
use tetrascreen_screener::{Network, Outcome};
use utoipa::ToSchema;

use super::record::{HEADINGS, Record};
use crate::json::Called;
use crate::spreadsheet;

/// A logged call that a proposed network decides differently.
#[derive(Serialize, ToSchema)]
pub struct Changed {
    /// The call, as it was decided at the time.
    pub decision: Record,
    /// The result without the proposal.
    pub before: Replayed,
    /// The result with it.
    pub after: Replayed,
}

impl Changed {
    /// The start of a CSV file: the columns of a record, and then the new result.
    pub fn csv_header() -> Vec<u8> {
        spreadsheet::header(HEADINGS.split(' ').chain([
            "new_verdict",
            "new_reason",
            "new_called",
            "new_called_external",
        ]))
    }

    /// Adds a row to that file.
    pub fn append_csv(&self, text: &mut Vec<u8>) {
        let Replayed { verdict, reason, called } = &self.after;
        let called = called.as_ref();
        let new = [
            Some(verdict.clone()),
            reason.clone(),
            called.map(Called::identity),
            called.and_then(|called| called.external.clone()),
        ];
        spreadsheet::append(text, [self.decision.clone().cells().into_iter().chain(new.map(Into::into))]);
    }
}

/// What becomes of a call.
#[derive(PartialEq, Serialize, ToSchema)]
pub struct Replayed {
    /// `allow` or `reject`.
    pub verdict: String,
    /// Why it is rejected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Where it goes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub called: Option<Called>,
}

/// Screens records against one network, each at its own time, with no effect on it.
pub struct Replay<'a> {
    /// It is copied when it first has to be given another time.
    network: RefCell<Cow<'a, Network>>,
    screen: CallScreen,
    area_sites: AreaSiteCache,
}

impl<'a> Replay<'a> {
    /// With no call under way.
    pub fn new(network: &'a Network) -> Self {
        Self {
            network: Cow::Borrowed(network).into(),
            screen: CallScreen::default(),
            area_sites: AreaSiteCache::default(),
        }
    }

    /// How this network's result differs from that of `current`, or else from the one that was logged.
    pub fn compare(&self, decision: Record, current: Option<&Self>) -> Option<Changed> {
        let after = self.decide(&decision)?;
        let before = match current {
            Some(current) => current.decide(&decision)?,
            None => {
                let Record { verdict, reason, called, .. } = decision.clone();
                Replayed { verdict, reason, called }
            }
        };
        (before != after).then_some(Changed { decision, before, after })
    }

    fn decide(&self, record: &Record) -> Option<Replayed> {
        let mut network = self.network.borrow_mut();
        if network.differs_at(record.at) {
            network.to_mut().set_time(record.at);
        }
        let decision = self.screen.screen(&network, &record.call.to_call()?.request(), &self.area_sites);
        Some(Replayed {
            verdict: decision.outcome.name().into(),
            reason: if let Outcome::Reject(reason) = decision.outcome {
                Some(reason.name().into())
            } else {
                None
            },
            called: decision.verdict.called.map(|identity| Called::new(identity, decision.external)),
        })
    }
}
