//! Reals, bit-vectors, floating point and strings, as uninterpreted sorts and symbols.
//!
//! Their true meaning is one of the interpretations, so a refutation holds for it too. That needs
//! only that different sorts stay apart, and different functions.

use pasver_certificates::{BigInt, Op, Sort, Term};

use crate::context::{Context, Logic, Meaning};
use crate::lexer::{Result, Token};
use crate::operators::Operator;
use crate::sorts::{Form, Head, Origin};
use crate::terms::integer;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Theory {
    Real,
    RoundingMode,
    String,
    RegLan,
    BitVec(u32),
    Float(u32, u32),
}

/// Names, the number of their indices, and the letters of their arguments and result.
///
/// `B`ool, `I`nt, `R`eal, rounding `M`ode, `S`tring and regular `L`anguage are fixed sorts. All
/// arguments `v` are one bit-vector sort, and all `f` one floating-point sort; `V` is any bit-vector.
/// A `+` repeats the letter before it. The result `?` is worked out by `computed_result`.
#[rustfmt::skip]
const FUNCTIONS: &[(&str, usize, &str, u8)] = &[
    ("/", 0, "RR+", b'R'),
    ("to_real", 0, "R", b'R'),
    ("to_int", 0, "R", b'I'),
    ("is_int", 0, "R", b'B'),
    ("sin cos tan atan", 0, "R", b'R'),
    ("pi", 0, "", b'R'),
    ("bvnot bvneg", 0, "v", b'v'),
    ("bvand bvor bvxor bvadd bvsub bvmul", 0, "vv+", b'v'),
    ("bvnand bvnor bvxnor bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr", 0, "vv", b'v'),
    ("bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge", 0, "vv", b'B'),
    ("bvcomp", 0, "vv", b'?'),
    ("concat", 0, "VV+", b'?'),
    ("bv2nat bv2int ubv_to_int sbv_to_int", 0, "v", b'I'),
    ("extract", 2, "v", b'?'),
    ("repeat zero_extend sign_extend", 1, "v", b'?'),
    ("rotate_left rotate_right", 1, "v", b'v'),
    ("int2bv nat2bv int_to_bv", 1, "I", b'?'),
    ("RNE RNA RTP RTN RTZ roundNearestTiesToEven roundNearestTiesToAway roundTowardPositive \
      roundTowardNegative roundTowardZero", 0, "", b'M'),
    ("+oo -oo +zero -zero NaN", 2, "", b'?'),
    ("fp", 0, "VVV", b'?'),
    ("fp.abs fp.neg", 0, "f", b'f'),
    ("fp.rem fp.min fp.max", 0, "ff", b'f'),
    ("fp.sqrt fp.roundToIntegral", 0, "Mf", b'f'),
    ("fp.add fp.sub fp.mul fp.div", 0, "Mff", b'f'),
    ("fp.fma", 0, "Mfff", b'f'),
    ("fp.leq fp.lt fp.geq fp.gt fp.eq", 0, "ff+", b'B'),
    ("fp.isNormal fp.isSubnormal fp.isZero fp.isInfinite fp.isNaN fp.isNegative fp.isPositive",
        0, "f", b'B'),
    ("fp.to_real", 0, "f", b'R'),
    ("fp.to_ubv fp.to_sbv", 1, "Mf", b'?'),
    ("to_fp", 2, "v", b'?'),
    ("to_fp", 2, "Mf", b'?'),
    ("to_fp", 2, "MR", b'?'),
    ("to_fp to_fp_unsigned", 2, "Mv", b'?'),
    ("str.++", 0, "SS+", b'S'),
    ("str.len str.to_code str.to_int str.to.int", 0, "S", b'I'),
    ("str.< str.<=", 0, "SS+", b'B'),
    ("str.prefixof str.suffixof str.contains", 0, "SS", b'B'),
    ("str.is_digit", 0, "S", b'B'),
    ("str.at", 0, "SI", b'S'),
    ("str.substr", 0, "SII", b'S'),
    ("str.indexof", 0, "SSI", b'I'),
    ("str.replace str.replace_all", 0, "SSS", b'S'),
    ("str.replace_re str.replace_re_all", 0, "SLS", b'S'),
    ("str.from_code str.from_int int.to.str", 0, "I", b'S'),
    ("str.to_re str.to.re", 0, "S", b'L'),
    ("str.in_re str.in.re", 0, "SL", b'B'),
    ("re.none re.all re.allchar", 0, "", b'L'),
    ("re.* re.+ re.opt re.comp", 0, "L", b'L'),
    ("re.++ re.union re.inter re.diff", 0, "LL+", b'L'),
    ("re.range", 0, "SS", b'L'),
    ("re.^", 1, "L", b'L'),
    ("re.loop", 2, "L", b'L'),
];

