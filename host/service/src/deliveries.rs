//! Lists and counts deliveries, the same for the service as for `tetrascreen deliveries`.

use std::collections::{BTreeMap, HashMap};
use std::ptr;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tetrascreen_screener::network_file::NamedNetwork;
use tetrascreen_screener::swmi::{self, Delivery, Profile, Subject};
use tetrascreen_screener::{Network, Ssi, SsiRange};
use utoipa::ToSchema;

use crate::time::Timestamp;

/// Declares an enumeration with a word for each value, and any further words that are read as it.
macro_rules! words {
    ($($(#[$doc:meta])* $name:ident as $schema:ident {
        $($(#[$variant_doc:meta])* $variant:ident = $word:literal $(| $other:literal)*,)*
    })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, ToSchema)]
        #[serde(rename_all = "snake_case")]
        #[schema(as = $schema)]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)*
        }

        impl $name {
            /// Every value.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// What JSON and the command line call it.
            pub fn word(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }
        }

        impl FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                match &*text.trim().to_ascii_lowercase().replace('-', "_") {
                    $($word $(| $other)* => Ok(Self::$variant),)*
                    _ => Err(format!("one of {}", [$($word),*].join(", "))),
                }
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
                let text = String::deserialize(json)?;
                text.parse().map_err(|wanted| serde::de::Error::custom(format!("`{text}` is not {wanted}")))
            }
        }
    )*};
}

words! {
    /// What is delivered.
    Service as DeliveryService {
        /// One short number.
        ShortNumber = "short_number" | "short_numbers" | "sna",
        /// One area.
        Area = "area" | "areas" | "as",
        /// The barring.
        Barring = "barring" | "boc",
        /// The access priority levels.
        AccessPriority = "access_priority" | "ap",
    }
    /// How far a delivery has got, as the network file has it.
    Progress as DeliveryProgress {
        /// Untried or unanswered.
        Waiting = "waiting",
        /// Delivered.
        Delivered = "delivered",
        /// Refused or unsendable.
        Refused = "refused",
    }
    /// The same, in more detail.
    State as DeliveryState {
        /// Its turn has not come, or its radio is not registered.
        Untried = "untried",
        /// It has been sent, and no answer has come.
        Unanswered = "unanswered",
        /// The radio has acknowledged it, or was not asked to.
        Delivered = "delivered",
        /// The radio has refused it, or lacks the service.
        Refused = "refused",
        /// No PDU can hold the definition.
        Unsendable = "unsendable",
    }
}

impl State {
    fn of(network: &Network, profile: &Profile, subject: Subject, delivery: Delivery) -> Self {
        match delivery.progress {
            swmi::Progress::Waiting if delivery.sent.is_none() => Self::Untried,
            swmi::Progress::Waiting => Self::Unanswered,
            // The first release counted an area as delivered when it had sent its deletion instead.
            _ if !network.can_deliver(profile, subject) => Self::Unsendable,
            swmi::Progress::Delivered => Self::Delivered,
            _ => Self::Refused,
        }
    }
}

fn progress(delivery: Delivery) -> Progress {
    match delivery.progress {
        swmi::Progress::Waiting => Progress::Waiting,
        swmi::Progress::Delivered => Progress::Delivered,
        _ => Progress::Refused,
    }
}

fn service_and_number(subject: Subject) -> (Service, Option<u8>) {
    match subject {
        Subject::ShortNumber(number) => (Service::ShortNumber, Some(number.0)),
        Subject::Area(number) => (Service::Area, Some(number.get())),
        Subject::Barring => (Service::Barring, None),
        _ => (Service::AccessPriority, None),
    }
}

/// An identity, or `FIRST-LAST`.
#[derive(Clone, Copy, Debug)]
pub struct Identities(pub SsiRange);

impl FromStr for Identities {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        let ssi = |text: &str| Ssi::new(text.trim().parse().ok()?);
        let range = ssi(first).zip(ssi(last)).and_then(|(first, last)| SsiRange::new(first, last));
        range.map(Self).ok_or_else(|| "an identity up to 16777215, or FIRST-LAST in ascending order".into())
    }
}

impl Serialize for Identities {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Identities {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        let value = serde_json::Value::deserialize(json)?;
        let text = value
            .as_f64()
            .map_or_else(|| value.as_str().unwrap_or_default().into(), |number| number.to_string());
        text.parse().map_err(|wanted| serde::de::Error::custom(format!("`identities` takes {wanted}")))
    }
}

/// Which deliveries. A key that is left out admits all.
#[derive(Clone, Copy, Default, clap::Args, Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = DeliveryFilter)]
#[command(about = None, long_about = None)]
pub struct Filter {
    /// Only those of short_number, area, barring or access_priority
    #[arg(long)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub service: Option<Service>,
    /// Only this short number or area
    #[arg(long)]
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(maximum = 255)]
    pub number: Option<u8>,
    /// Only to this identity, or those from FIRST to LAST
    #[arg(long, value_name = "SSI|FIRST-LAST")]
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<crate::routes::description::SsiOrRange>)]
    pub identities: Option<Identities>,
    /// Only those that are waiting, delivered or refused
    #[arg(long)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub progress: Option<Progress>,
    /// Only those that are untried, unanswered, delivered, refused or unsendable
    #[arg(long)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub state: Option<State>,
}

/// Some of the deliveries that fit a filter.
#[derive(Serialize, ToSchema)]
#[schema(as = Deliveries)]
pub struct Page {
    /// By ascending identity. A page ends on a whole identity, so it may hold more than `limit`.
    pub deliveries: Vec<Row>,
    /// How many are in each state, on all pages and whatever `progress` and `state` are.
    #[schema(value_type = BTreeMap<String, u64>)]
    counts: BTreeMap<State, u64>,
    /// The next page's `after`. Null on the last page.
    #[schema(required)]
    pub cursor: Option<u32>,
}

