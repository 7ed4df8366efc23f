//! Bytes that arrive in portions read as they do all at once.

use pasver_certificates::write_certificate;
use pasver_smtlib::{Command, Error, MAX_SCRIPT_BYTES, Reader, claim_of, read_queries};

/// The commands, and the error that ends them. Each query must be what an audit would regenerate
/// from the script so far.
fn read_in_portions(bytes: &[u8], size: usize) -> (Vec<Command>, Option<Error>) {
    let (mut reader, mut commands, mut portions) = (Reader::default(), vec![], bytes.chunks(size));
    while !reader.has_ended() {
        match reader.next_command() {
            Ok(Some(Command::Check)) => {
                let query = reader.query().unwrap();
                let own = claim_of("a", reader.script(), &[query.number], vec![query.unit]);
                let audited = read_queries("a", reader.script(), &[query.number]).unwrap();
                let [own, audited] = [own, audited.claim].map(|it| write_certificate(&it, &[]));
                assert_eq!(own, audited);
                commands.push(Command::Check);
            }
            Ok(Some(command)) => commands.push(command),
            Ok(None) => match portions.next() {
                Some(portion) => reader.receive(portion),
                None => reader.close(),
            },
            Err(error) => return (commands, Some(error)),
        }
    }
    (commands, None)
}

fn in_utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn portions_of_any_size_give_the_same_commands() {
    let script = "\u{feff}; é (\n(declare-const |é ;\n)| Bool)(echo \"\"\")|\") ; \u{1b}\"\n\
        (assert |é ;\n)|) (check-sat)\n\n(check-sat) (get-value (|é ;\n)|))\n";
    let plain = "; a\n(assert true ; b)\n)\n(check-sat) ; c\n(check-sat)\n";
    for bytes in [
        script.into(),
        in_utf16(script),
        plain.replace('\n', "\r\n").into(),
        plain.replace('\n', "\r\r\n").into(),
        plain.replace('\n', "\r").into(),
        plain.replace("; a", "; \u{1a}").into(),
        format!("{plain}\u{1a}").into(),
        b"(check-sat)\n; \xe9\n(declare-const |\xc3\xa9\xe9| Int)(check-sat)".to_vec(),
    ] {
        let (whole, error) = read_in_portions(&bytes, usize::MAX);
        assert_eq!(error, None);
        assert_eq!(whole.iter().filter(|&it| *it == Command::Check).count(), 2);
        for size in 1..12 {
            assert_eq!(read_in_portions(&bytes, size), (whole.clone(), None));
        }
    }
}

#[test]
fn a_command_is_read_as_soon_as_it_is_complete() {
    let mut reader = Reader::default();
    reader.receive(b"(push 1)(check-sat");
    assert_eq!(reader.next_command(), Ok(Some(Command::Change)));
    assert_eq!(reader.next_command(), Ok(None));
    reader.receive(b")");
    assert_eq!(reader.next_command(), Ok(Some(Command::Check)));
    reader.receive(b"; a\r(assert false)\n(");
    assert!(reader.next_command().is_err() && reader.has_ended());
}

#[test]
fn what_solvers_read_in_different_ways_is_refused_in_a_stream() {
    let two_scripts = [in_utf16(";"), b"\n(check-sat)".to_vec()].concat();
    for (bytes, message) in [
        (
            &b"(push 1)\n; a\r(assert false)\n(check-sat)"[..],
            "2:1: solvers disagree",
        ),
        (
            b"(push 1)(declare-const |\r| Bool)",
            "1:24: this name holds a carriage",
        ),
        (
            b"(push 1)(declare-const |a\\| Bool)|)",
            "1:24: a quoted symbol may not",
        ),
        (
            b"(push 1) ;\0\n(assert false)(check-sat)",
            "1:11: the script mixes zero",
        ),
        (&two_scripts, "1:1: the script mixes zero"),
        (
            b"(push 1)\xef\xbb\xbf(check-sat)",
            "1:9: unexpected character",
        ),
        (b"(push 1)\x1a\n(check-sat)", "1:9: unexpected character"),
        (
            b"; \xc3\xa9\n; \xe9\n(check-sat)",
            "2:3: the script mixes UTF-8",
        ),
        (b"(push 1))(check-sat)", "1:9: expected `(`"),
        (b"(push 1)\n(assert (and true", "2:18: expected a term"),
    ] {
        let (commands, error) = read_in_portions(bytes, 1);
        let error = error.expect(message).to_string();
        assert!(error.starts_with(message), "{message}: {error}");
        assert!(!commands.contains(&Command::Check));
    }
}

#[test]
fn an_endless_command_is_refused() {
    let mut reader = Reader::default();
    reader.receive(b"(check-sat)(assert ");
    assert_eq!(reader.next_command(), Ok(Some(Command::Check)));
    reader.receive(&vec![b'('; MAX_SCRIPT_BYTES]);
    let error = reader.next_command().unwrap_err();
    assert!(error.message.contains("larger than the limit"), "{error}");
    assert_eq!(reader.script(), b"(check-sat)");
}
