use super::contents::Content;
use crate::blocks::Collector;
use crate::prelude::*;

in_wire_order! {
    /// The start of an uplink facility element (EN 300 392-9, table 2).
    Container {
        /// 0 is the sender's SwMI, 1 and 2 are the called party's, and 3 is the one that the MNI names.
        routeing: u8[2],
        /// If the routeing is 3, the country code of the SwMI that the element is for.
        mcc: u16[10],
        /// Its network code.
        mnc: u16[14],
        /// An [`Invoke`], if the routeing is 3.
        after_mni: u32[19],
        /// Whatever follows.
        rest: u64[51],
    }
}

in_wire_order! {
    /// The start of an SS PDU, read as area selection's INVOKE (EN 300 392-12-8, table 16).
    Invoke {
        /// SS type.
        ss_type: u8[6],
        /// The service's PDU type.
        pdu_type: u8[5],
        /// Selected area number.
        area_number: u8[8],
    }
}

/// Looks among the facility elements for the first INVOKE of area selection.
#[derive(LogicBlock, Default)]
pub struct Facility {
    pub clock: Signal<In, Clock>,
    pub content: Signal<In, Content>,
    pub settings: Signal<In, SettingsWord>,
    /// 0 if nothing is invoked. The outputs are final two clocks after the element's last byte.
    pub area_number: Signal<Out, Bits<8>>,
    pub area_owner: Signal<Out, Owner>,
    /// There is another facility element.
    pub other: Signal<Out, Bit>,
    collector: Collector,
    /// The element is long enough for an INVOKE, without an MNI and with one. It may lack its O-bit.
    long_enough: DFF<Bit>,
    long_enough_with_mni: DFF<Bit>,
    collected: DFF<Bit>,
    invoked: DFF<Bit>,
    number: DFF<Bits<8>>,
    owner: DFF<Owner>,
    saw_other: DFF<Bit>,
    container: Signal<Local, Container>,
    ss_pdu: Signal<Local, Invoke>,
    complete: Signal<Local, Bit>,
    identifier: Const<4, 3>,
    area_selection: Const<6, 8>,
    invoke: Const<5, 12>,
}

impl Logic for Facility {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, collector);
        dff_setup!(
            self,
            clock,
            long_enough,
            long_enough_with_mni,
            collected,
            invoked,
            number,
            owner,
            saw_other
        );
        self.collector.clear.next = self.content.val().opens;
        self.collector.valid.next = self.content.val().valid;
        self.collector.data.next = self.content.val().data;
        if self.content.val().opens {
            self.long_enough.d.next = self.content.val().length >= 22;
            self.long_enough_with_mni.d.next = self.content.val().length >= 46;
        }
        self.collected.d.next = self.content.val().identifier == self.identifier.val()
            && self.content.val().valid
            && self.content.val().last;

        self.container.next = self.collector.bytes.val().into();
        self.ss_pdu.next = self.collector.bytes.val().get_bits::<19>(75).into();
        self.complete.next = self.long_enough.q.val();
        if self.container.val().routeing == 3 {
            self.ss_pdu.next = self.container.val().after_mni.into();
            self.complete.next = self.long_enough_with_mni.q.val();
        }

        // Until there is an INVOKE, every element's fields are kept in case it turns out to be one.
        if !self.invoked.q.val() {
            self.number.d.next = self.ss_pdu.val().area_number;
            self.owner.d.next = Owner::Caller;
            if self.container.val().routeing == 1 || self.container.val().routeing == 2 {
                self.owner.d.next = Owner::Called;
            } else if self.container.val().routeing == 3
                && (self.container.val().mcc != self.settings.val().mcc
                    || self.container.val().mnc != self.settings.val().mnc)
            {
                self.owner.d.next = Owner::Elsewhere;
            }
        }
        if self.collected.q.val() {
            if !self.invoked.q.val()
                && self.complete.val()
                && self.ss_pdu.val().ss_type == self.area_selection.val()
                && self.ss_pdu.val().pdu_type == self.invoke.val()
            {
                self.invoked.d.next = true;
            } else {
                self.saw_other.d.next = true;
            }
        }
        if self.content.val().start {
            self.invoked.d.next = false;
            self.saw_other.d.next = false;
        }

        self.area_number.next = 0.into();
        if self.invoked.q.val() {
            self.area_number.next = self.number.q.val();
        }
        self.area_owner.next = self.owner.q.val();
        self.other.next = self.saw_other.q.val();
    }
}
