//! Resets the Ethernet PHY, finds it on the MDIO bus, sets it up, and polls its link.

use super::mdio::MdioMaster;
use crate::prelude::*;

choice! {
    /// What a step of the sequence does.
    Operation {
        /// Hold the reset pin low for 2^21 clocks, or 17 ms. The KSZ9031 needs 10 ms.
        HoldReset,
        /// Wait as long again. The KSZ9031 needs 100 us before the first frame.
        Wake,
        /// Read the upper half of the identifier.
        ReadIdHigh,
        /// Read the lower half.
        ReadIdLow,
        /// Write a register, if the PHY is a KSZ9031.
        WriteKsz9031,
        /// Read the link status only to clear it: it latches low (22.2.4.2.13).
        ClearLatch,
        /// Read the PHY's offer of 10 and 100 Mbit/s.
        ReadAdvertised,
        /// Read the link partner's.
        ReadPartner,
        /// Read the PHY's offer of 1 Gbit/s.
        ReadAdvertisedGigabit,
        /// Read the link partner's, and the idle error count.
        ReadPartnerGigabit,
        /// Read the link status. If it is up, it has been since `ClearLatch`, so the offers belong to it.
        ReadLink,
        /// Wait for 2^26 clocks, or 0.54 s, and poll again.
        Pause,
    }
}

record! {
    /// A step of the sequence.
    Step {
        /// What it does.
        operation: Operation,
        /// The register that it reads or writes.
        register: u8[5],
        /// What it writes.
        data: u16[16],
    }
}

/// Each step's operation, register and data.
const SEQUENCE: [(Operation, u8, u16); 20] = [
    (Operation::HoldReset, 0, 0),
    (Operation::Wake, 0, 0),
    (Operation::ReadIdHigh, 2, 0),
    (Operation::ReadIdLow, 3, 0),
    // A KSZ9031 sends its link pulses 8 ms apart, with which some switches link slowly or not at all. Registers 4
    // and 3 of its MMD 0, reached through registers 13 and 14 (annex 22D), make that 16 ms.
    (Operation::WriteKsz9031, 13, 0x0000),
    (Operation::WriteKsz9031, 14, 4),
    (Operation::WriteKsz9031, 13, 0x4000),
    (Operation::WriteKsz9031, 14, 0x0006),
    (Operation::WriteKsz9031, 13, 0x0000),
    (Operation::WriteKsz9031, 14, 3),
    (Operation::WriteKsz9031, 13, 0x4000),
    (Operation::WriteKsz9031, 14, 0x1a80),
    // Enable auto-negotiation and restart it.
    (Operation::WriteKsz9031, 0, 0x1340),
    (Operation::ClearLatch, 1, 0),
    (Operation::ReadAdvertised, 4, 0),
    (Operation::ReadPartner, 5, 0),
    (Operation::ReadAdvertisedGigabit, 9, 0),
    (Operation::ReadPartnerGigabit, 10, 0),
    (Operation::ReadLink, 1, 0),
    (Operation::Pause, 0, 0),
];
const STEPS: usize = SEQUENCE.len();

/// The index of the first step that does `operation`.
const fn first(operation: Operation) -> u128 {
    let mut index = 0;
    while SEQUENCE[index].0 as u8 != operation as u8 {
        index += 1;
    }
    index as u128
}

/// [`SEQUENCE`] as a ROM in logic.
#[derive(LogicBlock)]
struct SequenceRom {
    index: Signal<In, Bits<5>>,
    step: Signal<Out, Step>,
    indices: [Constant<Bits<5>>; STEPS],
    steps: [Constant<Bits<{ Step::BITS }>>; STEPS],
}

impl Default for SequenceRom {
    fn default() -> Self {
        let steps = SEQUENCE.map(|(operation, register, data)| {
            Constant::new(Step { operation, register: bits(register.into()), data: bits(data.into()) }.into())
        });
        let indices = std::array::from_fn(|index| Constant::new(bits(index as LiteralType)));
        Self { index: Signal::default(), step: Signal::default(), indices, steps }
    }
}

