// Stands in for @huggingface/transformers. A word is a token, and a token's vector depends on its id and on the bytes
// of the model's graph, so texts that share words are near one another.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const [OPENING, CLOSING, WIDTH] = [1, 2, 16];
/** The token ids of every batch that was run, without padding. */
export const batches = [];

export const idOf = (word) => 3 + [...word].reduce((hash, letter) => (31 * hash + letter.codePointAt(0)) % 9973, 0);
export const stateOf = (id, graph = '') =>
  Array.from({ length: WIDTH }, (_, j) => Math.fround(Math.sin((id + 1) * (j + 1) ** 2 + graph.length)));

export class Tensor {
  constructor(type, data, dims) {
    Object.assign(this, { type, data, dims });
  }

  to() {
    return this;
  }
}

function encode(text, { add_special_tokens = true } = {}) {
  const ids = (text.match(/[\p{L}\p{N}]+/gu) ?? []).map(idOf);
  return add_special_tokens ? [OPENING, ...ids, CLOSING] : ids;
}

export const AutoTokenizer = { from_pretrained: async () => ({ pad_token_id: 0, encode }) };

export const AutoModel = {
  async from_pretrained(folder, { subfolder, dtype }) {
    const graph = readFileSync(join(folder, subfolder, dtype === 'q8' ? 'model_quantized.onnx' : 'model.onnx'), 'utf8');
    if (graph === 'damaged') throw new Error('Protobuf parsing failed.');
    return async ({ input_ids: { data, dims }, attention_mask: mask }) => {
      const ids = Array.from(data, Number);
      const rows = Array.from({ length: dims[0] }, (_, row) =>
        ids.filter((_, at) => Math.floor(at / dims[1]) === row && mask.data[at] === 1n),
      );
      batches.push(rows);
      const tensor = (vectors, shape) => new Tensor('float32', Float32Array.from(vectors.flat()), shape);
      const states = ids.map((id) => stateOf(id, graph));
      const pooled = rows.map(({ length }) => [length, 1]);
      return {
        last_hidden_state: tensor(states, [...dims, WIDTH]),
        ...(graph === 'with pooling' && { sentence_embedding: tensor(pooled, [dims[0], 2]) }),
      };
    };
  },
};
