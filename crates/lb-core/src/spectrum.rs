//! The eigenvalues of a symmetric matrix, with a measured bound on their error.

use std::time::Duration;

use geoqap_dense::{Mat, eigen, product};
use geoqap_model::{Deadline, Matrix};

pub(crate) struct Spectrum {
    /// Rising.
    pub(crate) values: Vec<f64>,
    vectors: Mat<f64>,
    decomposed: Mat<f64>,
    /// That of the matrix as it was given.
    norm: f64,
    is_projected: bool,
}

impl Spectrum {
    /// Whether there is time for one of this size and its error. No deadline can interrupt them.
    pub(crate) fn fits(size: usize, deadline: &Deadline) -> bool {
        let time = Duration::from_nanos(3 * (size as u64).pow(3));
        !deadline.leaving(time).has_passed()
    }

    /// `None` if the iteration does not converge.
    pub(crate) fn whole(matrix: &Matrix<f64>) -> Option<Self> {
        let size = matrix.rows();
        let decomposed = Mat::from_fn(size, size, |i, j| matrix[(i, j)]);
        let (values, vectors) = eigen(&decomposed)?;
        Some(Self {
            values,
            vectors,
            decomposed,
            norm: norm(size, |i, j| matrix[(i, j)]),
            is_projected: false,
        })
    }

    /// That of VᵀMV, where the columns of V are an orthonormal basis of the vectors whose entries sum
    /// to zero. The matrix has at least two rows.
    pub(crate) fn projected(matrix: &Matrix<f64>) -> Option<Self> {
        let size = matrix.rows();
        let turned = reflected(size, |i, j| matrix[(i, j)]);
        let inner = Self::whole(&Matrix::from_fn(size - 1, size - 1, |i, j| turned[(i.max(j), i.min(j))]))?;
        Some(Self { norm: norm(size, |i, j| matrix[(i, j)]), is_projected: true, ..inner })
    }

    /// At most the scalar product of the two true spectra in opposite orders.
    pub(crate) fn least_product(&self, other: &Self) -> Option<i128> {
        let (own_error, other_error) = (self.error()?, other.error()?);
        // Each product is off by at most this much. Twice that covers the rounding of this very sum,
        // since an error is never below n² · ε times its eigenvalue.
        let margin = |a: f64, b: f64| own_error * b.abs() + other_error * a.abs() + own_error * other_error;
        let products =
            self.values.iter().zip(other.values.iter().rev()).map(|(&a, &b)| a * b - 2.0 * margin(a, b));
        Some(products.sum::<f64>().floor() as i128)
    }

    /// At most the least true eigenvalue.
    pub(crate) fn least(&self) -> Option<f64> {
        Some(self.values.first()? - self.error()?)
    }

    /// How far each of the values can be from the true eigenvalue of the same rank. This is measured
    /// on the result, and so does not trust the iteration; `None` if the result is useless.
    fn error(&self) -> Option<f64> {
        let (rank, vectors) = (self.values.len(), self.vectors.view());
        // Covers the rounding of the entries, of the reflection and of the products below: each
        // moves the matrix by a small multiple of n^1.5 · ε · ‖M‖ at most, and so (Weyl) an eigenvalue.
        let rounding = 16.0 * (rank as f64 + 2.0).powi(2) * f64::EPSILON * self.norm;
        // Kahan (1967): the error is at most √2 · ‖MQ − QΛ‖ over the least singular value of Q,
        // which exceeds 0.86 if QᵀQ is within a quarter of the identity.
        let (gram, images) =
            (product(vectors.transposed(), vectors), product(self.decomposed.view(), vectors));
        let skew = norm(rank, |i, j| gram[(i, j)] - f64::from(i == j));
        let defect = norm(rank, |i, j| images[(i, j)] - self.vectors[(i, j)] * self.values[j]);
        (skew < 0.25 && defect.is_finite() && self.values.is_sorted()).then_some(2.0 * defect + rounding)
    }

    /// The matrix of full size with the same eigenvectors and these eigenvalues.
    pub(crate) fn with_values(&self, values: &[f64]) -> Matrix<f64> {
        let rank = values.len();
        let scaled = Mat::from_fn(rank, rank, |i, j| self.vectors[(i, j)] * values[j]);
        let inner = product(scaled.view(), self.vectors.view().transposed());
        match self.is_projected {
            true => reflected(rank + 1, |i, j| if i.max(j) < rank { inner[(i, j)] } else { 0.0 }),
            false => Matrix::from_fn(rank, rank, |i, j| inner[(i, j)]),
        }
    }
}

/// The Frobenius norm of a square matrix.
fn norm(size: usize, entry: impl Fn(usize, usize) -> f64) -> f64 {
    (0..size).map(|j| (0..size).map(|i| entry(i, j).powi(2)).sum::<f64>()).sum::<f64>().sqrt()
}

/// HMH, for the reflection H that takes the all-ones vector to the last axis. V is the rest of H.
fn reflected(size: usize, entry: impl Fn(usize, usize) -> f64) -> Matrix<f64> {
    let root = (size as f64).sqrt();
    let length = (2.0 * root * (root + 1.0)).sqrt();
    let normal: Vec<f64> = (1..=size).map(|i| if i < size { 1.0 } else { 1.0 + root } / length).collect();
    let image: Vec<f64> = (0..size).map(|i| (0..size).map(|j| entry(i, j) * normal[j]).sum()).collect();
    let along: f64 = normal.iter().zip(&image).map(|(a, b)| a * b).sum();
    let across = |i: usize| image[i] - along * normal[i];
    Matrix::from_fn(size, size, |i, j| entry(i, j) - 2.0 * (normal[i] * across(j) + across(i) * normal[j]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_covers_the_known_eigenvalues_of_a_path_and_notices_a_wrong_one() {
        let size = 40;
        let degree = |i| if i == 0 || i == size - 1 { 1.0 } else { 2.0 };
        let laplacian = Matrix::from_fn(size, size, |i, j| [degree(i), -1.0, 0.0][i.abs_diff(j).min(2)]);
        let mut spectrum = Spectrum::projected(&laplacian).unwrap();
        let error = spectrum.error().unwrap();
        assert!(error < 1e-8);
        for (value, rank) in spectrum.values.iter().zip(1..) {
            let exact = 2.0 - 2.0 * (std::f64::consts::PI * f64::from(rank) / size as f64).cos();
            assert!((value - exact).abs() <= error);
        }
        spectrum.values[3] += 0.01;
        assert!(spectrum.error().unwrap() >= 0.01);
    }
}
