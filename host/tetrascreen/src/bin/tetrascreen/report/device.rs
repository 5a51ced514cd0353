//! What `tetrascreen device` prints.

use serde_json::{Map, Value, json};
use tetrascreen::driver::{
    Counters, Device, Error, EthernetLink, Fill, Identity, Lease, PhyStatus, PortRole, Serial, SerialPort,
    self_test,
};
use tetrascreen::{Outcome, Reason};

pub fn ports_in_words(ports: &[SerialPort]) -> String {
    if ports.is_empty() {
        return "There are no serial ports. Plug the board in, or start a virtual one with `tetrascreen-sim board`.\n"
            .into();
    }
    let width = ports.iter().map(|port| port.path.len()).max().unwrap_or(0);
    let row = |port: &SerialPort| {
        // A USB device chooses its own name, which must not reach the terminal as control codes.
        let product = port.product.as_deref().unwrap_or_default().replace(char::is_control, " ");
        let mut row = format!("{:width$}  {:9}  {product}", port.path, usb_id(port).unwrap_or_default());
        if let Some((board, role)) = port.board {
            row += &format!("  ({board}: {role}{})", if role == PortRole::Uart { ", use this" } else { "" });
        }
        format!("{}\n", row.trim_end())
    };
    ports.iter().map(row).collect()
}

pub fn ports_as_json(ports: &[SerialPort]) -> String {
    let object = |port: &SerialPort| {
        let (board, role) = port.board.map(|(board, role)| (board, role.to_string().to_lowercase())).unzip();
        json!({ "port": port.path, "usb_id": usb_id(port), "product": port.product, "board": board, "role": role })
    };
    ports.iter().map(|port| format!("{}\n", object(port))).collect()
}

fn usb_id(port: &SerialPort) -> Option<String> {
    port.usb_id.map(|(vendor, product)| format!("{vendor:04x}:{product:04x}"))
}

pub fn identity_in_words(identity: &Identity) -> String {
    let (protocol, build, mhz) =
        (identity.protocol(), identity.build(), f64::from(identity.clock_khz()) / 1e3);
    format!("protocol {protocol}, build {build:08x}, core at {mhz} MHz")
}

pub fn phy_in_words(phy: &PhyStatus) -> String {
    let mut text = format!("the link is {}", phy.link);
    if let Some(id) = phy.id {
        text += &format!(" ({} {id:08x}", phy.model().unwrap_or("unknown PHY"));
        text += &if phy.recoveries == 0 { ")".into() } else { format!(", recoveries: {})", phy.recoveries) };
    }
    text
}

fn phy_as_json(phy: &PhyStatus) -> Value {
    let (link, speed, full_duplex) = match phy.link {
        EthernetLink::Up { speed, full_duplex, .. } => ("up", Some(speed), Some(full_duplex)),
        EthernetLink::Down => ("down", None, None),
        EthernetLink::Starting => ("starting", None, None),
        _ => ("unknown", None, None),
    };
    json!({
        "id": phy.id.map(|id| format!("{id:08x}")),
        "model": phy.model(),
        "link": link,
        "speed": speed,
        "full_duplex": full_duplex,
        "recoveries": phy.recoveries,
    })
}

