//! The geometry behind Lenstra's method for integer programs, in floating point.
//!
//! An ellipsoid at the analytic centre approximates the feasible region. Reducing the integer
//! lattice in its norm gives coordinates in which the region is as round as it can be. Rounding the
//! centre in those often finds a solution, and the thin coordinates are the best ones to split.
//! These are only guesses, so rounding errors cost time but never correctness.

use crate::context::Budget;
use crate::tuning::integers::{LARGEST_ENTRY, NEWTON_STEPS, QUALITY};

/// `Σ coefficient × x ≤ limit`.
pub struct Face {
    pub normal: Vec<(usize, f64)>,
    pub limit: f64,
}

impl Face {
    fn along(&self, vector: &[f64]) -> f64 {
        self.normal.iter().map(|&(i, c)| c * vector[i]).sum()
    }
}

/// Integer coordinates for a region.
pub struct Reduction {
    /// Each coordinate's coefficients and its value at the centre, the thinnest first.
    pub coordinates: Vec<(Vec<i64>, f64)>,
    /// An integer point near the centre, which may or may not be inside.
    pub point: Vec<i64>,
}

type Matrix = Vec<Vec<f64>>;

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    (target.iter_mut().zip(source)).for_each(|(t, s)| *t += factor * s);
}

/// `start` is strictly inside all faces. A weak pull towards the origin, felt at about `radius`,
/// gives an unbounded region a centre too.
pub fn reduce(faces: &[Face], start: Vec<f64>, radius: f64, budget: &mut Budget) -> Reduction {
    let (mut centre, pull) = (start, 1.0 / (radius * radius));
    let size = centre.len();
    let mut factor = Matrix::new();
    for _ in 0..NEWTON_STEPS {
        let (hessian, descent) = barrier(faces, &centre, pull);
        factor = cholesky(hessian, pull);
        let step = solve(&factor, &descent);
        let products: usize = faces.iter().map(|f| f.normal.len().pow(2) + 20).sum();
        budget.spend((products + size.pow(3) / 6) / 4);
        if dot(&step, &descent) < 0.01 {
            break;
        }
        let length = step_length(faces, &centre, &step, pull);
        add_multiple(&mut centre, length, &step);
    }
    let mut basis = Basis::new(factor);
    basis.reduce(budget);
    let target: Vec<f64> = basis.inverse.iter().map(|row| dot(row, &centre)).collect();
    let integers = |vector: &[f64]| vector.iter().map(|&entry| entry as i64).collect();
    let coordinates = basis.inverse.iter().zip(&target).rev();
    Reduction {
        point: integers(&basis.nearest_point(&target)),
        coordinates: coordinates.map(|(row, &at)| (integers(row), at)).collect(),
    }
}

/// The lower half of the Hessian of the logarithmic barrier, and its negated gradient.
fn barrier(faces: &[Face], point: &[f64], pull: f64) -> (Matrix, Vec<f64>) {
    let mut hessian: Matrix = vec![vec![0.0; point.len()]; point.len()];
    let mut descent: Vec<f64> = point.iter().map(|x| -pull * x).collect();
    (0..point.len()).for_each(|i| hessian[i][i] = pull);
    for face in faces {
        let nearness = 1.0 / (face.limit - face.along(point)).max(1e-3);
        for (position, &(i, a)) in face.normal.iter().enumerate() {
            descent[i] -= a * nearness;
            for &(j, b) in &face.normal[..=position] {
                hessian[i.max(j)][i.min(j)] += a * b * nearness * nearness;
            }
        }
    }
    (hessian, descent)
}

/// The lower triangular `L` with `L Lᵀ` the matrix, whose eigenvalues are at least `least`.
fn cholesky(mut matrix: Matrix, least: f64) -> Matrix {
    for i in 0..matrix.len() {
        let (above, rest) = matrix.split_at_mut(i);
        let row = &mut rest[0];
        for (j, earlier) in above.iter().enumerate() {
            row[j] = (row[j] - dot(&row[..j], &earlier[..j])) / earlier[j];
        }
        let floor = least.max(row[i] * 1e-15);
        row[i] = (row[i] - dot(&row[..i], &row[..i])).max(floor).sqrt();
    }
    matrix
}

fn solve(factor: &Matrix, right: &[f64]) -> Vec<f64> {
    let mut result = right.to_vec();
    for (i, row) in factor.iter().enumerate() {
        result[i] = (result[i] - dot(&row[..i], &result[..i])) / row[i];
    }
    for (i, row) in factor.iter().enumerate().rev() {
        result[i] /= row[i];
        let value = result[i];
        add_multiple(&mut result[..i], -value, &row[..i]);
    }
    result
}

