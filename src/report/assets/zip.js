// A ZIP file, without compression.

const NAMES_IN_UTF8 = 1 << 11;

/** @param {Uint8Array} bytes @returns {number} */
function crc32(bytes) {
  let sum = ~0;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = sum >>> 1 ^ (sum & 1 ? 0xEDB88320 : 0);
  }
  return ~sum;
}

/** @param {[string, Uint8Array][]} files @returns {Uint8Array[]} */
function zipOf(files) {
  const short = (/** @type {number[]} */ ...numbers) => numbers.flatMap(number => [number & 255, number >> 8 & 255]);
  const long = (/** @type {number[]} */ ...numbers) => numbers.flatMap(number => short(number, number >>> 16));
  const now = new Date();
  const stamp = short(now.getHours() << 11 | now.getMinutes() << 5, now.getFullYear() - 1980 << 9 | now.getMonth() + 1 << 5 | now.getDate());
  const parts = [];
  const directory = [];
  let offset = 0;
  for (const [text, bytes] of files) {
    const name = [...new TextEncoder().encode(text)];
    const shared = [...short(20, NAMES_IN_UTF8, 0), ...stamp, ...long(crc32(bytes), bytes.length, bytes.length), ...short(name.length, 0)];
    const head = Uint8Array.from([...long(0x04034B50), ...shared, ...name]);
    directory.push(...long(0x02014B50), ...short(20), ...shared, ...short(0, 0, 0), ...long(0, offset), ...name);
    parts.push(head, bytes);
    offset += head.length + bytes.length;
  }
  return [...parts, Uint8Array.from([...directory, ...long(0x06054B50), ...short(0, 0, files.length, files.length), ...long(directory.length, offset), ...short(0)])];
}
