//! The control plane: what the SwMI must send, store and know.
//!
//! Each layer imports only those above it in this table.
//!
//! | Layer | Holds |
//! |---|---|
//! | [`common`] | Events and messages, and what a service implements and may call |
//! | [`services`] | SNA, BOC, AS and AP |
//! | [`plane`] | The [`ControlPlane`] state machine, which routes PDUs to the services and runs the timers |

mod common;
mod plane;
mod services;

#[doc(hidden)]
pub use self::common::area_sites::AreaSiteCache;
pub use self::common::decision::Decision;
pub use self::common::event::Event;
pub use self::common::message::{InvokeId, IsiMessage, IsiRequest, IsiResponse};
pub use self::common::signal::{
    AreaSupport, CallError, CallEvent, CallInput, IsiCall, IsiSignal, Outside, Peer, Route, Standing,
};
pub use self::plane::{CallRoute, ControlPlane, Mobility, MobilityError};
#[doc(hidden)]
pub use self::plane::{CallScreen, Restated};
pub use self::services::boc::Attempt;
