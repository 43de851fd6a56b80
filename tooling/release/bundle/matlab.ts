export * from '@mlrank/core/matlab';
