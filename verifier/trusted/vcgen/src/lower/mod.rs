//! Lowering one block to J-code. Each file follows a section of `spec/language.md`.
//!
//! Nothing here decides whether a value is checked: `checks` meets the nodes of the typed tree.

mod arithmetic;
mod blocks;
mod calls;
mod cells;
mod checks;
mod context;
mod expressions;
mod functions;
mod laws;
mod loops;
mod order;
mod passing;
mod places;
mod primitives;
mod reals;
mod sequences;
mod sets;
mod shapes;
mod statements;
mod stretches;
mod termination;
mod throws;
mod variables;

use std::collections::BTreeMap;
use std::rc::Rc;

use pasver_certificates::{Goal, Symbol, Term, Unit};
use pasver_semantics::{
    BlockId, Boundary, Program, Statement, TypeId, Types, VariableId, VariableSet,
};
use pasver_syntax::Span;
use rustc_hash::FxHashMap;

use crate::claim::Loaded;
use crate::jcode::{JCode, Label, Slot, Values};
use crate::layout::Word;
use crate::logic::Logic;
use crate::observer::{BranchKind, Draft, Event, Moment, Obligation, Observer, Probes};
use context::Context;

/// A value, laid out as `layout` describes.
type Words = Vec<Term>;

struct Lowerer<'a> {
    loaded: &'a Loaded,
    program: &'a Program,
    types: &'a Types,
    block: BlockId,
    /// What the block's body may change.
    written: VariableSet,
    /// The inputs that it only passes through, which have no slots.
    passed: VariableSet,
    /// Whether it has a call that `order` has to keep apart from other operands.
    has_promising_calls: bool,
    /// Whether what is assumed now holds only if some operand has a value.
    is_supposing: bool,
    code: JCode,
    probes: Probes<'a>,
    observer: &'a mut dyn Observer,

    slots: BTreeMap<VariableId, Slot>,
    layouts: FxHashMap<TypeId, Rc<[Word]>>,
    functions: FxHashMap<BlockId, Symbol>,
    /// By number of links.
    shapes: BTreeMap<usize, shapes::Shape>,
    negative_mod: Option<Symbol>,
    bitwise_and: Option<Symbol>,

    at_entry: Values,
    /// Those of the FOR loops around the present statement.
    control_variables: Vec<VariableId>,
    /// The ends of the labelled statements around it, innermost last.
    labels: Vec<(pasver_semantics::Label, Label)>,
    /// The TRY statements whose bodies are around it, innermost last.
    handlers: Vec<throws::Handler>,
    /// Whether code is lowered a second time, for a path on which its checks have passed.
    is_repeating: bool,
}

pub fn unit<'a>(
    loaded: &'a Loaded,
    block: BlockId,
    probes: Probes<'a>,
    observer: &'a mut dyn Observer,
) -> (Unit, Draft) {
    let passed = passing::passed_through(loaded, block, probes);
    let it = lower(loaded, block, probes, observer, passed);
    assert!(it.passed.is_disjoint(it.slots.keys()));
    it.code.finish(loaded.program.qualified_name(block))
}

fn lower<'a>(
    loaded: &'a Loaded,
    block: BlockId,
    probes: Probes<'a>,
    observer: &'a mut dyn Observer,
    passed: VariableSet,
) -> Lowerer<'a> {
    let program = &loaded.program;
    let mut it = Lowerer {
        loaded,
        program,
        types: &program.types,
        block,
        written: VariableSet::default(),
        passed,
        code: JCode::default(),
        probes,
        observer,
        slots: BTreeMap::new(),
        layouts: FxHashMap::default(),
        functions: FxHashMap::default(),
        shapes: BTreeMap::new(),
        negative_mod: None,
        bitwise_and: None,
        has_promising_calls: false,
        is_supposing: false,
        at_entry: Values::default(),
        control_variables: Vec::new(),
        labels: Vec::new(),
        handlers: Vec::new(),
        is_repeating: false,
    };
    it.written = it.changed_by(&program.effects_of(&program[block].body));
    if !program.dialect.calls_return() {
        let statements = Statement::all_within(&program[block].body);
        it.has_promising_calls = statements
            .iter()
            .flat_map(|it| it.calls())
            .any(|call| it.promises(call));
    }
    match program.shape_laws.get(&block) {
        Some(&links) => it.prove_shape_laws(links),
        None => {
            it.block_or_law();
            it.assume_shape_laws();
        }
    }
    it
}

impl Lowerer<'_> {
    fn logic(&mut self) -> &mut Logic {
        &mut self.code.logic
    }

    fn tell(&mut self, event: Event) {
        if !self.is_repeating {
            self.observer.notice(self.code.point(), event);
        }
    }

    fn probe(&mut self, boundary: Boundary, moment: Moment, context: &Context) {
        let Some(probes) = self.probes.get(&boundary) else {
            return;
        };
        let values = Vec::from_iter(probes.iter().map(|it| self.assertion(it, context)));
        self.code.keep(&values);
        self.code.keep(&[self.code.point().path]);
        self.tell(Event::Probed(boundary, moment, &values));
    }

    /// The one source of goals. A check that folding has already settled is left out.
    fn require(&mut self, fact: Term, obligation: Obligation) {
        if self.is_repeating {
            return self.code.assume(fact);
        }
        let is_settled = fact == Term::TRUE || self.code.is_unreachable();
        if is_settled && !obligation.reason.is_written() {
            return;
        }
        self.tell(Event::Goal(obligation, fact));
        let kind = obligation.reason.kind().into();
        let position = self.loaded.position(obligation.span);
        self.code.require(fact, Goal { kind, position });
    }

    fn jump_unless(&mut self, kind: BranchKind, span: Span, test: Term, label: &mut Label) {
        self.tell(Event::Branch(kind, span, test));
        self.code.jump_unless(test, label);
    }

    /// Runs `arm` with `true` where the test holds and with `false` elsewhere, and merges.
    fn branch<T>(
        &mut self,
        span: Span,
        test: Term,
        mut arm: impl FnMut(&mut Self, bool) -> T,
    ) -> (T, T) {
        let (region, mut otherwise, mut end) =
            (self.code.open(), Label::default(), Label::default());
        self.jump_unless(BranchKind::Test, span, test, &mut otherwise);
        let yes = arm(self, true);
        self.code.jump(&mut end);
        self.code.land(otherwise);
        let no = arm(self, false);
        self.code.land(end);
        self.code.close(region);
        (yes, no)
    }
}
