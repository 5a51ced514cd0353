use super::STAGED_BITS;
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
        /// Which node is to do it.
        table: TableId,
        /// For `Write`, `Fill` and `Read`.
        address: u16[14],
        /// For `Shift`.
        data: u8[8],
    }
}

/// A table's place on the ring. Messages pass through in one clock.
#[derive(LogicBlock)]
pub struct Node {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// The host wants `staged` written at `address`.
    pub writing: Signal<Out, Bit>,
    /// The host wants the word at `address`.
    pub reading: Signal<Out, Bit>,
    pub address: Signal<Out, Bits<14>>,
    pub staged: Signal<Out, Bits<STAGED_BITS>>,
    /// The write or read starts on this clock.
    pub granted: Signal<In, Bit>,
    /// The word that was read, three clocks after the grant.
    pub word: Signal<In, Bits<STAGED_BITS>>,
    passing: DFF<Message>,
    /// The passing message is for this node.
    ours: DFF<Bit>,
    shifting: DFF<Bit>,
    /// Synthesis removes the bits above the table's own width.
    staging: DFF<Bits<STAGED_BITS>>,
    place: DFF<Bits<14>>,
    to_write: DFF<Bit>,
    to_read: DFF<Bit>,
    filling: DFF<Bit>,
    /// Bit `n` is high `n + 1` clocks after a read was granted.
    fetching: DFF<Bits<3>>,
    done: DFF<Bit>,
    id: Constant<TableId>,
    top_byte: Constant<Bits<8>>,
}

impl Node {
    /// The node of `table`.
    pub fn new(table: layout::tables::TableId) -> Self {
        Self {
            clock: Signal::default(),
            ring_in: Signal::default(),
            ring_out: Signal::default(),
            writing: Signal::default(),
            reading: Signal::default(),
            address: Signal::default(),
            staged: Signal::default(),
            granted: Signal::default(),
            word: Signal::default(),
            passing: DFF::default(),
            ours: DFF::default(),
            shifting: DFF::default(),
            staging: DFF::default(),
            place: DFF::default(),
            to_write: DFF::default(),
            to_read: DFF::default(),
            filling: DFF::default(),
            fetching: DFF::default(),
            done: DFF::default(),
            id: Constant::new(bits::<8>(table as LiteralType).into()),
            top_byte: Constant::new((8 * (table.word_bytes() - 1)).to_bits()),
        }
    }
}

impl Logic for Node {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, passing, ours, shifting, staging, place, to_write, to_read, filling, fetching, done
        );
        self.passing.d.next = self.ring_in.val();
        self.ours.d.next = false;
        self.shifting.d.next = false;
        if self.ring_in.val().table == self.id.val() && self.ring_in.val().action != Action::Idle {
            self.shifting.d.next = self.ring_in.val().action == Action::Shift;
            self.ours.d.next = self.ring_in.val().action != Action::Shift;
        }

        self.done.d.next = self.fetching.q.val().get_bit(2);
        self.fetching.d.next = self.fetching.q.val() << 1;
        if self.granted.val() {
            self.place.d.next = self.place.q.val() - 1;
            self.to_read.d.next = false;
            if self.to_read.q.val() {
                self.fetching.d.next = 1.into();
            } else if !self.filling.q.val() || self.place.q.val() == 0 {
                self.to_write.d.next = false;
                self.done.d.next = true;
            }
        }
        if self.fetching.q.val().get_bit(2) {
            self.staging.d.next = self.word.val();
        }

        self.ring_out.next = self.passing.q.val();
        if self.shifting.q.val() {
            self.ring_out.next.data = self.staging.q.val().get_bits::<8>(0);
            self.staging.d.next =
                (self.staging.q.val() >> 8) | (self.passing.q.val().data.to_bits() << self.top_byte.val());
        }
        if self.ours.q.val() {
            self.ring_out.next.action = Action::Idle;
            self.place.d.next = self.passing.q.val().address;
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
        self.staged.next = self.staging.q.val();
    }
}
