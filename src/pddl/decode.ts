/** The text of a file as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte order mark, or Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength));
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}

const SAMPLE_BYTES = 4096;
const REPLACEMENT = '\ufffd';

function decode(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000') return utf32(bytes, 'little');
  if (mark === '0000feff') return utf32(bytes, 'big');
  if (mark.startsWith('fffe')) return utf16(bytes, 'little');
  if (mark.startsWith('feff')) return utf16(bytes, 'big');
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  return (sample.includes(0) ? unmarkedWide(bytes, sample) : undefined) ?? narrow(bytes);
}

/** PDDL is mostly ASCII, so the places of the zero bytes give the width and the byte order away. */
function unmarkedWide(bytes: Buffer, sample: Buffer): string | undefined {
  const zeros = [0, 0, 0, 0];
  sample.forEach((byte, index) => (zeros[index % 4] += byte === 0 ? 1 : 0));
  const units = sample.length / 4;
  if (zeros[3] === units && zeros[2] > units / 2 && zeros[0] < units / 2) return utf32(bytes, 'little');
  if (zeros[0] === units && zeros[1] > units / 2 && zeros[3] < units / 2) return utf32(bytes, 'big');
  const [even, odd] = [zeros[0] + zeros[2], zeros[1] + zeros[3]];
  if (Math.abs(even - odd) < units / 20 + 1) return undefined;
  return utf16(bytes, odd > even ? 'little' : 'big');
}

/** A line that is not UTF-8 is Latin-1: a file that two editors have saved may hold both. */
function narrow(bytes: Buffer): string {
  const text = bytes.toString('utf8');
  if (!text.includes(REPLACEMENT)) return text;
  const latin1Lines = bytes
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .split('\n');
  return text
    .split('\n')
    .map((line, index) => (line.includes(REPLACEMENT) ? latin1Lines[index] : line))
    .join('\n');
}

function utf16(bytes: Buffer, order: 'little' | 'big'): string {
  const whole = bytes.subarray(0, bytes.length & ~1);
  return (order === 'little' ? whole : Buffer.from(whole).swap16()).toString('utf16le');
}

function utf32(bytes: Buffer, order: 'little' | 'big'): string {
  const characters: string[] = [];
  for (let offset = 0; offset + 4 <= bytes.length; offset += 4) {
    const code = order === 'little' ? bytes.readUInt32LE(offset) : bytes.readUInt32BE(offset);
    characters.push(code <= 0x10ffff ? String.fromCodePoint(code) : REPLACEMENT);
  }
  return characters.join('');
}
