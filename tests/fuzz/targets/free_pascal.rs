//! The reader of Free Pascal.

#![no_main]

mod words;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use pasver_fpc_syntax::{Mode, Options, Switch};
use pasver_syntax::{Role, Sources};

/// A zero byte ends the module. What follows it is the text of every include.
fn read(bytes: &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == 0);
    let (main, include) = (parts.next().unwrap_or_default(), parts.next());
    let mut loader = |_: &str| include.map(Vec::from).ok_or("not found".to_owned());
    let options = Options {
        mode: Mode::ALL[bytes.len() % Mode::ALL.len()],
        ..Options::default()
    };
    let mut sources = Sources::default();
    let file = sources.add(Role::Main, "main.pas", main.to_vec());
    let reading = pasver_fpc_syntax::read(&mut sources, file, &mut loader, &options);

    let diagnostics = reading.errors.iter().chain(&reading.warnings);
    let caveats = reading.caveats.iter().map(|caveat| caveat.span);
    let words = reading.module.words.iter().map(|word| word.span);
    for span in diagnostics.map(|it| it.span).chain(caveats).chain(words) {
        assert!(sources.locate(span).line > 0);
        assert!(sources.text(span).len() <= 3 * bytes.len());
    }
    if reading.errors.is_empty() {
        assert!(!format!("{:?}", reading.module).contains("kind: Invalid"));
        // A setting that holds throughout the module holds at each of its names.
        let setting = |span| reading.switches.within(Switch::RangeChecks, span);
        if let Some(overall) = setting(reading.module.span) {
            let mut words = reading.module.words.iter();
            assert!(words.all(|word| setting(word.span) == Some(overall)));
        }
    }
}

fuzz_target!(|bytes: &[u8]| read(bytes));

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    words::mutate(data, size, max_size, seed)
});
