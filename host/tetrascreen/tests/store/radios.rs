//! A property: whatever is edited, lost, delayed or restarted, a radio that shows as delivered holds the definition.

use std::collections::{BTreeMap, VecDeque};

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use tetrascreen::calls_file::Call;
use tetrascreen::network_file::Part;
use tetrascreen::pdu::ss::Direction;
use tetrascreen::pdu::ss::ap::Service;
use tetrascreen::swmi::{Area, Delivery, Mobility, Profile, Progress, Subject};
use tetrascreen::{Event, Network, Screener, SiteId, Ssi, SsiRange, plain, store};

use crate::fixtures::{by, parse, range, text_of};
use crate::support::Database;

const RADIOS: [u32; 3] = [1, 2, 3];
const TABLES: [&str; 4] = ["short_numbers", "areas", "barring", "access_priority"];
/// No timer runs out, so that the machine's speed plays no part.
const START: &str = "network = { mcc = 1, mnc = 1, deliveries_per_second = 65535, delivery_retry = { seconds = 86400, retries = 0 } }";

/// What a radio has stored, by such keys as `short 1` and `speech`.
type Memory = BTreeMap<String, Value>;

struct World {
    rng: ChaCha8Rng,
    database: Database,
    screener: Option<Screener>,
    radios: BTreeMap<u32, Memory>,
    /// Acknowledgements on their way, in order.
    uplink: VecDeque<Value>,
    loss: f64,
}

impl World {
    fn screener(&mut self) -> &mut Screener {
        self.screener.as_mut().unwrap()
    }

    fn definition(&mut self, table: &str, name: &str) -> String {
        let [one, two] = [(); 2].map(|()| self.rng.random_range(1..4));
        let body = match table {
            "short_numbers" => format!("{one} = {{ ssi = {two} }}, 4 = {{ ssi = 9 }}"),
            "areas" => format!("sites = [{one}], assignment = {:?}", ["none", "acknowledged"][two / 2]),
            "barring" => format!("external = {{ bar = ['{one}'] }}"),
            _ => format!("{} = {{ low = {one}, high = 6 }}", ["all", "speech", "data"][two - 1]),
        };
        format!("{table}.{name} = {{ {body} }}\n")
    }

    /// New definitions, and entries for `radios` that have most of them.
    fn part(&mut self, radios: &[u32]) -> String {
        let mut text: String = TABLES.iter().map(|table| self.definition(table, "a")).collect();
        for radio in radios {
            text += &format!("[[subscribers]]\nssi = {radio}\nsite = 1\nmay_define = ['1-3']\n");
            for key in ["short_numbers", "areas.1", "areas.2", "barring", "access_priority"] {
                text += &if self.rng.random_bool(0.8) { format!("{key} = 'a'\n") } else { String::new() };
            }
        }
        text
    }

    fn step(&mut self) {
        let (radio, table) = (*RADIOS.choose(&mut self.rng).unwrap(), *TABLES.choose(&mut self.rng).unwrap());
        let (ssi, ops) = (Ssi::from_low_bits(radio), by("ops"));
        let events = match self.rng.random_range(0..16) {
            0..3 => {
                let text = self.definition(table, "a");
                self.screener().define(table, "a", &text, &ops).unwrap()
            }
            3 => {
                let text = self.part(&[radio]);
                self.screener().set(Part::Identities(range(radio, radio)), &text, &ops).unwrap()
            }
            4 => {
                let text = format!("{START}\n{}", self.part(&RADIOS));
                self.screener().replace(parse(&text), &ops).unwrap()
            }
            5 => self.screener().undo(None, &ops).unwrap_or_default(),
            6 | 7 => {
                let define = self.define(table, radio);
                self.screen(&json!({ "from": 1, "ss": define }))
            }
            8 => self.screener().handle_mobility(Mobility::Deregistered(ssi)).unwrap(),
            9 | 10 => self.register(ssi),
            11 => self.restart(),
            12 | 13 => self.ask_for_all(),
            _ => self.send_again(),
        };
        self.transmit(events);
        while self.rng.random_bool(0.75) && self.answer() {}
    }

