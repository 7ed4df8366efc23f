//! Lists and trees of cells: the definitions of `acyclic`, `reach` and `size`, and their laws.
//!
//! The three are functions of the links' maps, so no statement has to keep them up to date. A unit
//! that uses them assumes their definitions and laws. The laws have a unit of their own.

use pasver_certificates::{Op, Sort, Symbol, Term};
use pasver_semantics::{Expr, HeapQuery};

use super::context::Context;
use super::{Lowerer, Words};
use crate::logic::Logic;
use crate::observer::{Event, Obligation};
use crate::reason::Reason;

/// The symbols for cells with some number of links.
#[derive(Clone, Copy)]
pub struct Shape {
    links: usize,
    acyclic: Symbol,
    reach: Symbol,
    size: Symbol,
}

/// Builds formulas about one set of maps.
struct Graph<'a> {
    logic: &'a mut Logic,
    shape: Shape,
    maps: Words,
}

/// What holds of every acyclic `x`, whatever the other variables are.
#[derive(Clone, Copy)]
enum Law {
    Size,
    Root,
    Below,
    Smaller,
    Transitive,
    NoReturn,
    OneWay,
    OnePath,
    Frame,
    /// After a store to the link with this number.
    Beside(usize),
    Above(usize),
}

/// The variables of a law, apart from the maps and `x`.
struct Variables {
    cells: [Term; 3],
    other_maps: Words,
}

impl Lowerer<'_> {
    pub(super) fn heap_query(&mut self, op: HeapQuery, operands: &[Expr], at: &Context) -> Term {
        let heap = operands[0].place().expect("the cells come first");
        let cells = Vec::from_iter(operands[1..].iter().map(|it| self.scalar(it, at)));
        if op == HeapQuery::Live {
            return self.is_live(heap.variable, heap.time, cells[0], at);
        }
        let maps = self.link_maps(heap.variable, heap.time, at);
        let shape = self.shape(maps.len());
        let logic = self.logic();
        let mut graph = Graph { logic, shape, maps };
        match (op, &cells[..]) {
            (HeapQuery::Acyclic, &[x]) => graph.acyclic(x),
            (HeapQuery::Size, &[x]) => graph.size(x),
            (HeapQuery::Reach, &[x, y]) => graph.reach(x, y),
            (HeapQuery::Apart, &[x, y]) => graph.apart(x, y),
            _ => unreachable!("a query has its operands"),
        }
    }

    fn shape(&mut self, links: usize) -> Shape {
        let table = &mut self.code.logic.table;
        *self.shapes.entry(links).or_insert_with(|| {
            let maps = vec![table.array_sort(Sort::INT, Sort::INT); links];
            let mut declare = |name, cells, result| {
                let sorts = [&maps[..], &vec![Sort::INT; cells]].concat();
                table.declare(name, &sorts, result)
            };
            Shape {
                links,
                acyclic: declare("acyclic", 1, Sort::BOOL),
                reach: declare("reach", 2, Sort::BOOL),
                size: declare("size", 1, Sort::INT),
            }
        })
    }

    /// For a unit that is lowered otherwise.
    pub(super) fn assume_shape_laws(&mut self) {
        for shape in Vec::from_iter(self.shapes.values().copied()) {
            let mut facts = Graph::any(self.logic(), shape).definitions();
            for law in Law::all(shape.links) {
                facts.push(Graph::any(self.logic(), shape).law(law));
            }
            self.code.presuppose(facts);
        }
    }

    /// By induction on the definition of `acyclic`: a law holds of `nil`, and of a cell if it holds
    /// of the cell's links. Each may use those before it.
    pub(super) fn prove_shape_laws(&mut self, links: usize) {
        let (shape, span) = (self.shape(links), self.program[self.block].heading);
        let definitions = Graph::any(self.logic(), shape).definitions();
        self.code.presuppose(definitions);
        for law in Law::all(links) {
            self.tell(Event::Step);
            for step in Graph::any(self.logic(), shape).induction_steps(law) {
                self.require(step, Obligation::new(Reason::ShapeLaw, span));
            }
            let proved = Graph::any(self.logic(), shape).law(law);
            self.code.assume(proved);
        }
    }
}

impl Law {
    fn all(links: usize) -> Vec<Law> {
        let stores = (0..links).flat_map(|it| [Law::Beside(it), Law::Above(it)]);
        let first = [
            Law::Size,
            Law::Root,
            Law::Below,
            Law::Smaller,
            Law::Transitive,
            Law::NoReturn,
            Law::OneWay,
            Law::OnePath,
            Law::Frame,
        ];
        first.into_iter().chain(stores).collect()
    }
}

impl<'a> Graph<'a> {
    /// With new constants for the maps.
    fn any(logic: &'a mut Logic, shape: Shape) -> Graph<'a> {
        let maps = any_maps(logic, shape);
        Graph { logic, shape, maps }
    }

    fn with(&mut self, maps: &[Term]) -> Graph<'_> {
        Graph {
            logic: self.logic,
            shape: self.shape,
            maps: maps.to_vec(),
        }
    }

