use crate::blocks::Delay;
use crate::prelude::*;
use crate::tables::{Message, Table};

const INDEX: usize = Table::<SiteIndexWord>::LATENCY;
const READ: usize = Table::<SiteWord>::LATENCY;

record! {
    /// What the tables know of a site.
    Located {
        /// Whether the site is listed. If the call has no such site, this is `Unlisted`, or `OnHost` if the host
        /// may know it.
        listing: Listing,
        /// Its number.
        site: u16[13],
        /// Where it is, if it is `Located`.
        position: SiteWord,
    }
}

/// Looks a site up. It can start on every clock.
#[derive(LogicBlock, Default)]
pub struct Sites {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// Looks `place` up.
    pub read: Signal<In, Bit>,
    pub place: Signal<In, Place>,
    pub located: Signal<Out, Located>,
    index: Table<SiteIndexWord>,
    positions: Table<SiteWord>,
    indexed: Delay<Bit, INDEX>,
    waiting: Delay<Place, INDEX>,
    listed: Delay<Located, READ>,
}

impl Sites {
    pub const LATENCY: usize = INDEX + READ;
}

impl Logic for Sites {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, index, positions, indexed, waiting, listed);
        self.index.ring_in.next = self.ring_in.val();
        self.positions.ring_in.next = self.index.ring_out.val();
        self.ring_out.next = self.positions.ring_out.val();
        self.index.read.next = self.read.val();
        self.index.address.next = self.place.val().site.to_bits();
        self.indexed.d.next = self.read.val();
        self.waiting.d.next = self.place.val();

        self.positions.read.next = self.indexed.q.val();
        self.positions.address.next = self.index.word.val().address.to_bits();
        self.listed.d.next = 0.into();
        self.listed.d.next.site = self.waiting.q.val().site;
        if self.waiting.q.val().known {
            self.listed.d.next.listing = self.index.word.val().listing;
        } else if self.waiting.q.val().on_host {
            self.listed.d.next.listing = Listing::OnHost;
        }

        self.located.next = self.listed.q.val();
        self.located.next.position = self.positions.word.val();
    }
}
