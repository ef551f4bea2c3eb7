// Unpacks what libcore/view/payload.c has packed.

/**
 * The events of the animated part, a column for each field; libcore/view/events.h explains them.
 * @typedef {object} Columns
 * @property {Float64Array} t
 * @property {Float64Array} uid
 * @property {Float64Array} value
 * @property {Int32Array} kind
 * @property {Int32Array} at
 * @property {Int32Array} to
 * @property {Int32Array} size
 * @property {Int32Array} qlen
 * @property {Float32Array} tx
 * @property {Int32Array} ends
 * @property {Int32Array} words
 * @property {Int32Array} place
 * @property {Int32Array} stream
 */

/** A record of the trace. It is the user's, so any key may be missing. @typedef {Record<string, any>} TraceRecord */
/** @typedef {{key: string, label: string, text: string}} Figure */
/** @typedef {TraceRecord & {figures: Figure[]}} Row */
/** @typedef {{rows: Row[], warnings: string[], isPartial: boolean}} Rows */
/** Each bin is [sum], or [last, least, greatest]. @typedef {{kind: string, subject: number[], bins: (number[] | null)[]}} Binned */

/**
 * @typedef {object} Header
 * @property {TraceRecord} begin
 * @property {number} run
 * @property {number} runs
 * @property {boolean} hasQueues whether the trace has every change of their lengths
 * @property {number} start of the run
 * @property {number} end
 * @property {number} from the animated part
 * @property {number} to
 * @property {string[]} notices
 * @property {string[]} words
 * @property {{id: number, type: number, src: number, sport: number, dst: number, dport: number}[]} flows
 * @property {number} mostFlows
 * @property {{object: number, name: number, unit: number}[]} variables
 * @property {TraceRecord[]} records
 * @property {number[][]} links
 * @property {{origin: number, width: number}} bins
 * @property {Binned[]} series
 * @property {Record<"summary" | "nodes" | "energy" | "lans" | "receivers", Rows>} figures
 * @property {number[][]} streams
 * @property {number} count
 * @property {{name: string, type: string, isDelta: boolean}[]} columns
 */

/** @param {string} text */
function fromBase64(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return bytes;
}

/**
 * Joins four planes of bytes into every `stride`th word of `words`.
 * @param {Uint8Array[]} planes
 * @param {Uint32Array} words
 * @param {number} stride
 * @param {boolean} isDelta
 */
function joinPlanes([lowest, low, high, highest], words, stride, isDelta) {
  for (let i = 0, word = 0; i < lowest.length; i++) {
    const read = lowest[i] | (low[i] << 8) | (high[i] << 16) | (highest[i] << 24);
    word = isDelta ? (word + read) | 0 : read;
    words[i * stride] = word;
  }
}

/**
 * @param {Header} header
 * @param {Uint8Array} bytes
 */
function readColumns({ count, columns }, bytes) {
  const zeros = new Uint8Array(count);
  let offset = 0;
  const nextPlane = () => (bytes[offset++] === 0 ? zeros : bytes.subarray(offset, (offset += count)));
  const entries = columns.map(({ name, type, isDelta }) => {
    const stride = type === "f64" ? 2 : 1;
    const words = new Uint32Array(stride * count);
    for (let part = 0; part < stride; part++)
      joinPlanes(Array.from({ length: 4 }, nextPlane), words.subarray(part), stride, isDelta);
    const Type = type === "f64" ? Float64Array : type === "f32" ? Float32Array : Int32Array;
    return [name, new Type(words.buffer)];
  });
  return /** @type {Columns} */ (Object.fromEntries(entries));
}

/** @param {string} base64 */
export async function unpack(base64) {
  const stream = new Blob([fromBase64(base64)]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const end = 4 + new DataView(bytes.buffer).getUint32(0, true);
  /** @type {Header} */
  const header = JSON.parse(new TextDecoder().decode(bytes.subarray(4, end)));
  return { header, columns: readColumns(header, bytes.subarray(end)) };
}
