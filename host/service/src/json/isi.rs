//! A message between two SwMIs as JSON, the same in an event as in the request that passes it on.

use serde::{Deserialize, Serialize};
use tetrascreen_screener::calls_file::PlainCall;
use tetrascreen_screener::pdu::Pdu;
use tetrascreen_screener::pdu::cmce::Address;
use tetrascreen_screener::pdu::ss::isi::{self, Addressee, Outcome, ProfileStatus, Route};
use tetrascreen_screener::pdu::ss::{Direction, SsPduType, SsType};
use tetrascreen_screener::swmi::{InvokeId, IsiMessage, IsiRequest, IsiResponse};
use tetrascreen_screener::{BitBuf, Tsi};
use utoipa::ToSchema;

/// A request or a response on the ISI (EN 300 392-9, 10). It may be lost or repeated on the way.
#[derive(Clone, PartialEq, Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = IsiMessage)]
pub struct Message {
    /// Pairs a response with its request.
    #[schema(maximum = 65535)]
    id: u16,
    body: Body,
}

/// The first three are requests, and the rest responses.
#[derive(Clone, PartialEq, Deserialize, Serialize, ToSchema)]
#[serde(tag = "type", rename_all = "snake_case", deny_unknown_fields)]
#[schema(as = IsiBody)]
enum Body {
    /// The ANF-ISISS PDU that belongs to no call.
    CallUnrelated {
        bits: Bits,
    },
    /// The one that belongs to the call of `party`.
    CallRelated {
        party: User,
        bits: Bits,
    },
    /// A user's services, from its home.
    ProfileUpdate {
        user: User,
        subscribed: Vec<Service>,
        profiles: Vec<Profile>,
    },
    ProfileResponse {
        acks: Vec<ProfileAck>,
    },
    /// Success, with any SS PDUs that answer the request.
    Result {
        pdus: Vec<Bits>,
    },
    Unreachable,
    RequestNotSupported {
        unsupported: Vec<Unsupported>,
    },
    UnrecognizedOperation,
    IncompleteTetraPdu,
    InvalidInfoElement,
    Unspecified,
    InvalidInvoke,
}

#[derive(Clone, PartialEq, Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = IsiProfile)]
struct Profile {
    service: Service,
    /// Whether it takes the place of the service's profile, or changes only what it names.
    replaces: bool,
    bits: Bits,
}

#[derive(Clone, PartialEq, Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = IsiProfileAck)]
struct ProfileAck {
    service: Service,
    accepted: bool,
    bits: Bits,
}

#[derive(Clone, PartialEq, Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = IsiUnsupported)]
struct Unsupported {
    service: Service,
    /// Without it, the whole service.
    #[serde(skip_serializing_if = "Option::is_none")]
    action: Option<Action>,
}

/// Declares values that JSON holds as text or a number, and that are checked as they are read.
macro_rules! checked {
    ($($(#[$attribute:meta])* $name:ident($type:ty) as $json:ident: $wanted:literal, $read:expr, $write:expr;)*) => {$(
        #[derive(Clone, PartialEq, ToSchema)]
        $(#[$attribute])*
        struct $name($type);

        impl Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                $write(&self.0).serialize(out)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
                $read($json::deserialize(json)?).map(Self).ok_or_else(|| serde::de::Error::custom($wanted))
            }
        }
    )*};
}

checked! {
    #[schema(as = IsiBits, value_type = String, pattern = "^[01]*$")]
    Bits(BitBuf) as String: "bits are 0s and 1s", |text: String| text.parse().ok(), BitBuf::to_string;
    /// MCC-MNC-SSI.
    #[schema(as = IsiUser, value_type = String)]
    User(Tsi) as String: "a user is MCC-MNC-SSI", |text: String| user(&text), Tsi::to_string;
    /// An SS type, up to 63: 7 is SNA, 8 AS, 9 AP and 18 BOC.
    #[schema(as = IsiService, value_type = u8)]
    Service(SsType) as u8: "a service is 0 to 63", SsType::new, |code: &SsType| code.get();
    /// An SS PDU type, up to 31.
    #[schema(as = IsiAction, value_type = u8)]
    Action(SsPduType) as u8: "an action is 0 to 31", SsPduType::new, |code: &SsPduType| code.get();
}

/// Reads `MCC-MNC-SSI`.
pub fn user(text: &str) -> Option<Tsi> {
    if let Address::Tsi(user) = PlainCall::parse_identity(text)? { Some(user) } else { None }
}

impl Message {
    /// `None` for a kind that has no JSON.
    pub fn of(message: &IsiMessage) -> Option<Self> {
        let (InvokeId(id), body) = match message.clone() {
            IsiMessage::Request(id, request) => (id, Body::of_request(request)?),
            IsiMessage::Response(id, response) => (id, Body::of_response(response)?),
        };
        Some(Self { id, body })
    }
}

fn each<A, B>(items: Vec<A>, convert: impl FnMut(A) -> B) -> Vec<B> {
    items.into_iter().map(convert).collect()
}

