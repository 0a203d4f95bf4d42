/** A sink that keeps what it is given. `terminal` is the size of a pretended screen. */
export function memorySink(terminal = undefined) {
  const pieces = [];
  return {
    terminal,
    isWatched: false,
    write: async (bytes) => void pieces.push(Buffer.from(bytes)),
    text: () => Buffer.concat(pieces).toString(),
  };
}
