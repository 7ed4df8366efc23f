//! The compiler's modes, and the features that each turns on.

use Feature::*;

/// A dialect, as `{$mode}` or the compiler's `-M` names it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Mode {
    #[default]
    Fpc,
    ObjFpc,
    Delphi,
    Tp,
    Iso,
}

impl Mode {
    /// Every mode that is read.
    pub const ALL: [Mode; 5] = [Mode::Fpc, Mode::ObjFpc, Mode::Delphi, Mode::Tp, Mode::Iso];

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Mode::Fpc => "fpc",
            Mode::ObjFpc => "objfpc",
            Mode::Delphi => "delphi",
            Mode::Tp => "tp",
            Mode::Iso => "iso",
        }
    }

    /// The mode of this name, in any letter case.
    pub fn named(name: &str) -> Option<Mode> {
        (Mode::ALL.into_iter()).find(|mode| mode.name().eq_ignore_ascii_case(name))
    }
}

/// What `{$modeswitch}` turns on or off, under the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Feature {
    AdvancedRecords,
    AllowInline,
    AnsiStrings,
    ArrayOperators,
    AutoDeref,
    Class,
    ClassicProcVars,
    CVar,
    DefaultParameters,
    DuplicateLocals,
    Exceptions,
    FinalFields,
    HintDirective,
    InitFinal,
    IsoIo,
    IsoMod,
    IsoProgramParas,
    IsoUnaryMinus,
    MacProcVars,
    NestedComments,
    NestedProcVars,
    NonLocalGoto,
    ObjPas,
    Out,
    PCharToString,
    PointerToProcVar,
    Properties,
    RepeatForward,
    Result,
    SystemCodePage,
    TypeHelpers,
    UnicodeStrings,
}

/// Each feature, its name, and the initials of the modes that have it.
const FEATURES: [(Feature, &str, &str); 32] = [
    (AdvancedRecords, "advancedrecords", "d"),
    (AllowInline, "allowinline", "fod"),
    (AnsiStrings, "ansistrings", "d"),
    (ArrayOperators, "arrayoperators", "d"),
    (AutoDeref, "autoderef", "d"),
    (Class, "class", "od"),
    (ClassicProcVars, "classicprocvars", "dti"),
    (CVar, "cvar", "fo"),
    (DefaultParameters, "defaultparameters", "od"),
    (DuplicateLocals, "duplicatelocals", "dti"),
    (Exceptions, "exceptions", "od"),
    (FinalFields, "finalfields", ""),
    (HintDirective, "hintdirective", "fod"),
    (InitFinal, "initfinal", "fod"),
    (IsoIo, "isoio", "i"),
    (IsoMod, "isomod", "i"),
    (IsoProgramParas, "isoprogramparas", "i"),
    (IsoUnaryMinus, "isounaryminus", "i"),
    (MacProcVars, "macprocvars", ""),
    (NestedComments, "nestedcomments", "fo"),
    (NestedProcVars, "nestedprocvars", "i"),
    (NonLocalGoto, "nonlocalgoto", "i"),
    (ObjPas, "objpas", "od"),
    (Out, "out", "od"),
    (PCharToString, "pchartostring", "fod"),
    (PointerToProcVar, "pointertoprocvar", "d"),
    (Properties, "properties", "fod"),
    (RepeatForward, "repeatforward", "fo"),
    (Result, "result", "od"),
    (SystemCodePage, "systemcodepage", ""),
    (TypeHelpers, "typehelpers", ""),
    (UnicodeStrings, "unicodestrings", ""),
];

impl Feature {
    pub(crate) fn named(name: &str) -> Option<Feature> {
        let row = FEATURES.iter().find(|row| row.1 == name)?;
        Some(row.0)
    }
}

/// A mode with its features. Both are fixed before a module's first declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// The mode.
    pub mode: Mode,
    features: u64,
}

impl Dialect {
    /// A mode with no `{$modeswitch}`.
    pub fn new(mode: Mode) -> Dialect {
        let mut dialect = Dialect { mode, features: 0 };
        for (feature, _, modes) in FEATURES {
            dialect.set(feature, modes.contains(&mode.name()[..1]));
        }
        dialect
    }

    /// Whether a feature is on.
    pub fn has(self, feature: Feature) -> bool {
        self.features & (1 << feature as u32) != 0
    }

    /// The features that `{$modeswitch}` has turned on or off against the mode.
    pub fn changes(self) -> impl Iterator<Item = Feature> {
        let plain = Dialect::new(self.mode);
        let features = FEATURES.into_iter().map(|row| row.0);
        features.filter(move |&feature| self.has(feature) != plain.has(feature))
    }

    pub(crate) fn set(&mut self, feature: Feature, is_on: bool) {
        self.features &= !(1 << feature as u32);
        self.features |= u64::from(is_on) << feature as u32;
    }

    /// Whether this is one of the compiler's own two modes.
    pub(crate) fn is_native(self) -> bool {
        matches!(self.mode, Mode::Fpc | Mode::ObjFpc)
    }
}
