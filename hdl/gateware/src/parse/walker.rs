use super::PduByte;
use crate::prelude::*;

choice! {
    /// The bits that say how far it is to the next token. Each ends in an 11-bit length.
    Token {
        /// The O-bit, and then an `Element`.
        Options,
        /// An M-bit, a type 3 element's identifier, and its length.
        Element,
        /// The length of an SS PDU in a U-FACILITY's list.
        SsPdu,
        /// The length of a U-SDS-DATA's user data.
        UserData,
    }
}

record! {
    /// The first token of a PDU.
    Opening {
        /// What it is.
        token: Token,
        /// The offset of its last bit. The furthest is 141, after a TSI and 64 bits of short data.
        position: u8[8],
        /// The SS PDUs in the list, if the token is `SsPdu`.
        entries: u8[4],
        /// The PDU may end just before its O-bit.
        o_bit_optional: bool,
    }
}

in_wire_order! {
    /// The 17 bits that end where a token ends.
    View {
        /// The O-bit.
        options: bool,
        /// The M-bit.
        more: bool,
        /// An element's identifier.
        identifier: u8[4],
        /// Any token's length.
        length: u16[11],
    }
}

record! {
    /// The header of a type 3 element.
    Element {
        /// High for one clock.
        valid: bool,
        /// Its identifier.
        identifier: u8[4],
        /// The length of its contents.
        length: u16[11],
        /// How many bits of the contents share a byte with the header.
        shift: u8[3],
    }
}

/// Follows the chain of lengths from a PDU's first token to its closing bit.
///
/// Tokens end at least 11 bits apart, so a byte ends at most one, and the walker never falls behind. Finding the
/// next token from this one is the only loop in the parser. It is kept to a shift and a sum by letting the walk run
/// on past the closing bit; what a token means is worked out a clock later.
#[derive(LogicBlock, Default)]
pub struct Walker {
    pub clock: Signal<In, Clock>,
    pub pdu: Signal<In, PduByte>,
    /// Followed until the first token is reached.
    pub opening: Signal<In, Opening>,
    /// `pdu`, one clock later.
    pub walked: Signal<Out, PduByte>,
    /// Two clocks after the byte that ends the header.
    pub element: Signal<Out, Element>,
    /// The closing bit has been found. This and the next two are final three clocks after `finish`.
    pub closed: Signal<Out, Bit>,
    /// How long the PDU must be to reach that bit.
    pub needed_bits: Signal<Out, Bits<13>>,
    /// An element or an SS PDU has length 0.
    pub broken: Signal<Out, Bit>,

    newest: DFF<PduByte>,
    /// The last three bytes, the newest lowest.
    window: DFF<Bits<24>>,
    /// The index of the newest byte.
    index: DFF<Bits<10>>,
    under_way: DFF<Bit>,
    token: DFF<Token>,
    /// The offset of the token's last bit.
    position: DFF<Bits<13>>,
    entries: DFF<Bits<4>>,
    o_bit_optional: DFF<Bit>,
    shift: Signal<Local, Bits<3>>,
    shifted: Signal<Local, Bits<24>>,
    view: Signal<Local, View>,
    reached: Signal<Local, Bit>,
    next_token: Signal<Local, Token>,
    next_token_bits: Signal<Local, Bits<13>>,

    seen: DFF<Bit>,
    seen_token: DFF<Token>,
    seen_view: DFF<View>,
    seen_position: DFF<Bits<13>>,
    is_closed: DFF<Bit>,
    needed: DFF<Bits<13>>,
    is_broken: DFF<Bit>,
}

impl Logic for Walker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, newest, window, index, under_way, token, position, entries, o_bit_optional);
        dff_setup!(self, clock, seen, seen_token, seen_view, seen_position, is_closed, needed, is_broken);
        self.newest.d.next = self.pdu.val();
        self.walked.next = self.newest.q.val();
        if self.pdu.val().start {
            self.index.d.next = 0x3ff.into();
        } else if self.pdu.val().valid {
            self.window.d.next = (self.window.q.val() << 8) | self.pdu.val().data.to_bits();
            self.index.d.next = self.index.q.val() + 1;
        }

        self.shift.next = !self.position.q.val().get_bits::<3>(0);
        self.shifted.next = self.window.q.val() >> self.shift.val();
        self.view.next = self.shifted.val().into();
        self.reached.next =
            self.newest.q.val().valid && self.position.q.val().get_bits::<10>(3) == self.index.q.val();
        if self.token.q.val() == Token::Options || self.token.q.val() == Token::Element {
            self.next_token.next = Token::Element;
            self.next_token_bits.next = 16.into();
        } else if self.token.q.val() == Token::SsPdu && self.entries.q.val() != 1 {
            self.next_token.next = Token::SsPdu;
            self.next_token_bits.next = 11.into();
        } else {
            self.next_token.next = Token::Options;
            self.next_token_bits.next = 17.into();
        }

        if self.reached.val() {
            self.under_way.d.next = true;
            self.token.d.next = self.next_token.val();
            self.position.d.next =
                self.position.q.val() + self.next_token_bits.val() + self.view.val().length.to_bits::<13>();
            self.entries.d.next = self.entries.q.val() - 1;
        } else if !self.under_way.q.val() {
            self.token.d.next = self.opening.val().token;
            self.position.d.next = self.opening.val().position.to_bits();
            self.entries.d.next = self.opening.val().entries;
            self.o_bit_optional.d.next = self.opening.val().o_bit_optional;
        }
        if self.pdu.val().start {
            self.under_way.d.next = false;
        }

        self.seen.d.next = self.reached.val();
        self.seen_token.d.next = self.token.q.val();
        self.seen_view.d.next = self.view.val();
        self.seen_position.d.next = self.position.q.val();

        self.element.next.valid = false;
        self.element.next.identifier = self.seen_view.q.val().identifier;
        self.element.next.length = self.seen_view.q.val().length;
        self.element.next.shift = !self.seen_position.q.val().get_bits::<3>(0);
        if self.seen.q.val() && !self.is_closed.q.val() && self.seen_token.q.val() != Token::UserData {
            if self.seen_token.q.val() == Token::Options && !self.seen_view.q.val().options {
                self.is_closed.d.next = true;
                self.needed.d.next = self.seen_position.q.val() - 15;
                if self.o_bit_optional.q.val() {
                    self.needed.d.next = self.seen_position.q.val() - 16;
                }
            } else if self.seen_token.q.val() != Token::SsPdu && !self.seen_view.q.val().more {
                self.is_closed.d.next = true;
                self.needed.d.next = self.seen_position.q.val() - 14;
            } else {
                self.element.next.valid = self.seen_token.q.val() != Token::SsPdu;
                if self.seen_view.q.val().length == 0 {
                    self.is_broken.d.next = true;
                }
            }
        }
        if self.newest.q.val().start {
            self.is_closed.d.next = false;
            self.is_broken.d.next = false;
        }
        self.closed.next = self.is_closed.q.val();
        self.needed_bits.next = self.needed.q.val();
        self.broken.next = self.is_broken.q.val();
    }
}
