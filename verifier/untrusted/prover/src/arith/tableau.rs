//! The sparse tableau, in integers.
//!
//! A row says `denominator × basic = Σ coefficient × variable`. Variables outside the basis always
//! have integer values, so a basic value is one integer over the row's denominator, and no
//! fractions are ever reduced one by one.

use super::bounds::Var;
use crate::number::Int;

pub type Entries = Vec<(Var, Int)>;

#[derive(Default)]
pub struct Row {
    /// Positive.
    pub denominator: Int,
    /// The right side's value.
    pub numerator: Int,
    /// In order of variable. Empty if the variable is not basic.
    pub entries: Entries,
}

impl Row {
    #[inline]
    pub fn coefficient(&self, var: Var) -> Option<&Int> {
        let position = self.entries.binary_search_by_key(&var, |entry| entry.0);
        position.ok().map(|position| &self.entries[position].1)
    }

    pub fn is_integral(&self) -> bool {
        self.numerator.is_multiple_of(&self.denominator)
    }

    fn reduce(&mut self) {
        let mut divisor = self.denominator.clone();
        for (_, coefficient) in &self.entries {
            if divisor.is_one() {
                return;
            }
            if !coefficient.is_multiple_of(&divisor) {
                divisor = divisor.gcd(coefficient);
            }
        }
        let numbers = self.entries.iter_mut().map(|entry| &mut entry.1);
        for number in numbers.chain([&mut self.denominator, &mut self.numerator]) {
            *number = number.div_floor(&divisor);
        }
    }
}

#[derive(Default)]
pub struct Column {
    /// The value, while the variable is not basic.
    pub value: Int,
    /// The basic variables whose rows mention this one. Some may be stale or repeated.
    rows: Vec<Var>,
    /// How many rows really do.
    pub count: u32,
    /// The last listing that met this variable's row.
    stamp: u64,
}

/// Rows and columns are both indexed by variable.
#[derive(Default)]
pub struct Tableau {
    pub rows: Vec<Row>,
    pub columns: Vec<Column>,
    clock: u64,
    spare: Entries,
    /// Entries visited, for the budget.
    pub work: usize,
}

impl Tableau {
    pub fn grow(&mut self, variables: usize) {
        self.rows.resize_with(variables, Row::default);
        self.columns.resize_with(variables, Column::default);
    }

    #[inline]
    pub fn row(&self, var: Var) -> &Row {
        &self.rows[var as usize]
    }

    #[inline]
    pub fn column(&self, var: Var) -> &Column {
        &self.columns[var as usize]
    }

    #[inline]
    pub fn is_basic(&self, var: Var) -> bool {
        !self.row(var).entries.is_empty()
    }

    /// The basic variables whose rows mention `var`.
    pub fn rows_with(&mut self, var: Var) -> &[Var] {
        let mut listed = std::mem::take(&mut self.columns[var as usize].rows);
        if listed.len() > self.column(var).count as usize {
            self.clock += 1;
            self.work += listed.len();
            listed.retain(|&basic| {
                let stamp = &mut self.columns[basic as usize].stamp;
                std::mem::replace(stamp, self.clock) != self.clock
                    && self.rows[basic as usize].coefficient(var).is_some()
            });
        }
        self.columns[var as usize].rows = listed;
        &self.columns[var as usize].rows
    }

    #[inline]
    fn note_entry(&mut self, basic: Var, var: Var) {
        let column = &self.columns[var as usize];
        if column.rows.len() > 2 * column.count as usize + 64 {
            self.rows_with(var);
        }
        let column = &mut self.columns[var as usize];
        column.rows.push(basic);
        column.count += 1;
    }

    fn insert_row(&mut self, basic: Var, row: Row) {
        for (var, _) in &row.entries {
            self.note_entry(basic, *var);
        }
        self.rows[basic as usize] = row;
    }

    pub fn remove_row(&mut self, basic: Var) -> Row {
        let row = std::mem::take(&mut self.rows[basic as usize]);
        for (var, _) in &row.entries {
            self.columns[*var as usize].count -= 1;
        }
        row
    }

    /// Rows are sorted, mention no basic variable and have their values; columns list their rows.
    pub fn assert_invariants(&self) {
        let mut counts = vec![0; self.columns.len()];
        for (basic, row) in (0..).zip(&self.rows).filter(|it| self.is_basic(it.0)) {
            assert!(row.denominator.is_positive() && row.entries.is_sorted_by(|a, b| a.0 < b.0));
            let mut value = Int::ZERO;
            for (var, coefficient) in &row.entries {
                assert!(!coefficient.is_zero() && !self.is_basic(*var));
                assert!(self.column(*var).rows.contains(&basic));
                value += &(coefficient * &self.column(*var).value);
                counts[*var as usize] += 1;
            }
            assert_eq!(value, row.numerator);
        }
        assert!(self.columns.iter().map(|column| column.count).eq(counts));
    }

