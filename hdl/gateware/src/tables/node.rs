use super::Word;
use super::staging::Staging;
use crate::blocks::Delay;
use crate::prelude::*;

choice! {
    /// What a message on the ring asks of a table.
    Action {
        /// Nothing.
        Idle,
        /// Shift `data` into the top of the staging register, and put the byte that falls out in its place.
        Shift,
        /// Write the staged word at `address`.
        Write,
        /// Write it at every address from `address` down to 0.
        Fill,
        /// Stage the word at `address`.
        Read,
        /// The node's answer to the last three. Without such a node, the message itself comes back.
        Done,
    }
}

record! {
    /// What travels round the ring.
    Message {
        /// What to do.
        action: Action,
        /// The code of the table whose node is to do it.
        table: u8[5],
        /// For `Write`, `Fill` and `Read`.
        address: u16[14],
        /// For `Shift`.
        data: u8[8],
    }
}

/// A table's place on the ring. Messages pass through in one clock, and are never held back.
#[derive(LogicBlock, Default)]
pub struct Node<T: Word> {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// The host wants `staged` written at `address`. High until `granted`.
    pub writing: Signal<Out, Bit>,
    /// The host wants the word at `address`. High until `granted`.
    pub reading: Signal<Out, Bit>,
    pub address: Signal<Out, Bits<14>>,
    pub staged: Signal<Out, T>,
    /// The write or read starts on this clock.
    pub granted: Signal<In, Bit>,
    /// The word that was read, the table's latency after the grant.
    pub word: Signal<In, T>,
    passing: DFF<Message>,
    /// The passing message asks this node for a write or a read.
    ours: DFF<Bit>,
    shifting: DFF<Bit>,
    staging: Staging<T>,
    place: DFF<Bits<14>>,
    to_write: DFF<Bit>,
    to_read: DFF<Bit>,
    filling: DFF<Bit>,
    fetched: Delay<Bit>,
    done: DFF<Bit>,
    id: Const<5>,
    /// The address bits that the table has.
    address_mask: Const<14>,
}

impl<T: Word> Node<T> {
    /// The node of `table`, which takes `latency` clocks to read a word.
    pub fn new(table: layout::tables::TableId, latency: usize) -> Self {
        Self {
            fetched: Delay::new(latency),
            id: Const::new(bits(table as LiteralType)),
            address_mask: Const::new(bits(table.words().next_power_of_two() as LiteralType - 1)),
            ..Self::default()
        }
    }
}

impl<T: Word> Logic for Node<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, staging, fetched);
        dff_setup!(self, clock, passing, ours, shifting, place, to_write, to_read, filling, done);
        self.passing.d.next = self.ring_in.val();
        self.ours.d.next = false;
        self.shifting.d.next = false;
        if self.ring_in.val().table == self.id.val() && self.ring_in.val().action != Action::Idle {
            self.shifting.d.next = self.ring_in.val().action == Action::Shift;
            self.ours.d.next = self.ring_in.val().action != Action::Shift;
        }

        self.staging.shift.next = self.shifting.q.val();
        self.staging.top_byte.next = self.passing.q.val().data;
        self.staging.load.next = self.fetched.q.val();
        self.staging.loaded.next = self.word.val();
        self.fetched.d.next = self.granted.val() && self.to_read.q.val();
        self.done.d.next = self.fetched.q.val();
        if self.granted.val() {
            self.place.d.next = (self.place.q.val() - 1) & self.address_mask.val();
            self.to_read.d.next = false;
            if self.to_write.q.val() && (!self.filling.q.val() || self.place.q.val() == 0) {
                self.to_write.d.next = false;
                self.done.d.next = true;
            }
        }

        self.ring_out.next = self.passing.q.val();
        if self.shifting.q.val() {
            self.ring_out.next.data = self.staging.bottom_byte.val();
        }
        if self.ours.q.val() {
            self.ring_out.next.action = Action::Idle;
            self.place.d.next = self.passing.q.val().address & self.address_mask.val();
            self.to_read.d.next = self.passing.q.val().action == Action::Read;
            self.to_write.d.next = self.passing.q.val().action != Action::Read;
            self.filling.d.next = self.passing.q.val().action == Action::Fill;
        }
        if self.done.q.val() {
            self.ring_out.next.action = Action::Done;
            self.ring_out.next.table = self.id.val();
        }

        self.writing.next = self.to_write.q.val();
        self.reading.next = self.to_read.q.val();
        self.address.next = self.place.q.val();
        self.staged.next = self.staging.word.val();
    }
}
