//! What the values of fields stand for, by the names that the codecs give the fields.

use tetrascreen_pdu::Mni;
use tetrascreen_pdu::ss::Direction;

/// A field's names, its width, and the meaning of each value from 0 on, with `|` between. The rest are reserved.
///
/// The width tells apart fields of one name in different services.
type Table = (&'static [&'static str], usize, &'static str);

/// EN 300 392-2, 14.8.
const CALL_CONTROL: &[Table] = &[
    (&["O-bit"], 1, "no optional elements|optional elements follow"),
    (&["M-bit"], 1, "no more elements|an element follows"),
    (&["address type"], 2, "short number|SSI|TSI"),
    (&["call ownership"], 1, "not the owner|the owner"),
    (&["call status"], 3, "proceeding|queued|called user is paged|continues|hang time is over"),
    (
        &["call time-out"],
        4,
        "none|30 s|45 s|60 s|2 min|3 min|4 min|5 min|6 min|8 min|10 min|12 min|15 min|20 min|30 min",
    ),
    (
        &["circuit mode type"],
        3,
        "speech|data, 7.2 kbit/s|data, 4.8 kbit/s, N = 1|data, 4.8 kbit/s, N = 4|data, 4.8 kbit/s, N = 8|\
         data, 2.4 kbit/s, N = 1|data, 2.4 kbit/s, N = 4|data, 2.4 kbit/s, N = 8",
    ),
    (&["CLIR control"], 2, "default||identity may be shown|identity is withheld"),
    (&["communication type"], 2, "individual|group|acknowledged group|broadcast"),
    (
        &["disconnect cause"],
        5,
        "unknown|user's request|called party busy|called party unreachable|called party cannot encrypt|\
         congestion|traffic case not allowed|traffic case incompatible|service not available|pre-empted|\
         invalid call identifier|called party refused|no idle call control entity|timer expired|\
         SwMI's request|acknowledged service incomplete|unknown TETRA identity|supplementary service|\
         unknown external identity|other user's restoration failed|called party needs encryption|\
         concurrent set-up not supported|called party behind the same DM-GATE|request of a non-owner",
    ),
    (&["duplex selection"], 1, "simplex|duplex"),
    (&["encryption flag", "encryption control"], 1, "clear|encrypted end to end"),
    (&["hook method selection"], 1, "direct|hook signalling"),
    (&["poll request", "poll response", "reset of timer T310"], 1, "no|yes"),
    (&["request to transmit"], 1, "requested|left to the other party"),
    (&["set-up phase time-out"], 3, "predefined|1 s|2 s|5 s|10 s|20 s|30 s|60 s"),
    (&["short data type"], 2, "16 bits|32 bits|64 bits|a length follows"),
    (
        &["speech service or slots"],
        2,
        "TETRA speech, or 1 slot|2 slots|3 slots|proprietary speech, or 4 slots",
    ),
    (&["transmission grant"], 2, "granted|not granted|queued|granted to another user"),
    (&["TX demand priority"], 2, "low|high|pre-emptive|emergency"),
    (&["transmission request permission"], 1, "allowed|not allowed"),
    (
        &["type 3 element identifier"],
        4,
        "|DTMF|external number|facility|poll response addresses|temporary address|DM-MS address|||||||||\
         proprietary",
    ),
];

