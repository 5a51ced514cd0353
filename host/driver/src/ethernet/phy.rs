//! What a board's Ethernet PHY says of its link.

use std::fmt;

use tetrascreen_layout::ethernet::{PhySearch, PhyWord};

use super::EthernetFault;

/// The state of a board's Ethernet PHY, as the board last read it. It does so about twice a second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PhyStatus {
    /// Its identifier, if it answers: IEEE 802.3's register 2 above register 3.
    pub id: Option<u32>,
    /// Its link.
    pub link: EthernetLink,
    /// How often the board has had to reset it, modulo 256.
    pub recoveries: u8,
}

/// The state of an Ethernet link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EthernetLink {
    /// The PHY is being reset, which takes 35 ms.
    Starting,
    /// The PHY does not answer on its management bus. The link may work nonetheless.
    Unknown,
    /// There is no link.
    Down,
    /// There is a link.
    #[non_exhaustive]
    Up {
        /// Its speed in Mbit/s.
        speed: u16,
        /// Whether it is full duplex.
        full_duplex: bool,
    },
}

impl PhyStatus {
    pub(crate) fn new(word: PhyWord) -> Self {
        // A bus that is stuck low reads as a PHY whose registers are all zero.
        let id = Some(word.id).filter(|&id| word.search == PhySearch::Found && id != 0);
        let link = match id {
            None if word.search == PhySearch::Starting => EthernetLink::Starting,
            None => EthernetLink::Unknown,
            Some(_) if word.link => negotiated(word),
            Some(_) => EthernetLink::Down,
        };
        Self { id, link, recoveries: word.recoveries }
    }

    /// The name of the part, if it is one that the board sets up.
    pub fn model(&self) -> Option<&'static str> {
        self.id.filter(|id| id >> 4 == 0x002_2162).map(|_| "KSZ9031")
    }

    /// Why the link cannot carry calls, if it is known not to.
    pub fn fault(&self) -> Option<EthernetFault> {
        match self.link {
            EthernetLink::Down => Some(EthernetFault::NoLink),
            EthernetLink::Up { speed, full_duplex } if speed != 1000 || !full_duplex => {
                Some(EthernetFault::WrongMode { speed, full_duplex })
            }
            _ => None,
        }
    }
}

/// The best mode that both ends offer (IEEE 802.3 annex 28B.3).
fn negotiated(word: PhyWord) -> EthernetLink {
    let common = (word.advertised_gigabit & word.partner_gigabit) << 4 | (word.advertised & word.partner);
    // With none in common, the PHY has detected a partner that does not negotiate. That is never 1 Gbit/s.
    let best = common.checked_ilog2().unwrap_or(2);
    EthernetLink::Up { speed: 10_u16.pow(1 + best / 2), full_duplex: best % 2 == 1 }
}

impl fmt::Display for EthernetLink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Starting => write!(f, "starting"),
            Self::Unknown => write!(f, "unknown, since no PHY answers on MDIO"),
            Self::Down => write!(f, "down"),
            Self::Up { speed, full_duplex } => {
                write!(f, "up at {speed} Mbit/s, {} duplex", if *full_duplex { "full" } else { "half" })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_link_runs_in_the_best_mode_that_both_ends_offer() {
        let ours = PhyWord { search: PhySearch::Found, id: 1, link: true, ..PhyWord::default() };
        for (advertised_gigabit, partner_gigabit, partner, link) in [
            (0b11, 0b10, 0b1111, "up at 1000 Mbit/s, full duplex"),
            (0b11, 0b01, 0b1111, "up at 1000 Mbit/s, half duplex"),
            (0b00, 0b11, 0b1111, "up at 100 Mbit/s, full duplex"),
            (0b11, 0b00, 0b0110, "up at 100 Mbit/s, half duplex"),
            (0b11, 0b00, 0b0011, "up at 10 Mbit/s, full duplex"),
        ] {
            let status = PhyStatus::new(PhyWord {
                advertised: 0b1111,
                advertised_gigabit,
                partner_gigabit,
                partner,
                ..ours
            });
            assert_eq!(status.link.to_string(), link);
            assert_eq!(status.fault().is_none(), link == "up at 1000 Mbit/s, full duplex");
        }
        assert_eq!(PhyStatus::new(PhyWord { id: 0, ..ours }).link, EthernetLink::Unknown);
    }
}
