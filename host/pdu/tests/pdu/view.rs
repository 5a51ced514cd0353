//! The view against the typed parser, on PDUs that are random, and often damaged.

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use tetrascreen_pdu::cmce::{Address, CommunicationType, Downlink, ElementId, Type3, Uplink, UplinkFacility};
use tetrascreen_pdu::ss::area_selection::Invoke;
use tetrascreen_pdu::ss::boc::Define;
use tetrascreen_pdu::view::{Dialled, View};
use tetrascreen_pdu::{BitBuf, Pdu};

struct Builder<'a>(BitBuf, &'a mut ChaCha8Rng);

impl Builder<'_> {
    fn noise(&mut self, len: u32) {
        self.0.extend((0..len).map(|_| self.1.random::<bool>()));
    }

    /// Writes a random number below `limit`, and returns it.
    fn number(&mut self, width: u32, limit: u32) -> u32 {
        let number = self.1.random_range(0..limit);
        self.0.push_value(number, width);
        number
    }

    fn address(&mut self) {
        let kind = self.number(2, 3);
        self.noise([8, 24, 48][kind as usize]);
    }

    fn routeing(&mut self) {
        let len = if self.number(2, 4) == 3 { 24 } else { 0 };
        self.noise(len);
    }

    fn counted_noise(&mut self) {
        let len = self.number(11, 40);
        self.noise(len);
    }

    fn element(&mut self) {
        let id = *[2, 3, 3, 3, 6, 15].choose(self.1).unwrap();
        let mut contents = Builder(BitBuf::new(), self.1);
        match id {
            2 => (0..contents.1.random_range(1..=25)).for_each(|_| _ = contents.number(4, 13)),
            3 if contents.1.random() => {
                contents.routeing();
                contents.0.push_value(8 << 5 | 12, 11);
                contents.number(8, 4);
                let len = contents.1.random_range(0..3);
                contents.noise(len);
            }
            _ => {
                let len = contents.1.random_range(0..30);
                contents.noise(len);
            }
        }
        let contents = contents.0;
        self.0.push_value(1 << 15 | id << 11 | contents.len() as u32, 16);
        self.0.extend(contents.as_bits().iter());
    }
}

fn random_pdu(rng: &mut ChaCha8Rng) -> BitBuf {
    let kind = *[7, 7, 8, 15, 16].choose(rng).unwrap();
    let mut pdu = Builder(BitBuf::new(), rng);
    pdu.0.push_value(kind, 5);
    if kind == 16 {
        pdu.routeing();
        (0..pdu.number(4, 4)).for_each(|_| pdu.counted_noise());
    } else {
        pdu.noise(if kind == 7 { 21 } else { 4 });
        pdu.address();
    }
    match kind {
        8 => pdu.noise(16),
        15 => match pdu.number(2, 4) {
            3 => pdu.counted_noise(),
            data_type => pdu.noise(16 << data_type),
        },
        _ => {}
    }
    if pdu.number(1, 2) == 1 {
        (0..pdu.1.random_range(0..4)).for_each(|_| pdu.element());
        pdu.0.push(false);
    }
    let mut bits: Vec<_> = pdu.0.as_bits().iter().collect();
    let place = rng.random_range(0..bits.len());
    match rng.random_range(0..8) {
        0 => bits.truncate(place),
        1 => _ = bits.pop(),
        2 | 3 => bits[place] ^= true,
        _ => {}
    }
    bits.into_iter().collect()
}

fn assert_dialled(dialled: Dialled, called: Address, elements: &[Type3<UplinkFacility>]) {
    let external = elements.iter().find_map(|element| match element {
        Type3::ExternalNumber(digits) => Some(*digits),
        _ => None,
    });
    assert_eq!((dialled.address, dialled.external), (called, external));
}

#[test]
fn the_view_agrees_with_the_typed_parser() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let (mut malformed, mut invokes) = (0, 0);
    for _ in 0..50_000 {
        let pdu = random_pdu(&mut rng);
        match (View::parse(pdu.as_bits()), Uplink::parse(pdu.as_bits())) {
            (Some(View::Setup(view)), Ok(Uplink::Setup(typed))) => {
                assert_dialled(view.dialled, typed.called, &typed.elements);
                assert_eq!((view.area, view.priority), (typed.area_selection.number(), typed.priority));
                assert_eq!(view.circuit_mode, typed.basic_service.circuit_mode);
                assert_eq!(
                    view.group_call,
                    typed.basic_service.communication != CommunicationType::Individual
                );
                let facilities: Vec<_> = typed
                    .elements
                    .iter()
                    .filter_map(|element| match element {
                        Type3::Facility(it) => {
                            Some(Invoke::parse(it.pdu.as_bits()).ok().map(|pdu| (it.routeing, pdu.area)))
                        }
                        Type3::Other(ElementId::FACILITY, _) => Some(None),
                        _ => None,
                    })
                    .collect();
                assert_eq!(view.invoke, facilities.iter().find_map(|&invoke| invoke), "{pdu}");
                assert_eq!(view.other_facilities, facilities.len() > view.invoke.iter().count(), "{pdu}");
                invokes += view.invoke.iter().count();
            }
            (Some(View::Message(view)), Ok(Uplink::Status(it))) => {
                assert_dialled(view, it.called, &it.elements)
            }
            (Some(View::Message(view)), Ok(Uplink::SdsData(it))) => {
                assert_dialled(view, it.called, &it.elements)
            }
            (Some(View::Facility), Ok(Uplink::Facility(_))) => {}
            (Some(View::Other), _) => {
                assert!(!["00111", "01000", "01111", "10000"].contains(&&pdu.to_string()[..5]), "{pdu}");
            }
            (None, Err(_)) => malformed += 1,
            (view, typed) => panic!("{pdu}: {view:?} but {typed:?}"),
        }
    }
    assert!(
        (5_000..25_000).contains(&malformed) && invokes > 1_000,
        "{malformed} malformed, {invokes} INVOKEs"
    );
}

#[test]
fn whatever_is_read_from_noise_can_be_written() {
    fn survives<P: Pdu>(noise: &BitBuf) -> usize {
        let Ok(pdu) = P::parse(noise.as_bits()) else { return 0 };
        let written = pdu.emit().unwrap();
        assert_eq!(P::parse(written.as_bits()).unwrap().emit(), Ok(written));
        1
    }
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut read = [0; 3];
    for _ in 0..10_000 {
        let noise = BitBuf::from_iter((0..rng.random_range(0..300)).map(|_| rng.random_bool(0.3)));
        read[0] += survives::<Uplink>(&noise);
        read[1] += survives::<Downlink>(&noise);
        read[2] += survives::<Define>(&crate::bits(&format!("010010 0001 {noise}")));
    }
    assert!(read.iter().all(|&count| count > 500), "{read:?}");
}
