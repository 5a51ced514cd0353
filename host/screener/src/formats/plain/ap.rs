//! The plain keys of access priority.

use tetrascreen_pdu::ss::ap::*;

use super::form::*;
use crate::formats::calls::object::whole_number;

numbers! {
    Level: "a level from 0 to 7", Level::new, Level::get;
}

words! {
    Service {
        "all" => All, "speech" => Speech, "data" => Data,
        "connection_oriented_packet_data" => ConnectionOrientedPacketData,
        "connectionless_packet_data" => ConnectionlessPacketData, "short_data" => ShortData, "status" => Status
    }
    DefinitionResult {
        "accepted" => Accepted, "accepted_with_changes" => AcceptedWithChanges, "not_delivered" => NotDelivered,
        "failed" => Failed, "not_authorized" => NotAuthorized, "unknown_identity" => UnknownIdentity,
        "invalid_parameters" => InvalidParameters, "insufficient_information" => InsufficientInformation
    }
    InterrogationResult {
        "accepted" => Accepted, "pending" => Pending, "not_delivered" => NotDelivered, "not_defined" => NotDefined,
        "failed" => Failed, "not_authorized" => NotAuthorized, "unknown_identity" => UnknownIdentity,
        "invalid_parameters" => InvalidParameters
    }
}

keys! {
    Levels { low: "low", high: "high" };
    Definition { services: "services" in [1, 6] = vec![Service::All]; levels };

    Define1 { subscribers: "users" in [1, 10], definitions: "levels" in [1, 6] };
    Define1Ack {
        subscribers: "users" in [1, 10],
        result: "result" = DefinitionResult::Accepted,
        definitions: "levels" in [0, 6] = Vec::new()
    };
    Interrogate { subscribers: "users" in [1, 10] };
    InterrogateAck {
        subscribers: "users" in [1, 10],
        result: "result" = InterrogationResult::Accepted,
        definitions: "levels" in [0, 6] = Vec::new()
    };
    Define2 { subscribers: "users" in [1, 10], definitions: "levels" in [1, 6] };
    Define2Ack { subscribers: "users" in [1, 10], result: "result" = DefinitionResult::Accepted };
}
