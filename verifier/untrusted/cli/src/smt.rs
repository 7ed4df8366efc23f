//! `pasver smt`: answers an SMT-LIB script or dialogue, and certifies `unsat`.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::time::Duration;
use std::{env, fs};

use pasaudit::output::is_same_file;
use pasver_driver::{Destination, Dialogue, Input, Replies, Stop, converse};
use pasver_smtlib::MAX_SCRIPT_BYTES;

use crate::arguments::Smt;
use crate::status::Status;
use crate::terminal::Output;
use crate::{paths, terminal, why3};

pub fn command(options: &Smt, out: &mut Output) -> Status {
    if options.why3_config {
        return why3::print_config(out);
    }
    match answer(options, out).map(|replies| replies.why_unknown) {
        Ok(None) => Status::Success,
        Ok(Some(_)) if options.quiet => Status::Failed,
        Ok(Some(why)) => terminal::fail(Status::Failed, why),
        Err(stop) => {
            // A tool that drives a solver looks for errors where it looks for answers.
            if !io::stdout().is_terminal() {
                let text = pasaudit::render::visible(&stop.message).replace('"', "\"\"");
                out.print(&format!("(error \"{text}\")\n"));
            }
            terminal::stop(&stop)
        }
    }
}

fn answer(options: &Smt, out: &mut Output) -> Result<Replies, Stop> {
    let file = options.file.as_deref().filter(|&file| file != "-");
    let mut dialogue = Dialogue::default();
    dialogue.path = file.unwrap_or(Path::new("stdin")).to_owned();
    dialogue.budget = Some(options.budget);
    dialogue.query_time = options.query_time.map(Duration::from_millis);
    dialogue.total_time = options.total_time.map(Duration::from_secs);
    let folder = env::var_os("PASVER_CERTIFICATES").filter(|folder| !folder.is_empty());
    dialogue.destination = match (&options.output, folder) {
        (Some(output), _) => Destination::File(output.clone()),
        (None, Some(folder)) => Destination::Folder(folder.into()),
        (None, None) => Destination::File(paths::named_after(&dialogue.path, ".pcert")),
    };
    if let (Some(file), Destination::File(output)) = (file, &dialogue.destination)
        && output.exists()
        && is_same_file(file, output)
    {
        let message = format!("the certificate would overwrite `{}`", file.display());
        return Err(Stop::rejected("io", message));
    }
    // A file on standard input is all there, and the certificate then holds all of it.
    let source = file.unwrap_or(Path::new("/dev/stdin"));
    let is_whole = fs::metadata(source).is_ok_and(|found| found.is_file() || found.is_dir());
    if !is_whole && file.is_none() {
        return converse(&dialogue, Input::Stream(&mut io::stdin().lock()), out);
    }
    if !is_whole && let Ok(mut pipe) = fs::File::open(source) {
        return converse(&dialogue, Input::Stream(&mut pipe), out);
    }
    let (_, bytes) = paths::read(file.unwrap_or(Path::new("-")), MAX_SCRIPT_BYTES)?;
    converse(&dialogue, Input::Whole(bytes), out)
}
