//! MAC fragments, written out by the tables of EN 300 392-2, 21.4.2.

use std::io::{Cursor, Read};

use tetrascreen::BitBuf;
use tetrascreen::capture::read_pcap;

use crate::captures::summary;

#[derive(Clone, Copy)]
enum Form {
    Gsmtap,
    Wireshark,
}

const FORMS: [Form; 2] = [Form::Gsmtap, Form::Wireshark];
const SUBSLOT_BITS: usize = 92;
const SLOT_BITS: usize = 268;

/// A U-SDS-DATA from `ssi` with `len` bits of data, which tell one sender from another.
fn message(ssi: u32, len: usize) -> String {
    let data: String = format!("{ssi:08b}").chars().cycle().take(len).collect();
    format!("01111000001{:024b}11{len:011b}{data}0", 500)
}

/// The MAC-ACCESS, any MAC-FRAGs, and the MAC-END or MAC-END-HU of [`message`].
fn fragments(ssi: u32, len: usize) -> Vec<String> {
    let sdu = format!("00010010{}", message(ssi, len));
    let (first, mut rest) = sdu.split_at(56);
    let in_subslot = rest.len() <= 80;
    let mut blocks = vec![format!("00000{ssi:024b}111{:04b}{first}", u8::from(!in_subslot))];
    while rest.len() > 250 {
        blocks.push(format!("0100{}", &rest[..264]));
        rest = &rest[264..];
    }
    blocks.push(match in_subslot {
        true => format!("{:0<SUBSLOT_BITS$}", format!("110{:04b}{rest}1", (rest.len() + 8).div_ceil(8))),
        false => format!("{:0<SLOT_BITS$}", format!("0111{:06b}{rest}1", (rest.len() + 11).div_ceil(8))),
    });
    blocks
}

/// A block with its carrier, timeslot and frame.
type Sent<'a> = (u16, u8, u32, &'a str);

fn packet(form: Form, (carrier, timeslot, frame, block): Sent<'_>) -> Vec<u8> {
    let is_subslot = block.len() == SUBSLOT_BITS;
    let (port, header) = match form {
        Form::Gsmtap => {
            let (arfcn, channel) = ((0x4000 | carrier).to_be_bytes(), if is_subslot { 3 } else { 5 });
            (
                4729u16,
                [&[2, 4, 5, timeslot][..], &arfcn, &[0, 0], &frame.to_be_bytes(), &[channel, 0, 0, 0]]
                    .concat(),
            )
        }
        Form::Wireshark => {
            let timer = (frame / 18 + 1) | (frame % 18 + 1) << 6 | 1 << (10 + timeslot);
            let status = if is_subslot { 0xf1 } else { 0x21 };
            (7074, [&[2, carrier as u8][..], &timer.to_le_bytes(), &[0; 4], &[status, 0, 0, 0]].concat())
        }
    };
    let payload = [&header, block.parse::<BitBuf>().unwrap().as_bytes()].concat();
    let len = 28 + payload.len() as u8;
    let ip = [0x45, 0, 0, len, 0, 0, 0, 0, 64, 17, 0, 0, 192, 0, 2, 1, 192, 0, 2, 2];
    let record = [0, 0, len.into(), len.into()].map(u32::to_be_bytes).concat();
    [&record, &ip[..], &port.to_be_bytes(), &port.to_be_bytes(), &[0, len - 20, 0, 0], &payload].concat()
}

fn file_header() -> Vec<u8> {
    [0xa1b2_c3d4, 0x0002_0004, 0, 0, 65535, 101].map(u32::to_be_bytes).concat()
}