/// A name of the table, with its indices.
#[derive(Clone, Copy)]
pub struct Approximated {
    count: usize,
    indices: [u32; 2],
}

fn signatures(name: &str, indices: usize) -> impl Iterator<Item = (&'static str, u8)> {
    let rows = FUNCTIONS.iter().filter(move |row| row.1 == indices);
    rows.filter(move |row| row.0.split(' ').any(|it| it == name))
        .map(|row| (row.2, row.3))
}

impl Approximated {
    pub fn named(logic: Logic, name: &str, given: &[u32]) -> Option<Meaning> {
        let (count, mut indices) = (given.len(), [0; 2]);
        signatures(name, count)
            .next()
            .filter(|_| logic.has_others)?;
        indices[..count].copy_from_slice(given);
        Some(Meaning::Approximated(Approximated { count, indices }))
    }
}

impl Theory {
    fn named(name: &str, indices: &[u32]) -> Option<Theory> {
        Some(match (name, indices) {
            ("Real", []) => Theory::Real,
            ("RoundingMode", []) => Theory::RoundingMode,
            ("String", []) => Theory::String,
            ("RegLan", []) => Theory::RegLan,
            ("Float16", []) => Theory::Float(5, 11),
            ("Float32", []) => Theory::Float(8, 24),
            ("Float64", []) => Theory::Float(11, 53),
            ("Float128", []) => Theory::Float(15, 113),
            ("BitVec", &[width @ (1..)]) => Theory::BitVec(width),
            ("FloatingPoint", &[exponent @ (2..), digits @ (2..)]) => {
                Theory::Float(exponent, digits)
            }
            _ => return None,
        })
    }

    pub fn name(self) -> String {
        match self {
            Theory::Real => "Real".to_owned(),
            Theory::RoundingMode => "RoundingMode".to_owned(),
            Theory::String => "String".to_owned(),
            Theory::RegLan => "RegLan".to_owned(),
            Theory::BitVec(width) => format!("(_ BitVec {width})"),
            Theory::Float(exponent, digits) => format!("(_ FloatingPoint {exponent} {digits})"),
        }
    }
}

/// The result of a function whose indices or whose arguments' widths decide it.
fn computed_result(name: &str, indices: &[u32], widths: &[u32]) -> Option<Theory> {
    let width = match (name, indices, widths) {
        ("bvcomp", ..) => 1,
        ("concat", ..) => (widths.iter()).try_fold(0u32, |sum, &it| sum.checked_add(it))?,
        ("extract", &[high, low], &[width]) => high.checked_sub(low).filter(|_| high < width)? + 1,
        ("extract", ..) => return None,
        ("repeat", &[times], &[width]) => width.checked_mul(times)?,
        ("zero_extend" | "sign_extend", &[more], &[width]) => width.checked_add(more)?,
        ("fp", _, &[1, exponent, fraction]) => {
            return Theory::named("FloatingPoint", &[exponent, fraction.checked_add(1)?]);
        }
        (_, &[width], _) => width,
        _ => return Theory::named("FloatingPoint", indices),
    };
    Theory::named("BitVec", &[width])
}

impl Context {
    fn theory_sort(&mut self, theory: Theory) -> Sort {
        self.needs_copying = true;
        let sort = self.named_sort(Origin::Theory(theory));
        if theory == Theory::Real {
            self.real = Some(sort);
        }
        sort
    }

