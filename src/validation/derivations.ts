import type { GroundKey } from '../pddl/ground-key';
import type { Condition } from '../pddl/model';
import { frameOf, type Frame } from './frame';
import type { ModelIndex } from './model-index';

/** A derived atom that is taken to be false until a rule proves it. */
interface Question {
  key: GroundKey;
  predicate: number;
  objects: number[];
  /** The questions whose rules read this one, and must be tried again if it is proved. */
  askers: Set<Question>;
}

/** The fixed point of one stratum, under way. */
interface Inquiry {
  open: Map<GroundKey, Question>;
  agenda: Set<Question>;
  current: Question;
}

/** The derived atoms of one state. Only those asked for, and those they rest on, are worked out. */
export class Derivations {
  private readonly settled = new Map<GroundKey, boolean>();
  /** By stratum. */
  private readonly inquiries = new Map<number, Inquiry>();

  constructor(
    private readonly index: ModelIndex,
    private readonly bodyHolds: (body: Condition, frame: Frame) => boolean,
  ) {}

  forget(): void {
    this.settled.clear();
  }

  holds(predicate: number, objects: number[]): boolean {
    const key = this.index.factKey(predicate, objects);
    const known = this.settled.get(key);
    if (known !== undefined) return known;
    const stratum = this.index.rules[predicate]?.[0].stratum ?? 0;
    const inquiry = this.inquiries.get(stratum);
    const question = inquiry?.open.get(key) ?? { key, predicate, objects, askers: new Set<Question>() };
    if (!inquiry) return this.settle(question, stratum);
    // A stratum never negates its own atoms, so a "no" that is corrected later does no harm.
    question.askers.add(inquiry.current);
    if (!inquiry.open.has(key)) {
      inquiry.open.set(key, question);
      inquiry.agenda.add(question);
    }
    return false;
  }

  private settle(first: Question, stratum: number): boolean {
    const inquiry: Inquiry = { open: new Map([[first.key, first]]), agenda: new Set([first]), current: first };
    this.inquiries.set(stratum, inquiry);
    for (const question of inquiry.agenda) {
      inquiry.agenda.delete(question);
      if (this.settled.has(question.key)) continue;
      inquiry.current = question;
      const rules = this.index.rulesFor(question.predicate, question.objects);
      if (!rules.some(({ body }) => this.bodyHolds(body, frameOf(question.objects)))) continue;
      this.settled.set(question.key, true);
      for (const asker of question.askers) inquiry.agenda.add(asker);
    }
    this.inquiries.delete(stratum);
    for (const key of inquiry.open.keys()) if (!this.settled.has(key)) this.settled.set(key, false);
    return this.settled.get(first.key) === true;
  }
}
