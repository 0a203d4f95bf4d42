// What the searches and their host agree on. Both TypeScript and AssemblyScript compile this file.

/** A member's number fits this many bits. A simple graph within our limits never needs more. */
export const MEMBER_BITS = 16;
export const MAX_MEMBERS = (1 << MEMBER_BITS) - 1;