/// EN 300 392-9, clauses 7, 8 and 10.
const GENERAL: &[Table] = &[
    (
        &["notification indicator"],
        6,
        "late entry broadcast|late entry acknowledgement|late entry paging|ambience listening|barred by BIC|\
         barred by BOC|forwarded|forwarding is active|identity withheld|withholding overridden|call waiting|\
         put on hold|taken off hold|include call|multiparty call|list search call|rejected by AS|\
         AS not invoked|called user alerted|called user connected|call proceeding|CFU invoked|CFB invoked|\
         CFNRy invoked|CFNRc invoked|ambience listening call|about to be disconnected|limited group coverage",
    ),
    (
        &["SS type"],
        6,
        "|CI|CR|TPI|CF|LSC|CAD|SNA|AS|AP|PC|CW|HOLD|CCBS|LE||PPC|IC|BOC|BIC|DL|AL|DGNA|CCNR|CRT|DOTAM",
    ),
    (&["routeing"], 1, "the SwMI|its radios in the call"),
    (&["routeing"], 2, "this SwMI|far end's SwMI, or sender's home|called party's home|the SwMI named"),
    (
        &["routeing"],
        3,
        "between SwMIs|to a user's SwMI|from a user's SwMI|between users' SwMIs||to a user|from a user",
    ),
    (&["destination address type", "source address type"], 2, "|SSI|TSI"),
];

const SNA_AND_AS: &[Table] = &[
    (&["acknowledgement requested", "assignment requested", "inhibition", "mask present"], 1, "no|yes"),
    (
        &["assignment result", "definition result", "interrogation result", "result of profile exchange"],
        1,
        "failed|succeeded",
    ),
    (
        &["failure cause", "definition failure cause", "interrogation failure cause"],
        3,
        "rejected|not authorized|unknown identity|range not supported|invalid contents|not subscribed",
    ),
    (
        &["address type of definition"],
        3,
        "SSI|TSI|SSI and external number|TSI and external number||||deletion",
    ),
    (
        &["area type"],
        3,
        "sites|circle|line|rectangle|registered cell|registered location area|defined by the SwMI|everywhere",
    ),
    (&["latitude direction"], 1, "north|south"),
    (&["longitude direction"], 1, "west|east"),
    (
        &["invocation failure cause"],
        4,
        "not subscribed|not defined|home SwMI lacks AS|home SwMI lacks this option|\
         terminating SwMI lacks AS|controlling SwMI lacks AS|critical participating SwMI lacks AS|\
         participating SwMI lacks AS|critical originating SwMI lacks AS|originating SwMI lacks AS|\
         terminating SwMI lacks this area type|controlling SwMI lacks this area type",
    ),
];

const BOC: &[Table] = &[
    (&["definition type"], 2, "addition|replacement|removal"),
    (&["services outside closed user group"], 1, "barred|allowed"),
    (&["delivery to affected users", "acknowledgement from affected users"], 1, "yes|no"),
    (&["service type"], 3, "all|speech|data|connectionless packet data|connection oriented packet data"),
    (
        &["definition result"],
        3,
        "accepted|accepted with changes|failed|not authorized|unknown identity|invalid parameters|\
         insufficient information",
    ),
    (
        &["distribution result"],
        3,
        "received|failed|not authorized|unknown identity|invalid parameters|insufficient information",
    ),
    (
        &["interrogation result"],
        3,
        "accepted|accepted, delivery pending|accepted, delivery refused|failed|not authorized|\
         unknown identity|invalid parameters|insufficient information",
    ),
    (&["rejection cause"], 2, "outside closed user group|service is barred|number is barred"),
    (
        &["kind of string"],
        2,
        "bars identities|excepts identities|bars external numbers|excepts external numbers",
    ),
];

const AP: &[Table] = &[
    (
        &["basic service"],
        3,
        "all|speech|data|connection oriented packet data|connectionless packet data|short data|status",
    ),
    (
        &["result for definition"],
        3,
        "accepted|accepted with changes|not delivered|failed|not authorized|unknown identity|\
         invalid parameters|insufficient information",
    ),
    (
        &["result for interrogation"],
        3,
        "accepted|delivery pending|not delivered|not defined|failed|not authorized|unknown identity|\
         invalid parameters",
    ),
];

