//! The plain keys of short number addressing. A definition has those of a network file.

use tetrascreen_pdu::ss::Repeated;
use tetrascreen_pdu::ss::sna::*;

use super::form::*;

keys! {
    TpiOptions { name: "name" = false, priority: "priority" = false };
    ServiceControl {
        override_boc: "override_barring" = false,
        override_outgoing_cad: "override_cad" = false,
        override_bic: "override_incoming_barring" = false,
        override_incoming_cad: "override_incoming_cad" = false,
        override_clir: "override_clir" = false,
        invoke_colp: "invoke_colp" = false,
        invoke_tpi: "invoke_tpi" = None
    };
    Support {
        override_boc: "override_barring" = false,
        override_outgoing_cad: "override_cad" = false,
        colp: "invoke_colp" = false,
        tpi: "invoke_tpi" = None
    };
    Definition { ssi: "ssi", external: "external" = None; mni, control };
    Entry { number: "number"; definition };
    Listing { definitions: "definitions", assignment: "assignment" = Assignment::NotRequested };

    Define {
        users: "users" in [1, 14],
        entries: "numbers" in [1, 14],
        assignment: "assignment" = Assignment::NotRequested
    };
    DefineAck { users: "users" in [0, 14], numbers: "numbers" in [0, 14], accepted: "allowed" = Vec::new(); result };
    Interrogate { user: "user", numbers: "numbers" in [0, 14] = Repeated::List(Vec::new()) };
    InterrogateAck { user: "user", numbers: "numbers" in [0, 14]; result };
    Assign { entries: "numbers" in [1, 14], acknowledge: "acknowledge" = false, support: "supported" = None };
    AssignAck { numbers: "numbers" in [1, 14], successful: "successful" = true };
    SupportInfo { support: "supported" };
}
