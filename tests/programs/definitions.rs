//! A DEFINE sent over the air reaches the gateware and the database.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;
use tetrascreen::pdu::cmce::{Address, DFacility, Routeing, UFacility};
use tetrascreen::pdu::ss::sna::Assignment;
use tetrascreen::pdu::ss::{Repeated, ap, area_selection, boc, sna};
use tetrascreen::pdu::{AreaNumber, Pdu, ShortNumber};
use tetrascreen::{BitBuf, Mni, Ssi, Tsi};
use tetrascreen_tests::programs::{Run, agrees, command};

/// In the example network, this driver is at site 2, 3001 is at site 4, and 100 may define for the driver.
const DRIVER: Tsi = Tsi { mni: Mni::new(901, 4000).unwrap(), ssi: Ssi::new(2001).unwrap() };
const TO_3001: &str = "01 000000000000101110111001";

/// A database of the example network.
struct Swmi(TempDir);

impl Swmi {
    fn new() -> Self {
        let swmi = Self(TempDir::new().unwrap());
        let run =
            Run::of(command("tetrascreen import examples/network.toml --db").arg(swmi.0.path().join("db")));
        assert_eq!(run.status, Some(0), "{}", run.stderr);
        swmi
    }

    /// Starts the program and the simulator afresh.
    fn run<const N: usize>(&self, lines: [&Value; N]) -> [Value; N] {
        let [db, calls] = ["db", "calls"].map(|name| self.0.path().join(name));
        fs::write(&calls, lines.map(Value::to_string).join("\n")).unwrap();
        let mut screen = command("tetrascreen screen --engine sim --json --db");
        Run::of(screen.arg(db).arg(calls)).results().try_into().unwrap()
    }
}

fn request(pdu: &impl Pdu) -> Value {
    let facility = UFacility::new(Routeing::SameSwmi, vec![pdu.emit().unwrap()]);
    json!({ "from": 100, "bits": facility.emit().unwrap().to_string() })
}

/// The first SS PDU that the sender of a request got.
fn answer<T: Pdu>(result: &Value) -> T {
    assert_eq!(result["replies"][0]["to"], 100);
    let bits: BitBuf = result["replies"][0]["bits"].as_str().unwrap().parse().unwrap();
    T::parse(DFacility::parse(bits.as_bits()).unwrap().pdus[0].as_bits()).unwrap()
}

/// Checks that the gateware decides the driver's call as `before`, then as `after` once `define` is sent, and so
/// again after a restart. Returns the answers to `define` and `interrogate`, of which the second outlasts it too.
fn defines<D: Pdu, I: Pdu>(
    define: &impl Pdu,
    interrogate: &impl Pdu,
    (area, called): (u8, &str),
    [before, after]: [Value; 2],
) -> (D, I) {
    let call = json!({ "from": 2001, "bits": format!("00111 {area:04b} 0 0 00000000 0 0000 00 {called} 0") });
    let (swmi, interrogate) = (Swmi::new(), request(interrogate));
    let [first, ack, second, report] = swmi.run([&call, &request(define), &call, &interrogate]);
    let [third, later_report] = swmi.run([&call, &interrogate]);
    for (expected, result) in [(&before, first), (&after, second), (&after, third)] {
        assert!(agrees(expected, &result) && result["decided_by"] == "fpga", "{result} is not {expected}");
    }
    assert_eq!(later_report, report);
    (answer(&ack), answer(&report))
}

#[test]
fn a_short_number() {
    let user = Address::Ssi(DRIVER.ssi);
    let entry = sna::Entry::new(ShortNumber(9), sna::Definition::new(Ssi::new(3001).unwrap()));
    let (ack, report): (sna::DefineAck, sna::InterrogateAck) = defines(
        &sna::Define {
            users: Repeated::one(user),
            entries: Repeated::one(entry),
            assignment: Assignment::NotRequested,
        },
        &sna::Interrogate { user, numbers: Repeated::one(ShortNumber(9)) },
        (0, "00 00001001"),
        [json!({ "reason": "sna_not_defined" }), json!({ "verdict": "allow", "called": { "ssi": 3001 } })],
    );
    assert_eq!(ack.result, Ok(()));
    assert_eq!(report.result.unwrap().definitions[0].as_ref().unwrap().ssi.get(), 3001);
}

#[test]
fn barring() {
    let restrictions = boc::Restrictions { services: vec![boc::Service::Speech], ..Default::default() };
    let definition = boc::Definition::Replacement(restrictions.clone());
    let (ack, report): (boc::DefineAck, boc::InterrogateAck) = defines(
        &boc::Define { subscribers: DRIVER.into(), definition, deliver: false, acknowledge: false },
        &boc::Interrogate { subscribers: DRIVER.into() },
        (0, TO_3001),
        [json!({ "verdict": "allow" }), json!({ "reason": "barred_service" })],
    );
    assert_eq!(ack.result, boc::DefinitionResult::Accepted);
    assert!(
        matches!(report.result, boc::InterrogationResult::Accepted(it) if it.restrictions == restrictions)
    );
}

#[test]
fn an_area() {
    use area_selection::{
        AreaDefinition, Define, DefineAck, Interrogate, InterrogateAck, NumberedArea, SiteNumber,
    };
    let (user, number) = (Address::Ssi(DRIVER.ssi), AreaNumber::new(1).unwrap());
    let sites = AreaDefinition::Sites([4, 2].into_iter().filter_map(SiteNumber::new).collect());
    let (ack, report): (DefineAck, InterrogateAck) = defines(
        &Define::new(user, NumberedArea::defined(number, sites.clone())),
        &Interrogate::new(user, [number]),
        (1, TO_3001),
        [json!({ "reason": "outside_area" }), json!({ "verdict": "allow", "area": "inside" })],
    );
    assert_eq!(ack.result, Ok(()));
    assert_eq!(report.result.unwrap().definitions, [Some(sites)]);
}

#[test]
fn access_priority_which_no_verdict_depends_on() {
    let levels = ap::Levels { low: ap::Level::new(3).unwrap(), high: ap::Level::new(5).unwrap() };
    let definitions =
        vec![ap::Definition { services: vec![ap::Service::Speech, ap::Service::Status], levels }];
    let (ack, report): (ap::Define1Ack, ap::InterrogateAck) = defines(
        &ap::Define1 { subscribers: DRIVER.into(), definitions: definitions.clone() },
        &ap::Interrogate { subscribers: DRIVER.into() },
        (0, TO_3001),
        [json!({ "verdict": "allow" }), json!({ "verdict": "allow" })],
    );
    assert_eq!(ack.result, ap::DefinitionResult::Accepted);
    assert_eq!(report.definitions, definitions);
}
