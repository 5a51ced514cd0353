//! What the embedding SwMI says about a call, and what it is told.
//!
//! Basic call signalling between SwMIs (EN 300 392-3-2 and -3-3) is the embedding SwMI's own. An [`IsiSignal`] names
//! the message that it sends or has received, and holds only the part that concerns area selection.

use tetrascreen_pdu::cmce::Notification;
use tetrascreen_pdu::ss::area_selection::SupportedAreas;
use tetrascreen_pdu::{AreaNumber, BitBuf, Mni, Ssi, Tsi};

use crate::{Request, SiteId, Verdict};

pub(crate) const MAX_IMPORTANT: usize = 64;
pub(crate) const MAX_PARTICIPANTS: usize = 64;

/// An event in a call, for [`ControlPlane::handle_call`](crate::ControlPlane::handle_call).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CallInput<'a> {
    /// A U-SETUP that was allowed has got its call identifier. A call that had it before is forgotten.
    Originated(Request<'a>, Verdict),
    /// A message has come from another SwMI.
    Received(Mni, IsiSignal),
    /// The SwMI knows where the call must go. Saying it again repeats the messages that follow from it.
    Route(Route),
    /// The caller is about to be connected, which is the last chance to report a failure. An individual call is
    /// forgotten.
    Connecting,
    /// The user is more than a member of this group call. The SwMI where the call began knows its caller already.
    Standing(Ssi, Standing),
    /// A user in a group call has changed site without a U-CALL RESTORE.
    Moved(Ssi, SiteId),
    /// A user at this site would join a group call that is under way.
    LateEntry(Ssi, SiteId),
    /// A user in a group call that this SwMI controls has migrated to another.
    Migrated(Peer, Standing),
    /// The call has become an emergency call, and loses its area here. Giving its [`Route`] again brings in the SwMIs
    /// that were left out.
    Emergency,
    /// The SwMI has chosen to clear the call because of its area, as it may after [`CallEvent::Lost`].
    Clear(Outside),
    /// The call is over, for whatever reason.
    Ended,
}

/// Where a call goes from this SwMI.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// To a user here, at home or visiting. There is no site for a party beyond a gateway.
    User(Option<SiteId>),
    /// To a group that this SwMI controls, which has members attached in these other SwMIs too.
    Group(Vec<Peer>),
    /// On to another SwMI: the called party's home, the terminating SwMI or the group controlling SwMI.
    Forward(Peer),
    /// Back to the originating SwMI, which is to try this one: the user has migrated, or the group is linked.
    Redirect(Peer),
}

/// Another SwMI, with what mobility management has learnt of it (EN 300 392-12-8, 5.6.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Peer {
    /// Its identity.
    pub mni: Mni,
    /// How much of area selection it has.
    pub support: AreaSupport,
    /// Whether a group call must drop its area everywhere if this SwMI cannot keep to it.
    pub critical: bool,
}

impl Peer {
    /// A SwMI that is not known to lack anything, and is not critical.
    pub const fn new(mni: Mni) -> Self {
        Self { mni, support: AreaSupport::Full, critical: false }
    }
}

/// How much of area selection a SwMI has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AreaSupport {
    /// All of it, as far as is known.
    Full,
    /// Only the types of area that it listed in its profile ACK.
    Only(SupportedAreas),
    /// None of it.
    None,
}

/// What a user is to a group call. Inhibition is for the caller and important users.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// An ordinary member.
    Member,
    /// An important user.
    Important,
    /// The caller, who owns the call.
    Caller,
}

/// Who was outside the area, when that clears a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outside {
    /// The calling user.
    Caller,
    /// The called user or group.
    Called,
}

