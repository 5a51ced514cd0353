//! Calls that are aimed at a network's definitions.

use tetrascreen::pdu::ShortNumber;
use tetrascreen::pdu::cmce::Address;
use tetrascreen::swmi::{Area, DialPlan, DialPrefix, Profile, Settings, Strings};
use tetrascreen::{BitBuf, Digits, Mni, Network, Request, SiteId, Ssi, Tsi};

use crate::definitions::{dialled, emergency_destination};
use crate::limits::is_within_limits;
use crate::pdus::{self, Intent};
use crate::random::Random;

/// A request that owns its PDU.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// Who sent it.
    pub sender: Ssi,
    /// The site that received it.
    pub site: Option<SiteId>,
    /// The PDU.
    pub pdu: BitBuf,
}

impl Call {
    /// A plain U-SETUP from an unknown site.
    pub fn plain(sender: Ssi, called: Ssi, area: u8) -> Self {
        Self { sender, site: None, pdu: pdus::plain_setup(Address::Ssi(called), area) }
    }

    /// The call as an engine takes it.
    pub fn request(&self) -> Request<'_> {
        Request::new(self.sender, self.pdu.as_bits()).at(self.site)
    }
}

/// Who makes and takes calls, and where. Neither list may be empty.
#[derive(Clone, Debug)]
pub struct Population {
    /// The identities. One that is here twice is twice as busy.
    pub identities: Vec<Ssi>,
    /// The sites.
    pub sites: Vec<SiteId>,
}

impl Population {
    /// The sites of `network` and its identities. Up to 10,000, evenly spread, stand for a long range.
    pub fn of(network: &Network) -> Self {
        let spread = network.runs().flat_map(|(run, _)| {
            (run.first().get()..=run.last().get()).step_by(run.count().div_ceil(10_000) as usize)
        });
        let sites = network.sites().map(|site| site.id).collect();
        Self { identities: spread.map(Ssi::from_low_bits).collect(), sites }
    }

    /// `count` calls that the gateware has to decide if it holds the whole network. One in six is damaged.
    pub fn traffic(&self, random: &mut Random, network: &Network, count: usize) -> Vec<Call> {
        let calls = self.any_traffic(random, network);
        calls.filter(|call| is_within_limits(network.settings(), &call.pdu)).take(count).collect()
    }

    /// The same without end, and with those that are beyond the gateware's [limits](crate::limits).
    pub fn any_traffic(&self, random: &mut Random, network: &Network) -> impl Iterator<Item = Call> {
        std::iter::repeat_with(|| {
            let call = self.any_call(random, network);
            if random.one_in(6) { Call { pdu: pdus::damaged(random, &call.pdu), ..call } } else { call }
        })
    }

    /// [`Population::any_call`], within the gateware's limits.
    pub fn call(&self, random: &mut Random, network: &Network) -> Call {
        loop {
            let call = self.any_call(random, network);
            if is_within_limits(network.settings(), &call.pdu) {
                return call;
            }
        }
    }

    /// A call that is likely to meet, or just miss, one of the definitions of its caller or called party.
    pub fn any_call(&self, random: &mut Random, network: &Network) -> Call {
        let home = network.settings().home;
        let (sender, called) = (self.identity(random), self.identity(random));
        let (address, external) = destination(random, network, network.profile(sender), called);
        let external = external.map(|number| match &network.settings().dial_plan {
            Some(plan) if !random.one_in(3) => with_prefixes(random, plan, number),
            _ => number,
        });

        let owner = network.profile(random.pick(&[sender, called]));
        let area = owner.and_then(|it| random.choose(it.areas.as_ref()?.iter()));
        let site = match area.map(|(_, area)| &**area) {
            Some(Area::Sites(list)) if random.one_in(2) => random.choose(list.ids()).copied(),
            Some(Area::Follow(_)) if random.one_in(3) => network.registration(called),
            _ if random.one_in(3) => None,
            _ if random.one_in(10) => Some(random.site_id()),
            _ => Some(random.pick(&self.sites)),
        };
        let area = match (random.within(0..10), area) {
            (0, _) => random.pick(&[0, 15, 255]),
            (1, _) | (_, None) => random.within(0..16),
            (_, Some((number, _))) => number.get(),
        };
        Call { sender, site, pdu: pdus::any(random, home, Intent { address, external, area }) }
    }

    /// Now and then, one that is a bit away from a listed identity.
    fn identity(&self, random: &mut Random) -> Ssi {
        let flip = if random.one_in(16) { 1 << random.within(0..24) } else { 0 };
        Ssi::from_low_bits(random.pick(&self.identities).get() ^ flip)
    }
}