    /// Makes a variable basic, with this definition.
    pub fn define(&mut self, basic: Var, definition: &[(Var, Int)]) {
        let mut denominator = Int::ONE;
        for (var, _) in definition.iter().filter(|part| self.is_basic(part.0)) {
            let own = &self.row(*var).denominator;
            denominator = &denominator * &own.div_floor(&own.gcd(&denominator));
        }
        let mut entries = Entries::new();
        for (var, coefficient) in definition {
            let (factor, row) = (coefficient * &denominator, self.row(*var));
            if row.entries.is_empty() {
                entries.push((*var, factor));
            } else {
                let factor = factor.div_floor(&row.denominator);
                entries.extend(row.entries.iter().map(|(v, c)| (*v, c * &factor)));
            }
        }
        self.work += 3 * entries.len();
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|later, earlier| {
            if later.0 == earlier.0 {
                earlier.1 += &later.1;
            }
            later.0 == earlier.0
        });
        entries.retain(|entry| !entry.1.is_zero());
        let numerator = entries.iter().fold(Int::ZERO, |sum, (var, coefficient)| {
            &sum + &(coefficient * &self.column(*var).value)
        });
        let mut row = Row {
            denominator,
            numerator,
            entries,
        };
        row.reduce();
        self.insert_row(basic, row);
    }

    /// Sets a variable outside the basis, and reports each basic variable that moves with it.
    pub fn set_value(&mut self, var: Var, value: Int, mut moved: impl FnMut(Var)) {
        let change = &value - &self.column(var).value;
        self.columns[var as usize].value = value;
        self.work += 2 * self.rows_with(var).len();
        for &basic in &self.columns[var as usize].rows {
            let row = &mut self.rows[basic as usize];
            let step = row.coefficient(var).expect("the list is fresh") * &change;
            row.numerator += &step;
            moved(basic);
        }
    }

    /// Exchanges two variables; `leaving` takes the given value. `others` are the remaining rows
    /// that mention `entering`.
    pub fn pivot(&mut self, leaving: Var, entering: Var, value: Int, others: &[Var]) {
        let mut row = self.remove_row(leaving);
        let position = row.entries.partition_point(|entry| entry.0 < entering);
        let (_, pivot) = row.entries.remove(position);
        let old_value = std::mem::take(&mut self.columns[entering as usize].value);
        let rest = &row.numerator - &(&pivot * &old_value);
        row.numerator = &rest - &(&row.denominator * &value);
        let position = row.entries.partition_point(|entry| entry.0 < leaving);
        row.entries.insert(position, (leaving, -&row.denominator));
        if pivot.is_positive() {
            row.entries.iter_mut().for_each(|e| e.1 = -&e.1);
            row.numerator = -&row.numerator;
        }
        row.denominator = pivot.abs();
        self.columns[leaving as usize].value = value;
        for &other in others {
            self.substitute(other, entering, &old_value, &row);
        }
        let column = &mut self.columns[entering as usize];
        column.rows.clear();
        column.count = 0;
        self.insert_row(entering, row);
    }

    /// Replaces `var`, which had `old_value`, by its new row `source` in the row of `basic`.
    fn substitute(&mut self, basic: Var, var: Var, old_value: &Int, source: &Row) {
        let mut row = std::mem::take(&mut self.rows[basic as usize]);
        let coefficient = row.coefficient(var).expect("the row mentions it").clone();
        let common = coefficient.gcd(&source.denominator);
        let scale = source.denominator.div_floor(&common);
        let factor = coefficient.div_floor(&common);
        let rest = &row.numerator - &(&coefficient * old_value);
        row.numerator = &(&rest * &scale) + &(&factor * &source.numerator);
        row.denominator = &row.denominator * &scale;
        let words = 1 + row.denominator.width() as usize / 48;
        self.work += 8 + (row.entries.len() + source.entries.len()) * words * words.min(8);

        let mut merged = std::mem::take(&mut self.spare);
        let mut added = source.entries.iter().peekable();
        for (own, coefficient) in row.entries.drain(..) {
            while let Some((new, part)) = added.next_if(|entry| entry.0 < own) {
                merged.push((*new, part * &factor));
                self.note_entry(basic, *new);
            }
            let mut coefficient = &coefficient * &scale;
            if let Some((_, part)) = added.next_if(|entry| entry.0 == own) {
                coefficient += &(part * &factor);
            }
            if coefficient.is_zero() {
                self.columns[own as usize].count -= 1;
            } else if own != var {
                merged.push((own, coefficient));
            }
        }
        for (new, part) in added {
            merged.push((*new, part * &factor));
            self.note_entry(basic, *new);
        }
        self.spare = std::mem::replace(&mut row.entries, merged);
        row.reduce();
        self.rows[basic as usize] = row;
    }
}