    fn apply(&mut self, symbol: Symbol, cells: &[Term]) -> Term {
        let arguments = [&self.maps[..], cells].concat();
        self.logic.table.make(Op::Apply(symbol), &arguments)
    }

    fn acyclic(&mut self, x: Term) -> Term {
        self.apply(self.shape.acyclic, &[x])
    }

    fn reach(&mut self, x: Term, y: Term) -> Term {
        self.apply(self.shape.reach, &[x, y])
    }

    fn size(&mut self, x: Term) -> Term {
        self.apply(self.shape.size, &[x])
    }

    fn apart(&mut self, a: Term, b: Term) -> Term {
        let y = self.logic.marker();
        let both = [self.reach(a, y), self.reach(b, y)];
        let is_shared = self.logic.all(both);
        self.logic.bind(&[y], !is_shared)
    }

    fn children(&mut self, x: Term) -> Words {
        let maps = self.maps.iter();
        maps.map(|&map| self.logic.select(map, &[x])).collect()
    }

    /// For all maps, and all values of those of the markers that it holds.
    fn closure(&mut self, markers: &[Term], body: Term) -> Term {
        let all = [&self.maps[..], markers].concat();
        let held = self.logic.depending_on(&all, body);
        let used = Vec::from_iter(all.into_iter().filter(|it| held.contains(it)));
        match used.is_empty() {
            true => body,
            false => self.logic.bind(&used, body),
        }
    }

    fn definitions(&mut self) -> Vec<Term> {
        let (x, y) = (self.logic.marker(), self.logic.marker());
        let (children, is_nil) = (self.children(x), self.logic.is_zero(x));
        let (mut conditions, mut ways) = (Vec::new(), vec![self.logic.equal(y, x)]);
        let (zero, mut total) = (self.logic.number(0), self.logic.number(1));
        for (position, &child) in children.iter().enumerate() {
            conditions.push(self.acyclic(child));
            conditions.extend(children[..position].iter().map(|&it| self.apart(it, child)));
            ways.push(self.reach(child, y));
            let size = self.size(child);
            total = self.logic.add(total, size);
        }
        let heads = [self.acyclic(x), self.reach(x, y), self.size(x)];
        let logic = &mut *self.logic;
        let (is_tree, has_way) = (logic.all(conditions), logic.any(ways));
        let is_root = logic.all([!is_nil, heads[0]]);
        let values = [
            logic.any([is_nil, is_tree]),
            logic.all([is_root, has_way]),
            logic.ite(is_root, total, zero),
        ];
        let equation = |(head, value)| {
            let equation = self.logic.table.make(Op::Equal, &[head, value]);
            self.closure(&[x, y], equation)
        };
        heads.into_iter().zip(values).map(equation).collect()
    }

    fn variables(&mut self) -> Variables {
        Variables {
            other_maps: any_maps(self.logic, self.shape),
            cells: [(); 3].map(|()| self.logic.marker()),
        }
    }

    /// The law, for all values of everything.
    fn law(&mut self, law: Law) -> Term {
        let (variables, x) = (self.variables(), self.logic.marker());
        let markers = [&variables.other_maps[..], &[x], &variables.cells].concat();
        let is_acyclic = self.acyclic(x);
        let claims = self.claims(law, x, &variables);
        let close = |claim| {
            let body = self.logic.implies(is_acyclic, claim);
            self.closure(&markers, body)
        };
        let facts = Vec::from_iter(claims.into_iter().map(close));
        self.logic.all(facts)
    }

    /// For each claim of the law, that it passes from the links of an acyclic `x` to `x`. The maps,
    /// `x` and the other variables are constants of which nothing else is known.
    fn induction_steps(&mut self, law: Law) -> Vec<Term> {
        let (variables, x) = (self.variables(), self.logic.marker());
        let mut inherited = Vec::new();
        for child in self.children(x) {
            inherited.extend(self.claims(law, child, &variables));
            // The last variable may differ between a cell and its links.
            let [a, b, _] = variables.cells;
            let last = self.logic.marker();
            let other = Variables {
                cells: [a, b, last],
                other_maps: variables.other_maps.clone(),
            };
            for claim in self.claims(law, child, &other) {
                inherited.push(self.logic.bind(&[last], claim));
            }
        }
        let (is_nil, inherited) = (self.logic.is_zero(x), self.logic.all(inherited));
        let premises = [self.acyclic(x), self.logic.any([is_nil, inherited])];
        let premise = self.logic.all(premises);
        let claims = self.claims(law, x, &variables).into_iter();
        claims.map(|it| self.logic.implies(premise, it)).collect()
    }

