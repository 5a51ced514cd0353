//! The library as a base station embeds it.

mod decisions;
mod restrictions;
mod writer;

use tetrascreen_screener::network_file::{self, NamedNetwork};
use tetrascreen_screener::pdu::Pdu;
use tetrascreen_screener::pdu::cmce::{Address, CommunicationType, Routeing, UFacility, USetup};
use tetrascreen_screener::pdu::ss::boc::{Define, Definition, Restrictions, Service};
use tetrascreen_screener::store::Author;
use tetrascreen_screener::{BitBuf, Mni, Request, SiteId, Ssi, Tsi};

const NETWORK: &str = r#"
    network = { mcc = 901, mnc = 9999, emergency = [{ ssi = 112 }] }
    sites = [{ id = 1, lat = 52.0, lon = 4.0 }, { id = 2, lat = 52.01, lon = 4.0 }, { id = 3, lat = 53.0, lon = 4.0 }]
    areas.harbour = { circle = { lat = 52.0, lon = 4.0, radius_km = 10 } }
    barring.local = { external = { bar = ["00"] } }
    barring.mute = { services = ["speech"] }
    short_numbers.desk = { 1 = { ssi = 2002 }, 2 = { ssi = 9000, external = "+49" }, 3 = { ssi = 7, mcc = 262, mnc = 1 } }
    groups = [{ ssi = 5000, areas = { 1 = "harbour" } }]
    subscribers = [
        { ssi = 100, may_define = ["2000-2999"], short_numbers = "desk" },
        { ssi = "2000-2999", name = "Fleet", barring = "local" },
        { ssi = 3000, barring = "mute" },
    ]
"#;
const HOME: Mni = Mni::new(901, 9999).unwrap();
const DISPATCHER: Ssi = ssi(100);
const RADIO: Ssi = ssi(2001);
const MUTED: Ssi = ssi(3000);
const HERE: SiteId = SiteId::new(1).unwrap();

const fn ssi(number: u32) -> Ssi {
    Ssi::new(number).unwrap()
}

fn read(text: &str) -> NamedNetwork {
    network_file::read_named(text.as_bytes(), "test").unwrap()
}

fn operator() -> Author {
    Author::Operator("test".into())
}

fn bits(text: &str) -> BitBuf {
    text.parse().unwrap()
}

fn request(from: Ssi, pdu: &BitBuf) -> Request<'_> {
    Request::new(from, pdu.as_bits()).at(HERE).authenticated(true)
}

fn call_to(called: u32) -> BitBuf {
    USetup::speech(CommunicationType::Individual, Address::Ssi(ssi(called))).emit().unwrap()
}

/// To group 5000, in its area 1.
fn group_call() -> BitBuf {
    bits("00111 0001 0 0 000 0 01 00 0 0000 00 01 000000000001001110001000 0")
}

/// A U-FACILITY that bars the speech calls of `radio`.
fn bar_speech(radio: Ssi) -> BitBuf {
    let definition =
        Definition::Addition(Restrictions { services: vec![Service::Speech], ..Default::default() });
    let subscribers = Tsi { mni: HOME, ssi: radio }.into();
    let define = Define { subscribers, definition, deliver: false, acknowledge: false };
    UFacility::carrying(Routeing::SameSwmi, &define).unwrap().emit().unwrap()
}
