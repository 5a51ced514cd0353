//! The PHY manager and its MDIO master, against a model of a PHY that checks IEEE 802.3 clause 22.

use tetrascreen_layout::Record;
use tetrascreen_layout::ethernet::{PhySearch, PhyWord};
use tetrascreen_sim::{Management, MdioPins, Model, Partner, Port, designs};

/// A Realtek RTL8211F, for a PHY that the gateware does not know.
const UNKNOWN_PHY: u32 = 0x001c_c916;
/// Enough for a reset, a search of every address, the set-up and a poll, in fast simulation.
const FAST_CLOCKS: u64 = 40_000;

struct Rig {
    model: Model,
    ports: [Port; 6],
    phy: Management,
    nanoseconds: u64,
}

impl Rig {
    fn new(phy: Management) -> Self {
        let mut model = Model::new(&designs::PHY_MANAGER);
        model.set(model.port("fast_simulation"), !phy.timed);
        let ports = ["clock", "phy_reset_n", "mdc", "mdio_drive", "mdio_out", "mdio_in"];
        Self { ports: ports.map(|name| model.port(name)), model, phy, nanoseconds: 0 }
    }

    /// Runs at 125 MHz, and returns what the host would read.
    fn run(&mut self, clocks: u64) -> PhyWord {
        let [clock, reset_n, mdc, drive, out, input] = self.ports;
        for _ in 0..clocks {
            self.model.tick(clock);
            self.nanoseconds += 8;
            let high = |port| self.model.get(port) == 1;
            let pins =
                MdioPins { reset_n: high(reset_n), mdc: high(mdc), mdio: high(drive).then(|| high(out)) };
            self.model.set(input, self.phy.step(self.nanoseconds, pins));
        }
        assert_eq!(self.phy.violations, [""; 0]);
        PhyWord::from_bytes(self.model.bytes(self.model.port("status"))).unwrap()
    }
}

fn linked(address: u8, id: u32) -> PhyWord {
    PhyWord {
        search: PhySearch::Found,
        address,
        id,
        link: true,
        advertised: 0b1111,
        partner: 0b1111,
        advertised_gigabit: 0b11,
        partner_gigabit: 0b11,
        recoveries: 0,
    }
}

fn assert_set_up(phy: &Management) {
    // 400,000 periods of the PHY's 25 MHz clock are 16 ms.
    assert_eq!(u32::from(phy.mmd[&(0, 4)]) << 16 | u32::from(phy.mmd[&(0, 3)]), 400_000);
    assert_eq!(phy.mmd.len(), 2);
    let &(register, control) = phy.writes.last().unwrap();
    assert_eq!((register, control & 0xfe00), (0, 0x1200), "it only enables and restarts auto-negotiation");
}

#[test]
fn a_ksz9031_is_set_up_within_the_standards_timing() {
    let mut phy = Management::new(Some(5), Management::KSZ9031, Partner::Gigabit);
    phy.timed = true;
    let mut rig = Rig::new(phy);
    assert_eq!(rig.run(4_000_000).search, PhySearch::Starting);
    assert_eq!(rig.run(400_000), linked(5, Management::KSZ9031));
    assert_set_up(&rig.phy);
}

#[test]
fn the_model_objects_to_a_master_that_is_too_fast() {
    let mut rig = Rig::new(Management::new(Some(0), Management::KSZ9031, Partner::Gigabit));
    rig.phy.timed = true;
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| rig.run(1000))).is_err());
    for limit in ["the reset", "the wait after reset", "MDC's period", "MDC's high time", "MDC's low time"] {
        assert!(rig.phy.violations.iter().any(|violation| violation.starts_with(limit)), "{limit}");
    }
}

#[test]
fn an_unknown_phy_is_found_at_any_address_and_never_written() {
    for address in [0, 1, 18, 31] {
        let mut rig = Rig::new(Management::new(Some(address), UNKNOWN_PHY, Partner::Gigabit));
        assert_eq!(rig.run(FAST_CLOCKS), linked(address, UNKNOWN_PHY));
        rig.phy.stuck = true;
        assert_eq!(rig.run(FAST_CLOCKS), linked(address, UNKNOWN_PHY));
        assert_eq!((rig.phy.resets, rig.phy.writes.len()), (1, 0));
    }
}

#[test]
fn a_missing_phy_is_reported_and_taken_when_it_answers() {
    let mut rig = Rig::new(Management::new(None, Management::KSZ9031, Partner::Gigabit));
    assert_eq!(rig.run(FAST_CLOCKS).search, PhySearch::Missing);
    rig.phy.address = Some(7);
    assert_eq!(rig.run(FAST_CLOCKS), linked(7, Management::KSZ9031));
    assert_set_up(&rig.phy);
    rig.phy.address = None;
    assert_eq!(rig.run(FAST_CLOCKS).search, PhySearch::Missing);
}

#[test]
fn the_status_follows_the_cable() {
    let mut rig = Rig::new(Management::new(Some(3), Management::KSZ9031, Partner::None));
    let gigabit = linked(3, Management::KSZ9031);
    assert_eq!(rig.run(FAST_CLOCKS), PhyWord { link: false, partner: 0, partner_gigabit: 0, ..gigabit });
    rig.phy.partner = Partner::Fast;
    assert_eq!(rig.run(FAST_CLOCKS), PhyWord { partner_gigabit: 0, ..gigabit });
    rig.phy.partner = Partner::Gigabit;
    assert_eq!(rig.run(FAST_CLOCKS), gigabit);
    assert_eq!((rig.phy.resets, rig.phy.writes.len()), (1, 9), "it is set up once");
}

#[test]
fn a_ksz9031_whose_idle_error_count_is_full_is_reset_and_set_up_again() {
    let mut rig = Rig::new(Management::new(Some(3), Management::KSZ9031, Partner::Gigabit));
    rig.run(FAST_CLOCKS);
    rig.phy.stuck = true;
    assert_eq!(rig.run(FAST_CLOCKS), PhyWord { recoveries: 1, ..linked(3, Management::KSZ9031) });
    assert_eq!(rig.phy.resets, 2);
    assert_set_up(&rig.phy);
}
