packages:
  - packages/*
  - packages/losses/*
  - packages/models/*
  - apps/*
  - tooling/*
  - examples/*

ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract
