//! A global variable or typed constant that nothing can write keeps its first value.

use pasver_semantics::{BlockId, Program, VariableKind, Variables};

use crate::definedness::is_whole;
use crate::elaborate::Facts;

pub fn find(program: &mut Program, facts: &Facts) {
    let writes = program
        .blocks
        .iter()
        .flat_map(|block| &block.effects.writes);
    let written: Variables = writes
        .chain(facts.public_variables.iter().copied())
        .collect();
    for id in program.variable_ids() {
        let variable = &program[id];
        if let (VariableKind::Plain, BlockId::MAIN, Some(value)) =
            (&variable.kind, variable.owner, &variable.initial)
            && !written.contains(&id)
            && is_whole(value)
        {
            program[id].kind = VariableKind::Constant(value.clone());
        }
    }
    program.analyse();
}
