//! What the device has counted.

use tetrascreen_layout::Record;
use tetrascreen_layout::link::{Access, Command, LinkEvent};
use tetrascreen_layout::screening::Outcome;
use tetrascreen_layout::tables::{CounterWord, TableId};

use crate::protocol::Connection;
use crate::{Error, Link};

/// A device's counts since it was configured. A request that had to be sent again may be counted again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Calls and messages that went ahead.
    pub allowed: u64,
    /// Short numbers from a sender who has no list.
    pub sna_not_subscribed: u64,
    /// Short numbers that the sender's list lacks.
    pub sna_not_defined: u64,
    /// Calls and messages from a suspended sender.
    pub suspended: u64,
    /// Calls and messages from a sender who is not a listed subscriber, where the network rejects those.
    pub not_listed: u64,
    /// Calls and messages from a sender whom the called user or group does not accept.
    pub not_accepted: u64,
    /// Calls barred for leaving a closed user group.
    pub barred_outside_group: u64,
    /// Calls barred for their basic service.
    pub barred_service: u64,
    /// Calls barred for the called identity or external number.
    pub barred_address: u64,
    /// Calls outside the selected area.
    pub outside_area: u64,
    /// PDUs that could not be parsed.
    pub malformed: u64,
    /// U-FACILITY PDUs, for the control plane.
    pub handled: u64,
    /// PDUs that are not screened.
    pub passed: u64,
    /// Requests that the gateware left to the host.
    pub asked_host: u64,
    /// Frames that arrived intact.
    pub frames_accepted: u64,
    /// Frames with a wrong CRC, encoding or size.
    pub frames_damaged: u64,
    /// Frames that found the receive queue full.
    pub frames_overrun: u64,
    /// Intact frames whose command was refused.
    pub frames_refused: u64,
}

impl Counters {
    pub(super) fn ask(connection: &mut Connection<impl Link>) -> Result<Self, Error> {
        let outcomes = read(connection, TableId::OutcomeCounters, Outcome::ALL.len())?;
        let events = read(connection, TableId::LinkCounters, LinkEvent::ALL.len())?;
        Ok(Self {
            allowed: outcomes[Outcome::Allow as usize],
            sna_not_subscribed: outcomes[Outcome::SnaNotSubscribed as usize],
            sna_not_defined: outcomes[Outcome::SnaNotDefined as usize],
            suspended: outcomes[Outcome::Suspended as usize],
            not_listed: outcomes[Outcome::NotListed as usize],
            not_accepted: outcomes[Outcome::NotAccepted as usize],
            barred_outside_group: outcomes[Outcome::BarredOutsideGroup as usize],
            barred_service: outcomes[Outcome::BarredService as usize],
            barred_address: outcomes[Outcome::BarredAddress as usize],
            outside_area: outcomes[Outcome::OutsideArea as usize],
            malformed: outcomes[Outcome::Malformed as usize],
            handled: outcomes[Outcome::Facility as usize],
            passed: outcomes[Outcome::Pass as usize],
            asked_host: outcomes[Outcome::AskHost as usize],
            frames_accepted: events[LinkEvent::Accepted as usize],
            frames_damaged: events[LinkEvent::Damaged as usize],
            frames_overrun: events[LinkEvent::Overrun as usize],
            frames_refused: events[LinkEvent::Refused as usize],
        })
    }
}

/// The damaged frames, and the overrun ones.
pub(super) fn dropped_frames(connection: &mut Connection<impl Link>) -> Result<[u64; 2], Error> {
    let events = read(connection, TableId::LinkCounters, LinkEvent::ALL.len())?;
    Ok([LinkEvent::Damaged, LinkEvent::Overrun].map(|event| events[event as usize]))
}

pub(super) fn read(
    connection: &mut Connection<impl Link>,
    table: TableId,
    count: usize,
) -> Result<Vec<u64>, Error> {
    let access = Access { count: count as u8, ..Access::write(table, 0) };
    let words = connection.ask(Command::Read, access.to_bytes().into())?.payload;
    if words.len() != count * CounterWord::BYTES {
        return Err(Error::Protocol("it answered a read with the wrong number of words"));
    }
    Ok(words.chunks(CounterWord::BYTES).filter_map(CounterWord::from_bytes).map(|word| word.count).collect())
}
