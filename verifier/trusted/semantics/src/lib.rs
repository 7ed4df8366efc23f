//! Syntax tree to typed program: names, types, checks, effects and restrictions. Trusted.
//!
//! A [`Program`] has passed every restriction that `spec/language.md` relies on. This crate knows
//! no logic, and touches no file.

mod checks;
mod definitions;
mod dialect;
mod effects;
mod elaborate;
mod errors;
mod heap;
mod load;
mod machine;
mod pascal_f;
mod program;
mod ratio;
mod recursion;
mod sequence;
mod stability;
mod theory;
mod tree;
mod types;
mod variable_set;
mod visibility;

pub use dialect::{Dialect, Excess};
pub use effects::{Effects, Variables};
pub use heap::{CONTENTS, CellPart, LIVE};
pub use load::{FrontEnd, Input, NamedFile, PascalFrontEnd, add_annotations, add_main, load};
pub use machine::Machine;
pub use program::{Block, BlockId, BlockKind, Boundary, Contract, Definition, Frame, Program};
pub use program::{Origin, Reach, Unsupported, Value, Variable, VariableId, VariableKind};
pub use ratio::Ratio;
pub use sequence::{ITEMS, LENGTH, Sequence, SequenceKind};
pub use stability::{Stability, Volatility};
pub use theory::{Equation, Hint, Law, Rule};
pub use tree::*;
pub use types::{Family, Field, Format, Int, Type, TypeId, Types};
pub use variable_set::VariableSet;
pub use visibility::Automatic;
