//! What only an embedding SwMI can tell a screener: calls under way, and messages from other SwMIs.

use tetrascreen::pdu::Pdu;
use tetrascreen::pdu::cmce::{CallId, Routeing, UplinkFacility};
use tetrascreen::pdu::ss::boc::{Define, Definition, Restrictions, Service};
use tetrascreen::swmi::{CallError, CallEvent, CallInput, CallRoute, Route};
use tetrascreen::{BitBuf, Event, Mni, Outcome, Reason, Request, Screener, SiteId, Ssi, Tsi, network_file};

use crate::support::{HOME, u_setup};

const NEAR: Mni = Mni::new(901, 1).unwrap();
const FAR: Mni = Mni::new(901, 2).unwrap();
const DISPATCHER: Ssi = Ssi::new(100).unwrap();
const DRIVER: Ssi = Ssi::new(2001).unwrap();

fn screener(file: &str) -> Screener {
    Screener::new(network_file::read(file.as_bytes(), "test").unwrap())
}

/// The dispatcher, in a call with the far SwMI, bars a driver there. `send` gives that DEFINE to the near SwMI.
fn assert_bars_across_the_isi(send: impl Fn(&mut Screener, CallRoute, BitBuf) -> Vec<Event>) {
    let mut near = screener(
        "network = { mcc = 901, mnc = 1, peers = [{ mcc = 901, mnc = 2 }] }
         subscribers = [{ ssi = 100, site = 1 }]",
    );
    let mut far = screener(
        "subscribers = [{ ssi = 2001 }]
         [network]
         mcc = 901
         mnc = 2
         peers = [{ mcc = 901, mnc = 1 }]
         foreign_authorities = [{ mcc = 901, mnc = 1, ssi = 100, may_define = [2001] }]",
    );
    let define = Define {
        subscribers: Tsi { mni: FAR, ssi: DRIVER }.into(),
        definition: Definition::Addition(Restrictions {
            services: vec![Service::Speech],
            ..Restrictions::default()
        }),
        deliver: false,
        acknowledge: false,
    };

    let mut events = send(&mut near, CallRoute::new(FAR, FAR), define.emit().unwrap());
    let mut answered = Vec::new();
    while let Some(event) = events.pop() {
        match event {
            Event::Isi { to: FAR, message } => events.extend(far.handle_isi(NEAR, &message)),
            Event::Isi { to: NEAR, message } => events.extend(near.handle_isi(FAR, &message)),
            Event::Transmit { to, .. } | Event::Attach { to, .. } => answered.push(to),
            _ => {}
        }
    }

    assert_eq!(answered, [DISPATCHER]);
    let call: BitBuf = u_setup(2500, 0, 0).parse().unwrap();
    let outcome = far.screen(&Request::new(DRIVER, call.as_bits())).outcome;
    assert_eq!(outcome, Outcome::Reject(Reason::BarredService));
}

#[test]
fn a_define_in_a_u_info_goes_to_the_far_end_of_the_call() {
    assert_bars_across_the_isi(|near, route, define| {
        // Call 9, no modify element, and a facility element that is routed to the end SwMI.
        let u_info = format!("00101 00000000001001 0 1 0 1 0011 {:011b} 01 {define} 0", define.len() + 2);
        let u_info: BitBuf = u_info.parse().unwrap();
        near.screen_in_call(&Request::new(DISPATCHER, u_info.as_bits()).authenticated(true), route).events
    });
}

#[test]
fn so_does_one_that_the_swmi_has_parsed_by_itself() {
    assert_bars_across_the_isi(|near, route, pdu| {
        let unread = BitBuf::default();
        let request = Request::new(DISPATCHER, unread.as_bits()).authenticated(true);
        near.handle_facilities(&request, route, vec![UplinkFacility { routeing: Routeing::EndSwmi, pdu }])
    });
}

#[test]
fn a_deferred_call_is_settled_when_the_called_user_is_found() {
    let mut screener = screener(&format!(
        "sites = [{{ id = 1, lat = 1, lon = 1 }}, {{ id = 2, lat = 2, lon = 2 }}]
         areas.yard = {{ sites = [1] }}
         subscribers = [{{ ssi = 2001, areas = {{ 1 = 'yard' }} }}]
         {HOME}"
    ));
    let (id, setup) = (CallId::new(9).unwrap(), u_setup(2500, 1, 0).parse::<BitBuf>().unwrap());
    let request = Request::new(DRIVER, setup.as_bits());
    let mut found_at = |site| {
        let verdict = screener.screen(&request).verdict;
        assert_eq!(screener.handle_call(id, CallInput::Originated(request, verdict)), Ok(vec![]));
        screener.handle_call(id, CallInput::Route(Route::User(SiteId::new(site)))).unwrap()
    };

    assert_eq!(found_at(1), [Event::Call(id, CallEvent::Proceed)]);
    assert!(matches!(found_at(2)[..], [Event::Call(_, CallEvent::Release(..))]));
    assert_eq!(screener.handle_call(id, CallInput::Connecting), Err(CallError::UnknownCall));
}
