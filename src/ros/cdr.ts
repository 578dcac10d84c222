/**
 * Plain objects to and from CDR, the bytes that ROS sends. rclnodejs builds a tree of wrapper objects for each message,
 * which for a schedule takes longer than planning it. @foxglove/rosmsg2-serialization cuts short any string that is not ASCII.
 */

export interface Field {
  name: string;
  /** A primitive's name, or the fields of a nested message. */
  type: string | Field[];
  /** Absent for a single value. */
  length?: number | 'any';
  default?: unknown;
}

export type Fields = Record<string, unknown>;

type Accessor = 'Int8' | 'Uint8' | 'Int16' | 'Uint16' | 'Int32' | 'Uint32' | 'Float32' | 'Float64';

const NUMBERS: Record<string, [size: number, accessor: Accessor | 'BigInt64' | 'BigUint64']> = {
  bool: [1, 'Uint8'],
  byte: [1, 'Uint8'],
  char: [1, 'Uint8'],
  int8: [1, 'Int8'],
  uint8: [1, 'Uint8'],
  int16: [2, 'Int16'],
  uint16: [2, 'Uint16'],
  int32: [4, 'Int32'],
  uint32: [4, 'Uint32'],
  int64: [8, 'BigInt64'],
  uint64: [8, 'BigUint64'],
  float32: [4, 'Float32'],
  float64: [8, 'Float64'],
};

/** Plain CDR, little-endian. Alignment counts from the end of this header. */
const HEADER = [0, 1, 0, 0];

function aligned(offset: number, size: number): number {
  return offset + (-(offset - HEADER.length) & (size - 1));
}

/** A field that is left out gets its default. One that the message does not have is an error. */
export function encode(fields: Field[], message: object): Buffer {
  const writer = new Writer();
  writer.message(fields, message as Fields);
  return writer.bytes.subarray(0, writer.offset);
}

/** 64-bit integers come as numbers, and arrays other than of uint8 as ordinary arrays. */
export function decode(fields: Field[], bytes: Buffer): Fields {
  return new Reader(bytes).message(fields);
}

class Writer {
  bytes = Buffer.alloc(4096);
  offset = HEADER.length;
  private view = viewOf(this.bytes);

  constructor() {
    this.bytes.set(HEADER);
  }

  message(fields: Field[], message: Fields): void {
    let known = 0;
    for (const { name, type, length, default: fallback } of fields) {
      if (name in message) known++;
      const value = message[name] ?? fallback;
      if (length === undefined) this.value(type, value);
      else this.array(type, length, (value ?? []) as ArrayLike<unknown>);
    }
    if (known < Object.keys(message).length) {
      const unknown = Object.keys(message).find((key) => !fields.some(({ name }) => name === key));
      throw new Error(`the message has no field ${unknown}`);
    }
  }

  private array(type: Field['type'], length: number | 'any', values: ArrayLike<unknown>): void {
    if (length === 'any') this.number('uint32', values.length);
    for (let i = 0; i < (length === 'any' ? values.length : length); i++) this.value(type, values[i]);
  }

  private value(type: Field['type'], value: unknown): void {
    if (typeof type !== 'string') this.message(type, (value ?? {}) as Fields);
    else if (type === 'string') this.string((value ?? '') as string);
    else this.number(type, Number(value ?? 0));
  }

  private string(text: string): void {
    // A NUL would end the string early for the C code that takes it from here.
    const whole = text.replaceAll('\0', '\uFFFD');
    const size = Buffer.byteLength(whole) + 1;
    this.number('uint32', size);
    const at = this.reserve(size, 1);
    this.bytes.write(whole, at);
  }

  private number(type: string, value: number): void {
    const [size, accessor] = NUMBERS[type];
    const at = this.reserve(size, size);
    if (accessor === 'BigInt64' || accessor === 'BigUint64') this.view.setBigInt64(at, BigInt(value), true);
    else if (accessor === 'Int32') this.bytes.writeInt32LE(value, at);
    else this.view[`set${accessor}`](at, value, true);
  }

  private reserve(size: number, alignment: number): number {
    const at = aligned(this.offset, alignment);
    this.offset = at + size;
    if (this.offset > this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes], 2 * this.offset);
      this.view = viewOf(this.bytes);
    }
    return at;
  }
}

class Reader {
  private offset = HEADER.length;
  private readonly view: DataView;

  constructor(private readonly bytes: Buffer) {
    this.view = viewOf(bytes);
  }

  message(fields: Field[]): Fields {
    const message: Fields = {};
    for (const { name, type, length } of fields) {
      message[name] = length === undefined ? this.value(type) : this.array(type, length);
    }
    return message;
  }

  private array(type: Field['type'], length: number | 'any'): ArrayLike<unknown> {
    const count = length === 'any' ? this.number('uint32') : length;
    const values = Array.from({ length: count }, () => this.value(type));
    return type === 'uint8' ? Uint8Array.from(values as number[]) : values;
  }

  private value(type: Field['type']): unknown {
    if (typeof type !== 'string') return this.message(type);
    if (type === 'bool') return this.number(type) !== 0;
    if (type !== 'string') return this.number(type);
    const size = this.number('uint32');
    this.offset += size;
    return this.bytes.toString('utf8', this.offset - size, this.offset - 1);
  }

  private number(type: string): number {
    const [size, accessor] = NUMBERS[type];
    this.offset = aligned(this.offset, size) + size;
    return Number(this.view[`get${accessor}`](this.offset - size, true));
  }
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
