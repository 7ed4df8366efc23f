//! The symbols that conditionals test, and the macros among them.

use crate::mode::Mode;
use crate::reading::Options;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// What the compiler defines for x86-64 Linux in every mode: `name` or `name=value`, with spaces
/// between them.
pub const PREDEFINED: &str = "\
    console cpu64 cpuamd64 cpuathlon64 cpuint64 cpux64 cpux86_64 cpux86_has_cmov cpux86_has_sse2 \
    cpux86_has_sseunit endian_little fpc fpc_abi_default fpc_dynarraycopy_fixed \
    fpc_fullversion=30202 fpc_has_cextended fpc_has_constref fpc_has_cpstring \
    fpc_has_feature_support fpc_has_indirect_entry_information fpc_has_internal_abs_int64 \
    fpc_has_internal_abs_long fpc_has_internal_bsf fpc_has_internal_bsr fpc_has_internal_rox \
    fpc_has_internal_sar fpc_has_membar fpc_has_operator_enumerator fpc_has_resstrinits \
    fpc_has_rip_relative fpc_has_type_double fpc_has_type_extended fpc_has_type_single \
    fpc_has_unicodestring fpc_has_winlikeresources fpc_link_static fpc_little_endian fpc_patch=2 \
    fpc_release=2 fpc_rtti_packset1 fpc_setbase_used fpc_stackalignment=16 fpc_staticripfixed \
    fpc_variantcopy_fixed fpc_version=3 fpc_widestring_equal_unicodestring fpusse64 hasunix \
    internal_backtrace linux regcall str_concat_procs unix ver3 ver3_2 ver3_2_2";

/// What the compiler defines and undefines as it goes, in a table that all modules may share.
const MANAGED: &str = "console fpc_delphi fpc_extendedpascal fpc_gpc fpc_iso fpc_macpas fpc_objfpc \
    fpc_pic fpc_profile fpc_tp fpc_unicodestrings pic unicode";

/// How those start that the compiler may undefine after it has read its command line.
const OF_THE_TARGET: [&str; 3] = ["cpu", "fpc_", "fpu"];

/// By name in lower case.
#[derive(Default)]
pub struct Symbols {
    /// A macro has a text.
    defined: HashMap<String, Option<Rc<str>>>,
    /// The managed ones that the text or the command line has touched.
    contested: HashSet<String>,
}

impl Symbols {
    pub fn new(options: &Options) -> Symbols {
        let mut symbols = Symbols::default();
        for entry in PREDEFINED.split(' ') {
            let (name, value) = entry.split_once('=').unzip();
            let name = name.unwrap_or(entry).to_owned();
            symbols.defined.insert(name, value.map(Rc::from));
        }
        for name in &options.defines {
            symbols.define(name, None);
            let key = name.to_ascii_lowercase();
            if OF_THE_TARGET.iter().any(|it| key.starts_with(it)) {
                symbols.contested.insert(key);
            }
        }
        symbols.contest(&symbol_of(options.mode));
        symbols
    }

    pub fn define(&mut self, name: &str, text: Option<&str>) {
        let name = name.to_ascii_lowercase();
        self.contest(&name);
        self.defined.insert(name, text.map(Rc::from));
    }

    pub fn undefine(&mut self, name: &str) {
        let name = name.to_ascii_lowercase();
        self.contest(&name);
        self.defined.remove(&name);
    }

    fn contest(&mut self, name: &str) {
        if MANAGED.split(' ').any(|it| it == name) {
            self.contested.insert(name.to_owned());
        }
    }

    pub fn set_mode(&mut self, mode: Mode, is_current: bool) {
        match is_current {
            true => self.defined.insert(symbol_of(mode), None),
            false => self.defined.remove(&symbol_of(mode)),
        };
    }

    /// `None` for a contested symbol, and for those that System defines, since it is loaded at some
    /// point of the heading.
    pub fn is_defined(&self, name: &str) -> Option<bool> {
        let name = name.to_ascii_lowercase();
        let is_of_system =
            name.starts_with("fpc_has_feature_") && name != "fpc_has_feature_support";
        let is_known = !is_of_system && !self.contested.contains(&name);
        is_known.then(|| self.defined.contains_key(&name))
    }

    pub fn replacement(&self, name: &str) -> Option<Rc<str>> {
        self.defined.get(&name.to_ascii_lowercase())?.clone()
    }
}

fn symbol_of(mode: Mode) -> String {
    format!("fpc_{}", mode.name())
}
