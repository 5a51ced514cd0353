implements!(driver::Device<driver::Serial>: Debug + Send);
implements!(pdu::cmce::Type3<pdu::cmce::UplinkFacility>: Clone + Debug + Eq + Send + Sync);
implements!(pdu::ss::Masked<pdu::ShortNumber>: Clone + Debug + Eq + Hash + Send + Sync + From<pdu::ss::Repeated<pdu::ShortNumber>>);
implements!(pdu::ss::Repeated<pdu::ShortNumber>: Clone + Debug + Eq + Hash + Send + Sync);
implements!(pdu::ss::CharacterString<4>: Clone + Debug + Eq + Hash + Send + Sync);
const _: () = { fn f(a: &pdu::ss::Repeated<pdu::ShortNumber>) -> impl Iterator<Item = pdu::ShortNumber> { a.iter() } };
const _: () = { fn f(a: &pdu::ss::Masked<pdu::ShortNumber>) -> impl Iterator<Item = pdu::ShortNumber> { a.iter() } };
const _: () = { fn f(a: &pdu::ss::Repeated<pdu::ShortNumber>) -> Option<usize> { a.count() } };
const _: () = { fn f(a: pdu::ss::Repeated<pdu::ShortNumber>, b: impl FnMut(pdu::ShortNumber) -> bool) -> pdu::ss::Masked<pdu::ShortNumber> { pdu::ss::Masked::picking(a, b) } };
