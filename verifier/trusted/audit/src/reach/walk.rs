//! Which statements, goals and calls of one block are shown to be out of reach.

use std::collections::BTreeSet;

use pascheck::Certificate;
use pasver_certificates::Term;
use pasver_semantics::{BlockId, Statement, StatementKind};
use pasver_syntax::Span;
use pasver_vcgen::{BranchKind, Event, Loaded, Observer, Point, Reason};

use super::consequences::Consequences;

/// In each list, `true` says that control is shown never to get there.
pub struct Walk {
    /// Whether what the block may assume at its start is contradictory.
    pub cannot_start: bool,
    pub statements: Vec<(Span, bool)>,
    /// In the unit's order.
    pub goals: Vec<bool>,
    pub calls: Vec<(BlockId, bool)>,
}

#[derive(Default)]
struct Points {
    steps: Vec<Point>,
    /// Each goal with a point that has to be out of reach too, if it is to count as such.
    goals: Vec<[Point; 2]>,
    goal_spans: Vec<Span>,
    calls: Vec<(BlockId, Point)>,
}

impl Observer for Points {
    fn notice(&mut self, at: Point, event: Event<'_>) {
        match event {
            Event::Step => self.steps.push(at),
            Event::Branch(BranchKind::Call(callee), ..) => self.calls.push((callee, at)),
            Event::Goal(goal, _) => {
                // That a statement cannot throw does not put the statement out of reach.
                let may_follow_a_throw = matches!(
                    goal.reason,
                    Reason::Handled | Reason::Abrupt | Reason::OutputDefined(_)
                );
                let statement = self.steps.last().filter(|_| may_follow_a_throw);
                self.goals.push([at, *statement.unwrap_or(&at)]);
                self.goal_spans.push(goal.span);
            }
            _ => {}
        }
    }
}

/// The block has a body, and is that of the certificate's unit with this index.
pub fn walk(loaded: &Loaded, block: BlockId, certificate: &Certificate, index: usize) -> Walk {
    let mut points = Points::default();
    let (unit, mut draft) = loaded.lower_observed(block, &Default::default(), &mut points);
    let mut table = unit.table.clone();
    let mut path = |at: &Point| -> (Term, usize) {
        let condition = draft.copier.term(&draft.table, &mut table, at.path);
        (condition, draft.items_before[at.mark])
    };
    let steps = Vec::from_iter(points.steps.iter().map(&mut path));
    let goals = Vec::from_iter(points.goals.iter().map(|it| it.each_ref().map(&mut path)));
    let calls = Vec::from_iter(points.calls.iter().map(|it| (it.0, path(&it.1))));

    let consequences = Consequences::of(certificate, index, &unit, &table);
    let is_dead = |&(condition, items): &(Term, usize)| consequences.refute(condition, items);
    let mut order = Vec::new();
    steps_of(&loaded.program[block].body, &mut order);
    assert_eq!(
        order.len() + 1,
        steps.len(),
        "the block's end is one more step"
    );
    let statements = order.into_iter().zip(&steps);
    let statements = Vec::from_iter(statements.filter_map(|(it, at)| Some((it?, is_dead(at)))));
    // The checks at TRY itself are of passing an exception on. That none comes kills no code.
    let tries = statements
        .iter()
        .filter(|it| !it.1 && matches!(it.0.kind, StatementKind::Try(_)));
    let live_tries = BTreeSet::from_iter(tries.map(|it| it.0.span.start));
    let is_dead_goal = |(points, span): (&[_; 2], &Span)| {
        points.iter().all(is_dead) && !live_tries.contains(&span.start)
    };
    Walk {
        cannot_start: is_dead(&steps[0]),
        statements: Vec::from_iter(statements.iter().map(|it| (it.0.span, it.1))),
        goals: Vec::from_iter(goals.iter().zip(&points.goal_spans).map(is_dead_goal)),
        calls: Vec::from_iter(calls.iter().map(|it| (it.0, is_dead(&it.1)))),
    }
}

/// The statement of each [`Event::Step`], in the lowering's order. A loop's test and cut have none.
fn steps_of<'a>(statements: &'a [Statement], order: &mut Vec<Option<&'a Statement>>) {
    for statement in statements {
        order.push(Some(statement));
        if let StatementKind::Loop(it) = &statement.kind {
            for part in [&it.after, &it.before] {
                order.push(None);
                steps_of(part, order);
            }
            order.push(None);
        } else {
            for body in statement.bodies() {
                steps_of(body, order);
            }
        }
    }
}
