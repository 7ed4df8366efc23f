//! What code that is not modelled may use: whatever its text names. Since it may keep pointers and
//! routines in variables, any such code may use the globals that any other names.

use pasver_fpc_syntax::ast::Name;
use pasver_semantics::{BlockId, BlockKind, Origin, Reach, Unsupported, VariableId, VariableKind};
use pasver_syntax::Span;

use super::Elaborator;
use super::scope::Entity;

impl Elaborator<'_> {
    /// Makes a block unsupported. The scopes have to be those of its text.
    pub(super) fn give_up(&mut self, id: BlockId, fault: Unsupported, text: Span) {
        assert!(!self.is_library, "a model is not modelled: {fault:?}");
        let mut reach = self.named_in(text);
        let is_lent = |it: &&VariableId| self.program[**it].kind == VariableKind::VarParameter;
        reach
            .variables
            .extend(self.program[id].parameters.iter().filter(is_lent));
        self.escape(&reach);
        self.program[id].reach = reach;
        self.program[id].origin = Origin::Unsupported(fault);
    }

    /// A declaration that is not modelled may hold the address of anything that it names.
    pub(super) fn lose_track_of(&mut self, text: Span) {
        self.escape(&self.named_in(text));
    }

    pub(super) fn may_call_own_code(&self, text: Span) -> bool {
        let reach = self.named_in(text);
        !self.members.is_empty()
            || reach.routines.iter().any(|&it| !self.is_model(it))
            || reach
                .variables
                .iter()
                .any(|it| self.formals.dispatchers.contains_key(it))
    }

    fn named_in(&self, text: Span) -> Reach {
        let words = &self.reading.module.words;
        let mut reach = Reach {
            is_opaque: true,
            ..Reach::default()
        };
        // What lies between the first and the last word of the text has come from its includes.
        let is_own = |word: &Name| text.holds(word.span);
        let (first, last) = (
            words.iter().position(is_own),
            words.iter().rposition(is_own),
        );
        for word in first
            .zip(last)
            .map_or(&[][..], |(first, last)| &words[first..=last])
        {
            match self.find(word) {
                Some(Entity::Variable(id)) if self.program[id].is_state() => {
                    reach.variables.extend([id])
                }
                Some(Entity::Routines(all) | Entity::Methods(all, _)) => reach.routines.extend(all),
                _ => {}
            }
        }
        reach.routines.sort();
        reach.routines.dedup();
        reach
    }

    fn escape(&mut self, reach: &Reach) {
        let is_global = |it: &&VariableId| self.program[**it].owner == BlockId::MAIN;
        self.escaped
            .variables
            .extend(reach.variables.iter().filter(is_global));
        let is_outermost = |it: &&BlockId| self.program[**it].parent == Some(BlockId::MAIN);
        self.escaped
            .routines
            .extend(reach.routines.iter().filter(is_outermost));
    }

    /// One block stands for all that has escaped, and each unsupported one may call it.
    pub(super) fn spread_reach(&mut self) {
        let opaque = self.program.block_ids().filter(|&id| {
            self.program[id].reach.is_opaque
                && matches!(self.program[id].origin, Origin::Unsupported(_))
        });
        let opaque: Vec<BlockId> = opaque.collect();
        self.lose_track_of_cells(&opaque);
        let (kind, span) = (BlockKind::Procedure, self.program[BlockId::MAIN].heading);
        let hub = self
            .program
            .add_block("(escaped)", kind, span, Some(BlockId::MAIN));
        self.program[hub].origin = Origin::Library;
        self.program[hub].reach = std::mem::take(&mut self.escaped);
        self.program[hub].reach.routines.sort();
        self.program[hub].reach.routines.dedup();
        for id in opaque {
            self.program[id].reach.routines.push(hub);
        }
    }
}
