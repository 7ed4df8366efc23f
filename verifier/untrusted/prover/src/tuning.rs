//! Every tuning constant, with its reason. None of them bears on soundness.

pub mod focus {
    /// About the size of a range check with the definitions of its operands.
    pub const FIRST_QUOTA: usize = 96;
    /// Three or four widenings reach the whole of a large routine.
    pub const GROWTH: usize = 6;
}

pub mod strategies {
    use std::ops::Range;

    use crate::strategy::Strategy;

    /// Programs have few quantifiers, nearly all with a range, and most goals need none of them. So
    /// every instance waits until the values can judge it.
    pub const FOR_PROGRAMS: Strategy = Strategy {
        follows_relevance: false,
        follows_witnesses: false,
        eager_limits: [0; 2],
        delay_of_completion: 0,
        delay_of_enumeration: 0,
        last_generation: u32::MAX,
    };
    /// For the second search of a program's goal.
    pub const FOR_WITNESSES: Strategy = Strategy {
        follows_witnesses: true,
        ..FOR_PROGRAMS
    };
    /// Given triggers are written to end, so they are trusted much further than inferred ones.
    const BALANCED: Strategy = Strategy {
        follows_relevance: true,
        follows_witnesses: false,
        eager_limits: [16, 3],
        delay_of_completion: 2,
        delay_of_enumeration: 5,
        last_generation: 40,
    };
    /// The triggers for cells have guards that end their matching. Nothing suggests enumeration.
    pub const FOR_CELLS: Strategy = Strategy {
        eager_limits: [200, 3],
        delay_of_enumeration: 1000,
        last_generation: 200,
        ..BALANCED
    };
    /// For theories whose axioms breed terms, such as associativity, and for missing triggers.
    const WARY: Strategy = Strategy {
        eager_limits: [8, 1],
        delay_of_completion: 1,
        delay_of_enumeration: 2,
        ..BALANCED
    };
    /// For long chains of axioms about types and heaps.
    const BOLD: Strategy = Strategy {
        eager_limits: [32, 8],
        delay_of_completion: 6,
        delay_of_enumeration: 12,
        ..BALANCED
    };
    /// The strategies for scripts, with the steps of their first turns. Nine in ten goals of
    /// verifiers end in the very first.
    pub const WITH_QUANTIFIERS: [(Strategy, u64); 3] =
        [(BALANCED, 6_000_000), (WARY, 4_000_000), (BOLD, 4_000_000)];
    /// Deciding everything suits combinatorial problems, and following relevance those from code.
    pub const WITHOUT_QUANTIFIERS: [(Strategy, u64); 2] =
        [(FOR_PROGRAMS, 60_000_000), (BALANCED, 40_000_000)];
    /// Each round of turns is this many times as long as the last.
    pub const GROWTH: u64 = 3;
    /// Once the triggers have nothing more to give, a query gets this many steps for each of its
    /// quantifiers, within the range. If most have guides it gets the least, since a client such as
    /// Boogie waits for `unknown` on every query that fails.
    pub const LAST_RESORT_EACH: u64 = 3_000_000;
    pub const LAST_RESORT: Range<u64> = 10_000_000..200_000_000;
}

pub mod cells {
    /// A cell is matched only if so many witnesses at most lead to it from the statement's terms:
    /// one of a clause, and one of a law.
    pub const DEEPEST_WITNESSES: u32 = 2;
    /// The same for links. Code seldom looks further ahead without naming a cell.
    pub const DEEPEST_LINKS: u32 = 3;
    /// A trial of a model cannot refute the goal, and only looks for instances of narrow ranges.
    pub const TRIAL_STEPS: u64 = 50_000;
}

