//! The vector loops, in both precisions. They split a slice by its length and never by its address, so that
//! alignment cannot change a result.

use std::ops::{Mul, Sub};

use faer::traits::RealField;
use pulp::Simd;

use crate::arguments::Element;

pub trait Float: Element + RealField + Mul<Output = Self> + Sub<Output = Self> + From<f32> {
    fn dot<S: Simd>(simd: S, a: &[Self], b: &[Self]) -> Self;
    /// target += factor · source
    fn add_scaled<S: Simd>(simd: S, target: &mut [Self], factor: Self, source: &[Self]);
}

macro_rules! float {
    ($T:ty: $split:ident $split_mut:ident $splat:ident $add:ident $mul_add:ident $sum:ident $load:ident $store:ident) => {
        impl Float for $T {
            #[inline(always)]
            fn dot<S: Simd>(simd: S, a: &[Self], b: &[Self]) -> Self {
                let ((a, a_rest), (b, b_rest)) = (S::$split(a), S::$split(b));
                let ((a_fours, a), (b_fours, b)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
                // Four sums, so that no addition waits for the one before.
                let mut sums = [simd.$splat(0.0); 4];
                for (x, y) in a_fours.iter().zip(b_fours) {
                    for i in 0..4 {
                        sums[i] = simd.$mul_add(x[i], y[i], sums[i]);
                    }
                }
                let mut sum = simd.$add(simd.$add(sums[0], sums[1]), simd.$add(sums[2], sums[3]));
                for (&x, &y) in a.iter().zip(b) {
                    sum = simd.$mul_add(x, y, sum);
                }
                if !a_rest.is_empty() {
                    sum = simd.$mul_add(simd.$load(a_rest), simd.$load(b_rest), sum);
                }
                simd.$sum(sum)
            }

            #[inline(always)]
            fn add_scaled<S: Simd>(simd: S, target: &mut [Self], factor: Self, source: &[Self]) {
                let ((target, target_rest), (source, source_rest)) = (S::$split_mut(target), S::$split(source));
                let factor = simd.$splat(factor);
                for (y, &x) in target.iter_mut().zip(source) {
                    *y = simd.$mul_add(factor, x, *y);
                }
                if !target_rest.is_empty() {
                    let sum = simd.$mul_add(factor, simd.$load(source_rest), simd.$load(target_rest));
                    simd.$store(target_rest, sum);
                }
            }
        }
    };
}

float!(f32: as_simd_f32s as_mut_simd_f32s splat_f32s add_f32s mul_add_e_f32s reduce_sum_f32s partial_load_f32s partial_store_f32s);
float!(f64: as_simd_f64s as_mut_simd_f64s splat_f64s add_f64s mul_add_e_f64s reduce_sum_f64s partial_load_f64s partial_store_f64s);

/// Compiles `$body` for each instruction set, and runs the best one that this processor has.
macro_rules! vectorized {
    ($simd:ident => $body:expr) => {
        match pulp::Arch::new() {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4($simd) => pulp::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3($simd) => pulp::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon($simd) => pulp::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            ),
            _ => {
                let $simd = pulp::Scalar::new();
                $body
            }
        }
    };
}

pub(crate) use vectorized;
