/** How the library speaks when it has no `onNotice`. Node prints it on standard error. */
export function warn(text: string): void {
  process.emitWarning(text, 'EdgestreamWarning');
}
