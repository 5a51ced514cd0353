//! A board that loses its host.

use std::time::Duration;

use tetrascreen::driver::Ethernet;

use crate::rig::{BOARD, Rig, datagram, read_reply, udp_frame, verdicts};

const CLOCKS_PER_MILLISECOND: u64 = 125_000;

/// Whether a client gets the software engine's verdicts. If not, all of them must be "ask the host".
fn decides(rig: &mut Rig) -> bool {
    let calls = rig.calls(4, 64);
    rig.phy().send(&udp_frame(&datagram(1, &calls)));
    let (_, answers) = read_reply(&rig.settle()[0]);
    let asks_host = answers.iter().all(Option::is_none);
    assert!(asks_host || answers.iter().zip(verdicts(&calls)).all(|(got, due)| got.is_none() || *got == due));
    !asks_host
}

fn run_until(rig: &mut Rig, clock: u64) {
    while rig.board().now() < clock {
        rig.board().tick();
    }
}

#[test]
fn a_lease_runs_out_on_time_and_only_the_host_that_loaded_the_board_renews_it() {
    let mut rig = Rig::silent(0.0);
    let length = Duration::from_millis(1);
    rig.device.set_ethernet(Ethernet::new(BOARD).unwrap().lease(length).unwrap()).unwrap();
    let (granted, generation) = (rig.board().now(), rig.device.generation());

    run_until(&mut rig, granted + CLOCKS_PER_MILLISECOND * 9 / 10);
    assert!(decides(&mut rig));
    run_until(&mut rig, granted + CLOCKS_PER_MILLISECOND);
    assert!(!decides(&mut rig));

    // Reading is all that `device show` does.
    let lease = rig.device.lease().unwrap().unwrap();
    assert_eq!((lease.length, lease.expired), (length, true));
    assert!(!decides(&mut rig));

    rig.device.maintain(&rig.network);
    assert!(decides(&mut rig));
    assert_eq!(rig.device.generation(), generation);

    rig.device.set_ethernet(Ethernet::new(BOARD).unwrap()).unwrap();
    let later = rig.board().now() + CLOCKS_PER_MILLISECOND * 11 / 10;
    run_until(&mut rig, later);
    assert!(decides(&mut rig), "settings without a lease take it away");
}
