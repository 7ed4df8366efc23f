//! Arrays, with lemmas on demand.
//!
//! Classes of arrays are vertices, and each `store` is an edge to the array under it. A read
//! travels along every edge whose index has another value than its own. If it meets a read of the
//! same index, or a `fill`, with a different value, the lemmas for the edges on its way are added.
//! If none does, the reads that reach a class are its value in the model.

use pasver_certificates::{Op, Shape, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::arith::Definition;
use crate::combine::Key;
use crate::context::Terms;
use crate::egraph::Node;
use crate::relevance::Relevant;
use crate::solver::Solver;

#[derive(Default)]
pub struct Vertex {
    /// Each neighbour, the store that leads there, and the number of its index's value.
    edges: SmallVec<[(usize, Term, usize); 2]>,
    fills: SmallVec<[Term; 1]>,
    /// The lowest vertex that stores connect it with.
    pub component: usize,
    /// At a component's lowest vertex: one of its fills.
    pub component_fill: Option<Term>,
    /// How many stores are in the class.
    stores: usize,
    /// At a component's lowest vertex: whether some class has two stores, or a store and a fill.
    /// If none has, the element that a store writes can only travel upwards, and meets no other.
    is_tangled: bool,
    /// The last flood that came here: its number, its read, and the vertex and store it came by.
    flood: usize,
    read: Option<Term>,
    from: Option<(usize, Term)>,
}

#[derive(Default)]
pub struct ArrayGraph {
    pub vertices: Vec<Vertex>,
    pub by_class: FxHashMap<Node, usize>,
    /// The reads with their vertices, by the number of their index's value.
    pub reads: Vec<SmallVec<[(Term, usize); 2]>>,
    floods: usize,
    /// The vertices that the last call of `flood` reached.
    pub reached: Vec<usize>,
}

impl ArrayGraph {
    fn vertex(&mut self, class: Option<Node>) -> usize {
        let class = class.expect("an argument of an array operator has a node");
        *self.by_class.entry(class).or_insert_with(|| {
            self.vertices.push(Vertex::default());
            self.vertices.len() - 1
        })
    }

    /// Makes all vertices unvisited.
    pub fn start_round(&mut self) {
        self.floods += 1;
    }

    pub fn is_visited(&self, vertex: usize) -> bool {
        self.vertices[vertex].flood == self.floods
    }

    /// Spreads from a vertex along the stores whose index does not have this number.
    pub fn flood(&mut self, start: usize, read: Option<Term>, index: usize) {
        self.reached.clear();
        self.visit(start, read, None);
        let mut done = 0;
        while let Some(&vertex) = self.reached.get(done) {
            done += 1;
            for position in 0..self.vertices[vertex].edges.len() {
                let (next, store, written) = self.vertices[vertex].edges[position];
                if written != index && !self.is_visited(next) {
                    self.visit(next, read, Some((vertex, store)));
                }
            }
        }
    }

    fn visit(&mut self, index: usize, read: Option<Term>, from: Option<(usize, Term)>) {
        let vertex = &mut self.vertices[index];
        (vertex.flood, vertex.read, vertex.from) = (self.floods, read, from);
        self.reached.push(index);
    }

    /// The stores by which the current flood came to a vertex.
    fn path(&self, vertex: usize) -> impl Iterator<Item = Term> {
        let first = self.vertices[vertex].from;
        std::iter::successors(first, |step| self.vertices[step.0].from).map(|step| step.1)
    }

    fn find_components(&mut self) {
        self.start_round();
        for start in 0..self.vertices.len() {
            if self.is_visited(start) {
                continue;
            }
            self.flood(start, None, usize::MAX);
            for &vertex in &self.reached {
                let own = &mut self.vertices[vertex];
                own.component = start;
                self.vertices[start].is_tangled |= own.stores + own.fills.len().min(1) > 1;
                if let Some(&fill) = self.vertices[vertex].fills.first() {
                    self.vertices[start].component_fill = Some(fill);
                }
            }
        }
    }
}

impl Solver {
    pub fn encode_store(&mut self, store: Term) {
        let [_, index, element] = self.cx.table.parts(store);
        let read = self.cx.table.select(store, index);
        self.define_read(Shape::ReadStore, read, element);
        self.add_companion(store, read);
    }

    pub fn encode_select(&mut self, read: Term) {
        let [array, _] = self.cx.table.parts(read);
        if let Op::Fill(_) = self.cx.table.op(array) {
            let [element] = self.cx.table.parts(array);
            self.define_read(Shape::ReadFill, read, element);
        }
    }

    fn define_read(&mut self, shape: Shape, read: Term, element: Term) {
        let equation = self.cx.table.equal(read, element);
        self.add_definition(shape, &[equation]);
        if self.cx.table.sort(read) == Sort::INT {
            self.definitions.push(Definition::Equation(equation));
        }
    }

    pub fn add_extensionality(&mut self, equation: Term) {
        let table = &mut self.cx.table;
        let sides: [Term; 2] = table.parts(equation);
        let index = table.make(Op::Differ, &sides);
        let [left, right] = sides.map(|side| table.select(side, index));
        let agree = table.equal(left, right);
        self.add_shaped_lemma(Shape::Extensionality, &[!agree, equation]);
        self.add_root(!equation, agree);
    }

    /// Whether a read is the one that comes with a `store`.
    pub fn is_written_element(&self, read: Term) -> bool {
        let [array, _] = self.cx.table.parts(read);
        self.cx.table.op(array) == Op::Store && self.encoding.companions(array) == [read]
    }

    pub fn array_graph(&mut self, relevant: &Relevant) -> ArrayGraph {
        let mut graph = ArrayGraph::default();
        let mut numbers: FxHashMap<Key, usize> = FxHashMap::default();
        let mut number = |key: Key| {
            let fresh = numbers.len();
            *numbers.entry(key).or_insert(fresh)
        };
        for &store in &relevant.stores {
            let [array, index, _] = self.cx.table.parts(store);
            let [above, below] = [store, array].map(|a| graph.vertex(self.egraph.class(a)));
            let index = number(self.key(index));
            graph.vertices[above].stores += 1;
            graph.vertices[above].edges.push((below, store, index));
            graph.vertices[below].edges.push((above, store, index));
        }
        for &fill in &relevant.fills {
            let vertex = graph.vertex(self.egraph.class(fill));
            graph.vertices[vertex].fills.push(fill);
        }
        // Lemmas take the index of the read that floods, and the statement's own serve best.
        let mut reads = relevant.reads.clone();
        reads.sort_by_cached_key(|&read| self.is_written_element(read));
        for read in reads {
            let [array, index] = self.cx.table.parts(read);
            let (vertex, index) = (
                graph.vertex(self.egraph.class(array)),
                number(self.key(index)),
            );
            (graph.reads).resize_with(graph.reads.len().max(index + 1), SmallVec::new);
            graph.reads[index].push((read, vertex));
        }
        graph.find_components();
        self.cx.budget.spend(10 * graph.vertices.len());
        graph
    }

    pub fn refine_arrays(&mut self, relevant: &Relevant) {
        if relevant.reads.is_empty() && relevant.fills.is_empty() {
            return;
        }
        let progress = self.progress;
        for &read in &relevant.reads {
            self.read_past_stores(read);
            self.look_up(read);
        }
        if self.progress != progress {
            return;
        }
        let mut graph = self.array_graph(relevant);
        for (index, reads) in std::mem::take(&mut graph.reads).into_iter().enumerate() {
            graph.start_round();
            for &(read, vertex) in &reads {
                let component = &graph.vertices[graph.vertices[vertex].component];
                let may_meet = (component.component_fill.is_some() || reads.len() > 1)
                    && (component.is_tangled || !self.is_written_element(read));
                if graph.is_visited(vertex) {
                    self.compare_reads(&graph, vertex, read);
                } else if may_meet {
                    graph.flood(vertex, Some(read), index);
                    self.cx.budget.spend(graph.reached.len());
                    self.compare_fills(&graph, read);
                }
            }
        }
        if self.progress == progress {
            self.refine_defaults(&graph, relevant);
        }
    }

    /// Follows a read down past the stores that plainly miss it, as far as a read that is known.
    /// That one may be outside the focus, where no flood would find it.
    fn read_past_stores(&mut self, read: Term) {
        let [mut array, index] = self.cx.table.parts(read);
        if self.cx.table.sort(index) != Sort::INT {
            return;
        }
        while self.cx.table.op(array) == Op::Store {
            let [below, written, _] = self.cx.table.parts(array);
            let gap = (self.arith.linearizer).difference(&self.cx.table, written, index);
            if !gap.terms.is_empty() || gap.constant.is_zero() {
                return;
            }
            let next = self.cx.table.select(below, index);
            self.grow();
            let is_known = self.encoding.is_encoded(next);
            let lemma = self.read_store_lemma(array, index);
            if !self.encoding.is_encoded(lemma[0]) || !self.cx.trail.is_true(lemma[0]) {
                self.add_definition(Shape::ReadStore, &lemma);
                self.progress += u64::from(self.cx.trail.is_true(lemma[0]));
            }
            if is_known {
                return;
            }
            array = below;
        }
    }

    pub fn read_store_lemma(&mut self, store: Term, index: Term) -> [Term; 2] {
        let table = &mut self.cx.table;
        let [array, written, _] = table.parts(store);
        let (above, below) = (table.select(store, index), table.select(array, index));
        let lemma = [table.equal(above, below), table.equal(written, index)];
        self.grow();
        lemma
    }

    fn compare_reads(&mut self, graph: &ArrayGraph, vertex: usize, read: Term) {
        let first = graph.vertices[vertex].read.expect("a read has come here");
        if self.key(first) != self.key(read) {
            let [index, other] = [first, read].map(|read| self.cx.table.arguments(read)[1]);
            if !self.separate(index, other) {
                self.add_path_lemmas(graph, vertex, index);
                self.identify(index, other);
            }
        }
    }

    fn compare_fills(&mut self, graph: &ArrayGraph, read: Term) {
        let [_, index] = self.cx.table.parts(read);
        for &vertex in &graph.reached {
            for &fill in &graph.vertices[vertex].fills {
                let [element] = self.cx.table.parts(fill);
                if self.key(element) != self.key(read) {
                    self.add_path_lemmas(graph, vertex, index);
                    self.read_at(fill, index);
                }
            }
        }
    }

    fn read_at(&mut self, array: Term, index: Term) {
        let read = self.cx.table.select(array, index);
        self.encode(read);
        self.add_root(Term::TRUE, read);
    }

    fn add_path_lemmas(&mut self, graph: &ArrayGraph, vertex: usize, index: Term) {
        for store in graph.path(vertex) {
            let lemma = self.read_store_lemma(store, index);
            self.add_shaped_lemma(Shape::ReadStore, &lemma);
        }
    }

    /// Connected fills must agree, because an integer index exists that no store writes. A read
    /// just past the highest one that is written shows it.
    fn refine_defaults(&mut self, graph: &ArrayGraph, relevant: &Relevant) {
        for &fill in &relevant.fills {
            let vertex = self.egraph.class(fill).map(|class| graph.by_class[&class]);
            let component = graph.vertices[vertex.expect("a fill has a node")].component;
            let other = graph.vertices[component].component_fill.unwrap_or(fill);
            let [ours, theirs] = [fill, other].map(|fill| self.cx.table.arguments(fill)[0]);
            let sorts = self.cx.table.array_parts(self.cx.table.sort(fill));
            if self.key(ours) == self.key(theirs) {
                continue;
            }
            match sorts.map(|sorts| sorts.0) {
                Some(Sort::INT) => {
                    let index = self.unwritten_index(graph, component);
                    self.read_at(fill, index);
                }
                Some(Sort::BOOL) => {
                    self.read_at(fill, Term::TRUE);
                    self.read_at(fill, Term::FALSE);
                }
                // The sort may be small, so only its known elements can show a difference.
                sort => {
                    let stores = graph.vertices.iter().filter(|it| it.component == component);
                    let enough = 1 + stores.map(|vertex| vertex.stores).sum::<usize>();
                    let mut terms = self.relevance.terms.clone();
                    let mut seen = FxHashSet::default();
                    terms.retain(|&it| {
                        Some(self.cx.table.sort(it)) == sort
                            && self.encoding.is_encoded(it)
                            && seen.insert(self.key(it))
                    });
                    terms
                        .into_iter()
                        .take(enough)
                        .for_each(|index| self.read_at(fill, index));
                }
            }
        }
    }

    fn unwritten_index(&mut self, graph: &ArrayGraph, component: usize) -> Term {
        let members = graph.vertices.iter().filter(|v| v.component == component);
        let stores = members.flat_map(|vertex| &vertex.edges).map(|edge| edge.1);
        let indices: Vec<Term> = stores.map(|s| self.cx.table.arguments(s)[1]).collect();
        let highest = indices.into_iter().max_by_key(|&index| self.key(index));
        let one = self.cx.table.numeral(1);
        highest.map_or(one, |highest| self.cx.table.make(Op::Add, &[highest, one]))
    }
}
