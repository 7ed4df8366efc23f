//! Syntax tree to typed program: names, types, effects and the preverification checks. Trusted.
//!
//! A [`Program`] has passed every restriction that `spec/language.md` relies on. This crate knows
//! no logic, and touches no file.

mod checks;
mod effects;
mod elaborate;
mod errors;
mod expr;
mod load;
mod machine;
mod paths;
mod program;
mod ratio;
mod recursion;
mod statement;
mod theory;
mod types;
mod visibility;

pub use effects::{Effects, Variables};
pub use expr::{Arithmetic, Call, Comparison, Expr, ExprKind, Logic, Place, Selector, Time};
pub use expr::{Component, Quantified, Rounding, Unary};
pub use load::{Input, NamedFile, load};
pub use machine::Machine;
pub use program::{Block, BlockId, BlockKind, Contract, Definition, Program};
pub use program::{Value, Variable, VariableId, VariableKind};
pub use ratio::Ratio;
pub use statement::{Loop, LoopKind, Statement, StatementKind, With};
pub use theory::{Equation, Hint, Law, Rule};
pub use types::{Family, Field, Type, TypeId, Types};
pub use visibility::Automatic;
