//! The open documents, the programs that are verified for them, and the answers about both.

use std::collections::BTreeMap;
use std::time::Instant;

use serde_json::{Value, json};

use crate::answers::{actions, hover, states};
use crate::client::Abilities;
use crate::documents::{Documents, FileId};
use crate::includers;
use crate::options::Options;
use crate::places::Places;
use crate::programs::Programs;
use crate::protocol::{AtPosition, Changed, InDocument, InRange};
use crate::text::Encoding;

pub struct Workspace {
    pub documents: Documents,
    pub programs: Programs,
    pub options: Options,
}

impl Workspace {
    pub fn new(programs: Programs) -> Workspace {
        Workspace {
            documents: Documents::new(),
            programs,
            options: Options::default(),
        }
    }

    /// Returns whether the document is open.
    pub fn change(&mut self, changed: Changed, encoding: Encoding) -> bool {
        let id = self.documents.id_of(&changed.text_document.uri).cloned();
        let has_heading = |documents: &Documents| {
            let document = documents.get(id.as_ref()?)?;
            Some(includers::has_heading(&document.text.plain))
        };
        let before = has_heading(&self.documents);
        let Some(id) = self.documents.change(changed, encoding) else {
            return false;
        };
        self.programs
            .note_edit(&id, Instant::now() + self.options.delay());
        if has_heading(&self.documents) != before {
            self.survey();
        }
        true
    }

    /// Decides anew what is verified, and what is out of date.
    pub fn survey(&mut self) {
        let documents = self.documents.all();
        let mains =
            documents.filter_map(|it| includers::main_file(it.1, &self.documents, &self.options));
        self.programs
            .choose(mains.map(|it| (FileId::of(&it), it)).collect());
        self.programs.compare_with(&self.documents.files);
    }

    /// The parameters of `pasver/status` for each open document.
    pub fn statuses(&self) -> BTreeMap<String, Value> {
        let mut all = BTreeMap::new();
        for (id, document) in self.documents.all() {
            let is_unread = || self.programs.all.values().any(|it| !it.is_current);
            let mut status = match self.programs.owner(id) {
                Some(program) => {
                    let current = program.latest.as_ref().filter(|_| program.is_current);
                    states::of_program(current.map(|it| &it.analysis))
                }
                None if is_unread() => states::of_program(None),
                None => json!({ "state": "unused", "done": true }),
            };
            (status["uri"], status["version"]) = (json!(document.uri), json!(document.version));
            all.insert(document.uri.clone(), status);
        }
        all
    }

    /// The latest results on a legal text of a document, and whether that is its present text.
    fn places(&self, uri: &str, encoding: Encoding) -> Option<(&FileId, Places<'_>, bool)> {
        let id = self.documents.id_of(uri)?;
        let program = self.programs.owner(id)?;
        let is_legal = !program.latest.as_ref()?.analysis.units.is_empty();
        let places = Places::new(program.legal.as_ref()?, &self.documents, encoding);
        Some((id, places, program.is_current && is_legal))
    }

    pub fn hover(&self, asked: AtPosition, abilities: Abilities) -> Option<Value> {
        let (id, places, is_current) = self.places(&asked.text_document.uri, abilities.encoding)?;
        let offset = places.offset(id, asked.position)?;
        hover::at(&places, offset, is_current, abilities.shows_markdown)
    }

    pub fn actions(&self, asked: InRange, abilities: Abilities) -> Option<Vec<Value>> {
        let found = self.places(&asked.text_document.uri, abilities.encoding);
        let (id, places, _) = found.filter(|it| it.2)?;
        actions::on_lines(&places, &self.documents, id, &asked, abilities)
    }

    pub fn lenses(&self, asked: InDocument, encoding: Encoding) -> Option<Vec<Value>> {
        let (id, places, is_current) = self.places(&asked.text_document.uri, encoding)?;
        Some(states::lenses(&places, id, is_current))
    }
}
