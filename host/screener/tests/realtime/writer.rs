//! The writer thread, on a disk that a test holds up or fills.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use tempfile::TempDir;
use tetrascreen_screener::network_file::Part;
use tetrascreen_screener::pdu::cmce::{CallId, DFacility};
use tetrascreen_screener::pdu::ss::boc::{DefineAck, DefinitionResult};
use tetrascreen_screener::realtime::{Handle, Output, Unavailable, Writer};
use tetrascreen_screener::swmi::{CallInput, Mobility};
use tetrascreen_screener::{Event, Outcome, Reason, Screener, store};

use super::*;

/// Only a test that is about to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

const BARRED: Outcome = Outcome::Reject(Reason::BarredService);

/// Each sync says that it has begun, and then waits to be told whether it succeeds. With nobody to tell it, it does.
struct Station {
    handle: Handle,
    writer: Writer,
    outputs: Receiver<Output>,
    syncs: Receiver<()>,
    results: Sender<bool>,
    database: PathBuf,
    _folder: TempDir,
}

impl Station {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let database = folder.path().join("network.db");
        store::import(&database, &read(NETWORK), &operator()).unwrap();
        let failure = store::load(folder.path().join("absent.db")).unwrap_err();
        let ((begun, syncs), (results, told), (output, outputs)) =
            (mpsc::channel(), mpsc::channel(), mpsc::channel());
        let mut screener = Screener::open(&database).unwrap();
        screener.before_sync(move || {
            let _ = begun.send(());
            if told.recv().unwrap_or(true) { Ok(()) } else { Err(failure.clone()) }
        });
        let (handle, writer) = screener.spawn(move |next| drop(output.send(next))).unwrap();
        Self { handle, writer, outputs, syncs, results, database, _folder: folder }
    }

    fn await_sync(&self) {
        self.syncs.recv_timeout(PATIENCE).unwrap();
    }

    fn end_syncs(&self, results: &[bool]) {
        results.iter().for_each(|&result| self.results.send(result).unwrap());
    }

    /// Leaves the writer inside a sync.
    fn stall(&self) {
        self.handle.handle_mobility(Mobility::Registered { ssi: ssi(2999), site: HERE }).unwrap();
        self.await_sync();
    }

    fn define(&self, radio: Ssi) {
        let decision = self.handle.screen(&request(DISPATCHER, &bar_speech(radio)));
        assert_eq!((decision.outcome, decision.events), (Outcome::Handled, vec![]));
    }

    fn outcome(&self, from: Ssi) -> Outcome {
        self.handle.screen(&request(from, &call_to(2500))).outcome
    }

    fn next_ack(&self) -> DefinitionResult {
        loop {
            if let Output::Event(Event::Transmit { to: DISPATCHER, pdu }) =
                self.outputs.recv_timeout(PATIENCE).unwrap()
            {
                return DefineAck::parse(DFacility::parse(pdu.as_bits()).unwrap().pdus[0].as_bits())
                    .unwrap()
                    .result;
            }
        }
    }

    fn is_barred_on_disk(&self, radio: Ssi) -> bool {
        store::load(&self.database).unwrap().profile(radio).unwrap().barring.as_ref().unwrap().services.speech
    }
}

#[test]
fn verdicts_still_come_while_the_store_blocks_for_ever() {
    let station = Station::new();
    station.stall();
    for _ in 0..Handle::QUEUE + 10 {
        station.define(RADIO);
    }
    let handle = &station.handle;
    assert_eq!(handle.handle_mobility(Mobility::Deregistered(RADIO)), Err(Unavailable::Busy));
    assert_eq!(handle.refused(), 11);

    assert_eq!(station.outcome(RADIO), Outcome::Allow);
    assert!(handle.screen(&request(MUTED, &call_to(112))).verdict.emergency);
    let refused = handle.screen(&request(MUTED, &call_to(2500)));
    assert_eq!((refused.outcome, refused.replies().count()), (BARRED, 1));

    let setup = group_call();
    let decision = handle.screen(&request(RADIO, &setup));
    assert_eq!(decision.area_sites().map(<[_]>::len), Some(2));
    let originated = CallInput::Originated(request(RADIO, &setup), decision.verdict);
    handle.handle_call(CallId::new(5).unwrap(), originated).unwrap();
    let demand = bits("01010 00000000000101 00 0 0 0");
    assert_eq!(
        [RADIO, MUTED].map(|from| handle.screen(&request(from, &demand)).outcome),
        [Outcome::Pass, BARRED]
    );

    assert!(station.outputs.try_recv().is_err(), "nothing was stored, so nothing is acknowledged");
    // The sync never ends.
    std::mem::forget(station.results);
}

#[test]
fn a_definition_is_durable_and_in_force_before_it_is_acknowledged_and_not_earlier() {
    let station = Station::new();
    let revision = station.handle.snapshot().revision();
    station.define(RADIO);
    station.await_sync();
    assert_eq!(station.outcome(RADIO), Outcome::Allow);
    assert!(station.outputs.try_recv().is_err());

    station.end_syncs(&[true]);
    assert_eq!(station.next_ack(), DefinitionResult::Accepted);
    assert_eq!(station.outcome(RADIO), BARRED);
    assert!(station.is_barred_on_disk(RADIO));
    assert!(station.handle.snapshot().revision() > revision);
}