/// Each outcome's counter, by name. The one without an outcome is for requests that were left to the host.
pub fn outcome_counts(counters: &Counters) -> [(&'static str, Option<Outcome>, u64); 14] {
    let rejected = |reason: Reason, count| (reason.name(), Some(Outcome::Reject(reason)), count);
    [
        ("allowed", Some(Outcome::Allow), counters.allowed),
        rejected(Reason::SnaNotSubscribed, counters.sna_not_subscribed),
        rejected(Reason::SnaNotDefined, counters.sna_not_defined),
        rejected(Reason::Suspended, counters.suspended),
        rejected(Reason::NotListed, counters.not_listed),
        rejected(Reason::NotAccepted, counters.not_accepted),
        rejected(Reason::BarredOutsideGroup, counters.barred_outside_group),
        rejected(Reason::BarredService, counters.barred_service),
        rejected(Reason::BarredAddress, counters.barred_address),
        rejected(Reason::OutsideArea, counters.outside_area),
        ("malformed", Some(Outcome::Malformed), counters.malformed),
        ("handled", Some(Outcome::Handled), counters.handled),
        ("passed", Some(Outcome::Pass), counters.passed),
        ("asked_host", None, counters.asked_host),
    ]
}

/// All that a board can tell of itself.
pub struct Status {
    identity: Identity,
    baud: u32,
    /// The tables are whole, though their lease may have run out.
    loaded: bool,
    generation: u16,
    lease: Option<Lease>,
    phy: Option<PhyStatus>,
    counters: Counters,
    /// Empty for a board without an Ethernet port.
    frames: Vec<(&'static str, u64)>,
    tables: Vec<Fill>,
}

impl Status {
    pub fn read(device: &mut Device<Serial>) -> Result<Self, Error> {
        Ok(Self {
            identity: device.identity().clone(),
            baud: device.link_mut().baud(),
            loaded: self_test::is_in_force(device)?,
            generation: device.generation(),
            lease: device.lease()?,
            phy: device.phy_status()?,
            // Before the many frames that read the tables.
            counters: device.counters()?,
            frames: device.frame_counters()?,
            tables: device.fill()?,
        })
    }

    pub fn in_words(&self) -> String {
        let mut lines = vec![
            format!("Gateware: {}, at {} baud", identity_in_words(&self.identity), self.baud),
            format!(
                "Tables: {}, generation {}",
                if self.in_force() { "in force" } else { "not in force" },
                self.generation
            ),
        ];
        lines.extend(self.lease.map(|Lease { length, expired, .. }| {
            let lost = ", and it has run out: the host that loaded the board is lost, so each verdict is \"ask the host\"";
            format!("Lease: {} s{}", length.as_secs_f64(), if expired { lost } else { "" })
        }));
        lines.extend(self.phy.iter().map(|phy| format!("Ethernet: {}", phy_in_words(phy))));
        lines.extend(self.phy.and_then(|phy| phy.fault()).map(|fault| format!("Warning: {fault}")));
        lines.push(format!("\n{:22}  {:>8}  {:>8}  FILL", "TABLE", "USED", "CAPACITY"));
        lines.extend(self.tables.iter().map(|fill @ Fill { table, capacity, .. }| match self.used(fill) {
            Some(used) => format!("{table:22}  {used:8}  {capacity:8}  {:3}%", 100 * used / capacity.max(&1)),
            None => format!("{table:22}  {:>8}  {capacity:8}", "-"),
        }));
        lines.push(format!("\n{:22}  {:>18}", "COUNTER", "SINCE CONFIGURED"));
        lines.extend(self.counts().map(|(name, count)| format!("{name:22}  {count:18}")));
        if !self.frames.is_empty() {
            lines.push(format!("\n{:22}  {:>18}", "ETHERNET FRAMES", "SINCE CONFIGURED"));
            lines.extend(self.frames.iter().map(|(name, count)| format!("{name:22}  {count:18}")));
        }
        lines.join("\n") + "\n"
    }

    pub fn as_json(&self) -> String {
        let table = |fill: &Fill| {
            (fill.table.replace(' ', "_"), json!({ "used": self.used(fill), "capacity": fill.capacity }))
        };
        let status = json!({
            "protocol": self.identity.protocol(),
            "build": format!("{:08x}", self.identity.build()),
            "clock_khz": self.identity.clock_khz(),
            "baud": self.baud,
            "in_force": self.in_force(),
            "generation": self.generation,
            "lease": self.lease.map(|lease| json!({ "seconds": lease.length.as_secs_f64(), "expired": lease.expired })),
            "phy": self.phy.as_ref().map(phy_as_json),
            "tables": Map::from_iter(self.tables.iter().map(table)),
            "counters": Value::from_iter(self.counts()),
            "ethernet": (!self.frames.is_empty()).then(|| Value::from_iter(self.frames.iter().copied())),
        });
        format!("{status}\n")
    }

    fn in_force(&self) -> bool {
        self.loaded && !self.lease.is_some_and(|lease| lease.expired)
    }

    /// Tables that are not loaded may hold anything, such as what the memories started with.
    fn used(&self, fill: &Fill) -> Option<usize> {
        self.loaded.then_some(fill.used)
    }

    fn counts(&self) -> impl Iterator<Item = (&'static str, u64)> {
        let counters = &self.counters;
        outcome_counts(counters).into_iter().map(|(name, _, count)| (name, count)).chain([
            ("frames_accepted", counters.frames_accepted),
            ("frames_damaged", counters.frames_damaged),
            ("frames_overrun", counters.frames_overrun),
            ("frames_refused", counters.frames_refused),
        ])
    }
}
