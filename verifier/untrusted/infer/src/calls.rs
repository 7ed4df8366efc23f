//! Which routines may get contracts, and which units therefore have to be inferred together.

use std::collections::BTreeSet;

use pasver_semantics::{BlockId, BlockKind, Origin, Program};

pub struct Calls {
    /// For each block, what it calls and what calls it.
    callees: Vec<BTreeSet<BlockId>>,
    callers: Vec<Vec<BlockId>>,
    may_get_entry: Vec<bool>,
    may_get_exit: Vec<bool>,
}

impl Calls {
    pub fn new(program: &Program, infers_contracts: bool) -> Calls {
        let used = |it| match infers_contracts && program.mode.is_some() {
            true => program.blocks_run_by(it),
            false => BTreeSet::new(),
        };
        let callees = Vec::from_iter(program.block_ids().map(used));
        let mut callers = vec![Vec::new(); callees.len()];
        for (caller, callees) in program.block_ids().zip(&callees) {
            callees
                .iter()
                .for_each(|it| callers[it.0 as usize].push(caller));
        }
        let is_written = |it: BlockId| matches!(program[it].origin, Origin::Written);
        // A routine that nothing calls is verified for any caller, and so are its calls.
        let is_root = |&it: &BlockId| {
            it == BlockId::MAIN
                || program[it].has_unknown_callers
                || callers[it.0 as usize].is_empty()
        };
        let (mut is_reached, mut pending) = (
            vec![false; callees.len()],
            Vec::from_iter(program.block_ids().filter(is_root)),
        );
        while let Some(block) = pending.pop() {
            for callee in &callees[block.0 as usize] {
                pending.extend(
                    (!std::mem::replace(&mut is_reached[callee.0 as usize], true))
                        .then_some(*callee),
                );
            }
        }
        let is_open = |id: BlockId| {
            let is_routine = matches!(program[id].kind, BlockKind::Procedure | BlockKind::Function);
            is_routine && is_written(id) && !program[id].is_ghost && is_reached[id.0 as usize]
        };
        let may_get_entry = |id: BlockId| {
            is_open(id)
                && !program[id].has_unknown_callers
                && callers[id.0 as usize].iter().all(|&it| is_written(it))
        };
        let may_get_exit = |id: BlockId| {
            let block = &program[id];
            is_open(id)
                && (block.result.is_some()
                    || !block.effects.writes.is_empty()
                    || !block.escapes.is_empty())
        };
        Calls {
            may_get_entry: program.block_ids().map(may_get_entry).collect(),
            may_get_exit: program.block_ids().map(may_get_exit).collect(),
            callees,
            callers,
        }
    }

    pub fn may_get_entry(&self, block: BlockId) -> bool {
        self.may_get_entry[block.0 as usize]
    }

    pub fn may_get_exit(&self, block: BlockId) -> bool {
        self.may_get_exit[block.0 as usize]
    }

    /// The units that would have to prove the contracts which this one could assume.
    pub fn helpers(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        let callers = self.callers[block.0 as usize]
            .iter()
            .filter(move |_| self.may_get_entry(block));
        let callees = self.callees[block.0 as usize]
            .iter()
            .filter(|&&it| self.may_get_exit(it));
        callers.chain(callees).copied()
    }

    /// Each of these units with its helpers, and theirs. No unit is in two groups.
    pub fn groups(&self, units: &[BlockId]) -> Vec<Vec<BlockId>> {
        let mut owners: Vec<Option<usize>> = vec![None; self.callees.len()];
        let mut groups: Vec<Vec<BlockId>> = Vec::new();
        for &unit in units {
            let (mut group, mut pending) = (Vec::new(), vec![unit]);
            while let Some(block) = pending.pop() {
                let joining = match owners[block.0 as usize] {
                    Some(owner) if owner == groups.len() => continue,
                    Some(owner) => std::mem::take(&mut groups[owner]),
                    None => {
                        pending.extend(self.helpers(block));
                        vec![block]
                    }
                };
                joining
                    .iter()
                    .for_each(|it| owners[it.0 as usize] = Some(groups.len()));
                group.extend(joining);
            }
            group.sort();
            groups.push(group);
        }
        groups.retain(|it| !it.is_empty());
        groups
    }
}