#[test]
fn changes_that_wait_share_syncs_and_all_are_stored_by_the_stop() {
    let station = Station::new();
    station.stall();
    for radio in (2000..2100).map(ssi) {
        station.handle.handle_mobility(Mobility::Registered { ssi: radio, site: HERE }).unwrap();
        station.define(radio);
    }
    drop(station.results);
    let screener = station.writer.stop();
    assert!(station.syncs.try_iter().count() < 100);
    for network in
        [&store::load(&station.database).unwrap(), screener.network(), station.handle.snapshot().network()]
    {
        for radio in (2000..2100).map(ssi) {
            assert_eq!(network.registration(radio), Some(HERE));
            assert!(network.profile(radio).unwrap().barring.as_ref().unwrap().services.speech);
        }
    }
    assert_eq!(station.handle.submit(|_| ()).unwrap_err(), Unavailable::Stopped);
}

#[test]
fn a_group_that_cannot_be_synced_is_rolled_back_and_each_change_gets_its_own_result() {
    let station = Station::new();
    station.define(RADIO);
    // The group fails, and then the definition alone.
    station.end_syncs(&[false, false]);
    assert!(matches!(station.outputs.recv_timeout(PATIENCE), Ok(Output::StoreError(_))));
    assert_eq!(station.next_ack(), DefinitionResult::Failed);

    station.define(ssi(2002));
    station.end_syncs(&[true]);
    assert_eq!(station.next_ack(), DefinitionResult::Accepted);

    station.define(ssi(2003));
    station.end_syncs(&[false, true]);
    assert_eq!(station.next_ack(), DefinitionResult::Accepted);

    let radios = [2001, 2002, 2003].map(ssi);
    assert_eq!(radios.map(|radio| station.outcome(radio)), [Outcome::Allow, BARRED, BARRED]);
    assert_eq!(radios.map(|radio| station.is_barred_on_disk(radio)), [false, true, true]);
}

#[test]
fn a_server_gets_the_answers_to_its_own_request() {
    let station = Station::new();
    station.end_syncs(&[true]);
    let (snapshot, define, call) = (station.handle.snapshot(), bar_speech(RADIO), call_to(2500));
    assert!(station.handle.screen_with_answers(&snapshot, &request(RADIO, &call)).1.is_none());
    let (_, answers) = station.handle.screen_with_answers(&snapshot, &request(DISPATCHER, &define));
    let events = answers.unwrap().unwrap().wait().unwrap();
    assert!(
        matches!(events[..], [Event::Store { .. }, Event::Transmit { to: DISPATCHER, .. }]),
        "{events:?}"
    );
    assert!(station.outputs.try_recv().is_err());
}

/// The writer changes two copies in turn, and falls back on copying when a reader holds one.
#[test]
fn every_snapshot_equals_a_blocking_screener_given_the_same_changes() {
    let text = |named: &NamedNetwork| {
        let mut text = Vec::new();
        network_file::write(named, &mut text).unwrap();
        String::from_utf8(text).unwrap()
    };
    let change = |screener: &mut Screener, step: u32| {
        let radio = ssi(2000 + step);
        match step % 5 {
            0 => {
                let entry =
                    format!(r#"subscribers = [{{ ssi = {radio}, name = "Step {step}", barring = "mute" }}]"#);
                drop(screener.set(Part::Identities(radio.into()), &entry, &operator()).unwrap());
            }
            1 => drop(screener.remove(Part::Identities(radio.into()), &operator()).unwrap()),
            2 => drop(screener.handle_mobility(Mobility::Registered { ssi: radio, site: HERE }).unwrap()),
            3 if step == 13 => {
                let new = read(&NETWORK.replace("Fleet", "Reloaded").replace("112", "999"));
                drop(screener.replace(new, &operator()).unwrap());
            }
            _ => drop(screener.screen(&request(DISPATCHER, &bar_speech(radio)))),
        }
    };
    let Station { handle, results, database, _folder, .. } = Station::new();
    drop(results);
    let (mut reference, mut held) = (Screener::new(read(NETWORK)), Vec::new());
    for step in 0..25 {
        if step % 7 == 0 {
            held.push((handle.snapshot(), text(reference.named_network())));
        }
        let job = move |screener: &mut Screener| change(screener, step);
        let pending = if step % 4 == 0 { handle.submit_alone(job) } else { handle.submit(job) };
        pending.unwrap().wait().unwrap();
        change(&mut reference, step);
        assert_eq!(text(handle.snapshot().named_network()), text(reference.named_network()), "step {step}");
    }
    store::preview(&database, reference.named_network(), |difference| panic!("{difference:?}")).unwrap();
    held.iter().for_each(|(snapshot, then)| assert_eq!(text(snapshot.named_network()), *then));
}
