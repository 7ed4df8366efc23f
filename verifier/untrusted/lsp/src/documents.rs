//! The texts that the client has open, laid over the disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use pasver_driver::{Files, read_limited};
use pasver_syntax::limits::MAX_SOURCE_BYTES;
use pasver_syntax::{decode, decode_characters};

use crate::protocol::{Changed, OpenedDocument};
use crate::text::{Encoding, Text};
use crate::uri;

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// A file's path with its links followed, which is the same however it was reached.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileId(PathBuf);

impl FileId {
    pub fn of(path: &Path) -> FileId {
        let real = |start: &Path| {
            let rest = path.strip_prefix(start).ok()?;
            Some(start.canonicalize().ok()?.iter().chain(rest).collect())
        };
        FileId(path.ancestors().find_map(real).unwrap_or(path.to_owned()))
    }
}

/// How a file is saved. In Free Pascal, that decides the bytes of its strings.
#[derive(Clone, Copy)]
enum Storage {
    Utf8,
    MarkedUtf8,
    CodePage,
}

pub struct Document {
    /// As the client spells it.
    pub uri: String,
    /// Made up, if the URI is not that of a file.
    pub path: PathBuf,
    pub version: Option<i64>,
    pub text: Text,
    storage: Storage,
}

pub struct Documents {
    open: BTreeMap<FileId, Document>,
    /// Each open URI. Several may lead to one file.
    ids: BTreeMap<String, FileId>,
    pub files: Files,
    unnamed: usize,
}

/// None for a pipe or a device, which might never end.
pub fn read_saved(path: &Path) -> Option<Vec<u8>> {
    path.is_file()
        .then(|| read_limited(Some(path), MAX_SOURCE_BYTES).ok())?
}

impl Storage {
    fn of(path: &Path) -> Storage {
        match read_saved(path).unwrap_or_default() {
            bytes if bytes.starts_with(UTF8_MARK) => Storage::MarkedUtf8,
            bytes if str::from_utf8(&bytes).is_err() && !bytes.contains(&0) => Storage::CodePage,
            _ => Storage::Utf8,
        }
    }
}

impl Document {
    /// What saving it would write, but for the line ends.
    fn bytes(&self) -> Vec<u8> {
        let (plain, has_mark) = (&self.text.plain, self.text.has_mark);
        match self.storage {
            Storage::CodePage if !has_mark && let Some(bytes) = in_code_page(plain) => bytes,
            Storage::Utf8 | Storage::CodePage if !has_mark => plain.clone().into(),
            _ => [UTF8_MARK, plain.as_bytes()].concat(),
        }
    }
}

/// The text in the one code page that the verifier knows, if it would be read back the same.
fn in_code_page(text: &str) -> Option<Vec<u8>> {
    let upper = Vec::from_iter(0x80..=0xFF);
    let upper = BTreeMap::from_iter(decode_characters(&upper).chars().zip(upper));
    let byte = |it: char| {
        if it.is_ascii() {
            Some(it as u8)
        } else {
            upper.get(&it).copied()
        }
    };
    let bytes = text.chars().map(byte).collect::<Option<Vec<u8>>>()?;
    (decode(&bytes) == text).then_some(bytes)
}

impl Documents {
    pub fn new() -> Documents {
        Documents {
            open: BTreeMap::new(),
            ids: BTreeMap::new(),
            files: Files::disk(),
            unnamed: 0,
        }
    }

    pub fn get(&self, id: &FileId) -> Option<&Document> {
        self.open.get(id)
    }

    pub fn id_of(&self, uri: &str) -> Option<&FileId> {
        self.ids.get(uri)
    }

    pub fn all(&self) -> impl Iterator<Item = (&FileId, &Document)> {
        self.open.iter()
    }

    pub fn open(&mut self, opened: OpenedDocument) {
        self.close(&opened.uri);
        let path = uri::to_path(&opened.uri).unwrap_or_else(|| self.made_up_path(&opened));
        let id = FileId::of(&path);
        let document = Document {
            storage: Storage::of(&path),
            uri: opened.uri,
            path,
            version: opened.version,
            text: Text::new(&opened.text),
        };
        self.files.insert(&document.path, document.bytes());
        self.ids.insert(document.uri.clone(), id.clone());
        self.open.insert(id, document);
    }

    /// In a folder that does not exist, with an ending that tells the language.
    fn made_up_path(&mut self, opened: &OpenedDocument) -> PathBuf {
        self.unnamed += 1;
        let mut name = uri::last_name(&opened.uri);
        if Path::new(&name).extension().is_none() {
            let is_pascal_f = opened.language_id == "pascal-f";
            name += if is_pascal_f { ".pf" } else { ".pas" };
        }
        Path::new(&format!("(unsaved {})", self.unnamed)).join(name)
    }

    /// None if the document is not open.
    pub fn change(&mut self, changed: Changed, encoding: Encoding) -> Option<FileId> {
        let id = self.ids.get(&changed.text_document.uri)?;
        let document = self.open.get_mut(id)?;
        for change in changed.content_changes {
            document.text = match change.range {
                Some(range) => document.text.edited(range, &change.text, encoding),
                None => Text::new(&change.text),
            };
        }
        (document.uri, document.version) =
            (changed.text_document.uri, changed.text_document.version);
        self.files.insert(&document.path, document.bytes());
        Some(id.clone())
    }

    /// It may have been saved in another encoding.
    pub fn note_saved(&mut self, uri: &str) {
        if let Some(document) = self.ids.get(uri).and_then(|id| self.open.get_mut(id)) {
            document.storage = Storage::of(&document.path);
            self.files.insert(&document.path, document.bytes());
        }
    }

    pub fn close(&mut self, uri: &str) {
        let Some(id) = self.ids.remove(uri) else {
            return;
        };
        match (
            self.ids.iter().find(|it| *it.1 == id),
            self.open.get_mut(&id),
        ) {
            (Some((other, _)), Some(document)) if document.uri == uri => {
                (document.uri, document.version) = (other.clone(), None);
            }
            (None, Some(document)) => {
                self.files.remove(&document.path);
                self.open.remove(&id);
            }
            _ => {}
        }
    }
}