/// The name of a CMCE PDU (14.8.28).
pub(super) fn pdu_name(direction: Direction, code: u32) -> Option<&'static str> {
    let names = match direction {
        _ if code == 31 => return Some("CMCE FUNCTION NOT SUPPORTED"),
        Direction::Uplink => {
            "U-ALERT||U-CONNECT||U-DISCONNECT|U-INFO|U-RELEASE|U-SETUP|U-STATUS|U-TX CEASED|U-TX DEMAND||||\
             U-CALL RESTORE|U-SDS-DATA|U-FACILITY"
        }
        Direction::Downlink => {
            "D-ALERT|D-CALL PROCEEDING|D-CONNECT|D-CONNECT ACKNOWLEDGE|D-DISCONNECT|D-INFO|D-RELEASE|D-SETUP|\
             D-STATUS|D-TX CEASED|D-TX CONTINUE|D-TX GRANTED|D-TX WAIT|D-TX INTERRUPT|D-CALL RESTORE|\
             D-SDS-DATA|D-FACILITY"
        }
    };
    pick(names, code)
}

/// Whether a field holds data of any length, which is not a number even when it is short.
pub(super) fn is_opaque(name: &str) -> bool {
    matches!(name, "short data" | "type 3 element" | "contents" | "proprietary contents" | "mask")
}

/// A reserved code shows as `?`.
pub(super) fn digit(code: u32) -> char {
    "0123456789*#+".chars().nth(code as usize).unwrap_or('?')
}

pub(super) fn of(name: &str, width: usize, value: u32) -> Option<String> {
    let words = match (name, value) {
        ("area selection" | "selected area number", 0) => "no area",
        ("call identifier", 0) => "dummy",
        ("call priority", 0) => "not defined",
        ("call priority", 12..=14) => "pre-emptive",
        ("call priority", 15) | ("pre-coded status", 0) => "emergency",
        ("SS type", 48..) => "proprietary",
        ("SS PDU type", 0) => "service not supported",
        ("SS PDU type", 1) => "action not supported",
        ("SS PDU type", 2) => "ISI problem",
        ("selected area definition length indicator", 0) => "no definition",
        (
            "number of subscriber identities" | "defined subscriber type" | "interrogated subscriber type",
            _,
        ) => match value {
            0 => "one subscriber",
            1 => "a range",
            2..=10 => "a list",
            _ => "reserved",
        },
        (_, 15) if name.starts_with("range type") => "a range",
        (_, 1..) if name.starts_with("range type") => "a list",
        _ if name.starts_with("P-bit") => pick("absent|present", value)?,
        ("MNI" | "extension", _) => return Some(Mni::from_low_bits(value).to_string()),
        ("circle radius", _) => return Some(format!("{value} km")),
        ("length of address string", 0) => "1 digit",
        ("length of address string", _) => return Some(format!("{} digits", value + 1)),
        ("poll response percentage", ..=50) => return Some(format!("{}%", 2 * value)),
        ("control of other services", _) => {
            let controls = "invokes COLP|overrides incoming CAD|overrides BIC|overrides outgoing CAD|\
                            overrides BOC|overrides CLIR|invokes TPI";
            return Some(flags(controls, value));
        }
        ("limitations on other services", _) => {
            let allowed = "COLP|outgoing CAD override|BOC override|TPI|TPI priority|TPI name";
            return Some(format!("supported: {}", flags(allowed, value)));
        }
        ("supported area definitions", _) => return Some(flags("sites|circle|line", value)),
        _ => {
            let mut tables = [CALL_CONTROL, GENERAL, SNA_AND_AS, BOC, AP].into_iter().flatten();
            let (.., meanings) = tables.find(|(names, bits, _)| *bits == width && names.contains(&name))?;
            pick(meanings, value).unwrap_or("reserved")
        }
    };
    Some(words.into())
}

fn pick(list: &'static str, index: u32) -> Option<&'static str> {
    list.split('|').nth(index as usize).filter(|words| !words.is_empty())
}

/// The members of `list` whose bits are set, from the least significant on.
fn flags(list: &str, value: u32) -> String {
    let set = list.split('|').enumerate().filter(|(bit, _)| value >> bit & 1 == 1).map(|(_, words)| words);
    let set: Vec<_> = set.collect();
    if set.is_empty() { "none".into() } else { set.join(", ") }
}
