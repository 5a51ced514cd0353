//! The messages that cross the ISI (EN 300 392-9, 10).

use tetrascreen_pdu::ss::SsType;
use tetrascreen_pdu::ss::isi::{self, Outcome, ProfileAck};
use tetrascreen_pdu::{BitBuf, Tsi};

/// Pairs a request on the ISI with its response.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct InvokeId(pub u16);

/// A message between two SwMIs. It may be lost or repeated on the way. Its envelope belongs to EN 300 392-3-9, and
/// is for the SwMI's own ISI stack to encode.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum IsiMessage {
    /// A request. It is sent again until its response comes, and the next one to that SwMI waits for that.
    Request(InvokeId, IsiRequest),
    /// The response to a request.
    Response(InvokeId, IsiResponse),
}

/// What one SwMI asks of another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IsiRequest {
    /// The bits of a [`CallUnrelated`](isi::CallUnrelated) PDU.
    CallUnrelated(BitBuf),
    /// A PDU that travels on the signalling connection of a call.
    CallRelated {
        /// The user in that call who sent the SS PDUs, or is to get them.
        party: Tsi,
        /// The bits of a [`CallRelated`](isi::CallRelated) PDU.
        pdu: BitBuf,
    },
    /// ANF-ISIMM's SS-PROFILE UPDATE, from a user's home SwMI.
    ProfileUpdate {
        /// The subscriber or group.
        user: Tsi,
        /// The services that it has, as in the basic migration profile.
        subscribed: Vec<SsType>,
        /// Their definitions. A service may need several.
        profiles: Vec<isi::Profile>,
    },
}

/// What comes of an [`IsiRequest`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IsiResponse {
    /// The outcome. An ISI stack that confirms delivery by itself gives an empty [`Outcome::Result`] for that.
    Outcome(Outcome),
    /// ANF-ISIMM's SS-PROFILE UPDATE RESPONSE.
    Profile(Vec<ProfileAck>),
}
