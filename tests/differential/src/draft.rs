//! A program as lines that can be made harmless one at a time.

/// One statement, clause, heading or bracket.
#[derive(Clone, Debug)]
pub struct Line {
    pub(crate) text: String,
    /// What takes its place if it is blamed for an error.
    pub(crate) fallback: Option<String>,
}

/// A generated program.
#[derive(Clone, Debug)]
pub struct Draft {
    pub(crate) lines: Vec<Line>,
}

impl Draft {
    /// The program's text. Giving up a line does not renumber the others.
    pub fn source(&self) -> String {
        let lines = self.lines.iter().flat_map(|line| [&line.text, "\n"]);
        lines.collect()
    }

    /// Replaces the line with this number by its fallback; false if it has none.
    pub(crate) fn give_up(&mut self, number: u32) -> bool {
        let Some(line) = self.lines.get_mut(number as usize - 1) else {
            return false;
        };
        let fallback = line.fallback.take();
        fallback.map(|text| line.text = text).is_some()
    }
}
