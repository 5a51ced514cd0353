//! Embeds the library in a base station's loop: `cargo run -p tetrascreen --example base_station`.
//!
//! A thread plays the radios and the operator. The station prints what it would do.

use std::error::Error;
use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use tetrascreen::network_file::{self, Part};
use tetrascreen::pdu::Pdu;
use tetrascreen::pdu::cmce::{Routeing, UFacility};
use tetrascreen::pdu::ss::boc::{Define, Definition, Restrictions, Service};
use tetrascreen::store::{self, Author};
use tetrascreen::swmi::Mobility;
use tetrascreen::{BitBuf, Event, Mni, Outcome, Request, Screener, SiteId, Ssi, Tsi};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const NETWORK: &str = r#"
    network = { mcc = 901, mnc = 4000 }
    sites = [{ id = 1, lat = 46.62, lon = 8.04 }]
    subscribers = [{ ssi = 100, may_define = ["2000-2999"] }, { ssi = "2000-2999" }]
"#;
const HERE: SiteId = SiteId::new(1).unwrap();

/// The longest wait between two steps of a device's upkeep.
const UPKEEP: Duration = Duration::from_millis(50);

/// What the rest of the base station tells this loop.
enum Input {
    Registered(Ssi),
    Uplink(Ssi, BitBuf),
    Provision(Ssi, &'static str),
}

fn main() -> Result<()> {
    run(&mut io::stdout())
}

fn run(out: &mut impl Write) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let database = folder.path().join("network.db");
    store::import(&database, &network_file::read_named(NETWORK.as_bytes(), "example")?, &operator())?;

    // To screen on a board, `attach` it here. Nothing else changes.
    let mut screener = Screener::open(&database)?;
    let (sender, inputs) = mpsc::channel();
    let radios = thread::spawn(move || play(&sender));
    serve(&mut screener, &inputs, out)?;
    radios.join().expect("the script does not panic")
}

fn serve(screener: &mut Screener, inputs: &Receiver<Input>, out: &mut impl Write) -> Result<()> {
    let mut events = screener.start();
    loop {
        events.iter().try_for_each(|event| act(event, out))?;
        if let Some(error) = screener.take_store_error() {
            writeln!(out, "alarm: {error}")?;
        }
        let timer = screener.poll_timeout().map(|due| due.saturating_duration_since(Instant::now()));
        // A timer that is due goes first, so that a flood of calls cannot hold it up.
        let input = match timer {
            Some(Duration::ZERO) => Err(RecvTimeoutError::Timeout),
            _ => inputs.recv_timeout(timer.map_or(UPKEEP, |timer| timer.min(UPKEEP))),
        };
        events = match input {
            Ok(Input::Registered(ssi)) => {
                screener.handle_mobility(Mobility::Registered { ssi, site: HERE })?
            }
            Ok(Input::Provision(ssi, text)) => {
                screener.set(Part::Identities(ssi.into()), text, &operator())?
            }
            Ok(Input::Uplink(from, pdu)) => {
                let decision =
                    screener.screen(&Request::new(from, pdu.as_bits()).at(HERE).authenticated(true));
                match (decision.outcome, decision.verdict.called) {
                    (Outcome::Allow, Some(called)) => writeln!(out, "connect {from} to {called}")?,
                    (Outcome::Reject(reason), _) => writeln!(out, "refuse {from}: {}", reason.name())?,
                    _ => {}
                }
                decision.events
            }
            Err(RecvTimeoutError::Timeout) => {
                screener.maintain();
                screener.handle_timeout()
            }
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        };
    }
}

fn act(event: &Event, out: &mut impl Write) -> io::Result<()> {
    match event {
        Event::Transmit { to, .. } => writeln!(out, "transmit to {to}"),
        Event::Store { .. } => writeln!(out, "stored"),
        other => writeln!(out, "{other:?}"),
    }
}

fn operator() -> Author {
    Author::Operator("example".into())
}

/// A driver calls before and after a dispatcher bars its speech calls, and after the operator lifts that.
fn play(station: &Sender<Input>) -> Result<()> {
    const DISPATCHER: Ssi = Ssi::new(100).unwrap();
    const DRIVER: Tsi = Tsi { mni: Mni::new(901, 4000).unwrap(), ssi: Ssi::new(2001).unwrap() };
    let call: BitBuf = "00111 0000 0 0 00000000 0 0000 00 01 000000000000100111000100 0".parse()?;
    let no_speech = Restrictions { services: vec![Service::Speech], ..Restrictions::default() };
    let definition = Definition::Addition(no_speech);
    let define = Define { subscribers: DRIVER.into(), definition, deliver: true, acknowledge: false };
    let script = [
        Input::Registered(DRIVER.ssi),
        Input::Uplink(DRIVER.ssi, call.clone()),
        Input::Uplink(DISPATCHER, UFacility::new(Routeing::SameSwmi, vec![define.emit()?]).emit()?),
        Input::Uplink(DRIVER.ssi, call.clone()),
        Input::Provision(DRIVER.ssi, "subscribers = [{ ssi = 2001, site = 1 }]"),
        Input::Uplink(DRIVER.ssi, call),
    ];
    Ok(script.into_iter().try_for_each(|input| station.send(input))?)
}

#[test]
fn the_station_follows_the_script() {
    let mut out = Vec::new();
    run(&mut out).unwrap();
    let expected = [
        "stored",
        "connect 2001 to 901-4000-2500",
        "stored",
        "transmit to 100",
        "transmit to 2001",
        "stored",
        "refuse 2001: barred_service",
        "transmit to 2001",
        // The first release left the radio believing that it was still barred.
        "transmit to 2001",
        "stored",
        "connect 2001 to 901-4000-2500",
    ];
    assert_eq!(Vec::from_iter(str::from_utf8(&out).unwrap().lines()), expected);
}
