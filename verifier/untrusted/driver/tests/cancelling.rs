//! Events, partial results and cancellation.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use pasver_driver::{Cancel, Control, Event, Program, Report, Settings, Verdict, decide, verify};

/// No budget that a test could wait for settles `hard`.
const ENDLESS: &str = "program endless;
procedure wrong(n: 0..9); begin assert(n < 9) end;
procedure hard(x, y, z: 1..32767);
begin assert(x * x * x + y * y * y <> z * z * z) end;
begin end.";

const LOOPS: &str = "program loops;
type row = array [1..20] of integer;
procedure clear(var a: row);
exit for k: 1..20 all a[k] = 0;
var i: 0..20;
begin i := 0; while i < 20 do begin i := i + 1; a[i] := 0 end end;
function triple(n: 0..100): integer;
exit return = 3 * n.old;
var i, sum: integer;
begin sum := 0; for i := 1 to n do sum := sum + 3; triple := sum end;
begin end.";

fn serial(budget: Option<u64>) -> Settings {
    let mut settings = Settings::default();
    (settings.budget, settings.jobs) = (budget, Some(1.try_into().unwrap()));
    settings
}

/// Another thread cancels, this long after the first event that `is_due` picks. The delay only
/// varies where the run is caught; no result depends on it.
fn cancelled(
    text: &str,
    settings: &Settings,
    delay: Duration,
    is_due: impl Fn(Event) -> bool + Sync,
) -> Report {
    let cancel = Cancel::default();
    let listener = |event: Event| {
        if is_due(event) {
            let cancel = cancel.clone();
            std::thread::spawn(move || {
                std::thread::sleep(delay);
                cancel.cancel();
            });
        }
    };
    let control = Control {
        cancel: cancel.clone(),
        listener: Some(&listener),
    };
    verify(&Program::from_text("p.pf", text), settings, &control)
}

#[test]
fn an_endless_proof_is_cancelled_and_finished_units_are_reported() {
    let report = cancelled(
        ENDLESS,
        &serial(Some(u64::MAX)),
        Duration::from_millis(100),
        |event| matches!(event, Event::UnitStarted { name: "hard" }),
    );
    assert_eq!(report.verdict, Verdict::Cancelled);
    assert_eq!((report.units.total, report.finished.len()), (3, 1));
    let kinds: Vec<_> = report.findings.iter().map(|it| it.kind).collect();
    assert_eq!(kinds, ["assert", "cancelled"]);
}

#[test]
fn endless_inference_is_cancelled() {
    let text = ENDLESS.replace(
        "begin assert(x",
        "var i: integer; begin for i := 1 to 9 do assert(x",
    );
    let report = cancelled(
        &text,
        &serial(Some(u64::MAX)),
        Duration::from_millis(100),
        |event| matches!(event, Event::Inferring { units: 1 }),
    );
    assert_eq!(
        (report.verdict, report.finished.len()),
        (Verdict::Cancelled, 0)
    );
}

#[test]
fn a_cancelled_script_has_no_answer() {
    let control = Control::default();
    control.cancel.cancel();
    let script = b"(assert false) (check-sat)";
    let stop = decide("s.smt2".as_ref(), script, &Settings::default(), &control).unwrap_err();
    assert_eq!(stop.verdict, Verdict::Cancelled);
}

#[test]
fn cancelling_at_any_event_gives_no_verdict_and_no_certificate() {
    let (folder, program) = (
        tempfile::tempdir().unwrap(),
        Program::from_text("p.pf", LOOPS),
    );
    let (mut settings, output) = (serial(None), folder.path().join("p.pcert"));
    settings.output = Some(output.clone());
    for last in 0.. {
        let (cancel, events) = (Cancel::default(), AtomicUsize::new(0));
        let listener = |_: Event| {
            if events.fetch_add(1, Ordering::Relaxed) == last {
                cancel.cancel();
            }
        };
        let control = Control {
            cancel: cancel.clone(),
            listener: Some(&listener),
        };
        let report = verify(&program, &settings, &control);
        if !cancel.is_cancelled() {
            assert_eq!((report.verdict, output.exists()), (Verdict::Verified, true));
            // Inference and proving each start, and tell of every unit.
            assert!(last >= 10, "{last}");
            break;
        }
        assert_eq!(report.verdict, Verdict::Cancelled, "at event {last}");
        assert!(
            report.certificate.is_none() && !output.exists(),
            "at event {last}"
        );
    }
}

