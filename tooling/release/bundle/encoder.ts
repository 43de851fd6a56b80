export * from '@mlrank/encoder';
