/** Two ways to give a problem's text a deadline. Each returns undefined if it does not apply. */
export type Tightening = (problem: string, deadline: number) => string | undefined;

const withoutComments = (text: string): string => text.replace(/;.*/g, '');

/** The whole goal has to hold by the deadline. */
export const byWithin: Tightening = (problem, deadline) => {
  const text = withoutComments(problem);
  const opening = /\(\s*:goal/i.exec(text);
  if (!opening || /:constraints/i.test(text)) return undefined;
  const from = opening.index + opening[0].length;
  let to = from;
  for (let depth = 1; depth > 0; to++) depth += text[to] === '(' ? 1 : text[to] === ')' ? -1 : 0;
  return `${text.slice(0, to)} (:constraints (within ${deadline.toFixed(3)} ${text.slice(from, to - 1)}))${text.slice(to)}`;
};

const TIMED_LITERAL = /\(\s*at\s+([\d.]+)\s*(\(\s*not\s*\([^()]*\)\s*\)|\([^()]*\))\s*\)/gi;

/** A window that would close after the deadline closes then, or a moment after it opens if that is later. */
export const byWindows: Tightening = (problem, deadline) => {
  const text = withoutComments(problem);
  const opened = new Map<string, number>();
  const tightened = text.replace(TIMED_LITERAL, (whole, time: string, literal: string) => {
    const closed = /^\(\s*not\s*(\(.*\))\s*\)$/is.exec(literal)?.[1];
    if (closed === undefined) opened.set(literal, Number(time));
    if (closed === undefined || Number(time) <= deadline) return whole;
    return `(at ${Math.max(deadline, (opened.get(closed) ?? 0) + 0.01).toFixed(3)} ${literal})`;
  });
  return tightened === text ? undefined : tightened;
};