    pub fn theory_of(&self, sort: Sort) -> Option<Theory> {
        match self.origins.get(&sort)? {
            Origin::Theory(theory) => Some(*theory),
            Origin::Instance(..) => None,
        }
    }

    pub fn theory_form(&mut self, name: Token, indices: &[u32]) -> Result<Form> {
        let theory = Theory::named(name.text, indices).filter(|_| self.logic.has_others);
        let theory = theory.ok_or_else(|| {
            let quoted = name.quoted();
            name.fault(format!(
                "the sort {quoted} is not declared, or not in this logic"
            ))
        })?;
        Ok(Form::generic(Head::Sort(self.theory_sort(theory)), 0))
    }

    /// An application of the one symbol that has this name and these sorts. It is none of the
    /// script's own.
    pub fn made_up(&mut self, name: &str, arguments: &[Term], result: Sort) -> Term {
        let sorts = Vec::from_iter(arguments.iter().map(|&it| self.table.sort(it)));
        let entry = self.made_symbols.entry((name.to_owned(), sorts, result));
        let symbol = *entry.or_insert_with_key(|key| self.table.declare(name, &key.1, result));
        self.table.make(Op::Apply(symbol), arguments)
    }

    #[inline]
    pub fn is_real(&self, sort: Sort) -> bool {
        self.real == Some(sort)
    }

    /// The sort `Real`, if one of the terms has it.
    #[inline]
    pub fn real_among(&self, terms: &[Term]) -> Option<Sort> {
        (self.real).filter(|&real| terms.iter().any(|&term| self.table.sort(term) == real))
    }

    /// The term at the wanted sort. The only conversion is from an integer to a real.
    #[inline]
    pub fn fit(&mut self, term: Term, wanted: Sort) -> Option<Term> {
        match self.table.sort(term) {
            found if found == wanted => Some(term),
            Sort::INT if self.is_real(wanted) => Some(self.made_up("to_real", &[term], wanted)),
            _ => None,
        }
    }

    pub fn fit_at(&mut self, at: Token, term: Term, wanted: Sort) -> Result<Term> {
        self.fit(term, wanted).ok_or_else(|| {
            let (wanted, found) = (self.shown(wanted), self.shown(self.table.sort(term)));
            at.fault(format!(
                "this term has sort {found}, but {wanted} is needed"
            ))
        })
    }

    /// An operator of the integers on arguments that are all reals.
    pub fn real_arithmetic(&mut self, operator: Operator, arguments: &[Term]) -> Option<Term> {
        let (real, reversed) = (self.real?, Vec::from_iter(arguments.iter().rev().copied()));
        Some(match operator {
            Operator::Add => self.made_up("+", arguments, real),
            Operator::Subtract => self.made_up("-", arguments, real),
            Operator::Multiply => self.made_up("*", arguments, real),
            Operator::Abs => self.made_up("abs", arguments, real),
            Operator::AtMost => self.made_up("<=", arguments, Sort::BOOL),
            Operator::Less => self.made_up("<", arguments, Sort::BOOL),
            Operator::AtLeast => self.made_up("<=", &reversed, Sort::BOOL),
            Operator::Greater => self.made_up("<", &reversed, Sort::BOOL),
            _ => return None,
        })
    }

