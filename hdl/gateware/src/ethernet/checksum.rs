use crate::prelude::*;

/// The Internet checksum's sum (RFC 1071), of up to 4,000 bytes. Data that includes its checksum sums to all ones.
#[derive(LogicBlock, Default)]
pub struct InternetSum {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    /// The plain sum of any other 16-bit words to include.
    pub others: Signal<In, Bits<20>>,
    /// Right four clocks after the last byte, and three after `others`.
    pub sum: Signal<Out, Bits<16>>,
    low_byte_next: DFF<Bit>,
    bytes: DFF<Bits<28>>,
    total: DFF<Bits<28>>,
    folded: DFF<Bits<17>>,
    refolded: DFF<Bits<16>>,
    placed: Signal<Local, Bits<28>>,
}

impl Logic for InternetSum {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, low_byte_next, bytes, total, folded, refolded);
        self.placed.next = self.data.val().to_bits::<28>() << 8;
        if self.low_byte_next.q.val() {
            self.placed.next = self.data.val().to_bits();
        }
        if self.clear.val() {
            self.bytes.d.next = 0.into();
            self.low_byte_next.d.next = false;
        } else if self.valid.val() {
            self.bytes.d.next = self.bytes.q.val() + self.placed.val();
            self.low_byte_next.d.next = !self.low_byte_next.q.val();
        }
        self.total.d.next = self.bytes.q.val() + self.others.val().to_bits::<28>();
        self.folded.d.next = self.total.q.val().get_bits::<16>(0).to_bits::<17>()
            + self.total.q.val().get_bits::<12>(16).to_bits::<17>();
        self.refolded.d.next = self.folded.q.val().get_bits::<16>(0) + self.folded.q.val().get_bit(16);
        self.sum.next = self.refolded.q.val();
    }
}

/// The plain sum of the halves of two IP addresses, two clocks after they are steady.
#[derive(LogicBlock, Default)]
pub struct AddressSum {
    pub clock: Signal<In, Clock>,
    pub source: Signal<In, Bits<32>>,
    pub destination: Signal<In, Bits<32>>,
    pub sum: Signal<Out, Bits<20>>,
    of_source: DFF<Bits<20>>,
    of_destination: DFF<Bits<20>>,
    of_both: DFF<Bits<20>>,
}

impl Logic for AddressSum {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, of_source, of_destination, of_both);
        self.of_source.d.next = self.source.val().get_bits::<16>(0).to_bits::<20>()
            + self.source.val().get_bits::<16>(16).to_bits::<20>();
        self.of_destination.d.next = self.destination.val().get_bits::<16>(0).to_bits::<20>()
            + self.destination.val().get_bits::<16>(16).to_bits::<20>();
        self.of_both.d.next = self.of_source.q.val() + self.of_destination.q.val();
        self.sum.next = self.of_both.q.val();
    }
}
