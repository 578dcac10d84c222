/**
 * The frame round each message: a version, a cipher, two spare bytes and the length of the rest. The rest is a component
 * and a type number before the payload, all of it encrypted after a random IV if the cipher says so. All is big-endian.
 */
import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto';

export interface WireFrame {
  type: number;
  payload: Buffer;
  isEncrypted: boolean;
}

export type FrameFault = 'bad' | 'cut' | 'wrongly encrypted';

const VERSION = 2;
const CIPHERS = { none: 0, aes128cbc: 2 };
const ALGORITHM = 'aes-128-cbc';
const COMPONENT = 2000;
const HEADER_BYTES = 8;
const TYPE_BYTES = 4;
const BLOCK_BYTES = 16;
const KEY_ROUNDS = 8;

export function keyFrom(phrase: string): Buffer {
  let digest = Buffer.from(phrase);
  for (let round = 0; round < KEY_ROUNDS; round++) digest = createHash('sha256').update(digest).digest();
  return digest.subarray(0, BLOCK_BYTES);
}

export function writeFrame(type: number, payload: Uint8Array, key?: Buffer): Buffer {
  let body = Buffer.concat([Buffer.alloc(TYPE_BYTES), payload]);
  body.writeUInt16BE(COMPONENT, 0);
  body.writeUInt16BE(type, 2);
  if (key) {
    const iv = randomBytes(BLOCK_BYTES);
    const cipher = createCipheriv(ALGORITHM, key, iv);
    body = Buffer.concat([iv, cipher.update(body), cipher.final()]);
  }
  const header = Buffer.from([VERSION, key ? CIPHERS.aes128cbc : CIPHERS.none, 0, 0, 0, 0, 0, 0]);
  header.writeUInt32BE(body.length, 4);
  return Buffer.concat([header, body]);
}

/** Of the frame with which the bytes begin. Undefined while its header is not whole. */
export function frameLength(bytes: Buffer): number | undefined {
  return bytes.length < HEADER_BYTES ? undefined : HEADER_BYTES + bytes.readUInt32BE(4);
}

/** What tells one datagram from another. The spare bytes hold garbage. */
export function identityOf(datagram: Buffer): string {
  return createHash('sha1').update(datagram.subarray(HEADER_BYTES)).digest('base64');
}

function decrypt(body: Buffer, key: Buffer): Buffer | undefined {
  const decipher = createDecipheriv(ALGORITHM, key, body.subarray(0, BLOCK_BYTES));
  try {
    return Buffer.concat([decipher.update(body.subarray(BLOCK_BYTES)), decipher.final()]);
  } catch {
    return undefined;
  }
}

export function readFrame(bytes: Buffer, key?: Buffer): WireFrame | FrameFault {
  if (bytes.length > 0 && bytes[0] !== VERSION) return 'bad';
  const length = frameLength(bytes) ?? Infinity;
  if (bytes.length !== length) return bytes.length < length ? 'cut' : 'bad';
  const isEncrypted = bytes[1] !== CIPHERS.none;
  let body: Buffer | undefined = bytes.subarray(HEADER_BYTES);
  if (isEncrypted) {
    if (bytes[1] !== CIPHERS.aes128cbc || body.length < 2 * BLOCK_BYTES || body.length % BLOCK_BYTES !== 0)
      return 'bad';
    body = key && decrypt(body, key);
  }
  // Under a wrong key, one padding in 256 is right by chance.
  if (!body || body.length < TYPE_BYTES || body.readUInt16BE(0) !== COMPONENT)
    return isEncrypted ? 'wrongly encrypted' : 'bad';
  return { type: body.readUInt16BE(2), payload: body.subarray(TYPE_BYTES), isEncrypted };
}