impl Body {
    fn of_request(request: IsiRequest) -> Option<Self> {
        Some(match request {
            IsiRequest::CallUnrelated(pdu) => Self::CallUnrelated { bits: Bits(pdu) },
            IsiRequest::CallRelated { party, pdu } => {
                Self::CallRelated { party: User(party), bits: Bits(pdu) }
            }
            IsiRequest::ProfileUpdate { user, subscribed, profiles } => Self::ProfileUpdate {
                user: User(user),
                subscribed: each(subscribed, Service),
                profiles: each(profiles, |profile| Profile {
                    service: Service(profile.service),
                    replaces: profile.status == ProfileStatus::Replacement,
                    bits: Bits(profile.contents),
                }),
            },
            _ => return None,
        })
    }

    fn of_response(response: IsiResponse) -> Option<Self> {
        let outcome = match response {
            IsiResponse::Outcome(outcome) => outcome,
            IsiResponse::Profile(acks) => {
                let ack = |ack: isi::ProfileAck| ProfileAck {
                    service: Service(ack.service),
                    accepted: ack.accepted,
                    bits: Bits(ack.contents),
                };
                return Some(Self::ProfileResponse { acks: each(acks, ack) });
            }
            _ => return None,
        };
        Some(match outcome {
            Outcome::Result(pdus) => Self::Result { pdus: each(pdus, Bits) },
            Outcome::Unreachable => Self::Unreachable,
            Outcome::RequestNotSupported(all) => Self::RequestNotSupported {
                unsupported: each(all, |entry| match entry {
                    isi::Unsupported::Service(service) => {
                        Unsupported { service: Service(service), action: None }
                    }
                    isi::Unsupported::Action(service, action) => {
                        Unsupported { service: Service(service), action: Some(Action(action)) }
                    }
                }),
            },
            Outcome::UnrecognizedOperation => Self::UnrecognizedOperation,
            Outcome::IncompleteTetraPdu => Self::IncompleteTetraPdu,
            Outcome::InvalidInfoElement => Self::InvalidInfoElement,
            Outcome::InvalidInvoke => Self::InvalidInvoke,
            _ => Self::Unspecified,
        })
    }
}

impl From<Message> for IsiMessage {
    fn from(Message { id, body }: Message) -> Self {
        let request = |request| Self::Request(InvokeId(id), request);
        let outcome = |outcome| Self::Response(InvokeId(id), IsiResponse::Outcome(outcome));
        match body {
            Body::CallUnrelated { bits } => request(IsiRequest::CallUnrelated(bits.0)),
            Body::CallRelated { party, bits } => {
                request(IsiRequest::CallRelated { party: party.0, pdu: bits.0 })
            }
            Body::ProfileUpdate { user, subscribed, profiles } => request(IsiRequest::ProfileUpdate {
                user: user.0,
                subscribed: each(subscribed, |service| service.0),
                profiles: each(profiles, |profile| isi::Profile {
                    service: profile.service.0,
                    status: if profile.replaces { ProfileStatus::Replacement } else { ProfileStatus::Update },
                    contents: profile.bits.0,
                }),
            }),
            Body::ProfileResponse { acks } => {
                let ack = |ack: ProfileAck| isi::ProfileAck {
                    service: ack.service.0,
                    accepted: ack.accepted,
                    contents: ack.bits.0,
                };
                Self::Response(InvokeId(id), IsiResponse::Profile(each(acks, ack)))
            }
            Body::Result { pdus } => outcome(Outcome::Result(each(pdus, |pdu| pdu.0))),
            Body::Unreachable => outcome(Outcome::Unreachable),
            Body::RequestNotSupported { unsupported } => {
                outcome(Outcome::RequestNotSupported(each(unsupported, |entry| match entry.action {
                    None => isi::Unsupported::Service(entry.service.0),
                    Some(action) => isi::Unsupported::Action(entry.service.0, action.0),
                })))
            }
            Body::UnrecognizedOperation => outcome(Outcome::UnrecognizedOperation),
            Body::IncompleteTetraPdu => outcome(Outcome::IncompleteTetraPdu),
            Body::InvalidInfoElement => outcome(Outcome::InvalidInfoElement),
            Body::Unspecified => outcome(Outcome::Unspecified),
            Body::InvalidInvoke => outcome(Outcome::InvalidInvoke),
        }
    }
}

/// The SS PDUs in a request, and whether they come from a radio or go to one.
pub fn ss_pdus(message: &IsiMessage) -> Option<(Vec<BitBuf>, Direction)> {
    let (pdus, is_for_radio) = match message {
        IsiMessage::Request(_, IsiRequest::CallUnrelated(pdu)) => isi::CallUnrelated::parse(pdu.as_bits())
            .map(|packet| (packet.pdus, matches!(packet.route, Route::ToUser(_))))
            .ok()?,
        IsiMessage::Request(_, IsiRequest::CallRelated { pdu, .. }) => isi::CallRelated::parse(pdu.as_bits())
            .map(|packet| (packet.pdus, packet.to == Addressee::Participants))
            .ok()?,
        _ => return None,
    };
    Some((pdus, if is_for_radio { Direction::Downlink } else { Direction::Uplink }))
}
