import { isMap, isNode, LineCounter, parseDocument, type Document } from 'yaml';
import type * as z from 'zod/mini';
import english from 'zod/v4/locales/en.js';
import { InputError } from '../pddl/input-error';
import type { SourceText } from '../pddl/syntax/source';
import { errorText } from '../util/wording';

/** The file as the schema reads it. Throws an `InputError` that starts `FILE:LINE:COLUMN`. */
export function readYaml<Output>({ file, text }: SourceText, schema: z.ZodMiniType<Output>): Output {
  // Text that is pasted from a web page has no-break spaces, and the parser takes a lone CR for no line end.
  const plain = text.replace(/\r(?!\n)/g, '\n').replaceAll('\u00a0', ' ');
  const lineCounter = new LineCounter();
  const document = parseDocument(plain, { lineCounter, prettyErrors: false, merge: true });
  const fail = (offset: number, message: string): never => {
    const { line, col: column } = lineCounter.linePos(offset);
    throw new InputError('invalid_input', message, { file, line, column });
  };
  for (const { code, pos, message } of document.errors)
    fail(pos[0], code === 'MULTIPLE_DOCS' ? 'expected one document, and here a second begins' : message);
  let value: unknown;
  try {
    value = document.toJS();
  } catch (error) {
    fail(0, errorText(error));
  }
  const parsed = schema.safeParse(value, { error: english().localeError });
  if (parsed.success) return parsed.data;
  // A misspelt key also causes the complaint that the right one is missing.
  const { issues } = parsed.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
  return fail(offsetOf(document, path), `${issue.path.join('.') || 'the file'}: ${issue.message}`);
}

/** Of the last key on the path that the file has. */
function offsetOf(document: Document, path: PropertyKey[]): number {
  let [node, offset]: [unknown, number] = [document.contents, 0];
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => String(key) === String(step)) : undefined;
    if (!isNode(pair?.key)) break;
    [node, offset] = [pair.value, pair.key.range?.[0] ?? offset];
  }
  return offset;
}
