/** The platforms that have a package, under napi-rs's names, each with the fields by which npm picks it. */
exports.PLATFORMS = {
  'darwin-arm64': { os: ['darwin'], cpu: ['arm64'] },
  'darwin-x64': { os: ['darwin'], cpu: ['x64'] },
  'linux-arm64-gnu': { os: ['linux'], cpu: ['arm64'], libc: ['glibc'] },
  'linux-x64-gnu': { os: ['linux'], cpu: ['x64'], libc: ['glibc'] },
  'win32-x64-msvc': { os: ['win32'], cpu: ['x64'] },
};

exports.THIS_PLATFORM = Object.keys(exports.PLATFORMS).find((name) =>
  name.startsWith(`${process.platform}-${process.arch}`),
);
