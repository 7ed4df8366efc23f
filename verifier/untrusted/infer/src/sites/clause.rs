//! Clauses, and the ladders of ever weaker clauses that are proposed for a site.

use pasver_semantics::{Expr, ExprKind, Int};

use crate::expressions::{build, cells};
use crate::sites::Site;
use crate::sites::linear::{Atom, Linear};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// The form is at most 0.
    Bound(Linear),
    /// The Boolean atom is true.
    Fact(Atom),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Clause {
    /// A Boolean atom; the claim is made only where it is true.
    pub guard: Option<Atom>,
    pub claim: Claim,
}

impl Clause {
    pub fn bound(guard: Option<Atom>, form: Linear) -> Clause {
        let claim = Claim::Bound(form);
        Clause { guard, claim }
    }

    pub fn fact(guard: Option<Atom>, atom: Atom) -> Clause {
        let claim = Claim::Fact(atom);
        Clause { guard, claim }
    }

    /// Its truth, given the values of its atoms.
    pub fn truth(&self, mut value_of: impl FnMut(Atom) -> Option<Int>) -> Option<bool> {
        if let Some(guard) = self.guard
            && value_of(guard)? == 0
        {
            return Some(true);
        }
        match &self.claim {
            Claim::Fact(atom) => Some(value_of(*atom)? != 0),
            Claim::Bound(form) => Some(form.value(value_of)? <= 0),
        }
    }

    pub fn atoms(&self) -> Vec<Atom> {
        let claimed = match &self.claim {
            Claim::Bound(form) => form.atoms().collect(),
            Claim::Fact(atom) => vec![*atom],
        };
        self.guard.into_iter().chain(claimed).collect()
    }

    /// Whether it speaks only of scalar values, which makes it cheap to prove and to refute.
    pub fn is_numeric(&self, site: &Site) -> bool {
        let atoms = self.atoms();
        let is_quantified = atoms.iter().any(|&it| build::has_quantifier(&site[it]));
        !is_quantified && !self.is_about_definedness(site) && !self.is_about_pointers(site)
    }

    /// Facts about pointers hold only together with quantified ones.
    fn is_about_pointers(&self, site: &Site) -> bool {
        match &self.claim {
            Claim::Bound(form) => form.atoms().any(|it| cells::is_size(&site[it])),
            Claim::Fact(atom) => {
                let mut parts = build::parts(&site[*atom]).into_iter();
                parts.any(|it| site.program.types.is_pointer(it.ty))
            }
        }
    }

    pub fn is_about_all_cells(&self, site: &Site) -> bool {
        self.is_about_pointers(site)
            && self
                .atoms()
                .iter()
                .any(|&it| build::has_quantifier(&site[it]))
    }

    /// Whether it is about definedness, or bounds a sum or a difference without any condition.
    pub fn is_plain(&self, site: &Site) -> bool {
        match &self.claim {
            Claim::Bound(form) => {
                self.guard.is_none() && form.terms.iter().all(|it| it.1.abs() == 1)
            }
            Claim::Fact(_) => self.is_about_definedness(site),
        }
    }

    pub fn is_about_definedness(&self, site: &Site) -> bool {
        let atoms = self.atoms();
        atoms.iter().any(|&atom| build::has_defined(&site[atom]))
    }

    /// Whether it speaks of a range of elements.
    pub fn is_about_elements(&self, site: &Site) -> bool {
        let atoms = self.atoms();
        let mut parts = atoms.iter().flat_map(|&atom| build::parts(&site[atom]));
        parts.any(|it| {
            matches!(
                it.kind,
                ExprKind::Quantified(_) | ExprKind::Defined(_, Some(_))
            )
        })
    }

    /// Whether its form alone shows that it implies the other.
    pub fn subsumes(&self, other: &Clause) -> bool {
        let is_stronger = match (&self.claim, &other.claim) {
            (Claim::Bound(a), Claim::Bound(b)) => a.terms == b.terms && a.constant >= b.constant,
            (a, b) => a == b,
        };
        is_stronger && (self.guard.is_none() || self.guard == other.guard)
    }

