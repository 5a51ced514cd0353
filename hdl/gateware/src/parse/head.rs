use super::PduByte;
use super::walker::{Opening, Token};
use crate::blocks::Collector;
use crate::prelude::*;

in_wire_order! {
    /// The start of a U-SETUP (EN 300 392-2, clause 14.7.2.10).
    SetupHead {
        /// PDU type.
        pdu_type: u8[5],
        /// Area selection.
        area_selection: u8[4],
        /// Hook method and duplex.
        hook_and_duplex: u8[2],
        /// Basic service: the circuit mode.
        circuit_mode: u8[3],
        /// Basic service: encryption.
        encryption: bool,
        /// Basic service: the communication type.
        communication_type: u8[2],
        /// Basic service: the speech service or the slots.
        slots: u8[2],
        /// Request to transmit.
        request_to_transmit: bool,
        /// Call priority.
        priority: u8[4],
        /// CLIR control.
        clir: u8[2],
        /// An [`Address`].
        address: u64[50],
        /// Whatever follows.
        rest: u32[20],
    }
}

in_wire_order! {
    /// The start of a U-STATUS or U-SDS-DATA (clauses 14.7.2.7 and 14.7.2.8).
    MessageHead {
        /// The PDU type and area selection.
        start: u16[9],
        /// An [`Address`].
        address: u64[50],
        /// A U-SDS-DATA's data type, if the address is of type 2.
        after_address: u8[2],
        /// Whatever follows.
        rest: u64[35],
    }
}

in_wire_order! {
    /// The start of a U-FACILITY (clause 14.7.2.5, and EN 300 392-9, clause 7.3.1).
    FacilityHead {
        /// PDU type.
        pdu_type: u8[5],
        /// Routeing. 3 means that an MNI follows.
        routeing: u8[2],
        /// The number of SS PDUs, or the start of the MNI.
        count: u8[4],
        /// The rest of the MNI.
        mni: u32[20],
        /// The number of SS PDUs, if an MNI comes first.
        count_after_mni: u8[4],
        /// Whatever follows.
        rest: u64[61],
    }
}

in_wire_order! {
    /// A called party address of type 2. Types 0 and 1 stop sooner.
    Address {
        /// The address type.
        form: u8[2],
        /// The SSI. For type 0, its top eight bits are the short number.
        ssi: u32[24],
        /// The country code.
        mcc: u16[10],
        /// The network code.
        mnc: u16[14],
    }
}

/// Reads the fields that lie at fixed places near the start of a PDU.
#[derive(LogicBlock, Default)]
pub struct Head {
    pub clock: Signal<In, Clock>,
    pub pdu: Signal<In, PduByte>,
    pub settings: Signal<In, SettingsWord>,
    /// The call as the framer knows it.
    pub request: Signal<In, Call>,
    /// That call with the fixed fields, from the clock after `finish` until the next `finish`.
    pub call: Signal<Out, Call>,
    /// Right three clocks after the bits it depends on. Until they come it is wrong, but points beyond them.
    pub opening: Signal<Out, Opening>,
    first: Collector,
    /// The length of the part whose length varies: the address, or a U-FACILITY's MNI.
    variable_bits: DFF<Bits<8>>,
    /// The opening, were that part empty.
    nearest: DFF<Opening>,
    position: DFF<Bits<8>>,
    held: DFF<Call>,
    setup: Signal<Local, SetupHead>,
    message: Signal<Local, MessageHead>,
    facility: Signal<Local, FacilityHead>,
    is_setup: Signal<Local, Bit>,
    called: Signal<Local, Address>,
    sent_to: Signal<Local, Address>,
    data_type: Signal<Local, Bits<2>>,
    ss_pdus: Signal<Local, Bits<4>>,
    u_setup: Const<5, 7>,
    u_status: Const<5, 8>,
    u_sds_data: Const<5, 15>,
    u_facility: Const<5, 16>,
}

