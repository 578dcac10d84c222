import { checkLinear } from '../continuous';
import type { ClosedCondition, Model } from '../model';
import type { SourceText } from '../syntax/source';
import { checkLateBounds, readActions } from './actions';
import { readCondition } from './conditions';
import { readConstraints, withAtEnd } from './constraints';
import { Definition, type Section } from './definition';
import { readDerivedRules } from './derived';
import { readExpression } from './expressions';
import { InitialState } from './init';
import { Scope } from './scope';
import { signatures, Vocabulary } from './vocabulary';

export type { SourceText };

/** Reads and checks a domain and a problem. Throws an `InputError` at the first fault. */
export function readModel(domainText: SourceText, problemText: SourceText): Model {
  return readWithVocabulary(domainText, problemText).model;
}

/** Checks a domain that has no problem yet. */
export function readDomainAlone(domainText: SourceText): Model {
  return readModel(domainText, { file: 'problem', text: '(define (problem none) (:goal (and)))' });
}

/** As `readModel`, with what it takes to read more facts and goals about the same world. */
export function readWithVocabulary(
  domainText: SourceText,
  problemText: SourceText,
): { model: Model; vocabulary: Vocabulary } {
  const domain = new Definition(domainText, 'domain');
  const problem = new Definition(problemText, 'problem');
  const vocabulary = new Vocabulary(domain, problem);

  const { actions, lateBounds } = readActions(domain.all(':action', ':durative-action'), vocabulary);
  const derived = readDerivedRules(domain.all(':derived'), vocabulary);
  const initialState = new InitialState(vocabulary);
  for (const { body } of problem.all(':init')) body.forEach((entry) => initialState.read(entry));
  const goal = readGoal(problem, vocabulary);
  const constraints = readConstraints(
    [...domain.contents(':constraints'), ...problem.contents(':constraints')],
    vocabulary,
  );
  const metric = readOnlyMetric(problem, vocabulary);
  const { facts, values, timed } = initialState.finish();
  checkLateBounds(lateBounds, [...actions, ...timed]);

  const model = {
    domainName: domain.name.text,
    problemName: problem.name.text,
    objects: vocabulary.universe.objects.all().map(({ name }) => name),
    predicates: signatures(vocabulary.predicates),
    functions: signatures(vocabulary.functions),
    actions,
    derived,
    facts,
    values,
    timed,
    goal: withAtEnd(goal, constraints.atEnd),
    ...constraints,
    protections: [],
    metric,
    warnings: initialState.warnings,
  };
  checkLinear(model);
  return { model, vocabulary };
}

function readGoal(problem: Definition, vocabulary: Vocabulary): ClosedCondition {
  const section = problem.atMostOne(':goal');
  if (!section) throw problem.name.error('the problem has no :goal');
  const [goal, surplus] = section.body;
  if (!goal) throw section.keyword.error('the :goal is empty');
  if (surplus) throw surplus.error("the :goal takes one condition: join them with 'and'");
  const scope = new Scope(vocabulary);
  return { condition: readCondition(goal, scope), slotCount: scope.slotCount };
}

/** Some published problems state their metric twice. */
function readOnlyMetric(problem: Definition, vocabulary: Vocabulary): Model['metric'] {
  const sections = problem.all(':metric');
  const metrics = sections.map((section) => readMetric(section, vocabulary));
  const different = metrics.findIndex((metric) => JSON.stringify(metric) !== JSON.stringify(metrics[0]));
  if (different > 0) throw sections[different].keyword.error('there is already a different :metric');
  return metrics[0];
}

function readMetric(section: Section, vocabulary: Vocabulary): Model['metric'] {
  if (section.body.length !== 2) throw section.keyword.error('expected (:metric minimize|maximize EXPRESSION)');
  const [word, expression] = section.body;
  const direction = word.key;
  if (direction !== 'minimize' && direction !== 'maximize') throw word.expected("'minimize' or 'maximize'");
  return { direction, expression: readExpression(expression, new Scope(vocabulary, 'metric')) };
}
