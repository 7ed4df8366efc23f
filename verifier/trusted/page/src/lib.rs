//! The checker as a WebAssembly module that imports nothing. `web/worker.js` is its only caller,
//! and makes a new instance for each certificate.
//!
//! The caller writes the file where [`pascheck_reserve`] says, and calls [`pascheck_check`]. The
//! answer is a row of texts, each after its length in four little-endian bytes: the line that
//! `pascheck --json` prints, and then the role, name, SHA-256 and text of each embedded file.

// These two are the very files of the command and of the front end, so that the page cannot word a
// verdict or decode a source in another way. A dependency would bring the parser generator.
#[allow(dead_code)]
#[path = "../../syntax/src/decode.rs"]
mod decode;
#[allow(dead_code)]
#[path = "../../../../checker/src/bin/pascheck/outcome.rs"]
mod outcome;

use std::path::Path;
use std::sync::{Mutex, MutexGuard};

use outcome::Outcome;
use pascheck::Certificate;

/// First the certificate, then the answer.
static BUFFER: Mutex<Vec<u8>> = Mutex::new(Vec::new());

fn buffer() -> MutexGuard<'static, Vec<u8>> {
    BUFFER.lock().expect("a panic ends the instance")
}

/// The size of the largest certificate.
#[allow(unsafe_code)]
#[unsafe(no_mangle)]
pub extern "C" fn pascheck_limit() -> usize {
    pascheck::MAX_FILE_BYTES
}

/// Makes room for a certificate of this size, and returns where.
#[allow(unsafe_code)]
#[unsafe(no_mangle)]
pub extern "C" fn pascheck_reserve(size: usize) -> *mut u8 {
    let mut buffer = buffer();
    *buffer = vec![0; size];
    buffer.as_mut_ptr()
}

/// Checks the certificate, and returns where the answer starts. Its own length comes first.
#[allow(unsafe_code)]
#[unsafe(no_mangle)]
pub extern "C" fn pascheck_check() -> *const u8 {
    let mut buffer = buffer();
    let certificate = std::mem::take(&mut *buffer);
    let sources = sources(&certificate);
    let mut answer = Vec::new();
    append(
        &mut answer,
        Outcome::of(Path::new(""), Ok(certificate), None)
            .json()
            .as_bytes(),
    );
    answer.extend(sources);
    append(&mut buffer, &answer);
    buffer.as_ptr()
}

fn sources(bytes: &[u8]) -> Vec<u8> {
    let mut row = Vec::new();
    for source in Certificate::read(bytes).iter().flat_map(|it| &it.sources) {
        let digest = String::from_iter(source.digest.iter().map(|byte| format!("{byte:02x}")));
        for text in [
            source.role,
            source.name,
            &digest,
            &decode::decode(source.content),
        ] {
            append(&mut row, text.as_bytes());
        }
    }
    row
}

fn append(row: &mut Vec<u8>, field: &[u8]) {
    let length = u32::try_from(field.len()).expect("an address has 32 bits");
    row.extend(length.to_le_bytes());
    row.extend(field);
}
