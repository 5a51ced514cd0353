//! The four supplementary services, and their registry.

pub mod ap;
pub mod area_selection;
pub mod boc;
pub mod sna;

use tetrascreen_pdu::ss::SsType;

use super::common::service::Service;

/// The services, in the order of their invocation (EN 300 392-9, clause 6). AP has no place there.
pub(crate) const SERVICES: [(SsType, &dyn Service); 4] = [
    (SsType::SNA, &sna::Sna),
    (SsType::BOC, &boc::Boc),
    (SsType::AS, &area_selection::AreaSelection),
    (SsType::AP, &ap::Ap),
];

/// The service of that type, if it is implemented here.
pub(crate) fn service(ss_type: SsType) -> Option<&'static dyn Service> {
    SERVICES.into_iter().find_map(|(known, service)| (known == ss_type).then_some(service))
}
