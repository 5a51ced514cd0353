use super::{Cursor, Expect, PduWord};
use crate::blocks::Delay;
use crate::prelude::*;

in_wire_order! {
    /// The start of a U-SETUP (EN 300 392-2, 14.7.2.10).
    SetupFields {
        /// The PDU type.
        pdu_type: u8[5],
        /// Area selection.
        area: u8[4],
        /// Hook method and duplex.
        hook_and_duplex: u8[2],
        /// 0 is speech.
        circuit_mode: u8[3],
        /// Encryption.
        encrypted: bool,
        /// 0 is an individual call.
        communication_type: u8[2],
        /// Speech service, and request to transmit.
        speech_and_transmit: u8[3],
        /// 15 is emergency.
        priority: u8[4],
        /// CLIR control.
        clir: u8[2],
    }
}

in_wire_order! {
    /// A called party's address, and the 16 bits after the longest one.
    AddressFields {
        /// 0 for a short number, 1 for an SSI, and 2 for an SSI and an MNI.
        form: u8[2],
        /// The SSI, or the short number and what follows it.
        ssi: u32[24],
        /// The country code.
        mcc: u16[10],
        /// The network code.
        mnc: u16[14],
        /// What follows.
        rest: u16[16],
    }
}

/// Reads the fields at fixed places, which all lie in a PDU's first 80 bits, and finds where its first length is.
///
/// It works afresh on every clock from the bits so far. A result that rests on the second word is wrong until that
/// has come, but then the cursor points beyond the first word, so no hop acts on it.
#[derive(LogicBlock, Default)]
pub struct Head {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWord>,
    pub word_in: Signal<In, PduWord>,
    /// Valid [`Head::ADDRESS_LATENCY`] clocks after the flush.
    pub address: Signal<Out, Address>,
    pub word_out: Signal<Out, PduWord>,
    /// Valid with each word.
    pub cursor: Signal<Out, Cursor>,
    /// Valid with the flush. It lacks what the optional elements add.
    pub pdu: Signal<Out, Pdu>,
    word: Delay<PduWord, { Head::LATENCY }>,
    /// Clock 1.
    first_word: DFF<Bits<64>>,
    second_word: DFF<Bits<16>>,
    start: Signal<Local, Bits<80>>,
    setup: Signal<Local, SetupFields>,
    /// Clock 2.
    typed: DFF<Pdu>,
    from_address: DFF<AddressFields>,
    routed: DFF<Bit>,
    count: DFF<Bits<4>>,
    /// Clock 3.
    addressed: DFF<Pdu>,
    called: DFF<Address>,
    has_mni: DFF<Bit>,
    address_bits: Signal<Local, Bits<13>>,
    after_address: DFF<Bits<16>>,
    /// The cursor, if the address is the last of the fixed fields.
    past_address: DFF<Cursor>,
    /// Clock 4.
    measured: DFF<Pdu>,
    past_length: DFF<Cursor>,
    /// The bits of the status or the user data.
    skip: DFF<Bits<13>>,
    is_status: DFF<Bits<4>>,
    statuses: Signal<Local, Bits<64>>,
    status_matches: Signal<Local, Bits<4>>,
    /// Clock 5.
    finished: DFF<Pdu>,
    past_data: DFF<Cursor>,
}

impl Head {
    pub const ADDRESS_LATENCY: usize = 3;
    pub const LATENCY: usize = 5;
}

