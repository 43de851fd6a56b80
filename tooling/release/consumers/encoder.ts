import { loadEncoder } from 'mlrank/encoder';

async function main(): Promise<void> {
  const encoder = await loadEncoder('model', { cache: false });
  const { rows, ids } = await encoder.embedDocuments({ texts: ['some words'], ids: ['a'] });
  console.log(JSON.stringify({ dimensions: rows[ids.indexOf('a')].length }));
}

void main();
