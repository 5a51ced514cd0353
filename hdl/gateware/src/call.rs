//! The records that pass from stage to stage.

use crate::prelude::*;

record! {
    /// A request's header.
    Request {
        /// There is a call on this clock.
        valid: bool,
        /// The request came over the link, not the direct port.
        from_link: bool,
        /// The request's tag.
        tag: u16[13],
        /// The sender's SSI.
        caller: u32[24],
        /// Whether `site` is given.
        has_site: bool,
        /// The site that the PDU came from.
        site: u16[13],
    }
}

choice! {
    /// The PDUs that screening tells apart.
    PduType {
        /// One that is not screened.
        Other,
        /// U-SETUP.
        Setup,
        /// U-STATUS.
        Status,
        /// U-SDS-DATA.
        ShortData,
        /// U-FACILITY.
        Facility,
    }
}

choice! {
    /// Whose definitions an area number refers to.
    Owner {
        /// The caller's.
        Caller,
        /// The called user's or group's.
        Called,
        /// Those of another network.
        Elsewhere,
    }
}

record! {
    /// The called party, as the PDU gives it.
    Address {
        /// It is a short number, which is then in the top 8 bits of `ssi`.
        short: bool,
        /// The called SSI.
        ssi: u32[24],
        /// Its country code, filled in for the home network too.
        mcc: u16[10],
        /// Its network code, likewise.
        mnc: u16[14],
    }
}

record! {
    /// What else the parser finds in a PDU.
    Pdu {
        /// `Allow` if the PDU is one to screen. Otherwise this is the verdict.
        outcome: Outcome,
        /// Its type.
        kind: PduType,
        /// The circuit mode is not speech.
        data: bool,
        /// It is a U-SETUP whose communication type is not individual.
        group_call: bool,
        /// It has call priority 15, or an emergency status.
        urgent: bool,
        /// An external number was dialled.
        has_external: bool,
        /// The area that is invoked, or 0.
        area_number: u8[8],
        /// Whose area that is.
        area_owner: Owner,
        /// It is a U-SETUP with a facility element other than the first INVOKE.
        other_facility: bool,
    }
}

record! {
    /// An external number as it was dialled.
    Dialled {
        /// Its digits, the first in the top four bits. Anything may follow the last.
        digits: u128[96],
        /// Its last nine digits, the last in the lowest four bits. Anything may precede the first.
        tail: u64[36],
        /// How many digits it has, or 0 if there is no number.
        length: u8[5],
    }
}

record! {
    /// An external number as barring compares it.
    Number {
        /// Its first 17 digits, padded with `END`.
        digits: u128[68],
        /// The dial plan gives it no such form here, so only the host can apply barring strings to it.
        irregular: bool,
    }
}

record! {
    /// The forms of a dialled number that are compared with emergency numbers. Each ends as the others do.
    Forms {
        /// The last eight digits.
        tail: u32[32],
        /// Bit `n` says that a form has `n` digits. Bit 0 stands for no number at all.
        lengths: u32[25],
        /// The dial plan may give further forms.
        incomplete: bool,
    }
}

record! {
    /// Where a call or message goes, once any short number is expanded.
    Destination {
        /// `Allow`, unless the short number settles the verdict.
        outcome: Outcome,
        /// The called SSI.
        ssi: u32[24],
        /// Its country code.
        mcc: u16[10],
        /// Its network code.
        mnc: u16[14],
        /// The short number's entry has an external number.
        entry_external: bool,
        /// The entry overrides barring.
        override_barring: bool,
        /// It overrides outgoing call authorization by dispatcher.
        override_cad: bool,
        /// It overrides the called party's `accepts_from`.
        override_incoming: bool,
        /// It is an emergency destination for an individual call or a message.
        emergency: bool,
        /// The same for a group call.
        group_emergency: bool,
    }
}

record! {
    /// A site that may not be known.
    Place {
        /// `site` is valid.
        known: bool,
        /// If it is not, the host may know the site.
        on_host: bool,
        /// The site.
        site: u16[13],
    }
}

record! {
    /// A request with both of its parties looked up: all that the rules need, but for the external number.
    Call {
        /// There is a call on this clock.
        valid: bool,
        /// `Allow`, unless the PDU or its short number has settled the verdict.
        outcome: Outcome,
        /// See [`Request`].
        from_link: bool,
        /// The request's tag.
        tag: u16[13],

        /// The PDU's type.
        kind: PduType,
        /// The circuit mode is not speech.
        data: bool,
        /// It is a U-SETUP whose communication type is not individual.
        group_call: bool,
        /// The sender claims an emergency, by a priority or a status that the network takes for one.
        claims_emergency: bool,
        /// The area that is invoked, or 0.
        area_number: u8[8],
        /// Whose area that is.
        area_owner: Owner,
        /// See [`Pdu`].
        other_facility: bool,

        /// The sender's SSI.
        caller: u32[24],
        /// Whether the sender may use the network.
        standing: Standing,
        /// The site that the PDU came from, or else the registered one.
        caller_place: Place,
        /// The caller's closed user group.
        caller_group: u16[9],
        /// The caller's barring list.
        barring: u8[8],
        /// The caller's area set.
        caller_areas: u16[10],

        /// The called SSI.
        ssi: u32[24],
        /// Its country code.
        mcc: u16[10],
        /// Its network code.
        mnc: u16[14],
        /// That is the home network.
        home: bool,
        /// There is an external number.
        has_external: bool,
        /// It is that of the short number's entry.
        entry_external: bool,
        /// The entry is an emergency destination for this call.
        entry_emergency: bool,
        /// The entry's override of barring applies.
        override_barring: bool,
        /// Its override of outgoing call authorization applies.
        override_cad: bool,
        /// Its override of `accepts_from` applies.
        override_incoming: bool,

        /// Whom the called identity accepts. This and the next three mean nothing unless it is `home`.
        accepts_from: u8[8],
        /// Where it is registered.
        called_place: Place,
        /// Its closed user group.
        called_group: u16[9],
        /// Its area set.
        called_areas: u16[10],
    }
}
