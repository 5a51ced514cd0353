//! Input beyond each stated limit, with the program's address space capped. `docs/robustness.md` lists them.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::iter;
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use tempfile::NamedTempFile;
use tetrascreen_tests::programs::{Run, path_of, root};

const MIB: usize = 1 << 20;
/// Enough for the program and its threads, and less than most of the input here.
const CAP_MIB: usize = 128;

const SCREEN: &str = "screen --network examples/network.toml -";
const LOAD: &str = "import --output - -";
const MERGE: &str = "import --output - --sites /dev/stdin examples/network.toml";

const SETTINGS: &str = "[network]\nmcc = 1\nmnc = 1\n";
const HEADINGS: &str = "id,lat,lon\n";

/// Standard input: a start, a piece that comes some number of times, and an end.
struct Input(Vec<u8>, Vec<u8>, usize, &'static str);

impl Input {
    fn of(start: impl Into<Vec<u8>>, piece: impl Into<Vec<u8>>, times: usize, end: &'static str) -> Self {
        Self(start.into(), piece.into(), times, end)
    }

    fn endless(start: impl Into<Vec<u8>>, piece: impl Into<Vec<u8>>) -> Self {
        Self::of(start, piece, usize::MAX, "")
    }

    fn just(text: impl Into<Vec<u8>>) -> Self {
        Self::of(text, " ", 0, "")
    }

    fn write(self, mut out: impl Write) -> std::io::Result<()> {
        let Self(start, piece, times, end) = self;
        out.write_all(&start)?;
        let at_once = MIB.div_ceil(piece.len());
        let block = piece.repeat(at_once);
        (0..times / at_once).try_for_each(|_| out.write_all(&block))?;
        out.write_all(&piece.repeat(times % at_once))?;
        out.write_all(end.as_bytes())
    }
}

fn start(cap_mib: usize, arguments: &str, input: Input) -> Child {
    let mut child = Command::new("sh")
        .args(["-c", &format!(r#"ulimit -v {} && exec "$0" {arguments}"#, cap_mib * 1024)])
        .arg(path_of("tetrascreen"))
        .current_dir(root())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let stdin = child.stdin.take().unwrap();
    // It ends with a broken pipe, unless the program reads it all.
    thread::spawn(move || input.write(stdin));
    child
}

fn run(cap_mib: usize, arguments: &str, input: Input) -> Run {
    start(cap_mib, arguments, input).wait_with_output().unwrap().into()
}

#[track_caller]
fn assert_ends(run: &Run, status: i32, message: &str) {
    assert!(run.status == Some(status) && run.stderr.contains(message), "{:?}: {}", run.status, run.stderr);
}

#[track_caller]
fn assert_refused(arguments: &str, input: Input, message: &str) {
    assert_ends(&run(CAP_MIB, arguments, input), 2, message);
}

#[test]
fn a_file_over_1_gib_is_refused_unread() {
    let file = NamedTempFile::new().unwrap();
    fs::write(&file, HEADINGS).unwrap();
    File::options().write(true).open(&file).unwrap().set_len((1 << 30) + 1).unwrap();
    let path = file.path().display();
    for (arguments, message) in [
        (format!("check --network {path}"), "a network file is at most 1 GiB"),
        (format!("screen --network {path} -"), "a network file is at most 1 GiB"),
        (MERGE.replace("/dev/stdin", &path.to_string()), "a CSV file is at most 1 GiB"),
    ] {
        assert_refused(&arguments, Input::just(""), message);
    }
}

#[test]
fn an_endless_network_or_sheet_ends_at_the_limit_or_at_the_cap() {
    for arguments in [LOAD, MERGE] {
        assert_refused(arguments, Input::endless("", "# more\n"), "out of memory after");
        assert_ends(&run(1280, arguments, Input::endless("", "# more\n")), 2, "file is at most 1 GiB");
    }
    assert_refused("check --network /dev/zero", Input::just(""), "not text");
}

#[test]
fn a_large_file_of_another_kind_is_refused_after_30_mistakes() {
    let calls = || Input::of("", "{\"from\": 2001, \"to\": 2500}\n", 500_000, "");
    assert_refused(LOAD, calls(), "at least 30 mistakes");
    assert_refused(MERGE, calls(), "there is no heading `id` in the first 20 rows");
    assert_refused(MERGE, Input::of(HEADINGS, "x,y,z\n", 2_000_000, ""), "at least 30 mistakes");
}

#[test]
fn deep_nesting_is_refused() {
    for piece in ["[", "{a="] {
        assert_refused(LOAD, Input::of(format!("{SETTINGS}x = "), piece, 50_000, ""), "recursion");
    }
    assert_refused(LOAD, Input::of(SETTINGS, "a.", 50_000, "a = 1"), "recursion");
    let call = format!(r#"{{"to": 1, "from": {}{}}}"#, "[".repeat(30_000), "]".repeat(30_000));
    assert_ends(&run(CAP_MIB, SCREEN, Input::just(call)), 1, "`from` takes an identity");
}

#[test]
fn a_list_of_entries_loads_in_a_few_times_its_size() {
    let entry = |ssi| format!("[[subscribers]]\nssi = {ssi}\nsite = 1\n");
    let file = iter::once(SETTINGS.into()).chain((1..=100_000).map(entry)).collect::<String>();
    assert_ends(&run(CAP_MIB, "screen --network /dev/stdin /dev/null", Input::just(file)), 0, "is empty");
}

#[test]
fn at_most_128_mib_are_parsed_at_once() {
    // The TOML parser reserves seven times its input in address space, and uses little of that here.
    let screen = |input| run(2048, "screen --network /dev/stdin /dev/null", input);
    let radio = format!("{{ssi=1,name='{}'}},\n", "x".repeat(1024));
    for start in ["subscribers = [\n", "[[groups]]\nssi = 1\nmembers = [\n"] {
        let file = Input::of(start, radio.as_str(), 128 * 1024, "]\n[network]\nmcc = 1\nmnc = 1\n");
        assert_ends(&screen(file), 2, "the tables from here on are over 128 MiB");
    }
    // Entries do not count towards the rest, even if it follows them.
    let padding = format!("#{}\n", "x".repeat(MIB));
    let entries = (1..=129).map(|ssi| format!("[[subscribers]]\nssi = {ssi}\n{padding}"));
    assert_ends(&screen(Input::just(entries.collect::<String>() + SETTINGS)), 0, "is empty");
}

#[test]
fn a_row_over_1_mib_is_refused() {
    for (start, piece) in [("9,1,1", ","), ("", ","), ("9,1,\"", "1\n"), ("9,1,", "é"), ("9,1,1", "é")] {
        let sheet = Input::of(format!("{HEADINGS}{start}"), piece, 10 * MIB, "\n");
        assert_refused(MERGE, sheet, "row 2: the row is longer than 1 MiB");
    }
    let wide = Input::of(format!("id,lat,lon{}\n9,1,1", ",x".repeat(20_000)), ",1", 20_000, "");
    assert_refused(MERGE, wide, "more cells than the 16384 headings");
}

#[test]
fn blank_lines_do_not_count_towards_a_row() {
    let merged = run(CAP_MIB, MERGE, Input::of(HEADINGS, "\n", 2 * MIB, "77,1,1\n"));
    assert_ends(&merged, 0, "");
    assert!(merged.stdout.contains("id = 77"));
}

#[test]
fn a_line_longer_than_memory_is_refused_and_the_next_is_read() {
    let calls = run(CAP_MIB, SCREEN, Input::of("{", " ", 200 * MIB, "\n{\"from\": 2001, \"to\": 2500}"));
    assert_ends(&calls, 1, "standard input:1: the line is longer than 65536 bytes");
    assert!(calls.stdout.contains("1 allowed"), "{}", calls.stdout);

    let pdus = run(CAP_MIB, "decode --downlink", Input::of("", "1", 200 * MIB, "\n30000800/25"));
    assert_ends(&pdus, 1, "standard input:1: the line is longer than 65536 bytes");
    assert!(pdus.stdout.contains("D-RELEASE"), "{}", pdus.stdout);
}

#[test]
fn a_line_with_no_end_is_reported() {
    for (arguments, beginning, message) in [
        (SCREEN, "{", "the line is longer than 65536 bytes"),
        (SCREEN, "neither calls nor a log", "the line is longer than 65536 bytes"),
        ("decode", "", "the line is longer than 65536 bytes"),
        (&format!("{SCREEN} --format log"), "LcmcMleUnitdataInd {", "the line ends before its PDU does"),
    ] {
        let mut child = start(CAP_MIB, arguments, Input::endless(beginning, "1"));
        let (stderr, (sender, first_line)) = (child.stderr.take().unwrap(), mpsc::channel());
        thread::spawn(move || sender.send(BufReader::new(stderr).lines().next()));
        // The time-out only turns a hang into a failure.
        let said = first_line.recv_timeout(Duration::from_secs(120));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(matches!(&said, Ok(Some(Ok(line))) if line.contains(message)), "{arguments}: {said:?}");
    }
}

#[test]
fn a_pdu_over_4095_bits_is_malformed() {
    let setup = "00111 0000 0 0 00000000 0 0000 00 00 00000001 0";
    for (bits, verdict) in [(4095, "allow"), (4096, "malformed"), (65_000, "malformed")] {
        let call = Input::of(format!(r#"{{"from": 2001, "bits": "{setup}"#), "0", bits - 37, "\"}");
        assert_eq!(run(CAP_MIB, &format!("{SCREEN} --json"), call).results()[0]["verdict"], verdict);
    }
}

#[test]
fn a_capture_with_a_huge_packet_or_endless_interfaces_is_refused() {
    let words = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let pcap = words(&[0xa1b2_c3d4, 0x0004_0002, 0, 0, u32::MAX, 1]);
    let section = words(&[0x0a0d_0d0a, 28, 0x1a2b_3c4d, 1, u32::MAX, u32::MAX, 28]);
    for len in [MIB as u32 + 4, 0xffff_fff0] {
        for start in [[&pcap[..], &words(&[0, 0, len, len])], [&section, &words(&[6, len])]] {
            assert_refused(SCREEN, Input::endless(start.concat(), [0]), "longer than 1048576 bytes");
        }
    }
    let interface = words(&[1, 20, 1, 0, 20]);
    assert_refused(SCREEN, Input::endless(section, interface), "more than 256 interfaces");
}

/// `tetrascreen serve`, under the cap.
struct Service(Child, String);

impl Service {
    fn start() -> Self {
        let serve = "serve --network examples/network.toml --listen 127.0.0.1:0 --client-timeout 600";
        let mut child = start(CAP_MIB, serve, Input::just(""));
        let ready = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self(child, ready.strip_prefix("listening on http://").unwrap().into())
    }

    fn send(&self, request: Input) -> TcpStream {
        let stream = TcpStream::connect(&self.1).unwrap();
        // The service may answer, and hang up, before the request is over.
        _ = request.write(&stream);
        stream
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn get(path: &str) -> Input {
    Input::just(format!("GET /v1/{path} HTTP/1.1\r\nHost: localhost\r\n\r\n"))
}

fn status(reply: impl Read) -> u16 {
    BufReader::new(reply).lines().next().unwrap().unwrap().split(' ').nth(1).unwrap().parse().unwrap()
}

#[test]
fn the_service_refuses_a_huge_head_body_or_batch_and_goes_on() {
    const POST: &str = "POST /v1/screen/batch HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n";
    const CALL: &str = r#"{"from": 2001, "to": 2500}"#;
    let service = Service::start();
    let post = |start: &str, piece: &str, times: usize, end: &'static str| {
        let length = start.len() + piece.len() * times + end.len();
        let head = format!("{POST}Content-Type: application/json\r\nContent-Length: {length}\r\n\r\n");
        Input::of(head + start, piece, times, end)
    };
    let statuses = [
        Input::endless(format!("{POST}X-Author: "), "a"),
        post("", " ", 200 * MIB, ""),
        post(r#"{"calls": ["#, "0,", 500_000, "0]}"),
        post(r#"{"calls": "#, "[", 500_000, ""),
        post(r#"{"calls": ["#, CALL, 1, "]}"),
    ]
    .map(|request| status(service.send(request)));
    assert_eq!(statuses, [431, 413, 413, 400, 200]);
}

#[test]
fn the_service_refuses_too_long_a_page_or_wait() {
    let service = Service::start();
    let paths = ["events?limit=1001", "history?limit=1001", "events?wait=61", "events?limit=1000"];
    assert_eq!(paths.map(|path| status(service.send(get(path)))), [400, 400, 400, 200]);
}

#[test]
fn the_513th_connection_takes_the_place_of_the_oldest() {
    let service = Service::start();
    let connect = |_| {
        let stream = service.send(get("health"));
        assert_eq!(status(&stream), 200);
        stream
    };
    let mut open = Vec::from_iter((0..513).map(connect));
    open[0].set_read_timeout(Some(Duration::from_secs(50))).unwrap();
    open[0].read_to_end(&mut Vec::new()).unwrap();
}

#[test]
fn an_endless_file_of_tokens_is_refused() {
    // There is no such network, so this cannot come to listen.
    let serve = "serve --network absent.toml --listen 127.0.0.1:0 --tokens /dev/stdin";
    assert_refused(serve, Input::endless("", "# more\n"), "a file of tokens is at most 1 MiB");
}
