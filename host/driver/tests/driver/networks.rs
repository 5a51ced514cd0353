//! Short ways to write definitions.

use std::sync::Arc;

use tetrascreen_driver::Compiler;
use tetrascreen_layout::tables::IdentityWord;
use tetrascreen_swmi::pdu::{AreaNumber, Digits, Mni, ShortNumber, Ssi, SsiRange};
use tetrascreen_swmi::*;

use crate::reader::Reader;
use crate::tables::Tables;

pub fn settings() -> Settings {
    Settings::new(Mni::new(262, 1001).unwrap())
}

pub fn network(changes: impl IntoIterator<Item = Change>) -> Network {
    let mut network = Network::new(settings());
    changes.into_iter().for_each(|change| network.apply(&change));
    network
}

pub fn ssi(number: u32) -> Ssi {
    Ssi::new(number).unwrap()
}

pub fn range(first: u32, last: u32) -> SsiRange {
    SsiRange::new(ssi(first), ssi(last)).unwrap()
}

pub fn site_id(number: u32) -> SiteId {
    SiteId::new(number as u16).unwrap()
}

pub fn site(number: u32, latitude: f64) -> Change {
    Change::Site(Site::new(site_id(number), Position::from_degrees(latitude, 10.0).unwrap(), None))
}

pub fn define(identities: impl Into<SsiRange>, edit: impl FnOnce(&mut Profile)) -> Change {
    let mut profile = Profile::new(Kind::Subscriber);
    edit(&mut profile);
    Change::Profile { identities: identities.into(), profile }
}

/// Identities with the least that needs an entry.
pub fn served(identities: impl Into<SsiRange>) -> Change {
    define(identities, |it| it.closed_user_group = Some(ClosedUserGroup(1)))
}

pub fn register(identities: impl Into<SsiRange>, site: u32) -> Change {
    Change::Registration { identities: identities.into(), site: Some(site_id(site)) }
}

pub fn digits(text: impl ToString) -> Digits {
    text.to_string().parse().unwrap()
}

/// The same strings in both scopes.
pub fn barring<T: ToString>(
    bar: impl IntoIterator<Item = T>,
    except: impl IntoIterator<Item = T>,
) -> Barring {
    let mut barring = Barring::default();
    barring.external = Strings::new(bar.into_iter().map(digits), except.into_iter().map(digits));
    barring.tetra = barring.external.clone();
    barring
}

/// Numbers from 0 on, for each of `destinations`.
pub fn short_numbers(destinations: impl IntoIterator<Item = u32>) -> Option<Arc<ShortNumbers>> {
    let entries = destinations.into_iter().map(|number| ShortNumberEntry::new(ssi(number)));
    Some(Arc::new((0..=255).map(ShortNumber).zip(entries).collect()))
}

/// Numbers from 1 on, for each of `areas`.
pub fn areas(areas: impl IntoIterator<Item = Area>) -> Option<Arc<AreaSet>> {
    Some(Arc::new((1..=255).filter_map(AreaNumber::new).zip(areas.into_iter().map(Arc::new)).collect()))
}

pub fn site_list(first: u32, count: u32) -> Area {
    Area::Sites((first..first + count).map(site_id).collect())
}

/// A network, its compiler, and the tables that the compiler's updates have led to.
pub struct Bench {
    pub network: Network,
    pub compiler: Compiler,
    pub tables: Tables,
}

impl Bench {
    pub fn new(changes: impl IntoIterator<Item = Change>) -> Self {
        let network = network(changes);
        let compiler = Compiler::new(&network);
        let mut tables = Tables::dirty();
        tables.apply(&compiler.image());
        Self { network, compiler, tables }
    }

    /// Returns how many words the change wrote.
    pub fn change(&mut self, change: Change) -> usize {
        self.network.apply(&change);
        self.tables.apply(&self.compiler.update(&self.network, &[change]))
    }

    pub fn record(&self, number: u32) -> Option<IdentityWord> {
        Reader::new(&self.tables, &self.network).search(number)
    }

    /// Checks that an identity reads back right. Returns how much of it is on the host.
    pub fn on_host(&self, number: u32) -> usize {
        let mut reader = Reader::new(&self.tables, &self.network);
        assert!(reader.identity_is_right(number), "{number} reads back wrong");
        reader.on_host
    }

    /// The same for a site.
    pub fn site_on_host(&self, number: u32) -> bool {
        let mut reader = Reader::new(&self.tables, &self.network);
        assert!(reader.site_is_right(number), "site {number} reads back wrong");
        reader.on_host > 0
    }
}