    pub fn expr(&self, site: &Site) -> Option<Expr> {
        self.guarded(site, false)
    }

    fn guarded(&self, site: &Site, is_equation: bool) -> Option<Expr> {
        let claim = match &self.claim {
            Claim::Bound(form) => site.comparison(form, is_equation)?,
            Claim::Fact(atom) => site[*atom].clone(),
        };
        Some(match self.guard {
            Some(guard) => build::implies(site[guard].clone(), claim),
            None => claim,
        })
    }

    pub fn is_printable(&self, site: &Site) -> bool {
        let text = self.expr(site).and_then(|expr| site.scope.text(&expr));
        text.is_some()
    }
}

/// The clauses as a STATE or contract lists them: two opposite bounds make one equation.
pub fn state(site: &Site, clauses: &[Clause]) -> Vec<Expr> {
    let stated = |(index, clause): (usize, &Clause)| {
        let Claim::Bound(form) = &clause.claim else {
            return clause.expr(site);
        };
        let opposite = Clause::bound(clause.guard, form.times(-1));
        match clauses.iter().position(|other| *other == opposite) {
            Some(earlier) if earlier < index => None,
            found => clause.guarded(site, found.is_some()),
        }
    };
    clauses.iter().enumerate().filter_map(stated).collect()
}

/// The candidates for one site. Each ladder lists clauses from the strongest to the weakest.
#[derive(Default)]
pub struct Proposals {
    pub ladders: Vec<Vec<Clause>>,
}

/// The most ladders that one site is offered at once, and how many more for each of its scalars.
const MOST_LADDERS: usize = 400;
const LADDERS_PER_SCALAR: usize = 4;

impl Proposals {
    /// Leaves out the rungs that say nothing new.
    pub fn ladder(&mut self, site: &Site, mut rungs: Vec<Clause>) {
        rungs.retain(|rung| !site.known.iter().any(|known| known.subsumes(rung)));
        rungs.retain(|rung| {
            !site.is_closed || !rung.is_about_elements(site) || rung.is_about_pointers(site)
        });
        if self.ladders.len() < MOST_LADDERS + LADDERS_PER_SCALAR * site.scalars.len()
            && !rungs.is_empty()
            && !self.ladders.contains(&rungs)
        {
            self.ladders.push(rungs);
        }
    }

    /// `form <= limit`, for the least of the limits that holds.
    pub fn at_most(&mut self, site: &Site, guard: Option<Atom>, form: &Linear, limits: &[Int]) {
        // A guard can tell the caller of a routine about the arguments.
        if !site.form_changes(form) && (guard.is_none() || site.is_loop()) {
            return;
        }
        let mut limits = limits.to_vec();
        if let Some(greatest) = site.greatest_by_type(form) {
            let least = site.greatest_by_type(&form.times(-1)).map_or(0, |it| -it);
            limits.retain(|limit| (least..greatest).contains(limit));
        }
        limits.sort_unstable();
        limits.dedup();
        let rung = |&limit: &Int| Clause::bound(guard, form.offset(-limit));
        let rungs: Vec<Clause> = limits.iter().map(rung).collect();
        if rungs.last().is_some_and(|last| last.is_printable(site)) {
            self.ladder(site, rungs);
        }
    }

    /// Bounds from above and from below.
    pub fn between(&mut self, site: &Site, guard: Option<Atom>, form: &Linear, limits: &[Int]) {
        let negated: Vec<Int> = limits.iter().map(|it| it.saturating_neg()).collect();
        self.at_most(site, guard, &form.times(-1), &negated);
        self.at_most(site, guard, form, limits);
    }

    /// The first of these facts that holds.
    pub fn facts(
        &mut self,
        site: &mut Site,
        guard: Option<Atom>,
        facts: impl IntoIterator<Item = Expr>,
    ) {
        let atoms = facts.into_iter().filter_map(|fact| site.atom(fact));
        let rungs = atoms.map(|atom| Clause::fact(guard, atom)).collect();
        self.ladder(site, rungs);
    }
}
