/** A line, or a record that quotes spread over several lines, must be shorter than this. */
export const MAX_LINE_BYTES = 1 << 20;

/** METIS and Pajek put all of a hub's neighbours on one line. */
export const MAX_NEIGHBOR_LINE_BYTES = 64 << 20;

/** Lines that one record may span. A stray quote holds back no more than these. */
export const MAX_RECORD_LINES = 1000;

export const MAX_ID_BYTES = 65535;

/** The same as the `zstd` program's own default. */
export const MAX_ZSTD_WINDOW_BYTES = 128 << 20;
