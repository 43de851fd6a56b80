//! Top-k selection, with a heap for each query.

use crate::arguments::{Rows, RowsMut};
use crate::float::{Float, vectorized};

/// So many scores are compared with the heap's worst at once. Nearly always, none reaches it.
const RUN: usize = 32;

/// A binary heap with its worst item first.
struct Heap<'a, T> {
    scores: &'a mut [T],
    items: &'a mut [i32],
}

impl<T: Float> Heap<'_, T> {
    /// Whether the entry at a place is worse than the given one. Of equal scores, the later item is the worse.
    #[inline(always)]
    fn is_worse(&self, place: usize, score: T, item: i32) -> bool {
        self.scores[place] < score || (self.scores[place] == score && self.items[place] > item)
    }

    #[inline(always)]
    fn offer(&mut self, score: T, item: i32) {
        if !self.is_worse(0, score, item) {
            return;
        }
        let mut place = 0;
        while 2 * place + 1 < self.scores.len() {
            let mut child = 2 * place + 1;
            if child + 1 < self.scores.len() {
                child += usize::from(self.is_worse(child + 1, self.scores[child], self.items[child]));
            }
            if !self.is_worse(child, score, item) {
                break;
            }
            (self.scores[place], self.items[place]) = (self.scores[child], self.items[child]);
            place = child;
        }
        (self.scores[place], self.items[place]) = (score, item);
    }

    #[inline(always)]
    fn scan(&mut self, products: &[T], first: i32, factors: &[T], offsets: &[T]) {
        let (runs, rest) = products.as_chunks::<RUN>();
        let terms = factors.as_chunks::<RUN>().0.iter().zip(offsets.as_chunks::<RUN>().0);
        for (run, (products, (factors, offsets))) in runs.iter().zip(terms).enumerate() {
            let worst = self.scores[0];
            // Without a branch, the compiler turns this into vector comparisons.
            let mut reaching = 0u32;
            for j in 0..RUN {
                reaching |= u32::from(factors[j] * products[j] - offsets[j] >= worst) << j;
            }
            while reaching != 0 {
                let j = reaching.trailing_zeros() as usize;
                self.offer(factors[j] * products[j] - offsets[j], first + (run * RUN + j) as i32);
                reaching &= reaching - 1;
            }
        }
        for j in products.len() - rest.len()..products.len() {
            self.offer(factors[j] * products[j] - offsets[j], first + j as i32);
        }
    }
}

pub fn keep_best<T: Float>(
    products: Rows<T>,
    first: i32,
    factors: &[T],
    offsets: &[T],
    mut scores: RowsMut<T>,
    mut items: RowsMut<i32>,
) {
    if scores.layout.columns == 0 {
        return;
    }
    vectorized!(_simd => for query in 0..products.layout.rows {
        let mut heap = Heap { scores: scores.row(query), items: items.row(query) };
        heap.scan(products.row(query), first, factors, offsets);
    })
}
