//! Cells. They are numbered from 1 as they are made, and no number is used twice.

use num_traits::ToPrimitive;
use pasver_semantics::{
    CONTENTS, Expr, ExprKind, HeapQuery, Int, LIVE, Place, Program, SequenceKind, Type, TypeId,
    Types, VariableId,
};
use pasver_syntax::Span;

use crate::expressions::{Datum, Mode, View};
use crate::machine::{Address, Machine, Result, trap};
use crate::value::Value;

/// The state of a cell that is live. Each call that it is lent to adds one.
const AT_HAND: Int = 1;

impl Value {
    /// The contents of a new cell: its long strings and dynamic arrays are empty.
    pub fn fresh(types: &Types, ty: TypeId) -> Value {
        match (&types[ty], types.sequence(ty).map(|it| it.kind)) {
            (_, Some(SequenceKind::ShortString)) => Value::Undefined,
            (_, Some(_)) => Value::sequence(0, Value::Undefined),
            (&Type::Array { element, .. }, _) => {
                Value::from_iter([(Value::OTHERS, Value::fresh(types, element))])
            }
            (Type::Record { fields, .. }, _) => (0..)
                .zip(fields.iter().map(|it| Value::fresh(types, it.ty)))
                .collect(),
            _ if types.is_counted(ty) => Value::Scalar(0),
            _ => Value::Undefined,
        }
    }

    /// How many of these cells have been made.
    pub fn cell_count(&self) -> Int {
        match self {
            Value::Parts(cells) => cells.keys().next_back().map_or(0, |&it| it.max(0)),
            _ => 0,
        }
    }

    /// Whether one of these cells has been made and not disposed of.
    pub fn has_cell(&self, pointer: Int) -> bool {
        self.state_of(pointer) >= AT_HAND
    }

    fn state_of(&self, pointer: Int) -> Int {
        match self.part(pointer).part(LIVE as Int) {
            Value::Scalar(state) => *state,
            _ => 0,
        }
    }
}

/// The cells of a variable, if it holds any.
pub fn heap_at(program: &Program, address: &Address) -> Option<VariableId> {
    let variable = VariableId(address.slot as u32);
    (address.slot < program.variables.len() && program.is_heap(variable)).then_some(variable)
}

impl Machine<'_> {
    fn set_state(&mut self, heap: VariableId, pointer: Int, state: Int) {
        let (slot, path) = (heap.0 as usize, vec![pointer, LIVE as Int]);
        self.put(&Address { slot, path }, Value::Scalar(state));
    }

    pub fn new_cell(
        &mut self,
        heap: VariableId,
        result: VariableId,
        contents: Option<&Expr>,
    ) -> Result {
        let contents = contents
            .map(|it| self.value_for(it, it.ty, "range"))
            .transpose()?;
        let pointer = self.value_of(heap).cell_count() + 1;
        self.set_state(heap, pointer, AT_HAND);
        if let Some(contents) = contents {
            let (slot, path) = (heap.0 as usize, vec![pointer, CONTENTS as Int]);
            self.put(&Address { slot, path }, contents);
        }
        self.set(result, Value::Scalar(pointer));
        Ok(())
    }

    /// A reference that is resized need not be defined.
    pub fn pointer(&mut self, pointer: &Expr, view: View) -> Result<Option<Int>> {
        let datum = match (&pointer.kind, view.mode) {
            (ExprKind::Read(place), Mode::Code) => match self.read(place, view, false)? {
                Datum::Unknown => return Ok(Some(0)),
                datum => datum,
            },
            _ => self.evaluate(pointer, view)?,
        };
        Ok(match datum {
            Datum::Number(number) => number.to_i128(),
            _ => None,
        })
    }

    pub fn dispose(&mut self, cell: &Place) -> Result {
        let pointer = self.locate(cell)?.path[0];
        self.set_state(cell.variable, pointer, 0);
        Ok(())
    }

    /// Notes that a call begins or ends to which the cell around an address is lent.
    pub fn lend(&mut self, address: &Address, step: Int) {
        if let Some(heap) = heap_at(self.program, address) {
            let state = self.value_of(heap).state_of(address.path[0]);
            if state >= AT_HAND {
                self.set_state(heap, address.path[0], state + step);
            }
        }
    }

    pub fn require_cell(&self, heap: VariableId, pointer: Int, span: Span) -> Result {
        match pointer {
            _ if self.program.is_counted_heap(heap) => Ok(()),
            0 => trap("pointer", span, "this is `nil`"),
            _ if self.value_of(heap).has_cell(pointer) => Ok(()),
            _ => trap("pointer", span, "its cell has been disposed of"),
        }
    }

    /// A VAR parameter may lie in a cell that has been disposed of since the call.
    pub fn require_storage(&self, place: &Place) -> Result {
        let address = self.address_of(place.variable);
        match (heap_at(self.program, address), address.path.first()) {
            (Some(heap), Some(&pointer)) => self.require_cell(heap, pointer, place.span),
            _ => Ok(()),
        }
    }

    pub fn require_no_leak(&self, end: Span) -> Result {
        for &heap in self
            .program
            .heaps
            .values()
            .filter(|&&it| !self.program.is_counted_heap(it))
        {
            let cells = self.value_of(heap);
            let left = (1..=cells.cell_count()).filter(|&it| cells.has_cell(it));
            if let (count @ 1.., true) = (left.count(), self.program.forbids_leaks) {
                let name = &self.program[heap].name;
                let message = format!("not all {name} have been disposed of: {count} left");
                return trap("leak", end, message);
            }
        }
        Ok(())
    }

    /// A quantifier takes `nil`, each cell that has been made, and one for all the rest.
    pub fn last_pointer(&self, ty: TypeId, view: View) -> Int {
        let Some(heap) = self.program.heaps.get(&ty) else {
            return 1;
        };
        let earlier = view.earlier.get(heap).map_or(0, Value::cell_count);
        earlier.max(self.value_of(*heap).cell_count()) + 1
    }

    pub fn heap_query(&mut self, op: HeapQuery, operands: &[Expr], view: View) -> Result<Datum> {
        let heap = operands[0].place().expect("the cells come first");
        self.query_at(op, heap, &operands[1..], view)
    }

    pub fn query_at(
        &mut self,
        op: HeapQuery,
        heap: &Place,
        operands: &[Expr],
        view: View,
    ) -> Result<Datum> {
        let mut pointers = Vec::new();
        for operand in operands {
            match self.number(operand, view)?.and_then(|it| it.to_i128()) {
                Some(pointer) => pointers.push(pointer),
                None => return Ok(Datum::Unknown),
            }
        }
        let Datum::Whole(cells) = self.read(heap, view, false)? else {
            return Ok(Datum::Unknown);
        };
        if op == HeapQuery::Live {
            return Ok(Some(cells.state_of(pointers[0]) == AT_HAND).into());
        }
        let tree = self.tree_from(heap.variable, &cells, pointers[0])?;
        Ok(match op {
            HeapQuery::Size => Datum::Number(tree.map_or(0, |it| it.len()).into()),
            HeapQuery::Reach => Some(tree.is_some_and(|it| it.contains(&pointers[1]))).into(),
            HeapQuery::Apart => {
                let both = tree.zip(self.tree_from(heap.variable, &cells, pointers[1])?);
                Some(both.is_none_or(|(one, other)| one.is_disjoint(&other))).into()
            }
            HeapQuery::Acyclic | HeapQuery::Live => Some(tree.is_some()).into(),
        })
    }
}
