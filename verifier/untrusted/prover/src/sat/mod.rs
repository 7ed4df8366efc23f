//! The propositional core: conflict-driven clause learning over the table's `Bool` terms.

mod analyze;
mod clauses;
mod order;
mod restart;
mod trail;

pub use analyze::Analysis;
pub use clauses::Clauses;
pub use order::Order;
pub use restart::Restarts;
pub use trail::{Cause, Trail};