/// A basic call message between SwMIs. Each list of bits holds the SS PDUs that ANF-ISISS carries with it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IsiSignal {
    /// SETUP of an individual call, or ORIGINATING SETUP of a group call.
    Setup(IsiCall, Vec<BitBuf>),
    /// REDIRECT of an individual call, or REROUTE SETUP of a group call.
    Redirect(Vec<BitBuf>),
    /// SETUP INITIATE, from the group controlling SwMI to a participating one.
    Initiate(IsiCall, Vec<BitBuf>),
    /// CALL RESTORE PREPARE, from the group controlling SwMI to one that a user has migrated to.
    RestorePrepare(IsiCall, Vec<BitBuf>),
    /// FAILED CALL RESTORATION of the caller or an important user, to the group controlling SwMI.
    RestorationFailed(Standing),
    /// A FACILITY, or any other message of the call up to its CONNECT.
    Facility(Vec<BitBuf>),
    /// A ROSE Return Error or Reject which says that the sender has no area selection.
    ServiceNotSupported,
    /// A ROSE Return Error which says that the sender has area selection, but not the PDU that it was sent.
    ActionNotSupported,
    /// RELEASE, DISCONNECT or REJECT because of the area.
    Release(Outside),
}

/// What a set-up message between SwMIs says of its call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IsiCall {
    /// The called user or group.
    pub called: Tsi,
    /// Whether it is a group call.
    pub group: bool,
    /// Whether it is an emergency call.
    pub emergency: bool,
    /// The selected area number element (5.2.1.12).
    pub area: Option<AreaNumber>,
}

impl IsiCall {
    /// An ordinary call to a user, with no area number.
    pub const fn individual(called: Tsi) -> Self {
        Self { called, group: false, emergency: false, area: None }
    }

    /// An ordinary call to a group, with no area number.
    pub const fn group(called: Tsi) -> Self {
        Self { group: true, ..Self::individual(called) }
    }
}

/// What the embedding SwMI must do about a call.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CallEvent {
    /// Set the call up in this SwMI. Its area does not limit where.
    Proceed,
    /// Set the group call up in this SwMI, with D-SETUP at these sites only. They ascend, and there may be none.
    ProceedAt(Vec<SiteId>),
    /// The area has followed the caller, and now has these sites.
    AreaMoved(Vec<SiteId>),
    /// Send a message to another SwMI.
    Send(Mni, IsiSignal),
    /// Give the caller this INVOCATION FAILURE, in D-CONNECT at the latest. The call goes on.
    Tell(Option<Notification>, BitBuf),
    /// The user may be in the call, at the site just given.
    Admit(Ssi),
    /// The user may not. One who was in the call is sent a D-RELEASE, in the event that follows.
    Exclude(Ssi),
    /// Do not extend the call to the SwMI that a user has migrated to: it is wholly outside the area.
    ExcludeSwmi(Mni),
    /// The caller or an important user has dropped out of a call that this SwMI controls. The call goes on unless
    /// the SwMI answers with [`CallInput::Clear`].
    Lost(Standing),
    /// The call is cleared, and forgotten. Send this D-RELEASE to whoever is in it here.
    Release(Outside, BitBuf),
}

/// Why a [`CallInput`] changed nothing. Late and repeated messages give these in the normal run of things.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CallError {
    /// No call has the identifier.
    #[error("no call with this identifier is under way")]
    UnknownCall,
    /// [`CallInput::Originated`] came with something else.
    #[error("the request is not a U-SETUP that was allowed")]
    NotAllowed,
    /// The input is for another kind of call, or for a SwMI in another role.
    #[error("the input does not fit the kind of call, or this SwMI's role in it")]
    WrongRole,
    /// The sender has no say in the call.
    #[error("SwMI {0} has no part in the call that lets it send this")]
    Stranger(Mni),
    /// The input would have cleared an emergency call.
    #[error("an emergency call is not cleared because of its area")]
    Emergency,
    /// The call has all the important users that it can.
    #[error("a call has at most {} important users in one SwMI", MAX_IMPORTANT)]
    TooManyUsers,
    /// The call has all the participating SwMIs that it can.
    #[error("a call has at most {} participating SwMIs", MAX_PARTICIPANTS)]
    TooManySwmis,
}
