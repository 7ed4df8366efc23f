//! The start and the end of a routine, as sites.

use pasver_semantics::{
    Block, Boundary, Expr, ExprKind, Place, Time, VariableId, VariableKind, Variables, unsealed,
};

use super::linear::Atom;
use super::{Site, numeric_leaves};
use crate::expressions::build;
use crate::expressions::print::Scope;
use crate::outline::Outline;

/// The most scalars of one contract that get candidates.
const MOST_SCALARS: usize = 40;

impl<'a> Site<'a> {
    /// A written ENTRY says for which arguments the routine is meant, so only globals get more.
    pub fn entry(outline: &'a Outline<'a>, avoided: &'a [String]) -> Site<'a> {
        let block = &outline.program[outline.block];
        let is_open =
            |it: &&VariableId| block.contract.entry.is_empty() || !block.parameters.contains(it);
        let given = outline
            .outside
            .iter()
            .filter(|it| !block.out_parameters.contains(it));
        let inputs = given.filter(is_open).copied().collect();
        Site::of_contract(Boundary::Entry(outline.block), outline, inputs, avoided)
    }

    pub fn exit(outline: &'a Outline<'a>, avoided: &'a [String]) -> Site<'a> {
        let block = &outline.program[outline.block];
        let written = outline
            .outside
            .iter()
            .filter(|it| block.effects.writes.contains(it));
        let outputs = written.copied().chain(block.result).collect();
        let mut site = Site::of_contract(Boundary::Exit(outline.block), outline, outputs, avoided);
        site.cell_writes.clone_from(&block.effects.cell_writes);
        site
    }

    /// Where the routine is left by an exception or a `goto`, and so has no result.
    pub fn escape(outline: &'a Outline<'a>, avoided: &'a [String]) -> Site<'a> {
        let mut site = Site::exit(outline, avoided);
        let result = site.routine().result;
        site.boundary = Boundary::Escape(outline.block);
        site.open_to(&Vec::from_iter(
            site.changed
                .iter()
                .copied()
                .filter(|&it| Some(it) != result),
        ));
        site
    }

    fn of_contract(
        boundary: Boundary,
        outline: &'a Outline<'a>,
        changed: Variables,
        avoided: &'a [String],
    ) -> Site<'a> {
        let scope = Scope {
            program: outline.program,
            block: outline.block,
            variables: &outline.outside,
            opened: Vec::new(),
            hidden: Vec::new(),
            avoided,
            is_exit: matches!(boundary, Boundary::Exit(_)),
            is_entry: matches!(boundary, Boundary::Entry(_)),
        };
        let mut site = Site::new(boundary, outline, scope, changed);
        site.scalars = site.scalars_within(site.wholes());
        site
    }

    /// Lets clauses speak of these variables, and of no others.
    pub fn open_to(&mut self, variables: &[VariableId]) {
        self.changed = variables.iter().copied().collect();
        self.scalars = self.scalars_within(self.wholes());
    }

    pub fn routine(&self) -> &'a Block {
        &self.program[self.outline.block]
    }

    /// The variables that are forgotten here, the routine's own first.
    pub fn wholes(&self) -> Vec<Place> {
        let mut variables = Vec::from_iter(self.changed.iter().copied());
        variables.sort_by_key(|&it| self.program[it].owner != self.outline.block);
        variables
            .into_iter()
            .map(|it| build::whole(self.program, it))
            .collect()
    }

    fn scalars_within(&mut self, wholes: Vec<Place>) -> Vec<Atom> {
        let program = self.program;
        let parts = wholes
            .into_iter()
            .flat_map(|it| numeric_leaves(program, it));
        let ordinals = parts.filter(|it| program.types.range(it.ty).is_some());
        let atoms = ordinals.filter_map(|it| self.atom(build::read(it)));
        atoms.take(MOST_SCALARS).collect()
    }

    /// The scalars that a clause may speak of, and that are not forgotten. At the end of a routine
    /// these are its inputs as they were.
    pub fn given_scalars(&mut self) -> Vec<Atom> {
        let mut given = Vec::from_iter(self.outline.outside.iter().copied());
        given.retain(|it| self.scope.is_exit || !self.changed.contains(it));
        given.sort_by_key(|&it| self.program[it].owner != self.outline.block);
        let whole =
            |it| build::whole(self.program, it).at(self.time_of_input(it), Default::default());
        self.scalars_within(given.into_iter().map(whole).collect())
    }

    fn time_of_input(&self, variable: VariableId) -> Time {
        let is_value = self.program[variable].kind == VariableKind::ValueParameter
            && self.program[variable].owner == self.outline.block;
        match self.scope.is_exit && (is_value || self.forgets(variable)) {
            true => Time::Old,
            false => Time::Now,
        }
    }

    /// An expression of the body, with each variable as it was at the start.
    pub fn at_start(&self, expr: &Expr) -> Expr {
        build::rewrite(expr, &mut |part| {
            if let ExprKind::Read(place) | ExprKind::Defined(place, _) =
                &mut unsealed::open(part).kind
                && self.program[place.variable].is_state()
            {
                unsealed::open(place).time = self.time_of_input(place.variable);
            }
        })
    }
}