pub mod search {
    /// The part of its budget that a goal keeps once its unit's failures have used up their steps.
    pub const IMPATIENT_SHARE: u64 = 24;
    /// Terms of the largest problem whose invariants a debug build checks, at quadratic cost.
    pub const LARGEST_CHECKED: usize = 300;
    /// Final checks before a focus that keeps yielding lemmas is widened all the same.
    pub const ROUNDS_PER_FOCUS: u32 = 24;
    /// Quantifiers and products may yield lemmas for ever, so after this many rounds, and at each
    /// doubling, the assignment is tried as a model.
    pub const FIRST_TRIAL: u32 = 8;
    /// Going through a wide range can take any number of steps. A trial gets one in this many of
    /// those left, so that the search can go on; it gets more when nothing else is left to try.
    pub const TRIAL_SHARE: u64 = 16;
    pub const LAST_TRIAL_SHARE: u64 = 2;
}

pub mod symmetry {
    use std::ops::RangeInclusive;

    /// Two constants gain too little, and the justification is cubic in their number.
    pub const DOMAIN_SIZES: RangeInclusive<usize> = 3..=32;
    /// The search without restrictions gets about as many steps as justifying them would cost.
    pub const STEPS_PER_TERM: u64 = 100;
    /// Alternations of `and` and `or` that the justification follows, by recursion.
    pub const DEEPEST_FORMULA: usize = 64;
}

pub mod encoding {
    /// A smaller tree of choices keeps its inner unknowns, whose intervals help.
    pub const FEWEST_LEAVES: usize = 6;
    /// A tree with fewer numerals among its leaves computes a quantity, and is no state.
    pub const LEAVES_PER_NUMERAL: usize = 3;
}

pub mod tables {
    /// Stores in a table, or in a run. The general lemmas for arrays do as well on shorter chains.
    pub const FEWEST_ENTRIES: usize = 16;
    /// Entries that a read tries singly before a sweep, since a goal about a few needs no more.
    /// After a sweep that finds nothing, their number must double.
    pub const FIRST_SWEEP: u32 = 4;
    /// Sums of one read that a sweep looks at. Each costs a pass over the table.
    pub const MOST_SUMS: usize = 8;
    /// Ranges proved for one read. Each is as long as the table, and the next may be hardly narrower.
    pub const MOST_RANGES: u32 = 16;
    /// What the proof for one entry costs beside a step of the search.
    pub const STEPS_PER_CASE: usize = 100;
}

pub mod remainders {
    /// Rounds of lemmas on products before they count as stalled; two of them bring new products.
    pub const FIRST_ROUND: u32 = 8;
    /// They also get one after this many steps, which few goals take, and at each doubling.
    pub const FIRST_STEP: u64 = 400_000;
    /// Divisors, and equations of each kind, in one turn. Each divisor goes through all equations.
    pub const MOST_MODULI: usize = 6;
    pub const MOST_EQUATIONS: usize = 48;
    /// Tuples of remainders that a polynomial is split into. Each takes a final check.
    pub const MOST_CASES: i64 = 1024;
    /// A coefficient up to this is tried as a modulus. Squares say most modulo 3, 4 and 8.
    pub const SMALL_COEFFICIENT: i64 = 8;
    /// Steps in rewriting one polynomial: about one for each monomial and each unknown in it.
    pub const MOST_REWRITES: usize = 256;
    /// Bits of a coefficient; well inside the checker's limit.
    pub const WIDEST_COEFFICIENT: u64 = 512;
}

pub mod aside {
    /// A search has stalled after one in this many of its steps. Few goals need so many.
    pub const STALL: u64 = 10;
    /// The second search gets one in this many, so that the first keeps most of its reach.
    pub const SHARE: u64 = 6;
    /// Rounds of instances before products get lemmas: a witness, its image, and what follows.
    pub const ROUNDS_WITHOUT_PRODUCTS: u32 = 4;
    /// The generation of a range's end: after the few instances that lead from a witness to a proof.
    pub const LATE_LIMITS: u32 = 5;
    /// Witnesses and values at them that a round tries, each for every quantifier.
    pub const MOST_SEEDS: usize = 24;
    /// Extra generations for a subscript of the statement, since the goal may not be about it.
    pub const COST_OF_SUBSCRIPTS: u32 = 1;
    /// Extra generations for the values next to a witness, which are a mere guess.
    pub const COST_OF_NEIGHBOURS: u32 = 2;
    /// Multiples of a modulus that a match is moved by. A ring's subscript wraps once or twice.
    pub const MOST_TURNS: i64 = 2;
}

