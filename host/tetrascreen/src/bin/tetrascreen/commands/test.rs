//! `tetrascreen test`

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Args;
use tetrascreen::calls_file::{Call, Line, Reader};
use tetrascreen::explain::{Explainer, NetworkText, Quotation, Rule};
use tetrascreen::{Decision, Outcome, Request, Screener, swmi};
use tetrascreen_service::json::Decided;

use crate::engine::{self, ScreenerOptions};
use crate::expectation::Expectation;
use crate::report::wording;
use crate::{DIFFERED, console};

/// How many failures are explained at once. An explainer reads the whole network first.
const BATCH: usize = 1024;

/// Check that each call in a calls file gets the result that its `expect` names
#[derive(Args)]
#[command(mut_arg("network", |arg| arg.help("The network file (TOML)")))]
#[command(mut_arg("db", |arg| arg.help("The database that `tetrascreen import` made. It is only read")))]
#[command(after_help = r#"Examples:
  tetrascreen test --network examples/network.toml examples/tests.jsonl

A line expects a verdict, a reason, or keys of the JSON result:
  {"from": 2001, "to": 2500, "expect": "allow"}
  {"from": 7001, "to": 2001, "expect": "barred_outside_group"}
  {"from": 2001, "short": 1, "expect": {"verdict": "allow", "called": {"ssi": 100}}}

With "at": "2026-03-01 02:30", a call is tried at that time instead of now.

Exit status: 0 if all is as expected, 1 if a result differs or a line is bad, 2 if the work could not be done."#)]
pub struct Test {
    #[command(flatten)]
    screener: ScreenerOptions,
    /// The calls file, or - for standard input
    calls: PathBuf,
}

impl Test {
    pub fn run(self) -> Result<ExitCode> {
        let is_stdin = self.calls.as_os_str() == "-";
        let name = if is_stdin { "standard input".into() } else { self.calls.display().to_string() };
        let unreadable = || format!("cannot read {name}");
        let input: Box<dyn Read> = if is_stdin {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(&self.calls).with_context(unreadable)?)
        };
        let (named, text) = self.screener.source.read_with_text()?;
        // This screener has no store, so a DEFINE among the calls leaves a database as it was.
        let screener = self.screener.open_with(|_| Ok(Screener::new(named)))?;

        let mut run = Run { screener, text, name: &name, unexplained: Vec::new(), tally: Tally::default() };
        for line in Reader::new(input).with_context(unreadable)? {
            run.line(line.with_context(unreadable)?);
        }
        run.explain();
        console::notices(&mut run.screener);

        let Tally { passed, failed, bad, unchecked } = run.tally;
        ensure!(passed + failed + bad > 0, r#"no line of {name} has an `expect`, such as "expect": "allow""#);
        let mut summary = format!("{} tested: {passed} passed, {failed} failed.", passed + failed);
        for (count, what) in [(bad, "Bad lines"), (unchecked, "Lines with no `expect`")] {
            if count > 0 {
                summary += &format!(" {what}: {count}.");
            }
        }
        say(&summary);
        Ok(if failed + bad == 0 { ExitCode::SUCCESS } else { ExitCode::from(DIFFERED) })
    }
}

/// The exit status is the result, so a reader that leaves early must not end the run.
fn say(text: &str) {
    let _ = writeln!(io::stdout(), "{text}");
}

struct Run<'a> {
    screener: Screener,
    text: Option<NetworkText>,
    name: &'a str,
    /// All were decided against the network as it now stands.
    unexplained: Vec<Failure>,
    tally: Tally,
}

#[derive(Default)]
struct Tally {
    passed: u64,
    failed: u64,
    bad: u64,
    unchecked: u64,
}

struct Failure {
    line: u64,
    call: Call,
    decision: Decision,
    differences: Vec<String>,
}

impl Run<'_> {
    fn line(&mut self, Line { number, call, expect, at, .. }: Line) {
        if self.screener.network().is_timed() {
            self.explain();
        }
        let timed =
            engine::set_time(&mut self.screener, at.as_deref()).map_err(|cause| format!("in `at`, {cause}"));
        let expected: Result<Vec<_>, _> = expect.iter().map(|json| Expectation::parse(json)).collect();
        let (call, expected) = match call
            .map_err(|cause| cause.to_string())
            .and_then(|call| timed.and(Ok(call)))
            .and_then(|call| Ok((call, expected?)))
        {
            Ok(both) => both,
            Err(cause) => {
                self.tally.bad += 1;
                return console::error(format_args!("{}:{number}: {cause}", self.name));
            }
        };
        if self.unexplained.len() >= BATCH || self.may_change_definitions(&call.request()) {
            self.explain();
        }
        let decision = self.screener.screen(&call.request());
        let result = serde_json::json!(Decided::from(&decision));
        let differences: Vec<_> =
            expected.iter().flat_map(|expectation| expectation.differences(&result)).collect();
        if expected.is_empty() {
            self.tally.unchecked += 1;
        } else if differences.is_empty() {
            self.tally.passed += 1;
        } else {
            self.tally.failed += 1;
            self.unexplained.push(Failure { line: number, call, decision, differences });
        }
    }

    fn may_change_definitions(&self, request: &Request<'_>) -> bool {
        let verdict = swmi::screen(self.screener.network(), request);
        verdict.other_facilities || matches!(verdict.outcome, Outcome::Handled | Outcome::Pass)
    }

    fn explain(&mut self) {
        if self.unexplained.is_empty() {
            return;
        }
        let explainer = Explainer::new(self.screener.named_network());
        for Failure { line, call, decision, differences } in self.unexplained.drain(..) {
            let request = call.request();
            let mut explanation = explainer.explain(&request);
            if let Some(text) = &self.text {
                text.quote(&mut explanation);
            }
            let mut lines = vec![format!("{}:{line}: {}", self.name, explanation.request)];
            lines.extend(differences);
            lines.push(format!(
                "verdict: {} ({})",
                decision.outcome.name(),
                wording::why(&request, &decision)
            ));
            lines.extend(match explanation.rule {
                Some(Rule { name, quotation: Some(Quotation { file, line, text, .. }), .. }) => {
                    Some(format!("rule: {name}, at {file}:{line}: {text}"))
                }
                Some(Rule { name, .. }) => Some(format!("rule: {name}")),
                None => (decision.outcome == Outcome::Allow).then(|| "rule: none stands in its way".into()),
            });
            say(&(lines.join("\n  ") + "\n"));
        }
    }
}
