/** The messages of interfaces/refbox.proto, to and from frames. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, type Root, type Type } from 'protobufjs';
import { packageRoot } from '../../util/package-root';
import { writeFrame, type WireFrame } from './frames';

const TYPE_NUMBERS = {
  BeaconSignal: 1,
  AttentionMessage: 2,
  VersionInfo: 3,
  MachineInfo: 13,
  MachineAddBase: 18,
  GameState: 20,
  SetGameState: 21,
  SetGamePhase: 22,
  RobotInfo: 30,
  OrderInfo: 41,
  MachineReport: 61,
  MachineReportInfo: 62,
  SetTeamName: 82,
  PrepareMachine: 101,
  ResetMachine: 104,
  RingInfo: 110,
} as const;

export type WireType = keyof typeof TYPE_NUMBERS;

/** Enumerations are numbers. An optional field that was not sent is absent. */
export interface WireMessage {
  type: WireType;
  fields: Record<string, unknown>;
}

let root: Root | undefined;

function definitionOf(type: WireType): Type {
  root ??= parse(readFileSync(join(packageRoot(), 'interfaces', 'refbox.proto'), 'utf8'), { keepCase: true }).root;
  return root.lookupType(type);
}

export function encodeMessage({ type, fields }: WireMessage, key?: Buffer): Buffer {
  return writeFrame(TYPE_NUMBERS[type], definitionOf(type).encode(fields).finish(), key);
}

export function decodeMessage({ type: number, payload }: WireFrame): WireMessage | 'bad' | 'unknown' {
  const type = (Object.keys(TYPE_NUMBERS) as WireType[]).find((name) => TYPE_NUMBERS[name] === number);
  if (!type) return 'unknown';
  const definition = definitionOf(type);
  try {
    return { type, fields: definition.toObject(definition.decode(payload), { longs: Number, arrays: true }) };
  } catch {
    return 'bad';
  }
}

/** For people: its type beside its fields, with the names of enumerations' values. */
export function describeMessage({ type, fields }: WireMessage): object {
  const definition = definitionOf(type);
  return {
    type,
    ...definition.toObject(definition.fromObject(fields), { longs: Number, arrays: true, enums: String }),
  };
}
