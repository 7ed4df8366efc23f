//! Types, other than those with members.

use super::{Parsed, Parser};
use crate::ast::{Expr, Modifier, Name, Packing, RoutineKind, Type, TypeKind};

/// After a name, these show that it starts the lower bound of a subrange.
const IN_BOUNDS: [&str; 15] = [
    "..", "(", "+", "-", "*", "/", "div", "mod", "and", "or", "xor", "shl", "shr", "<<", "**",
];

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        self.nested(|parser| {
            if parser.at_type_name() {
                return parser.named_type();
            }
            let mark = parser.mark();
            let kind = parser.type_kind()?;
            parser.node(mark, kind)
        })
    }

    fn at_type_name(&self) -> bool {
        let mut ahead = 0;
        while self.peek(ahead).is_name() && self.peek(ahead + 1).is(".") {
            ahead += 2;
        }
        self.peek(ahead).is_name() && !self.peek(ahead + 1).is_any(&IN_BOUNDS)
    }

    fn type_kind(&mut self) -> Parsed<TypeKind> {
        let packing = self.packing();
        if let Some(kind) = self.structure_type(packing)? {
            return Ok(kind);
        }
        Ok(if self.accept("array") {
            self.array(packing)?
        } else if self.accept("set") {
            self.expect("of")?;
            TypeKind::Set(packing, self.ty()?)
        } else if self.accept("file") {
            TypeKind::File(packing, self.after("of", Self::ty)?)
        } else if packing != Packing::Unpacked {
            return self.expected("`array`, `record`, `set` or `file`");
        } else if self.accept("string") {
            TypeKind::String(self.after("[", |parser| parser.expression_before("]"))?)
        } else if self.accept("^") {
            TypeKind::Pointer(self.ty()?)
        } else if self.accept("(") {
            let values = self.separated(",", Self::enumerated)?;
            self.expect(")")?;
            TypeKind::Enumeration(values)
        } else if self.accept("type") {
            self.distinct()?
        } else if self.token().is_any(&["procedure", "function"]) {
            self.routine_type()?
        } else if self.at_operand() {
            self.subrange()?
        } else {
            return self.expected("a type");
        })
    }

    fn packing(&mut self) -> Packing {
        if self.accept("packed") {
            Packing::Packed
        } else if self.accept("bitpacked") {
            Packing::BitPacked
        } else {
            Packing::Unpacked
        }
    }

    /// The bounds hold no comparison, so that `=` can start an initial value.
    pub(super) fn subrange(&mut self) -> Parsed<TypeKind> {
        let low = self.sum()?;
        self.expect("..")?;
        Ok(TypeKind::Subrange(low, self.sum()?))
    }

    fn array(&mut self, packing: Packing) -> Parsed<TypeKind> {
        if !self.accept("[") {
            self.expect("of")?;
            return Ok(TypeKind::DynamicArray(packing, self.ty()?));
        }
        let indexes = self.separated(",", Self::ty)?;
        self.expect("]")?;
        self.expect("of")?;
        Ok(TypeKind::Array {
            packing,
            indexes,
            element: self.ty()?,
        })
    }

    fn enumerated(&mut self) -> Parsed<(Name, Option<Expr>)> {
        let name = self.name()?;
        let has_value = self.accept("=") || self.accept(":=");
        Ok((name, has_value.then(|| self.expression()).transpose()?))
    }

    fn distinct(&mut self) -> Parsed<TypeKind> {
        if !(self.at_word("ansistring") && self.peek(1).is("(")) {
            return Ok(TypeKind::Distinct(self.ty()?, None));
        }
        let base = self.named_type()?;
        let code_page = self.after("(", |parser| parser.expression_before(")"))?;
        Ok(TypeKind::Distinct(base, code_page))
    }

    fn routine_type(&mut self) -> Parsed<TypeKind> {
        let kind = match &*self.word().text {
            "function" => RoutineKind::Function,
            _ => RoutineKind::Procedure,
        };
        let signature = self.signature(kind)?;
        let mut modifiers = Vec::new();
        if self.at("of") && self.peek(1).is("object")
            || self.at_word("is") && self.peek(1).is_word("nested")
        {
            self.advance();
            let (name, arguments) = (self.word(), Vec::new());
            modifiers.push(Modifier { name, arguments });
        }
        self.conventions(&mut modifiers)?;
        Ok(TypeKind::Routine {
            signature,
            modifiers,
        })
    }

    pub(super) fn parameter_type(&mut self) -> Parsed<Type> {
        let packed = usize::from(self.token().is_any(&["packed", "bitpacked"]));
        if !(self.peek(packed).is("array") && self.peek(packed + 1).is("of")) {
            return self.ty();
        }
        let mark = self.mark();
        let packing = self.packing();
        self.expect("array")?;
        self.expect("of")?;
        let kind = if self.accept("const") {
            TypeKind::ArrayOfConst
        } else {
            TypeKind::OpenArray(packing, self.ty()?)
        };
        self.node(mark, kind)
    }
}
