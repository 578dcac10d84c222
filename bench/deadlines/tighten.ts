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

/** Every window that is open at the deadline and would close later closes then, and none opens afterwards. */
export const byWindows: Tightening = (problem, deadline) => {
  const text = withoutComments(problem);
  const closed = new Set<string>();
  const tightened = text.replace(TIMED_LITERAL, (whole, time: string, literal: string) => {
    if (Number(time) < deadline - 0.001) return whole;
    if (!/^\(\s*not\s*\(/i.test(literal) || closed.size === closed.add(literal).size) return '';
    return `(at ${deadline.toFixed(3)} ${literal})`;
  });
  return tightened === text ? undefined : tightened;
};
