//! Definition, interrogation and assignment of areas (EN 300 392-12-8).

use tetrascreen_pdu::Bits;

use super::service::{Context, Service, Support};

pub(super) struct AreaDefinition;

impl Service for AreaDefinition {
    fn handle(&self, _: &mut Context<'_>, _: Bits<'_>) -> Support {
        Support::ActionNotSupported
    }
}
