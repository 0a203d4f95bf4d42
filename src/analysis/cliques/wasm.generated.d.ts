/** The module compiled from assembly/ by scripts/wasm.build.mjs, in base64. */
declare const base64: string;
export default base64;
