//! The table of directives. One that is not in it is [`Treatment::Unsupported`].

use crate::switches::Switch;
use Treatment::*;
use std::collections::HashMap;
use std::sync::LazyLock;

/// What the reader does about a directive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Treatment {
    /// It is obeyed. With an argument that is not understood, it is unsupported.
    Modelled(Effect),
    /// It cannot change what a program that compiles does.
    Harmless,
    /// It is harmless if its argument has only these words, and otherwise unsupported.
    HarmlessWith(&'static [&'static str]),
    /// Its argument is free text, and it is harmless.
    Remark,
    /// It gives the module a caveat.
    Unsupported,
}

/// What a modelled directive does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Branch(Branch),
    CodePage,
    Define,
    Error,
    Include,
    Macros,
    Mode,
    ModeSwitch,
    Pop,
    Push,
    /// Sets a size to the number that is its argument.
    Size(Switch),
    /// Sets a size to this number of bytes.
    SizeOf(Switch, u8),
    /// Sets a size to the first number for `+`, and to the second for `-`.
    SizeToggle(Switch, u8, u8),
    Toggle(Switch),
    Undefine,
}

/// The parts of a conditional.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branch {
    If(Test),
    ElseIf,
    Else,
    End,
}

/// What opens a conditional.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Condition,
    Defined,
    Undefined,
    Option,
}

const fn branch(branch: Branch) -> Treatment {
    Modelled(Effect::Branch(branch))
}

const fn toggle(switch: Switch) -> Treatment {
    Modelled(Effect::Toggle(switch))
}

const fn size_of(switch: Switch, bytes: u8) -> Treatment {
    Modelled(Effect::SizeOf(switch, bytes))
}

/// The names of directives, with spaces between them, and their treatment.
///
/// `r±` stands for `{$R+}` and `{$R-}`, and `r` for `{$R name}`.
pub const DIRECTIVES: &[(&str, Treatment)] = &[
    ("if", branch(Branch::If(Test::Condition))),
    ("ifdef", branch(Branch::If(Test::Defined))),
    ("ifndef", branch(Branch::If(Test::Undefined))),
    ("ifopt", branch(Branch::If(Test::Option))),
    ("elseif", branch(Branch::ElseIf)),
    ("else", branch(Branch::Else)),
    ("endif ifend", branch(Branch::End)),
    ("define", Modelled(Effect::Define)),
    ("undef", Modelled(Effect::Undefine)),
    ("macro", Modelled(Effect::Macros)),
    ("i include", Modelled(Effect::Include)),
    ("error fatal stop", Modelled(Effect::Error)),
    ("mode", Modelled(Effect::Mode)),
    ("modeswitch", Modelled(Effect::ModeSwitch)),
    ("codepage", Modelled(Effect::CodePage)),
    ("push", Modelled(Effect::Push)),
    ("pop", Modelled(Effect::Pop)),
    ("b± booleval", toggle(Switch::CompleteBooleans)),
    ("c± assertions", toggle(Switch::Assertions)),
    ("h± longstrings", toggle(Switch::LongStrings)),
    ("i± iochecks", toggle(Switch::IoChecks)),
    ("j± writeableconst", toggle(Switch::WritableConstants)),
    ("q± overflowchecks", toggle(Switch::OverflowChecks)),
    ("r± rangechecks", toggle(Switch::RangeChecks)),
    ("t± typedaddress", toggle(Switch::TypedAddress)),
    ("v± varstringchecks", toggle(Switch::VarStringChecks)),
    ("bitpacking", toggle(Switch::BitPacking)),
    ("pointermath", toggle(Switch::PointerMath)),
    ("scopedenums", toggle(Switch::ScopedEnums)),
    (
        "minenumsize packenum",
        Modelled(Effect::Size(Switch::PackEnum)),
    ),
    ("z±", Modelled(Effect::SizeToggle(Switch::PackEnum, 4, 1))),
    ("z1", size_of(Switch::PackEnum, 1)),
    ("z2", size_of(Switch::PackEnum, 2)),
    ("z4", size_of(Switch::PackEnum, 4)),
    (
        "align packrecords",
        Modelled(Effect::Size(Switch::PackRecords)),
    ),
    (
        "a±",
        Modelled(Effect::SizeToggle(Switch::PackRecords, 4, 1)),
    ),
    ("a1", size_of(Switch::PackRecords, 1)),
    ("a2", size_of(Switch::PackRecords, 2)),
    ("a4", size_of(Switch::PackRecords, 4)),
    ("a8", size_of(Switch::PackRecords, 8)),
    ("packset", Modelled(Effect::Size(Switch::PackSet))),
    // Messages, and what is there for other tools.
    ("endregion hint info note region warning", Remark),
    ("externalsym hppemit nodefine", Remark),
    ("hints message notes warn warnings", Harmless),
    // They decide only whether a text compiles.
    ("coperators goto", Harmless),
    // Debugging information, and switches of other compilers that this one ignores.
    (
        "d± debuginfo l± localsymbols y± referenceinfo m± typeinfo",
        Harmless,
    ),
    ("e± f± g± k± n± o± u± weakpackageunit", Harmless),
    // The form of the code. Enough stack and memory are assumed anyway.
    ("asmmode inline maxfpuregisters smartlink", Harmless),
    ("s± w± stackframes", Harmless),
    ("m memory maxstacksize minstacksize", Harmless),
    ("r resource description version", Harmless),
    ("apptype", HarmlessWith(&["console"])),
    ("x± extendedsyntax", HarmlessWith(&["+", "on"])),
    ("p± openstrings", HarmlessWith(&["-", "off"])),
    // `level3`, `loopunroll`, `fastmath` and others allow the compiler to change results.
    (
        "optimization",
        HarmlessWith(&[
            "on",
            "off",
            "default",
            "level1",
            "level2",
            "asmcse",
            "cse",
            "peephole",
            "regvar",
            "stackframe",
            "tailrec",
        ]),
    ),
    // Listed to show that they were considered.
    ("l link linklib linkframework", Unsupported),
    ("codealign pic profile", Unsupported),
    (
        "includepath librarypath objectpath unitpath namespace",
        Unsupported,
    ),
    (
        "calling checkpointer implicitexceptions interfaces",
        Unsupported,
    ),
    (
        "excessprecision fputype minfpconstprec safefpuexceptions",
        Unsupported,
    ),
];

/// The treatment of a directive whose name is in lower case.
pub fn treatment(name: &str) -> Treatment {
    static BY_NAME: LazyLock<HashMap<&str, Treatment>> = LazyLock::new(|| {
        let rows = DIRECTIVES.iter();
        rows.flat_map(|&(names, treatment)| names.split(' ').map(move |name| (name, treatment)))
            .collect()
    });
    BY_NAME.get(name).copied().unwrap_or(Unsupported)
}

/// The switch that `{$ifopt}` names by a letter.
pub fn lettered_switch(letter: &str) -> Option<Switch> {
    match treatment(&format!("{}±", letter.to_ascii_lowercase())) {
        Modelled(Effect::Toggle(switch)) => Some(switch),
        _ => None,
    }
}
