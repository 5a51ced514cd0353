//! `--udp`.

use std::net::UdpSocket;
use std::time::Duration;

use tetrascreen::calls_file::Call;
use tetrascreen::driver::translate;
use tetrascreen::{Screener, network_file};
use tetrascreen_layout::Record;
use tetrascreen_layout::screening::Verdict;

use crate::support::{Folder, Server, example, wait_until};

/// The example of docs/ethernet.md: may 2001 call 2500?
const DATAGRAM: [u8; 18] = [1, 0, 0x35, 0, 0, 0x44, 0x1f, 0, 0, 0, 0x38, 0, 0, 0x10, 0, 0x9c, 0x40, 0];

fn connect(server: &Server) -> UdpSocket {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(50))).unwrap();
    socket.connect(server.udp.unwrap()).unwrap();
    socket
}

fn receive(socket: &UdpSocket) -> Vec<u8> {
    let mut reply = [0; 2000];
    let length = socket.recv(&mut reply).unwrap();
    reply[..length].into()
}

#[test]
fn the_verdicts_are_the_librarys() {
    let folder = Folder::example();
    let server = folder.serve("--udp 127.0.0.1:0 --decisions decisions.db");
    let socket = connect(&server);
    let calls: Vec<_> = example("calls.jsonl").lines().map(|line| Call::from_json(line).unwrap()).collect();
    let requests: Vec<_> = calls.iter().map(Call::request).collect();
    let requests =
        requests.iter().zip(0..).flat_map(|(request, tag)| translate::encode(request, tag).unwrap());
    let datagram: Vec<_> = [7, 9].into_iter().chain(requests).collect();
    // More than one system call takes.
    (0..40).for_each(|_| _ = socket.send(&datagram).unwrap());

    let network = network_file::load(folder.file("network.toml")).unwrap();
    let expected: Vec<_> =
        calls.iter().map(|call| Screener::new(network.clone()).screen(&call.request()).verdict).collect();
    for _ in 0..40 {
        let reply = receive(&socket);
        let verdicts = reply[2..].chunks(Verdict::BYTES).map(|bytes| Verdict::from_bytes(bytes).unwrap());
        assert_eq!(reply[..2], [7, 9]);
        assert!(verdicts.clone().map(|it| (it.tag, it.generation)).eq((0..).zip(vec![1; calls.len()])));
        assert_eq!(verdicts.map(|it| translate::decision(it).unwrap()).collect::<Vec<_>>(), expected);
    }
    // The calls include a DEFINE, which a datagram has no authority for.
    assert_eq!(server.client().metric("revision"), 1);
    wait_until(|| server.client().metric("decisions_logged_total") > 40);
}

#[test]
fn a_datagram_is_answered_whole_or_not_at_all() {
    let folder = Folder::example();
    let server = folder.serve("--udp 127.0.0.1:0");
    let socket = connect(&server);
    let too_long = [&[2, 0], &DATAGRAM[2..].repeat(92)[..]].concat();
    for bad in [&[][..], &DATAGRAM[..2], &DATAGRAM[..17], &[&DATAGRAM[..], &[0]].concat(), &too_long] {
        socket.send(bad).unwrap();
    }
    socket.send(&DATAGRAM).unwrap();
    let reply = receive(&socket);
    let verdict = translate::decision(Verdict::from_bytes(&reply[2..]).unwrap()).unwrap();
    assert_eq!((reply.len(), verdict.outcome.name(), verdict.called.unwrap().ssi.get()), (14, "allow", 2500));
    assert_eq!(server.client().metric(r#"datagrams_total{result="malformed"}"#), 5);
}

#[test]
fn only_the_clients_that_are_named_are_answered() {
    let folder = Folder::example();
    let open = folder.program("serve --network absent.toml --udp 0.0.0.0:0").output().unwrap();
    assert!(String::from_utf8_lossy(&open.stderr).contains("name the clients with --allow"));

    let server = folder.serve("--udp 127.0.0.1:0 --allow 127.0.0.2");
    connect(&server).send(&DATAGRAM).unwrap();
    wait_until(|| {
        server.client().get("/v1/metrics").text.contains(r#"datagrams_total{result="not_allowed"} 1"#)
    });
    assert_eq!(server.client().metric(r#"datagrams_total{result="answered"}"#), 0);

    drop(server);
    let server = folder.serve("--udp 127.0.0.1:0 --allow 127.0.0.0/30");
    let socket = connect(&server);
    socket.send(&DATAGRAM).unwrap();
    assert_eq!(receive(&socket).len(), 14);
}
