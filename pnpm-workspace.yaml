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
