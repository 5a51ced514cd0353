//! Subscribers and groups. What is wrong with many of them in the same way is reported once, for the lowest.

use std::collections::HashMap;
use std::sync::Arc;

use tetrascreen_pdu::cmce::{Address, CommunicationType, USetup, Uplink};
use tetrascreen_pdu::{BitBuf, Pdu, ShortNumber};
use tetrascreen_swmi::{ClosedUserGroup, Identities, Network, Outcome, Reason, Request, SiteId, screen};

use super::Finding;
use crate::network_file::inventory::{Class, Inventory};
use crate::network_file::keys::key;
use crate::network_file::lines::Locator;
use crate::network_file::{NamedNetwork, spelling};
use crate::text::some_of;

/// A code and a message.
type Fault = (&'static str, String);

pub(super) fn check(named: &NamedNetwork, inventory: &Inventory<'_>, found: &mut Vec<Finding>) {
    let mut checker = Checker::new(&named.network, &inventory.classes);
    let is_astray = |site| named.network.site(site).is_none();
    let astray = named.network.placements().filter(|placement| placement.site.is_some_and(is_astray));
    let of_entries = astray.flat_map(|placement| named.cut(placement.identities)).filter_map(|entry| {
        Some((unknown_site(&named.network, entry.site?)?, entry, entry.identities.count()))
    });
    let of_classes = inventory
        .classes
        .iter()
        .flat_map(|class| checker.faults(class).into_iter().map(|fault| (fault, class.first, class.count)));
    let (mut faults, mut indices) = (Vec::new(), HashMap::new());
    for (fault, first, count) in of_entries.chain(of_classes) {
        let index = *indices.entry(fault.clone()).or_insert_with(|| {
            faults.push((fault, first, 0));
            faults.len() - 1
        });
        faults[index].2 += count;
    }
    faults.sort_by_key(|(_, first, _)| first.identities.first());
    found.extend(faults.into_iter().map(|((code, mut message), first, count)| {
        let (identities, listing) = (first.identities, spelling::listing(first.profile.kind));
        if count > identities.count() {
            message += &format!(". The same goes for {} more", count - identities.count());
        }
        Finding::new(code, format!("{listing} {identities}"), Locator::Identity(identities.first()), message)
    }));
}

fn unknown_site(network: &Network, site: SiteId) -> Option<Fault> {
    let message = || format!("site {site} is not listed, so no area can be checked for a call there");
    network.site(site).is_none().then(|| ("unknown_site", message()))
}

/// The addresses of a barring list and of a short-number list, and the closed user group of those who have both.
type Pairing = (usize, usize, Option<ClosedUserGroup>);

struct Checker<'a> {
    network: &'a Network,
    members: HashMap<ClosedUserGroup, u32>,
    /// A U-SETUP to each short number.
    calls: Vec<BitBuf>,
    barred_short_numbers: HashMap<Pairing, Option<String>>,
}

impl<'a> Checker<'a> {
    fn new(network: &'a Network, classes: &[Class<'_>]) -> Self {
        let mut members = HashMap::new();
        for class in classes {
            if let Some(group) = class.first.profile.closed_user_group {
                *members.entry(group).or_default() += class.count;
            }
        }
        let call =
            |number| USetup::speech(CommunicationType::Individual, Address::Short(ShortNumber(number)));
        let calls = (0..=u8::MAX).map(|number| Uplink::Setup(call(number)).emit().unwrap_or_default());
        Self { network, members, calls: calls.collect(), barred_short_numbers: HashMap::new() }
    }

    fn faults(&mut self, class: &Class<'_>) -> Vec<Fault> {
        let profile = class.first.profile;
        let definition = |table| format!("{table}.{}", key(class.name_at(table).unwrap_or_default()));
        let mut faults = Vec::new();

        if profile.barring.as_ref().is_some_and(|list| list.outside_closed_user_group) {
            let cause = match profile.closed_user_group {
                None => Some("there is no `closed_user_group`".into()),
                Some(group) => (self.members[&group] == 1).then(|| format!("nobody else is in {}", group.0)),
            };
            let rule = definition("barring");
            faults.extend(cause.map(|cause| {
                ("isolated", format!("{rule} bars calls outside the closed user group, and {cause}"))
            }));
        }
        if let Some(numbers) = self.barred_short_numbers(class) {
            let (rule, list) = (definition("barring"), definition("short_numbers"));
            let message =
                format!("{rule} bars calls to these of {list}, which lack `override_barring`: {numbers}");
            faults.push(("barred_short_number", message));
        }
        for (key, whom) in
            [("may_define", &profile.admin.may_define), ("may_interrogate", &profile.admin.may_interrogate)]
        {
            if whom.as_ref().is_some_and(|whom| self.lists_none_of(whom)) {
                faults.push(("empty_authority", format!("`{key}` takes in no listed subscriber or group")));
            }
        }
        faults
    }

    fn lists_none_of(&self, whom: &Identities) -> bool {
        let is_unlisted = |&range| self.network.runs_within(range).next().is_none();
        !whom.ranges().is_empty() && whom.ranges().iter().all(is_unlisted)
    }

    /// Has the engine try each of the class's short numbers.
    fn barred_short_numbers(&mut self, class: &Class<'_>) -> Option<String> {
        let profile = Some(class.first.profile).filter(|profile| !profile.suspended)?;
        let (barring, list) = (profile.barring.as_ref()?, profile.short_numbers.as_ref()?);
        let group = profile.closed_user_group.filter(|_| barring.outside_closed_user_group);
        let is_barred = |number: &u8| {
            let request = Request::new(class.ssi(), self.calls[usize::from(*number)].as_bits());
            let outcome = screen(self.network, &request).outcome;
            matches!(outcome, Outcome::Reject(Reason::BarredAddress | Reason::BarredOutsideGroup))
        };
        let pairing = (Arc::as_ptr(barring).addr(), Arc::as_ptr(list).addr(), group);
        let known = self.barred_short_numbers.entry(pairing);
        known.or_insert_with(|| some_of(list.iter().map(|(number, _)| number.0).filter(is_barred))).clone()
    }
}
