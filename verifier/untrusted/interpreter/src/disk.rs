//! The files of a run. They are kept in memory, so a program finds only those that it has written.

use pasver_semantics::{BlockId, Int};
use rustc_hash::FxHashMap;

use crate::Ending;
use crate::expressions::Datum;
use crate::machine::{Machine, Result};
use crate::value::Value;

/// The fields of the library's `FileState`.
const POSITION: Int = 2;
const HANDLE: Int = 3;

#[derive(Default)]
struct File {
    text: Vec<u8>,
    items: Vec<Value>,
}

#[derive(Default)]
pub struct Disk {
    names: Vec<Vec<u8>>,
    files: FxHashMap<Int, File>,
    /// The file that is read in place of standard input, and the position in it.
    pub redirection: Option<(Int, Int)>,
}

impl Disk {
    pub fn byte(&self, handle: Int, position: Int) -> Option<u8> {
        let text = &self.files.get(&handle)?.text;
        text.get(usize::try_from(position).ok()?).copied()
    }

    /// The handles below 2 are those of standard files.
    fn handle(&mut self, name: Vec<u8>) -> Int {
        let known = self
            .names
            .iter()
            .position(|it| !name.is_empty() && *it == name);
        let index = known.unwrap_or(self.names.len());
        self.names.extend(known.is_none().then_some(name));
        index as Int + 2
    }

    fn size(&self, handle: Int) -> Int {
        let file = self.files.get(&handle);
        file.map_or(-1, |it| (it.text.len() + it.items.len()) as Int)
    }
}

impl Machine<'_> {
    /// None if the routine is not about files.
    pub fn on_disk(&mut self, routine: BlockId, numbers: &[Int]) -> Result<Option<Datum>> {
        let block = &self.program[routine];
        let field = |me: &Self, key| match *me.value_of(block.parameters[0]).part(key) {
            Value::Scalar(value) => value,
            _ => 0,
        };
        let number = match (&*block.name, numbers) {
            ("DiskHandle", _) => self.bytes(routine, 0).map(|it| self.disk.handle(it))?,
            ("FileExists", _) => {
                let handle = self.bytes(routine, 0).map(|it| self.disk.handle(it))?;
                (self.disk.size(handle) >= 0).into()
            }
            ("DiskSize", &[handle]) => self.disk.size(handle),
            ("DiskByte", &[handle, position]) => {
                self.disk.byte(handle, position).map_or(-1, Int::from)
            }
            ("DiskRestore", _) => self.disk.redirection.take().map_or(0, |it| it.1),
            ("DiskMissing", _) => return Err(Ending::Limit("files that the run has written")),
            ("DiskItem", &[_, distance]) => {
                let file = self.disk.files.get(&field(self, HANDLE));
                let item = file.and_then(|it| {
                    it.items
                        .get((field(self, POSITION) + distance) as usize)
                        .or(it.items.last())
                });
                return match item.cloned() {
                    Some(Value::Scalar(value)) => Ok(Some(Datum::Number(value.into()))),
                    Some(Value::Set(set)) => Ok(Some(Datum::Set(set))),
                    Some(whole) => Ok(Some(Datum::Whole(whole))),
                    None => Err(Ending::Limit("files that are read as they were written")),
                };
            }
            (name, _) if name.starts_with("Disk") => {
                match (name, numbers) {
                    ("DiskCreate", &[handle]) => {
                        drop(self.disk.files.insert(handle, File::default()))
                    }
                    ("DiskErase", &[handle]) => drop(self.disk.files.remove(&handle)),
                    ("DiskRedirect", &[handle, position]) => {
                        self.disk.redirection = Some((handle, position))
                    }
                    ("DiskAppend", &[handle, _]) => {
                        let text = self.bytes(routine, 1)?;
                        self.disk.files.entry(handle).or_default().text.extend(text);
                    }
                    // The position has moved past the item.
                    _ => {
                        let (item, handle) = (
                            self.value_of(block.parameters[1]).clone(),
                            field(self, HANDLE),
                        );
                        let Ok(position) = usize::try_from(field(self, POSITION) - 1) else {
                            return Err(Ending::Limit("files that the run has written"));
                        };
                        let items = &mut self.disk.files.entry(handle).or_default().items;
                        match items.get_mut(position) {
                            Some(old) => *old = item,
                            None => items.push(item),
                        }
                    }
                }
                return Ok(Some(Datum::Unknown));
            }
            _ => return Ok(None),
        };
        Ok(Some(Datum::Number(number.into())))
    }
}
