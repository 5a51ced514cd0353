//! Base station logs and packet captures.

use std::io::{self, Read};
use std::time::SystemTime;

use tetrascreen::Request;
use tetrascreen::capture::{self, Content, Format, Record, Skip, Writer};
use tetrascreen::pdu::ss::Direction;

use super::files::assert_printable;
use super::samples;

/// A file must read the same however it is cut up on its way, and each PDU in it must survive being written.
pub fn run(input: &[u8]) {
    let records = read(input);
    let (head, tail) = input.split_at(input.len() / 3);
    let (first, head) = head.split_at(head.len().min(1));
    assert_eq!(read(first.chain(head).chain(tail)), records);

    if let Ok((_, mut source)) = Format::detect(input) {
        let mut again = Vec::new();
        source.read_to_end(&mut again).expect("memory can be read");
        assert_eq!(again, input, "detecting the format has lost bytes");
    }
    for record in records {
        match record.map(|record| record.content) {
            Ok(Content::Uplink(uplink)) => {
                let written = read(&capture_of(&[uplink.request()])[..]);
                let contents = written.into_iter().map(|it| it.expect("it is sound").content);
                let contents = Vec::from_iter(contents.filter(|it| *it != Skip::Pending.into()));
                let is_overlong = uplink.request().pdu.len() > 8192
                    && contents.iter().all(|it| *it == Skip::Fragment.into());
                assert!(
                    is_overlong || contents == [Content::Uplink(uplink.clone())],
                    "{uplink:?}: {contents:?}"
                );
            }
            Ok(Content::Damaged(message)) | Err(message) => assert_printable(&message),
            Ok(Content::Skipped(_)) => {}
        }
    }
}

fn read(source: impl Read) -> Vec<Result<Record, String>> {
    let records = Format::detect(source).and_then(|(format, source)| match format {
        Format::Pcap => capture::read_pcap(source).map(Vec::from_iter),
        _ => capture::read_log(source).map(Vec::from_iter),
    });
    let records: Vec<io::Result<Record>> = records.unwrap_or_else(|error| vec![Err(error)]);
    records.into_iter().map(|record| record.map_err(|error| error.to_string())).collect()
}

fn capture_of(requests: &[Request<'_>]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut writer = Writer::new(&mut file).expect("memory takes anything");
    for Request { sender, pdu, .. } in requests {
        writer
            .write(SystemTime::UNIX_EPOCH, Direction::Uplink, *sender, *pdu, "")
            .expect("any PDU is written");
    }
    file
}

pub(super) fn seeds() -> Vec<Vec<u8>> {
    let calls = samples::calls("examples/calls.jsonl");
    let written = calls.iter().map(|call| capture_of(&[call.request()]));
    ["examples/air.pcap", "examples/base-station.log"].map(samples::file).into_iter().chain(written).collect()
}
