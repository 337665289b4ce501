// The package's "exports" hide its types from nodenext resolution.
declare module 'binary-parser' {
  export { Parser } from 'binary-parser/dist/binary_parser.js';
}
