// What bundle.js supplies.

/** The name of the worker's script. */
declare const WORKER: string;

declare module "*.wasm" {
  const name: string;
  export default name;
}
