//! Definition and interrogation of access priority (prETS 300 392-12-9).

use tetrascreen_pdu::Bits;

use super::service::{Context, Service, Support};

pub(super) struct Ap;

impl Service for Ap {
    fn handle(&self, _: &mut Context<'_>, _: Bits<'_>) -> Support {
        Support::ActionNotSupported
    }
}