impl Logic for Head {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, first);
        dff_setup!(self, clock, variable_bits, nearest, position, held);
        self.first.clear.next = self.pdu.val().start;
        self.first.valid.next = self.pdu.val().valid;
        self.first.data.next = self.pdu.val().data;

        self.setup.next = self.first.bytes.val().into();
        self.message.next = self.first.bytes.val().into();
        self.facility.next = self.first.bytes.val().into();
        self.is_setup.next = self.setup.val().pdu_type == self.u_setup.val();
        self.sent_to.next = self.message.val().address.into();
        self.called.next = self.sent_to.val();
        if self.is_setup.val() {
            self.called.next = self.setup.val().address.into();
        }
        match self.called.val().form.index() {
            0 => self.variable_bits.d.next = 8.into(),
            1 => self.variable_bits.d.next = 24.into(),
            _ => self.variable_bits.d.next = 48.into(),
        }
        match self.sent_to.val().form.index() {
            0 => self.data_type.next = self.sent_to.val().to_bits::<50>().get_bits::<2>(38),
            1 => self.data_type.next = self.sent_to.val().to_bits::<50>().get_bits::<2>(22),
            _ => self.data_type.next = self.message.val().after_address,
        }
        self.ss_pdus.next = self.facility.val().count;
        if self.facility.val().routeing == 3 {
            self.ss_pdus.next = self.facility.val().count_after_mni;
        }

        // Each position is the fixed fields' bits, plus the token's 17 or 11, less one.
        self.nearest.d.next.token = Token::Options;
        self.nearest.d.next.position = (28 + 16).into();
        self.nearest.d.next.entries = self.ss_pdus.val();
        self.nearest.d.next.o_bit_optional = self.setup.val().pdu_type == self.u_facility.val();
        if self.setup.val().pdu_type == self.u_status.val() {
            self.nearest.d.next.position = (27 + 16).into();
        } else if self.setup.val().pdu_type == self.u_sds_data.val() {
            match self.data_type.val().index() {
                0 => self.nearest.d.next.position = (13 + 16 + 16).into(),
                1 => self.nearest.d.next.position = (13 + 32 + 16).into(),
                2 => self.nearest.d.next.position = (13 + 64 + 16).into(),
                _ => {
                    self.nearest.d.next.token = Token::UserData;
                    self.nearest.d.next.position = (13 + 10).into();
                }
            }
        } else if self.setup.val().pdu_type == self.u_facility.val() {
            self.variable_bits.d.next = 0.into();
            if self.facility.val().routeing == 3 {
                self.variable_bits.d.next = 24.into();
            }
            self.nearest.d.next.position = (11 + 16).into();
            if self.ss_pdus.val() != 0 {
                self.nearest.d.next.token = Token::SsPdu;
                self.nearest.d.next.position = (11 + 10).into();
            }
        }
        self.position.d.next = self.nearest.q.val().position + self.variable_bits.q.val();
        self.opening.next = self.nearest.q.val();
        self.opening.next.position = self.position.q.val();

        if self.pdu.val().finish {
            self.held.d.next = self.request.val();
            self.held.d.next.setup = self.is_setup.val();
            self.held.d.next.data = self.setup.val().circuit_mode != 0;
            self.held.d.next.group_call = self.setup.val().communication_type != 0;
            self.held.d.next.top_priority = self.setup.val().priority == 15;
            self.held.d.next.area_number = self.setup.val().area_selection.to_bits();
            self.held.d.next.area_owner = Owner::Caller;
            if self.setup.val().communication_type != 0 {
                self.held.d.next.area_owner = Owner::Called;
            }

            self.held.d.next.short = self.called.val().form == 0;
            self.held.d.next.short_number = self.called.val().to_bits::<50>().get_bits::<8>(40);
            self.held.d.next.ssi = self.called.val().ssi;
            self.held.d.next.mcc = self.settings.val().mcc;
            self.held.d.next.mnc = self.settings.val().mnc;
            if self.called.val().form == 2 {
                self.held.d.next.mcc = self.called.val().mcc;
                self.held.d.next.mnc = self.called.val().mnc;
            }

            if self.setup.val().pdu_type == self.u_facility.val() {
                self.held.d.next.outcome = Outcome::Facility;
            } else if !self.is_setup.val()
                && self.setup.val().pdu_type != self.u_status.val()
                && self.setup.val().pdu_type != self.u_sds_data.val()
            {
                self.held.d.next.outcome = Outcome::Pass;
            } else if self.called.val().form == 3 {
                self.held.d.next.outcome = Outcome::Malformed;
            } else {
                self.held.d.next.outcome = Outcome::Allow;
            }
        }
        self.call.next = self.held.q.val();
    }
}
