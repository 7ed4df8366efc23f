//! Programs that Pascal-F refuses although verifying them would be sound. The restrictions that
//! proofs rely on are in `checks`.

use pasver_syntax::Diagnostic;

use crate::effects::Effects;
use crate::errors::{Errors, Phase};
use crate::program::{BlockId, BlockKind, Program, VariableKind};
use crate::tree::{Expr, Statement};
use crate::types::{Int, Type, TypeId, Types};

pub fn restrict(program: &Program, errors: &mut Errors) {
    overlapping_devices(program, errors);
    idle_variables(program, errors);
    let has_bodies = program.blocks.iter().any(|it| it.started.is_some());
    for block in program.block_ids().filter(|_| has_bodies) {
        unannounced_calls(program, block, errors);
    }
}

fn overlapping_devices(program: &Program, errors: &mut Errors) {
    let mut extents = Vec::new();
    for variable in &program.variables {
        if let VariableKind::Device(Some(address)) = variable.kind {
            let bytes = packed_bits(&program.types, variable.ty).div_ceil(8);
            extents.push((address, address + Int::from(bytes), variable));
        }
    }
    extents.sort_by_key(|&(start, ..)| start);
    for (&(_, end, lower), &(start, _, upper)) in extents.iter().zip(extents.iter().skip(1)) {
        if start < end {
            let (first, second) = match lower.span < upper.span {
                true => (lower, upper),
                false => (upper, lower),
            };
            let message = format!(
                "the devices `{}` and `{}` overlap in memory",
                first.name, second.name
            );
            let error = Diagnostic::new("device", second.span, message);
            errors.add(Phase::Usage, error.related(first.span, "the other device"));
        }
    }
}

/// The size of a value when every scalar takes as few bits as it can.
fn packed_bits(types: &Types, ty: TypeId) -> u64 {
    let bits_for = |value: Int| u64::from(Int::BITS - value.leading_zeros());
    let count = |ty| u64::try_from(types.count(ty)).unwrap_or(u64::MAX);
    match &types[ty] {
        Type::Array { index, element } => {
            packed_bits(types, *element).saturating_mul(count(*index))
        }
        Type::Record { fields, .. } => fields.iter().fold(0, |sum, field| {
            sum.saturating_add(packed_bits(types, field.ty))
        }),
        Type::Set { base } => base.map_or(0, count),
        _ => match types.bounds(ty) {
            (0.., high) => bits_for(high).max(1),
            (low, high) => 1 + bits_for(!low).max(bits_for(high.max(0))),
        },
    }
}

fn idle_variables(program: &Program, errors: &mut Errors) {
    let Effects { reads, writes, .. } = program.all_effects();
    for id in program.variable_ids().filter(|id| !writes.contains(id)) {
        let (variable, name) = (&program[id], &program[id].name);
        let error = match (&variable.kind, reads.contains(&id)) {
            (VariableKind::Plain, true) => {
                let message = format!("`{name}` is read and never assigned");
                Diagnostic::new("never-written", variable.span, message)
            }
            (VariableKind::VarParameter, false)
                if program[variable.owner].kind != BlockKind::Rule =>
            {
                let message = format!("the VAR parameter `{name}` is neither read nor assigned");
                Diagnostic::new("unused-parameter", variable.span, message)
            }
            _ => continue,
        };
        errors.add(Phase::Usage, error);
    }
}

/// A block that calls into a module says how it knows that the module is initialised.
fn unannounced_calls(program: &Program, id: BlockId, errors: &mut Errors) {
    let statements = Statement::all_within(&program[id].body);
    for call in statements.iter().flat_map(|statement| statement.calls()) {
        let entered = program.module_entered_by(call);
        let Some((module, flag)) = entered.and_then(|it| Some((it, program[it].started?))) else {
            continue;
        };
        // An export starts with all modules within its own initialised.
        let mut exporters = program[id].exported_from.iter();
        if program[module].parent == Some(id) || exporters.any(|&it| program.encloses(it, module)) {
            continue;
        }
        let modules = program.modules_around(id);
        let invariants = modules.flat_map(|it| &program[it].contract.invariant);
        let assertions = program.assertions_of(id).into_iter();
        let mut named = (assertions.chain(invariants.map(|it| &**it))).flat_map(Expr::places);
        if !named.any(|place| place.variable == flag) {
            let name = &program[module].name;
            let message =
                format!("this calls into `{name}`, and nothing here says that it is initialised");
            let error = Diagnostic::new("init", call.span, message)
                .help(format!("add `entry defined({name});`"));
            errors.add(Phase::Statements, error);
        }
    }
}
