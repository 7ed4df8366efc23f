//! Definitions of RULE functions, and rules. `spec/rules.md` gives their meaning.

use std::collections::{BTreeMap, BTreeSet};

use pasver_syntax::Span;

use crate::program::{Block, BlockId, BlockKind, Program, VariableId};
use crate::tree::Assertion;

/// What a RULE function equals, for all values of its parameters.
#[derive(Clone, Debug)]
pub struct Equation {
    /// The function.
    pub function: BlockId,
    /// The variables that stand for its arguments.
    pub parameters: Vec<VariableId>,
    /// Its value.
    pub value: Assertion,
    /// Measures, one of which has to fall at every recursive call. Each is compared from the left.
    pub depths: Vec<Vec<Assertion>>,
    /// Whether the measures are written, not the default ones.
    pub has_depth: bool,
    /// The definition's heading.
    pub heading: Span,
}

/// A named claim about all values of its block's parameters.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Holds its name and parameters, and nothing else.
    pub block: BlockId,
    /// Whether the parameters are limited to their types. Those of an event are not.
    pub is_typed: bool,
    /// Its ENTRY.
    pub premises: Vec<Assertion>,
    /// Its EXIT.
    pub conclusions: Vec<Assertion>,
    /// The measure for its induction.
    pub depth: Option<Assertion>,
    /// Its body.
    pub hints: Vec<Hint>,
}

/// A step towards a rule's proof.
#[derive(Clone, Debug)]
pub enum Hint {
    /// A condition that follows from the premises.
    Assert(Assertion),
    /// An earlier rule, or the rule itself, at these arguments.
    Use {
        /// The rule.
        rule: BlockId,
        /// One for each of its parameters.
        arguments: Vec<Assertion>,
        /// The text.
        span: Span,
    },
    /// Steps for the cases where a condition is true and false.
    If(Assertion, Vec<Hint>, Vec<Hint>),
}

/// What is proved in one unit, and may be assumed after it.
#[derive(Clone, Debug)]
pub enum Law {
    /// Definitions that call each other, or one alone.
    Definitions(Vec<Equation>),
    /// A rule.
    Rule(Rule),
}

impl Equation {
    /// The functions that its value and measures name.
    pub fn callees(&self) -> impl Iterator<Item = BlockId> {
        let parts = self.depths.iter().flatten().chain([&self.value]);
        parts.flat_map(|it| it.calls()).map(|call| call.callee)
    }
}

impl Law {
    /// The rule's block, or the function whose definition comes last.
    pub fn block(&self) -> BlockId {
        match self {
            Law::Definitions(group) => group[group.len() - 1].function,
            Law::Rule(rule) => rule.block,
        }
    }

    /// Its definitions; none for a rule.
    pub fn equations(&self) -> &[Equation] {
        match self {
            Law::Definitions(group) => group,
            Law::Rule(_) => &[],
        }
    }

    /// Whether the law defines the function.
    pub fn defines(&self, function: BlockId) -> bool {
        self.equations().iter().any(|it| it.function == function)
    }

    /// Whether there is anything to prove: it is a rule, or a definition that is recursive.
    pub fn needs_proof(&self) -> bool {
        let mut callees = self.equations().iter().flat_map(Equation::callees);
        matches!(self, Law::Rule(_)) || callees.any(|callee| self.defines(callee))
    }

    /// The functions that the law tells something about.
    pub fn subjects(&self) -> BTreeSet<BlockId> {
        match self {
            Law::Definitions(group) => group.iter().map(|it| it.function).collect(),
            Law::Rule(rule) => {
                let clauses = rule.premises.iter().chain(&rule.conclusions);
                clauses
                    .flat_map(|it| it.calls())
                    .map(|it| it.callee)
                    .collect()
            }
        }
    }
}

impl Block {
    /// Whether it is a named rule.
    pub fn is_rule(&self) -> bool {
        self.kind == BlockKind::Rule && self.result.is_none()
    }
}

impl Program {
    /// The definition of a RULE function.
    pub fn equation(&self, function: BlockId) -> Option<&Equation> {
        let mut equations = self.laws.iter().flat_map(Law::equations);
        equations.find(|equation| equation.function == function)
    }

    /// The rule that a block names.
    pub fn rule(&self, block: BlockId) -> Option<&Rule> {
        self.laws.iter().find_map(|law| match law {
            Law::Rule(rule) if rule.block == block => Some(rule),
            _ => None,
        })
    }
}

/// Gathers definitions that call each other into one law, which stands where the last of them does.
/// `written` has a law for each definition.
pub(crate) fn group(written: Vec<Law>, block_count: usize) -> Vec<Law> {
    let mut callees = vec![Vec::new(); block_count];
    for equation in written.iter().flat_map(Law::equations) {
        callees[equation.function.0 as usize].extend(equation.callees());
    }
    let component = crate::recursion::components(&callees);
    let mut places = BTreeMap::new();
    let mut laws: Vec<Law> = Vec::new();
    for law in written.into_iter().rev() {
        let root = component[law.block().0 as usize];
        let place = *places.entry(root).or_insert(laws.len());
        match (laws.get_mut(place), law) {
            (Some(Law::Definitions(later)), Law::Definitions(own)) => drop(later.splice(..0, own)),
            (_, law) => laws.push(law),
        }
    }
    laws.reverse();
    laws
}
