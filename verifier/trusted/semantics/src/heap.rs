//! The cells that pointers lead to.
//!
//! The cells of one pointer type are one hidden global variable: an array, by pointer, of records
//! that say whether the cell is live and what it holds. So `p^` is a place like any other.

use pasver_syntax::Span;

use crate::program::{BlockId, Program, Value, Variable, VariableId, VariableKind};
use crate::stability::Volatility;
use crate::tree::{Place, Selector};
use crate::types::{Field, Type, TypeId, Types};

/// The index of the field that says whether a cell is live.
pub const LIVE: usize = 0;
/// The index of the field that holds a cell's contents.
pub const CONTENTS: usize = 1;

/// No source can give a field this name.
const LIVE_NAME: &str = "(live)";

/// What some code may change in the cells of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CellPart {
    /// Which of them are live.
    Life,
    /// This field of the record that they hold.
    Field(usize),
    /// All that they hold.
    Contents,
}

impl Types {
    /// Whether it is a pointer type, or that of `nil`.
    pub fn is_pointer(&self, id: TypeId) -> bool {
        matches!(self[id], Type::Pointer(_))
    }

    /// Whether it is the hidden record around a cell's contents.
    pub fn is_cell(&self, id: TypeId) -> bool {
        (self.fields(id).first()).is_some_and(|it| it.name == LIVE_NAME)
    }

    /// Whether some part of a value of the type is a pointer.
    pub fn has_pointers(&self, id: TypeId) -> bool {
        self.has_scalar(id, Types::is_pointer)
    }

    /// Whether some part is a counted one.
    pub fn has_counted(&self, id: TypeId) -> bool {
        self.has_scalar(id, Types::is_counted)
    }

    fn has_scalar(&self, id: TypeId, test: fn(&Types, TypeId) -> bool) -> bool {
        match &self[id] {
            Type::Array { element, .. } => self.has_scalar(*element, test),
            Type::Record { fields, .. } => fields.iter().any(|it| self.has_scalar(it.ty, test)),
            _ => test(self, id),
        }
    }
}

impl Program {
    /// Gives a pointer type its cells. A new one holds `fresh`.
    pub fn add_heap(&mut self, pointer: TypeId, target: TypeId, fresh: Value, span: Span) {
        let field = |name: &str, ty| Field {
            name: name.to_owned(),
            ty,
            is_ghost: false,
            guards: Vec::new(),
        };
        let element = self.types.add(Type::Record {
            fields: vec![field(LIVE_NAME, TypeId::BOOLEAN), field("^", target)],
            is_device: false,
            sequence: None,
        });
        let (index, unused) = (pointer, Value::Parts(vec![Value::Scalar(0), fresh]));
        self.heaps
            .insert(pointer, VariableId(self.variables.len() as u32));
        self.variables.push(Variable {
            name: format!("cells of {}", self.types.show(pointer)),
            span,
            ty: self.types.add(Type::Array { index, element }),
            kind: VariableKind::Cells,
            volatility: Volatility::None,
            initial: Some(Value::Every(unused.into())),
            stays_defined: false,
            is_ghost: false,
            owner: BlockId::MAIN,
            exported_to: BlockId::MAIN,
            home: BlockId::MAIN,
        });
    }

    /// Whether the variable holds the cells of a pointer type.
    pub fn is_heap(&self, id: VariableId) -> bool {
        self[id].kind == VariableKind::Cells
    }

    /// Whether it holds the cells of a shared dynamic array.
    pub fn is_counted_heap(&self, id: VariableId) -> bool {
        self.is_heap(id) && self.types.is_counted(self.cell_types(id).0)
    }

    /// The type of the pointers to these cells, and that of their contents.
    pub fn cell_types(&self, heap: VariableId) -> (TypeId, TypeId) {
        let Type::Array { index, element } = self.types[self[heap].ty] else {
            unreachable!("cells form an array");
        };
        (index, self.types.fields(element)[CONTENTS].ty)
    }

    /// The fields that lead from a cell to another of its type, and lie in no variant.
    pub fn links(&self, heap: VariableId) -> Vec<usize> {
        let (pointer, target) = self.cell_types(heap);
        let fields = self.types.fields(target).iter().enumerate();
        let links = fields.filter(|(_, it)| it.ty == pointer && it.guards.is_empty());
        links.map(|(index, _)| index).collect()
    }

    /// What assigning to a place may change of any cells.
    pub(crate) fn cell_parts(&self, place: &Place) -> Vec<CellPart> {
        match place.path[..] {
            _ if !self.is_heap(place.variable) => Vec::new(),
            [] => vec![CellPart::Life, CellPart::Contents],
            [_, _, Selector::Field(..)] if !self.fields_tagged_by(place).is_empty() => {
                vec![CellPart::Contents]
            }
            [_, _, Selector::Field(index, _), ..] => vec![CellPart::Field(index)],
            _ => vec![CellPart::Contents],
        }
    }

    /// Whether the callee has to do without the cell that this VAR argument lies in.
    pub fn lends_cell(&self, callee: BlockId, parameter: VariableId, argument: &Place) -> bool {
        let (effects, heap) = (&self[callee].effects, argument.variable);
        self.is_heap(heap)
            && !self.is_counted_heap(heap)
            && (effects.writes.contains(&heap)
                || effects.writes.contains(&parameter) && effects.touched().any(|it| it == heap))
    }
}
