//! `pasver renew`: verifies a certificate's embedded sources again.

use pascheck::MAX_FILE_BYTES;
use pasver_driver::{Report, Settings, renew};

use crate::arguments::Renew;
use crate::paths;
use crate::progress::{self, Detail};
use crate::report::Printer;
use crate::status::Status;
use crate::terminal::Output;

pub fn command(options: &Renew, out: &mut Output) -> Status {
    let report = match paths::read(&options.certificate, MAX_FILE_BYTES) {
        Ok((path, bytes)) => {
            let default = || paths::named_after(path, ".renewed.pcert");
            let mut settings = Settings::default();
            settings.budget = options.budget;
            settings.jobs = options.jobs;
            settings.output = Some(options.output.clone().unwrap_or_else(default));
            progress::during(Detail::Bar, |control| {
                renew(path, &bytes, &settings, control)
            })
        }
        Err(stop) => Report::stopped(&options.certificate, stop),
    };
    let mut printer = Printer::new(options.format, out);
    printer.add(&report);
    printer.finish();
    report.verdict.into()
}
