/** The limits on what is read. GWOSC's largest file, 4096 s at 16 kHz as text, is within each. */

/** Of a file, and of what a compressed one unpacks to. */
export const MOST_BYTES = 2 * 2 ** 30;
/** Of a series: 8192 s at 16 kHz. */
export const MOST_SAMPLES = 2 ** 27;
/** Of a noise curve or another table that is held whole. */
export const MOST_ROWS = 2 ** 23 + 1;
/** Of a table. */
export const MOST_COLUMNS = 256;
/** Of a line of text. */
export const MOST_LINE_LENGTH = 2 ** 16;
/** Of a GPS time in seconds: the year 2296. Any time of an observation in milliseconds is past it. */
export const MOST_GPS = 1e10;
