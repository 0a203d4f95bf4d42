/** A line, or a record that quotes spread over several lines, must be shorter than this. */
export const MAX_LINE_BYTES = 1 << 20;

/** METIS and Pajek put all of a hub's neighbours on one line. */
export const MAX_NEIGHBOR_LINE_BYTES = 64 << 20;

/** Lines that one record may span. A stray quote holds back no more than these. */
export const MAX_RECORD_LINES = 1000;

export const MAX_ID_BYTES = 65535;

/** The same as the `zstd` program's own default. */
export const MAX_ZSTD_WINDOW_BYTES = 128 << 20;

/** Archives inside one another. A workbook is no archive here, and compression does not count. */
export const MAX_ARCHIVE_DEPTH = 3;

export const MAX_ARCHIVE_MEMBERS = 100_000;

/** What is written whole may unpack to this much, or to this many times its size if that is more. */
export const FREE_UNPACKED_BYTES = 256 << 20;
export const MAX_UNPACKED_RATIO = 500;

/** Elements, lists or brackets inside one another. */
export const MAX_DOCUMENT_DEPTH = 256;

/** A tag, a text, a string, or one node or edge of JSON. yEd puts whole images in one text. */
export const MAX_TOKEN_LENGTH = 16 << 20;

/** GML and node-link JSON keep their nodes in a Map, which ends at 2^24 and lives on the heap. */
export const MAX_HELD_NODES = 1 << 23;
export const MAX_HELD_EDGES = 1 << 28;

export const MAX_SHEETS = 10_000;
export const MAX_SHARED_STRINGS = 1 << 24;
export const MAX_SHARED_STRING_BYTES = 1 << 30;

/** The parts of a workbook that list its sheets and styles, which are kept in memory. */
export const MAX_WORKBOOK_INDEX_BYTES = 64 << 20;
