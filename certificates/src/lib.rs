//! Statements, proofs, and the writer of `.pcert` files.
//!
//! `spec/logic.md` gives the meaning of these types and `spec/format.md` their bytes. The
//! statement side is trusted. The proof side is not: the checker reads whatever it writes.

mod copy;
mod envelope;
mod guide;
mod pack;
mod proof;
mod statement;
mod table;
mod term;

pub use copy::Copier;
pub use envelope::{PackedProof, digest_of, write_certificate};
pub use guide::Guide;
pub use num_bigint::BigInt;
pub use proof::{Hint, Shape, Step, UnitProof};
pub use statement::{Annotation, Claim, Goal, Item, Position, Source, Unit};
pub use table::Table;
pub use term::{Numeral, Op, Scope, Signature, Sort, SortKind, Symbol, Term};
