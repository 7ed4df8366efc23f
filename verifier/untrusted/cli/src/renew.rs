//! `pasver renew`: verifies a certificate's embedded sources again.

use std::path::Path;

use pascheck::MAX_FILE_BYTES;
use pasver_driver::{Report, Settings, Stop, read_limited, renew};

use crate::arguments::Renew;
use crate::paths;
use crate::progress::{self, Detail};
use crate::report::Printer;
use crate::status::Status;
use crate::terminal::Output;

pub fn command(options: &Renew, out: &mut Output) -> Status {
    let report = attempt(options).unwrap_or_else(|it| Report::stopped(&options.certificate, it));
    let mut printer = Printer::new(options.format, out);
    printer.add(&report);
    printer.finish();
    report.verdict.into()
}

fn attempt(options: &Renew) -> Result<Report, Stop> {
    let (path, bytes) = paths::read(&options.certificate, MAX_FILE_BYTES)?;
    let default = || paths::named_after(path, ".renewed.pcert");
    let output = options.output.clone().unwrap_or_else(default);
    // Standard input has no name to compare, so its file is known by its content.
    let is_copy = || read_limited(Some(&output), bytes.len()).is_ok_and(|found| found == bytes);
    if options.certificate == Path::new("-") && output.is_file() && is_copy() {
        let output = output.display();
        let message = format!("`{output}` is the old certificate; choose another name");
        return Err(Stop::rejected("io", message));
    }
    let mut settings = Settings::default();
    settings.budget = options.budget;
    settings.jobs = options.jobs;
    settings.output = Some(output);
    Ok(progress::during(Detail::Bar, |control| {
        renew(path, &bytes, &settings, control)
    }))
}
