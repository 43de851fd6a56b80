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

# pnpm would install the encoder's optional peer, which weighs 500 MB. Only tooling/runtimes has it.
overrides:
  "@huggingface/transformers": "-"