#[test]
fn a_cancelled_run_leaves_nothing_harmful_in_the_cache() {
    let program = Program::from_text("p.pf", LOOPS);
    let bytes = |settings: &Settings| {
        let report = verify(&program, settings, &Control::default());
        report.certificate.expect("it verifies").bytes
    };
    let uncached = bytes(&serial(None));
    for delay in [0, 1, 2, 4, 8, 16, 32].map(Duration::from_millis) {
        let (folder, mut settings) = (tempfile::tempdir().unwrap(), serial(None));
        settings.cache = Some(folder.path().to_owned());
        let report = cancelled(LOOPS, &settings, delay, |event| {
            matches!(event, Event::Inferring { .. })
        });
        assert!(
            matches!(report.verdict, Verdict::Cancelled | Verdict::Verified),
            "{report:?}"
        );
        assert!(bytes(&settings) == uncached, "{delay:?}");
    }
}

#[test]
fn findings_arrive_with_their_units() {
    let seen = Mutex::new(Vec::new());
    let listener = |event: Event| {
        if let Event::UnitFinished {
            unit,
            findings,
            texts,
        } = event
        {
            let lines = findings.iter().map(|it| texts.place(it.span).line);
            seen.lock()
                .unwrap()
                .push(format!("{} {:?}", unit.name, Vec::from_iter(lines)));
        }
    };
    let control = Control {
        listener: Some(&listener),
        ..Control::default()
    };
    let report = verify(
        &Program::from_text("p.pf", ENDLESS),
        &serial(Some(10_000)),
        &control,
    );
    assert_eq!(report.verdict, Verdict::Failed);
    assert_eq!(
        *seen.lock().unwrap(),
        ["wrong [2]", "hard [4]", "endless []"]
    );
}

#[test]
fn a_panic_is_a_fault() {
    let control = Control {
        listener: Some(&|_| panic!("a client's bug")),
        ..Control::default()
    };
    let report = verify(&Program::from_text("p.pf", LOOPS), &serial(None), &control);
    assert!(report.verdict == Verdict::Fault && report.certificate.is_none());
}

/// `Pick` needs a contract, and no contract mends the division.
const FAULTY: &str = "{$mode objfpc} var a: array [1..9] of Byte; n: Byte;
function Pick(k: Byte): Byte; begin Result := a[k] end;
begin ReadLn(n); WriteLn(Pick(3), 9 div n) end.";

#[test]
fn inference_and_the_search_for_bugs_tell_their_progress() {
    let seen = Mutex::new(Vec::new());
    let listener = |event: Event| {
        seen.lock().unwrap().push(match event {
            Event::Inferring { .. } => "inferring",
            Event::UnitInferred { .. } => "unit",
            Event::Deepening { .. } => "deepening",
            Event::StageStarted => "stage",
            Event::Searching { .. } => "searching",
            Event::SubjectSearched => "subject",
            _ => "proving",
        })
    };
    let control = Control {
        listener: Some(&listener),
        ..Control::default()
    };
    let report = verify(
        &Program::from_text("p.pas", FAULTY),
        &serial(None),
        &control,
    );
    assert_eq!(report.findings[0].stdin.as_deref(), Some("0\n"));
    let mut seen = seen.into_inner().unwrap();
    seen.dedup();
    assert_eq!(
        seen,
        [
            "inferring",
            "unit",
            "deepening",
            "stage",
            "proving",
            "searching",
            "subject"
        ]
    );
}

#[test]
fn cancelling_the_search_for_bugs_gives_no_verdict() {
    let cancel = Cancel::default();
    let listener = |event: Event| {
        if let Event::Searching { .. } = event {
            cancel.cancel();
        }
    };
    let control = Control {
        cancel: cancel.clone(),
        listener: Some(&listener),
    };
    let report = verify(
        &Program::from_text("p.pas", FAULTY),
        &serial(None),
        &control,
    );
    assert_eq!(report.verdict, Verdict::Cancelled);
    assert!(report.findings.iter().all(|it| it.run.is_none()));
}
