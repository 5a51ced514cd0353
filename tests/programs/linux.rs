//! The Linux network stack as the virtual board's peer, through a TAP device in a namespace of the test's own.

use std::env;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;
use tetrascreen_tests::programs::{HARBOUR_SHARE, Run, WORLDWIDE_SHARE, conforms};

use crate::boards::{Process, VirtualBoard};
use crate::udp::{python_client_conforms, screened_frames};

const INSIDE: &str = "TETRASCREEN_IN_NAMESPACE";
/// CI sets this, so that the test cannot pass there by being skipped.
const REQUIRED: &str = "TETRASCREEN_REQUIRE_NAMESPACE";
const BOARD: &str = "192.0.2.10:7400";

fn program(line: &str) -> Command {
    let mut words = line.split(' ');
    let mut command = Command::new(words.next().unwrap());
    command.args(words);
    command
}

fn output_of(command: &mut Command) -> String {
    let run = Run::of(command);
    assert_eq!(run.status, Some(0), "{command:?}: {run:?}");
    run.stdout
}

#[test]
fn linux_finds_the_board_pings_it_and_screens_through_it() {
    if env::var_os(INSIDE).is_some() {
        return in_namespace();
    }
    let makes_a_tap = |unshare: &&str| {
        program(&format!("{unshare} ip tuntap add probe mode tap"))
            .output()
            .is_ok_and(|it| it.status.success())
    };
    let Some(unshare) = ["unshare --net", "unshare --net --map-root-user"].into_iter().find(makes_a_tap)
    else {
        let why = "this user cannot make a network namespace with a TAP device in it";
        assert!(env::var_os(REQUIRED).is_none(), "{why}");
        // Unlike `eprintln!`, this gets past the test harness.
        return writeln!(io::stderr(), "SKIPPED the test with Linux as the board's peer: {why}").unwrap();
    };
    let name = std::thread::current().name().unwrap().to_owned();
    let report = output_of(
        program(unshare).arg(env::current_exe().unwrap()).args(["--exact", &name]).env(INSIDE, "1"),
    );
    assert!(report.contains("1 passed"), "{report}");
}

fn in_namespace() {
    let board = VirtualBoard::start("--tap board0");
    for line in ["ip address add 192.0.2.1/24 dev board0", "ip link set board0 up"] {
        output_of(&mut program(line));
    }
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("wire.pcapng");
    let capture = Capture::start(&file);

    let engine = format!("{} --ethernet {BOARD} --allow 192.0.2.0/28", board.engine());
    assert_eq!(
        [conforms("harbour", &engine), conforms("worldwide", &engine)],
        [HARBOUR_SHARE, WORLDWIDE_SHARE]
    );
    python_client_conforms(BOARD);
    let neighbours = output_of(&mut program("ip neighbour show 192.0.2.10"));
    assert!(neighbours.contains("lladdr 02:00:c0:00:02:0a"), "{neighbours}");
    for size in [0, 57, 1472] {
        output_of(&mut program(&format!("ping -n -c 1 -W 60 -s {size} 192.0.2.10")));
    }
    capture.stop_after(3, "Echo (ping) reply");

    // Each of the board's packets, as the status of its IP, UDP and ICMP checksums. 1 is good.
    let mut tshark =
        program("tshark -n -o ip.check_checksum:TRUE -o udp.check_checksum:TRUE -Y ip.src==192.0.2.10");
    tshark
        .args("-T fields -e ip.checksum.status -e udp.checksum.status -e icmp.checksum.status -r".split(' '));
    let mut expected = "1\t1\t\n".repeat(screened_frames(&board) as usize);
    expected += &"1\t\t1\n".repeat(3);
    assert_eq!(output_of(tshark.arg(file)), expected);
}

/// tshark, writing what crosses the TAP device to a file.
struct Capture(Process);

impl Capture {
    fn start(file: &Path) -> Self {
        let mut tshark =
            Process::start(program("tshark -n -l -P -i board0 -w").arg(file).stderr(Stdio::piped()));
        let mut messages = BufReader::new(tshark.0.stderr.as_mut().unwrap()).lines().map(Result::unwrap);
        assert!(messages.any(|message| message.contains("Capture started")), "tshark cannot capture");
        Self(tshark)
    }

    /// Waits until `count` packets have been summed up with `words`, and so are in the file.
    fn stop_after(mut self, count: usize, words: &str) {
        let tshark = &mut self.0.0;
        let summaries = BufReader::new(tshark.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        assert_eq!(summaries.filter(|summary| summary.contains(words)).take(count).count(), count);
        output_of(&mut program(&format!("kill -INT {}", tshark.id())));
        tshark.wait().unwrap();
    }
}