pub mod products {
    /// A factor with at most this many values gets a linear lemma for each.
    pub const FEW_FACTOR_VALUES: i64 = 4;
    /// Factors replaced for one goal. Equations can lead in circles that make ever new products.
    pub const MOST_SUBSTITUTIONS: usize = 200;
    /// The degree that a replacement may lead to; enough for a sum of cubes.
    pub const HIGHEST_SUBSTITUTION: usize = 4;
    /// Products with more monomials, a higher degree or deeper nesting are not multiplied out.
    /// These are well inside the checker's limits.
    pub const MOST_MONOMIALS: usize = 64;
    pub const HIGHEST_DEGREE: usize = 12;
    pub const DEEPEST_PRODUCT: usize = 6;
    /// Rounds of plain lemmas before each round of new products, which are costly to keep.
    pub const PATIENCE: u32 = 4;
    /// Equations multiplied, and other products made, for one goal. Each brings lemmas of its own.
    pub const MOST_EQUATIONS: usize = 40;
    pub const MOST_NEW_PRODUCTS: usize = 24;
    /// Multiples of one unknown among which sums of three are sought, at cubic cost.
    pub const MOST_MULTIPLES: usize = 8;
    /// The degree of a new product; contracts seldom go beyond cubes.
    pub const HIGHEST_NEW_DEGREE: usize = 3;
}

pub mod patterns {
    /// Operators in one pattern. Shared terms would make a larger one exponential.
    pub const LARGEST_PATTERN: usize = 48;
    /// Parts of one quantifier. Choosing triggers is quadratic in them.
    pub const MOST_PARTS: usize = 200;
    /// Inner quantifiers that are searched for parts; enough for an array of three dimensions.
    pub const DEEPEST_NESTING: usize = 3;
    /// Choices that are looked through to see a term as a sum.
    pub const DEEPEST_CHOICE: usize = 8;
    /// Inferred triggers of one quantifier. Further ones mostly repeat their matches.
    pub const MOST_TRIGGERS: usize = 12;
    /// Triggers of several patterns. Each can have quadratically many matches.
    pub const MOST_COMBINATIONS: usize = 2;
    /// Extra generations for an inferred trigger of several patterns.
    pub const COST_OF_COMBINATIONS: u32 = 1;
    /// Extra generations for splitting a term into the cases of its sort, which applies to all.
    pub const COST_OF_CASES: u32 = 2;
    /// Extra generations for a trigger that its own instances match.
    pub const COST_OF_LOOPS: u32 = 1;
    /// Extra generations for a trigger with a sum, which matches every term.
    pub const COST_OF_SUMS: u32 = 1;
    /// Extra generations for a predicate, where a function's application is a trigger too.
    pub const COST_OF_GUARDS: u32 = 1;
}

pub mod matching {
    /// Matches of one trigger at one time, so that one quantifier cannot fill the memory.
    pub const MOST_MATCHES: usize = 20_000;
    /// The same for all triggers together, and for the matches that wait for a round.
    pub const MOST_AT_ONCE: usize = 200_000;
    pub const MOST_WAITING: usize = 1_000_000;
    /// Partial matches of one quantifier that a round goes on with.
    pub const MOST_PARTIAL_MATCHES: usize = 3000;
    /// Going through a list of this length costs less than looking for a better way.
    pub const SHORT_LIST: usize = 16;
    /// Equal sums, or summands, that a sum is matched with. A class seldom has more.
    pub const MOST_FORMS: usize = 4;
    /// Extra generations for a difference of two matched terms.
    pub const COST_OF_DIFFERENCES: u32 = 2;
    /// The ends of a range are tried after the terms of the statement and of first instances.
    pub const COST_OF_LIMITS: u32 = 2;
    /// Terms that are tried for a variable which nothing binds. It gets fewer if more are open, so
    /// that the tuples stay within their limit.
    pub const MOST_GUESSES: usize = 16;
    pub const FEWEST_GUESSES: usize = 2;
    pub const MOST_TUPLES: usize = 1024;
}

