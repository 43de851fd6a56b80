export * from '@mlrank/io';
export * from '@mlrank/io/node';
