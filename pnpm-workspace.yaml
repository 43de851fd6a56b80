packages:
  - packages/*
  - packages/losses/*
  - packages/models/*
  - apps/*
  - tooling/*
  - "!tooling/runtimes"
  - examples/*

ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract

# pnpm would install the encoder's optional peer, which weighs 500 MB. `npm run setup:encoder` does that on request.
overrides:
  "@huggingface/transformers": "-"
