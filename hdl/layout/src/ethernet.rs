//! Screening over UDP, and the settings of the Ethernet port.
//!
//! A datagram is [`ID_BYTES`] of the client's choosing, and then one or more whole requests. Its reply is the same
//! bytes, and then a verdict for each request. Nothing else can be asked for: the settings below are written over
//! the link.

/// The bytes at the start of a datagram that its reply repeats. With the shortest request they fill the shortest
/// Ethernet frame exactly.
pub const ID_BYTES: usize = 2;

/// The longest datagram: what fits in one untagged Ethernet frame.
pub const MAX_DATAGRAM_BYTES: usize = 1472;

/// The words of the allow-list.
pub const ALLOW_LIST_WORDS: usize = 8;

/// Declares the records of [`ethernet`](crate::ethernet) with the given macros.
#[macro_export]
macro_rules! declare_ethernet {
    ($record:ident, $choice:ident) => {
        $record! {
            /// The port's addresses, each as the number that its bytes spell in network order. A reset clears them.
            EthernetWord {
                /// Until this is set the port sends nothing.
                enabled: bool,
                /// Only senders on the allow-list get verdicts and answers to pings.
                restricted: bool,
                /// The MAC address.
                mac: u64[48],
                /// The IPv4 address.
                ip: u32[32],
                /// The UDP port.
                port: u16[16],
            }
        }

        $record! {
            /// A range of senders that are answered.
            AllowWord {
                /// The slot is taken.
                used: bool,
                /// A sender is in the range if its IPv4 address equals this wherever `mask` has a one.
                address: u32[32],
                /// The network mask.
                mask: u32[32],
            }
        }

        $choice! {
            /// How far the search for a PHY on the MDIO bus has got.
            PhySearch {
                /// The PHY is being reset, or its registers have not all been read yet.
                Starting,
                /// Nothing answers. The search goes on.
                Missing,
                /// The rest of the `PhyWord` is valid.
                Found,
            }
        }

        $record! {
            /// What the PHY's registers (IEEE 802.3 clause 22) held at the last poll.
            PhyWord {
                /// Whether there is a PHY.
                search: PhySearch,
                /// Its address on the MDIO bus.
                address: u8[5],
                /// Register 2 above register 3.
                id: u32[32],
                /// The link is up: bit 1.2.
                link: bool,
                /// The PHY's offer, bits 4.5 to 4.8: 10 Mbit/s half and full duplex, then 100 Mbit/s.
                advertised: u8[4],
                /// The link partner's, bits 5.5 to 5.8.
                partner: u8[4],
                /// The PHY's offer of 1 Gbit/s half and full duplex, bits 9.8 and 9.9.
                advertised_gigabit: u8[2],
                /// The link partner's, bits 10.10 and 10.11.
                partner_gigabit: u8[2],
                /// How often the PHY has been reset because its idle error count was full. It wraps.
                recoveries: u8[8],
            }
        }

        $choice! {
            /// What became of a frame that arrived. Each is counted once, and this is the index of its counter.
            FrameFate {
                /// Not for this port's addresses, or of a protocol that it does not speak.
                Foreign,
                /// Its requests were screened.
                Screened,
                /// An ARP request, which was answered.
                Arp,
                /// An echo request, which was answered.
                Ping,
                /// Its FCS or its preamble was wrong, or the PHY reported an error.
                BadFcs,
                /// It was shorter than 64 bytes.
                Runt,
                /// It was longer than 1,518 bytes.
                Oversize,
                /// It had a VLAN tag.
                Vlan,
                /// Its IP header had options.
                IpOptions,
                /// It was a fragment.
                Fragment,
                /// Its IP or UDP length did not fit, or it did not hold whole requests.
                BadLength,
                /// Its IP, UDP or ICMP checksum was wrong.
                BadChecksum,
                /// Its sender is not on the allow-list.
                NotAllowed,
                /// It found a queue full.
                Overrun,
            }
        }
    };
}
declare_ethernet!(record, choice);
