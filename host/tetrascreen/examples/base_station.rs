//! Embeds the library in a base station's real-time handler: `cargo run -p tetrascreen --example base_station`.
//!
//! [`Station::on_slot`] is called once for each time slot, and never blocks. The rest plays the radios and the operator.

use std::error::Error;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use tetrascreen::network_file::{self, Part};
use tetrascreen::pdu::Pdu;
use tetrascreen::pdu::cmce::{Address, CallId, Downlink, Routeing, UFacility, USetup, Uplink};
use tetrascreen::pdu::ss::SsType;
use tetrascreen::pdu::ss::boc::{Define, Definition, Restrictions, Service};
use tetrascreen::realtime::{Handle, Output};
use tetrascreen::store::{self, Author};
use tetrascreen::swmi::{CallInput, Mobility};
use tetrascreen::{BitBuf, Event, Mni, Outcome, Request, Screener, SiteId, Ssi, Tsi, Verdict};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const NETWORK: &str = r#"
    network = { mcc = 901, mnc = 4000 }
    sites = [{ id = 1, lat = 46.62, lon = 8.04 }]
    short_numbers.drivers = { 1 = { ssi = 5000 } }
    subscribers = [{ ssi = 100, may_define = ["2000-2999"] }, { ssi = "2000-2999", short_numbers = "drivers" }]
    groups = [{ ssi = 5000 }]
"#;
const HERE: SiteId = SiteId::new(1).unwrap();
const SLOT: Duration = Duration::from_micros(14_167);

/// Dynamic group number assignment, which this stack handles itself.
const DGNA: SsType = SsType::new(22).unwrap();

/// What the lower layers received in a slot.
enum Received {
    Registration(Ssi),
    Cmce(Ssi, BitBuf),
}

struct Station {
    screener: Handle,
    outputs: Receiver<Output>,
    /// Stands in for the stack's call control and its downlink queue.
    log: Vec<String>,
}

impl Station {
    fn on_slot(&mut self, received: Option<Received>) {
        match received {
            Some(Received::Registration(ssi)) => {
                if let Err(error) = self.screener.handle_mobility(Mobility::Registered { ssi, site: HERE }) {
                    self.log.push(format!("alarm: {error}"));
                }
            }
            Some(Received::Cmce(from, pdu)) => {
                // A stack that does not authenticate leaves this false, and then no radio can define.
                self.on_cmce(Request::new(from, pdu.as_bits()).at(HERE).authenticated(true));
            }
            None => {}
        }
        // What the writer thread has finished. The limit keeps a burst of deliveries from overrunning the slot.
        for _ in 0..8 {
            match self.outputs.try_recv() {
                Ok(Output::Event(event)) => self.act(&event),
                Ok(fault) => self.log.push(format!("alarm: {fault:?}")),
                Err(_) => break,
            }
        }
    }

    fn on_cmce(&mut self, request: Request<'_>) {
        let decision = self.screener.screen(&request);
        if let Outcome::Reject(reason) = decision.outcome {
            self.log.push(format!("refuse {}: {}", request.sender, reason.name()));
        }
        decision.events.iter().for_each(|event| self.act(event));
        if let Some(pdu) = decision.onward_pdu(&request) {
            self.call_control(&pdu, request, decision.verdict);
        }
    }

    /// The stack's own handler, which needs to know nothing of short numbers or areas.
    fn call_control(&mut self, pdu: &BitBuf, request: Request<'_>, verdict: Verdict) {
        const ONLY_CALL: CallId = CallId::new(1).unwrap();
        let from = request.sender;
        let told = match Uplink::parse(pdu.as_bits()) {
            Ok(Uplink::Setup(USetup { called: Address::Ssi(called), .. })) => {
                self.log.push(format!("connect {from} to {called}"));
                // From now on the call's floor requests are screened too.
                self.screener.handle_call(ONLY_CALL, CallInput::Originated(request, verdict))
            }
            Ok(Uplink::Disconnect(end)) => self.screener.handle_call(end.call_id, CallInput::Ended),
            Ok(Uplink::TxDemand(_)) => return self.log.push(format!("give {from} the floor")),
            _ => return self.log.push(format!("handle a PDU from {from}")),
        };
        told.iter().flatten().for_each(|event| self.act(event));
    }

