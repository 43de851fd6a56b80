//! Decompositions of square matrices, from their lower halves.

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Mat, Par, Side};

use crate::arguments::{Checked, Rows, RowsMut};

pub fn eigen(matrix: Rows<f64>, values: &mut [f64], vectors: Option<RowsMut<f64>>) -> Checked<()> {
    let (matrix, size) = (matrix.to_faer(), values.len());
    if !matrix.is_all_finite() {
        return Err("A matrix to be decomposed holds NaN or Infinity.".into());
    }
    if size == 0 {
        return Ok(());
    }
    // With elements of at most 1, no square overflows, and those that vanish do not matter.
    let scale = matrix.norm_max().max(f64::MIN_POSITIVE);
    let scaled = Mat::from_fn(size, size, |i, j| matrix[(i, j)] / scale);
    let failure = |_| "An eigendecomposition did not converge. Set MLRANK_BACKEND=wasm to use another method.";
    let ascending = match vectors {
        None => scaled.self_adjoint_eigenvalues(Side::Lower).map_err(failure)?,
        Some(vectors) => {
            let found = scaled.self_adjoint_eigen(Side::Lower).map_err(failure)?;
            vectors.into_faer().copy_from(found.U().reverse_cols().transpose());
            found.S().column_vector().iter().copied().collect()
        }
    };
    for (value, found) in values.iter_mut().zip(ascending.iter().rev()) {
        *value = scale * found;
    }
    Ok(())
}

pub fn cholesky(matrix: Rows<f64>, into: RowsMut<f64>) -> bool {
    match matrix.to_faer().llt(Side::Lower) {
        Ok(factor) if factor.L().diagonal().column_vector().is_all_finite() => {
            into.into_faer().copy_from(factor.L());
            true
        }
        _ => false,
    }
}

pub fn invert_lower(lower: Rows<f64>, into: RowsMut<f64>) {
    invert_lower_triangular(into.into_faer(), lower.to_faer(), Par::Seq);
}
