//! The exact side of Lenstra's method: which bounds to hand to `lattice`, and what to do with its
//! guesses.

use rustc_hash::FxHashMap;

use super::Arith;
use super::bounds::{Side, Sum, Var};
use super::lattice::{self, Face};
use crate::context::Budget;
use crate::number::Int;
use crate::tuning::integers::MOST_UNKNOWNS;

/// An integer combination of unknowns that is worth splitting, and its value mid-region.
pub struct Direction {
    pub sum: Sum,
    pub middle: f64,
}

pub enum Survey {
    /// The region's unknowns have been moved to an integer point.
    Solved,
    /// The thinnest first. If all have integer values, so have the region's unknowns.
    Directions(Vec<Direction>),
    TooLarge,
}

/// The unknowns that are not fixed, and the sums with bounds, that are connected with one unknown.
#[derive(Default)]
struct Region {
    unknowns: Vec<Var>,
    sums: Vec<Var>,
    /// The place of each variable in its list.
    places: FxHashMap<Var, usize>,
}

impl Arith {
    fn region(&self, seed: Var) -> Option<Region> {
        let mut region = Region::default();
        let mut todo = vec![seed];
        while let Some(var) = todo.pop() {
            let variable = self.bounds.variable(var);
            let (list, is_inert) = match variable.definition.is_empty() {
                true => (
                    &mut region.unknowns,
                    self.bounds.is_fixed(var) && var != seed,
                ),
                false => (&mut region.sums, self.bounds.is_free(var)),
            };
            if !is_inert && !region.places.contains_key(&var) {
                region.places.insert(var, list.len());
                list.push(var);
                todo.extend(&variable.uses);
                todo.extend(variable.definition.iter().map(|part| part.0));
            }
            if region.unknowns.len() > MOST_UNKNOWNS {
                return None;
            }
        }
        Some(region)
    }

    /// A variable's value when each unknown of the region is this far above its current floor.
    fn value_at(&self, region: &Region, offsets: &[i64], var: Var) -> Int {
        let of_unknown = |var: Var| {
            let offset = region.places.get(&var).map_or(0, |&place| offsets[place]);
            &self.simplex.floor(var) + &Int::Small(offset)
        };
        match &self.bounds.variable(var).definition[..] {
            [] => of_unknown(var),
            parts => (parts.iter()).fold(Int::ZERO, |sum, (v, c)| &sum + &(c * &of_unknown(*v))),
        }
    }

    /// The bounds, relative to the floors. Widening each by a half admits no more integer points,
    /// and puts the current values strictly inside.
    fn faces(&self, region: &Region) -> Vec<Face> {
        let (mut faces, origin) = (Vec::new(), vec![0; region.unknowns.len()]);
        for &var in region.unknowns.iter().chain(&region.sums) {
            let own = [(var, Int::ONE)];
            let definition = &self.bounds.variable(var).definition;
            let parts = if definition.is_empty() {
                &own[..]
            } else {
                definition
            };
            let value = self.value_at(region, &origin, var);
            for (side, sign) in [(Side::Lower, -1.0), (Side::Upper, 1.0)] {
                let Some(limit) = self.bounds.limit(var, side) else {
                    continue;
                };
                let entry =
                    |(v, c): &(Var, Int)| Some((*region.places.get(v)?, sign * c.approximate()));
                faces.push(Face {
                    normal: parts.iter().filter_map(entry).collect(),
                    limit: sign * (limit - &value).approximate() + 0.5,
                });
            }
        }
        faces
    }

    /// Studies the region around an unknown with a fractional value.
    pub(super) fn survey(&mut self, seed: Var, radius: f64, budget: &mut Budget) -> Survey {
        let Some(region) = self.region(seed) else {
            return Survey::TooLarge;
        };
        let start = region.unknowns.iter().map(|&v| self.simplex.fraction(v));
        let reduction = lattice::reduce(&self.faces(&region), start.collect(), radius, budget);
        let value = |var: Var| self.value_at(&region, &reduction.point, var);
        let mut variables = region.unknowns.iter().chain(&region.sums);
        if variables.all(|&var| self.bounds.admits(var, &value(var))) {
            let point: Vec<(Var, Int)> = region.unknowns.iter().map(|&v| (v, value(v))).collect();
            self.simplex.move_to(&self.bounds, point);
            return Survey::Solved;
        }
        let direction = |(coefficients, offset): &(Vec<i64>, f64)| {
            let parts = region.unknowns.iter().zip(coefficients);
            let parts = parts.filter(|part| *part.1 != 0);
            let sum: Sum = parts.map(|(&var, &c)| (var, Int::Small(c))).collect();
            let floors = sum.iter().map(|(v, c)| c * &self.simplex.floor(*v));
            let middle = floors.fold(Int::ZERO, |a, b| &a + &b).approximate() + offset;
            Direction { sum, middle }
        };
        Survey::Directions(reduction.coordinates.iter().map(direction).collect())
    }
}
