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
    /// `{$coperators}`; on, by the usual configuration file.
    COperators,
    /// `{$X}`; on.
    ExtendedSyntax,
    /// `{$goto}`; on, by the usual configuration file.
    Goto,
    /// `{$macro}`; off.
    Macros,
    /// `{$P}`; off.
    OpenStrings,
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
pub(crate) type Settings = [Setting; Switch::OpenStrings as usize + 1];

/// The settings at every token of a module.
#[derive(Clone, Debug, Default)]
pub struct Switches {
    /// In the order of reading. A new stretch starts where the settings or the file change.
    stretches: Vec<Settings>,
    /// For each offset at which stretches start, the first and the last of them.
    starts: BTreeMap<u32, (usize, usize)>,
}

impl Switches {
    /// The setting throughout a span of the module, or `None` if it changes there.
    ///
    /// The compiler may apply a switch to any part of the statement in which it changes, so ask
    /// about a whole simple statement or declaration. Inferred clauses have no settings.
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

    /// Starts a stretch at `offset`, if the settings differ or the text is in another file.
    pub(crate) fn record(&mut self, offset: u32, settings: Settings, is_new_file: bool) {
        if is_new_file || self.stretches.last() != Some(&settings) {
            let index = self.stretches.len();
            self.stretches.push(settings);
            self.starts.entry(offset).or_insert((index, index)).1 = index;
        }
    }
}
