//! The framed link between the driver and the device.
//!
//! A frame is a header, a payload, and the CRC-32 of both (Ethernet's, least significant byte first). It is
//! COBS-encoded and followed by a zero byte. Zero bytes between frames are ignored, so sending one first clears
//! whatever a broken frame left behind.
//!
//! The device drops a damaged frame in silence and counts it. It answers every other frame with exactly one, in
//! order, and finishes each before it starts the next.
//!
//! Only updates depend on order. Each moves the tables on by one *generation*, and is refused unless it starts
//! from the generation that the device is at. So a lost update stops all later ones, a repeated one does nothing,
//! and any reply tells the host where to resume. Every verdict names the generation it came from.
//!
//! The framing, both headers, [`Command::Identify`] and the first byte of [`Identity`] are the same in every
//! protocol version, so that a mismatch can always be reported.

/// The version of everything in this crate.
pub const PROTOCOL_VERSION: u8 = 2;

/// The longest payload that the device accepts. It holds the longest request.
pub const MAX_PAYLOAD_BYTES: usize = 1024;

/// The size of the device's receive queue, which holds frames without their encoding.
pub const QUEUE_BYTES: usize = 4096;

/// Declares the records of [`link`](crate::link) with the given macros.
#[macro_export]
macro_rules! declare_link {
    ($record:ident, $choice:ident) => {
        $choice! {
            /// What a frame asks for.
            Command {
                /// No payload. The reply holds an [`Identity`].
                Identify,
                /// The payload is whole requests. The reply holds their verdicts. A request that is cut short
                /// is malformed.
                Screen,
                /// Like `Update`, but accepted at any generation and after a reset. The device goes to the
                /// generation after the header's. The first write should take the tables out of force.
                Restart,
                /// The payload is [`Access`]es, each followed by the word to write. They are done in order. Before
                /// the first that is marked `commit`, or else at the end, the core stops taking requests and waits
                /// until every call has its verdict. It goes on at the next generation. So no call sees only a part
                /// of the commit, and what the commit leaves unreachable may be reused by the next update.
                Update,
                /// The payload is [`Access`]es. The reply holds the words.
                Read,
                /// Like `Read`, but the reply holds only the CRC-32 of the words.
                Checksum,
                /// No payload. It starts the [lease](LeaseWord) again, as `Restart` and `Update` do. It is refused
                /// out of turn like an update, but leaves the generation as it is.
                Renew,
            }
        }

        $record! {
            /// The start of a frame from the host.
            CommandHeader {
                /// The code of a [`Command`].
                command: u8[8],
                /// Any value; the reply repeats it.
                sequence: u16[16],
                /// For `Update`, `Restart` and `Renew`, the generation to start from.
                generation: u16[16],
            }
        }

        $record! {
            /// The start of a frame from the device.
            ReplyHeader {
                /// The command was unknown, or an update out of turn, and nothing was done.
                refused: bool,
                /// There has been no `Restart` since the device was reset. Updates are refused, and every
                /// verdict is `AskHost`.
                was_reset: bool,
                /// Zero.
                reserved: u8[6],
                /// The command's sequence number.
                sequence: u16[16],
                /// The device's generation. For an update, the one it has led to.
                generation: u16[16],
            }
        }

        $record! {
            /// What the device is.
            Identity {
                /// The `PROTOCOL_VERSION` it speaks.
                protocol: u8[8],
                /// A hash of the gateware's source.
                build: u32[32],
                /// The credit window: how many bytes of frames may be unanswered. It need not be kept while all
                /// of them are `Screen` frames, since those are answered faster than they can arrive.
                window: u16[16],
                /// The core's clock, in kHz.
                clock_khz: u32[23],
                /// It has an Ethernet port.
                ethernet: bool,
            }
        }

        $record! {
            /// One write or read of a table. An address beyond a table's size wraps.
            Access {
                /// The code of a `TableId`.
                table: u8[5],
                /// Write the word to every address from `address` down to 0.
                fill: bool,
                /// No call is screened from before this write until the end of the frame. A write without it
                /// happens between two reads of its table, and must not change any verdict.
                commit: bool,
                /// Zero.
                reserved: u8[1],
                /// The size of its words on the wire.
                word_bytes: u8[8],
                /// The word to write, or the first to read.
                address: u16[16],
                /// How many words to read.
                count: u8[8],
            }
        }

        $record! {
            /// How long the tables stay in force without the host. A reset clears it.
            LeaseWord {
                /// This long after the last renewal, every verdict is `AskHost` until the next. 0 is for ever.
                milliseconds: u32[27],
                /// The lease has run out. Read only.
                expired: bool,
            }
        }

        $choice! {
            /// What the link counts. Also the index of the counter.
            LinkEvent {
                /// A good frame.
                Accepted,
                /// A frame with a wrong CRC, encoding or size.
                Damaged,
                /// A frame that found the queue full.
                Overrun,
                /// A good frame whose command was refused.
                Refused,
            }
        }
    };
}
use crate::tables::TableId;
declare_link!(record, choice);

impl Access {
    /// What precedes the word in a write of one address.
    pub fn write(table: TableId, address: usize) -> Self {
        Self {
            table: table as u8,
            word_bytes: table.word_bytes() as u8,
            address: address as u16,
            ..Self::default()
        }
    }
}