    /// A real, a string, or the bits of `#b` or `#x`.
    pub fn literal(&mut self, token: Token) -> Result<Term> {
        let text = token.text;
        let is_in = |digits: &str, radix| {
            !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix))
        };
        if token.is_string() {
            // Two such strings might wrongly look the same.
            if text.contains(char::REPLACEMENT_CHARACTER) {
                return Err(token.fault("this string has a broken character"));
            }
            let sort = self.theory_sort(Theory::String);
            return Ok(self.made_up(text, &[], sort));
        }
        let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
        if is_in(whole, 10) && is_in(fraction, 10) {
            let real = self.theory_sort(Theory::Real);
            if fraction.bytes().any(|digit| digit != b'0') {
                return Ok(self.made_up(text.trim_end_matches('0'), &[], real));
            }
            let numeral = self.table.numeral(integer(token, whole)?);
            return self.fit_at(token, numeral, real);
        }
        let (digits, bits) = match text.split_at_checked(2) {
            Some(("#b", digits)) if is_in(digits, 2) => (digits, 1),
            Some(("#x", digits)) if is_in(digits, 16) => (digits, 4),
            _ => return Err(token.is_not("a constant")),
        };
        let value = BigInt::parse_bytes(digits.as_bytes(), 1 << bits).unwrap_or_default();
        Ok(self.bits(&value, digits.len() as u32 * bits))
    }

    fn bits(&mut self, value: &BigInt, width: u32) -> Term {
        let sort = self.theory_sort(Theory::BitVec(width));
        self.made_up(&format!("#x{value:x}"), &[], sort)
    }

    /// What `(_ NAME INDEX …)` means.
    pub fn indexed(&mut self, name: Token, indices: &[u32]) -> Result<Meaning> {
        if let (Some(digits), &[width @ (1..)]) = (name.text.strip_prefix("bv"), indices)
            && digits.bytes().all(|digit| digit.is_ascii_digit())
            && self.logic.has_others
        {
            return Ok(Meaning::Term(self.bits(&integer(name, digits)?, width)));
        }
        let known = Approximated::named(self.logic, name.text, indices);
        known
            .filter(|_| !indices.is_empty())
            .ok_or_else(|| name.unsupported("the indexed name"))
    }

    pub fn apply_approximated(
        &mut self,
        head: Token,
        function: Approximated,
        arguments: &[Term],
    ) -> Result<Term> {
        let indices = &function.indices[..function.count];
        let applied = signatures(head.text, function.count).find_map(|(letters, result)| {
            let (arguments, result) =
                self.fit_signature(head.text, indices, (letters, result), arguments)?;
            Some(match (head.text, indices) {
                // Fitting has converted the argument.
                ("to_real", _) => arguments[0],
                (name, []) => self.made_up(name, &arguments, result),
                (name, _) => self.made_up(&format!("{name}{indices:?}"), &arguments, result),
            })
        });
        applied.ok_or_else(|| head.blamed("does not take arguments of these sorts"))
    }

    /// The arguments as the letters want them, and the sort of the result.
    fn fit_signature(
        &mut self,
        name: &str,
        indices: &[u32],
        (letters, result): (&str, u8),
        arguments: &[Term],
    ) -> Option<(Vec<Term>, Sort)> {
        let fixed = letters.trim_end_matches('+').as_bytes();
        let may_repeat = letters.ends_with('+');
        if arguments.len() < fixed.len() || arguments.len() > fixed.len() && !may_repeat {
            return None;
        }
        let (mut fitted, mut widths, mut shared) = (Vec::new(), Vec::new(), None);
        for (index, &argument) in arguments.iter().enumerate() {
            let (letter, found) = (fixed[index.min(fixed.len() - 1)], self.table.sort(argument));
            let wanted = match (letter, self.theory_of(found)) {
                (b'v' | b'V', Some(Theory::BitVec(width))) => {
                    widths.push(width);
                    if letter == b'V' {
                        found
                    } else {
                        *shared.get_or_insert(found)
                    }
                }
                (b'f', Some(Theory::Float(..))) => *shared.get_or_insert(found),
                _ => self.fixed_sort(letter)?,
            };
            fitted.push(self.fit(argument, wanted)?);
        }
        let result = match result {
            b'v' | b'f' => shared?,
            b'?' => self.theory_sort(computed_result(name, indices, &widths)?),
            letter => self.fixed_sort(letter)?,
        };
        Some((fitted, result))
    }

    fn fixed_sort(&mut self, letter: u8) -> Option<Sort> {
        Some(match letter {
            b'B' => Sort::BOOL,
            b'I' => Sort::INT,
            b'R' => self.theory_sort(Theory::Real),
            b'M' => self.theory_sort(Theory::RoundingMode),
            b'S' => self.theory_sort(Theory::String),
            b'L' => self.theory_sort(Theory::RegLan),
            _ => return None,
        })
    }
}
