//! The symbols that conditionals test, and the macros among them.

use std::collections::HashMap;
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

/// By name in lower case. A macro has a text.
pub struct Symbols(HashMap<String, Option<Rc<str>>>);

impl Symbols {
    pub fn new(defines: &[String]) -> Symbols {
        let mut symbols = Symbols(HashMap::new());
        for entry in PREDEFINED.split(' ') {
            match entry.split_once('=') {
                Some((name, value)) => symbols.define(name, Some(value)),
                None => symbols.define(entry, None),
            }
        }
        for name in defines {
            symbols.define(name, None);
        }
        symbols
    }

    pub fn define(&mut self, name: &str, text: Option<&str>) {
        self.0.insert(name.to_ascii_lowercase(), text.map(Rc::from));
    }

    pub fn undefine(&mut self, name: &str) {
        self.0.remove(&name.to_ascii_lowercase());
    }

    /// `None` for the symbols that System defines, since it is loaded at some point of the heading.
    pub fn is_defined(&self, name: &str) -> Option<bool> {
        let name = name.to_ascii_lowercase();
        let is_of_system =
            name.starts_with("fpc_has_feature_") && name != "fpc_has_feature_support";
        (!is_of_system).then(|| self.0.contains_key(&name))
    }

    pub fn replacement(&self, name: &str) -> Option<Rc<str>> {
        self.0.get(&name.to_ascii_lowercase())?.clone()
    }
}
