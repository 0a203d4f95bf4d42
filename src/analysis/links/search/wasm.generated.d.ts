/** The module that the build compiles from assembly/, in base64. */
declare const base64: string;
export default base64;
