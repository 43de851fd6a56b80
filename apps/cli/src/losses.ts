// The built-in losses: a line for each folder of packages/losses. The library of an install from git has them too.
export * from '@mlrank/loss-auc';
export * from '@mlrank/loss-knn';
export * from '@mlrank/loss-map';
export * from '@mlrank/loss-mrr';
export * from '@mlrank/loss-ndcg';
export * from '@mlrank/loss-precision';
export * from '@mlrank/loss-recall';
