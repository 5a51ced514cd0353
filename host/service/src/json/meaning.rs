//! What a downlink PDU says, beside its bits.

use serde::Serialize;
use serde_json::value::RawValue;
use tetrascreen_screener::pdu::ss::Direction;
use tetrascreen_screener::{BitBuf, plain};
use utoipa::ToSchema;

/// The PDU in plain keys: its name in `pdu`, and its SS PDUs in `ss`, each with a `type`.
#[derive(Clone, Serialize, ToSchema)]
#[schema(value_type = Object)]
pub struct Meaning(Box<RawValue>);

impl Meaning {
    /// Of a call control PDU.
    pub fn of(pdu: &BitBuf) -> Self {
        Self::new(plain::describe(pdu.as_bits(), Direction::Downlink).unwrap_or_else(|| "{}".into()))
    }

    /// Of SS PDUs with nothing around them.
    pub fn of_ss(pdus: &[BitBuf], direction: Direction) -> Self {
        let pdus: Vec<_> = pdus.iter().map(|pdu| plain::describe_ss(pdu.as_bits(), direction)).collect();
        Self::new(format!(r#"{{"ss":[{}]}}"#, pdus.join(",")))
    }

    fn new(json: String) -> Self {
        Self(RawValue::from_string(json).expect("a plain form is JSON"))
    }
}

impl PartialEq for Meaning {
    fn eq(&self, other: &Self) -> bool {
        self.0.get() == other.0.get()
    }
}
