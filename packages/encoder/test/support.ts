import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';

/** What a conversion to ONNX holds. */
export const BARE_MODEL = {
  'config.json': { model_type: 'bert', max_position_embeddings: 64 },
  'tokenizer.json': {},
  'tokenizer_config.json': { model_max_length: 32 },
  'onnx/model.onnx': '',
};

/** What sentence-transformers adds. */
export const configuration = ({
  pooler = { pooling_mode_mean_tokens: true, pooling_mode_cls_token: false },
  layers = ['Normalize'],
  tokens = 12,
  prompts = {},
} = {}) => ({
  'modules.json': ['Transformer', 'Pooling', ...layers].map((kind, at) => ({
    path: at === 0 ? '' : `${at}_${kind}`,
    type: `sentence_transformers.models.${kind}`,
  })),
  '1_Pooling/config.json': pooler,
  'sentence_bert_config.json': { max_seq_length: tokens, do_lower_case: false },
  'config_sentence_transformers.json': { prompts, default_prompt_name: null },
});

const textOf = (content) => (typeof content === 'string' ? content : JSON.stringify(content));

export function writeFiles(folder, files) {
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), textOf(content));
  }
  return folder;
}

/** Installs the stand-in under the name of the runtime. */
export function installStandIn(project) {
  const folder = join(project, 'node_modules/@huggingface/transformers');
  writeFiles(folder, { 'package.json': { type: 'module', exports: './index.js' } });
  copyFileSync(new URL('stand-in-runtime.js', import.meta.url), join(folder, 'index.js'));
}

/** Answers as the Hub does. `models` has the files of each name, and may be changed; so may the fields of the result. */
export async function startHub(models) {
  const hub = { commit: 'c0ffee', requests: [], intercept: undefined };
  const server = createServer((request, response) => {
    hub.requests.push(request);
    if (hub.intercept?.(request, response)) return;
    const [, name, file] = request.url.match(/^\/(.+)\/resolve\/[^/]+\/(.+)$/);
    const content = models[name]?.[file];
    if (content === undefined) return response.writeHead(name in models ? 404 : 401).end();
    const body = Buffer.from(textOf(content));
    response.writeHead(200, { 'x-repo-commit': hub.commit, 'content-length': body.length }).end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return Object.assign(hub, { url: `http://127.0.0.1:${server.address().port}`, close });
}
