// Runs the checker on one file, off the page's thread. It answers once, or fails with an error.

// Beyond these, showing the answer would freeze the page. The whole file is checked all the same.
const MAX_LISTED = 500;
const MAX_TEXT_CHARS = 300_000;
const MAX_NAME_CHARS = 200;
const CHUNK_BYTES = 1 << 24;

/**
 * @typedef {object} Checker The exports of src/lib.rs.
 * @property {WebAssembly.Memory} memory
 * @property {() => number} pascheck_limit
 * @property {(size: number) => number} pascheck_reserve
 * @property {() => number} pascheck_check
 */

/**
 * @param {Task} task
 * @returns {Promise<Answer>}
 */
async function check({ module, file }) {
  const code = Uint8Array.from(atob(module), (character) => character.charCodeAt(0));
  const { instance } = await WebAssembly.instantiate(code);
  const checker = /** @type {Checker} */ (instance.exports);
  const limit = checker.pascheck_limit();
  if (file.size > limit) {
    return unreadable(`the file is larger than ${limit / 2 ** 30} GiB`);
  }
  // An address comes back as a signed number.
  const start = checker.pascheck_reserve(file.size) >>> 0;
  const room = new Uint8Array(checker.memory.buffer, start, file.size);
  try {
    for (let at = 0; at < file.size; at += CHUNK_BYTES) {
      room.set(new Uint8Array(await file.slice(at, at + CHUNK_BYTES).arrayBuffer()), at);
    }
  } catch {
    return unreadable("the browser cannot read it; it may be a folder, or have changed");
  }
  const address = checker.pascheck_check() >>> 0;
  const [answer] = fields(new Uint8Array(checker.memory.buffer, address));
  return decoded(answer);
}

/**
 * @param {string} detail
 * @returns {Answer}
 */
function unreadable(detail) {
  return { outcome: { verdict: "unreadable", detail }, openCount: 0, sources: [], sourceCount: 0 };
}

/**
 * The parts of a row in which each comes after its length.
 * @param {Uint8Array} row
 * @returns {Generator<Uint8Array>}
 */
function* fields(row) {
  const lengths = new DataView(row.buffer, row.byteOffset, row.byteLength);
  for (let at = 0; at < row.length; ) {
    const end = at + 4 + lengths.getUint32(at, true);
    yield row.subarray(at + 4, end);
    at = end;
  }
}

/**
 * @param {Uint8Array} answer
 * @returns {Answer}
 */
function decoded(answer) {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const [first, ...rest] = fields(answer);
  /** @type {Outcome} */
  const outcome = JSON.parse(decoder.decode(first));
  const open = outcome.open ?? [];
  outcome.open = open.slice(0, MAX_LISTED);
  const sourceCount = rest.length / 4;
  const sources = Array.from({ length: Math.min(sourceCount, MAX_LISTED) }, (_, index) => {
    // A character takes at most four bytes, so one more than the limit is enough to tell.
    const [role, name, digest, text] = rest
      .slice(4 * index, 4 * index + 4)
      .map((field) => decoder.decode(field.subarray(0, 4 * (MAX_TEXT_CHARS + 1))));
    return {
      role: shortened(role),
      name: shortened(name),
      digest,
      text: text.slice(0, MAX_TEXT_CHARS),
      isCut: text.length > MAX_TEXT_CHARS,
    };
  });
  return { outcome, openCount: open.length, sources, sourceCount };
}

/** @param {string} name */
function shortened(name) {
  return name.length > MAX_NAME_CHARS ? `${name.slice(0, MAX_NAME_CHARS)}...` : name;
}

onmessage = (/** @type {MessageEvent<Task>} */ { data }) => {
  check(data).then((answer) => postMessage(answer), reportError);
};