fn destination(
    random: &mut Random,
    network: &Network,
    caller: Option<&Profile>,
    called: Ssi,
) -> (Address, Option<Digits>) {
    let settings = network.settings();
    let barring = caller.and_then(|it| it.barring.as_deref());
    let abroad =
        |random: &mut Random, ssi| Address::Tsi(Tsi { mni: random.network_near(settings.home), ssi });
    match random.within(0..16) {
        0..=2 => {
            let defined = caller.and_then(|it| Some(random.choose(it.short_numbers.as_ref()?.iter())?.0));
            let number = defined.filter(|_| !random.one_in(6)).unwrap_or(ShortNumber(random.within(0..=255)));
            (Address::Short(number), random.one_in(4).then(|| dialled(random, settings)))
        }
        3 | 10 if let Some((ssi, external)) = emergency_destination(random, settings) => {
            let address = match random.within(0..8) {
                0 | 1 => abroad(random, ssi),
                2 => Address::Ssi(called),
                _ => Address::Ssi(ssi),
            };
            let near_miss = random.one_in(3).then(|| near(random, external.unwrap_or(Digits::EMPTY)));
            (address, near_miss.or(external))
        }
        4..=6 if let Some(string) = barring.and_then(|it| any_string(random, &it.external)) => {
            let string = if random.one_in(2) { other_spelling(random, string, settings) } else { string };
            (Address::Ssi(called), Some(near(random, string)))
        }
        7 | 8 if let Some(tsi) = barring.and_then(|it| identity_under(random, &it.tetra)) => {
            let short_form = tsi.mni == settings.home && random.one_in(2);
            (if short_form { Address::Ssi(tsi.ssi) } else { Address::Tsi(tsi) }, None)
        }
        9 => (abroad(random, called), random.one_in(4).then(|| dialled(random, settings))),
        _ => (Address::Ssi(called), random.one_in(12).then(|| dialled(random, settings))),
    }
}

fn any_string(random: &mut Random, strings: &Strings) -> Option<Digits> {
    random.choose(strings.bar().iter().chain(strings.except()).chain(strings.except_exactly())).copied()
}

/// `string` itself, or one that is longer or shorter, or ends differently.
fn near(random: &mut Random, string: Digits) -> Digits {
    let kept = string.len().saturating_sub(random.one_in(5).into());
    let len = string.len() + random.pick(&[0, 0, 1, 2, 7, Digits::MAX_LEN]);
    let len = len.saturating_sub(random.one_in(8).into()).clamp(1, Digits::MAX_LEN);
    random.continued(string.codes().take(kept), len)
}

/// With another way to write a `+`, or the start of a national number.
fn other_spelling(random: &mut Random, string: Digits, settings: &Settings) -> Digits {
    let codes = |digits: Digits| digits.codes().collect::<Vec<_>>();
    let mut starts = vec![vec![Digits::PLUS], codes(settings.international_prefix.digits())];
    if let Some(plan) = &settings.dial_plan
        && let Some(country) = plan.country_code.filter(|_| !random.one_in(3))
    {
        starts.iter_mut().for_each(|start| start.extend(country.digits().codes()));
        starts.push(plan.trunk_prefix.map_or_else(Vec::new, |prefix| codes(prefix.digits())));
    }
    let written = codes(string);
    let rest = starts.iter().find_map(|start| written.strip_prefix(&start[..]));
    let respelt = rest.and_then(|rest| Digits::from_codes([&random.pick(&starts), rest].concat()).ok());
    respelt.unwrap_or(string)
}

/// `number` after an outside line and some codes to strip, and perhaps before a `#`.
fn with_prefixes(random: &mut Random, plan: &DialPlan, number: Digits) -> Digits {
    let mut prefixes: Vec<DialPrefix> = random.choose(&plan.outside_line).copied().into_iter().collect();
    prefixes.retain(|_| !random.one_in(3));
    prefixes.extend((0..random.pick(&[0, 0, 1, 1, 2, 3, 4])).filter_map(|_| random.choose(&plan.strip)));
    let hash = random.one_in(5).then_some(11);
    let keys = prefixes.into_iter().flat_map(DialPrefix::codes);
    let codes =
        keys.map(|key| key.unwrap_or_else(|| random.within(0..=10))).chain(number.codes()).chain(hash);
    Digits::from_codes(codes.take(Digits::MAX_LEN)).expect("it is short enough")
}

/// An identity whose 15 digits begin with one of `strings`.
fn identity_under(random: &mut Random, strings: &Strings) -> Option<Tsi> {
    let string = any_string(random, strings)?;
    let text = random.continued(string.codes(), 15).to_string();
    let mni = Mni::new(text[..3].parse().ok()?, text[3..7].parse().ok()?)?;
    Some(Tsi { mni, ssi: Ssi::new(text[7..].parse().ok()?)? })
}
