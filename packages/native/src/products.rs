//! Dense and sparse products.

use faer::linalg::matmul::matmul;
use faer::{Accum, Par};

use crate::arguments::{Rows, RowsMut};
use crate::float::{Float, vectorized};

/// faer packs the right operand. In strips of this many columns that stays in the second cache, which saves a fifth.
const STRIP: usize = 384;

pub fn product<T: Float>(a: Rows<T>, transpose_a: bool, b: Rows<T>, transpose_b: bool, into: RowsMut<T>, add: bool) {
    let a = if transpose_a { a.to_faer().transpose() } else { a.to_faer() };
    let b = if transpose_b { b.to_faer().transpose() } else { b.to_faer() };
    let mode = if add { Accum::Add } else { Accum::Replace };
    let mut into = into.into_faer();
    for start in (0..b.ncols()).step_by(STRIP) {
        let width = STRIP.min(b.ncols() - start);
        let (b, into) = (b.subcols(start, width), into.as_mut().subcols_mut(start, width));
        // (A·B)ᵀ = Bᵀ·Aᵀ, whose result is stored by columns, as faer prefers.
        matmul(into.transpose_mut(), mode, b.transpose(), a.transpose(), T::from(1.0), Par::Seq);
    }
}

pub fn pair_products<T: Float>(vectors: Rows<T>, left: &[i32], right: &[i32], into: &mut [T]) {
    vectorized!(simd => for ((product, &i), &j) in into.iter_mut().zip(left).zip(right) {
        *product = T::dot(simd, vectors.row(i as usize), vectors.row(j as usize));
    })
}

pub fn add_rows<T: Float>(source: Rows<T>, from: &[i32], weights: &[T], mut into: RowsMut<T>, to: &[i32]) {
    vectorized!(simd => for ((&weight, &i), &j) in weights.iter().zip(from).zip(to) {
        if weight != T::from(0.0) {
            T::add_scaled(simd, into.row(j as usize), weight, source.row(i as usize));
        }
    })
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    vectorized!(simd => f64::dot(simd, a, b))
}

pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    vectorized!(simd => f64::add_scaled(simd, target, factor, source))
}
