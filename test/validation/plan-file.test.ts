import assert from 'node:assert/strict';
import { stepsOf } from '../support/pddl';

const ROLL = { name: 'Roll', arguments: ['a', 'b'], start: 0.5, duration: 15 };

describe('a plan file', () => {
  const FORMS = {
    'as we print it': '; status: solved\n0.500: (Roll a b) [15.000]\n',
    'with no space': '0.5:(Roll a b)[15]',
    'with tabs, doubled and Unicode spaces': '\t0.5 : ( Roll\ta  \u00a0b\u200b )  [ 15 ] ',
    'with exponents and bare points': '.5: (Roll a b) [1.5e1]',
    'with a comment after the step': '0.5: (Roll a b) [15] ; (first) [1]',
    'with a byte order mark and CR line ends': '\ufeff; plan\r0.5: (Roll a b) [15]\r',
    "in LPG's form": '0.5000: (Roll a b) [D:15.0000; C:0.1000]',
  };
  for (const [form, text] of Object.entries(FORMS)) {
    it(`is read ${form}`, () => assert.deepEqual(stepsOf(text), [ROLL]));
  }

  it('tells an instant action from one of no duration', () => {
    assert.deepEqual(stepsOf('1: (a)\n2: (b) [0]'), [
      { name: 'a', arguments: [], start: 1 },
      { name: 'b', arguments: [], start: 2, duration: 0 },
    ]);
  });

  it('puts steps with no time one after another', () => {
    const starts = stepsOf('(a)\n(b) [2]\n(c)').map(({ start }) => start.toFixed(6));
    assert.deepEqual(starts, ['0.000000', '0.001000', '2.002000']);
  });

  it('may be empty', () => assert.deepEqual(stepsOf(' \n; nothing to do\n'), []));

  const FAULTS = {
    'Plan found:': '2:1: expected a step such as',
    '1 (a)': "2:3: expected ':' after the time",
    '1,5: (a)': "2:2: expected ':' after the time",
    '-1: (a)': '2:1: a time cannot be negative',
    '1: a b': "2:4: expected '('",
    '1: ()': '2:5: expected the name of an action',
    '1: (a b [3]': "2:9: expected ')'",
    '1: (a) [x]': '2:9: expected a duration',
    '1: (a) [1e99]': '2:9: a duration cannot be this large',
    '1: (a) 2: (b)': '2:8: expected the end of the line',
  };
  for (const [line, message] of Object.entries(FAULTS)) {
    it(`has a located error, and no skipped step, at "${line}"`, () => {
      assert.throws(
        () => stepsOf(`0: (a)\n${line}`),
        (error) => error.message.startsWith(`plan.txt:${message}`),
      );
    });
  }
});
