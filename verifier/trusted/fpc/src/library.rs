//! The models of library units. Each is a Free Pascal unit whose contracts are assumed, and a list
//! of all the names that the real unit exports.

use pasver_fpc_syntax::{Options, read};
use pasver_syntax::{Role, Sources};

use crate::modules::{Module, Modules};

macro_rules! model {
    ($name:literal) => {
        (
            $name,
            include_str!(concat!("../library/", $name, ".pas")),
            include_str!(concat!("../library/", $name, ".names")),
        )
    };
}

/// What the built-in routines come to. No program can name it.
pub const RUNTIME: &str = "(runtime)";

pub const FILES: &str = "(files)";

/// Every program has the first five.
const MODELS: [(&str, &str, &str); 8] = [
    model!("system"),
    model!("objpas"),
    model!("iso7185"),
    (RUNTIME, include_str!("../library/runtime.pas"), ""),
    (FILES, include_str!("../library/files.pas"), ""),
    model!("sysutils"),
    model!("math"),
    model!("crt"),
];

pub struct Model {
    pub module: Module,
    /// In lower case, between blanks.
    pub names: &'static str,
}

pub fn has_model(unit: &str) -> bool {
    MODELS.iter().any(|(name, ..)| *name == unit)
}

pub fn read_models(modules: &Modules, sources: &mut Sources) -> Vec<Model> {
    let mut models = Vec::new();
    for (index, (name, text, names)) in MODELS.into_iter().enumerate() {
        if index < 5 || modules.modelled.iter().any(|it| it == name) {
            let file = sources.add(Role::Library, &format!("(library)/{name}"), text.into());
            let reading = read(
                sources,
                file,
                &mut |_: &str| Err(String::new()),
                &Options::default(),
            );
            assert!(reading.errors.is_empty(), "{name}: {:?}", reading.errors);
            let module = Module {
                name: name.to_owned(),
                reading,
            };
            models.push(Model { module, names });
        }
    }
    models
}
