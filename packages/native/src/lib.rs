//! The arithmetic of `packages/linalg/src/backend/contract.ts`, on typed arrays in place.
//!
//! Each function checks all its arguments before it writes. A matrix arrives as an array and plain numbers, which
//! cost far less to read than an object's fields.
#![allow(clippy::too_many_arguments)]

mod arguments;
mod decompositions;
mod float;
mod products;
mod selection;

use arguments::{Array, Checked, Layout, guarded, whole};
use napi::{Env, Result};
use napi_derive::napi;

/// Raised with any change to a signature below, so that mismatched releases refuse each other.
#[napi]
pub const PROTOCOL: u32 = 1;

/// Evaluates `$body` with `$T` as the element type of `$array`.
macro_rules! in_precision_of {
    ($array:expr, $T:ident => $body:expr) => {
        if $array.holds::<f32>() {
            type $T = f32;
            $body
        } else {
            type $T = f64;
            $body
        }
    };
}

#[napi]
pub fn product(
    env: Env,
    a: Array,
    a_stride: f64,
    b: Array,
    b_stride: f64,
    into: Array,
    into_stride: f64,
    rows: f64,
    columns: f64,
    depth: f64,
    transpose_a: bool,
    transpose_b: bool,
    add: bool,
) -> Result<()> {
    guarded(env, || {
        let stored = |array: Array, rows, columns, stride, transposed| -> Checked<_> {
            let (rows, columns) = if transposed { (columns, rows) } else { (rows, columns) };
            array.matrix(Layout::new(rows, columns, stride)?)
        };
        let a = stored(a, rows, depth, a_stride, transpose_a)?;
        let b = stored(b, depth, columns, b_stride, transpose_b)?;
        let mut into = stored(into, rows, columns, into_stride, false)?;
        in_precision_of!(a.array, T => {
            let into = into.write::<T>(&[&a.array, &b.array])?;
            products::product(a.read()?, transpose_a, b.read()?, transpose_b, into, add);
        });
        Ok(())
    })
}

#[napi]
pub fn pair_products(
    env: Env,
    vectors: Array,
    rows: f64,
    columns: f64,
    stride: f64,
    left: Array,
    right: Array,
    mut into: Array,
) -> Result<()> {
    guarded(env, || {
        let vectors = vectors.matrix(Layout::new(rows, columns, stride)?)?;
        let count = into.len();
        let (lefts, rights) = (left.rows_of(&vectors, count)?, right.rows_of(&vectors, count)?);
        in_precision_of!(into, T => {
            let into = into.write::<T>(&[&vectors.array, &left, &right])?;
            products::pair_products(vectors.read()?, lefts, rights, into);
        });
        Ok(())
    })
}

#[napi]
pub fn add_rows(
    env: Env,
    source: Array,
    source_rows: f64,
    source_stride: f64,
    into: Array,
    into_rows: f64,
    into_stride: f64,
    columns: f64,
    from: Array,
    weights: Array,
    to: Array,
) -> Result<()> {
    guarded(env, || {
        let source = source.matrix(Layout::new(source_rows, columns, source_stride)?)?;
        let mut into = into.matrix(Layout::new(into_rows, columns, into_stride)?)?;
        let (froms, tos) = (from.rows_of(&source, weights.len())?, to.rows_of(&into, weights.len())?);
        in_precision_of!(weights, T => {
            let into = into.write::<T>(&[&source.array, &from, &weights, &to])?;
            products::add_rows(source.read()?, froms, weights.read()?, into, tos);
        });
        Ok(())
    })
}

#[napi]
pub fn keep_best(
    env: Env,
    products: Array,
    queries: f64,
    count: f64,
    stride: f64,
    first: f64,
    factors: Array,
    offsets: Array,
    scores: Array,
    items: Array,
    kept: f64,
    best_stride: f64,
) -> Result<()> {
    guarded(env, || {
        let products = products.matrix(Layout::new(queries, count, stride)?)?;
        let (factors, offsets) = (factors.of_length(whole(count)?)?, offsets.of_length(whole(count)?)?);
        let best = Layout::new(queries, kept, best_stride)?;
        let (mut scores, mut items) = (scores.matrix(best)?, items.matrix(best)?);
        whole(first + count)?;
        let first = whole(first)? as i32;
        in_precision_of!(factors, T => {
            let items_array = items.array.clone();
            let items = items.write(&[&products.array, &factors, &offsets])?;
            let scores = scores.write::<T>(&[&products.array, &factors, &offsets, &items_array])?;
            selection::keep_best(products.read()?, first, factors.read()?, offsets.read()?, scores, items);
        });
        Ok(())
    })
}

/// Writes the values, largest first, and a vector to each row of `vectors`.
#[napi]
pub fn eigen(env: Env, matrix: Array, size: f64, values: Array, vectors: Option<Array>) -> Result<()> {
    guarded(env, || {
        let square = Layout::new(size, size, size)?;
        let matrix = matrix.matrix(square)?;
        let mut values = values.of_length(square.rows)?;
        let mut vectors = vectors.map(|array| array.matrix(square)).transpose()?;
        let vectors = vectors.as_mut().map(|rows| rows.write(&[&matrix.array, &values])).transpose()?;
        decompositions::eigen(matrix.read()?, values.write(&[&matrix.array])?, vectors)
    })
}

/// Writes the factor, and tells whether the matrix is positive definite.
#[napi]
pub fn cholesky(env: Env, matrix: Array, size: f64, into: Array) -> Result<bool> {
    guarded(env, || {
        let square = Layout::new(size, size, size)?;
        let (matrix, mut into) = (matrix.matrix(square)?, into.matrix(square)?);
        Ok(decompositions::cholesky(matrix.read()?, into.write(&[&matrix.array])?))
    })
}

/// Writes the lower half of `into`.
#[napi]
pub fn invert_lower(env: Env, lower: Array, size: f64, into: Array) -> Result<()> {
    guarded(env, || {
        let square = Layout::new(size, size, size)?;
        let (lower, mut into) = (lower.matrix(square)?, into.matrix(square)?);
        decompositions::invert_lower(lower.read()?, into.write(&[&lower.array])?);
        Ok(())
    })
}

#[napi]
pub fn dot(env: Env, a: Array, b: Array) -> Result<f64> {
    guarded(env, || Ok(products::dot(a.read()?, b.of_length(a.len())?.read()?)))
}

#[napi]
pub fn add_scaled(env: Env, mut target: Array, factor: f64, source: Array) -> Result<()> {
    guarded(env, || {
        let source = source.of_length(target.len())?;
        products::add_scaled(target.write(&[&source])?, factor, source.read()?);
        Ok(())
    })
}