impl Logic for Head {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, word);
        dff_setup!(
            self,
            clock,
            first_word,
            second_word,
            typed,
            from_address,
            routed,
            count,
            addressed,
            called
        );
        dff_setup!(self, clock, after_address, past_address, measured, past_length, skip, is_status);
        dff_setup!(self, clock, has_mni, finished, past_data);
        self.word.d.next = self.word_in.val();
        if self.word_in.val().valid && self.word_in.val().index == 0 {
            self.first_word.d.next = self.word_in.val().bits;
        }
        if self.word_in.val().valid && self.word_in.val().index == 1 {
            self.second_word.d.next = (self.word_in.val().bits >> 48).to_bits();
        }

        self.start.next =
            (self.first_word.q.val().to_bits::<80>() << 16) | self.second_word.q.val().to_bits();
        self.setup.next = self.start.val().get_bits::<26>(54).into();
        self.typed.d.next = 0.into();
        // A message has 9 bits before its address, and a U-SETUP 26.
        self.from_address.d.next = self.start.val().get_bits::<66>(5).into();
        if self.setup.val().pdu_type == 7 {
            self.typed.d.next.kind = PduType::Setup;
            self.typed.d.next.data = self.setup.val().circuit_mode != 0;
            self.typed.d.next.group_call = self.setup.val().communication_type != 0;
            self.typed.d.next.urgent = self.setup.val().priority.all();
            self.typed.d.next.area_number = self.setup.val().area.to_bits();
            self.from_address.d.next = (self.start.val().get_bits::<54>(0).to_bits::<66>() << 12).into();
        } else if self.setup.val().pdu_type == 8 {
            self.typed.d.next.kind = PduType::Status;
        } else if self.setup.val().pdu_type == 15 {
            self.typed.d.next.kind = PduType::ShortData;
        } else if self.setup.val().pdu_type == 16 {
            self.typed.d.next.kind = PduType::Facility;
        }
        // A U-FACILITY has its routeing, an MNI if that is 3, and the count of SS PDUs.
        self.routed.d.next = self.start.val().get_bits::<2>(73).all();
        self.count.d.next = self.start.val().get_bits::<4>(69);
        if self.start.val().get_bits::<2>(73).all() {
            self.count.d.next = self.start.val().get_bits::<4>(45);
        }

        self.addressed.d.next = self.typed.q.val();
        self.called.d.next.short = self.from_address.q.val().form == 0;
        self.called.d.next.ssi = self.from_address.q.val().ssi;
        self.called.d.next.mcc = self.settings.val().mcc;
        self.called.d.next.mnc = self.settings.val().mnc;
        // The O-bit follows the address, and the length field ends 16 bits after it.
        self.past_address.d.next = 0.into();
        self.past_address.d.next.expect = Expect::OBit;
        if self.from_address.q.val().form == 0 {
            self.after_address.d.next = self.from_address.q.val().ssi.to_bits();
            self.address_bits.next = 10.into();
        } else if self.from_address.q.val().form == 1 {
            self.after_address.d.next = self.from_address.q.val().to_bits::<66>().get_bits::<16>(24);
            self.address_bits.next = 26.into();
        } else {
            self.after_address.d.next = self.from_address.q.val().rest;
            self.address_bits.next = 50.into();
            self.called.d.next.mcc = self.from_address.q.val().mcc;
            self.called.d.next.mnc = self.from_address.q.val().mnc;
        }
        self.past_address.d.next.at = self.address_bits.val() + (9 + 16);
        if self.typed.q.val().kind == PduType::Setup {
            self.past_address.d.next.at = self.address_bits.val() + (26 + 16);
        }
        if self.typed.q.val().kind == PduType::Facility {
            self.past_address.d.next.ss_pdus = self.count.q.val();
            self.past_address.d.next.at = (11 + 16).into();
            if self.count.q.val() != 0 {
                self.past_address.d.next.expect = Expect::SsPdu;
                self.past_address.d.next.at = (11 + 10).into();
            }
        } else if self.from_address.q.val().form == 3 {
            self.past_address.d.next.expect = Expect::Fault;
        }
        self.has_mni.d.next = self.routed.q.val();

        self.measured.d.next = self.addressed.q.val();
        self.past_length.d.next = self.past_address.q.val();
        self.skip.d.next = 0.into();
        if self.addressed.q.val().kind == PduType::Status {
            self.skip.d.next = 16.into();
        } else if self.addressed.q.val().kind == PduType::Facility && self.has_mni.q.val() {
            self.skip.d.next = 24.into();
        } else if self.addressed.q.val().kind == PduType::ShortData {
            // The data type, and then 16, 32 or 64 bits, or for type 3 a length and that many.
            self.skip.d.next = (bits::<13>(16) << self.after_address.q.val().get_bits::<2>(14)) | 2;
            if self.after_address.q.val().get_bits::<2>(14).all() {
                self.skip.d.next = self.after_address.q.val().get_bits::<11>(3).to_bits();
                self.past_length.d.next.at = self.past_address.q.val().at + 13;
            }
        }
        self.statuses.next = self.settings.val().emergency_statuses;
        self.status_matches.next = 0.into();
        for i in 0..4 {
            self.status_matches.next = (self.status_matches.val() << 1)
                | (self.after_address.q.val() == self.statuses.val().get_bits::<16>(16 * i)).to_bits();
        }
        self.is_status.d.next = self.status_matches.val();

        self.finished.d.next = self.measured.q.val();
        if self.measured.q.val().kind == PduType::Status {
            self.finished.d.next.urgent =
                self.settings.val().has_emergency_statuses && self.is_status.q.val().any();
        }
        self.past_data.d.next = self.past_length.q.val();
        self.past_data.d.next.at = self.past_length.q.val().at + self.skip.q.val();

        self.address.next = self.called.q.val();
        self.word_out.next = self.word.q.val();
        self.cursor.next = self.past_data.q.val();
        self.pdu.next = self.finished.q.val();
    }
}
