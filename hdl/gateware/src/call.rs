//! The record that travels down the pipeline.

use crate::prelude::*;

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
    /// All that is known about one request. Each stage fills in its part and passes the whole on; synthesis
    /// drops a field after the last stage that reads it.
    Call {
        /// High for one clock, and the other fields mean nothing without it. Calls are at least 16 clocks apart.
        valid: bool,
        /// `Allow` until a stage decides otherwise, and final from then on.
        outcome: Outcome,

        /// The request ended a batch.
        last: bool,
        /// The request came over the link, not the direct port.
        from_link: bool,
        /// The request's tag.
        tag: u16[13],
        /// The tables' generation when the request arrived.
        generation: u16[16],
        /// The tables were in force when the request arrived.
        in_force: bool,
        /// The clock count when the request arrived.
        arrived: u8[7],

        /// The sender's SSI.
        caller: u32[24],
        /// The caller's site is known.
        has_site: bool,
        /// The site that the PDU came from, or else the registered one.
        site: u16[13],

        /// A U-SETUP, rather than a U-STATUS or U-SDS-DATA.
        setup: bool,
        /// The circuit mode is not speech.
        data: bool,
        /// The communication type is not individual.
        group_call: bool,
        /// The call priority is 15.
        top_priority: bool,
        /// The area that is invoked, or 0.
        area_number: u8[8],
        /// Whose area that is.
        area_owner: Owner,
        /// There is a facility element other than the first INVOKE.
        other_facility: bool,

        /// A short number was dialled.
        short: bool,
        /// That number.
        short_number: u8[8],
        /// The called SSI.
        ssi: u32[24],
        /// The called country code.
        mcc: u16[10],
        /// The called network code.
        mnc: u16[14],
        /// There is an external number.
        has_external: bool,
        /// The external number, as a digit string.
        external: u128[96],

        /// The caller is registered.
        caller_registered: bool,
        /// Where.
        caller_site: u16[13],
        /// The caller's closed user group.
        caller_group: u16[9],
        /// The caller's barring list.
        barring: u8[8],
        /// The caller's short-number list.
        short_numbers: u16[11],
        /// The caller's area set.
        caller_areas: u16[10],

        /// The external number is that of the short number's entry.
        entry_external: bool,
        /// The entry's override of barring applies.
        override_barring: bool,
        /// The entry's override of outgoing call authorization applies.
        override_cad: bool,

        /// The called identity is in the home network.
        home: bool,
        /// It is, and there is no external number. Otherwise the `called_` fields are zero.
        internal: bool,
        /// The table lacks the called party and is not complete, so the other `called_` fields are unknown.
        called_on_host: bool,
        /// The called party is registered.
        called_registered: bool,
        /// Where.
        called_site: u16[13],
        /// The called party's closed user group.
        called_group: u16[9],
        /// The called party's area set.
        called_areas: u16[10],

        /// The call is exempt from barring and area selection.
        emergency: bool,
        /// The result of area selection.
        area: AreaResult,
    }
}
