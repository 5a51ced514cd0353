//! Definition, interrogation and assignment of short numbers (prETS 300 392-12-7).

use tetrascreen_pdu::Bits;

use super::service::{Context, Service, Support};

pub(super) struct Sna;

impl Service for Sna {
    fn handle(&self, _: &mut Context<'_>, _: Bits<'_>) -> Support {
        Support::ActionNotSupported
    }
}
