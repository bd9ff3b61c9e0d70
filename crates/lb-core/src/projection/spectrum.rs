//! The eigenvalues of a symmetric matrix on the vectors whose entries sum to zero.

use geoqap_model::Matrix;
use nalgebra::{DMatrix, DVector, SymmetricEigen};

/// The QR iteration takes two or three sweeps for an eigenvalue.
const MAX_SWEEPS_EACH: usize = 100;

/// The eigenvalues of VᵀMV, where the columns of V are an orthonormal basis of those vectors.
pub(super) struct Spectrum {
    /// Rising.
    pub(super) values: Vec<f64>,
    vectors: DMatrix<f64>,
    projected: DMatrix<f64>,
    norm: f64,
}

impl Spectrum {
    /// `None` if the iteration does not converge. The matrix has at least two rows.
    pub(super) fn of(matrix: &Matrix<f64>) -> Option<Self> {
        let size = matrix.rows();
        let matrix = DMatrix::from_column_slice(size, size, matrix.entries());
        let norm = matrix.norm();
        let projected = reflected(matrix).resize(size - 1, size - 1, 0.0);
        let eigen = SymmetricEigen::try_new(projected.clone(), f64::EPSILON, MAX_SWEEPS_EACH * size)?;
        let mut order: Vec<usize> = (0..size - 1).collect();
        order.sort_by(|&a, &b| eigen.eigenvalues[a].total_cmp(&eigen.eigenvalues[b]));
        let values = order.iter().map(|&index| eigen.eigenvalues[index]).collect();
        Some(Self { values, vectors: eigen.eigenvectors.select_columns(&order), projected, norm })
    }

    /// How far each of the values can be from the true eigenvalue of the same rank. This is measured
    /// on the result, and so does not trust the iteration; `None` if the result is useless.
    pub(super) fn error(&self) -> Option<f64> {
        let (rank, vectors) = (self.values.len(), &self.vectors);
        // Covers the rounding of the entries, of the reflection and of the products below: each
        // moves the matrix by a small multiple of n^1.5 · ε · ‖M‖ at most, and so (Weyl) an eigenvalue.
        let rounding = 16.0 * (rank as f64 + 2.0).powi(2) * f64::EPSILON * self.norm;
        // Kahan (1967): the error is at most √2 · ‖MQ − QΛ‖ over the least singular value of Q,
        // which exceeds 0.86 if QᵀQ is within a quarter of the identity.
        let skew = (vectors.transpose() * vectors - DMatrix::identity(rank, rank)).norm();
        let defect = (&self.projected * vectors - self.scaled_vectors(&self.values)).norm();
        (skew < 0.25 && defect.is_finite()).then_some(2.0 * defect + rounding)
    }

    /// The matrix of full size with the same eigenvectors and these eigenvalues.
    pub(super) fn with_values(&self, values: &[f64]) -> DMatrix<f64> {
        let size = values.len() + 1;
        reflected((self.scaled_vectors(values) * self.vectors.transpose()).resize(size, size, 0.0))
    }

    fn scaled_vectors(&self, factors: &[f64]) -> DMatrix<f64> {
        let mut scaled = self.vectors.clone();
        scaled.column_iter_mut().zip(factors).for_each(|(mut vector, &factor)| vector *= factor);
        scaled
    }
}

/// HMH, for the reflection H that takes the all-ones vector to the last axis. V is the rest of H.
fn reflected(mut matrix: DMatrix<f64>) -> DMatrix<f64> {
    let size = matrix.nrows();
    let mut normal = DVector::from_element(size, 1.0);
    normal[size - 1] += (size as f64).sqrt();
    normal.normalize_mut();
    let image = &matrix * &normal;
    let across = &image - &normal * normal.dot(&image);
    matrix.ger(-2.0, &normal, &across, 1.0);
    matrix.ger(-2.0, &across, &normal, 1.0);
    matrix
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_covers_the_known_eigenvalues_of_a_path_and_notices_a_wrong_one() {
        let size = 40;
        let degree = |i| if i == 0 || i == size - 1 { 1.0 } else { 2.0 };
        let laplacian = Matrix::from_fn(size, size, |i, j| [degree(i), -1.0, 0.0][i.abs_diff(j).min(2)]);
        let mut spectrum = Spectrum::of(&laplacian).unwrap();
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
