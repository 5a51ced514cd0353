//! Why calls cannot go over Ethernet.

use std::net::SocketAddrV4;

/// A cause of trouble at a board's Ethernet port. It displays as a sentence for the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EthernetFault {
    /// The PHY has no link.
    #[error("the board has no Ethernet link; plug its cable in at both ends, and allow 5 s for negotiation")]
    NoLink,
    /// The link is not 1 Gbit/s, full duplex.
    #[error(
        "the board's Ethernet link is {speed} Mbit/s, {} duplex, and it works only at 1000 Mbit/s, full duplex; \
         use a gigabit port, and a cable with all four pairs",
        if *full_duplex { "full" } else { "half" }
    )]
    #[non_exhaustive]
    WrongMode {
        /// In Mbit/s.
        speed: u16,
        /// Whether it is full duplex.
        full_duplex: bool,
    },
    /// Verdicts came from a board that this driver has not loaded. None was used.
    #[error("the address {0} is taken: another board answers there; give each board an address of its own")]
    OtherBoard(SocketAddrV4),
    /// A datagram was refused, which a board never does.
    #[error("the address {0} is taken: another host refuses datagrams there; give the board a free address")]
    OtherHost(SocketAddrV4),
    /// The board has counted frames from a sender that it may not answer.
    #[error("the board's allow-list does not have this host's address")]
    NotAllowed,
    /// The board has counted frames with a wrong FCS.
    #[error("frames reach the board damaged; try another cable, and then another RX_DELAY in its shell.v")]
    Damaged,
    /// The board has answered, and nothing came back.
    #[error(
        "the board's replies are lost; check this host's firewall, and then try another TX_DELAY in its shell.v"
    )]
    RepliesLost,
    /// The board has counted nothing that explains it.
    #[error(
        "no datagram for {0} reaches the board; check this host's route, and that no other host has the address"
    )]
    Unreached(SocketAddrV4),
}