/// One definition, for one subscriber or group.
#[derive(Clone, Serialize, ToSchema)]
#[schema(as = Delivery)]
pub struct Row {
    ssi: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    /// Where a subscriber is registered.
    #[serde(skip_serializing_if = "Option::is_none")]
    site: Option<u16>,
    service: Service,
    /// Which short number or area.
    #[serde(skip_serializing_if = "Option::is_none")]
    number: Option<u8>,
    /// Whether the radio is to acknowledge it.
    acknowledge: bool,
    progress: Progress,
    state: State,
    /// When one that is unanswered was sent, to the minute and not counting retries.
    #[serde(skip_serializing_if = "Option::is_none")]
    sent: Option<String>,
    /// Nothing is defined now, and that is what the radio is told.
    #[serde(skip_serializing_if = "Option::is_none")]
    removal: Option<bool>,
}

impl Filter {
    pub(crate) fn range(&self) -> SsiRange {
        self.identities.map_or(SsiRange::ALL, |Identities(range)| range)
    }

    pub(crate) fn covers(&self, subject: Subject) -> bool {
        let (service, number) = service_and_number(subject);
        self.service.is_none_or(|wanted| wanted == service)
            && self.number.is_none_or(|wanted| Some(wanted) == number)
    }

    /// The deliveries of one profile that fit.
    pub(crate) fn select(&self, network: &Network, profile: &Profile) -> Vec<(Subject, Delivery, State)> {
        let covered = profile.deliveries().filter(|&(subject, delivery)| {
            self.covers(subject) && self.progress.is_none_or(|wanted| wanted == progress(delivery))
        });
        let states = covered
            .map(|(subject, delivery)| (subject, delivery, State::of(network, profile, subject, delivery)));
        states.filter(|&(_, _, state)| self.state.is_none_or(|wanted| wanted == state)).collect()
    }

    /// Each distinct profile of the identities, with how many have it.
    pub(crate) fn profiles<'a>(&self, network: &'a Network) -> Vec<(&'a Profile, u32)> {
        if self.range() == SsiRange::ALL {
            return network.profiles().collect();
        }
        let mut users = HashMap::new();
        for (run, profile) in network.runs_within(self.range()) {
            users.entry(ptr::from_ref(profile)).or_insert((profile, 0)).1 += run.count();
        }
        users.into_values().collect()
    }

    /// How many are in each state, whatever `progress` and `state` are.
    pub(crate) fn count(&self, network: &Network) -> BTreeMap<State, u64> {
        let mut counts: BTreeMap<_, _> = State::ALL.iter().map(|&state| (state, 0)).collect();
        let any_state = Self { progress: None, state: None, ..*self };
        for (profile, users) in self.profiles(network) {
            for (_, _, state) in any_state.select(network, profile) {
                *counts.entry(state).or_default() += u64::from(users);
            }
        }
        counts
    }

    /// All that fit above `after`, an identity at a time.
    pub(crate) fn rows<'a>(
        &'a self,
        named: &'a NamedNetwork,
        after: Option<Ssi>,
    ) -> impl Iterator<Item = Vec<Row>> {
        let (network, mut selected) = (named.network(), HashMap::new());
        let first = after.map_or(Some(Ssi::MIN), |after| Ssi::new(after.get() + 1));
        let range = first.and_then(|first| SsiRange::new(first, Ssi::MAX)?.intersection(self.range()));
        let runs = range.into_iter().flat_map(|range| network.runs_within(range));
        let runs = runs.filter(|(_, profile)| profile.admin.deliveries.is_some()).filter_map(
            move |(run, profile)| {
                let rows =
                    selected.entry(ptr::from_ref(profile)).or_insert_with(|| self.rows_of(network, profile));
                (!rows.is_empty()).then(|| (run, rows.clone()))
            },
        );
        runs.flat_map(move |(run, rows)| {
            run.iter().map(move |ssi| {
                let (name, site) =
                    (named.identity_name(ssi), network.registration(ssi).map(|site| site.get()));
                rows.iter()
                    .map(|row| Row { ssi: ssi.get(), name: name.map(Into::into), site, ..row.clone() })
                    .collect()
            })
        })
    }

    /// The rows of any identity that has `profile`.
    fn rows_of(&self, network: &Network, profile: &Profile) -> Vec<Row> {
        let row = |(subject, delivery, state): (_, Delivery, _)| {
            let (service, number) = service_and_number(subject);
            Row {
                ssi: 0,
                name: None,
                site: None,
                service,
                number,
                acknowledge: delivery.acknowledge,
                progress: progress(delivery),
                state,
                sent: delivery
                    .sent
                    .and_then(|time| Timestamp::try_from(time).ok())
                    .map(|time| time.to_string()),
                removal: (!profile.defines(subject)).then_some(true),
            }
        };
        self.select(network, profile).into_iter().map(row).collect()
    }

    /// At least `limit` of those above `after`, or all that there are.
    pub fn page(&self, named: &NamedNetwork, after: Option<Ssi>, limit: usize) -> Page {
        let (mut identities, mut deliveries) = (self.rows(named, after), Vec::new());
        while deliveries.len() < limit
            && let Some(rows) = identities.next()
        {
            deliveries.extend(rows);
        }
        let cursor = identities.next().and(deliveries.last()).map(|last| last.ssi);
        Page { deliveries, counts: self.count(named.network()), cursor }
    }
}
