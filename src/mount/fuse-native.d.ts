// The package is optional, so its own types may be absent. binding.ts describes what we use.
declare module '@cocalc/fuse-native' {
  const binding: unknown;
  export default binding;
}
