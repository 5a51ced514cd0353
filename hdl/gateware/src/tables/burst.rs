use crate::prelude::*;

/// Reads `ROWS` consecutive words of a [`Table`](super::Table), at steps 1 to `ROWS` after `start`.
#[derive(LogicBlock, Default)]
pub struct Burst<const ROWS: u128> {
    pub clock: Signal<In, Clock>,
    pub start: Signal<In, Bit>,
    /// The first address, given with `start`.
    pub first: Signal<In, Bits<14>>,
    pub read: Signal<Out, Bit>,
    pub address: Signal<Out, Bits<14>>,
    /// The table's output is one of the words: steps 4 to `ROWS + 3`.
    pub arriving: Signal<Out, Bit>,
    row: DFF<Bits<4>>,
    place: DFF<Bits<14>>,
    reading: DFF<Bit>,
    under_way: DFF<Bits<3>>,
    rows: Const<4, ROWS>,
}

impl<const ROWS: u128> Logic for Burst<ROWS> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, row, place, reading, under_way);
        if self.reading.q.val() {
            self.row.d.next = self.row.q.val() + 1;
            self.place.d.next = self.place.q.val() + 1;
            self.reading.d.next = self.row.q.val() != self.rows.val();
        } else {
            self.row.d.next = 1.into();
            self.place.d.next = self.first.val();
            self.reading.d.next = self.start.val();
        }
        self.under_way.d.next = (self.under_way.q.val() << 1) | self.reading.q.val().to_bits();
        self.read.next = self.reading.q.val();
        self.address.next = self.place.q.val();
        self.arriving.next = self.under_way.q.val().get_bit(2);
    }
}
