//! Who a change is recorded for.

use std::fmt;

use tetrascreen_pdu::Tsi;

/// Who makes a change.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Author {
    /// An authorized user, over the air or the ISI. Recorded as `user MCC-MNC-SSI`.
    User(Tsi),
    /// A person or program, by a name of the embedding program's choice. Recorded as `operator NAME`.
    Operator(String),
    /// The control plane itself, as it notes registrations and deliveries. The history leaves these out.
    Swmi,
}

impl fmt::Display for Author {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::User(tsi) => write!(f, "user {tsi}"),
            Self::Operator(name) => write!(f, "operator {name}"),
            Self::Swmi => f.write_str("swmi"),
        }
    }
}
