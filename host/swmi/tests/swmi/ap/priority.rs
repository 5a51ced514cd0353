//! The PDU priority that follows from the levels (6.6.2).

use tetrascreen_swmi::{Access, Profile, Urgency};

use super::*;

fn priorities(pairs: &[(Service, Levels)], access: Access) -> [u8; 3] {
    let mut profile = Profile::new(Kind::Subscriber);
    profile.access_priority = Some(Arc::new(pairs.iter().copied().collect()));
    [Urgency::Low, Urgency::High, Urgency::Emergency].map(|urgency| profile.pdu_priority(access, urgency))
}

#[test]
fn pdu_priority_without_levels_is_the_default() {
    for (access, expected) in [
        (Access::Setup(Service::Speech), [0, 4, 7]),
        (Access::InCall(Service::Speech), [2, 4, 7]),
        (Access::ShortData, [1, 4, 7]),
        (Access::Status, [1, 4, 7]),
        (Access::Facility, [1, 4, 7]),
        (Access::Restore, [5, 5, 5]),
        (Access::Clearing, [6, 6, 6]),
    ] {
        assert_eq!(priorities(&[], access), expected, "{access:?}");
    }
}

#[test]
fn pdu_priority_follows_the_levels() {
    let some =
        [(Service::Speech, levels(3, 5)), (Service::Data, levels(1, 2)), (Service::Status, levels(0, 6))];
    for (access, expected) in [
        (Access::Setup(Service::Speech), [1, 3, 7]),
        (Access::InCall(Service::Speech), [3, 5, 7]),
        (Access::Setup(Service::Data), [0, 0, 7]),
        (Access::Status, [0, 6, 7]),
        (Access::ShortData, [1, 4, 7]),
        (Access::Facility, [1, 4, 7]),
    ] {
        assert_eq!(priorities(&some, access), expected, "{access:?}");
    }
    assert_eq!(priorities(&[(Service::All, levels(3, 5))], Access::Facility), [3, 5, 7]);
}