    fn define(&mut self, table: &str, radio: u32) -> Value {
        let (value, deliver, tsi) =
            (self.rng.random_range(1..4), self.rng.random_bool(0.7), format!("1-1-{radio}"));
        let assignment = if deliver { "acknowledged" } else { "none" };
        match table {
            "short_numbers" => {
                json!({ "type": "sna_define", "users": radio, "numbers": { "number": 1, "ssi": value }, "assignment": assignment })
            }
            "areas" => {
                json!({ "type": "as_define", "users": radio, "areas": { "number": 1, "sites": value }, "assignment": assignment })
            }
            "barring" => {
                json!({ "type": "boc_define", "users": tsi, "change": "replace", "bar": value.to_string(), "deliver": deliver, "acknowledge": true })
            }
            _ => {
                json!({ "type": "ap_define1", "users": tsi, "levels": { "services": "data", "low": value, "high": 6 } })
            }
        }
    }

    fn screen(&mut self, call: &Value) -> Vec<Event> {
        self.screener().screen(&Call::from_json(&call.to_string()).unwrap().request()).events
    }

    fn register(&mut self, ssi: Ssi) -> Vec<Event> {
        self.screener().handle_mobility(Mobility::Registered { ssi, site: SiteId::new(1).unwrap() }).unwrap()
    }

    /// While it is down, the database may take an edited export.
    fn restart(&mut self) -> Vec<Event> {
        let export = text_of(self.screener.take().unwrap().named_network());
        if self.rng.random() {
            store::import(
                self.database.path(),
                &parse(&export.replace("ssi = 9", "ssi = 8").replace("high = 6", "high = 5")),
                &by("ops"),
            )
            .unwrap();
        }
        self.uplink.clear();
        self.screener.insert(Screener::open(self.database.path()).unwrap()).start()
    }

    fn ask_for_all(&mut self) -> Vec<Event> {
        let new = |_: &Network, profile: &Profile| {
            let subjects = profile.subjects().filter(|&subject| profile.delivery(subject).is_none());
            subjects.map(|subject| (subject, Delivery::new(true, Progress::Waiting))).collect()
        };
        self.screener().set_deliveries(SsiRange::ALL, new, &by("ops")).unwrap()
    }

    fn send_again(&mut self) -> Vec<Event> {
        let again = |_: &Network, profile: &Profile| {
            let open = profile.deliveries().filter(|(_, delivery)| delivery.progress != Progress::Delivered);
            open.map(|(subject, delivery)| (subject, delivery.at(Progress::Waiting))).collect()
        };
        self.screener().set_deliveries(SsiRange::ALL, again, &by("ops")).unwrap()
    }

    fn transmit(&mut self, events: Vec<Event>) {
        for event in events {
            let Event::Transmit { to, pdu } = event else { continue };
            let pdu: Value =
                serde_json::from_str(&plain::describe(pdu.as_bits(), Direction::Downlink).unwrap()).unwrap();
            for notice in
                list(&pdu["ss"]).iter().filter(|_| !self.rng.random_bool(self.loss)).collect::<Vec<_>>()
            {
                let ack = store_notice(self.radios.entry(to.get()).or_default(), notice);
                self.uplink.extend(ack.map(|ack| json!({ "from": to.get(), "ss": ack })));
            }
        }
    }

    /// Whether there was an acknowledgement to pass on, or to lose.
    fn answer(&mut self) -> bool {
        let Some(ack) = self.uplink.pop_front() else { return false };
        if !self.rng.random_bool(self.loss) {
            let events = self.screen(&ack);
            self.transmit(events);
        }
        true
    }

