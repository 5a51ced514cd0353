//! The plain keys of barring of outgoing calls.

use tetrascreen_pdu::ss::boc::*;

use super::form::*;

words! {
    Service {
        "all" => All, "speech" => Speech, "data" => Data, "connectionless_packet_data" => ConnectionlessPacketData,
        "connection_oriented_packet_data" => ConnectionOrientedPacketData
    }
    DefinitionResult {
        "accepted" => Accepted, "accepted_with_changes" => AcceptedWithChanges, "failed" => Failed,
        "not_authorized" => NotAuthorized, "unknown_identity" => UnknownIdentity,
        "invalid_parameters" => InvalidParameters, "insufficient_information" => InsufficientInformation
    }
    DistributionResult {
        "accepted" => Received, "failed" => Failed, "not_authorized" => NotAuthorized,
        "unknown_identity" => UnknownIdentity, "invalid_parameters" => InvalidParameters,
        "insufficient_information" => InsufficientInformation
    }
    Distribution { "settled" => Settled, "pending" => Pending, "refused" => Refused }
    RejectionCause { "outside_group" => OutsideGroup, "service" => Service, "address" => Address }
    Change { "add" => Add, "replace" => Replace, "remove" => Remove }
}

keys! {
    Restrictions {
        outside_closed_user_group: "outside_closed_user_group" = false,
        services: "services" in [0, 4] = Vec::new(),
        strings: "bar" in [0, 10] = Vec::new(),
        exceptions: "except" in [0, 10] = Vec::new()
    } where check_digits;
    Report {
        distribution: "distribution" = Distribution::Settled,
        deliver: "deliver" = false,
        acknowledge: "acknowledge" = false;
        restrictions
    };

    Define {
        subscribers: "users" in [1, 10], deliver: "deliver" = false, acknowledge: "acknowledge" = false;
        definition
    };
    DefineAck { subscribers: "users" in [1, 10], result: "result" = DefinitionResult::Accepted };
    Interrogate { subscribers: "users" in [1, 10] };
    InterrogateAck { subscribers: "users" in [1, 10]; result };
    InformUser { subscribers: "users" in [1, 10], acknowledge: "acknowledge" = false; definition };
    InformUserAck { subscribers: "users" in [1, 10], result: "result" = DistributionResult::Received };
    CallBarred { cause: "cause" };
}

fn check_digits(restrictions: &Restrictions) -> Read<()> {
    for (key, strings) in [("bar", &restrictions.strings), ("except", &restrictions.exceptions)] {
        for (index, string) in strings.iter().enumerate() {
            if string.len() > Restrictions::MAX_DIGITS || string.codes().any(|code| code > 9) {
                return Err(Mistake::expected("1 to 16 of the digits 0 to 9", &quoted(string))
                    .at(index)
                    .under(key));
            }
        }
    }
    Ok(())
}

/// Which [`Definition`] it is.
#[derive(Clone, Copy, PartialEq)]
enum Change {
    Add,
    Replace,
    Remove,
}

impl Keyed for Definition {
    fn put(&self, out: &mut Writer) {
        let (change, restrictions) = match self {
            Self::Addition(added) => (Change::Add, Some(added)),
            Self::Replacement(new) => (Change::Replace, Some(new)),
            Self::Removal => (Change::Remove, None),
        };
        out.key("change", &change);
        restrictions.iter().for_each(|restrictions| restrictions.put(out));
    }

    fn take(keys: &mut Reader<'_>) -> Read<Self> {
        Ok(match keys.require("change")? {
            Change::Add => Self::Addition(Restrictions::take(keys)?),
            Change::Replace => Self::Replacement(Restrictions::take(keys)?),
            Change::Remove => Self::Removal,
        })
    }
}

/// `None` is success.
const RESULTS: [(&str, Option<InterrogationResult>); 6] = [
    ("accepted", None),
    ("failed", Some(InterrogationResult::Failed)),
    ("not_authorized", Some(InterrogationResult::NotAuthorized)),
    ("unknown_identity", Some(InterrogationResult::UnknownIdentity)),
    ("invalid_parameters", Some(InterrogationResult::InvalidParameters)),
    ("insufficient_information", Some(InterrogationResult::InsufficientInformation)),
];

impl Keyed for InterrogationResult {
    fn put(&self, out: &mut Writer) {
        let index = RESULTS.iter().position(|(_, failure)| failure.as_ref() == Some(self));
        out.json("result", quoted(RESULTS[index.unwrap_or(0)].0));
        if let Self::Accepted(report) = self {
            report.put(out);
        }
    }

    fn take(keys: &mut Reader<'_>) -> Read<Self> {
        let failure = keys.with("result", |json| read_word(json, &RESULTS, |_| None))?.flatten();
        failure.map_or_else(|| Report::take(keys).map(Self::Accepted), Ok)
    }
}
