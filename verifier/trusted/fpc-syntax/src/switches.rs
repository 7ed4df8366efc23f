//! The switches that affect meaning, and their settings throughout a module.

use pasver_syntax::Span;
use std::collections::BTreeMap;

/// A switch. Each comment ends with the setting of a compiler that is given no options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    /// `{$C}`; off.
    Assertions,
    /// `{$bitpacking}`; off.
    BitPacking,
    /// `{$B}`; off.
    CompleteBooleans,
    /// `{$I}`; on.
    IoChecks,
    /// `{$H}`; off.
    LongStrings,
    /// `{$Q}`; off.
    OverflowChecks,
    /// `{$pointermath}`; on.
    PointerMath,
    /// `{$R}`; off.
    RangeChecks,
    /// `{$scopedenums}`; off.
    ScopedEnums,
    /// `{$T}`; off.
    TypedAddress,
    /// `{$V}`; off.
    VarStringChecks,
    /// `{$J}`; on.
    WritableConstants,
    /// `{$packenum}`; 4 bytes.
    PackEnum,
    /// `{$packrecords}`; natural alignment, which is 0 bytes here. `c` is [`Setting::On`].
    PackRecords,
    /// `{$packset}`; sets of 4 or 32 bytes, which is 0 bytes here.
    PackSet,
}

/// The setting of a switch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Setting {
    /// Neither the source nor the mode has set it.
    #[default]
    CommandLine,
    /// Set on.
    On,
    /// Set off.
    Off,
    /// A size or an alignment.
    Bytes(u8),
}

/// A setting for each [`Switch`].
pub(crate) type Settings = [Setting; Switch::PackSet as usize + 1];

/// The settings at every token of a module.
#[derive(Clone, Debug, Default)]
pub struct Switches {
    /// In the order of reading. A new stretch starts where the settings or the file change.
    stretches: Vec<Settings>,
    /// For each token that starts or precedes a stretch, the first and last stretch that it sees.
    starts: BTreeMap<u32, (usize, usize)>,
    /// The offset of the latest token.
    latest: u32,
}

impl Switches {
    /// The setting throughout a span of the module, or `None` if it changes there or before the
    /// next token, which the compiler has read by then.
    ///
    /// The compiler may apply a switch to any part of the statement in which it changes, so ask
    /// about a whole simple statement or declaration. Contracts have no settings of their own.
    pub fn within(&self, switch: Switch, span: Span) -> Option<Setting> {
        let first = match self.starts.range(..=span.start).next_back()? {
            (&offset, &(first, _)) if offset == span.start => first,
            (_, &(_, last)) => last,
        };
        let last_byte = span.end - u32::from(span.end != span.start && span.end > 0);
        let (_, &(_, last)) = self.starts.range(..=last_byte).next_back()?;
        let setting = self.stretches[first][switch as usize];
        let mut stretches = self.stretches.get(first..=last)?.iter();
        (stretches.all(|settings| settings[switch as usize] == setting)).then_some(setting)
    }

    /// Notes the settings at the next token, which starts at `offset`.
    pub(crate) fn record(&mut self, offset: u32, settings: Settings, is_new_file: bool) {
        if is_new_file || self.stretches.last() != Some(&settings) {
            let index = self.stretches.len();
            self.stretches.push(settings);
            if let Some(previous) = index.checked_sub(1) {
                self.extend(self.latest, previous, index);
            }
            self.extend(offset, index, index);
        }
        self.latest = offset;
    }

    /// Notes settings between two tokens, and says whether they are new.
    pub(crate) fn record_passing(&mut self, settings: Settings) -> bool {
        let is_new = self.stretches.last().is_some_and(|it| *it != settings);
        if is_new {
            let index = self.stretches.len();
            self.stretches.push(settings);
            self.extend(self.latest, index - 1, index);
        }
        is_new
    }

    fn extend(&mut self, offset: u32, first: usize, last: usize) {
        self.starts.entry(offset).or_insert((first, last)).1 = last;
    }
}