impl Logic for SequenceRom {
    #[hdl_gen]
    fn update(&mut self) {
        self.step.next = 0.into();
        for i in 0..STEPS {
            if self.index.val() == self.indices[i].val() {
                self.step.next = self.steps[i].val().into();
            }
        }
    }
}

/// Runs the sequence from configuration on. It needs no host, and the core's reset leaves the link up.
///
/// A read that gets no answer moves the search on to the next address, for ever if need be. Only a KSZ9031 is
/// written to. One that has negotiated can, rarely, drop all traffic with its idle error count full; as in Linux,
/// it is then reset and set up again.
#[derive(LogicBlock, Default)]
pub struct PhyManager {
    /// The clock. The times above are for 125 MHz.
    pub clock: Signal<In, Clock>,
    /// Cuts each wait to 256 clocks and speeds MDC up, so that a simulation need not run for millions of clocks.
    pub fast_simulation: Signal<In, Bit>,
    /// The PHY's reset pin, active low.
    pub phy_reset_n: Signal<Out, Bit>,
    /// The MDC pin.
    pub mdc: Signal<Out, Bit>,
    /// The level of the MDIO pin.
    pub mdio_in: Signal<In, Bit>,
    /// The level to put on it.
    pub mdio_out: Signal<Out, Bit>,
    /// The output enable for `mdio_out`.
    pub mdio_drive: Signal<Out, Bit>,
    /// What is known of the PHY, straight from registers.
    pub status: Signal<Out, PhyWord>,

    master: MdioMaster,
    index: DFF<Bits<5>>,
    next_index: DFF<Bits<5>>,
    step: DFF<Step>,
    /// Fills with ones from the start of a step, while `step` and the flags below settle.
    settled: DFF<Bits<4>>,
    is_wait: DFF<Bit>,
    is_skipped: DFF<Bit>,
    is_ksz9031: DFF<Bit>,
    start_frame: DFF<Bit>,
    waiting: DFF<Bit>,
    waited: DFF<Bits<27>>,
    wait_over: DFF<Bit>,
    /// A one passes through at the end of a step, while the flags below settle.
    ending: DFF<Bits<3>>,
    unanswered: DFF<Bit>,
    idle_errors_full: DFF<Bit>,
    stuck: DFF<Bit>,
    /// No answer now means that there is no PHY.
    gives_up: DFF<Bit>,
    out_of_reset: DFF<Bit>,
    known: DFF<PhyWord>,
    rom: SequenceRom,
    search_step: Const<5, { first(Operation::ReadIdHigh) }>,
    poll_step: Const<5, { first(Operation::ClearLatch) }>,
    /// The identifier without its last four bits, which are the revision.
    ksz9031: Const<32, 0x002_2162>,
}