    fn act(&mut self, event: &Event) {
        self.log.push(match event {
            Event::Transmit { to, pdu } => match Downlink::parse(pdu.as_bits()) {
                Ok(Downlink::Release(_)) => format!("send D-RELEASE to {to}"),
                Ok(Downlink::TxGranted(_)) => format!("send \"not granted\" to {to}"),
                _ => format!("send D-FACILITY to {to}"),
            },
            Event::Store { .. } => return,
            other => format!("{other:?}"),
        });
    }
}

fn main() -> Result<()> {
    run()?.iter().for_each(|line| println!("{line}"));
    Ok(())
}

fn run() -> Result<Vec<String>> {
    let folder = tempfile::tempdir()?;
    let database = folder.path().join("network.db");
    store::import(&database, &network_file::read_named(NETWORK.as_bytes(), "example")?, &operator())?;

    // `Screener::new(network)` does without a database. To keep a board up to date, `attach` it here.
    let mut screener = Screener::open(&database)?;
    screener.hand_back([DGNA]);
    let (sender, outputs) = mpsc::channel();
    let (handle, writer) = screener.spawn(move |output| drop(sender.send(output)))?;

    let mut station = Station { screener: handle.clone(), outputs, log: Vec::new() };
    play(&mut station, &handle)?;
    writer.stop();
    Ok(station.log)
}

fn operator() -> Author {
    Author::Operator("example".into())
}

/// A driver talks in a group until a dispatcher bars its speech, and again once the operator has lifted that.
fn play(station: &mut Station, handle: &Handle) -> Result<()> {
    const DISPATCHER: Ssi = Ssi::new(100).unwrap();
    const DRIVER: Ssi = Ssi::new(2001).unwrap();
    let call_short_number_1: BitBuf = "00111 0000 0 0 00000100 0 0000 00 00 00000001 0".parse()?;
    let demand: BitBuf = "01010 00000000000001 00 0 0 0".parse()?;
    let group_assignment: BitBuf = "10000 00 0001 00000001100 010110 01000 0 0".parse()?;
    let no_speech = Restrictions { services: vec![Service::Speech], ..Restrictions::default() };
    let subscribers = Tsi { mni: const { Mni::new(901, 4000).unwrap() }, ssi: DRIVER }.into();
    let define = Define {
        subscribers,
        definition: Definition::Addition(no_speech),
        deliver: true,
        acknowledge: false,
    };

    let mut send = |received| -> Result<()> {
        station.on_slot(Some(received));
        thread::sleep(SLOT);
        // The radios wait for the writer, so that every run prints the same. The station never does.
        handle.submit(|_| ())?.wait()?;
        station.on_slot(None);
        Ok(())
    };
    send(Received::Registration(DRIVER))?;
    send(Received::Cmce(DRIVER, call_short_number_1.clone()))?;
    send(Received::Cmce(DRIVER, group_assignment))?;
    send(Received::Cmce(DISPATCHER, UFacility::carrying(Routeing::SameSwmi, &define)?.emit()?))?;
    send(Received::Cmce(DRIVER, demand.clone()))?;
    send(Received::Cmce(DRIVER, call_short_number_1))?;

    let entry = "subscribers = [{ ssi = 2001, site = 1 }]";
    let events = handle
        .submit(move |screener| screener.set(Part::Identities(DRIVER.into()), entry, &operator()))?
        .wait()??;
    // The radio was given its barring, so it is told of the removal.
    events.iter().for_each(|event| station.act(event));
    station.on_slot(Some(Received::Cmce(DRIVER, demand)));
    Ok(())
}

#[test]
fn the_station_follows_the_script() {
    let expected = [
        "connect 2001 to 5000",
        "handle a PDU from 2001",
        "send D-FACILITY to 100",
        "send D-FACILITY to 2001",
        "refuse 2001: barred_service",
        "send \"not granted\" to 2001",
        "refuse 2001: barred_service",
        "send D-RELEASE to 2001",
        "send D-FACILITY to 2001",
        "give 2001 the floor",
    ];
    assert_eq!(run().unwrap(), expected);
}