    /// Checks each delivery that is done, and counts those and the others.
    fn check(&mut self, seed: u64) -> [usize; 2] {
        let mut counts = [0; 2];
        for radio in RADIOS {
            let profile = self.screener().network().profile(Ssi::from_low_bits(radio)).unwrap().clone();
            let memory = self.radios.entry(radio).or_default();
            for (subject, delivery) in profile.deliveries() {
                counts[usize::from(delivery.progress != Progress::Delivered)] += 1;
                for (key, defined) in
                    defined(&profile, subject).iter().filter(|_| delivery.progress == Progress::Delivered)
                {
                    assert_eq!(
                        memory.get(key).unwrap_or(&Value::Null),
                        defined,
                        "seed {seed}: {key} of {radio}"
                    );
                }
            }
        }
        counts
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// Does what a radio would, and gives its acknowledgement. It keeps the levels of a service that is not named.
fn store_notice(memory: &mut Memory, notice: &Value) -> Option<Value> {
    Some(match notice["type"].as_str()? {
        "sna_assign" => {
            let entries = list(&notice["numbers"]);
            memory.extend(entries.iter().map(|it| (format!("short {}", it["number"]), it["ssi"].clone())));
            json!({ "type": "sna_assign_ack", "numbers": Vec::from_iter(entries.iter().map(|it| &it["number"])) })
        }
        "as_assign" => {
            memory.extend(
                list(&notice["areas"])
                    .iter()
                    .map(|it| (format!("area {}", it["number"]), it["sites"][0].clone())),
            );
            json!({ "type": "as_assign_ack" })
        }
        "boc_inform_user" => {
            memory.insert("barring".into(), notice["bar"][0].clone());
            json!({ "type": "boc_inform_user_ack", "users": notice["users"] })
        }
        "ap_define2" => {
            for levels in list(&notice["levels"]) {
                let is_named =
                    |key: &&str| list(&levels["services"]).iter().any(|it| it == "all" || it == key);
                // No definition here has the default level for "high".
                let held =
                    if levels["high"] == 4 { Value::Null } else { json!([levels["low"], levels["high"]]) };
                memory.extend(
                    ["speech", "data"].into_iter().filter(is_named).map(|key| (key.into(), held.clone())),
                );
            }
            json!({ "type": "ap_define2_ack", "users": notice["users"] })
        }
        _ => return None,
    })
}

/// What a radio's memory must hold of `subject`.
fn defined(profile: &Profile, subject: Subject) -> Memory {
    match subject {
        Subject::ShortNumber(number) => {
            let entry = profile.short_numbers.as_ref().and_then(|list| list.get(number));
            [(format!("short {}", number.0), json!(entry.map(|entry| entry.ssi.get())))].into()
        }
        Subject::Area(number) => {
            let site = match profile.areas.as_ref().and_then(|areas| areas.get(number)).map(|area| &**area) {
                Some(Area::Sites(sites)) => Some(sites.ids()[0].get()),
                _ => None,
            };
            [(format!("area {}", number.get()), json!(site))].into()
        }
        Subject::Barring => {
            [("barring".into(), json!(profile.barring.as_ref().map(|it| it.external.bar()[0].to_string())))]
                .into()
        }
        _ => {
            let levels = |service| {
                profile.access_priority.as_ref()?.get(service).map(|it| [it.low.get(), it.high.get()])
            };
            [("speech", Service::Speech), ("data", Service::Data)]
                .map(|(key, service)| (key.into(), json!(levels(service))))
                .into()
        }
    }
}

/// `RADIOS_SEEDS=1000` runs more.
#[test]
fn a_radio_that_shows_as_delivered_holds_the_current_definition() {
    for seed in 0..std::env::var("RADIOS_SEEDS").map_or(6, |count| count.parse().unwrap()) {
        let (rng, database) = (ChaCha8Rng::seed_from_u64(seed), Database::blank());
        let mut world = World {
            rng,
            database,
            screener: None,
            radios: BTreeMap::new(),
            uplink: VecDeque::new(),
            loss: 0.2,
        };
        let network = parse(&format!("{START}\n{}", world.part(&RADIOS)));
        store::import(world.database.path(), &network, &by("ops")).unwrap();
        world.screener = Some(Screener::open(world.database.path()).unwrap());
        let mut checked = 0;
        for _ in 0..80 {
            world.step();
            checked += world.check(seed)[0];
        }
        assert!(checked > 40, "seed {seed}: only {checked} were delivered");

        // Once nothing is lost, everything arrives.
        world.loss = 0.0;
        let mut events = world.restart();
        events.extend(RADIOS.into_iter().flat_map(|radio| world.register(Ssi::from_low_bits(radio))));
        world.transmit(events);
        while world.answer() {}
        assert_eq!(world.check(seed)[1], 0, "seed {seed}");
    }
}