pub mod instances {
    /// Beyond this many instances in one branch, each doubling delays a quantifier by a generation.
    pub const FREE_INSTANCES: u32 = 64;
    /// The same for all quantifiers together whose triggers are inferred.
    pub const FREE_TOTAL: u32 = 256;
    /// An instance is delayed by a generation for each new application in it, up to this many.
    pub const MOST_NOVELTY: u32 = 4;
    /// Instances of one quantifier in one round. The first few mostly change the values.
    pub const MOST_INSTANCES: usize = 200;
    /// While cheaper sources have candidates, a costly one gets one step in this many.
    pub const SOURCE_SHARE: u64 = 8;
    /// The latest quantifiers are tried even outside the focus, since invariants stand there.
    pub const RECENT_QUANTIFIERS: usize = 64;
    /// While the focus is narrow, it widens before candidates of this urgency are taken.
    pub const NARROW_FOCUS_LIMIT: u32 = 2;
    /// An instance that the present values falsify goes ahead by this many generations.
    pub const LEAD_OF_CONFLICTS: u32 = 2;
    /// Applications to known values get this many unfoldings for each generation of other terms.
    pub const PACE_OF_COMPUTATION: u32 = 64;
    /// A numeral that the statement lacks is as late as the end of a range.
    pub const GENERATION_OF_NUMERALS: u32 = 2;
    /// Judging an instance recurses, so deeper terms count as unknown.
    pub const DEEPEST_PEEK: usize = 100;
    /// Products of wider numbers count as unknown, since squaring soon fills the memory.
    pub const WIDEST_FACTOR: u64 = 256;
}

pub mod sat {
    /// Conflicts in the first mode of restarts. Most goals end before the steady mode begins.
    pub const FIRST_MODE_LENGTH: u64 = 1000;
    /// The averages of glue mean little before this many conflicts.
    pub const FIRST_RESTART: u64 = 50;
    /// Conflicts between restarts. Each restart has the theories take in the trail again.
    pub const FEWEST_CONFLICTS: u64 = 10;
    /// Conflicts in the shortest run of the steady mode; the customary value.
    pub const LUBY_UNIT: u64 = 100;
    /// The windows, in conflicts, of the two moving averages of glue: about one run, and many.
    pub const RECENT: f64 = 32.0;
    pub const USUAL: f64 = 4096.0;
    /// Learned clauses before the first deletion, and the growth of that limit. Few keep
    /// propagation fast, and the slow growth keeps the search complete.
    pub const FIRST_CLAUSE_LIMIT: usize = 2000;
    pub const CLAUSE_LIMIT_STEP: usize = 300;
    /// Activities halve in about 14 conflicts; the customary value.
    pub const DECAY: f64 = 0.95;
    /// Learned clauses that span at most this many levels are few and useful, and are kept for good.
    pub const LASTING_GLUE: u32 = 2;
    /// Recent clauses must span this many times the usual levels, so that noise causes no restart.
    pub const RESTART_MARGIN: f64 = 1.1;
}

pub mod shortcuts {
    /// A pair gets its equation at this score: after 21 uses of a congruence, or three ways round.
    pub const WORTHWHILE_SCORE: u32 = 21;
    pub const NEW_WAY_SCORE: u32 = 7;
    /// Too many equations swamp the search. Of those across two edges, each leaf allows one more.
    pub const ALLOWANCE: usize = 50;
}