#[track_caller]
fn assert_read(sent: &[Sent<'_>], expected: &[&str]) {
    for form in FORMS {
        let packets: Vec<u8> = sent.iter().flat_map(|&block| packet(form, block)).collect();
        let mut found = summary(read_pcap(Cursor::new(file_header()).chain(&packets[..])).unwrap());
        found.retain(|line| line != "to be continued");
        assert_eq!(found, expected);
    }
}

/// The fragments, and what they come to.
fn case(ssi: u32, len: usize) -> (Vec<String>, String) {
    (fragments(ssi, len), format!("{} from {ssi}", message(ssi, len)))
}

#[test]
fn a_pdu_ends_in_a_subslot_or_in_any_number_of_slots() {
    for len in [40, 200, 400, 1900] {
        let (blocks, whole) = case(7, len);
        assert_read(
            &blocks.iter().zip(1..).map(|(block, frame)| (1, 1, frame, &**block)).collect::<Vec<_>>(),
            &[&whole],
        );
    }
}

#[test]
fn senders_on_other_timeslots_and_carriers_end_in_any_order() {
    let [(a, whole_a), (b, whole_b), (c, whole_c)] = [7, 8, 9].map(|ssi| case(ssi, 400));
    let sent: [Sent<'_>; _] = [
        (1, 1, 1, &a[0]),
        (1, 2, 1, &b[0]),
        (2, 1, 1, &c[0]),
        (1, 2, 2, &b[1]),
        (2, 1, 2, &c[1]),
        (1, 1, 3, &a[1]),
        (2, 1, 3, &c[2]),
        (1, 2, 3, &b[2]),
        (1, 1, 4, &a[2]),
    ];
    assert_read(&sent, &[&whole_c, &whole_b, &whole_a]);
}

#[test]
fn senders_on_one_timeslot_are_told_apart_by_capacity_content_or_order() {
    let on_one = |blocks: [&String; 4], expected: [&str; 2]| {
        assert_read(
            &blocks.iter().zip(1..).map(|(block, frame)| (1, 1, frame, block.as_str())).collect::<Vec<_>>(),
            &expected,
        );
    };
    let [(a, whole_a), (b, whole_b)] = [7, 8].map(|ssi| case(ssi, 200));
    let [(short, whole_short), (shorter, whole_shorter)] = [case(9, 100), case(10, 40)];
    on_one([&a[0], &b[0], &a[1], &b[1]], [&whole_a, &whole_b]);
    on_one([&a[0], &shorter[0], &shorter[1], &a[1]], [&whole_shorter, &whole_a]);
    on_one([&a[0], &short[0], &short[1], &a[1]], [&whole_short, &whole_a]);
}

#[test]
fn a_lost_end_costs_only_its_own_pdu() {
    let [(a, whole_a), (b, whole_b), (c, whole_c)] = [7, 8, 9].map(|ssi| case(ssi, 200));
    // Long before, shortly before, and from a radio that tries again.
    assert_read(&[(1, 1, 1, &a[0]), (1, 1, 90, &b[0]), (1, 1, 91, &b[1])], &["fragmented", &whole_b]);
    assert_read(
        &[(1, 1, 1, &a[0]), (1, 1, 5, &b[0]), (1, 1, 6, &b[1]), (1, 1, 9, &c[0]), (1, 1, 10, &c[1])],
        &["fragmented", &whole_b, &whole_c],
    );
    assert_read(&[(1, 1, 1, &a[0]), (1, 1, 2, &a[0]), (1, 1, 3, &a[1])], &["fragmented", &whole_a]);
}

#[test]
fn an_end_goes_to_no_radio_that_may_not_have_sent_it() {
    let [a, b] = [7, 8].map(|ssi| fragments(ssi, 200));
    assert_read(&[(1, 1, 1, &a[0]), (1, 1, 1, &b[0]), (1, 1, 2, &a[1])], &["fragmented"; 2]);
    assert_read(&[(1, 1, 1, &a[0]), (1, 1, 90, &b[1])], &["fragmented"; 2]);
    assert_read(&[(1, 1, 1, &a[0]), (1, 2, 2, &b[1])], &["fragmented"; 2]);
}

#[test]
fn what_never_ends_is_given_up_while_the_input_goes_on() {
    let starts: Vec<_> = (0..1000).map(|ssi| fragments(ssi, 200).remove(0)).collect();
    let long = fragments(7, 400);
    let each_on_its_carrier: Vec<_> =
        starts.iter().zip(0..).map(|(block, carrier)| (carrier, 1, 1, &**block)).collect();
    let all_on_one: Vec<_> = starts.iter().map(|block| (1, 1, 1, &**block)).collect();
    let endless: Vec<_> = (0..1000).map(|index| (1, 1, 1, &*long[index.min(1)])).collect();
    for (sent, most_held) in [(each_on_its_carrier, 256), (all_on_one, 8), (endless, 32)] {
        let packets: Vec<u8> = sent.iter().flat_map(|&block| packet(Form::Gsmtap, block)).collect();
        let records: Vec<_> = read_pcap(Cursor::new(file_header()).chain(&packets[..])).unwrap().collect();
        let before_the_last = records.into_iter().take_while(|record| record.as_ref().unwrap().number < 1000);
        let given_up = summary(before_the_last).iter().filter(|line| *line == "fragmented").count();
        assert!(given_up >= 999 - most_held, "{given_up}");
    }
}