/// Bisects for the least value of the barrier along a step.
fn step_length(faces: &[Face], point: &[f64], step: &[f64], pull: f64) -> f64 {
    let rate = |face: &Face| (face.limit - face.along(point), face.along(step));
    let rates: Vec<(f64, f64)> = faces.iter().map(rate).collect();
    let blocks = rates.iter().filter(|rate| rate.1 > 0.0);
    let mut high = blocks.fold(64.0, |high: f64, rate| high.min(rate.0 / rate.1));
    let mut low = 0.0;
    for _ in 0..12 {
        let middle = (low + high) / 2.0;
        let slope: f64 = rates.iter().map(|(room, r)| r / (room - middle * r)).sum();
        if slope + pull * (dot(point, step) + middle * dot(step, step)) < 0.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

/// A basis of the integer lattice, for the algorithm of Lenstra, Lenstra and Lovász.
struct Basis {
    /// The vectors in an orthonormal frame of the ellipsoid's norm; lower triangular.
    shape: Matrix,
    /// The same vectors in the original coordinates; integers.
    vectors: Matrix,
    /// Row `i` gives a point's multiple of vector `i`; integers.
    inverse: Matrix,
}

impl Basis {
    fn new(shape: Matrix) -> Basis {
        let size = shape.len();
        let unit = |i: usize| (0..size).map(|j| f64::from(i == j)).collect();
        Basis {
            shape,
            vectors: (0..size).map(unit).collect(),
            inverse: (0..size).map(unit).collect(),
        }
    }

    fn reduce(&mut self, budget: &mut Budget) {
        let (size, mut k) = (self.shape.len(), 1);
        for _ in 0..200 * size * size {
            if k >= size || !self.shorten(k, k - 1, budget) {
                return;
            }
            let (own, before) = (&self.shape[k][k - 1..=k], self.shape[k - 1][k - 1]);
            if dot(own, own) < QUALITY * before * before {
                self.exchange(k);
                budget.spend(size / 2);
                k = (k - 1).max(1);
            } else if (0..k - 1).rev().all(|j| self.shorten(k, j, budget)) {
                k += 1;
            } else {
                return;
            }
        }
    }

    /// Subtracts a multiple of vector `j` from the later vector `k`, unless entries get too large.
    fn shorten(&mut self, k: usize, j: usize, budget: &mut Budget) -> bool {
        let ratio = self.shape[k][j] / self.shape[j][j];
        if ratio.abs() <= 0.51 {
            return true;
        }
        let multiple = ratio.round();
        budget.spend(self.shape.len());
        let fits = |entry: &f64| (entry * multiple).abs() < LARGEST_ENTRY;
        if !self.vectors[j].iter().chain(&self.inverse[k]).all(fits) {
            return false;
        }
        for matrix in [&mut self.shape, &mut self.vectors] {
            let (earlier, later) = matrix.split_at_mut(k);
            add_multiple(&mut later[0], -multiple, &earlier[j]);
        }
        let (earlier, later) = self.inverse.split_at_mut(k);
        add_multiple(&mut earlier[j], multiple, &later[0]);
        true
    }

    /// Swaps two neighbours, and turns the frame to keep the shape triangular.
    fn exchange(&mut self, k: usize) {
        for matrix in [&mut self.shape, &mut self.vectors, &mut self.inverse] {
            matrix.swap(k - 1, k);
        }
        let (a, b) = (self.shape[k - 1][k - 1], self.shape[k - 1][k]);
        let length = (a * a + b * b).sqrt();
        let (cosine, sine) = (a / length, b / length);
        for row in &mut self.shape[k - 1..] {
            let (x, y) = (row[k - 1], row[k]);
            (row[k - 1], row[k]) = (cosine * x + sine * y, cosine * y - sine * x);
        }
        self.shape[k - 1][k] = 0.0;
    }

    /// Babai's nearest plane, for a target given as multiples of the vectors.
    fn nearest_point(&self, target: &[f64]) -> Vec<f64> {
        let mut error = vec![0.0; target.len()];
        let mut point = error.clone();
        for (k, row) in self.shape.iter().enumerate().rev() {
            let multiple = (target[k] - error[k] / row[k]).round();
            add_multiple(&mut error, multiple - target[k], row);
            add_multiple(&mut point, multiple, &self.vectors[k]);
        }
        point
    }
}