pub mod bounds {
    /// Listed values whose gaps are excluded. Each gap costs a residue for every value.
    pub const MOST_CASES_WITH_GAPS: usize = 16;
    /// Inner choices that are looked through for what two branches share; a longer CASE is rare.
    pub const MOST_INNER_CHOICES: usize = 16;
    /// Definitions that one new bound queues, so that a goal costs the same after many others.
    pub const MOST_USES: usize = 200;
    /// How often one unknown may step aside for one goal, so that the moves end.
    pub const MOST_MOVES: u32 = 2;
    /// How far from the old value a free one is sought, so that counterexamples stay small.
    pub const NEAR: i64 = 16;
}

pub mod simplex {
    /// About how many conflicts count as recent; few, so that the pace follows the search.
    pub const MEMORY: f64 = 16.0;
    /// If the method finds this share of the conflicts, a pause is as long as the run before it.
    pub const FAIR_SHARE: f64 = 0.1;
    /// As a multiple of that run. Longer ones let the search stray far into infeasible bounds.
    pub const LONGEST_PAUSE: f64 = 16.0;
    /// A run that may be put off ends after this many steps, about a millisecond.
    pub const SLICE: u64 = 100_000;
}

pub mod integers {
    /// The first turns of splits on unknowns, on a lattice and on rows; each round doubles them.
    /// A lattice is costly to find, and so is used for longer.
    pub const FIRST_TURNS: [u64; 3] = [20_000, 160_000, 20_000];
    /// A turn makes at least this many splits, however costly each is.
    pub const FEWEST_SPLITS: usize = 8;
    /// How far from the current values successive rounds look for the centre of an unbounded region:
    /// far enough for most rounding errors, then for huge coefficients, then near.
    pub const RADII: [f64; 3] = [1e3, 1e5, 30.0];
    /// An unknown with at most this many values is split first, since that soon fixes it.
    pub const FEW_VALUES: i64 = 4;
    /// Rows give splits with ever larger coefficients; each round allows this many more bits.
    pub const WIDEST_SPLIT: u64 = 24;
    /// Unknowns in a lattice. Reducing it is cubic or worse.
    pub const MOST_UNKNOWNS: usize = 160;
    /// Steps towards the centre of a region. A rough centre is enough for a guess.
    pub const NEWTON_STEPS: usize = 40;
    /// Lovász's constant. Nearer to 1 gives a little better bases for many more swaps.
    pub const QUALITY: f64 = 0.9;
    /// Reduction stops here, where floating point still holds the change of basis exactly.
    pub const LARGEST_ENTRY: f64 = 1e12;
}

pub mod induction {
    /// The thousandths of the budget for each pass over all measures. The right one mostly needs little.
    pub const PASSES: [u64; 3] = [40, 200, 760];
    /// Variables at whose neighbouring values the hypothesis is tried; more than any rule has had.
    pub const MOST_NEIGHBOURS: usize = 16;
    /// Numerals of the statement that are kept as values to guess. The first are mostly its limits.
    pub const MOST_NUMERALS: usize = 12;
    /// Measures that are tried for a goal. Each takes a share of the budget.
    pub const MOST_MEASURES: usize = 5;
    /// Definitions without recursion that are looked through for one that has it.
    pub const DEEPEST_WRAPPER: usize = 3;
}

pub mod models {
    /// Steps for one call of `Model::evaluate`: as many as a goal has by default.
    pub const EVALUATION_STEPS: u64 = 50_000_000;
    /// Quantifiers are evaluated by recursion, so deeper nests are unknown.
    pub const DEEPEST_QUANTIFIER: usize = 32;
    /// Bits of a product. Repeated squaring would otherwise fill the memory.
    pub const WIDEST_PRODUCT: u64 = 1 << 20;
    /// What evaluating a term, and a call, costs beside a step of the search.
    pub const STEPS_PER_TERM: u64 = 4;
    pub const STEPS_PER_CALL: u64 = 150;
    /// Definitions are evaluated by recursion, and this many calls fit 4 MiB of stack.
    pub const DEEPEST_CALL: usize = 1200;
}
