# This folder is a workspace of its own, so that only `npm run setup:runtimes` installs it.
ignoreScripts: true

# LanceDB's own encoders are not used.
overrides:
  "@lancedb/lancedb>@huggingface/transformers": "-"
  "@lancedb/lancedb>openai": "-"

loglevel: info
