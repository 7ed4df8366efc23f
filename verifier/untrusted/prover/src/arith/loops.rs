//! Shostak's loop residues, for constraints `x − y ≤ c`.
//!
//! Each is an edge, and a bound on one variable is an edge to `ZERO`. The constraints have an
//! integer solution unless some loop's residue is false, and then that loop is the residue step,
//! with every weight 1. A solution is kept, so a new edge searches only the vertices that must move
//! for it (Cotton and Maler's method).

use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::bounds::{Bounds, Side, Var, ZERO};
use super::farkas::Farkas;
use crate::context::Context;
use crate::number::Int;
use crate::proof::Fact;

/// Wider constants go to the simplex method, so that potentials stay far inside a word.
pub const WIDEST_CONSTANT: u64 = 33;

/// `ends[0] − ends[1] ≤ length`. An edge has the index of its bound.
#[derive(Clone, Copy)]
struct Edge {
    ends: [Var; 2],
    length: i64,
}

#[derive(Clone, Default)]
struct Vertex {
    potential: i64,
    /// The edges that have this vertex as their end 0, and as their end 1.
    edges: [SmallVec<[u32; 4]>; 2],
    /// During a repair: how far the vertex must move, and the edge that demands it.
    shift: i64,
    pulled_by: u32,
}

enum Repair {
    Done,
    /// The new edge closes a false loop.
    Loop,
    TooFar,
}

#[derive(Default)]
pub struct Loops {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    queue: BinaryHeap<(i64, Var)>,
    moved: Vec<Var>,
}

impl Loops {
    pub fn value(&self, var: Var) -> i64 {
        let vertex = self.vertices.get(var as usize);
        vertex.map_or(0, |v| v.potential - self.vertices[ZERO as usize].potential)
    }

    fn grow(&mut self, bounds: &Bounds) {
        let potential = self.vertices.first().map_or(0, |zero| zero.potential);
        self.vertices
            .resize_with(bounds.variables.len(), || Vertex {
                potential,
                ..Vertex::default()
            });
    }

    /// The value must keep all edges true.
    pub fn set_value(&mut self, bounds: &Bounds, var: Var, value: i64) {
        self.grow(bounds);
        self.vertices[var as usize].potential = self.vertices[ZERO as usize].potential + value;
    }

    pub fn backtrack(&mut self, height: usize) {
        for edge in self.edges.drain(height.min(self.edges.len())..) {
            for end in 0..2 {
                self.vertices[edge.ends[end] as usize].edges[end].pop();
            }
        }
    }

    /// Adds the new bounds, all of which must be on differences.
    pub fn check(
        &mut self,
        cx: &mut Context,
        bounds: &Bounds,
        farkas: &mut Farkas,
    ) -> Result<(), Fact> {
        self.grow(bounds);
        while let Some(bound) = bounds.stack.get(self.edges.len()) {
            let difference = bounds.variable(bound.var).difference;
            let ((x, y), value) = (difference.zip(bound.value.small())).expect("it is an edge");
            let (ends, length) = match bound.side {
                Side::Upper => ([x, y], value),
                Side::Lower => ([y, x], -value),
            };
            let (edge, index) = (Edge { ends, length }, self.edges.len() as u32);
            if let Some(end) = self.make_room(cx, edge) {
                farkas.cite(bounds, index, &Int::ONE);
                let mut vertex = ends[1 - end];
                while vertex != ends[end] {
                    let pull = self.vertices[vertex as usize].pulled_by;
                    farkas.cite(bounds, pull, &Int::ONE);
                    vertex = self.edges[pull as usize].ends[1 - end];
                }
                return Err(farkas.finish(cx, bounds));
            }
            for (end, vertex) in ends.into_iter().enumerate() {
                self.vertices[vertex as usize].edges[end].push(index);
            }
            self.edges.push(edge);
        }
        Ok(())
    }

    #[inline]
    fn excess(&self, edge: Edge) -> i64 {
        let [x, y] = edge.ends.map(|end| self.vertices[end as usize].potential);
        x - y - edge.length
    }

    /// Lowers end 0 or raises end 1, whichever is less work. If neither can be done, returns the
    /// end from which the false loop was traced.
    fn make_room(&mut self, cx: &mut Context, edge: Edge) -> Option<usize> {
        cx.budget.spend(3);
        if self.excess(edge) <= 0 {
            return None;
        }
        let mut end = usize::from(edge.ends[0] == ZERO);
        let mut allowance = 32;
        loop {
            let repair = self.repair(cx, edge, end, allowance);
            self.queue.clear();
            for var in self.moved.drain(..) {
                let vertex = &mut self.vertices[var as usize];
                let shift = std::mem::take(&mut vertex.shift);
                if matches!(repair, Repair::Done) {
                    vertex.potential += if end == 0 { -shift } else { shift };
                }
            }
            match repair {
                Repair::Done => return None,
                Repair::Loop => return Some(end),
                Repair::TooFar => (end, allowance) = (1 - end, 3 * allowance),
            }
        }
    }

    /// Dijkstra's search from one end, for the vertices that must move with it.
    fn repair(&mut self, cx: &mut Context, edge: Edge, end: usize, allowance: usize) -> Repair {
        let (start, excess) = (edge.ends[end], self.excess(edge));
        self.vertices[start as usize].shift = excess;
        self.moved.push(start);
        self.queue.push((excess, start));
        let mut work = 0;
        while let Some((shift, var)) = self.queue.pop() {
            if shift < self.vertices[var as usize].shift {
                continue;
            }
            let degree = self.vertices[var as usize].edges[1 - end].len();
            work += 1 + degree;
            if work > allowance {
                return Repair::TooFar;
            }
            cx.budget.spend(3 + degree);
            for position in 0..degree {
                let index = self.vertices[var as usize].edges[1 - end][position];
                let next = self.edges[index as usize];
                let needed = self.excess(next) + shift;
                let neighbour = &mut self.vertices[next.ends[end] as usize];
                if needed <= neighbour.shift {
                    continue;
                }
                neighbour.pulled_by = index;
                if next.ends[end] == edge.ends[1 - end] {
                    return Repair::Loop;
                }
                if std::mem::replace(&mut neighbour.shift, needed) == 0 {
                    self.moved.push(next.ends[end]);
                }
                self.queue.push((needed, next.ends[end]));
            }
        }
        Repair::Done
    }
}
