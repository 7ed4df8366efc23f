//! The programs and units that are being verified: when each runs, and its latest results.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use pasver_driver::{Analysis, Cancel, Control, Files, Memory, Stage, Verdict, reverify};

use crate::documents::FileId;
use crate::options::Options;
use crate::places::Outcome;

/// Each run uses every processor. The program that was last edited does not wait for these.
const MOST_RUNS: usize = 2;

/// What a run sends. Its last word gives the memory back.
pub struct News {
    run: u64,
    analysis: Analysis,
    memory: Option<Memory>,
}

pub struct Program {
    pub main: PathBuf,
    pub latest: Option<Rc<Outcome>>,
    /// The latest of a legal text, which serves for hovers and lenses while the text is broken.
    pub legal: Option<Rc<Outcome>>,
    /// Whether nothing that `latest` rests on has changed.
    pub is_current: bool,
    memory: Memory,
    due: Option<Instant>,
    run: Option<(u64, Cancel)>,
}

impl Program {
    pub fn reads(&self, file: &FileId) -> bool {
        self.latest
            .iter()
            .chain(&self.legal)
            .any(|it| it.reads(file))
    }

    pub fn is_done(&self) -> bool {
        self.is_current
            && self
                .latest
                .as_ref()
                .is_some_and(|it| it.analysis.stage == Stage::Done)
    }

    /// Cancels its run, and asks for another.
    fn outdate(&mut self, due: Instant) {
        self.run.iter().for_each(|it| it.1.cancel());
        (self.is_current, self.due) = (false, Some(due));
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.run.iter().for_each(|it| it.1.cancel());
    }
}

pub struct Programs {
    pub all: BTreeMap<FileId, Program>,
    last_edited: Option<FileId>,
    runs: u64,
    send: Arc<dyn Fn(News) + Send + Sync>,
}

impl Programs {
    pub fn new(send: impl Fn(News) + Send + Sync + 'static) -> Programs {
        Programs {
            all: BTreeMap::new(),
            last_edited: None,
            runs: 0,
            send: Arc::new(send),
        }
    }

    /// Keeps exactly those with these main files.
    pub fn choose(&mut self, mains: BTreeMap<FileId, PathBuf>) {
        self.all.retain(|id, _| mains.contains_key(id));
        for (id, main) in mains {
            self.all.entry(id).or_insert_with(|| Program {
                main,
                latest: None,
                legal: None,
                is_current: false,
                memory: Memory::default(),
                due: Some(Instant::now()),
                run: None,
            });
        }
    }

    /// The one whose results count for a file: its own, or else the first that reads it.
    pub fn owner(&self, file: &FileId) -> Option<&Program> {
        self.all
            .get(file)
            .or_else(|| self.all.values().find(|it| it.reads(file)))
    }

    pub fn note_edit(&mut self, file: &FileId, due: Instant) {
        for (id, program) in &mut self.all {
            // What a run reads is known only once it has sent something.
            if id == file || program.reads(file) || program.latest.is_none() {
                program.outdate(due);
                if id == file || self.last_edited.as_ref() != Some(file) {
                    self.last_edited = Some(id.clone());
                }
            }
        }
    }

    /// Notices what has changed on the disk, or by the opening or closing of a document.
    pub fn compare_with(&mut self, files: &Files) {
        for program in self.all.values_mut().filter(|it| it.is_current) {
            let snapshot = program
                .latest
                .as_ref()
                .map(|it| &it.analysis.report.snapshot);
            if snapshot.is_some_and(|it| it.is_outdated(files)) {
                program.outdate(Instant::now());
            }
        }
    }

    /// Clauses that were inferred under other options may not be found under these.
    pub fn start_afresh(&mut self) {
        let mains = self
            .all
            .iter()
            .map(|(id, it)| (id.clone(), it.main.clone()));
        let mains = mains.collect();
        let old = std::mem::take(&mut self.all);
        self.choose(mains);
        for (new, old) in self.all.values_mut().zip(old.values()) {
            (new.latest, new.legal) = (old.latest.clone(), old.legal.clone());
        }
    }

    fn startable(&self) -> impl Iterator<Item = (Instant, &FileId)> {
        let has_room = self.all.values().filter(|it| it.run.is_some()).count() < MOST_RUNS;
        self.all.iter().filter_map(move |(id, it)| {
            let may_start = it.run.is_none() && (has_room || self.last_edited.as_ref() == Some(id));
            Some((it.due.filter(|_| may_start)?, id))
        })
    }

    pub fn next_start(&self) -> Option<Instant> {
        self.startable().map(|it| it.0).min()
    }

    /// Starts one run that is due, if there is any.
    pub fn start(&mut self, options: &Options, files: &Files) -> std::io::Result<()> {
        let due = self.startable().filter(|it| it.0 <= Instant::now());
        let first = due.min_by_key(|&(due, id)| (self.last_edited.as_ref() != Some(id), due));
        let Some(it) = first
            .map(|it| it.1.clone())
            .and_then(|id| self.all.get_mut(&id))
        else {
            return Ok(());
        };
        self.runs += 1;
        it.due = None;
        let (run, send, cancel) = (self.runs, self.send.clone(), Cancel::default());
        let (options, main, files) = (options.clone(), it.main.clone(), files.clone());
        let (mut memory, token) = (std::mem::take(&mut it.memory), cancel.clone());
        std::thread::Builder::new().spawn(move || {
            let control = Control {
                cancel: token,
                listener: None,
            };
            let tell = |analysis, memory| {
                send(News {
                    run,
                    analysis,
                    memory,
                })
            };
            let (settings, publish) = (options.settings(), &|it| tell(it, None));
            let last = match options.program(&main, files) {
                Ok(program) => reverify(&program, &settings, &control, &mut memory, publish),
                Err(report) => Analysis::from(*report),
            };
            tell(last, Some(memory));
        })?;
        it.run = Some((run, cancel));
        Ok(())
    }

    /// Returns whether a program has a new result. That of a cancelled run is dropped.
    pub fn receive(&mut self, news: News) -> bool {
        let is_its = |it: &Program| it.run.as_ref().is_some_and(|it| it.0 == news.run);
        let Some(program) = self.all.values_mut().find(|it| is_its(it)) else {
            return false;
        };
        if let Some(memory) = news.memory {
            (program.memory, program.run) = (memory, None);
        }
        if program.due.is_some() || news.analysis.report.verdict == Verdict::Cancelled {
            return false;
        }
        let outcome = Rc::new(Outcome::new(news.analysis));
        if !outcome.analysis.units.is_empty() {
            program.legal = Some(outcome.clone());
        }
        (program.latest, program.is_current) = (Some(outcome), true);
        true
    }
}