    fn claims(&mut self, law: Law, x: Term, variables: &Variables) -> Vec<Term> {
        let [a, b, y] = variables.cells;
        match law {
            Law::Size => {
                let size = self.size(x);
                vec![self.logic.is_natural(size)]
            }
            Law::Root => {
                let (premise, fact) = (!self.logic.is_zero(x), self.reach(x, x));
                vec![self.rule(vec![premise], vec![fact])]
            }
            Law::Below => {
                let facts = vec![self.acyclic(y), !self.logic.is_zero(y)];
                let premise = self.reach(x, y);
                vec![self.rule(vec![premise], facts)]
            }
            Law::Smaller => {
                let (above, below) = (self.size(x), self.size(y));
                let premises = vec![self.reach(x, y), !self.logic.equal(x, y)];
                let fact = self.logic.less(below, above);
                vec![self.rule(premises, vec![fact])]
            }
            Law::NoReturn => {
                let children = self.children(x).into_iter();
                children.map(|child| !self.reach(child, x)).collect()
            }
            Law::OneWay => {
                let premises = vec![self.reach(x, y), self.reach(y, x)];
                let fact = self.logic.equal(x, y);
                vec![self.rule(premises, vec![fact])]
            }
            Law::Transitive => {
                let (premises, fact) = (vec![self.reach(x, a), self.reach(a, y)], self.reach(x, y));
                vec![self.rule(premises, vec![fact])]
            }
            Law::OnePath => {
                let mut premises = vec![self.reach(x, a), self.reach(x, b)];
                if self.shape.links > 1 {
                    premises.extend([self.reach(a, y), self.reach(b, y)]);
                }
                let orders = [self.reach(a, b), self.reach(b, a)];
                let fact = self.logic.any(orders);
                vec![self.rule(premises, vec![fact])]
            }
            Law::Frame => {
                let cell = self.logic.marker();
                let links = self.children(cell).into_iter();
                let pairs = links.zip(self.with(&variables.other_maps).children(cell));
                let same = Vec::from_iter(pairs.map(|(was, is)| self.logic.equal(was, is)));
                let is_within = self.reach(x, cell);
                let agrees = self.rule(vec![is_within], same);
                let agree = self.logic.bind(&[cell], agrees);
                let (size, reach) = (self.size(x), self.reach(x, y));
                self.is_tree_in(agree, &variables.other_maps, [x, y], size, reach)
            }
            Law::Beside(link) => {
                let (maps, is_changed) = (self.stored(link, a, b), self.reach(x, a));
                let (size, reach) = (self.size(x), self.reach(x, y));
                self.is_tree_in(!is_changed, &maps, [x, y], size, reach)
            }
            Law::Above(link) => {
                let (maps, cut) = (self.stored(link, a, b), self.children(a)[link]);
                let stays = |me: &mut Self, cell| {
                    let conditions = [me.reach(x, cell), !me.reach(cut, cell)];
                    me.logic.all(conditions)
                };
                let is_apart = if self.shape.links == 1 {
                    !self.reach(b, a)
                } else {
                    let cell = self.logic.marker();
                    let both = [self.reach(b, cell), stays(self, cell)];
                    let is_shared = self.logic.all(both);
                    self.logic.bind(&[cell], !is_shared)
                };
                let premises = [self.reach(x, a), self.acyclic(b), is_apart];
                let ways = [stays(self, y), self.reach(b, y)];
                let [whole, lost, gained] = [x, cut, b].map(|it| self.size(it));
                let logic = &mut *self.logic;
                let rest = logic.subtract(whole, lost);
                let (premise, size) = (logic.all(premises), logic.add(rest, gained));
                let reach = logic.any(ways);
                self.is_tree_in(premise, &maps, [x, y], size, reach)
            }
        }
    }

    fn rule(&mut self, premises: Vec<Term>, facts: Vec<Term>) -> Term {
        let (premise, fact) = (self.logic.all(premises), self.logic.all(facts));
        self.logic.implies(premise, fact)
    }

    fn stored(&mut self, link: usize, cell: Term, value: Term) -> Words {
        let mut maps = self.maps.clone();
        maps[link] = self.logic.store(maps[link], &[cell], value);
        maps
    }

    /// That under the premise `x` is acyclic in other maps too, with this size and reach.
    fn is_tree_in(
        &mut self,
        premise: Term,
        maps: &[Term],
        [x, y]: [Term; 2],
        size: Term,
        reach: Term,
    ) -> Vec<Term> {
        let mut after = self.with(maps);
        let (is_acyclic, new_size, new_reach) =
            (after.acyclic(x), after.size(x), after.reach(x, y));
        let facts = [
            is_acyclic,
            self.logic.equal(new_size, size),
            self.logic.equal(new_reach, reach),
        ];
        facts.map(|it| self.logic.implies(premise, it)).to_vec()
    }
}

fn any_maps(logic: &mut Logic, shape: Shape) -> Words {
    let sort = logic.table.array_sort(Sort::INT, Sort::INT);
    let map = |_| logic.table.constant("link", sort);
    (0..shape.links).map(map).collect()
}
