//! What can change the value of an expression although no code writes what it names.
//!
//! Every variable has a [`Volatility`] beside its type, and the rules here give every expression a
//! [`Stability`] from those of its parts. Whatever keeps a value, or compares it with its past,
//! asks for the stability that it needs, and never looks at the form of the text.

use pasver_syntax::Span;

use crate::program::{BlockId, Program, VariableId};
use crate::tree::{Expr, ExprKind, Logic, Primitive, Rounding};

/// What can change a variable, apart from the code that names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Volatility {
    /// Nothing: it is a constant, or belongs to one call of a routine.
    None,
    /// The process of this monitor, or of the main program. For any other it changes at any time.
    Process(BlockId),
    /// It turns true once, when a module has been initialised.
    Flag,
    /// Each read may give another value.
    Device,
}

/// The ways in which an expression's value can change with no write, each with its first cause.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stability {
    /// A flag that it depends on, and where it is named.
    pub flag: Option<(VariableId, Span)>,
    /// A flag whose turning true can do other than turn the whole from false to true.
    pub upsetting_flag: Option<VariableId>,
    /// A read of a device.
    pub device: Option<Span>,
    /// A variable of another process.
    pub shared: Option<VariableId>,
    /// Whether a result may be rounded in more than one way.
    pub rounds: bool,
}

impl Stability {
    /// Whether the values of the variables decide its value, wherever and whenever it stands.
    pub fn is_steady(self) -> bool {
        self == Stability::default()
    }

    fn join(self, other: Stability) -> Stability {
        Stability {
            flag: self.flag.or(other.flag),
            upsetting_flag: self.upsetting_flag.or(other.upsetting_flag),
            device: self.device.or(other.device),
            shared: self.shared.or(other.shared),
            rounds: self.rounds || other.rounds,
        }
    }
}

impl Program {
    /// The monitor that is the block or lies around it, or else the main program.
    pub fn process_of(&self, block: BlockId) -> BlockId {
        self.monitor_of(block).unwrap_or(BlockId::MAIN)
    }

    /// Whether another process than that of `viewer` can change the variable.
    pub fn is_shared(&self, variable: VariableId, viewer: BlockId) -> bool {
        matches!(self[variable].volatility, Volatility::Process(it) if it != self.process_of(viewer))
    }

    /// Whether the variable can change while `viewer` runs, with nothing in its effects to show it:
    /// a module's flag turns true when its body first uses an export.
    pub fn drifts_within(&self, variable: VariableId, viewer: BlockId) -> bool {
        let mut around = self.modules_around(viewer);
        around.any(|module| self[module].started == Some(variable))
    }

    /// The stability of an assertion for the code of `viewer`.
    pub fn stability(&self, expr: &Expr, viewer: BlockId) -> Stability {
        let parts = expr.parts().into_iter();
        let parts = parts.map(|part| self.stability(part, viewer));
        let mut all = parts.fold(Stability::default(), Stability::join);
        // Only a conjunction is known to pass on its operands' rise.
        if !matches!(expr.kind, ExprKind::Logic(Logic::And, ..)) {
            all.upsetting_flag = all.flag.map(|(flag, _)| flag);
        }
        let own = match &expr.kind {
            ExprKind::Read(place) | ExprKind::Defined(place, _) => {
                self.stability_of(place.variable, place.span, viewer)
            }
            ExprKind::Call(call) => {
                let definition = self[call.callee].definition.iter();
                let state = definition.flat_map(|it| &it.state);
                let state = state.map(|&it| self.stability_of(it, call.span, viewer));
                state.fold(Stability::default(), Stability::join)
            }
            ExprKind::Rescale(_, factor, Rounding::Either) => Stability {
                rounds: factor.denominator != 1,
                ..Stability::default()
            },
            ExprKind::Quotient(..) | ExprKind::Apply(Primitive::Real(_), _) => Stability {
                rounds: true,
                ..Stability::default()
            },
            _ => Stability::default(),
        };
        own.join(all)
    }

    fn stability_of(&self, variable: VariableId, span: Span, viewer: BlockId) -> Stability {
        let volatility = self[variable].volatility;
        Stability {
            flag: (volatility == Volatility::Flag).then_some((variable, span)),
            device: (volatility == Volatility::Device).then_some(span),
            shared: self.is_shared(variable, viewer).then_some(variable),
            ..Stability::default()
        }
    }
}