impl Logic for PhyManager {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, master);
        dff_setup!(self, clock, index, next_index, step, settled, is_wait, is_skipped, is_ksz9031);
        dff_setup!(self, clock, start_frame, waiting, waited, wait_over, ending, unanswered);
        dff_setup!(self, clock, idle_errors_full, stuck, gives_up, out_of_reset, known);
        self.master.fast_simulation.next = self.fast_simulation.val();
        self.master.mdio_in.next = self.mdio_in.val();
        self.mdc.next = self.master.mdc.val();
        self.mdio_out.next = self.master.mdio_out.val();
        self.mdio_drive.next = self.master.mdio_drive.val();
        self.phy_reset_n.next = self.out_of_reset.q.val();
        self.status.next = self.known.q.val();

        // Fetch and decode.
        self.rom.index.next = self.index.q.val();
        self.step.d.next = self.rom.step.val();
        self.settled.d.next = (self.settled.q.val() << 1) | 1;
        self.is_ksz9031.d.next = (self.known.q.val().id >> 4) == self.ksz9031.val();
        self.is_wait.d.next = self.step.q.val().operation == Operation::HoldReset
            || self.step.q.val().operation == Operation::Wake
            || self.step.q.val().operation == Operation::Pause;
        self.is_skipped.d.next =
            self.step.q.val().operation == Operation::WriteKsz9031 && !self.is_ksz9031.q.val();
        self.out_of_reset.d.next = self.step.q.val().operation != Operation::HoldReset;

        // Start the step.
        self.start_frame.d.next = false;
        self.ending.d.next = self.ending.q.val() << 1;
        if self.settled.q.val() == 0b0111 {
            self.waiting.d.next = self.is_wait.q.val();
            self.start_frame.d.next = !self.is_wait.q.val() && !self.is_skipped.q.val();
            self.ending.d.next = self.is_skipped.q.val().to_bits();
        }
        self.master.start.next = self.start_frame.q.val();
        self.master.request.next = 0.into();
        self.master.request.next.write = self.step.q.val().operation == Operation::WriteKsz9031;
        self.master.request.next.phy = self.known.q.val().address;
        self.master.request.next.register = self.step.q.val().register;
        self.master.request.next.data = self.step.q.val().data;

        // Wait for its end.
        self.waited.d.next = 0.into();
        if self.waiting.q.val() {
            self.waited.d.next = self.waited.q.val() + 1;
        }
        self.wait_over.d.next = self.waited.q.val().get_bit(26)
            || (self.waited.q.val().get_bit(21) && self.step.q.val().operation != Operation::Pause)
            || (self.waited.q.val().get_bit(8) && self.fast_simulation.val());
        if self.master.done.val() || (self.waiting.q.val() && self.wait_over.q.val()) {
            self.waiting.d.next = false;
            self.ending.d.next = 1.into();
        }

        // Choose the next.
        self.unanswered.d.next = !self.master.answered.val()
            && !self.is_wait.q.val()
            && self.step.q.val().operation != Operation::WriteKsz9031;
        self.idle_errors_full.d.next =
            self.master.data.val().get_bits::<8>(0).all() && self.master.answered.val();
        self.stuck.d.next = self.step.q.val().operation == Operation::ReadPartnerGigabit
            && self.idle_errors_full.q.val()
            && self.is_ksz9031.q.val();
        self.gives_up.d.next =
            self.known.q.val().address == 31 || self.known.q.val().search != PhySearch::Starting;
        self.next_index.d.next = self.index.q.val() + 1;
        if self.unanswered.q.val() {
            self.next_index.d.next = self.search_step.val();
        } else if self.stuck.q.val() {
            self.next_index.d.next = 0.into();
        } else if self.step.q.val().operation == Operation::Pause {
            self.next_index.d.next = self.poll_step.val();
        }

        // Keep what was read.
        if self.ending.q.val().get_bit(2) {
            self.index.d.next = self.next_index.q.val();
            self.settled.d.next = 0.into();
            match self.step.q.val().operation {
                Operation::ReadIdHigh => self.known.d.next.id = self.master.data.val().to_bits::<32>() << 16,
                Operation::ReadIdLow => {
                    self.known.d.next.id = self.known.q.val().id | self.master.data.val().to_bits::<32>();
                }
                Operation::ReadAdvertised => {
                    self.known.d.next.advertised = self.master.data.val().get_bits::<4>(5)
                }
                Operation::ReadPartner => self.known.d.next.partner = self.master.data.val().get_bits::<4>(5),
                Operation::ReadAdvertisedGigabit => {
                    self.known.d.next.advertised_gigabit = self.master.data.val().get_bits::<2>(8);
                }
                Operation::ReadPartnerGigabit => {
                    self.known.d.next.partner_gigabit = self.master.data.val().get_bits::<2>(10);
                }
                Operation::ReadLink => {
                    self.known.d.next.link = self.master.data.val().get_bit(2);
                    self.known.d.next.search = PhySearch::Found;
                }
                _ => {}
            }
            if self.unanswered.q.val() {
                self.known.d.next.address = self.known.q.val().address + 1;
                if self.gives_up.q.val() {
                    self.known.d.next.search = PhySearch::Missing;
                }
            }
            if self.stuck.q.val() {
                self.known.d.next.search = PhySearch::Starting;
                self.known.d.next.recoveries = self.known.q.val().recoveries + 1;
            }
        }
    }
}
