// What `import … from 'mlrank'` gives after an install from git.
export * from '@mlrank/core';
export * from '@mlrank/loss-auc';
export * from '@mlrank/loss-knn';
export * from '@mlrank/loss-map';
export * from '@mlrank/loss-mrr';
export * from '@mlrank/loss-ndcg';
export * from '@mlrank/loss-precision';
export * from '@mlrank/plugin';
