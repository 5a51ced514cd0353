//! Fifty clients at once, while definitions change and the service is killed.

use std::ops::RangeInclusive;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Client, Folder};

/// Each takes a subscriber of its own through numbered versions.
const WRITERS: usize = 10;
/// They all add to one number, by reading it and writing it back with If-Match.
const ADDERS: usize = 5;
const CALLERS: usize = 35;
const KILLS: u32 = 4;

const TALLY: &str = "/v1/identities/900";

type Outcome = Result<(), ureq::Error>;

/// What the clients know of a number that only rises: it is somewhere between the two.
#[derive(Default)]
struct Progress {
    acknowledged: AtomicU32,
    sent: AtomicU32,
}

impl Progress {
    fn settle(&self, stored: u32) {
        let possible = self.acknowledged.swap(stored, SeqCst)..=self.sent.swap(stored, SeqCst);
        assert!(possible.contains(&stored), "{stored} is stored, which is not in {possible:?}");
    }
}

/// Short number 1 leads to the version's number, which every third version bars. The others bar their neighbours'.
fn version(ssi: usize, number: u32) -> Value {
    let barred = if number % 3 == 2 { vec![number] } else { vec![number - 1, number + 1] };
    let bar = Vec::from_iter(barred.iter().map(|it| format!("0010001{it:08}")));
    json!({
        "subscribers": [{ "ssi": ssi, "closed_user_group": number, "short_numbers": "own", "barring": "own" }],
        "short_numbers": { "own": { "1": { "ssi": number } } },
        "barring": { "own": { "tetra": { "bar": bar } } },
    })
}

fn is_from_one_of(result: &Value, mut versions: RangeInclusive<u32>) -> bool {
    versions.any(|number| match number {
        0 => result["reason"] == "sna_not_subscribed",
        _ if number % 3 == 2 => result["reason"] == "barred_address" && result["called"]["ssi"] == number,
        _ => result["verdict"] == "allow" && result["called"]["ssi"] == number,
    })
}

fn number_in(part: &Value) -> u32 {
    part["subscribers"][0]["closed_user_group"].as_u64().unwrap() as u32
}

fn write(client: &Client, ssi: usize, progress: &Progress) -> Outcome {
    let number = progress.sent.fetch_add(1, SeqCst) + 1;
    client.try_send("PUT", &format!("/v1/identities/{ssi}"), version(ssi, number).to_string())?.expect(200);
    progress.acknowledged.store(number, SeqCst);
    Ok(())
}

fn add(client: &Client, tally: &Progress) -> Outcome {
    let read = client.try_send("GET", TALLY, "")?;
    let body = json!({ "subscribers": [{ "ssi": 900, "closed_user_group": number_in(&read.json) + 1 }] });
    tally.sent.fetch_add(1, SeqCst);
    match client.with("if-match", read.header("etag")).try_send("PUT", TALLY, body.to_string())?.status {
        200 => tally.acknowledged.fetch_add(1, SeqCst),
        412 => tally.sent.fetch_sub(1, SeqCst),
        other => panic!("status {other}"),
    };
    Ok(())
}

fn call(client: &Client, senders: &[usize], writers: &[Progress], verdicts: &AtomicU32) -> Outcome {
    let oldest = Vec::from_iter(senders.iter().map(|&ssi| writers[ssi].acknowledged.load(SeqCst)));
    let calls = Vec::from_iter(senders.iter().map(|ssi| json!({ "from": ssi, "short": 1 })));
    let results = match &calls[..] {
        [one] => json!([client.try_send("POST", "/v1/screen", one.to_string())?.expect(200)]),
        _ => client.try_send("POST", "/v1/screen/batch", json!({ "calls": calls }).to_string())?.expect(200)
            ["results"]
            .take(),
    };
    for (index, &ssi) in senders.iter().enumerate() {
        let versions = oldest[index]..=writers[ssi].sent.load(SeqCst);
        assert!(
            is_from_one_of(&results[index], versions.clone()),
            "{ssi} in {versions:?}: {}",
            results[index]
        );
    }
    verdicts.fetch_add(senders.len() as u32, SeqCst);
    Ok(())
}

#[test]
fn no_verdict_is_wrong_and_no_acknowledged_change_is_lost() {
    let folder = Folder::with(
        r#"network = { mcc = 1, mnc = 1 }
        subscribers = [{ ssi = "0-900", closed_user_group = 0 }]"#,
    );
    let (writers, tally, verdicts) = <([Progress; WRITERS], Progress, AtomicU32)>::default();
    let everyone = Vec::from_iter(0..WRITERS);
    let step = |client: &Client, index: usize| match index.checked_sub(WRITERS + ADDERS) {
        None if index < WRITERS => write(client, index, &writers[index]),
        None => add(client, &tally),
        Some(caller) if caller % 4 == 0 => call(client, &everyone, &writers, &verdicts),
        Some(caller) => call(client, &[caller % WRITERS], &writers, &verdicts),
    };

    let mut server = folder.serve("");
    for round in 1..=KILLS {
        let is_killed = AtomicBool::new(false);
        thread::scope(|scope| {
            let clients = Vec::from_iter((0..WRITERS + ADDERS + CALLERS).map(|index| {
                let (client, step, is_killed) = (server.client(), &step, &is_killed);
                scope.spawn(move || {
                    let error = std::iter::repeat_with(|| step(&client, index)).find_map(Result::err);
                    assert!(is_killed.load(SeqCst), "{error:?}");
                })
            }));
            let is_behind = |it: &Progress| it.acknowledged.load(SeqCst) < 10 * round;
            while (writers.iter().chain([&tally]).any(is_behind) || verdicts.load(SeqCst) < 1000 * round)
                && !clients.iter().any(|client| client.is_finished())
            {
                thread::sleep(Duration::from_millis(5));
            }
            is_killed.store(true, SeqCst);
            server.signal("KILL");
        });
        assert_eq!(server.finish(), (None, String::new()));

        server = folder.serve("");
        let client = server.client();
        tally.settle(number_in(&client.get(TALLY).expect(200)));
        for (ssi, progress) in writers.iter().enumerate() {
            progress.settle(number_in(&client.get(&format!("/v1/identities/{ssi}")).expect(200)));
        }
        call(&client, &everyone, &writers, &verdicts).unwrap();
    }

    let changes: u32 = writers.iter().chain([&tally]).map(|it| it.acknowledged.load(SeqCst)).sum();
    assert_eq!(changes_in_history(&server.client()), changes);
    println!("{} verdicts, {changes} changes", verdicts.load(SeqCst));
}

fn changes_in_history(client: &Client) -> u32 {
    let (mut count, mut after) = (0, json!(0));
    loop {
        let mut page = client.get(&format!("/v1/history?limit=1000&after={after}")).expect(200);
        let records = page["records"].as_array().unwrap();
        if records.is_empty() {
            return count;
        }
        count += records.iter().filter(|record| record["author"] == "operator loopback").count() as u32;
        after = page["cursor"].take();
    }
}
